"""The way in does not matter, and equal labels are equal."""

import datetime
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import karate, weights

import rpbench as rp
from rpbench.graph import Alignment, from_networkx, plain_label
from rpbench.io.arguments import as_graph, as_sequence

KARATE = karate()
NAMED = nx.relabel_nodes(KARATE, "m{}".format)


def test_a_table_keeps_its_labels_whatever_the_order_of_its_columns():
    frame = nx.to_pandas_adjacency(NAMED)
    for table in (frame, frame.iloc[::-1], frame.reset_index(drop=True)):
        assert weights(rp.Graph(table)) == weights(as_graph(NAMED))
    from_csv = nx.to_pandas_adjacency(KARATE).rename(columns=str).iloc[::-1]
    assert rp.distance(rp.Graph(from_csv), KARATE, "edit") == 0
    assert rp.Graph(frame, labels=range(34)).labels == tuple(range(34))
    with pytest.raises(rp.InputError, match="read_graph"):
        rp.Graph(nx.to_pandas_edgelist(KARATE))


@pytest.mark.parametrize("graph", [KARATE, NAMED])
def test_a_crosstab(graph):
    edges = nx.to_pandas_edgelist(graph)
    assert rp.distance(pd.crosstab(edges.source, edges.target), graph, "edit", weight=None) == 0


def test_igraph():
    igraph = pytest.importorskip("igraph")
    theirs = igraph.Graph.TupleList(NAMED.edges(data="weight"), weights=True)
    assert rp.distance(theirs, NAMED, "edit") == 0
    assert rp.distance(igraph.Graph.from_networkx(NAMED), NAMED, "edit") == 0
    assert rp.distance(igraph.Graph.Famous("Zachary"), KARATE, "edit", weight=None) == 0
    directed = igraph.Graph([(0, 1), (1, 0), (1, 2)], directed=True)
    with pytest.raises(rp.InputError, match="directed"):
        as_graph(directed)
    assert rp.read_graph(directed, symmetrize="sum").adjacency[0, 1] == 2


def test_networkit():
    networkit = pytest.importorskip("networkit")
    theirs = networkit.Graph(4, weighted=True)
    theirs.addEdge(0, 3, 2.5)
    theirs.removeNode(1)
    graph = as_graph(theirs)
    assert (graph.labels, weights(graph)) == ((0, 2, 3), {frozenset([0, 3]): 2.5})


def test_polars():
    polars = pytest.importorskip("polars")
    table = polars.from_pandas(nx.to_pandas_edgelist(NAMED))
    assert rp.distance(table, NAMED, "edit") == rp.distance(table.lazy(), NAMED, "edit") == 0


def test_an_undirected_view_is_checked():
    directed = nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": 5}), (1, 2, {"weight": 2})])
    for read in (as_graph, rp.read_graph):
        with pytest.raises(rp.InputError, match="asymmetric"):
            read(directed.to_undirected(as_view=True))
    directed[1][0]["weight"] = 1
    assert as_graph(nx.to_undirected(directed)).adjacency.sum() == 6
    assert as_graph(KARATE.subgraph([0, 1])).adjacency.sum() == 2 * KARATE[0][1]["weight"]


@pytest.mark.parametrize("read", [as_graph, rp.read_graph])
def test_a_lone_numeric_attribute_is_pointed_out(read):
    graph = nx.Graph([(0, 1, {"value": 3, "kind": "kin"})])
    with pytest.warns(rp.RPBenchWarning, match="weight='value'"):
        assert read(graph).adjacency[0, 1] == 1
    with warnings.catch_warnings(action="error"):
        assert read(graph, weight="value").adjacency[0, 1] == 3
        read(graph, weight=None)
        read(nx.Graph([(0, 1, {"time": 3})]))
        read(nx.Graph([(0, 1, {"value": 3}), (1, 2, {"weight": 3})]))


def test_parallel_edges_add_up_also_if_all_are_doubled():
    doubled = nx.MultiGraph([*nx.path_graph(5).edges] * 2)
    assert rp.read_graph(doubled).adjacency.sum() == as_graph(doubled).adjacency.sum() == 16


def test_a_correlation_matrix_in_single_precision():
    matrix = [[np.nan, 0.333333], [0.333334, np.nan]]
    assert rp.Graph(matrix).adjacency[0, 1] == rp.read_graph(matrix).adjacency[0, 1] == 0.333334


@pytest.mark.parametrize(
    "times",
    [
        [1, 2, 10],
        ["1", "2", "10"],
        ["week 1", "week 2", "week 10"],
        ["31 Jan 2024", "1 Feb 2024", "1 Mar 2024"],
        [datetime.date(2024, month, 1) for month in (1, 2, 10)],
        list(pd.period_range("2024Q1", periods=3, freq="Q")),
    ],
)
def test_a_dict_of_times_is_sorted(times):
    graphs = {times[i]: nx.path_graph(i + 2) for i in (2, 0, 1)}
    assert as_sequence(graphs).times == times
    assert [len(graph) for graph in as_sequence(graphs)] == [2, 3, 4]
    assert [graph.adjacency.nnz for graph in rp.read_snapshots(graphs)] == [2, 4, 6]
    assert as_sequence(graphs, keep_order=True).times == list(graphs)


def test_a_dict_of_names_keeps_its_order():
    assert as_sequence({"before": KARATE, "after": KARATE}).times == ["before", "after"]


def test_equal_labels_have_one_spelling():
    ones = [1, 1.0, True, "1", np.int8(1), np.float32(1), np.str_("1"), Fraction(1), Decimal(1)]
    assert {repr(plain_label(one)) for one in ones} == {"1"}
    assert repr(plain_label((np.float64(0.5), np.str_("a")))) == "(0.5, 'a')"
    assert [plain_label(label) for label in ("01", float("inf"), 1j)] == ["01", float("inf"), 1j]


def test_a_graph_with_both_7_and_its_text_keeps_only_those_apart():
    assert Alignment([(7, "7", 8), ("8", 7)]).labels == (7, "7", 8)


@given(st.permutations(range(9)), st.integers(0, 9), st.sampled_from([int, float, str, np.int64]))
def test_alignment_moves_each_edge_with_its_ends(order, n, spelling):
    graph = nx.relabel_nodes(nx.Graph(KARATE.subgraph(range(n))), spelling)
    union = Alignment([tuple(order), tuple(graph)])
    placed = union.place(from_networkx(graph))
    expected = nx.to_numpy_array(KARATE, order) * np.outer(*[np.array(order) < n] * 2)
    assert (placed.adjacency.toarray() == expected).all()
    rows = np.split(placed.adjacency.indices, placed.adjacency.indptr[1:-1])
    assert all((np.diff(row) > 0).all() for row in rows)
