"""GML: nested lists of keys and values."""

import html
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from rpbench.foundation.errors import InputError
from rpbench.io.attributes import AttributedGraph
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Request
from rpbench.io.sources import Source, as_text

Pairs = list[tuple[str, Any]]

_TOKEN = re.compile(r'#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_SINGLE = frozenset(["id", "source", "target", "label", "name"])
_ENTITY = re.compile(r"&#?\w+;")
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|nan)", re.I)


def read_gml(source: Source, request: Request) -> list[Member]:
    """A member per graph of the file."""
    top = _parse(as_text(source, request.options.encoding))
    graphs = [value for key, value in top if key == "graph" and isinstance(value, list)]
    titles = [_scalars(each).get("name", _scalars(each).get("label")) for each in graphs]
    gathered = [_gathered(source.name, each) for each in graphs]
    readers = [partial(graph.arcs, request, ["label", "name"]) for graph in gathered]
    return titled_members(titles, readers)


def _parse(text: str) -> Pairs:
    """The keys and values of the file, where a value may be such a list itself."""
    lists: list[Pairs] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is not None and token == "[":
            inner: Pairs = []
            lists[-1].append((key, inner))
            lists.append(inner)
            key = None
        elif key is not None and token != "]":
            lists[-1].append((key, _value(token)))
            key = None
        elif key is None and token == "]" and len(lists) > 1:
            lists.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        else:
            line = text.count("\n", 0, match.start()) + 1
            raise ValueError(f"{token!r:.40} on line {line} is out of place")
    if len(lists) > 1 or key is not None:
        raise ValueError("the file is cut short")
    return lists[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        text = token[1:-1]
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text
    if token.lstrip("+-").isdecimal():
        return int(token)
    return float(token) if _NUMBER.fullmatch(token) else token


def _scalars(pairs: Pairs) -> dict[str, Any]:
    return {key: value for key, value in pairs if not isinstance(value, list)}


def _attributes(pairs: Pairs) -> dict[str, Any]:
    """Those of a node or an edge. networkx writes a list as its key, repeated for each item."""
    found = _scalars(pairs)
    if len(found) == len(pairs):
        return found
    for key in found.keys() - _SINGLE:
        items = [value for other, value in pairs if other == key and not isinstance(value, list)]
        if len(items) > 1:
            found[key] = [item for item in items if item != "_networkx_list_start"]
    return found


def _blocks(graph: Pairs, kind: str) -> Iterator[dict[str, Any]]:
    for key, value in graph:
        if key == kind and not isinstance(value, list):
            raise ValueError(f"a {kind} is {value!r:.40}, and no list")
        if key == kind:
            yield _attributes(value)


def _gathered(name: str, pairs: Pairs) -> AttributedGraph:
    graph = AttributedGraph(name, _scalars(pairs).get("directed", 0) not in (0, "0"))
    graph.untyped = ()
    for node in _blocks(pairs, "node"):
        if "id" not in node or node["id"] in graph.vertices:
            raise InputError(f"{name}: node {len(graph.vertices) + 1} has no id of its own.")
        graph.add_vertex(node["id"], node)
    for edge in _blocks(pairs, "edge"):
        source, target = edge.pop("source", None), edge.pop("target", None)
        graph.add_edge(source, target, edge)
        if source not in graph.vertices or target not in graph.vertices:
            raise InputError(f"{name}: the edge {source!r} {target!r} has an end that is no node.")
    return graph
