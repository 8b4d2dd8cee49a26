import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import dense, graphs, karate, precise_rp, random_graph, resistances, rp_distance

import rpbench as rp
from rpbench import models
from rpbench.foundation.errors import PrecisionError
from rpbench.linalg import SOLVERS
from rpbench.models import perturbations


@given(graphs(2), st.sampled_from([1, 1.5, 2, 7, np.inf]))
def test_rp_is_the_norm_of_the_difference(pair, p):
    assert rp.distance(*pair, "rp", p=p) == pytest.approx(rp_distance(*pair, p))


@given(graphs(2, connected=False), st.sampled_from([1, 2]), st.sampled_from([1e-3, 1.0]))
def test_disconnected_graphs(pair, p, c):
    assert rp.distance(*pair, f"rp{p}_renormalized") == pytest.approx(rp_distance(*pair, p, True))
    assert rp.distance(*pair, f"rp{p}", regularize=c) == pytest.approx(
        rp_distance(*pair, p, False, c)
    )


@given(graphs(1, decades=10), st.sampled_from([1, 2]), st.sampled_from([1 + 2**-35, 3.0]))
def test_extreme_weights_keep_their_digits(single, p, factor):
    a, b = single[0], single[0].copy()
    b[0, 1] = b[1, 0] = a[0, 1] * factor
    assert rp.distance(a, b, "rp", p=p) == pytest.approx(precise_rp(a, b, p), rel=1e-6, abs=0)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("changes", [1, 4, 150])
def test_every_solver_and_route(solver, changes):
    if solver == "cg_amg":
        pytest.importorskip("pyamg")
    a = rp.Graph(random_graph(0, 120, 0.05))
    b = perturbations.mixed_changes(a, changes, seed=1)
    found = [
        rp.distance(a, b, metric, solver=solver) for metric in ("rp1", "rp2", "rp2_renormalized")
    ]
    assert found == pytest.approx(
        [rp_distance(a, b, 1), rp_distance(a, b), rp_distance(a, b, 2, True)]
    )


def test_a_fixed_solver_refuses_what_it_cannot_resolve():
    a = dense(nx.path_graph(6))
    a[2, 3] = a[3, 2] = 1e18
    b = a.copy()
    b[0, 5] = b[5, 0] = 1.0
    with pytest.raises(PrecisionError, match="span"):
        rp.distance(a, b, solver="dense")


def test_a_long_path_by_the_low_rank_route():
    n, path = 200_000, models.draw("path", n=200_000)
    stronger = perturbations.change_edge(path, 999, 1000, 1.0)
    assert rp.distance(path, stronger) == pytest.approx(0.5 * (2 * 1000 * (n - 1000)) ** 0.5)
    for job in (
        lambda: rp.distance(path, stronger, "deltacon0"),
        lambda: rp.resistance_matrix(path),
    ):
        with pytest.raises(ValueError, match="memory"):
            job()


def test_resistances_match_networkx():
    matrix = rp.resistance_matrix(karate())
    assert matrix[3, 30] == pytest.approx(nx.resistance_distance(karate(), 3, 30, "weight", False))
    assert matrix == pytest.approx(resistances(karate()))


@given(graphs(2))
def test_cad_and_volume_normalized_rp(pair):
    a, b = pair
    commute = a.sum() * resistances(a) - b.sum() * resistances(b)
    assert rp.distance(a, b, "cad") == pytest.approx(np.abs((a - b) * commute).sum(), abs=1e-9)
    assert rp.distance(a, b, "rp_volume_normalized") == pytest.approx(
        np.linalg.norm(commute), abs=1e-9
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"metric": "rp3"}, "Unknown metric"),
        ({"regularise": 1}, "Did you mean 'regularize'"),
        ({"metric": "rp", "p": 0.5}, "at least 1"),
        ({"regularize": -1}, "regularize must"),
        ({"solver": "lu"}, "Unknown solver"),
        ({"metric": lambda a, b: float("nan")}, "NaN"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        rp.distance(karate(), karate((0, 1)), **options)
