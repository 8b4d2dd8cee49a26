"""The part of `detection` that reverses arcs in a real series, and asks rp.changes when."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpbench.evaluation.standings import wilson_interval
from rpbench.experiments.base import NoData, Row, Setup, Task, Verdict, checks, select_rows
from rpbench.experiments.comparison.detection_plantings import series_spec, windows_of
from rpbench.experiments.paper.real_series import SeriesSpec
from rpbench.foundation.errors import quietly
from rpbench.graph import undirected
from rpbench.models.plantings import REVERSALS, plant, usable_windows
from rpbench.temporal.changes import changes
from rpbench.temporal.history import SHIFT

_WINDOWS = 12
_FEWEST_TRIALS = 100  # to judge a rate
_TARGETS = {"reverse": 0.95, "reverse_hubs": 0.85}


def reversal_tasks(names: list[str], trials: int, setup: Setup) -> Iterator[Task]:
    for name in names if trials else ():
        series = series_spec(name, {"directed": True})
        for kind in REVERSALS:
            yield Task(
                reversals, setup.seed_for(name, kind), series=series, kind=kind, trials=trials
            )


def reversals(seed: int, series: SeriesSpec, kind: str, trials: int) -> list[Row]:
    """Whether the strongest finding is a shift just there, with direction and without."""
    windows = usable_windows(windows_of(series))
    rows = []
    for trial in range(trials):
        rng = np.random.default_rng([seed, trial])
        positions = rng.integers(len(windows) - _WINDOWS + 1) + rng.permutation(_WINDOWS)
        step = int(rng.integers(_WINDOWS // 4, _WINDOWS - _WINDOWS // 4 + 1))
        graphs = plant([windows[k] for k in positions], kind, step, rng)
        for reading, seen in (("directed", graphs), ("undirected", map(undirected, graphs))):
            with quietly():
                found = changes(seen, count=1).iloc[0]
            is_hit = found["kind"] == SHIFT and found["start"] == step
            row = {"trial": trial, "reading": reading, "value": float(is_hit)}
            rows.append(row | {"significant": float(is_hit and found["p_value"] <= 0.05)})
    return rows


def reversed_arcs(results: pd.DataFrame) -> pd.DataFrame:
    """The share of reversals that rp.changes places exactly, among 12 consecutive windows in a
    random order, with its 95 % interval; and the share that is significant too."""
    groups = select_rows(results, task="reversals").groupby(["series", "kind", "reading"])
    table = groups.agg(
        trials=("value", "size"), placed=("value", "mean"), significant=("significant", "mean")
    )
    table[["low", "high"]] = list(map(wilson_interval, table["placed"], table["trials"]))
    return table[["trials", "placed", "low", "high", "significant"]].reset_index()


@checks(
    "rp.changes places a reversal among 12 weeks of Enron in a random order",
    "≥ 95 % for all arcs, and ≥ 85 % for those of five hubs",
)
def places_reversals(results: pd.DataFrame) -> Verdict:
    rows = select_rows(results, task="reversals", series="enron", reading="directed")
    hits = rows.groupby("kind")["value"]
    if hits.size().min() < _FEWEST_TRIALS:
        raise NoData(f"{hits.size().min()} trials are too few to judge a rate")
    rates = hits.mean()
    measured = f"{rates['reverse']:.2f} and {rates['reverse_hubs']:.2f}"
    return measured, all(rates[kind] >= target for kind, target in _TARGETS.items())
