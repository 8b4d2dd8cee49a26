"""What a user may choose about figures and tables."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rpbench.foundation.errors import InputError, check_choice, check_number

FORMATS = ("pdf", "svg", "png", "pgf")
USUAL_FORMATS = ("png", "pdf")
_WIDTHS = (2.5, 40)  # inches


@dataclass(frozen=True)
class FigureOptions:
    """The choices, of which docs/figures.md tells.

    Attributes
    ----------
    metrics
        Those to show, in their order. None shows all.
    labels
        By name, the text to show in its place. It may hold mathematics.
    width
        In inches. Without one, the style or else each figure has its own.
    styles
        Matplotlib styles, of which later ones override earlier ones.
    formats
        Those in which figures are saved.
    """

    metrics: tuple[str, ...] | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    width: float | None = None
    styles: tuple[Any, ...] = ()
    formats: tuple[str, ...] = USUAL_FORMATS

    @classmethod
    def of(
        cls,
        metrics: Any = None,
        labels: Any = None,
        width: Any = None,
        style: Any = None,
        formats: Any = None,
    ) -> "FigureOptions":
        """From a user's arguments, each of which is one value or a list of them."""
        if metrics is not None and not (metrics := tuple(map(_name, _listed(metrics)))):
            raise InputError("metrics= is empty. Name some, or leave it out to show them all.")
        if not isinstance(labels, Mapping | None):
            raise InputError('labels must be a dict, such as {"rp2": "$d_2$"}.')
        for name, label in (labels or {}).items():
            if not isinstance(label, str) or not label.strip():
                raise InputError(f"The label of {name} must be some text, not {label!r}.")
        if width is not None:
            width = check_number("The width in inches", width, *_WIDTHS)
        for each in (formats := _listed(formats or USUAL_FORMATS)):
            check_choice("format", each, FORMATS)
        return cls(
            metrics,
            {_name(name): label for name, label in (labels or {}).items()},
            width,
            () if style is None else tuple(_listed(style)),
            tuple(dict.fromkeys(formats)),
        )


USUAL = FigureOptions()


def figure_files(names: Iterable[str], formats: Iterable[str] = USUAL_FORMATS) -> list[str]:
    """Glob patterns of the files of the figures with these names."""
    ends = [f".{each}" for each in (*formats, "csv")]
    ends += ["-img[0-9]*.png"] * (".pgf" in ends)
    return [f"figures/{name}{end}" for name in names for end in ends]


def _listed(given: Any) -> list[Any]:
    is_one = isinstance(given, str | os.PathLike | Mapping) or not hasattr(given, "__iter__")
    return [given] if is_one else list(given)


def _name(metric: Any) -> str:
    from rpbench.metrics import find_metric

    return metric if isinstance(metric, str) else find_metric(metric).name
