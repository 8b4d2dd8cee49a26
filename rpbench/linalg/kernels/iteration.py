"""The conjugate gradient iteration on one block, and the passes that restart it."""

from typing import Any

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.linalg.kernels import WIDTH
from rpbench.linalg.kernels.compiling import kernel, step
from rpbench.linalg.kernels.lanes import fetch_ahead, like, load, store
from rpbench.linalg.kernels.sweeps import center, substitute, v_cycle

_CENTRING = 8  # iterations, after which the residual is centred again


@step
def _product(
    starts: Array, neighbours: Array, weights: Array, shift: float, p: Array, q: Array, pq: Array
) -> None:
    """q = (L + shift·I) p and pq = p·q. Summing differences keeps constants in the null space."""
    total = like(pq, 0.0)
    diagonal = like(p, shift)
    for i in range(len(p)):
        own = load(p, i)
        row = diagonal * own
        for k in range(starts[i], starts[i + 1]):
            fetch_ahead(p, neighbours, k)
            row += weights[k] * (own - load(p, neighbours[k]))
        store(q, i, row)
        total += own * row
    store(pq, 0, total)


@step
def _copy(source: Array, target: Array, rows: int) -> None:
    for i in range(rows):
        store(target, i, load(source, i))


@kernel
def conjugate_gradients(
    starts: Array,
    neighbours: Array,
    weights: Array,
    shift: float,
    inverse_degrees: Array,
    component: Array,
    sizes: Array,
    factor: Any,
    levels: Any,
    r: Array,
    x: Array,
    p: Array,
    q: Array,
    targets: Array,
    slope: float,
    max_iterations: int,
) -> int:
    """Solve for the right-hand sides in r, until ‖r‖ ≤ max(target, slope · ‖x‖) in each column.

    The preconditioner is `factor` or `levels`, whichever is not None, else the degrees.
    Returns the number of iterations.
    """
    n = len(r)
    # One value per column. Two letters name an inner product; z is the preconditioned residual.
    alpha = np.zeros(WIDTH)  # the step along p
    beta = np.zeros(WIDTH)  # the share of p that the next direction keeps
    pq = np.zeros(WIDTH)
    rr = np.zeros(WIDTH)
    xx = np.zeros(WIDTH)
    rz = np.zeros(WIDTH)
    previous_rz = np.zeros(WIDTH)
    done = np.zeros(WIDTH, np.bool_)
    if levels is not None:
        coarse_b = np.empty((levels[0][-1], WIDTH))
        coarse_x = np.empty((levels[0][-1], WIDTH))
    for i in range(n):
        store(x, i, 0.0)
        store(p, i, 0.0)
        store(q, i, 0.0)
    for count in range(max_iterations + 1):
        if factor is None and levels is None and not shift and count % _CENTRING == _CENTRING - 1:
            # No step removes what rounding has put into the null space. Once the rest is as
            # small, that part would throw the iteration off.
            center(r, component, sizes)
        # r −= αq; then q becomes the preconditioned residual.
        stride = like(r, load(alpha, 0))
        length = like(rr, 0.0)
        inner = like(rz, 0.0)
        for i in range(n):
            row = load(r, i) - stride * load(q, i)
            store(r, i, row)
            length += row * row
            if factor is None and levels is None:
                inner += inverse_degrees[i] * (row * row)
        if factor is not None or levels is not None:
            # Rounding drifts into the null space, which a strong preconditioner would amplify.
            center(r, component, sizes)
            if factor is not None:
                _copy(r, q, n)
                substitute(factor[1], factor[2], factor[3], factor[4], q, factor[0])
            if levels is not None:
                _copy(r, coarse_b, n)
                v_cycle(levels, coarse_b, coarse_x)
                _copy(coarse_x, q, n)
            center(q, component, sizes)
            for i in range(n):
                inner += load(r, i) * load(q, i)
        store(rr, 0, length)
        store(rz, 0, inner)
        for c in range(WIDTH):
            beta[c] = rz[c] / previous_rz[c] if previous_rz[c] > 0 and not done[c] else 0.0
            previous_rz[c] = rz[c]

        # x += αp; then p becomes the next direction.
        keep = like(r, load(beta, 0))
        length = like(xx, 0.0)
        for i in range(n):
            direction = load(p, i)
            row = load(x, i) + stride * direction
            store(x, i, row)
            length += row * row
            if factor is None and levels is None:
                store(p, i, inverse_degrees[i] * load(r, i) + keep * direction)
            else:
                store(p, i, load(q, i) + keep * direction)
        store(xx, 0, length)
        open_columns = 0
        for c in range(WIDTH):
            done[c] = done[c] or not rr[c] > max(targets[c] ** 2, slope**2 * xx[c])
            open_columns += not done[c]
        if open_columns == 0 or count == max_iterations:
            break

        _product(starts, neighbours, weights, shift, p, q, pq)
        for c in range(WIDTH):
            done[c] = done[c] or not (pq[c] > 0 and rz[c] > 0)
            alpha[c] = 0.0 if done[c] else rz[c] / pq[c]
    return count


@kernel
def residual(
    starts: Array,
    neighbours: Array,
    weights: Array,
    shift: float,
    b: Array,
    x: Array,
    scales: Array,
    out: Array,
) -> tuple[Array, Array]:
    """Put scales · (b − Lx) in `out`. Return the column norms of b − Lx and of x."""
    rr = like(b, 0.0)
    xx = like(b, 0.0)
    for i in range(len(b)):
        own = load(x, i)
        row = load(b, i) - shift * own
        for k in range(starts[i], starts[i + 1]):
            fetch_ahead(x, neighbours, k)
            row -= weights[k] * (own - load(x, neighbours[k]))
        store(out, i, row * load(scales, 0))
        rr += row * row
        xx += own * own
    errors = np.empty(WIDTH)
    lengths = np.empty(WIDTH)
    store(errors, 0, rr)
    store(lengths, 0, xx)
    for c in range(WIDTH):
        errors[c] **= 0.5
        lengths[c] **= 0.5
    return errors, lengths


@kernel
def rescale(source: Array, scales: Array, out: Array) -> None:
    """out = scales · source, with a scale per column."""
    for i in range(len(source)):
        store(out, i, load(scales, 0) * load(source, i))


@kernel
def accumulate(x: Array, scales: Array, correction: Array) -> None:
    """x += scales · correction, with a scale per column."""
    for i in range(len(x)):
        store(x, i, load(x, i) + load(scales, 0) * load(correction, i))
