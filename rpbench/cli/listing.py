"""Show the metrics, graphs, solvers, experiments and data sets."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from rpbench.cli.shared import print_table

Lines = Iterator[tuple[str, str]]


def _metrics() -> Lines:
    from rpbench.metrics import METRICS

    for name, metric in sorted(METRICS.items()):
        needs = ["needs connected graphs"] * metric.connected + ["not exact"] * (not metric.exact)
        remarks = "; ".join(
            needs + [", ".join(f"{o}=" for o in metric.options)] * bool(metric.options)
        )
        yield name, f"{metric.summary} [{remarks}]" if remarks else metric.summary


def _configs(group: str) -> Lines:
    """Each YAML file of a group, with the comment on its first line."""
    from importlib.resources import files

    for file in sorted((files("rpbench.conf") / group).iterdir(), key=lambda each: each.name):
        if file.name.endswith(".yaml"):
            yield (
                file.name.removesuffix(".yaml"),
                file.read_text("utf-8").partition("\n")[0].lstrip("# "),
            )


def _datasets() -> Lines:
    from rpbench.io.catalogue import catalogue

    return ((name, f"{each.title} ({each.file})") for name, each in catalogue().items())


_KINDS: dict[str, Any] = {
    "metrics": _metrics,
    "graphs": lambda: _configs("graph"),
    "solvers": lambda: _configs("solver"),
    "experiments": lambda: _configs("experiment"),
    "datasets": _datasets,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", nargs="?", choices=list(_KINDS), help="default: all")


def main(options: Namespace) -> int:
    for i, kind in enumerate([options.kind] if options.kind else _KINDS):
        if not options.kind:
            print("\n" * bool(i) + kind.upper())
        print_table(list(_KINDS[kind]()))
    return 0
