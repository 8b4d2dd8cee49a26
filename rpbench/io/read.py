"""Reading a graph, or a series of graphs, from whatever the user has."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rpbench.graph import Graph
from rpbench.io.directions import graphs_of
from rpbench.io.options import Options

if TYPE_CHECKING:
    from rpbench.io.time.snapshots import Snapshots


def read_graph(path: Any, **options: Any) -> Graph:
    """Read one graph from a file, a table, a matrix or another library's graph.

    Parameters
    ----------
    path : path, table, matrix or graph
        A file in any of the formats of the manual, which may be compressed or archived; a pandas
        or polars table; a matrix; or a graph of networkx, igraph or NetworKit. It may be directed.
    columns : str, list or dict, optional
        Overrides the columns found: roles by position, ``"time,source,target"``, or columns by
        role, ``{"source": "caller", "weight": 3}``.
    layout : {"edges", "events", "spells", "matrix", "two-mode", "adjacency"}, optional
        What the rows of a table are, where its content leaves that open. Where each row is a
        vectorised matrix: "lower-triangle", "lower-with-diagonal" (nilearn's default),
        "upper-triangle", "upper-with-diagonal" or "flattened".
    header : bool, optional
        Whether the first row of a table names its columns.
    split : str or False, optional
        The mark between several names in one cell. False takes each cell as one name.
    weight : str or None, default "weight"
        The column or edge attribute that holds the weights. None gives each row the weight 1.
    negative : {"error", "drop", "abs"}, default "error"
        What becomes of negative weights, such as correlations: they are refused, their edges are
        left out, or their size is used.
    missing : {"error", "drop"}, default "error"
        What becomes of a row or a cell whose weight is missing, as a blank, NA or NaN is: it is
        refused, or left out and counted.
    symmetrize : {"sum", "max", "binary"}, optional
        How the two directions of a pair combine. By default an edge listed both ways is one edge,
        and a truly directed file or an event log is summed.
    directed : bool, default False
        Keep the direction: each row is an arc from its source to its target. An edge of an
        undirected format becomes an arc each way.
    vertices : path or table, optional
        A row for each vertex. The column that names most vertices is its label, and the others
        become ``Graph.attributes``. A row that matches no vertex adds one without edges.
    lengths : bool, optional
        Take the weights as lengths, and invert them. The default for DIMACS shortest-path files.
    member : str or int, optional
        Which graph, where there are several: a file in a folder or archive, a sheet, a matrix in a
        stack, or a network in a file.
    dayfirst : bool, optional
        Whether 01/02 is 1 February, for dates whose order no row settles.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers leave it open.
    encoding : str, optional
        The text encoding. UTF-8, UTF-16 and Windows-1252 are recognized without it.

    Returns
    -------
    Graph

    Raises
    ------
    InputError
        For a bad row, with its file, line and cause; for a file that is cut short; and for one
        that can be read in several ways or holds several graphs, with the option that picks each.

    See Also
    --------
    read_graphs : a collection of graphs.
    read_snapshots : a series of graphs.

    Notes
    -----
    Self-loops are dropped. What was understood goes to the logger ``rpbench``. Time and memory
    grow with the size of the file.

    Examples
    --------
    >>> import pandas as pd
    >>> read_graph(pd.DataFrame({"from": ["ann", "bo"], "to": ["bo", "cy"]})).labels
    ('ann', 'bo', 'cy')
    >>> read_graph([[1, 0.5, -0.2], [0.5, 1, 0], [-0.2, 0, 1]], negative="drop")
    <Graph: 3 vertices, 1 edges>
    """
    return read_together([path], **options)[0]


def read_snapshots(
    path: Any,
    window: Any = "1W",
    start: Any = None,
    end: Any = None,
    columns: Any = None,
    *,
    step: Any = None,
    tz: Any = None,
    **options: Any,
) -> "Snapshots":
    """Read a series: a graph per window of a log, or per file of a folder, or per matrix.

    Parameters
    ----------
    path : path, table, graph, list, dict or array
        Rows with times: a file or table with a time column or with a start and an end, dynamic
        GEXF, a KONECT file with removals, or a graph with times on its edges. Or graphs that are
        already apart: a folder, an archive, a file with several graphs, a stack of matrices, a
        list, or a dict by time.
    window : str, number or timedelta, default "1W"
        Such as "10min", "1D", "1W" or "1M"; or a number, where the times are years or steps.
        "auto" takes a week if that gives a usable series, and else picks one from the data.
    start, end : str, number or timestamp, optional
        Keep the rows from `start` up to, but without, `end`.
    columns : str, list or dict, optional
        Overrides the columns found, as in ``"time,source,target"``. For a graph,
        ``{"time": "sent"}`` names the edge attribute.
    step : str, number or timedelta, optional
        The time from one window's start to the next. The default is the window's length; with a
        shorter step the windows slide, and overlap.
    tz : str or tzinfo, optional
        The zone of the windows, and of stamps that have none, such as "Europe/Oslo". By default
        stamps with a zone are cut at their own midnight, Unix times at that of UTC, and all others
        as they stand.
    layout, header, split, weight, negative, missing, symmetrize, directed, vertices, lengths
        What the rows mean, as for `read_graph`.
    member, dayfirst, decimal, encoding
        Which graph is meant, and how the text is written, as for `read_graph`.

    Returns
    -------
    sequence of Graph
        All on the same labels, and each built when it is asked for. ``times`` holds the windows'
        starts, ``window`` their length, and ``overlap`` the number of later windows that share
        rows with one.

    Raises
    ------
    InputError
        As `read_graph` does; and if there are no times, or they give over 100,000 windows.

    Notes
    -----
    Weeks start on Monday; a window in days, such as "7D", starts at `start`. ``times`` are as the
    local clocks show them, without a zone. Every row adds its weight: an event to the window that
    holds it, a spell to every window that it touches. An empty window is an empty graph. Sliding
    windows run from the first to the last of the windows that do not slide.

    Examples
    --------
    >>> import pandas as pd
    >>> log = pd.DataFrame({"from": ["a", "b", "a"], "to": ["b", "c", "c"], "time": [0, 1, 3]})
    >>> series = read_snapshots(log, window=2, step=1)
    >>> series.times.tolist(), [graph.adjacency.nnz // 2 for graph in series]
    ([0, 1, 2], [2, 1, 1])
    """
    from rpbench.io.time.series import read_series

    chosen = Options.of(options | {"columns": columns, "tz": tz})
    return read_series(path, chosen, window, step, start, end)


def read_together(inputs: Sequence[Any], **options: Any) -> list[Graph]:
    """Read graphs that are to be compared: as `read_graph`, but by one rule for directions."""
    from rpbench.io.members import input_arcs

    chosen = Options.of(options).for_inputs(inputs)
    return graphs_of([input_arcs(each, chosen) for each in inputs], chosen)
