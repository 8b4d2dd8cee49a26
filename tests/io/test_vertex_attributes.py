"""Attributes of vertices, and direction, from every kind of input."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import rpbench as rp

ARCS = {("ann", "bo"): 2.0, ("bo", "ann"): 5.0, ("bo", "cy"): 1.0}
PEOPLE = {
    "ann": {"team": "a", "age": 31},
    "bo": {"team": "b", "age": 4},
    "cy": {"team": "a", "age": 8},
}


def mail():
    graph = nx.DiGraph()
    graph.add_nodes_from(PEOPLE.items())
    graph.add_weighted_edges_from((*ends, weight) for ends, weight in ARCS.items())
    return graph


def arcs_of(graph):
    return {(u, v): weight for u, v, weight in graph.to_networkx().edges(data="weight")}


@pytest.fixture
def edges(tmp_path):
    rows = [f"{u},{v},{weight}\n" for (u, v), weight in ARCS.items()]
    (tmp_path / "mail.csv").write_text("source,target,weight\n" + "".join(rows))
    return tmp_path / "mail.csv"


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml"])
def test_files_keep_both(tmp_path, suffix):
    getattr(nx, f"write_{suffix}")(mail(), tmp_path / f"mail.{suffix}")
    graph = rp.read_graph(tmp_path / f"mail.{suffix}", directed=True)
    assert graph.directed and arcs_of(graph) == ARCS
    assert graph.attributes[["team", "age"]].to_dict("index") == PEOPLE


def test_networkx_and_igraph_keep_both():
    igraph = pytest.importorskip("igraph")
    for thing in (mail(), igraph.Graph.from_networkx(mail(), vertex_attr_hashable="name")):
        graph = rp.read_graph(thing, directed=True)
        assert arcs_of(graph) == ARCS
        assert graph.attributes.to_dict("index") == PEOPLE


def test_tables_and_matrices_keep_direction_only_when_asked(edges):
    assert arcs_of(rp.read_graph(edges, directed=True)) == ARCS
    plain = rp.read_graph(edges)
    assert not plain.directed and plain.attributes is None
    matrix = np.array([[0, 2.0], [0, 0]])
    assert arcs_of(rp.read_graph(matrix, directed=True)) == {(0, 1): 2.0}
    with pytest.raises(ValueError, match="Pass one"):
        rp.read_graph(edges, directed=True, symmetrize="sum")


def test_an_undirected_file_has_both_arcs(tmp_path):
    nx.write_graphml(nx.path_graph("ab"), tmp_path / "pair.graphml")
    assert arcs_of(rp.read_graph(tmp_path / "pair.graphml", directed=True)) == {
        ("a", "b"): 1,
        ("b", "a"): 1,
    }


@pytest.mark.parametrize("as_file", [True, False])
def test_a_table_of_vertices_adds_those_without_an_edge(edges, tmp_path, notices, as_file):
    table = pd.DataFrame({"team": list("abac"), "id": ["ann", "bo", "cy", "di"]})
    table.to_csv(tmp_path / "people.csv", index=False)
    graph = rp.read_graph(edges, vertices=tmp_path / "people.csv" if as_file else table)
    assert graph.attributes["team"].to_dict() == {"ann": "a", "bo": "b", "cy": "a", "di": "c"}
    assert graph.adjacency[[graph.labels.index("di")]].nnz == 0
    assert "match no vertex, and are added as vertices without edges: 1" in notices.text


def test_a_table_of_other_people_is_refused(edges):
    with pytest.raises(ValueError, match=r"(?i)no column|none"):
        rp.read_graph(edges, vertices=pd.DataFrame({"id": ["x", "y"], "team": ["a", "b"]}))


def test_the_labels_of_a_tu_collection(tmp_path):
    files = {
        "A": "1, 2\n2, 1\n3, 4\n4, 3\n",
        "graph_indicator": "1\n1\n2\n2\n",
        "graph_labels": "0\n1\n",
        "node_labels": "6\n8\n6\n7\n",
        "node_attributes": "0.5, 1\n1.5, 2\n2.5, 3\n3.5, 4\n",
    }
    for name, text in files.items():
        (tmp_path / f"X_{name}.txt").write_text(text)
    second = rp.read_graphs(tmp_path)[1].attributes
    assert second["label"].tolist() == [6, 7]
    assert second.drop(columns="label").to_numpy().tolist() == [[2.5, 3], [3.5, 4]]
