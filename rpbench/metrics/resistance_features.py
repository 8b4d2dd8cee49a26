"""A graph's resistances as features: one dense inverse per component, and its estimated error."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import isfinite
from typing import Any, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from rpbench.batch.norms import VertexMatrix, feature_distance
from rpbench.contract import Cost
from rpbench.contract.cost import INVERSE
from rpbench.foundation.arrays import EPS, Array
from rpbench.foundation.costs import Work
from rpbench.foundation.errors import PrecisionError, TooLargeError, check_number
from rpbench.foundation.resources import fits
from rpbench.graph import Graph, subgraph, unchecked_graph
from rpbench.graph.blocks import Block, Blocks
from rpbench.graph.stacks import diagonals, row_sums, same_component
from rpbench.linalg.auto import DENSE_FOR_ALL_PAIRS
from rpbench.linalg.lapack import invert_each
from rpbench.resistances.exact.distance import exact_distance
from rpbench.resistances.network import TOLERANCE, Network
from rpbench.resistances.work import exact_seconds

#: The resistances of a larger component are never held all at once.
MAX_COMPONENT = 10_000

#: Turns a block's resistances into features, in place. It is given the regularizing weight too.
Finish: TypeAlias = Callable[[Array, Block, float], None]

_kept_closeness: WeakKeyDictionary[Network, VertexMatrix | None] = WeakKeyDictionary()


def resistances(
    graph: Graph, *, regularize: float | None = None, solver: str = "auto"
) -> VertexMatrix | None:
    """R, if the graph is connected."""
    return resistance_features(graph, regularize, solver, None, connected=True)


def closeness(
    graph: Graph, *, regularize: float | None = None, solver: str = "auto"
) -> VertexMatrix | None:
    """1 / (1 + R) off the diagonal. It is 1 − R / (1 + R), and zero between components."""
    found = resistance_features(graph, regularize, solver, _to_closeness, connected=False)
    if found is None:
        return None
    most = float(graph.adjacency.data.sum()) + (regularize or 0.0) * len(graph)
    return VertexMatrix(found.vertices, found.lengths, found.values, _damped(found.error, most))


def stacked_resistances(
    stack: Array, *, regularize: float | None = None, solver: str = "auto"
) -> list[VertexMatrix | None]:
    """The `resistances` of each graph of a stack, if they take no more than one inverse."""
    if regularize is not None or solver != "auto":
        return [None] * len(stack)
    is_sound = row_sums(stack).all(axis=1)
    matrices, errors = _by_inverses(stack, None)
    # A graph in pieces has a singular matrix, and so an error as large as its resistances.
    is_sound &= errors < TOLERANCE * matrices[:, 0].max(axis=1)
    return _if_finite(matrices, np.where(is_sound, errors, np.inf))


def stacked_closeness(
    stack: Array, *, regularize: float | None = None, solver: str = "auto"
) -> list[VertexMatrix | None]:
    """The same for `closeness`."""
    if regularize is not None or solver != "auto":
        return [None] * len(stack)
    totals = stack.sum(axis=(1, 2))
    matrices, errors = resistances_in_pieces(stack)
    _to_closeness(matrices)
    return _if_finite(matrices, _damped(errors, totals))


def resistances_in_pieces(stack: Array) -> tuple[Array, Array]:
    """Each graph's R, in place and infinite between components; and its largest error.

    The upper triangles are valid.
    """
    together = same_component(stack)
    return _by_inverses(stack, None if together.all() else together)


def _if_finite(matrices: Array, errors: Array) -> list[VertexMatrix | None]:
    return [x if isfinite(x.error) else None for x in VertexMatrix.of_stack(matrices, errors)]


def renormalized_distance(a: Network, b: Network, p: int) -> float:
    """Renormalized RP-p: component by component where the graphs are in pieces of modest size."""
    if not _in_modest_pieces(a, b):
        return exact_distance(a, b, p, renormalize=True)
    for network in (a, b):
        if network not in _kept_closeness:
            _kept_closeness[network] = closeness(network.graph)
    first = _kept_closeness[a]
    second = _kept_closeness[b]
    if first is not None and second is not None:
        value = feature_distance(first, second, p)
        if first.error_in_norm(p) + second.error_in_norm(p) <= TOLERANCE * value:
            return value
    active = np.union1d(a.laplacian.active, b.laplacian.active)
    if len(active) < len(a.graph):
        a, b = (Network(subgraph(network.graph, active)) for network in (a, b))
    return exact_distance(a, b, p, renormalize=True)


def resistance_features(
    graph: Graph, regularize: float | None, solver: str, finish: Finish | None, connected: bool
) -> VertexMatrix | None:
    """The finished resistances; or None if they are infinite, too many or beyond floating point."""
    if solver != "auto":
        return None
    shift = 0.0 if regularize is None else check_number("regularize", regularize)
    blocks = Blocks(graph.adjacency, tell_apart=True)
    if connected and not (blocks.connected or shift):
        return None
    sizes = np.array([len(graph)]) if shift else blocks.sizes
    if sizes.max(initial=0) > MAX_COMPONENT or not fits(16 * float(sizes @ sizes)):
        return None
    errors = [0.0]
    finished = []
    with suppress(PrecisionError, TooLargeError), np.errstate(all="ignore"):
        for block in [Block.whole(graph.adjacency)] if shift else blocks:
            if shift or len(block.vertices) > DENSE_FOR_ALL_PAIRS:
                matrix, error = _by_solver(block, shift)
            else:
                matrix, error = _by_inverse(block)
            if finish:
                finish(matrix, block, shift)
            finished.append((block.vertices, matrix))
            errors.append(error)
        if np.isfinite(errors).all():
            return VertexMatrix.of(finished, max(errors))
    return None


def _in_modest_pieces(a: Network, b: Network) -> bool:
    if a.regularize or a.solver_name != "auto":
        return False
    if a.laplacian.connected and b.laplacian.connected:
        return False
    return max(a.laplacian.sizes.max(), b.laplacian.sizes.max()) <= DENSE_FOR_ALL_PAIRS


def _to_closeness(matrix: Array, *_: Any) -> None:
    matrix += 1.0
    np.reciprocal(matrix, out=matrix)
    diagonals(matrix)[:] = 0.0


def _damped(error: Any, most: Any) -> Any:
    """A resistance is at least 1 / degree, which limits how much of its error `closeness` has."""
    return error * (most / (1 + most)) ** 2 + EPS * most / (1 + most)


def _by_inverse(block: Block) -> tuple[Array, float]:
    is_one = (block.component == block.component[0]).all()
    together = None if is_one else (block.component[:, None] == block.component)[None]
    matrices, errors = _by_inverses(block.stack(), together)
    return matrices[0], float(errors[0])


def _by_inverses(stack: Array, together: Array | None) -> tuple[Array, Array]:
    """Invert L + αP in place, where P averages over each component and α is its mean degree.

    `together` marks the pairs within a component; None stands for all.
    """
    degrees = row_sums(stack)
    if together is None:
        lift = degrees.sum(axis=1, keepdims=True) / stack.shape[1] ** 2
        np.subtract(lift[:, :, None], stack, out=stack)
    else:
        lift = (together @ degrees[:, :, None])[:, :, 0] / together.sum(axis=2) ** 2
        np.subtract(together * lift[:, :, None], stack, out=stack)
    diagonals(stack)[:] += degrees + (degrees == 0)
    diagonal = diagonals(invert_each(stack)) * (degrees > 0)
    stack *= -2.0
    stack += diagonal[:, :, None]
    stack += diagonal[:, None]
    diagonals(stack)[:] = 0.0
    if together is not None:
        stack[~together] = np.inf
    # Rounding acts as a leak of EPS · degree from each vertex to the ground.
    return stack, 4 * EPS * diagonal.max(axis=1) * np.sum((degrees + lift) * diagonal, axis=1)


def _by_solver(block: Block, shift: float) -> tuple[Array, float]:
    """For one large component, which may have a sparse factor, or a whole regularized graph."""
    n = len(block.vertices)
    matrix = np.zeros((n, n))
    if not n:
        return matrix, 0.0
    adjacency = sp.csr_array((block.weights, (block.rows, block.columns)), shape=(n, n))
    network = Network(unchecked_graph(adjacency, tuple(range(n))), shift)
    solver = network.solver()
    vertices = np.arange(n)
    for start in range(0, n, solver.block_width):
        stop = start + solver.block_width
        matrix[:stop, start:stop] = solver.resistances(vertices[:stop], vertices[start:stop])
        if not network.laplacian.connected:
            matrix[:stop, start:stop] += network.apart(vertices[:stop, None], vertices[start:stop])
    np.fill_diagonal(matrix, 0.0)
    between_components = 0.0 if network.laplacian.connected else 2 * EPS / (shift * n)
    return matrix, 4 * solver.entry_error + between_components


def resistance_cost(p: int | None, *, renormalize: bool = False) -> Cost:
    """That of the RP distances. A `p` of None is the metric's option."""
    fixed: dict[str, Any] = {} if p is None else {"p": p}
    return Cost(
        INVERSE,
        Work(calls=4, dense_passes=2),
        among_many=Work(calls=0.001, dense_passes=0.05 if p == 1 else 0.02),
        sparse_factor=True,
        largest_among_many=MAX_COMPONENT,
        between=partial(exact_seconds, renormalize=renormalize, **fixed),
    )
