"""One trial: the cells become arcs by a reading, and those are checked."""

from rpbench.foundation.errors import InputError
from rpbench.io.arcs import MISSING_ADVICE
from rpbench.io.options import Options
from rpbench.io.tables import checks, weight_checks
from rpbench.io.tables.given import Given
from rpbench.io.tables.grids import GridReading
from rpbench.io.tables.matrix import matrix_arcs
from rpbench.io.tables.neighbours import adjacency_arcs
from rpbench.io.tables.numeric import NoNumberError
from rpbench.io.tables.profile import Profile
from rpbench.io.tables.reading import Reading
from rpbench.io.tables.result import Result
from rpbench.io.tables.rows import row_arcs
from rpbench.io.tables.trials import Objection, Trial, UndecidedError


def attempt(
    profile: Profile, given: Given, options: Options, need_time: bool, reading: Reading
) -> Trial:
    try:
        if isinstance(reading, GridReading):
            return Trial(reading, matrix_arcs(reading))
        if reading.layout == "adjacency":
            return Trial(reading, adjacency_arcs(profile.table))
        arcs = row_arcs(profile.table, reading, options, need_time, given.says_date)
    except NoNumberError as error:
        if error.role != "weight" or not reading.roles:
            return Trial(reading, error=error)
        column = profile[reading.roles["weight"][0]]
        objection = weight_checks.without_weight(reading, column, error.cause, error.is_missing)
        if "weight" not in given.roles and weight_checks.is_guessed(profile, reading):
            return Trial(reading, objection=objection)
        unweighted = attempt(profile, given, options, need_time, objection.instead[0])
        return Trial(reading, error=_bad_weight(error, str(column), unweighted))
    except InputError as error:
        return Trial(reading, error=error)
    return _checked(Result(profile, given, options, need_time, reading, arcs))


def _checked(result: Result) -> Trial:
    reading = result.reading
    trial = Trial(reading, result.arcs)
    for check in (*checks.CHECKS, *weight_checks.CHECKS):
        found = check(result)
        if isinstance(found, Objection):
            return Trial(reading, objection=found)
        if found:
            trial.warnings.append(found)
    return trial


def _bad_weight(error: NoNumberError, column: str, unweighted: Trial) -> UndecidedError:
    """The error, with its column; and with the reading that does without it, if that is sound."""
    readings = [] if unweighted.arcs is None else [unweighted.reading]
    advice = f" {MISSING_ADVICE}." if error.is_missing else ""
    question = UndecidedError(f"{error} Mend that cell of {column}.{advice}", readings)
    question.lead_in = "Or leave the weights out:"
    question.needs_way_out = False
    return question
