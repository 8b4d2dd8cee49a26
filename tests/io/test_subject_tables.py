"""Each graph gets its own subject's row, and text stays text."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpbench as rp
from rpbench.io.matching import matching_rows

pytestmark = pytest.mark.filterwarnings("error::rpbench.RPBenchWarning")
PATTERNS = [
    "ses-{visit}/sub-{who:02}.csv",
    "sub-{who:03}_run-{visit}.csv",
    "visit{visit}_{who}.txt",
    "{visit}/{who}.txt",
    "{who}_s{visit}.txt",
    "atlas3_t{visit}_rat{who}.txt",
    "2024-0{visit}-01_P{who}.txt",
]


def study(folder, names, table):
    """A graph for each name, whose one edge weighs its position from 1."""
    for k, name in enumerate(names, 1):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"source,target,weight\na,b,{k}\n")
    (folder / "participants.csv").write_text(table, encoding="utf-8")
    return folder


def in_order_written(graphs):
    order = np.argsort([graph.adjacency.sum() for graph in graphs])
    return [graphs.classes[k] for k in order]


@given(st.sampled_from(PATTERNS), st.permutations(range(1, 9)), st.integers(0, 2))
def test_a_name_gets_the_row_of_its_subject_or_none(pattern, keys, lacking):
    keys = keys[lacking:]
    cases = list(itertools.product(range(1, 9), (1, 2, 3)))
    names = [pattern.format(who=who, visit=visit) for who, visit in cases]
    rows = matching_rows(list(map(str, keys)), names, "participant_id").rows
    assert rows == [(keys.index(who),) if who in keys else () for who, _ in cases]


@pytest.mark.parametrize(
    ("keys", "names", "rows"),
    [
        ("2 1", "ses-1_sub-1 ses-2_sub-1 ses-3_sub-2 ses-4_sub-2", [1, 1, 0, 0]),
        ("7 3", "patient_03 healthy_control_07", [1, 0]),
        ("1.0 2.0", "ses-pre/sub-2 ses-fu1/sub-2 ses-pre/sub-1", [1, 1, 0]),
        ("sub-1 sub-2", "sub-1 sub-1b sub-2", [0, None, 1]),
        ("s1 s2", "s1pre s1post s2pre s2post", [0, 0, 1, 1]),
        ("1 2", "ann_ses-1 ann_ses-2 bo_ses-1", [None, None, None]),
        ("1 2", "scan_2 scan_1", [1, 0]),
        ("1 2", "V2_pre V2_post V1_pre", [1, 1, 0]),
        ("Zoë NA", "Zoe\u0308 na", [0, None]),
    ],
)
def test_names_of_other_shapes(keys, names, rows):
    found = matching_rows(keys.split(), names.split()).rows
    assert [each[0] if each else None for each in found] == rows


def test_row_numbers_do_not_stand_in_for_a_subject_without_a_row(tmp_path):
    rows = [f"{k},{who},{'ab'[who % 2]}\n" for k, who in enumerate([1, 2, 4, 5, 6], 1)]
    names = [f"ses-{visit}/sub-{who}.csv" for visit in (1, 2) for who in (1, 2, 3, 4)]
    with pytest.raises(rp.InputError, match=r"no row for 2 .*sub-3"):
        rp.read_graphs(study(tmp_path, names, "ID,subject,group\n" + "".join(rows)), "group")


def test_two_numbers_that_fit_alike_are_doubted(tmp_path):
    study(tmp_path, ["1_1.csv", "1_2.csv", "2_1.csv", "2_2.csv"], "id,group\n1,a\n2,b\n")
    with pytest.warns(rp.RPBenchWarning, match="1_2.csv is taken for '1'"):
        rp.read_graphs(tmp_path)


def test_a_table_with_a_row_for_each_visit(tmp_path):
    cases = list(itertools.product((1, 2), (1, 2, 3)))
    table = "subject,session,dose\n" + "".join(f"{s},{v},d{s}{v}\n" for s, v in cases[::-1])
    study(tmp_path, [f"ses-{v}/sub-0{s}.csv" for s, v in cases], table)
    assert in_order_written(rp.read_graphs(tmp_path, "dose")) == [f"d{s}{v}" for s, v in cases]
    assert rp.read_graphs(tmp_path, "dose", member="ses-2").classes == ["d12", "d22"]


@pytest.mark.parametrize("blank", ["n/a", "NA", "", "#N/A"])
def test_a_subject_without_a_class_is_left_out(tmp_path, notices, blank):
    study(tmp_path, ["s1.csv", "s2.csv", "s3.csv"], f"id,group\ns1,HC\ns2,{blank}\ns3,AD\n")
    graphs = rp.read_graphs(tmp_path, classes="group")
    assert (graphs.names, graphs.classes) == (["s1", "s3"], ["HC", "AD"])
    assert "such as s2" in notices.text
    assert rp.read_graphs(tmp_path).classes == ["HC", None, "AD"]


def test_classes_are_taken_as_they_are_written(tmp_path):
    table = "id,region,version,group\n1,NA,1.1,Sick\n2,EU,1.10,sick\n"
    study(tmp_path, ["1.csv", "2.csv"], table)
    assert rp.read_graphs(tmp_path, "region").classes == ["NA", "EU"]
    assert rp.read_graphs(tmp_path, "version").classes == ["1.1", "1.10"]
    with pytest.warns(rp.RPBenchWarning, match="'Sick' and 'sick'"):
        rp.read_graphs(tmp_path, "group")


def test_a_series_by_the_subjects_numbers():
    graphs = {f"sub-0{who}": nx.path_graph(who) for who in (1, 2, 3)}
    assert rp.read_graphs(graphs, pd.Series(list("cab"), [3, 1, 2])).classes == list("abc")
    assert rp.read_graphs(graphs, pd.Series(list("abc"), [2, 3, 9])).classes == list("abc")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.5", '"1,200.5"', "7"], [1.5, 1200.5, 7]),
        (['"1,5"', '"1.200,5"', "7"], [1.5, 1200.5, 7]),
        (["#DIV/0!", "2.5", "null"], [None, 2.5, None]),
        (["1.1", "1.10", "NA"], ["1.1", "1.10", None]),
        (["Na", "none", "NA"], ["Na", "none", None]),
        (["Zoë", "Zoe\u0308", "007"], ["Zoë", "Zoë", "007"]),
    ],
)
def test_the_cells_of_a_table_of_vertices(tmp_path, cells, values):
    rows = [f"{name},{cell}\n" for name, cell in zip("abc", cells, strict=True)]
    text = "id,x\n" + "".join(rows) + f"NA,{cells[0]}\nNA,\n"
    (tmp_path / "people.csv").write_text(text, encoding="utf-8")
    found = rp.read_graph(nx.path_graph("abc"), vertices=tmp_path / "people.csv").attributes["x"]
    assert [None if pd.isna(each) else each for each in found] == values


def test_categories_that_differ_in_case_are_named(tmp_path):
    (tmp_path / "people.csv").write_text("id,team\na,Sales\nb,sales\nc,legal\n")
    with pytest.warns(rp.RPBenchWarning, match="'team' has both 'Sales' and 'sales'"):
        rp.read_graph(nx.path_graph("abc"), vertices=tmp_path / "people.csv")
