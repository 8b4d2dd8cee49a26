"""Any text gives a graph or an `InputError`. RPBENCH_FUZZ sets the number of inputs."""

import os
import warnings
from contextlib import suppress

import numpy as np
import pytest

from rpbench.foundation.errors import InputError, RPBenchWarning, quietly
from rpbench.io.directions import graph_of
from rpbench.io.options import LAYOUTS, Options
from rpbench.io.tables.read import text_arcs

from .shapes import SHAPES

PIECES = [
    *',,,;;\t\t  \n\n\r"#%|:-+.{}[]<>@0019xé\x1a\0²',
    *[
        "NaN",
        "inf",
        "1e999",
        "1e308",
        "-1",
        "2024-01-31",
        "9999-99-99",
        "12:30",
        "a@b.c",
        "source",
        "time",
        "year",
        "end",
        "Total",
        "::",
    ],
    "9" * 30,
]


def damaged(rng):
    shapes = list(SHAPES.values())
    text, _ = shapes[rng.integers(len(shapes))](rng, int(rng.integers(4, 7)))
    text = text[: rng.integers(1, 500)] if rng.random() < 0.3 else text
    for _ in range(rng.choice([0, 1, 1, 2, 5, 30])):
        start = rng.integers(len(text) + 1)
        text = text[:start] + PIECES[rng.integers(len(PIECES))] + text[start + rng.integers(4) :]
    return text


def any_options(rng):
    choices = {
        "layout": LAYOUTS,
        "header": [True, False],
        "split": [";", False],
        "weight": [None, "2"],
        "decimal": [","],
        "columns": ["time,source,target", "source,target,start,end", "target=1+2", "time=0+1+2"],
    }
    picked = {name: values[rng.integers(len(values))] for name, values in choices.items()}
    return Options(**{name: value for name, value in picked.items() if rng.random() < 0.12})


@pytest.mark.parametrize("arrow_from", [0, 10**9])
def test_damaged_text(monkeypatch, arrow_from):
    monkeypatch.setattr("rpbench.io.tables.delimited.ARROW_FROM", arrow_from)
    count = int(os.environ.get("RPBENCH_FUZZ", "200")) // 2
    graphs = []
    for seed in range(count):
        rng = np.random.default_rng([seed, arrow_from])
        text = damaged(rng)
        options = any_options(rng)
        with quietly(), warnings.catch_warnings(), suppress(InputError):
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", RPBenchWarning)
            arcs = text_arcs("x", text.encode(), options, seed % 3 == 0)
            graphs.append(graph_of(arcs, options))
    assert len(graphs) > count / 10
    assert all(np.isfinite(graph.adjacency.data).all() for graph in graphs)


def test_advice_is_never_answered_by_another_question(advised):
    followed = 0
    for seed in range(int(os.environ.get("RPBENCH_FUZZ", "200")) // 2):
        text = small_numbers(np.random.default_rng(seed)).encode()
        for options in advised(error_of(text, {}, need_time=seed % 4 == 0)):
            assert error_of(text, options, need_time=seed % 4 == 0) is None, (text, options)
            followed += 1
    assert followed > 10


def small_numbers(rng):
    """A table with as little evidence in it as can be."""
    cells = rng.integers(rng.choice([2, 4, 9]), size=rng.integers(3, [8, 6]))
    if rng.random() < 0.5:
        cells = cells[cells[:, 0].argsort()]
    rows = [list(map(str, row)) for row in cells]
    if rng.random() < 0.3:
        rows = [[f"p{i}", *row] for i, row in enumerate(rows)]
    if rng.random() < 0.5:
        rows.insert(0, ["kim", "lou", "max", "ned", "ola", "pat"][: len(rows[0])])
    return "".join(",".join(row) + "\n" for row in rows)


def error_of(text, options, need_time):
    try:
        with quietly():
            text_arcs("x", text, Options(**options), need_time)
    except InputError as error:
        return error
    return None
