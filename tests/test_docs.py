"""The examples in the README and the manual, run in order within each page."""

import re
import shlex

import networkx as nx
import pandas as pd
import pytest
from oracles import ROOT, karate, python

from rpbench.metrics import METRICS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.M | re.S)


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_works(page, tmp_path):
    text = page.read_text("utf-8")
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists()
    write_example_files(tmp_path)
    for language, code in BLOCK.findall(text):
        if named := re.match(r"# (\S+\.(?:py|yaml))\n", code):
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(code)
        elif language == "python":
            done = python("-c", code, cwd=tmp_path)
            assert done.returncode == 0, done.stderr
            for shown in re.findall(r"print\(.*\)  # ([\d.]+)", code):
                assert shown in done.stdout
        elif language == "sh":
            for line in re.findall(r"^rpbench (.*)", code, re.M):
                arguments = shlex.split(line, comments=True)
                # Whole runs have tests of their own, or take too long; these are only composed.
                if (
                    (arguments[0] == "run" and "output=runs/" not in line)
                    or "paper" in line
                    or "dask" in line
                ):
                    arguments.append("--cfg")
                arguments += ["--slowdown", "inf"] * (arguments[0] == "diff")  # no test is timed
                done = python("-m", "rpbench", *arguments, cwd=tmp_path)
                assert done.returncode == 0, f"{line}\n{done.stdout}{done.stderr}"


def test_the_manual_names_every_metric():
    text = (ROOT / "docs" / "metrics.md").read_text("utf-8")
    assert [name for name in METRICS if f"`{name}`" not in text] == []
