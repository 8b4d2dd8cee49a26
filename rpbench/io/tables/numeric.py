"""A column of cells as numbers."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rpbench.foundation.arrays import Array
from rpbench.io.tables.table import Table, arrow_text, as_text, text_column

_GROUPING_SPACE = re.compile(r"(?<=\d)['’ \u00a0\u202f](?=\d{3}\b)")
_TRUTHS = {"true": "1", "false": "0"}


def numbers(table: Table, column: int, role: str, decimal: str | None = None) -> Array:
    """A column as floats. Decimal commas and thousands marks are read where they are clear."""
    cells = table.columns[column]
    with suppress(TypeError, ValueError):
        if (text := arrow_text(cells)) is None:
            return cells.to_numpy(np.float64, na_value=np.nan, copy=True)
        if decimal != ",":
            return pc.cast(text, pa.float64()).to_numpy()
    codes, distinct = pd.factorize(text_column(as_text(cells.array)) if text is None else cells)
    values, faults = parse_numbers([str(word) for word in distinct], decimal, table.decimal)
    for i, fault in faults.items():
        raise table.error(np.argmax(codes == i), f"the {role} {fault}.")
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


def _number(word: str, decimal: str | None) -> float:
    if not word:
        raise ValueError("is missing")
    if decimal is None and re.fullmatch(r"[+-]?[\d,]+", word) and "," in word:
        raise ValueError(
            f"{word!r} may have a decimal comma or a thousands mark. Say which with "
            "decimal=',' or decimal='.' (--decimal)"
        )
    plain = _TRUTHS.get(word.lower(), word)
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
        if "," in word and not re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+", word):
            return ","
        if word.count(",") > 1:
            return "."
    if any(re.fullmatch(r"[+-]?(0?\.\d+|\d+\.(\d{1,2}|\d{4,}))", word) for word in words):
        return "."
    return implied
