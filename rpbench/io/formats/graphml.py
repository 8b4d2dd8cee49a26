"""GraphML, as networkx, igraph, Gephi and yEd write it."""

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.attributes import AttributedGraph
from rpbench.io.formats.markup import Element, parse_xml, required, vector
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Request
from rpbench.io.sources import Source

_TRUTH = {"true": 1, "false": 0}


class _Keys:
    """The attributes that a file declares, and their defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, str] = {}
        self._types: dict[str, str | None] = {}
        self._vectors: set[str] = set()
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        for key in root.findall("key"):
            identifier = required(key, "id")
            self._names[identifier] = key.get("attr.name", identifier)
            self._types[identifier] = key.get("attr.type")
            if key.get("attr.type", "").startswith("vector"):  # graph-tool's
                self._vectors.add(identifier)
            default = key.findtext("default", "")
            for kind, defaults in self._defaults.items():
                if default.strip() and key.get("for", "all") in (kind, "all"):
                    defaults[self._names[identifier]] = self._value(identifier, default)

    def untyped(self) -> set[str]:
        """The attributes that are not declared as text."""
        return {name for key, name in self._names.items() if self._types[key] != "string"}

    def omits_nan(self) -> bool:
        """Whether a lacking value may be NaN, as in igraph's files. networkx numbers its keys."""
        return not all(re.fullmatch(r"d\d+", key) for key in self._names)

    def attributes(self, element: Element) -> dict[str, Any]:
        """The attributes of a node or an edge, by name."""
        found = dict(self._defaults[element.tag])
        for data in element.findall("data"):
            key = required(data, "key")
            if drawn := data.findtext(".//NodeLabel"):  # yEd
                found.setdefault("label", drawn)
            elif data.text and data.text.strip():
                found[self._names.get(key, key)] = self._value(key, data.text)
        return found

    def _value(self, key: str, text: str) -> Any:
        if self._types.get(key) == "boolean":
            return _TRUTH.get(text.strip().lower(), text)
        return vector(text) if key in self._vectors else text


def read_graphml(source: Source, request: Request) -> list[Member]:
    """A member per graph of the file. A graph within a node is part of the graph around it."""
    root = parse_xml(source, request.options.encoding)
    keys = _Keys(root)
    graphs = root.findall("graph")
    readers = [partial(_arcs, _gathered(source.name, each, keys), request) for each in graphs]
    return titled_members([each.get("id") for each in graphs], readers)


def _gathered(name: str, element: Element, keys: _Keys) -> AttributedGraph:
    if element.find(".//hyperedge") is not None:
        raise InputError(f"{name} has hyperedges. Save it with a vertex in place of each.")
    graph = AttributedGraph(name, element.get("edgedefault") == "directed")
    for node in element.iter("node"):
        graph.add_vertex(required(node, "id"), keys.attributes(node))
    graph.untyped = keys.untyped()
    graph.usual_weight = math.nan if keys.omits_nan() else None
    for edge, usual in _edges(element, "undirected"):
        is_arc = edge.get("directed", usual) in ("true", "True", "1", "directed")
        graph.add_edge(edge.get("source"), edge.get("target"), keys.attributes(edge), not is_arc)
        graph.directed |= is_arc
    graph.check_counts(element.get("parse.nodes"), element.get("parse.edges"))
    return graph


def _edges(element: Element, usual: str) -> Iterator[tuple[Element, str]]:
    """Each edge, with the direction of the innermost graph that holds it."""
    usual = element.get("edgedefault", usual)
    for child in element:
        if child.tag == "edge":
            yield child, usual
        if child.tag == "graph" or child.find("graph") is not None:
            yield from _edges(child, usual)


def _arcs(graph: AttributedGraph, request: Request) -> Arcs:
    # Ids such as n0 are positions that igraph or yEd made up; any others are the user's.
    return graph.arcs(request, ["name", "label"] if graph.has_made_up_ids() else [])
