"""Exit with 0 for no regression, 1 for a regression, and 2 if nothing was measured."""

import argparse
import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.gate.sides import ROOT, Side, Unmeasured, sources, stage
from benchmarks.gate.verdicts import LIMITS, Figure, table

EXPECTED = ROOT / "benchmarks" / "expected.json"
_SMALLEST, _MIDDLE = 0, 1


def _open(sides: tuple[Side, Side], case: str) -> dict[str, str]:
    """The benchmarks that both sides can run. Set-ups are not timed, so they run together."""
    with ThreadPoolExecutor() as pool:
        before, after = (pool.submit(side.ask, "open", case) for side in sides)
    units = after.result()
    if before.exception():
        print(f"The base cannot run {case}: {before.exception()}", file=sys.stderr)
        return {}
    return {
        name: unit for name, unit in units.items() if unit in LIMITS and name in before.result()
    }


def _measure(sides: tuple[Side, Side], case: str, name: str, unit: str, rounds: int) -> Figure:
    """The least of each side, taking turns to go first."""
    if unit != "seconds":
        with ThreadPoolExecutor() as pool:
            return Figure(
                case, name, unit, *pool.map(lambda side: side.ask("measure", name), sides)
            )
    least = [math.inf, math.inf]
    for turn in range(rounds):
        for i in (turn % 2, 1 - turn % 2):
            least[i] = min(least[i], sides[i].ask("measure", name))
    return Figure(case, name, unit, *least)


def against_commit(base: str, only: str) -> tuple[list[Figure], list[str]]:
    folders = stage("base", sources(base)), stage("work", sources(None))
    figures, broken = [], []
    with Side(folders[0], _MIDDLE) as first, Side(folders[1], _MIDDLE) as second:
        first.cases()
        for case in filter(lambda case: only in case, second.cases()):
            try:
                for name, unit in _open((first, second), case).items():
                    figures.append(_measure((first, second), case, name, unit, 4))
            except Unmeasured as error:
                broken.append(f"`{case}`: {error}")
    if suspects := [i for i, figure in enumerate(figures) if figure.suspect]:
        print(f"Measuring {len(suspects)} suspects again, in new processes.", file=sys.stderr)
        with Side(folders[0], _MIDDLE) as first, Side(folders[1], _MIDDLE) as second:
            for i in suspects:
                old = figures[i]
                _open((first, second), old.case)
                figures[i] = _measure((first, second), old.case, old.benchmark, old.unit, 12)
    return figures, broken


def against_record(record: bool, only: str) -> tuple[list[Figure], list[str]]:
    """Run every benchmark once at its smallest size, and judge the figures that need no clock."""
    expected = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {}
    figures, broken = [], []
    with Side(stage("work", sources(None)), _SMALLEST) as side:
        for case in filter(lambda case: only in case, side.cases()):
            try:
                for name, unit in side.ask("open", case).items():
                    value = side.ask("measure", name)
                    if unit in LIMITS and unit != "seconds":
                        if record:
                            expected[f"{case}.{name}"] = float(f"{value:.4g}")
                        figures.append(Figure(case, name, unit, expected[f"{case}.{name}"], value))
            except Unmeasured as error:
                broken.append(f"`{case}`: {error}")
            except KeyError as error:
                broken.append(f"{error} is not in {EXPECTED.name}; add it with --record")
    if record:
        EXPECTED.write_text(json.dumps(expected, indent=0, sort_keys=True) + "\n")
    return figures, broken


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.gate", description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--base", help=f"the commit to compare with; without it, {EXPECTED.name}")
    mode.add_argument("--record", action="store_true", help=f"rewrite {EXPECTED.name}")
    parser.add_argument("--only", default="", help="the cases whose name holds this text")
    parser.add_argument("--output", type=Path, help="also write the table to this file")
    options = parser.parse_args()
    try:
        if options.base is None:
            figures, broken = against_record(options.record, options.only)
        else:
            figures, broken = against_commit(options.base, options.only)
        if not figures:
            raise Unmeasured(broken[0] if broken else "no benchmark ran on both sides")
        text = table(figures, broken, options.base or EXPECTED.name)
        status = int(bool(broken) or any(figure.regressed for figure in figures))
    except Unmeasured as error:
        text, status = f"### Nothing was measured\n\nThe set-up is broken: {error}.\n", 2
    print(text, end="")
    if options.output:
        options.output.write_text(text)
    return status


if __name__ == "__main__":
    sys.exit(main())
