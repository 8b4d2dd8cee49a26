import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from logs import CHANGE, write_log

import rpbench as rp
from rpbench import models
from rpbench.report.timeline import writing

COMMAND = ["timeline", "log.csv", "--window", "1D", "--output", "out"]


@pytest.fixture
def log(cli):
    write_log("log.csv")


@pytest.fixture
def undrawn(monkeypatch):
    """Leave out the figures and the page, which take most of the time."""
    monkeypatch.setattr(writing, "_save_figures", lambda *_: {})
    monkeypatch.setattr(writing, "render_page", lambda *_: "")


def test_it_says_what_happened_and_writes_what_the_functions_return(cli, log):
    Path("events.csv").write_text(f"{CHANGE},reshuffle\n2030-01-01,later\n")
    status, out, err = cli(*COMMAND, "--events", "events.csv")
    assert status == 0 and "outside the series" in err and "--rtol" in err
    assert "2 regimes" in out and f"{CHANGE}: a shift in the" in out and "“reshuffle”" in out
    assert "5 of 23 steps could not be tested" in out

    series = rp.read_snapshots("log.csv", "1D")
    steps = pd.read_csv("out/timeline.csv")
    released = ["time", "rp2_renormalized", "edit", "p_value", "alarm", "volume", "active_vertices"]
    assert list(steps) == released
    expected = rp.timeline(series, ["rp2_renormalized", "edit"])
    assert steps[list(expected)].to_numpy() == pytest.approx(expected.to_numpy())
    assert steps["volume"].tolist() == [graph.adjacency.sum() / 2 for graph in series[1:]]
    matrix = pd.read_csv("out/distances.csv", index_col="time").to_numpy()
    assert matrix == pytest.approx(rp.pairwise(series, "rp2_renormalized"))
    regimes = pd.read_csv("out/regimes.csv", parse_dates=["start", "end"])
    pd.testing.assert_frame_equal(regimes, rp.regimes(series), check_dtype=False)
    findings = pd.read_csv("out/changes.csv", parse_dates=["start", "end"])
    pd.testing.assert_frame_equal(findings, rp.changes(series), check_dtype=False)
    assert set(pd.read_csv("out/boundary_vertices.csv")["vertex"][:2]) == {"ann", "bo"}
    assert list(pd.read_csv("out/edges.csv")) == [
        "time",
        "source",
        "target",
        "score",
        "before",
        "after",
    ]
    assert list(pd.read_csv("out/vertices.csv")) == ["time", "vertex", "score"]
    names = ("timeline", "heat_map", "boundary_1")
    assert set(os.listdir("out/figures")) == {
        f"{n}.{k}" for n in names for k in ("png", "pdf", "csv")
    }

    # With no boundary left, its files go; the user's own stay.
    Path("out/figures/mine.png").write_text("mine")
    assert cli(*COMMAND, "--end", "2024-01-12")[0] == 0
    assert not list(Path("out").rglob("boundary*"))
    assert Path("out/figures/largest_step.pdf").exists() and Path("out/figures/mine.png").exists()


def test_an_alarm_is_explained_and_formulas_are_disarmed(cli, undrawn):
    rows = []
    for day in range(16):
        graph = models.draw("block_model", day, n=40, p_in=0.8, p_out=0).to_networkx()
        if day >= 12:
            graph.add_edge(0, 39)
        rows += [(f"={u}", f"={v}", f"2024-01-{day + 1:02}") for u, v in graph.edges]
    pd.DataFrame(rows, columns=["from", "to", "date"]).to_csv("log.csv", index=False)
    assert cli(*COMMAND)[0] == 0
    assert pd.read_csv("out/timeline.csv").query("alarm")["time"].iloc[0] == CHANGE
    causes = pd.read_csv("out/edges.csv").query("time == @CHANGE")
    assert set(causes.iloc[0][["source", "target"]]) == {"'=0", "'=39"}


def test_a_window_is_picked_and_can_slide(cli, log, undrawn):
    status, out, err = cli("timeline", "log.csv", "--end", "2024-01-08")
    assert status == 0 and "window" in err and out.startswith("7 windows")
    assert cli("timeline", "log.csv", "--window", "3D", "--step", "1D", "--output", "out")[0] == 0
    times = pd.to_datetime(pd.read_csv("out/timeline.csv")["time"])
    assert set(times.diff().dropna()) == {pd.Timedelta("1D")}


def test_a_very_long_series_leaves_no_window_out(cli, log, undrawn, monkeypatch):
    monkeypatch.setattr("rpbench.batch.series.MOST_WINDOWS", 12)
    status, _, err = cli(*COMMAND)
    assert status == 0 and "each 2 windows" in err
    assert len(pd.read_csv("out/timeline.csv")) == 23
    assert len(pd.read_csv("out/distances.csv")) == 12
    assert pd.read_csv("out/regimes.csv")["end"].iloc[-1] == "2024-01-24"


def test_a_slow_metric_of_the_user_gets_fewer_rows_unless_exact(cli, log, undrawn, monkeypatch):
    monkeypatch.setattr("rpbench.batch.series.LONGEST_EXACT", 1e-9)
    Path("my_sizes.py").write_text("def gap(a, b):\n    return abs(a.size() - b.size())\n")
    for flags, rows in (([], 12), (["--exact"], 24)):
        assert cli(*COMMAND, "--metric", "my_sizes.gap", *flags)[0] == 0
        assert len(pd.read_csv("out/distances.csv")) == rows


def test_estimates_are_marked(cli, undrawn):
    rng = np.random.default_rng(0)
    rows = [np.column_stack([rng.integers(1300, size=(3500, 2)), [t] * 3500]) for t in range(3)]
    pd.DataFrame(np.vstack(rows), columns=["from", "to", "time"]).to_csv("log.csv", index=False)
    status, _, err = cli(
        "timeline", "log.csv", "--window", "1", "--rtol", "0.02", "--output", "out"
    )
    assert status == 0 and "are estimates" in err
    steps = pd.read_csv("out/timeline.csv")
    assert (steps["rp2_renormalized_estimate_margin"] > 0).all()
    exact = rp.distance(*rp.read_snapshots("log.csv", 1)[:2], "rp2_renormalized")
    assert steps["rp2_renormalized"][0] == pytest.approx(exact, rel=0.04)
    assert pd.read_csv("out/edges.csv")["estimate"].all()
    assert pd.read_csv("out/distances_margin.csv").shape == (3, 4)


@pytest.mark.parametrize(
    "text",
    [
        "a,b,1\na,b,2\n",  # nothing changes
        "a,b,1\nb,c,9\n",  # most windows are empty
        "".join(f"a,b,{t / 2}\nb,{t > 8},{t / 2}\n" for t in range(18)),
    ],
)
def test_tiny_series_get_a_report(cli, text):
    Path("log.csv").write_text("source,target,time\n" + text)
    window = 0.5 if "." in text else 1
    assert cli("timeline", "log.csv", "--window", window, "--output", "out")[0] == 0
    assert " windows from " in Path("out/report.html").read_text("utf-8").partition("<h2>")[0]


@pytest.mark.parametrize(
    "name", ["edges.csv", "regimes.csv", "report.html", "figures/timeline.png"]
)
def test_the_users_files_are_replaced_only_by_force(cli, log, undrawn, name):
    Path("out/figures").mkdir(parents=True)
    Path("out", name).write_text("mine")
    status, _, err = cli(*COMMAND)
    assert status == 2 and name in err and "--force" in err
    assert [file.read_text() for file in Path("out").rglob("*.*")] == ["mine"]
    assert cli(*COMMAND, "--force")[0] == 0


def test_an_edited_file_is_the_users(cli, log, undrawn):
    assert cli(*COMMAND)[0] == 0
    assert cli(*COMMAND)[0] == 0
    with open("out/regimes.csv", "a") as file:
        file.write("my note\n")
    assert cli(*COMMAND)[0] == 2


@pytest.mark.parametrize("edges", ["time,source,target,score,before,after\n", "source,target\n"])
def test_a_folder_of_the_release_is_recognised_file_by_file(cli, log, undrawn, edges):
    files = {
        "timeline.csv": "time,rp2_renormalized,edit,p_value,alarm,volume,active_vertices\n",
        "edges.csv": edges,
        "vertices.csv": "time,vertex,score\n",
        "distances.csv": "time,2024-01-01,2024-01-02\n",
        "report.html": '<!doctype html>\n<title>Changes in x</title>\n<h2 id="when">When</h2>',
    }
    Path("out").mkdir()
    for name, text in files.items():
        Path("out", name).write_text(text)
    assert cli(*COMMAND)[0] == (0 if "score" in edges else 2)


def test_even_force_spares_the_input(cli):
    write_log("edges.csv", days=3)
    before = Path("edges.csv").read_bytes()
    assert cli("timeline", "edges.csv", "--window", "1D", "--output", ".", "--force")[0] == 2
    assert Path("edges.csv").read_bytes() == before


def write_flows(levels, sizes):
    """Flows between all pairs of the first so many places."""
    rng = np.random.default_rng(0)
    rows = [
        (f"place {u}", f"place {v}", time, level * rng.lognormal(0, 0.1))
        for time, (level, size) in enumerate(zip(levels, sizes, strict=True))
        for u in range(size * (level > 0))
        for v in range(u)
    ]
    pd.DataFrame(rows, columns=["source", "target", "time", "weight"]).to_csv(
        "flows.csv", index=False
    )


def test_a_collapse_shows_on_one_scale_and_is_nobodys_doing(cli):
    write_flows([100] * 12 + [6] * 12, [16] * 24)
    Path("events.csv").write_text("12,lockdown\n5,a fair\n")
    _, out, _ = cli(
        "timeline", "flows.csv", "--window", 1, "--events", "events.csv", "--output", "out"
    )
    assert "12: a shift in the volume" in out and "place" not in out
    assert "of a finding: “lockdown”" in out and "match no finding: “a fair”" in out
    page = Path("out/report.html").read_text("utf-8")
    data = json.loads(page.partition('id="data">')[2].partition("</script>")[0])
    drawn = data["networks"]["boundary_1"]
    darkness = [
        np.mean(drawn["matrices"][side]) / drawn["heaviest"] for side in ("before", "after")
    ]
    assert darkness == pytest.approx([0.9, 0.054], rel=0.1)


@pytest.mark.usefixtures("unrendered")
def test_growth_is_told_and_an_empty_window_names_nobody(cli):
    write_flows([1] * 20 + [0] + [1] * 19, range(10, 50))
    _, out, _ = cli("timeline", "flows.csv", "--window", 1, "--output", "out")
    assert "A trend" in out and "The last windows differ from the first" in out
    assert "20: a shock in the volume" in out and "led by" not in out
