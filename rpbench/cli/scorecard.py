"""Rank your metric among all the built-in ones, in every job of the leaderboard."""

import math
import re
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from rpbench.cli import shared
from rpbench.foundation.errors import InputError, check_number

_NO_LIMIT = 1e6  # seconds, which stand for --budget inf


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "metric",
        nargs="+",
        metavar="METRIC",
        help="an import path such as mine.heat, or a name; KEY=VALUE is an override, as for run",
    )
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    add("--against", metavar="METRIC", help="metrics to compare it with in detail", **several)
    add("--data", metavar="PATH", help="your collections with classes, and your series", **several)
    add("--classes", metavar="COLUMN", help="for your collections: the column of the classes")
    add("--window", help="for your series: windows such as 10min, 1D or 1W (default auto)")
    add("--grid", metavar="KEY=A,B,C", help="values of an option to try", **several)
    add(
        "--budget",
        type=float,
        metavar="SECONDS",
        help="the most that a metric may take on one collection",
    )
    add("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder of your own configs")
    shared.add_output(parser, "scorecard")


def main(options: Namespace) -> int:
    from rpbench.runner.app import run_overrides

    folders = [options.config_dir] if options.config_dir else []
    return run_overrides(_overrides(options), folders, options.force)[1]


def _overrides(options: Namespace) -> list[str]:
    """The same as overrides of `rpbench run`. The user's own come last, and so prevail."""
    from rpbench.runner.configs.quoting import quoted

    def listed(texts: list[str]) -> str:
        return f"[{','.join(map(quoted, texts))}]"

    given = [each for each in options.metric + options.against if _is_override(each)]
    metrics, against = (_names(each) for each in (options.metric, options.against))
    if not metrics:
        raise InputError("Name a metric, as in: rpbench scorecard mine.heat")
    name = re.sub(r"[^\w.-]", "_", metrics[0])
    overrides = [
        "experiment=scorecard",
        "scale=paper",
        f"metric=[{','.join(dict.fromkeys(['all', *metrics, *against]))}]",
        f"scorecard.metrics={listed(metrics)}",
        f"scorecard.against={listed(against)}",
    ]
    if options.data:
        overrides.append(f"scorecard.data={listed(options.data)}")
    for key in ("classes", "window"):
        if (value := getattr(options, key)) is not None:
            overrides.append(f"scorecard.{key}={quoted(value)}")
    if options.grid:
        overrides.append(f"scorecard.grid={{{','.join(map(_grid_entry, options.grid))}}}")
    if options.budget is not None:
        seconds = min(check_number("--budget", options.budget, 0, math.inf), _NO_LIMIT)
        overrides += [f"experiment.most_seconds={seconds}", f"time_limit={max(3600, 4 * seconds)}"]
    if options.output or not any(each.startswith("output=") for each in given):
        overrides.append(f"output={options.output or Path('runs', f'scorecard-{name}')}")
    return overrides + given


def _is_override(argument: str) -> bool:
    return "=" in argument or argument.startswith("~")


def _names(given: list[str]) -> list[str]:
    return [name for each in given if not _is_override(each) for name in each.split(",")]


def _grid_entry(text: str) -> str:
    key, _, values = text.partition("=")
    if not key.isidentifier() or not values:
        raise InputError(f"Write --grid as KEY=A,B,C, not {text!r}.")
    return f"{key}:[{values}]"
