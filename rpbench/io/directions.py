"""From rows that may repeat or run both ways to graphs, by one rule for all."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from rpbench.foundation.arrays import EPS, Array, Sparse
from rpbench.foundation.errors import notice
from rpbench.graph import Graph, Labels, as_directed, checked_weights, one_way
from rpbench.io.arcs import Arcs
from rpbench.io.naming import name_alike
from rpbench.io.options import Options

#: Two weights are one, rounded twice, if they differ by this share of theirs or of a typical one.
ROUNDING = 0.01


def graphs_of(inputs: Sequence[Arcs], options: Options) -> list[Graph]:
    """A graph from each input. Names, repeats and directions are treated alike in all of them."""
    name_alike(inputs)
    if options.directed:
        return _directed_graphs(inputs, options)
    lists = [_EdgeList(arcs, options) for arcs in inputs]
    _settle_repeats([each for each in lists if each.repeats and not each.arcs.adds_up])
    rule = options.symmetrize or _common_rule([each for each in lists if not each.arcs.adds_up])
    rule_of_logs = options.symmetrize or "sum"
    return [each.graph(rule_of_logs if each.arcs.adds_up else rule) for each in lists]


def graph_of(arcs: Arcs, options: Options) -> Graph:
    """The graph of an input that is read by itself."""
    return graphs_of([arcs], options)[0]


def _directed_graphs(inputs: Sequence[Arcs], options: Options) -> list[Graph]:
    """Where the input gives no direction, an edge is an arc each way."""
    plain = [arcs for arcs in inputs if arcs.two_way is True]
    if plain:
        notice(f"{plain[0].name} is undirected, so each edge stands for an arc each way.")
    both_ways = iter(graphs_of(plain, replace(options, directed=None)))
    return [
        as_directed(next(both_ways)) if arcs.two_way is True else _digraph(arcs.mirrored(), options)
        for arcs in inputs
    ]


def _digraph(arcs: Arcs, options: Options) -> Graph:
    matrix = one_way(len(arcs.labels), arcs.u, arcs.v, arcs.conductances(options))
    return arcs.graph(checked_weights(matrix, arcs.labels), directed=True)


def symmetrized(matrix: Sparse, rule: str, labels: Labels) -> Sparse:
    """Combine the two directions of each pair by "sum", "max" or "binary"."""
    return _combined(matrix, matrix.T, rule, labels)


def _combined(matrix: Sparse, mirror: Sparse, rule: str, labels: Labels) -> Sparse:
    both = matrix.maximum(mirror) if rule == "max" else matrix + mirror
    if rule == "binary":
        both.data[:] = 1.0
    with np.errstate(over="ignore"):
        overflows = both.data.sum() == np.inf
    return checked_weights(both, labels) if overflows else both


class _EdgeList:
    """The rows of one input, and what they show of their directions."""

    def __init__(self, arcs: Arcs, options: Options) -> None:
        self.arcs = arcs
        self.weights = arcs.conductances(options)
        self.matrix = one_way(len(arcs.labels), arcs.u, arcs.v, self.weights)
        self.is_edge = (arcs.u != arcs.v) & (self.weights > 0)
        self.repeats = int(np.count_nonzero(self.is_edge)) - self.matrix.nnz
        self.halved = False

    @cached_property
    def mirror(self) -> Sparse:
        return self.matrix.T.tocsr()

    def graph(self, rule: str) -> Graph:
        matrix = _combined(self.matrix, self.mirror, rule, self.arcs.labels)
        return self.arcs.graph(matrix, directed=False)

    def lists_all_twice(self) -> bool:
        """Whether this lists both directions of every edge, each with its lesser end first."""
        if self.arcs.directed or self.matrix.nnz < 3 or self.repeats != self.matrix.nnz:
            return False
        weights = self.weights[self.is_edge]
        totals = self.matrix[self.arcs.u[self.is_edge], self.arcs.v[self.is_edge]]
        return _alike(totals - weights, weights)

    def halve(self) -> None:
        self.matrix = self.matrix / 2
        self.halved = True

    def own_rule(self) -> str | None:
        """ "max" if the two directions are one edge, "sum" if not, None if no pair has both."""
        matrix, mirror = self.matrix, self.mirror
        mutual = matrix.minimum(mirror) > 0
        if not mutual.nnz:
            return None
        plain_list = self.arcs.weights is None and not self.repeats and not self.arcs.directed
        if plain_list or self.halved:
            return "max"
        if mutual.nnz == matrix.nnz:
            there, back = matrix.data, mirror.data
        else:  # in a list that claims no direction, a pair given once is an edge like any other
            is_directed = self.arcs.directed or self._denies_a_reverse()
            pairs = (matrix if is_directed else mutual).nonzero()
            there, back = matrix[pairs], mirror[pairs]
        return "max" if _alike(there, back) else "sum"

    def _denies_a_reverse(self) -> bool:
        """Whether rows give an edge one way, and 0 the other, as the cells of a matrix may."""
        zeros = np.flatnonzero(self.weights == 0)
        u, v = self.arcs.u[zeros], self.arcs.v[zeros]
        return bool(len(zeros)) and bool(((self.matrix[v, u] > 0) & (self.matrix[u, v] == 0)).any())


def _alike(first: Array, second: Array) -> bool:
    """Whether two lists of weights differ by no more than rounding."""
    larger = np.maximum(first, second)
    if larger.max() == np.inf:  # a sum overflowed, which is reported later
        return False
    differences = np.abs(first - second)
    if (differences <= 16 * EPS * larger).all():
        return True
    if (first == np.rint(first)).all() and (second == np.rint(second)).all():  # counts are exact
        return False
    typical = np.quantile(larger, 0.5, method="lower")
    each_close = (differences <= ROUNDING * np.maximum(larger, typical)).all()
    # Small weights may differ by much of their size only where they are too few to matter.
    far_apart = np.count_nonzero(differences > 0.5 * larger)
    return bool(each_close and far_apart <= max(2, ROUNDING * len(larger)))


def _settle_repeats(lists: Sequence[_EdgeList]) -> None:
    """Repeated rows add up, unless every list that has any holds each edge exactly twice."""
    if all(each.lists_all_twice() for each in lists):
        for each in lists:
            each.halve()
        _explain(lists, ": every edge is listed twice, and counts once.")
    else:
        repeats = sum(each.repeats for each in lists)
        _explain(lists, f": {repeats:,} rows repeat an edge, and add to its weight.")


def _common_rule(lists: Sequence[_EdgeList]) -> str:
    """The rule that most of the lists call for; of equals the sum, which loses nothing."""
    rules = [each.own_rule() for each in lists]
    directed = [each for each, rule in zip(lists, rules, strict=True) if rule == "sum"]
    mirrored = [each for each, rule in zip(lists, rules, strict=True) if rule == "max"]
    if len(directed) < len(mirrored):
        _explain(
            directed,
            " is directed, unlike most of the graphs read with it: in all of them a pair weighs "
            "the larger of its two directions. symmetrize='sum' (--symmetrize) adds them instead.",
        )
        return "max"
    _explain(
        directed,
        " is directed: it is symmetrised by the sum of both directions. "
        "symmetrize='max' or 'binary' (--symmetrize) are the alternatives, and directed=True "
        "(--directed) keeps the direction.",
    )
    _explain(
        mirrored,
        " gives each edge in both directions. These are added up too, as graphs that are compared "
        "are read by one rule.",
    )
    return "sum"


def _explain(lists: Sequence[_EdgeList], statement: str) -> None:
    """One notice for all the lists, whose names the statement follows."""
    if not lists:
        return
    others = f" (and {len(lists) - 1:,} more)" if len(lists) > 1 else ""
    notice(f"{lists[0].arcs.name}{others}{statement}")
