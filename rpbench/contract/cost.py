"""How the time of a metric grows."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from rpbench.foundation.costs import Work

# Common pieces of work on one graph.
INVERSE = Work(calls=1, dense_passes=7, inverses=1)
EIGENVALUES = Work(calls=0.5, dense_passes=12, inverses=5)
EIGENVECTORS = Work(calls=2, dense_passes=25, inverses=12)
ALL_PATHS = Work(calls=2, sparse_passes=50, dense_passes=25, searches=1)


@dataclass(frozen=True)
class Cost:
    """The work of a metric's steps. `rpbench.batch.cost` adds it up for a job.

    Attributes
    ----------
    graph
        What is done once for each graph.
    pair
        What is done for each pair that is compared by itself.
    among_many
        A pair's share of the work when all pairs follow at once, by `norm` or `all_pairs`.
    features
        What is then done for each graph, if that is not `graph`.
    whole
        The dense matrices hold all vertices, and not one component each.
    sparse_factor
        A sparse factor stands in for a large inverse where that is cheaper.
    largest_among_many
        A graph with a larger component has no features, and is compared pair by pair.
    between
        For a metric whose method depends on what changed. It takes two aligned graphs and any of
        the options, and returns the seconds for all the work on them; or None where `graph` and
        `pair` tell that.
    """

    graph: Work
    pair: Work
    among_many: Work | None = None
    features: Work | None = None
    whole: bool = False
    sparse_factor: bool = False
    largest_among_many: float = inf
    between: Callable[..., float | None] | None = None

    @classmethod
    def of_vectors(cls, graph: Work) -> "Cost":
        """For a metric that compares a short vector from each graph."""
        return cls(graph, Work(calls=0.3), among_many=Work(calls=0.002))

    @classmethod
    def of_edges(cls, graph: Work) -> "Cost":
        """For one that compares a number for each edge."""
        among_many = Work(calls=0.001, sparse_passes=0.1)
        return cls(graph, Work(calls=1, sparse_passes=1), among_many)

    @classmethod
    def of_matrices(cls, graph: Work, *, whole: bool = False) -> "Cost":
        """For the Euclidean distance between dense matrices."""
        among_many = Work(calls=0.001, dense_passes=0.02)
        return cls(graph, Work(calls=0.5, dense_passes=0.3), among_many, whole=whole)
