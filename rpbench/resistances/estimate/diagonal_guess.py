"""The diagonals of two graphs' inverses: exact where that is cheap, and else a guess."""

import numpy as np

from rpbench.foundation.arrays import Array, reciprocal, row_dots
from rpbench.foundation.resources import in_threads
from rpbench.linalg.base import WIDTH
from rpbench.resistances.change import Change
from rpbench.resistances.estimate.columns import Columns
from rpbench.resistances.estimate.diagonals import local_diagonal
from rpbench.resistances.estimate.differences import Entries
from rpbench.resistances.estimate.probes import edge_terms, times_signs
from rpbench.resistances.estimate.short_cycles import cycle_depth, cycle_diagonal
from rpbench.resistances.estimate.small_components import SmallComponents

_SMALL_ENTRIES = 2e6  # in all the exact inverses of small components
# Independent potentials are this well correlated, over 16 probes, at two vertices in a million.
_AGREEMENT = 0.9


class DiagonalGuess:
    """Starts from what each vertex's neighbourhood predicts, and learns the rest from probes.

    A probe sends random currents through the changed edges. Its potentials x and y in the two
    graphs have E[x yᵀ] = M₁ − M₂, apart from the components that split or merge.

    Attributes
    ----------
    exact : bool
        Whether both graphs are factorized, so that probes have nothing to add.
    diagonal : Entries
        The guess.
    reach : array
        How strongly the change acts on each vertex, if gains and losses did not cancel.
    """

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self.probes = 0
        self.reach = np.zeros(columns.change.n)
        factorized = [solver for solver in columns.solvers if solver.factorized]
        in_threads(lambda solver: solver.diagonal, factorized)
        self.exact = len(factorized) == 2 and self._take_exact()
        if not self.exact:
            self._take_local()

    def _take_exact(self) -> bool:
        """False if the change is so small that subtracting the diagonals loses it."""
        first, second = self._columns.solvers
        self.diagonal = Entries(first.diagonal, first.diagonal - second.diagonal)
        rounding = first.entry_error + second.entry_error
        return bool(np.abs(self.diagonal.change).max() > 1e4 * rounding)

    def _take_local(self) -> None:
        solvers = self._columns.solvers
        laplacians = [solver.laplacian for solver in solvers]
        small = [SmallComponents(each, _SMALL_ENTRIES) for each in laplacians]
        self._trees = in_threads(lambda k: local_diagonal(laplacians[k], small[k]), range(2))
        known = [
            solver.diagonal if solver.factorized else trees
            for solver, trees in zip(solvers, self._trees, strict=True)
        ]
        sizes = [each.sizes[each.component] for each in laplacians]
        # Probes say nothing of a vertex that moves between components of very different sizes.
        self._probed = (2 * sizes[0] > sizes[1]) & (2 * sizes[1] > sizes[0])
        self._probed &= ~(small[0].holds & small[1].holds)
        trees = self._trees[0] - self._trees[1]
        change = np.where(self._probed, self._with_short_cycles(trees), known[0] - known[1])
        self._local = Entries(known[0], change)
        self._hints = [self._probed * 1.0, trees] + [
            exact - guess
            for exact, guess in zip(known, self._trees, strict=True)
            if exact is not guess
        ]
        self.diagonal = self._local
        self._sums = np.zeros((5, len(trees)))

    def _with_short_cycles(self, trees: Array) -> Array:
        """Where all degrees are alike, trees tell no vertices apart, and short cycles do."""
        change = self._columns.change
        if not degrees_explain_little(change, trees):
            return trees
        laplacians = [change.a.laplacian, change.b.laplacian]
        depth = min(map(cycle_depth, laplacians))
        first, second = in_threads(lambda each: cycle_diagonal(each, depth), laplacians)
        return np.where(np.abs(first - second) > 2 * np.abs(trees), first - second, trees)

    def probe(self, count: int, rng: np.random.Generator) -> None:
        """Improve the guess, by `count` more solves in each graph."""
        left, right = edge_terms(self._columns.change)
        expected = left.multiply(right).sum(axis=1)[:, None]
        width = min(count, 2 * WIDTH)
        for _ in range(count // width):
            sources = times_signs([left, right], width, rng)
            # Near its source a potential is about source times diagonal: known noise, to remove.
            noise = sources[0] * sources[1]
            noise -= expected
            noise *= (self._trees[0] * self._trees[1])[:, None]
            x = self._columns.solve(0, sources.pop(0))
            y = self._columns.solve(1, sources.pop(0))
            self._sums[0] += row_dots(x, x)
            self._sums[1] += row_dots(y, y)
            x *= y
            self._sums[2] += x.sum(axis=1)
            x -= noise
            self._sums[3] += x.sum(axis=1)
            self._sums[4] += row_dots(x, x)
            self.probes += width
        self._update()

    def _update(self) -> None:
        x_squares, y_squares, products, measured, squares = self._sums / self.probes
        self.reach = np.sqrt(x_squares) * np.sqrt(y_squares)
        variance = np.maximum(squares - measured**2, 0.0) / (self.probes - 1)
        # A change that acts from afar, as on all the vertices behind a bridge, stands out at once.
        clear = np.abs(products) > _AGREEMENT * self.reach
        doubt = np.maximum(self.reach / 2, 3 * np.sqrt(variance))
        clear &= self._probed & (np.abs(measured - self._local.change) > doubt)
        change = np.where(clear, measured, self._local.change)
        rest = np.flatnonzero(self._probed & ~clear)
        if len(rest) > 10 * len(self._hints):
            hints = np.column_stack([hint[rest] for hint in self._hints])
            change[rest] += _believed((measured - change)[rest], variance[rest], hints)
        # Trees understate a resistance, so the correction raises one graph's and lowers none.
        first = self._local.first
        if not self._columns.solvers[0].factorized:
            first = first + np.maximum(change - self._local.change, 0.0)
        self.diagonal = Entries(first, change)


def degrees_explain_little(change: Change, diagonal: Array) -> bool:
    """Whether this change in the diagonal weighs little beside that on the changed edges."""
    u, v, delta = change.edges
    inverse = reciprocal(np.maximum(change.a.laplacian.degrees, change.b.laplacian.degrees))
    on_edges = delta * inverse[u] * inverse[v]
    return bool(change.n * (diagonal @ diagonal) <= 100 * (on_edges @ on_edges))


def _believed(surprise: Array, variance: Array, hints: Array) -> Array:
    """What is real in a noisy measurement: a fit to the hints, and a share of the rest.

    Each is kept only as far as it exceeds what noise alone would give, by three standard errors.
    """
    fitted = hints @ np.linalg.lstsq(hints, surprise, rcond=None)[0]
    power = float(fitted @ fitted)
    noise = (variance @ fitted**2) / power if power else 0.0
    fitted *= _share_above(power, (hints.shape[1] + 9) * noise)
    rest = surprise - fitted
    noise = variance.sum() + 3 * np.sqrt(2 * variance @ variance)
    return fitted + rest * _share_above(float(rest @ rest), noise)


def _share_above(power: float, noise: float) -> float:
    return 1 - noise / power if power > noise else 0.0
