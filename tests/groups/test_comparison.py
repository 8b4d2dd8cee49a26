"""rp.compare_groups, against brute force and the classical tests."""

import itertools
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import rpbench as rp
from rpbench.foundation.permutations import corrected_p_values, orders_within

N = 8
U, V = np.triu_indices(N, 1)


def stack(seed, count, shift=0.0):
    """Weighted graphs. `shift` is added to the edge 2–5 of each."""
    upper = np.triu(np.random.default_rng(seed).uniform(1, 2, (count, N, N)), 1)
    upper[:, 2, 5] += shift
    return upper + upper.transpose(0, 2, 1)


def by_edge(result, column):
    return result.edges.set_index(["source", "target"])[column].sort_index().to_numpy()


def halves(count):
    return np.arange(count) >= count // 2


def test_a_planted_edge_is_found_with_its_sign():
    classes = np.where(halves(24), "patient", "control")
    found = rp.compare_groups(stack(0, 24, 1.0 * halves(24)), classes)
    assert found.p_value == found.metrics["p_value"].min() == 0.001
    assert found.edges.query("p_value <= 0.05")[["source", "target"]].to_numpy().tolist() == [
        [2, 5]
    ]
    assert found.edges["effect"][0] > 0.8 and found.vertices["vertex"][0] in (2, 5)
    turned = pd.Categorical(classes, ["patient", "control"])
    assert rp.compare_groups(stack(0, 24, 1.0 * halves(24)), turned).edges["effect"][0] < -0.8


def test_p_values_against_all_the_splits():
    graphs = stack(1, 8, 0.9 * halves(8))
    weights = graphs[:, U, V]
    distances = rp.pairwise(graphs, "edit")
    largest, across = [], []
    for chosen in itertools.combinations(range(8), 4):
        side = np.isin(range(8), chosen)
        largest.append(np.abs(stats.ttest_ind(weights[side], weights[~side]).statistic).max())
        across.append(distances[side][:, ~side].sum())
    t = np.abs(stats.ttest_ind(weights[:4], weights[4:]).statistic)
    found = rp.compare_groups(graphs, halves(8), "edit", permutations=20_000)
    expected = np.mean(np.array(largest)[:, None] >= t - 1e-9, axis=0)
    assert by_edge(found, "p_value") == pytest.approx(expected, abs=0.012)
    assert found.p_value == pytest.approx(np.mean(np.array(across) >= across[0] - 1e-9), abs=0.012)


@settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_r2_is_that_of_an_analysis_of_variance(seed):
    graphs, classes = stack(seed, 15), np.array(list("aaaabbbbbcccccc"))
    weights = pd.DataFrame(graphs[:, U, V])
    within = ((weights - weights.groupby(classes).transform("mean")) ** 2).sum()
    total = ((weights - weights.mean()) ** 2).sum()
    found = rp.compare_groups(graphs, classes, "frobenius", permutations=99)
    assert found.metrics["r2"][0] == pytest.approx(1 - within.sum() / total.sum())
    assert by_edge(found, "effect") ** 2 == pytest.approx((1 - within / total).to_numpy())


def test_pairs_give_the_paired_t():
    graphs = np.tile(5 * stack(0, 10), (2, 1, 1)) + stack(1, 20, 0.8 * halves(20))
    found = rp.compare_groups(graphs, halves(20), subjects=np.arange(20) % 10)
    t = stats.ttest_rel(graphs[10:, U, V], graphs[:10, U, V]).statistic
    assert by_edge(found, "effect") == pytest.approx(t / np.sqrt(t**2 + 9))
    with pytest.warns(rp.RPBenchWarning, match="repeated scans"):
        assert found.p_value < 0.05 < rp.compare_groups(graphs, halves(20)).p_value


def test_a_measurement_with_a_covariate_and_sites_gives_partial_correlations():
    rng = np.random.default_rng(0)
    age, score, sites = rng.normal(size=14), rng.normal(size=14), np.arange(14) % 2
    graphs = stack(0, 14)
    others = np.column_stack([age, sites, np.ones(14)])
    table = np.column_stack([score, graphs[:, U, V]])
    expected = np.corrcoef((table - others @ np.linalg.lstsq(others, table)[0]).T)[0, 1:]
    forms = [
        age,
        age[:, None],
        [age],
        {"age": age},
        pd.DataFrame({"age": age}),
        dict(enumerate(age)),
    ]
    for covariates in forms:
        found = rp.compare_groups(
            graphs, score, strata=sites, covariates=covariates, permutations=39
        )
        assert by_edge(found, "effect") == pytest.approx(expected)


@pytest.mark.parametrize("role", ["strata", "covariates"])
def test_a_site_does_not_pass_for_a_class(role):
    sites = halves(40)
    classes = sites ^ (np.arange(40) % 10 == 0)
    graphs = stack(0, 40, 3.0 * sites)
    assert rp.compare_groups(graphs, classes).p_value == 0.001
    assert rp.compare_groups(graphs, classes, **{role: np.where(sites, "a", "b")}).p_value > 0.05


def test_repeated_scans_are_one_case_and_are_noticed():
    subjects = np.arange(48) // 3
    graphs = stack(0, 16)[subjects] + 0.05 * stack(1, 48)
    named = {f"sub-{subjects[k]:02}_ses-{k % 3}": graph for k, graph in enumerate(graphs)}
    assert rp.compare_groups(named, subjects % 2).p_value > 0.05
    assert rp.compare_groups(stack(0, 16)[subjects], subjects % 2).p_value > 0.05
    with pytest.warns(rp.RPBenchWarning, match="repeated scans"):
        assert rp.compare_groups(graphs, subjects % 2).p_value < 0.05


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("n", "p"), [(5, 0.5), (10, 0.2), (20, 0.1), (30, 0.05)])
def test_unrelated_graphs_are_not_taken_for_repeats(n, p):
    graphs = [nx.gnp_random_graph(n, p, seed=seed) for seed in range(30)]
    assert rp.compare_groups(graphs, halves(30), permutations=99).p_value > 0.01


def test_more_scans_in_one_class_are_cut_to_as_many():
    subjects = np.repeat(np.arange(12), [1] * 6 + [3] * 6)
    graphs = stack(0, len(subjects))
    with pytest.warns(rp.RPBenchWarning, match="only the first 1"):
        found = rp.compare_groups(graphs, subjects < 6, subjects=subjects)
    firsts = rp.compare_groups(graphs[np.unique(subjects, return_index=True)[1]], ~halves(12))
    assert by_edge(found, "effect") == pytest.approx(by_edge(firsts, "effect"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"strata": halves(12)}, "same as a site"),
        ({"covariates": 2.0 * halves(12)}, "covariates tell"),
        ({"covariates": np.eye(12)[:, :11]}, "too few"),
        ({"covariates": {"age": [*range(11), None]}}, "'age'.*graph 11"),
        ({"covariates": {"age": [*map(str, range(11)), "old"]}}, "such as 'old'"),
        ({"covariates": "age"}, "no table of subjects"),
        ({"strata": [0, 1]}, "12 graphs, but 2 strata"),
        ({"classes": ["a"] * 12}, "two classes or more"),
        ({"classes": list("abcdefghijkl")}, "class of their own"),
        ({"classes": None}, "no classes"),
        ({"permutations": 0}, "permutations"),
        ({"metrics": "edit", "aligned": False}, "No metric applies"),
    ],
)
def test_what_cannot_be_tested_is_refused(arguments, message):
    with pytest.raises(rp.InputError, match=message):
        rp.compare_groups(stack(0, 12), **{"classes": halves(12)} | arguments)


@pytest.mark.parametrize(
    ("count", "arguments"),
    [(6, {}), (10, {"subjects": np.arange(10) % 5}), (20, {"permutations": 9})],
)
def test_too_few_to_reach_alpha(count, arguments):
    with pytest.warns(rp.RPBenchWarning, match="too few"):
        assert (
            rp.compare_groups(
                stack(0, count, 9.0 * halves(count)), halves(count), **arguments
            ).p_value
            > 0.05
        )


@pytest.mark.filterwarnings("ignore:.*graphs are equal")
def test_graphs_without_any_noise():
    path, star, empty = nx.path_graph(6), nx.star_graph(5), nx.empty_graph(6)
    apart = rp.compare_groups([path] * 10 + [star] * 10, halves(20))
    assert apart.p_value == 0.001 and apart.edges["effect"].abs().tolist() == pytest.approx([1] * 8)
    for graph in (path, empty):
        alike = rp.compare_groups([graph] * 20, halves(20))
        assert alike.p_value == 1 and alike.edges.empty and not alike.metrics["r2"].any()


def test_labels_are_matched_and_the_unit_of_weight_drops_out():
    graphs = stack(0, 12, 0.5 * halves(12))
    expected = rp.compare_groups(graphs, halves(12), "edit")
    orders = [np.arange(N), *(np.random.default_rng(k).permutation(N) for k in range(11))]
    moved = [rp.Graph(1e150 * x[np.ix_(at, at)], at) for x, at in zip(graphs, orders, strict=True)]
    found = rp.compare_groups(moved, halves(12), "edit")
    pd.testing.assert_frame_equal(found.edges, expected.edges)
    pd.testing.assert_frame_equal(found.metrics, expected.metrics)


def test_small_tiles_and_missing_edges_change_nothing(monkeypatch):
    upper = np.triu(np.random.default_rng(0).random((40, 30, 30)) - 0.9, 1).clip(0)
    graphs = upper + upper.transpose(0, 2, 1)
    expected = rp.compare_groups(graphs, halves(40), permutations=99)
    weights = graphs[:, expected.edges["source"], expected.edges["target"]]
    assert expected.edges["effect"].to_numpy() == pytest.approx(
        np.corrcoef(halves(40), weights.T)[0, 1:]
    )
    assert len(expected.edges) == np.sum(np.count_nonzero(upper, axis=0) > 1)
    monkeypatch.setattr("rpbench.groups.effects._TILE_ENTRIES", 1)
    monkeypatch.setattr("rpbench.groups.edge_table._DENSE_ENTRIES", 1)
    found = rp.compare_groups(graphs, halves(40), permutations=99)
    for table in ("metrics", "edges", "vertices"):
        pd.testing.assert_frame_equal(getattr(found, table), getattr(expected, table))


@pytest.mark.filterwarnings("ignore:.*repeated scans")
def test_a_heavy_edge_shows_once_the_strength_of_the_scans_is_taken_out():
    rng = np.random.default_rng(0)
    upper = np.triu(rng.normal(1, 0.02, (30, 30, 30)) * rng.lognormal(0, 0.5, (30, 1, 1)), 1)
    upper[:, 0, 1:] *= 9
    upper[15:, 0, 1] *= 1.1
    found = rp.compare_groups(upper + upper.transpose(0, 2, 1), halves(30), permutations=199)
    p_values = found.metrics.set_index("metric")["p_value"]
    assert p_values["heavy_edge"] < 0.02 and p_values["strongest_edge"] > 0.05


def test_an_arc_is_tested_apart_from_its_reverse():
    graphs = stack(0, 20)
    graphs[10:, 5, 2] += 2
    found = rp.compare_groups(graphs, halves(20), directed=True)
    assert found.edges.query("p_value <= 0.05")[["source", "target"]].to_numpy().tolist() == [
        [5, 2]
    ]


def test_unaligned_graphs_and_a_users_metric():
    def size_gap(a, b):
        return abs(a.size() - b.size())

    size_gap.labelled = False
    graphs = [nx.gnm_random_graph(10 + k % 10, 20 + 9 * (k >= 10), seed=k) for k in range(20)]
    found = rp.compare_groups(graphs, halves(20), {"mine": size_gap})
    assert found.metrics.to_numpy().tolist() == [["mine", pytest.approx(1), 0.001]]
    assert found.edges.empty and found.vertices.empty
    assert rp.compare_groups(graphs, halves(20)).p_value < 0.01


def test_the_correction_treats_every_draw_alike():
    """Whichever draw is taken for the observed one, at most alpha of them may be significant."""
    statistics = np.random.default_rng(0).integers(0, 60, (4, 100)).astype(float)
    least = [
        corrected_p_values(np.roll(statistics, k, axis=1), np.array([5, 2, 1, 1])).min()
        for k in range(100)
    ]
    assert (np.sort(least) >= np.arange(1, 101) / 100 - 1e-12).all()
    assert np.sum(np.array(least) <= 0.1) >= 7


def test_orders_stay_within_their_blocks():
    blocks = np.array([1, 0, 1, 2, 0, 1])
    orders = orders_within(blocks, np.random.default_rng(0), 300)
    assert (blocks[orders] == blocks).all() and len(np.unique(orders, axis=0)) == 12


RANDOM = [nx.gnp_random_graph(8, 0.5, seed=seed) for seed in range(12)]


@pytest.mark.parametrize("role", ["classes", "subjects", "strata", "covariates"])
@pytest.mark.parametrize("index", [range(12), [f"s{k}" for k in range(12)]])
def test_a_series_out_of_order_is_not_read_by_position_in_silence(role, index):
    columns = {
        "classes": list("ab" * 6),
        "subjects": range(12),
        "strata": list("xxxxyyyyzzzz"),
        "covariates": [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8],
    }
    table = pd.DataFrame(columns, index)
    options = {"metrics": ["edit"], "permutations": 19, "classes": table["classes"]}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rp.compare_groups(RANDOM, **options | {role: table[role]})
        assert not any("index" in str(each.message) for each in caught)
        rp.compare_groups(RANDOM, **options | {role: table[role].sample(frac=1, random_state=1)})
        assert any("sort_index" in str(each.message) for each in caught)


@pytest.mark.parametrize("codes", [("1.1", "1.2", "1.10"), ("0.5", "1.5", "2.5")])
def test_text_that_looks_like_numbers_names_classes(codes):
    found = [
        rp.compare_groups(RANDOM, [prefix + code for code in codes] * 4, ["edit"]).metrics["r2"][0]
        for prefix in ("", "v")
    ]
    assert found[0] == pytest.approx(found[1])
