"""A generator that changes one graph and yields it again gives what a list of copies gives."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import rpbench as rp

WEIGHTS = [1.0, 1.5, 1.25, 1.75, 1.1, 1.6, 9.0, 9.5, 9.25, 9.75, 9.1, 9.6]
CLASSES = ["light"] * 6 + ["heavy"] * 6


def matrix(weight):
    return np.array([[0, weight, 1], [weight, 0, 1], [1, 1, 0]], float)


def assign(cells, weight):
    cells[0, 1] = cells[1, 0] = weight


def set_edge(graph, weight):
    graph.edges[0, 1]["weight"] = weight


def set_rows(rows, weight):
    rows[0][1] = rows[1][0] = weight


def set_column(table, weight):
    table.loc[0, "weight"] = weight


def set_igraph(graph, weight):
    graph.es[0]["weight"] = weight


def igraph_of(cells):
    return pytest.importorskip("igraph").Graph.Weighted_Adjacency(cells.tolist(), "undirected")


#: How to build each form from a matrix, and how to change its first edge in place.
FORMS = {
    "array": (np.array, assign),
    "sparse": (sp.csr_array, assign),
    "rows": (np.ndarray.tolist, set_rows),
    "networkx": (nx.Graph, set_edge),
    "view": (lambda cells: nx.Graph(cells).subgraph([0, 1, 2]), set_edge),
    "table": (lambda cells: nx.to_pandas_edgelist(nx.Graph(cells)), set_column),
    "Graph": (rp.Graph, lambda graph, weight: assign(graph.adjacency, weight)),
    "igraph": (igraph_of, set_igraph),
}


def simulation(form="networkx"):
    build, change = FORMS[form]
    graph = build(matrix(1.0))
    for weight in WEIGHTS:
        change(graph, weight)
        yield graph


@pytest.mark.parametrize("form", FORMS)
def test_each_form(form):
    expected = 2 * np.abs(np.subtract.outer(WEIGHTS, WEIGHTS))
    assert rp.pairwise(simulation(form), "edit") == pytest.approx(expected)


FUNCTIONS = {
    "against": lambda graphs: rp.pairwise([matrix(1.0)], "edit", against=graphs),
    "timeline": lambda graphs: rp.timeline(graphs, "edit"),
    "detect": lambda graphs: rp.detect(graphs, "edit"),
    "changes": lambda graphs: rp.changes(graphs, "edit", count=1),
    "regimes": lambda graphs: rp.regimes(graphs, "edit", count=2),
    "explain": lambda graphs: rp.explain(graphs, matrix(1.0)).edges,
    "read_graphs": lambda graphs: rp.pairwise(rp.read_graphs(graphs), "edit"),
    "read_snapshots": lambda graphs: rp.pairwise(rp.read_snapshots(graphs), "edit"),
    "compare_groups": lambda graphs: rp.compare_groups(graphs, CLASSES, ["edit"]).metrics,
    "rank_metrics": lambda graphs: rp.rank_metrics(graphs, CLASSES, ["edit"], subjects=False).score,
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function(name):
    copies = [graph.copy() for graph in simulation()]
    found, expected = (pd.DataFrame(FUNCTIONS[name](each)) for each in (simulation(), copies))
    pd.testing.assert_frame_equal(found, expected)
