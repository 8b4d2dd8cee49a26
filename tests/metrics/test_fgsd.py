"""FGSD against resistances in exact fractions, and against the lengths of paths in trees."""

from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rpbench as rp
from rpbench.metrics.fgsd import resistance_histogram, resistance_histograms


def exact_resistances(graph):
    """Of each component, by Gauss–Jordan elimination on L + J."""
    for members in nx.connected_components(graph):
        n = len(members)
        weights = nx.to_numpy_array(graph, list(members)).astype(object)
        weights = np.vectorize(Fraction)(weights)
        rows = np.hstack([np.diag(weights.sum(axis=1)) - weights + 1, np.eye(n, dtype=int)])
        for i in range(n):
            pivot = rows[i] / rows[i, i]
            rows -= np.outer(rows[:, i], pivot)
            rows[i] = pivot
        inverse = rows[:, n:]
        for i, j in product(range(n), repeat=2):
            yield inverse[i, i] + inverse[j, j] - 2 * inverse[i, j]


def histogram(resistances, bins=200, limit=20):
    places = [min(int(r * bins / Fraction(limit)), bins - 1) for r in resistances if r <= limit]
    return np.bincount(places, minlength=bins)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(1, 8), st.sampled_from([(200, 20), (6, 2)]))
def test_graphs_in_pieces_with_resistances_on_the_edges_of_bins(seed, n, options):
    graph = nx.gnp_random_graph(n, 0.35, seed)
    rng = np.random.default_rng(seed)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.choice([0.125, 1.0, 1.0, 2.0])
    bins, limit = options
    expected = histogram(exact_resistances(graph), bins, limit)
    matrix = nx.to_numpy_array(graph, list(rng.permutation(n)))
    assert (resistance_histogram(rp.Graph(matrix), bins=bins, limit=limit) == expected).all()
    assert (resistance_histograms(matrix[None], bins=bins, limit=limit)[0] == expected).all()


@pytest.mark.parametrize("n", [60, 300])
def test_a_tree_in_any_order_and_beyond_the_last_bin(n):
    tree = nx.path_graph(30)
    tree.add_edges_from((v, v - 1 - v % 7) for v in range(30, n))
    lengths = [k for _, row in nx.all_pairs_shortest_path_length(tree) for k in row.values()]
    assert max(lengths) > 20
    orders = [list(np.random.default_rng(seed).permutation(n)) for seed in range(3)]
    copies = [nx.to_numpy_array(tree, order) for order in orders]
    assert (resistance_histogram(rp.Graph(copies[0])) == histogram(lengths)).all()
    assert not rp.pairwise(copies, "fgsd").any()


def test_weights_that_defeat_an_inverse():
    weights = [2.0**-30, 1, 2.0**30, 1, 2.0**-30]
    path = nx.Graph([(i, i + 1, {"weight": w}) for i, w in enumerate(weights)])
    path.add_node(9)
    expected = histogram(exact_resistances(path))
    assert (resistance_histogram(rp.read_graph(path)) == expected).all()
    among_many = rp.pairwise([path, nx.empty_graph(0), path], "fgsd")
    assert among_many[0, 1] == pytest.approx(np.linalg.norm(expected))


@pytest.mark.parametrize("option", [{"bins": 0}, {"limit": 0}, {"limit": float("inf")}])
def test_bad_options_are_named(option):
    with pytest.raises(rp.InputError, match=next(iter(option))):
        rp.pairwise([nx.path_graph(3)] * 3, "fgsd", **option)
