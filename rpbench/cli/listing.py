"""Show the metrics, graphs, solvers, experiments and data sets."""

import sys
import unicodedata
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from rpbench.cli.shared import print_table
from rpbench.foundation.errors import InputError, check_choice

if TYPE_CHECKING:
    from rpbench.contract import Metric

Lines = Iterator[tuple[str, str]]

_IN_ASCII = {"−": "-", "–": "-", "√": "sqrt", "Σ": "sum", "‖": "||", "≤": "<=", "≥": ">=", "·": "*"}


def _metrics() -> Lines:
    from rpbench.metrics import METRICS

    for name, metric in sorted(METRICS.items()):
        remarks = "; ".join(_remarks(metric))
        yield name, f"{metric.summary} [{remarks}]" if remarks else metric.summary


def _remarks(metric: "Metric") -> Iterator[str]:
    if metric.connected:
        yield "needs connected graphs"
    if not metric.labelled:
        yield "ignores labels"
    if not metric.exact:
        yield "a bound, not exact" if metric.bound else "not exact"
    if metric.options:
        yield ", ".join(f"{option}=" for option in metric.options)


def _manual(name: str) -> str:
    from rpbench.metrics import METRICS

    check_choice("metric", name, METRICS)
    return f"{name}: {METRICS[name].title}\n\n{METRICS[name].manual}"


def _configs(group: str) -> Lines:
    """Each YAML file of a group, with the comment that describes it."""
    from importlib.resources import files

    for file in sorted((files("rpbench.conf") / group).iterdir(), key=lambda each: each.name):
        if file.name.endswith(".yaml"):
            lines = file.read_text("utf-8").splitlines()
            description = next(line for line in lines if not line.startswith("# @package"))
            yield file.name.removesuffix(".yaml"), description.lstrip("# ")


def _datasets() -> Lines:
    from rpbench.io.catalogue import catalogue

    return ((name, f"{each.title} ({each.file})") for name, each in catalogue().items())


_KINDS: dict[str, Callable[[], Lines]] = {
    "metrics": _metrics,
    "graphs": lambda: _configs("graph"),
    "solvers": lambda: _configs("solver"),
    "experiments": lambda: _configs("experiment"),
    "datasets": _datasets,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", nargs="?", choices=list(_KINDS), help="default: all")
    parser.add_argument("name", nargs="?", help="after `metrics`: describe this one in full")


def main(options: Namespace) -> int:
    if options.name is not None:
        if options.kind != "metrics":
            raise InputError(
                f"Only a metric has a page of its own. Try: rpbench list {options.kind}"
            )
        print(_printable(_manual(options.name)))
    elif options.kind:
        _print_lines(_KINDS[options.kind]())
    else:
        _print_all()
    return 0


def _print_all() -> None:
    for position, (kind, lines) in enumerate(_KINDS.items()):
        if position:
            print()
        print(kind.upper())
        _print_lines(lines())


def _print_lines(lines: Lines) -> None:
    print_table([(name, _printable(text)) for name, text in lines])


def _printable(text: str) -> str:
    """The text, with the symbols spelt out that the output's encoding lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "".join(each if each.encode(encoding, "ignore") else _spelt(each) for each in text)


def _spelt(symbol: str) -> str:
    if symbol in _IN_ASCII:
        return _IN_ASCII[symbol]
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        return name.rpartition(" ")[2].lower().replace("lamda", "lambda")
    plain = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    return plain or symbol
