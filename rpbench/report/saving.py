"""Writing figures and tables into a folder."""

import io
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from rpbench.foundation.errors import InputError
from rpbench.foundation.files import write_atomically
from rpbench.report import latex, style
from rpbench.report.figure_data import figure_data
from rpbench.report.fitting import text_width
from rpbench.report.options import FigureOptions
from rpbench.report.text import to_csv
from rpbench.report.theme import active

#: Without dates, so that the same figure gives the same file.
_KEYWORDS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 4}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}


@dataclass
class Picture:
    name: str
    caption: str
    png: bytes


@dataclass
class Table:
    """`tex` is its LaTeX, where that is more than a tabular of the `data`."""

    name: str
    caption: str
    data: pd.DataFrame
    folded: bool = False
    tex: str = ""

    def latex(self) -> str:
        return self.tex or latex.to_latex(self.data)


def check(options: FigureOptions) -> None:
    """Refuse, before any work, a style, label or format with which no figure could be saved."""
    with style.theme(options):
        for name, label in options.labels.items():
            try:
                text_width(label, 10)
            except ValueError as error:
                why = str(error).strip().splitlines()[-1]
                raise InputError(
                    f"Matplotlib cannot set the mathematics in the label of {name}, {label}: {why}"
                ) from None
        if "pgf" in options.formats:
            trial = style.canvas(1, 1)
            trial.text(0, 0, " ".join(["A", *options.labels.values()]))
            _as_pgf(trial, "trial")


def save_figure(figure: Figure, folder: Path, name: str, caption: str) -> Picture:
    """Write figures/NAME in each of the theme's formats, and its data as CSV."""
    formats = active().options.formats
    data = figure_data(figure)
    figure = style.finish(figure)
    engine = figure.get_layout_engine()
    figure.set_layout_engine("none")  # the layout is done, and is the slow part
    files = {f"{name}.csv": to_csv(data).encode()}
    files |= {f"{name}.{end}": _rendered(figure, end) for end in formats if end != "pgf"}
    png = files.get(f"{name}.png") or _rendered(figure, "png")
    if "pgf" in formats:
        figure.set_layout_engine(engine)  # TeX's fonts have other widths
        files |= _as_pgf(figure, name)
    for file, content in files.items():
        write_atomically(folder / "figures" / file, content)
    return Picture(name, caption, png)


def _rendered(figure: Figure, kind: str) -> bytes:
    figure.savefig(content := io.BytesIO(), format=kind, **_KEYWORDS[kind])
    return content.getvalue()


def _as_pgf(figure: Figure, name: str) -> dict[str, bytes]:
    """By name, the PGF file and the images that it includes."""
    from matplotlib.backends.backend_pgf import LatexError

    with tempfile.TemporaryDirectory(prefix="rpbench-") as folder:
        try:
            figure.savefig(Path(folder, f"{name}.pgf"), format="pgf")
        except (LatexError, RuntimeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            lines = str(error).strip().splitlines()
            why = next((line for line in lines if line.startswith("!")), lines[0])
            program = latex.engine(mpl.rcParams["pgf.texsystem"])
            raise InputError(
                f"{program} could not set the text of a figure, "
                f"as the format pgf needs: {why} Use the format pdf, or set pgf.texsystem and "
                "pgf.preamble in a matplotlibrc."
            ) from None
        return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def save_table(table: Table, folder: Path) -> None:
    """Write tables/NAME.csv and .tex."""
    write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(table.data))
    write_atomically(folder / "tables" / f"{table.name}.tex", table.latex())
