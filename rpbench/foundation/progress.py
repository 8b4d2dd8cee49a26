"""Signs of life from long computations, on standard error.

Code that may take long wraps its loop in `progress`. Nothing is shown unless the caller, such as
the command line, has turned the display on with `showing_progress`.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

#: Seconds that work may take before it is shown.
PATIENCE = 2.0
_TICK = 0.5  # seconds between updates of the display
_BETWEEN_LINES = 10.0  # seconds, where the output is a log and no terminal


@dataclass(eq=False)
class _Stage:
    title: str
    total: float | None
    expected: float | None
    done: float = 0.0
    started: float = field(default_factory=time.monotonic)

    def advance(self, amount: float = 1.0) -> None:
        self.done += amount

    def describe(self) -> str:
        spent = time.monotonic() - self.started
        if self.total and self.done:
            share = min(self.done / self.total, 1.0)
            return f"{self.title}: {share:.0%}, about {duration(spent / share - spent)} left"
        if self.expected and self.expected > spent:
            return f"{self.title}: about {duration(self.expected - spent)} left"
        return f"{self.title}: {duration(spent)} so far"


_stages: list[_Stage] = []


@contextmanager
def progress(
    title: str, total: float | None = None, expected: float | None = None
) -> Iterator[Callable[..., None]]:
    """Yield a function to call with each amount of the `total` that is done.

    `expected` is a prediction in seconds, which serves until the first amount is in.
    """
    stage = _Stage(title, total, expected)
    _stages.append(stage)
    try:
        yield stage.advance
    finally:
        _stages.remove(stage)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the stages that take longer than `PATIENCE`."""
    finished = threading.Event()
    display = threading.Thread(target=_display, args=(finished,), daemon=True)
    display.start()
    try:
        yield
    finally:
        finished.set()
        display.join()


def duration(seconds: float) -> str:
    """A span of time in round figures.

    >>> [duration(seconds) for seconds in (0.2, 42, 400, 9000)]
    ['1 s', '42 s', '7 min', '2.5 h']
    """
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"


def _display(finished: threading.Event) -> None:
    on_terminal = sys.stderr.isatty()
    shown_at: dict[_Stage, float] = {}
    while not finished.wait(_TICK):
        now = time.monotonic()
        stage = _stage_to_show(now)
        if stage is None:
            continue
        if on_terminal:
            # The cursor goes back to the start, so that the next message covers the line.
            print(f"\x1b[K{stage.describe()}", end="\r", file=sys.stderr, flush=True)
        elif now - shown_at.get(stage, -_BETWEEN_LINES) >= _BETWEEN_LINES:
            print(stage.describe(), file=sys.stderr, flush=True)
        else:
            continue
        shown_at[stage] = now
    if on_terminal and shown_at:
        print("\x1b[K", end="", file=sys.stderr, flush=True)


def _stage_to_show(now: float) -> _Stage | None:
    """The outermost slow stage that knows how far it is; else the outermost slow one."""
    slow = [stage for stage in tuple(_stages) if now - stage.started >= PATIENCE]
    measured = [stage for stage in slow if stage.done]
    return next(iter(measured or slow), None)
