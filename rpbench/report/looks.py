"""Colours, markers and dashes that tell metrics and groups apart, also in grey."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from scipy.spatial.distance import cdist

from rpbench.foundation.arrays import Array

# Okabe & Ito's colours, then Tol's muted ones. Both sets are safe for colour-blind readers.
BLUE = "#0072B2"
SKY = "#56B4E9"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PINK = "#CC79A7"
GREY = "#666666"
COLOURS = [BLUE, ORANGE, GREEN, RED, PINK, SKY, "#332288", "#999933"]
COLOURS += ["#882255", "#44AA99", "#777777", "#117733", "#AA4499", "#663333"]

#: The metrics that have the same place among the looks in every run. Red is for a user's first.
_PLACES = {
    "rp2": 0,
    "deltacon0": 1,
    "cad": 2,
    "rp1": 5,
    "rp2_renormalized": 6,
    "spectral_laplacian": 7,
    "spectral_adjacency": 8,
    "rp1_renormalized": 9,
    "edit": 10,
    "turnover": 12,
    "volume": 13,
}
_FIRST_OWN = COLOURS.index(RED)
_MARKERS = "os^DvPX*<>ph"
_DASHES = [4.0, 1.0, 7.0, 2.2, 11.0]  # in line widths
_GAP = 1.4
#: Further colours keep away from these, as a thin line would look like text, or hardly show.
_AVOIDED = (
    "black",
    "white",
    "#e6e699",
    "#99e6e6",
    "#b3e699",
    "#e6b3e6",
    "#4de64d",
    "#e6e600",
    "#00e6e6",
)
_BRIGHTEST = 0.9
_LEVELS = 12  # of red, green and blue, among which further colours are chosen
_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


class Look(NamedTuple):
    """Its fields are keywords of Matplotlib's ``plot``."""

    color: str
    marker: str
    linestyle: Any


class Looks:
    """A look for each number, and a number for each metric. No two share a colour or a dash.

    The `metrics` take their numbers in order, after the user's `own`, and any other when it is
    first drawn. So a metric looks the same in each figure of a run, whichever are shown with it.
    """

    def __init__(
        self, colours: Iterable[Any], metrics: Sequence[str] = (), own: Sequence[str] = ()
    ) -> None:
        self._colours = tuple(dict.fromkeys(map(to_hex, colours)))
        self._numbers: dict[str, int] = {}
        if self._colours == tuple(map(to_hex, COLOURS)):  # a style's colours are used in order
            self._numbers = dict.fromkeys(own[:1], _FIRST_OWN)
            self._numbers |= {name: _PLACES[name] for name in metrics if name in _PLACES}
        for name in (*own, *metrics):
            self._number(name)

    def of_metric(self, name: str) -> Look:
        return self.of_number(self._number(name))

    def of_number(self, number: int) -> Look:
        colour = distinct_colours(self._colours, number + 1, 0.1, _AVOIDED)[number]
        return Look(colour, _MARKERS[number % len(_MARKERS)], _dashes(number))

    def _number(self, name: str) -> int:
        if name not in self._numbers:
            taken = set(self._numbers.values())
            self._numbers[name] = next(each for each in count() if each not in taken)
        return self._numbers[name]


def _dashes(number: int) -> Any:
    """Solid, then dashes of each length, then the same with a dot between, then two dots, ..."""
    if number == 0:
        return "-"
    dots, place = divmod(number - 1, len(_DASHES))
    gap = _GAP if _DASHES[place] > 1 or not dots else 3 * _GAP  # dots among dots stand in groups
    return 0, (_DASHES[place], gap, *(1.0, _GAP) * dots)


@cache
def distinct_colours(
    listed: tuple[str, ...], wanted: int, darkest: float, avoided: tuple[str, ...]
) -> list[str]:
    """The listed colours, then each farthest from all before it (Glasbey et al. 2007)."""
    if wanted <= len(listed):
        return list(listed[:wanted])
    candidates = np.array(list(product(np.linspace(darkest, _BRIGHTEST, _LEVELS), repeat=3)))
    places = _perceived(candidates)
    taken = _perceived(np.array([to_rgb(each) for each in (*listed, *avoided)]))
    nearest = cdist(places, taken).min(axis=1)
    colours = list(listed)
    while len(colours) < wanted:
        farthest = nearest.argmax()
        colours.append(to_hex(candidates[farthest]))
        nearest = np.minimum(nearest, cdist(places, places[[farthest]])[:, 0])
    return colours


def _perceived(rgb: Array) -> Array:
    """Rows of sRGB in CIELAB, in which distances are about what the eye sees."""
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    x, y, z = np.cbrt(linear @ (_TO_XYZ / _TO_XYZ.sum(axis=1, keepdims=True)).T).T
    return np.column_stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])
