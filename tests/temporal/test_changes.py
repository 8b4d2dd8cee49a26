"""rp.changes, on series whose truth is known by construction."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpbench as rp
from rpbench.experiments.comparison.calibration import quiet_series
from rpbench.experiments.comparison.calibration.quiet_series import contacts
from rpbench.experiments.comparison.detection_events import DEFAULT, known_events
from rpbench.experiments.paper.real_series import SeriesSpec
from rpbench.experiments.support.eventful_series import (
    EVENTFUL,
    odd_window,
    replacement,
    spikes,
    storms,
    volume_step,
)
from rpbench.graph.sequence import partial_windows
from rpbench.models.plantings import plant

COLUMNS = ["start", "end", "kind", "what", "size", "p_value"]
CLUB = nx.karate_club_graph()


def rng():
    return np.random.default_rng(1)


def rows(table):
    return table[COLUMNS[:4]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("one_window_shock", [25, 25, "shock", "volume"]),
        ("halved_volume", [25, 49, "shift", "volume"]),
        ("replaced_hubs", [7, 9, "shift", "vertices"]),
        ("noisier_weights", [20, 39, "shift", "variability"]),
    ],
)
def test_a_finding_says_what_changed(kind, expected):
    assert expected in rows(rp.changes(EVENTFUL[kind](rng())[0]))


def test_jumps_are_told_from_the_growth_around_them():
    found = rp.changes(EVENTFUL["jumps_amid_growth"](rng())[0]).set_index("kind")["start"]
    assert {15, 35} <= set(found["shift"]) and found["trend"] == 0


def test_a_change_of_structure_alone():
    series = plant(contacts(rng(), [400] * 30), "split", 12, seed=0)
    assert rows(rp.changes(series, "green")) == [[12, 29, "shift", "structure"]]


@pytest.mark.parametrize("name", ["more_vertices", "more_contacts", "accumulating"])
def test_steady_growth_is_a_trend_and_one_regime(name):
    series = quiet_series.GROWING[name](rng())
    assert [row[:3] for row in rows(rp.changes(series))] == [[0, 39, "trend"]]
    assert len(rp.regimes(series)) == 1


@pytest.mark.parametrize(
    ("before", "after", "length"), [(30, 70, 20), (160, 100, 24), (40, 90, 200)]
)
def test_a_step_in_the_volume(before, after, length):
    series, (start,) = volume_step(rng(), before, after, length)
    assert rows(rp.changes(series)) == [[start, length - 1, "shift", "volume"]]


@pytest.mark.parametrize(("count", "factor"), [(6, 10), (9, 3), (5, 0.2)])
def test_spikes_do_not_hide_each_other(count, factor):
    series, places = spikes(rng(), count, factor)
    assert sorted(rows(rp.changes(series))) == [[at, at, "shock", "volume"] for at in places]


@pytest.mark.parametrize("width", [12, 25])
def test_a_gradual_replacement_is_one_trend_that_spans_it(width):
    series, (first, last) = replacement(rng(), width)
    ((start, end, kind, _),) = rows(rp.changes(series))
    assert kind == "trend" and abs(start - first) <= 3 and abs(end - last) <= 3


def test_a_trend_too_slow_for_any_block_of_a_long_series():
    found = rp.changes(contacts(rng(), np.linspace(300, 420, 150)))
    assert [row[2:] for row in rows(found)] == [["trend", "volume"]]
    assert found["end"][0] - found["start"][0] > 100


def test_a_flood_hides_no_shift_beside_it():
    volumes = np.repeat([200, 500], 15)
    volumes[12] = 50_000
    found = sorted(rows(rp.changes(contacts(rng(), volumes))))
    assert found == [[12, 12, "shock", "volume"], [15, 29, "shift", "volume"]]


def test_a_late_flood_in_a_rhythm_is_one_shock_and_leaves_no_echo():
    volumes = np.tile(np.repeat([500, 900, 500], [8, 10, 6]), 4)
    volumes[80] = 30_000
    assert rows(rp.changes(contacts(rng(), volumes))) == [[80, 80, "shock", "volume"]]


def test_a_slight_fall_in_the_volume_explains_no_change_of_structure():
    series = plant(contacts(rng(), np.repeat([300, 270], 12)), "swap", 12, seed=0)
    assert rp.regimes(series)["start"].tolist() == [0, 12]


@pytest.mark.parametrize("metric", [None, "green"])
def test_one_window_of_another_structure_is_a_shock(metric):
    series, (at,) = odd_window(rng(), 30)
    assert rows(rp.changes(series, metric)) == [[at, at, "shock", "structure"]]


def test_shocks_of_structure_in_a_rhythm_do_not_hide_each_other():
    series, places = storms(rng(), 5, 0.7)
    assert sorted(row[:3] for row in rows(rp.changes(series))) == [[x, x, "shock"] for x in places]


def test_steady_growth_is_no_shift_for_one_metric_either():
    generator = rng()
    tables = [rp.changes(quiet_series.short_growth(generator), "green") for _ in range(10)]
    assert sum("shift" in set(table["kind"]) for table in tables) <= 1


def test_a_feed_that_gets_stuck_is_calmer():
    series = contacts(rng(), [300] * 20)
    assert [19, 39, "shift", "variability"] in rows(rp.changes(series + series[-1:] * 20))


def test_a_holiday_stands_out_from_the_weekends():
    volumes = [900, 900, 900, 900, 900, 300, 200] * 8
    volumes[30] = 300
    assert rows(rp.changes(contacts(rng(), volumes))) == [[30, 30, "shock", "volume"]]


def test_one_empty_window_among_busy_ones_is_a_shock():
    series = contacts(rng(), [300] * 12 + [0] + [300] * 12)
    assert rows(rp.changes(series)) == [[12, 12, "shock", "volume"]]


def test_nights_are_no_findings_but_a_closure_is():
    assert rp.changes(contacts(rng(), ([300] * 8 + [0] * 4) * 4)).empty
    closed = rp.changes(contacts(rng(), [300] * 12 + [0] * 5 + [300] * 12))
    assert sorted(rows(closed)) == [[12, 16, "shift", "volume"], [17, 28, "shift", "volume"]]


def test_regimes_lie_between_the_shifts_and_times_name_the_windows():
    times = pd.date_range("2024-01-01", periods=45)
    volumes = [300] * 8 + [50] + [300] * 11 + [900] * 12 + [450] * 13
    series = dict(zip(times, contacts(rng(), volumes), strict=True))
    found = rp.changes(series)
    assert found["p_value"].is_monotonic_increasing
    shifts = found.query("kind == 'shift'").sort_values("start")[["start", "end"]]
    assert shifts["start"].tolist() == [times[20], times[32]]
    assert shifts.to_numpy().tolist() == rp.regimes(series)[["start", "end"]][1:].values.tolist()


def test_count_gives_findings_that_are_not_significant():
    series = quiet_series.redrawn(rng())
    assert rp.changes(series).empty and list(rp.changes(series)) == COLUMNS
    forced = rp.changes(series, count=3)
    assert len(forced) == 3 and (forced["p_value"] > 0.05).all()


@pytest.mark.parametrize("step", [None, "1D"])
@pytest.mark.parametrize(("first", "days"), [("2024-01-07", 142), ("2024-01-05", 138)])
def test_partial_weeks_at_the_ends_are_no_change(first, days, step):
    random = rng()
    ends = random.integers(40, size=(2, 60 * days))
    times = pd.Timestamp(first) + pd.to_timedelta(random.uniform(0, days, 60 * days), unit="D")
    log = pd.DataFrame({"source": ends[0], "target": ends[1], "time": times})
    weeks = rp.read_snapshots(log, "1W", step=step)
    assert partial_windows(weeks)[[0, len(weeks) // 2, -1]].tolist() == [True, False, True]
    assert rp.changes(weeks).empty and len(rp.regimes(weeks)) == 1
    assert rp.detect(weeks)["p_value"].iloc[-1] == 1


def test_an_office_week_is_whole_without_its_weekend():
    hours = pd.date_range("2024-01-01", "2024-03-01 23:00", freq="h")
    hours = hours[(hours.day_of_week < 5) & (hours.hour >= 9) & (hours.hour < 17)]
    log = pd.DataFrame({"source": "ann", "target": "bo", "time": hours})
    assert not partial_windows(rp.read_snapshots(log, "1W")).any()
    assert partial_windows(rp.read_snapshots(log[:-16], "1W")).nonzero()[0].tolist() == [8]


@pytest.mark.parametrize("metric", ["spectral_laplacian", "netlsd"])
def test_rounding_is_no_change(metric):
    series = [CLUB] * 15 + [nx.Graph(list(CLUB.edges(data=True))[::-1])] * 15
    assert rp.changes(series, metric).empty
    assert not rp.detect(series, metric)["alarm"].any()
    assert not any(map(rp.Monitor(metric).update, series))


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_a_real_change_is_found_in_any_unit(unit):
    path, cycle = (unit * nx.to_numpy_array(make(8)) for make in (nx.path_graph, nx.cycle_graph))
    assert rp.changes([path] * 8 + [cycle] * 8, "edit")["start"].tolist() == [8]


def test_a_new_unit_of_weight_gets_a_notice(notices):
    weights = nx.to_numpy_array(CLUB)
    assert rp.changes([weights] * 15 + [2 * weights] * 15).empty
    assert "new unit" in notices.text


@given(
    st.lists(st.sampled_from([0, 1, 30, 300]), min_size=1, max_size=24),
    st.none() | st.integers(1, 5),
)
def test_any_series_gives_a_sound_table(volumes, count):
    found = rp.changes(contacts(rng(), volumes), count=count)
    assert np.isfinite(found[["size", "p_value"]]).all(axis=None)
    assert found["p_value"].between(0, 1).all() and len(found) <= (count or len(volumes))
    assert ((found["start"] >= 0) & (found["start"] <= found["end"])).all()
    assert (found["end"] < len(volumes)).all()


@pytest.mark.parametrize(
    ("name", "file"),
    [("vast_phones", "CellPhoneCallRecords.csv"), ("internationals_late", "results.csv")],
)
def test_a_known_event_is_the_only_finding(real, name, file):
    real(file)
    found = known_events(0, SeriesSpec.of(name), DEFAULT)
    assert (found["value"], found["unmatched"]) == (1, 0)


def test_a_shift_soon_after_a_silence_keeps_its_date():
    graphs = [nx.gnp_random_graph(60, 0.15 if t < 26 else 0.7, seed=t) for t in range(46)]
    graphs[20:25] = [nx.empty_graph(60)] * 5
    assert sorted(rp.changes(graphs).query("kind == 'shift'")["start"]) == [20, 25, 26]
