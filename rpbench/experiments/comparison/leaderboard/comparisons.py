"""Two metrics against each other, case by case, in the jobs of a run."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from rpbench.evaluation.paired import ALPHA, Difference, holm, on_data_like_these
from rpbench.evaluation.tuning import grids_among, point_of, tuned_name
from rpbench.experiments.base import own_metrics
from rpbench.experiments.comparison.leaderboard.jobs import DATA_SET
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob

#: The column in which a run's rows say which metrics its scorecard is of, and against which.
ROLE = "metric_role"
SUBJECT = "subject"
AGAINST = "against"
ON_THESE_DATA = "all, on these data"
ON_DATA_LIKE_THESE = "all, on data like these"
COLUMNS = ["job", "case", *Difference._fields]
BETTER, WORSE, TIE = "better", "worse", "tie"
_FEW_RIVALS = 3  # are all compared in detail, unless some are named


def subjects(results: pd.DataFrame) -> list[str]:
    """The metrics that the run is about. By default they are the user's own."""
    named = _with_role(results, SUBJECT)
    return named or [name for name in own_metrics(results) if name not in opponents(results)]


def opponents(results: pd.DataFrame) -> list[str]:
    """The metrics that were named to compare them with."""
    return _with_role(results, AGAINST)


def marked(results: pd.DataFrame) -> list[str]:
    """The metrics that a reader looks for first."""
    own = own_metrics(results)
    return [*own, *subjects(results), *map(tuned_name, grids_among(own))]


def _with_role(results: pd.DataFrame, role: str) -> list[str]:
    if ROLE not in results:
        return []
    return results.loc[results[ROLE] == role, "metric"].unique().tolist()


def contenders(scored: ScoredJob, names: Sequence[str]) -> list[str]:
    """Those that have scores in the job. A grid is represented by its tuned form, if it has one."""
    present = scored.scores.table.columns
    tuned = {base: tuned_name(base) for base in grids_among(names) if tuned_name(base) in present}
    found = (tuned.get(point_of(name)[0], name) for name in names)
    return [name for name in dict.fromkeys(found) if name in present]


def rivals(scored: ScoredJob, name: str) -> list[str]:
    """The other ranked metrics, best first. Other points of its grid are no rivals."""
    base = point_of(name)[0].removesuffix(tuned_name(""))
    own_grid = {*grids_among(scored.metrics).get(base, ()), tuned_name(base), name}
    return [each for each in scored.metrics if each not in own_grid]


def detailed_pairs(scored: ScoredJob, results: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each subject with each metric that it is compared with in detail."""
    named = contenders(scored, opponents(results))
    for name in contenders(scored, subjects(results)):
        others = rivals(scored, name)
        few = others if len(others) <= _FEW_RIVALS and not opponents(results) else []
        yield from ((name, other) for other in named or few if other != name)


def differences(scored: ScoredJob, first: str, second: str) -> pd.DataFrame:
    """The `COLUMNS`, for the whole job and then for each of its parts that both metrics finished.

    The rows for the whole job are left out unless both finished all of it.
    """
    scores = scored.scores
    found = {}
    if {first, second} <= set(scores.complete):
        found[ON_THESE_DATA] = scores.difference(first, second)
        if len(means := data_set_means(scored, [first, second])) > 1:
            leads = (means[first] - means[second]).to_numpy()
            found[ON_DATA_LIKE_THESE] = on_data_like_these(leads)
    for level in scored.job.broken_down_by:
        for value, part in scores.split(level).items():
            if {first, second} <= set(part.complete):
                case = f"{value} ({level})" if value in found else value
                found[case] = part.difference(first, second)
    rows = [(scored.title, case, *each) for case, each in found.items()]
    return pd.DataFrame(rows, columns=COLUMNS)


def data_set_means(scored: ScoredJob, names: Sequence[str]) -> pd.DataFrame:
    """A row for each data set, and a column for each of these ranked methods."""
    parts = scored.scores.split(DATA_SET)
    rows = [[part.mean(name) for name in names] for part in parts.values()]
    return pd.DataFrame(rows, list(parts), list(names))


def against_all(scored: ScoredJob, name: str) -> pd.DataFrame:
    """A ranked metric against each of its rivals, on these data, with Holm's correction."""
    others = rivals(scored, name)
    rows = [(other, *scored.scores.difference(name, other)) for other in others]
    table = pd.DataFrame(rows, columns=["against", *Difference._fields])
    table["p_holm"] = holm(table["p_value"].to_numpy(float))
    shown = table["p_holm"] <= ALPHA
    table["outcome"] = np.select([~shown, table["difference"] > 0], [TIE, BETTER], WORSE)
    return table
