"""The online test."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import rpbench as rp
from rpbench import models
from rpbench.graph.sequence import GraphSequence
from rpbench.temporal.detection import untested_steps


def random_graphs(densities, seed=0):
    rng = np.random.default_rng(seed)
    return [models.draw("erdos_renyi", rng, n=40, p=density) for density in densities]


def test_one_alarm_per_change_with_its_start():
    monitor = rp.Monitor()
    graphs = random_graphs([0.5] * 12 + [0.2] * 10 + [0.5] * 3)
    verdicts = [monitor.update(graph, time=f"day {t}") for t, graph in enumerate(graphs)]
    assert [each.since for each in verdicts if each.alarm] == ["day 12", "day 22"]
    assert [each.p_value for each in verdicts[:5]] == [1.0] * 5
    assert (monitor.alarm, monitor.p_value, monitor.since) == verdicts[-1]


def test_a_slight_change_is_dated_back():
    monitor = rp.Monitor(lambda a, b: abs(a.size() - b.size()))
    sizes = [20, 22] * 10 + [24] * 6
    verdicts = [monitor.update(nx.path_graph(size)) for size in sizes]
    [(step, since)] = [(t, each.since) for t, each in enumerate(verdicts) if each.alarm]
    assert since == 20 < step


def test_a_blip_does_not_hide_the_change_after_it():
    monitor = rp.Monitor(lambda a, b: abs(a.size() - b.size()))
    sizes = [20, 22] * 10 + [27, 20, 20, 20, 40]
    verdicts = [monitor.update(nx.path_graph(size)) for size in sizes]
    assert [each.since for each in verdicts if each.alarm] == [20, 24]


def test_a_thinner_cut_between_large_blocks():
    rng = np.random.default_rng(0)
    monitor = rp.Monitor()
    alarms = [
        monitor.update(models.draw("block_model", rng, n=400, p_in=0.5, p_out=p_out)).alarm
        for p_out in [0.005] * 10 + [0.01] * 3
    ]
    assert not any(alarms[:10]) and any(alarms[10:])


def test_memory_is_bounded_while_vertices_come_and_go():
    monitor = rp.Monitor("hellinger", history=8)
    sizes = []
    for t, graph in enumerate(random_graphs([0.2] * 60)):
        monitor.update(rp.Graph(graph.adjacency, range(1000 + 5 * t, 1040 + 5 * t)))
        sizes.append(len(pickle.dumps(monitor)))
    assert sizes[-1] < 1.2 * sizes[15]


@pytest.mark.filterwarnings("ignore:The graphs share only")
@pytest.mark.parametrize("metric", [None, "hamming", "rp2_renormalized", "signature"])
def test_vertices_that_come_and_go_change_no_distance(metric):
    graphs = [
        rp.Graph(graph.adjacency, range(3 * t + 40, 3 * t, -1))
        for t, graph in enumerate(random_graphs([0.2] * 22))
    ]
    monitor = rp.Monitor(metric, history=8)
    for t, graph in enumerate(graphs):
        monitor = pickle.loads(pickle.dumps(monitor)) if t == 12 else monitor
        monitor.update(graph)
        remembered = [window.graph.own for window in monitor._windows]
        expected = [rp.distance(each, graph, metric or "green") for each in remembered]
        assert monitor._distances[0, -1] == pytest.approx(expected, abs=1e-9)


def test_vertices_are_matched_by_label():
    padded, bare = rp.Monitor(), rp.Monitor()
    for graph in random_graphs([0.04] * 10):
        edges = reversed(list(graph.to_networkx().edges))
        assert bare.update(nx.Graph(edges)).p_value == pytest.approx(padded.update(graph).p_value)


def test_only_the_first_night_raises_an_alarm():
    monitor = rp.Monitor()
    graphs = random_graphs([0.3] * 10 + [0.0] * 3 + [0.3] * 4 + [0.0] * 3)
    assert [t for t, graph in enumerate(graphs) if monitor.update(graph).alarm] == [10]


def test_a_refused_graph_leaves_no_trace():
    troubled, calm = rp.Monitor("rp2"), rp.Monitor("rp2")
    for graph in random_graphs([0.5] * 8):
        with pytest.raises(rp.InputError, match="connected"):
            troubled.update(nx.Graph([(0, 1), (2, 3)]))
        assert troubled.update(graph) == calm.update(graph)


@pytest.mark.parametrize("options", [{"alpha": 1}, {"history": 3}, {"metric": "nope"}, {"q": 1}])
def test_bad_arguments(options):
    with pytest.raises(rp.InputError):
        rp.Monitor(**options)


def test_the_steps_that_detect_cannot_test():
    graphs = random_graphs([0.3] * 9)
    graphs[4:4] = [graphs[3]] * 2
    found = rp.detect(graphs)
    untested = untested_steps(GraphSequence.of(graphs), found["distance"].to_numpy())
    assert untested.tolist() == [True] * 7 + [False] * 3
    assert (found["p_value"] == 1).tolist() == untested.tolist()


USUAL = [nx.gnp_random_graph(30, 0.2, seed=t) for t in range(24)]


def test_a_verdict_is_true_only_if_it_is_an_alarm():
    monitor = rp.Monitor("edit")
    graphs = [*USUAL[:12], nx.complete_graph(30)]
    assert [t for t, graph in enumerate(graphs) if monitor.update(graph)] == [12]


@pytest.mark.parametrize("nights", [0, 1])
def test_an_outage_raises_one_alarm_even_after_an_empty_window(nights):
    empty = [nx.empty_graph(30)]
    monitor = rp.Monitor("edit")
    graphs = empty * nights + USUAL[:15] + empty * 50
    (alarm,) = (t - nights - 15 for t, graph in enumerate(graphs) if monitor.update(graph))
    assert 0 <= alarm <= 3


def test_threads_lose_no_graph():
    monitor = rp.Monitor("edit")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(monitor.update, USUAL))
    assert len(monitor._windows) == len(USUAL)
