"""The colours that the page and the static figures share.

The listed ones are safe for colour-blind readers. Further groups or states get colours that are as
distinct as can be.
"""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb

INK = "#1f2933"
VERTEX = "#7b8794"
MARKED = "#E69F00"
GAINED = "#0072B2"
LOST = "#D55E00"

#: The colour and the width of light, middling and heavy edges.
EDGES = [("#e6e9ed", 0.5), ("#c4cbd3", 0.7), ("#9aa5b1", 1.2)]

# Paul Tol's light scheme.
_STATES = ["#77AADD", "#EE8866", "#44BB99", "#EEDD88", "#FFAABB", "#99DDFF", "#AAAA00"]
# His muted scheme, and more from the others.
_GROUPS = ["#332288", "#88CCEE", "#117733", "#DDCC77", "#CC6677", "#44AA99", "#882255", "#999933"]
_GROUPS += ["#AA4499", "#222222", "#FFAABB", "#663333"]
_SILENCE = "#CCCCCC"
_LIGHT = 0.4  # the least of red, green and blue in a colour that text is written on
_SENSITIVITY = np.sqrt([2, 4, 3])  # of the eye, to red, green and blue


def state_colours(states: list[int], silent: set[int]) -> dict[int, str]:
    """Grey for the states without any edge, and the other colours in order of appearance."""
    busy = [state for state in dict.fromkeys(states) if state not in silent]
    return dict(zip(busy, _extended(_STATES, len(busy), _LIGHT), strict=True)) | dict.fromkeys(
        silent, _SILENCE
    )


def group_colours(count: int) -> list[str]:
    """The last is for the vertices that are in no group."""
    return [*_extended(_GROUPS, count - 1, 0.0), _SILENCE]


def _extended(listed: list[str], count: int, darkest: float) -> list[str]:
    """Each further colour is the farthest from all before it (Glasbey et al. 2007)."""
    if count <= len(listed):
        return listed[:count]
    levels = max(9, round((4 * count) ** (1 / 3)))
    candidates = np.array(list(product(np.linspace(darkest, 1, levels), repeat=3)))

    def distances_from(colour: str) -> Any:
        return np.linalg.norm((candidates - to_rgb(colour)) * _SENSITIVITY, axis=1)

    colours = listed.copy()
    nearest = np.min([distances_from(x) for x in (*listed, _SILENCE, MARKED, "white")], axis=0)
    while len(colours) < count:
        colours.append(to_hex(candidates[nearest.argmax()]))
        nearest = np.minimum(nearest, distances_from(colours[-1]))
    return colours
