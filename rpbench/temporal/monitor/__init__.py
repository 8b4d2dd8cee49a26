"""Watching a network for changes, one graph at a time."""

import threading
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rpbench.contract import Metric, Prepared
from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import check_count, check_number
from rpbench.graph import Graph, edge_count
from rpbench.io.arguments import as_graph
from rpbench.metrics import MetricLike
from rpbench.temporal.measuring import DEFAULT_METRICS, regime_metrics
from rpbench.temporal.monitor.latest import WARM_UP, has_passed, latest_change
from rpbench.temporal.monitor.outages import Silences
from rpbench.temporal.monitor.vertex_slots import make_room
from rpbench.temporal.search.silences import empty_window_p_value
from rpbench.temporal.timelines import with_shared_options
from rpbench.temporal.views import views_of
from rpbench.temporal.views.activity import Activity
from rpbench.temporal.views.rounding import without_rounding

#: `forest` sees at once what the others need many windows for: a change in a thin cut.
MONITOR_METRICS = (*DEFAULT_METRICS, "forest")


class MonitorState(NamedTuple):
    """What a `Monitor` makes of its latest graph. It is true if it is an alarm."""

    alarm: bool
    p_value: float
    since: Any

    def __bool__(self) -> bool:
        return self.alarm


Verdict = MonitorState  # its name in the pickles of releases up to 0.3


class _Window(NamedTuple):
    graph: Prepared
    time: Any
    starts_regime: bool = False


class Monitor:
    """Watch a series for a change as its graphs arrive, from the past only.

    Each `update` asks whether the last few graphs, as a stretch, lie further from those before
    them than the series' noise explains. The test is that of `changes`. After an alarm they are the
    normal state, so one change raises one alarm.

    Parameters
    ----------
    metric : str, callable or list of them, optional
        As for `changes`. The default adds ``forest``, unless the first graph has a component of
        over 2,000 vertices.
    alpha : float
        The chance of an alarm at each step without a change.
    history : int
        How many graphs are remembered; at least 8.
    weight : str or None
        The edge attribute of networkx graphs that holds the weights. None ignores all weights.
    directed : bool, optional
        True keeps the direction of the edges, which only some metrics take. A `Graph` that has
        direction keeps it anyway.
    **options
        Each goes to the metrics that take it.

    Attributes
    ----------
    alarm : bool
        Whether the latest update found a change.
    p_value : float
        That of the latest update. It is 1 for the first five graphs of the series and of each
        change, which cannot be tested.
    since
        With an alarm, the time or position of the first graph after the change; else None.

    Raises
    ------
    InputError
        For an unknown metric or option, or a value out of range.

    Notes
    -----
    A graph without edges is not remembered. It is tested like any other if no window was empty
    since the oldest remembered graph, so the first night may raise an alarm. Later, only a silence
    that lasts much longer than those does. Threads may share a monitor; their updates take turns.

    Cost: an update prepares one graph and compares it with `history` others. Memory does not
    grow with the series. docs/how-changes.md describes the test.

    Examples
    --------
    >>> import networkx as nx
    >>> monitor = Monitor()
    >>> for t in range(20):
    ...     graph = nx.gnp_random_graph(60, 0.4 if t < 15 else 0.2, seed=t)
    ...     if monitor.update(graph).alarm:
    ...         print("changed at", monitor.since)
    changed at 15
    """

    def __init__(
        self,
        metric: MetricLike | Sequence[MetricLike] | None = None,
        alpha: float = 0.01,
        *,
        history: int = 30,
        weight: str | None = "weight",
        directed: bool | None = None,
        **options: Any,
    ) -> None:
        self._alpha = check_number("alpha", alpha, 0, 1, strict=True)
        self._history = check_count("history", history, 8)
        self._weight = weight
        self._directed = directed
        wanted = MONITOR_METRICS if metric is None else metric
        self._metrics = with_shared_options(wanted, options, bool(directed), directed)
        self._chooses_metrics = metric is None
        self._windows: deque[_Window] = deque(maxlen=history)
        self._distances = np.zeros((len(self._metrics), 0, 0))
        self._seen = 0
        self._silences = Silences(history)
        self._lock = threading.Lock()
        self.alarm = False
        self.p_value = 1.0
        self.since: Any = None

    def __getstate__(self) -> dict[str, Any]:
        """Without what was computed from the graphs, which is far larger than they are."""
        with self._lock:
            state = {name: value for name, value in vars(self).items() if name != "_lock"}
            bare = [x._replace(graph=Prepared(x.graph.aligned, x.graph.own)) for x in self._windows]
        return state | {"_windows": deque(bare, maxlen=self._history)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._silences = Silences(state["_history"])  # which release 0.2 did not keep
        self._directed = None
        vars(self).update(state)
        self._lock = threading.Lock()

    def update(self, graph: Any, time: Any = None) -> MonitorState:
        """Take the next graph, and test for a change.

        Parameters
        ----------
        graph
            A graph, as for `distance`. Its vertices may differ from those of earlier ones.
        time : optional
            What `since` is to call this graph. The default is its position, counting from 0.

        Returns
        -------
        MonitorState
            ``alarm``, ``p_value`` and ``since``, which the monitor also keeps as attributes. The
            verdict is true if it is an alarm.

        Raises
        ------
        InputError
            If the graph cannot be read, or the metric does not apply. The monitor is then as it
            was before.
        """
        with self._lock:
            kind = self._windows[-1].graph.own.directed if self._windows else self._directed
            own = as_graph(graph, self._weight, kind)
            time = self._seen if time is None else time
            if edge_count(own):
                verdict = self._test(own, time)
                self._silences.add_graph()
            else:
                verdict = self._test_silence(time)
            self._seen += 1
            self.alarm, self.p_value, self.since = verdict
        return verdict

    def _test_silence(self, time: Any) -> MonitorState:
        silences = self._silences
        if silences.are_known or not self._windows:
            silences.add_empty(time)
            p_value = silences.p_value()
            alarm = p_value < self._alpha
            verdict = MonitorState(alarm, p_value, silences.start if alarm else None)
        else:
            edges = np.array([edge_count(each.graph.own) for each in self._windows])
            p_value = empty_window_p_value(edges, edges[:0]) if len(edges) >= WARM_UP else 1.0
            alarm = p_value < self._alpha
            verdict = MonitorState(alarm, p_value, time if alarm else None)
            silences.add_empty(time)
        silences.reported |= verdict.alarm
        return verdict

    def _test(self, graph: Graph, time: Any) -> MonitorState:
        if not self._windows:
            wanted: Any = None if self._chooses_metrics else self._metrics
            self._metrics = regime_metrics(wanted, [graph], usual=MONITOR_METRICS)
            self._distances = np.zeros((len(self._metrics), 0, 0))
        newest = self._prepared(graph)
        windows = [*self._windows, _Window(newest, time)]
        distances = _extended(self._distances, self._metrics, windows)

        graphs = [window.graph.aligned for window in windows]
        pairs = zip(distances, self._metrics, strict=True)
        matrices = [without_rounding(matrix, metric, graphs) for matrix, metric in pairs]
        views = views_of(self._metrics, matrices, Activity.of(graphs))
        regimes = np.cumsum([window.starts_regime for window in windows])
        kept = np.arange(len(windows))
        start, p_value = latest_change(views, regimes)
        if has_passed(views, regimes):
            # It was a shock, and must not blind the monitor to what comes next.
            kept = np.append(kept[regimes < regimes[-1]], kept[-1])
        elif p_value < self._alpha:
            windows[start] = windows[start]._replace(starts_regime=True)
        alarm = p_value < self._alpha
        kept = kept[-self._history :]
        self._windows = deque((windows[k] for k in kept), maxlen=self._history)
        self._distances = distances[:, kept[:, None], kept]
        return MonitorState(alarm, p_value, windows[start].time if alarm else None)

    def _prepared(self, graph: Graph) -> Prepared:
        """The graph on the labels of the remembered ones, so that each is prepared only once."""
        if not self._windows:
            return Prepared(graph)
        remembered = [window.graph for window in self._windows]
        return Prepared(make_room(remembered, graph).place(graph), graph)


def _extended(distances: Array, metrics: Sequence[Metric], windows: Sequence[_Window]) -> Array:
    """The matrices, with a row and a column for the last of the windows."""
    *earlier, newest = (window.graph for window in windows)
    extended = np.pad(distances, ((0, 0), (0, 1), (0, 1)))
    for matrix, metric in zip(extended, metrics, strict=True):
        # A graph that the metric refuses must not enter the history, so try the first alone.
        row = [metric.between(other, newest) for other in earlier or [newest]]
        matrix[-1, :-1] = matrix[:-1, -1] = row[: len(earlier)]
    return extended
