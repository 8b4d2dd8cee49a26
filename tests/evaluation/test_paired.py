"""The paired tests, against closed forms, brute force and SciPy."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rpbench.evaluation import paired, scores
from rpbench.evaluation.standings import CaseScores
from rpbench.evaluation.tuning import grids_among, name_at, point_of, with_tuned

SEEDS = st.integers(0, 9999)


def by_data_set(**columns):
    table = pd.concat({k: pd.DataFrame(x).stack() for k, x in columns.items()}, axis=1)
    return CaseScores.stratified(table.rename_axis(["data_set", "trial"]), ["data_set"])


def test_hits_and_misses_give_mcnemars_test_with_one_more_case():
    table = pd.DataFrame({"a": [1] * 25 + [0] * 35, "b": [0] * 15 + [1] * 15 + [0] * 30})
    found = CaseScores(table * 1.0).difference("a", "b")
    assert found.difference == pytest.approx(10 / 60)
    assert found.p_value == pytest.approx(stats.chi2.sf((15 - 5) ** 2 / (15 + 5 + 1), 1))


@given(SEEDS, st.integers(1, 4), st.integers(1, 12))
def test_the_interval_holds_the_differences_that_the_test_accepts(seed, strata, size):
    rng = np.random.default_rng(seed)
    leads = rng.uniform(-0.5, 0.5, strata * size)
    given = (rng.dirichlet(np.full(len(leads), 20)), np.repeat(range(strata), size), 1.3)
    found = paired.on_these_data(leads, *given)
    assert found.low <= found.difference <= found.high
    for end in {found.low, found.high} - {-1.0, 1.0}:
        assert paired.on_these_data(leads - end, *given).p_value == pytest.approx(0.05)
    back = paired.on_these_data(-leads, *given)
    assert back == pytest.approx((-found.difference, -found.high, -found.low, found.p_value))


def test_on_these_data_ignores_how_the_lead_varies_between_data_sets():
    """One data set favours each metric for certain, so their mean is known exactly."""
    ones, zeros = [1.0] * 50, [0.0] * 50
    found = by_data_set(a=[ones, ones, zeros], b=[zeros, zeros, ones]).difference("a", "b")
    assert (found.low, found.high) == pytest.approx((1 / 3, 1 / 3), abs=0.014)


def test_a_metric_is_ranked_only_if_it_met_every_data_set():
    nan = np.nan
    found = by_data_set(a=[[1, 0], [1, 1]], few=[[1, nan], [0, nan]], gap=[[1, 1], [nan, nan]])
    assert found.standing().set_index("metric")["score"].to_dict() == {"a": 0.75, "few": 0.5}
    assert found.difference("a", "few").difference == 0.5


@given(SEEDS, st.integers(6, 25))
def test_wilcoxons_test_is_scipys_and_its_interval_inverts_it(seed, count):
    leads = np.random.default_rng(seed).normal(0.05, 0.1, count)
    found = paired.on_data_like_these(leads)
    assert found.p_value == pytest.approx(stats.wilcoxon(leads, method="exact").pvalue)
    for end, outward in ((found.low, -1e-7), (found.high, 1e-7)):
        inside, outside = (stats.wilcoxon(leads - end + x).pvalue for x in (outward, -outward))
        assert outside <= 0.05 < inside


@given(st.lists(st.integers(-2, 3), min_size=1, max_size=9))
def test_ties_and_zeros_are_counted_exactly(leads):
    ranks = stats.rankdata(np.abs(leads)) * np.sign(leads)
    sums = np.abs(np.array(list(product([-1, 1], repeat=len(leads)))) @ ranks)
    expected = np.mean(sums >= abs(ranks.sum()))
    assert paired.on_data_like_these(np.array(leads) / 10).p_value == pytest.approx(expected)


def test_holm_parts_what_bonferroni_would_not():
    """Seven data sets give p = 1/64 at the least, which passes among three pairs but not six."""
    means = pd.DataFrame({name: np.arange(7) / 100 + k / 10 for k, name in enumerate("abcd")})
    assert len(paired.parted_pairs(means[list("abc")])) == 3
    assert not paired.parted_pairs(means)
    assert paired.holm(np.array([0.016, 0.024, 0.049])).max() < 0.05


@given(SEEDS)
def test_the_draws_parts_give_the_auc_and_its_jackknife_variance(seed):
    null, alternative = np.random.default_rng(seed).normal([[0], [1]], 1, (2, 60))
    parts = scores.auc_by_case(null, alternative)
    assert parts.mean() == pytest.approx(stats.mannwhitneyu(alternative, null).statistic / 3600)
    without = [scores.auc(np.delete(null, k), np.delete(alternative, k)) for k in range(60)]
    assert parts.var(ddof=1) / 60 == pytest.approx(59 * np.var(without), rel=0.1)


def test_a_value_is_chosen_on_the_other_data_sets():
    """Each value is perfect on one data set and useless on the other, so tuning must fail."""
    first, second = name_at("m", {"t": 0.1}), name_at("m", {"t": "a, b"})
    assert point_of(second) == ("m", {"t": "a, b"})
    found = by_data_set(**{first: [[1.0], [0.0]], second: [[0.0], [1.0]], "other": [[1.0], [1.0]]})
    tuned = with_tuned(found, grids_among(found.table), "data_set")
    assert tuned.table["m (tuned)"].tolist() == [0, 0]
