"""Times, labels and counts as a reader wants them."""

from string import ascii_uppercase
from typing import Any

import pandas as pd

_LISTED = 8  # times or events in one sentence


def state_name(state: int) -> str:
    """A letter, as the regimes' numbers would be taken for their order.

    >>> [state_name(state) for state in (0, 25, 26)]
    ['A', 'Z', 'A2']
    """
    lap, letter = divmod(state, len(ascii_uppercase))
    return ascii_uppercase[letter] + (str(lap + 1) if lap else "")


def moment(time: Any) -> str:
    """A time without needless zeros.

    >>> moment(pd.Timestamp("2024-03-01 12:30")), moment(1200.0)
    ('2024-03-01 12:30', '1200')
    """
    if isinstance(time, pd.Timestamp):
        return str(time).removesuffix(" 00:00:00").removesuffix(":00")
    return f"{time:.12g}" if isinstance(time, float) else str(time)


def shortened(label: Any, most: int = 24) -> str:
    """A label on one line, cut in the middle: both its ends may tell it from others.

    >>> shortened("department-of-redundancy-17@example.org", 20)
    'department-of…le.org'
    """
    text = " ".join(str(label).split())
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """The count with its noun.

    >>> counted(1, "alarm"), counted(1200, "vertex", "vertices")
    ('1 alarm', '1,200 vertices')
    """
    plural = plural or noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.095 else f"{100 * share:.2g}%"


def span(times: pd.Index, windows: range) -> str:
    """A stretch of windows by their starts."""
    if len(windows) == 1:
        return f"the window of {moment(times[windows[0]])}"
    first, last = moments([times[windows[0]], times[windows[-1]]])
    return f"mean of {len(windows):,} windows, {first} to {last}"


def moments(times: list[Any]) -> list[str]:
    """Times in order. A date that the time before had is left out."""
    texts = [moment(time) for time in times]
    for i in range(1, len(times)):
        if isinstance(times[i], pd.Timestamp) and times[i].date() == times[i - 1].date():
            texts[i] = texts[i].partition(" ")[2] or texts[i]
    return texts


def listed(items: list[str], most: int = _LISTED) -> str:
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
