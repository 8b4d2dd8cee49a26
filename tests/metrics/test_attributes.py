"""Distances that look at the attributes of vertices."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import random_graph

import rpbench as rp


def having(graph, **attributes):
    graph = nx.Graph(graph)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(zip(graph, values, strict=True)), name)
    return graph


def quantiles(matrix, numbers):
    layers = [np.arcsinh(numbers)]
    for _ in range(2):
        layers.append((layers[-1] + matrix @ layers[-1] / matrix.sum(axis=1)[:, None]) / 2)
    return np.quantile(np.hstack(layers), np.arange(1, 16, 2) / 16, axis=0)


@given(st.integers(0, 10**6))
def test_attribute_quantiles_against_its_definition(seed):
    rng = np.random.default_rng(seed)
    matrices = [random_graph(rng, n) for n in rng.integers(2, 12, 2)]
    numbers = [rng.normal(size=(len(each), 2)) * [1, 50] for each in matrices]
    expected = np.abs(np.subtract(*map(quantiles, matrices, numbers))).mean()
    columns = [having(m, x1=x[:, 0], x2=x[:, 1]) for m, x in zip(matrices, numbers, strict=True)]
    vectors = [having(m, x=list(x)) for m, x in zip(matrices, numbers, strict=True)]
    for pair, attribute in ((columns, ["x1", "x2"]), (columns, "x*"), (vectors, "x")):
        found = rp.distance(*pair, "attribute_quantiles", attribute=attribute)
        assert found == pytest.approx(expected)


def test_weisfeiler_lehman_sees_where_the_elements_stand():
    def between(first, second, **options):
        pair = [having(nx.path_graph(4), element=each) for each in (first, second)]
        return rp.distance(*pair, "weisfeiler_lehman", **options)

    assert between("CCCO", "CCOC") == 0
    assert between("CCCO", "OCCC", attribute="element") == 0
    assert between("CCCO", "CCOC", attribute="element") > 0
    assert between("CCCO", "CCOC", attribute="element", rounds=0) == 0
    assert between([6, 6, 6, 8], [6.0, "6", 6, 8.0], attribute="element") == 0


@pytest.mark.parametrize(
    ("metric", "values", "attribute", "message"),
    [
        ("weisfeiler_lehman", "CCO", "elemnt", "element"),
        ("attribute_quantiles", "CCO", "element", "weisfeiler_lehman"),
        ("attribute_quantiles", [1.0, np.nan, 2.0], "element", "vertex 1"),
    ],
)
def test_a_bad_attribute_is_named(metric, values, attribute, message):
    graph = having(nx.path_graph(3), element=values)
    with pytest.raises(ValueError, match=message):
        rp.distance(graph, graph, metric, attribute=attribute)


def test_a_users_function_gets_the_attributes():
    def oxygens(a, b):
        return float(sum(kind == "O" for graph in (a, b) for _, kind in graph.nodes("element")))

    pair = [having(nx.path_graph(3), element=each) for each in ("CCO", "OCO")]
    assert rp.distance(*pair, oxygens) == rp.pairwise(pair, oxygens)[0, 1] == 3


def test_a_ranking_tries_the_attributes_beside_a_baseline_without_the_graph():
    rng = np.random.default_rng(0)
    graphs = []
    for k in range(24):
        n = 8 + k // 2 * 2
        elements = "CO" * (n // 2) if k % 2 else "C" * (n // 2) + "O" * (n // 2)
        graphs.append(having(nx.cycle_graph(n), element=elements, noise=rng.random(n)))
    table = rp.rank_metrics(
        graphs, [k % 2 for k in range(24)], ["weisfeiler_lehman"], budget=np.inf
    )
    scores = table.set_index("metric")["score"]
    assert scores["weisfeiler_lehman (element)"] == 1
    assert scores["attributes_without_graph (element)"] < 0.7
