"""The model of two rings, and what each kind of change does to it, as networkx measures that."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rpbench.foundation.errors import NotApplicableError
from rpbench.models.ring_changes import CHANGES, Scene
from rpbench.models.rings import TwoRings, from_matrix

LADDER = [1 / 8, 1 / 2, 1.0]


def scene_of(seed=0, **settings):
    rng = np.random.default_rng(seed)
    model = TwoRings.random(rng, **settings)
    return Scene(model.draw(rng), model, rng)


@pytest.mark.parametrize(("inner_edges", "spread"), [(570, 0.4), (2300, 0.1), (3540, 1.0)])
def test_the_chances_add_up_to_the_expected_edges(inner_edges, spread):
    model = scene_of(inner_edges=inner_edges, spread=spread).model
    assert model.chances[model.inner].sum() == pytest.approx(2 * inner_edges)
    assert model.chances[model.across].sum() == pytest.approx(2 * 30)
    assert model.chances.max() <= 1 and np.allclose(model.chances, model.chances.T)


def test_noise_redraws_its_share_of_the_pairs():
    graph, model, rng = scene_of()
    copies = np.array([model.redraw(graph, 0.2, rng) for _ in range(100)])
    lost = (copies == 0)[:, graph > 0].mean()
    assert lost == pytest.approx(0.2 * (1 - model.chances[graph > 0]).mean(), rel=0.05)
    assert graph[graph > 0].mean() == pytest.approx(2, rel=0.1)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sampled_from(list(CHANGES)), st.integers(4, 30), st.floats(0, 1), st.integers(0, 99))
def test_a_change_keeps_a_valid_graph_and_its_weights(kind, n, density, seed):
    """Also where the graph is too small, too empty or too full for the usual counts."""
    inner_pairs = (n // 2) * (n // 2 - 1)
    scene = scene_of(seed, n=n, inner_edges=density * inner_pairs, bridges=2)
    before = scene.graph.copy()
    for changed in CHANGES[kind](scene, LADDER):
        assert (changed == changed.T).all() and not changed.diagonal().any()
        assert kind == "geometry" or (np.sort(changed, None) == np.sort(before, None)).all()
        assert (from_matrix(changed, tuple(range(n))).adjacency.toarray() == changed).all()
    assert (scene.graph == before).all()


def bridges_of(graph):
    return nx.cut_size(graph, range(60))


@pytest.mark.parametrize(
    ("kind", "measure", "direction"),
    [
        ("bridges", bridges_of, -1),
        ("merge", bridges_of, 1),
        ("clique", lambda graph: max(map(len, nx.find_cliques(graph))), 1),
        ("triangles", nx.transitivity, 1),
        ("assortativity", nx.degree_assortativity_coefficient, 1),
    ],
)
def test_a_change_moves_what_it_is_named_for(kind, measure, direction):
    scene = scene_of()
    graphs = list(map(nx.from_numpy_array, [scene.graph, *CHANGES[kind](scene, [0.5, 1.0])]))
    assert (direction * np.diff(list(map(measure, graphs))) > 0).all()
    if measure is not bridges_of:
        assert bridges_of(graphs[-1]) == bridges_of(graphs[0])
    if kind in ("triangles", "assortativity"):
        assert dict(graphs[-1].degree) == dict(graphs[0].degree)


def test_the_counts_at_full_strength():
    scene = scene_of()
    full = {kind: next(change(scene, [1.0])) for kind, change in CHANGES.items()}
    gone = {kind: np.sum((scene.graph > 0) & (full[kind] == 0)) // 2 for kind in full}
    assert [gone[kind] for kind in ("rewire", "merge", "clique", "weights")] == [256, 128, 96, 0]
    assert not full["bridges"][:60, 60:].any()
    assert not full["hub"][np.count_nonzero(scene.graph, axis=1).argmax()].any()
    assert np.mean(full["weights"][scene.graph > 0] != scene.graph[scene.graph > 0]) > 0.6


def test_changes_are_nested_and_no_shift_is_no_change():
    scene = scene_of()
    weak, strong = (each != scene.graph for each in CHANGES["rewire"](scene, [0.25, 1.0]))
    assert weak.sum() == strong.sum() / 4 and strong[weak].all()
    unmoved, moved = CHANGES["geometry"](scene, [0.0, 1.0])
    assert (unmoved == scene.graph).all() and (moved != scene.graph).sum() > 1000
    assert np.count_nonzero(moved) == pytest.approx(np.count_nonzero(scene.graph), rel=0.1)


def test_a_fit_finds_the_sides_and_the_rings_again():
    graph, model, _ = scene_of(inner_edges=1500, spread=0.1)
    fitted = TwoRings.fitted(graph)
    assert (fitted.inner == model.inner).all()
    assert fitted.bridges == np.count_nonzero(graph[:60, 60:])
    assert np.corrcoef(fitted.chances[model.inner], model.chances[model.inner])[0, 1] > 0.9


@pytest.mark.parametrize(("kind", "words"), [("weights", "all equal"), ("bridges", "no edge")])
def test_a_change_that_a_graph_has_no_room_for_is_refused(kind, words):
    graph = nx.to_numpy_array(nx.disjoint_union(nx.complete_graph(5), nx.complete_graph(5)))
    with pytest.raises(NotApplicableError, match=words):
        list(CHANGES[kind](Scene(graph, TwoRings.fitted(graph), np.random.default_rng(0)), LADDER))
