"""A column of cells as numbers."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError
from rpbench.graph.attributes import is_missing_number
from rpbench.io.tables.cells import DASHES, TRUTHS, is_number
from rpbench.io.tables.table import Table, arrow_text, as_text, text_column

_GROUPING_SPACE = re.compile(r"(?<=\d)['’ \u00a0\u202f](?=\d{3}\b)")
_LOCAL_MARK = re.compile(r"[,'’ \u00a0\u202f−]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
_MANY_GROUPED = 4  # different numbers, all with three digits after the comma
_DECIMAL_ADVICE = "Say which with decimal=',' or decimal='.' (--decimal)"


class NoNumberError(InputError):
    """A cell holds no number. `role` is its column's, and `cause` says where and what."""

    role = ""
    cause = ""
    is_missing = False  # it says that its number is not known


def numbers(
    table: Table,
    column: int,
    role: str,
    decimal: str | None = None,
    needed: Array | bool = True,
    may_be_missing: bool = False,
) -> Array:
    """A column as floats. Decimal commas and thousands marks are read where they are clear.

    A cell that is not `needed` may hold anything. One that `may_be_missing` is then NaN. As a
    weight, a dash is 0.
    """
    cells = table.columns[column]
    with suppress(TypeError, ValueError):
        if (text := arrow_text(cells)) is None:
            return cells.to_numpy(np.float64, na_value=np.nan, copy=True)
        if decimal != ",":
            return pc.cast(text, pa.float64()).to_numpy()
    codes, distinct = pd.factorize(text_column(as_text(cells.array)) if text is None else cells)
    words = ["0" if role == "weight" and word in DASHES else str(word) for word in distinct]
    values, faults = parse_numbers(words, decimal, table.decimal)
    if may_be_missing:
        faults = {i: fault for i, fault in faults.items() if not is_missing_number(words[i])}
    for row in np.flatnonzero(np.isin(codes, list(faults)) & needed)[:1]:
        fault = faults[codes[row]]
        error = table.error(row, f"the {role} {fault}.")
        if _DECIMAL_ADVICE not in fault:
            error = NoNumberError(str(error))
            error.role = role
            error.is_missing = is_missing_number(words[codes[row]])
            error.cause = f"on {table.place(int(row))} its value {fault}"
        raise error
    return values[codes]


def parse_numbers(
    words: list[str], decimal: str | None, implied: str | None
) -> tuple[Array, dict[int, str]]:
    """The words as floats, and what is wrong with each that is NaN for being no number."""
    words = [_GROUPING_SPACE.sub("", word).replace("−", "-") for word in words]
    decimal = decimal or _decimal_mark(words, implied)
    values = np.full(len(words), np.nan)
    faults = {}
    for i, word in enumerate(words):
        try:
            values[i] = _number(word, decimal)
        except ValueError as cause:
            faults[i] = str(cause)
    return values, faults


def plainly_spelt(cells: list[str], implied: str | None) -> list[str]:
    """A column of numbers without thousands marks and decimal commas. Any other, as it is."""
    words = [word for word in dict.fromkeys(cells) if not is_missing_number(word)]
    if not any(map(_LOCAL_MARK.search, words)) or not all(map(is_number, words)):
        return cells
    values, faults = parse_numbers(words, None, implied or ".")
    if faults or len(set(values)) < len(words):  # codes such as 1,1 and 1,10 stay apart
        return cells
    spelt = (str(value).removesuffix(".0") for value in values.tolist())
    plain = dict(zip(words, spelt, strict=True))
    return [plain.get(cell, cell) for cell in cells]


def _number(word: str, decimal: str | None) -> float:
    if not word:
        raise ValueError("is missing")
    if word.startswith(("<[", "<(")):
        raise ValueError(
            f"{word!r:.40} changes with time. Gephi's timed weights are not supported in a table: "
            "export the graph as GEXF"
        )
    if decimal is None and re.fullmatch(r"[+-]?[\d,]+", word) and "," in word:
        raise ValueError(
            f"{word!r} may have a decimal comma or a thousands mark. {_DECIMAL_ADVICE}"
        )
    plain = TRUTHS.get(word.lower(), word)
    thousands = r"\." if decimal == "," else ","
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({thousands}\d{{3}})+([.,]\d*)?", word):
        plain = re.sub(thousands, "", word)
    try:
        return float(plain.replace(decimal or ".", ".").replace("_", "?"))
    except ValueError:
        raise ValueError(f"{word!r} is not a number") from None


def _decimal_mark(words: list[str], implied: str | None) -> str | None:
    """The mark that the words themselves settle, else the one that the delimiter implies."""
    for word in words:
        if "," in word and "." in word:
            return "," if word.rfind(",") > word.rfind(".") else "."
        if "," in word and not _GROUPED.fullmatch(word):
            return ","
        if word.count(",") > 1:
            return "."
    if any(re.fullmatch(r"[+-]?(0?\.\d+|\d+\.(\d{1,2}|\d{4,}))", word) for word in words):
        return "."
    # With three decimals everywhere else, a whole number would have them too.
    has_plain = any(re.fullmatch(r"[1-9]\d\d?\d?", word) for word in words)
    if has_plain and sum(bool(_GROUPED.fullmatch(word)) for word in words) >= _MANY_GROUPED:
        return "."
    return implied
