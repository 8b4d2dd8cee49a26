"""A report as sections, and as one self-contained HTML page."""

import base64
import io
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from rpbench.foundation.files import write_atomically
from rpbench.report.style import tidy_log_axes
from rpbench.report.text import cells, to_csv, to_latex

_MAX_ROWS = 300  # of a table on the page; its CSV has all

#: Under each heading, a list of topics, each with a sentence or two.
Findings = dict[str, list[tuple[str, str]]]


@dataclass
class Picture:
    name: str
    caption: str
    png: bytes


@dataclass
class Table:
    name: str
    caption: str
    data: pd.DataFrame
    folded: bool = False


@dataclass
class Section:
    name: str
    title: str
    text: str = ""
    claims: pd.DataFrame | None = None
    pictures: list[Picture] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def save_figure(figure: Figure, folder: Path, name: str, caption: str) -> Picture:
    """Write figures/NAME.png and .pdf."""
    tidy_log_axes(figure)
    png = io.BytesIO()
    pdf = io.BytesIO()
    figure.savefig(png, format="png", dpi=140, pil_kwargs={"compress_level": 4})
    figure.set_layout_engine("none")  # the layout is done, and is the slow part
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    write_atomically(folder / "figures" / f"{name}.png", png.getvalue())
    write_atomically(folder / "figures" / f"{name}.pdf", pdf.getvalue())
    return Picture(name, caption, png.getvalue())


def save_table(table: Table, folder: Path) -> None:
    """Write tables/NAME.csv and .tex."""
    write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(table.data))
    write_atomically(folder / "tables" / f"{table.name}.tex", to_latex(table.data))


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
