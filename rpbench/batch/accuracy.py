"""The commands' choice between exact distances and estimates."""

from dataclasses import dataclass

from rpbench.foundation.errors import InputError, check_count, check_number, notice
from rpbench.foundation.progress import PATIENCE, duration

#: Seconds of exact work beyond which a command estimates by itself.
LONGEST_EXACT = 600.0
DEFAULT_RTOL = 0.02  # of the estimates that a command turns to by itself


@dataclass(frozen=True)
class Accuracy:
    """What the user asked for: ``--rtol``, ``--exact``, or neither."""

    rtol: float | None = None
    exact: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        check_count("--seed", self.seed, 0)
        if self.rtol is not None:
            check_number("--rtol", self.rtol, 0, 1, strict=True)
        if self.rtol is not None and self.exact:
            raise InputError("--rtol asks for estimates, and --exact forbids them. Pass one.")

    def tolerance(self, seconds: float, estimable: bool) -> float | None:
        """The tolerance for work that takes `seconds` exactly; None for exact. It says which."""
        if self.rtol is not None:
            if not estimable:
                notice("None of these metrics has an estimate, so --rtol changes nothing.")
            return self.rtol if estimable else None
        cost = "more memory than is free" if seconds == float("inf") else _about(seconds)
        if estimable and not self.exact and seconds > LONGEST_EXACT:
            notice(
                f"Exact distances would take {cost}, so they are estimated, as with --rtol "
                f"{DEFAULT_RTOL}. --exact insists on them."
            )
            return DEFAULT_RTOL
        if estimable:
            gain = "sooner" if seconds > PATIENCE else "for large graphs"
            notice(f"Exact distances take {cost}. --rtol {DEFAULT_RTOL} gives estimates, {gain}.")
        elif seconds > PATIENCE:
            notice(f"The distances take {cost}.")
        return None


def _about(seconds: float) -> str:
    return f"about {duration(seconds)}"
