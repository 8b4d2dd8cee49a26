"""All estimated distances against all exact ones."""

import numpy as np
import pytest

import rpbench as rp
from rpbench import models
from rpbench.batch.estimate import matrix as module
from rpbench.graph import from_edges
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import find_metric
from rpbench.models.perturbations import rewire_edges


@pytest.fixture(autouse=True)
def estimate_small_graphs(monkeypatch):
    monkeypatch.setattr(module, "EXACT_UP_TO", 300)


def coming_and_going():
    """Disconnected windows whose vertices turn over, with an empty one and a repeated one."""
    rng = np.random.default_rng(0)
    windows = [from_edges(1600, *(150 * k + rng.integers(900, size=(2, 1000)))) for k in range(5)]
    return [*windows[:3], from_edges(1600, [], []), *windows[3:], windows[0]]


def drifting():
    windows = [models.draw("barabasi_albert", 0, n=700, m=3)]
    for seed in range(4):
        windows.append(rewire_edges(windows[-1], 60, seed=seed))
    return windows


@pytest.mark.parametrize(
    ("series", "metric", "options"),
    [
        (coming_and_going, "rp2_renormalized", {}),
        (coming_and_going, "green", {}),
        (coming_and_going, "forest", {}),
        (drifting, "rp1_renormalized", {"solver": "cg_jacobi"}),
        (drifting, "rp2_amplified", {"solver": "cg_jacobi", "regularize": 1e-4}),
    ],
)
def test_values_and_margins(series, metric, options):
    graphs = series()
    chosen = find_metric(metric, **options)
    found = module.estimated_matrix(GraphSequence.of(graphs), chosen, rtol=0.04)
    exact = rp.pairwise(graphs, metric, **options | {"solver": "auto"} if options else {})
    assert not found.exact
    assert found.values == pytest.approx(exact, rel=0.04)
    assert np.array_equal(found.values, found.values.T)
    apart = exact > 0
    assert np.mean(np.abs(found.values - exact)[apart] <= found.margins[apart]) >= 0.9


def test_what_is_cheap_is_exact():
    graphs = drifting()
    found = module.estimated_matrix(GraphSequence.of(graphs), find_metric("hellinger"))
    assert found.exact and np.array_equal(found.values, rp.pairwise(graphs, "hellinger"))


def test_a_missed_tolerance_is_said():
    with pytest.warns(rp.RPBenchWarning, match="less sure"):
        module.estimated_matrix(GraphSequence.of(drifting()[:2]), find_metric("green"), rtol=1e-3)


def test_a_disconnected_graph_is_named():
    with pytest.raises(rp.InputError, match=r"In the graph \d.*disconnected"):
        module.estimated_matrix(GraphSequence.of(coming_and_going()), find_metric("rp2"))
