"""DIMACS: a problem line with the counts, then a line per arc or edge."""

import numpy as np

from rpbench.foundation.errors import InputError, warn
from rpbench.io.arcs import Arcs
from rpbench.io.formats.lines import Lines, NumberedArcs, cut_short
from rpbench.io.options import Request, check_vertex_count
from rpbench.io.sources import Source


def read_dimacs(source: Source, request: Request) -> Arcs:
    """The rows of the file, on the vertices 1 to n. A shortest-path file's weights are lengths."""
    lines = Lines(source, request.options, "c")
    gathered = NumberedArcs(lines)
    problem = None
    with lines.parsing("DIMACS"):
        for kind, *cells in (line.split() for line in lines if line):
            if kind == "p" and problem is None:
                problem = cells[0]
                n = check_vertex_count(source.name, int(cells[1]))
                declared = int(cells[2])
            elif kind in ("a", "e") and len(cells) in (2, 3):
                gathered.add(cells[0], cells[1:2], cells[2:])
            elif kind != "n":
                raise ValueError
    if problem is None:
        raise InputError(f"{source.name} never declares its number of vertices.")
    arcs = gathered.arcs(n, lengths=problem == "sp", two_way=problem != "sp")
    _check_count(arcs, declared, problem)
    return arcs


def _check_count(arcs: Arcs, declared: int, problem: str) -> None:
    """Some writers count or list an undirected edge twice, and the other once."""
    listed = len(arcs.u)
    if declared in (listed, listed / 2):
        return
    if declared < listed:
        raise InputError(f"{arcs.name} declares {declared:,} edges, but lists {listed:,}.")
    if declared != 2 * listed or problem not in ("edge", "col") or not _looks_whole(arcs):
        raise cut_short(arcs.name, declared, listed, "edges")
    warn(
        f"{arcs.name} declares {declared:,} edges, and lists half as many. It is taken to count "
        "each edge twice; check that it is not cut short."
    )


def _looks_whole(arcs: Arcs) -> bool:
    """Whether every vertex has an edge, and no edge is listed twice."""
    pairs = np.unique(np.sort([arcs.u, arcs.v], axis=0), axis=1)
    return pairs.shape[1] == len(arcs.u) and len(np.unique(pairs)) == len(arcs.labels)
