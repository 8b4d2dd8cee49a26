"""The parts of the test for changes, against direct sums and known distributions."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.linalg import toeplitz
from scipy.spatial.distance import cdist

import rpbench as rp
from rpbench.temporal.search import noise
from rpbench.temporal.search.interventions import Effect, Regression, Residuals, Shape
from rpbench.temporal.search.stepwise import Selection
from rpbench.temporal.views import Tails, View
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.rhythm import find_period
from rpbench.temporal.views.runs import runs_p_value

EFFECTS = (Effect(Shape.STEP, 9, 9), Effect(Shape.PULSE, 3, 5), Effect(Shape.RAMP, 6, 15))


def squares(points):
    points = np.reshape(points, (len(points), -1))
    return cdist(points, points, "sqeuclidean")


def view(points):
    return View("points", "structure", squares(points), np.ones(len(points)))


def autoregressive(rng, length, memory, dimension=1):
    points = rng.normal(size=(length, dimension))
    for t in range(1, length):
        points[t] += memory * points[t - 1]
    return points


def deviance(points, design, freedom):
    """The least over the kinds of noise, by the textbook's formula for the restricted likelihood.

    It is restricted to what the first column of the design leaves.
    """
    deviances = []
    for memory, share in noise.KINDS:
        walk = toeplitz(memory ** np.arange(len(points))) / (1 - memory)
        precision = np.linalg.inv(share * walk + (1 - share) * np.eye(len(points)))
        information = design.T @ precision @ design
        residuals = points - design @ np.linalg.solve(information, design.T @ precision @ points)
        left = np.trace(residuals.T @ precision @ residuals)
        determinants = np.log(information[0, 0]) - np.linalg.slogdet(precision)[1]
        deviances.append(freedom * np.log(left) + determinants)
    return min(deviances)


@given(st.integers(0, 2), st.sampled_from([1, 4]), st.sampled_from([0, 0.9]), st.integers(0, 99))
def test_the_likelihood_ratio_is_that_of_generalized_least_squares(effect, width, memory, seed):
    shape = EFFECTS[effect].values(20)[:, None]
    points = autoregressive(np.random.default_rng(seed), 20, memory, width) + 2 * shape
    level = np.ones((20, 1))
    expected = deviance(points, level, 19) - deviance(points, np.hstack([level, shape]), 19)
    regression = Regression(view(points), EFFECTS)
    assert regression.test(effect).gain == pytest.approx(expected, abs=1e-6)
    assert regression.fit([]).gains[effect] == pytest.approx(expected, abs=1e-6)


def test_in_independent_noise_a_step_is_near_students_test():
    rng = np.random.default_rng(0)
    series = rng.normal(size=(100, 20)) + 0.7 * EFFECTS[0].values(20)
    ours = [Regression(view(each), EFFECTS).test(0).p_value for each in series]
    students = stats.ttest_ind(series[:, :9], series[:, 9:], axis=1).pvalue
    assert 0.9 < np.median(ours / students) < 2


@pytest.mark.parametrize(("memory", "dimension"), [(0, 1), (0.6, 1), (1, 1), (0, 30), (0.9, 30)])
def test_a_step_at_a_given_place_is_seldom_significant_by_chance(memory, dimension):
    rng = np.random.default_rng(0)
    draws = (autoregressive(rng, 20, memory, dimension) for _ in range(200))
    assert np.mean([Regression(view(x), EFFECTS).test(0).p_value < 0.05 for x in draws]) <= 0.1


@pytest.mark.parametrize("nu", [4, 10, 30])
def test_the_tails_of_the_noise_are_recovered_beside_a_slow_change_of_its_scale(nu):
    rng = np.random.default_rng(0)
    found = []
    for _ in range(10):
        scales = np.repeat([1, 1.5], 40) / np.sqrt(rng.chisquare(nu, 80))
        fit = Regression(view(scales[:, None] * rng.normal(size=(80, 200))), EFFECTS).fit([0])
        found.append(Residuals(fit, 0, Tails(1e9, 1e9))._student_freedom(200))
    assert np.median(found) == pytest.approx(nu, rel=0.25)


def test_the_gains_of_all_effects_are_those_of_their_own_fits():
    """Given another effect, with windows of uneven weight, and with the volume as an effect."""
    rng = np.random.default_rng(0)
    uneven = View("points", "structure", squares(rng.normal(size=(20, 3))), rng.uniform(1, 9, 20))
    regression = Regression(uneven, (*EFFECTS, Effect(Shape.VOLUME), Effect(Shape.STEP, 2, 6)))
    expected = [regression.test(effect, [0]).gain for effect in range(1, 5)]
    assert regression.fit([0]).gains[1:] == pytest.approx(expected, abs=1e-6)


def test_changes_that_hide_each_other_are_all_selected():
    effects = {Effect(Shape.STEP, at, at) for at in (8, 19, 27, 41)}
    effects |= {Effect(Shape.PULSE, at, at + 1) for at in (3, 13, 33, 35)}
    points = np.random.default_rng(0).normal(size=50)
    points += sum(
        (-1) ** k * 20 * each.values(50) for k, each in enumerate(sorted(effects, key=str))
    )
    assert {term.effect for term in Selection(view(points), 0.01).terms} == effects


@pytest.mark.parametrize("dimension", [1, 5, 50])
def test_the_dimension_of_the_noise_is_recovered(dimension):
    points = np.random.default_rng(0).normal(size=(300, dimension))
    assert noise.step_dimension(squares(points)) == pytest.approx(dimension, rel=0.15)


def test_a_pooled_view_is_that_of_the_means():
    points = np.random.default_rng(0).normal(size=(9, 3))
    means = [part.mean(axis=0) for part in np.split(points, [2, 6])]
    assert view(points).pooled(np.array([0, 2, 6, 9])).squares == pytest.approx(squares(means))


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
