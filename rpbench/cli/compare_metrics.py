"""The metrics that `rpbench compare` picks: those that apply, and are within reach."""

from typing import Any

from rpbench.batch.accuracy import Accuracy
from rpbench.contract import Metric
from rpbench.foundation.errors import notice
from rpbench.graph import Graph, is_connected
from rpbench.resistances.change import Change
from rpbench.resistances.network import Network
from rpbench.temporal.timelines import with_shared_options

_DENSE_UP_TO = 5000  # vertices, for the metrics that need a dense matrix
_ALL_PAIRS_UP_TO = 15_000  # vertices, for the exact metrics that visit every pair
_LOW_RANK_UP_TO = 3e7  # vertices times changed edges


def pick_metrics(a: Graph, b: Graph, options: dict[str, Any], accuracy: Accuracy) -> list[Metric]:
    """Pick for two aligned graphs, and say what and why."""
    if a.directed:
        names = ["forest", "green"] if len(a) <= _DENSE_UP_TO else []
        names += ["hellinger", "edit"]
        notice(f"Metrics picked, as they take direction: {', '.join(names)}.")
        return with_shared_options(names, options, directed=True)
    finite = bool(options.get("regularize")) or (is_connected(a) and is_connected(b))
    renormalized = ["rp1_renormalized", "rp2_renormalized"]
    reasons = []
    if len(a) > _ALL_PAIRS_UP_TO and accuracy.rtol is None:
        names = ["rp2" if accuracy.exact or _few_changes(a, b) else "rp2_randomized"]
        reasons.append(
            f"On {len(a):,} vertices the others take minutes; --metric asks for them, and --rtol "
            "0.02 estimates them."
        )
        if not finite:
            options = options | {"regularize": _slight_weight(a, b)}
            reasons.append(
                f"A graph is disconnected, so RP-2 takes --regularize {options['regularize']:.6g}, "
                "a hundredth of the mean weight of a pair."
            )
    elif finite:
        names = ["rp1", "rp2", *renormalized, "cad"]
    else:
        names = renormalized
        reasons.append(
            "A graph is disconnected, so RP is renormalized; --regularize is the other way."
        )
    names += ["deltacon0", "spectral_laplacian"] if len(a) <= _DENSE_UP_TO else ["deltacon_grouped"]
    names.append("edit")
    notice(" ".join([f"Metrics picked: {', '.join(names)}.", *reasons]))
    return with_shared_options(names, options)


def _few_changes(a: Graph, b: Graph) -> bool:
    """Whether exact RP-2 takes only a few solves."""
    return len(a) * Change(Network(a), Network(b)).rank <= _LOW_RANK_UP_TO


def _slight_weight(a: Graph, b: Graph) -> float:
    mean_total = float(a.adjacency.sum() + b.adjacency.sum()) / 2
    return mean_total / (100 * len(a) ** 2)
