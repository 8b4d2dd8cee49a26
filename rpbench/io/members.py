"""From any input to the graphs that it holds."""

import os
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from rpbench.foundation.errors import InputError, TooLargeError, check_choice, notice, quietly
from rpbench.foundation.progress import progress
from rpbench.graph import Graph
from rpbench.io import bids
from rpbench.io.arcs import Arcs
from rpbench.io.directions import graphs_of
from rpbench.io.folders import vertex_files, without_descriptions, without_notes
from rpbench.io.formats import choice, tabular, tu, vectors
from rpbench.io.formats.parts import Member, distinct_names
from rpbench.io.objects import as_pandas, each_graph, holds_graphs, is_frame, object_arcs
from rpbench.io.options import (
    FREE_VERTICES,
    MAX_VERTICES_PER_EDGE,
    VECTOR_LAYOUTS,
    Options,
    Request,
)
from rpbench.io.sources import Source, open_sources
from rpbench.io.subjects import Subjects, find_subjects
from rpbench.io.tables.frames import from_frame
from rpbench.io.tables.table import Table
from rpbench.io.vertex_tables import vertex_table, with_vertices

_SUFFIXES = re.compile(r"(\.[A-Za-z]\w{0,8})?(\.(gz|bz2|xz))?(?=/|$)")
_NAMES_SHOWN = 8
_LARGE_GRAPH = 10_000  # vertices
_MOST_ISOLATED = 5 * FREE_VERTICES  # vertices that a collection may declare without edges


@dataclass
class Contents:
    """The graphs of an input, of which none has been read yet."""

    name: str
    members: list[Member]
    subjects: Subjects | None = None

    @property
    def names(self) -> list[str]:
        """Each member's name, without the folders and suffixes that it can do without."""
        ways = [member.name.split("/") for member in self.members]
        levels = zip(*(way[:-1] for way in ways), strict=False)
        common = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
        names = ["/".join(way[common:]) for way in ways]
        bare = [_SUFFIXES.sub("", name) for name in names]
        return bare if len(set(bare)) == len(bare) else names

    def columns(self) -> dict[str, list[Any]]:
        """By title, each member's value in the table of subjects, or in a vector beside a stack."""
        if self.subjects:
            return self.subjects.columns([member.name for member in self.members])
        facts = [member.facts or {} for member in self.members]
        return {title: [each.get(title) for each in facts] for title in facts[0]}

    def stacks(self) -> list[str]:
        """What holds each stack of matrices, and the names of the members that are in none."""
        parts = [name.rpartition("/") for name in self.names]
        if not any(holder and last.isdecimal() for holder, _, last in parts):
            return []
        return list(dict.fromkeys(holder or last for holder, _, last in parts))

    def only_one(self) -> Arcs:
        """The rows of the one member."""
        if len(self.members) == 1:
            return self.members[0].read()
        names = self.names
        more = ", …" if len(names) > _NAMES_SHOWN else ""
        raise InputError(
            f"{self.name} holds {len(names):,} graphs ({', '.join(names[:_NAMES_SHOWN])}{more}). "
            f"Name one with member={names[0]!r} (--member), or read them all with rp.read_graphs "
            "or as snapshots."
        )

    def graphs(self, options: Options) -> list[Graph]:
        """Every member's graph, by one rule for directions. Notices come from the first only."""
        rows: list[Arcs] = []
        with progress(f"Reading {self.name}", len(self.members)) as advance:
            for member in self.members:
                rows.append(_quietly_read(member) if rows else member.read())
                self._check_size(rows)
                advance()
        _report_skipped_rows(self.name, rows[1:])
        return graphs_of(rows, options)

    def _check_size(self, rows: list[Arcs]) -> None:
        """Many files that each declare nearly the limit must not fill the memory together."""
        if len(rows[-1].labels) < _LARGE_GRAPH:
            return
        allowed = (MAX_VERTICES_PER_EDGE * len(arcs.u) for arcs in rows)
        isolated = sum(len(arcs.labels) for arcs in rows) - sum(allowed)
        if isolated > _MOST_ISOLATED:
            raise TooLargeError(
                f"The graphs of {self.name} declare over {_MOST_ISOLATED:,} vertices that have no "
                "edges. Correct their counts, or save them as edge lists."
            )


def open_input(thing: Any, request: Request) -> Contents:
    """The graphs that a path or an object holds, or those of them that `member=` names."""
    if isinstance(thing, str | os.PathLike):
        contents = _open_path(Path(thing).expanduser(), request)
    else:
        contents = Contents("The input", _object_members(thing, request))
    if not contents.members:
        raise InputError(f"{contents.name} holds no graph.")
    wanted = request.options.member
    if wanted is not None and len(contents.members) > 1:
        contents.members = _named(contents, _as_way(wanted))
    contents.members = [
        each._replace(read=partial(_read_known, each.read, request.options))
        for each in contents.members
    ]
    if request.options.vertices is not None:
        table = vertex_table(request.options.vertices, request.options.encoding)
        contents.members = _with_table(contents.members, lambda: table)
    return contents


def input_arcs(thing: Any, options: Options, need_time: bool = False) -> Arcs:
    """The rows of the one graph that a path or an object holds, or that `member=` names."""
    return open_input(thing, Request(options, need_time)).only_one()


def member_names(thing: Any, options: Options) -> list[str]:
    """The values that `member=` may take. Empty if there is one graph only."""
    with quietly():
        contents = open_input(thing, Request(replace(options, member=None)))
    return contents.names if len(contents.members) > 1 else []


def _object_members(thing: Any, request: Request) -> list[Member]:
    """The graph that an object is, or those that it holds."""
    layout = request.options.layout
    if layout in VECTOR_LAYOUTS and is_frame(thing):
        return tabular.vector_members(from_frame(as_pandas(thing)), request.options)
    if layout in VECTOR_LAYOUTS and not holds_graphs(thing):
        thing = dict(enumerate(vectors.rows_of(np.asarray(thing), layout))) or thing
    if not holds_graphs(thing):
        return [Member("", partial(object_arcs, thing, request))]
    parts = list(thing.values() if isinstance(thing, Mapping) else each_graph(thing))
    paths = [os.path.basename(p) if isinstance(p, str | os.PathLike) else None for p in parts]
    names = distinct_names(list(thing) if isinstance(thing, Mapping) else paths)
    static = Request(replace(request.options, member=None, vertices=None))
    readers = [partial(_part_arcs, part, static) for part in parts]
    return [Member(*each) for each in zip(names, readers, strict=True)]


def _part_arcs(part: Any, request: Request) -> Arcs:
    if isinstance(part, str | os.PathLike):
        return input_arcs(part, request.options)
    return object_arcs(part, request)


def _read_known(read: Callable[[], Arcs], options: Options) -> Arcs:
    return read().without_missing(options)


def _quietly_read(member: Member) -> Arcs:
    with quietly():
        return member.read()


def _report_skipped_rows(name: str, rows: Sequence[Arcs]) -> None:
    """One notice for the graphs that were read quietly."""
    skipped: Counter[str] = Counter()
    for arcs in rows:
        skipped.update(arcs.dropped)
        skipped.update("titles" for each in arcs.reasons if each.startswith("skipped the title"))
    if skipped:
        counts = ", ".join(f"{cause}: {count:,}" for cause, count in skipped.items())
        notice(f"{name}: rows skipped in the other graphs: {counts}.")


def _open_path(path: Path, request: Request) -> Contents:
    sources = open_sources(path)
    sources += [source for file in tu.companions(path) for source in open_sources(file)]
    if stems := tu.data_sets(sources):
        members = [
            member
            for stem in stems
            for member in _within(Path(stem).name, tu.read_tu(stem, sources))
        ]
        return Contents(str(path), members)
    if sources[0].name == str(path):
        return Contents(str(path), choice.file_members(sources[0], request))
    names = [_way_to(source, path) for source in sources]
    files = dict(zip(names, sources, strict=True))
    if len(files) < len(sources):
        raise InputError(f"{path} holds two files of one name. Unpack it, and keep one.")
    named = _named_files(files, request.options.member)
    files = without_notes(files)
    subjects = find_subjects(list(files.values()), list(files))
    files = {name: s for name, s in files.items() if not (subjects and s is subjects.source)}
    tables = {edges: files[name] for edges, name in vertex_files(files).items()}
    others = {name: source for name, source in files.items() if source not in tables.values()}
    files = without_descriptions(others)
    # A member may name any file; but of several that it fits, only the graphs are meant.
    files = {name: source for name, source in named.items() if name in files} or named or files
    bids.warn_of_mixed_kinds(str(path), files)
    if len(files) > 1:  # each file is then one graph, even if its rows have times
        request = Request(request.options)
    members = []
    for name, source in files.items():
        found = _file_members(name, source, request)
        if name in tables and request.options.vertices is None:
            found = _with_table(
                found, partial(vertex_table, tables[name], request.options.encoding)
            )
        members += found
    return Contents(str(path), members, subjects)


def _way_to(source: Source, path: Path) -> str:
    inside = source.name.removeprefix(str(path)) if path.parts else source.name
    return inside.replace(os.sep, "/").lstrip("/").removeprefix("./")


def _named_files(files: dict[str, Source], member: str | int | None) -> dict[str, Source]:
    """The files that `member=` names, or that hold what it names."""
    if member is None:
        return {}
    wanted = _as_way(member)
    exact = {name: files[name] for name in files if f"{wanted}/".startswith(f"{name}/")}
    return exact or {name: files[name] for name in files if _is_on_way(wanted, name)}


def _as_way(member: str | int) -> str:
    return re.sub(r"\\+", "/", str(member)).removeprefix("./")


def _with_table(members: list[Member], table: Callable[[], Table]) -> list[Member]:
    return [each._replace(read=partial(_read_with, each.read, table)) for each in members]


def _read_with(read: Callable[[], Arcs], table: Callable[[], Table]) -> Arcs:
    return with_vertices(read(), table())


def _file_members(name: str, source: Source, request: Request) -> list[Member]:
    """The graphs of one file among several. An empty file is an empty graph."""
    if not source.data.strip():
        nothing = np.empty(0, dtype=np.int32)
        return [Member(name, partial(Arcs, source.name, (), nothing, nothing))]
    return _within(name, choice.file_members(source, request))


def _within(name: str, members: Sequence[Member]) -> list[Member]:
    return [each._replace(name=f"{name}/{each.name}".rstrip("/")) for each in members]


def _is_on_way(wanted: str, name: str) -> bool:
    """Whether `wanted` is a run of the folders, file and part in `name`, with or without suffix."""
    ways = (name, _SUFFIXES.sub("", name))
    return any(f"/{wanted}/" in f"/{way}/" for way in ways) or bids.has_entities(name, wanted)


def _named(contents: Contents, wanted: str) -> list[Member]:
    """The member of that name; or all the members within the file or folder of that name."""
    names = contents.names
    pairs = list(zip(names, contents.members, strict=True))
    exact = [member for name, member in pairs if wanted in map(_as_way, (name, member.name))]
    within = [member for member in contents.members if _is_on_way(wanted, member.name)]
    if not exact and not within:
        check_choice("member", wanted, names[:100])
    return exact or within
