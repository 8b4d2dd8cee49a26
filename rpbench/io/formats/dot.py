"""DOT, the language of Graphviz."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from rpbench.foundation.errors import TooLargeError
from rpbench.io.arcs import Arcs
from rpbench.io.attributes import AttributedGraph
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Request
from rpbench.io.sources import Source, as_text

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//.*|\#.*|/\*(?s:.*?)\*/)
    |"(?P<quoted>(?s:[^"\\]++|\\.)*+)"
    |(?P<mark>--|->|[{}\[\];,=:+])
    |(?P<word>-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?![\w.])|[\w.\x80-\U0010ffff]+)""",
    re.X,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_FREE_EDGES = 1_000_000  # beyond one per character: an edge between subgraphs stands for many


class _Token(NamedTuple):
    kind: str  # "name", "end", or the mark or keyword itself
    text: str
    offset: int


class _Defaults(NamedTuple):
    """The attributes that the next vertices and edges of a block start with."""

    node: dict[str, str]
    edge: dict[str, str]


def read_dot(source: Source, request: Request) -> list[Member]:
    """A member per graph of the file. Subgraphs and clusters are part of their graph."""
    parser = _Parser(source.name, as_text(source, request.options.encoding))
    graphs = list(parser.graphs())
    readers = [partial(_arcs, graph, request) for _, graph in graphs]
    return titled_members([title for title, _ in graphs], readers)


def _arcs(graph: AttributedGraph, request: Request) -> Arcs:
    numbered = set(graph.vertices) == set(map(str, range(len(graph.vertices))))
    return graph.arcs(request, ["name", "label"] if numbered or graph.has_made_up_ids() else [])


def _tokens(text: str) -> Iterator[_Token]:
    offset = 0
    while offset < len(text):
        if text[offset] == "<":
            end = _end_of_html(text, offset)
            yield _Token("name", text[offset + 1 : end - 1], offset)
            offset = end
            continue
        match = _TOKEN.match(text, offset)
        if match is None:
            yield _Token("other", text[offset : offset + 20], offset)
            return
        if match.lastgroup == "quoted":
            yield _Token("name", match["quoted"].replace('\\"', '"').replace("\\\n", ""), offset)
        elif match.lastgroup == "mark" or match[0].lower() in _KEYWORDS:
            yield _Token(match[0].lower(), match[0], offset)
        elif match.lastgroup == "word":
            yield _Token("name", match[0], offset)
        offset = match.end()
    yield _Token("end", "", offset)


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise ValueError("a < is never closed")


class _Parser:
    """Follows the grammar at graphviz.org/doc/info/lang.html, a method per rule."""

    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._text = text
        self._edges_left = _FREE_EDGES + len(text)
        self._tokens = _tokens(text)
        self._next = next(self._tokens)

    def graphs(self) -> Iterator[tuple[str | None, AttributedGraph]]:
        """Each graph of the file, with its title."""
        while self._next.kind != "end":
            self._strict = self._accept("strict")
            self._known_edges: dict[tuple[str, ...], dict[str, str]] = {}
            directed = self._take("graph", "digraph").lower() == "digraph"
            title = self._identifier() if self._next.kind == "name" else None
            self._graph = AttributedGraph(self._name, directed)
            self._graph.usual_weight = 1.0
            self._block(_Defaults({}, {}))
            self._accept(";")
            yield title, self._graph

    def _block(self, outer: _Defaults) -> list[str]:
        """Read the statements within braces, and return the vertices that they name."""
        defaults = _Defaults(dict(outer.node), dict(outer.edge))
        vertices: list[str] = []
        self._take("{")
        while not self._accept("}"):
            if self._accept("edge"):
                defaults.edge.update(self._attributes())
            elif self._accept("node"):
                defaults.node.update(self._attributes())
                if defaults.node.get("label") == r"\N":  # Graphviz's way to say: the id
                    del defaults.node["label"]
            elif self._accept("graph"):
                self._attributes()
            elif not self._accept(";", ","):
                vertices += self._statement(defaults)
        return list(dict.fromkeys(vertices))

    def _statement(self, defaults: _Defaults) -> list[str]:
        chain = [self._operand(defaults)]
        while self._accept("--", "->"):
            chain.append(self._operand(defaults))
        attributes = self._attributes()
        if len(chain) == 1:
            for vertex in chain[0]:
                self._graph.add_vertex(vertex, attributes)
        for sources, targets in pairwise(chain):
            self._edges_left -= len(sources) * len(targets)
            if self._edges_left < 0:
                raise TooLargeError(
                    f"{self._name} joins subgraphs by more than {_FREE_EDGES:,} edges. List them."
                )
            for source, target in product(sources, targets):
                self._add_edge(source, target, defaults.edge, attributes)
        return [vertex for operand in chain for vertex in operand]

    def _operand(self, defaults: _Defaults) -> list[str]:
        """A subgraph or a list of vertices. None of them for a setting such as rankdir=LR."""
        if self._accept("subgraph") and self._next.kind == "name":
            self._identifier()
            if self._next.kind != "{":
                raise self._error()
        if self._next.kind == "{":
            return self._block(defaults)
        vertices = [self._vertex()]
        if self._accept("="):
            self._identifier()
            return []
        while self._accept(",") and self._next.kind == "name":
            vertices.append(self._vertex())
        for vertex in vertices:
            self._graph.add_vertex(vertex, {} if vertex in self._graph.vertices else defaults.node)
        return vertices

    def _vertex(self) -> str:
        name = self._identifier()
        while self._accept(":"):  # a port
            self._identifier()
        return name

    def _add_edge(
        self, source: str, target: str, defaults: dict[str, str], attributes: dict[str, str]
    ) -> None:
        pair = (source, target) if self._graph.directed else tuple(sorted((source, target)))
        if pair in self._known_edges:
            self._known_edges[pair].update(attributes)
            return
        attributes = defaults | attributes
        self._graph.add_edge(source, target, attributes, attributes.get("dir") in ("none", "both"))
        if self._strict:  # a pair then has one edge, however often it is named
            self._known_edges[pair] = attributes

    def _attributes(self) -> dict[str, str]:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._identifier()
                found[key] = self._identifier() if self._accept("=") else "true"
                self._accept(",", ";")
        return found

    def _identifier(self) -> str:
        text = self._take("name")
        while self._accept("+"):
            text += self._take("name")
        return text

    def _accept(self, *kinds: str) -> bool:
        if self._next.kind not in kinds:
            return False
        self._next = next(self._tokens)
        return True

    def _take(self, *kinds: str) -> str:
        text = self._next.text
        if not self._accept(*kinds):
            raise self._error()
        return text

    def _error(self) -> ValueError:
        if self._next.kind == "end":
            return ValueError("the file is cut short")
        line = self._text.count("\n", 0, self._next.offset) + 1
        return ValueError(f"{self._next.text!r:.40} on line {line} is out of place")
