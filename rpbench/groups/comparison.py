"""Do groups of graphs differ, and where?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rpbench.evaluation import methods
from rpbench.evaluation.cases import Collection
from rpbench.evaluation.ranking import skip_lines
from rpbench.evaluation.subjects import look_like_repeats
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_count, notice, warn
from rpbench.foundation.permutations import SHUFFLES, corrected_p_values, p_phrase
from rpbench.groups.design import ALPHA, Statistic, design_of
from rpbench.groups.distances import default_metrics, each_matrix, energy
from rpbench.groups.edge_table import EdgeTable
from rpbench.groups.edges import ROUNDING, edge_tests, untested
from rpbench.groups.variables import Study, study_of

#: Parts of alpha, beside one for each metric. Real differences are mostly spread over many edges.
_PARTS = {
    "all_edges": 5,
    "edge_pattern": 2,
    "strongest_edge": 2,
    "heavy_edge": 2,
    "strongest_vertex": 1,
}
_MANY_EDGES = 25  # from which chance leaves the graphs about equally far apart


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison:
    """The result of `compare_groups`."""

    p_value: float
    metrics: pd.DataFrame
    edges: pd.DataFrame
    vertices: pd.DataFrame

    def __repr__(self) -> str:
        edges, vertices = (np.sum(x["p_value"] <= ALPHA) for x in (self.edges, self.vertices))
        found = f"; edges that differ: {edges:,}; vertices: {vertices:,}" if len(self.edges) else ""
        return f"<GroupComparison: {p_phrase(self.p_value)}{found}>"


@dataclass
class Findings:
    """All that a report shows. The `distances` are those of the `clearest` metric."""

    result: GroupComparison
    study: Study
    clearest: str
    distances: Array
    permutations: int


def compare_groups(
    graphs: Any,
    classes: Any = None,
    metrics: Any = None,
    *,
    subjects: Any = None,
    strata: Any = None,
    covariates: Any = None,
    permutations: int = SHUFFLES,
    seed: int = 0,
    aligned: bool | None = None,
    weight: str | None = "weight",
    directed: bool | None = None,
) -> GroupComparison:
    """Test whether classes of graphs differ, and find the edges and vertices in which they do.

    Several statistics meet the same permutations of the classes. The least of their p-values is
    then judged against its own permutations, which corrects for having tried them all.

    Parameters
    ----------
    graphs : sequence of graphs, or path
        The result of `read_graphs`, a list or dict of graphs, a stack of matrices, or a path that
        `read_graphs` takes.
    classes : sequence, mapping or str, optional
        A class for each graph, in their order or by their names; or a column of the table of
        subjects. By default, the collection's own. Numbers are a measurement, such as age, unless
        they are just two, or at most ten whole ones that each recur. Graphs with a missing class
        are left out.
    metrics : list or dict, optional
        As for `rank_metrics`. The p-value then rests on these alone. The default combines a few
        metrics and, for aligned graphs, up to five statistics of the edges.
    subjects : sequence, mapping, str or False, optional
        Whose each graph is, in any form of `classes`. A subject's graphs are permuted together,
        and so are equal graphs. A subject that is in several classes is compared with itself, as
        in a paired test. By default the table of subjects tells, or names such as
        ``sub-07_ses-1``. False makes all graphs independent.
    strata : sequence, mapping or str, optional
        Each graph's site or batch. The classes are compared, and permuted, only within one.
    covariates : list of str, DataFrame, dict, sequence or array, optional
        What to take out first, such as age or motion: columns of the table of subjects, a column
        for each covariate, or one value for each graph. Text stands for categories.
    permutations : int
        The least p-value is 1 / (permutations + 1).
    seed : int
        The seed of the permutations.
    aligned : bool, optional
        Whether a label stands for the same vertex in every graph. By default the format or the
        labels tell.
    weight : str or None
        The edge attribute or column that holds the weights. None ignores weights.
    directed : bool, optional
        True keeps the direction of the edges, and tests each arc.

    Returns
    -------
    GroupComparison
        ``p_value`` is corrected for all that was tried. ``metrics`` has a row for each statistic:
        its name as ``metric``, the share ``r2`` of variation that the classes explain, and its
        corrected ``p_value``. ``edges`` has ``source``, ``target``, ``effect`` and a family-wise
        ``p_value`` for each edge that varies, strongest first, and ``vertices`` the same for each
        ``vertex``. Both are empty for unaligned graphs.

    Raises
    ------
    InputError
        If the classes cannot be told from the strata or the covariates, a stratum or covariate is
        missing, or no metric applies.

    Warns
    -----
    RPBenchWarning
        If there are too few graphs for p to reach 0.05, or if graphs look like repeated scans and
        nothing says that they are.

    Notes
    -----
    An edge's effect is the correlation of its weight with the classes, and a vertex's is the mean
    of its edges'. It is positive if the weight rises with the measurement, or is higher in the
    later of two classes: in sorted order, or in that of a pandas Categorical. With three classes
    or more it is the multiple correlation, which has no sign.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [nx.gnp_random_graph(20, 0.1, seed=seed) for seed in range(40)]
    >>> for graph in graphs[20:]:
    ...     graph.add_edge(3, 7)
    >>> found = compare_groups(graphs, ["control"] * 20 + ["patient"] * 20)
    >>> found.p_value, found.edges.loc[0, ["source", "target"]].tolist()
    (0.001, [3, 7])

    References
    ----------
    .. [1] P. H. Westfall and S. S. Young, Resampling-Based Multiple Testing, Wiley, 1993.
    .. [2] A. M. Winkler et al., "Permutation inference for the general linear model",
       NeuroImage 92, 2014.
    """
    collection = Collection.of(graphs, classes, subjects, weight, directed)
    study = study_of(collection, classes, subjects, strata, covariates)
    return compare(study, metrics, permutations, seed, aligned).result


def compare(
    study: Study, metrics: Any, permutations: int, seed: int, aligned: bool | None
) -> Findings:
    """The work of `compare_groups`."""
    design = design_of(
        study, check_count("permutations", permutations), check_count("seed", seed, 0)
    )
    graphs = study.graphs
    if aligned is None:
        aligned = graphs.shared_labels and methods.labels_look_shared(graphs)
    if not aligned:
        notice("The labels mean nothing across these graphs, so no edges are tested.")
    wanted = default_metrics(graphs, aligned) if metrics is None else metrics
    chosen = methods.named_metrics(wanted, reserved=_PARTS)

    skipped: dict[str, str] = {}
    matrices = dict(each_matrix(graphs, chosen, aligned, skipped))
    if not matrices:
        raise InputError("No metric applies. " + " ".join(skip_lines(skipped)))
    for line in skip_lines(skipped):
        warn(line)

    statistics = {name: energy(distances, design) for name, distances in matrices.items()}
    local = edge_tests(EdgeTable(graphs), design) if aligned else untested()
    if len(local.edges) >= _MANY_EDGES:
        _warn_of_repeats(study, local.distances, by_label=True)
    else:
        _warn_of_repeats(study, next(iter(matrices.values())), by_label=False)
    table = _corrected(statistics | local.statistics if metrics is None else statistics)
    p_value = float(table["p_value"].min())
    if metrics is None:  # no edge or vertex differs unless the classes do
        for family in (local.edges, local.vertices):
            family["p_value"] = family["p_value"].clip(lower=p_value)

    result = GroupComparison(p_value, table, local.edges, local.vertices)
    clearest = next(name for name in table["metric"] if name in matrices)
    return Findings(result, study, clearest, matrices[clearest], permutations)


def _corrected(statistics: dict[str, Statistic]) -> pd.DataFrame:
    draws = np.array([each.draws for each in statistics.values()])
    parts = np.array([_PARTS.get(name, 1) for name in statistics])
    table = pd.DataFrame({
        "metric": list(statistics),
        "r2": [each.r2 for each in statistics.values()],
        "p_value": corrected_p_values(draws, parts, ROUNDING),
    })  # fmt: skip
    return table.sort_values(["p_value", "r2"], ascending=[True, False], ignore_index=True)


def _warn_of_repeats(study: Study, distances: Array, by_label: bool) -> None:
    classes = np.zeros(len(study.cases), int) if study.levels is None else study.values
    are_unrelated = study.cases.max() + 1 == len(study.cases)
    if are_unrelated and look_like_repeats(distances, classes, study.cases, by_label):
        warn(
            "Most graphs have a few others that are far nearer than the rest, as "
            "repeated scans of one subject do. If they are, the p-values are too small: say whose "
            "each graph is with subjects= (--subjects)."
        )
