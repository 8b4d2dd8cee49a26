"""The graphlet correlation distance against a search of all subsets, and SciPy's correlations."""

from itertools import combinations
from math import comb

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import spearmanr

import rpbench as rp
from rpbench.metrics.graphlets.orbits import orbit_counts

pytestmark = pytest.mark.slow  # the first of them compiles the kernels

# A graphlet by its sorted degrees, and the orbit of each degree in it.
ORBITS = {
    (1, 1): {1: 0},
    (1, 1, 2): {1: 1, 2: 2},
    (1, 1, 2, 2): {1: 4, 2: 5},
    (1, 1, 1, 3): {1: 6, 3: 7},
    (2, 2, 2, 2): {2: 8},
    (1, 2, 2, 3): {1: 9, 2: 10, 3: 11},
}


def searched(matrix):
    counts = np.zeros((12, len(matrix)), int)
    for size in (2, 3, 4):
        for members in combinations(range(len(matrix)), size):
            degrees = np.count_nonzero(matrix[np.ix_(members, members)], axis=1).tolist()
            if orbits := ORBITS.get(tuple(sorted(degrees))):
                counts[[orbits[degree] for degree in degrees], members] += 1
    return np.delete(counts, 3, axis=0)


def counted(matrix):
    adjacency = rp.Graph(matrix).adjacency
    return orbit_counts(adjacency.indptr, adjacency.indices)


@settings(max_examples=25, deadline=None)
@given(st.integers(0, 10**6), st.integers(0, 11), st.floats(0.1, 0.9))
def test_orbit_counts(seed, n, density):
    matrix = nx.to_numpy_array(nx.gnp_random_graph(n, density, seed))
    assert np.array_equal(counted(matrix), searched(matrix))


def test_neighbourhoods_of_several_words():
    """In a complete graph of four parts, closed forms give every count."""
    size = 50
    counts = counted(nx.to_numpy_array(nx.complete_multipartite_graph(size, size, size, size)))
    pairs, triples = comb(size, 2), comb(size, 3)
    ends, leaves = 3 * size * (size - 1), 3 * size * comb(size - 1, 2)
    expected = [3 * size, ends, 3 * pairs, 0, 0, leaves, 3 * triples, 3 * pairs * (size - 1)]
    assert ([*expected, 0, 0, 0] == counts.T).all()


@pytest.mark.filterwarnings("ignore:An input array is constant", "ignore:invalid value")
def test_distances_with_absent_and_constant_orbits():
    graphs = [nx.gnp_random_graph(9, 0.4, seed) for seed in range(2)]
    graphs += [nx.cycle_graph(4), nx.path_graph(2), nx.star_graph(8), nx.empty_graph(3)]
    matrices = [3 * nx.to_numpy_array(graph) for graph in graphs]
    with_dummy = [np.c_[searched(matrix), np.ones(11)] for matrix in matrices]
    features = np.nan_to_num(
        [[spearmanr(x, y)[0] for x, y in combinations(counts, 2)] for counts in with_dummy]
    )
    expected = np.linalg.norm(features[:, None] - features, axis=2)
    assert rp.pairwise(matrices, "graphlet_correlation") == pytest.approx(expected)
    assert rp.distance(graphs[0], graphs[2], "graphlet_correlation") == pytest.approx(
        expected[0, 2]
    )
