import numpy as np
import pandas as pd
import pytest

from rpbench.experiments.comparison import group_power
from rpbench.experiments.support.group_peers import THRESHOLD, PeerTests


@pytest.mark.filterwarnings("ignore")
def test_nbs_agrees_with_bctpy():
    bct = pytest.importorskip("bct")
    upper = np.triu(np.random.default_rng(0).normal(size=(16, 12, 12)), 1)
    upper[8:, 0, 1:6] += 1.2
    matrices = upper + upper.transpose(0, 2, 1)
    p_values, components, null = bct.nbs_bct(matrices[:8].T, matrices[8:].T, THRESHOLD, 200, seed=0)
    ours = PeerTests(matrices, np.arange(16) >= 8, 999, 0)
    observed, *drawn = ours.largest_components()
    assert observed == np.bincount(components.astype(int).ravel())[1:].max() / 2
    assert np.mean(drawn) == pytest.approx(null.mean(), abs=0.35)
    assert ours.nbs() == pytest.approx(p_values.min(), abs=0.05)


def rows(default):
    powers = {name: [0.6, 0.3, 0.3] for name in group_power.PEERS} | {group_power.DEFAULT: default}
    return pd.DataFrame(
        {"task": "whole_tests", "held_out": False, "family": family, "scenario": family}
        | {"metric": name, "trial": trial, "value": float(trial < 100 * power)}
        for name, each in powers.items()
        for family, power in zip(["real", "planted", "simulated"], each, strict=True)
        for trial in range(100)
    )


@pytest.mark.parametrize(
    ("default", "expected"),
    [
        ([0.57, 0.3, 0.5], [True, True]),
        ([0.5, 0.5, 0.5], [False, True]),
        ([0.57, 0.3, 0.3], [True, False]),
    ],
)
def test_the_claims_follow_the_powers(default, expected):
    claims = [claim for check in group_power.CLAIMS[:2] for claim in check(rows(default))]
    assert [claim.holds for claim in claims] == expected
