"""Text, tables and figures for LaTeX, in which only a label's mathematics is markup."""

import re
import shutil
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from rpbench.foundation.errors import UnavailableError
from rpbench.report.text import cells, plain, split_mathematics

_ENGINES = ("xelatex", "pdflatex", "lualatex")
_ESCAPES = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\u200b": "",
}
#: Signs that pdfLaTeX does not read as text.
_SIGNS = {"−": "-", "±": r"\pm", "×": r"\times", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx"}
_SIGNS |= {"→": r"\to", "∞": r"\infty", "√": r"\surd", "ℓ": r"\ell", "λ": r"\lambda", "ο": "o"}
_SIGNS |= {sign: f"_{digit}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_SIGNS |= {sign: f"^{digit}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
for _letter in "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ":
    _name = unicodedata.name(_letter).split()[-1]
    _SIGNS[_letter] = "\\" + (_name.lower() if _letter.islower() else _name.capitalize())
_ESCAPES |= {sign: rf"\ensuremath{{{command}}}" for sign, command in _SIGNS.items()}
_DECIMAL = re.compile(r"-?[\d,]+(\.\d+)?")


def escaped(text: str) -> str:
    r"""Text in which nothing is markup.

    >>> print(escaped("$5 & σ₀"))
    \$5 \& \ensuremath{\sigma}\ensuremath{_0}
    """
    return "".join(_ESCAPES.get(mark, mark) for mark in text)


def from_title(title: str) -> str:
    r"""Matplotlib's text as LaTeX's, with its mathematics kept.

    >>> print(from_title(r"$d_1$ at 5 % of \$1"))
    $d_1$ at 5 \% of \textdollar{}1
    """
    # Matplotlib would take the backslash off a dollar sign before TeX saw it.
    return "".join(
        part if is_formula else r"\textdollar{}".join(map(escaped, part.split(r"\$")))
        for part, is_formula in split_mathematics(title)
    )


def to_latex(table: pd.DataFrame, title: Callable[[str], str | None] = lambda _: None) -> str:
    """A tabular for the package booktabs. Cells that have a `title` are shown by it."""

    def text(cell: str) -> str:
        found = title(cell)
        return escaped(cell) if found in (None, plain(cell)) else from_title(str(found))

    header, *body = cells(table)
    numeric = [dtype.kind in "if" for dtype in table.dtypes]
    columns = [
        _aligned(column) if is_numeric else list(map(text, column))
        for column, is_numeric in zip(zip(*body, strict=True), numeric, strict=bool(body))
    ]
    alignment = "".join("r" if is_numeric else "l" for is_numeric in numeric)
    return tabular(alignment, [(list(map(text, header)), zip(*columns, strict=True))])


def _aligned(numbers: Sequence[str]) -> list[str]:
    r"""Numbers for a column that is flush right, padded so that their decimal points line up.

    >>> _aligned(["0.25", "12.5", "3"])
    ['0.25', '12.5\\phantom{0}', '3\\phantom{.00}']
    """
    decimals = [match[1] or "" if (match := _DECIMAL.fullmatch(x)) else None for x in numbers]
    longest = re.sub(r"\d", "0", max(filter(None, decimals), key=len, default=""))
    padding = ["" if each is None else longest[len(each) :] for each in decimals]
    return [
        escaped(number) + (rf"\phantom{{{pad}}}" if pad else "")
        for number, pad in zip(numbers, padding, strict=True)
    ]


def tabular(alignment: str, blocks: Iterable[tuple[Sequence[str], Iterable[Sequence[str]]]]) -> str:
    """Blocks of a header and its rows, one below the other. The cells are LaTeX already."""

    def line(row: Sequence[str]) -> str:
        text = " & ".join(row) + r" \\"
        return "{}" + text if text.startswith(("[", "*")) else text  # else options of \\

    lines = [rf"\begin{{tabular}}{{{alignment}}}"]
    for number, (header, rows) in enumerate(blocks):
        lines += [r"\midrule" if number else r"\toprule", line(header), r"\midrule"]
        lines += map(line, rows)
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def engine(preferred: str) -> str:
    """An installed TeX program, with which Matplotlib measures the text of a PGF figure."""
    for each in (preferred, *_ENGINES):
        if shutil.which(each):
            return each
    raise UnavailableError(
        f"The format pgf needs TeX, and none of {', '.join(_ENGINES)} is on the path. Install one, "
        "or use the format pdf."
    )
