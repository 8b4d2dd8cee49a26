"""What is compared with what, and what may be exchanged.

A *unit* is the mean of one case's graphs in one class. Units are exchanged within *blocks*: a case
that is in several classes is a block of its own, and the other cases form one for each stratum.
The means of the blocks and the covariates are taken out of the classes, and what is left of them is
permuted. Without covariates that is an exact test.

With them, what is left of a class is small where the covariates nearly tell it, so the units are
not exchangeable. Each then keeps its place and gets a random weight: the wild bootstrap. A few
units, and those of small blocks, are still permuted (Smith's method, in Winkler et al. 2014).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.sparse.linalg import lsqr
from scipy.special import chdtrc

from rpbench.evaluation.subjects import numbered
from rpbench.foundation.arrays import Array, Sparse, reciprocal
from rpbench.foundation.errors import InputError, notice, warn
from rpbench.foundation.permutations import orders_within, wild_weights
from rpbench.foundation.resources import require_memory
from rpbench.groups.variables import Study, are_numbers

ALPHA = 0.05
_NOTHING = 1e-7  # is left of a column of length 1 that others explain
_UNITS_PER_TERM = 8  # that a covariate's curve may take
_UNITS_PER_BAND = 8
_MOST_BANDS = 10
_SMALL_BLOCK = 3  # units
_FEWEST_WEIGHTED = 20  # units; fewer too often get equal weights, and so tie with the observed
_MOSTLY = 0.9  # of the classes; if the covariates explain more, little is left to test
_UNEVEN = 0.1  # the p-value from which the sizes of the units go with their classes
_LIMITED = 0.04  # a least p-value, which is estimated, from which alpha may be out of reach


class Statistic(NamedTuple):
    """Its value in each draw, and the share of variation that the observed classes explain."""

    draws: Array
    r2: float


@dataclass(frozen=True)
class Nuisance:
    """The `blocks` of the units, and orthonormal `curves` of the covariates within them."""

    blocks: Array
    curves: Array

    def removed_from(self, table: Array) -> Array:
        """What is left of each column of a table with a row for each unit."""
        left = table - (self._block_means @ table)[self.blocks]
        if self.curves.size:
            left -= self.curves @ (self.curves.T @ left)
        return left

    @property
    def freedom(self) -> int:
        return int(len(self.blocks) - (self.blocks.max() + 1) - self.curves.shape[1])

    @cached_property
    def _block_means(self) -> Sparse:
        return _averaging(self.blocks)


@dataclass(frozen=True)
class Design:
    """The classes as observed and as permuted, with the nuisance taken out.

    Attributes
    ----------
    means
        Takes a table with a row for each graph to one with a row for each unit.
    contrasts
        By draw, contrast and unit; orthonormal within a draw. The first draw is the observed one.
    """

    means: Sparse
    nuisance: Nuisance
    contrasts: Array

    def between_units(self, kernel: Array) -> Array:
        """From inner products of graphs to those of what is left of the units."""
        return self._residual(self.means @ (self.means @ kernel).T)

    def share_explained(self, kernel: Array) -> float:
        """Of the variation that a kernel of units holds, by the observed classes."""
        observed = self.contrasts[0]
        total = np.trace(kernel)
        explained = np.vdot(observed @ kernel, observed)
        return float(np.clip(explained / total, 0, 1)) if total > _NOTHING**2 else 0.0

    def agreement(self, kernel: Array) -> Array:
        """For each draw, how alike the units of one class are, by a kernel of units.

        What a unit has in common with itself is left out, as in U-centring (Székely & Rizzo 2014).
        Else a small class of noisy units would look like a class with another mean.
        """
        own = lsqr(self._spreading, kernel.diagonal(), atol=1e-13, btol=1e-13)[0]
        rows = self.contrasts.reshape(-1, len(kernel))
        products = np.einsum("ij,ij->i", rows @ (kernel - np.diag(own)), rows)
        return products.reshape(len(self.contrasts), -1).sum(axis=1)

    def _residual(self, square: Array) -> Array:
        return self.nuisance.removed_from(self.nuisance.removed_from(square).T)

    @cached_property
    def _spreading(self) -> Array:
        """How a diagonal matrix shows on the diagonal of its residual."""
        return self.nuisance.removed_from(np.eye(len(self.nuisance.blocks))) ** 2


def design_of(study: Study, permutations: int, seed: int) -> Design:
    """Raises an `InputError` if the classes cannot be told from the nuisance."""
    values = _tested_values(study)
    units = numbered(list(zip(study.cases.tolist(), values.tolist(), strict=True)))
    firsts = np.unique(units, return_index=True)[1]
    blocks = _blocks(study.cases[firsts], units, study.strata)
    plain = Nuisance(blocks, np.empty((len(blocks), 0)))

    columns = values[firsts, None] if study.levels is None else _indicators(values[firsts])
    classes = _basis(columns, plain)
    if not classes.size:
        raise InputError(
            "No stratum holds two classes, so the classes cannot be told from the strata. If a "
            "class is the same as a site, no test can say which of the two makes a difference."
        )
    require_memory(32.0 * permutations * classes.size, "These permutations", "Ask for fewer.")
    means = _averaging(units, _counted(units, classes, plain))
    nuisance = _with_covariates(study, means, plain)
    left = _basis(classes, nuisance)
    _check_what_is_left(classes, left, columns.shape[1], nuisance)
    if left.shape[1] == 1:  # so that a positive effect is one that rises with the class
        left *= np.sign(left[:, 0] @ columns[:, 0]) or 1.0

    contrasts = _contrasts(_drawn(left, nuisance, permutations, seed), nuisance)
    _warn_if_too_few(contrasts)
    return Design(means, nuisance, contrasts)


def _tested_values(study: Study) -> Array:
    """A measurement is tested between cases, or within them: wherever it varies more."""
    values = study.values
    if study.levels is not None:
        return values
    of_cases = (_averaging(study.cases) @ values)[study.cases]
    if np.allclose(values, of_cases, rtol=1e-12, atol=0):
        return values
    if np.var(of_cases) > np.var(values) / 2:
        notice("The measurement varies mostly between subjects, so each counts with its mean.")
        return of_cases
    notice("The measurement varies mostly within subjects, so it is tested within them.")
    return values


def _averaging(groups: Array, counted: Array | float = 1.0) -> Sparse:
    weights = np.ones(len(groups)) * counted
    shares = weights / np.bincount(groups, weights)[groups]
    return sp.csr_array((shares, (groups, np.arange(len(groups)))))


def _counted(units: Array, classes: Array, plain: Nuisance) -> Array:
    """Marks the graphs that enter their unit's mean.

    A mean of more graphs is less noisy, and a test would see that. So if some classes have more
    graphs in a unit than others, each unit keeps as many as the smallest has.
    """
    sizes = np.bincount(units)
    noise = _basis(1 / sizes[:, None], plain)
    by_classes = plain.freedom * np.sum((noise.T @ classes) ** 2)
    if chdtrc(classes.shape[1], by_classes) > _UNEVEN:
        return np.ones(len(units), dtype=bool)
    warn(
        "Some classes have more graphs of each subject than others, which would pass for a "
        f"difference. So of each subject's graphs in a class, only the first {sizes.min()} counted."
    )
    return pd.Series(units).groupby(units).cumcount().to_numpy() < sizes.min()


def _blocks(cases: Array, units: Array, strata: Array) -> Array:
    """From each unit's case, and each graph's unit and stratum. A unit may span strata."""
    strata_of: list[set[int]] = [set() for _ in cases]
    for unit, stratum in zip(units.tolist(), strata.tolist(), strict=True):
        strata_of[unit].add(stratum)
    own_block = np.where(np.bincount(cases)[cases] > 1, cases, -1)
    if paired := len(set(own_block) - {-1}):
        notice(
            f"Subjects that are in several classes, and are compared with themselves: {paired:,}."
        )
    return numbered(list(zip(own_block.tolist(), map(frozenset, strata_of), strict=True)))


def _indicators(codes: Array) -> Array:
    """A column for each code but the first."""
    return (codes[:, None] == np.arange(1, codes.max() + 1)).astype(float)


def _basis(columns: Array, nuisance: Nuisance) -> Array:
    """Orthonormal columns that span what is left of these."""
    if not columns.size:
        return columns
    columns = columns * reciprocal(np.abs(columns).max(axis=0))
    varies = np.ptp(columns, axis=0) > 1e-12
    centred = (columns - columns.mean(axis=0)) * varies
    left = nuisance.removed_from(centred * reciprocal(np.linalg.norm(centred, axis=0)))
    vectors, lengths, _ = np.linalg.svd(left, full_matrices=False)
    return vectors[:, lengths > _NOTHING]


def _with_covariates(study: Study, means: Sparse, plain: Nuisance) -> Nuisance:
    numeric = sum(map(are_numbers, study.covariates.values()))
    terms = max(plain.freedom // (_UNITS_PER_TERM * max(numeric, 1)), 1)
    columns = [plain.curves]
    for name, values in study.covariates.items():
        if are_numbers(values):
            columns.append(_curves(means @ np.array(values, dtype=float))[:, :terms])
            continue
        codes = numbered(values)
        if codes.max() >= max(len(codes) / 2, 2):
            odd = values[pd.to_numeric(pd.Series(values), "coerce").isna().argmax()]
            raise InputError(
                f"The covariate {name!r} has {codes.max() + 1:,} different values, such as "
                f"{odd!r}. That is too many for categories. Give it as numbers."
            )
        columns.append(means @ _indicators(codes))
    return Nuisance(plain.blocks, _basis(np.hstack(columns), plain))


def _curves(values: Array) -> Array:
    """The values, and then powers of their ranks, for an effect that is no straight line."""
    ranks = pd.Series(values).rank().to_numpy() / (len(values) + 1) - 0.5
    return np.column_stack([values, ranks**2, ranks**3, ranks])


def _check_what_is_left(classes: Array, left: Array, wanted: int, nuisance: Nuisance) -> None:
    if nuisance.curves.size and nuisance.freedom <= classes.shape[1]:
        raise InputError(
            f"{len(classes):,} graphs or subjects are too few for these classes and covariates. "
            "Use fewer covariates."
        )
    if not left.size:
        raise InputError(
            "The covariates tell each graph's class, so no test can say which of the two makes a "
            "difference."
        )
    if left.shape[1] < wanted:
        warn(
            "Some classes cannot be told from the strata or the covariates. Only the differences "
            "among the others are tested."
        )
    elif (explained := np.sum((nuisance.curves.T @ classes) ** 2) / wanted) > _MOSTLY:
        warn(f"The covariates explain {explained:.0%} of the classes, so little is left to test.")


def _bands(classes: Array, nuisance: Nuisance) -> Array:
    """The blocks, cut into bands of units for which the covariates predict about the same class.

    What is left of a class is small where the covariates nearly tell it. If the graphs vary less
    there too, a free exchange would find too much.
    """
    if not nuisance.curves.size:
        return nuisance.blocks
    predicted = nuisance.curves @ (nuisance.curves.T @ classes)
    leading = pd.Series(predicted @ np.linalg.svd(predicted, full_matrices=False)[2][0])
    ranks = leading.groupby(nuisance.blocks).rank(method="first").to_numpy() - 1
    sizes = np.bincount(nuisance.blocks)[nuisance.blocks]
    bands = ranks * np.clip(sizes // _UNITS_PER_BAND, 1, _MOST_BANDS) // sizes
    return numbered(nuisance.blocks * _MOST_BANDS + bands)


def _drawn(left: Array, nuisance: Nuisance, count: int, seed: int) -> Array:
    """By unit, draw and contrast: what is left of the classes, and then `count` draws like it."""
    rng = np.random.default_rng(seed)
    blocks = nuisance.blocks
    drawn = left[orders_within(blocks, rng, count).T]
    in_large_block = np.bincount(blocks)[blocks] > _SMALL_BLOCK
    if nuisance.curves.size and in_large_block.sum() >= _FEWEST_WEIGHTED:
        weights = wild_weights(int(in_large_block.sum()), rng, count)
        drawn[in_large_block] = left[in_large_block, None] * weights.T[:, :, None]
    return np.concatenate([left[:, None], drawn], axis=1)


def _contrasts(drawn: Array, nuisance: Nuisance) -> Array:
    permuted = nuisance.removed_from(drawn.reshape(len(drawn), -1)).reshape(drawn.shape)
    rows = np.ascontiguousarray(permuted.transpose(1, 2, 0))
    return orthonormal(rows) if nuisance.curves.size else rows


def orthonormal(rows: Array) -> Array:
    """For each draw, the nearest orthonormal rows. What has no length is left out."""
    squares, axes = np.linalg.eigh(rows @ rows.transpose(0, 2, 1))
    scales = reciprocal(np.sqrt(np.where(squares > _NOTHING, squares, 0.0)))
    return (axes * scales[:, None, :]) @ axes.transpose(0, 2, 1) @ rows


def _warn_if_too_few(contrasts: Array) -> None:
    """A draw that parts the units just as the classes do always ties with them."""
    overlaps = np.sum((contrasts @ contrasts[0].T) ** 2, axis=(1, 2))
    least = np.mean(overlaps > contrasts.shape[1] - _NOTHING)
    if least > _LIMITED:
        is_by_count = 1 / len(contrasts) > _LIMITED
        cause = "permutations" if is_by_count else "independent graphs, subjects or pairs"
        warn(
            f"There are too few {cause}: the p-value cannot fall below about {least:.2f}, so "
            f"even a clear difference may not reach {ALPHA}."
        )
