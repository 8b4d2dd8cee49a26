"""Every metric explains itself."""

import networkx as nx
import pytest
from oracles import ROOT

import rpbench as rp
from rpbench.metrics import METRICS


@pytest.mark.parametrize("name", METRICS)
def test_the_manual_is_whole(name):
    metric = METRICS[name]
    assert metric.title != name
    for part in ("Cost:", "Examples\n---", f'"{name}"', "References\n---"):
        assert part in metric.manual
    described = [line.partition(" : ")[0] for line in metric.manual.splitlines() if " : " in line]
    assert set(metric.options) <= {option for line in described for option in line.split(", ")}


def test_titles_tell_the_metrics_apart_and_only_bounds_are_marked():
    assert len({metric.title for metric in METRICS.values()}) == len(METRICS)
    bounds = {name for name, metric in METRICS.items() if metric.bound}
    assert bounds == {"cut_lower_bound", "cut_upper_bound"}


def test_the_command_prints_a_manual(cli):
    status, output, _ = cli("list", "metrics", "cad")
    assert status == 0 and METRICS["cad"].manual in output
    status, _, errors = cli("list", "metrics", "gren")
    assert status == 2 and "Did you mean 'green'" in errors
    assert cli("list", "solvers", "dense")[0] == 2


def test_the_contributors_example_is_a_whole_metric(monkeypatch):
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    monkeypatch.setitem(METRICS, "strength", None)  # so that it is removed again
    exec(page.partition("# rpbench/metrics/strengths.py")[2].partition("```")[0], {})
    test_the_manual_is_whole("strength")
    graphs = [nx.path_graph(4), nx.cycle_graph(4), nx.path_graph(5)]
    assert rp.pairwise(graphs, "strength")[0] ** 2 == pytest.approx([0, 2, 2])
