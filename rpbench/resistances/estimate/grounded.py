"""The forest and Green matrices as operators: inverses of a Laplacian with a leak to the ground."""

from functools import cached_property

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from rpbench.foundation.arrays import Array, Sparse, column_norms
from rpbench.foundation.errors import PrecisionError
from rpbench.linalg import Laplacian, Solver, make_solver


class GroundedInverse:
    """S (L + leak·I)⁻¹ S for a diagonal S, on the vertices that have an edge, and zero elsewhere.

    If it is `normalized`, the distance ignores its diagonal and scales the rest to norm 1.
    """

    def __init__(self, laplacian: Laplacian, scale: Array, *, normalized: bool) -> None:
        self.laplacian = laplacian
        self.normalized = normalized
        self.has_edge: Array = laplacian.degrees > 0
        self.expected_solves = 32  # for which the solver is chosen
        self._scale = scale

    @classmethod
    def forest(cls, adjacency: Sparse, leak_share: float) -> "GroundedInverse":
        """(L + cI)⁻¹, with c this share of the mean degree."""
        laplacian = _leaking(adjacency, leak_share)
        return cls(laplacian, np.ones(laplacian.n), normalized=False)

    @classmethod
    def green(cls, adjacency: Sparse, leak_share: float) -> "GroundedInverse":
        """(I − B / √(e eᵀ))⁻¹, with B = √A, and e its row sums plus this share of their mean."""
        laplacian = _leaking(adjacency.sqrt(), leak_share)
        return cls(laplacian, np.sqrt(laplacian.degrees + laplacian.shift), normalized=True)

    @cached_property
    def solver(self) -> Solver:
        return make_solver(self.laplacian, "auto", self.expected_solves)

    def matrix(self) -> Sparse:
        """The matrix of which this is the inverse, on the vertices that have an edge."""
        unscale = sp.diags_array(1 / self._scale)
        return sp.csr_array(unscale @ self.laplacian.matrix() @ unscale)

    def dense(self) -> Array:
        """All its entries. If it is `normalized`, a vertex without edges has 1 on the diagonal."""
        inverse = scipy.linalg.inv(self.matrix().toarray(), overwrite_a=True)
        return inverse if self.normalized else inverse * self.has_edge

    def constant_part(self) -> Array:
        """The u of the term u uᵀ that the largest component's constant vector gives the matrix."""
        laplacian = self.laplacian
        members = laplacian.component == laplacian.sizes.argmax()
        return self._scale * members / (np.count_nonzero(members) * laplacian.shift) ** 0.5

    def apply(self, columns: Array, accuracy: float) -> Array:
        """The product with `columns`, to a relative error of `accuracy`."""
        if not self.has_edge.any():
            return np.zeros(columns.shape)
        scale = (self._scale * self.has_edge)[:, None]
        rhs = columns * scale
        x, errors = self.solver.solve_within(rhs, accuracy)
        x += self.laplacian.average(rhs) / self.laplacian.shift
        if not np.linalg.norm(errors) <= 1.01 * accuracy * np.linalg.norm(column_norms(x)):
            raise PrecisionError("The weights span more than the estimator can resolve. Clip them.")
        x *= scale
        return x


def _leaking(adjacency: Sparse, share: float) -> Laplacian:
    active = np.count_nonzero(np.diff(adjacency.indptr))
    leak = share * adjacency.data.sum() / active if active else 1.0
    return Laplacian(adjacency, float(leak))


def without_diagonal(image: Array, signs: Array) -> Array:
    """Turn G z into what G's entries off the diagonal would give, up to signs. Works in place.

    The diagonal is the part of z ⊙ G z that all probes z share.
    """
    count = signs.shape[1]
    image *= signs
    image -= image.mean(axis=1, keepdims=True)
    image *= (count / (count - 1)) ** 0.5
    return image
