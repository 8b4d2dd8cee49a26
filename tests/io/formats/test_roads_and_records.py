"""TNTP, records in JSON, UCINET's lists, and folders that hold one graph in two tables."""

import json

import pytest
from oracles import weights

import rpbench as rp

PATH = {frozenset([1, 2]): 5, frozenset([2, 3]): 4}
LINKS = """<NUMBER OF NODES> 4
<NUMBER OF LINKS> 3
<END OF METADATA>

~\tInit node\tTerm node\tCapacity\tFree Flow Time\t;
\t1\t2\t2.5\t6\t;
~ closed in winter
 2  1  2.5  6;
\t2\t3\t4\t1\t;
"""
TRIPS = (
    "<NUMBER OF ZONES> 3\n<END OF METADATA>\nOrigin 1\n 1 : 0.0; 2 : 2.0;\nOrigin 2\n1 : 3; 3:4;\n"
)
RECORDS = {"e1": {"from": 1, "to": 2, "weight": 5}, "e2": {"from": 2, "to": 3, "weight": 4}}


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("net.tntp", LINKS, {"weight": "Capacity"}),
        ("net.txt", LINKS, {"weight": "capacity"}),
        ("trips.tntp", TRIPS, {}),
        ("flow.tntp", "From To Volume Cost\n1 2 2.5 9\n2 1 2.5 9\n2 3 4 9\n", {}),
        ("keyed.json", json.dumps(RECORDS), {}),
        ("wrapped.json", json.dumps({"count": 2, "results": list(RECORDS.values())}), {}),
        ("both.json", json.dumps({"version": 1, "routes": RECORDS}), {}),
    ],
)
def test_a_weighted_path(saved, name, text, options):
    assert weights(rp.read_graph(saved(name, text), **options)) == PATH


def test_links_count_once_each_and_declared_vertices_are_kept(saved):
    with pytest.warns(rp.RPBenchWarning, match='weight="Capacity"'):
        graph = rp.read_graph(saved("net.tntp", LINKS))
    assert (len(graph), sorted(weights(graph).values())) == (4, [1, 2])
    with pytest.raises(rp.InputError, match="declares 9 links"):
        rp.read_graph(saved("net.tntp", LINKS.replace("LINKS> 3", "LINKS> 9")), weight=None)


def test_records_of_vertices_with_their_neighbours(saved):
    people = {"1": {"name": "Al", "knows": [2]}, "2": {"name": "Bo", "knows": [3]}}
    assert set(weights(rp.read_graph(saved("people.json", json.dumps(people))))) == set(PATH)


@pytest.mark.parametrize("rows", ["edgelist1\nAl bo\nBO al\nbo Cy", "nodelist1\nAl bo\nBo AL Cy"])
def test_ucinet_lists_hold_ordered_pairs_and_ignore_case(saved, rows):
    form, _, data = rows.partition("\n")
    graph = rp.read_graph(saved("g.dl", f"dl n=3 format={form}\nlabels embedded\ndata:\n{data}\n"))
    assert weights(graph) == {frozenset(["Al", "bo"]): 2, frozenset(["bo", "Cy"]): 1}


@pytest.mark.parametrize(
    "names", [("edges.csv", "nodes.csv"), ("Town_Links.csv", "Town_Nodes.csv"), ("b.csv", "a.csv")]
)
def test_a_table_of_edges_and_one_of_vertices_are_one_graph(saved, tmp_path, names):
    saved(names[0], "Source,Target,Weight\n1,2,5\n2,3,4\n")
    saved(names[1], "Id,Label\n1,Al\n2,Bo\n3,Cy\n4,Di\n")
    graph = rp.read_graph(tmp_path)
    assert (graph.labels, weights(graph)) == ((1, 2, 3, 4), PATH)


def test_each_of_several_pairs_is_a_graph(saved, tmp_path):
    for town, count in (("east", 3), ("west", 5)):
        saved(f"{town}-edges.csv", "source,target\n1,2\n")
        saved(f"{town}-nodes.csv", "id\n" + "".join(f"{k + 1}\n" for k in range(count)))
    assert list(map(len, rp.read_graphs(tmp_path))) == [3, 5]
