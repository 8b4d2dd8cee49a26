"""A user's program against release 0.1: every public function, argument, command and flag.

values_0_1.json holds what it gave on that release, commit 5b32005. To add a case, check that out,
install it, and run `python program_0_1.py > values_0_1.json`. Never record with later code.
"""

import contextlib
import dataclasses
import io
import json
import os
import tempfile
import warnings
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse as sp
import yaml

import rpbench as rp
from rpbench.cli import main

#: Each metric, and a value other than the default for each of its options.
RESISTANCE = {"regularize": 0.1, "solver": "direct"}
SPECTRUM = {"k": 3, "end": "smallest"}
METRICS = {
    **dict.fromkeys(["rp1", "rp2", "rp1_renormalized", "rp2_renormalized", "cad"], RESISTANCE),
    **dict.fromkeys(["rp", "rp_volume_normalized"], RESISTANCE | {"p": 3}),
    **dict.fromkeys(["spectral_adjacency", "spectral_laplacian", "spectral_normalized"], SPECTRUM),
    "rp2_randomized": RESISTANCE | {"rtol": 0.1, "seed": 1, "max_solves": 64},
    "rp2_sketch": RESISTANCE | {"projections": 16, "seed": 1},
    "deltacon0": {"epsilon": 0.01},
    "deltacon_grouped": {"epsilon": 0.01, "groups": 4, "seed": 1},
    "cut_lower_bound": {"seed": 1},
    "netlsd": {"normalization": "empty"},
    "ipsen_mikhailov": {"hwhm": 0.2},
    "hamming_ipsen_mikhailov": {"xi": 2},
    "signature": {"bits": 128, "seed": 1},
    "general": {"phi": "numpy.sqrt", "d": None, "sparse": False},
}
A = nx.karate_club_graph()
B = nx.restricted_view(A, [], [(0, 31), (1, 2)]).copy()
SPLIT = nx.restricted_view(A, [], [(0, 11)]).copy()
RANDOM = np.random.RandomState(0)  # its stream never changes
LOG = pd.DataFrame(
    {
        "caller": RANDOM.randint(12, size=600),
        "callee": RANDOM.randint(12, size=600),
        "minutes": RANDOM.randint(1, 5, size=600),
        "date": pd.Timestamp("2024-01-01") + pd.to_timedelta(np.arange(600) // 6, "D"),
    }
)


def write_files():
    for name, graph in {"a": A, "b": B, "split": SPLIT}.items():
        nx.to_pandas_edgelist(graph).to_csv(f"{name}.csv", index=False)
    LOG.to_csv("log.csv", index=False)
    LOG.assign(date=LOG["date"].dt.strftime("%d/%m/%Y"))[:60].to_csv("days.csv", index=False)
    Path("events.csv").write_text("2024-02-05,new office\n")
    Path("allowed.csv").write_text("source,target\n0,33\n11,26\n0,1\n")
    Path("comma.csv").write_bytes("from;to;km\né;b;1,5\nb;é;2,5\nb;c;4\n".encode("latin-1"))
    with zipfile.ZipFile("both.zip", "w") as archive:
        archive.write("a.csv")
        archive.write("b.csv")


def weeks():
    return rp.read_snapshots("log.csv")


def degree_gap(a, b, power=1):
    return sum(abs(a.degree(v, "weight") - b.degree(v, "weight")) ** power for v in a)


def command(line):
    """The status and the output."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        return main(line.split()), out.getvalue()


def compared(flags):
    status, out = command(f"compare {flags} --json")
    return {"status": status, "values": json.loads(out)}


def fortified(flags):
    return pd.read_csv(io.StringIO(command(f"fortify {flags} --csv")[1]))


def timeline_files(flags):
    assert command(f"timeline {flags}")[0] == 0
    folder = Path(flags.split()[-1])
    steps = pd.read_csv(folder / "timeline.csv")
    columns = {
        name: dict.fromkeys(pd.read_csv(folder / f"{name}.csv"), True)
        for name in ("edges", "vertices", "distances")
    }
    return {"steps": steps, "columns": columns, "page": (folder / "report.html").exists()}


def listed(kind):
    return {line.split()[0]: True for line in command(f"list {kind}")[1].splitlines()}


def config(overrides):
    return list(yaml.safe_load_all(command(f"run {overrides} --cfg")[1]))


def config_keys(overrides):
    experiments = config(overrides)[0]["experiments"]
    return {name: dict.fromkeys(keys, True) for name, keys in experiments.items()}


def run_report_diff():
    sweep = "graph=path graph.n=5 metric=[rp1,edit] experiment.change=add experiment.amounts=[6]"
    lines = [
        f"run {sweep} solver=dense seed=1 time_limit=60 executor=serial output=one",
        "report one --publish site",
        "diff one one --rtol 1e-9 --slowdown 2",
    ]
    statuses = [command(line)[0] for line in lines]
    files = [*Path("one").rglob("[!.]*"), *Path("site").rglob("[!.]*")]
    return {
        "statuses": statuses,
        "files": dict.fromkeys(sorted(file.as_posix() for file in files), True),
        "results": pd.read_parquet("one/results.parquet").drop(columns="seconds"),
        "claims": list(pd.read_csv("one/claims.csv")),
    }


def caught(call):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        try:
            call()
        except rp.InputError as error:
            return {"is a ValueError": isinstance(error, ValueError)}
    return {"warns": any(issubclass(each.category, rp.RPBenchWarning) for each in seen)}


READING = "--columns source=from,target=to,weight=km --decimal , --encoding latin-1"
SEARCHES = "exhaustive shortlist low_rank_lower low_rank_upper low_rank_average largest_resistance"
CASES = {
    "metrics": lambda: {name: rp.distance(A, B, name) for name in NAMES["metrics"]},
    "options": lambda: {name: rp.distance(A, B, name, **own) for name, own in METRICS.items()},
    "solvers": lambda: {name: rp.distance(A, B, solver=name) for name in NAMES["solvers"]},
    "inputs": lambda: [
        rp.distance(a=a, b=B, metric="edit", weight="weight")
        for a in (
            "a.csv",
            Path("a.csv"),
            nx.to_numpy_array(A),
            sp.csr_matrix(nx.to_numpy_array(A)),
            nx.to_pandas_edgelist(A),
        )
    ],
    "own metric": lambda: rp.distance(A, B, degree_gap, power=2),
    "unweighted": lambda: [rp.distance(A, B, weight=None), rp.distance(A, B, "rp", p=np.inf)],
    "Graph": lambda: rp.Graph(adjacency=[[0, 2], [2, 0]], labels=["ann", "bo"]),
    "pairwise": lambda: rp.pairwise(graphs=[A, B, SPLIT], metric="rp", weight=None, regularize=1),
    "estimate_rp2": lambda: [
        rp.estimate_rp2(A, B, 0.1, 1, "dense", regularize=0.1, max_solves=64, weight=None),
        float(rp.estimate_rp2(a=A, b=B, rtol=0.02, seed=0, solver="auto")),
    ],
    "resistance_matrix": lambda: rp.resistance_matrix(g=SPLIT, weight=None, **RESISTANCE)[11],
    "kirchhoff_index": lambda: rp.kirchhoff_index(g=SPLIT, weight=None, **RESISTANCE),
    "read_graph": lambda: [
        rp.read_graph(
            path="comma.csv",
            columns={"source": "from", "target": "to"},
            weight="km",
            symmetrize=rule,
            lengths=True,
            decimal=",",
            encoding="latin-1",
        )
        for rule in ("sum", "max", "binary")
    ],
    "member": lambda: len(rp.read_graph("both.zip", member="b.csv").to_networkx().edges),
    "read_snapshots": lambda: [
        [list(map(str, series.times)), series[0], len(series[1:])]
        for series in (
            rp.read_snapshots("log.csv", "1M", "2024-02-01", "2024-04-01", "source,target,-,time"),
            rp.read_snapshots(path="days.csv", window="2D", dayfirst=True, weight="minutes"),
        )
    ],
    "timeline": lambda: [
        rp.timeline(weeks()),
        rp.timeline(snapshots=[A, B, A], metrics=["rp", "edit"], weight=None, p=3),
        rp.timeline({2020: A, 2021: B}, "edit"),
    ],
    "detect": lambda: [
        rp.detect(weeks()),
        rp.detect(snapshots=weeks(), metric="rp2", alpha=0.2, history=6, weight=None, regularize=1),
    ],
    "explain": lambda: [
        [found.edges, found.vertices["score"].to_numpy(), found.metric]
        for found in (
            rp.explain(A, B),
            rp.explain(a=A, b=B, metric="rp2_renormalized", weight=None),
        )
    ],
    "best_edges": lambda: [
        *(rp.best_edges(A, 2, method, p=8) for method in SEARCHES.split()),
        *(len(rp.best_edges(g=A, k=2, method=method, seed=1)) for method in ("greedy", "random")),
        rp.best_edges(A, edge_weight=2, allowed=[(0, 1), (0, 2)], allow_existing=True, weight=None),
        rp.best_edges(SPLIT, largest_component=True),
    ],
    "critical_edges": lambda: [
        rp.critical_edges(A, 3),
        rp.critical_edges(g=SPLIT, k=1, largest_component=True, weight="weight"),
    ],
    "check_metric": lambda: [
        [list(found), found[["property", "holds"]]]
        for found in [rp.check_metric(metric="edit", draws=2, seed=1)]
    ],
    "errors": lambda: [
        caught(lambda: rp.distance(A, SPLIT)),
        caught(lambda: rp.read_graph("nothing.csv")),
        caught(lambda: rp.distance(A, nx.path_graph("abc"), "edit")),
    ],
    "compare": lambda: [
        compared("a.csv b.csv"),
        compared("a.csv split.csv"),
        compared("a.csv split.csv --metric rp cad --regularize 0.1 --option p=3 --exact"),
        compared("a.csv b.csv -m rp,edit -o p=1 --unweighted"),
        compared(f"comma.csv comma.csv -m edit {READING} --lengths --symmetrize max"),
        compared("both.zip both.zip -m edit --member a.csv --weight weight"),
    ],
    "timeline command": lambda: [
        timeline_files("log.csv --events events.csv --output first"),
        timeline_files(
            "days.csv --window 1D --start 2024-01-02 --end 2024-01-10 --dayfirst --alpha 0.1 "
            "-m rp edit -o p=3 --regularize 1 --weight minutes --output second"
        ),
        command("timeline days.csv --monthfirst --window 100Y")[0],
    ],
    "fortify": lambda: [
        fortified("a.csv -k 2 --method low_rank_average -p 8 --edge-weight 2 --seed 1"),
        fortified("a.csv -k 2 --allowed allowed.csv --allow-existing"),
        fortified("split.csv -k 2 --critical --largest-component"),
    ],
    "list": lambda: {
        kind: listed(kind) for kind in ("metrics", "graphs", "solvers", "experiments", "datasets")
    },
    "experiments' keys": lambda: config_keys("experiment=all scale=paper"),
    "graphs' keys": lambda: config(
        f"graph=[{NAMES['models']}] metric=[rp_max,spectral_adjacency_top10]"
    ),
    "settings": lambda: config(
        "experiment=sweep seed=1,2 -m executor=dask executor.workers=3 "
        "executor.address=tcp://127.0.0.1:1 +solver=[dense,direct] hydra.sweep.dir=x -cd ."
    ),
    "run, report and diff": run_report_diff,
}
NAMES = {
    "metrics": [
        "cad",
        "cut",
        "cut_lower_bound",
        "cut_upper_bound",
        "degree_divergence",
        "deltacon0",
        "deltacon_grouped",
        "edit",
        "frobenius",
        "general",
        "graph_diffusion",
        "hamming",
        "hamming_ipsen_mikhailov",
        "ipsen_mikhailov",
        "jaccard",
        "netlsd",
        "netsimile",
        "path_length",
        "portrait_divergence",
        "rp",
        "rp1",
        "rp1_renormalized",
        "rp2",
        "rp2_randomized",
        "rp2_renormalized",
        "rp2_sketch",
        "rp_volume_normalized",
        "sigma_spectral",
        "signature",
        "spectral_adjacency",
        "spectral_laplacian",
        "spectral_normalized",
        "vertex_edge_overlap",
    ],
    "solvers": ["auto", "dense", "direct", "cg_jacobi", "cg_approx_chol", "cg_amg"],
    "models": "barabasi_albert,block_model,complete,cycle,erdos_renyi,grid,latent_circle,path,"
    "power_law_path,star,watts_strogatz",
}


def plain(result):
    """Any result as JSON's types."""
    if isinstance(result, rp.Graph):
        return plain({"labels": result.labels, "adjacency": result.adjacency.toarray()})
    if isinstance(result, pd.DataFrame):
        return plain(result.reset_index().astype(object).to_dict("list"))
    if dataclasses.is_dataclass(result):
        return plain(vars(result))
    if isinstance(result, dict):
        return {str(key): plain(value) for key, value in result.items()}
    if isinstance(result, list | tuple | np.ndarray):
        return [plain(each) for each in result]
    if pd.isna(result):
        return None
    if isinstance(result, np.generic):
        return result.item()
    return result if isinstance(result, bool | int | float | str) else str(result)


def record(cases, write_files):
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_files()
        lines = [f"{json.dumps(name)}: {json.dumps(plain(case()))}" for name, case in cases.items()]
    print("{\n" + ",\n".join(lines) + "\n}")


if __name__ == "__main__":
    record(CASES, write_files)
