"""All forest or Green distances among many graphs, from the same random probes."""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sp

from rpbench.batch.estimate.sums import Powers, Scatter, pair_powers
from rpbench.foundation.arrays import Array, Sparse, reciprocal, row_dots
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import require_memory
from rpbench.linalg.base import WIDTH
from rpbench.resistances.estimate.grounded import GroundedInverse, without_diagonal
from rpbench.resistances.estimate.sampling import random_signs

BLOCK = 2 * WIDTH  # probes that are solved together
_CHUNK = 8192  # vertices that are held in double precision at a time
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
        8 * graphs * count * _BUCKETS + n * (count + 4 * graphs + 1500) + 200 * graphs**2,
        f"Estimating the distances among {graphs:,} graphs",
        "Raise rtol, or use fewer graphs or longer windows.",
    )
    blocks = [_Block(n, rng) for _ in range(count // BLOCK)]
    features = np.zeros((count, graphs, _BUCKETS))
    constants = np.zeros((graphs, n), dtype=np.float32)
    normalized = False
    with progress("Probing each graph", graphs) as advance:
        for k, build in enumerate(adjacencies):
            adjacency = build()
            active = np.flatnonzero(np.diff(adjacency.indptr))
            if len(active):
                matrix = inverse(adjacency[active][:, active])
                normalized = matrix.normalized
                features[:, k], constants[k, active] = _features(matrix, active, blocks, accuracy)
            advance()
    return _controlled(features, _ConstantParts(constants, blocks), normalized)


class _Block:
    """Probes, as a sign for each vertex, and the hash that shortens their images."""

    def __init__(self, n: int, rng: np.random.Generator) -> None:
        self.signs = random_signs(n, BLOCK, rng, np.int8)
        entries = (rng.choice([-1.0, 1.0], n), rng.permutation(n) % _BUCKETS, np.arange(n + 1))
        self.hashing = sp.csr_array(entries, shape=(n, _BUCKETS))


class _ConstantParts:
    """Each matrix's term u uᵀ on its largest component, for which the exact figures are known.

    It is of rank one and can outweigh the rest, which makes it noisy to probe. What the probes make
    of it shows their luck.
    """

    def __init__(self, vectors: Array, blocks: list[_Block]) -> None:
        self._gram = np.zeros((len(vectors), len(vectors)))
        for start in range(0, vectors.shape[1], _CHUNK):
            part = vectors[:, start : start + _CHUNK].astype(np.float64)
            self._gram += part @ part.T
        # u·z for each graph and probe
        self._sums = np.hstack([vectors @ block.signs for block in blocks]).astype(np.float64)

    def exact_squares(self) -> Array:
        return _squared_distances(self._gram**2)

    def probed_squares(self, probe: int) -> Array:
        """One probe's part of the estimate of those."""
        sums = self._sums[:, probe]
        return _squared_distances(self._gram * np.outer(sums, sums)) / self._sums.shape[1]

    def probed_norms(self, probe: int) -> Array:
        """Its part of the estimate of each term's squared norm."""
        return self._gram.diagonal() * self._sums[:, probe] ** 2 / self._sums.shape[1]


def _squared_distances(gram: Array) -> Array:
    return gram.diagonal()[:, None] + gram.diagonal() - 2 * gram


def _features(
    matrix: GroundedInverse, active: Array, blocks: list[_Block], accuracy: float
) -> tuple[Array, Array]:
    """A row for each probe, whose squares add up to the matrix's; and its constant part."""
    constant = matrix.constant_part()
    parts = []
    probed = 0.0
    for block in blocks:
        signs = block.signs[active]
        image = matrix.apply(signs, accuracy)
        # Either way the signs come in again, so that each probe has its own luck with the hash.
        image = without_diagonal(image, signs) if matrix.normalized else image * signs
        parts.append((block.hashing[active].T @ image).T)
        probed += np.mean((constant @ signs) ** 2) / len(blocks)
    features = np.vstack(parts) / (BLOCK * len(blocks)) ** 0.5
    if not matrix.normalized:
        return features, constant
    square = np.sum(features**2)
    luck = (constant @ constant) * (probed - constant @ constant)
    norm = max(square - luck, square / 4) ** 0.5
    return features / norm, constant / norm**0.5


def _controlled(features: Array, constants: _ConstantParts, normalized: bool) -> Powers:
    """The probes' sum, less as much of their luck with the constant parts as goes with it."""
    shape = features.shape[1], features.shape[1]
    plain = sum(pair_powers(of_probe, 2) for of_probe in features)
    luck = -constants.exact_squares()
    of_terms, of_both, of_controls = (Scatter(shape) for _ in range(3))
    for probe, of_probe in enumerate(features):
        terms = pair_powers(of_probe, 2)
        if normalized:  # a probe that adds to a norm takes from the distance
            shares = row_dots(of_probe, of_probe) - constants.probed_norms(probe)
            terms -= plain / 2 * (shares[:, None] + shares)
        control = constants.probed_squares(probe)
        luck += control
        of_terms.add(terms, terms)
        of_both.add(terms, control)
        of_controls.add(control, control)
    # Where a weak bridge joins two components, their constant parts change and the matrix hardly.
    together = of_both.covariance()
    noise = of_controls.covariance()
    slope = np.clip(together * reciprocal(noise), 0.0, 1.0)
    variance = of_terms.covariance() - 2 * slope * together + slope**2 * noise
    # The slope is uncertain too, which counts the more, the greater the luck.
    variance *= 1 + (1 + luck**2 * reciprocal(noise)) / (len(features) - 2)
    return Powers(plain - slope * luck, variance)
