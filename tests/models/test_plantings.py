"""Planted changes, and the baselines that look for them."""

import sys

import networkx as nx
import numpy as np
import pytest

import rpbench as rp
from rpbench import models
from rpbench.evaluation import baselines
from rpbench.foundation.errors import NotApplicableError, UnavailableError
from rpbench.graph import degrees
from rpbench.models.plantings import PLANTINGS, draw_trial, plant, usable_windows

GRAPH = models.draw("erdos_renyi", 0, n=60, p=0.3)
BEFORE = GRAPH.adjacency.toarray()


def altered(kind):
    return [graph.adjacency.toarray() for graph in plant([GRAPH] * 3, kind, 1, seed=0)[1:]]


def test_swap_renames_a_third_of_the_vertices_alike_in_each_window():
    star = rp.Graph(np.outer(np.arange(1.0, 61), np.arange(1.0, 61)))  # all strengths differ
    _, first, second = map(degrees, plant([star] * 3, "swap", 1, seed=0))
    assert np.count_nonzero(first != degrees(star)) == 20
    assert sorted(first) == sorted(degrees(star)) and (first == second).all()


def test_leave_silences_the_heaviest_tenth():
    after = altered("leave")[0]
    stays = after.any(axis=1)
    assert stays.sum() == 54 and degrees(GRAPH)[~stays].min() >= degrees(GRAPH)[stays].max()
    assert (after == BEFORE * np.outer(stays, stays)).all()


def test_split_leaves_two_halves():
    after = altered("split")[0]
    half = np.isin(range(60), list(nx.node_connected_component(nx.Graph(after), 0)))
    assert half.sum() == 30 and (after == BEFORE * np.equal.outer(half, half)).all()


def test_mix_moves_three_edges_in_ten_and_keeps_the_weight():
    ring = models.draw("cycle", n=5000)
    first, second = (graph.adjacency for graph in plant([ring] * 2, "mix", 0, seed=0))
    assert first.sum() == ring.adjacency.sum() and (first != second).nnz
    assert ring.adjacency.multiply(first).nnz / ring.adjacency.nnz == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize("kind", PLANTINGS)
def test_a_trial_changes_from_its_step_on(kind):
    windows = usable_windows([GRAPH] * 22 + [models.draw("path", n=10)])
    trials = [draw_trial(windows, kind, seed) for seed in range(4)]
    for graphs, step in trials:
        same = [(graph.adjacency != GRAPH.adjacency).nnz == 0 for graph in graphs]
        assert 5 <= step <= 15 and same == [True] * step + [False] * (20 - step)
    with pytest.raises(NotApplicableError, match="has 19"):
        draw_trial(windows[3:], kind)


@pytest.mark.parametrize("name", baselines.BOUNDARY_BASELINES)
def test_each_baseline_finds_a_plain_change(name):
    graphs = [models.draw("complete", n=20)] * 8 + [models.draw("star", n=10)] * 12
    assert baselines.BOUNDARY_BASELINES[name](graphs) == 8


def test_ruptures_is_an_optional_peer(monkeypatch):
    graphs = [models.draw("complete", n=20)] * 8 + [models.draw("star", n=10)] * 12
    with monkeypatch.context() as patch, pytest.raises(UnavailableError, match="ruptures"):
        patch.setitem(sys.modules, "ruptures", None)
        baselines.ruptures_boundary(graphs)
    pytest.importorskip("ruptures")
    assert baselines.ruptures_boundary(graphs) == 8


def test_lad_takes_each_windows_rise_before_the_larger():
    """After cycle, star, star, cycle, the short window is surprised again and the long one less."""
    cycle, star = models.draw("cycle", n=20), models.draw("star", n=20)
    scores = baselines.lad([cycle] * 8 + [star, star, cycle], short=1, long=6)
    assert scores[7] > 0.1 and scores[9] == pytest.approx(scores[7])
