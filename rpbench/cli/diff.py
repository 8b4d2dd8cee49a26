"""Compare two stored runs. Exit with 1 if a value moved, or a time grew."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from rpbench.foundation.errors import check_number


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("first", type=Path, metavar="RUN_A", help="the baseline")
    add("second", type=Path, metavar="RUN_B")
    add("--rtol", type=float, default=1e-6, help="the relative change that counts (default 1e-6)")
    add(
        "--slowdown",
        type=float,
        default=1.5,
        help="the time ratio that fails (default 1.5); inf ignores times",
    )


def main(options: Namespace) -> int:
    from rpbench.report.text import to_markdown
    from rpbench.runner.diff import compare_runs
    from rpbench.runner.folder import open_run

    rtol = check_number("--rtol", options.rtol)
    slowdown = check_number("--slowdown", options.slowdown, 1, float("inf"))
    found = compare_runs(open_run(options.first), open_run(options.second), rtol, slowdown)
    print(to_markdown(found.table))
    if len(found.moved):
        examples = found.moved.head(10).map(lambda x: f"{x:.10g}" if isinstance(x, float) else x)
        print(f"\n{len(found.moved):,} values moved, such as:\n\n{to_markdown(examples)}")
    if found.only_first or found.only_second:
        print(
            f"\nRUN_B lacks {found.only_first:,} of RUN_A's tasks, and adds {found.only_second:,}."
        )
    if found.regressed:
        print("\nRegression.")
    elif found.inconclusive:
        print(
            f"\nInconclusive: no value moved, but the times in {found.inconclusive} of these rows "
            "are too few or too noisy to tell. Run more draws, with experiment.timed=true."
        )
    else:
        print("\nNo regression.")
    return int(found.regressed)
