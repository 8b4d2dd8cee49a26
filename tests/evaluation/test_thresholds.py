"""Detection curves against brute force and the normal model, and ranks that need enough cases."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from rpbench.evaluation.standings import CaseScores
from rpbench.evaluation.thresholds import STRENGTHS, DetectionCurve, places_among_noise


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(3, 12), st.sampled_from([2, 5, 1000]), st.integers(0, 99))
def test_the_places_give_the_auc_over_all_pairs_of_other_trials(trials, values, seed):
    distances = np.random.default_rng(seed).integers(values, size=(trials, 7)) / 3
    wins = [(1 + np.sign(a[1:] - b[0])) / 2 for a, b in permutations(distances, 2)]
    curve = DetectionCurve(places_among_noise(distances))
    assert curve.aucs == pytest.approx(np.mean(wins, axis=0))
    assert curve.trial_scores().mean() == pytest.approx(np.mean(wins))


def test_rounding_errors_are_ties():
    distances = np.full((10, 7), 0.3)
    distances[:, 1:] = 0.1 + 0.2
    assert DetectionCurve(places_among_noise(distances)).aucs == pytest.approx(0.5)


def shifted(shifts, trials=600):
    return DetectionCurve(np.random.default_rng(0).normal(size=(trials, 7)) + np.append(0, shifts))


def test_the_threshold_of_normal_distances():
    """The AUC is Φ(shift / √2), so it is 0.8 at the strength 1/4."""
    found = shifted(np.sqrt(2) * norm.ppf(0.8) * 4 * np.array(STRENGTHS)).threshold()
    assert 0.2 < found.low < 0.25 < found.high < 0.31


@pytest.mark.parametrize(("shift", "expected"), [(0, np.inf), (-9, np.inf), (9, STRENGTHS[0])])
def test_blindness_and_similarities_never_detect(shift, expected):
    assert shifted([shift] * 6, 40).threshold() == (expected,) * 3


@pytest.mark.parametrize(
    ("first", "second", "ranks"),
    [
        ([1] * 4, [0] * 4, None),
        ([1, 0] * 4, [0, 1] * 4, None),
        ([1] * 8, [0] * 8, [1, 2, 2]),
        ([1, 0] * 30, [0, 1] * 30, [1, 1, 1]),
    ],
)
def test_too_few_cases_give_no_ranks(first, second, ranks):
    scores = CaseScores(pd.DataFrame({"a": first, "b": second, "c": second}, dtype=float))
    found = scores.standing()["rank"]
    assert scores.too_few is (ranks is None)
    assert found.isna().all() if ranks is None else found.tolist() == ranks
