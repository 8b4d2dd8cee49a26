"""A report as sections, and as one self-contained HTML page."""

import base64
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
import pandas as pd

from rpbench.foundation.files import write_atomically
from rpbench.report.saving import Picture, Table
from rpbench.report.text import cells

_MAX_ROWS = 300  # of a table on the page; its CSV has all

#: Under each heading, a list of topics, each with a sentence or two.
Findings = dict[str, list[tuple[str, str]]]


@dataclass
class Section:
    name: str
    title: str
    text: str = ""
    claims: pd.DataFrame | None = None
    pictures: list[Picture] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def write_page(
    folder: Path,
    title: str,
    summary: str,
    sections: list[Section],
    highlight: list[str] | None = None,
    findings: Findings | None = None,
) -> Path:
    """Write report.html. Table rows that start with a name in `highlight` are marked.

    The first picture of all goes with the first of the `findings`.
    """
    pictures = (picture for section in sections for picture in section.pictures)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rpbench.report", "."), autoescape=True, trim_blocks=True
    )
    environment.filters |= {"cells": cells, "base64": lambda data: base64.b64encode(data).decode()}
    page = environment.get_template("page.html.jinja").render(
        title=title,
        summary=summary,
        findings=findings or {},
        opening=next(pictures, None) if findings else None,
        sections=sections,
        highlight=highlight or [],
        most=_MAX_ROWS,
    )
    write_atomically(folder / "report.html", page)
    return folder / "report.html"
