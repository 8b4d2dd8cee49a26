"""The examples in the README and the manual, run in order within each page."""

import inspect
import re
import runpy
import shlex
import sys

import networkx as nx
import pandas as pd
import pytest
from oracles import ROOT, karate

import rpbench as rp
from rpbench.metrics import METRICS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)
SHOWN = re.compile(r"print\(.*\)  # ([-\d(\[].*|True|False)$")


def write_example_files(folder):
    for name, graph in (("before", karate()), ("after", karate((0, 31)))):
        nx.to_pandas_edgelist(graph).to_csv(folder / f"{name}.csv", index=False)
    days = pd.date_range("2024-01-01", periods=70)
    log = [
        (u, v, day) for i, day in enumerate(days) for u, v in nx.gnm_random_graph(20, 12, i).edges
    ]
    pd.DataFrame(log, columns=["sender", "recipient", "date"]).to_csv(
        folder / "contacts.csv", index=False
    )
    (folder / "events.csv").write_text("2024-02-05,new office\n")


def as_tested(line):
    """The arguments of a command. Whole runs have tests of their own, so most are only composed."""
    arguments = shlex.split(line, comments=True)
    is_wanted_later = "output=runs/" in line and "paper" not in line and "dask" not in line
    if arguments[0] == "run" and not is_wanted_later:
        return [*arguments, "--cfg"]
    if arguments[0] == "diff":  # no test is timed
        return [*arguments, "--slowdown", "inf"]
    return arguments


def check_python(code):
    """Run an example. A comment that starts with a value is all that its line may print."""
    wanted = {
        number: shown[1]
        for number, line in enumerate(code.splitlines(), 1)
        if (shown := SHOWN.search(line))
    }
    printed = {}

    def record(*values):
        printed.setdefault(sys._getframe(1).f_lineno, []).append(" ".join(map(str, values)))

    exec(compile(code, "example", "exec"), {"__name__": "__main__", "print": record})
    for number, shown in wanted.items():
        pattern = re.escape(shown).replace("…", r"\d+")
        assert [bool(re.fullmatch(pattern, each)) for each in printed.get(number, [])] == [True], (
            f"{code.splitlines()[number - 1]} printed {printed.get(number)}"
        )


@pytest.mark.parametrize(
    "code", ["print(16)  # 6", "print(6.5)  # 6", "print(6)\nprint(7)  # 6", "0 and print(6)  # 6"]
)
def test_an_example_that_shows_another_value_is_caught(code):
    with pytest.raises(AssertionError):
        check_python(code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_works(page, tmp_path, cli, unrendered, monkeypatch):
    text = page.read_text("utf-8")
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists()
    if page.name not in ("README.md", "tutorial.md"):  # these two make their own
        write_example_files(tmp_path)
    sys.path.insert(0, str(tmp_path))
    for language, code in BLOCK.findall(text):
        if named := re.match(r"# (\S+\.(?:py|yaml))\n", code):
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(code[named.end() :])
        elif language == "python":
            check_python(code)
        elif language == "sh":
            for line in re.findall(r"^rpbench (.*)", code, re.M):
                with monkeypatch.context() as patch:
                    if line.startswith("scorecard"):  # it is only planned
                        patch.setattr("rpbench.runner.app._run", lambda *_: 0)
                    status, out, err = cli(*as_tested(line))
                assert status == 0, f"{line}\n{out}{err}"


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert sorted(re.findall(r"^::: rpbench\.(\w+)$", text, re.M)) == sorted(rp.__all__)


@pytest.mark.parametrize("name", rp.__all__)
def test_help_has_each_parameter_and_an_example(name):
    thing = getattr(rp, name)
    manual = inspect.getdoc(thing)
    assert ">>>" in manual
    if not (inspect.isclass(thing) and issubclass(thing, BaseException)):
        entries = re.findall(r"^([\w*, ]+?)(?: : .*)?\n    ", manual, re.M)
        described = set(re.findall(r"\w+", " ".join(entries)))
        assert set(inspect.signature(thing).parameters) - described <= {"options"}


def test_the_manual_names_every_metric():
    hooks = runpy.run_path(str(ROOT / "docs" / "hooks.py"))
    text = hooks["on_page_markdown"]((ROOT / "docs" / "metric-manuals.md").read_text("utf-8"))
    assert sorted(re.findall(r"^::: .*\.(\w+)$", text, re.M)) == sorted(METRICS)
