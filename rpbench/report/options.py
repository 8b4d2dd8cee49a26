"""What a user may choose about figures and tables."""

from dataclasses import dataclass

USUAL_FORMATS = ("png", "pdf")


@dataclass(frozen=True)
class FigureOptions:
    formats: tuple[str, ...] = USUAL_FORMATS


USUAL = FigureOptions()
