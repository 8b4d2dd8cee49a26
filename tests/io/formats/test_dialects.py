"""What the programs that write a format put in it: lists, defaults, directions and vectors."""

import gzip
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from oracles import weights
from scipy.spatial.distance import squareform

import rpbench as rp

GEXF = "<gexf><graph>{}</graph></gexf>"
MUTUAL = '<edge source="a" target="b" type="mutual"/>'
ONE_WAY = '<edge source="b" target="c" type="directed"/>'
FLATTEN = {
    "lower-triangle": lambda m: m[np.tri(len(m), k=-1, dtype=bool)],
    "lower-with-diagonal": lambda m: (m + np.eye(len(m)))[np.tri(len(m), dtype=bool)],
    "upper-triangle": squareform,
    "upper-with-diagonal": lambda m: m[~np.tri(len(m), k=-1, dtype=bool)],
    "flattened": np.ravel,
}


@pytest.fixture
def read(tmp_path):
    def read(name, text, **options):
        (tmp_path / name).write_text(text)
        return rp.read_graph(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "g.graphml",
            '<graphml><graph edgedefault="directed"><edge source="a" target="b" directed="0"/>'
            '<edge source="b" target="c" directed="1"/></graph></graphml>',
        ),
        (
            "nested.graphml",
            '<graphml><graph edgedefault="undirected"><node id="a"><graph edgedefault="directed">'
            '<edge source="b" target="c"/></graph></node><edge source="a" target="b"/></graph>'
            "</graphml>",
        ),
        ("first.gexf", GEXF.format(MUTUAL + ONE_WAY)),
        ("last.gexf", GEXF.format(ONE_WAY + MUTUAL)),
        ("g.dot", "digraph { a -> b [dir=none]; b -> c }"),
        ("g.json", '{"edges": [["a", "b", {"undirected": true}], ["b", "c"]]}'),
    ],
)
def test_each_edge_has_its_own_direction(read, name, text):
    arcs = read(name, text, directed=True).to_networkx().edges(data="weight")
    assert {u + v: weight for u, v, weight in arcs} == {"ab": 1, "ba": 1, "bc": 1}


def test_the_order_of_a_mutual_edge_does_not_matter(read):
    first, last = (read("g.gexf", GEXF.format(x)) for x in (MUTUAL + ONE_WAY, ONE_WAY + MUTUAL))
    assert weights(first) == weights(last)


@pytest.mark.parametrize(
    "text",
    [
        '{"graphDataset": {"edgeData": {"x": {"weight": 2}, "y": {"weight": 3}}, "fullGraph": '
        '{"edges": [{"key": "x", "source": 0, "target": 1}, {"key": "y", "source": 1, "target": 2}]'
        "}}}",
        '{"edges": [[0, 1], [1, 2]], "weights": [2, 3]}',
        '{"edge_index": [[0, 1, 1, 2], [1, 0, 2, 1]], "edge_weight": [2, 2, 3, 3]}',
        '{"edges": {"source": [0, 1], "target": [1, 2], "weight": [2, 3]}}',
    ],
)
def test_weights_that_stand_apart_from_their_edges(read, text):
    assert weights(read("g.json", text)) == {frozenset([0, 1]): 2, frozenset([1, 2]): 3}


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml"])
def test_an_attribute_that_is_declared_as_text_stays_text(tmp_path, suffix):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": "1.10", "b": "2", "c": "NaN"}, "code")
    getattr(nx, f"write_{suffix}")(graph, tmp_path / f"g.{suffix}")
    assert rp.read_graph(tmp_path / f"g.{suffix}").attributes["code"].tolist() == [
        "1.10",
        "2",
        "NaN",
    ]


def test_an_attribute_may_be_a_vector(read):
    graph = nx.path_graph("ab")
    nx.set_node_attributes(graph, {"a": [1.5, 2], "b": [3]}, "at")
    nodes = "".join(
        f'<node id="{name}"><attvalues><attvalue for="0" value="{value}"/></attvalues></node>'
        for name, value in graph.nodes(data="at")
    )
    declared = (
        '<attributes class="node"><attribute id="0" title="at" type="listfloat"/></attributes>'
    )
    files = {"g.gml": "\n".join(nx.generate_gml(graph)), "g.gexf": GEXF.format(declared + nodes)}
    for name, text in files.items():
        assert read(name, text).attributes["at"].tolist() == [[1.5, 2], [3]]


def test_dot_gives_a_new_vertex_the_defaults_of_its_block(read):
    text = "graph { node [team=x]; a; { node [team=y]; a -- b } c [team=z]; c -- d }"
    assert read("g.dot", text).attributes["team"].tolist() == ["x", "y", "z", "x"]


def test_a_matrix_of_pajek_may_have_its_sums(read):
    text = "*Vertices 4 2\n*Matrix\n2 0 2\n1 3 4\n3 3 6\n"
    assert sorted(weights(read("g.net", text)).values()) == [1, 2, 3]
    with pytest.raises(rp.InputError, match="line 4"):
        read("g.net", text.replace("1 3 4", "1 3 9"))


@pytest.mark.parametrize("member", ["a\\b one", "a\\\\b one"])
def test_a_member_with_a_backslash_and_a_name_twice(read, member):
    network = '*Network a\\b {}\n*Vertices 3\n1 "x"\n2 "y"\n3 "y"\n*Edges\n1 3\n'
    with pytest.warns(rp.RPBenchWarning, match="same name"):
        graph = read("g.paj", network.format("one") + network.format("two"), member=member)
    assert weights(graph) == {frozenset(["x", "y (id 3)"]): 1}


@pytest.mark.parametrize(
    ("name", "start", "call"), [("g.rds", b"X\n\0\0\0\3", "readRDS"), ("g.dat", b"RDX3\nX", "load")]
)
def test_a_file_of_r_gets_the_code_that_exports_it(tmp_path, name, start, call):
    (tmp_path / name).write_bytes(gzip.compress(start))
    with pytest.raises(rp.InputError, match=rf'(?s){call}\("{name}"\).*write\.csv'):
        rp.read_graph(tmp_path / name)


def stack_of(n):
    return [squareform(row) for row in np.random.default_rng(n).random((7, n * (n - 1) // 2))]


@given(st.sampled_from(list(FLATTEN)), st.integers(4, 9))
def test_vectorised_matrices_by_a_layout_that_the_error_offers(layout, n):
    table = np.array([FLATTEN[layout](matrix) for matrix in stack_of(n)])
    with pytest.raises(rp.InputError) as error:
        rp.read_graphs(table)
    assert layout in re.findall('layout="(.*?)"', str(error.value))
    graphs = rp.read_graphs(table, layout=layout)
    assert np.array_equal([graph.adjacency.toarray() for graph in graphs], stack_of(n))


@pytest.mark.parametrize("name", ["v.npz", "v.mat", "v.csv", "folder"])
def test_vectorised_matrices_in_files(tmp_path, name):
    table = np.array(list(map(squareform, stack_of(6))))
    np.savez(tmp_path / "v.npz", X=table, y=np.arange(7))
    scipy.io.savemat(tmp_path / "v.mat", {"X": table.T})
    pd.DataFrame(table, list("abcdefg")).add_prefix("e").to_csv(tmp_path / "v.csv")
    (tmp_path / "folder").mkdir()
    for k, vector in enumerate(table):
        np.save(tmp_path / f"folder/s{k}.npy", vector)
    graphs = rp.read_graphs(tmp_path / name, layout="upper-triangle")
    assert np.array_equal([graph.adjacency.toarray() for graph in graphs], stack_of(6))
