"""For each job, a table of metric by data set that goes into a paper as it is."""

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from math import ceil

import numpy as np
import pandas as pd

from rpbench.evaluation.standings import CaseScores
from rpbench.experiments.base import NoData
from rpbench.experiments.comparison.leaderboard.jobs import DATA_SET, JOBS
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob, scored_jobs
from rpbench.experiments.comparison.leaderboard.sentences import in_sentence
from rpbench.report import latex, style
from rpbench.report.saving import Table
from rpbench.report.text import plain

_ALL = "All"
_TUNED = "†"
_DASH = "--"
#: By their decimals, how many scores fit side by side on a page. Further ones go on below.
_MOST_COLUMNS = {2: 6, 3: 5}
_IN_ONE_COLUMN = 2  # of scores, that fit into one column of a paper
_HEADER_LETTERS = 13  # in a line


def _name(title: str) -> str:
    return "leaderboard_" + re.sub(r"\W+", "_", title.lower())


def planned_names() -> list[str]:
    """Glob patterns. The variants of a multirun are numbered from the second on."""
    return [_name(job.title) + number for job in JOBS for number in ("", "_[0-9]*")]


def makers(results: pd.DataFrame) -> dict[str, Callable[[], Table]]:
    """By name, what makes the table of each job that the run has scores for."""
    found: dict[str, Callable[[], Table]] = {}
    seen: Counter[str] = Counter()
    for scored in scored_jobs(results):
        name = _name(scored.job.title)
        seen[name] += 1
        name += f"_{seen[name]}" if seen[name] > 1 else ""
        found[name] = partial(_table, name, scored)
    return found


def by_data_set(results: pd.DataFrame) -> pd.DataFrame:
    """Each metric's score on each data set of each job, with its 95 % interval."""
    rows = [
        (name, scored.title, data_set, part.mean(name), *_interval(part, name))
        for scored in scored_jobs(results)
        for data_set, part in _data_sets(scored.scores).items()
        for name in part.complete
    ]
    if not rows:
        raise NoData("no job of the leaderboard has scores")
    return pd.DataFrame(rows, columns=["metric", "job", DATA_SET, "score", "low", "high"])


def _data_sets(scores: CaseScores) -> dict[str, CaseScores]:
    """The tests take a family of collections as one data set, but papers report each collection."""
    return scores.split("collection" if "collection" in scores.table.index.names else DATA_SET)


def _interval(scores: CaseScores, name: str) -> tuple[float, float]:
    """A single case has none."""
    return scores.interval(name) if len(scores.table) > 1 else (np.nan, np.nan)


def _table(name: str, scored: ScoredJob) -> Table:
    columns = _columns(scored, metrics := _rows(scored))
    if not columns:
        raise NoData("none of the chosen metrics has a score in this job")
    margins = pd.concat(each["margin"] for each in columns.values())
    decimals = 3 if margins.median() < 0.02 else 2

    def cells(best: str, sign: str, missing: str) -> pd.DataFrame:
        texts = {
            title: pd.Series(list(_cells(each, decimals, best, sign)), each.index)
            for title, each in columns.items()
        }
        return pd.DataFrame(texts).reindex(metrics).fillna(missing)

    data = cells("{}*", " ± ", "").rename(columns={"metric": "metric "}).reset_index(names="metric")
    caption = partial(_caption, scored, columns, metrics)
    is_tuned = data["metric"].isin(scored.tuned)
    if is_tuned.any():
        data["tuned"] = np.where(is_tuned, _TUNED, "")
    printed = cells(r"\textbf{{{}}}", r"\,$\pm$\,", _DASH)
    printed.index = [style.title(each) + _TUNED * (each in scored.tuned) for each in metrics]
    tex = _float(
        name, printed, _MOST_COLUMNS[decimals], latex.from_title(caption("Bold", "A dash"))
    )
    return Table(name, caption("A star", "An empty cell"), data, folded=True, tex=tex)


def _rows(scored: ScoredJob) -> list[str]:
    """As the user chose them; or the ranked metrics best first, the others, and the baselines."""
    names = dict.fromkeys([*scored.standing["metric"], *scored.scores.table])
    table = pd.DataFrame({"metric": sorted(names, key=scored.is_baseline)})
    return style.chosen(table)["metric"].tolist()


def _columns(scored: ScoredJob, metrics: list[str]) -> dict[str, pd.DataFrame]:
    """For each data set and for all: ``score``, ``margin`` and ``is_best``, by metric."""
    shown = scored.scores.of(metrics)
    parts = _data_sets(shown)
    if len(parts) > 1:
        parts[_ALL if _ALL not in parts else f"{_ALL} data sets"] = shown
    return {
        title: _column(part, scored.job.default) for title, part in parts.items() if part.complete
    }


def _column(scores: CaseScores, default: str | None) -> pd.DataFrame:
    """The `default` combines metrics, so it is no rival of a single one."""
    table = pd.DataFrame({"score": {name: scores.mean(name) for name in scores.complete}})
    low, high = np.transpose([_interval(scores, name) for name in table.index])
    rivals = [name for name in table.index if name != default]
    is_ranked = len(rivals) > 1 and len(scores.table) > 1
    best = scores.of(rivals).standing().query("rank == 1")["metric"] if is_ranked else []
    # The interval of a share is not symmetric, so the margin is its longer side.
    margin = np.maximum(table["score"] - low, high - table["score"])
    return table.assign(margin=margin, is_best=table.index.isin(best))


def _cells(column: pd.DataFrame, decimals: int, best: str, sign: str) -> Iterator[str]:
    for score, margin, is_best in column.itertuples(index=False):
        text = f"{score:.{decimals}f}"
        text = best.format(text) if is_best else text
        yield text if np.isnan(margin) else f"{text}{sign}{margin:.{decimals}f}"


def _caption(
    scored: ScoredJob, columns: dict[str, pd.DataFrame], metrics: list[str], mark: str, gap: str
) -> str:
    """In Matplotlib's text. `mark` says how the best are marked, and `gap` how a missing score."""
    has_margins = any(each["margin"].notna().any() for each in columns.values())
    interval = ", ± the longer side of its 95 % interval" if has_margins else ""
    sentences = [plain(f"{scored.title}: {in_sentence(scored.job.score)}{interval}.")]
    is_ranked = [each["is_best"].any() for each in columns.values()]
    if any(is_ranked):
        among = " of these" if len(metrics) < scored.scores.table.shape[1] else ""
        sentences.append(
            f"{mark} marks the best{among} in each column, and those that tie with it by a paired "
            "test at the 5 % level, allowing for their number."
        )
        if not all(is_ranked):
            sentences.append("A column without such marks has too few cases or metrics to rank.")
    elif len(metrics) > 1:
        sentences.append("The cases are too few to rank the metrics.")
    if scored.job.default in metrics:
        sentences.append(
            f"“{style.title(scored.job.default)}” combines metrics, and is not ranked."
        )
    if set(scored.tuned) & set(metrics):
        sentences.append(f"{_TUNED} marks a method that was tuned on some of these cases.")
    if any(len(each) < len(metrics) for each in columns.values()):
        sentences.append(f"{gap} means that a metric does not apply, or did not finish.")
    return " ".join(sentences)


def _float(name: str, cells: pd.DataFrame, most: int, caption: str) -> str:
    across = ceil(cells.shape[1] / ceil(cells.shape[1] / most))
    names = list(map(latex.from_title, cells.index))
    blocks = []
    for start in range(0, cells.shape[1], across):
        part = cells.iloc[:, start : start + across]
        padding = [""] * (across - part.shape[1])
        rows = [[name, *row, *padding] for name, row in zip(names, part.to_numpy(), strict=True)]
        if across < cells.shape[1]:  # a metric stands in the blocks in which it has a score
            rows = [row for row in rows if set(row[1:]) - {"", _DASH}]
        blocks.append((["Metric", *map(_header, part.columns), *padding], rows))
    kind = "table" if across <= _IN_ONE_COLUMN else "table*"
    lines = [
        rf"\begin{{{kind}}}",
        rf"\caption{{{caption}}}".replace(r" \%", r"\,\%"),
        rf"\label{{tab:{name}}}\smallskip",
        r"\centering\small\setlength{\tabcolsep}{4pt}",
        r"\renewcommand{\bfdefault}{b}% bold digits as wide as the others",
        latex.tabular("l" + "c" * across, blocks) + rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def _header(data_set: str) -> str:
    title = style.title(data_set)
    if "$" in title:
        return latex.from_title(title)
    lines = list(
        map(latex.from_title, textwrap.wrap(title, _HEADER_LETTERS, break_long_words=False))
    )
    return r"\shortstack{" + r"\\{}".join(lines) + "}" if len(lines) > 1 else "".join(lines)
