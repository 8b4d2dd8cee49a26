"""Windows are cut by local clocks. pandas' resampling is the independent answer."""

import pandas as pd
import pytest

import rpbench as rp
from rpbench.io.time.events import read_events
from rpbench.io.time.snapshots import zone_of

SYDNEY = "Australia/Sydney"
HOURS = pd.date_range("2024-04-01", "2024-04-14 23:00", freq="h", tz=SYDNEY)  # clocks go back
DAYS = pd.Series(1, HOURS).resample("D").size().tolist()


def log(times):
    return pd.DataFrame({"source": "ann", "target": "bo", "time": times})


def counts(source, **options):
    return [int(graph.adjacency.sum() // 2) for graph in rp.read_snapshots(source, **options)]


def test_a_day_runs_from_local_midnight_across_a_change_of_clock():
    assert 25 in DAYS
    assert counts(log(HOURS), window="1D") == DAYS
    assert counts(log(HOURS), window="1D", start=HOURS[0]) == DAYS
    assert counts(log(HOURS), window="1W") == [169, 168]


@pytest.mark.parametrize(
    ("stamps", "options"),
    [
        ([each.isoformat() for each in HOURS], {}),
        (HOURS.tz_convert("UTC").strftime("%FT%TZ"), {"tz": SYDNEY}),
        ([int(each.timestamp()) for each in HOURS], {"tz": SYDNEY}),
        (HOURS.strftime("%F %T"), {"tz": SYDNEY}),
    ],
)
def test_so_it_does_in_a_file(tmp_path, stamps, options):
    log(stamps).to_csv(tmp_path / "log.csv", index=False)
    assert counts(tmp_path / "log.csv", window="1D", **options) == DAYS
    days = rp.read_snapshots(tmp_path / "log.csv", window="1D", **options).times
    assert days[0] == pd.Timestamp("2024-04-01")


def test_an_hour_that_the_clocks_repeat_makes_two_windows():
    assert counts(log(HOURS), window="1h") == [1] * len(HOURS)


def test_stamps_from_several_zones_are_cut_in_utc(notices):
    stamps = ["2024-01-01T23:00-08:00", "2024-01-03T01:00+09:00", "2024-01-03T12:00+00:00"]
    assert counts(log(stamps), window="1D") == [2, 1]
    assert "several zones" in notices.text


def test_an_unknown_zone_is_named():
    with pytest.raises(rp.InputError, match="Atlantis"):
        counts(log(HOURS), tz="Atlantis")


@pytest.mark.parametrize("days", [6, 7, 14])
def test_windows_of_days_begin_at_the_start(days):
    hours = pd.date_range("2024-01-03", periods=3 * days * 24, freq="h")
    assert counts(log(hours), window=f"{days}D", start="2024-01-03") == [days * 24] * 3


def test_known_events_are_moved_into_the_zone_of_the_series(tmp_path):
    rows = ["2024-04-01T20:00Z,in UTC", "2024-04-03T09:00+11:00,in Sydney"]
    (tmp_path / "events.csv").write_text("\n".join(rows))
    zone = zone_of(rp.read_snapshots(log(HOURS), "1D"))
    events = read_events(tmp_path / "events.csv", True, zone=zone)
    assert list(events.index) == list(pd.to_datetime(["2024-04-02 07:00", "2024-04-03 09:00"]))
