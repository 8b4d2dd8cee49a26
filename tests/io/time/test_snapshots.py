import pandas as pd
import pytest
from oracles import weights

import rpbench as rp
from rpbench.graph import edge_count

# A Sunday night, the Monday after it, and a fortnight later.
TIMES = pd.to_datetime(["2024-03-17 23:30", "2024-03-18 00:30", "2024-04-02 12:00"])


@pytest.fixture
def read(tmp_path):
    def read(times, **options):
        (tmp_path / "log.csv").write_text("from,to,time\n" + "".join(f'a,b,"{t}"\n' for t in times))
        return rp.read_snapshots(tmp_path / "log.csv", **options)

    return read


@pytest.mark.parametrize(
    "times",
    [
        *(
            TIMES.strftime(form)
            for form in (
                "%F",
                "%FT%TZ",
                "%d/%m/%Y %R",
                "%m/%d/%y",
                "%d.%m.%Y",
                "%d %b %Y",
                "%B %d, %Y %I:%M %p",
                "%Y%m%d",
            )
        ),
        TIMES.strftime("%FT%T+02:00"),
        TIMES.strftime("%a, %d %b %Y %T -0800 (PST)"),
        [int(time.timestamp()) for time in TIMES],
        [int(time.timestamp()) * 1000 for time in TIMES],
    ],
)
def test_times_in_any_spelling(read, times):
    weeks = read(times)
    assert list(weeks.times) == list(pd.date_range("2024-03-11", periods=4, freq="7D"))
    assert [edge_count(graph) for graph in weeks] == [1, 1, 0, 1]


def test_an_ambiguous_date_names_the_option(read):
    with pytest.raises(ValueError, match="dayfirst"):
        read(["01/02/2024", "01/03/2024"])
    assert len(read(["01/02/2024", "01/03/2024"], dayfirst=True, window="1D")) == 30


@pytest.mark.parametrize(
    ("times", "options", "cause"),
    [
        (["2024-01-01", "2024-01-02", "soon"], {}, "line 4.*'soon'"),
        (["2024-01-01", "2024-02-30"], {}, "line 3"),
        ([2001, 2005], {}, "numeric window"),
        (TIMES, {"window": 5}, "needs a unit"),
        (TIMES, {"window": "1s"}, "limit is 100,000"),
        (TIMES, {"window": "5m"}, "Cannot read the window"),
        (TIMES, {"start": "2030-01-01"}, "No row"),
    ],
)
def test_bad_times(read, times, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(times, **options)


def test_every_row_adds_weight_and_the_end_is_left_out(read):
    years = read([2001, 2001, 2003, 2004], window=1, end=2004)
    assert list(years.times) == [2001, 2002, 2003]
    assert weights(years[0]) == {frozenset("ab"): 2}


def test_a_folder_in_natural_order(tmp_path):
    for step in (10, 2, 1):
        (tmp_path / f"step{step}.txt").write_text(f"0 {step}\n")
    series = rp.read_snapshots(tmp_path)
    assert list(series.times) == [1, 2, 10]
    assert [weights(graph) for graph in series] == [
        {frozenset([0, step]): 1} for step in (1, 2, 10)
    ]


def test_a_pandas_table():
    table = pd.DataFrame({"When": TIMES.tz_localize("Asia/Tokyo"), "Sender": 1, "Recipient": 2})
    assert [edge_count(graph) for graph in rp.read_snapshots(table)] == [1, 1, 0, 1]


def test_enron(real):
    with pytest.warns(rp.RPBenchWarning, match="13 stray rows.*1979"):
        rp.read_snapshots(real("email_links.csv"))
    weeks = rp.read_snapshots(real("email_links.csv"), start="2000-01-01")
    counts = [edge_count(graph) for graph in weeks]
    assert (len(weeks[0]), len(weeks), sum(map(bool, counts)), sum(counts)) == (150, 128, 122, 3740)


@pytest.mark.parametrize(
    ("name", "window", "vertices", "rows", "windows"),
    [
        ("download.tsv.mit.tar.bz2", "1W", 96, 1_086_404, 34),
        ("primaryschool.csv.gz", "1D", 242, 125_773, 2),
        ("CollegeMsg.txt", "1Y", 1899, 59_835, 1),
    ],
)
def test_real_logs(real, name, window, vertices, rows, windows):
    series = rp.read_snapshots(real(name), window)
    assert (len(series[0]), sum(g.adjacency.sum() for g in series) / 2, len(series)) == (
        vertices,
        rows,
        windows,
    )
