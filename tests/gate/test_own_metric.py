import math

import pytest
from oracles import commit_all, python

from rpbench.gate.verdicts import Figure

SOUND = "def gap(a, b):\n    return sum(abs(a.degree(v) - b.degree(v)) for v in a)\n"


@pytest.fixture
def gate(tmp_path):
    """`rpbench gate` in a user's repository, after an edit of their package."""
    module = tmp_path / "src" / "theirs" / "__init__.py"
    module.parent.mkdir(parents=True)
    module.write_text(SOUND)
    (tmp_path / "a.txt").write_text("1 2\n2 3\n3 4\n")
    (tmp_path / "b.txt").write_text("1 2\n2 3\n3 4\n4 1\n")
    commit_all(tmp_path)

    def run(source, metric="theirs.gap"):
        module.write_text(source)
        return python("-m", "rpbench", "gate", metric, "--pair", "a.txt", "b.txt", cwd=tmp_path)

    return run


def test_a_moved_value_is_caught_with_both_values(gate):
    done = gate(SOUND.replace("return", "return 1.001 *"))
    assert done.returncode == 1 and "| value | 2 | 2.002 | 1.001 |" in done.stdout


def test_a_made_metric_is_gated_like_a_function(gate):
    made = "rp.make_metric(lambda a: 1.001 * a.sum(1), 'cityblock', takes='dense')"
    done = gate(f"import rpbench as rp\ngap = {made}\n")
    assert done.returncode == 1 and "| value | 2 | 2.002 | 1.001 |" in done.stdout


def test_a_metric_that_the_base_lacks_measures_nothing(gate):
    done = gate(SOUND.replace("gap", "fresh"), "theirs.fresh")
    assert done.returncode == 2 and "Nothing was measured" in done.stdout


@pytest.mark.parametrize(
    ("before", "after", "regressed"),
    [
        ([1.0, 5.0], [1.0, 5.0 + 1e-7], False),
        ([1.0, 5.0], [0.9999, 5.0], True),
        ([1e-17, 5.0], [-1e-16, 5.0], False),
        ([0.0, 5.0], [1e-3, 5.0], True),
        ([math.nan, math.inf], [math.nan, math.inf], False),
        ([1.0], [math.nan], True),
        ([math.inf], [1.0], True),
        ([1.0, 2.0], [1.0], True),
    ],
)
def test_when_values_have_moved(before, after, regressed):
    assert Figure.of_values("case", "value", before, after).regressed == regressed
