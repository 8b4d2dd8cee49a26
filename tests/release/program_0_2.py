"""A user's program against release 0.2: each function, argument, command and flag that it added.

values_0_2.json holds what it gave on that release, commit 0ce3cd8. To add a case, check that out,
install it, and run `python program_0_2.py > values_0_2.json`. Never record with later code.

An estimate is held to its tolerance and a test to its verdict, since either may be improved.
"""

import inspect
import io
import json
import re
import subprocess
from contextlib import redirect_stdout, suppress
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import program_0_1 as earlier
import yaml
from program_0_1 import SPLIT, A, B, command, compared, config, fortified, listed, timeline_files

import rpbench as rp
from rpbench.cli import main

#: Each new metric, and a value other than the default for each of its options.
METRICS = {
    "communicability_jsd": {},
    "d_measure": {"w1": 0.2, "w2": 0.3, "w3": 0.5},
    "dk_series": {},
    "forest": {},
    "green": {},
    "hellinger": {},
    "nonbacktracking": {"k": 5},
    "nonbacktracking_distribution": {},
    "onion_divergence": {"model": "ccm"},
    "polynomial_dissimilarity": {"k": 3, "alpha": 0.5},
    "portrait_divergence_weighted": {"bins": 10},
    "quantum_jsd": {"q": 2, "beta": 0.5},
    "rp2_amplified": {"regularize": 0.1, "solver": "direct"},
    "spectral_density": {"hwhm": 0.1, "kernel": "lorentzian"},
    "weisfeiler_lehman": {"rounds": 2, "normalize": True},
}
ESTIMABLE = "rp1 rp2 rp rp1_renormalized rp2_renormalized rp2_amplified forest green hellinger cad"
SHAPES = [make(n) for make in (nx.path_graph, nx.star_graph) for n in range(10, 22)]
CLASSES = ["path"] * 12 + ["star"] * 12
FILES = {
    "signed.csv": "source,target,weight\na,b,2\nb,c,-3\nc,a,1\n",
    "matrix.csv": ",a,b,c\na,0,1,2\nb,1,0,0\nc,2,0,0\n",
    "clubs.csv": ",chess,choir\nann,1,0\nbo,1,1\ncy,0,1\n",
    "lists.txt": "a b c\nb c\nc d\n",
    "mail.csv": "from,to\nann,bo;cy\nbo,cy\n",
    "numbers.csv": "1,2\n2,3\n3,4\n",
    "spells.csv": "source,target,start,end\na,b,2024-01-01,2024-01-03\nb,c,2024-01-03,2024-01-04\n",
    "graph.dot": "graph { a -- b [weight=2]; b -- c }\n",
}
EXPERIMENT = '''"""Paths and rings."""
from dataclasses import dataclass

import rpbench as rp


@dataclass
class Config:
    graphs: dict
    metrics: list
    solver: str


def tasks(config, setup):
    for graph in setup.graphs:
        for metric in setup.metrics:
            tags = {"solver": setup.solvers[0], "run_seed": setup.seed}
            seed = setup.seed_for(graph.name)
            yield rp.Task(gap, seed, tags=tags, exclusive=False, graph=graph, metric=metric)


def gap(seed, graph, metric):
    before = graph.draw(seed).to_networkx()
    after = before.copy()
    after.add_edge(0, 3)
    return {"value": metric(before, after), "name": metric.name}


def verdicts(results):
    yield rp.Claim("It is positive", "> 0", "yes", results["value"].min() > 0)
    yield rp.Claim(claim="It is large", expected="> 9", measured="no", holds=False, source="paper")
    yield rp.Claim("It is unknown", "anything", "not measured", None)


def lacking(results):
    """It needs other rows."""
    raise rp.NoData("there are none")


def values(results):
    """The values."""
    return results[["metric", "value"]]


CLAIMS = [verdicts, lacking]
TABLES = [values, lacking]
'''


def sampled_edges(n, edges, seed, blocks=1):
    """A random graph whose edges keep within blocks, from a stream that never changes."""
    random = np.random.RandomState(seed)
    u, v = random.randint(n // blocks, size=(2, edges))
    offsets = random.randint(blocks, size=edges) * (n // blocks)
    graph = nx.cycle_graph(n)
    graph.add_edges_from(zip((u + offsets).tolist(), (v + offsets).tolist(), strict=True))
    return graph


def series():
    """Three groups close their ranks at the thirteenth window."""
    return [sampled_edges(30, 90, seed, 1 if seed < 12 else 3) for seed in range(24)]


def write_files():
    earlier.write_files()
    for name, text in FILES.items():
        Path(name).write_text(text)
    nx.write_gexf(nx.path_graph("abc"), "graph.gexf")
    Path("graph.json").write_text(
        '{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "weight": 3}]}'
    )
    Path("shapes").mkdir()
    names = [f"sub-{i:02}" for i in range(len(SHAPES))]
    for name, graph in zip(names, SHAPES, strict=True):
        nx.write_edgelist(graph, f"shapes/{name}.edgelist", data=False)
    pd.DataFrame({"id": names, "shape": CLASSES}).to_csv("shapes/participants.csv", index=False)


def estimated(metric, **options):
    """Whether an estimate on large graphs is one, and is near the exact value."""
    a, b = (sampled_edges(900, 1500, seed) for seed in (1, 2))
    found = rp.estimate(a, b, metric, 0.05, 1, max_solves=4096, weight=None, **options)
    error = abs(float(found) / rp.distance(a, b, metric, **options) - 1)
    return {"fields": dict.fromkeys(vars(found), True), "near": error < 0.1}


def regimes(**arguments):
    found = rp.regimes(series(), **arguments)
    return {"columns": dict.fromkeys(found, True), "rows": found[["start", "end", "state"]]}


def monitored(monitor):
    verdicts = [monitor.update(graph, time=100 + i) for i, graph in enumerate(series())]
    alarm, p_value, since = next(verdict for verdict in verdicts if verdict.alarm)
    latest = (monitor.alarm, monitor.p_value, monitor.since)
    return [alarm, p_value < 0.01, since, tuple(verdicts[-1]) == latest]


def ranked(table):
    best = table.iloc[0]
    attributes = table.attrs
    return {
        "columns": dict.fromkeys(table, True),
        "attrs": dict.fromkeys(attributes, True),
        "best": [best["metric"], best["score"], attributes["winner"]],
    }


def rank_files(flags):
    status, _ = command(f"rank {flags} --output ranked")
    columns = dict.fromkeys(pd.read_csv("ranked/ranking.csv"), True)
    return {"status": status, "columns": columns, "page": Path("ranked/report.html").exists()}


def inspected(flags):
    found = json.loads(command(f"inspect {flags} --json")[1])
    counts = {key: found[key] for key in ("vertices", "edges", "total_weight", "components")}
    return {"keys": dict.fromkeys(found, True), **counts}


def own_experiment():
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/rings.py").write_text(EXPERIMENT)
    keys = "module: rings\ngraphs: {}\nmetrics: [rp2, edit]\nsolver: auto\n"
    Path("conf/experiment/rings.yaml").write_text(keys)
    statuses = [
        command("run -cd conf experiment=rings graph=cycle graph.n=6 output=own --force -r")[0],
        command("report own -cd conf --force")[0],
        command("run -cd conf --config-name own/config.yaml output=again")[0],
    ]
    return {
        "statuses": statuses,
        "results": pd.read_parquet("again/results.parquet").drop(columns="seconds"),
        "claims": pd.read_csv("own/claims.csv"),
        "untested": pd.read_csv("own/untested.csv"),
        "table": pd.read_csv("own/tables/rings_values.csv"),
    }


def gated():
    Path("mine.py").write_text("def gap(a, b, power=1):\n    return abs(a.size() - b.size())\n")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "mine.py"], ["commit", "-m", "Add a metric"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    Path("mine.py").write_text("def gap(a, b, power=1):\n    return 7\n")
    return command("gate mine.gap --base HEAD --pair a.csv b.csv --option power=2")[0]


def keys_by_name(*names):
    """The keys of each experiment that is named, whether or not a plain run holds it."""
    return earlier.config_keys(f"scale=paper experiment=[{','.join(names)}]")


def parameters(thing):
    """The place and the default of each."""
    listed = inspect.signature(thing).parameters.values()
    return {
        each.name: [place if each.kind < each.VAR_POSITIONAL else None, _default(each)]
        for place, each in enumerate(listed)
    }


def _default(parameter):
    return "required" if parameter.default is parameter.empty else repr(parameter.default)


def flags(name):
    with redirect_stdout(io.StringIO()) as out, suppress(SystemExit):
        main([name, "--help"])
    usage = out.getvalue().partition("\n\n")[2]
    return dict.fromkeys(re.findall(r"(?:^  |, )(--?[a-z-]+)", usage, re.M), True)


EXPERIMENTS = (
    "analytic single_edge_scaling rp2_accuracy estimate_accuracy rp2_scaling low_rank_bounds "
    "edge_addition latent_change edge_removal enron reality_mining primary_school detection "
    "principles power classification sweep solvers peers many_graphs performance large_graphs "
    "commands"
)
CALLABLES = (
    "Claim Graph Monitor Setup Task best_edges check_metric critical_edges detect distance "
    "estimate estimate_rp2 explain kirchhoff_index pairwise rank_metrics read_graph read_graphs "
    "read_snapshots regimes resistance resistance_matrix timeline"
)
COMMANDS = "run report diff compare timeline fortify inspect rank gate list"
CASES = {
    "signatures": lambda: {name: parameters(getattr(rp, name)) for name in CALLABLES.split()},
    "flags": lambda: {name: flags(name) for name in COMMANDS.split()},
    "metrics": lambda: {name: rp.distance(A, B, name) for name in METRICS},
    "options": lambda: {name: rp.distance(A, B, name, **own) for name, own in METRICS.items()},
    "against": lambda: rp.pairwise([A, B], "green", against=[SPLIT, A, B]),
    "small estimates": lambda: {name: rp.estimate(A, B, name) for name in ESTIMABLE.split()},
    "large estimates": lambda: [
        estimated("rp2_renormalized"),
        estimated("rp", p=3, regularize=0.001, solver="direct"),
        estimated("green"),
    ],
    "resistance": lambda: [
        rp.resistance(A)[:5],
        rp.resistance(g=SPLIT, pairs=[(0, 11), (1, 2)], regularize=0.1, solver="direct"),
        np.allclose(
            rp.resistance(A, None, 0.1, seed=1, weight=None), rp.resistance(A, weight=None), 0.3
        ),
        abs(rp.kirchhoff_index(A, rtol=0.05, seed=1) / 383.4034034 - 1) < 0.1,
    ],
    "explain": lambda: [
        [found.edges, found.vertices["score"].to_numpy()[:5], found.metric, found.exact]
        for found in (
            *(rp.explain(A, B, name) for name in ("rp2_amplified", "green", "forest", "hellinger")),
            rp.explain([A, A], [A, B], exact=True, seed=1),
        )
    ],
    "estimated explain": lambda: [
        [found.edges[["source", "target"]], found.exact]
        for found in [rp.explain(A, B, "rp2", exact=False, seed=1)]
    ],
    "regimes": lambda: [
        regimes(),
        regimes(metric=["rp2", "green"], alpha=0.01, count=2, weight=None, regularize=0.1),
    ],
    "Monitor": lambda: [
        monitored(rp.Monitor()),
        monitored(rp.Monitor(metric="green", alpha=0.001, history=12, weight=None)),
    ],
    "best_edges": lambda: [
        rp.best_edges(SPLIT, 2, connect=True),
        fortified("split.csv -k 2 --connect"),
    ],
    "rank_metrics": lambda: [
        ranked(rp.rank_metrics(SHAPES, CLASSES, ["degree_divergence"], 1, budget=None)),
        ranked(
            rp.rank_metrics(
                graphs="shapes",
                classes="shape",
                metrics={"mine": "degree_divergence"},
                aligned=False,
                weight=None,
            )
        ),
    ],
    "read_graphs": lambda: [
        [found.names, found.classes, found.shared_labels, found[1], len(found[2:])]
        for found in (
            rp.read_graphs("shapes", "shape"),
            rp.read_graphs(path={"a": A, "b": nx.path_graph(3), "c": B}, classes=[1, 2, 1]),
        )
    ],
    "read_graph": lambda: [
        rp.read_graph("signed.csv", negative="abs"),
        rp.read_graph("signed.csv", negative="drop"),
        rp.read_graph("matrix.csv", layout="matrix"),
        rp.read_graph("clubs.csv", layout="two-mode"),
        rp.read_graph("lists.txt", layout="adjacency"),
        rp.read_graph("mail.csv", split=";"),
        rp.read_graph("mail.csv", split=False),
        rp.read_graph("numbers.csv", header=True, layout="edges"),
        *(rp.read_graph(f"graph.{suffix}") for suffix in ("dot", "gexf", "json")),
    ],
    "read_snapshots": lambda: [
        [list(map(str, found.times)), found[1], len(found)]
        for found in (
            rp.read_snapshots("log.csv", "4W", step="2W"),
            rp.read_snapshots("spells.csv", "1D", layout="spells"),
            rp.read_snapshots("spells.csv", "1D", layout="events"),
        )
    ],
    "compare": lambda: [
        compared("a.csv b.csv -m rp2_renormalized green --rtol 0.05 --seed 1"),
        compared("signed.csv signed.csv -m edit --negative abs --layout edges --header --no-split"),
        compared("mail.csv numbers.csv -m degree_divergence --no-header --split ;"),
    ],
    "timeline command": lambda: [
        {"steps": found["steps"][["edit", "volume"]], "columns": found["columns"]}
        for found in [
            timeline_files("log.csv --window 2W --step 1W --exact --seed 1 --force --output out")
        ]
    ],
    "inspect": lambda: [inspected("log.csv"), inspected("signed.csv --negative drop")],
    "rank command": lambda: rank_files(
        "shapes --classes shape -m degree_divergence --budget inf --seed 1 --unaligned --force"
    ),
    "gate": gated,
    "list": lambda: {
        kind: listed(kind) for kind in ("metrics", "graphs", "solvers", "experiments", "datasets")
    },
    "a metric's manual": lambda: command("list metrics cad")[1].startswith("cad: CAD"),
    "experiments' keys": lambda: keys_by_name(*EXPERIMENTS.split()),
    "settings": lambda: [
        yaml.safe_load(
            command("run experiment=sweep experiment.draws=7 -c job -p experiment.draws")[1]
        ),
        config("experiment=[sweep,edge_removal] experiments.sweep.draws=7")[0]["experiments"][
            "sweep"
        ]["draws"],
        config("experiment=sweep hydra.run.dir=here")[0]["output"],
        config("graph=file graph.file=a.csv ~time_limit")[0]["time_limit"] > 1e9,
        command("run experiment=sweep --cfg hydra --resolve")[0],
        command("run experiment=sweep --info defaults-tree")[0],
    ],
    "own experiment": own_experiment,
}

if __name__ == "__main__":
    earlier.record(CASES, write_files)
