"""The parts of the test for changes, against direct sums and known distributions."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import rpbench as rp
from rpbench.temporal.search.patterns import SHIFTS, SHOCKS, STEP
from rpbench.temporal.search.scan import Scan
from rpbench.temporal.search.silences import runs_p_value
from rpbench.temporal.search.usual import usual_contrasts
from rpbench.temporal.views import View
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.rhythm import find_period


def squares(points):
    return cdist(points, points, "sqeuclidean")


def scan(points):
    return Scan(View("points", "structure", squares(points), np.ones(len(points)), is_smooth=True))


@given(st.sampled_from(SHIFTS + SHOCKS), st.integers(0, 1000))
def test_a_contrast_is_the_squared_distance_of_two_means(pattern, seed):
    points = np.random.default_rng(seed).normal(size=(20, 3))
    for first, size in zip(*scan(points).contrasts(pattern), strict=True):
        cuts = np.cumsum([pattern.before, pattern.width, pattern.after])
        before, inside, after, _ = np.split(points[first:], cuts)
        difference = inside.mean(axis=0) - np.vstack([before, after]).mean(axis=0)
        assert size == pytest.approx(difference @ difference)


@pytest.mark.parametrize("dimension", [1, 5, 50])
def test_the_dimension_of_the_noise_is_recovered(dimension):
    points = np.random.default_rng(0).normal(size=(300, dimension))
    assert scan(points).dimension() == pytest.approx(dimension**0.8, rel=0.15)


@pytest.mark.parametrize("shape", [1, 4, 40])
def test_the_usual_contrast_is_the_mean_although_the_largest_are_left_out(shape):
    sizes = np.random.default_rng(0).chisquare(shape, 3000)
    usual = usual_contrasts(sizes, np.arange(3000), STEP, shape)
    assert usual.mean.mean() == pytest.approx(shape, rel=0.1)


@pytest.mark.parametrize("period", [None, 2, 7, 24])
def test_a_period_is_found_under_growth(period):
    rng = np.random.default_rng(0)
    times = np.arange(150)
    points = rng.normal(size=(150, 5)) + 0.02 * times[:, None]
    if period:
        points += 2 * rng.normal(size=(period, 5))[times % period]
    assert find_period([squares(points)], times) == period


def test_the_view_of_vertices_is_a_four_norm():
    counts = np.random.default_rng(0).poisson(1, (6, 9, 9))
    graphs = [rp.Graph(np.triu(each, 1) + np.triu(each, 1).T) for each in counts]
    roots = [np.sqrt(graph.adjacency.sum(axis=1) / graph.adjacency.sum()) for graph in graphs]
    expected = cdist(roots, roots, "minkowski", p=4) ** 2
    assert Activity.of(graphs).vertex_squares() == pytest.approx(expected)


@pytest.mark.parametrize("count", [1, 3, 5, 8])
def test_the_runs_test_by_enumeration(count):
    patterns = [np.isin(range(9), marked) for marked in combinations(range(9), count)]
    switches = np.count_nonzero(np.diff(patterns), axis=1)
    for own, index in zip(*np.unique(switches, return_index=True), strict=True):
        assert runs_p_value(patterns[index]) == pytest.approx(np.mean(switches <= own))
