"""A run as a folder for a code host: a README, PNG figures and summary tables."""

from pathlib import Path

import numpy as np

from rpbench.errors import InputError
from rpbench.files import write_atomically
from rpbench.report.page import Section
from rpbench.report.text import to_csv, to_latex, to_markdown
from rpbench.runner.folder import Run
from rpbench.runner.reporting import CLAIM_COLUMNS, all_claims, circumstances

_MARK = "<!-- Written by `rpbench report --publish`. Edits are lost. -->"
_IN_THE_MANUAL = ("peers", "performance", "solvers")  # docs/performance.md has their targets


def check_target(folder: Path) -> None:
    readme = folder / "README.md"
    if readme.exists() and not readme.read_text("utf-8").startswith(_MARK):
        raise InputError(
            f"{readme} was not written by rpbench, and would be lost. Choose another folder."
        )


def publish(run: Run, sections: list[Section], folder: Path) -> Path:
    claims, scale = all_claims(sections), run.record["scale"]
    paper = claims[claims["source"] != "rpbench"]
    found = np.where(paper["source"] == "paper", "reproduced", "corrected")
    paper = paper.assign(verdict=np.where(paper["holds"], found, "not reproduced"))
    tally = ", ".join(
        f"{count} {verdict}" for verdict, count in paper["verdict"].value_counts().items()
    )
    parts = [
        _MARK,
        "# Results",
        f"{circumstances(run.record)} To make this folder again:",
        f"```sh\nrpbench run scale={scale} output=runs/{scale}\nrpbench report runs/{scale} "
        "--publish reports\n```",
        " · ".join(f"[{section.name}](#{section.name})" for section in sections),
        "## The paper's claims",
        f"The quantitative claims of Monnig & Meyer: {tally}. A *corrected* row tests what holds "
        "in place of the printed statement. Where the paper gives no number, *expected* is "
        "rpbench's reading of its words. [claims.csv](claims.csv) has every claim.",
        to_markdown(paper[["experiment", "claim", "expected", "measured", "verdict"]]),
    ]
    write_atomically(folder / "claims.csv", to_csv(claims[CLAIM_COLUMNS]))
    for section in sections:
        parts += [f"## {section.name}", f"**{section.title}.** {section.text}"]
        if section.claims is not None:
            parts.append(f"`rpbench run experiment={section.name} scale={scale}`")
            own = section.claims[section.claims["source"] == "rpbench"]
            if len(own) and section.name not in _IN_THE_MANUAL:
                parts.append(to_markdown(own[["claim", "expected", "measured", "holds"]]))
        for picture in section.pictures:
            write_atomically(folder / "figures" / f"{picture.name}.png", picture.png)
            parts += [f"![{picture.name}](figures/{picture.name}.png)", f"*{picture.caption}*"]
        for table in section.tables:
            rounded = table.data.round(dict.fromkeys(table.data.select_dtypes(float), 10))
            write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(rounded))
            link = f"[CSV](tables/{table.name}.csv)"
            if section.claims is None:
                write_atomically(folder / "tables" / f"{table.name}.tex", to_latex(table.data))
                link += f", [LaTeX](tables/{table.name}.tex)"
            parts += [f"{table.caption} ({link})", *[to_markdown(table.data)] * (not table.folded)]
    write_atomically(folder / "README.md", "\n\n".join(parts) + "\n")
    return folder / "README.md"
