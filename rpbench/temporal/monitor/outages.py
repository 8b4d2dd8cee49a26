"""Telling an outage from the silences that a monitored network usually has, such as its nights."""

from collections import deque
from typing import Any

#: A silence must last this many times the longest recent one before it counts at all.
_LONGER = 1.5


class Silences:
    """The runs of empty windows before each of the last `history` graphs, and the present run.

    Attributes
    ----------
    start
        The time of the present run's first window.
    reported
        Whether the present run has raised its alarm.
    """

    def __init__(self, history: int) -> None:
        self._earlier: deque[int] = deque(maxlen=history)
        self._length = 0
        self.start: Any = None
        self.reported = False

    @property
    def are_known(self) -> bool:
        """Whether any window was empty of late."""
        return bool(self._length or any(self._earlier))

    def add_graph(self) -> None:
        self._earlier.append(self._length)
        self._length = 0
        self.reported = False

    def add_empty(self, time: Any) -> None:
        if not self._length:
            self.start = time
        self._length += 1

    def p_value(self) -> float:
        """Test the present run.

        Null hypothesis: windows are empty at the rate that the past suggests.
        Statistic: the length of the run.
        Reference: its geometric distribution. The rate is uncertain, so each further empty window
        is taken to raise it (Laplace's rule of succession).
        """
        if self.reported or self._length <= _LONGER * max(self._earlier, default=self._length):
            return 1.0
        empty = sum(self._earlier)
        windows = empty + len(self._earlier)
        chance = 1.0
        for k in range(self._length):
            chance *= (empty + k + 1) / (windows + k + 2)
        return chance
