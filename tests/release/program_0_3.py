"""A user's program against release 0.3: each function, argument, command and flag that it added.

values_0_3.json holds what it gave on that release, commit 7eab090, and results_0_3.pickle the
objects of `results`. To add a case, check that out, install it, and run
`python program_0_3.py > values_0_3.json`, which writes both. Never record with later code.

A test is held to its findings and not to its p-values, since those may be improved.
"""

import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import program_0_2 as earlier
from program_0_1 import A, B, command, compared, config, listed, plain, record
from program_0_2 import flags, keys_by_name, parameters, ranked, sampled_edges

import rpbench as rp

DIRECTED_METRICS = (
    "forest green hellinger edit frobenius hamming jaccard vertex_edge_overlap degree_divergence "
    "polynomial_dissimilarity portrait_divergence spectral_density hamming_ipsen_mikhailov"
)
RING = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)])
CLASSES = ["healthy"] * 12 + ["ill"] * 12
SUBJECTS = pd.DataFrame(
    {
        "id": [f"scan-{i:02}" for i in range(24)],
        "group": CLASSES,
        "person": [f"p{i // 2}" for i in range(24)],
        "site": ["north", "north", "south", "south"] * 6,
        "age": [20 + i // 2 * 7 % 11 for i in range(24)],
    }
)
FILES = {
    "arcs.csv": "source,target\na,b\nb,c\nc,a\n",
    "reversed.csv": "source,target\nb,a\nc,b\na,c\n",
    "people.csv": "id,team,age\na,red,30\nb,red,41\nc,blue,52\n",
    "teams.csv": "id,team\n" + "".join(f"{i},{'red' if i < 6 else 'blue'}\n" for i in range(12)),
    "night.csv": "time,source,target\n2024-01-01T22:30Z,a,b\n2024-01-01T23:30Z,b,c\n",
}


def scans():
    """Weighted graphs on six vertices. In the last twelve, the edge 0-1 is much heavier."""
    weights = np.triu(np.random.RandomState(0).uniform(1, 2, (24, 6, 6)), 1)
    weights[12:, 0, 1] += 5
    return weights + weights.transpose(0, 2, 1)


def eventful_series():
    """Window 10 has few edges, and from window 20 on there are many."""
    counts = [200] * 10 + [20] + [200] * 9 + [500] * 10
    return [sampled_edges(50, count, seed) for seed, count in enumerate(counts)]


def reversing_series():
    """Arcs run from the lower label to the higher, until window 12 turns them round."""
    arcs = [nx.DiGraph(map(sorted, sampled_edges(30, 90, seed).edges)) for seed in range(24)]
    return arcs[:12] + [graph.reverse() for graph in arcs[12:]]


def write_files():
    earlier.write_files()
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("study").mkdir()
    for name, matrix in zip(SUBJECTS["id"], scans(), strict=True):
        np.savetxt(f"study/{name}.csv", matrix, delimiter=",")
    SUBJECTS.to_csv("study/participants.csv", index=False)


def columns(table):
    return dict.fromkeys(table, True)


def changed(series, *arguments, **options):
    found = rp.changes(series, *arguments, **options).sort_values("start")
    return {"columns": columns(found), "rows": found[["start", "end", "kind"]].to_numpy()}


def first_alarm(monitor, series):
    return next(verdict for verdict in map(monitor.update, series) if verdict.alarm).since


def group_findings(found):
    return {
        "differ": found.p_value < 0.05,
        "columns": [columns(table) for table in (found.metrics, found.edges, found.vertices)],
        "strongest": found.edges[["source", "target", "effect"]].head(1).to_numpy(),
    }


def written(line):
    """The status of a command, and the columns of each table that it wrote."""
    out = Path(f"out-{line.split()[0]}")
    status, _ = command(f"{line} --output {out}")
    tables = {file.name: columns(pd.read_csv(file)) for file in sorted(out.glob("*.csv"))}
    return {"status": status, "tables": tables, "page": (out / "report.html").exists()}


def timeline_tables():
    found = written("timeline log.csv --directed --tz UTC --vertices teams.csv --group team")
    always = ("timeline", "changes", "regimes", "edges", "vertices", "distances")
    return found | {"tables": {name: found["tables"][f"{name}.csv"] for name in always}}


def with_attributes():
    graph = rp.read_graph("arcs.csv", vertices="people.csv", directed=True)
    return [graph, graph.directed, graph.attributes]


def results():
    """An object of each kind that the release returned."""
    monitor = rp.Monitor()
    verdicts = [monitor.update(graph) for graph in earlier.series()[:12]]
    return {
        "graph": rp.read_graph("arcs.csv", vertices="people.csv", directed=True),
        "snapshots": rp.read_snapshots("night.csv", "1D", tz="Europe/Oslo"),
        "collection": rp.read_graphs("study", "group"),
        "estimate": rp.estimate(A, B),
        "explanation": rp.explain(A, B),
        "comparison": rp.compare_groups(scans(), CLASSES, permutations=99),
        "monitor": monitor,
        "verdict": verdicts[-1],
        "claim": rp.Claim("It is positive", "> 0", "yes", True),
        "error": rp.InputError("It is wrong."),
    }


def contents(found):
    """What a user reads from those objects."""
    graph, snapshots, collection = found["graph"], found["snapshots"], found["collection"]
    comparison, verdict = found["comparison"], found["verdict"]
    return {
        "graph": [graph, graph.directed, graph.attributes, rp.distance(graph, graph, "edit")],
        "snapshots": [list(map(str, snapshots.times)), list(snapshots), snapshots[1:][0]],
        "timeline": rp.timeline(snapshots, "edit")["edit"].to_numpy(),
        "collection": [collection.names, collection.classes, collection.shared_labels],
        "its table": group_findings(rp.compare_groups(collection, strata="site", permutations=99)),
        "estimate": found["estimate"],
        "explanation": found["explanation"],
        "comparison": [comparison, repr(comparison).startswith("<GroupComparison")],
        "monitor, resumed": first_alarm(found["monitor"], earlier.series()[12:]),
        "verdict": [verdict.alarm, verdict.p_value, verdict.since],
        "claim": [found["claim"].claim, found["claim"].holds],
        "error": str(found["error"]),
    }


EXPERIMENTS = "detection calibration groups many_graphs predictions"
CALLABLES = (
    "Graph Monitor changes compare_groups detect distance explain pairwise rank_metrics "
    "read_snapshots regimes timeline"
)
COMMANDS = "run compare timeline fortify inspect rank groups"
CASES = {
    "signatures": lambda: {name: parameters(getattr(rp, name)) for name in CALLABLES.split()},
    "flags": lambda: {name: flags(name) for name in COMMANDS.split()},
    "directed metrics": lambda: {
        name: rp.distance(RING, nx.DiGraph([(1, 0), (1, 2), (3, 2)]), name, directed=True)
        for name in DIRECTED_METRICS.split()
    },
    "directed functions": lambda: [
        rp.Graph([[0, 1], [0, 0]], directed=True).directed,
        rp.pairwise([RING, RING.reverse()], "green", directed=True),
        rp.timeline([RING, RING.reverse()], directed=True),
        rp.explain(RING, RING.reverse(), directed=True).metric,
        columns(rp.detect(reversing_series(), directed=True)),
        rp.regimes(reversing_series(), count=2, directed=True)[["start", "end"]],
        first_alarm(rp.Monitor(directed=True), reversing_series()),
    ],
    "attributes": lambda: [
        with_attributes(),
        rp.distance(A, B, "weisfeiler_lehman", attribute="club"),
        rp.distance(
            rp.read_graph("arcs.csv", vertices="people.csv"),
            rp.read_graph("night.csv", vertices="people.csv"),
            "attribute_quantiles",
            attribute="age",
            rounds=1,
        ),
    ],
    "changes": lambda: [
        changed(eventful_series()),
        changed(earlier.series(), ["rp2", "green"], 0.01, 1, weight=None, regularize=0.1),
        changed(reversing_series(), count=1, directed=True),
        rp.changes(eventful_series(), count=1)["what"].tolist(),
    ],
    "compare_groups": lambda: [
        group_findings(rp.compare_groups(scans(), CLASSES, permutations=199)),
        group_findings(
            rp.compare_groups(
                graphs="study",
                classes="group",
                subjects="person",
                strata="site",
                covariates=["age"],
                permutations=199,
                seed=1,
                aligned=True,
                weight="weight",
                directed=False,
            )
        ),
        rp.compare_groups(scans(), CLASSES, ["edit"], permutations=99).metrics[["metric", "r2"]],
    ],
    "rank_metrics": lambda: ranked(
        rp.rank_metrics(scans(), CLASSES, ["edit"], subjects=SUBJECTS["person"], directed=True)
    ),
    "time zones": lambda: [
        [list(map(str, found.times)), list(found)]
        for found in [rp.read_snapshots("night.csv", "1D", tz="Europe/Oslo", directed=True)]
    ],
    "compare": lambda: compared("arcs.csv reversed.csv -m green --directed --vertices people.csv"),
    "inspect": lambda: [
        {key: found[key] for key in ("directed", "attributes", "edges")}
        for found in [
            json.loads(
                command("inspect night.csv --directed --vertices people.csv --tz UTC --json")[1]
            )
        ]
    ],
    "timeline command": timeline_tables,
    "groups command": lambda: written(
        "groups study --classes group --subjects person --strata site --covariates age -m edit "
        "--permutations 99 --seed 1 --aligned --force"
    ),
    "rank command": lambda: written(
        "rank study --classes group --subjects person -m edit --directed --budget inf"
    ),
    "list": lambda: {kind: listed(kind) for kind in ("metrics", "experiments", "datasets")},
    "experiments' keys": lambda: keys_by_name(*EXPERIMENTS.split()),
    "settings": lambda: [
        columns(config("experiment=timings")[0]["experiments"]),
        command("run --hydra-help")[0],
    ],
}


def pickled(file):
    file.write_bytes(pickle.dumps(results()))
    return plain(contents(pickle.loads(file.read_bytes())))


if __name__ == "__main__":
    target = Path(__file__).resolve().with_name("results_0_3.pickle")
    record(CASES | {"pickled results": lambda: pickled(target)}, write_files)
