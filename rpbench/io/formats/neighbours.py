"""Lists of named neighbours: SIF, LGL, NCOL and networkx's adjacency lists."""

import re
from collections.abc import Iterator

import numpy as np

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.formats.lines import Lines, as_weight, cut_short
from rpbench.io.formats.tabular import read_text
from rpbench.io.options import Request
from rpbench.io.sources import Source
from rpbench.io.tables.table import file_labels

_DICT_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,})]*)")


class _NamedArcs:
    """Gathers vertices and arcs by name, with the line that each came from."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._positions: dict[str, int] = {}
        self._rows: list[tuple[int, int, int]] = []
        self._weights: dict[int, float] = {}

    def vertex(self, name: str) -> int:
        return self._positions.setdefault(name, len(self._positions))

    def add(self, source: str, target: str, weight: str | None = None) -> None:
        if weight is not None:
            self._weights[len(self._rows)] = as_weight(weight)
        self._rows.append((self.vertex(source), self.vertex(target), self._lines.number))

    def arcs(self) -> Arcs:
        if not self._positions:
            raise InputError(f"{self._lines.name} is empty: it holds no rows.")
        labels = file_labels(list(self._positions))
        position = {label: i for i, label in enumerate(dict.fromkeys(labels))}
        merged = np.array([position[label] for label in labels])  # two spellings of one name
        u, v, numbers = np.array(self._rows, dtype=np.int64).reshape(-1, 3).T
        arcs = Arcs(self._lines.name, tuple(position), merged[u], merged[v])
        arcs.place = lambda i: f"line {numbers[i]}"
        if self._weights:
            arcs.weights = np.ones(len(u))
            arcs.weights[list(self._weights)] = list(self._weights.values())
        return arcs


def read_sif(source: Source, request: Request) -> Arcs:
    """Cytoscape's SIF: a source, a kind of interaction, and its targets. Each kind is one edge."""
    lines = Lines(source, request.options, "#")
    gathered = _NamedArcs(lines)
    separator = "\t" if re.search(r"\S *\t\s*\S", lines.text) else None  # names may have spaces
    seen = set()
    for line in filter(None, lines):
        name, *rest = _cells(line, separator)
        gathered.vertex(name)
        if len(rest) == 1:
            raise lines.error(
                f"{line!r:.60} needs a source, an interaction and a target. If the file is an edge "
                "list, name it .txt."
            )
        for target in rest[1:]:
            interaction = (frozenset((name, target)), rest[0])
            if interaction not in seen:
                seen.add(interaction)
                gathered.add(name, target)
    arcs = gathered.arcs()
    arcs.parallel = True
    return arcs


def read_lgl(source: Source, request: Request) -> Arcs:
    """LGL: a line ``# vertex``, then a line for each neighbour, perhaps with a weight."""
    lines = Lines(source, request.options, ())
    gathered = _NamedArcs(lines)
    vertex = None
    with lines.parsing("LGL"):
        for line in filter(None, lines):
            if line.startswith("#"):
                (vertex,) = line[1:].split()
                gathered.vertex(vertex)
            elif vertex is not None and len(cells := line.split()) <= 2:
                gathered.add(vertex, *cells)
            else:
                raise ValueError
    return gathered.arcs()


def read_ncol(source: Source, request: Request) -> Arcs:
    """NCOL: two names on each line, and perhaps a weight. What is more than that is a table."""
    options = request.options
    if options.columns or options.layout or options.header or request.need_time:
        return read_text(source, request)
    lines = Lines(source, options, ("# ", "% "))
    gathered = _NamedArcs(lines)
    for line in filter(None, lines):
        cells = line.split()
        if len(cells) not in (2, 3) or cells[:2] in (["source", "target"], ["from", "to"]):
            return read_text(source, request)
        try:
            gathered.add(*cells)
        except ValueError:
            return read_text(source, request)
    return gathered.arcs()


def read_adjacency_list(source: Source, request: Request) -> Arcs:
    """A vertex and its neighbours on each line; or networkx's form with a line per neighbour."""
    lines = Lines(source, request.options, "#")
    gathered = _NamedArcs(lines)
    body = [line for line in lines if line]
    if any(re.search(r"\{('.*)?\}$", line) for line in body[:1000]):
        _read_multiline(lines, gathered)
        return gathered.arcs()
    separator = _separator(body)
    for line in filter(None, lines):
        cells = _cells(re.sub(r"\s#(\s.*)?$", "", line), separator)
        if cells:
            vertex, *neighbours = _without_colon(cells)
            gathered.vertex(vertex)
            for neighbour in neighbours:
                gathered.add(vertex, neighbour)
    return gathered.arcs()


def _separator(body: list[str]) -> str | None:
    """The mark between names; None for white space."""
    text = "\n".join(body)
    if "\t" in text:
        return "\t"
    # The comma of a name such as (0,1) separates nothing.
    outside_brackets = re.sub(r"\([^()\n]*\)", "", text)
    return next((mark for mark in ";,|" if mark in outside_brackets), None)


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None and "(" in line:
        return re.findall(r"\([^()]*\)(?!\S)|\S+", line)
    return [cell.strip() for cell in line.split(separator) if cell.strip()]


def _without_colon(cells: list[str]) -> list[str]:
    """Read ``a: b, c`` as ``a, b, c``."""
    first = re.split(r"\s*:(?:\s+|$)", cells[0], maxsplit=1)
    return [cell for cell in first + cells[1:] if cell and cell != ":"] or cells


def _read_multiline(lines: Lines, gathered: _NamedArcs) -> None:
    remaining: Iterator[str] = filter(None, lines)
    with lines.parsing("as a multiline adjacency list"):
        for line in remaining:
            vertex, degree = re.split(r"[\s,;|]+(?=\d+$)", line)
            gathered.vertex(vertex)
            for found in range(int(degree)):
                neighbour, brace, attributes = next(remaining, "").partition("{")
                if not neighbour:
                    raise cut_short(lines.name, int(degree), found, f"neighbours of {vertex}")
                if not brace or not attributes.endswith("}"):
                    raise ValueError
                weight = _DICT_WEIGHT.search(attributes)
                gathered.add(vertex, neighbour[:-1].strip(), weight[1] if weight else None)
