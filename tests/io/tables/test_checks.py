"""A reading stands only if its graph fits the table; and advice is tried before it is given."""

import itertools
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import weights

import rpbench as rp
from rpbench.graph import edge_count

pytestmark = pytest.mark.filterwarnings("error::rpbench.RPBenchWarning")
PLACES = ["Oslo", "Lima", "Kyiv", "Pune", "Doha"]
PAIRS = list(itertools.permutations(PLACES, 2))
RING = [(i, (i + 1) % 12) for i in range(12)]


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).lstrip() + "\n"


def total(graph):
    return graph.adjacency.sum() / 2


@given(
    st.lists(st.booleans(), min_size=20, max_size=20).filter(lambda ties: 0 < sum(ties) < 20),
    st.sampled_from([("0", "1"), ("no", "yes"), ("FALSE", "TRUE")]),
)
def test_a_list_of_all_pairs_is_the_matrix_of_its_ties(read, ties, words):
    matrix = pd.DataFrame(0, PLACES, PLACES)
    for (a, b), tie in zip(PAIRS, ties, strict=True):
        matrix.loc[a, b] = int(tie)
    rows = [(a, b, words[tie]) for (a, b), tie in zip(PAIRS, ties, strict=True)]
    rows += [(a, a, "NA") for a in PLACES]
    assert weights(read(csv("ego,alter,asks", rows))) == weights(rp.read_graph(matrix))


def test_a_panel_of_fixed_pairs_takes_its_measure(saved):
    rows = [(u, v, year, u + year % 10) for year in (2001, 2002, 2003) for u, v in RING]
    series = rp.read_snapshots(saved(csv("from,to,year,load", rows)), window=1)
    assert list(map(total, series)) == [66 + 12, 66 + 24, 66 + 36]


def test_of_several_measures_it_asks_and_shows_each_graph(read, advised):
    rows = [(a, b, int(k < 3), int(k % 2)) for k, (a, b) in enumerate(PAIRS)]
    text = csv("from,to,help,trust", rows)
    with pytest.raises(rp.InputError, match="Every pair is listed") as error:
        read(text)
    shown = re.findall(r"with (\d+) vertices and (\d+) edges", str(error.value))
    graphs = [read(text, **options) for options in advised(error.value)]
    assert [(str(len(each)), str(edge_count(each))) for each in graphs] == shown
    assert len(graphs) == 2 and edge_count(graphs[0]) == 3
    assert edge_count(read(text, weight=None)) == 10


def test_a_complete_graph_beside_varying_words_is_doubted(read):
    rows = [(a, b, "ally" if a < b else "none") for a, b in PAIRS]
    with pytest.warns(rp.RPBenchWarning, match="every pair is listed, while 'status'"):
        read(csv("from,to,status", rows))


def test_a_busy_log_among_a_few_is_complete_and_right(read):
    rng = np.random.default_rng(0)
    rows = [(*PAIRS[rng.integers(20)], f"mail {k}") for k in range(300)]
    assert edge_count(read(csv("from,to,subject", rows))) == 10


@pytest.mark.parametrize("title", ["synapses", "cnt", "Nbr", "num_calls", "intensity"])
def test_an_unused_weight_is_named(read, title):
    text = csv(f"source,target,kind,{title}", [(u, v, "x", 2 + u % 3) for u, v in RING])
    with pytest.warns(rp.RPBenchWarning, match=f'weight="{title}"'):
        assert total(read(text)) == 12
    assert (total(read(text, weight=title)), total(read(text, weight=None))) == (36, 12)


@pytest.mark.parametrize("title", ["distance", "type", "edge_id", "source_age", "lat"])
def test_other_numbers_are_left_in_peace(read, title):
    assert total(read(csv(f"source,target,{title}", [(u, v, 2 + u % 3) for u, v in RING]))) == 12


@pytest.mark.parametrize("bad", ["", "n.a.", "-4", "inf"])
def test_a_guessed_weight_that_fails_is_no_weight(read, bad):
    rows = [(u, v, 3 + u % 2, bad if u == 5 else 7 + u) for u, v in RING]
    with pytest.warns(rp.RPBenchWarning, match="'amount' is no weight.*line 7"):
        assert total(read(csv("source,target,lanes,amount", rows))) == 12
    with pytest.raises(rp.InputError, match=r"(?s)line 7.*'amount'"):
        read(csv("source,target,lanes,amount", rows), weight="amount")


def test_a_bad_weight_names_its_column_and_a_way_that_works(read, advised):
    text = csv("source,target,Weight", [(u, v, "" if u == 5 else 2) for u, v in RING])
    with pytest.raises(rp.InputError, match=r"line 7.*'Weight'") as error:
        read(text)
    assert [total(read(text, **options)) for options in advised(error.value)] == [12]


def test_seconds_in_sorted_blocks_are_no_weights(read):
    rows = [(*RING[k % 5], 90_000 + 4000 * ((k + 11) % 30)) for k in range(30)]
    assert total(read(csv("", rows))) == 30


def test_weights_that_count_the_rows_are_doubted(read):
    with pytest.warns(rp.RPBenchWarning, match="may be ids"):
        read(csv("", [(5 * u % 12, 5 * v % 12, u + 1) for u, v in RING]))


def test_two_kinds_of_numbers(read):
    rows = [(1 + k // 3, 1 + 2 * k) for k in range(15)]
    assert len(read(csv("CrateId,PartId", rows))) == 5 + 15
    with pytest.warns(rp.RPBenchWarning, match="layout='two-mode'"):
        assert len(read(csv("CrateId,PartId", RING))) == 12


@pytest.mark.parametrize("lasting", [0, 2])
def test_steps_called_start_and_end_are_no_vertices(read, lasting):
    rows = [(50 + 3 * u, u, v, "wire", u // 2, u // 2 + lasting) for u, v in RING]
    graph = read(csv("TXN,ACCOUNT,OTHER_ACCOUNT,HOW,start,end", rows))
    assert set(weights(graph)) == set(map(frozenset, RING))


def test_the_ends_may_stand_far_into_a_record(read):
    rows = [(1 + u % 2, 1 + u % 3, 0.5 + u, 1, "N", 1, 0, 2, 2, 70 + u, 70 + v) for u, v in RING]
    header = "VendorID,riders,km,RateID,flag,pay,tax,a,c,BoardStopID,AlightStopID"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert set(read(csv(header, rows)).labels) == set(range(70, 82))


def test_a_day_of_the_month_gives_way_to_a_running_clock(saved):
    rows = [(43_200 * k, [30, 31, 1, 2][k // 2], *RING[k]) for k in range(8)]
    series = rp.read_snapshots(saved(csv("contact_time,day,id1,id2", rows)), "1D")
    assert [min(map(min, weights(graph))) for graph in series] == [0, 2, 4, 6]


def test_mostly_loops_under_plain_titles_are_doubted(read):
    with pytest.warns(rp.RPBenchWarning, match="only 1 of the 6 rows"):
        read(csv("source,target", [*[(k, k) for k in range(5)], (0, 1)]))


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        ("from,to,weight\na,b,2\n,z,9\nb,c,3\n", "without a source: 1"),
        ("from,to,weight\na,b,2\nc,,9\nb,c,3\n", "without a target"),
        ("from,to,weight\na,b,2,checked\nb,c,3\n", "past column 3 in 1 row"),
        ("a b 1 #x\na b 1 #x #y\nb c 1\nb c 2 see 4\n".replace("#", "@"), "past column 3 in 3"),
        ("from,to,weight\na,b,2\nfrom,to,weight\nb,c,3\n", "repeat the header: 1"),
        ("from,to,weight\na,b,2\nb,c,3\nSource: a survey\nmade up\n", "2 notes"),
        ("from,to,weight\nfrom,to,persons\na,b,2\nb,c,3\n", "title"),
        ("from to weight\na\tb\t2\nb\tc\t3\n", ""),
        ("Trade;\n;\nfrom,to,weight;\na,b,2;\nb,c,3;\n", "title"),
    ],
)
def test_one_odd_row_stops_nothing(read, notices, text, skipped):
    graph = read(text)
    assert weights(graph) == {frozenset("ab"): 2, frozenset("bc"): 3} and len(graph) == 3
    assert skipped in notices.text


def test_rows_of_totals_in_a_list(read):
    rows = [(a, b, 1 + k) for k, (a, b) in enumerate(PAIRS)]
    rows += [(a, "Total", sum(w for u, _, w in rows if u == a)) for a in PLACES]
    graph = read(csv("from,to,value", rows))
    assert (len(graph), total(graph)) == (5, 210)


FLOWS = pd.DataFrame(np.random.default_rng(0).integers(300, 9000, (5, 5)), PLACES, PLACES)
MOVED = FLOWS - np.diag(np.diag(FLOWS))


def published(frame, **options):
    return frame.rename_axis("Born in").to_csv(**options)


@pytest.mark.parametrize(
    "text",
    [
        published(FLOWS.assign(Total=FLOWS.sum(axis=1))),
        published(FLOWS.assign(Out=MOVED.sum(axis=1), Net=MOVED.sum() - MOVED.sum(axis=1))),
        published(pd.concat([FLOWS, FLOWS.sum().to_frame("Insgesamt").T])),
        published(pd.concat([FLOWS.sum(axis=1).rename("All"), FLOWS], axis=1)),
        published(FLOWS.map("{:,}".format)),
        published(FLOWS.rename(columns=lambda name: f"{name} ({PLACES.index(name) + 2})")),
        published(FLOWS, lineterminator="\n").replace("\n", ",\n"),
        "Table 4. Movers,,,,,\n,Lives in,,,,\n" + published(FLOWS) + "Note: rounded,,,,,\n",
        FLOWS.to_csv(sep="\t", index_label=False),
    ],
    ids=range(9),
)
def test_a_matrix_as_an_office_publishes_it(read, text):
    assert weights(read(text)) == weights(rp.read_graph(FLOWS))


def test_one_label_that_differs_is_named(read, advised):
    text = published(FLOWS.rename(index={"Doha": "Doha City"}))
    with pytest.raises(rp.InputError, match="'Doha City'") as error:
        read(text)
    assert total(read(text, **advised(error.value)[0])) == MOVED.sum().sum()


def test_a_slip_of_one_letter_among_many_labels_is_mended(read):
    towns = [f"{name}{ending}" for name in PLACES for ending in ("borough", "ville")]
    frame = pd.DataFrame(np.arange(100).reshape(10, 10), towns, ["Osloborogh", *towns[1:]])
    with pytest.warns(rp.RPBenchWarning, match="'Osloborogh' is taken for 'Osloborough'"):
        assert read(published(frame)).labels == tuple(towns)


def test_numbered_rows_under_a_header_without_a_corner(read):
    cells = np.random.default_rng(0).integers(2, size=(8, 5))
    text = pd.DataFrame(cells, range(101, 109), PLACES).to_csv(sep="\t", index_label=False)
    graph = read(text)
    assert (len(graph), edge_count(graph)) == (13, cells.sum())


def test_published_tables(real):
    """None is wrong without a warning that names the right column."""
    listing = real("EXPECTED.csv")
    unwarned = 0
    for name, vertices, edges, weight in pd.read_csv(listing).iloc[:, :4].to_numpy():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = rp.read_graph(listing.with_name(name))
        if total(graph) != pytest.approx(weight, abs=0.01) and not np.isnan(weight):
            (column,) = re.findall('weight="(.*?)"', str(caught[0].message))
            graph = rp.read_graph(listing.with_name(name), weight=column, symmetrize="sum")
            assert total(graph) == pytest.approx(weight), name
        else:
            unwarned += 1
        assert (len(graph), edge_count(graph)) == (vertices, edges), name
    assert unwarned >= 28


def test_a_slip_in_one_name_does_not_hide_that_every_pair_is_listed(read):
    rows = [(a, b, int(b == a + 1)) for a, b in itertools.permutations(range(8), 2)]
    assert edge_count(read(csv("ego,alter,tie", [*rows, ("x", 1, 0)]))) == 7


def test_two_columns_of_distinct_text_around_the_ends(read):
    rows = [(f"k{u}", f"p{u}", f"p{v}", f"deal {u}", "x", "y", "z") for u, v in RING]
    assert edge_count(read(csv("key,from,to,label,a,b,c", rows))) == 12


def test_a_column_of_yes_and_no_may_say_which_pairs_are_edges(read):
    text = csv("source,target,size,seen,depth", [(u, v, -u, u < 4, -v) for u, v in RING])
    with pytest.warns(rp.RPBenchWarning, match='weight="seen"'):
        assert edge_count(read(text)) == 12
    assert edge_count(read(text, weight="seen")) == 4


def test_zeros_in_a_weight_that_nothing_names_are_doubted(read):
    text = csv("", [(u, v, "reply", u % 2, 1_500_000_000 + 999 * u) for u, v in RING])
    with pytest.warns(rp.RPBenchWarning, match="0 in 50% of the rows"):
        assert edge_count(read(text)) == 6
    assert edge_count(read(text, weight=None)) == 12


def test_the_source_of_a_post_is_an_app(read, advised):
    rows = [(f"p{u}", ["web", "phone"][u % 2], f"p{v}" if u % 4 else "NA") for u, v in RING]
    text = csv("author,source,reply_to", rows)
    with pytest.raises(rp.InputError, match="more than one way") as error:
        read(text)
    graph = read(text, **advised(error.value)[0])
    assert set(weights(graph)) == {frozenset([f"p{u}", f"p{v}"]) for u, v in RING if u % 4}
    with pytest.warns(rp.RPBenchWarning, match='columns="source=author"'):
        read(text.replace("reply_to", "target"))
    assert weights(read(text.replace("reply_to", "target"), columns="source=author")) == weights(
        graph
    )


@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight\nage,% fat,1\n% fat,bmi,2\n# visits,age,3\n# a remark\n",
        "age\t# visits\t1\n# visits\tbmi\t2\nbmi\tage\t3\n",
        "source,target,weight\nage,bmi,1\n% fat,bmi,5\n# age,bmi,9\n",
        "source target weight\nage %fat 1\n%fat bmi 5\n",
    ],
)
def test_a_label_may_start_like_a_comment(read, text):
    assert total(read(text)) == 6


def test_a_comment_that_may_be_a_row_is_named(read):
    text = "source,target,weight\nage,bmi,1\n# visits,bmi,5\n"
    with pytest.warns(rp.RPBenchWarning, match="put it in quotes"):
        assert total(read(text)) == 1
    assert total(read(text.replace("# visits", '"# visits"'))) == 6


def test_a_mark_within_quotes_parts_no_cells(read):
    assert read('"Lee, Ann" "Kim, Bo" 2\n"Kim, Bo" Cy 3\n').labels == ("Lee, Ann", "Kim, Bo", "Cy")


def test_timed_weights_are_named(read):
    with pytest.raises(rp.InputError, match=r"timed weights are not supported.*GEXF"):
        read('Source,Target,Weight\na,b,"<[2001, 2003, 1.5]>"\n')


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", {"ab", "ba", "bc"}),
        ("source,target,directed\na,b,false\nb,a,false\n", {"ab", "ba"}),
        ("# An undirected network\na b\nb c\n", {"ab", "ba", "bc", "cb"}),
    ],
)
def test_rows_that_say_they_have_no_direction(read, text, arcs):
    found = read(text, directed=True).to_networkx().edges(data="weight")
    assert {u + v: weight for u, v, weight in found} == dict.fromkeys(arcs, 1)


@pytest.mark.parametrize(
    "months",
    [("Dec-68", "Jan-69"), ("Dec68", "Jan69"), ("12/1968", "1/1969"), ("1968M12", "1969M01")],
)
def test_months(saved, months):
    series = rp.read_snapshots(
        saved(csv("from,to,month", zip("ab", "bc", months, strict=True))), "1M"
    )
    assert list(map(str, series.times.date)) == ["1968-12-01", "1969-01-01"]
