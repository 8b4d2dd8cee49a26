"""Slow, plain references that share no code with rpbench, and graphs to try them on."""

import subprocess
import sys
from pathlib import Path

import mpmath
import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

ROOT = Path(__file__).parents[1]


def dense(graph):
    if isinstance(graph, nx.Graph):
        return nx.to_numpy_array(graph, sorted(graph))
    return graph.adjacency.toarray() if hasattr(graph, "adjacency") else np.asarray(graph, float)


def laplacian(graph):
    a = dense(graph)
    return np.diag(a.sum(axis=1)) - a


def resistances(graph, regularize=0.0):
    a = dense(graph) + regularize * (1 - np.eye(len(dense(graph))))
    inverse = np.linalg.pinv(laplacian(a), 1e-12, hermitian=True)
    r = inverse.diagonal()[:, None] + inverse.diagonal() - 2 * inverse
    component = connected_components(a > 0)[1]
    return np.where(component[:, None] == component, r, np.inf)


def difference(a, b, renormalize=False, regularize=0.0):
    first, second = resistances(a, regularize), resistances(b, regularize)
    return 1 / (1 + second) - 1 / (1 + first) if renormalize else first - second


def rp_distance(a, b, p=2, renormalize=False, regularize=0.0):
    return np.linalg.norm(difference(a, b, renormalize, regularize).ravel(), p)


def precise_rp(a, b, p):
    """RP-p of two connected graphs in 90-digit arithmetic."""
    with mpmath.workdps(90):
        n, found = len(a), []
        for weights in (a, b):
            matrix = mpmath.ones(n) - mpmath.matrix(weights.tolist())
            for i in range(n):
                matrix[i, i] += mpmath.fsum(weights[i].tolist())
            m = matrix**-1
            found.append([m[i, i] + m[j, j] - 2 * m[i, j] for i in range(n) for j in range(n)])
        return float(mpmath.norm([x - y for x, y in zip(*found, strict=True)], p))


def random_graph(seed, n, p=0.3, connected=True, decades=1):
    """A weighted adjacency matrix."""
    rng = np.random.default_rng(seed)
    present = np.triu(rng.random((n, n)) < p, 1)
    if connected:
        present[rng.integers(np.arange(1, n)), np.arange(1, n)] = True
    a = present * 10 ** rng.uniform(-decades, decades, (n, n))
    return a + a.T


def graphs(count, connected=True, decades=1):
    """Hypothesis: `count` graphs of one size."""
    return st.builds(
        lambda seed, n, p: [
            random_graph([seed, i], n, p, connected, decades) for i in range(count)
        ],
        st.integers(0, 10**6),
        st.integers(2, 12),
        st.sampled_from([0.1, 0.3, 0.9]),
    )


def random_digraph(seed, n, p=0.3):
    """A weighted matrix of arcs. It may have sources, sinks and isolated vertices."""
    rng = np.random.default_rng(seed)
    return (rng.random((n, n)) < p) * 10 ** rng.uniform(-1, 1, (n, n)) * (1 - np.eye(n))


def karate(*without):
    graph = nx.karate_club_graph()
    graph.remove_edges_from(without)
    return graph


def weights(graph):
    """A Graph as a dict from unordered pairs of labels to weights."""
    return {frozenset(pair): w for *pair, w in graph.to_networkx().edges(data="weight")}


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=600,
        **options,
    )


def commit_all(folder):
    """Make a folder a git repository with one commit."""
    author = "-c user.name=test -c user.email=test@example.invalid"
    for command in ("init -q", "add .", f"{author} commit -qm base"):
        subprocess.run(["git", *command.split()], cwd=folder, check=True)
