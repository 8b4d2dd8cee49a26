"""Running experiments from Python, and reading their results."""

import html
import os
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from rpbench.evaluation.tuning import tuned_name
from rpbench.experiments.comparison.leaderboard import comparisons
from rpbench.experiments.comparison.leaderboard.scored import ScoredJob, scored_jobs
from rpbench.foundation.errors import InputError, warn
from rpbench.foundation.progress import showing_progress
from rpbench.metrics import find_metric
from rpbench.report.options import FigureOptions
from rpbench.runner import reporting, verdicts
from rpbench.runner.app import run_overrides
from rpbench.runner.configs.composer import find_modules_in
from rpbench.runner.exhibits import Exhibits, full_name
from rpbench.runner.findings import leaderboard_findings
from rpbench.runner.folder import Run
from rpbench.runner.multirun import open_runs, run_folders
from rpbench.runner.travelling import metric_configs

_LEADERBOARD = ["job", "metric", "score", "low", "high", "rank"]
_AT_PAPER_SCALE = 'The override "scale=paper" ranks it among all built-in metrics, on more cases.'


def run(
    experiment: str | Iterable[str] | None = None,
    metrics: Any = None,
    overrides: str | Iterable[str] = (),
    output: str | os.PathLike[str] | None = None,
    *,
    config_dir: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> "StoredRun":
    """Run experiments and write their report, as ``rpbench run`` does.

    Parameters
    ----------
    experiment : str or list of str, optional
        Names from ``rpbench list experiments``. "scorecard" is those that judge a metric.
    metrics : list or dict, optional
        Names, import paths, results of `make_metric`, and functions of two graphs, also from a
        notebook. A dict gives them your own names. Your own join each experiment's list, and
        built-in ones replace it.
    overrides : list of str
        As on the command line, such as ``"seed=1"``. With ``"scale=paper"``, a scorecard is that of
        ``rpbench scorecard``: it ranks your metrics among all the built-in ones. ``"--multirun"``
        makes a run for each of the values that commas separate.
    output : path, optional
        The run folder. The default is runs/EXPERIMENT-SCALE.
    config_dir : path, optional
        A folder of your own configs.
    force : bool, default False
        Replace files in the folder that rpbench did not write.

    Returns
    -------
    run
        The same as `load_run` gives.

    Raises
    ------
    InputError
        Before any work, for a bad config or a folder that is in use.

    Warns
    -----
    RPBenchWarning
        If tasks failed. The column ``reason`` of the results says why.

    Notes
    -----
    Tasks run in other processes. A stopped run resumes when it is called again, and a metric that
    has changed is computed again.

    Examples
    --------
    >>> import tempfile, rpbench as rp
    >>> def size_gap(a, b):
    ...     return abs(a.size() - b.size())
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     done = rp.run("principles", [size_gap, "edit"], ["executor=serial"], folder)
    >>> sorted(set(done.results["metric"]))
    ['edit', 'size_gap']
    """
    given = _texts(overrides, "overrides")
    if experiment is not None:
        given.insert(0, f"experiment=[{','.join(_texts(experiment, 'experiment'))}]")
    if output is not None:
        given.append(f"output={os.fspath(output)}")
    with tempfile.TemporaryDirectory(prefix="rpbench-") as pickles, showing_progress():
        configs = {} if metrics is None else metric_configs(metrics, Path(pickles))
        if configs:
            given.insert(0, f"metric=[{','.join(configs)}]")
        offered = {name: config for name, config in configs.items() if config}
        folders = [] if config_dir is None else [Path(config_dir)]
        folder, _ = run_overrides(given, folders, force, offered, say=lambda _: None)
    done = load_run(folder)
    failed = done.results[done.results["status"].isin(["failed", "timeout"])]
    if len(failed):
        warn(f"{len(failed):,} tasks failed. The first: {failed['reason'].iloc[0]}")
    return done


def _texts(given: Any, role: str) -> list[str]:
    texts = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(each, str) for each in texts):
        raise InputError(f"{role} must be text or a list of texts, not {given!r:.60}.")
    return texts


def load_run(folder: str | os.PathLike[str]) -> "StoredRun":
    """Open the results of a run, from this release or an earlier one. Nothing is computed again.

    Parameters
    ----------
    folder : path
        A run folder, or the folder of a multirun. Runs of a multirun that differ only in their
        metrics or their options are ranked together, and others each by themselves.

    Returns
    -------
    run
        It has the `results` and the `claims` as tables, the `leaderboard`, and `compare` for two
        metrics. Each of its `figures` and `tables` can be made by name. In a notebook it shows
        itself as its summary.

    Raises
    ------
    InputError
        If the folder holds no finished run.

    Examples
    --------
    >>> import tempfile, rpbench as rp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = rp.run("single_edge_scaling", overrides=["executor=serial"], output=folder)
    ...     print(rp.load_run(folder).claims["holds"].tolist())
    [True, True]
    """
    find_modules_in([])
    return StoredRun(open_runs(Path(folder).expanduser()))


class StoredRun:
    """The results of a run.

    Attributes
    ----------
    folder : pathlib.Path
    results : pandas.DataFrame
        A row for each result, as in results.parquet. Those of a multirun name their ``folder``.
    """

    def __init__(self, stored: Run) -> None:
        self._run = stored
        self.folder = stored.folder
        self.results = stored.results.copy()
        self._stored_claims = verdicts.read_claims(run_folders(stored.folder), stored.folder)

    @cached_property
    def claims(self) -> pd.DataFrame:
        """Each tested claim, as in claims.csv. Without that file they are judged again."""
        if self._stored_claims is not None:
            return self._stored_claims
        parts = [reporting.claims_of(self._run, name) for name in self._run.record["experiments"]]
        tested = pd.concat(parts, ignore_index=True).dropna(subset="holds", ignore_index=True)
        return tested[verdicts.CLAIM_COLUMNS].astype({"holds": bool})

    def leaderboard(self) -> pd.DataFrame:
        """Each job's metrics and baselines, best first.

        Returns
        -------
        pandas.DataFrame
            ``job``, ``metric``, its ``score`` with a 95 % interval from ``low`` to ``high``, and
            its ``rank``, which ties share.
        """
        parts = [scored.standing.assign(job=scored.title) for scored in self._jobs()]
        return pd.concat(parts, ignore_index=True)[_LEADERBOARD]

    def compare(self, first: Any, second: Any) -> pd.DataFrame:
        """The paired difference between two metrics, which is positive where the first is better.

        Parameters
        ----------
        first, second : str or metric
            As the leaderboard names them. The last part of an import path is enough.

        Returns
        -------
        pandas.DataFrame
            ``job``, ``case``, the ``difference`` with a 95 % interval from ``low`` to ``high``, and
            its two-sided ``p_value``, which is not corrected for the number of rows. A case is a
            data set or a kind of change, or one of two answers for the whole job: "all, on these
            data" takes the data sets as fixed, and "all, on data like these" is Wilcoxon's test
            over them. Where there are too few cases to exclude anything, the interval is −1 to 1.
        """
        jobs = self._jobs()
        known = list(dict.fromkeys(name for scored in jobs for name in scored.scores.table))
        names = [_name_among(each, known) for each in (first, second)]
        parts = [part for scored in jobs if len(part := comparisons.differences(scored, *names))]
        if not parts:
            raise InputError(f"{names[0]} and {names[1]} finished no data set in common.")
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def figures(self) -> list[str]:
        """The names of the figures that the run has data for."""
        return Exhibits(self._run).figure_names()

    @cached_property
    def tables(self) -> list[str]:
        """The names of the tables that the run has data for."""
        return Exhibits(self._run).table_names()

    def figure(
        self,
        name: str,
        metrics: Any = None,
        labels: Mapping[Any, str] | None = None,
        width: float | None = None,
        style: Any = None,
    ) -> Figure:
        r"""One of the `figures`, drawn anew.

        Parameters
        ----------
        name : str
        metrics : list, optional
            The metrics and baselines to show, in this order. Their scores and ranks stay those that
            they have among all. Only the mean ranks of ``critical_difference`` are among these.
        labels : dict, optional
            By the name of a metric or a data set, what to call it, such as ``r"$d_\mathrm{rp}$"``.
        width : float, optional
            In inches. Panels are rearranged for it, and the height follows.
        style : str, path, dict or list of them, optional
            "one-column", "two-column", "slides", or any Matplotlib style. It overrides your
            ``rcParams``, which override rpbench's own look.

        Returns
        -------
        matplotlib.figure.Figure
            It keeps its style when you save it later.

        Raises
        ------
        InputError
            For an unknown name or style, and if the figure has none of the metrics.
        """
        return Exhibits(self._run, FigureOptions.of(metrics, labels, width, style)).figure(name)

    def table(
        self, name: str, metrics: Any = None, labels: Mapping[Any, str] | None = None
    ) -> pd.DataFrame:
        """One of the `tables`. `metrics` and `labels` are as for a `figure`."""
        return Exhibits(self._run, FigureOptions.of(metrics, labels)).table(name).data

    def latex(self, name: str, metrics: Any = None, labels: Mapping[Any, str] | None = None) -> str:
        """The same `table` for the LaTeX package booktabs, with the metrics' titles.

        A job's table of metric by data set is a whole float, with its caption. In each column the
        best of the metrics shown, and its ties, are bold. Any other table is a bare tabular.
        """
        return Exhibits(self._run, FigureOptions.of(metrics, labels)).table(name).latex()

    def __repr__(self) -> str:
        lines = [self._heading()]
        for heading, topics in leaderboard_findings(self._run).items():
            lines += ["", heading, *(f"- {topic}. {text}" for topic, text in topics)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        parts = [f"<p>{html.escape(self._heading())}</p>"]
        for heading, topics in leaderboard_findings(self._run).items():
            items = (f"<li><b>{html.escape(a)}.</b> {html.escape(b)}</li>" for a, b in topics)
            parts.append(f"<h4>{html.escape(heading)}</h4><ul>{''.join(items)}</ul>")
        # A notebook would take the text between two dollar signs for mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _heading(self) -> str:
        record = self._run.record
        if self._run.has_stored_scores:
            return f"The scorecard in {self.folder}."
        holds = self.claims["holds"]
        text = (
            f"The run in {self.folder}: {', '.join(record['experiments'])}, at scale "
            f"{record['scale']}. {holds.sum()} of {len(holds)} claims hold."
        )
        is_trial = "scorecard" in record and record["scale"] == "quick"
        return f"{text} {_AT_PAPER_SCALE}" if is_trial else text

    def _jobs(self) -> list[ScoredJob]:
        if not (jobs := scored_jobs(self._run.finished())):
            raise InputError(
                f"The run in {self.folder} has no job of the leaderboard. The experiment scorecard "
                "has them all."
            )
        return jobs


def _name_among(metric: Any, known: list[str]) -> str:
    """A metric on a grid stands for its tuned form."""
    name = metric if isinstance(metric, str) else find_metric(metric).name
    with suppress(InputError):
        return full_name(name, known)
    with suppress(InputError):
        return full_name(tuned_name(name), known)
    return full_name(name, known)
