"""The diagonal of a Laplacian's inverse where all degrees are alike, from the short cycles."""

import numpy as np
import scipy.sparse as sp
from numpy.polynomial import Polynomial

from rpbench.foundation.arrays import Array, reciprocal
from rpbench.linalg import Laplacian

_CHUNK = 20_000  # vertices whose walks are held at once


def cycle_depth(laplacian: Laplacian) -> int:
    """How many steps from every vertex `cycle_diagonal` can afford to walk."""
    counts = np.diff(laplacian.adjacency.indptr).astype(np.float64)
    branching = max(counts @ counts / max(counts.sum(), 1.0) - 1, 1.0)
    affordable = max(3e6, 25 * counts.sum())
    return max(
        depth for depth in range(1, 7) if counts.sum() * branching ** (depth - 1) <= affordable
    )


def cycle_diagonal(laplacian: Laplacian, depth: int) -> Array:
    """The diagonal of a graph with equal degrees, from its cycles of up to 2 · depth edges.

    If all degrees are d, M is (d − 1) / (d (d − 2)) times the sum over lengths k of the
    non-backtracking walks of that length over (d − 1)ᵏ. Those are polynomials in the adjacency
    matrix, so the chances that a random walk returns give the diagonal.
    """
    degree = max(laplacian.adjacency.nnz / max(len(laplacian.active), 1), 3.0)
    step = Polynomial([0.0, degree])
    walks = [Polynomial([1.0]), step, step**2 - degree]
    while len(walks) <= 2 * depth:
        walks.append(step * walks[-1] - (degree - 1) * walks[-2])
    series = sum((walk / (degree - 1) ** k for k, walk in enumerate(walks)), Polynomial([0.0]))
    returns = _return_chances(laplacian, depth)
    scale = (degree - 1) / (degree - 2) * reciprocal(laplacian.degrees + laplacian.shift)
    return scale * (series.coef.astype(np.float64) @ returns)


def _return_chances(laplacian: Laplacian, depth: int) -> Array:
    """Row k holds the chance that a walk from each vertex is back after k steps, to 2 · depth."""
    root = sp.diags_array(reciprocal(laplacian.degrees + laplacian.shift) ** 0.5)
    walk = sp.csr_array(root @ laplacian.adjacency @ root)
    chances = np.zeros((2 * depth + 1, laplacian.n))
    chances[0] = 1.0
    for start in range(0, laplacian.n, _CHUNK):
        at = slice(start, start + _CHUNK)
        reached = walk[at]
        chances[2, at] = reached.power(2).sum(axis=1)
        for steps in range(2, depth + 1):
            further = reached @ walk
            chances[2 * steps - 1, at] = further.multiply(reached).sum(axis=1)
            squares = sp.csr_array(
                (further.data**2, further.indices, further.indptr), further.shape
            )
            chances[2 * steps, at] = squares.sum(axis=1)
            reached = further
    return chances
