"""Users' text stays text: in figures, spreadsheets and Markdown."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from rpbench.foundation.permutations import shown_p

_FORMULA = re.compile(r"\s*[=@]|\s*[+-](?!(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$)|[\t\r]")
_DOLLAR = r"(?<!\\)\$"
_LISTED = 8  # items in one sentence


def listed(items: list[str], most: int = _LISTED) -> str:
    """Such as "a, b and c", or "a, b and 5 more"."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def plain(text: Any) -> str:
    """For matplotlib, which takes $…$ as a formula and hides a legend entry that starts with _."""
    text = str(text).replace("$", r"\$")
    return "\u200b" + text if text.startswith("_") else text


def split_mathematics(text: str) -> list[tuple[str, bool]]:
    """Matplotlib's text in parts, each with whether it is a formula.

    >>> split_mathematics("at $t$"), split_mathematics("$5")
    ([('at ', False), ('$t$', True)], [('$5', False)])
    """
    parts = re.split(_DOLLAR, text)
    if len(parts) % 2 == 0:
        return [(text, False)]
    return [(f"${part}$", True) if i % 2 else (part, False) for i, part in enumerate(parts) if part]


def shown(value: Any) -> str:
    """A cell as a reader wants it."""
    if value is None or value is pd.NA or value is pd.NaT or value != value:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.3g}"
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def _shown_p_value(value: Any) -> str:
    return shown_p(value) if isinstance(value, float) and value == value else shown(value)


def cells(table: pd.DataFrame) -> list[list[str]]:
    """The header, then each row."""
    columns = [
        map(_shown_p_value if title == "p_value" else shown, table.iloc[:, i].tolist())
        for i, title in enumerate(table.columns)
    ]
    return [list(map(str, table.columns)), *map(list, zip(*columns, strict=True))]


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which an apostrophe disarms any text that a spreadsheet would run as a formula."""

    def disarmed(cell: Any) -> Any:
        return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell

    table = table.rename(columns=disarmed)
    texts = [name for name in table if table[name].dtype.kind in "OUT"]
    for name in texts:
        table[name] = table[name].astype(object).map(disarmed)
    return table.to_csv(index=False, lineterminator="\n")


def from_csv(path: Path) -> pd.DataFrame:
    """The cells that `to_csv` wrote, as text."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return table.map(lambda cell: cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell)


def markdown_text(text: str) -> str:
    """One line, in which nothing is markup."""
    return re.sub(r"[\\|*`<>\[\]$]|\b_|_\b", r"\\\g<0>", " ".join(text.split()))


def to_markdown(table: pd.DataFrame) -> str:
    header, *body = ("| " + " | ".join(map(markdown_text, row)) + " |" for row in cells(table))
    rule = "|" + "".join("--:|" if dtype.kind in "if" else "---|" for dtype in table.dtypes)
    return "\n".join([header, rule, *body])
