"""What a ranking shows, once luck is allowed for, and the sentence that says so."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from rpbench.evaluation import neighbours
from rpbench.evaluation.paired import ALPHA
from rpbench.evaluation.ranking_tasks import Classification, Evaluation, RankingTask
from rpbench.evaluation.retrieval import Retrieval
from rpbench.evaluation.standings import CaseScores
from rpbench.foundation.permutations import p_phrase


class Recommendation(NamedTuple):
    """`winner` is None unless it beats every baseline; `p_value` is that of the hardest test."""

    winner: str | None
    p_value: float
    sentence: str


def case_scores_of(results: Mapping[str, Evaluation], task: RankingTask) -> CaseScores:
    table = pd.DataFrame({name: result.credits for name, result in results.items()})
    if isinstance(task, Retrieval):
        return task.case_scores(table)
    if not isinstance(task, Classification):
        return CaseScores(table)
    classes = task.classes
    cases = neighbours.each_its_own(classes) if task.cases is None else task.cases
    nearest = [each.neighbours for each in results.values() if each.neighbours is not None]
    dependence = float(np.mean([neighbours.dependence(each, cases) for each in nearest] or 1))
    weights = None
    if task.balanced:
        weights = neighbours.balanced_weights(
            classes, neighbours.cases_per_class(classes, cases) > 1
        )
    return CaseScores(table, dependence, weights).by_subject(cases)


def judge(
    table: pd.DataFrame, results: Mapping[str, Evaluation], task: RankingTask
) -> Recommendation:
    """The verdict on a table of ``metric``, ``score``, ``low``, ``high``, ``rank``, ``seconds``
    and ``baseline``."""
    metrics = table[~table["baseline"]]
    baselines = table[table["baseline"]]
    rivals = metrics["metric"].tolist()
    best = metrics.iloc[0]
    among = f"the best of {len(rivals)} metrics" if len(rivals) > 1 else "a metric"
    p_value = _against_shuffling(rivals, results, task)
    if p_value > ALPHA:
        sentence = (
            f"No metric beats the baselines, and the order is no finding: {among} can do as well "
            f"as {_scored(best)} on shuffled classes ({p_phrase(p_value)})."
        )
        return Recommendation(None, p_value, sentence)
    credits = case_scores_of(results, task)
    leads = [
        p_value
        if _is_mere_chance(baseline, best, results, task)
        else credits.lead_p_value(rivals[0], rivals, baseline["metric"], task.seed)
        for _, baseline in baselines.iterrows()
    ]
    p_value = max(p_value, *leads)
    if p_value <= ALPHA:
        return Recommendation(
            rivals[0], p_value, _recommendation(metrics, baselines.iloc[0], p_value)
        )
    hardest = baselines.iloc[int(np.argmax(leads))]
    rival = f"the baseline {_scored(hardest)}"
    if best["score"] <= hardest["score"]:
        sentence = f"No metric beats {rival}; the nearest is {_scored(best)}."
    else:
        sentence = (
            f"No metric beats {rival} clearly: {_scored(best)} scores highest, but {among} can "
            f"lead that far by luck ({p_phrase(p_value)})."
        )
    return Recommendation(None, p_value, sentence)


def _against_shuffling(
    names: list[str], results: Mapping[str, Evaluation], task: RankingTask
) -> float:
    """For the first of the names, as the best of them. Other tasks have no classes to shuffle."""
    if not isinstance(task, Classification):
        return 0.0
    nearest = [np.asarray(results[name].neighbours) for name in names]
    return neighbours.shuffled_p_value(
        nearest[0], nearest, task.classes, task.seed, task.cases, task.balanced
    )


def _is_mere_chance(
    baseline: pd.Series, best: pd.Series, results: Mapping[str, Evaluation], task: RankingTask
) -> bool:
    """Whether beating shuffled classes is beating this baseline.

    A rare class has too few cases for a test of the lead case by case: five can never give 0.05.
    """
    if not isinstance(task, Classification) or not task.balanced:
        return False
    if best["low"] <= baseline["score"]:
        return False
    name = baseline["metric"]
    return name == neighbours.MAJORITY or _against_shuffling([name], results, task) > ALPHA


def _recommendation(metrics: pd.DataFrame, baseline: pd.Series, p_value: float) -> str:
    best = metrics.iloc[0]
    sentence = (
        f"Use {best['metric']}: it scores {best['score']:.2f} ({best['low']:.2f} to "
        f"{best['high']:.2f}), and beats the best baseline, {_scored(baseline)}, at "
        f"{p_phrase(p_value)}"
    )
    if pd.isna(best["rank"]):
        return f"{sentence}."
    tied = metrics[metrics["rank"] == best["rank"]].iloc[1:]
    if tied.empty:
        return f"{sentence}."
    quickest = tied.sort_values("seconds").iloc[0]
    if len(tied) == 1:
        return f"{sentence}; {_scored(quickest)} ties with it."
    if np.isnan(quickest["seconds"]):  # matrices from elsewhere have no time
        return f"{sentence}; {len(tied)} more tie with it."
    return f"{sentence}; {len(tied)} more tie with it, of which {_scored(quickest)} is quickest."


def _scored(row: pd.Series) -> str:
    return f"{row['metric']} ({row['score']:.2f})"
