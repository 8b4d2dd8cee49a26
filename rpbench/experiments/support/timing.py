"""Measuring time and memory, side by side."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from rpbench.experiments.base import Claim, NoData, Row, select_rows
from rpbench.experiments.support.wording import TARGET, Explained
from rpbench.foundation.child import Child
from rpbench.report import style

_NO_WARM_UP = 20.0  # seconds beside which a warm-up no longer matters
_ENOUGH = 5.0  # seconds of timed rounds, after which a contender gets no more


class Timing(NamedTuple):
    """The least time of a call, and what it returned."""

    seconds: float
    result: Any


def side_by_side(contenders: Mapping[str, Callable[[], Any]], rounds: int = 5) -> dict[str, Timing]:
    """The least time of each over interleaved rounds, after a warm-up. Slow ones get fewer."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    results = {}
    for _ in range(rounds + 1):
        for name, work in contenders.items():
            if _needs_another_round(times[name]):
                start = time.perf_counter()
                results[name] = work()
                times[name].append(time.perf_counter() - start)
    return {name: Timing(min(each[1:] or each), results[name]) for name, each in times.items()}


def _needs_another_round(times: list[float]) -> bool:
    """The first time is the warm-up's, which counts only if it was very long."""
    return not times or (min(times) < _NO_WARM_UP and sum(times[1:]) < _ENOUGH)


def _peak_bytes() -> int:
    """The peak resident memory of this process."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    if (status := Path("/proc/self/status")).exists():  # getrusage would count the parent's peak
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _result_and_peak(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    return function(*arguments), _peak_bytes() / 1e9


def _discarding_result(function: Callable[..., Any], *arguments: Any) -> None:
    function(*arguments)


def in_new_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """What this call returns in a new process, and that process's peak resident gigabytes."""
    with Child(_result_and_peak) as child:
        return child.call(function, *arguments)


def peak_gigabytes(function: Callable[..., Any], *arguments: Any) -> float:
    """The peak resident memory of a new process that makes this call."""
    return in_new_process(_discarding_result, function, *arguments)[1]


def run_python(*arguments: Any) -> str:
    """What a new interpreter prints. It runs as a user would start it, since it is timed."""
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise RuntimeError(f"A timed program failed: {done.stderr}")
    return done.stdout


def faster(
    work: str, ours: float, theirs: float, rival: str, target: float, stopped: bool = False
) -> Row:
    """A row for a target of being `target` times faster; below 1, of being not much slower.

    `stopped` says that the rival was cut off after `theirs` seconds, so the ratio is only a bound.
    """
    row = {
        "work": work,
        "rival": rival,
        "value": theirs / ours,
        "seconds": ours,
        "rival_seconds": theirs,
        "target": target,
    }
    return row | {"stopped": True} if stopped else row


def smaller(work: str, value: float, limit: float, unit: str = "GB") -> Row:
    """A row for a target of staying under `limit`."""
    return {"work": work, "value": value, "limit": limit, "unit": unit}


def target_claims(results: pd.DataFrame) -> Iterator[Claim]:
    """The targets for speed and memory are met.

    They are set for the full sizes, so a smaller run lists them as untested.
    """
    for row in select_rows(results).to_dict("records"):
        if pd.notna(row.get("limit")):
            claim = _limit_claim(row)
        elif pd.notna(row.get("target")):
            claim = _speed_claim(row)
        else:
            continue
        measured, holds = claim.measured, claim.holds
        if row["size"] != 1:
            measured, holds = "the target is for scale=paper", None
        yield claim._replace(
            measured=Explained(measured, _in_words(row)), holds=holds, source=TARGET
        )


def _in_words(row: Mapping[Any, Any]) -> str:
    """The measurement by itself, whatever its target."""
    value = row["value"]
    if pd.notna(row.get("limit")):
        return f"{value:.3g} {row['unit']}"
    ratio = f"{value:,.1f}× as fast" if value >= 1 else f"{1 / value:,.1f}× as long"
    ours, theirs = (f"{row[column]:.3g} s" for column in ("seconds", "rival_seconds"))
    if _was_stopped(row):
        rival = row["rival"].partition(" (stopped")[0]
        return f"{ours}, while {rival} was stopped unfinished after {theirs}"
    return f"{ours}, which is {ratio} as {row['rival']} ({theirs})"


def _limit_claim(row: Mapping[Any, Any]) -> Claim:
    expected = f"under {row['limit']:g} {row['unit']}"
    measured = f"{row['value']:.2f} {row['unit']}"
    return Claim(row["work"], expected, measured, row["value"] < row["limit"])


def _speed_claim(row: Mapping[Any, Any]) -> Claim:
    value, target = row["value"], row["target"]
    stopped = _was_stopped(row)
    if target >= 1:
        factor = f"{target:g}× " if target > 1 else ""
        expected = f"{factor}faster than {row['rival']}"
        ratio = f"{value:.2f}×" if value < 2 else f"{value:.1f}×"
        bound = "more than "
    else:
        expected = f"within {1 / target:.3g}× of {row['rival']}"
        ratio = f"{1 / value:.2f}×"
        bound = "less than "
    times = f"{row['seconds']:.3g} s against {row['rival_seconds']:.3g} s"
    if not stopped:
        return Claim(row["work"], expected, f"{ratio} ({times})", value >= target)
    measured = f"{bound}{ratio} ({times}, when the rival was stopped)"
    return Claim(row["work"], expected, measured, True if value >= target else None)


def _was_stopped(row: Mapping[Any, Any]) -> bool:
    """Run folders of format 1 say so in the rival's name."""
    return row.get("stopped") == 1 or "(stopped" in row["rival"]


def ratios(results: pd.DataFrame) -> Figure:
    """The rival's time over rpbench's, side by side in one run. Ticks mark the targets, which are
    meant for scale=paper. An arrow is a lower bound: the rival was stopped."""
    found = results[results.reindex(columns=["rival"])["rival"].notna()][::-1]
    if found.empty:
        raise NoData("no time was compared with a rival's")
    rows = found.to_dict("records")
    places = np.arange(len(rows))
    values = found["value"].to_numpy()
    stopped = np.array([_was_stopped(row) for row in rows])

    figure = style.canvas(9.6, 1.0 + 0.25 * len(rows))
    ax = figure.add_subplot(xscale="log", xlabel="Times faster than the rival")
    ax.hlines(places, 1, values, color=style.SKY)
    ax.plot(values[~stopped], places[~stopped], "o", color=style.BLUE, label="measured")
    if stopped.any():
        ax.plot(values[stopped], places[stopped], ">", color=style.BLUE, label="at least")
    tick: dict[str, Any] = {
        "color": style.RED,
        "markersize": 11 * style.scale(),
        "markeredgewidth": 1.5,
    }
    ax.plot(found["target"], places, "|", label="target", **tick)
    ax.axvline(1, color=style.GREY, linewidth=0.7)
    labels = [style.phrase(f"{row['work']}, against {row['rival']}") for row in rows]
    ax.set_yticks(places, labels, size=style.small())
    style.record(ax, found[["work", "rival", "value", "target"]].assign(at_least=stopped)[::-1])
    ax.set_ylim(-0.7, len(rows) - 0.3)
    style.legend(figure)
    return figure


def measurements(results: pd.DataFrame) -> pd.DataFrame:
    """Each measurement."""
    return results.filter(
        ["work", "rival", "value", "unit", "seconds", "rival_seconds", "solves", "difference"]
    )
