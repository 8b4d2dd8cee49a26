"""Inputs on which a plausible answer is easily wrong."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpbench as rp

TABLE = pd.DataFrame({"source": list("acba"), "target": list("bdcc")})  # a triangle and a tail


def test_resistances_fit_the_rows_of_a_table_when_asked_to():
    assert rp.resistance(TABLE, "rows") == pytest.approx([2 / 3, 1, 2 / 3, 2 / 3])


def test_the_default_order_of_a_table_comes_with_a_warning():
    with pytest.warns(rp.RPBenchWarning, match="rows"):
        assert rp.resistance(TABLE) == pytest.approx([2 / 3, 2 / 3, 2 / 3, 1])


@pytest.mark.parametrize(("n", "m"), [(500, 6), (300, 12), (200, 3)])
def test_cg_jacobi_converges_on_expanders(n, m):
    graph = nx.barabasi_albert_graph(n, m, seed=1)
    expected = 2 * n * np.sum(1 / nx.laplacian_spectrum(graph)[1:])
    assert rp.kirchhoff_index(graph, solver="cg_jacobi") == pytest.approx(expected, rel=1e-7)


@given(st.integers(0, 10_000))
def test_sigma_spectral_on_a_path_is_its_largest_change_of_weight(seed):
    before, after = 10 ** np.random.default_rng(seed).uniform(-8, 8, (2, 11))
    a, b = (np.diag(weights, 1) + np.diag(weights, -1) for weights in (before, after))
    expected = np.abs(np.log(before / after)).max()
    assert rp.distance(a, b, "sigma_spectral") == pytest.approx(expected, rel=1e-6)


def test_rounding_does_not_make_a_float32_matrix_directed():
    rng = np.random.default_rng(0)
    exact = rng.random((40, 40)) ** 4
    exact += exact.T
    rounded = (exact + rng.uniform(0, 7e-7, exact.shape)).astype(np.float32)
    assert rp.distance(rounded, exact, "edit") < 1e-6 * exact.size


def test_an_estimated_explanation_finds_the_edges_that_join_small_components():
    a = nx.disjoint_union_all([nx.cycle_graph(6)] * 150)
    b = nx.Graph([*a.edges, (3, 500), (40, 800)])
    scores = rp.explain(a, b, exact=False).edges["score"]
    assert list(scores) == pytest.approx([0.5, 0.5], abs=0.01)
