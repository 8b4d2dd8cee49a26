"""A registration says all about a metric."""

from dataclasses import replace

import pytest

import rpbench as rp
from rpbench import models
from rpbench.batch.cost import step_seconds
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS

A = models.draw("barabasi_albert", 0, n=820, m=3)
B = models.PERTURBATIONS["rewire"](A, 120, seed=1)


@pytest.mark.parametrize("name", ["rp2", "rp2_amplified", "green", "hellinger", "cad"])
def test_a_metric_under_another_name_can_do_all_the_same(name, monkeypatch):
    monkeypatch.setitem(METRICS, "twin", replace(METRICS[name], name="twin"))
    assert rp.estimate(A, B, "twin", 0.1) == rp.estimate(A, B, name, 0.1)
    pair = GraphSequence.of([A, B])
    assert step_seconds(pair, [METRICS["twin"]]) == step_seconds(pair, [METRICS[name]])
    if METRICS[name].attribution:
        assert rp.explain(A, B, "twin").edges.equals(rp.explain(A, B, name).edges)
