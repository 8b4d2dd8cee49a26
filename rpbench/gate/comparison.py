"""Measuring two sides in turns, and measuring the suspects again."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

from rpbench.foundation.errors import notice
from rpbench.foundation.progress import progress
from rpbench.gate.sides import RunningSide, Side, Unmeasured
from rpbench.gate.verdicts import LIMITS, Figure, Verdict

_FIRST_ROUNDS = 3  # of timing, for every benchmark
_DECIDING_ROUNDS = 12  # for one that looks slower


def compare_sides(base: Side, work: Side, only: str = "") -> Verdict:
    """Judge the cases whose name holds the text `only`."""
    verdict = Verdict()
    with _both(base, work) as pair:
        cases = [case for case in pair.cases if only in case]
        with progress("Measuring", len(cases)) as advance:
            for case in cases:
                try:
                    verdict.figures += pair.figures(case)
                except Unmeasured as error:
                    verdict.broken.append(f"`{case}`: {error}")
                advance()
    if pair.beyond_base:
        verdict.notes.append(
            f"The base cannot run {len(pair.beyond_base)} cases, so they are not judged. The first "
            f"is {pair.beyond_base[0]}"
        )
    _measure_suspects_again(base, work, verdict.figures)
    return verdict


def report(measure: Callable[[], Verdict], base: str, output: Path | None = None) -> int:
    """Print the verdict. Returns 0 for no regression, 1 for one, and 2 if nothing was measured."""
    try:
        verdict = measure()
        if not verdict.figures and not verdict.broken:
            raise Unmeasured(verdict.notes[0] if verdict.notes else "no benchmark ran")
        text = verdict.table(base)
        status = 0 if verdict.passed else 1
    except Unmeasured as error:
        text = f"### Nothing was measured\n\nThe set-up is broken: {str(error).rstrip('.')}.\n"
        status = 2
    print(text, end="")
    if output:
        output.write_text(text, "utf-8")
    return status


def _measure_suspects_again(base: Side, work: Side, figures: list[Figure]) -> None:
    """New processes lie elsewhere in memory, which alone can change a time."""
    suspects = [i for i, figure in enumerate(figures) if figure.suspect and figure.unit != "value"]
    if not suspects:
        return
    notice(f"Measuring {len(suspects)} suspects again, in new processes.")
    with _both(base, work) as pair:
        for i in suspects:
            first = figures[i]
            pair.open(first.case)
            figures[i] = pair.measure(first.case, first.benchmark, first.unit, _DECIDING_ROUNDS)


class _Pair:
    """Both sides' processes. They work together where nothing is timed."""

    def __init__(self, base: RunningSide, work: RunningSide, pool: ThreadPoolExecutor) -> None:
        self._probes = (base, work)
        self._pool = pool
        self.beyond_base: list[str] = []
        _, self.cases = pool.map(RunningSide.cases, self._probes)

    def open(self, case: str) -> dict[str, str]:
        """The benchmarks that both sides can run, with their units."""
        base, work = (self._pool.submit(probe.ask, "open", case) for probe in self._probes)
        failure = base.exception()
        units = work.result()
        if failure:
            self.beyond_base.append(f"`{case}`: {failure}")
            return {}
        shared = base.result()
        return {name: unit for name, unit in units.items() if unit in LIMITS and name in shared}

    def figures(self, case: str) -> list[Figure]:
        units = self.open(case)
        return [self.measure(case, name, unit, _FIRST_ROUNDS) for name, unit in units.items()]

    def measure(self, case: str, name: str, unit: str, rounds: int) -> Figure:
        if unit == "seconds":
            return Figure(case, name, unit, *self._least_times(name, rounds))
        answers = [self._pool.submit(probe.ask, "measure", name) for probe in self._probes]
        wait(answers)
        before, after = (answer.result() for answer in answers)
        if unit == "value":
            return Figure.of_values(case, name, before, after)
        return Figure(case, name, unit, before, after)

    def _least_times(self, name: str, rounds: int) -> list[float]:
        """The sides take turns to go first."""
        least = [math.inf, math.inf]
        for turn in range(rounds):
            for i in (turn % 2, 1 - turn % 2):
                least[i] = min(least[i], self._probes[i].ask("measure", name))
        return least


@contextmanager
def _both(base: Side, work: Side) -> Iterator[_Pair]:
    with ThreadPoolExecutor(2) as pool, base.started() as first, work.started() as second:
        yield _Pair(first, second, pool)
