"""What a task of the leaderboard records of the graphs that it scored a metric on."""

import hashlib
from collections.abc import Sequence
from math import comb
from typing import Any

import numpy as np

from rpbench.graph import Graph, edge_count, links


def graph_columns(collections: Sequence[Sequence[Graph]], answers: Any = ()) -> dict[str, Any]:
    """The checksum of some collections and of their right `answers`, and their sizes.

    Two scores are comparable only if their checksums are equal. The sizes predict how long another
    metric will take, since it meets all pairs within each collection.
    """
    graphs = [graph for collection in collections for graph in collection]
    return {
        "checksum": _checksum(graphs, answers),
        "graph_count": len(graphs),
        "pair_count": sum(comb(len(collection), 2) for collection in collections),
        "mean_vertices": round(np.mean([len(graph) for graph in graphs])),
        "mean_edges": round(np.mean([edge_count(graph) for graph in graphs])),
    }


def _checksum(graphs: Sequence[Graph], answers: Any) -> str:
    """Weights count in single precision, since processors differ in their last bits."""
    digest = hashlib.sha256(str(np.asarray(answers).tolist()).encode())
    for graph in graphs:
        u, v, weights = links(graph)
        digest.update("\0".join(map(str, graph.labels)).encode(errors="surrogatepass"))
        for part in (u.astype("<i4"), v.astype("<i4"), weights.astype("<f4")):
            digest.update(part.tobytes())
    return digest.hexdigest()[:16]
