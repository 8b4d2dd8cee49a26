"""A run as a folder for a code host: a README, PNG figures and summary tables."""

import io
import shlex
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from rpbench.foundation.files import write_atomically
from rpbench.foundation.outputs import OutputFolder, Recogniser
from rpbench.report.page import Section
from rpbench.report.saving import Table
from rpbench.report.text import markdown_text, to_csv, to_markdown
from rpbench.runner import reporting, verdicts
from rpbench.runner.exhibits import planned_names
from rpbench.runner.findings import findings
from rpbench.runner.folder import Run

#: Where an earlier publication may have left files that this one does not write.
OUTDATED = reporting.OUTDATED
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
        "README.md",
        "claims.csv",
        *verdicts.FURTHER_FILES,
        *(f"figures/{name}.png" for name in figures),
        *(f"tables/{name}.csv" for name in tables),
        *(f"tables/{name}.tex" for name in tables if name.startswith("leaderboard_")),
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


def publish(run: Run, sections: list[Section], folder: Path) -> Path:
    """Write the folder, and return the path of its README."""
    verdicts.write_claims(sections, folder)
    for section in sections:
        _write_files(section, folder)
    parts = [_MARK, "# Results", *_opening(run, sections), *_paper_claims(sections)]
    for section in sections:
        parts += _section_text(section)
    write_atomically(folder / "README.md", "\n\n".join(parts) + "\n")
    return folder / "README.md"


def _commands(record: dict[str, Any]) -> str:
    """The run's own overrides. Its folder, which changes no result, is named after its scale."""
    output = f"runs/{record['scale']}"
    overrides = [each for each in record["overrides"] if not each.startswith("output=")]
    run = shlex.join(["rpbench", "run", *overrides, f"output={output}"])
    return f"```sh\n{run}\nrpbench report {output} --publish reports\n```"


def _opening(run: Run, sections: list[Section]) -> Iterator[str]:
    yield f"{verdicts.tally(sections)}, at scale {run.record['scale']}."
    for heading, lines in findings(run, sections).items():
        yield f"## {heading}"
        yield "\n".join(
            f"- **{markdown_text(topic)}.** {markdown_text(text)}" for topic, text in lines
        )
    yield "## How this was made"
    commit = f" The commit was {run.record['commit']}." if run.record.get("commit") else ""
    yield f"{reporting.circumstances(run.record)}{commit} To make this folder again:"
    yield _commands(run.record)
    yield "Each section below is one experiment; `experiment=NAME` runs it alone."
    yield " · ".join(f"[{section.name}](#{section.name})" for section in sections)


def _paper_claims(sections: list[Section]) -> Iterator[str]:
    if len(paper := verdicts.paper_claims(sections)):
        tally = verdicts.counted(paper["verdict"])
        yield "## The paper's claims"
        yield (
            f"The quantitative claims of Monnig & Meyer: {tally}. A *corrected* row tests what "
            "holds in place of the printed statement. Where the paper gives no number, *expected* "
            "is rpbench's reading of its words."
        )
        yield to_markdown(paper[["experiment", "claim", "expected", "measured", "verdict"]])
    yield "[claims.csv](claims.csv) has every claim that was tested."
    untested = verdicts.untested_claims(sections)
    if len(untested):
        yield "## Untested claims"
        yield "This run has no data for these ([CSV](untested.csv))."
        yield to_markdown(untested)


def _section_text(section: Section) -> Iterator[str]:
    yield f"## {section.name}"
    yield f"**{section.title}.** {section.text}"
    if section.claims is not None:
        own = section.claims[section.claims["source"] == "rpbench"].dropna(subset="holds")
        if len(own):
            yield to_markdown(own[["claim", "expected", "measured", "verdict"]])
    if section.problems:
        yield "\n".join(f"- {markdown_text(problem)}" for problem in section.problems)
    for picture in section.pictures:
        yield f"![{picture.name}](figures/{picture.name}.png)"
        yield f"*{picture.caption}*"
    for table in section.tables:
        links = f"[CSV](tables/{table.name}.csv)"
        if _has_latex(table):
            links += f", [LaTeX](tables/{table.name}.tex)"
        yield f"{table.caption} ({links})"
        if not table.folded:
            yield to_markdown(table.data)


def _write_files(section: Section, folder: Path) -> None:
    for picture in section.pictures:
        write_atomically(folder / "figures" / f"{picture.name}.png", _smaller(picture.png))
    for table in section.tables:
        write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(_rounded(table.data)))
        if _has_latex(table):
            write_atomically(folder / "tables" / f"{table.name}.tex", table.latex())


def _smaller(png: bytes) -> bytes:
    """The same pixels in fewer bytes, since a repository keeps each version."""
    packed = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").save(packed, "png", optimize=True)
    return packed.getvalue()


def _has_latex(table: Table) -> bool:
    return table.name.startswith("leaderboard_")


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    return table.round(dict.fromkeys(table.select_dtypes(float), 10))
