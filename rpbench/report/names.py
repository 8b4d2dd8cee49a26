"""Titles for a page's sentences and tables, which cannot set mathematics as a figure does."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from rpbench.metrics import METRICS
from rpbench.report.titles import Titles

_MATHEMATICS = re.compile(r"(?<!\\)\$(.*?)(?<!\\)\$")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_MAYBE_NAME = re.compile(
    r"""`[^`]*`                                                    # code
    | (?:^|(?<=[,;:]\ )) (?P<valued>[a-z][a-z0-9_]*(?:\ [a-z]+){0,3}?) (?=\ [-+]?\d|\ fails|:)
    | (?<![\w.=/-]) (?P<alone>[a-z][a-z0-9_]*) (?![\w=/]|\.\w)    # no part of a path or an option
    """,
    re.VERBOSE,
)
#: Metrics whose names are plain words. In a text they count as names only before their value.
_WORDS = {"cut", "edit", "forest", "general", "green", "signature", "rp"}


@dataclass
class Names:
    """The same `titles` that a run's figures have, as plain text."""

    titles: Titles = field(default_factory=Titles)

    def of(self, name: Any) -> str:
        """The title of a metric, a baseline, a model or a kind of change.

        >>> [Names().of(name) for name in ("deltacon0", "largest_t", "beta", "$5_off")]
        ['DeltaCon₀', 'Largest t', 'β', '$5_off']
        """
        title = _MATHEMATICS.sub(lambda match: _spelt(match[1]), self.titles.of(name))
        return title.replace(r"\$", "$").replace("\u200b", "")

    def within(self, text: str) -> str:
        """A text of rpbench's own, with titles for the names in it. Code stays as it is.

        >>> Names().within("A cut moves rp2: edit 0.5, rp2 renormalized 0.7; `cad`, metric=cad")
        'A cut moves RP-2: Edit distance 0.5, Renormalized RP-2 0.7; `cad`, metric=cad'
        """

        def title(match: re.Match[str]) -> str:
            name = match[0].replace(" ", "_")
            if match["alone"] and "_" not in name and (name in _WORDS or name not in METRICS):
                return match[0]
            if _has_title(name):
                return self.of(name)
            if match["valued"] and " " in match[0]:  # a name may still be among its words
                return " ".join(map(self.within, match[0].split(" ")))
            return match[0]

        return _MAYBE_NAME.sub(title, text)

    def of_metrics_in(self, text: str) -> str:
        """For a text in which every name of one of the run's metrics does mean that metric.

        >>> Names(Titles(metrics=["edit", "my.edit"])).of_metrics_in("my.edit trails edit.")
        'my.edit trails Edit distance.'
        """
        names = "|".join(map(re.escape, sorted(self.titles.metrics, key=len, reverse=True)))
        pattern = rf"(?<![\w.=])(?:{names})(?![\w=]|\.\w)"
        return re.sub(pattern, lambda match: self.of(match[0]), text) if names else text

    def table(self, data: pd.DataFrame) -> pd.DataFrame:
        """With titles for the metrics in its headers and cells, also where a cell lists several."""

        def titled(cell: Any) -> Any:
            if not isinstance(cell, str):
                return cell
            names = [cell] if self.titles.is_metric(cell) else cell.split(", ")
            are_metrics = all(self.titles.is_metric(name) or name in METRICS for name in names)
            return ", ".join(map(self.of, names)) if are_metrics else cell

        data = data.rename(columns=titled)
        for place, dtype in enumerate(data.dtypes):
            if dtype.kind in "OUT":
                data.isetitem(place, data.iloc[:, place].map(titled))
        return data


def _has_title(name: str) -> bool:
    """Whether its title is more than the name with spaces, or than the name as mathematics."""
    title = Titles().of(name)
    return title != name.replace("_", " ") and title != name and not title.startswith("$")


def _spelt(formula: str) -> str:
    r"""The nearest plain text: "d_\mathrm{rp}" gives "d_rp", and "\beta" the letter."""

    def letter(command: re.Match[str]) -> str:
        size = "CAPITAL" if command[1][0].isupper() else "SMALL"
        try:
            return unicodedata.lookup(f"GREEK {size} LETTER {command[1].replace('mbda', 'mda')}")
        except KeyError:
            return "" if command[2] else command[1]

    text = re.sub("[{}]", "", re.sub(r"\\([A-Za-z]+)(\{?)", letter, formula))
    return re.sub(r"_(\d+)", lambda match: match[1].translate(_SUBSCRIPTS), text)
