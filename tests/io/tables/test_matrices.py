import networkx as nx
import numpy as np
import pandas as pd
import pytest
from oracles import weights

import rpbench as rp
from rpbench.graph import edge_count

KARATE = nx.Graph(nx.karate_club_graph().edges)
EDGES = nx.to_pandas_edgelist(KARATE)
CORRELATIONS = ",x,y,z\nx,1,0.5,-0.25\ny,0.5,1,0.75\nz,-0.25,0.75,1\n"


def total(graph):
    return graph.adjacency.sum() / 2


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ('"","X7","X8","X9"\n"7",0,2,0\n"8",2,0,3\n"9",0,3,0\n', (7, 8, 9)),
        ('"","V1","V2","V3"\n"1",0,2,0\n"2",2,0,3\n"3",0,3,0\n', (1, 2, 3)),
        (",a,b,c\na,NaN,2,0\nb,2,NaN,3\nc,0,3,NaN\n", ("a", "b", "c")),
        (";a;b;c\na;0;2,5;0\nb;2,5;0;2,5\nc;0;2,5;0\n", ("a", "b", "c")),
        (",a,b,c,\na,0,2,0,\nb,2,0,3,\nc,0,3,0,\n", ("a", "b", "c")),
        (",a,b,c\na,0\nb,2,0\nc,0,3,0\n", ("a", "b", "c")),
        (",from,to,weight\nfrom,0,2,0\nto,2,0,3\nweight,0,3,0\n", ("from", "to", "weight")),
        (",a,b,All\na,0,5,5\nb,5,0,5\nAll,5,5,10\n", ("a", "b")),
        ("# a b c\n0 2 0\n2 0 3\n0 3 0\n", (0, 1, 2)),
    ],
)
def test_a_square_matrix(read, text, labels):
    graph = read(text)
    assert (graph.labels, total(graph)) == (labels, 5)


def test_correlations_name_the_option_that_reads_them(read):
    with pytest.raises(rp.InputError, match="negative='drop'"):
        read(CORRELATIONS)
    assert total(read(CORRELATIONS, negative="drop")) == 1.25
    assert total(read(CORRELATIONS, negative="abs")) == 1.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",a,b,c\na,0,NaN,1\nb,2,0,3\nc,1,3,0\n", "line 2.*NaN"),
        (",a,b,c\na,0,2,1\nb,2,0,3\nc,1,three,0\n", "line 4.*'three'"),
        (",a,a,c\na,0,2,1\na,2,0,3\nc,1,3,0\n", "same label"),
        ("0 1 1 0 1\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 1\n", "cut short"),
    ],
)
def test_a_damaged_matrix_is_refused(read, text, cause):
    with pytest.raises(rp.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C\na,0,2,0\nb,2,0,3\nc,0,3,0\n",
        ",a,b,see\na,0,2,0\nb,2,0,3\nc,0,3,0\n",
        ",a,b,c\na,0,2,0\nb,2,0,3\n",
    ],
)
def test_labels_that_differ_ask_and_the_advice_mends_them(read, advised, text):
    with pytest.raises(rp.InputError, match="differ in labels") as error:
        read(text)
    graph = read(text, **advised(error.value)[0])
    assert weights(graph) == {frozenset("ab"): 2, frozenset("bc"): 3}


def test_a_square_table_of_two_kinds(read, advised):
    assert len(read(",x,y,z\na,1,1,0\nb,0,1,0\nc,1,0,1\n")) == 6
    hollow = ",x,y,z\na,0,1,0\nb,0,0,1\nc,1,1,0\n"
    with pytest.raises(rp.InputError) as error:
        read(hollow)
    assert {len(read(hollow, **options)) for options in advised(error.value)} == {3, 6}


@pytest.mark.parametrize(
    "frame",
    [
        pd.crosstab(EDGES.source, EDGES.target),
        pd.crosstab(EDGES.source, EDGES.target, margins=True),
        pd.crosstab(EDGES.source.to_numpy(), EDGES.target.to_numpy()),
        pd.crosstab(EDGES.source, EDGES.target).rename_axis(index=None, columns=None),
        EDGES.assign(w=1).pivot(index="source", columns="target", values="w"),
        EDGES.value_counts().to_frame(),
        EDGES.set_index("source"),
        EDGES.sample(frac=1, random_state=0),
        EDGES.astype("category"),
        EDGES.astype(float),
        EDGES.convert_dtypes(dtype_backend="pyarrow"),
        EDGES.groupby("source").agg(list),
        pd.DataFrame(EDGES.to_numpy()),
        nx.to_pandas_adjacency(KARATE).astype(bool),
        nx.to_pandas_adjacency(KARATE).mask(np.eye(34, dtype=bool)),
        nx.to_pandas_adjacency(KARATE, nodelist=range(34)).rename_axis("name").reset_index(),
    ],
    ids=range(16),
)
def test_any_frame_of_karate_is_karate(frame):
    assert rp.distance(frame, KARATE, "edit") == 0


def test_a_crosstab_in_a_file(read):
    assert rp.distance(read(pd.crosstab(EDGES.source, EDGES.target).to_csv()), KARATE, "edit") == 0


def test_the_crosstab_of_a_cycle_is_the_cycle():
    frame = pd.crosstab(pd.Series([0, 1, 2], name="from"), pd.Series([1, 2, 0], name="to"))
    assert rp.distance(frame, nx.cycle_graph(3), "edit") == 0


def test_a_crosstab_of_users_and_items_is_two_mode():
    frame = pd.crosstab(pd.Series([0, 1, 1], name="user"), pd.Series([0, 0, 1], name="item"))
    graph = rp.read_graph(frame)
    assert (graph.labels, edge_count(graph)) == (("user 0", "user 1", "item 0", "item 1"), 3)


def test_a_matrix_has_no_column_of_weights_or_times(saved):
    path = saved("0 2 0\n2 0 3\n0 3 0\n")
    assert total(rp.read_graph(path, weight="value")) == 5
    with pytest.raises(rp.InputError, match="no rows with times"):
        rp.read_snapshots(path, window=1)


TOWNS = ["Cork", "Graz", "Lund", "Nice", "Riga"]
MILES = pd.DataFrame(np.add.outer(range(5), range(5)) * (1.5 - 1.5 * np.eye(5)), TOWNS, TOWNS)
NAMED = MILES.rename_axis("town")
NUMBERED = NAMED.reset_index().set_axis(range(1, 6))


def under_header(row):
    return NAMED.to_csv().replace("\n", f"\n{row}\n", 1)


@pytest.mark.parametrize(
    "text",
    [
        NAMED.reset_index().to_csv(),
        NUMBERED.to_csv(index_label="No"),
        NUMBERED.replace(0, np.nan).to_csv(sep=" ", index_label=False, na_rep="NA"),
        NAMED.set_index([list("NNSSS")], append=True)
        .swaplevel()
        .rename_axis(["zone", "town"])
        .to_csv(),
        NAMED.assign(code=list("abcde"), note=list("vwxyz")).to_csv(),
        NAMED.set_axis(pd.MultiIndex.from_arrays([list("NNSSS"), TOWNS]), axis=1).to_csv(),
        NAMED.set_axis([""] * 5).to_csv(index_label="town"),
        NAMED.set_axis([""] * 5, axis=1).to_csv(),
        "About,Miles,,,,\n" + NAMED.to_csv(),
        "From,To,To,To,To,To\n" + NAMED.to_csv(),
        NAMED.reset_index().iloc[:, ::-1].to_csv(index=False),
        under_header(",-,-,-,-,-"),
        under_header("unit,mi,mi,mi,mi,mi"),
    ],
    ids=range(13),
)
def test_whatever_stands_around_a_matrix(read, text):
    assert weights(read(text)) == weights(rp.read_graph(MILES))


def test_sides_that_overlap_with_na_for_no_edge(read):
    text = '"who" "c" "d" "e" "f"\n"a" 1 NA NA 1\n"b" NA 1 NA NA\n"c" NA 1 1 NA\n"d" NA NA NA 1\n'
    assert set(weights(read(text))) == set(map(frozenset, ["ac", "af", "bd", "cd", "ce", "df"]))
