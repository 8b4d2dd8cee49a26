"""From stored results to claims, figures, tables and pages. Nothing is recomputed."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

import pandas as pd

from rpbench.experiments.base import Claim, spaced
from rpbench.experiments.comparison import leaderboard
from rpbench.experiments.comparison.leaderboard import sentences
from rpbench.experiments.comparison.leaderboard.board import board
from rpbench.foundation.errors import UnavailableError
from rpbench.report.names import Names
from rpbench.report.options import USUAL, FigureOptions, figure_files
from rpbench.report.page import Page, Section, write_html
from rpbench.report.saving import Picture, Table
from rpbench.runner import jobs
from rpbench.runner.exhibits import (
    LEADERBOARD,
    NOT_RANKED,
    Exhibits,
    own_columns,
    planned_names,
    rows_of,
)
from rpbench.runner.folder import Run
from rpbench.runner.outline import FURTHER_PAGES, ExperimentReport, Outline, page_names
from rpbench.runner.verdicts import FURTHER_FILES, claim_table, module_claims, write_claims

#: Where an earlier report may have left files that this one does not write.
OUTDATED = ["figures/*", "tables/*", *FURTHER_FILES, *(f"{page}.html" for page in FURTHER_PAGES)]
_BY_JOB = f"{LEADERBOARD}_by_job"


@dataclass
class Report:
    """A run's pages, the main one first, and what their files hold."""

    pages: list[Page]
    claims: pd.DataFrame
    pictures: list[Picture]
    tables: list[Table]


def write_report(run: Run, options: FigureOptions = USUAL) -> tuple[Path, Report]:
    """Write the claims, figures, tables and pages into the run's folder. Returns the main page."""
    exhibits = Exhibits(run, options)
    names = Names(exhibits.titles)
    experiments = [_experiment(run, name, exhibits) for name in run.record["experiments"]]
    ranking = _section(LEADERBOARD, leaderboard, exhibits)
    sections = [ranking, *(each.section for each in experiments)]
    report = Report(
        Outline(run, experiments, _leaderboard(run, ranking, names), names).pages(),
        pd.concat([each.claims for each in experiments], ignore_index=True),
        [picture for section in sections for picture in section.pictures],
        [table for section in sections for table in section.tables],
    )
    write_claims(report.claims, run.folder)
    files = [write_html(page, run.folder) for page in report.pages]
    return files[0], report


def planned_files(experiments: Mapping[str, str], options: FigureOptions = USUAL) -> list[str]:
    """Glob patterns of the files that a report may write, given each experiment's module name."""
    figures, tables = planned_names(experiments)
    return [
        "claims.csv",
        *FURTHER_FILES,
        *(f"{page}.html" for page in planned_pages(experiments)),
        *figure_files(figures, options.formats),
        *(f"tables/{name}.{suffix}" for name in tables for suffix in ("csv", "tex")),
    ]


def planned_pages(experiments: Mapping[str, str]) -> list[str]:
    """Their names, given each experiment's module name."""
    modules: list[ModuleType | None] = [None] * len(experiments)
    for place, name in enumerate(experiments.values()):
        with suppress(UnavailableError):
            modules[place] = jobs.experiment_module(name)
    return list(page_names(modules).values())


def problems(results: pd.DataFrame, most: int = 8) -> list[str]:
    """A line for each kind of task that failed, was skipped or warned; failures first."""
    noted = results[results["reason"].notna()].sort_values(
        "status", kind="stable", key=lambda s: s.isin(["ok", "skipped"])
    )
    tasks = noted["task"].map(spaced, na_action="ignore")
    what = noted.get("metric", tasks).fillna(tasks).fillna("the experiment")
    words = {"ok": "Warning", "skipped": "Skipped", "failed": "Failed", "timeout": "Timed out"}
    alike: dict[tuple[str, str], list[str]] = {}
    for (status, name), part in noted.groupby([noted["status"], what], sort=False):
        alike.setdefault((status, part["reason"].iloc[0]), []).append(name)
    lines = [f"{words[s]}: {', '.join(names)}. {why}" for (s, why), names in alike.items()]
    if len(lines) > most:
        return [*lines[:most], f"results.parquet has {len(lines) - most} more kinds."]
    return lines


def _experiment(run: Run, name: str, exhibits: Exhibits) -> ExperimentReport:
    rows = rows_of(run, name)
    done = own_columns(rows[rows["status"] == "ok"])
    module = None
    try:
        module = jobs.experiment_module(run.record["experiments"][name])
    except UnavailableError as error:
        note = f"Its claims and figures need its module, so only its rows are shown. {error}"
        section = Section(name, spaced(name), problems=[note])
        section.tables.append(Table(f"{name}_rows", "The stored rows.", done))
    else:
        section = _section(name, module, exhibits)
    section.is_experiment = True
    section.problems += problems(rows)
    return ExperimentReport(section, module, done, rows["status"], claims_of(run, name))


def claims_of(run: Run, name: str) -> pd.DataFrame:
    """The `claim_table` of one of its experiments."""
    try:
        module = jobs.experiment_module(run.record["experiments"][name])
    except UnavailableError:
        return claim_table(
            name, [Claim("All of its claims", "", "its module is not at hand", None)]
        )
    done = own_columns(rows_of(run, name).query("status == 'ok'"))
    return claim_table(name, list(module_claims(module, done, run.record["scale"])))


def _section(name: str, module: ModuleType, exhibits: Exhibits) -> Section:
    """A module's text, figures and tables."""
    title, *paragraphs = (inspect.getdoc(module) or name).split("\n\n")
    text = "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)
    section = Section(name, title.rstrip(".").replace("`", ""), text)
    section.pictures = exhibits.save_figures(name)
    section.tables = exhibits.save_tables(name)
    return section


def _leaderboard(run: Run, saved: Section, names: Names) -> Section | None:
    """The jobs in words and in one table. Of the other tables, only what was skipped is open."""
    if not (saved.tables or saved.pictures):
        return None
    tables = {table.name: table for table in saved.tables}
    section = replace(saved, points=sentences.findings(run.finished(), names))
    if by_job := tables.pop(_BY_JOB, None):
        section.board = board(run.finished(), by_job, names)
        if skipped := tables.pop(NOT_RANKED, None):
            section.board.skipped = replace(skipped, data=names.table(skipped.data), folded=False)
    section.tables = [
        replace(table, folded=table.folded and name != NOT_RANKED) for name, table in tables.items()
    ]
    return section
