"""METIS: line i lists the neighbours of vertex i. An empty line is an isolated vertex."""

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.formats.lines import Lines, NumberedArcs
from rpbench.io.options import Request, check_vertex_count
from rpbench.io.sources import Source


def read_metis(source: Source, request: Request) -> Arcs:
    """The rows of the file, on the vertices 1 to n."""
    lines = Lines(source, request.options, "%")
    remaining = iter(lines)
    gathered = NumberedArcs(lines)
    vertex = 0
    with lines.parsing("METIS"):
        header = next(filter(None, remaining), "").split()
        declared = int(header[1])
        n = check_vertex_count(source.name, int(header[0]), 2 * declared)
        own_cells, weighted = _line_format(lines, header)
        for vertex, line in enumerate(remaining, 1):
            cells = line.split()[own_cells:]
            if not weighted:
                gathered.add(vertex, cells)
            elif len(cells) % 2:
                raise lines.error("a neighbour has no weight.")
            else:
                gathered.add(vertex, cells[::2], cells[1::2])
    if len(gathered) != 2 * declared or vertex < n - 1:
        raise InputError(
            f"{source.name} declares {n:,} vertices and {declared:,} edges, but lists {vertex:,} "
            f"and {len(gathered) / 2:,.10g}. Is it cut short? If it is an edge list, name it .txt."
        )
    return gathered.arcs(n, two_way=True)


def _line_format(lines: Lines, header: list[str]) -> tuple[int, bool]:
    """How many cells of a line describe the vertex itself, and whether edges have weights."""
    code = header[2].zfill(3) if len(header) > 2 else "000"
    if set(code) - {"0", "1"} or len(code) > 3:
        raise lines.error(f"{code!r} is no METIS format code.")
    has_size, has_vertex_weights, has_edge_weights = (digit == "1" for digit in code)
    weights_per_vertex = int(header[3]) if len(header) > 3 else 1
    return has_size + (weights_per_vertex if has_vertex_weights else 0), has_edge_weights
