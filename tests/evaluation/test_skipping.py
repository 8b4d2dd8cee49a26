import time
from dataclasses import replace

import networkx as nx
import pytest

import rpbench as rp
from rpbench import models
from rpbench.batch.cost import matrix_seconds
from rpbench.evaluation.skipping import AllPairs, skip_if_slow
from rpbench.experiments.base import Setup
from rpbench.experiments.comparison import power
from rpbench.experiments.support.specs import MetricSpec
from rpbench.foundation.errors import TooLargeError
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS, find_metric


def graphs_of(n, count):
    return [models.draw("barabasi_albert", seed, n=n, m=3) for seed in range(count)]


@pytest.mark.parametrize("name", ["green", "rp2", "spectral_laplacian"])
def test_the_count_is_the_same_on_every_machine(monkeypatch, name):
    graphs, metric = graphs_of(3000, 3), METRICS[name]
    counted, predicted = set(), set()
    for threads, memory in [("1", 10**11), ("4", 10**11), ("1", 0)]:
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        monkeypatch.setattr("rpbench.foundation.resources.free_memory", lambda m=memory: m)
        counted.add(AllPairs(graphs).counted_seconds(metric))
        predicted.add(matrix_seconds(GraphSequence.of(graphs), [metric]))
    assert len(counted) == 1 < len(predicted)
    assert counted <= predicted


def test_a_built_in_metric_is_skipped_exactly_at_its_count_and_never_run():
    graphs = graphs_of(50, 6)
    for metric in METRICS.values():
        unrunnable = replace(metric, prepare=None, compare=None)
        seconds = AllPairs(graphs).counted_seconds(metric)
        skip_if_slow(unrunnable, graphs, seconds)
        with pytest.raises(TooLargeError, match=r"count of its steps.*Raise limit= to include"):
            skip_if_slow(unrunnable, graphs, 0.999 * seconds, option="limit=")


def test_a_sample_stands_for_any_number_of_graphs_and_pairs():
    sample, metric = graphs_of(50, 2), METRICS["deltacon0"]
    seconds = AllPairs(sample).counted_seconds(metric, (2, 1))
    skip_if_slow(metric, sample, 100.1 * seconds, graphs=200, pairs=100)
    with pytest.raises(TooLargeError):
        skip_if_slow(metric, sample, 99.9 * seconds, graphs=200, pairs=100)
    with pytest.raises(TooLargeError):
        skip_if_slow(metric, sample, 99.9 * seconds, graphs=20, pairs=10, times=10)


@pytest.mark.parametrize("counts", [{}, {"graphs": 40, "pairs": 780}])
def test_a_users_metric_is_timed_and_the_message_says_so(counts):
    graphs = graphs_of(10, 40)
    metric = find_metric(lambda a, b: time.sleep(0.01) or 1.0)
    with pytest.raises(TooLargeError, match=r"timed on this machine.*--budget.*make_metric"):
        skip_if_slow(metric, graphs, 1, **counts)
    skip_if_slow(metric, graphs, 1e4, **counts)


@pytest.mark.slow
def test_a_ranking_goes_by_the_counts_and_says_when_the_clock_strikes():
    graphs = [nx.gnm_random_graph(30, 60, seed=seed) for seed in range(12)]
    quick = METRICS["degree_divergence"]
    metrics = {
        "dear": replace(
            quick, cost=replace(quick.cost, graph=replace(quick.cost.graph, calls=1e5))
        ),
        "quick": quick,
        "hangs": replace(METRICS["netlsd"], stacked=lambda *_: time.sleep(1e3)),
    }
    table = rp.rank_metrics(graphs, [0, 1] * 6, metrics, budget=3)
    assert table.query("not baseline")["metric"].tolist() == ["quick"]
    assert "budget of 3 s, by a count of its steps" in table.attrs["skipped"]["dear"]
    assert table.attrs["skipped"]["hangs"].startswith("The clock stopped it")


def test_the_draws_of_power_follow_from_the_counts():
    model = {"model": "erdos_renyi", "p": 0.1}
    config = power.Config(200, {"a": {"alternative": model}}, 40, model, [], "auto", slow_draws=2)
    config.slowest_contrast = 0.1
    names = ["edit", "spectral_adjacency", "nonbacktracking"]
    planned = list(power.tasks(config, Setup(0, [MetricSpec(name, name) for name in names])))
    draws = [task.columns() for task in planned if task.function is power.distances]
    assert [sum(row["metric"] == name for row in draws) for name in names] == [40, 2, 1]
    (skipped,) = (task for task in planned if "slowest" in task.parameters)
    with pytest.raises(TooLargeError, match="slowest_contrast="):
        skipped.function(skipped.seed, **skipped.parameters)
