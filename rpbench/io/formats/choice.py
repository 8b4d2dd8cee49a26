"""Which reader a file needs: by its first bytes where they tell, else by its suffix."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.formats import matrices, neighbours, tabular
from rpbench.io.formats.dimacs import read_dimacs
from rpbench.io.formats.dot import read_dot
from rpbench.io.formats.gexf import read_gexf
from rpbench.io.formats.gml import read_gml
from rpbench.io.formats.graphml import read_graphml
from rpbench.io.formats.json_graphs import read_json
from rpbench.io.formats.konect import read_konect
from rpbench.io.formats.metis import read_metis
from rpbench.io.formats.pajek import read_pajek
from rpbench.io.formats.parts import Member
from rpbench.io.formats.tntp import read_tntp
from rpbench.io.formats.ucinet import read_ucinet
from rpbench.io.options import VECTOR_LAYOUTS, Request
from rpbench.io.sources import Source, first_bytes
from rpbench.io.tables.read import file_table


class _Format(NamedTuple):
    name: str
    read: Callable[[Source, Request], Any]
    suffixes: str
    start: bytes | None = None  # how its files begin
    has_members: bool = False  # the reader returns a list of them, and not the rows


def _refuse(source: Source, request: Request) -> Arcs:
    raise InputError(f"{source.name} is in no format that rpbench reads. Export it as CSV.")


_DOT_COMMENTS = rb"((//|#).*+\s++|/\*(?s:.*?)\*/\s*+)*+"
_FORMATS = [
    _Format("Matrix Market", matrices.read_matrix_market, ".mtx", rb"%%?MatrixMarket"),
    _Format("Parquet", tabular.read_parquet, ".parquet .pq", rb"PAR1[\x15\x19]"),
    _Format("a workbook", tabular.read_workbook, ".xlsx .xlsm .xls .ods", None, True),
    _Format("NumPy", matrices.read_numpy, ".npz .npy", rb"\x93NUMPY", True),
    _Format("MATLAB", matrices.read_matlab, ".mat", rb"MATLAB \d\.\d MAT", True),
    _Format("GraphML", read_graphml, ".graphml .graphmlz", rb"(?s)(?=<).*<(\w+:)?graphml", True),
    _Format("GEXF", read_gexf, ".gexf", rb"(?s)(?=<).*<(\w+:)?gexf", True),
    _Format(
        "DOT",
        read_dot,
        ".dot .gv",
        rb"(?i)" + _DOT_COMMENTS + rb'(strict\s+)?(di)?graph(\s+\w+|\s*"[^"]*")?\s*\{(?!\}|\')',
        True,
    ),
    _Format("GML", read_gml, ".gml", rb"((Creator|Version|#).*+\s++)*+graph\s*\[", True),
    _Format("Pajek", read_pajek, ".net .paj", rb"(?i)(%.*+\s++)*+\*(vertices|network)", True),
    _Format("UCINET DL", read_ucinet, ".dl", rb"(?i)dl[\s,]+(n|nr|nc|nm|format)\s*=", True),
    _Format("JSON", read_json, ".json .cyjs .jsonl .ndjson", rb'(\[\s*)?\{\s*"[^"]*"\s*:', True),
    _Format(
        "DIMACS", read_dimacs, ".gr .dimacs .col .clq", rb"(c\b.*+\s++)*+p +(sp|edge|col) +\d+ +\d"
    ),
    _Format("KONECT", read_konect, "", rb"%[ \t]*(sym|asym|bip)\s"),
    _Format("TNTP", read_tntp, ".tntp", rb"<NUMBER OF (ZONES|NODES|LINKS)>"),
    _Format("METIS", read_metis, ".graph .metis"),
    _Format("SIF", neighbours.read_sif, ".sif"),
    _Format("LGL", neighbours.read_lgl, ".lgl"),
    _Format("NCOL", neighbours.read_ncol, ".ncol"),
    _Format("adjacency lists", neighbours.read_adjacency_list, ".adjlist .multiline_adjlist"),
    _Format("", _refuse, ".html .pdf .pickle .pkl .gpickle", rb"(?i)<(!doctype|html|\?xml)|%PDF"),
]
_TEXT = _Format("delimited text", tabular.read_text, "")
_TABLE_READERS = (tabular.read_text, tabular.read_parquet, tabular.read_workbook)


def file_members(source: Source, request: Request) -> list[Member]:
    """The graphs of one file. If it holds only one, that member has no name."""
    form = _format_of(source)
    if request.options.layout in VECTOR_LAYOUTS and form.read in _TABLE_READERS:
        with _naming_damage(source, form):
            members = tabular.vector_members(
                file_table(source, request.options.encoding), request.options
            )
    elif form.has_members:
        with _naming_damage(source, form):
            members = form.read(source, request)
    else:
        members = [Member("", partial(form.read, source, request))]
    if not members:
        raise InputError(f"{source.name} holds no graph.")
    return [each._replace(read=partial(_read, source, form, each.read)) for each in members]


def _format_of(source: Source) -> _Format:
    head = first_bytes(source)
    by_start = (form for form in _FORMATS if form.start and re.match(form.start, head))
    by_suffix = (form for form in _FORMATS if source.suffix in form.suffixes.split())
    return next(by_start, None) or next(by_suffix, _TEXT)


def _read(source: Source, form: _Format, read: Callable[[], Arcs]) -> Arcs:
    with _naming_damage(source, form):
        arcs = read()
    if form.read not in (tabular.read_text, tabular.read_workbook):  # those say more themselves
        arcs.format = form.name
    return arcs


@contextmanager
def _naming_damage(source: Source, form: _Format) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # each parser has its own ways to say that a file is damaged
        cause = str(error).rstrip(".")
        raise InputError(f"Cannot read {source.name} as {form.name}: {cause}.") from error
