"""The settings under which figures are drawn, and a figure that keeps them.

Matplotlib's settings come in three layers: rpbench's base, then what the user has set in a
matplotlibrc or in ``rcParams``, and then the styles that they name.
"""

import os
import shutil
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import Formatter

from rpbench.foundation.errors import InputError, UnavailableError, check_choice
from rpbench.report import latex
from rpbench.report.looks import COLOURS, Looks
from rpbench.report.options import USUAL, FigureOptions
from rpbench.report.titles import Titles

SMALLEST = 6.0  # points; the least that journals accept
_SHEETS = Path(__file__).with_name("styles")
STYLES = ("one-column", "two-column", "slides")
_WIDEST_PRINT = 7.5  # inches
#: Settings of the program, which are no part of a figure's look.
_NO_LOOK = ("backend", "interactive", "toolbar", "webagg")
#: Unless they were set when a figure was made, they may be set when it is saved.
_TEX = ("pgf.texsystem", "pgf.preamble")

_rc: Any = mpl.rcParams


@dataclass
class Theme:
    """What the figures that are being drawn have in common."""

    options: FigureOptions
    titles: Titles
    looks: Looks
    width: float | None = None
    usetex: bool = False


_active: ContextVar[Theme | None] = ContextVar("theme", default=None)


def active() -> Theme:
    return _active.get() or Theme(USUAL, Titles(), Looks(COLOURS))


@contextmanager
def theme(
    options: FigureOptions = USUAL,
    metrics: Sequence[str] = (),
    own: Sequence[str] = (),
    own_titles: Mapping[str, str] | None = None,
) -> Iterator[None]:
    """Draw as `options` say. `metrics` are all that may be drawn; the rest is as in `Titles`."""
    users = _users_settings()
    with mpl.rc_context(), _quietly():
        _apply({}, users, options.styles)
        sized = list(_rc["figure.figsize"]) != list(mpl.rcParamsDefault["figure.figsize"])
        width = options.width or (_rc["figure.figsize"][0] if sized else None)
        if width:
            for_print = {"font.size": 8} if width <= _WIDEST_PRINT else {}
            _apply(for_print | {"savefig.dpi": 300}, users, options.styles)
            _rc["savefig.bbox"] = "standard"  # "tight" would change the width
        _apply_minor_sizes(users)
        usetex = _rc["text.usetex"]
        if usetex and not shutil.which("latex"):
            raise UnavailableError("Your Matplotlib settings have text.usetex, which needs latex.")
        _rc["text.usetex"] = False  # until `finish` has escaped the text
        colours = _rc["axes.prop_cycle"].by_key().get("color", COLOURS)
        titles = Titles(options, metrics, own, own_titles or {})
        looks = Looks(colours, metrics, own)
        token = _active.set(Theme(options, titles, looks, width, usetex))
        try:
            yield
        finally:
            _active.reset(token)


def _users_settings() -> dict[str, Any]:
    """Those that differ from Matplotlib's defaults, or that a matplotlibrc names."""
    file = Path(mpl.matplotlib_fname())
    is_own = file.parent != Path(mpl.get_data_path())
    named = mpl.rc_params_from_file(file, use_default_template=False) if is_own else {}
    default: Any = mpl.rcParamsDefault
    return {key: value for key, value in _look().items() if key in named or value != default[key]}


def _look() -> dict[str, Any]:
    default: Any = mpl.rcParamsDefault
    unset = tuple(key for key in _TEX if _rc[key] == default[key])
    return {key: _rc[key] for key in _rc if not key.startswith(_NO_LOOK + unset)}


def _apply(derived: dict[str, Any], users: dict[str, Any], styles: Sequence[Any]) -> None:
    matplotlib.style.use(_SHEETS / "base.mplstyle")
    _rc["axes.prop_cycle"] = cycler(color=COLOURS)
    _rc.update(derived | users)
    for style in styles:
        _use(style)


def _apply_minor_sizes(users: dict[str, Any]) -> None:
    """Ticks and legends are a little smaller than other text, unless the user gave their sizes."""
    size = max(0.875 * _rc["font.size"], min(SMALLEST, _rc["font.size"]))
    for key in ("xtick.labelsize", "ytick.labelsize", "legend.fontsize"):
        if _rc[key] == "medium" and key not in users:
            _rc[key] = size


def _use(style: Any) -> None:
    if isinstance(style, str) and style in STYLES:
        style = _SHEETS / f"{style}.mplstyle"
    elif isinstance(style, os.PathLike | str) and Path(style).expanduser().is_file():
        style = Path(style).expanduser()
    try:
        if "://" in str(style):
            raise FileNotFoundError
        matplotlib.style.use(style)
    except OSError:
        check_choice("style or file", str(style), [*STYLES, *matplotlib.style.available])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{style} is no Matplotlib style: {error}") from None


@contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        warnings.simplefilter("ignore", mpl.MatplotlibDeprecationWarning)  # of settings, if copied
        yield


class StyledFigure(Figure):
    """A figure that is drawn and saved under the settings that it was made with.

    Matplotlib looks up fonts, and makes ticks, only when it draws.
    """

    settings: dict[str, Any]
    #: What some of its axes show, and the least height in inches that some need.
    records: dict[Axes, pd.DataFrame]
    least_heights: dict[Axes, float]

    @classmethod
    def adopt(cls, figure: Figure) -> "StyledFigure":
        """Make any figure one of these, under the present settings."""
        if not isinstance(figure, cls):
            plain = type(figure) is Figure
            figure.__class__ = cls if plain else type(cls.__name__, (cls, type(figure)), {})
            vars(figure).update(records={}, least_heights={})
        assert isinstance(figure, cls)
        figure.settings = _look()
        return figure

    @contextmanager
    def _styled(self, *left_out: str) -> Iterator[None]:
        kept: Any = {k: v for k, v in self.settings.items() if not k.startswith(left_out)}
        with _quietly(), mpl.rc_context(kept):
            yield

    def draw(self, renderer: Any) -> None:
        # A file's fonts are embedded after the drawing, and their type must not change between.
        with self._styled("pdf.", "ps."):
            super().draw(renderer)

    def get_tightbbox(self, *args: Any, **options: Any) -> Any:
        with self._styled():
            return super().get_tightbbox(*args, **options)

    def savefig(self, fname: Any, **options: Any) -> None:  # type: ignore[override]
        is_page = hasattr(fname, "savefig")  # of a PdfPages, which embeds its fonts when it closes
        ending = Path(fname).suffix[1:] if isinstance(fname, str | os.PathLike) else None
        with ExitStack() as stack:
            stack.enter_context(self._styled("pdf.") if is_page else self._styled())
            if "pgf" in (str(options.get("format") or ending).lower(), options.get("backend")):
                _rc["pgf.texsystem"] = latex.engine(_rc["pgf.texsystem"])
                if not self.settings["text.usetex"]:
                    self._escape(stack)
            super().savefig(fname, **options)

    def use_tex(self) -> None:
        """Have TeX set all its text from now on."""
        self._escape(ExitStack())
        self.settings["text.usetex"] = True
        for text in self.findobj(Text):
            text.set_usetex(True)

    def _escape(self, undo: ExitStack) -> None:
        """Make its text LaTeX, until `undo` is closed."""
        for text in set(self.findobj(Text)):
            undo.callback(text.set_text, text.get_text())
            text.set_text(latex.from_title(text.get_text()))
        for axis in (axis for ax in self.axes for axis in (ax.xaxis, ax.yaxis)):
            if not isinstance(formatter := axis.get_major_formatter(), _Escaping):
                undo.callback(partial(setattr, axis.major, "formatter", formatter))
                axis.major.formatter = _Escaping(formatter)

    def _repr_png_(self) -> bytes:
        """For notebooks, which else show a figure only once pyplot has been used."""
        self.savefig(image := BytesIO(), format="png", dpi=140)
        return image.getvalue()


class _Escaping(Formatter):
    """Another formatter's labels, as LaTeX."""

    def __init__(self, formatter: Any) -> None:
        self._formatter = formatter

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._escaped(self._formatter(x, pos))

    def format_ticks(self, values: Any) -> list[str]:
        return list(map(self._escaped, self._formatter.format_ticks(values)))

    def get_offset(self) -> str:
        return self._escaped(self._formatter.get_offset())

    def set_locs(self, locs: Any) -> None:
        self._formatter.set_locs(locs)

    @staticmethod
    def _escaped(label: Any) -> str:
        return latex.from_title(str(label).replace(r"\%", "%"))  # some formatters escape that
