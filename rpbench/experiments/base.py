"""The contract of an experiment.

An experiment is a module. Its docstring is its title and its text in the report. It defines

``Config``
    A dataclass that types the keys of its YAML file. The keys ``metrics``, ``graphs``, ``solver``
    and ``solvers`` answer to the config groups, and arrive resolved in `Setup`.
``tasks(config, setup)``
    Yields each `Task`.
``CLAIMS``
    A list of functions of its finished rows, each of which yields one `Claim` or more. One that
    raises `NoData`, or yields nothing, is listed as untested under its docstring's first line.
``FIGURES``, ``TABLES``
    Lists of functions of those rows, which return a figure or a table. Their docstrings are the
    captions. One that raises `NoData` is left out. The first figure, or the one that
    ``MAIN_FIGURE`` names, is saved under the experiment's own name.
``AT_PAPER_SCALE``
    Those of its claims that are about the paper's sizes and numbers of draws. Where a quick run
    misses one, it is inconclusive.
"""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from rpbench.experiments.support.specs import GraphSpec, MetricSpec

Row = dict[str, Any]
#: What was measured, in words, and whether the claim holds.
Verdict = tuple[str, Any]


class _Inconclusive:
    """In the place of `Claim.holds`: not shown, so it is false, but not refuted either."""

    def __bool__(self) -> bool:
        return False


INCONCLUSIVE = _Inconclusive()


def above(threshold: float, low: float, high: float) -> Any:
    """The verdict on a figure's being above `threshold`, from its interval.

    >>> above(0, 0.1, 0.3), above(0, -0.3, -0.1), above(0, 0.0, 0.49) is INCONCLUSIVE
    (True, False, True)
    """
    if low > threshold:
        return True
    return INCONCLUSIVE if high > threshold else False


@dataclass
class Setup:
    """What a run hands to an experiment's ``tasks(config, setup)``, beside its own config.

    Attributes
    ----------
    seed : int
        The seed of the run. Derive each task's seed from it with `seed_for`.
    metrics : list
        The metrics that the config key ``metrics`` and the override ``metric=`` ask for. Pass one
        to a `Task`; there, ``metric(a, b)`` is the distance between two graphs, and
        ``metric.name`` is its name.
    graphs : list
        The same for ``graphs`` and ``graph=``. In a task, ``graph.draw(seed)`` gives a `Graph`.
    solvers : list of str
        The names that ``solver`` or ``solvers`` and ``solver=`` ask for.

    Examples
    --------
    >>> setup = Setup(seed=0)
    >>> setup.seed_for("ring", 1) == setup.seed_for("ring", 1) != setup.seed_for("ring", 2)
    True
    """

    seed: int
    metrics: list[MetricSpec] = field(default_factory=list)
    graphs: list[GraphSpec] = field(default_factory=list)
    solvers: list[str] = field(default_factory=list)

    def seed_for(self, *labels: Any) -> int:
        """A seed that depends on what it is for, and not on which other tasks there are.

        Parameters
        ----------
        *labels
            Strings and numbers that say what it is for, such as a graph's name and a draw.

        Returns
        -------
        int
        """
        return zlib.crc32(repr((self.seed, *labels)).encode())


class Task:
    """One piece of an experiment's work: the call ``function(seed, **parameters)``.

    Tasks run in other processes, and each result is stored as soon as it is in, so that a stopped
    run resumes.

    Parameters
    ----------
    function : callable
        A function at the top level of a module. It returns a number, which fills the column
        ``value``; or a dict, which is one row of the results; or a list of dicts.
    seed : int
        Its first argument, usually from `Setup.seed_for`.
    tags : dict, optional
        Further columns of its rows, which the function does not see.
    exclusive : bool
        Run it alone, on all cores. This is for a task whose time is its result.
    **parameters
        Its other arguments: plain values, or metrics and graphs from `Setup`. Each becomes a
        column of its rows.

    Examples
    --------
    >>> def area(seed, side):
    ...     return side**2
    >>> Task(area, 7, side=3, tags={"draw": 0}).columns()
    {'task': 'area', 'side': 3, 'draw': 0, 'seed': 7}
    """

    def __init__(
        self,
        function: Callable[..., Any],
        seed: int,
        /,
        *,
        tags: Row | None = None,
        exclusive: bool = False,
        **parameters: Any,
    ) -> None:
        self.function = function
        self.seed = seed
        self.parameters = parameters
        self.tags = tags or {}
        self.exclusive = exclusive
        self._batch: Any = seed  # neighbours that share it, unless it is 0, go to one worker

    def columns(self) -> Row:
        """The columns that all of its rows share."""
        row: Row = {"task": self.function.__name__}
        for name, value in self.parameters.items():
            if hasattr(value, "columns"):
                row = value.columns(name) | row
            else:
                row[name] = value
        return row | self.tags | {"seed": self.seed}


def in_batch(name: str, task: Task) -> Task:
    """For a task without a seed: send it to one worker with its neighbours, which read its data."""
    task._batch = name
    return task


class Claim(NamedTuple):
    """A statement that an experiment tests, with its verdict.

    Attributes
    ----------
    claim : str
        The statement.
    expected : str
        What must be measured for it to hold.
    measured : str
        What was measured; or, if it is untested, why.
    holds : bool or None
        The verdict. None lists the claim as untested.
    source : str
        "paper" for a claim of Monnig & Meyer, "correction" for what replaces one, "target" for a
        goal of speed or memory, which a report shows as a measurement, or "rpbench".

    Examples
    --------
    >>> error = 0.004
    >>> Claim("The estimate is close", "error ≤ 1 %", f"{error:.1%}", error <= 0.01).holds
    True
    """

    claim: str
    expected: str
    measured: str
    holds: Any
    source: str = "rpbench"


class NoData(Exception):
    """Raise this where a run lacks the rows that a claim, figure or table is about.

    The report then lists the claim as untested, with the message as the reason. It leaves a figure
    or a table out.

    Examples
    --------
    >>> def rp_leads(results):
    ...     "RP-2 has the largest value."
    ...     if "rp2" not in set(results["metric"]):
    ...         raise NoData("rp2 was not run")
    ...     best = results.loc[results["value"].idxmax(), "metric"]
    ...     yield Claim("RP-2 has the largest value", "rp2", best, best == "rp2")
    """


@dataclass(frozen=True)
class Check:
    """An entry of ``CLAIMS`` whose wording is fixed, so that it is listed even without data."""

    claim: str
    expected: str
    test: Callable[[pd.DataFrame], Verdict]
    source: str = "rpbench"

    def __call__(self, results: pd.DataFrame) -> Iterator[Claim]:
        try:
            measured, holds = self.test(select_rows(results))
        except NoData as missing:
            yield Claim(self.claim, self.expected, reason(missing), None, self.source)
        else:
            yield Claim(self.claim, self.expected, measured, holds, self.source)


def checks(
    claim: str, expected: str, source: str = "rpbench"
) -> Callable[[Callable[[pd.DataFrame], Verdict]], Check]:
    """Make a `Check` of a function of the rows."""
    return lambda test: Check(claim, expected, test, source)


def reason(missing: NoData) -> str:
    return str(missing) or "the run lacks the rows for it"


def select_rows(results: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The rows whose columns have these values; a list allows several."""
    if results.empty:
        raise NoData("no task finished")
    asked = []
    for column, value in wanted.items():
        allowed = value if isinstance(value, list) else [value]
        asked.append(f"{column} " + " or ".join(map(str, allowed)))
        if column not in results or (results := results[results[column].isin(allowed)]).empty:
            raise NoData("no rows with " + ", ".join(asked))
    return results


def select_each(results: pd.DataFrame, column: str, values: list[Any]) -> pd.DataFrame:
    """The rows with any of these values, all of which must occur."""
    return pd.concat([select_rows(results, **{column: value}) for value in values])


def spaced(name: Any) -> str:
    """A name with spaces for its underscores."""
    return str(name).replace("_", " ")


def named_values(values: Any, form: str = ".2f") -> str:
    """A mapping as "name 0.12, other 0.34"."""
    return ", ".join(f"{spaced(name)} {value:{form}}" for name, value in values.items())


def own_metrics(results: pd.DataFrame) -> list[str]:
    """The metrics that the user brought."""
    if "metric_own" not in results:
        return []
    return results.loc[results["metric_own"].eq(True).fillna(False), "metric"].unique().tolist()
