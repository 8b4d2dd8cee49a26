"""A run's figures and tables: what they are called, and making them from its stored rows."""

import glob
import inspect
from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation.tuning import grids_among, tuned_name
from rpbench.experiments.base import NoData, own_metrics, reason
from rpbench.experiments.comparison import leaderboard
from rpbench.experiments.comparison.leaderboard import paper_tables
from rpbench.experiments.comparison.leaderboard.jobs import JOBS, MODULES
from rpbench.experiments.comparison.leaderboard.tables import not_ranked
from rpbench.foundation.errors import InputError, UnavailableError, check_choice
from rpbench.report import finishing, style
from rpbench.report.latex import to_latex
from rpbench.report.options import USUAL, FigureOptions
from rpbench.report.saving import Picture, Table, check, save_figure, save_table
from rpbench.report.theme import active
from rpbench.report.titles import Titles
from rpbench.runner import jobs
from rpbench.runner.folder import Run

LEADERBOARD = "leaderboard"
NOT_RANKED = "leaderboard_not_ranked"
_NOTHING_TO_SHOW = (NoData, style.NothingChosen)

#: By name, what makes each figure or table.
Makers = dict[str, Callable[[], Any]]


class Exhibits:
    """The figures and tables of a run, as `options` ask for them.

    They come in parts: the `LEADERBOARD`, and each experiment by its name.
    """

    def __init__(self, run: Run, options: FigureOptions = USUAL) -> None:
        self._folder = run.folder
        finished = run.finished()
        self._parts = {LEADERBOARD: (leaderboard, own_columns(finished))}
        for name, module in run.record["experiments"].items():
            with suppress(UnavailableError):
                rows = own_columns(rows_of(run, name).query("status == 'ok'"))
                self._parts[name] = (jobs.experiment_module(module), rows)
        self._own = own_metrics(finished)
        self._metrics = _metrics_of(finished)
        self._options = _resolved(options, self._metrics, finished)
        self._unfinished = run.unfinished()
        self.titles = Titles(self._options, self._metrics, self._own, run.record.get("titles", {}))

    def figure_names(self) -> list[str]:
        """Of those that the run has data for."""
        return self._with_data(self._figure_makers)

    def table_names(self) -> list[str]:
        """Of those that the run has data for."""
        return self._with_data(self._table_makers)

    def figure(self, name: str) -> Figure:
        with self._theme():
            return finishing.finish(self._made("figure", name, self._figure_makers))

    def table(self, name: str) -> Table:
        with self._theme():
            return _labelled(self._made("table", name, self._table_makers))

    def save_figures(self, part: str) -> list[Picture]:
        """Write a part's figures into the run's folder."""
        captions = _figure_functions(part, self._parts[part][0])
        pictures = []
        for name, make in self._figure_makers(part).items():
            with suppress(*_NOTHING_TO_SHOW), self._theme():
                pictures.append(save_figure(make(), self._folder, name, _caption(captions[name])))
        return pictures

    def save_tables(self, part: str) -> list[Table]:
        """Write a part's tables into the run's folder."""
        tables: list[Table] = []
        with self._theme():
            for make in self._table_makers(part).values():
                with suppress(*_NOTHING_TO_SHOW):
                    folded = part != LEADERBOARD or bool(tables)
                    tables.append(replace(_labelled(make()), folded=folded))
                    save_table(tables[-1], self._folder)
        return tables

    def _theme(self) -> AbstractContextManager[None]:
        return style.theme(self._options, self._metrics, self._own, self.titles.own_titles)

    def _figure_makers(self, part: str) -> Makers:
        module, rows = self._parts[part]
        # Those that rank need the scores of all metrics, and leave some out as they draw.
        ranks = part == LEADERBOARD or module in map(jobs.experiment_module, MODULES)

        def figure(function: Callable[[pd.DataFrame], Figure]) -> Figure:
            return function(rows if ranks else _chosen_rows(rows))

        functions = _figure_functions(part, module) if len(rows) else {}
        return {name: partial(figure, function) for name, function in functions.items()}

    def _table_makers(self, part: str) -> Makers:
        module, rows = self._parts[part]
        if rows.empty:
            return {}
        functions = _table_functions(part, module).items()
        makers: Makers = {name: partial(_table, name, each, rows) for name, each in functions}
        if part == LEADERBOARD:
            makers[NOT_RANKED] = partial(_table, NOT_RANKED, not_ranked, self._unfinished)
            makers |= paper_tables.makers(rows)
        return makers

    def _all(self, makers_of: Callable[[str], Makers]) -> Makers:
        return {name: make for part in self._parts for name, make in makers_of(part).items()}

    def _made(self, kind: str, name: str, makers_of: Callable[[str], Makers]) -> Any:
        makers = self._all(makers_of)
        check_choice(kind, name, makers)
        try:
            return makers[name]()
        except style.NothingChosen:
            raise InputError(f"The {kind} {name} has none of the chosen metrics.") from None
        except NoData as missing:
            raise InputError(f"This run has no data for {name}: {reason(missing)}.") from None

    def _with_data(self, makers_of: Callable[[str], Makers]) -> list[str]:
        names = []
        for name, make in self._all(makers_of).items():
            with suppress(*_NOTHING_TO_SHOW), self._theme():
                make()
                names.append(name)
        return names


def _metrics_of(results: pd.DataFrame) -> list[str]:
    """All that may be shown. Those drawn with few others come first, and get the plainest looks."""
    if "metric" not in results:
        return []
    parts = results.dropna(subset="metric").groupby(["module", "experiment"], sort=False)["metric"]
    ordered = sorted(parts.unique().items(), key=lambda each: (each[0][0] in MODULES, len(each[1])))
    names = [str(name) for _, metrics in ordered for name in metrics]
    return list(dict.fromkeys([*names, *map(tuned_name, grids_among(own_metrics(results)))]))


def _resolved(options: FigureOptions, metrics: list[str], results: pd.DataFrame) -> FigureOptions:
    """With each name as the run has it. A metric on a grid stands for all its points."""
    families: dict[str, list[str]] = {}
    for name in metrics:
        families.setdefault(name.partition(" (")[0], []).append(name)
    families |= {name: [name] for name in metrics}
    chosen = None
    if options.metrics is not None:
        found = (families[full_name(name, families)] for name in options.metrics)
        chosen = tuple(dict.fromkeys(name for family in found for name in family))
    labels = {}
    if options.labels:
        known = {*families, *_other_names(results)}
        labels = {full_name(name, known, families): text for name, text in options.labels.items()}
    shown = [text for name, text in labels.items() if name in families]
    if twice := [text for text in shown if shown.count(text) > 1]:
        raise InputError(f"Two metrics have the label {twice[0]}. Give each its own.")
    resolved = replace(options, metrics=chosen, labels=labels)
    check(resolved)
    return resolved


def full_name(name: str, known: Collection[str], offered: Collection[str] = ()) -> str:
    """The known name that a user means. The last part of an import path is enough."""
    ends = [each for each in known if each.endswith((f".{name}", f":{name}"))]
    if name not in known and len(ends) == 1:
        return ends[0]
    if name not in known:
        check_choice("metric of this run:", name, offered or known)
    return name


def _other_names(results: pd.DataFrame) -> set[str]:
    """Of data sets, graphs, kinds of change and so on, which may have labels too."""
    texts = results.select_dtypes(exclude=["number", "bool"])
    found = {
        value for column in texts for value in texts[column].unique() if isinstance(value, str)
    }
    return {*found, *map(str, results), *(job.title for job in JOBS)}


def _chosen_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """Those of the chosen metrics in their order, after those that are about no metric."""
    if not style.has_choice() or "metric" not in rows:
        return rows
    has_metric = rows["metric"].notna()
    if (chosen := style.chosen(rows[has_metric])).empty:
        raise style.NothingChosen
    return pd.concat([rows[~has_metric], chosen])


def _table(
    name: str, function: Callable[[pd.DataFrame], pd.DataFrame], rows: pd.DataFrame
) -> Table:
    """Of the chosen metrics. Their numbers are those that they have among all."""
    data = function(rows)
    if style.has_choice():
        titles = active().titles
        headers = list(filter(titles.is_metric, data))
        naming = [each for each in data if data[each].map(titles.is_metric).all()]
        for column in reversed(["metric"] * ("metric" in data) + naming):
            data = style.chosen(data, column).reset_index(drop=True)
        if headers:
            data = data[[*data.columns.drop(headers), *titles.chosen(headers)]]
        if not (headers or naming or "metric" in data):
            data = function(_chosen_rows(rows))
        if data.empty or (headers and not titles.chosen(headers)):
            raise style.NothingChosen
    return Table(name, _caption(function), data)


def _labelled(table: Table) -> Table:
    """Its data get the user's labels. Its LaTeX gets those, and the metrics' titles too."""
    titles = active().titles

    def title(cell: str) -> str | None:
        return titles.of(cell) if titles.is_metric(cell) or cell in titles.options.labels else None

    tex = table.tex or to_latex(table.data, title)
    data = table.data
    if titles.options.labels:
        data = data.rename(columns=titles.labelled)
        for place in np.flatnonzero([dtype.kind in "OUT" for dtype in data.dtypes]):
            data.isetitem(place, data.iloc[:, place].map(titles.labelled))
    return replace(table, data=data, tex=tex)


def planned_names(experiments: Mapping[str, str]) -> tuple[list[str], list[str]]:
    """The names of the figures and of the tables that a report may hold, escaped for glob."""
    modules: list[tuple[str, ModuleType]] = []
    if set(experiments.values()) & set(MODULES):
        modules.append((LEADERBOARD, leaderboard))
    for name, module in experiments.items():
        with suppress(UnavailableError):
            modules.append((name, jobs.experiment_module(module)))
    figures = [file for name, module in modules for file in _figure_functions(name, module)]
    tables = [file for name, module in modules for file in _table_functions(name, module)]
    has_leaderboard = (LEADERBOARD, leaderboard) in modules
    further = [NOT_RANKED, *paper_tables.planned_names()] if has_leaderboard else []
    return list(map(glob.escape, figures)), [*map(glob.escape, tables), *further]


def rows_of(run: Run, experiment: str) -> pd.DataFrame:
    """As they are stored."""
    rows = run.distinct_rows[run.results.columns]
    return rows[rows["experiment"] == experiment]


def own_columns(results: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that only other experiments fill."""
    return results.dropna(axis="columns", how="all").infer_objects()


def _figure_functions(name: str, module: ModuleType) -> dict[str, Any]:
    """By file name. The main figure, by default the first, has the experiment's own."""
    makers = getattr(module, "FIGURES", [])
    main = getattr(module, "MAIN_FIGURE", makers[0] if makers else None)
    special = {make: make.__name__ for make in getattr(module, "UNPREFIXED", [])} | {main: name}
    return {special.get(make, f"{name}_{make.__name__}"): make for make in makers}


def _table_functions(name: str, module: ModuleType) -> dict[str, Any]:
    return {f"{name}_{make.__name__}": make for make in getattr(module, "TABLES", [])}


def _caption(thing: Any) -> str:
    return " ".join((inspect.getdoc(thing) or "").split())
