"""Metrics that only count edges follow the same rules for weights as all others."""

import networkx as nx
import pytest

import rpbench as rp

pytestmark = pytest.mark.parametrize("name", ["hamming", "jaccard", "degree_divergence"])


def converted(a, b, name):
    return rp.distance(rp.read_graph(a), rp.read_graph(b), name)


@pytest.mark.parametrize("edge", [(3, 3, 1), (0, 5, 0), (0, 40, 1), (0, "5", 1)])
def test_loops_zeros_and_further_vertices_follow_the_usual_rules(name, edge):
    a, b = nx.karate_club_graph(), nx.karate_club_graph()
    b.add_weighted_edges_from([edge])
    assert rp.distance(a, b, name) == pytest.approx(converted(a, b, name))


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "heavy"])
def test_bad_weights_are_still_refused(name, weight):
    a, b = nx.karate_club_graph(), nx.karate_club_graph()
    b[0][1]["weight"] = weight
    with pytest.raises(rp.InputError):
        rp.distance(a, b, name)
    assert rp.distance(a, b, name, weight=None) == 0
