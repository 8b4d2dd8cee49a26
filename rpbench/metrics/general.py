"""The paper's general form of a graph distance."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.contract import Cost, Direction
from rpbench.foundation.arrays import norm
from rpbench.foundation.costs import Size, Work
from rpbench.foundation.errors import InputError
from rpbench.foundation.resources import require_memory
from rpbench.graph import Graph
from rpbench.metrics.lookup import load
from rpbench.metrics.registry import register


def _function(name: str, target: Any) -> Any:
    function = load(target)
    if not callable(function):
        raise InputError(f"{name} must be a function or its import path, not {target!r}.")
    return function


def image(graph: Graph, *, phi: Any = None, sparse: bool = False) -> Any:
    if not sparse:
        require_memory(24 * len(graph) ** 2, "A dense adjacency matrix", "Pass sparse=True.")
    matrix = graph.adjacency.copy() if sparse else graph.adjacency.toarray()
    return matrix if phi is None else _function("phi", phi)(matrix)


def _cost(size: Size, *, phi: Any = None, d: Any = None, sparse: bool = False) -> Cost | None:
    if phi is not None or d is not None:
        return None
    if sparse:
        return Cost(Work(calls=0.5), Work(calls=1, sparse_passes=1))
    return Cost(Work(calls=0.1, dense_passes=0.2), Work(calls=0.1, dense_passes=0.4), whole=True)


@register(
    image,
    order_matters=True,
    title="General form",
    template=True,
    direction=Direction(),
    cost=_cost,
)
def general(a: Any, b: Any, *, d: Any = None) -> float:
    """Your own distance d(φ(A₁), φ(A₂)), from a map φ of adjacency matrices and a distance d.

    Each graph goes through φ once, so this is the quick way to compare many graphs by a costly
    matrix of your own. With neither option it is `frobenius`.

    Parameters
    ----------
    phi : callable or str, optional
        A function of an adjacency matrix, or its import path. By default the identity.
    d : callable or str, optional
        A function of two results of `phi` that returns a number, or its import path. By default
        the Frobenius norm of their difference.
    sparse : bool, default False
        Give `phi` a SciPy CSR array in place of a NumPy array.

    Raises
    ------
    InputError
        If `phi` or `d` is no function, or the result is no finite number.

    Notes
    -----
    Sizes: both matrices have the vertices of both graphs, in one order. So a graph goes through φ
    again when its partner brings other vertices.

    Cost: that of your functions, and O(n²) memory unless `sparse`.

    Examples
    --------
    >>> import networkx as nx, rpbench as rp
    >>> round(rp.distance(nx.path_graph(4), nx.cycle_graph(4), "general", phi=lambda a: a @ a), 4)
    2.4495

    References
    ----------
    N. D. Monnig and F. G. Meyer, "The resistance perturbation distance: a metric for the analysis
    of dynamic networks", Discrete Applied Mathematics 236, 2018. arXiv:1605.01091.
    """
    if d is not None:
        return _function("d", d)(a, b)
    difference = a - b
    return norm(difference.tocsr().data if sp.issparse(difference) else np.asarray(difference), 2)
