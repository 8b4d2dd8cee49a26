"""A report's page as sections, and as one self-contained HTML file."""

import base64
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import jinja2

from rpbench.foundation.files import write_atomically
from rpbench.report.board import Board
from rpbench.report.saving import Picture, Table
from rpbench.report.text import cells

#: The name of the page that a reader opens first.
MAIN = "report"
_MAX_ROWS = 300  # of a table on the page; its CSV has all

#: Topics, each with a sentence or two.
Points = list[tuple[str, str]]


@dataclass
class Section:
    """Its parts are shown in the order of these fields, but for the `problems`, which come early.

    Attributes
    ----------
    name
        Its anchor.
    text
        Paragraphs, with an empty line between them. What stands between backticks is code.
    claims
        Tables of claims, which have no files of their own.
    is_experiment
        Whether `name` is that of an experiment, and so worth showing.
    """

    name: str
    title: str
    text: str = ""
    points: Points = field(default_factory=list)
    board: Board | None = None
    pictures: list[Picture] = field(default_factory=list)
    claims: list[Table] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    is_experiment: bool = False


class Link(NamedTuple):
    """To another page of the same report, by its name."""

    page: str
    title: str
    text: str = ""


@dataclass
class Page:
    """The `opening` comes before the table of contents, and the `sections` after it.

    Table rows that start with a name in `highlight` are marked.
    """

    title: str
    summary: str
    sections: list[Section]
    highlight: Collection[str] = ()
    opening: list[Section] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    name: str = MAIN

    @property
    def contents(self) -> list[Section]:
        """The sections to list. A short page needs no list."""
        return self.sections if len(self.sections) > 4 else []


def write_page(
    folder: Path, title: str, summary: str, sections: list[Section], highlight: Collection[str] = ()
) -> Path:
    """Write a report of one page."""
    return write_html(Page(title, summary, sections, highlight), folder)


def write_html(page: Page, folder: Path) -> Path:
    """Write NAME.html, which holds its pictures, styles and script."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("rpbench.report", "."), autoescape=True, trim_blocks=True
    )
    environment.filters |= {
        "cells": cells,
        "spans": spans,
        "base64": lambda data: base64.b64encode(data).decode(),
    }
    file = folder / f"{page.name}.html"
    template = environment.get_template("page.html.jinja")
    write_atomically(file, template.render(page=page, most=_MAX_ROWS))
    return file


def spans(text: str) -> list[tuple[str, bool]]:
    """The parts of a text, and whether each is code.

    >>> spans("Try `make test` first"), spans("A lone ` mark")
    ([('Try ', False), ('make test', True), (' first', False)], [('A lone ` mark', False)])
    """
    parts = text.split("`")
    if len(parts) % 2 == 0 or not all(parts[1::2]):
        return [(text, False)]
    return [(part, bool(place % 2)) for place, part in enumerate(parts)]
