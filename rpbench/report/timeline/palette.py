"""The colours that the page and the static figures share.

The listed ones are safe for colour-blind readers. Further groups or states get colours that are as
distinct as can be.
"""

from itertools import product

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from scipy.spatial.distance import cdist

from rpbench.foundation.arrays import Array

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
_DARK = 0.1  # and in any other
_BRIGHTEST = 0.9
_LEVELS = 12  # of each, among which further colours are chosen
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def state_colours(states: list[int], silent: set[int]) -> dict[int, str]:
    """Grey for the states without any edge, and the other colours in order of appearance."""
    busy = [state for state in dict.fromkeys(states) if state not in silent]
    return dict(zip(busy, _extended(_STATES, len(busy), _LIGHT), strict=True)) | dict.fromkeys(
        silent, _SILENCE
    )


def group_colours(count: int) -> list[str]:
    """The last is for the vertices that are in no group."""
    return [*_extended(_GROUPS, count - 1, _DARK), _SILENCE]


def _extended(listed: list[str], count: int, darkest: float) -> list[str]:
    """Each further colour is the farthest from all before it (Glasbey et al. 2007)."""
    if count <= len(listed):
        return listed[:count]
    candidates = np.array(list(product(np.linspace(darkest, _BRIGHTEST, _LEVELS), repeat=3)))
    places = _perceived(candidates)
    taken = _perceived(np.array([to_rgb(each) for each in (*listed, _SILENCE, MARKED, "white")]))
    nearest = cdist(places, taken).min(axis=1)
    colours = listed.copy()
    while len(colours) < count:
        farthest = nearest.argmax()
        colours.append(to_hex(candidates[farthest]))
        nearest = np.minimum(nearest, cdist(places, places[[farthest]])[:, 0])
    return colours


def _perceived(rgb: Array) -> Array:
    """Rows of sRGB in CIELAB, in which distances are about what the eye sees."""
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    x, y, z = np.cbrt(linear @ (_TO_XYZ / _TO_XYZ.sum(axis=1, keepdims=True)).T).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])
