"""When a figure counts as a regression, and the table that says so."""

import math
from dataclasses import dataclass

#: Per unit: the ratio at which a figure fails, and the rise below which it is noise.
LIMITS = {
    "seconds": (1.5, 0.0),
    "bytes": (1.2, 200_000),
    "iterations": (1.15, 2),
    "solves": (1.25, 16),
    "error": (3.0, 1e-10),
}


@dataclass
class Figure:
    case: str
    benchmark: str
    unit: str
    before: float
    after: float

    @property
    def name(self) -> str:
        return f"{self.case}.{self.benchmark}"

    @property
    def ratio(self) -> float:
        return self.after / self.before if self.before else math.inf if self.after else 1.0

    @property
    def regressed(self) -> bool:
        limit, noise = LIMITS[self.unit]
        return not (self.ratio < limit or self.after - self.before <= noise)  # so NaN fails

    @property
    def suspect(self) -> bool:
        """Noise can also hide a slowdown, so times near the limit are suspects too."""
        return self.regressed or (self.unit == "seconds" and self.ratio >= 1.25)


def table(figures: list[Figure], broken: list[str], base: str) -> str:
    """Markdown for a pull request: a line per unit, then the worst regressions."""
    failed = sorted((each for each in figures if each.regressed), key=lambda each: -each.ratio)
    verdict = f"{len(failed) + len(broken)} regressions" if failed or broken else "no regression"
    lines = [f"### Benchmarks against {base}: {verdict}", ""]
    lines += [
        "| Unit | Figures | Median ratio | Worst ratio | Fails at | Failed |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for unit, (limit, noise) in LIMITS.items():
        if found := [each for each in figures if each.unit == unit]:
            ratios = sorted(f.ratio if abs(f.after - f.before) > noise else 1.0 for f in found)
            middle, count = ratios[len(ratios) // 2], sum(each.regressed for each in found)
            lines.append(
                f"| {unit} | {len(found)} | {middle:.2f} | {ratios[-1]:.2f} | {limit:g} | {count} |"
            )
    if failed:
        lines += ["", "| Benchmark | Unit | Base | Now | Ratio |", "|---|---|--:|--:|--:|"]
        lines += [
            f"| `{f.name}` | {f.unit} | {f.before:.3g} | {f.after:.3g} | {f.ratio:.3g} |"
            for f in failed[:12]
        ]
    if broken:
        lines += ["", *(f"- Broken: {each}" for each in broken[:5])]
    return "\n".join(lines) + "\n"
