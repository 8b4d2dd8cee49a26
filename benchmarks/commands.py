"""Whole commands and large analyses. Each takes seconds, so it is timed once, and only by asv."""

import tempfile
import timeit
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from io import StringIO
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.sparse as sp

import rpbench as rp
from rpbench.cli import main

from .inputs import graph, pair, sizes, unit, windows


def _seconds_of(command: str, graphs: list[rp.Graph], *flags: str) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "graphs")
        folder.mkdir()
        files = [str(folder / f"{i}.npz") for i in range(len(graphs))]
        for file, each in zip(files, graphs, strict=True):
            sp.save_npz(file, each.adjacency)
        inputs = files if command == "compare" else [str(folder), "--output", f"{scratch}/out"]
        start = timeit.default_timer()
        with redirect_stdout(StringIO()), redirect_stderr(StringIO()) as errors:
            if main([command, *inputs, *flags]):
                raise RuntimeError(errors.getvalue())
        return timeit.default_timer() - start


def _least_seconds(call: Callable[[], object]) -> float:
    return min(timeit.repeat(call, number=1, repeat=3))


class Commands:
    param_names = ("flags", "n")
    params = (["--exact", "--rtol=0.02"], sizes(40, 500, 1200))

    @unit("seconds, once")
    def track_timeline(self, flags: str, n: int) -> float:
        return _seconds_of("timeline", windows(n), flags)

    @unit("seconds, once")
    def track_compare(self, flags: str, n: int) -> float:
        return _seconds_of("compare", list(pair("barabasi_albert", 2 * n)), flags)


class Large:
    param_names = ("model", "n")
    params = (["barabasi_albert", "grid"], sizes(1200, 20_000, 30_000))

    @unit("seconds, once")
    def track_explain(self, model: str, n: int) -> float:
        graphs = pair(model, n, n // 25)
        return timeit.timeit(partial(rp.explain, *graphs, exact=False), number=1)

    @unit("seconds, once")
    def track_best_edges_disconnected(self, model: str, n: int) -> float:
        parts = [graph(model, size).adjacency for size in (n, n // 10)]
        return timeit.timeit(partial(rp.best_edges, sp.block_diag(parts), 3), number=1)


class AgainstPlainScript:
    """How many times faster `pairwise` is than the NumPy script that a user would write."""

    param_names = ("metric", "n")
    params = (["rp2_renormalized", "spectral_laplacian"], sizes(40, 200, 400))

    @unit("ratio")
    def track_ratio(self, metric: str, n: int) -> float:
        from rpbench.experiments.support import plain_scripts

        script = (plain_scripts.FOR_COLLECTIONS | plain_scripts.FOR_SERIES)[metric]
        theirs = partial(script, [each.adjacency for each in windows(n)])
        ours = partial(rp.pairwise, windows(n), metric)
        return _least_seconds(theirs) / _least_seconds(ours)


class AgainstInverses:
    """The time of a distance with direction, over that of the two LU inverses which it needs."""

    param_names = ("metric", "n")
    params = (["forest", "green"], sizes(40, 500, 1000))

    @unit("ratio")
    def track_ratio(self, metric: str, n: int) -> float:
        arcs = np.random.default_rng(0).random((2, n, n)) < 10 / n
        a, b = [rp.read_graph(sp.csr_array(1.0 * each), directed=True) for each in arcs]
        systems = [np.diag(each.sum(axis=1) + 1.0) - each for each in arcs]
        ours = _least_seconds(partial(rp.distance, a, b, metric))
        return ours / _least_seconds(lambda: [scipy.linalg.inv(each) for each in systems])
