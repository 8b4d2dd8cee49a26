"""From scores to a standing: intervals, and ties where the data cannot tell contenders apart."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_value, random_signs

Z_95 = 1.959964  # standard errors to each side of a 95 % interval


def shared_ranks(best_first: Sequence[str], is_ahead: Callable[[str, str], bool]) -> list[int]:
    """Ranks such as 1, 1, 1, 4. A tie runs to the last name that its leader is not ahead of.

    >>> score = {"a": 9, "b": 8, "c": 5, "d": 5}
    >>> shared_ranks(list(score), lambda x, y: score[x] > score[y] + 1)
    [1, 1, 3, 3]
    """
    ranks: list[int] = []
    while (start := len(ranks)) < len(best_first):
        leader, *rest = best_first[start:]
        tied = [i for i, name in enumerate(rest, 1) if not is_ahead(leader, name)]
        ranks += [start + 1] * (1 + max(tied, default=0))
    return ranks


def with_ranks(table: pd.DataFrame, is_ahead: Callable[[str, str], bool]) -> pd.DataFrame:
    """A table of ``metric`` and ``score``, best first, with the column ``rank``."""
    table = table.sort_values("score", ascending=False, kind="stable", ignore_index=True)
    return table.assign(rank=shared_ranks(table["metric"].tolist(), is_ahead))


def wilson_interval(share: float, cases: float) -> tuple[float, float]:
    """The 95 % interval of a share of successes, which stays sound at 0 and at 1."""
    spread = Z_95**2 / cases
    centre = (share + spread / 2) / (1 + spread)
    margin = np.sqrt(spread * max(share * (1 - share), 0) + spread**2 / 4) / (1 + spread)
    return min(max(centre - margin, 0.0), share), max(min(centre + margin, 1.0), share)


@dataclass(frozen=True)
class Credits:
    """What each contender earned, from 0 to 1, on each of the same cases.

    Attributes
    ----------
    table
        A row per case, and a column per contender.
    dependence
        The factor by which the variance of a mean exceeds that of independent cases.
    weights
        The weight of each case, with sum 1. By default they are equal.
    """

    table: pd.DataFrame
    dependence: float = 1.0
    weights: Array | None = None

    def by_subject(self, subjects: Array) -> "Credits":
        """The same, with the cases of each subject as one."""
        weights = self._weights()
        totals = np.bincount(subjects, weights)
        table = self.table.mul(weights, axis=0).groupby(subjects).sum()
        counts = totals > 0
        return Credits(table[counts].div(totals[counts], axis=0), self.dependence, totals[counts])

    def standing(self) -> pd.DataFrame:
        """Best first: ``metric``, ``score``, its interval from ``low`` to ``high``, ``rank``."""
        weights = self._weights()
        effective_cases = 1 / (self.dependence * np.sum(weights**2))
        scores = (weights @ self.table).round(12)
        rows = [(name, x, *wilson_interval(x, effective_cases)) for name, x in scores.items()]
        table = pd.DataFrame(rows, columns=["metric", "score", "low", "high"])
        return with_ranks(table, self.is_ahead)

    def is_ahead(self, first: str, second: str) -> bool:
        """Whether the first leads by more than luck, case against case.

        Any contender might have been the lucky one, so the bar rises with their number. The error
        allows for one more case of the greatest weight on which the two might differ.
        """
        weights = self._weights()
        leads = weights * (self.table[first] - self.table[second]).round(9)
        variance = self.dependence * (np.sum(leads**2) + weights.max() ** 2)
        return bool(leads.sum() > -ndtri(0.05 / self.table.shape[1]) * np.sqrt(variance))

    def lead_p_value(self, winner: str, rivals: Sequence[str], baseline: str, seed: int) -> float:
        """The chance that the best of `rivals` leads the baseline as the winner does, by luck.

        If none is better than the baseline, each case's difference could as well have the other
        sign. So the signs are drawn again, the same way for all rivals (Westfall & Young, 1993).
        Luck counts in both directions, as in `is_ahead`, so that a tie is never called a lead.
        """
        observed = self._leads([winner], baseline).sum() / np.sqrt(self.dependence)
        signs = random_signs(len(self.table), np.random.default_rng(seed))
        luckiest = np.abs(signs @ self._leads(rivals, baseline)).max(axis=1)
        return p_value(observed, luckiest)

    def _weights(self) -> Array:
        cases = len(self.table)
        return np.full(cases, 1 / cases) if self.weights is None else self.weights

    def _leads(self, names: Sequence[str], other: str) -> Array:
        """Each one's lead on each case, scaled so that its column sums to standard errors."""
        leads = self.table[list(names)].sub(self.table[other], axis=0).round(9).to_numpy()
        leads = leads * self._weights()[:, None]
        norms = np.linalg.norm(leads, axis=0)
        return leads / np.where(norms > 0, norms, 1.0)
