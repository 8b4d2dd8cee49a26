import networkx as nx
import pytest
from oracles import karate

import rpbench as rp

# The path and cycle of 4; karate less an edge; karate less a bridge; two weeks of Enron.
REFERENCE = {
    "rp1": (10, 9.202300212, None, None),
    "rp2": (3.807886553, 0.4208951967, None, None),
    "cad": (24, 86.06544974, None, None),
    "rp1_renormalized": (1.738095238, 4.963473222, 43.2370445, 1977.28791),
    "rp2_renormalized": (0.590216917, 0.2299054104, 5.333670452, 29.44880334),
    "deltacon0": (0.6206061269, 0.3231694806, 0.5228033514, 5.16825503),
    "edit": (2, 4, 6, 954),
    "spectral_adjacency": (1.027486297, 0.5164617749, 0.739337361, 29.20111545),
    "spectral_laplacian": (1.530733729, 2.131665028, 2.869442846, 56.93600787),
}


def check(pair, metric, expected):
    if expected is None:
        with pytest.raises(ValueError, match=r"renormalized.*regularize"):
            rp.distance(*pair, metric)
    else:
        assert rp.distance(*pair, metric) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("metric", REFERENCE)
def test_small_graphs(metric):
    pairs = [
        (nx.path_graph(4), nx.cycle_graph(4)),
        (karate(), karate((0, 31))),
        (karate(), karate((0, 11))),
    ]
    for pair, expected in zip(pairs, REFERENCE[metric][:3], strict=True):
        check(pair, metric, expected)


def test_enron(real):
    weeks = rp.read_snapshots(real("email_links.csv"), start="2000-01-01")
    i = weeks.times.get_loc("2001-10-22")
    for metric, values in REFERENCE.items():
        check((weeks[i], weeks[i + 1]), metric, values[3])
    largest = rp.timeline(weeks)["rp2_renormalized"].nlargest(5).index
    assert list(largest.strftime("%Y-%m-%d")) == [
        "2001-10-29",
        "2001-11-19",
        "2001-11-12",
        "2001-10-22",
        "2001-10-08",
    ]


def test_reality_mining(real):
    steps = rp.timeline(rp.read_snapshots(real("download.tsv.mit.tar.bz2")))["rp2_renormalized"]
    assert (str(steps.idxmax().date()), steps.max()) == ("2004-12-20", pytest.approx(63.024959))


def test_kirchhoff_indices(real):
    assert rp.kirchhoff_index(karate()) == pytest.approx(383.4034034, rel=1e-9)
    assert rp.kirchhoff_index(real("USpowerGrid.mtx")) == pytest.approx(127_539_265.608, rel=1e-10)


def weighted_path(*weights):
    return nx.Graph([(i, i + 1, {"weight": w}) for i, w in enumerate(weights)])


def hard_cases():
    heavier = karate()
    heavier[0][31]["weight"] += 2**-40
    yield karate(), heavier, None, 3.072162532e-12, 1.405146999e-13
    yield weighted_path(1e-8, 1, 1e8, 1, 1e-8), weighted_path(1e-8, 2, 1e8, 1, 1e-8), None, 8, 2
    yield karate(), karate((0, 11)), 1e-10, 19999999975.36, 2461829816.55
    yield karate(), karate((0, 11)), 0.1, 9.294176564, 1.126673144


@pytest.mark.parametrize(("a", "b", "regularize", "rp1", "rp2"), list(hard_cases()))
def test_where_subtraction_fails(a, b, regularize, rp1, rp2):
    found = [rp.distance(a, b, metric, regularize=regularize) for metric in ("rp1", "rp2")]
    found.append(rp.estimate_rp2(a, b, regularize=regularize).value)
    assert found == pytest.approx([rp1, rp2, rp2], rel=1e-6, abs=0)
