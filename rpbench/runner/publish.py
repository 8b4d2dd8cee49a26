"""A run as a folder for a code host: its pages in Markdown, PNG figures and summary tables."""

import io
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd
from PIL import Image

from rpbench.foundation.files import write_atomically
from rpbench.foundation.outputs import OutputFolder, Recogniser
from rpbench.report.markdown import markdown_file, page_markdown
from rpbench.report.page import MAIN
from rpbench.report.text import to_csv
from rpbench.runner import reporting, verdicts
from rpbench.runner.exhibits import planned_names
from rpbench.runner.folder import Run
from rpbench.runner.outline import FURTHER_PAGES

#: Where an earlier publication may have left files that this one does not write.
OUTDATED = ["figures/*", "tables/*", *verdicts.FURTHER_FILES, *map(markdown_file, FURTHER_PAGES)]
_MARK = "<!-- Written by `rpbench report --publish`. Edits are lost. -->"


def publication_outputs(run: Run, folder: Path, force: bool) -> OutputFolder:
    """The folder to publish in, checked. It may be the run's own."""
    return OutputFolder(
        folder,
        "run" if folder.resolve() == run.folder.resolve() else "report --publish",
        planned_files(run.record["experiments"]),
        force=force,
        from_release=_release_recogniser(folder),
        released=OUTDATED,
    )


def planned_files(experiments: Mapping[str, str]) -> list[str]:
    """Glob patterns of the files that `publish` may write, given each experiment's module name."""
    figures, tables = planned_names(experiments)
    return [
        *map(markdown_file, reporting.planned_pages(experiments)),
        "claims.csv",
        *verdicts.FURTHER_FILES,
        *(f"figures/{name}.png" for name in figures),
        *(f"tables/{name}.csv" for name in tables),
        *(f"tables/{name}.tex" for name in tables if _has_latex(name)),
    ]


def _release_recogniser(folder: Path) -> Recogniser:
    """Release 0.1 kept no ledger, but it marked its README, which links to each of its files."""
    readme = ""
    with suppress(OSError, UnicodeDecodeError):
        readme = (folder / "README.md").read_text("utf-8")

    def recognised(file: Path) -> bool:
        name = file.relative_to(folder).as_posix()
        return readme.startswith(_MARK) and (name == "README.md" or f"]({name})" in readme)

    return recognised


def publish(report: reporting.Report, folder: Path) -> Path:
    """Write the folder, and return the path of its README."""
    verdicts.write_claims(report.claims, folder)
    for picture in report.pictures:
        write_atomically(folder / "figures" / f"{picture.name}.png", _smaller(picture.png))
    with_latex = [table.name for table in report.tables if _has_latex(table.name)]
    for table in report.tables:
        write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(_rounded(table.data)))
        if table.name in with_latex:
            write_atomically(folder / "tables" / f"{table.name}.tex", table.latex())
    for page in report.pages:
        text = f"{_MARK}\n\n{page_markdown(page, with_latex)}"
        write_atomically(folder / markdown_file(page.name), text)
    return folder / markdown_file(MAIN)


def _smaller(png: bytes) -> bytes:
    """The same pixels in fewer bytes, since a repository keeps each version."""
    packed = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(packed, "png", optimize=True)
    return packed.getvalue()


def _has_latex(table: str) -> bool:
    return table.startswith("leaderboard_")


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    return table.round(dict.fromkeys(table.select_dtypes(float), 10))
