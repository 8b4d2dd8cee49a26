"""For each claim, a change to the stored rows that must reverse its verdict at quick scale.

A claim is named by a part of its text. Where it holds, the change is a fault; where it fails, the
change is what the rows would be if it were true.
"""

import json

import numpy as np
import pandas as pd


def put(where, new, column="value"):
    """Replace a column in the rows that match a query. `new` is a value or a function of them."""

    def alter(rows):
        chosen = rows.eval(where, engine="python")
        assert chosen.any(), where
        rows = rows.copy()
        rows.loc[chosen, column] = new(rows[chosen]) if callable(new) else new
        return rows

    return alter


def times(factor):
    return lambda rows: rows["value"] * factor


def noise(rows):
    return np.random.default_rng(0).random(len(rows))


def copy_series(source, target):
    def alter(rows):
        values = rows.loc[rows["metric"] == source, "value"].to_numpy()
        return put(f"metric == '{target}'", values)(rows)

    return alter


def at_events(rows):
    return (rows["event"] != "").astype(float)


def perfect_on_enron(rows):
    return put("metric in ['rp2', 'cad']", at_events)(rows)


def case_scores_of(share):
    return lambda rows: [json.dumps([share] * len(json.loads(each))) for each in rows["credits"]]


def same_places(trial):
    return lambda rows: [json.dumps([trial.tolist()] * len(json.loads(x))) for x in rows["places"]]


METRICS_ONLY = "task == 'classify'"
OFF = times(1 + 1e-6)
FAULTS = {
    "analytic": {
        "RP-1 on the complete graph": put("task == 'rp1' and case == 'complete'", OFF),
        "RP-1 on the star": put("task == 'rp1' and case == 'star_leaves'", OFF),
        "RP-1 on the path": put("task == 'rp1' and case == 'path'", OFF),
        "RP-1 on the cycle": put(
            "task == 'rp1' and case == 'cycle'", lambda r: r["value"] / r["n"]
        ),
        "Kirchhoff": put("task == 'kirchhoff' and case == 'star'", times(0.5)),
        "single-edge theorem": put("task == 'single_edge'", OFF),
        "Kₙ grows like n": put("task == 'deltacon' and case == 'complete'", times(1.2)),
        "falls like 1/√n": put("task == 'deltacon' and case == 'star_leaves'", times(1.2)),
        "one shared ε": put("case == 'complete, shared ε'", lambda rows: rows["expected"]),
        "A hub edge": put("task == 'deltacon' and case == 'star_hub'", lambda r: r["expected"]),
        "G(400, 0.4)": put("case == 'erdos_renyi'", 2 / (400 * 0.4)),
        "edit distance": put("case == 'edit'", 0.7),
        "best shortcut": put("case == 'shortcut'", 0.25),
    },
    "single_edge_scaling": {
        "of deltacon0": put("metric == 'deltacon0' and graph == 'complete'", 0.2),
        "of rp1": put("metric == 'rp1'", lambda rows: rows["value"] / rows["n"]),
    },
    "rp2_scaling": {
        "rp2_sketch": put("metric == 'rp2_sketch'", lambda r: r["edges"] ** 1.5, "seconds"),
        "rp2_randomized": put("metric == 'rp2_randomized'", lambda r: r["edges"] ** 1.5, "seconds"),
        "n log n edges": put("n > 0", lambda rows: 30 * rows["n"], "edges"),
    },
    "low_rank_bounds": {
        "enclose both sums": put("quantity == 'sum over λ' and eigenpairs == 2", 1, "outside"),
        "corollary": put("quantity == 'rp1' and eigenpairs == 2", 1, "outside"),
        "few eigenpairs": put("graph == 'erdos_renyi'", 0.05, "error"),
    },
    "edge_addition": {
        "Greedy search": put("method == 'low rank, greedy'", times(0.9)),
        "Fiedler": put("eigenpairs == 2", 0.9),
        "default's": put("task == 'default_gain' and graph == 'block_model'", 0.96),
        "shortlist's": put("method == 'shortlist' and draw == 0", 0.96),
    },
    "latent_change": {
        "highly correlated": put("metric == 'rp2' and graph == 'block_model'", noise),
        "very similar": put("metric == 'rp1'", noise),
        "saturates early": put("metric == 'deltacon0' and rise > 0", 1e3),
        "its own noise": put("metric == 'deltacon0'", lambda rows: 1 - rows["rise"]),
        "more tightly": put("metric == 'deltacon0'", lambda rows: rows["rise"]),
    },
    "edge_removal": {
        "counts more": put("edge == 'within'", times(100)),
        "power law": put("metric == 'rp1'", lambda rows: rows["value"] * rows["p_out"]),
        "does not depend": put("metric == 'deltacon0'", 1.0),
    },
    "enron": {
        "largest steps": put("metric == 'rp2_renormalized' and time < '2000-02'", 1e3),
        "31,534": put("task == 'emails'", 15_766),
        "move alike": put("metric == 'rp1'", noise),
        "poor predictor": copy_series("rp2", "volume_change"),
        "fell silent": put("metric == 'turnover'", noise),
        "track Enron's events": perfect_on_enron,
    },
    "reality_mining": {
        "week after finals": put("metric == 'rp2_renormalized' and time > '2005-03'", 1e3),
        "constant factor": put("metric == 'rp1'", noise),
        "Finals matter more": put("metric == 'rp2' and time > '2005-03-20'", 1e3),
    },
    "primary_school": {
        "steepest fall": put("metric == 'volume'", lambda rows: np.roll(rows["value"], 2)),
        "marks the timetable": put("metric == 'rp2_renormalized'", at_events),
    },
    "principles": {
        "Plain RP": put("metric == 'rp2' and property == 'symmetry'", 0.0),
        "Renormalized RP": put("property == 'focus_awareness'", np.nan),
        **{
            f"{metric} fails": put(f"metric == '{metric}'", 1.0)
            for metric in ("cad", "edit", "deltacon0")
        },
        **{
            f"spectral_{kind} fails": put("property == 'separation'", 1.0)
            for kind in ("adjacency", "laplacian", "normalized")
        },
    },
    "power": {
        "Edit distance": put("metric == 'edit' and against == 'alternative'", times(0.5)),
        "A resistance metric": put("metric in ['rp2', 'forest', 'green']", 1.0),
    },
    "classification": {
        "mutag the edges": put("metric.str.contains('lehman')", case_scores_of(0.5), "credits"),
        "mutag some": put(METRICS_ONLY, case_scores_of(1.0), "credits"),
        "mice": put(METRICS_ONLY, case_scores_of(0.25), "credits"),
    },
    "sensitivity": {
        "in a dense graph": put("graph == 'dense'", same_places(np.zeros(7, int)), "places"),
        "in a sparse graph": put("graph == 'sparse'", same_places(np.arange(7)), "places"),
        "The mean AUC": put("metric != 'edit'", same_places(np.arange(7)), "places"),
        "their profiles": put("metric != 'edit'", same_places(np.arange(7)), "places"),
    },
    "expressiveness": {
        "adjacency spectrum": put("vertices == 7", 935, "told_apart"),
        "Laplacian spectrum": put("vertices == 5", 33, "told_apart"),
        "none of BREC": put("category == 'cfi'", 1, "told_apart"),
        "Resistances tell": put("metric == 'fgsd'", 0, "told_apart"),
        "strongly regular": put("metric == 'fgsd'", 1, "told_apart"),
    },
    "sweep": {"All solvers": put("solver == 'direct'", times(1 + 1e-5))},
}


def verdicts(module, rows):
    """Each tested claim's verdict, by its text."""
    rows = rows.dropna(axis="columns", how="all")
    claims = [claim for make in module.CLAIMS for claim in make(rows)]
    return {claim.claim: bool(claim.holds) for claim in claims if not pd.isna(claim.holds)}
