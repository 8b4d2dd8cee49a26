"""Pajek: .net files, and .paj projects with several networks."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs, two_sides
from rpbench.io.formats.lines import Lines, NumberedArcs, as_weight, cut_short
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Request, check_vertex_count
from rpbench.io.sources import Source
from rpbench.io.tables.table import file_labels

_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_ROUNDING = 0.01  # of a sum that is printed
_NAME = re.compile(r'\S+\s+(?:"((?:[^"\\]|\\"(?=.*")|\\)*)"|(\S+))')
_RELATION = re.compile(r'\S+\s*:\s*(\d+)\s*"?([^"]*)')
_TIMES = re.compile(r"\[([-\d*,\s]+)\]$")


@dataclass
class _Relation:
    title: str
    rows: NumberedArcs
    directed: bool = False
    two_way: list[bool] = field(default_factory=list)  # by row: it stands among the edges
    times: dict[int, str] = field(default_factory=dict)  # such as "1-5,7", by row


@dataclass
class _Network:
    title: str
    n: int | None = None
    first_side: int = 0  # the number of vertices in it, if there are two
    matrices: int = 0
    names: dict[int, str] = field(default_factory=dict)
    relations: dict[str, _Relation] = field(default_factory=dict)


def read_pajek(source: Source, request: Request) -> list[Member]:
    """A member per network of the file, and per relation of a network."""
    lines = Lines(source, request.options, "%")
    parser = _Parser(lines)
    with lines.parsing("Pajek"):
        for line in filter(None, lines):
            parser.read(line)
    parser.close_section()
    titles = []
    readers = []
    for network in parser.networks:
        for relation in _relations(lines, network):
            parts = [network.title] if len(parser.networks) > 1 else []
            titles.append(" ".join([*parts, relation.title]).strip())
            readers.append(partial(_arcs, network, relation, request.need_time))
    return titled_members(titles, readers)


class _Parser:
    """Sorts the lines of a file into its networks."""

    def __init__(self, lines: Lines) -> None:
        self.networks: list[_Network] = []
        self._lines = lines
        self._section = ""
        self._relation = ""
        self._rows_read = 0
        self._rows_declared = 0
        self._column_sums = np.zeros(0)  # of the matrix so far

    def read(self, line: str) -> None:
        if line.startswith("*"):
            self.close_section()
            self._open_section(line)
        elif self._section == "*vertices":
            self._read_vertex(line)
        elif self._section in _EDGE_SECTIONS:
            self._rows_read += 1
            self._read_edges(line)
        elif self._section not in _OTHER_OBJECTS:
            raise ValueError

    def close_section(self) -> None:
        if self._rows_read < self._rows_declared:
            raise cut_short(self._lines.name, self._rows_declared, self._rows_read, "rows")
        self._rows_read = self._rows_declared = 0

    def _open_section(self, line: str) -> None:
        keyword, *cells = line.replace(":", " :", 1).split()
        keyword = keyword.lower()
        if keyword == "*vertices" and self._section in _OTHER_OBJECTS:
            return  # the length of a partition or a vector
        self._section = keyword
        if keyword == "*network":
            self.networks.append(_Network(" ".join(line.split()[1:]).strip('"')))
        elif keyword == "*vertices":
            self._declare_vertices(cells)
        elif keyword in _EDGE_SECTIONS:
            self._open_edges(line, cells)

    def _declare_vertices(self, cells: list[str]) -> None:
        if not self.networks or self.networks[-1].n is not None:
            self.networks.append(_Network(""))
        network = self.networks[-1]
        network.n = check_vertex_count(self._lines.name, int(cells[0]))
        if len(cells) > 1 and cells[1].isdecimal() and int(cells[1]) < network.n:
            network.first_side = int(cells[1])

    def _open_edges(self, line: str, cells: list[str]) -> None:
        if not self.networks or self.networks[-1].n is None:
            raise InputError(f"{self._lines.name} never declares its number of vertices.")
        network = self.networks[-1]
        numbered = _RELATION.match(line)
        self._relation = numbered[1] if numbered else ""
        if numbered:
            self._find_relation(numbered[1], numbered[2].strip())
        elif self._section == "*matrix" and network.matrices:  # each is a relation of its own
            self._relation = str(network.matrices + 1)
        if self._section == "*matrix":
            network.matrices += 1
            self._rows_declared = network.first_side or network.n or 0
        elif self._section in ("*edges", "*arcs") and cells and cells[0].isdecimal():
            self._rows_declared = int(cells[0])

    def _find_relation(self, number: str, title: str = "") -> _Relation:
        relations = self.networks[-1].relations
        if number not in relations:
            relations[number] = _Relation(title or number, NumberedArcs(self._lines))
        return relations[number]

    def _read_vertex(self, line: str) -> None:
        network = self.networks[-1]
        number = int(line.split()[0])
        if not 1 <= number <= (network.n or 0):
            raise ValueError
        name = _NAME.match(line)
        quoted_or_bare = (name[2] or name[1].replace('\\"', '"')) if name else str(number)
        network.names[number] = quoted_or_bare

    def _read_edges(self, line: str) -> None:
        own_relation = re.match(r"(\d+):", line)
        relation = self._find_relation(own_relation[1] if own_relation else self._relation)
        are_arcs = self._section in ("*arcs", "*arcslist", "*matrix")
        relation.directed |= are_arcs
        line = line[own_relation.end() :] if own_relation else line
        if line.endswith("]") and (times := _TIMES.search(line)):
            relation.times[len(relation.rows)] = times[1]
            line = line[: times.start()]
        cells = line.split()
        if self._section == "*matrix":
            self._read_matrix_row(relation, cells)
        elif self._section.endswith("list"):
            relation.rows.add(cells[0], cells[1:])
        else:
            weighted = len(cells) == 3 or (len(cells) > 3 and not cells[2].isalpha())
            relation.rows.add(cells[0], [cells[1]], cells[2:3] if weighted else [])
        relation.two_way += [not are_arcs] * (len(relation.rows) - len(relation.two_way))

    def _read_matrix_row(self, relation: _Relation, cells: list[str]) -> None:
        network = self.networks[-1]
        width = (network.n or 0) - network.first_side
        try:
            values = np.array(cells, dtype=np.float64)
        except ValueError:
            values = np.array(list(map(as_weight, cells)))
        # A last column and a last row may hold the sums of the others.
        if len(values) == width + 1 and np.isclose(values[:-1].sum(), values[-1], rtol=_ROUNDING):
            values = values[:-1]
        if len(values) != width:
            raise ValueError
        if self._rows_read == 1:
            self._column_sums = np.zeros(width)
        if self._rows_read > self._rows_declared:
            if not np.allclose(self._column_sums, values, rtol=_ROUNDING):
                raise ValueError
            return
        self._column_sums += values
        filled = np.flatnonzero(values).tolist()
        targets = [network.first_side + i + 1 for i in filled]
        relation.rows.add(self._rows_read, targets, [cells[i] for i in filled])


def _relations(lines: Lines, network: _Network) -> list[_Relation]:
    if network.n is None:
        raise InputError(f"{lines.name} never declares its number of vertices.")
    if not network.relations and 0 < len(network.names) < network.n:
        raise cut_short(lines.name, network.n, len(network.names), "vertices")
    filled = [relation for relation in network.relations.values() if len(relation.rows)]
    if len(filled) == 1:
        filled[0].title = ""
    return filled or [_Relation("", NumberedArcs(lines))]


def _arcs(network: _Network, relation: _Relation, need_time: bool) -> Arcs:
    assert network.n is not None
    arcs = relation.rows.arcs(network.n, _labels(network), directed=relation.directed)
    arcs.two_way = np.array(relation.two_way) if relation.directed else True
    if relation.times:
        arcs.roles["time"] = "the intervals in brackets"
        if need_time:
            _spread_over_intervals(arcs, relation.times)
    return arcs


def _labels(network: _Network) -> dict[int, Hashable]:
    labels = dict(zip(network.names, file_labels(list(network.names.values())), strict=True))
    left = {number: label for number, label in labels.items() if number <= network.first_side}
    right = {number: label for number, label in labels.items() if number > network.first_side}
    apart = two_sides(tuple(left.values()), tuple(right.values()))
    return dict(zip([*left, *right], apart, strict=True))


def _spread_over_intervals(arcs: Arcs, times: dict[int, str]) -> None:
    """Turn a row per edge into a row per interval, such as 1-5, 7 or 9-*."""
    by_edge = [times.get(row, "*").replace("*", "nan").split(",") for row in range(len(arcs.u))]
    spells = [interval.partition("-") for intervals in by_edge for interval in intervals]
    arcs.repeat_rows([len(intervals) for intervals in by_edge])
    arcs.times = np.array([float(start) for start, _, _ in spells])
    arcs.ends = np.array([float(end or start) for start, _, end in spells])
    arcs.log = True
