"""The estimators that a metric can name in its registration."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from rpbench.foundation.arrays import Sparse
from rpbench.graph import Graph
from rpbench.resistances.change import Change
from rpbench.resistances.estimate import rp2_estimator
from rpbench.resistances.estimate.cad_estimator import estimate_cad
from rpbench.resistances.estimate.differences import Norm
from rpbench.resistances.estimate.grounded import GroundedInverse
from rpbench.resistances.estimate.grounded_estimator import estimate_grounded
from rpbench.resistances.estimate.intervals import Estimate, exactly
from rpbench.resistances.estimate.row_estimator import estimate_norms
from rpbench.resistances.network import network, require_connected


class Request(NamedTuple):
    """What a user asks of an estimate."""

    rtol: float
    seed: int | None
    max_solves: int | None = None


class Estimator(ABC):
    """A way to a metric's value with an interval, on graphs too large for the exact value."""

    @property
    def obstacle(self) -> str:
        """Why it cannot work with the metric's options, if so."""
        return ""

    @abstractmethod
    def between(self, pair: "SolvedPair") -> Estimate | None:
        """The estimate; or None if the exact value is as cheap."""


@dataclass
class SolvedPair:
    """Two aligned graphs, and the solves that are shared among metrics with equal `options`."""

    a: Graph
    b: Graph
    request: Request
    options: dict[str, Any]
    estimators: list[Estimator] = field(default_factory=list)

    @cached_property
    def change(self) -> Change:
        return Change(network(self.a, **self.options), network(self.b, **self.options))

    @cached_property
    def norms(self) -> dict[Norm, Estimate]:
        """The estimates of all the RP distances that are wanted."""
        wanted = [each.norm for each in self.estimators if isinstance(each, SampledRows)]
        norms = list(dict.fromkeys(wanted))
        change = self.change
        if not all(norm.renormalized for norm in norms):
            require_connected(change.a, change.b)
        if not change.size:
            return dict.fromkeys(norms, exactly(0.0))
        if norms == [Norm(2)]:  # alone, RP-2 takes fewer solves by probes of the change
            return {Norm(2): rp2_estimator.estimate(change.a, change.b, *self.request)}
        return dict(zip(norms, estimate_norms(change, norms, *self.request), strict=True))


@dataclass(frozen=True)
class SampledRows(Estimator):
    """For a norm of the change in the resistances."""

    norm: Norm

    @property
    def obstacle(self) -> str:
        if self.norm.p < inf:
            return ""
        return (
            "An estimate needs a finite p: no sample can vouch for the largest difference. "
            "Use a finite p, or rp.distance."
        )

    def between(self, pair: SolvedPair) -> Estimate:
        return pair.norms[self.norm]


@dataclass(frozen=True)
class SampledEdges(Estimator):
    """For the changed edges, each weighed by the change in its commute time."""

    def between(self, pair: SolvedPair) -> Estimate:
        require_connected(pair.change.a, pair.change.b)
        return estimate_cad(pair.change, *pair.request) if pair.change.size else exactly(0.0)


@dataclass(frozen=True)
class ProbedInverses(Estimator):
    """For the Frobenius distance between the matrices that `make` gives with this `leak`."""

    make: Callable[[Sparse, float], GroundedInverse]
    leak: float

    def inverse(self, adjacency: Sparse) -> GroundedInverse:
        return self.make(adjacency, self.leak)

    def between(self, pair: SolvedPair) -> Estimate:
        first = pair.a.adjacency
        second = pair.b.adjacency
        if not (first != second).nnz:
            return exactly(0.0)
        return estimate_grounded(self.inverse(first), self.inverse(second), *pair.request)


@dataclass(frozen=True)
class AlwaysExact(Estimator):
    """For a metric that is linear in the edges."""

    def between(self, pair: SolvedPair) -> None:
        return None
