"""Writing figures and tables into a folder."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from rpbench.foundation.files import write_atomically
from rpbench.report.options import USUAL_FORMATS
from rpbench.report.style import tidy_log_axes
from rpbench.report.text import to_csv, to_latex


@dataclass
class Picture:
    name: str
    caption: str
    png: bytes


@dataclass
class Table:
    name: str
    caption: str
    data: pd.DataFrame
    folded: bool = False

    def latex(self) -> str:
        return to_latex(self.data)


def figure_files(names: Iterable[str], formats: Iterable[str] = USUAL_FORMATS) -> list[str]:
    """Glob patterns of the files that `save_figure` writes for these names."""
    return [f"figures/{name}.{end}" for name in names for end in formats]


def save_figure(figure: Figure, folder: Path, name: str, caption: str) -> Picture:
    """Write figures/NAME.png and .pdf."""
    tidy_log_axes(figure)
    png = io.BytesIO()
    pdf = io.BytesIO()
    figure.savefig(png, format="png", dpi=140, pil_kwargs={"compress_level": 4})
    figure.set_layout_engine("none")  # the layout is done, and is the slow part
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    write_atomically(folder / "figures" / f"{name}.png", png.getvalue())
    write_atomically(folder / "figures" / f"{name}.pdf", pdf.getvalue())
    return Picture(name, caption, png.getvalue())


def save_table(table: Table, folder: Path) -> None:
    """Write tables/NAME.csv and .tex."""
    write_atomically(folder / "tables" / f"{table.name}.csv", to_csv(table.data))
    write_atomically(folder / "tables" / f"{table.name}.tex", table.latex())
