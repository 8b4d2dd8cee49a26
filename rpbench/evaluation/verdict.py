"""What a ranking shows, once luck is allowed for, and the sentence that says so."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from rpbench.evaluation import neighbours
from rpbench.evaluation.contests import Result
from rpbench.evaluation.standings import Credits
from rpbench.foundation.arrays import Array

ALPHA = 0.05  # the chance of naming a winner where there is none


class Verdict(NamedTuple):
    """`winner` is None unless it beats every baseline; `p_value` is that of the hardest test."""

    winner: str | None
    p_value: float
    sentence: str


def credits_of(results: Mapping[str, Result]) -> Credits:
    table = pd.DataFrame({name: result.credits for name, result in results.items()})
    nearest = [each.neighbours for each in results.values() if each.neighbours is not None]
    factors = [neighbours.dependence(each) for each in nearest]
    return Credits(table, float(np.mean(factors)) if factors else 1.0)


def judge(
    table: pd.DataFrame, results: Mapping[str, Result], classes: Array | None, seed: int
) -> Verdict:
    """The verdict on a table of ``metric``, ``score``, ``rank``, ``seconds`` and ``baseline``."""
    metrics = table[~table["baseline"]]
    baselines = table[table["baseline"]]
    rivals = metrics["metric"].tolist()
    best = metrics.iloc[0]
    among = f"the best of {len(rivals)} metrics" if len(rivals) > 1 else "a metric"
    p_value = 0.0 if classes is None else _against_shuffling(rivals, results, classes, seed)
    if p_value > ALPHA:
        sentence = (
            f"No metric beats the baselines, and the order is no finding: {among} can do as well "
            f"as {_scored(best)} on shuffled classes (p = {p_value:.2g})."
        )
        return Verdict(None, p_value, sentence)
    credits = credits_of(results)
    leads = [credits.lead_p_value(rivals[0], rivals, name, seed) for name in baselines["metric"]]
    p_value = max(p_value, *leads)
    if p_value <= ALPHA:
        return Verdict(rivals[0], p_value, _recommendation(metrics, baselines.iloc[0], p_value))
    hardest = baselines.iloc[int(np.argmax(leads))]
    rival = f"the baseline {_scored(hardest)}"
    if best["score"] <= hardest["score"]:
        sentence = f"No metric beats {rival}; the nearest is {_scored(best)}."
    else:
        sentence = (
            f"No metric beats {rival} clearly: {_scored(best)} scores highest, but {among} can "
            f"lead that far by luck (p = {p_value:.2g})."
        )
    return Verdict(None, p_value, sentence)


def _against_shuffling(
    rivals: list[str], results: Mapping[str, Result], classes: Array, seed: int
) -> float:
    nearest = [np.asarray(results[name].neighbours) for name in rivals]
    return neighbours.shuffled_p_value(nearest[0], nearest, classes, seed)


def _recommendation(metrics: pd.DataFrame, baseline: pd.Series, p_value: float) -> str:
    best = metrics.iloc[0]
    sentence = (
        f"Use {best['metric']}: it scores {best['score']:.2f} ({best['low']:.2f} to "
        f"{best['high']:.2f}), and beats the best baseline, {_scored(baseline)}, at "
        f"p = {p_value:.2g}"
    )
    tied = metrics[metrics["rank"] == best["rank"]].iloc[1:]
    if tied.empty:
        return f"{sentence}."
    quickest = tied.loc[tied["seconds"].idxmin()]
    if len(tied) == 1:
        return f"{sentence}; {_scored(quickest)} ties with it."
    return f"{sentence}; {len(tied)} more tie with it, of which {_scored(quickest)} is quickest."


def _scored(row: pd.Series) -> str:
    return f"{row['metric']} ({row['score']:.2f})"
