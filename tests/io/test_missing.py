"""A missing weight is never a silent 1, and a missing name is no vertex."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import weights

import rpbench as rp
from rpbench.cli import main

pytestmark = pytest.mark.filterwarnings("error::rpbench.RPBenchWarning")
GRAPHML = (
    '<graphml><key id="{0}" for="edge" attr.name="weight" attr.type="double"/><graph>'
    '<edge source="a" target="b"/><edge source="b" target="c"><data key="{0}">3</data></edge>'
    "</graph></graphml>"
)
#: In each, the first of two edges has no weight, and the second weighs 3.
FILES = {
    "blank.csv": "source,target,weight\na,b,\nb,c,3\n",
    "cell.csv": "source;target;weight\na;b;#DIV/0!\nb;c;3\n",
    "bare.txt": "1 2 NA\n2 3 3\n",
    "matrix.csv": ",a,b,c\na,0,n/a,0\nb,n/a,0,3\nc,0,3,0\n",
    "g.graphml": GRAPHML.format("e_weight"),
    "g.json": '{"edges": [["a", "b"], ["b", "c"]], "weights": [null, 3]}',
    "g.net": "*Vertices 3\n*Edges\n1 2 NA\n2 3 3\n",
    "g.ncol": "a b NaN\nb c 3\n",
    "g.dl": "dl n=3 format=edgelist1\ndata:\n1 2 NA\n2 3 3\n",
    "g.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 nan\n3 2 3\n",
}


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("name", FILES)
def test_the_error_offers_to_drop_a_missing_weight(tmp_path, notices, name):
    path = saved(tmp_path, name, FILES[name])
    with pytest.raises(rp.InputError, match='missing="drop"'):
        rp.read_graph(path)
    for graph in (rp.read_graph(path, missing="drop"), *rp.read_graphs([path], missing="drop")):
        assert (len(graph), list(weights(graph).values())) == (3, [3])
    assert "have no weight, and are left out" in notices.text


@given(st.lists(st.sampled_from([np.nan, 1.5, 4.0]), min_size=8, max_size=8))
def test_dropping_is_reading_the_other_rows(amounts):
    ends = {"from": list("abcdabcd"), "to": list("bcdabdab")}
    log = pd.DataFrame(ends | {"amount": [2, *amounts[1:]], "step": [0, 0, 0, 0, 1, 1, 1, 1]})
    options = {"weight": "amount", "missing": "drop"}
    for step, graph in enumerate(rp.read_snapshots(log, 1, **options)):
        known = log[log["step"] == step].dropna()
        assert graph.adjacency.sum() == 2 * known["amount"].sum()
    assert rp.read_graph(log, directed=True, **options).adjacency.sum() == log["amount"].sum()


def test_the_way_without_weights_overrules_the_named_column(tmp_path):
    path = saved(tmp_path, "g.csv", "from,to,amount\na,b,\nb,c,3\n")
    with pytest.raises(rp.InputError, match=r"2 edges:\s+weight=None"):
        rp.read_graph(path, weight="amount")


def test_the_command_line_drops_too(tmp_path, capsys):
    path = saved(tmp_path, "g.csv", FILES["blank.csv"])
    assert main(["inspect", str(path), "--missing", "drop"]) == 0
    assert "missing weights" in capsys.readouterr().out


def test_an_edge_that_networkx_wrote_without_a_weight_weighs_1(tmp_path):
    with pytest.warns(rp.RPBenchWarning, match="1 of the 2 edges have no 'weight'"):
        graph = rp.read_graph(saved(tmp_path, "g.graphml", GRAPHML.format("d0")))
    assert sorted(weights(graph).values()) == [1, 3]


@pytest.mark.parametrize("as_file", [True, False])
def test_a_region_that_was_not_measured_has_no_edges(tmp_path, as_file):
    matrix = pd.DataFrame(0.25 + 0.75 * np.eye(4), list("abcd"), list("abcd"))
    matrix.loc["a"] = matrix["a"] = np.nan

    def read():
        path = saved(tmp_path, "m.tsv", matrix.to_csv(sep="\t", na_rep="n/a"))
        return rp.read_graph(path if as_file else matrix.to_numpy())

    with pytest.warns(rp.RPBenchWarning, match="all the weights of ('a'|0) are missing"):
        assert read().adjacency.sum() == 1.5
        matrix.loc["b", "c"] = np.nan
        with pytest.raises(rp.InputError, match='missing="drop"'):
            read()


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("from,to\nann,bo\nbo,cy\ncy,NA\nann,NA\n", {"ann", "bo", "cy"}),
        ('"from","to"\n"ann","bo"\n"cy",NA\n', {"ann", "bo", "cy"}),
        ("from,to\n1,2\n3,NULL\n", {1, 2, 3}),
        ("from,to,weight\nann,bo,2\ncy,NA,NA\n", {"ann", "bo", "cy"}),
        ("from,to\nZA,NA\nBW,NA\nDE,GB\nUS,ZA\n", {"ZA", "NA", "BW", "DE", "GB", "US"}),
        ("from,to\nNA,null\nNA,ann\n", {"NA", "null", "ann"}),
    ],
)
def test_na_is_a_vertex_only_among_its_like(tmp_path, text, labels):
    assert set(rp.read_graph(saved(tmp_path, "g.csv", text)).labels) == labels


def test_where_na_may_be_either_a_warning_says_how_to_drop_it(tmp_path):
    path = saved(tmp_path, "g.csv", "from,to\nann,bo\nbo,NA\n")
    with pytest.warns(rp.RPBenchWarning, match='missing="drop"'):
        assert "NA" in rp.read_graph(path).labels
    assert rp.read_graph(path, missing="drop").labels == ("ann", "bo")
