"""Rankings with repeated subjects, rare classes, and classes that go by name."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import LeaveOneGroupOut, cross_val_score
from sklearn.neighbors import KNeighborsClassifier

import rpbench as rp
from rpbench import models
from rpbench.models.perturbations import rewire_edges

SUBJECTS = np.repeat(np.arange(10), 3)
CLASSES = SUBJECTS % 2
SCANS = [
    rewire_edges(models.draw("erdos_renyi", int(subject), n=20, p=0.3), 2, seed=k)
    for k, subject in enumerate(SUBJECTS)
]
NAMES = [f"sub-{subject:02}_ses-{k % 3}" for k, subject in enumerate(SUBJECTS)]


def rank(graphs, classes=None, metric="green", **options):
    table = rp.rank_metrics(graphs, classes, [metric], budget=None, **options)
    return table.set_index("metric").loc[metric], table.attrs


def write_folder(folder):
    for name, graph in zip(NAMES, SCANS, strict=True):
        nx.write_edgelist(graph.to_networkx(), folder / f"{name}.edgelist", data=False)


@pytest.mark.parametrize(
    ("graphs", "subjects"),
    [
        (SCANS, SUBJECTS),
        (dict(zip(NAMES, SCANS, strict=True)), None),
        (dict(enumerate(SCANS)), dict(reversed(list(enumerate(SUBJECTS))))),
    ],
)
def test_ten_subjects_score_as_when_scikit_learn_leaves_each_out(graphs, subjects):
    nearest = KNeighborsClassifier(1, metric="precomputed")
    distances = np.asarray(rp.pairwise(SCANS, "green"))
    theirs = cross_val_score(nearest, distances, CLASSES, groups=SUBJECTS, cv=LeaveOneGroupOut())
    row, verdict = rank(graphs, CLASSES, subjects=subjects)
    assert row["score"] == pytest.approx(theirs.mean())
    assert row["high"] - row["low"] > 0.45  # as wide as ten cases make it
    assert verdict["winner"] is None


def test_repeats_that_nothing_names_are_warned_of():
    with pytest.warns(rp.RPBenchWarning, match="subjects="):
        row, verdict = rank(SCANS, CLASSES)
    assert row["score"] == 1 and "only if" in verdict["recommendation"]


def test_duplicates_share_a_fold():
    row, verdict = rank(SCANS[::3] * 3, list(CLASSES[::3]) * 3)
    assert row["score"] == rank(SCANS[::3], CLASSES[::3])[0]["score"]
    assert verdict["winner"] is None


def test_the_command_takes_a_column_of_subjects(cli, tmp_path):
    (folder := tmp_path / "scans").mkdir()
    write_folder(folder)
    table = pd.DataFrame({"file": NAMES, "group": CLASSES, "family": SUBJECTS // 2 * 2 + CLASSES})
    table.to_csv(folder / "participants.csv", index=False)
    arguments = ["rank", folder, "--classes", "group", "--metric", "edit", "--subjects"]
    status, _, err = cli(*arguments, "famliy")
    assert status and "family" in err


def test_a_perfect_metric_wins_on_a_rare_class():
    rings = [models.draw("watts_strogatz", k, n=30, degree=4, beta=0.05) for k in range(57)]
    mixed = [models.draw("watts_strogatz", k, n=30, degree=4, beta=1.0) for k in range(5)]
    row, verdict = rank(rings + mixed, [0] * 57 + [1] * 5, "spectral_adjacency")
    assert (row["score"], verdict["winner"]) == (pytest.approx(1), "spectral_adjacency")
    assert verdict["measure"] == "balanced accuracy" in verdict["recommendation"]


@pytest.mark.parametrize("form", [pd.Series, dict])
def test_classes_are_matched_by_name(tmp_path, form):
    write_folder(tmp_path)
    classes = dict(reversed(list(zip(NAMES, CLASSES, strict=True))))
    found = rp.read_graphs(tmp_path, classes=form(classes))
    assert list(found.classes) == [classes[name] for name in found.names]


def test_a_mistyped_name_is_reported_and_moves_no_other_class():
    graphs = dict(zip(NAMES, SCANS, strict=True))
    classes = pd.Series(CLASSES, NAMES).sample(frac=1, random_state=0)
    with pytest.warns(rp.RPBenchWarning, match="'typo'"):
        row, _ = rank(graphs, classes.rename({NAMES[0]: "typo"}))
    del graphs[NAMES[0]]
    assert row["score"] == rank(graphs, CLASSES[1:])[0]["score"]
