"""Reading a collection of graphs, with their names and classes."""

from itertools import compress
from pathlib import Path
from typing import Any

from rpbench.foundation.errors import InputError, check_choice, notice
from rpbench.graph.sequence import GraphSequence
from rpbench.io.by_graph import value_of_each
from rpbench.io.members import Contents, open_input
from rpbench.io.objects import listed_inputs
from rpbench.io.options import Options, Request


def read_graphs(path: Any, classes: Any = None, **options: Any) -> GraphSequence:
    """Read all the graphs of a folder, an archive or a file, with their names and classes.

    Parameters
    ----------
    path : path, list, dict or array
        One of:

        - a folder or archive with a file per graph, and perhaps a table of subjects: a CSV, TSV
          or spreadsheet file with a column that names the files, or a part of their names;
        - a folder or archive with a subfolder per class;
        - a data set in the TU format (``NAME_A.txt``, ``NAME_graph_indicator.txt``);
        - a file with several graphs, such as GraphML, Pajek, a workbook or a stack of matrices;
        - a list or dict of anything that `read_graph` takes, or an array of matrices.
    classes : str, sequence or mapping, optional
        The column of the table of subjects, or the variable beside a stack, that holds the classes;
        a class per graph; or a dict or Series by the graphs' names. By default they come from the
        TU format's graph labels, from the table if one column is the obvious one, or from the
        subfolders. If the named column leaves a subject's class open, as with ``n/a``, its graphs
        are left out.
    member : str, optional
        Read only the graphs within the subfolder, file or stack of this name.
    columns, layout, header, split, weight, negative, missing, symmetrize, directed, vertices
        What the rows mean, as for `read_graph`. They apply to every file.
    lengths, dayfirst, decimal, encoding
        How the weights and the text are written, as for `read_graph`.

    Returns
    -------
    sequence of Graph
        Each graph has its own vertices. ``names`` lists the graphs' names, each of which
        `read_graph` takes as ``member=``. ``classes`` lists their classes, or is None.
        ``shared_labels`` is False where a label means nothing across graphs, as in the TU format.

    Raises
    ------
    InputError
        For a bad row, with its file, line and cause; or if `classes` names no column, or a graph
        has no row in the table.

    Notes
    -----
    All the graphs are read at once, and by one rule for directions. The TU format's vertex
    labels are the attribute "label", and its numbers "attribute_1", "attribute_2" and so on. Those
    of its edges are not read.

    Examples
    --------
    >>> import networkx as nx
    >>> shapes = {"path": nx.path_graph(3), "ring": nx.cycle_graph(4)}
    >>> graphs = read_graphs(shapes, classes=["tree", "cyclic"])
    >>> graphs.names, graphs[1]
    (['path', 'ring'], <Graph: 4 vertices, 4 edges>)

    References
    ----------
    .. [1] C. Morris et al., "TUDataset: a collection of benchmark datasets for learning with
       graphs", arXiv:2007.08663.
    """
    chosen = Options.of(options).for_inputs(listed_inputs(path))
    contents = open_input(path, Request(chosen))
    names = [name or Path(contents.name).stem for name in contents.names]
    found_classes = _classes(contents, classes, names)
    if isinstance(classes, str) and contents.subjects and found_classes:
        names, found_classes = _leave_out_unclassed(contents, names, found_classes, classes)
    graphs = contents.graphs(chosen)
    if len(names) > 1:
        notice(f"{contents.name}: {len(names):,} graphs, from {names[0]} to {names[-1]}.")
    shared_labels = all(member.shared_labels for member in contents.members)
    found = GraphSequence.of(
        graphs, names=names, classes=found_classes, shared_labels=shared_labels
    )
    found._columns = contents.columns() or None
    if contents.subjects:
        found._subject_column = contents.subjects.subject_column()
    return found


def _leave_out_unclassed(
    contents: Contents, names: list[str], classes: list[Any], column: str
) -> tuple[list[str], list[Any]]:
    """Keep the members whose cell in the column is filled, and return their names and classes."""
    known = [each is not None for each in classes]
    if not any(known):
        raise InputError(f"{contents.name}: no graph has a value in the column {column!r}.")
    if not all(known):
        notice(
            f"{contents.name}: left out, as they have no {column!r}: {known.count(False):,} of the "
            f"{len(known):,} graphs, such as {names[known.index(False)]}."
        )
    contents.members = list(compress(contents.members, known))
    return list(compress(names, known)), list(compress(classes, known))


def _classes(contents: Contents, given: Any, names: list[str]) -> list[Any] | None:
    if given is not None and not isinstance(given, str):
        return value_of_each(given, names, len(names), "classes")
    if contents.subjects:
        return contents.subjects.classes([member.name for member in contents.members], given)
    if columns := contents.columns():
        if given is not None:
            check_choice(f"variable of {contents.name}:", given, columns)
            return columns[given]
        notice(f"{contents.name}: classes= (--classes) picks: {', '.join(columns)}.")
    groups = [member.group for member in contents.members]
    if given is not None:
        way_out = "Leave it out." if None in groups else "Leave it out: the format gives classes."
        raise InputError(
            f"classes={given!r} names a column of a table of subjects, and {contents.name} holds "
            f"no table with a column that names its files. {way_out}"
        )
    if None not in groups:
        return groups
    folders = [name.partition("/")[0] for name in contents.names if "/" in name]
    if len(folders) == len(groups) and len(set(folders)) < len(folders):
        notice(f"{contents.name}: the classes are {', '.join(list(dict.fromkeys(folders))[:8])}.")
        return folders
    return None
