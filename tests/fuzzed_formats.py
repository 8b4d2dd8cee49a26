"""Damage files at random, and check that each gives a valid graph or an `InputError`."""

import random
import re
import warnings

import numpy as np

import rpbench as rp
from rpbench.foundation.errors import quietly

PIECES = [
    *"\n\t \"'#%*,:;=[]{}<>/\\!-é\0",
    *["0", "1", "-1", "99", "1e999", "nan", "inf", "1.5", "9" * 30, "null", "true", "²", ""],
    *["[]", "{}", "2024-01-01", "9999-12-31", "1e18"],
]
SEEDS = {
    "g.graph": "3 2 1\n2 4\n1 4 3 1\n2 1\n",
    "g.gr": "c roads\np sp 3 2\na 1 2 4\na 2 3 4\n",
    "times.net": '*Vertices 3\n*Arcs :1 "x"\n1 2 1 [1-3,5]\n2 3 2 [2-*]\n',
    "out.bip": "% bip positive\n% 3 2 2\n1 1 1 1700000000\n2 1 2 1700000100\n2 2 1 1700700000\n",
    "out.dynamic": "% sym dynamic\n1 2 +1 1700000000\n2 3 +1 1700000100\n1 2 -1 1700700100\n",
    "times.gexf": '<gexf><graph><nodes><node id="a" start="1"/><node id="b" end="9"/></nodes>'
    '<edges><edge source="a" target="b"/><edge source="b" target="c"><attvalue for="weight" '
    'value="2" start="1" endopen="4"/></edge><edge source="a" target="c"><spells><spell start="2" '
    'end="7"/></spells></edge></edges></graph></gexf>',
    "times.json": '{"edges": [{"from": 1, "to": 2, "time": 3}, {"from": 2, "to": 3, "time": 5}]}',
}


def damaged(text, rng):
    """The text with a few of its words and marks replaced, dropped, repeated or cut off."""
    parts = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(parts))
        action = rng.random()
        if action < 0.5:
            parts[at] = rng.choice(PIECES)
        elif action < 0.7:
            parts[at] = rng.choice(parts)
        elif action < 0.95:
            parts[at:at] = parts[at : at + rng.randint(1, 12)]
        else:
            parts = parts[: at + 1]
    return "".join(parts)


def fuzz(folder, texts, rounds, seed):
    """Returns how many files were read, and how many refused."""
    rng = random.Random(seed)
    graphs = refusals = 0
    for name, text in (texts | SEEDS).items():
        for _ in range(rounds):
            content = damaged(text, rng)
            (folder / name).write_bytes(content.encode())
            try:
                _read_and_check(folder / name, as_series=name in SEEDS and rng.random() < 0.6)
                graphs += 1
            except rp.InputError:
                refusals += 1
            except Exception as error:
                raise AssertionError(f"{name}: {content!r}") from error
    return graphs, refusals


def _read_and_check(path, as_series):
    with quietly(), warnings.catch_warnings():
        warnings.simplefilter("ignore", rp.RPBenchWarning)
        graphs = rp.read_snapshots(path, "auto")[:3] if as_series else rp.read_graphs(path)
    for graph in graphs:
        matrix = graph.adjacency.toarray()
        assert len(set(graph.labels)) == len(matrix)
        assert np.isfinite(matrix).all()
        assert (matrix >= 0).all()
        assert (matrix == matrix.T).all()
        assert not matrix.diagonal().any()
