"""Subsets, families and claims of the experiment `classification`."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from planted_faults import verdicts

from rpbench.evaluation.neighbours import balanced_subset
from rpbench.experiments.base import Setup
from rpbench.experiments.comparison import classification
from rpbench.experiments.support.specs import CollectionSpec


@given(st.lists(st.integers(10, 80), min_size=2, max_size=5), st.integers(20, 200))
def test_a_subset_is_balanced_as_large_as_it_can_be_and_follows_from_its_seed(sizes, most):
    classes = np.random.default_rng(0).permutation(np.repeat(range(len(sizes) + 1), [*sizes, 9]))
    chosen = balanced_subset(classes, most, 0)
    counts = np.bincount(classes[chosen])
    assert len(set(chosen)) == len(chosen) <= most
    assert len(counts) == len(sizes) and np.ptp(counts) == 0
    assert counts[0] == min(sizes) or len(chosen) + len(sizes) > most
    assert np.array_equal(chosen, balanced_subset(classes, most, 0))


@pytest.mark.data
def test_a_data_set_is_cut_and_a_path_is_not(real):
    path = str(real("MUTAG.zip"))
    config = classification.Config(["mutag", path], 1, 60, [], most_graphs=40)
    cut, whole = (
        task.function(task.seed, **task.parameters)[0]
        for task in classification.tasks(config, Setup(0))
    )
    assert (len(json.loads(cut["credits"])), cut["value"]) == (40, 0.5)
    assert len(json.loads(whole["credits"])) == 135
    by_seed = [classification.baselines(0, CollectionSpec.of("mutag"), 1, k, 40) for k in (0, 1)]
    assert by_seed[0][1]["value"] != by_seed[1][1]["value"]


def row(collection, metric, accuracy, **columns):
    credits = json.dumps([float(k < 100 * accuracy) for k in range(100)])
    return dict(collection=collection, metric=metric, credits=credits, dependence=1.0, **columns)


def test_a_family_is_one_data_set_and_each_collection_weighs_the_same():
    accuracies = {"tox21_er": 0.5, "nci1": 0.9, "tox21_ahr": 0.7, "my/folder": 0.3}
    rows = pd.DataFrame([row(name, "a", value) for name, value in accuracies.items()])
    scores = classification.case_scores(rows)
    means = {name: part.mean("a") for name, part in scores.split("data_set").items()}
    assert means == pytest.approx({"tox21": 0.6, "nci1": 0.9, "my/folder": 0.3})
    assert scores.mean("a") == pytest.approx(0.6)


def test_a_claim_on_attributes_is_untested_until_all_their_metrics_have_missed_it():
    def found(accuracies):
        rows = [
            row("enzymes", name, value, by=by, task="classify_by_attributes")
            for by, accuracy in accuracies.items()
            for name, value in [(by, accuracy), (f"attributes_without_graph ({by})", 0.65)]
        ]
        return verdicts(classification, pd.DataFrame(rows))

    claim = "Attributes classify enzymes"
    assert found({"weisfeiler_lehman": 0.4}) == {}
    assert found({"attribute_quantiles": 0.7})[claim] is True
    assert found({"weisfeiler_lehman": 0.4, "attribute_quantiles": 0.5})[claim] is False
