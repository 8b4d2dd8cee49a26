"""What a report says first of a user's metric: where it wins, ties and loses, and at what cost."""

from collections.abc import Iterator, Sequence

import pandas as pd

from rpbench.evaluation.paired import ALPHA, FEWEST_DATA_SETS
from rpbench.evaluation.tuning import chosen_points, grids_among, point_of, tuned_name
from rpbench.experiments.base import spaced
from rpbench.experiments.comparison.leaderboard import comparisons
from rpbench.experiments.comparison.leaderboard.comparisons import BETTER, TIE, WORSE
from rpbench.experiments.comparison.leaderboard.jobs import DATA_SET, JOBS, LeaderboardJob
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob, pair_seconds, scored_jobs
from rpbench.experiments.comparison.leaderboard.sentences import in_sentence, too_few
from rpbench.foundation.permutations import p_phrase
from rpbench.report.text import listed

Lines = list[tuple[str, str]]

_MOST_NAMED = 4  # in a list of metrics or of data sets
_MOST_REASONS = 4  # why a job is incomplete
_ENDING = 6  # words, which tell the kind of a reason


def openings(finished: pd.DataFrame, unfinished: pd.DataFrame, whole: bool) -> dict[str, Lines]:
    """For each metric that the run is about, a heading with its lines.

    A run that is meant to be a `whole` scorecard also lists the jobs that it has no tasks of.
    """
    everything = pd.concat([finished, unfinished])
    modules = [job.module for job in JOBS]
    families: dict[str, list[str]] = {}
    for name in comparisons.subjects(everything[everything["module"].isin(modules)]):
        families.setdefault(point_of(name)[0], []).append(name)
    found = {}
    for base, names in families.items():
        jobs = [scored.finished_by(names[0]) for scored in scored_jobs(finished)]
        lines = [
            *_summary(jobs, names),
            *_gaps(names, unfinished, jobs, whole),
            *_cost(finished, names),
            *(line for scored in jobs for line in _in_job(scored, names, finished)),
        ]
        found[f"Where {base} stands"] = lines
    return found


def _ranked(scored: ScoredJob, names: Sequence[str]) -> list[str]:
    return [name for name in comparisons.contenders(scored, names) if name in scored.metrics]


def _summary(jobs: Sequence[ScoredJob], names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The jobs by outcome. A grid without a tuned form has no one outcome."""
    titles: dict[str, list[str]] = {BETTER: [], TIE: [], WORSE: []}
    for scored in jobs:
        if len(ranked := _ranked(scored, names)) != 1 or scored.ranked_scores.too_few:
            continue
        outcomes = comparisons.against_all(scored, ranked[0])["outcome"]
        if len(outcomes):
            worst = next(each for each in (WORSE, TIE, BETTER) if each in set(outcomes))
            titles[worst].append(f"{in_sentence(scored.title)} ({_place(scored, ranked[0])})")
    sentences = {
        BETTER: ("Wins", "It is better than every other metric at"),
        TIE: ("Ties", "No other metric is shown to be better at"),
        WORSE: ("Loses", "Some other metric is better at"),
    }
    for outcome, (topic, start) in sentences.items():
        if titles[outcome]:
            yield topic, f"{start} {listed(titles[outcome], most=len(jobs))}."
        elif any(titles.values()):
            yield topic, "In no job."


def _gaps(
    names: Sequence[str], unfinished: pd.DataFrame, jobs: Sequence[ScoredJob], whole: bool
) -> Iterator[tuple[str, str]]:
    """What is missing from each job and why. Each reason names the option that would include it."""
    lines = []
    for job in JOBS:
        rows = unfinished[unfinished["module"] == job.module]
        of_metric = rows["task"].eq(job.task) & rows.get("metric", rows["task"]).isin(names)
        rows = rows[of_metric | rows["task"].isna()]  # a whole experiment's row has no task
        if len(rows):
            lines.append((f"Left out of {_family(job.module, job.task)}", _reasons(rows, job)))
        elif whole and all(each.job is not job for each in jobs):
            reason = "This run has no data for it. scale=paper has every job."
            lines.append((f"Left out of {in_sentence(job.title)}", reason))
    yield from dict.fromkeys(lines)


def _reasons(rows: pd.DataFrame, job: LeaderboardJob) -> str:
    """Each kind of reason after the places that it concerns. Of many, the first few."""
    # Reasons of one kind differ only in their details, such as a time or the name of a data set.
    kinds = rows["reason"].str.split().str[-_ENDING:].str.join(" ")
    texts = []
    for (status, _), part in rows.groupby([rows["status"], kinds], sort=False):
        reason = part["reason"].iloc[0]
        more = " The others are alike." if part["reason"].nunique() > 1 else ""
        places = part.get(job.graphs_by[0], pd.Series()).dropna().unique().tolist()
        advice = " Raise time_limit= to include it." if status == "timeout" else ""
        failure = "It failed. " if status == "failed" else ""
        where = f"On {listed(places, _MOST_NAMED)}: " if places else ""
        texts.append(f"{where}{failure}{reason}{advice}{more}")
    rest = len(texts) - _MOST_REASONS
    return " ".join(texts[:_MOST_REASONS]) + f" results.parquet has {rest} more." * (rest > 0)


def _family(module: str, task: str) -> str:
    """The jobs of a task. One that did not finish does not say which of them it was for."""
    titles = [in_sentence(job.title) for job in JOBS if (job.module, job.task) == (module, task)]
    return titles[0] if len(titles) == 1 else spaced(module)


def _cost(results: pd.DataFrame, names: Sequence[str]) -> Iterator[tuple[str, str]]:
    seconds = pair_seconds(results).sort_values()
    own = seconds[seconds.index.isin(names)]
    if own.empty:
        return
    size = results.loc[results["task"] == "cost", "n"].max()
    span = dict.fromkeys(f"{each:.2g}" for each in (own.min(), own.max()))
    text = f"One pair of graphs with {size:,.0f} vertices takes {' to '.join(span)} s here."
    others = seconds.drop(own.index)
    if len(others) > 2 * _MOST_NAMED:
        text += f" Of {len(others)} other metrics, {(others < own.min()).sum()} are quicker."
    elif len(others):
        times = [f"{name} {each:.2g} s" for name, each in others.items()]
        text += f" Beside it: {', '.join(times)}."
    yield "Cost", text


def _in_job(
    scored: ScoredJob, names: Sequence[str], results: pd.DataFrame
) -> Iterator[tuple[str, str]]:
    ranked = _ranked(scored, names)
    if len(ranked) > 1:
        scores = scored.standing.set_index("metric")["score"]
        points = ", ".join(f"{name} {scores[name]:.3f}" for name in ranked)
        advice = "To choose among them fairly takes a second data set."
        yield scored.title, f"{scored.job.score}: {points}. {advice}"
    elif ranked:
        name = ranked[0]
        sentences = [_score(scored, name), _tuning(scored, name, names), _tally(scored, name)]
        others = [b for a, b in comparisons.detailed_pairs(scored, results) if a == name]
        sentences += [_duel(scored, name, other) for other in others]
        yield scored.title, " ".join(filter(None, sentences))


def _place(scored: ScoredJob, name: str) -> str:
    scores = scored.standing.set_index("metric")["score"]
    others = scores[comparisons.rivals(scored, name)]
    level = "joint " if (others == scores[name]).any() else ""
    return f"{level}place {1 + (others > scores[name]).sum()} of {1 + len(others)}"


def _score(scored: ScoredJob, name: str) -> str:
    table = scored.standing.set_index("metric")
    row = table.loc[name]
    text = f"{scored.job.score}: {row['score']:.3f} ({row['low']:.3f} to {row['high']:.3f})"
    if scored.ranked_scores.too_few:
        return f"{text}. {too_few(scored)}"
    text += f", in {_place(scored, name)}."
    if len(others := table.loc[comparisons.rivals(scored, name), "score"]):
        text += f" The best other metric is {others.idxmax()}, with {others.max():.3f}."
    if len(baselines := table.loc[table["baseline"], "score"]):
        text += f" The best baseline is {baselines.idxmax()}, with {baselines.max():.3f}."
    return text


def _tuning(scored: ScoredJob, name: str, names: Sequence[str]) -> str:
    for base, points in grids_among(names).items():
        if name == tuned_name(base):
            chosen = pd.Series(chosen_points(scored.scores, points, DATA_SET)).value_counts()
            counts = [f"{point.removeprefix(base)[2:-1]} for {n}" for point, n in chosen.items()]
            return f"Each data set has the value that is best on the others: {listed(counts)}."
    return ""


def _tally(scored: ScoredJob, name: str) -> str:
    table = comparisons.against_all(scored, name)
    if len(table) < 2 or scored.ranked_scores.too_few:
        return ""
    counts = table["outcome"].value_counts()
    winners = table.loc[table["outcome"] == WORSE, "against"].tolist()
    named = f" ({listed(winners, _MOST_NAMED)})" if winners else ""
    return (
        f"On these data, after Holm's correction, it is better than {counts.get(BETTER, 0)}, worse "
        f"than {len(winners)}{named}, and not told apart from {counts.get(TIE, 0)}."
    )


def _duel(scored: ScoredJob, name: str, other: str) -> str:
    table = comparisons.differences(scored, name, other).set_index("case")
    if comparisons.ON_THESE_DATA not in table.index:
        return f"{other} is not ranked in this job."
    row = table.loc[comparisons.ON_THESE_DATA]
    text = (
        f"Against {other} it is {_outcome(row)} on these data: {row['difference']:+.3f} "
        f"({row['low']:+.3f} to {row['high']:+.3f}, {p_phrase(row['p_value'])})."
    )
    count = scored.scores.table.index.get_level_values(DATA_SET).nunique()
    if count < FEWEST_DATA_SETS:
        return f"{text} There are too few data sets to speak of data like these."
    row = table.loc[comparisons.ON_DATA_LIKE_THESE]
    return (
        f"{text} On data like these it is {_outcome(row)} (Wilcoxon's test over {count} data sets, "
        f"{p_phrase(row['p_value'])})."
    )


def _outcome(row: pd.Series) -> str:
    if row["p_value"] > ALPHA:
        return "not shown to differ"
    return BETTER if row["difference"] > 0 else WORSE
