"""Choose the edges that make a network most robust, or rank those it can least afford to lose."""

from argparse import ArgumentParser, Namespace
from typing import Any

from rpbench.cli import shared
from rpbench.foundation.errors import notice


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE")
    add("-k", type=int, default=10, help="the number of edges (default 10)")
    add("--method", default="auto", help="such as exhaustive, low_rank_average or greedy")
    add("-p", type=int, default=10, help="eigenpairs for the low-rank methods (default 10)")
    add("--edge-weight", type=float, default=1.0, metavar="W", help="of each new edge (default 1)")
    add("--allowed", metavar="FILE", help="an edge list of the pairs to choose from")
    add("--allow-existing", action="store_true", help="let a pair that has an edge be chosen")
    add("--largest-component", action="store_true", help="leave out the other components")
    add("--connect", action="store_true", help="spend the first edges on joining components")
    add("--critical", action="store_true", help="rank existing edges by the harm of losing them")
    add("--seed", type=int, default=0, help="of the search's random choices (default 0)")
    add("--csv", action="store_true", help="print CSV")
    shared.add_reading(parser)


def main(options: Namespace) -> int:
    from rpbench.report.text import to_csv

    table = _critical_edges(options) if options.critical else _best_edges(options)
    if options.csv:
        print(to_csv(table), end="")
    else:
        body = [[_shown(cell) for cell in row] for row in table.itertuples(index=False)]
        shared.print_table([list(table.columns), *body])
    return 0


def _critical_edges(options: Namespace) -> Any:
    from rpbench.io.members import input_arcs
    from rpbench.io.options import Options
    from rpbench.robustness.criticality import rank_edges
    from rpbench.robustness.parallel_edges import from_rows

    reading = Options.of(shared.reading(options))
    multigraph = from_rows(input_arcs(options.file, reading), reading)
    return rank_edges(multigraph, options.k, options.largest_component)


def _best_edges(options: Namespace) -> Any:
    from rpbench.io.read import read_graph
    from rpbench.robustness.fortify import best_edges

    graph = read_graph(options.file, **shared.reading(options))
    allowed = None
    if options.allowed:
        allowed = read_graph(options.allowed, weight=None).to_networkx().edges
    table = best_edges(
        graph,
        options.k,
        options.method,
        edge_weight=options.edge_weight,
        allowed=allowed,
        allow_existing=options.allow_existing,
        p=options.p,
        seed=options.seed,
        largest_component=options.largest_component,
        connect=options.connect,
    )
    if table["estimated"].any():
        notice(
            "The graph is too large to factorize: the Kirchhoff index is estimated, the "
            "gains are not."
        )
    return table


def _shown(cell: Any) -> Any:
    return f"{cell:.10g}" if isinstance(cell, float) else cell
