"""The Jensen–Shannon divergence, in bits, between distributions over patterns."""

from collections.abc import Sequence

import numpy as np
from scipy.special import xlogy

from rpbench.batch.norms.divergence import jensen_shannon
from rpbench.batch.norms.keyed import Keyed, by_key
from rpbench.foundation.arrays import Array
from rpbench.foundation.progress import progress

# A divergence below this is 1 less nearly 1, and has lost half of its digits.
_CANCELLED = 1e-7


def shares_of(keys: Array) -> Keyed:
    """The share of each distinct key. Where there is none, the key 0 stands for that."""
    distinct, counts = np.unique(keys if len(keys) else [0], return_counts=True)
    return Keyed(distinct.astype(np.int64), counts / counts.sum())


def keyed_jensen_shannon(a: Keyed, b: Keyed) -> float:
    both = by_key([a, b]).toarray()
    return jensen_shannon(both[:, 0], both[:, 1])


def all_keyed_jensen_shannon(first: Sequence[Keyed], second: Sequence[Keyed]) -> Array:
    """The divergence of all pairs, as a metric's `all_pairs`.

    Distributions that share no key are 1 apart, and each shared key takes a term off that.
    """
    table = by_key([*first, *second])
    rows = table[:, : len(first)].tocsc()
    columns = table[:, len(first) :]
    values = np.ones((len(first), len(second)))
    with progress("Comparing all pairs", len(first)) as advance:
        for i in range(len(first)):
            own = slice(rows.indptr[i], rows.indptr[i + 1])
            shared = columns[rows.indices[own]]
            p = np.repeat(rows.data[own], np.diff(shared.indptr))
            q = shared.data
            terms = xlogy(p + q, p + q) - xlogy(p, p) - xlogy(q, q)
            values[i] -= np.bincount(shared.indices, terms, len(second)) / np.log(4)
            advance()
    return np.where(values < _CANCELLED, np.nan, values)
