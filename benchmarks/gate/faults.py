"""Faults to plant in a copy of rpbench, each of a kind that a real change could bring."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """`unit` is the kind of figure that must catch it, among the cases whose name holds `cases`."""

    name: str
    unit: str
    cases: str
    file: str
    sound: str
    faulty: str

    def planted(self, files: dict[str, bytes]) -> dict[str, bytes]:
        path = f"rpbench/{self.file}"
        text = files[path].decode().replace("\r\n", "\n")
        if text.count(self.sound) != 1:
            raise ValueError(f"{path} must hold {self.sound!r} once, to plant {self.name!r}.")
        return files | {path: text.replace(self.sound, self.faulty).encode()}


def _done_twice(name: str, cases: str, file: str, line: str, work: str) -> Fault:
    """The fault of doing some `work` once more, before a `line` in a function's body."""
    return Fault(name, "seconds", cases, file, f"    {line}", f"    {work}\n    {line}")


FAULTS = [
    Fault(
        "rp1 is a thousandth too large",
        "value",
        "EveryMetric(rp1,",
        "metrics/resistance.py",
        "return exact_distance(a, b, 1)\n",
        "return 1.001 * exact_distance(a, b, 1)\n",
    ),
    Fault(
        "The Kirchhoff index is a little too small",
        "value",
        "Analyses(kirchhoff_index",
        "api/resistances.py",
        "return total_resistance(prepared)",
        "return 0.99999 * total_resistance(prepared)",
    ),
    Fault(
        "pairwise puts its references in the wrong order",
        "value",
        "Changes(against",
        "api/distances.py",
        "distance_matrix(rows, chosen, columns)",
        "distance_matrix(rows, chosen, columns and columns[::-1])",
    ),
    Fault(
        "read_snapshots loses the last window",
        "value",
        "readers.Log",
        "io/read.py",
        "window, step, start, end)\n",
        "window, step, start, end)[:-1]\n",
    ),
    Fault(
        "green takes another constant",
        "value",
        "Pairwise(green",
        "metrics/green.py",
        "GREEN_LEAK = 0.25",
        "GREEN_LEAK = 0.26",
    ),
    Fault(
        "The p-values of permutation tests are divided by 50",
        "value",
        "series.Ranking",
        "foundation/permutations.py",
        "/ (1 + len(by_chance)))",
        "/ (1 + len(by_chance))) / 50",
    ),
    Fault(
        "The p-values of detect are divided by 50",
        "value",
        "PValues(detect",
        "temporal/detection.py",
        "-excess / spread))",
        "-excess / spread)) / 50",
    ),
    _done_twice(
        "timeline computes its steps twice",
        "Changes(timeline",
        "temporal/timelines.py",
        "return pd.DataFrame(step_distances(",
        "step_distances(series, chosen)",
    ),
    _done_twice(
        "pairwise computes its matrix twice",
        "Pairwise(rp2_renormalized",
        "api/distances.py",
        "return distance_matrix(",
        "distance_matrix(rows, chosen, columns)",
    ),
    _done_twice(
        "read_graph reads its file twice",
        "readers.OneGraph(csv",
        "io/read.py",
        "return read_together([path]",
        "read_together([path], **options)",
    ),
    _done_twice(
        "the GEXF reader parses its file six times",
        "readers.OneGraph(gexf",
        "io/formats/gexf.py",
        "graphs = parse_xml(",
        "[parse_xml(source, None) for _ in range(5)]",
    ),
    _done_twice(
        "explain does its work twice",
        "Analyses(explain",
        "api/explanations.py",
        "found = explain_aligned(",
        "explain_aligned(first, second, metric, exact, seed)",
    ),
    _done_twice(
        "best_edges searches twice",
        "Analyses(best_edges",
        "robustness/fortify.py",
        "rows = _add_edges(",
        "_add_edges(graph, k, settings, connect)",
    ),
    _done_twice(
        "estimate estimates twice",
        "AnyMetric(rp2_renormalized",
        "api/estimates.py",
        "return estimate_pair(",
        "estimate_pair(first, second, [chosen], rtol, seed, max_solves)",
    ),
    Fault(
        "edit makes its matrices dense",
        "bytes",
        "ManyChanges(edit, grid",
        "metrics/edgewise.py",
        "norm((a.adjacency - b.adjacency).data, 1)",
        "norm(a.adjacency.toarray() - b.adjacency.toarray(), 1)",
    ),
    Fault(
        "The RP-2 estimator holds an n × n array",
        "bytes",
        "Cost(rp2_randomized, grid",
        "resistances/estimate/rp2_estimator.py",
        '    return warn_unless_converged("RP-2",',
        '    a.graph.adjacency.toarray()\n    return warn_unless_converged("RP-2",',
    ),
    Fault(
        "Conjugate gradients stop ten times too early",
        "error",
        "Solve(cg_jacobi, grid",
        "linalg/cg.py",
        "self._solve_block(b, tol, 0.0)",
        "self._solve_block(b, 10 * tol, 0.0)",
    ),
    Fault(
        "Conjugate gradients go on long after they are done",
        "iterations",
        "Solve(cg_jacobi, barabasi_albert",
        "linalg/cg.py",
        "self._solve_block(b, tol, 0.0)",
        "self._solve_block(b, tol / 100, 0.0)",
    ),
    Fault(
        "The RP-2 estimator aims at a third of rtol",
        "solves",
        "Accuracy(grid",
        "resistances/estimate/rp2_estimator.py",
        "estimate(a, b, rtol, seed, max_solves), rtol)",
        "estimate(a, b, rtol / 3, seed, max_solves), rtol)",
    ),
]
