"""The colours that the page and the static figures share.

The listed ones are safe for colour-blind readers. Further groups or states get colours that are as
distinct as can be.
"""

from rpbench.report.looks import distinct_colours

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
_AVOIDED = (_SILENCE, MARKED, "white")


def state_colours(states: list[int], silent: set[int]) -> dict[int, str]:
    """Grey for the states without any edge, and the other colours in order of appearance."""
    busy = [state for state in dict.fromkeys(states) if state not in silent]
    colours = distinct_colours(tuple(_STATES), len(busy), _LIGHT, _AVOIDED)
    return dict(zip(busy, colours, strict=True)) | dict.fromkeys(silent, _SILENCE)


def group_colours(count: int) -> list[str]:
    """The last is for the vertices that are in no group."""
    return [*distinct_colours(tuple(_GROUPS), count - 1, _DARK, _AVOIDED), _SILENCE]
