"""The runs of a multirun, as one run.

Runs that differ only in their metrics, or in those metrics' options, are ranked together. Any other
difference, such as the seed, makes a *variant*, which is reported and ranked by itself.
"""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from rpbench.evaluation.tuning import name_at
from rpbench.experiments.comparison.leaderboard.scored import VARIANT
from rpbench.foundation.errors import InputError
from rpbench.runner.folder import REPEAT, Run, open_run
from rpbench.runner.jobs import SWEEP_RECORD


def open_runs(folder: Path) -> Run:
    """The run in a folder, or all those of a multirun."""
    if (folder / "run.json").exists() or not (folder / SWEEP_RECORD).exists():
        return open_run(folder)
    runs = [open_run(each) for each in run_folders(folder)]
    if not runs:
        raise InputError(f"No run of the multirun in {folder} has finished.")
    return _merged(folder, runs)


def run_folders(folder: Path) -> list[Path]:
    """The folder itself, or those of its multirun's jobs, with 9 before 10."""
    if (folder / "run.json").exists():
        return [folder]
    found = [each for inner in folder.iterdir() if inner.is_dir() for each in run_folders(inner)]
    return sorted(found, key=lambda each: (len(str(each)), each))


def _merged(folder: Path, runs: list[Run]) -> Run:
    record: dict[str, Any] = runs[0].record | {"experiments": {}, "parameters": {}, "overrides": []}
    parts = []
    seen: set[tuple[str, int]] = set()
    for run, settings in zip(runs, _differing_settings(runs), strict=True):
        options = {key[7:]: text for key, text in settings.items() if key.startswith("metric.")}
        others = [f"{k}={text}" for k, text in settings.items() if k.split(".")[0] != "metric"]
        suffix = re.sub(r"[^\w=.+-]", "_", "".join(f"-{each}" for each in others))
        rows = run.results.assign(folder=run.folder.relative_to(folder).as_posix())
        rows = _named_by_options(rows, options).assign(experiment=rows["experiment"] + suffix)
        if others:
            rows[VARIANT] = ", ".join(others)
        for key in ("experiments", "parameters"):
            record[key] |= {name + suffix: each for name, each in run.record[key].items()}
        record["titles"] = record.get("titles", {}) | run.record.get("titles", {})
        tasks = _tasks(rows, record["parameters"])
        parts.append(rows.assign(**{REPEAT: [each in seen for each in tasks]}))
        seen.update(tasks)
    return Run(folder, record, pd.concat(parts, ignore_index=True))


def _differing_settings(runs: list[Run]) -> list[dict[str, str]]:
    """Each run's overrides by their keys, less those that all the runs share."""
    pairs = ([each.partition("=")[::2] for each in run.record["overrides"]] for run in runs)
    settings = [{key.lstrip("+"): text for key, text in each} for each in pairs]
    shared = set.intersection(*(set(each.items()) for each in settings))
    ignored = ("output", "experiment")  # each experiment has its own name anyway
    return [
        {
            key: text
            for key, text in each.items()
            if (key, text) not in shared and key not in ignored
        }
        for each in settings
    ]


def _named_by_options(rows: pd.DataFrame, options: dict[str, str]) -> pd.DataFrame:
    """Each metric that took some of the swept options has them in its name."""
    if not options or "metric_options" not in rows:
        return rows
    rows = rows.copy()
    for (name, frozen), part in rows.groupby(["metric", "metric_options"]):
        if taken := {key: text for key, text in options.items() if key in json.loads(frozen)}:
            rows.loc[part.index, ["metric", "metric_own"]] = name_at(name, taken), True
    return rows


def _tasks(rows: pd.DataFrame, parameters: dict[str, list[str]]) -> list[tuple[str, int]]:
    """For each row, a mark of its task."""
    marks = pd.Series(0, rows.index, dtype="uint64")
    for name, part in rows.groupby("experiment"):
        columns = part.filter(parameters.get(name, ["reason"]))
        marks[part.index] = pd.util.hash_pandas_object(columns.astype(str), index=False)
    return list(zip(rows["experiment"], marks.tolist(), strict=True))
