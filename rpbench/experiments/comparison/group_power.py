"""Telling two groups of graphs apart.

Power is the share of trials in which a test reaches p ≤ 0.05. The default of rp.compare_groups and
each single metric meet three usual tests: the network-based statistic (NBS) with a threshold of
t = 2, the largest t of any edge, and distance correlation on the edges.

The real scenarios take subsets of human connectomes, of high and low visuospatial skill. The
planted ones split 32 mice at random, and scale some edges in one half. The simulated ones have 60
vertices and 20 graphs a group. The trials of a scenario draw from one pool of graphs, so the
intervals hold for that pool. The default was not chosen on the scenarios that are marked as held
out, though the real ones among them are halves of the same brains.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from io import StringIO

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.batch.comparisons import distance_matrix
from rpbench.evaluation.methods import is_bound
from rpbench.evaluation.skipping import skip_if_slow
from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.base import (
    Check,
    NoData,
    Row,
    Setup,
    Task,
    Verdict,
    checks,
    named_values,
    own_metrics,
    select_each,
    select_rows,
)
from rpbench.experiments.support.checksums import graph_columns
from rpbench.experiments.support.group_peers import THRESHOLD, PeerTests
from rpbench.experiments.support.group_scenarios import SCENARIOS, Pools
from rpbench.experiments.support.specs import CollectionSpec, MetricSpec, load_collection
from rpbench.experiments.support.wording import TARGET
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import (
    RPBenchWarning,
    UnavailableError,
    check_choice,
    check_count,
    check_number,
    quietly,
)
from rpbench.foundation.permutations import p_value
from rpbench.graph import Graph
from rpbench.graph.sequence import GraphSequence
from rpbench.groups.comparison import compare_groups
from rpbench.groups.design import ALPHA, design_of
from rpbench.groups.distances import energy
from rpbench.groups.variables import Study
from rpbench.report import style

DEFAULT = "groups_default"
PEERS = ["nbs", "largest_t", "distance_correlation"]
_FAMILIES = ("real", "planted", "simulated")
_MARGIN = 0.05  # by which the default may trail the best peer in a family
_FEWEST_TRIALS = 50  # of a scenario, to judge a power
_TRIALS_PER_TASK = 20


@dataclass
class Config:
    scenarios: list[str]  # or "all"
    trials: int
    permutations: int
    most_seconds: float  # a metric that is predicted to take longer on a pool is skipped there
    timed_permutations: int  # of bctpy's NBS on the mice; 0 leaves the timing out
    metrics: list[str]


def tasks(config: Config, setup: Setup) -> Iterator[Task]:
    trials = check_count("trials", config.trials)
    permutations = check_count("permutations", config.permutations, 19)
    most_seconds = check_number("most_seconds", config.most_seconds, strict=True)
    for name in config.scenarios:
        check_choice("scenario", name, ["all", *SCENARIOS])
    for name, scenario in SCENARIOS.items():
        if not {name, "all"} & set(config.scenarios):
            continue
        seed = setup.seed_for(name)
        data = CollectionSpec.of(scenario.dataset) if scenario.dataset else None
        shared: Row = {"scenario": name, "collection": data, "permutations": permutations}
        shared["tags"] = {"family": scenario.family, "held_out": scenario.held_out}
        for first in range(0, trials, _TRIALS_PER_TASK):
            last = min(first + _TRIALS_PER_TASK, trials)
            yield Task(whole_tests, seed, **shared, first=first, last=last)
        for metric in setup.metrics:
            if not is_bound(metric.target):
                limits: Row = {"trials": trials, "most_seconds": most_seconds}
                yield Task(by_metric, seed, **shared, **limits, metric=metric)
    if count := check_count("timed_permutations", config.timed_permutations, 0):
        yield Task(timing, 0, collection=CollectionSpec.of("mice"), count=count, exclusive=True)


@lru_cache(1)
def _pools(scenario: str, collection: CollectionSpec | None) -> Pools:
    return SCENARIOS[scenario].pools(*([load_collection(collection)] if collection else []))


@lru_cache(1)
def _graph_columns(scenario: str, collection: CollectionSpec | None) -> Row:
    pools = _pools(scenario, collection)
    return graph_columns([pools.graphs], pools.classes)


def _members(pools: Pools, scenario: str, seed: int, trial: int) -> Array:
    return pools.draw(SCENARIOS[scenario].size, np.random.default_rng([seed, trial]))


def _stack(graphs: list[Graph]) -> Array:
    return np.array([graph.adjacency.toarray() for graph in graphs])


def whole_tests(
    seed: int,
    scenario: str,
    collection: CollectionSpec | None,
    permutations: int,
    first: int,
    last: int,
) -> list[Row]:
    pools = _pools(scenario, collection)
    rows = []
    for trial in range(first, last):
        members = _members(pools, scenario, seed, trial)
        graphs = [pools.graphs[k] for k in members]
        classes = pools.classes[members]
        with quietly(), warnings.catch_warnings():
            warnings.simplefilter("ignore", RPBenchWarning)  # the graphs are known to be unrelated
            ours = compare_groups(graphs, classes, permutations=permutations, seed=trial)
        peers = PeerTests(_stack(graphs), classes, permutations, trial)
        found = {DEFAULT: ours.p_value} | {name: getattr(peers, name)() for name in PEERS}
        rows += [_row(trial, p) | {"metric": name} for name, p in found.items()]
    return rows


def by_metric(
    seed: int,
    scenario: str,
    collection: CollectionSpec | None,
    permutations: int,
    trials: int,
    most_seconds: float,
    metric: MetricSpec,
) -> list[Row]:
    """The same trials, from one matrix of distances for the whole pool."""
    pools = _pools(scenario, collection)
    loaded = metric.load()
    skip_if_slow(loaded, pools.graphs, most_seconds)
    graphs = GraphSequence.of(pools.graphs)
    distances = distance_matrix(graphs, loaded)
    rows = []
    for trial in range(trials):
        members = _members(pools, scenario, seed, trial)
        labels = pd.Series(pools.classes[members])
        alone = np.arange(len(members))
        study = Study(graphs.at(members), labels, [False, True], alone, 0 * alone, {})
        design = design_of(study, permutations, trial)
        draws = energy(distances[np.ix_(members, members)], design).draws
        rows.append(
            _row(trial, p_value(draws[0], draws[1:])) | _graph_columns(scenario, collection)
        )
    return rows


def _row(trial: int, p: float) -> Row:
    return {"trial": trial, "value": float(p <= ALPHA), "p_value": p}


def timing(seed: int, collection: CollectionSpec, count: int) -> Row:
    """Ours is the whole call, with its distances. Theirs is scaled from `count` permutations."""
    try:
        from bct import nbs_bct
    except ImportError:
        raise UnavailableError("bctpy is not installed: pip install bctpy.") from None
    pools = _pools("hemispheres", collection)
    graphs = pools.graphs[: len(pools.graphs) // 2]
    classes = np.arange(len(graphs)) % 2 == 0
    groups = [_stack(graphs)[classes == each].T for each in (False, True)]

    def seconds(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        with quietly(), redirect_stdout(StringIO()), np.errstate(all="ignore"):
            call()
        return time.perf_counter() - start

    _, ours = (seconds(partial(compare_groups, graphs, classes)) for _ in range(2))
    one, more = (seconds(partial(nbs_bct, *groups, THRESHOLD, k, seed=0)) for k in (1, 1 + count))
    theirs = one + 998 * (more - one) / count
    return {"value": theirs / ours, "seconds": ours, "peer_seconds": theirs}


def _trials(results: pd.DataFrame) -> pd.DataFrame:
    return select_rows(results, task=["whole_tests", "by_metric"])


def case_scores(results: pd.DataFrame) -> CaseScores:
    """Whether each trial found the difference. Each family of scenarios weighs the same.

    Scenarios that draw on one collection count as one data set.
    """
    rows = _trials(results)
    rows = rows.assign(data_set=rows.get("collection", rows["scenario"]).fillna(rows["scenario"]))
    key = ["family", "data_set", "scenario", "trial"]
    hits = rows.pivot_table("value", key, "metric", sort=False)
    families = hits.index.get_level_values("family")
    weights = 1 / families.map(families.value_counts()).to_numpy()
    return replace(CaseScores.stratified(hits, ["scenario"]), weights=weights / weights.sum())


def by_family(results: pd.DataFrame) -> pd.DataFrame:
    """The mean power of the default and of the peers in each family of scenarios."""
    rows = select_rows(results, task="whole_tests")
    table = rows.pivot_table("value", ["held_out", "family"], "metric", sort=False)
    return table.rename_axis(columns=None).reset_index()


def by_scenario(results: pd.DataFrame) -> pd.DataFrame:
    """Each test's power in each scenario."""
    table = _trials(results).pivot_table("value", "metric", "scenario", sort=False)
    order = table.fillna(0).mean(axis=1).sort_values(ascending=False, kind="stable").index
    return table.loc[order].rename_axis(columns=None).reset_index()


def powers(results: pd.DataFrame) -> Figure:
    """Power at 0.05, in per cent. A star marks a held-out scenario. Grey cells were skipped."""
    table = by_scenario(results).set_index("metric")
    table = table.rename(columns=lambda name: name + "*" * SCENARIOS[name].held_out)
    notes = table.map(lambda power: f"{100 * power:.0f}")
    bar = {"label": "Power"}
    return style.grid(
        table, notes, own_metrics(results), cmap="Blues", vmin=0, vmax=1, cbar_kws=bar
    )


def _family_powers(results: pd.DataFrame, held_out: bool) -> pd.DataFrame:
    rows = select_rows(results, task="whole_tests", held_out=held_out)
    fewest = rows.groupby("scenario")["trial"].nunique().min()
    if fewest < _FEWEST_TRIALS:
        raise NoData(f"{fewest} trials are too few to judge a power")
    rows = select_each(rows, "family", list(_FAMILIES))
    return rows.pivot_table("value", "family", "metric", sort=False)


def _keeps_up(held_out: bool, results: pd.DataFrame) -> Verdict:
    table = _family_powers(results, held_out)
    best = table[PEERS].max(axis=1)
    pairs = [
        f"{name} {table.loc[name, DEFAULT]:.2f} against {best[name]:.2f}" for name in best.index
    ]
    return "; ".join(pairs), bool((table[DEFAULT] >= best - _MARGIN).all())


def _leads(held_out: bool, results: pd.DataFrame) -> Verdict:
    means = _family_powers(results, held_out).mean()
    return named_values(means), bool(means[DEFAULT] > means[PEERS].max())


@checks("The speed-up over bctpy's NBS, for 999 permutations on the mice", "≥ 100×", TARGET)
def is_quick(results: pd.DataFrame) -> Verdict:
    row = select_rows(results, task="timing").iloc[0]
    measured = f"{row['value']:,.0f}×: {row['seconds']:.1f} s against {row['peer_seconds']:,.0f} s"
    return measured, row["value"] >= 100


CLAIMS = [
    Check(f"On {which}, the default {claim}", expected, partial(test, held_out))
    for held_out, which in ((False, "the first scenarios"), (True, "those held out"))
    for claim, expected, test in (
        ("keeps up with the best peer in each family", f"within {_MARGIN}", _keeps_up),
        ("has more power than every peer", "a higher mean over the families", _leads),
    )
]
CLAIMS.append(is_quick)
FIGURES = [powers]
TABLES = [by_family, by_scenario]
