"""What the keys under ``scorecard`` add to a job's experiments: a grid of options, and data."""

from itertools import product
from pathlib import Path
from typing import Any

from rpbench.evaluation.cases import collection_or_series
from rpbench.evaluation.tuning import name_at, point_of
from rpbench.experiments.support.specs import MetricSpec, own_path
from rpbench.foundation.errors import InputError, MissingFileError, quietly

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
    """A collection joins `classification`, and a series gets changes planted in `detection`."""
    if not Path(path).expanduser().exists():
        raise MissingFileError(f"There is no file or folder {path}.")
    name = path if own_path(path) else f"./{path}"  # else a data set has its name
    column, is_collection = _kind_of(Path(path).expanduser().resolve(), classes, window)
    module = "classification" if is_collection else "detection"
    takers = [config for config in experiments if config["module"] == module]
    if not takers:
        raise InputError(f"{path} is for the experiment {module}, which this run lacks.")
    for config in takers:
        if is_collection:
            _join(config, "collections", name)
            config["classes"] = config.get("classes", {}) | ({name: column} if column else {})
        else:
            _join(config, "real_series", name)
            _join(config, "ranked_on", name)
            config["reading"] = config.get("reading", {}) | {name: {"window": window or "auto"}}


def _join(config: Config, key: str, name: str) -> None:
    config[key] = list(dict.fromkeys([*config.get(key, []), name]))


def _kind_of(path: Path, classes: str | None, window: Any) -> tuple[str | None, bool]:
    """The column of its classes, and whether it is a collection.

    One `classes` and one `window` serve all the paths, so each is tried only where it fits.
    """
    attempts = [(classes, None), (None, None), (None, window)]
    errors = []
    for column, span in dict.fromkeys(attempts):
        try:
            with quietly():
                return column, collection_or_series(path, column, span).classes is not None
        except InputError as error:
            errors.append(error)
    raise errors[0]
