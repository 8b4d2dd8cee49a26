"""What happened in a series, in plain sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rpbench.foundation.permutations import p_phrase
from rpbench.io.tables.table import counted
from rpbench.report.text import listed, shown
from rpbench.report.timeline.account import Changes
from rpbench.report.timeline.contrasts import Contrast
from rpbench.report.timeline.differences import details, sides
from rpbench.report.timeline.words import shortened, state_name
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
    for kind in (SHIFT, SHOCK):
        if len(starts := later.loc[later["kind"] == kind, "start"]):
            sentences.append(f"Further {kind}s: {listed(changes.names.in_order(starts))}.")
    sentences += [_told(changes, each) for each in later.itertuples() if each.kind == TREND]
    if ends := changes.first_to_last:
        opening = "The last windows differ from the first far more than neighbours do."
        sentences.append(f"{opening} {_compared(changes, ends)}")
    if step := changes.largest_step:
        opening = f"The largest single step was at {changes.names.of(step.time)}."
        sentences.append(f"{opening} {details(step, changes.groups)}")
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
    windows = f"In the {len(times):,} windows from {changes.names.between(times[0], times[-1])}"
    counts = changes.findings["kind"].value_counts()
    kinds = [counted(counts[kind], kind) for kind in (SHIFT, SHOCK, TREND) if kind in counts]
    if not kinds:
        return f"{windows}, no shift or shock stands out from the usual variation."
    return f"{windows}, {listed(kinds)} {'stands' if counts.sum() == 1 else 'stand'} out."


def _told(changes: Changes, finding: Any) -> str:
    subject = _SUBJECTS[finding.what]
    chance = p_phrase(finding.p_value)
    contrasts = {SHIFT: changes.boundaries, SHOCK: changes.shocks, TREND: changes.trends}
    contrast = next((x for x in contrasts[finding.kind] if x.time == finding.start), None)
    if contrast is None:
        return f"A trend in {subject} runs through the series ({chance})."
    when = changes.names.of(finding.start)
    if finding.kind != SHIFT and finding.end != finding.start:
        first, last = changes.windows.index.get_indexer([finding.start, finding.end])
        when = f"{changes.names.between(finding.start, finding.end)} ({last - first + 1} windows)"
    return f"{when}: a {finding.kind} in {subject} ({chance}). {_compared(changes, contrast)}"


def _compared(changes: Changes, contrast: Contrast) -> str:
    """How the two sides differ, and which windows they are."""
    before, after = sides(contrast, changes.names)
    after = "it" if contrast.stretches.is_shock else after
    return f"{details(contrast, changes.groups)} This compares {after} with {before}."


def _extremes(changes: Changes) -> Iterator[str]:
    """The windows with most and least weight, unless a finding or a rhythm explains them."""
    if changes.boundaries or changes.trends or changes.first_to_last or changes.period:
        return
    volumes = changes.windows["volume"]
    told = [volumes.index[each.stretches.after] for each in changes.shocks]
    volumes = volumes.drop(changes.partial.append(told))
    volumes = volumes[volumes > 0].sort_values(kind="stable")
    if len(volumes) < _FEWEST_FOR_EXTREMES:
        return
    median = volumes.median()
    extremes = {
        "most": volumes[volumes > _EXTREME * median][::-1],
        "least": volumes[volumes < median / _EXTREME],
    }
    which = "these other" if changes.shocks else "these"
    for word, found in extremes.items():
        if len(found):
            windows = listed(
                [f"{changes.names.of(t)} ({shown(float(x))})" for t, x in found.head(_TOLD).items()]
            )
            opening = f"Beside a median weight of {shown(float(median))}"
            yield f"{opening}, {which} windows have the {word}: {windows}."


def _background(changes: Changes) -> Iterator[str]:
    if changes.period:
        yield f"The series has a rhythm of {changes.period} windows, which is allowed for."
    if len(changes.partial):
        windows = listed(changes.names.in_order(changes.partial))
        yield f"Not judged, as the log covers only a part of the window: {windows}."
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
    spans = map(changes.span, [*changes.boundaries, *changes.shocks, *changes.trends])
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
