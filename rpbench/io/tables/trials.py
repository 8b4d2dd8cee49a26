"""Trying the readings of a table, best first, until it is clear which one holds."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import Arcs
from rpbench.io.tables.reading import MARGIN, Reading

_MOST_TRIALS = 14  # each converts the whole table
_MOST_SOUND = 5  # readings that are worth finding, if the user has to choose
_STANDS_ALONE = 6  # points with which other ends are taken unasked, where the likeliest fail


class Objection(NamedTuple):
    """A sign that a reading is wrong, and the readings that it points to."""

    fact: str
    instead: Sequence[Reading] = ()


@dataclass
class Trial:
    """What came of a reading: arcs, perhaps with warnings; an objection; or a bad row's error."""

    reading: Reading
    arcs: Arcs | None = None
    warnings: list[str] = field(default_factory=list)
    objection: Objection | None = None
    error: InputError | None = None


class UndecidedError(InputError):
    """The user has to say which of these sound readings is meant, if any."""

    def __init__(
        self, trouble: str, readings: Sequence[Reading] = (), facts: Sequence[str] = ()
    ) -> None:
        super().__init__(trouble)
        self.readings = readings
        self.facts = facts
        self.lead_in = "Say which is meant:"
        self.needs_way_out = True


def winning_trial(
    name: str, readings: Sequence[Reading], attempt: Callable[[Reading], Trial], need_time: bool
) -> Trial:
    """That of the reading which passes the checks, and clearly leads all others that do."""
    trials = _contest(readings, attempt, need_time)
    facts = list(dict.fromkeys(each.objection.fact for each in trials if each.objection))[:2]
    standing = [each for each in trials if not each.objection]
    sound = [each.reading for each in standing if not each.error]
    if not standing:
        raise UndecidedError(f"{name} does not look like a network.", [], facts)
    best = standing[0]
    if best.reading.score < 0:
        doubt = next(each.fact for each in best.reading.evidence if each.points < 0)
        raise UndecidedError(f"{name} does not look like a network: {doubt}.", sound[:3], facts)
    if best.error and not sound:
        raise best.error
    if len(standing) > 1:
        facts += [str(each.error).rstrip(".") for each in standing if each.error][:1]
        raise UndecidedError(f"{name} can be read in more than one way.", sound, facts)
    if best.reading.doubt:
        raise UndecidedError(f"{name} {best.reading.doubt}.", sound, facts)
    if _ends(best.reading) != _ends(trials[0].reading) and best.reading.score < _STANDS_ALONE:
        raise UndecidedError(f"{name} has no columns that are plainly the ends.", sound, facts)
    return best


def _contest(
    readings: Sequence[Reading], attempt: Callable[[Reading], Trial], need_time: bool
) -> list[Trial]:
    """The trials down to the best reading that meets no objection, and those of its rivals."""
    waiting = list(readings)
    trials: dict[Hashable, Trial] = {}
    standing: list[Reading] = []
    while waiting and len(trials) < _MOST_TRIALS and len(standing) < _MOST_SOUND:
        reading = waiting.pop(max(range(len(waiting)), key=lambda k: waiting[k].score))
        if standing and standing[0].score >= max(reading.score + MARGIN - 1e-9, 0):
            break
        if (outcome := reading.outcome(need_time)) not in trials:
            trial = trials[outcome] = attempt(reading)
            if trial.objection:
                waiting += trial.objection.instead
            else:
                standing.append(reading)
    return list(trials.values())


def _ends(reading: Reading) -> Hashable:
    return reading.roles.get("source"), reading.roles.get("target")
