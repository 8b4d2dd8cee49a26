"""A run's figures and tables: what they are called, and making them from its stored rows."""

import glob
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from types import ModuleType
from typing import Any

import pandas as pd

from rpbench.experiments.base import NoData
from rpbench.experiments.comparison import leaderboard
from rpbench.experiments.comparison.leaderboard.jobs import MODULES
from rpbench.foundation.errors import UnavailableError
from rpbench.report import style
from rpbench.report.options import USUAL, FigureOptions
from rpbench.report.saving import Picture, Table, save_figure, save_table
from rpbench.runner import jobs
from rpbench.runner.folder import Run

LEADERBOARD = "leaderboard"


class Exhibits:
    """The figures and tables of a run, as `options` ask for them.

    They come in parts: the `LEADERBOARD`, and each experiment by its name.
    """

    def __init__(self, run: Run, options: FigureOptions = USUAL) -> None:
        self._run = run
        self._options = options
        self._parts = {LEADERBOARD: (leaderboard, own_columns(run.finished()))}
        for name, module in run.record["experiments"].items():
            with suppress(UnavailableError):
                rows = own_columns(rows_of(run, name).query("status == 'ok'"))
                self._parts[name] = (jobs.experiment_module(module), rows)

    def save_figures(self, part: str) -> list[Picture]:
        """Write a part's figures into the run's folder."""
        module, rows = self._parts[part]
        pictures = []
        for file, make in _figure_makers(part, module).items() if len(rows) else ():
            with suppress(NoData), style.theme(self._options):
                pictures.append(save_figure(make(rows), self._run.folder, file, _caption(make)))
        return pictures

    def save_tables(self, part: str) -> list[Table]:
        """Write a part's tables into the run's folder."""
        module, rows = self._parts[part]
        tables: list[Table] = []
        for file, make in _table_makers(part, module).items() if len(rows) else ():
            with suppress(NoData):
                folded = part != LEADERBOARD or bool(tables)
                tables.append(Table(file, _caption(make), make(rows), folded))
                save_table(tables[-1], self._run.folder)
        return tables

    def makers(self, kind: str) -> dict[str, Callable[[], Any]]:
        """By name, what makes each of the "FIGURES" or "TABLES". It may raise `NoData`."""
        named = _figure_makers if kind == "FIGURES" else _table_makers
        return {
            file: partial(make, rows)
            for name, (module, rows) in self._parts.items()
            if len(rows)
            for file, make in named(name, module).items()
        }


def planned_names(experiments: Mapping[str, str]) -> tuple[list[str], list[str]]:
    """The names of the figures and of the tables that a report may hold, escaped for glob."""
    modules: list[tuple[str, ModuleType]] = []
    if set(experiments.values()) & set(MODULES):
        modules.append((LEADERBOARD, leaderboard))
    for name, module in experiments.items():
        with suppress(UnavailableError):
            modules.append((name, jobs.experiment_module(module)))
    figures = [file for name, module in modules for file in _figure_makers(name, module)]
    tables = [file for name, module in modules for file in _table_makers(name, module)]
    return list(map(glob.escape, figures)), list(map(glob.escape, tables))


def rows_of(run: Run, experiment: str) -> pd.DataFrame:
    """As they are stored."""
    rows = run.distinct_rows[run.results.columns]
    return rows[rows["experiment"] == experiment]


def own_columns(results: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that only other experiments fill."""
    return results.dropna(axis="columns", how="all").infer_objects()


def _figure_makers(name: str, module: ModuleType) -> dict[str, Any]:
    """By file name. The main figure, by default the first, has the experiment's own."""
    makers = getattr(module, "FIGURES", [])
    main = getattr(module, "MAIN_FIGURE", makers[0] if makers else None)
    special = {make: make.__name__ for make in getattr(module, "UNPREFIXED", [])} | {main: name}
    return {special.get(make, f"{name}_{make.__name__}"): make for make in makers}


def _table_makers(name: str, module: ModuleType) -> dict[str, Any]:
    return {f"{name}_{make.__name__}": make for make in getattr(module, "TABLES", [])}


def _caption(thing: Any) -> str:
    return " ".join((inspect.getdoc(thing) or "").split())
