"""The norm of R₁ − R₂, by a visit to every pair of vertices."""

from weakref import WeakKeyDictionary

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.blocks import Blocks, above_diagonal, off_diagonal_norm, over_upper_triangle
from rpbench.resistances.network import Network

#: For two networks that are still in use, what `_four_sums` found.
_sums: WeakKeyDictionary[Network, WeakKeyDictionary[Network, Array]] = WeakKeyDictionary()


def difference_norm(
    a: Network,
    b: Network,
    vertices: Array,
    p: float,
    renormalize: bool,
    difference: Blocks | None = None,
) -> float:
    """The p-norm of R₁ − R₂ among `vertices`, or of its renormalized form.

    `difference` gives the part of it that comes from M₁ − M₂. None takes that by subtraction.
    """
    if difference is None and p in (1, 2) and _has_compiled_pass(a, b):
        total = _four_sums(a, b, vertices)[2 * renormalize + int(p) - 1]
        if 1e-250 < total < 1e250:  # else terms have left the range of floats
            return float(2 * total) ** (1 / p)
    if difference is None or renormalize:
        width = min(a.solver().block_width, b.solver().block_width)
    else:
        width = 64
    return off_diagonal_norm(_blocks(a, b, renormalize, difference), vertices, p, width)


def _has_compiled_pass(a: Network, b: Network) -> bool:
    """Small graphs are done before the kernel would have loaded.

    Regularized components are so far apart that adding that part first would lose the rest.
    """
    regularized_apart = a.laplacian.shift and not (a.laplacian.connected and b.laplacian.connected)
    return not (a.small and b.small) and not regularized_apart


def _four_sums(a: Network, b: Network, vertices: Array) -> Array:
    """The sums over pairs u < v behind RP-1 and RP-2, plain and then renormalized.

    A sparse solver keeps no inverse, so all four come from one pass, which is remembered.
    """
    from rpbench.linalg.kernels.all_pairs import difference_sums

    def resistances(network: Network, rows: Array, columns: Array) -> Array:
        block = network.solver().resistances(rows, columns)
        if not network.laplacian.connected:
            block += network.apart(rows[:, None], columns)
        return above_diagonal(block).ravel()

    def visit(rows: Array, columns: Array) -> tuple[float, ...]:
        return difference_sums(resistances(a, rows, columns), resistances(b, rows, columns))

    known = _sums.setdefault(a, WeakKeyDictionary())
    if b not in known:
        width = min(a.solver().block_width, b.solver().block_width)
        known[b] = np.sum(over_upper_triangle(visit, vertices, width), axis=0)
    return known[b]


def _blocks(a: Network, b: Network, renormalize: bool, inner: Blocks | None) -> Blocks:
    split = not (a.laplacian.connected and b.laplacian.connected)

    def blocks(rows: Array, columns: Array) -> Array:
        if inner is None or renormalize:
            first, second = (each.solver().resistances(rows, columns) for each in (a, b))
        difference = first - second if inner is None else inner(rows, columns)
        if split:
            far_first, far_second = (each.apart(rows[:, None], columns) for each in (a, b))
            if a.laplacian.shift:
                difference += far_first - far_second
        if not renormalize:
            return difference
        if split:
            first += far_first
            second += far_second
        # R₁/(1 + R₁) − R₂/(1 + R₂) = (R₁ − R₂) c₁ c₂ with c = 1/(1 + R), or c₂ − c₁ if one is 0.
        first = 1 / (1 + np.abs(first))
        second = 1 / (1 + np.abs(second))
        difference *= first * second
        return np.where(first * second == 0, second - first, difference) if split else difference

    return blocks
