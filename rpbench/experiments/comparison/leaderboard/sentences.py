"""Each job's standing in a few sentences."""

import pandas as pd

from rpbench.evaluation.methods import resistance_metrics
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob, cost_standing, scored_jobs

_MOST_NAMED = 5  # of the metrics that tie at the top


def findings(results: pd.DataFrame) -> list[tuple[str, str]]:
    """Each job's title, with its standing in words."""
    ranked = (each for each in scored_jobs(results) if each.metrics)
    lines = [(each.title, _job_finding(each)) for each in ranked]
    if (cost := cost_standing(results)) is not None:
        lines.append(("Cost", _finding("Pairs per second", cost.assign(seconds=float("nan")))))
    return lines


def in_sentence(title: str) -> str:
    """A title as it stands within a sentence."""
    return title[0].lower() + title[1:] if title[1].islower() else title


def _job_finding(scored: ScoredJob) -> str:
    table = scored.standing
    ranked, default = table[~table["default"]], table[table["default"]]
    if scored.ranked_scores.too_few and len(scored.metrics) > 1:
        sentences = [too_few(scored)]
    else:
        sentences = [_finding(scored.job.score, ranked)]
    if len(default):
        sentences.append(f"Beside the ranking stands our combination {_scored(default.iloc[0])}.")
    if scored.tuned:
        sentences.append(f"Tuned on some of these cases: {', '.join(scored.tuned)}.")
    return " ".join(sentences)


def too_few(scored: ScoredJob) -> str:
    """Why a job gives no ranks."""
    count = len(scored.scores.table)
    cases = "one case is" if count == 1 else f"{count} cases are"
    return f"Its {cases} too few to tell any metrics apart, so it gives no ranks."


def _finding(score: str, table: pd.DataFrame) -> str:
    metrics = table[~table["baseline"]]
    if len(metrics) == 1:
        sentences = [f"Only {_scored(metrics.iloc[0])} was measured ({in_sentence(score)})."]
    else:
        sentences = [_leaders(score, metrics), _resistance(table)]
    return " ".join(filter(None, [*sentences, _baseline(table)]))


def _scored(row: pd.Series) -> str:
    score = f"{row['score']:,.0f}" if row["score"] >= 100 else f"{row['score']:#.3g}"
    return f"{row['metric']} ({score})"


def _leaders(score: str, metrics: pd.DataFrame) -> str:
    first = metrics[metrics["rank"] == metrics["rank"].iloc[0]]
    names = ", ".join(_scored(row) for _, row in first.head(_MOST_NAMED).iterrows())
    by = in_sentence(score)
    if len(first) == 1:
        return f"By {by}, {names} leads."
    more = f" and {len(first) - _MOST_NAMED} more" if len(first) > _MOST_NAMED else ""
    sentence = f"By {by}, {len(first)} of {len(metrics)} metrics tie at the top: {names}{more}."
    if first["seconds"].count() < 2:
        return sentence
    timed = "them" if first["seconds"].notna().all() else "those that were timed"
    return f"{sentence} The quickest of {timed} is {_scored(first.loc[first['seconds'].idxmin()])}."


def _resistance(table: pd.DataFrame) -> str:
    resistance = table[table["metric"].isin(resistance_metrics())]
    if resistance.empty:
        return ""
    best = resistance.iloc[0]
    verb = "shares" if (table["rank"] == best["rank"]).sum() > 1 else "has"
    return f"The best resistance metric, {_scored(best)}, {verb} rank {best['rank']:.0f}."


def _baseline(table: pd.DataFrame) -> str:
    if not table["baseline"].any():
        return ""
    best = table[table["baseline"]].iloc[0]
    if not best["rank"] > 1:  # with too few cases it has none
        return f"No metric is clearly ahead of the baseline {_scored(best)}."
    return f"The best baseline is {_scored(best)}."
