"""Who and what differs: a squared distance as a term for each changed edge and for each vertex."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from rpbench.foundation.arrays import Array
from rpbench.foundation.costs import seconds
from rpbench.foundation.progress import progress
from rpbench.foundation.resources import fits, require_memory
from rpbench.resistances.change import Change

#: Beyond this memory the terms are estimated, unless the caller insists.
EXACT_BYTES = 3e9
#: The same for their work. It is ten minutes of one core, so that the cores do not sway the choice.
EXACT_NANOSECONDS = 600e9


class Shares(NamedTuple):
    """The terms of a squared distance. `edges` is in the order of `Change.edges`."""

    edges: Array
    vertices: Array


class Attribution(ABC):
    """A metric's way to its terms, for graphs in which each vertex has an edge on some side."""

    #: Whether it has `estimated` terms.
    estimable = False

    @abstractmethod
    def exact(self, change: Change) -> Shares: ...

    @abstractmethod
    def exact_bytes(self, vertices: int, touched: int) -> float:
        """The memory of `exact`, where changed edges have `touched` of the vertices as ends."""

    @abstractmethod
    def exact_nanoseconds(self, vertices: int, touched: int) -> float:
        """The work of `exact`, at the prices of `foundation.costs`."""

    def estimated(self, change: Change, seed: int) -> Shares:
        raise NotImplementedError

    def takes_exact(self, change: Change, wanted: bool | None) -> bool:
        """Whether to compute exact terms. None leaves that to their cost."""
        if not self.estimable:
            return True
        if wanted is not None:
            return wanted
        sizes = change.n, len(change.touched)
        size = self.exact_bytes(*sizes)
        quick = self.exact_nanoseconds(*sizes) <= EXACT_NANOSECONDS
        return quick and size <= EXACT_BYTES and fits(size)

    def exact_if_it_fits(self, change: Change, name: str) -> Shares:
        """`exact`, with a check of the memory and a sign of life. `name` is the metric's."""
        n = change.n
        touched = len(change.touched)
        require_memory(
            self.exact_bytes(n, touched),
            f"Explaining {name} exactly, with changes at {touched:,} of {n:,} vertices,",
            "Leave out exact=True for an estimate."
            if self.estimable
            else "Use the metric green, which can be estimated.",
        )
        expected = seconds(shared=self.exact_nanoseconds(n, touched))
        with progress("Finding where the change lies", expected=expected):
            return self.exact(change)
