"""When a figure counts as a regression, and the table that says so."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

#: Per unit: the ratio at which a figure fails, and the rise below which it is noise.
LIMITS = {
    "value": (1 + 1e-6, 0.0),  # in either direction
    "seconds": (1.5, 0.0),
    "bytes": (1.2, 200_000),
    "iterations": (1.15, 2),
    "solves": (1.25, 16),
    "error": (3.0, 1e-10),
}
_NEAR_THE_LIMIT = 1.25  # of times
_ROUNDING = 1e-12  # of the largest among a benchmark's values
_MOST_LISTED = 12  # broken cases in the report


@dataclass
class Figure:
    case: str
    benchmark: str
    unit: str
    before: float
    after: float

    @classmethod
    def of_values(
        cls, case: str, benchmark: str, before: Sequence[float], after: Sequence[float]
    ) -> "Figure":
        """The figure of the value that moved most; or of their counts, if those differ."""
        if len(before) != len(after):
            return cls(case, f"{benchmark} (count)", "value", len(before), len(after))
        rounding = _ROUNDING * max(filter(math.isfinite, map(abs, before)), default=0.0)
        moved = [
            cls(case, benchmark, "value", first, second)
            for first, second in zip(before, after, strict=True)
            if not _is_same(first, second, rounding)
        ]
        unmoved = cls(case, benchmark, "value", 1.0, 1.0)
        return max(moved, key=lambda figure: figure.ratio, default=unmoved)

    @property
    def name(self) -> str:
        return f"{self.case}.{self.benchmark}"

    @property
    def ratio(self) -> float:
        """For a value, 1 plus its relative change. Infinite where there is no ratio."""
        if self.before == self.after:
            return 1.0
        if not self.before or not math.isfinite(self.before + self.after):
            return math.inf
        if self.unit == "value":
            return 1 + abs(self.after / self.before - 1)
        return self.after / self.before

    @property
    def is_noise(self) -> bool:
        return abs(self.after - self.before) <= LIMITS[self.unit][1]

    @property
    def regressed(self) -> bool:
        return self.ratio >= LIMITS[self.unit][0] and not self.is_noise

    @property
    def suspect(self) -> bool:
        """Noise can also hide a slowdown, so times near the limit are suspects too."""
        return self.regressed or (self.unit == "seconds" and self.ratio >= _NEAR_THE_LIMIT)


@dataclass
class Verdict:
    """All that a run of the gate found."""

    figures: list[Figure] = field(default_factory=list)
    broken: list[str] = field(default_factory=list)  # cases that only the work tree fails
    notes: list[str] = field(default_factory=list)

    @property
    def regressions(self) -> list[Figure]:
        """The worst comes first."""
        failed = [figure for figure in self.figures if figure.regressed]
        return sorted(failed, key=lambda figure: -figure.ratio)

    @property
    def passed(self) -> bool:
        return not self.regressions and not self.broken

    def table(self, base: str) -> str:
        """Markdown for a pull request: a line per unit, then the worst regressions."""
        count = len(self.regressions) + len(self.broken)
        outcome = {0: "no regression", 1: "1 regression"}.get(count, f"{count} regressions")
        parts = [
            [f"### Benchmarks against {base}: {outcome}"],
            self._by_unit(),
            self._worst(),
            [f"- Broken: {each}" for each in self.broken[:_MOST_LISTED]],
            [f"- {each}" for each in self.notes],
        ]
        return "\n\n".join("\n".join(lines) for lines in parts if lines) + "\n"

    def _by_unit(self) -> list[str]:
        lines = [
            "| Unit | Figures | Median ratio | Worst ratio | Fails at | Failed |",
            "|---|--:|--:|--:|--:|--:|",
        ]
        for unit, (limit, _) in LIMITS.items():
            found = [each for each in self.figures if each.unit == unit]
            if found:
                ratios = sorted(1.0 if each.is_noise else each.ratio for each in found)
                median = _shown(ratios[len(ratios) // 2], unit)
                worst = _shown(ratios[-1], unit)
                failed = sum(each.regressed for each in found)
                lines.append(
                    f"| {unit} | {len(found)} | {median} | {worst} | {limit:.7g} | {failed} |"
                )
        return lines

    def _worst(self) -> list[str]:
        lines = [
            f"| `{each.name}` | {each.unit} | {_shown(each.before, each.unit)} "
            f"| {_shown(each.after, each.unit)} | {_shown(each.ratio, each.unit)} |"
            for each in self.regressions[:_MOST_LISTED]
        ]
        header = ["| Benchmark | Unit | Base | Now | Ratio |", "|---|---|--:|--:|--:|"]
        return header + lines if lines else []


def _is_same(first: float, second: float, rounding: float) -> bool:
    both_missing = math.isnan(first) and math.isnan(second)
    return first == second or both_missing or abs(first - second) <= rounding


def _shown(number: float, unit: str) -> str:
    return f"{number:.8g}" if unit == "value" else f"{number:.3g}"
