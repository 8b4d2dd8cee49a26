"""TNTP, the format of road networks: their links, the flows on those, and trips between zones."""

import re
from dataclasses import replace

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.formats.lines import Lines, cut_short
from rpbench.io.formats.tabular import rows_listed
from rpbench.io.options import Request, check_vertex_count
from rpbench.io.sources import Source
from rpbench.io.tables.cells import is_number
from rpbench.io.tables.extent import Extent, Numbered, collect
from rpbench.io.tables.read import table_arcs

_FACT = re.compile(r"<([^>]*)>(.*)")
_TRIPS = re.compile(r"(\S+)\s*:\s*([^;\s]+)")
_LINK = ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed"]
_LINK += ["toll", "link_type"]
_FLOW = ["from", "to", "volume", "cost"]


def read_tntp(source: Source, request: Request) -> Arcs:
    """A link weighs 1, unless `weight=` names a column; a flow its volume; trips their number.

    Each row is one way, so the two directions of a road add up.
    """
    facts, titles, rows = _contents(Lines(source, request.options, comment=()))
    if not rows:
        raise InputError(f"{source.name} holds no links. Is it cut short?")
    if len(titles) == 3 and titles[0].lower() == "node":
        raise InputError(f"{source.name} lists vertices. The edges are in the file of the links.")
    width = len(rows[0][1])
    is_flow = "NUMBER OF ZONES" not in facts and width <= len(_FLOW) and "capacity" not in titles
    if len(titles) != width:
        titles = [*(_FLOW if is_flow else _LINK), *map(str, range(len(_LINK), width))][:width]
    table = collect(source.name, rows, Extent(titles, 0, width, []))
    table.directed = True
    options = request.options
    if options.columns is None:
        flows = [
            i for i, title in enumerate(titles) if title.lower() in ("volume", "flow", "trips")
        ]
        columns = {"source": 0, "target": 1, "time": None}
        columns |= {"weight": flows[0]} if flows else {}
        options = replace(options, columns=columns)
    arcs = table_arcs(table, options, request.need_time)
    arcs.parallel = True
    _apply_counts(arcs, facts)
    return arcs


def _contents(lines: Lines) -> tuple[dict[str, str], list[str], list[Numbered]]:
    """The metadata, the titles of the columns, and the rows."""
    facts = {}
    titles: list[str] = []
    rows: list[Numbered] = []
    origin = None
    for line in filter(None, lines):
        cells = [cell for cell in line.replace(";", " ").split() if cell != ":"]
        if fact := _FACT.match(line):
            facts[fact[1].upper()] = fact[2].strip()
        elif line.lower().startswith("origin") and len(cells) == 2:
            origin = cells[1]
            titles = ["origin", "destination", "trips"]
        elif origin and not line.startswith("~"):
            rows += [(lines.number, [origin, *pair]) for pair in _TRIPS.findall(line)]
        elif cells and is_number(cells[0]):
            rows.append((lines.number, cells))
        elif not rows and not origin:
            parts = line.strip("~; \t").split("\t" if "\t" in line.strip("~; \t") else None)
            titles = [part.strip() for part in parts if part.strip()]
        elif cells and not line.startswith("~"):
            raise lines.error(f"{line!r:.60} is no link.")
    return facts, titles, rows


def _apply_counts(arcs: Arcs, facts: dict[str, str]) -> None:
    """Check the declared links, and add the declared vertices that have none."""
    links, vertices = (facts.get(f"NUMBER OF {kind}", "") for kind in ("LINKS", "NODES"))
    if links.isdecimal() and rows_listed(arcs) < int(links):
        raise cut_short(arcs.name, int(links), rows_listed(arcs), "links")
    if vertices.isdecimal():
        numbers = range(1, check_vertex_count(arcs.name, int(vertices), len(arcs.u)) + 1)
        if all(isinstance(label, int) and label in numbers for label in arcs.labels):
            arcs.labels = tuple(dict.fromkeys([*arcs.labels, *numbers]))
