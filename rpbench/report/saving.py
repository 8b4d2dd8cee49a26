"""Writing figures and tables into a folder."""

import io
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from rpbench.foundation.errors import InputError
from rpbench.foundation.files import write_atomically
from rpbench.report import finishing, latex, style
from rpbench.report.figure_data import figure_data
from rpbench.report.options import FigureOptions
from rpbench.report.text import to_csv
from rpbench.report.theme import active
from rpbench.report.titles import formula_error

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
            if why := formula_error(label):
                raise InputError(
                    f"Matplotlib cannot set the mathematics in the label of {name}, {label}: {why}"
                )
        if "pgf" in options.formats or active().usetex:
            trial = style.canvas(1, 1)
            for text in ("A", *options.labels.values()):
                trial.text(0, 0, text)
            _files(finishing.finish(trial), "trial", options.formats)


def save_figure(figure: Figure, folder: Path, name: str, caption: str) -> Picture:
    """Write figures/NAME in each of the theme's formats, and its data as CSV."""
    data = to_csv(figure_data(figure))
    formats = active().options.formats
    files = _files(finishing.finish(figure), name, {"png", *formats})
    png = files[f"{name}.png"] if "png" in formats else files.pop(f"{name}.png")
    for file, content in (files | {f"{name}.csv": data.encode()}).items():
        write_atomically(folder / "figures" / file, content)
    return Picture(name, caption, png)


def _files(figure: Figure, name: str, formats: Collection[str]) -> dict[str, bytes]:
    """By name, the files of a finished figure."""
    engine = figure.get_layout_engine()
    if not active().usetex:
        # The layout is done. With any engine, even "none", Matplotlib would draw each file twice.
        with mpl.rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)
    with _explaining_tex("the setting text.usetex") if active().usetex else nullcontext():
        files = {f"{name}.{end}": _rendered(figure, end) for end in formats if end != "pgf"}
    if "pgf" in formats:
        figure.set_layout_engine(engine)  # TeX's fonts have other widths
        with tempfile.TemporaryDirectory(prefix="rpbench-") as folder:
            with _explaining_tex("the format pgf"):
                figure.savefig(Path(folder, f"{name}.pgf"), format="pgf")
            # The images that it includes lie beside it.
            files |= {file.name: file.read_bytes() for file in Path(folder).iterdir()}
    return files


def _rendered(figure: Figure, kind: str) -> bytes:
    figure.savefig(content := io.BytesIO(), format=kind, **_KEYWORDS[kind])
    return content.getvalue()


@contextmanager
def _explaining_tex(cause: str) -> Iterator[None]:
    """Give TeX's own complaint in the place of its whole log."""
    from matplotlib.backends.backend_pgf import LatexError

    try:
        yield
    except InputError:
        raise
    except (LatexError, RuntimeError, ValueError) as error:
        lines = str(error).strip().splitlines() or [repr(error)]
        why = next((line for line in lines if line.startswith("!")), lines[0])
        raise InputError(
            f"TeX could not set the text of a figure, as {cause} needs: {why} Do without it, or "
            "mend TeX's packages, or its preamble in your matplotlibrc."
        ) from None


def save_table(table: Table, folder: Path) -> None:
    """Write tables/NAME.csv and .tex."""
    write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(table.data))
    write_atomically(folder / "tables" / f"{table.name}.tex", table.latex())
