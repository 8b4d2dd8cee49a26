"""From scores to a standing: intervals, and ties where the data cannot tell methods apart."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import ndtr

from rpbench.evaluation.paired import ALPHA, Difference, on_these_data
from rpbench.foundation.arrays import Array
from rpbench.foundation.permutations import p_value, random_signs

Z_95 = 1.959964  # standard errors to each side of a 95 % interval


def shared_ranks(
    best_first: Sequence[str], is_ahead: Callable[[str, str], bool], sparse: Container[str] = ()
) -> list[int]:
    """Ranks such as 1, 1, 1, 4. A tie runs to the last name that its leader is not ahead of.

    The `sparse` names met fewer cases, so that a leader is seldom ahead of them. They join a tie
    that reaches them, but do not carry it past others.

    >>> score = {"a": 9, "b": 8, "c": 5, "d": 5}
    >>> shared_ranks(list(score), lambda x, y: score[x] > score[y] + 1)
    [1, 1, 3, 3]
    >>> [shared_ranks("abc", lambda x, y: y == "b", sparse) for sparse in ("", "c")]
    [[1, 1, 1], [1, 2, 2]]
    """
    ranks: list[int] = []
    while (start := len(ranks)) < len(best_first):
        leader, *rest = best_first[start:]
        tied = [i for i, name in enumerate(rest, 1) if not is_ahead(leader, name)]
        last = max((i for i in tied if rest[i - 1] not in sparse), default=0)
        while last + 1 in tied:
            last += 1
        ranks += [start + 1] * (1 + last)
    return ranks


def with_ranks(
    table: pd.DataFrame, is_ahead: Callable[[str, str], bool], sparse: Container[str] = ()
) -> pd.DataFrame:
    """A table of ``metric`` and ``score``, best first, with the column ``rank``."""
    table = table.sort_values("score", ascending=False, kind="stable", ignore_index=True)
    return table.assign(rank=shared_ranks(table["metric"].tolist(), is_ahead, sparse))


def wilson_interval(share: float, cases: float) -> tuple[float, float]:
    """The 95 % interval of a share of successes, which stays sound at 0 and at 1."""
    spread = Z_95**2 / cases
    centre = (share + spread / 2) / (1 + spread)
    margin = np.sqrt(spread * max(share * (1 - share), 0) + spread**2 / 4) / (1 + spread)
    return min(max(centre - margin, 0.0), share), max(min(centre + margin, 1.0), share)


@dataclass(frozen=True)
class CaseScores:
    """What each method scored, from 0 to 1, on each of the same cases.

    Attributes
    ----------
    table
        A row per case, and a column per method. A case that a method did not meet is NaN.
    dependence
        The factor by which the variance of a mean exceeds that of independent cases.
    weights
        The weight of each case, with sum 1. By default they are equal.
    strata
        For each case, the fixed group that it was drawn within, such as its data set.
    step
        How far one hit or miss moves a case's score.
    averaged
        Each score is a mean of many hits and misses. It varies less than a single one, so a
        method's interval rests on the spread of its scores, and not on their mean alone.
    """

    table: pd.DataFrame
    dependence: float = 1.0
    weights: Array | None = None
    strata: Array | None = None
    step: float = 1.0
    averaged: bool = False

    @classmethod
    def stratified(
        cls, table: pd.DataFrame, levels: list[str], dependence: float = 1.0
    ) -> "CaseScores":
        """The strata are these levels of the table's index, and each weighs the same."""
        strata = table.groupby(levels, sort=False).ngroup().to_numpy()
        weights = 1 / np.bincount(strata)[strata]
        return cls(table, dependence, weights / weights.sum(), strata)

    def by_subject(self, subjects: Array) -> "CaseScores":
        """The same, with the cases of each subject as one."""
        weights = self.case_weights
        totals = np.bincount(subjects, weights)
        table = self.table.mul(weights, axis=0).groupby(subjects).sum()
        counts = totals > 0
        means = table[counts].div(totals[counts], axis=0)
        return CaseScores(means, self.dependence, totals[counts])

    def where(self, chosen: Array) -> "CaseScores":
        """The marked cases alone."""
        weights = self.case_weights[chosen]
        strata = self._strata[chosen]
        return replace(
            self, table=self.table[chosen], weights=weights / weights.sum(), strata=strata
        )

    def split(self, level: str) -> dict[str, "CaseScores"]:
        """The cases of each value of a level of the table's index, in their order."""
        values = self.table.index.get_level_values(level)
        return {value: self.where(values == value) for value in pd.unique(values)}

    @cached_property
    def complete(self) -> list[str]:
        """The methods that met every stratum, which alone can be ranked."""
        met = self.table.notna().groupby(self._strata).any().all()
        return met.index[met].tolist()

    @cached_property
    def case_weights(self) -> Array:
        cases = len(self.table)
        return np.full(cases, 1 / cases) if self.weights is None else self.weights

    def mean(self, name: str) -> float:
        scores, weights, _ = self._known(self.table[name])
        return round(float(weights @ scores), 12)

    def standing(self) -> pd.DataFrame:
        """Best first: ``metric``, ``score``, its interval from ``low`` to ``high``, and ``rank``.

        If the cases are `too_few`, every rank is NaN.
        """
        return self._standing.assign(rank=np.nan) if self.too_few else self._standing.copy()

    @property
    def too_few(self) -> bool:
        """Whether all the methods tie, and that says nothing about them.

        It says nothing if a method would still tie after winning half of the cases outright, and
        losing none. The statistic is that of `on_these_data`.
        """
        if len(self.complete) < 2 or self._standing["rank"].max() > 1:
            return False
        weights = self.case_weights
        variance = self.dependence * (np.sum(weights**2) / 2 + (self.step * weights.max()) ** 2)
        return bool(ndtr(-0.5 / np.sqrt(variance)) >= ALPHA / len(self.complete))

    @cached_property
    def _standing(self) -> pd.DataFrame:
        rows = [(name, self.mean(name), *self.interval(name)) for name in self.complete]
        table = pd.DataFrame(rows, columns=["metric", "score", "low", "high"])
        return with_ranks(table, self.is_ahead, set(self.table.columns[self.table.isna().any()]))

    def interval(self, name: str) -> tuple[float, float]:
        """The 95 % interval of a method's mean."""
        scores, weights, strata = self._known(self.table[name])
        if self.averaged:
            found = on_these_data(scores, weights, strata, self.dependence, self.step)
            return max(found.low, 0.0), min(found.high, 1.0)
        return wilson_interval(self.mean(name), 1 / (self.dependence * np.sum(weights**2)))

    def of(self, names: Sequence[str]) -> "CaseScores":
        """These methods alone."""
        return replace(self, table=self.table[list(names)])

    def difference(self, first: str, second: str) -> Difference:
        """On the cases that both met."""
        leads = (self.table[first] - self.table[second]).round(9)
        return on_these_data(*self._known(leads), self.dependence, self.step)

    def pair_p_values(self, names: Sequence[str]) -> pd.Series:
        """The uncorrected p-value of each pair's `difference`."""
        pairs = list(combinations(names, 2))
        p_values = [self.difference(first, second).p_value for first, second in pairs]
        return pd.Series(p_values, pd.MultiIndex.from_tuples(pairs), dtype=float)

    def parted(self, names: Sequence[str]) -> float:
        """The share of their pairs that the paired test tells apart at the level ALPHA."""
        return float((self.pair_p_values(names) <= ALPHA).mean())

    def is_ahead(self, first: str, second: str) -> bool:
        """Whether the first leads by more than luck, case against case.

        Any method might have been the lucky one, so the bar rises with their number (Bonferroni).
        """
        lead = self.difference(first, second)
        return lead.difference > 0 and lead.p_value / 2 < ALPHA / len(self.complete)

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

    @cached_property
    def _strata(self) -> Array:
        return np.zeros(len(self.table), dtype=int) if self.strata is None else self.strata

    def _known(self, column: pd.Series) -> tuple[Array, Array, Array]:
        """The values that are there, with weights and strata. Each stratum keeps its weight."""
        known = column.notna().to_numpy()
        weights, strata = self.case_weights[known], self._strata[known]
        if not known.all():
            whole = np.bincount(self._strata, self.case_weights)
            weights = weights * whole[strata] / np.bincount(strata, weights)[strata]
            weights /= weights.sum()
        return column.to_numpy(float)[known], weights, strata

    def _leads(self, names: Sequence[str], other: str) -> Array:
        """Each one's lead on each case, scaled so that its column sums to standard errors."""
        leads = self.table[list(names)].sub(self.table[other], axis=0).round(9).to_numpy()
        leads = leads * self.case_weights[:, None]
        norms = np.linalg.norm(leads, axis=0)
        return leads / np.where(norms > 0, norms, 1.0)
