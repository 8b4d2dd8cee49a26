"""The leaderboard in sentences: each job's standing, and what the jobs say together."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from rpbench.evaluation.methods import resistance_metrics
from rpbench.experiments.base import own_metrics
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob, cost_standing, scored_jobs
from rpbench.report.names import Names
from rpbench.report.text import listed
from rpbench.report.titles import Titles

PAIRS_PER_SECOND = "Pairs per second"
#: The paper's distance, plain and renormalized. The best of them stands for it.
RP_METRICS = {"rp1", "rp2", "rp1_renormalized", "rp2_renormalized"}
_MOST_NAMED = 3  # in a list of metrics


def findings(results: pd.DataFrame, names: Names | None = None) -> list[tuple[str, str]]:
    """Each job's title, with its standing in words."""
    names = names or Names(Titles(own=own_metrics(results)))
    lines = [(x.title, _job_finding(x, names)) for x in scored_jobs(results) if x.metrics]
    if (cost := cost_standing(results)) is not None:
        lines.append(("Cost", _cost(cost, names)))
    return lines


def overview(results: pd.DataFrame, names: Names) -> list[str]:
    """A few sentences on all the jobs. Nothing, if the run has none."""
    jobs = [each for each in scored_jobs(results) if each.metrics]
    ranked = [each for each in jobs if len(each.metrics) > 1 and not each.ranked_scores.too_few]
    if len(ranked) > 1:
        is_uneven = len({frozenset(each.metrics) for each in ranked}) > 1
        caveat = ", though not every metric takes part in each" if is_uneven else ""
        return [
            f"The leaderboard ranks the metrics in {len(ranked)} jobs{caveat}.",
            _most_firsts(ranked, names),
            *filter(None, [_rp_firsts(ranked), _unbeaten_baselines(ranked)]),
        ]
    if ranked or len(jobs) == 1:
        (only,) = ranked or jobs
        start = f"The leaderboard scores the metrics at {in_sentence(only.title)}."
        return [start, _job_finding(only, names)]
    if jobs:
        return ["No job of the leaderboard has enough metrics and trials here to give ranks."]
    return []


def in_sentence(title: str) -> str:
    """A title as it stands within a sentence."""
    return title[0].lower() + title[1:] if title[1].islower() else title


def shown_score(score: float) -> str:
    """Three decimals for a share, and three digits or more for a rate.

    >>> [shown_score(score) for score in (0.05, 1.0, 23.14, 28808.2)]
    ['0.050', '1.000', '23.1', '28,808']
    """
    if score <= 1:
        return f"{score:.3f}"
    return f"{score:,.0f}" if score >= 99.95 else f"{score:#.3g}"


def too_few(scored: ScoredJob) -> str:
    """Why a job gives no ranks."""
    count = len(scored.scores.table)
    cases = "one case is" if count == 1 else f"{count} cases are"
    return f"Its {cases} too few to tell any metrics apart, so it gives no ranks."


def firsts(scored: ScoredJob) -> list[str]:
    """The metrics that no other metric is clearly ahead of, best first."""
    ranks = scored.standing.set_index("metric").loc[scored.metrics, "rank"]
    return ranks.index[ranks == ranks.min()].tolist()


def _most_firsts(jobs: Sequence[ScoredJob], names: Names) -> str:
    counts = Counter(name for scored in jobs for name in firsts(scored))
    most = max(counts.values())
    leaders = [names.of(name) for name, count in counts.items() if count == most]
    who = f"{listed(leaders, _MOST_NAMED)} {'is' if len(leaders) == 1 else 'are'}"
    every = "both" if len(jobs) == 2 else "all of them"
    if most == len(jobs):
        return f"{who} first in {every}, alone or in a tie."
    if most == 1:
        return "No metric is first in more than one."
    return f"No metric is first in {every}. {who} first most often: in {most}, counting ties."


def _rp_firsts(jobs: Sequence[ScoredJob]) -> str:
    """Of the jobs in which both RP and other metrics take part."""
    met = [x for x in jobs if RP_METRICS & set(x.metrics) and not RP_METRICS.issuperset(x.metrics)]
    first = [x for x in met if RP_METRICS & set(firsts(x))]
    behind = [x for x in met if not RP_METRICS & set(firsts(x))]
    outcomes = [
        *([f"is first or tied for first at {_titles(first)}"] if first else []),
        *([f"trails other metrics at {_titles(behind)}"] if behind else []),
    ]
    return f"The RP distance {', but '.join(outcomes)}." if met else ""


def _unbeaten_baselines(jobs: Sequence[ScoredJob]) -> str:
    unbeaten = [x for x in jobs if (x.standing["baseline"] & (x.standing["rank"] == 1)).any()]
    return f"At {_titles(unbeaten)}, no metric clearly beats a baseline." if unbeaten else ""


def _titles(jobs: Sequence[ScoredJob]) -> str:
    return listed([in_sentence(each.title) for each in jobs])


def _job_finding(scored: ScoredJob, names: Names) -> str:
    table = scored.standing
    ranked, default = table[~table["default"]], table[table["default"]]
    metrics = ranked[~ranked["baseline"]]
    measure = in_sentence(scored.job.score)
    if len(metrics) == 1:
        only = metrics.iloc[0]
        text = f"Only {names.of(only['metric'])} was scored. Its {measure} is"
        sentences = [f"{text} {shown_score(only['score'])}.", _baseline(ranked, names)]
    elif scored.ranked_scores.too_few:
        sentences = [too_few(scored)]
    else:
        sentences = [
            _leaders(measure, metrics, names),
            _resistance(metrics, names),
            _baseline(ranked, names),
        ]
    if len(default):
        score = shown_score(default["score"].iloc[0])
        sentences.append(f"rpbench's default, which combines several methods, scores {score}.")
    if scored.tuned:
        tuned = ["that default" if x == scored.job.default else names.of(x) for x in scored.tuned]
        sentences.append(f"The settings of {listed(tuned)} were chosen on some of these cases.")
    return " ".join(filter(None, sentences))


def _scored(row: pd.Series, names: Names) -> str:
    return f"{names.of(row['metric'])} ({shown_score(row['score'])})"


def _leaders(measure: str, metrics: pd.DataFrame, names: Names) -> str:
    best, others = metrics.iloc[0], metrics.iloc[1:]
    tied = others[others["rank"] == best["rank"]]
    start = f"{names.of(best['metric'])} has the highest {measure} ({shown_score(best['score'])})"
    if tied.empty:
        return f"{start}, clearly ahead of {_scored(others.iloc[0], names)}."
    rivals = listed([_scored(row, names) for _, row in tied.iterrows()], _MOST_NAMED)
    sentence = f"{start}, but sampling error could explain its lead over {rivals}."
    if tied["score"].iloc[0] == best["score"]:
        sentence = f"{start}, in a tie with {rivals}."
    first = metrics[metrics["rank"] == best["rank"]]
    if len(first) < 3 or first["seconds"].isna().any():
        return sentence
    quickest = names.of(first.loc[first["seconds"].idxmin(), "metric"])
    return f"{sentence} The quickest of these is {quickest}."


def _resistance(metrics: pd.DataFrame, names: Names) -> str:
    """Nothing if it has been named among the leaders."""
    named = metrics[metrics["rank"] == metrics["rank"].iloc[0]].head(1 + _MOST_NAMED)
    found = metrics[metrics["metric"].isin(resistance_metrics())]
    if found.empty or found.index[0] in named.index:
        return ""
    best = found.iloc[0]
    verb = "shares" if (metrics["rank"] == best["rank"]).sum() > 1 else "has"
    return (
        f"The best distance based on resistance, {_scored(best, names)}, {verb} rank "
        f"{best['rank']:.0f}."
    )


def _baseline(table: pd.DataFrame, names: Names) -> str:
    if not table["baseline"].any():
        return ""
    best = table[table["baseline"]].iloc[0]
    if not best["rank"] > 1:  # with too few cases it has none
        return f"No metric is clearly ahead of the baseline {_scored(best, names)}."
    return f"The best baseline is {_scored(best, names)}."


def _cost(table: pd.DataFrame, names: Names) -> str:
    titles, rates = table["metric"].map(names.of).tolist(), table["score"].map(shown_score).tolist()
    if len(table) == 1:
        return f"{titles[0]} compares {rates[0]} pairs of graphs per second."
    return (
        f"{titles[0]} is the quickest, with {rates[0]} pairs of graphs per second, and "
        f"{titles[-1]} the slowest, with {rates[-1]}."
    )
