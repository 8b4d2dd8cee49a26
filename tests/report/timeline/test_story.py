"""The sentences of `rpbench timeline`, on series whose history is known."""

import numpy as np
import pandas as pd
import pytest

from rpbench.batch.accuracy import Accuracy
from rpbench.graph import from_edges, total_weight
from rpbench.graph.sequence import GraphSequence
from rpbench.metrics import METRICS
from rpbench.report.timeline import account as account_module
from rpbench.report.timeline import story
from rpbench.report.timeline.account import find_changes
from rpbench.report.timeline.contrasts import Stretches, contrast
from rpbench.report.timeline.differences import details
from rpbench.report.timeline.words import WindowNames
from rpbench.temporal.history import TREND, Finding, History

N = 40
ALL, LEFT, RIGHT = range(30), range(15), range(15, 30)  # the other ten vertices are extras


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def chatter(rng, count, among=ALL):
    """Rows of two ends and a weight."""
    u, v = rng.choice(among, (2, rng.poisson(count)))
    return [(a, b, 1) for a, b in zip(u, v, strict=True) if a != b]


def series_of(windows, times=None):
    graphs = [from_edges(N, *np.array(rows, dtype=int).reshape(-1, 3).T) for rows in windows]
    return GraphSequence.of(graphs, times=pd.RangeIndex(len(graphs)) if times is None else times)


def account(windows, times=None):
    changes = find_changes(series_of(windows, times), [METRICS["edit"]], 0.01, Accuracy(), True)
    return changes, story.summary(changes, pd.Series(index=changes.windows.index[:0], dtype=object))


def compared(before, after, what="structure"):
    """The contrast at a boundary between two lists of windows."""
    positions = np.split(np.arange(len(before) + len(after)), [len(before)])
    stretches = Stretches(*positions, within=4)
    return contrast(series_of(before + after), stretches, METRICS["green"], what=what)


def told(before, after, what="structure"):
    return details(compared(before, after, what), None)


def test_earlier_floods_are_no_part_of_before(rng):
    windows = [chatter(rng, 200 if t < 20 else 500) for t in range(40)]
    for t in (8, 17):
        windows[t].append((35, 1, 50_000))
    changes, sentences = account(windows)
    (boundary,) = changes.boundaries
    usual = np.mean([len(rows) for t, rows in enumerate(windows[:20]) if t not in (8, 17)])
    assert total_weight(boundary.before) == pytest.approx(usual)
    (shift,) = (each for each in sentences if each.startswith("20: a shift"))
    assert f"rose from {usual:.0f} to" in shift and "silent" not in shift
    assert "the 20 windows from 20 to 39 with 18 of the 20 windows from 0 to 19" in shift
    assert sum("The edge 1 – 35 carried 99." in each for each in sentences) == 2


def test_a_shock_is_compared_with_its_hour_and_a_late_one_does_not_last(rng):
    hours = pd.date_range("2024-03-04", periods=24 * 6, freq="h")
    windows = [chatter(rng, 900 if 8 <= t.hour < 18 else 500) for t in hours]
    windows[-16].append((35, 5, 30_000))
    changes, sentences = account(windows, hours)
    usual, (at,) = changes.shocks[0].stretches[:2]
    assert (at - usual).tolist() == [96, 72, 48, 24]
    assert changes.first_to_last is None and not changes.boundaries
    assert sentences[1].startswith("2024-03-09 08:00: a shock")


def test_a_shock_in_the_last_window_is_no_lasting_change(rng):
    windows = [chatter(rng, 200) for _ in range(30)]
    windows[-1] += [(35, vertex, 100) for vertex in ALL]
    changes, sentences = account(windows)
    assert changes.first_to_last is None and changes.lasting.iloc[-1] == 0
    assert "The edges of 35 carried 95% of the weight" in " ".join(sentences)


def test_only_those_fall_silent_who_do_so_at_the_boundary(rng):
    before = [[*chatter(rng, 300), (30, 0, 1)] for _ in range(16)]
    after = [chatter(rng, 600) for _ in range(10)]
    for t in (3, 9, 13):
        before[t].append((31 + t // 4, 0, 1))  # guests
    for rows in before[:13]:
        rows.append((36, 0, 1))  # left three windows earlier
    for rows in after[5:]:
        rows.append((37, 0, 1))  # comes five windows later
    assert told(before, after, "volume").endswith("; 1 vertex (30) fell silent.")
    assert told(after[::-1], before[::-1], "volume").endswith("; 1 vertex (30) became active.")


def test_after_a_silence_only_the_first_to_come_are_counted(rng):
    after = [chatter(rng, 300, LEFT if t < 2 else ALL) for t in range(12)]
    assert told([[]] * 3, after) == "After a silence, 15 vertices became active."


def test_a_general_rise_is_no_flood_even_around_a_hub():
    star = [(0, leaf, 3) for leaf in range(1, 20)] + [(1, 2, 50)]
    assert compared([star], [[(u, v, 20 * w) for u, v, w in star]]).flood is None


def test_the_end_of_a_flood_on_two_edges_names_both(rng):
    usual = chatter(rng, 100)
    said = told([[*usual, (31, 32, 6000), (33, 34, 4000)]], [usual], "volume")
    assert "The edges 31 – 32 and 33 – 34 carried 99% of the weight before, and 0% after." in said


@pytest.mark.parametrize("leak", [0, 4])
def test_parts_join_and_split(rng, leak):
    def leagues(between):
        return chatter(rng, 90, LEFT) + chatter(rng, 90, RIGHT) + chatter(rng, between)

    apart, mixed = ([leagues(between) for _ in range(8)] for between in (leak, 100))
    (junction,) = compared(apart, mixed).junctions
    assert sorted(map(sorted, junction.parts)) == [list(LEFT), list(RIGHT)]
    for share, windows in ((junction.before, apart), (junction.after, mixed)):
        crossing = [(u < 15) != (v < 15) for rows in windows for u, v, _ in rows]
        assert share == pytest.approx(np.mean(crossing))
    assert "Two parts joined: 15 vertices" in told(apart, mixed)
    assert "Two parts split apart" in told(mixed, apart) and "single" not in told(mixed, apart)


def test_one_lasting_bridge_joins_two_parts_and_a_chance_encounter_does_not(rng):
    apart = [chatter(rng, 90, LEFT) + chatter(rng, 90, RIGHT) for _ in range(6)]
    assert compared(apart, [[*rows, (0, 29, 1)] for rows in apart]).junctions
    assert not compared(apart, [[*apart[0], (0, 29, 1)], *apart[1:]]).junctions


def test_vertices_that_change_sides_join_nothing(rng):
    def teams(first):
        return chatter(rng, 90, np.roll(ALL, -first)[:15]) + chatter(
            rng, 90, np.roll(ALL, -first)[15:]
        )

    assert not compared([teams(0) for _ in range(8)], [teams(2) for _ in range(8)]).junctions
    assert not compared([teams(0)], [teams(t) for t in range(1, 12)]).junctions


@pytest.mark.parametrize(("count", "windows"), [(15, 1), (15, 6), (40, 2), (200, 1)])
def test_chance_makes_no_parts_floods_or_turnover(rng, count, windows):
    for _ in range(5):
        found = compared(*([chatter(rng, count) for _ in range(windows)] for _ in range(2)))
        assert not (found.junctions or found.flood)
        assert not (len(found.fell_silent) or len(found.became_active))


@pytest.mark.parametrize(
    ("length", "expected"),
    [
        ("1h", "2024-03-09 00:00 to 02:00"),
        ("12h", "2024-03-09 00:00 to 2024-03-10 00:00"),
        ("30s", "2024-03-09 00:00:00 to 00:01:00"),
        ("1D", "2024-03-09 to 2024-03-11"),
    ],
)
def test_a_range_gives_both_ends_as_exactly_as_the_windows_need(length, expected):
    times = pd.date_range("2024-03-09", periods=5, freq=length)
    assert WindowNames(times).between(times[0], times[2]) == expected


def test_a_trend_within_the_series_is_told_by_its_own_ends(rng, monkeypatch):
    trend = Finding(10, 25, TREND, "structure", 3.0, 0.001)
    monkeypatch.setattr(account_module, "lasting_findings", lambda _: [trend])
    monkeypatch.setattr(History, "shifts", lambda _: {})
    new = np.interp(range(40), [10, 25], [0, 1])
    windows = [chatter(rng, 300 * (1 - x), LEFT) + chatter(rng, 300 * x, RIGHT) for x in new]
    changes, (_, said, *_) = account(windows)
    assert said.startswith("10 to 25 (16 windows): a trend in the structure")
    assert "15 vertices fell silent and 15 vertices became active" in said
    assert said.endswith("the 4 windows from 26 to 29 with the 4 windows from 6 to 9.")
    assert changes.first_to_last is None
