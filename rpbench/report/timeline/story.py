"""What happened in a series, in plain sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.permutations import p_phrase
from rpbench.report.text import shown
from rpbench.report.timeline.account import Changes
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.differences import activity, by_groups, turned, who
from rpbench.report.timeline.groups import Groups
from rpbench.report.timeline.words import counted, listed, moment, moments, shortened, state_name
from rpbench.temporal.history import SHIFT, SHOCK, TREND

_TOLD = 5  # findings that the summary tells in full
_MOST_EVENTS = 30  # in one sentence
_EXTREME = 1.75  # times the median weight, or as far below it, from which a window is named
_FEWEST_FOR_EXTREMES = 12  # windows
_SUBJECTS = {
    "structure": "the structure",
    "volume": "the volume",
    "vertices": "the vertices",
    "direction": "the direction",
    "variability": "how much the network varies",
}


def summary(changes: Changes, events: pd.Series) -> list[str]:
    """The findings, strongest first; then what else a reader must know."""
    findings = changes.findings
    sentences = [_opening(changes)]
    sentences += [_told(changes, finding) for finding in findings.head(_TOLD).itertuples()]
    later = findings[_TOLD:]
    if len(shifts := later[later["kind"] == SHIFT]):
        sentences.append(f"Further shifts: {listed(moments(sorted(shifts['start'])))}.")
    if len(shocks := later[later["kind"] == SHOCK]):
        sentences.append(f"Further unusual windows: {listed(moments(sorted(shocks['start'])))}.")
    if ends := changes.first_to_last:
        opening = "The last windows differ from the first far more than neighbours do."
        sentences.append(f"{opening} {details(ends, changes.groups)}")
    if step := changes.largest_step:
        sentences.append(f"The largest single step was at {moment(step.time)}. {who(step)}".strip())
    return [*sentences, *_extremes(changes), *_background(changes), *_coincidences(changes, events)]


def alarm_sentence(changes: Changes) -> str:
    """The number of alarms, and of the steps that could raise none."""
    alarms = counted(int(changes.steps["alarm"].sum()), "alarm")
    sentence = f"{len(changes.windows):,} windows, {alarms} at alpha = {changes.alpha:g}."
    if changes.untested:
        steps = counted(len(changes.steps), "step")
        sentence += f" {changes.untested:,} of {steps} could not be tested."
    return sentence


def silent_states(changes: Changes) -> set[int]:
    """The states whose regimes hold no edge, such as the nights."""
    volumes = changes.windows["volume"]
    regimes = changes.regimes
    busy = {each.state for each in regimes.itertuples() if volumes.loc[each.start : each.end].any()}
    return set(regimes["state"]) - busy


def nearby_events(changes: Changes, events: pd.Series, first: Any, last: Any) -> pd.Series:
    """Marks the events from the window before `first` up to the one after `last`."""
    times = changes.windows.index
    places = times.searchsorted(events.index, side="right") - 1
    start, end = times.get_indexer([first, last])
    return pd.Series((start - 1 <= places) & (places <= end + 1), events.index)


def _opening(changes: Changes) -> str:
    times = changes.windows.index
    first, last = moments([times[0], times[-1]])
    windows = f"In the {len(times):,} windows from {first} to {last}"
    counts = changes.findings["kind"].value_counts()
    kinds = [counted(counts[kind], kind) for kind in (SHIFT, SHOCK, TREND) if kind in counts]
    if not kinds:
        return f"{windows}, no shift or shock stands out from the usual variation."
    return f"{windows}, {listed(kinds)} {'stands' if counts.sum() == 1 else 'stand'} out."


def _told(changes: Changes, finding: Any) -> str:
    subject = _SUBJECTS[finding.what]
    chance = p_phrase(finding.p_value)
    if finding.kind == TREND:
        return f"A trend in {subject} runs through the series ({chance})."
    contrasts = changes.boundaries if finding.kind == SHIFT else changes.shocks
    contrast = next(each for each in contrasts if each.time == finding.start)
    when = " to ".join(moments(sorted({finding.start, finding.end})))
    when = moment(finding.start) if finding.kind == SHIFT else when
    told = details(contrast, changes.groups, finding.what)
    return f"{when}: a {finding.kind} in {subject} ({chance}). {told}"


def details(contrast: Contrast, groups: Groups | None, what: str = "") -> str:
    """A change in volume or in variability is nobody's doing in particular."""
    names = "" if what in ("volume", "variability") else who(contrast)
    turns = turned(contrast, what == "direction") if names else ""
    sentences = [activity(contrast), by_groups(contrast, groups), turns, names]
    return " ".join(filter(None, sentences))


def _extremes(changes: Changes) -> Iterator[str]:
    """The windows with most and least weight, unless regimes or growth explain them."""
    volumes = changes.windows["volume"].drop(changes.partial)
    volumes = volumes[volumes > 0].sort_values(kind="stable")
    if changes.boundaries or changes.first_to_last or len(volumes) < _FEWEST_FOR_EXTREMES:
        return
    median = volumes.median()
    extremes = {
        "most": volumes[volumes > _EXTREME * median][::-1],
        "least": volumes[volumes < median / _EXTREME],
    }
    for word, found in extremes.items():
        if len(found):
            windows = listed(
                [f"{moment(t)} ({shown(float(x))})" for t, x in found.head(_TOLD).items()]
            )
            opening = f"Beside a median weight of {shown(float(median))}"
            yield f"{opening}, these windows have the {word}: {windows}."


def _background(changes: Changes) -> Iterator[str]:
    if changes.period:
        yield f"The series has a rhythm of {changes.period} windows, which is allowed for."
    if len(changes.partial):
        windows = listed(moments(changes.partial.tolist()))
        yield f"The log covers these windows only in part, so they are not judged: {windows}."
    counts = changes.regimes["state"].value_counts(sort=False)
    silent = silent_states(changes)
    recurring = []
    for state, count in counts[counts > 1].items():
        remark = " (no edges)" if state in silent else ""
        recurring.append(f"{count} are in state {state_name(state)}{remark}")
    if len(counts) > 1:
        alike = (
            f" Those that resemble each other share a state: {listed(recurring)}."
            if recurring
            else ""
        )
        yield f"The windows fall into {len(changes.regimes)} regimes.{alike}"


def _coincidences(changes: Changes, events: pd.Series) -> Iterator[str]:
    spans = [(each.time, each.time) for each in changes.boundaries]
    shocks = changes.findings[changes.findings["kind"] == SHOCK]
    spans += zip(shocks["start"], shocks["end"], strict=True)
    is_near = np.zeros(len(events), dtype=bool)
    for first, last in spans:
        is_near |= nearby_events(changes, events, first, last).to_numpy()
    for chosen, remark in (
        (is_near, "within a window of a finding"),
        (~is_near, "that match no finding"),
    ):
        if chosen.any():
            labels = [f"“{shortened(label, 40)}”" for label in events[chosen]]
            yield f"Known events {remark}: {listed(labels, _MOST_EVENTS)}."
