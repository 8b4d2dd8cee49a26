import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import font_manager
from matplotlib.colors import to_rgba_array
from scipy.spatial.distance import pdist

from rpbench.graph.sequence import GraphSequence
from rpbench.io.arguments import as_sequence
from rpbench.metrics import METRICS
from rpbench.report.timeline import palette
from rpbench.report.timeline.contrasts import Stretches, contrast
from rpbench.report.timeline.differences import details
from rpbench.report.timeline.drawing import draw, named
from rpbench.report.timeline.lettering import Lettering


def contrast_of(before, after):
    series = GraphSequence.of(as_sequence([before, after]), times=pd.RangeIndex(2))
    return contrast(series, Stretches(np.array([0]), np.array([1])), METRICS["green"])


def test_a_large_graph_is_drawn_around_the_change():
    before = nx.grid_2d_graph(50, 50)
    after = nx.Graph([*before.edges, ((10, 10), (40, 40))])
    drawing = draw(contrast_of(before, after))
    assert set(named(drawing)["label"]) == {"(10, 10)", "(40, 40)"}
    assert {"(10, 12)", "(39, 40)"} < set(drawing.vertices["label"])
    assert "(25, 25)" not in set(drawing.vertices["label"]) and "of 2,500" in drawing.caption
    before, after = (len(np.vstack(side)) for side in drawing.faint_edges.values())
    assert after == before + 1


def test_communities_lie_apart_in_the_layout():
    before = nx.barbell_graph(15, 0)
    vertices = draw(contrast_of(before, nx.Graph([*before.edges, (0, 29)]))).vertices
    teams = vertices.groupby(vertices["label"].astype(int) < 15)[["x", "y"]]
    assert np.linalg.norm(teams.mean().diff().iloc[1]) > 2 * teams.std().to_numpy().max()


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (nx.path_graph(5), nx.empty_graph(5), "fell silent"),
        (nx.empty_graph(5), nx.path_graph(5), "5 vertices became active"),
        (nx.path_graph(5), nx.path_graph(4), "fell from 4 to 3."),
        (nx.path_graph(5), nx.path_graph(5), "are alike"),
    ],
)
def test_the_sentences_fit_the_change(before, after, said):
    found = contrast_of(before, after)
    assert said in details(found, None)
    assert np.isfinite(draw(found).vertices[["x", "y"]].to_numpy()).all()


@pytest.mark.parametrize("count", [3, 14, 30, 201])
def test_no_two_groups_or_states_share_a_colour(count):
    states = palette.state_colours(list(range(count)), silent={0})
    for colours in (palette.group_colours(count), list(states.values())):
        assert len(colours) == count
        assert pdist(to_rgba_array(colours)).min() > (0.1 if count <= 30 else 0.04)


def test_a_label_that_no_font_has_is_numbered_and_remarked(monkeypatch):
    fonts = font_manager.fontManager.ttflist
    own = [font for font in fonts if font.name.startswith(("DejaVu", "Last Resort"))]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    lettering = Lettering(["Zoë", "東京"])
    assert [lettering.text("Zoë"), lettering.text("東京")] == ["Zoë", "[1]"]
    assert "[1] 東京" in lettering.remark()


def test_another_font_is_found_for_what_the_usual_one_lacks():
    lettering = Lettering(["ℊ"])  # matplotlib's STIX fonts have it
    assert len(lettering.families) == 2 and not lettering.remark()
