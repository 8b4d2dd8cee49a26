"""The intervals of AUCs, against published values and their own limits."""

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from rpbench.evaluation import scores


def test_the_interval_of_an_auc_has_width_where_the_samples_do_not_overlap():
    value, low, high = scores.auc_with_interval(np.arange(8.0), np.arange(8.0) + 10)
    assert value == high == 1 and 0.7 < low < 0.8


def test_a_lead_agrees_with_a_bootstrap_on_large_samples():
    rng = np.random.default_rng(0)
    negatives = rng.normal(size=(300, 1)) + rng.normal(size=(300, 2))
    positives = rng.normal(size=(200, 1)) + rng.normal([1.0, 0.5], size=(200, 2))
    classes = np.repeat([0, 1], [300, 200])
    areas = [roc_auc_score(classes, each) for each in np.vstack([negatives, positives]).T]
    leads = []
    for _ in range(1000):
        x, y = rng.choice(negatives, 300), rng.choice(positives, 200)
        leads.append(scores.auc(x[:, 0], y[:, 0]) - scores.auc(x[:, 1], y[:, 1]))
    lead, *ends = scores.lead_with_interval(negatives, positives)
    assert lead == pytest.approx(areas[0] - areas[1])
    assert ends == pytest.approx(np.quantile(leads, [0.025, 0.975]), abs=0.008)
