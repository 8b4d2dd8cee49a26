"""What is known of each graph of a study: its class, case, stratum and covariates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from rpbench.evaluation.cases import Collection, with_a_class
from rpbench.evaluation.subjects import case_numbers, copy_numbers, numbered
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, notice, warn
from rpbench.graph.attributes import typed_cells
from rpbench.graph.sequence import GraphSequence
from rpbench.io.objects import as_pandas, is_frame

_MOST_CODES = 10  # different whole numbers that still name classes
_SMALLEST_CODED = 3  # graphs in a class that a number names, on average


@dataclass
class Study:
    """The graphs that have a class.

    Attributes
    ----------
    labels
        Each graph's class or number, by the graphs' names.
    levels
        The classes in order; or None if the labels are a measurement, such as age.
    cases, strata
        Whole numbers from 0. The graphs of one case are not independent.
    """

    graphs: GraphSequence
    labels: pd.Series
    levels: list[Any] | None
    cases: Array
    strata: Array
    covariates: dict[str, list[Any]]

    @property
    def values(self) -> Array:
        """The measurements, or each class's position among the `levels`."""
        if self.levels is None:
            return self.labels.to_numpy(float)
        return pd.Index(self.levels, dtype=object, tupleize_cols=False).get_indexer(self.labels)


def study_of(
    collection: Collection, classes: Any, subjects: Any, strata: Any, covariates: Any
) -> Study:
    """The last four are the user's arguments."""
    if collection.classes is None:
        raise InputError(
            "These graphs have no classes. Pass classes= with a value for each graph, or name "
            "their column in the table of subjects (--classes)."
        )
    order = getattr(getattr(classes, "dtype", None), "categories", None)
    from_table = collection.graphs._columns is not None and isinstance(classes, str | None)
    labels = collection.classes
    if order is None:
        labels = _with_numbers(labels, from_table)
    names = labels.index
    kept = np.flatnonzero(with_a_class(labels))
    graphs = collection.graphs.at(kept.tolist())
    labels = labels.iloc[kept]

    def complete(given: Any, role: str) -> list[Any]:
        values = pd.Series(collection.values(given, role), names, dtype=object)
        return _without_gaps(values.iloc[kept], role)

    levels = _levels(labels, order)
    whose = collection.subjects and [collection.subjects[k] for k in kept]
    copies = np.arange(len(kept)) if subjects is False else _copies(graphs, labels)
    named = _named(covariates, collection.graphs)
    return Study(
        graphs,
        labels,
        levels,
        case_numbers(copies, whose),
        np.zeros(len(kept), int) if strata is None else numbered(complete(strata, "strata")),
        {name: complete(given, f"covariate {name!r}") for name, given in named.items()},
    )


def are_numbers(values: Sequence[Any]) -> bool:
    return all(isinstance(each, Real) and not isinstance(each, bool) for each in values)


def _with_numbers(classes: pd.Series, from_table: bool) -> pd.Series:
    """A table gives a measurement such as 21.5 as text. Other text that recurs names classes."""
    typed = typed_cells(classes.tolist())
    has_fractions = any(isinstance(each, float) and not np.isnan(each) for each in typed)
    are_many = len(set(map(str, typed))) > max(len(typed) / 2, 2)
    if has_fractions and (from_table or are_many):
        return pd.Series(typed, classes.index, dtype=object)
    return classes


def _levels(labels: pd.Series, order: Sequence[Any] | None) -> list[Any] | None:
    distinct = list(dict(zip(numbered(labels), labels, strict=True)).values())
    if len(distinct) < 2:
        raise InputError(f"A comparison takes two classes or more, and there are {len(distinct)}.")
    if order is not None:
        return [each for each in order if each in distinct]
    if not are_numbers(distinct):
        if len(distinct) > max(len(labels) / 2, 2):
            raise InputError(
                "Many graphs are of a class of their own. If the classes are a measurement, give "
                f"them as numbers, not as text such as {distinct[0]!r}."
            )
        return sorted(distinct, key=str)
    if not np.isfinite(distinct).all():
        raise InputError("The classes are numbers, of which some are infinite.")
    are_codes = all(each == round(each) for each in distinct)
    are_few = len(distinct) <= min(_MOST_CODES, len(labels) / _SMALLEST_CODED)
    if len(distinct) > 2 and not (are_codes and are_few):
        notice(f"The classes are a measurement, from {min(distinct):g} to {max(distinct):g}.")
        return None
    if len(distinct) > 2:
        notice(f"The {len(distinct)} numbers are taken as the names of classes, in no order.")
    return sorted(distinct)


def _copies(graphs: GraphSequence, labels: pd.Series) -> Array:
    """Equal graphs are one case, unless they are so common that they may be equal by nature."""
    copies = copy_numbers(graphs)
    commonest = np.bincount(copies).max()
    if commonest > 2 and commonest >= len(labels) / labels.nunique() / 2:
        warn(
            f"{commonest:,} of the {len(labels):,} graphs are equal. They are taken as "
            "independent. If they are copies, say whose each is with subjects= (--subjects)."
        )
        return np.arange(len(copies))
    return copies


def _without_gaps(values: pd.Series, role: str) -> list[Any]:
    lacking = values.index[values.isna() | values.isin([np.inf, -np.inf])]
    if len(lacking):
        raise InputError(
            f"The {role} must have a value for each graph. {len(lacking):,} have none, such as "
            f"the graph {lacking[0]}. Fill them in, or leave those graphs out."
        )
    return values.tolist()


def _named(covariates: Any, graphs: GraphSequence) -> dict[str, Any]:
    """Each covariate by its name, in a form that `Collection.values` takes."""
    if covariates is None:
        return {}
    if isinstance(covariates, str):
        return {covariates: covariates}
    if is_frame(covariates):
        return {str(name): column for name, column in as_pandas(covariates).items()}
    if isinstance(covariates, Mapping):
        has_columns = all(
            np.ndim(each) or isinstance(each, Mapping) for each in covariates.values()
        )
        return {str(k): v for k, v in covariates.items()} if has_columns else {"1": covariates}
    if isinstance(covariates, pd.Series) or not hasattr(covariates, "__len__"):
        return {str(getattr(covariates, "name", None) or 1): covariates}
    has_one_each = len(covariates) == len(graphs)
    if not has_one_each and all(isinstance(each, str) for each in covariates):
        return {title: title for title in covariates}
    if not any(map(np.ndim, covariates)):
        return {"1": covariates}
    columns = zip(*covariates, strict=False) if has_one_each else covariates
    return {str(number): column for number, column in enumerate(columns, 1)}
