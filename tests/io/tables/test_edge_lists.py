import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import weights

import rpbench as rp

CLEAN = "source,target,weight\nZoë,Al B,1.5\nAl B,NA,2\nNA,007,3\n007,7,4\n"
EXPECTED = {
    frozenset(pair): w
    for *pair, w in [("Zoë", "Al B", 1.5), ("Al B", "NA", 2), ("NA", "007", 3), ("007", 7, 4)]
}


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " , "),
        CLEAN.replace("Al B", '"Al B"').replace(",", " "),
        CLEAN.replace("Zoë", "Zoe\u0308"),
        CLEAN.replace("Al B", "Al\xa0B", 1),
        "Contacts, spring term\n\n" + CLEAN,
        "# exported\n" + CLEAN.replace("NA,007", "# more\nNA,007"),
        CLEAN.partition("\n")[2],
        "Note,WEIGHT,To,From\nx,1.5,Zoë,Al B\n,2,Al B,NA\ny,3,NA,007\nz,4,007,7\n",
        "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    ],
)
def test_a_file_as_people_save_it(read, text):
    assert weights(read(text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "a,b,heavy\n", "line 6.*'heavy' is not a number"),
        (CLEAN + "\na,b,-1\n", "line 7.*negative"),
        (CLEAN + "a,b,nan\n", "line 6.*NaN"),
        (CLEAN + "a,b,\n", "line 6.*weight is missing.*'weight'"),
        (CLEAN + "a,b,1,2\n", "line 6.*expected 3 fields"),
        (CLEAN + 'a,"b,1\n', "line 6.*quote"),
        ("1 2\n2 3\n3 4\n4\n", "line 4"),
        ('source,target,weight\na,b,"1,234"\n', "decimal"),
        (",A,B,C\na,0,1,0\nb,1,0,2\nc,0,2,0\n", "differ in labels"),
        (",a,b\na,0,n/a\nb,1,0\n", "line 2.*'n/a'"),
        ("", "empty"),
        (bytes(range(256)), "neither text"),
    ],
)
def test_a_bad_row_is_named(read, text, cause):
    with pytest.raises(ValueError, match=f"edges.csv.*{cause}"):
        read(text)


def test_directions(read, notices):
    assert dict(weights(read("a b\nb a\nb c\n"))) == {frozenset("ab"): 1, frozenset("bc"): 1}
    assert "directed" not in notices.text
    for rule, weight in ((None, 5), ("max", 3), ("binary", 1)):
        assert weights(read("a b 2\nb a 3\n", symmetrize=rule)) == {frozenset("ab"): weight}
    assert "symmetrised by the sum" in notices.text


def test_a_third_column_of_times_is_no_weight(read, notices):
    assert weights(read("1 2 1082040961\n2 1 1082155839\n")) == {frozenset([1, 2]): 2}
    assert "time = column 3" in notices.text


def test_columns_and_lengths(read):
    assert weights(read("4 a b\n", columns="weight,source,target", lengths=True)) == {
        frozenset("ab"): 0.25
    }
    assert weights(
        read("x,y,z\n2,a,b\n", columns={"source": "y", "target": "z", "weight": "x"})
    ) == {frozenset("ab"): 2}


def test_ids_match_networkx(read):
    assert rp.distance(read("2 1\n0 1\n"), nx.path_graph(3)) == 0


def test_an_adjacency_table(read):
    assert weights(read(",a,b,c\nb,2,0,1\na,0,2,0\nc,0,1,0\n")) == {
        frozenset("ab"): 2,
        frozenset("bc"): 1,
    }


@given(
    st.lists(
        st.text('xyé$,;" 0', min_size=1, max_size=5)
        .map(str.strip)
        .filter(lambda s: s not in ("", "0")),
        min_size=2,
        max_size=9,
        unique=True,
    ),
    st.sampled_from(",;\t"),
)
def test_what_pandas_writes_reads_back(read, names, delimiter):
    table = pd.DataFrame(
        {"source": names[:-1], "target": names[1:], "weight": range(1, len(names))}
    )
    expected = {frozenset(pair): w for *pair, w in table.itertuples(index=False)}
    assert weights(read(table.to_csv(index=False, sep=delimiter))) == expected
