"""Change scores that need no graph distance: what a metric has to beat."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import UnavailableError
from rpbench.graph import Graph, degrees, subgraph, undirected
from rpbench.temporal.search.strongest import strongest_boundary


def volume(graphs: Sequence[Graph]) -> Array:
    """The total weight of each later graph."""
    return np.array([graph.adjacency.sum() / 2 for graph in graphs])[1:]


def volume_change(graphs: Sequence[Graph]) -> Array:
    """The size of each step's change in total weight."""
    return np.abs(np.diff([graph.adjacency.sum() / 2 for graph in graphs]))


def active_vertices(graphs: Sequence[Graph]) -> Array:
    """The number of vertices that have an edge in each later graph."""
    return np.array([np.count_nonzero(degrees(graph)) for graph in graphs])[1:]


def turnover(graphs: Sequence[Graph]) -> Array:
    """The number of vertices that fell silent or resumed."""
    return np.diff([degrees(graph) > 0 for graph in graphs], axis=0).sum(axis=1)


def lad(graphs: Sequence[Graph], short: int = 5, long: int = 10) -> Array:
    """Laplacian Anomaly Detection (Huang et al., KDD 2020), on whole spectra.

    A graph's unit spectrum is compared with the leading singular vector of the last `short` and
    of the last `long` ones. As in the authors' code, each of the two cosine distances is 0 until
    `long` graphs have passed, and the score is the larger of their rises since the step before.
    """
    spectra = _unit_spectra(graphs)
    unlike = np.zeros((len(spectra), 2))
    for t in range(long, len(spectra)):
        for column, window in enumerate((short, long)):
            usual = np.linalg.svd(spectra[t - window : t], full_matrices=False)[2][0]
            unlike[t, column] = 1 - abs(usual @ spectra[t])
    return np.diff(unlike, axis=0).max(axis=1, initial=0.0)


def _unit_spectra(graphs: Sequence[Graph]) -> Array:
    """A row per graph: its Laplacian's eigenvalues, largest first, scaled to length 1."""
    active = [subgraph(undirected(graph), np.flatnonzero(degrees(graph))) for graph in graphs]
    spectra = np.zeros((len(graphs), max(1, *map(len, active))))
    for spectrum, graph in zip(spectra, active, strict=True):
        laplacian = np.diag(degrees(graph)) - graph.adjacency.toarray()
        spectrum[: len(graph)] = np.linalg.eigvalsh(laplacian)[::-1]
    return spectra / np.maximum(np.linalg.norm(spectra, axis=1), 1e-300)[:, None]


#: Each gives a score for every step of a series.
BASELINES: dict[str, Callable[[Sequence[Graph]], Array]] = {
    score.__name__: score for score in (volume, volume_change, active_vertices, turnover, lad)
}


def volume_boundary(graphs: Sequence[Graph]) -> int:
    """The strongest boundary in the total weight, found as for a metric."""
    return _shift_in([graph.adjacency.sum() for graph in graphs])


def active_vertices_boundary(graphs: Sequence[Graph]) -> int:
    """The strongest boundary in the number of vertices that have an edge."""
    return _shift_in([np.count_nonzero(degrees(graph)) for graph in graphs])


def lad_boundary(graphs: Sequence[Graph]) -> int:
    """The step with LAD's highest score. Its windows, 2 and 4, suit a series of twenty."""
    return int(lad(graphs, short=2, long=4).argmax()) + 1


def ruptures_boundary(graphs: Sequence[Graph]) -> int:
    """The best single break by the package ruptures, in five standardized plain features."""
    features = _standardized([_plain_features(graph) for graph in graphs])
    return int(_ruptures().Dynp(model="l2", min_size=2, jump=1).fit_predict(features, 1)[0])


def ruptures_changes(graphs: Sequence[Graph]) -> list[int]:
    """All breaks by its PELT, in the standardized edges, weight and active vertices."""
    counts = [
        (each.adjacency.nnz, each.adjacency.sum(), np.count_nonzero(degrees(each)))
        for each in graphs
    ]
    search = _ruptures().Pelt(model="l2", min_size=2, jump=1)
    return search.fit_predict(_standardized(counts), pen=3 * np.log(len(graphs)))[:-1]


def _ruptures() -> Any:
    try:
        import ruptures
    except ImportError:
        raise UnavailableError("This peer needs ruptures: `pip install ruptures`.") from None
    return ruptures


def _standardized(rows: Sequence[Any]) -> Array:
    features = np.array(rows, dtype=float)
    return (features - features.mean(axis=0)) / np.maximum(features.std(axis=0), 1e-12)


def _plain_features(graph: Graph) -> Array:
    """The logarithms of its weight, edges, active vertices, largest degree and components."""
    degree = np.diff(graph.adjacency.indptr)
    components = connected_components(graph.adjacency)[0] - np.count_nonzero(degree == 0)
    weight = graph.adjacency.sum() / 2
    active = np.count_nonzero(degree)
    return np.log1p([weight, degree.sum() / 2, active, degree.max(initial=0), components])


def _shift_in(values: Sequence[Any]) -> int:
    return strongest_boundary([np.abs(np.subtract.outer(values, values), dtype=float)])


#: Each gives the position of the first graph after the strongest boundary of a series.
BOUNDARY_BASELINES: dict[str, Callable[[Sequence[Graph]], int]] = {
    "volume": volume_boundary,
    "active_vertices": active_vertices_boundary,
    "lad": lad_boundary,
}
