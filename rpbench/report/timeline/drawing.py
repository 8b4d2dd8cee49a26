"""What to draw of a network before and after a change, and where. It knows no plotting library."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import leaves_list, linkage

from rpbench.foundation.arrays import Array, Sparse
from rpbench.graph import Graph, degrees, edge_count, links, subgraph, undirected
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.differences import leading_edges, leading_vertices
from rpbench.report.timeline.groups import Groups
from rpbench.report.timeline.layout import spring_layout

MARKED_VERTICES = 8  # that are named in a drawing
MARKED_EDGES = 5  # that grew, and as many that shrank
LABEL_LENGTH = 18  # letters, after which a name is cut
_LETTER = 0.017  # the width of a letter, where the layout is 1 wide
_LINE = 0.036  # the height of a label, in the drawing's units
_GAP = 0.007  # between an arc and the line from its tail to its head
_WHOLE_UP_TO = 300  # vertices; a larger network is drawn around the change
_AROUND = 150  # vertices of a large graph that are drawn around the change
# A layout is a hairball from this mean degree on; or from the lower one, if most pairs are edges.
_DENSE = 30
_DENSE_IF_FULL = 10
_MOST_TICKS = 32  # names along a matrix
_FAINT_EDGES = 600  # per side: the heaviest


class Matrices(NamedTuple):
    """The weights before and after, in an `order` of the vertices that puts like ones together."""

    order: Array
    sides: dict[str, Array]
    heaviest: float  # the weight that gets the darkest colour, on both sides


@dataclass(frozen=True)
class Drawing:
    """Both sides of a contrast in one layout.

    Attributes
    ----------
    vertices
        ``label``, ``x``, ``y``, ``score``, the strength ``before`` and ``after``, and whether it is
        ``marked``; and the number of its ``group``, if there are groups. The largest scores come
        first.
    marked_edges
        ``u`` and ``v``, which are rows of `vertices`; ``score``; the weight ``before``, ``after``;
        and the line, from ``x0``, ``y0`` to ``x1``, ``y1``.
    faint_edges
        For "before" and for "after", the ends of the heaviest edges, a pair per row: those that
        are light among all of both sides, those that are middling, and those that are heavy.
    caption
        What is shown, and what is left out.
    matrices
        What to draw in place of the layout, if the network is too dense for one.
    directed
        Whether the edges are arcs, from the first of their ends to the second.
    groups
        The names of all the groups, if the vertices are coloured by them.
    """

    vertices: pd.DataFrame
    marked_edges: pd.DataFrame
    faint_edges: dict[str, list[Array]]
    caption: str
    matrices: Matrices | None
    directed: bool = False
    groups: Sequence[str] = ()

    @property
    def heaviest_marked(self) -> float:
        """The weight that gets the widest line."""
        return float(self.marked_edges[["before", "after"]].to_numpy().max(initial=0.0)) or 1.0


def draw(contrast: Contrast, groups: Groups | None = None) -> Drawing:
    """Choose the vertices and edges to show, and lay them out."""
    position = {label: i for i, label in enumerate(contrast.before.labels)}
    ranked = contrast.explanation.vertices
    scores = np.zeros(len(position))
    scores[[position[label] for label in ranked["vertex"]]] = ranked["score"]
    marked = [position[label] for label in leading_vertices(contrast, MARKED_VERTICES)["vertex"]]
    marked_edges = leading_edges(contrast, MARKED_EDGES)
    sources = [position[label] for label in marked_edges["source"]]
    targets = [position[label] for label in marked_edges["target"]]

    before, after = undirected(contrast.before), undirected(contrast.after)
    both = _shares(before.adjacency) + _shares(after.adjacency)
    active = np.flatnonzero(np.diff(both.indptr))
    centres = marked + sources + targets or np.argsort(-scores)[:MARKED_VERTICES].tolist()
    shown = active if len(active) <= _WHOLE_UP_TO else _around(both, centres)
    shown = shown[np.argsort(-scores[shown], kind="stable")]
    row = np.zeros(len(position), dtype=int)
    row[shown] = np.arange(len(shown))

    among = both[shown][:, shown]
    is_dense = _is_dense(among)
    x, y = np.zeros((2, len(shown))) if is_dense else spring_layout(among).T
    vertices = {
        "label": [str(contrast.before.labels[i]) for i in shown],
        "x": x,
        "y": y,
        "score": scores[shown],
        "before": degrees(contrast.before)[shown],
        "after": degrees(contrast.after)[shown],
        "marked": np.isin(shown, marked),
    }
    if groups:
        vertices["group"] = groups.of_each(contrast.before.labels)[shown]
    sides = {"before": subgraph(contrast.before, shown), "after": subgraph(contrast.after, shown)}
    thinned = any(edge_count(side) > _FAINT_EDGES for side in sides.values())
    directed = contrast.before.directed
    lines = _lines(np.column_stack([x, y]), row[sources], row[targets], directed)
    return Drawing(
        pd.DataFrame(vertices),
        marked_edges[["score", "before", "after"]].assign(u=row[sources], v=row[targets], **lines),
        _heaviest(sides),
        _caption(len(shown), len(active), thinned and not is_dense),
        _ordered_matrices(sides, vertices.get("group")) if is_dense else None,
        directed,
        groups.names if groups else (),
    )


def _usual_width(label: str) -> float:
    return _LETTER * (1 + min(len(label), LABEL_LENGTH))


def named(
    drawing: Drawing,
    width: Callable[[str], float] = _usual_width,
    line: float = _LINE,
    spot: float = _LETTER,
) -> pd.DataFrame:
    """The marked vertices and the ends of marked edges, with ``label_x`` and ``label_y``.

    A label's `width`, the height of its `line`, and the `spot` that a vertex covers are in the
    drawing's units.
    """
    ends = drawing.marked_edges[["u", "v"]].to_numpy()
    vertices = drawing.vertices
    vertices = vertices[vertices["marked"] | vertices.index.isin(ends.ravel())]
    widths = np.array([width(label) for label in vertices["label"]])
    middles = drawing.vertices[["x", "y"]].to_numpy()[ends].mean(axis=1)
    x, y = _label_places(vertices[["x", "y"]].to_numpy(), widths, line, spot, middles).T
    return vertices.assign(label_x=x, label_y=y)


def names_in(drawing: Drawing) -> list[str]:
    """The labels that a figure of it shows."""
    if drawing.matrices is None:
        return [*named(drawing)["label"], *groups_in(drawing).values()]
    return list(matrix_ticks(drawing).values())


def groups_in(drawing: Drawing) -> dict[int, str]:
    """By their numbers, the names of the groups that have a vertex in it."""
    numbers = sorted(set(drawing.vertices["group"].tolist())) if drawing.groups else []
    return {number: drawing.groups[number] for number in numbers}


def matrix_ticks(drawing: Drawing) -> dict[float, str]:
    """The names along the matrices, by row: of the groups; or of the marked vertices and others."""
    assert drawing.matrices is not None
    vertices = drawing.vertices.iloc[drawing.matrices.order].reset_index(drop=True)
    if drawing.groups:
        rows = vertices.groupby("group").indices
        return {float(at.mean()): drawing.groups[group] for group, at in rows.items()}
    room = len(vertices) / _MOST_TICKS
    ticks: list[int] = []
    for row in [*np.flatnonzero(vertices["marked"]).tolist(), *range(len(vertices))]:
        if all(abs(row - other) >= room for other in ticks):
            ticks.append(row)
    return {row: vertices["label"][row] for row in sorted(ticks)}


def _label_places(points: Array, widths: Array, line: float, spot: float, spared: Array) -> Array:
    """For each label in turn, the nearest place that covers no label, point or `spared` spot."""
    directions = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    centres = [*points, *spared]
    sizes = [np.array([spot, spot])] * len(centres)
    for point, width in zip(points, widths, strict=True):
        size = np.array([width, line])
        beside = directions * (size + spot + 0.004) / 2
        places = np.vstack([point + beside + directions * ring * line for ring in range(12)])
        places[:, 0] = np.clip(places[:, 0], width / 2 - 0.1, 1.1 - width / 2)
        places[:, 1] = np.clip(places[:, 1], line / 2 - 0.04, 1.07 - line / 2)
        overlaps = (np.array(sizes) + size) / 2 - np.abs(places[:, None] - np.array(centres))
        areas = np.maximum(overlaps, 0).prod(axis=2)
        on_label = areas[:, len(points) + len(spared) :].any(axis=1)
        covered = areas.sum(axis=1) + on_label
        covered[4 * len(directions) :] += 0.5  # a far place only where no near one is free
        centres.append(places[covered.argmin()])
        sizes.append(size)
    return np.array(centres[len(points) + len(spared) :]).reshape(-1, 2)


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


def _is_dense(adjacency: Sparse) -> bool:
    """Light edges hardly count: the degree is that of equal weights with the same concentration."""
    n = adjacency.shape[0]
    degree = adjacency.sum() ** 2 / np.sum(adjacency.data**2) / n if adjacency.nnz else 0
    return bool(degree > _DENSE or degree > max(_DENSE_IF_FULL, 0.6 * n))


def _lines(points: Array, u: Array, v: Array, directed: bool) -> dict[str, Array]:
    """An arc runs a little to the right, beside its reverse, and stops short of its head."""
    start, end = points[u], points[v]
    if directed:
        along = (end - start) / np.maximum(np.hypot(*(end - start).T), 1e-9)[:, None]
        aside = _GAP * along[:, ::-1] * (1, -1)
        start, end = start + aside, end + aside - 2 * _GAP * along
    return dict(zip(("x0", "y0", "x1", "y1"), np.hstack([start, end]).T, strict=True))


def _heaviest(sides: dict[str, Graph]) -> dict[str, list[Array]]:
    """Both sides are on one scale, so that a fall in all weights shows."""
    usual = max(x.adjacency.data.mean() if edge_count(x) else 0.0 for x in sides.values())
    faint = {}
    for name, side in sides.items():
        u, v, weights = links(side)
        kept = np.argsort(-weights, kind="stable")[:_FAINT_EDGES]
        classes = np.digitize(weights[kept], [0.5 * usual, 1.5 * usual])
        faint[name] = [np.column_stack([u, v])[kept[classes == each]] for each in range(3)]
    return faint


def _ordered_matrices(graphs: dict[str, Graph], groups: Any) -> Matrices:
    sides = {name: graph.adjacency for name, graph in graphs.items()}
    dense = {name: side.toarray() for name, side in sides.items()}
    rows = np.sqrt(np.hstack([_shares(side).toarray() for side in sides.values()]))
    order = leaves_list(linkage(rows, "average", optimal_ordering=True))
    if groups is not None:
        order = order[np.argsort(groups[order], kind="stable")]
    heaviest = max(np.quantile(side.data, 0.98) for side in sides.values() if side.nnz)
    return Matrices(order, {name: x[np.ix_(order, order)] for name, x in dense.items()}, heaviest)


def _caption(shown: int, active: int, thinned: bool) -> str:
    if shown == active:
        vertices = f"All {active:,} vertices that have an edge on either side"
    else:
        vertices = f"The {shown:,} vertices nearest to the change, of {active:,}"
    among = f", and up to {_FAINT_EDGES} of their heaviest edges" if thinned else ""
    return f"{vertices}{among}."
