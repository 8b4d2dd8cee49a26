"""Data that comes at a regular cadence gets a graph each time."""

import numpy as np
import pandas as pd
import pytest

import rpbench as rp


def window_for(times, rows=3):
    log = pd.DataFrame({"time": np.repeat(times, rows), "source": "a", "target": "b"})
    return rp.read_snapshots(log, "auto").window


@pytest.mark.parametrize("count", [4, 30, 200])
@pytest.mark.parametrize(
    ("cadence", "window"),
    [
        ("W-FRI", "1W"),
        ("2W", "2W"),
        ("MS", "1M"),
        ("BME", "1M"),
        ("QE", "1Q"),
        ("6MS", "6M"),
        ("YE", "1Y"),
    ],
)
def test_each_batch_gets_a_window(cadence, window, count):
    assert window_for(pd.date_range("1900-01-01", periods=count, freq=cadence)) == window


def test_months_may_be_missing_spread_over_days_or_written_in_other_ways():
    months = pd.date_range("1980-01-01", periods=400, freq="MS")
    assert window_for(months.delete(slice(None, None, 5))) == "1M"
    assert window_for(months.append(months + pd.Timedelta("3D"))) == "1M"
    for form in ("%Y-%m", "%Y%m%d", "%Y%m"):
        assert window_for(months.strftime(form)) == "1M"


def test_a_steady_stream_has_no_cadence():
    assert window_for(pd.bdate_range("2020-01-01", periods=900)) == "1W"
