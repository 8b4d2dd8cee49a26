"""What to draw of a network before and after a change, and where. It knows no plotting library."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph import degrees, edges
from rpbench.temporal.contrasts import Contrast

MARKED_VERTICES = 8  # that are named in a drawing
_MARKED_EDGES = 5  # that grew, and as many that shrank
LABEL_LENGTH = 18  # letters, after which a name is cut
_LETTER = 0.017  # the width of a letter, where the layout is 1 wide
_LINE = 0.036  # the height of a label, in the drawing's units
_WHOLE_UP_TO = 300  # vertices; a larger network is drawn around the change
_AROUND = 150  # vertices of a large graph that are drawn around the change
_FAINT_EDGES = 600  # per side: the heaviest
_NEGLIGIBLE = 0.25  # of the leading score: what has less is not marked


@dataclass(frozen=True)
class Drawing:
    """Both sides of a contrast in one layout.

    Attributes
    ----------
    vertices
        ``label``, ``x``, ``y``, ``score``, the strength ``before`` and ``after``, and whether it is
        ``marked``. The largest scores come first.
    marked_edges
        ``u`` and ``v``, which are rows of `vertices`; ``score``; the weight ``before``, ``after``.
    faint_edges
        For "before" and for "after", the ends of the heaviest edges, a pair per row: those that
        are light among them, those that are middling, and those that are heavy.
    caption
        What is shown, and what is left out.
    """

    vertices: pd.DataFrame
    marked_edges: pd.DataFrame
    faint_edges: dict[str, list[Array]]
    caption: str

    @property
    def heaviest_marked(self) -> float:
        """The weight that gets the widest line."""
        return float(self.marked_edges[["before", "after"]].to_numpy().max(initial=0.0)) or 1.0


def draw(contrast: Contrast) -> Drawing:
    """Choose the vertices and edges to show, and lay them out."""
    position = {label: i for i, label in enumerate(contrast.before.labels)}
    ranked = contrast.explanation.vertices
    scores = np.zeros(len(position))
    scores[[position[label] for label in ranked["vertex"]]] = ranked["score"]
    marked = [position[label] for label in leading(ranked, MARKED_VERTICES)["vertex"]]
    marked_edges = leading_edges(contrast.explanation.edges)
    sources = [position[label] for label in marked_edges["source"]]
    targets = [position[label] for label in marked_edges["target"]]

    both = _shares(contrast.before.adjacency) + _shares(contrast.after.adjacency)
    active = np.flatnonzero(np.diff(both.indptr))
    shown = active if len(active) <= _WHOLE_UP_TO else _around(both, marked + sources + targets)
    shown = shown[np.argsort(-scores[shown], kind="stable")]
    row = np.zeros(len(position), dtype=int)
    row[shown] = np.arange(len(shown))

    x, y = _layout(both[shown][:, shown]).T
    vertices = {
        "label": [str(contrast.before.labels[i]) for i in shown],
        "x": x,
        "y": y,
        "score": scores[shown],
        "before": degrees(contrast.before)[shown],
        "after": degrees(contrast.after)[shown],
        "marked": np.isin(shown, marked),
    }
    sides = {
        "before": contrast.before.adjacency[shown][:, shown],
        "after": contrast.after.adjacency[shown][:, shown],
    }
    thinned = any(side.nnz > 2 * _FAINT_EDGES for side in sides.values())
    return Drawing(
        pd.DataFrame(vertices),
        marked_edges[["score", "before", "after"]].assign(u=row[sources], v=row[targets]),
        {name: _heaviest(side) for name, side in sides.items()},
        _caption(len(shown), len(active), thinned),
    )


def leading(ranked: pd.DataFrame, most: int) -> pd.DataFrame:
    """The first rows of a table of scores, less those that hardly count."""
    top = ranked.head(most)
    return top[top["score"] > _NEGLIGIBLE * top["score"].max()]


def leading_edges(ranked: pd.DataFrame) -> pd.DataFrame:
    """The first edges of each direction, so that a move shows where it led as well as whence."""
    counting = leading(ranked, len(ranked))
    return counting.groupby(counting["after"] > counting["before"]).head(_MARKED_EDGES)


def named(drawing: Drawing) -> pd.DataFrame:
    """The marked vertices and the ends of marked edges, with ``label_x`` and ``label_y``."""
    ends = drawing.marked_edges[["u", "v"]].to_numpy()
    vertices = drawing.vertices
    vertices = vertices[vertices["marked"] | vertices.index.isin(ends.ravel())]
    widths = _LETTER * (1 + np.minimum(vertices["label"].map(len).to_numpy(float), LABEL_LENGTH))
    x, y = _label_places(vertices[["x", "y"]].to_numpy(), widths).T
    return vertices.assign(label_x=x, label_y=y)


def _label_places(points: Array, widths: Array) -> Array:
    """For each label in turn, the nearest place that covers no earlier label and no point."""
    directions = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    centres = list(points)
    sizes = [np.array([_LETTER, _LETTER])] * len(points)
    for point, width in zip(points, widths, strict=True):
        size = np.array([width, _LINE])
        beside = directions * (size + _LETTER + 0.004) / 2
        places = np.vstack([point + beside + directions * ring * _LINE for ring in range(4)])
        places[:, 0] = np.clip(places[:, 0], width / 2 - 0.1, 1.1 - width / 2)
        places[:, 1] = np.clip(places[:, 1], -0.02, 1.05)
        overlaps = (np.array(sizes) + size) / 2 - np.abs(places[:, None] - np.array(centres))
        covered = np.maximum(overlaps, 0).prod(axis=2).sum(axis=1)
        centres.append(places[covered.argmin()])
        sizes.append(size)
    return np.array(centres[len(points) :]).reshape(-1, 2)


def _shares(adjacency: Sparse) -> Sparse:
    """Weights over their sum, so that a quiet side shapes the layout as much as a busy one."""
    return adjacency / (adjacency.sum() or 1.0)


def _around(adjacency: Sparse, centres: list[int]) -> Array:
    """The centres, and the vertices that a short random walk from them is likeliest to reach."""
    strengths = np.maximum(adjacency.sum(axis=1), np.finfo(float).tiny)
    walker = np.zeros(len(strengths))
    walker[centres] = 1.0
    visits = np.zeros(len(strengths))
    for _ in range(3):
        walker = 0.3 * (adjacency @ (walker / strengths))
        visits += walker
    visits[centres] = np.inf
    likeliest = np.argsort(-visits, kind="stable")[:_AROUND]
    return likeliest[visits[likeliest] > 0]


def _heaviest(adjacency: Sparse) -> list[Array]:
    u, v, weights = edges(adjacency)
    kept = np.argsort(-weights, kind="stable")[:_FAINT_EDGES]
    usual = weights[kept].mean() if len(kept) else 1.0
    classes = np.digitize(weights[kept], [0.5 * usual, 1.5 * usual])
    return [np.column_stack([u, v])[kept[classes == each]] for each in range(3)]


def _layout(adjacency: Sparse) -> Array:
    """Positions in the unit square. A hidden hub keeps loose parts from drifting off."""
    import networkx as nx

    n = adjacency.shape[0]
    if n == 0:
        return np.zeros((0, 2))
    springs = adjacency.toarray() ** 0.75
    strengths = np.maximum(springs.sum(axis=1), np.finfo(float).tiny) ** 0.5
    springs = np.pad(4 * springs / strengths / strengths[:, None], (0, 1))
    springs[n, :n] = springs[:n, n] = 0.06
    found = nx.spring_layout(nx.from_numpy_array(springs), iterations=60, seed=0)
    points = np.array([found[i] for i in range(n)])
    points = _spread(points - np.median(points, axis=0))
    return _in_unit_square(_kept_apart(_in_unit_square(points)))


def _in_unit_square(points: Array) -> Array:
    return (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)


def _kept_apart(points: Array) -> Array:
    """Loosen tight knots, in which a marked edge would be too short to see."""
    room = min(0.55 / len(points) ** 0.5, 0.1)
    for _ in range(25):
        i, j = KDTree(points).query_pairs(room, output_type="ndarray").T
        offsets = points[i] - points[j]
        lengths = np.maximum(np.hypot(*offsets.T), 1e-9)[:, None]
        pushes = 0.3 * (room - lengths) * offsets / lengths
        np.add.at(points, i, pushes)
        np.subtract.at(points, j, pushes)
    return points


def _spread(points: Array) -> Array:
    """Move each point along its ray from the origin, towards an even filling of the disc."""
    radii = np.maximum(np.hypot(*points.T), 1e-9)
    even = np.sqrt((radii.argsort().argsort() + 0.5) / len(radii))
    wanted = 0.7 * even + 0.3 * radii / radii.max()
    return points * (wanted / radii)[:, None]


def _caption(shown: int, active: int, thinned: bool) -> str:
    if shown == active:
        vertices = f"All {active:,} vertices that have an edge on either side"
    else:
        vertices = f"The {shown:,} vertices nearest to the change, of {active:,}"
    among = f", and up to {_FAINT_EDGES} of their heaviest edges" if thinned else ""
    return f"{vertices}{among}."
