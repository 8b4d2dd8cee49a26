"""The exact terms of RP-2 and of its renormalized form.

For a pair i, j that is joined in both graphs, with x = L₁⁺b and y = L₂⁺b for each changed edge,

    R₁ − R₂ = Σ over changed edges of δw (xᵢ − xⱼ)(yᵢ − yⱼ).

So any sum over pairs of ω · (R₁ − R₂) splits into a term 2 δw xᵀ Lap(ω) y per edge. A pair that is
joined in one graph only is the limit of a vanishing regularization, in which the projection of b
onto the other graph's components takes the place of x or y.
"""

import numpy as np

from rpbench.attribution import Shares
from rpbench.foundation.arrays import Array, column_norms, row_dots
from rpbench.linalg.base import FULL_ACCURACY
from rpbench.resistances.change import Change
from rpbench.resistances.exact.distance import unresolved
from rpbench.resistances.network import Network

_BLOCK = 256  # columns of pairs that are visited together


def exact_shares(change: Change, renormalize: bool) -> Shares:
    """Solve once per graph for each vertex that a changed edge touches."""
    touched = change.touched
    sources, targets, delta = change.edges
    u, v = np.searchsorted(touched, [sources, targets])
    units = np.zeros((change.n, len(touched)))
    units[touched, np.arange(len(touched))] = 1.0
    for a, b in zip(change.a.attempts(), change.b.attempts(), strict=True):
        count = None if renormalize or a.small else len(touched)
        x = _accurate_solutions(a, units, count)
        y = _accurate_solutions(b, units, count)
        if x is None or y is None:
            continue
        z = x @ change.laplacian[touched][:, touched]  # L₁⁺ − L₂⁺ = z yᵀ
        form, rows = _renormalized(a, b, units, x, y, z) if renormalize else _plain(x, y, z)
        terms = 2 * delta * (form[u, u] + form[v, v] - form[u, v] - form[v, u])
        if abs(terms.sum() - rows.sum()) <= 1e-3 * rows.sum():
            return Shares(terms, rows)
    raise unresolved(change.a, change.b)


def _accurate_solutions(network: Network, units: Array, count: int | None) -> Array | None:
    x, errors = network.solver(count).solve_within(units, FULL_ACCURACY)
    isolated = ~x.any(axis=0)
    return x if (isolated | (errors <= 1e-4 * column_norms(x))).all() else None


def _plain(x: Array, y: Array, z: Array) -> tuple[Array, Array]:
    """xᵀ Lap(D) y and the rows' squared norms, for D = R₁ − R₂ = d1ᵀ + 1dᵀ − 2 z yᵀ."""
    n = len(x)
    d = row_dots(z, y)
    gram = y.T @ y
    form = (x.T * (n * d + d.sum())) @ y + 2 * (x.T @ z) @ gram
    rows = n * d**2 + d @ d + 2 * d * d.sum() + 4 * row_dots(z @ gram, z) - 4 * z @ (y.T @ d)
    return form, rows


def _renormalized(
    a: Network, b: Network, units: Array, x: Array, y: Array, z: Array
) -> tuple[Array, Array]:
    """The same for the renormalized distance, whose pairs are visited a block at a time."""
    n = len(x)
    d = row_dots(z, y)
    # An entry each for the pairs that are joined in both graphs, the second only, the first only.
    lefts = [x, a.laplacian.average(units), x]
    rights = [y, y, b.laplacian.average(units)]
    products = [np.zeros(x.shape) for _ in lefts]
    rows = np.zeros(n)
    for start in range(0, n, _BLOCK):
        stop = min(start + _BLOCK, n)
        i = np.arange(stop)
        j = np.arange(start, stop)
        first, first_sizes = _closeness(a, i, j)
        second, second_sizes = _closeness(b, i, j)
        damping = first * second
        difference = (d[i, None] + d[j] - z[:stop] @ y[j].T - y[:stop] @ z[j].T) * damping
        gained = second**2 * (first == 0)
        lost = first**2 * (second == 0)
        squares = difference**2 + gained + lost
        rows[i] += squares.sum(axis=1)
        rows[j] += squares.sum(axis=0)
        weights = [difference * damping, gained / first_sizes, -lost / second_sizes]
        for omega, right, product in zip(weights, rights, products, strict=True):
            if omega.any():
                product[:stop] += omega.sum(axis=1)[:, None] * right[:stop] - omega @ right[j]
                product[j] += omega.sum(axis=0)[:, None] * right[j] - omega.T @ right[:stop]
    forms = (left.T @ product for left, product in zip(lefts, products, strict=True))
    return np.asarray(sum(forms)), rows


def _closeness(network: Network, i: Array, j: Array) -> tuple[Array, Array]:
    """1 / (1 + R) for i < j, else 0; and the sum of the inverse sizes of their components."""
    component = network.laplacian.component
    sizes = network.laplacian.sizes
    joined = (component[i, None] == component[j]) & (i[:, None] < j)
    closeness = joined / (1 + np.abs(network.solver().resistances(i, j)))
    return closeness, 1 / sizes[component[i], None] + 1 / sizes[component[j]]
