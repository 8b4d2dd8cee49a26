"""The settings of a whole job: its seed, time limit, scale, executor and scorecard.

An experiment's file may set them, under ``# @package _global_``. The command line beats the file.
"""

import math
from dataclasses import asdict
from typing import Any

from rpbench.foundation.errors import InputError, check_choice, check_count, check_number
from rpbench.runner.configs.composer import Composer, Executor, Scale, Scorecard

Settings = dict[str, Any]


def job_settings(composer: Composer, shared: list[str], experiments: list[str]) -> Settings:
    """The checked settings, given the overrides that belong to no group."""
    usual = _composed(composer, shared)
    picks_executor = any(override.startswith("executor=") for override in shared)
    settings = dict(usual)
    set_by: dict[str, str] = {}
    for name in experiments:
        for key, value in _composed(composer, [*shared, f"experiment={name}"]).items():
            if value == usual[key] or (key == "executor" and picks_executor):
                continue
            if key in set_by and value != settings[key]:
                raise InputError(
                    f"The experiments {set_by[key]} and {name} set {key} differently. Run them "
                    f"apart, or give {key}= yourself."
                )
            settings[key] = value
            set_by[key] = name
    if settings["scorecard"] == asdict(Scorecard()) and "scorecard" not in experiments:
        del settings["scorecard"]
    _check(settings)
    return settings


def imposing(
    settings: Settings, composer: Composer, shared: list[str], experiments: list[str]
) -> list[str]:
    """Overrides that make the scale and seed of one experiment's file hold in all other files."""
    found = [_composed(composer, [*shared, f"experiment={name}"]) for name in experiments]
    found.append(_composed(composer, shared))
    overrides = []
    if any(each["scale"] != settings["scale"] for each in found):
        overrides.append(f"++scale.name={settings['scale']['name']}")
    if any(each["seed"] != settings["seed"] for each in found):
        overrides.append(f"++seed={settings['seed']}")
    return overrides


def _composed(composer: Composer, overrides: list[str]) -> Settings:
    """A deleted setting takes its default; a deleted time limit is none."""
    found = composer.compose(overrides, "seed", "time_limit", "scale", "executor", "scorecard")
    return {
        "seed": found["seed"] or 0,
        "time_limit": math.inf if found["time_limit"] is None else found["time_limit"],
        "scale": asdict(Scale()) | (found["scale"] or {}),
        "executor": asdict(Executor()) | (found["executor"] or {}),
        "scorecard": asdict(Scorecard()) | (found["scorecard"] or {}),
    }


def _check(settings: Settings) -> None:
    check_count("seed", settings["seed"], 0)
    if settings["time_limit"] != math.inf:
        check_number("time_limit", settings["time_limit"], strict=True)
    check_choice("scale", settings["scale"]["name"], ["quick", "paper"])
    executor = settings["executor"]
    for key in executor:
        check_choice("key of the executor:", key, Executor.__dataclass_fields__)
    check_choice("executor", executor["name"], ["local", "dask"])
    if executor["workers"] is not None:
        check_count("executor.workers", executor["workers"])
    if executor["address"] and executor["name"] != "dask":
        raise InputError("executor.address needs executor=dask.")
