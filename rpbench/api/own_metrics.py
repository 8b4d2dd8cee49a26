"""A user's own metric, in the two steps that the built-in ones have."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from rpbench.api.distances import distance
from rpbench.batch.own_steps import (
    FORMS,
    CollectionFunction,
    PairFunction,
    VectorDistance,
    prepared_by,
)
from rpbench.contract import Direction, Metric
from rpbench.contract.metric import unprepared
from rpbench.foundation.errors import InputError, check_choice
from rpbench.graph import Graph


def make_metric(
    prepare: Callable[..., Any] | None = None,
    compare: str | Callable[..., float] = "euclidean",
    *,
    matrix: Callable[..., Any] | None = None,
    kernel: bool = False,
    labelled: bool = True,
    takes: str = "networkx",
    name: str | None = None,
    title: str | None = None,
) -> "OwnMetric":
    """Make a metric from a step for each graph and a step for each pair.

    The distance is ``compare(prepare(a), prepare(b))``. Among N graphs, `prepare` runs N times,
    where a plain function of two graphs would do the same work N(N − 1) times.

    Parameters
    ----------
    prepare : callable
        A function of one graph, such as an embedding. Its further parameters are the metric's
        options.
    compare : str or callable, default "euclidean"
        The name of a distance from `scipy.spatial.distance`, if `prepare` gives arrays of one
        shape. Or a function of two of its results, whose further parameters are options too.
    matrix : callable, optional
        In place of both steps: a function of a list of graphs that gives all their distances, as a
        square or a condensed matrix.
    kernel : bool, default False
        `matrix` gives a kernel K. The distance is then √(Kᵢᵢ + Kⱼⱼ − 2Kᵢⱼ).
    labelled : bool, default True
        The metric depends on which vertex is which, so the graphs arrive on the same vertices in
        the same order. With False, each graph keeps its own.
    takes : {"networkx", "sparse", "dense"}
        The form of a graph: networkx's, or its weights as a SciPy CSR array or a NumPy array. Each
        call gets a copy.
    name : str, optional
        For tables. The default is the function's name.
    title : str, optional
        For figures. The default is `name`.

    Returns
    -------
    metric
        It goes wherever the name of a metric does, also by its import path. Called on two graphs,
        it gives their `distance`.

    Raises
    ------
    InputError
        If the arguments do not fit together. When the metric is used, also if it gives anything but
        finite distances.

    Notes
    -----
    Where the graphs of a `labelled` metric have different vertices, each is prepared on the
    vertices of all, provided that this changes no distance among a few pairs that are tried first.
    Otherwise it is prepared on the vertices of each pair.

    `matrix` gets all the graphs of a call at once, so its distances may depend on the collection.
    `distance` and `Monitor` give it two graphs at a time.

    Examples
    --------
    >>> import networkx as nx, numpy as np, rpbench as rp
    >>> def degree_counts(graph, bins=5):
    ...     return np.bincount([min(degree, bins - 1) for _, degree in graph.degree], None, bins)
    >>> mine = rp.make_metric(degree_counts, "cityblock", labelled=False)
    >>> mine(nx.path_graph(4), nx.cycle_graph(4))
    4.0
    >>> rp.pairwise([nx.path_graph(4), nx.star_graph(3)], mine, bins=3).tolist()
    [[0.0, 2.0], [2.0, 0.0]]
    """
    check_choice("form of a graph:", takes, FORMS)
    if (prepare is None) == (matrix is None):
        raise InputError("Give either prepare, a function of one graph, or matrix=, one of a list.")
    first = prepare if matrix is None else matrix
    if matrix is not None:
        if compare != "euclidean":
            raise InputError("matrix= gives the distances itself, so it takes no compare.")
        step: Any = CollectionFunction(_checked(matrix, "matrix", 1), takes, kernel)
        steps: dict[str, Any] = {"prepare": unprepared, "collective": True}
    else:
        if kernel:
            raise InputError("kernel=True goes with matrix=, a function of a list of graphs.")
        by_name = isinstance(compare, str)
        step = (
            VectorDistance(str(compare))
            if by_name
            else PairFunction(_checked(compare, "compare", 2))
        )
        steps = {"prepare": partial(prepared_by, _checked(prepare, "prepare", 1), takes, by_name)}
    return OwnMetric(
        name=str(name or _name_of(first)),
        title=str(title or ""),
        compare=step,
        all_pairs=step.all_pairs,
        labelled=bool(labelled),
        ignores_isolated=None,
        direction=Direction(),
        external=True,
        **steps,
    )


class OwnMetric(Metric):
    """What `make_metric` returns."""

    def __call__(self, a: Any, b: Any, **options: Any) -> float:
        """The `distance` between two graphs in any accepted form."""
        are_ready = all(isinstance(x, Graph) and x.directed == self.directed for x in (a, b))
        if are_ready and not options:
            return super().__call__(a, b)
        return distance(a, b, self, **options)

    def __repr__(self) -> str:
        return f"<metric {self.name}>"

    @property
    def options(self) -> list[str]:
        return list(dict.fromkeys(name for step in self._steps().values() for name in step.named))

    def with_options(self, **options: Any) -> Metric:
        """An option that no step names goes to the steps that take ``**options``."""
        steps = self._steps()
        open_steps = [key for key, step in steps.items() if step.takes_any]
        bound = {"prepare": dict(self.prepare_options), "compare": dict(self.compare_options)}
        for option, value in options.items():
            takers = [key for key, step in steps.items() if option in step.named] or open_steps
            if not takers:
                check_choice(f"option of {self.name}:", option, self.options)
            for key in takers:
                bound[key][option] = value
        return replace(self, prepare_options=bound["prepare"], compare_options=bound["compare"])

    def _steps(self) -> dict[str, "_Signature"]:
        """Those that the user wrote."""
        steps = {}
        if isinstance(self.prepare, partial):
            steps["prepare"] = _Signature(self.prepare.args[0], 1)
        if isinstance(self.compare, PairFunction | CollectionFunction):
            steps["compare"] = _Signature(self.compare.function, 1 if self.collective else 2)
        return steps


class _Signature:
    """The options of a function whose first `inputs` arguments are graphs."""

    def __init__(self, function: Callable[..., Any], inputs: int) -> None:
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except ValueError:  # compiled functions have no signature
            parameters = []
        by_keyword = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
        self.named = [each.name for each in parameters[inputs:] if each.kind in by_keyword]
        self.takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters)


def _checked(function: Any, role: str, inputs: int) -> Callable[..., Any]:
    """The function, if it can be called with this many inputs alone."""
    if not callable(function):
        raise InputError(f"{role} must be a function, not a {type(function).__name__}.")
    try:
        inspect.signature(function).bind(*[None] * inputs)
    except TypeError as error:
        given = {"prepare": "one graph", "compare": "two prepared graphs", "matrix": "one list"}
        raise InputError(
            f"Cannot call {role} with {given[role]}: {error}. Give each option a default. A "
            "function of two graphs is a metric as it is, and needs no rp.make_metric."
        ) from None
    except ValueError:
        pass
    return function


def _name_of(function: Any) -> str:
    function = function.func if isinstance(function, partial) else function
    return getattr(function, "__name__", type(function).__name__)
