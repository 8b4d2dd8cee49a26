"""Arguments and output that several commands share."""

import sys
import unicodedata
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rpbench.foundation.errors import InputError
from rpbench.foundation.outputs import OutputFolder, Recogniser
from rpbench.io.options import LAYOUTS

if TYPE_CHECKING:
    from rpbench.report.options import FigureOptions

_READING = (
    "columns",
    "layout",
    "header",
    "split",
    "weight",
    "negative",
    "missing",
    "symmetrize",
    "directed",
    "vertices",
    "lengths",
    "decimal",
    "encoding",
    "member",
)


def add_reading(parser: ArgumentParser) -> Any:
    """Add the flags that say how to read a file, and return their group."""
    group = parser.add_argument_group("reading files")
    add = group.add_argument
    add("--columns", help="roles by position, as time,source,target; or source=NAME,target=NAME")
    add(
        "--layout",
        choices=LAYOUTS,
        metavar="LAYOUT",
        help=f"what the rows of a table are: {', '.join(LAYOUTS)}",
    )
    add("--header", action=BooleanOptionalAction, help="whether the first row names the columns")
    add("--split", metavar="MARK", help="the mark between several names in one cell")
    add("--no-split", dest="split", action="store_const", const=False, help="a cell is one name")
    add("--weight", default="weight", metavar="NAME", help="the column or attribute of the weights")
    add("--unweighted", dest="weight", action="store_const", const=None, help="each row weighs 1")
    add(
        "--negative",
        choices=["error", "drop", "abs"],
        default="error",
        help="negative weights: refuse them (the default), drop them, or take their size",
    )
    add(
        "--missing",
        choices=["error", "drop"],
        default="error",
        help="rows whose weight is missing: refuse them (the default), or drop them",
    )
    add("--symmetrize", choices=["sum", "max", "binary"], help="how two directions combine")
    add("--directed", action="store_true", default=None, help="keep the direction of the edges")
    add("--vertices", metavar="FILE", help="a table with a row of attributes for each vertex")
    add("--lengths", action="store_true", default=None, help="weights are lengths: invert them")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark")
    add("--encoding", help="the text encoding")
    add("--member", help="which graph, if there are several: a file, sheet, matrix or network")
    return group


def add_times(group: Any) -> None:
    """Add --tz; and --dayfirst and --monthfirst, which set ``options.dayfirst``."""
    add = group.add_argument
    add("--tz", metavar="ZONE", help="the zone of the windows, and of times that have none")
    add("--dayfirst", action="store_true", default=None, help="01/02 is 1 February")
    add(
        "--monthfirst",
        dest="dayfirst",
        action="store_false",
        default=None,
        help="01/02 is 2 January",
    )


def reading(options: Namespace) -> dict[str, Any]:
    """The keyword arguments of the readers, from the flags of `add_reading`."""
    return {name: getattr(options, name) for name in _READING}


def add_metrics(parser: ArgumentParser) -> None:
    """Add the flags that choose metrics and their options."""
    add = parser.add_argument
    add(
        "--metric",
        "-m",
        nargs="+",
        action="extend",
        default=[],
        metavar="M",
        help="names from `rpbench list metrics`, or import paths",
    )
    add("--regularize", type=float, metavar="C", help="add the weight C to every pair")
    add_option(parser, help="an option of the metrics, such as p=3")


def add_option(parser: ArgumentParser, help: str) -> None:
    """Add --option, which `metric_options` reads."""
    parser.add_argument(
        "--option", "-o", action="append", default=[], metavar="KEY=VALUE", help=help
    )


def metric_options(options: Namespace) -> dict[str, Any]:
    """The keyword arguments of the metrics, from --regularize and --option."""
    sys.path.append(str(Path.cwd()))  # for the user's own functions
    found: dict[str, Any] = {} if options.regularize is None else {"regularize": options.regularize}
    for option in options.option:
        key, equals, text = option.partition("=")
        if not equals:
            raise InputError(f"Write --option as KEY=VALUE, not {option!r}.")
        found[key] = _typed_value(text)
    return found


def _typed_value(text: str) -> Any:
    import yaml

    for parse in (int, float, yaml.safe_load):
        with suppress(ValueError, yaml.YAMLError):
            return parse(text)
    return text


def metric_names(options: Namespace) -> list[str]:
    """The metrics that --metric names, each once."""
    return list(dict.fromkeys(name for given in options.metric for name in given.split(",")))


def add_output(parser: ArgumentParser, command: str) -> None:
    """Add --output and --force, which `output_folder` reads."""
    add = parser.add_argument
    add("--output", type=Path, metavar="DIR", help=f"default: runs/{command}-NAME")
    add("--force", action="store_true", help="replace files there that rpbench did not write")


def add_figures(parser: ArgumentParser) -> Any:
    """Add --width, --style and --format, which `figure_options` reads. Returns their group."""
    group = parser.add_argument_group("figures")
    add = group.add_argument
    add("--width", type=float, metavar="INCHES", help="panels are rearranged for it")
    add(
        "--style",
        action="append",
        metavar="NAME|FILE",
        help="one-column, two-column, slides, or any Matplotlib style; may be repeated",
    )
    add(
        "--format",
        dest="formats",
        nargs="+",
        action="extend",
        metavar="FORMAT",
        help="pdf, svg, png or pgf (default: png pdf)",
    )
    return group


def figure_options(options: Namespace, metrics: Any = None, labels: Any = None) -> "FigureOptions":
    """They are checked, so that a refusal comes before any work."""
    from rpbench.report.options import FigureOptions
    from rpbench.report.saving import check

    formats = [each for given in options.formats or () for each in given.lower().split(",")]
    chosen = FigureOptions.of(metrics, labels, options.width, options.style, formats)
    check(chosen)
    return chosen


def output_folder(
    options: Namespace, source: Path, planned: Sequence[str], from_release: Recogniser | None = None
) -> OutputFolder:
    """The folder for a command's report on `source`, checked and yet to be claimed."""
    name = source.resolve().name.partition(".")[0]
    inputs = [source, options.vertices, getattr(options, "events", None)]
    return OutputFolder(
        options.output or Path("runs", f"{options.command}-{name}"),
        options.command,
        planned,
        inputs=filter(None, inputs),
        force=options.force,
        from_release=from_release,
    )


def print_table(rows: Sequence[Sequence[Any]]) -> None:
    """Aligned columns. Control characters in labels are spelt out, and never reach the terminal."""
    texts = [[visible(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print("  ".join(padded).rstrip())


def visible(cell: Any) -> str:
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in str(cell))
