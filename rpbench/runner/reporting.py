"""From stored results to claims, figures, tables and the page. Nothing is recomputed."""

import glob
import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from rpbench.experiments.base import Claim, NoData, spaced
from rpbench.experiments.comparison import leaderboard
from rpbench.experiments.comparison.leaderboard.comparisons import marked
from rpbench.experiments.comparison.leaderboard.jobs import MODULES
from rpbench.foundation.errors import UnavailableError
from rpbench.report import style
from rpbench.report.page import Section, Table, save_figure, save_table, write_page
from rpbench.runner import jobs
from rpbench.runner.findings import findings
from rpbench.runner.folder import Run
from rpbench.runner.verdicts import FURTHER_FILES, claim_table, module_claims, tally, write_claims

#: Where an earlier report may have left files that this one does not write.
OUTDATED = ["figures/*", "tables/*", *FURTHER_FILES]
_STORED = (
    "The built-in metrics' scores on the same graphs were taken from those that rpbench ships."
)


def write_report(run: Run) -> tuple[Path, list[Section]]:
    """Write the claims, figures, tables and page into the run's folder."""
    with style.theme():
        sections = [_experiment_section(run, name) for name in run.record["experiments"]]
        board = _section("leaderboard", leaderboard, run.finished(), run.folder)
    if board.tables:
        sections.insert(0, board)
    write_claims(sections, run.folder)
    summary = f"{tally(sections)}, at scale {run.record['scale']}. {circumstances(run.record)}"
    title = "rpbench report"
    if run.has_stored_scores:
        names = ", ".join(run.record["scorecard"]["metrics"])
        title = f"Scorecard of {names or 'the built-in metrics'}"
        summary = f"{circumstances(run.record)} {_STORED}"
    highlight = marked(run.finished())
    opening = findings(run, sections)
    page = write_page(run.folder, title, summary, sections, highlight, opening)
    return page, sections


def planned_files(experiments: Mapping[str, str]) -> list[str]:
    """Glob patterns of the files that a report may write, given each experiment's module name."""
    figures, tables = planned_names(experiments)
    return [
        "claims.csv",
        *FURTHER_FILES,
        "report.html",
        *(f"figures/{name}.{suffix}" for name in figures for suffix in ("png", "pdf")),
        *(f"tables/{name}.{suffix}" for name in tables for suffix in ("csv", "tex")),
    ]


def planned_names(experiments: Mapping[str, str]) -> tuple[list[str], list[str]]:
    """The names of the figures and of the tables that a report may hold, escaped for glob."""
    modules: list[tuple[str, ModuleType]] = []
    if set(experiments.values()) & set(MODULES):
        modules.append(("leaderboard", leaderboard))
    for name, module in experiments.items():
        with suppress(UnavailableError):
            modules.append((name, jobs.experiment_module(module)))
    figures = [file for name, module in modules for file in _figure_makers(name, module)]
    tables = [file for name, module in modules for file in _table_makers(name, module)]
    return list(map(glob.escape, figures)), list(map(glob.escape, tables))


def circumstances(record: dict[str, Any]) -> str:
    hardware = record["hardware"]
    versions = record["versions"]
    return (
        f"Computed on {record['finished'][:10]} by rpbench {versions['rpbench']} with Python "
        f"{versions['python']}, on {hardware['cores']} cores of {hardware['processor']}."
    )


def problems(results: pd.DataFrame, most: int = 8) -> list[str]:
    """A line for each kind of task that failed, was skipped or warned; failures first."""
    noted = results[results["reason"].notna()].sort_values(
        "status", kind="stable", key=lambda s: s.isin(["ok", "skipped"])
    )
    what = noted.get("metric", noted["task"]).fillna(noted["task"]).fillna("the experiment")
    words = {"ok": "Warning", "skipped": "Skipped", "failed": "Failed", "timeout": "Timed out"}
    alike: dict[tuple[str, str], list[str]] = {}
    for (status, name), part in noted.groupby([noted["status"], what], sort=False):
        alike.setdefault((status, part["reason"].iloc[0]), []).append(name)
    lines = [f"{words[s]}: {', '.join(names)}. {why}" for (s, why), names in alike.items()]
    if len(lines) > most:
        return [*lines[:most], f"results.parquet has {len(lines) - most} more kinds."]
    return lines


def _experiment_section(run: Run, name: str) -> Section:
    rows = _rows_of(run, name)
    done = _own_columns(rows[rows["status"] == "ok"])
    try:
        module = jobs.experiment_module(run.record["experiments"][name])
    except UnavailableError as error:
        note = f"Its claims and figures need its module, so only its rows are shown. {error}"
        section = Section(name, spaced(name), problems=[note])
        section.tables.append(Table(f"{name}_rows", "The stored rows.", done))
    else:
        section = _section(name, module, done, run.folder)
    section.claims = claims_of(run, name)
    section.problems += problems(rows)
    return section


def claims_of(run: Run, name: str) -> pd.DataFrame:
    """The `claim_table` of one of its experiments."""
    try:
        module = jobs.experiment_module(run.record["experiments"][name])
    except UnavailableError:
        return claim_table(
            name, [Claim("All of its claims", "", "its module is not at hand", None)]
        )
    done = _own_columns(_rows_of(run, name).query("status == 'ok'"))
    return claim_table(name, list(module_claims(module, done, run.record["scale"])))


def _rows_of(run: Run, experiment: str) -> pd.DataFrame:
    """As they are stored."""
    rows = run.distinct_rows[run.results.columns]
    return rows[rows["experiment"] == experiment]


def makers(run: Run, kind: str) -> dict[str, Callable[[], Any]]:
    """By name, what makes each of the run's "FIGURES" or "TABLES". It may raise `NoData`."""
    parts = [("leaderboard", leaderboard, run.finished())]
    for name, module in run.record["experiments"].items():
        with suppress(UnavailableError):
            rows = _rows_of(run, name).query("status == 'ok'")
            parts.append((name, jobs.experiment_module(module), rows))
    named = _figure_makers if kind == "FIGURES" else _table_makers
    return {
        file: partial(make, _own_columns(rows))
        for name, module, rows in parts
        if len(rows)
        for file, make in named(name, module).items()
    }


def _own_columns(results: pd.DataFrame) -> pd.DataFrame:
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


def _section(name: str, module: ModuleType, results: pd.DataFrame, folder: Path) -> Section:
    """A module's text, figures and tables."""
    title, *paragraphs = (inspect.getdoc(module) or name).split("\n\n")
    section = Section(name, title.rstrip("."), "\n\n".join(" ".join(p.split()) for p in paragraphs))
    if results.empty:
        return section
    results = _own_columns(results)
    for file, make in _figure_makers(name, module).items():
        with suppress(NoData):
            section.pictures.append(save_figure(make(results), folder, file, _caption(make)))
    for file, make in _table_makers(name, module).items():
        with suppress(NoData):
            folded = module is not leaderboard or bool(section.tables)
            table = Table(file, _caption(make), make(results), folded)
            save_table(table, folder)
            section.tables.append(table)
    return section
