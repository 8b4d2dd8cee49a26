"""JSON: node-link (networkx, D3, vis.js, the JSON Graph Format), Cytoscape, and lists of edges."""

import json
import re
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from rpbench.foundation.errors import InputError
from rpbench.graph import plain_label
from rpbench.io.arcs import Arcs
from rpbench.io.attributes import WEIGHT_KEYS, AttributedGraph
from rpbench.io.formats.json_records import records_within
from rpbench.io.formats.parts import Member, titled_members
from rpbench.io.options import Options, Request
from rpbench.io.sources import Source, as_text
from rpbench.io.tables.read import frame_arcs

_EDGE_LISTS = ("links", "edges", "edge_index")
_IDS = ("id", "key", "name", "label")
_SOURCES = ("source", "from")
_TARGETS = ("target", "to")
_WEIGHT_LIST = re.compile(r"((edge|link)_?)?weights?|(edge|link)_?values?", re.I)
_NESTED = ("data", "attributes", "metadata", "properties")


def read_json(source: Source, request: Request) -> list[Member]:
    """A member per graph of the file."""
    document = _load(as_text(source, request.options.encoding))
    graphs = list(_graphs_within(document))
    if not graphs:
        return [Member("", _plain_reader(source.name, document, request))]
    readers = [partial(_arcs, source.name, graph, request) for _, graph in graphs]
    return titled_members([title for title, _ in graphs], readers)


def _load(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]  # JSON Lines


def _is_graph(thing: Any) -> bool:
    if isinstance(thing, list):  # Cytoscape's elements, all in one list
        are_elements = all(isinstance(each, dict) and "data" in each for each in thing)
        return bool(thing) and are_elements and not any(map(_is_graph, thing))
    if not isinstance(thing, dict):
        return False
    return any(
        isinstance(thing.get(key), list | dict) for key in ("elements", "nodes", *_EDGE_LISTS)
    )


def _graphs_within(document: Any, title: Any = None) -> Iterator[tuple[Any, Any]]:
    """The graphs of a document, with their titles, however it wraps them."""
    if isinstance(document, dict) and _is_graph(document.get("fullGraph")):
        yield title, _from_gephi_lite(document)
    elif _is_graph(document):
        yield title or _own_title(document), document
    elif isinstance(document, dict):
        for key, value in document.items():
            yield from _graphs_within(value, None if key in ("graph", "graphs") else key)
    elif isinstance(document, list):
        for value in document:
            yield from _graphs_within(value)


def _from_gephi_lite(dataset: dict[str, Any]) -> dict[str, Any]:
    """Gephi Lite keeps the attributes beside the graph, by the key of each node and edge."""
    graph = dict(dataset["fullGraph"])
    for kind in ("node", "edge"):
        data = dataset.get(f"{kind}Data", {})
        graph[f"{kind}s"] = [data.get(x.get("key"), {}) | x for x in graph.get(f"{kind}s", [])]
    if kind := dataset.get("metadata", {}).get("type"):
        graph["options"] = {"type": kind}
    return graph


def _own_title(graph: Any) -> Any:
    facts = [graph, graph.get("graph"), graph.get("data")] if isinstance(graph, dict) else []
    titles = [each.get(key) for each in facts if isinstance(each, dict) for key in _IDS]
    return next((title for title in titles if isinstance(title, str | int)), None)


def _plain_reader(name: str, document: Any, request: Request) -> Callable[[], Arcs]:
    """For JSON that is a table, or that gives each vertex its neighbours."""
    if isinstance(document, dict) and {"columns", "data"} <= set(document):  # pandas, "split"
        frame = pd.DataFrame(document["data"], document.get("index"), document["columns"])
    elif isinstance(document, dict) and {"schema", "data"} <= set(document):  # pandas, "table"
        frame = pd.DataFrame(document["data"])
    elif isinstance(document, list):
        frame = pd.DataFrame(document)
    elif (records := records_within(document)) is not None:
        frame = records
    elif isinstance(document, dict) and all(isinstance(v, list | dict) for v in document.values()):
        if not _has_columns(name, document, request.options):
            return partial(_neighbours(name, document).arcs, request)
        frame = pd.DataFrame(document)
    else:
        raise InputError(
            f"{name} holds no graph. JSON needs 'nodes' and 'links' or 'edges', Cytoscape's "
            "'elements', a list of edges, or each vertex's neighbours."
        )
    return partial(frame_arcs, frame, request.options, request.need_time, name)


def _has_columns(name: str, document: dict[str, Any], options: Options) -> bool:
    """Whether the values are the columns of a table, and not the neighbours of the keys."""
    if options.layout or options.columns:
        return options.layout != "adjacency"
    columns = list(document.values())
    if len(columns) < 2 or not columns[0] or len(set(map(len, columns))) > 1:
        return False
    if _has_rows(columns) or any(key.lower() in _SOURCES for key in document):
        return True
    if not {str(each) for column in columns for each in column}.isdisjoint(document):
        return False
    raise InputError(
        f"{name} may hold the columns of a table, or each vertex's neighbours. Pass layout='edges' "
        "or layout='adjacency' (--layout)."
    )


def _has_rows(columns: list[Any]) -> bool:
    """Whether all have the same keys, as the columns of a pandas table do."""
    return all(isinstance(each, dict) and each.keys() == columns[0].keys() for each in columns)


def _neighbours(name: str, document: dict[str, Any]) -> AttributedGraph:
    """As networkx's to_dict_of_lists and to_dict_of_dicts give them."""
    graph = AttributedGraph(name)
    graph.as_listed = True
    for vertex, neighbours in document.items():
        graph.add_vertex(_as_id(vertex))
        for other in neighbours:
            given = neighbours[other] if isinstance(neighbours, dict) else {}
            attributes = given if isinstance(given, dict) else {"weight": given}
            graph.add_edge(_as_id(vertex), _as_id(other), attributes)
    return graph


def _arcs(name: str, document: Any, request: Request) -> Arcs:
    says = _says_directed(document)
    # Where the file is silent, source and target tell.
    graph = AttributedGraph(name, bool(request.options.directed if says is None else says))
    graph.untyped = ()
    nodes, edges = _nodes_and_edges(document)
    ids = [_node_id(node, position) for position, node in enumerate(nodes)]
    if len(set(ids)) < len(ids):
        raise InputError(f"{name} gives two nodes the same id.")
    for vertex, node in zip(ids, nodes, strict=True):
        graph.add_vertex(vertex, node)
    if isinstance(document, dict) and "adjacency" in document:
        edges = _adjacent_edges(ids, document["adjacency"], graph.directed)
    ends = [_as_id(_pop_first(edge, keys)) for edge in edges for keys in (_SOURCES, _TARGETS)]
    ends = _resolved(ends, ids, nodes)
    for source, target, edge in zip(ends[::2], ends[1::2], edges, strict=True):
        two_way = edge.get("undirected") is True or edge.get("directed") is False
        graph.add_edge(source, target, edge, two_way)
    if says is None:  # as in the edge_index of a graph neural network
        pairs = set(graph.pairs)
        graph.as_listed = all((target, source) in pairs for source, target in graph.pairs)
    session_ids = any("SUID" in node for node in nodes)  # Cytoscape's, which no two files share
    return graph.arcs(request, ["name", "label"] if session_ids or graph.has_made_up_ids() else [])


def _says_directed(document: Any) -> bool | None:
    """None if it says neither."""
    if not isinstance(document, dict):
        return None
    options = document.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    if document.get("directed") is True or kind == "directed":
        return True
    return False if "directed" in document or kind == "undirected" else None


def _nodes_and_edges(document: Any) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    content = document.get("elements", document) if isinstance(document, dict) else document
    if isinstance(content, list):
        elements = [_flat(element) for element in content]
        nodes = [each for each in elements if not ("source" in each and "target" in each)]
        return nodes, [each for each in elements if "source" in each and "target" in each]
    if not any(key in content for key in (*_EDGE_LISTS, "adjacency")) and content is document:
        raise ValueError("it has 'nodes', but neither 'links' nor 'edges'")
    listed = content.get("nodes", [])
    if isinstance(listed, dict):
        listed = [_flat(node) | {"id": key} for key, node in listed.items()]
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in listed]
    edges = content.get("links") or content.get("edges") or []
    if (
        "edge_index" in content and not edges
    ):  # PyTorch Geometric's two rows, of sources and targets
        edges = list(map(list, zip(*content["edge_index"], strict=True)))
    if isinstance(edges, dict) and any(isinstance(edges.get(key), list) for key in _SOURCES):
        edges = pd.DataFrame(edges).to_dict("records")  # they are the columns of a table
    edges = [_flat(edge) for edge in (edges.values() if isinstance(edges, dict) else edges)]
    return nodes, _with_listed_values(edges, content)


def _with_listed_values(edges: list[dict[str, Any]], content: Any) -> list[dict[str, Any]]:
    """An attribute may stand in a list of its own, in the order of the edges."""
    for key, values in content.items():
        if key in ("nodes", *_EDGE_LISTS) or not isinstance(values, list) or not edges:
            continue
        is_weight = bool(_WEIGHT_LIST.fullmatch(key))
        if is_weight and len(values) != len(edges):
            raise ValueError(f"it has {len(edges):,} edges, but {len(values):,} {key!r}")
        if len(values) == len(edges) and not isinstance(values[0], list | dict):
            for edge, value in zip(edges, values, strict=True):
                edge.setdefault(key, value)
                if is_weight:
                    edge.setdefault("weight", value)
    return edges


def _flat(element: Any) -> dict[str, Any]:
    """An element's attributes, wherever the dialect keeps them."""
    if isinstance(element, list) and len(element) == 3 and isinstance(element[2], dict):
        return element[2] | {"source": element[0], "target": element[1]}
    if isinstance(element, list) and len(element) in (2, 3):
        return dict(zip(("source", "target", "weight"), element, strict=False))
    if not isinstance(element, dict):
        raise ValueError(f"{element!r:.40} is no node or edge")
    flat: dict[str, Any] = {}
    for key in _NESTED:
        if isinstance(element.get(key), dict):
            flat |= element[key]
    flat |= element
    # A null weight is kept, to be reported: it is neither 0 nor 1.
    return {key: value for key, value in flat.items() if value is not None or key in WEIGHT_KEYS}


def _node_id(node: dict[str, Any], position: int) -> Hashable:
    if isinstance(node.get("value"), list) and node.get("id") == str(_as_id(node["value"])):
        return _as_id(node["value"])  # a tuple, as networkx writes it for Cytoscape
    return next((_as_id(node[key]) for key in _IDS if key in node), position)


def _adjacent_edges(ids: list[Hashable], adjacency: Any, directed: bool) -> list[dict[str, Any]]:
    """The edges of networkx's adjacency_data, which lists an undirected one at both ends."""
    position = {vertex: i for i, vertex in enumerate(ids)}
    return [
        edge | {"source": vertex, "target": edge["id"]}
        for vertex, neighbours in zip(ids, adjacency, strict=True)
        for edge in neighbours
        if directed or position[vertex] <= position[_as_id(edge["id"])]
    ]


def _resolved(ends: list[Any], ids: list[Hashable], nodes: list[dict[str, Any]]) -> list[Any]:
    """The ids of the edges' ends, which D3 may give as positions, and others by name."""
    if set(ends) <= set(ids):
        return ends
    if all(type(end) is int and 0 <= end < len(ids) for end in ends):
        return [ids[end] for end in ends]
    for key in _IDS:
        names = [_as_id(node.get(key)) for node in nodes]
        if set(ends) <= set(names) and len(set(names)) == len(names):
            id_of = dict(zip(names, ids, strict=True))
            return [id_of[end] for end in ends]
    return ends


def _pop_first(edge: dict[str, Any], keys: tuple[str, ...]) -> Any:
    return next((edge.pop(key) for key in keys if key in edge), None)


def _as_id(value: Any) -> Hashable:
    if isinstance(value, dict):  # D3 replaces an edge's ends by the nodes themselves
        return _node_id(value, value.get("index"))  # type: ignore[arg-type]
    return _frozen(value) if isinstance(value, list) else plain_label(value)


def _frozen(value: Any) -> Hashable:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
