"""Print the distances between two graph files."""

import json
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from rpbench.cli import shared
from rpbench.cli.accuracy import accuracy, add_accuracy
from rpbench.foundation.errors import notice

if TYPE_CHECKING:
    from rpbench.cli.compare_values import Value


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="A")
    parser.add_argument("second", metavar="B")
    shared.add_metrics(parser)
    parser.add_argument("--json", action="store_true", help="print an object from metric to value")
    add_accuracy(parser)
    shared.add_reading(parser)


def main(options: Namespace) -> int:
    from rpbench.cli.compare_metrics import pick_metrics
    from rpbench.cli.compare_values import Comparison
    from rpbench.io.read import read_together
    from rpbench.temporal.timelines import with_shared_options

    wanted = accuracy(options)
    names = shared.metric_names(options)
    extras = shared.metric_options(options)
    asked = with_shared_options(names, extras, bool(options.directed)) if names else []
    first, second = read_together([options.first, options.second], **shared.reading(options))
    comparison = Comparison(first, second, asked)
    values = comparison.measure(asked or pick_metrics(*comparison.aligned, extras, wanted), wanted)
    if options.json:
        _print_json(values)
    else:
        rows = [(each.name, f"{each.value:.10g}", each.remark) for each in values]
        shared.print_table([("metric", "value", ""), *rows])
    return 0


def _print_json(values: "list[Value]") -> None:
    for each in values:
        if each.remark:
            notice(f"{each.name}: {each.remark}.")
    print(json.dumps({each.name: each.value for each in values}))
