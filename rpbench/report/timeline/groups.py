"""A change told by groups of vertices, such as the classes of a school."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.graph import Graph, Labels, attribute_values, links
from rpbench.graph.attributes import category
from rpbench.graph.labels import numbers_first

NO_GROUP = "(none)"
_MOST_GROUPS = 200


@dataclass(frozen=True)
class Groups:
    """The groups' `names` in order, and each vertex's number among them. Some may be in none."""

    title: str
    names: list[str]
    numbers: dict[Hashable, int]

    @classmethod
    def of(cls, graphs: Iterable[Graph], attribute: str) -> "Groups":
        """By a vertex attribute. If it changes, a vertex stays in its first group."""
        found: dict[Hashable, Any] = {}
        last = None
        for graph in graphs:
            if last is None or graph._attributes not in (None, last):
                last = graph._attributes
                for label, value in zip(
                    graph.labels, attribute_values(graph, attribute), strict=True
                ):
                    if category(value) is not None:
                        found.setdefault(label, category(value))
        values = sorted(set(found.values()), key=numbers_first)
        if not 0 < len(values) <= _MOST_GROUPS:
            raise InputError(
                f"--group {attribute} gives {len(values):,} groups. Name a column with 1 to "
                f"{_MOST_GROUPS} different values."
            )
        number_of = {value: number for number, value in enumerate(values)}
        numbers = {label: number_of[value] for label, value in found.items()}
        return cls(attribute, [*map(str, values), NO_GROUP], numbers)

    def of_each(self, labels: Labels) -> Array:
        return np.array([self.numbers.get(label, len(self.names) - 1) for label in labels], int)

    def changes(self, before: Graph, after: Graph) -> pd.DataFrame:
        """For each two groups, or one twice: weights ``before`` and ``after``, and a ``score``.

        That is its share of Σ (√after − √before)², in which counts have an even noise.
        """
        first, second = self._weights(before), self._weights(after)
        sources, targets = np.nonzero(first + second)
        table = pd.DataFrame({
            "source": np.take(self.names, sources),
            "target": np.take(self.names, targets),
            "before": first[sources, targets],
            "after": second[sources, targets],
        })  # fmt: skip
        squares = (np.sqrt(table["after"]) - np.sqrt(table["before"])) ** 2
        table.insert(2, "score", squares / (squares.sum() or 1.0))
        return table.sort_values("score", ascending=False, kind="stable", ignore_index=True)

    def _weights(self, graph: Graph) -> Array:
        u, v, weights = links(graph)
        ends = self.of_each(graph.labels)[np.array([u, v])]
        table = np.zeros((len(self.names), len(self.names)))
        np.add.at(table, tuple(ends if graph.directed else np.sort(ends, axis=0)), weights)
        return table
