"""A day of face-to-face contacts in a primary school.

Windows last ten minutes. The events are the starts and ends of breaks in the timetable of Wills &
Meyer (2020). Time stamps are read as seconds since midnight, which the first claim checks.
"""

import pandas as pd

from rpbench.evaluation.scores import lead_with_interval
from rpbench.experiments.base import Verdict, above, checks, named_values, spaced
from rpbench.experiments.paper.real_series import (
    Config,
    event_auc,
    series,
    split_by_event,
    tasks,
    values,
    wide,
)

__all__ = ["Config", "tasks"]

_COUNTS = ["volume", "volume_change", "active_vertices", "turnover"]


@checks("The day's steepest fall in contacts is the end of the morning break", "11:00")
def alignment(results: pd.DataFrame) -> Verdict:
    steepest = wide(results, "volume")["volume"].diff().idxmin()
    fall = f"{steepest:%H:%M}"
    return fall, fall == "11:00"


@checks(
    "RP-2 marks the timetable better than plain counts",
    "a lead in AUC over the best count, whose 95 % interval lies above 0",
)
def prediction(results: pd.DataFrame) -> Verdict:
    found = event_auc(results, "rp2_renormalized", *_COUNTS)
    rival = found[_COUNTS].idxmax()
    ordinary, eventful = split_by_event(results, "rp2_renormalized", rival)
    _, low, high = lead_with_interval(ordinary.to_numpy(), eventful.to_numpy())
    lead = f"lead over {spaced(rival)} {low:+.2f} to {high:+.2f}"
    return f"{named_values(found)}; {lead}", above(0, low, high)


CLAIMS = [alignment, prediction]
FIGURES = [series]
TABLES = [values]
