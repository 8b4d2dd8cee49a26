"""Exit with 0 for no regression, 1 for a regression, and 2 if nothing was measured."""

import argparse
import sys
from functools import partial
from pathlib import Path

from benchmarks.gate.copies import MIDDLE, side, sources
from benchmarks.gate.record import EXPECTED, against_record
from benchmarks.gate.trials import plant_faults, repeat_against_itself
from rpbench.foundation.progress import showing_progress
from rpbench.gate.comparison import compare_sides, report
from rpbench.gate.verdicts import Verdict


def against_commit(commit: str, only: str) -> Verdict:
    base = side("base", sources(commit), MIDDLE)
    return compare_sides(base, side("work tree", sources(None), MIDDLE), only)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.gate", description=__doc__)
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--base", help=f"the commit to compare with; without it, {EXPECTED.name}")
    mode("--record", action="store_true", help=f"rewrite {EXPECTED.name}")
    mode("--faults", action="store_true", help="plant each known fault, and see it caught")
    mode("--repeat", type=int, metavar="N", help="run the work tree against itself N times")
    parser.add_argument("--only", default="", help="the cases, or faults, whose name holds this")
    parser.add_argument("--output", type=Path, help="also write the table to this file")
    options = parser.parse_args()
    if options.faults:
        return plant_faults(options.only)
    if options.repeat:
        return repeat_against_itself(options.repeat, options.only)
    if options.base is None:
        measure = partial(against_record, options.only, options.record)
    else:
        measure = partial(against_commit, options.base, options.only)
    return report(measure, options.base or EXPECTED.name, options.output)


if __name__ == "__main__":
    with showing_progress():
        sys.exit(main())
