"""From stored results to claims, figures, tables and the page. Nothing is recomputed."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from rpbench.experiments.base import Claim, spaced
from rpbench.experiments.comparison import leaderboard
from rpbench.experiments.comparison.leaderboard.comparisons import marked
from rpbench.foundation.errors import UnavailableError
from rpbench.report.options import USUAL, FigureOptions, figure_files
from rpbench.report.page import Section, write_page
from rpbench.report.saving import Table
from rpbench.runner import jobs
from rpbench.runner.exhibits import LEADERBOARD, Exhibits, own_columns, planned_names, rows_of
from rpbench.runner.findings import findings
from rpbench.runner.folder import Run
from rpbench.runner.verdicts import FURTHER_FILES, claim_table, module_claims, tally, write_claims

#: Where an earlier report may have left files that this one does not write.
OUTDATED = ["figures/*", "tables/*", *FURTHER_FILES]
_STORED = (
    "The built-in metrics' scores on the same graphs were taken from those that rpbench ships."
)


def write_report(run: Run, options: FigureOptions = USUAL) -> tuple[Path, list[Section]]:
    """Write the claims, figures, tables and page into the run's folder."""
    exhibits = Exhibits(run, options)
    sections = [_experiment_section(run, name, exhibits) for name in run.record["experiments"]]
    board = _section(LEADERBOARD, leaderboard, exhibits)
    if board.tables or board.pictures:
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


def planned_files(experiments: Mapping[str, str], options: FigureOptions = USUAL) -> list[str]:
    """Glob patterns of the files that a report may write, given each experiment's module name."""
    figures, tables = planned_names(experiments)
    return [
        "claims.csv",
        *FURTHER_FILES,
        "report.html",
        *figure_files(figures, options.formats),
        *(f"tables/{name}.{suffix}" for name in tables for suffix in ("csv", "tex")),
    ]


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


def _experiment_section(run: Run, name: str, exhibits: Exhibits) -> Section:
    rows = rows_of(run, name)
    done = own_columns(rows[rows["status"] == "ok"])
    try:
        module = jobs.experiment_module(run.record["experiments"][name])
    except UnavailableError as error:
        note = f"Its claims and figures need its module, so only its rows are shown. {error}"
        section = Section(name, spaced(name), problems=[note])
        section.tables.append(Table(f"{name}_rows", "The stored rows.", done))
    else:
        section = _section(name, module, exhibits)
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
    done = own_columns(rows_of(run, name).query("status == 'ok'"))
    return claim_table(name, list(module_claims(module, done, run.record["scale"])))


def _section(name: str, module: ModuleType, exhibits: Exhibits) -> Section:
    """A module's text, figures and tables."""
    title, *paragraphs = (inspect.getdoc(module) or name).split("\n\n")
    section = Section(name, title.rstrip("."), "\n\n".join(" ".join(p.split()) for p in paragraphs))
    section.pictures = exhibits.save_figures(name)
    section.tables = exhibits.save_tables(name)
    return section
