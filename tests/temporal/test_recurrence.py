"""Outliers that fall together are no shift, and a shift beside outliers is still one."""

from math import comb

import numpy as np
import pytest

import rpbench as rp
from rpbench.experiments.comparison.calibration.quiet_series import contacts
from rpbench.temporal.search.interventions import Effect, Shape
from rpbench.temporal.search.recurrence import recurrence_p_value


def test_the_p_value_is_the_chance_that_outliers_fill_the_short_side():
    values = np.ones(30)
    values[[4, 11, 20, 28, 29]] = 0
    step, pulse = Effect(Shape.STEP, 28, 28), Effect(Shape.PULSE, 4, 5)
    assert recurrence_p_value(values, step, [pulse]) == pytest.approx(2 * comb(5, 2) / comb(30, 2))
    values[4] = 9  # an outlier the other way says nothing against the step
    assert recurrence_p_value(values, step, [pulse]) == 0


@pytest.mark.parametrize(("thin_from", "starts"), [(48, [0]), (35, [0, 35])])
def test_thin_windows_are_a_regime_only_if_they_last(thin_from, starts):
    volumes = np.full(50, 600)
    volumes[[3, 9, 14, 22, 27, 31]] = volumes[thin_from:] = 12
    found = [
        rp.regimes(contacts(np.random.default_rng(seed), volumes))["start"].tolist()
        for seed in range(4)
    ]
    assert found == [starts] * 4
