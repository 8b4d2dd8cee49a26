"""Which files of a folder or an archive are graphs, and which only describe them."""

import re
from collections import Counter, defaultdict
from contextlib import suppress

from rpbench.foundation.errors import InputError, notice, quietly
from rpbench.io.sources import NOTES_NAME, Source, first_bytes, is_r_data
from rpbench.io.tables.names import named_ends
from rpbench.io.tables.profile import Profile, likeness
from rpbench.io.vertex_tables import lists_vertices, vertex_table

_EDGES = re.compile(r"(?<![a-z])(edge_?list|edges?|links?|ties|arcs|relations)(?![a-z])", re.I)
_MATRIX = re.compile(r"(?<![a-z])(adj|adjacency|matrix|network|net)(?![a-z])", re.I)
_VERTICES = re.compile(
    r"(?<![a-z])(node_?list|nodes?|vertices|vertex|attributes?|attrs?)(?![a-z])", re.I
)
_DESCRIPTION = re.compile(
    r"(\D*[_.-])?(participants|subjects|metadata|labels|phenotypes?|demographics|covariates"
    r"|description|atlas|rois?|coords|coordinates)\.(csv|tsv|txt|json|xlsx)|gprops\.\w+",
    re.I,
)
_SETTINGS = re.compile(rb'\s*\{\s*"[^"]*"\s*:\s*[^\[{\s]')
_JSON_EDGES = re.compile(rb'"(links|edges|edge_index|elements|adjacency|source|from)"\s*:')
_SENTENCE = re.compile(r"(?!.*(\t|[,;|]\S))\s*((?=\S*[^\W\d_])\S++ +){4}")
_JOINING = re.compile(r" (the|of|and|is|are|in|by|from|with|for|der|die|und|de|la|et) [^\W\d]")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".parquet", ".nodes")
_NAMES_SHOWN = 8
_HEAD_BYTES = 1_000_000  # of a file, by which it is judged
_MOST_TRIED = 3  # files that are opened to see whether they list vertices


def without_notes(files: dict[str, Source]) -> dict[str, Source]:
    """Leave out prose, the JSON that describes a file of its name, and a stray workspace of R."""
    by_stem = defaultdict(list)
    for name, source in files.items():
        by_stem[name.rpartition(".")[0]].append(source.suffix)
    suffixes = Counter(source.suffix for source in files.values())
    shapes = Counter(source.shape for source in files.values())

    def is_note(name: str, source: Source) -> bool:
        twins = [each for each in by_stem[name.rpartition(".")[0]] if each != source.suffix]
        is_named_so = bool(NOTES_NAME.fullmatch(source.filename))
        if source.suffix == ".json":
            is_aside = twins or is_named_so or _SETTINGS.match(source.data)
            return bool(is_aside) and not _JSON_EDGES.search(source.data)
        if source.suffix in (".txt", "") and (twins or shapes[source.shape] == 1 or is_named_so):
            return is_named_so or _is_prose(source, expected=not set(twins) <= {*_TABLES, ".json"})
        return is_r_data(source) and suffixes[source.suffix] == 1 < len(files) - 1

    return _without(files, [name for name, source in files.items() if is_note(name, source)])


def _is_prose(source: Source, expected: bool) -> bool:
    """Whether sentences start the file: many words in a row, of which some only join others.

    Where notes are `expected`, as in club.txt beside club.gml, a label such as "Source:" will do.
    """
    lines = first_bytes(source, 1500).decode(errors="replace").splitlines()
    lines = [line for line in lines if line.strip() and line[0] not in "#%"]
    if expected and any(re.match(r"[A-Z][a-z]+: \w", line) for line in lines[1:]):
        return True
    sentences = [line for line in lines if _SENTENCE.match(line) and _JOINING.search(line)]
    return bool(sentences) and 4 * len(sentences) >= len(lines)


def without_descriptions(files: dict[str, Source]) -> dict[str, Source]:
    """Leave out the files that, by their names, describe the graphs."""
    return _without(files, [n for n, s in files.items() if _DESCRIPTION.fullmatch(s.filename)])


def _without(files: dict[str, Source], names: list[str]) -> dict[str, Source]:
    if not names or len(names) == len(files):
        return files
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    notice(f"Left out, as they seem to list no edges: {', '.join(names[:_NAMES_SHOWN])}{more}.")
    left_out = set(names)
    return {name: source for name, source in files.items() if name not in left_out}


def vertex_files(files: dict[str, Source]) -> dict[str, str]:
    """By the name of a file of edges, that of the table of its vertices.

    They are named alike, as town-edges.csv and town-nodes.csv are; or one table of vertices serves
    all the files of edges; or one table is unlike the other files, and describes their vertices.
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
    stems = {name: _stem(_MATRIX, name) for name in files if name not in of_vertices}
    stems |= {name: _stem(_EDGES, name) for name in of_edges}
    if paired := {name: by_stem[stem] for name, stem in stems.items() if stem in by_stem}:
        return paired
    found = [
        name
        for name in _odd_tables(files)
        if _describes(files[name], [source for other, source in files.items() if other != name])
    ]
    return {name: found[0] for name in files if name != found[0]} if len(found) == 1 else {}


def _stem(word: re.Pattern[str], name: str) -> str:
    folder, _, filename = name.rpartition("/")
    return f"{folder}/{word.sub('', filename).partition('.')[0]}".lower()


def _odd_tables(files: dict[str, Source]) -> list[str]:
    """The few tables that are not named as the other files are."""
    tables = {name: source for name, source in files.items() if source.suffix in _TABLES}
    if len(files) <= 2:
        return list(tables) if len(files) == 2 else []
    shapes = Counter(source.shape for source in files.values())
    odd = {
        name: source
        for name, source in tables.items()
        if shapes[source.shape] == 1 and not _DESCRIPTION.fullmatch(source.filename)
    }
    if len(odd) > _MOST_TRIED:
        odd = {name: s for name, s in odd.items() if _VERTICES.search(s.filename)}
    return list(odd)[:_MOST_TRIED]


def _describes(source: Source, graphs: list[Source]) -> bool:
    """Whether a table has a row for each vertex of the graphs, and lists no edges."""
    other = graphs[0]
    if source.suffix in _TABLES[:3] and len(source.data) > _HEAD_BYTES:
        source = source._replace(data=source.data[:_HEAD_BYTES].rpartition(b"\n")[0])
    head = other.data[:_HEAD_BYTES]
    if first_bytes(source).partition(b"\n")[0] in head:  # the two are of one kind
        return False
    with suppress(InputError), quietly():
        table = vertex_table(source)
        key, *others = Profile(table).columns[:12]
        if not table.header or not key.unique:
            return False
        if lists_vertices(table) and len(graphs) == 1 and other.suffix in _TABLES:
            return True
        is_matrix = not table.header[0] or not key.distinct.isdisjoint(table.header)
        if is_matrix or named_ends(table.header) or any(likeness(key, c) > 0.3 for c in others):
            return False
        first_line = first_bytes(other).decode(errors="replace").partition("\n")[0]
        if key.numeric and not named_ends(re.split(r"[,;\t]", first_line)):
            return False  # small numbers are in any file
        names = key.cells[:100]
        return 2 * sum(name.encode() in head for name in names) > len(names)
    return False
