import numpy as np
import pytest
from oracles import random_graph, rp_distance

import rpbench as rp
from rpbench import models
from rpbench.evaluation import baselines, scores
from rpbench.linalg import dense
from rpbench.models.series import evolve


@pytest.mark.parametrize("spill", [1, 1e9])
def test_each_graph_is_factorized_once(monkeypatch, spill):
    calls = []
    factorize = dense.lapack.dpotrf

    def counted(*arguments, **options):
        calls.append(1)
        return factorize(*arguments, **options)

    monkeypatch.setattr(dense.lapack, "dpotrf", counted)
    monkeypatch.setattr(
        "rpbench.linalg.lapack._without_gil", lambda _: None
    )  # it would go uncounted
    monkeypatch.setattr("rpbench.batch.spill.MEMORY_BYTES", spill)
    graphs = [random_graph(seed, 30) for seed in range(7)]
    assert rp.pairwise(graphs)[2, 6] == pytest.approx(rp_distance(graphs[2], graphs[6]))
    assert len(calls) == 7
    steps = rp.timeline(graphs, ["rp1", "rp2", "cad"])
    assert len(calls) == 14
    assert steps.loc[3, "rp1"] == pytest.approx(rp_distance(graphs[2], graphs[3], 1))


def test_an_error_names_its_step_and_options_must_find_a_metric():
    graphs = [random_graph(0, 5), random_graph(1, 5), np.zeros((5, 5))]
    with pytest.raises(ValueError, match=r"graphs 1 and 2.*disconnected"):
        rp.timeline(graphs, ["rp2"])
    assert rp.timeline(graphs, ["rp2", "edit"], regularize=1).shape == (2, 2)
    with pytest.raises(ValueError, match="Unknown option"):
        rp.timeline(graphs, ["rp2", "edit"], k=1)


def random_series(seed, densities, renewal=1.0):
    return list(
        evolve(
            lambda t, rng: models.draw("erdos_renyi", rng, n=50, p=densities[t]),
            len(densities),
            renewal,
            seed,
        )
    )


@pytest.mark.parametrize(
    ("densities", "renewal"),
    [([0.15] * 60, 1.0), ([0.15] * 60, 0.03), (np.geomspace(0.7, 0.15, 60), 1.0)],
)
def test_false_alarms(densities, renewal):
    p = np.concatenate(
        [rp.detect(random_series(seed, densities, renewal))["p_value"][5:] for seed in range(12)]
    )
    assert (p < 0.01).mean() <= 0.02
    assert 0.005 < (p < 0.05).mean() <= 0.1


def test_merging_blocks_raise_an_alarm():
    def series(rng):
        return [
            models.draw("block_model", rng, n=400, p_in=0.5, p_out=p)
            for p in [0.005] * 10 + [0.015]
        ]

    assert (
        sum(rp.detect(series(np.random.default_rng(seed)))["alarm"][10] for seed in range(20)) >= 19
    )


def test_only_the_past_counts_and_one_alarm_does_not_hide_the_next():
    densities = np.full(40, 0.5)
    densities[[15, 22, 30]] = 0.08, 0.15, 0.15
    graphs = random_series(0, densities)
    found = rp.detect(graphs)
    assert found.loc[[15, 22, 30], "alarm"].all()
    assert rp.detect(graphs[:23]).equals(found.loc[:22])


def test_a_still_series_that_moves_and_an_empty_one():
    still = [random_graph(0, 9)] * 9
    assert rp.detect([*still, random_graph(1, 9)])["alarm"].tolist() == [False] * 8 + [True]
    assert (rp.detect([np.zeros((3, 3))] * 9)["p_value"] == 1).all()


def test_scores_by_hand():
    negatives, positives = np.array([1.0, 2, 3, 5]), np.array([3.0, 6])
    assert scores.auc(negatives, positives) == (2.5 + 4) / 8
    assert scores.precision(negatives, positives) == 0.5
    assert scores.precision(np.ones(6), np.ones(2)) == 0.25
    assert scores.contrast(np.array([1.0, 2, 3]), np.array([7.0])) == 5


def test_lad_peaks_where_the_spectrum_changes():
    graphs = [models.draw("cycle", n=20)] * 12 + [models.draw("star", n=20)] * 5
    first, second = (
        np.sort(2 - 2 * np.cos(2 * np.pi * np.arange(20) / 20)),
        np.array([0] + [1] * 18 + [20]),
    )
    cosine = first @ second / np.linalg.norm(first) / np.linalg.norm(second)
    assert baselines.lad(graphs) == pytest.approx([0] * 11 + [1 - cosine] + [0] * 4, abs=1e-9)
