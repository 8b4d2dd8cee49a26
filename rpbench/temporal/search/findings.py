"""From the effects in each view to the shifts, shocks and trends of a series."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.temporal.search.interventions import Effect, Shape
from rpbench.temporal.search.stepwise import SHORTEST, Selection, Term
from rpbench.temporal.views import View
from rpbench.temporal.views.geometry import gap, gap_at
from rpbench.temporal.views.rhythm import find_period, phase_variances, without_rhythm

SHIFT, SHOCK, TREND = "shift", "shock", "trend"
SIDE = 4  # windows on each side that measure a change

_LONGEST = 80  # windows that are searched as one; the noise of a longer series is fitted by blocks
_BLOCK, _STRIDE = 60, 44  # windows
_LASTING = 1 / 3  # of a step's squared size, by which the stretches on its sides must differ
_SHARP = 1.5  # times the change beside it, which a shift amid a trend must reach
_SUDDEN = (2, 8)  # and times the squared steps around it: in a metric, and in the other views


class Found(NamedTuple):
    """A shift at `start`, which is also its `stop`; or a shock or trend up to, but without, `stop`.

    `seen` has what the other views that show it are views of.
    """

    kind: str
    start: int
    stop: int
    p_value: float
    view: View
    seen: frozenset[str] = frozenset()


class _Block(NamedTuple):
    """A part of one view. Its p-values are multiplied by `tests`, for the other parts and views."""

    view: View
    windows: range
    core: tuple[float, float]  # where no other block is better placed to judge
    tests: float


class Search:
    """The findings among windows that are neither empty nor overlapping.

    Attributes
    ----------
    period
        That of the series' rhythm, or None.
    views
        Those that were given, less the rhythm.
    found
        The findings that are significant at `alpha`, strongest first.
    """

    def __init__(self, views: Sequence[View], positions: Array, alpha: float) -> None:
        self._alpha = alpha
        self._length = len(positions)
        self.views = list(views)
        self.period = find_period([view.squares for view in views if view.sees_shocks], positions)
        if self.period:
            self.views = list(_without_rhythm(views, positions, self.period))

        found = [
            each
            for block, selection in self._selections()
            for each in _findings(block, selection.terms)
        ]
        if self._length > _LONGEST:
            found += [each for each in self._long_trends() if each.p_value <= alpha]
        self.found = _distinct(_joined(found))

    def further(self, count: int, known: Sequence[Found], only_shifts: bool = False) -> list[Found]:
        """Findings beside the `known` ones, significant or not: `count` at least, if they fit."""
        weak: list[Found] = []
        for block, selection in self._selections():
            terms = list(islice(selection.further(only_shifts), 2 * count))
            found = _findings(block, terms, must_last=False)
            weak += [each for each in found if each.kind != TREND or self._length <= _LONGEST]
        if not only_shifts and self._length > _LONGEST:
            weak += self._long_trends()
        return _distinct(weak, known)[len(known) :]

    def shift_p_value(self, start: int) -> float:
        """That of a shift at a given place, corrected as if the search had chosen it."""
        p_values = [1.0]
        trends = [each for each in self.found if each.kind == TREND]
        for block, selection in self._selections(around=start):
            p_value = selection.step_at(start - block.windows.start) * block.tests
            shift = Found(SHIFT, start, start, p_value, block.view)
            fits = p_value < 1 and min(start, self._length - start) >= block.view.fewest
            if fits and not any(_is_part_of(shift, trend, self.found) for trend in trends):
                p_values.append(p_value)
        return min(p_values)

    def _selections(self, around: int | None = None) -> Iterator[tuple[_Block, Selection]]:
        """They are large, so none is kept."""
        for block in self._blocks():
            part = block.view.part(block.windows)
            is_wanted = around is None or block.core[0] <= around <= block.core[1]
            has_room = len(block.windows) >= 2 * SHORTEST
            if is_wanted and has_room and part.squares.max() > part.least:
                yield block, Selection(part, self._alpha / block.tests)

    def _blocks(self) -> Iterator[_Block]:
        size = self._length if self._length <= _LONGEST else _BLOCK
        count = 1 + int(np.ceil((self._length - size) / _STRIDE))
        firsts = np.linspace(0, self._length - size, count).round().astype(int).tolist()
        borders = [0, *((a + b + size) / 2 for a, b in pairwise(firsts)), self._length]
        for view, tests in self._tests():
            for first, (low, high) in zip(firsts, pairwise(borders), strict=True):
                windows = range(first, first + size)
                yield _Block(view, windows, (low - 1, high + 1), tests * self._length / size)

    def _tests(self) -> list[tuple[View, float]]:
        """Each view, and the inverse of its share of alpha."""
        total = sum(view.weight for view in self.views)
        return [(view, total / view.weight) for view in self.views]

    def _long_trends(self) -> Iterator[Found]:
        """Those that are too slow for a block, from the means of runs of windows."""
        borders = np.linspace(0, self._length, _BLOCK // 2 + 1).round().astype(int)
        for view, tests in self._tests():
            pooled = view.pooled(borders)
            if view.shows_trends and pooled.squares.max() > view.least:
                selection = Selection(pooled, self._alpha / tests)
                ramps = [term for term in selection.terms if term.effect.shape is Shape.RAMP]
                for (_, start, stop), p_value, _ in ramps or [selection.whole_ramp()]:
                    yield Found(TREND, borders[start - 1], borders[stop], p_value * tests, view)


def sides(is_usual: Array, start: int, stop: int, count: int = SIDE) -> tuple[Array, Array]:
    """The nearest usual windows before `start`, and from `stop` on; failing those, any."""
    windows = np.arange(len(is_usual))
    before, after = (
        side[is_usual[side]] if is_usual[side].any() else side
        for side in (windows[:start], windows[stop:])
    )
    return before[-count:], after[:count]


def _without_rhythm(views: Sequence[View], positions: Array, period: int) -> Iterator[View]:
    calm = without_rhythm([view.squares for view in views], positions, period)
    for view, squares in zip(views, calm, strict=True):
        variances = phase_variances(squares, view.contacts, positions % period)
        yield replace(view, squares=squares, phase_variances=variances)


def _findings(block: _Block, terms: Sequence[Term], must_last: bool = True) -> Iterator[Found]:
    """The terms that the view is fit to show. The others only served to fit the noise."""
    view, first = block.view, block.windows.start
    is_usual = np.ones(len(view.squares), dtype=bool)
    for (shape, start, stop), *_ in terms:
        is_usual[first + start : first + stop] &= shape is not Shape.PULSE
    passages = [term.effect for term in terms if _is_slow(term.effect)]
    for effect, p_value, square in terms:
        shape, start, stop = effect
        if effect in passages and any(_follow(effect, other) for other in passages):
            shape = Shape.RAMP
        start, stop, p_value = first + start, first + stop, p_value * block.tests
        middle = (start + stop) // 2
        if shape is Shape.RAMP:
            if view.shows_trends:
                yield Found(TREND, start - 1, stop, p_value, view)
        elif not block.core[0] <= middle <= block.core[1]:
            continue
        elif shape is Shape.PULSE:
            if view.sees_shocks:
                yield Found(SHOCK, start, stop, p_value, view)
        elif min(middle, len(view.squares) - middle) >= view.fewest:
            before, after = sides(is_usual, middle, middle, max(SIDE, 2 * view.fewest))
            if gap(view.squares, before, after) >= _LASTING * square or not must_last:
                onset = start + (stop - start) // 4
                yield Found(SHIFT, onset, onset, p_value, view)


def _is_slow(effect: Effect) -> bool:
    return effect.shape is not Shape.PULSE and effect.stop - effect.start >= SHORTEST


def _follow(first: Effect, second: Effect) -> bool:
    """Whether two effects leave no regime between them."""
    pause = max(first.start, second.start) - min(first.stop, second.stop)
    return first != second and pause <= SHORTEST + 1


def _joined(found: Sequence[Found]) -> list[Found]:
    """A bent trend is fitted as several ramps, and an uneven shock as several pulses."""
    order = list(dict.fromkeys(each.view for each in found))
    joined: list[Found] = []
    for each in sorted(found, key=lambda each: (order.index(each.view), each.kind, each.start)):
        last = joined[-1] if joined else None
        slack = SHORTEST if each.kind == TREND else 0
        is_alike = last and last.view is each.view and last.kind == each.kind != SHIFT
        if last and is_alike and each.start <= last.stop + slack:
            p_value = min(last.p_value, each.p_value)
            joined[-1] = last._replace(stop=max(last.stop, each.stop), p_value=p_value)
        else:
            joined.append(each)
    return joined


def _distinct(found: Sequence[Found], known: Sequence[Found] = ()) -> list[Found]:
    """The `known` findings, and then by strength those that no other explains."""
    trends = [each for each in [*known, *found] if each.kind == TREND and each.p_value < 1]
    distinct = list(known)
    for each in sorted(found, key=lambda each: (each.p_value, each.start, each.view.name)):
        if each.kind == SHIFT and any(_is_part_of(each, trend, found) for trend in trends):
            continue
        same = [k for k, other in enumerate(distinct) if _are_one(each, other)]
        for k in same[:1]:
            if k >= len(known) and each.p_value < 1:
                distinct[k] = distinct[k]._replace(seen=distinct[k].seen | {each.view.what})
        if not same:
            distinct.append(each)
    return [each._replace(p_value=min(each.p_value, 1.0)) for each in distinct]


def _are_one(first: Found, second: Found) -> bool:
    """Whether the first tells nothing beyond the second, which is stronger."""
    if (first.kind == TREND) != (second.kind == TREND):
        return False
    overlap = min(first.stop, second.stop) - max(first.start, second.start)
    if first.kind == TREND:
        return overlap > SHORTEST
    if first.kind == SHIFT and second.kind == SHOCK:
        return second.start < first.start < second.stop  # a shock at its side does not explain it
    # Two views may date one shift a window apart.
    return overlap >= (-1 if first.kind == second.kind == SHIFT else 0)


def _is_part_of(shift: Found, trend: Found, found: Sequence[Found]) -> bool:
    """Whether the shift lies in the trend, and the series moves hardly faster there than beside.

    A trend that is not straight leaves a misfit, which a step would take up.
    """
    squares, at, side = shift.view.squares, shift.start, SIDE - 1
    if not trend.start - SHORTEST <= at <= trend.stop + SHORTEST:
        return False
    is_background = trend.view is not shift.view and trend.stop - trend.start == len(squares)
    is_near_an_end = min(at, len(squares) - at) <= SIDE
    if (is_near_an_end or not is_background) and not _is_sudden(shift, is_near_an_end):
        return True
    others = [each.start for each in found if each.view is shift.view and each.kind != TREND]
    beside = [
        cut
        for cut in (at - side, at + side)
        if 1 < cut < len(squares) - 1 and all(abs(cut - other) >= side for other in others)
    ]
    fastest = max((gap_at(squares, cut, side) for cut in beside), default=0.0)
    return gap_at(squares, at, side) <= _SHARP * fastest


def _is_sudden(shift: Found, is_near_an_end: bool) -> bool:
    """Whether its own step stands out from those around it.

    Near an end of the series, too little shows how the trend bends. There it must exceed them all.
    """
    at, steps = shift.start, np.diagonal(shift.view.squares, 1)
    around = np.append(steps[: at - 1][-2 * SIDE :], steps[at + 1 :][: 2 * SIDE])
    usual = around.max() / 2 if is_near_an_end else np.median(around)
    return bool(steps[at - 1 : at + 1].max() > usual * _SUDDEN[0 if shift.view.is_smooth else 1])
