"""All forest or Green distances among many graphs, from the same random probes."""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sp

from rpbench.batch.estimate.sums import Powers, Scatter, pair_powers
from rpbench.foundation.arrays import Array, Sparse
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.linalg.base import WIDTH
from rpbench.resistances.estimate.grounded import GroundedInverse, without_diagonal

BLOCK = 2 * WIDTH  # probes that are solved together
_BUCKETS = 2048  # a probe's image is hashed into this many sums, which keeps its length


def by_shared_probes(
    adjacencies: Sequence[Callable[[], Sparse]],
    inverse: Callable[[Sparse], GroundedInverse],
    count: int,
    accuracy: float,
    rng: np.random.Generator,
) -> Powers:
    """The squared distances, from `count` probes. That is a multiple of `BLOCK`."""
    n = adjacencies[0]().shape[0]
    graphs = len(adjacencies)
    require_memory(
        8 * graphs * count * _BUCKETS + n * (count + graphs + 1500) + 64 * graphs**2,
        f"Estimating the distances among {graphs:,} graphs",
        "Raise rtol, or use fewer graphs or longer windows.",
    )
    blocks = [_Block(n, rng) for _ in range(count // BLOCK)]
    features = np.zeros((count, graphs, _BUCKETS))
    giants = _Giants(n, graphs, blocks)
    with progress("Probing each graph", graphs) as advance:
        for k, build in enumerate(adjacencies):
            adjacency = build()
            active = np.flatnonzero(np.diff(adjacency.indptr))
            if len(active):
                matrix = inverse(adjacency[active][:, active])
                features[:, k] = _features(matrix, active, blocks, accuracy)
                giants.record(k, matrix, active)
            advance()
    total = giants.exact_squares()
    scatter = Scatter(total.shape)
    for probe, of_probe in enumerate(features):
        squares = pair_powers(of_probe, 2) - giants.probed_squares(probe) / count
        total += squares
        scatter.add(squares, squares)
    return Powers(total, scatter.covariance())


class _Block:
    """Probes, as a sign for each vertex, and the hash that shortens their images."""

    def __init__(self, n: int, rng: np.random.Generator) -> None:
        self.signs = 2 * rng.integers(2, size=(n, BLOCK), dtype=np.int8) - 1
        entries = (rng.choice([-1.0, 1.0], n), rng.permutation(n) % _BUCKETS, np.arange(n + 1))
        self.hashing = sp.csr_array(entries, shape=(n, _BUCKETS))


class _Giants:
    """The constant part of each forest matrix on its largest component, as v vᵀ.

    It is of rank one and can outweigh the rest, which makes it noisy to probe. So what the probes
    make of it is replaced by its exact value.
    """

    def __init__(self, n: int, graphs: int, blocks: list[_Block]) -> None:
        self._blocks = blocks
        self._members = np.zeros((graphs, n), dtype=bool)
        self._entries = np.zeros(graphs)  # of v vᵀ
        self._sums = np.zeros((len(blocks), graphs, BLOCK))
        self._hashed = np.zeros((len(blocks), graphs, _BUCKETS))

    def record(self, k: int, matrix: GroundedInverse, active: Array) -> None:
        if matrix.normalized:
            return
        laplacian = matrix.laplacian
        members = active[laplacian.component == laplacian.sizes.argmax()]
        self._members[k, members] = True
        self._entries[k] = 1 / (len(members) * laplacian.shift)
        for b, block in enumerate(self._blocks):
            self._sums[b, k] = self._entries[k] * block.signs[members].sum(axis=0)
            self._hashed[b, k] = block.hashing[members].sum(axis=0)

    def exact_squares(self) -> Array:
        graphs, n = self._members.shape
        shared = np.zeros((graphs, graphs))
        for start in range(0, n, 8192):
            part = self._members[:, start : start + 8192].astype(np.float32)
            shared += part @ part.T
        gram = shared**2 * np.outer(self._entries, self._entries)
        return gram.diagonal()[:, None] + gram.diagonal() - 2 * gram

    def probed_squares(self, probe: int) -> Array:
        b, column = divmod(probe, BLOCK)
        return pair_powers(self._sums[b, :, column, None] * self._hashed[b], 2)


def _features(
    matrix: GroundedInverse, active: Array, blocks: list[_Block], accuracy: float
) -> Array:
    parts = []
    for block in blocks:
        signs = block.signs[active]
        image = matrix.apply(signs, accuracy)
        if matrix.normalized:
            image = without_diagonal(image, signs)
        parts.append((block.hashing[active].T @ image).T)
    features = np.vstack(parts)
    return features / (np.linalg.norm(features) if matrix.normalized else len(features) ** 0.5)
