"""The Jensen–Shannon divergence, in bits, between graphs' probability distributions."""

from collections.abc import Sequence

import numpy as np
from scipy.special import rel_entr

from rpbench.batch.norms.keyed import Keyed, by_key
from rpbench.batch.norms.sums import TILE_ENTRIES
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import fits

# A divergence below this is a small difference of entropies, and has lost half of its digits.
_CANCELLED = 1e-7
_ROUNDING = 1e-14  # a divergence below it is noise, which a root would magnify
_TINY = 1e-300  # stands in for 0 in a logarithm


def jensen_shannon(p: Array, q: Array) -> float:
    """The divergence between two tables of probabilities, of which the smaller is padded with 0."""
    both = np.zeros((2, *map(max, p.shape, q.shape)))
    for padded, table in zip(both, (p, q), strict=True):
        padded[tuple(map(slice, table.shape))] = table
    total = float(rel_entr(both, (both[0] + both[1]) / 2).sum())
    return max(total / np.log(4).item(), 0.0)


def root_jensen_shannon(p: Array, q: Array) -> float:
    """The root of the divergence, in which rounding would grow to 1e-8. That is taken as 0."""
    divergence = jensen_shannon(p, q)
    return divergence**0.5 if divergence > _ROUNDING else 0.0


def all_jensen_shannon(first: Sequence[Array], second: Sequence[Array]) -> Array:
    """The divergence of all pairs, as a metric's `all_pairs`."""
    square = first is second
    table = _as_columns(first if square else [*first, *second])
    if table is None:
        return np.full((len(first), len(second)), np.nan)
    rows = table[:, : len(first)]
    columns = table if square else table[:, len(first) :]
    row_terms = _times_log(rows)
    column_terms = row_terms if square else _times_log(columns)
    places_at_once = max(TILE_ENTRIES // len(second), 1)
    # Where p is zero, the mean is q / 2, and q's term is q log 2.
    values = np.log(2) * ((rows == 0).T @ columns)
    with progress("Comparing all pairs", len(first)) as advance:
        for i in range(len(first)):
            support = rows[:, i].nonzero()[0]
            others = slice(i if square else 0, None)
            for start in range(0, len(support), places_at_once):
                places = support[start : start + places_at_once]
                twice_mean = columns[places, others]
                twice_mean += rows[places, i, None]
                terms = column_terms[places, others]
                terms += row_terms[places, i, None]
                terms -= twice_mean * np.log(0.5 * twice_mean)
                values[i, others] += terms.sum(axis=0)
            advance()
    values /= np.log(4)
    values[(values != 0) & (values < _CANCELLED)] = np.nan
    return values


def _as_columns(tables: Sequence[Array]) -> Array | None:
    """A column for each table, and a row for each place at which any is not zero."""
    sparse = by_key([_keyed(table) for table in tables])
    return sparse.toarray() if fits(32.0 * sparse.shape[0] * len(tables)) else None


def _keyed(table: Array) -> Keyed:
    """The entries of a vector or a matrix, under keys that do not depend on its shape."""
    places = table.nonzero()
    keys = places[0] if table.ndim == 1 else places[0] * 2**32 + places[1]
    return Keyed(keys, table[places])


def _times_log(x: Array) -> Array:
    return x * np.log(np.maximum(x, _TINY))
