"""Find when and where a network changed, from an event log or a folder of snapshots."""

import gc
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rpbench.cli import shared
from rpbench.cli.accuracy import accuracy, add_accuracy
from rpbench.foundation.errors import InputError, check_number, notice
from rpbench.foundation.outputs import OutputFolder

if TYPE_CHECKING:
    import pandas as pd

    from rpbench.io.time.snapshots import Snapshots
    from rpbench.report.options import FigureOptions
    from rpbench.report.timeline.account import Changes


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add(
        "--window",
        default="auto",
        help="such as 10min, 1D, 1W, 1M, or a number (default: 1W if that suits the data)",
    )
    add("--step", help="slide the windows by this much, so that they overlap")
    add("--start", help="the first time to keep")
    add("--end", help="the first time to leave out")
    shared.add_metrics(parser)
    add(
        "--alpha",
        type=float,
        default=0.01,
        help="the false-alarm rate of single steps, for the first metric (default 0.01)",
    )
    add("--events", type=Path, metavar="FILE", help="events to mark: a time and a label per row")
    add("--group", metavar="COLUMN", help="the vertex attribute to colour and to tell changes by")
    shared.add_output(parser, "timeline")
    add_accuracy(parser)
    shared.add_figures(parser)
    shared.add_times(shared.add_reading(parser))


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Imports and figures make many lasting objects; searching them takes a tenth of the time."""
    before = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


@_collecting_seldom()
def main(options: Namespace) -> int:
    from rpbench.report.timeline.output import from_release, planned_files

    figures = shared.figure_options(options)
    files = planned_files(figures.formats)
    with shared.output_folder(options, Path(options.file), files, from_release).claimed() as output:
        _report(options, figures, output)
    return 0


def _report(options: Namespace, figures: "FigureOptions", output: OutputFolder) -> None:
    from rpbench.report.timeline.account import find_changes
    from rpbench.report.timeline.groups import Groups
    from rpbench.report.timeline.output import OUTDATED
    from rpbench.report.timeline.writing import write_report
    from rpbench.temporal.timelines import step_metric, with_shared_options

    check_number("--alpha", options.alpha, 0, 1, strict=True)
    wanted = accuracy(options)
    named = shared.metric_names(options)
    directed = bool(options.directed)
    defaults = [step_metric(directed), "edit"]
    metrics = with_shared_options(named or defaults, shared.metric_options(options), directed)
    snapshots = _read_series(options)
    events = _read_events(options, snapshots)
    groups = None if options.group is None else Groups.of(snapshots, options.group)
    if not named:
        notice(f"Metrics picked, as they apply to disconnected graphs too: {', '.join(defaults)}.")
    changes = find_changes(snapshots, metrics, options.alpha, wanted, default_regimes=not named)
    changes.groups = groups
    with output.writing(outdated=OUTDATED):
        name = Path(options.file).resolve().name
        page = write_report(changes, events, name, output.path, figures)
    _print_findings(changes, events)
    print(f"Table: {output.path / 'timeline.csv'}\nReport: {page}")


def _read_series(options: Namespace) -> "Snapshots":
    from rpbench.io.read import read_snapshots

    snapshots = read_snapshots(
        options.file,
        options.window,
        options.start,
        options.end,
        step=options.step,
        dayfirst=options.dayfirst,
        tz=options.tz,
        **shared.reading(options),
    )
    if len(snapshots) < 2:
        raise InputError(f"{options.file} fills one window only. Choose a shorter --window.")
    return snapshots


def _read_events(options: Namespace, snapshots: "Snapshots") -> "pd.Series":
    """Those that lie within the series."""
    import pandas as pd

    from rpbench.io.time.events import read_events
    from rpbench.io.time.snapshots import window_of, zone_of

    if not options.events:
        return pd.Series(index=snapshots.times[:0], dtype=object)
    dated = snapshots.times.dtype.kind == "M"
    events = read_events(options.events, dated, options.dayfirst, zone_of(snapshots))
    inside = window_of(snapshots, events.index) >= 0
    if outside := (~inside).sum():
        notice(f"{options.events}: {outside} events lie outside the series, and are not drawn.")
    return events[inside]


def _print_findings(changes: "Changes", events: "pd.Series") -> None:
    from rpbench.report.text import cells
    from rpbench.report.timeline import story

    print(story.alarm_sentence(changes))
    alarms = changes.steps[changes.steps["alarm"]]
    if len(alarms):
        shared.print_table(cells(alarms.drop(columns="alarm").reset_index()))
    for sentence in story.summary(changes, events):
        shared.print_table([[sentence]])  # which spells out control characters
