import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, laplacian, random_graph, resistances, rp_distance

from rpbench.theory import closed_forms as forms
from rpbench.theory.low_rank import PartialSpectrum


def changed_by(graph, u, v, delta):
    b = dense(graph).copy()
    b[[u, v], [v, u]] += delta
    return rp_distance(graph, b, 1)


@given(st.integers(6, 25), st.floats(0.05, 20))
def test_closed_forms_match_dense_inverses(n, delta):
    graphs = {
        "complete": nx.complete_graph(n),
        "star": nx.star_graph(n - 1),
        "path": nx.path_graph(n),
        "cycle": nx.cycle_graph(n),
    }
    for name, u, v, value in (
        ("complete", 0, 1, forms.rp1_complete(n, delta)),
        ("star", 0, 1, forms.rp1_star_hub(n, delta)),
        ("star", 1, 2, forms.rp1_star_leaves(n, delta)),
        ("path", 1, n - 3, forms.rp1_path(n, delta, 1, n - 3)),
        ("cycle", 1, 4, forms.rp1_cycle(n, delta, 3)),
    ):
        assert value == pytest.approx(changed_by(graphs[name], u, v, delta), rel=1e-8)
        assert forms.KIRCHHOFF[name](n) == pytest.approx(resistances(graphs[name]).sum())


@pytest.mark.parametrize("delta", [2.0, -0.05])
def test_the_bounds_enclose_rp1_and_close_on_it(delta):
    a = random_graph(0, 15, 0.6)
    values, vectors = np.linalg.eigh(laplacian(a))
    u, v = np.nonzero(np.triu(a))
    exact = np.array([changed_by(a, *edge, delta) for edge in zip(u, v, strict=True)])
    for p in (2, 5, 15):
        spectrum = PartialSpectrum(values[1:p], vectors[:, 1:p], values[-1])
        low, high = (spectrum.rp1(u, v, delta, bound) for bound in ("lower", "upper"))
        assert (low <= exact + 1e-9).all() and (exact <= high + 1e-9).all()
    assert low == pytest.approx(exact) and high == pytest.approx(exact)
