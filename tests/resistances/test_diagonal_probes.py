"""The estimate of RP-2 from exact diagonals, against the exact distance."""

import numpy as np
import pytest

import rpbench as rp
from rpbench import models
from rpbench.models.perturbations import isolate_vertices, rewire_edges
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.diagonal_probes import DiagonalProbes
from rpbench.resistances.network import Network

GRID = models.draw("grid", n=400)
REWIRED = rewire_edges(GRID, 80, seed=0)


@pytest.mark.parametrize("deflate", [False, True])
@pytest.mark.parametrize(
    ("other", "regularize", "solvers"),
    [
        (REWIRED, 0.0, ("direct", "direct")),
        (REWIRED, 0.0, ("direct", "cg_approx_chol")),
        (REWIRED, 0.0, ("cg_approx_chol", "direct")),
        (isolate_vertices(REWIRED, 9, seed=0), 1e-3, ("direct", "cg_approx_chol")),
    ],
)
def test_it_is_unbiased_and_its_interval_covers(other, regularize, solvers, deflate):
    truth = rp.distance(GRID, other, regularize=regularize)
    change = Change(Network(GRID, regularize, solvers[0]), Network(other, regularize, solvers[1]))
    intervals = []
    for seed in range(100):
        probes = DiagonalProbes(change, np.random.default_rng(seed), 1e-5)
        if deflate:
            probes.deflate(probes.add(16))
        probes.add(32)
        intervals.append(probes.interval())
    value, low, high = np.array(intervals).T
    assert abs(np.mean(value**2) - truth**2) < 4 * np.std(value**2) / 10
    assert np.count_nonzero((low <= truth) & (truth <= high)) >= 90
    assert np.mean(high - low) < 8 * value.std()


def test_a_rewired_grid_converges_in_few_solves():
    a = models.draw("grid", n=10_000)
    b = rewire_edges(a, 200, seed=0)
    estimate = rp.estimate_rp2(a, b)
    assert estimate.converged and not estimate.exact and estimate.solves <= 128
    assert estimate.low <= rp.distance(a, b) <= estimate.high


def test_a_change_below_the_rounding_of_the_diagonals_is_left_to_other_probes():
    a = models.draw("grid", n=3000)
    b = rp.Graph(a.adjacency * (1 + 2.0**-46))
    truth = np.linalg.norm(rp.resistance_matrix(a)) * 2.0**-46
    assert rp.estimate_rp2(a, b).value == pytest.approx(truth, rel=0.05, abs=0)


def test_roads_converge(real):
    a = rp.read_graph(real("usroads-48.mat"))
    assert rp.estimate_rp2(a, rewire_edges(a, 1600, seed=0)).converged
