"""Which files of a folder or an archive are graphs, and which only describe them."""

import re
from contextlib import suppress

from rpbench.foundation.errors import InputError, notice, quietly
from rpbench.io.sources import Source
from rpbench.io.vertex_tables import lists_vertices, vertex_table

_EDGES = re.compile(r"(?<![a-z])(edge_?list|edges?|links?|ties|arcs|relations)(?![a-z])", re.I)
_VERTICES = re.compile(r"(?<![a-z])(node_?list|nodes?|vertices|vertex|attributes)(?![a-z])", re.I)
_DESCRIPTION = re.compile(
    r"(\D*[_.-])?(participants|subjects|metadata|labels|phenotypes?|demographics|covariates"
    r"|description)\.(csv|tsv|txt|json|xlsx)|gprops\.\w+",
    re.I,
)
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".parquet", ".nodes")
_NAMES_SHOWN = 8


def without_descriptions(files: dict[str, Source]) -> dict[str, Source]:
    """Leave out the files that, by their names, describe the graphs."""
    left_out = [name for name, source in files.items() if _DESCRIPTION.fullmatch(source.filename)]
    if not left_out or len(left_out) == len(files):
        return files
    notice(f"Left out, as they seem to list no edges: {', '.join(left_out[:_NAMES_SHOWN])}.")
    return {name: source for name, source in files.items() if name not in left_out}


def vertex_files(files: dict[str, Source]) -> dict[str, str]:
    """By the name of a file of edges, that of the table of its vertices.

    They are named alike, as town-edges.csv and town-nodes.csv are; or one table of vertices serves
    all the files of edges; or they are the only two files, and one starts with a column of ids.
    """
    tables = [name for name, source in files.items() if source.suffix in _TABLES]
    of_vertices = [
        n
        for n in tables
        if _VERTICES.search(files[n].filename) and not _EDGES.search(files[n].filename)
    ]
    of_edges = [name for name, source in files.items() if _EDGES.search(source.filename)]
    if len(of_vertices) == 1 and of_edges:
        return dict.fromkeys(of_edges, of_vertices[0])
    by_stem = {_stem(_VERTICES, name): name for name in of_vertices}
    paired = {name: by_stem[stem] for name in of_edges if (stem := _stem(_EDGES, name)) in by_stem}
    if paired or not len(tables) == len(files) == 2:
        return paired
    listing = [name for name in tables if _lists_vertices(files[name])]
    return {name: listing[0] for name in tables if name not in listing and len(listing) == 1}


def _stem(word: re.Pattern[str], name: str) -> str:
    folder, _, filename = name.rpartition("/")
    return f"{folder}/{word.sub('', filename).partition('.')[0]}".lower()


def _lists_vertices(source: Source) -> bool:
    with suppress(InputError), quietly():
        table = vertex_table(source)
        firsts = table.sample(0)
        return lists_vertices(table) and len(set(firsts)) == len(firsts)
    return False
