"""The intervals of the reports and of ``rpbench diff``, on numbers from known distributions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr
from scipy.stats import lognorm

from rpbench.evaluation import power, scores
from rpbench.evaluation.events import f1_by_series, f1_score
from rpbench.evaluation.paired import ALPHA
from rpbench.evaluation.power import auc_scores
from rpbench.evaluation.slowdowns import timing_summary
from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.comparison.calibration.battery import (
    Battery,
    Outcome,
    Power,
    interval_outcome,
    interval_power,
    seed_from,
)

_SKEW = 0.4  # the standard deviation of a distance's logarithm
_CONTRASTS = 8  # that a mean AUC is taken over
_SLOWDOWN = 1.5  # that `diff` looks for


class Groups(NamedTuple):
    """Two log-normal samples. `shift` parts their logarithms, in standard deviations."""

    negatives: int
    positives: int
    shift: float

    @property
    def auc(self) -> float:
        return float(ndtr(self.shift / np.sqrt(2)))

    @property
    def contrast(self) -> float:
        return float((np.exp(_SKEW * self.shift) - lognorm.mean(_SKEW)) / lognorm.std(_SKEW))

    def draw(self, rng: np.random.Generator, *shape: int) -> tuple[np.ndarray, np.ndarray]:
        return (
            rng.lognormal(0, _SKEW, (self.negatives, *shape)),
            rng.lognormal(_SKEW * self.shift, _SKEW, (self.positives, *shape)),
        )


def _model_power(groups: Groups, rng: np.random.Generator) -> Iterator[Outcome]:
    drawn = {(metric, str(k)): groups.draw(rng) for metric in "ab" for k in range(_CONTRASTS)}
    rows = pd.DataFrame(power.separation(*each, k).row() for k, each in enumerate(drawn.values()))
    yield interval_outcome("AUC of power", rows["auc low"], rows["auc high"], groups.auc)
    yield interval_outcome("Score of power", rows["score low"], rows["score high"], groups.contrast)
    means = auc_scores(drawn).standing()
    yield interval_outcome("Mean AUC of power", means["low"], means["high"], groups.auc)
    yield Outcome("Ranks that part equal metrics", ALPHA, means["rank"].max() > 1)


def _model_effects(groups: Groups, rng: np.random.Generator) -> Iterator[Power]:
    """One metric tells the models apart, and the other is blind."""
    blind = groups._replace(shift=0.0)
    drawn = {
        (metric, str(contrast)): each.draw(rng)
        for metric, each in {"seeing": groups, "blind": blind}.items()
        for contrast in range(_CONTRASTS)
    }
    seen = (power.separation(*drawn["seeing", str(k)], k) for k in range(_CONTRASTS))
    rows = pd.DataFrame(each.row() for each in seen)
    yield interval_power("AUC of power", rows["auc low"], rows["auc high"], blind.auc)
    yield interval_power("Score of power", rows["score low"], rows["score high"], blind.contrast)
    means = auc_scores(drawn).standing().set_index("metric")
    low, high = means.loc["seeing", ["low", "high"]]
    yield interval_power("Mean AUC of power", low, high, blind.auc)
    yield Power("Ranks that part equal metrics", means["rank"]["seeing"] < means["rank"]["blind"])


def _step_scores(groups: Groups, rng: np.random.Generator) -> Iterator[Outcome]:
    quiet, eventful = groups.draw(rng, 2)
    _, low, high = scores.auc_with_interval(quiet[:, 0], eventful[:, 0])
    yield interval_outcome("AUC of detection", low, high, groups.auc)
    _, low, high = scores.lead_with_interval(quiet, eventful)
    yield interval_outcome("Lead in AUC of detection", low, high, 0.0)
    many = Groups(1000 * groups.negatives, 1000 * groups.positives, groups.shift)
    truth = scores.precision(*many.draw(rng))
    _, low, high = scores.precision_with_interval(quiet[:, 0], eventful[:, 0])
    yield interval_outcome("Precision of detection", low, high, truth)


def _step_effects(groups: Groups, rng: np.random.Generator) -> Iterator[Power]:
    """The events stand out by one metric, and not at all by another."""
    quiet, eventful = groups.draw(rng)
    blind_quiet, blind_eventful = groups._replace(shift=0.0).draw(rng)
    _, low, high = scores.auc_with_interval(quiet, eventful)
    yield interval_power("AUC of detection", low, high, 0.5)
    _, low, high = scores.lead_with_interval(
        np.column_stack([quiet, blind_quiet]), np.column_stack([eventful, blind_eventful])
    )
    yield interval_power("Lead in AUC of detection", low, high, 0.0)
    by_chance = groups.positives / (groups.positives + groups.negatives)
    _, low, high = scores.precision_with_interval(quiet, eventful)
    yield interval_power("Precision of detection", low, high, by_chance)


def _planted_hits(rate: float, rng: np.random.Generator) -> Iterator[Outcome]:
    """A ranking on a series, where ten metrics and a baseline hit equally often."""
    names = list("abcdefghij")
    credits = CaseScores(pd.DataFrame(rng.random((60, 11)) < rate, columns=[*names, "base"]) * 1.0)
    table = credits.standing().query("metric != 'base'")
    yield interval_outcome("Intervals of rp.rank_metrics", table["low"], table["high"], rate)
    p_value = credits.lead_p_value(table["metric"].iloc[0], names, "base", seed_from(rng))
    yield Outcome("Winner and p-value of rp.rank_metrics", ALPHA, p_value <= ALPHA)


def _hit_effects(rates: tuple[float, float], rng: np.random.Generator) -> Iterator[Power]:
    """Of ten metrics, the first hits more often than the others and the baseline."""
    usual, better = rates
    names = list("abcdefghij")
    hits = rng.random((60, 11)) < [better] + [usual] * 10
    credits = CaseScores(pd.DataFrame(hits * 1.0, columns=[*names, "base"]))
    table = credits.standing().set_index("metric")
    low, high = table.loc["a", ["low", "high"]]
    yield interval_power("Intervals of rp.rank_metrics", low, high, usual)
    p_value = credits.lead_p_value("a", names, "base", seed_from(rng))
    yield Power("Winner and p-value of rp.rank_metrics", p_value <= ALPHA)
    yield Power("Ranks that part equal metrics", table["rank"]["a"] < table["rank"]["base"])


def _by_f1(counts: dict[str, np.ndarray]) -> pd.DataFrame:
    """The standing, from each detector's rows of hits, unmatched findings and events."""
    table = pd.DataFrame({name: f1_score(*rows.T) for name, rows in counts.items()})
    return f1_by_series(table).standing()


def _known_events(series: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Four equal detectors, on series that differ in their events and in how hard those are."""
    events = rng.integers(1, 8, series)
    ease = rng.random(series)
    counts = {
        name: np.column_stack([rng.binomial(events, ease), rng.poisson(4 * ease), events])
        for name in "abcd"
    }
    parted = _by_f1(counts)["rank"].max() > 1
    yield Outcome("Ranks that part equal metrics", ALPHA, parted)


def _event_effects(series: int, rng: np.random.Generator) -> Iterator[Power]:
    """One detector hits nine events in ten, and three others hit three."""
    events = rng.integers(1, 8, series)
    counts = {
        name: np.column_stack([rng.binomial(events, share), rng.poisson(1, series), events])
        for name, share in {"a": 0.9, "b": 0.3, "c": 0.3, "d": 0.3}.items()
    }
    ranks = _by_f1(counts).set_index("metric")["rank"]
    yield Power("Ranks that part equal metrics", ranks["a"] < ranks["b"])


def _two_runs(tasks: int, rng: np.random.Generator) -> np.ndarray:
    """Times of equal speed. One in ten is disturbed, and takes three times as long."""
    return rng.lognormal(0, 0.2, (2, tasks)) * np.where(rng.random((2, tasks)) < 0.1, 3, 1)


def _timings(tasks: int, rng: np.random.Generator) -> Iterator[Outcome]:
    before, after = _two_runs(tasks, rng)
    found = timing_summary(before, after, _SLOWDOWN)
    yield interval_outcome("Time ratio of rpbench diff", found.low, found.high, 1.0)
    yield Outcome("Slowdown found by rpbench diff", ALPHA, found.slower)


def _timing_effects(case: tuple[int, float], rng: np.random.Generator) -> Iterator[Power]:
    tasks, factor = case
    before, after = _two_runs(tasks, rng)
    found = timing_summary(before, factor * after, _SLOWDOWN)
    yield interval_power("Time ratio of rpbench diff", found.low, found.high, 1.0)
    yield Power("Slowdown found by rpbench diff", found.slower)


_SHIFTS = {"equal": 0.0, "apart": 1.0, "far_apart": 3.0}
_DRAWS = {f"{name}_{n}_draws": Groups(n, n, x) for n in (8, 50) for name, x in _SHIFTS.items()}
_EVENTS = {f"{name}_{n}_events": Groups(60, n, x) for n in (5, 20) for name, x in _SHIFTS.items()}
_SEEN_MODELS = {"seen_in_8_draws": Groups(8, 8, 3.0), "seen_in_50_draws": Groups(50, 50, 1.0)}
_SEEN_EVENTS = {"seen_in_10_events": Groups(60, 10, 3.0), "seen_in_20_events": Groups(60, 20, 2.0)}
_BETTER_HITS = {"more_than_rare_hits": (0.15, 0.55), "more_than_usual_hits": (0.6, 0.95)}
_BETTER_DETECTOR = {"better_in_twelve_series": 12, "better_in_thirty_series": 30}
_SLOWER = {"five_tasks_5_times_slower": (5, 5.0), "thirty_tasks_2_times_slower": (30, 2.0)}
BATTERIES = [
    Battery("model_power", _DRAWS, _model_power),
    Battery("step_scores", _EVENTS, _step_scores),
    Battery("planted_hits", {"rare_hits": 0.15, "usual_hits": 0.7}, _planted_hits),
    Battery("known_events", {"eight_series": 8, "thirty_series": 30}, _known_events),
    Battery("timings", {"three_tasks": 3, "thirty_tasks": 30}, _timings),
    Battery("model_effects", _SEEN_MODELS, _model_effects),
    Battery("step_effects", _SEEN_EVENTS, _step_effects),
    Battery("hit_effects", _BETTER_HITS, _hit_effects),
    Battery("event_effects", _BETTER_DETECTOR, _event_effects),
    Battery("timing_effects", _SLOWER, _timing_effects),
]
