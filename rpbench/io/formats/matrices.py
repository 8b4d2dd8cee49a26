"""Matrices, and stacks of them: Matrix Market, NumPy and MATLAB. Vertices are labelled from 0."""

import io
import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from rpbench.foundation.arrays import Array
from rpbench.foundation.errors import InputError, check_choice, notice
from rpbench.foundation.resources import require_memory
from rpbench.io.arcs import Arcs, from_matrix, two_sides
from rpbench.io.formats import vectors
from rpbench.io.formats.lines import cut_short
from rpbench.io.formats.parts import Member
from rpbench.io.options import VECTOR_LAYOUTS, Request, check_vertex_count
from rpbench.io.sources import Source, as_utf8

_LISTS_OF_ROWS = ("edges", "events", "spells")


def read_matrix_market(source: Source, request: Request) -> Arcs:
    """The entries of a .mtx file."""
    import scipy.io

    data = as_utf8(source, request.options.encoding).strip() + b"\n"
    if data.startswith(b"%MatrixMarket"):  # as the Network Repository writes it
        data = b"%" + data
    if data.count(b"\n") == 1:
        data = data.replace(b"\r", b"\n")
    rows, columns, entries, storage, field, _ = scipy.io.mminfo(io.BytesIO(data))
    check_vertex_count(source.name, max(rows, columns), entries)
    sizes = re.search(rb"^[ \t]*[^%\s].*\n", data, re.M)
    body = sizes.end() if sizes else len(data)
    listed = data.count(b"\n", body)
    if entries > (listed if storage == "coordinate" else 2 * listed + rows):
        raise cut_short(source.name, entries, listed, "entries")
    _check_numbers(source.name, data, body, field)
    return _stored_arcs(source.name, scipy.io.mmread(io.BytesIO(data), spmatrix=False), request)


def _check_numbers(name: str, data: bytes, body: int, field: str) -> None:
    """SciPy reads "1,5" or, among integers, "1.5" as 1, and says nothing."""
    unread = rb"[^-+\d\s]" if field in ("integer", "pattern") else rb"[^-+.\deE\s]"
    odd = re.compile(unread).search(data, body)
    if odd and field == "real":  # a missing weight is reported, or dropped, later
        odd = re.compile(unread).search(re.sub(rb"(?i)(?<=\s)nan(?=\s)", b"000", data), body)
    if odd:
        line = data.count(b"\n", 0, odd.start())
        text = data.split(b"\n", line + 1)[line].decode().strip()
        raise InputError(f"{name}, line {line + 1}: {text!r:.60} is no finite {field} entry.")


def read_numpy(source: Source, request: Request) -> list[Member]:
    """A member per matrix of a .npy or .npz file."""
    try:
        stored = np.load(io.BytesIO(source.data), allow_pickle=False)
        variables = {"": stored} if isinstance(stored, np.ndarray) else _arrays(source, stored)
    except MemoryError:
        raise InputError(f"{source.name} declares an array larger than the memory.") from None
    return _members(source.name, variables, request, usual_axis=0)


def _arrays(source: Source, archive: Any) -> dict[str, Any]:
    if "format" in archive and "shape" in archive:  # as scipy.sparse.save_npz writes it
        check_vertex_count(source.name, int(archive["shape"].max()), archive["data"].size)
        return {"": sp.load_npz(io.BytesIO(source.data))}
    arrays = {}
    for name in archive.files:
        try:
            arrays[name] = archive[name]
        except ValueError as error:
            if "allow_pickle" not in str(error):
                raise
            notice(f"{source.name}: {name!r} is left out, as it is a pickle, which could run code.")
    return arrays


def read_matlab(source: Source, request: Request) -> list[Member]:
    """A member per matrix of a .mat file, also within structures and cell arrays."""
    import scipy.io

    if source.data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{source.name} is a MATLAB 7.3 file. Save it with the option -v7.")
    for _, shape, kind in scipy.io.whosmat(io.BytesIO(source.data)):
        if kind in ("sparse", "logical"):  # a compressed file has some bytes for each entry
            check_vertex_count(source.name, min(shape), len(source.data), "bytes")
        else:
            require_memory(8 * math.prod(shape), f"Reading {source.name}", "Save it as sparse.")
    stored = scipy.io.loadmat(io.BytesIO(source.data), simplify_cells=True)
    variables = dict(_flattened(stored, ""))
    if "Problem.A" in variables and request.options.member is None:  # SuiteSparse's layout
        variables = {"": variables["Problem.A"]}
    return _members(source.name, variables, request, usual_axis=2)


def _flattened(variables: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """The variables, with a structure's fields as `name.field` and a cell array as a list."""
    for name, value in variables.items():
        if isinstance(value, np.ndarray) and value.dtype == object:
            value = value.ravel(order="F").tolist()
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        elif isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
            fields = {field: [each.get(field) for each in value] for field in value[0]}
            yield from _flattened(fields, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def layers(stack: Array, usual_axis: int) -> list[Array]:
    """The square matrices of a three-dimensional array, along its first axis or its last."""
    shape = stack.shape
    axes = [axis for axis in (usual_axis, 2 - usual_axis) if shape[1] == shape[2 - axis]]
    if not axes:
        raise InputError(f"An array of shape {shape} is no stack of square matrices.")
    stacks = [np.moveaxis(stack, axis, 0) for axis in axes]
    if len(stacks) > 1 and stack.dtype.kind in "biuf":  # a cube: graphs have the plainer layers
        stacks.sort(key=_oddness)
    return list(stacks[0])


def _oddness(stack: Array) -> tuple[bool, bool]:
    """Whether the layers are asymmetric, and whether their diagonals vary."""
    symmetric = np.allclose(stack, stack.transpose(0, 2, 1), equal_nan=True)
    return not symmetric, len(np.unique(np.diagonal(stack, axis1=1, axis2=2))) > 1


def _members(
    name: str, variables: dict[str, Any], request: Request, usual_axis: int
) -> list[Member]:
    layout = request.options.layout
    if layout in VECTOR_LAYOUTS:
        found = _vectorised(name, variables, layout)
    else:
        found = {key: _matrices(key, value, usual_axis) for key, value in variables.items()}
    found = {key: matrices for key, matrices in found.items() if matrices}
    square = {key: each for key, each in found.items() if all(map(_is_square, each.values()))}
    wanted = request.options.member
    if wanted in found:
        found = {str(wanted): found[str(wanted)]}
    elif square and layout in (None, "matrix"):
        found = square
    if not found:
        raise InputError(f"{name} holds no matrix.{vectors.advice(_largest_shape(variables))}")
    matrices = {key: matrix for each in found.values() for key, matrix in each.items()}
    if len(matrices) == 1 and wanted is not None and "" not in matrices and str(wanted) not in name:
        check_choice("matrix", str(wanted).rpartition("/")[2], [*found, *matrices])
    if len(matrices) == 1:
        (matrix,) = matrices.values()
        return [Member("", partial(_stored_arcs, name, matrix, request))]
    static = Request(request.options)
    facts = _facts(variables, len(matrices)) if len(found) == 1 else {}
    return [
        Member(
            key,
            partial(_stored_arcs, f"{name}, matrix {key}", matrix, static),
            facts={title: values[k] for title, values in facts.items()},
        )
        for k, (key, matrix) in enumerate(matrices.items())
    ]


def _vectorised(name: str, variables: dict[str, Any], layout: str) -> dict[str, dict[str, Array]]:
    """By variable, its vectors. Beside a table of them, a lone vector is one of classes or ages."""
    for ndim in (2, 1):
        arrays = {key: x for key, x in variables.items() if getattr(x, "ndim", 0) == ndim}
        stacks = {key: rows for key, x in arrays.items() if (rows := vectors.rows_of(x, layout))}
        if stacks:
            return {
                key: {f"{key}/{i}".lstrip("/") if ndim > 1 else key: x for i, x in enumerate(rows)}
                for key, rows in stacks.items()
            }
    raise vectors.misfit(name, _largest_shape(variables), layout)


def _largest_shape(variables: dict[str, Any]) -> tuple[int, ...]:
    return max((getattr(x, "shape", ()) for x in variables.values()), key=math.prod, default=())


def _facts(variables: dict[str, Any], length: int) -> dict[str, list[Any]]:
    """The variables that have a number or a text for each matrix of a stack."""
    found = {}
    for title, value in variables.items():
        if isinstance(value, np.ndarray) and value.size == length in value.shape:
            value = value.ravel().tolist()
        if isinstance(value, list) and len(value) == length and all(map(np.isscalar, value)):
            found[title] = value
    return found


def _matrices(key: str, value: Any, usual_axis: int) -> dict[str, Any]:
    """The matrices in a variable, by name: itself, or the layers of a stack."""
    if _is_matrix(value):
        return {key: value}
    if isinstance(value, np.ndarray) and value.ndim == 3 and value.shape[1] in value.shape[::2]:
        value = layers(value, usual_axis) if value.size else []
    if not isinstance(value, list) or not any(map(_is_matrix, value)):
        return {}
    return {f"{key}/{i}".lstrip("/"): _cell(each) for i, each in enumerate(value)}


def _cell(value: Any) -> Any:
    """SciPy gives a cell's matrix of one vertex as a number, and that of none as a vector."""
    if np.isscalar(value) or (isinstance(value, np.ndarray) and value.size <= 1):
        return np.reshape(value, (np.size(value), np.size(value)))
    return value


def _is_matrix(value: Any) -> bool:
    return len(getattr(value, "shape", ())) == 2


def _is_square(value: Any) -> bool:
    return _is_matrix(value) and value.shape[0] == value.shape[1]


def _stored_arcs(name: str, matrix: Any, request: Request) -> Arcs:
    if sp.issparse(matrix):
        check_vertex_count(name, max(matrix.shape), matrix.nnz)
        if hasattr(matrix, "check_format"):
            matrix.check_format()
    return matrix_arcs(name, matrix, request)


def matrix_arcs(name: str, matrix: Any, request: Request) -> Arcs:
    """An array as an adjacency matrix; or as what `layout=` or `columns=` says that it is."""
    options = request.options
    if options.layout in VECTOR_LAYOUTS:
        return vectors.vector_arcs(name, matrix, options.layout)
    if options.layout in _LISTS_OF_ROWS or (options.columns and not sp.issparse(matrix)):
        import pandas as pd

        from rpbench.io.tables.read import frame_arcs

        return frame_arcs(pd.DataFrame(matrix), *request, name)
    if options.layout == "two-mode":
        return _two_mode_arcs(name, matrix)
    if _is_matrix(matrix) and not _is_square(matrix):
        as_list = ", or layout='edges' if each row is an edge" if _starts_with_ids(matrix) else ""
        raise InputError(
            f"{name}: an adjacency matrix must be square, not of shape {matrix.shape}. Pass "
            "layout='two-mode' (--layout) if rows and columns are two sets of vertices"
            f"{as_list}.{vectors.advice(matrix.shape)}"
        )
    if getattr(matrix, "ndim", 2) == 1 and (advice := vectors.advice(matrix.shape)):
        raise InputError(f"{name} is a vector, and no square matrix.{advice}")
    return from_matrix(name, matrix)


def _starts_with_ids(matrix: Any) -> bool:
    """Whether the first two columns of an array could be the ends of edges."""
    if sp.issparse(matrix) or matrix.shape[1] < 2:
        return False
    ends = np.asarray(matrix)[:, :2]
    return ends.dtype.kind != "f" or bool((ends == np.rint(ends)).all())


def _two_mode_arcs(name: str, matrix: Any) -> Arcs:
    cells = matrix if sp.issparse(matrix) else np.asarray(matrix)
    if cells.ndim != 2 or cells.dtype.kind not in "biuf":
        raise InputError(f"{name}: a two-mode matrix must be a table of real numbers.")
    entries = sp.coo_array(cells.astype(np.float64))
    entries.eliminate_zeros()
    rows, columns = entries.shape
    labels = two_sides(tuple(range(rows)), tuple(range(columns)), ("row", "column"))
    return Arcs(name, labels, entries.row, entries.col + rows, entries.data, parallel=True)
