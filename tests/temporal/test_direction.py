"""Changes that only the direction of the edges shows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rpbench as rp

N = 24


def mail(length, turn, seed=0):
    """Each window's counts. The first four people mostly send, and from `turn` on receive."""
    rng = np.random.default_rng(seed)
    rates = np.full((N, N), 0.15)
    rates[:4, 4:] = 1.5
    np.fill_diagonal(rates, 0)
    return [rng.poisson(rates if t < turn else rates.T).astype(float) for t in range(length)]


@pytest.mark.parametrize("length", [12, 30])
def test_a_reversal_is_placed_and_named(length):
    series = mail(length, 7)
    found = rp.changes(series, directed=True)
    assert found[["start", "kind", "what"]].to_numpy().tolist() == [[7, "shift", "direction"]]
    assert rp.regimes(series, directed=True)["start"].tolist() == [0, 7]
    assert rp.changes([each + each.T for each in series]).empty


def test_the_monitor_sees_a_reversal():
    monitor = rp.Monitor(directed=True)
    alarms = [t for t, graph in enumerate(mail(24, 18)) if monitor.update(graph).alarm]
    assert alarms and 18 <= alarms[0] <= 19


def test_the_page_says_who_turned_and_which_groups(cli, unrendered):
    days = pd.date_range("2024-01-01", periods=16).strftime("%Y-%m-%d")
    rows = [
        (day, f"p{u}", f"p{v}", counts[u, v])
        for day, counts in zip(days, mail(16, 8), strict=True)
        for u, v in np.argwhere(counts)
    ]
    pd.DataFrame(rows, columns=["time", "source", "target", "weight"]).to_csv(
        "log.csv", index=False
    )
    teams = ["=board"] * 4 + ["staff"] * (N - 4)
    pd.DataFrame({"id": [f"p{v}" for v in range(N)], "team": teams}).to_csv("who.csv", index=False)
    options = "--window 1D --directed --vertices who.csv --group team --output out"
    status, out, err = cli("timeline", "log.csv", *options.split())
    assert status == 0, err
    assert "2024-01-09: a shift in the direction" in out and "from sender to receiver" in out
    groups = pd.read_csv("out/boundary_groups.csv")
    leading = {tuple(ends) for ends in groups[["source", "target"]][:2].to_numpy()}
    assert leading == {("'=board", "staff"), ("staff", "'=board")}
    assert "from sender to receiver" in Path("out/report.html").read_text("utf-8")
