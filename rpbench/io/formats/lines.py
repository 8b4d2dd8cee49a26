"""For formats that are read line by line: errors that name the line, and numbered arcs."""

from array import array
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from rpbench.foundation.errors import InputError
from rpbench.graph.attributes import is_missing_number
from rpbench.io.arcs import Arcs
from rpbench.io.naming import with_repeats_apart
from rpbench.io.options import Options, check_vertex_count
from rpbench.io.sources import Source, as_text


class Lines:
    """The lines of a file that are no comments, and the number of the current one."""

    def __init__(self, source: Source, options: Options, comment: str | tuple[str, ...]) -> None:
        self.name = source.name
        self.text = as_text(source, options.encoding)
        self.number = 0
        self._lines = self.text.removesuffix("\n").split("\n")
        self._comment = comment

    def __iter__(self) -> Iterator[str]:
        for number, line in enumerate(self._lines, 1):
            self.number = number
            if not line.lstrip().startswith(self._comment):
                yield line.strip()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self.number}: {cause}")

    @contextmanager
    def parsing(self, kind: str) -> Iterator[None]:
        """Turn a failure to make sense of a line into an error that shows it."""
        try:
            yield
        except InputError:
            raise
        except (ValueError, IndexError, OverflowError):
            line = self._lines[self.number - 1]
            raise self.error(f"{line!r:.60} is not valid {kind}.") from None


class NumberedArcs:
    """Gathers arcs between the vertices 1 to n, with the line that each came from."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._sources = array("q")
        self._targets = array("q")
        self._line_numbers = array("q")
        self._weights = array("d")

    def __len__(self) -> int:
        return len(self._sources)

    def add(self, source: Any, targets: Sequence[Any], weights: Sequence[Any] = ()) -> None:
        """Add an arc to each target. The numbers may still be text."""
        if weights and len(weights) != len(targets):
            raise self._lines.error("a neighbour has no weight.")
        self._sources.extend([int(source)] * len(targets))
        self._targets.extend(map(int, targets))
        self._line_numbers.extend([self._lines.number] * len(targets))
        self._weights.extend(map(as_weight, weights) if weights else [1.0] * len(targets))

    def arcs(self, n: int, names: Mapping[int, Hashable] | None = None, **facts: Any) -> Arcs:
        """The rows, on vertices that are labelled by their names or else by their numbers."""
        name = self._lines.name
        check_vertex_count(name, n, len(self) + len(names or ()))
        u, v = np.array(self._sources), np.array(self._targets)
        if (outside := (np.minimum(u, v) < 1) | (np.maximum(u, v) > n)).any():
            i = int(outside.argmax())
            raise InputError(
                f"{name}, {self._place(i)}: the edge {u[i]} {v[i]} leaves the vertices 1 to {n}."
            )
        numbers = range(1, n + 1)
        labels = tuple(names.get(i, i) for i in numbers) if names else tuple(numbers)
        labels = with_repeats_apart(name, labels) if names else labels
        return Arcs(name, labels, u - 1, v - 1, np.array(self._weights), self._place, **facts)

    def _place(self, i: int) -> str:
        return f"line {self._line_numbers[i]}"


def as_weight(word: str) -> float:
    """NaN for a word such as NA, so that it is reported or dropped as any missing weight is."""
    try:
        return float(word)
    except ValueError:
        if word and is_missing_number(word):
            return np.nan
        raise


def cut_short(name: str, declared: int, found: float, what: str) -> InputError:
    """The error for a file that holds less than it declares."""
    return InputError(
        f"{name} is cut short: it declares {declared:,} {what}, but lists {found:,.10g}. Fetch it "
        "again; or, if it was shortened on purpose, correct the count."
    )
