"""The files of a series: their order, and how they name their vertices."""

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpbench as rp
from rpbench.graph import edge_count
from rpbench.io.time.names import times_in_names

DAYS = pd.date_range("2023-01-20", periods=20)
MONTHS = pd.date_range("2023-01-01", periods=20, freq="MS")


@pytest.mark.parametrize(
    "names",
    [
        *(DAYS.strftime(form) for form in ("%d-%m-%Y", "%m.%d.%Y", "net %d %b %Y", "%d%m%Y")),
        *(MONTHS.strftime(form) for form in ("%m-%Y", "%b_%Y", "%Y_%B")),
        DAYS.strftime("%d-%m-%y"),
        [f"week {t % 10 + 1} {2020 + t // 10}" for t in range(20)],
        [f"t_{t / 4:g}" for t in range(20)],
        [f"Q{t % 4 + 1}_{2020 + t // 4}" for t in range(20)],
    ],
)
def test_files_are_read_in_the_order_of_their_times(tmp_path, names):
    for t, name in enumerate(names):
        nx.write_edgelist(nx.path_graph(t + 2), tmp_path / f"{name}.edgelist", data=False)
    assert [edge_count(graph) for graph in rp.read_snapshots(tmp_path)] == list(range(1, 21))


@given(st.sets(st.dates(pd.Timestamp("1990").date(), pd.Timestamp("2040").date()), min_size=2))
def test_any_dates_with_the_day_first_are_read_back(dates):
    names = [f"week_{date:%d-%m-%Y}" for date in dates]
    assert list(times_in_names(names, dayfirst=True).date) == list(dates)


@pytest.mark.parametrize(
    ("names", "advice"),
    [(["01-02-2023", "02-01-2023"], "dayfirst"), (["spring_2023", "winter_2023"], "no order")],
)
def test_an_order_that_would_be_a_guess_is_asked_for(names, advice):
    with pytest.raises(rp.InputError, match=advice):
        times_in_names(names)


def test_a_repeated_name_in_later_files_makes_no_change(tmp_path):
    for t in range(6):
        graph = nx.path_graph(12)
        names = {vertex: f"person {vertex}" for vertex in graph} | (
            {3: "person 4"} if t > 2 else {}
        )
        nx.set_node_attributes(graph, names, "label")
        nx.write_gexf(graph, tmp_path / f"t{t}.gexf")
    assert not rp.timeline(rp.read_snapshots(tmp_path), "edit").to_numpy().any()


def test_labels_that_change_late_in_a_series_are_noticed():
    graphs = [nx.path_graph(30)] * 5 + [nx.path_graph([f"v{k}" for k in range(30)])] * 3
    with pytest.warns(rp.RPBenchWarning, match="share only 0%"):
        rp.timeline(graphs, "edit")
