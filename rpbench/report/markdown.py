"""A report's page as Markdown, for a code host. Its figures and tables lie in files beside it."""

import html
from collections.abc import Container, Iterator
from urllib.parse import quote

from rpbench.report.page import MAIN, Page, Section, spans
from rpbench.report.saving import Table
from rpbench.report.text import markdown_text, to_markdown


def markdown_file(page: str) -> str:
    """The file of the page with this name. A code host shows a folder's README by itself."""
    return "README.md" if page == MAIN else f"{page}.md"


def page_markdown(page: Page, with_latex: Container[str]) -> str:
    """`with_latex` names the tables that have a .tex file beside their CSV."""
    blocks = [f"# {markdown_text(page.title)}", _prose(page.summary)]
    for section in page.opening:
        blocks += _section(section, with_latex)
    if page.contents:
        items = (f"1. [{markdown_text(x.title)}](#{quote(x.name)})" for x in page.contents)
        blocks += ["## Contents", "\n".join(items)]
    for link in page.links:
        blocks.append(f"[{link.title}]({markdown_file(link.page)}). {markdown_text(link.text)}")
    for section in page.sections:
        blocks += _section(section, with_latex)
    return "\n\n".join(block.strip() for block in blocks if block) + "\n"


def _prose(text: str) -> str:
    marked = (f"`{part}`" if is_code else _kept_apart(part) for part, is_code in spans(text))
    return "".join(marked)


def _kept_apart(text: str) -> str:
    """Escaped, with the spaces at its ends."""
    return " " * text[:1].isspace() + markdown_text(text) + " " * text[-1:].isspace()


def _section(section: Section, with_latex: Container[str]) -> Iterator[str]:
    name = f" {_prose(f'(`{section.name}`)')}" if section.is_experiment else ""
    yield f'<a name="{html.escape(section.name)}"></a>'
    yield f"## {markdown_text(section.title)}{name}"
    yield from map(_prose, section.text.split("\n\n"))
    yield "\n".join(_point(*each) for each in section.points)
    if board := section.board:
        yield _caption(board.name, board.caption, with_latex)
        yield to_markdown(board.ranks())
        yield from _table(board.skipped, with_latex) if board.skipped else ()
    yield "\n".join(f"- {markdown_text(problem)}" for problem in section.problems)
    for picture in section.pictures:
        yield f"![{markdown_text(picture.name)}](figures/{quote(picture.name)}.png)"
        yield f"*{markdown_text(picture.caption)}*" if picture.caption else ""
    for claims in section.claims:
        yield from _claims(claims)
    for table in section.tables:
        yield from _table(table, with_latex)


def _table(table: Table, with_latex: Container[str]) -> list[str]:
    """A folded one is left to its file."""
    caption = _caption(table.name, table.caption, with_latex)
    return [caption] if table.folded else [caption, to_markdown(table.data)]


def _point(topic: str, text: str) -> str:
    start = f"**{markdown_text(topic)}.** " if topic else ""
    return f"- {start}{markdown_text(text)}"


def _caption(name: str, caption: str, with_latex: Container[str]) -> str:
    latex = f", [LaTeX](tables/{quote(name)}.tex)" if name in with_latex else ""
    return f"{markdown_text(caption)} ([CSV](tables/{quote(name)}.csv){latex})"


def _claims(claims: Table) -> list[str]:
    table = to_markdown(claims.data)
    if not claims.folded:
        return [markdown_text(claims.caption), table]
    return [f"<details><summary>{html.escape(claims.caption)}</summary>", table, "</details>"]
