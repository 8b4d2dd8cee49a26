"""The series that are made from files which are no edge lists."""

import pandas as pd
import pytest

import rpbench as rp
from rpbench.io import recipes
from rpbench.io.catalogue import dataset


def test_states_agree_on_a_share_of_their_common_votes(monkeypatch, tmp_path):
    ballots = {"A": "yyyyyy", "B": "yyynn-", "C": "yyy---"}  # C has too few in common with anyone
    rows = [
        (k, state, x) for state, cast in ballots.items() for k, x in enumerate(cast) if x != "-"
    ]
    votes = pd.DataFrame(rows, columns=["rcid", "country", "vote"]).astype({"vote": "category"})
    calls = pd.DataFrame({"rcid": range(6), "session": 3})
    monkeypatch.setattr(recipes, "_r_table", lambda path: calls if "roll" in path.name else votes)
    assert recipes.voting_alike(tmp_path).to_numpy().tolist() == [["A", "B", 1948, 0.6]]


def test_matches_are_read_from_an_r_file(tmp_path):
    rdata = pytest.importorskip("rdata", "1.0")
    matches = pd.DataFrame({"home": list("aba"), "visitor": list("bab"), "Season": [1.0, 1, 2]})
    rdata.write_rda(
        tmp_path / "league.rda", {"league": matches.astype({"home": object, "visitor": object})}
    )
    seasons = rp.read_snapshots(recipes.log_of("league_matches", tmp_path / "league.rda"), 1)
    assert [graph.adjacency[0, 1] for graph in seasons] == [2, 1]


@pytest.mark.parametrize(
    ("name", "vertices", "weight"),
    [("internationals_early", 201, 9867), ("stocks_early", 20, 9246), ("stocks_late", 20, 14445)],
)
def test_a_real_series_has_its_known_size(real, name, vertices, weight):
    manifest = dataset(name)
    series = rp.read_snapshots(
        recipes.log_of(manifest.recipe, real(manifest.file)), **manifest.read
    )
    assert len(series[0]) == vertices
    assert round(sum(graph.adjacency.sum() for graph in series) / 2) == weight
