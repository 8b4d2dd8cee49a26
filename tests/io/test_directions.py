"""A tiny edit stays tiny, and graphs that are compared are read by one rule."""

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import rpbench as rp
from rpbench.io.arguments import as_graphs
from rpbench.io.read import read_together

MATRIX = np.array([[0, 1, 0, 2], [1, 0, 3, 0], [0, 3, 0, 4], [2, 0, 4, 0]], dtype=float)
WRITERS = {
    "npy": np.save,
    "mtx": lambda path, matrix: scipy.io.mmwrite(path, sp.coo_array(matrix)),
    "csv": lambda path, matrix: pd.DataFrame(matrix).to_csv(path),
    "txt": lambda path, m: np.savetxt(path, np.c_[*m.nonzero(), m[m != 0]], "%d %d %g"),
}


def edited(cell, amount):
    matrix = MATRIX.copy()
    matrix[cell] += amount
    return matrix


def saved(folder, suffix, *matrices):
    paths = [folder / f"g{i}.{suffix}" for i in range(len(matrices))]
    for path, matrix in zip(paths, matrices, strict=True):
        WRITERS[suffix](path, matrix)
    return paths


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("cell", [(0, 1), (0, 2)])
def test_rounding_is_no_direction(tmp_path, suffix, cell):
    (path,) = saved(tmp_path, suffix, edited(cell, 0.001))
    assert rp.distance(path, MATRIX, "edit") == pytest.approx(0.002)


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_larger_edit_changes_one_edge_only(tmp_path, suffix):
    paths = saved(tmp_path, suffix, MATRIX, edited((0, 1), 1))
    for a, b in (read_together(paths), as_graphs(paths), rp.read_snapshots(tmp_path)):
        assert rp.distance(a, b, "edit") == 2
    assert rp.pairwise(paths, "edit")[0, 1] == 2


def test_one_odd_file_leaves_the_others_as_they_are(tmp_path):
    saved(tmp_path, "npy", MATRIX, 2 * MATRIX, edited((0, 1), 1))
    assert [graph.adjacency.sum() / 2 for graph in rp.read_graphs(tmp_path)] == [10, 20, 11]


def test_a_symmetric_snapshot_of_a_directed_series_is_summed_too(tmp_path):
    saved(tmp_path, "npy", edited((0, 1), 1), MATRIX, edited((0, 1), 2))
    assert [graph.adjacency.sum() / 2 for graph in rp.read_graphs(tmp_path)] == [21, 20, 22]


@pytest.mark.parametrize("matrix", [[[0, 1000], [1001, 0]], [[0, 1e-9], [2e-9, 0]]])
def test_counts_and_small_weights_can_be_directed(matrix):
    assert rp.read_graph(matrix).adjacency[0, 1] == np.sum(matrix)


def test_edges_listed_twice_count_once_only_if_all_files_agree(tmp_path):
    rows = "1 2\n2 3\n3 4\n" * 2
    (tmp_path / "a.txt").write_text(rows)
    (tmp_path / "b.txt").write_text(rows + "4 5\n")
    assert rp.read_graph(tmp_path / "a.txt").adjacency.sum() == 6
    assert rp.distance(*rp.read_graphs(tmp_path), "edit") == 2
