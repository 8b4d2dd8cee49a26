import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from rpbench import models
from rpbench.batch.cost import matrix_seconds, size_of, step_seconds, takes_one_pass
from rpbench.batch.graphs import GraphBatch
from rpbench.io.arguments import as_sequence
from rpbench.metrics import METRICS, find_metric


@cache
def series(n, count=4):
    return as_sequence([models.draw("barabasi_albert", seed, n=n, m=3) for seed in range(count)])


@pytest.mark.parametrize("predict", [matrix_seconds, step_seconds])
def test_every_metric_has_a_prediction_that_grows_with_the_graphs(predict):
    small, large = series(5), series(400)
    for metric in METRICS.values():
        assert metric.get_cost(size_of(large[0])) is not None
        if metric.name != "cut":  # which refuses large graphs at once
            assert 0 < predict(small, [metric]) < predict(large, [metric]) < 10, metric.name


@pytest.mark.parametrize("name", [name for name in METRICS if "³" in METRICS[name].manual])
def test_a_metric_whose_manual_says_cubic_is_predicted_to_take_an_inverse_at_least(name):
    """Two cores need a fiftieth of a second for the 2 · 1200³ operations of two inverses."""
    assert step_seconds(series(1200, 2), [METRICS[name]]) > 0.02


def test_a_metric_that_states_no_cost_is_timed_for_a_matrix_but_not_run_for_a_step(monkeypatch):
    clock = [0.0]

    def takes_two_seconds(a, b):
        clock[0] += 2
        return 1.0

    monkeypatch.setattr("rpbench.batch.cost.time", SimpleNamespace(perf_counter=lambda: clock[0]))
    metric = find_metric(takes_two_seconds)
    assert step_seconds(series(8), [metric]) < 1 and clock == [0]
    assert matrix_seconds(series(8), [metric]) == 6 * 2


@pytest.mark.parametrize("predict", [matrix_seconds, step_seconds])
@pytest.mark.parametrize("count", [0, 1, 3])
def test_series_with_nothing_in_them(predict, count):
    assert predict(as_sequence([np.zeros((3, 3))] * count), list(METRICS.values())) < 1


def test_what_cannot_fit_takes_forever():
    huge = series(160_000, 2)
    assert matrix_seconds(huge, [METRICS["green"]]) == math.inf
    assert step_seconds(huge, [METRICS["rp2_renormalized"]]) == math.inf
    assert matrix_seconds(huge, [METRICS["hellinger"]]) < 10


def test_large_graphs_that_differ_in_few_edges_are_not_inverted():
    base = models.draw("barabasi_albert", 0, n=3000, m=5)
    graphs = as_sequence([models.PERTURBATIONS["rewire"](base, 2, seed=k) for k in range(3)])
    metric = METRICS["rp2"]
    assert not takes_one_pass(GraphBatch(graphs, [metric]), metric)
    assert takes_one_pass(GraphBatch(series(3000, 20), [metric]), metric)
