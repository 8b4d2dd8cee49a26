"""What the keys under ``scorecard`` add to a job's experiments: a grid of options, and data."""

from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from rpbench.evaluation.cases import collection_or_series
from rpbench.evaluation.retrieval_cases import found_subjects
from rpbench.evaluation.subjects import subject_of_each
from rpbench.evaluation.tuning import name_at, point_of
from rpbench.experiments.support.specs import MetricSpec, own_path
from rpbench.foundation.errors import InputError, MissingFileError, quietly
from rpbench.graph.sequence import GraphSequence
from rpbench.io.collections import read_graphs
from rpbench.io.time.logs import events_by_window

Config = dict[str, Any]


def apply_scorecard(scorecard: Config, experiments: list[Config]) -> None:
    """Change the experiments' configs in place, and name the scorecard's metrics in its own.

    A stored config has been through this already, and a second time changes nothing.
    """
    grid = scorecard["grid"] or {}
    if not isinstance(grid, dict):
        raise InputError(f"scorecard.grid must be like {{t:[0.1,1,10]}}, not {grid!r}.")
    with_metrics = [config for config in experiments if "metrics" in config]
    for config in with_metrics:  # a config may give its metric another name than its own
        config["metrics"] = {x.get("name", name): x for name, x in config["metrics"].items()}
    known = {name: each for config in with_metrics for name, each in config["metrics"].items()}
    scorecard["metrics"] = scorecard["metrics"] or [
        name
        for name, config in known.items()
        if name not in scorecard["against"] and MetricSpec.parse(name, config).own
    ]
    names = {*known, *(point_of(name)[0] for name in known)}
    for name in [*scorecard["metrics"], *scorecard["against"]]:
        if name not in names:
            raise InputError(f"The scorecard names {name}, which is not run. Add it to metric=.")
    if grid and not scorecard["metrics"]:
        raise InputError("scorecard.grid needs a metric of your own, or scorecard.metrics=[NAME].")
    for config in with_metrics:
        config["metrics"] = _on_grid(config["metrics"], scorecard["metrics"], grid)
        if "event_metrics" in config:
            named = [*config["event_metrics"], *scorecard["metrics"], *scorecard["against"]]
            config["event_metrics"] = list(dict.fromkeys(named))
    for path in scorecard["data"]:
        _add_data(str(path), scorecard["classes"], scorecard["window"], experiments)


def _on_grid(metrics: dict[str, Config], subjects: list[str], grid: Config) -> dict[str, Config]:
    """Each subject gives way to itself at every combination of the values."""
    values = [each if isinstance(each, list) else [each] for each in grid.values()]
    if not all(values):
        raise InputError("Each option of the grid needs a value or more, as in t=0.1,1,10.")
    found = {}
    for name, config in metrics.items():
        if name not in subjects or not grid:
            found[name] = config
            continue
        for point in product(*values):
            options = dict(zip(grid, point, strict=True))
            named = name_at(name, options)
            found[named] = config | options | {"name": named}
    return found


def _add_data(path: str, classes: str | None, window: Any, experiments: list[Config]) -> None:
    """Classes join `classification`, and a series gets changes planted in `detection`.

    A log and repeated scans join `retrieval`.
    """
    if not Path(path).expanduser().exists():
        raise MissingFileError(f"There is no file or folder {path}.")
    name = path if own_path(path) else f"./{path}"  # else a data set has its name
    with quietly():
        column, graphs = _read(Path(path).expanduser().resolve(), classes, window)
        keys = _keys_for(graphs)
    takers = [config for config in experiments if config["module"] in keys]
    if not takers:
        raise InputError(f"{path} is for the experiment {' or '.join(keys)}, which this run lacks.")
    for config in takers:
        for key in keys[config["module"]]:
            config[key] = list(dict.fromkeys([*config.get(key, []), name]))
        if config["module"] == "classification":
            config["classes"] = config.get("classes", {}) | ({name: column} if column else {})
        elif config["module"] == "detection":
            config["reading"] = config.get("reading", {}) | {name: {"window": window or "auto"}}


def _keys_for(graphs: GraphSequence) -> dict[str, list[str]]:
    """By the module of each experiment that takes these graphs, the lists that they join."""
    if graphs.classes is not None:
        classes = pd.Series(graphs.classes)
        repeats = subject_of_each(None, graphs, graphs.names, classes) is not None
        return {"classification": ["collections"]} | ({"retrieval": ["scans"]} if repeats else {})
    if graphs.times is None:
        return {"retrieval": ["scans"]}
    is_log = events_by_window(graphs) is not None
    return {"detection": ["real_series", "ranked_on"]} | ({"retrieval": ["logs"]} if is_log else {})


def _read(path: Path, classes: str | None, window: Any) -> tuple[str | None, GraphSequence]:
    """The column of its classes, and its graphs: a collection, repeated scans, or a series.

    One `classes` and one `window` serve all the paths, so each is tried only where it fits.
    """
    errors = []
    for column in dict.fromkeys([classes, None]):
        try:
            graphs = read_graphs(path, column)
            if graphs.classes is not None or found_subjects(graphs, graphs.names):
                return column, graphs
        except InputError as error:
            errors.append(error)
    for span in dict.fromkeys([None, window]):
        try:
            return None, collection_or_series(path, None, span)
        except InputError as error:
            errors.append(error)
    raise errors[0]
