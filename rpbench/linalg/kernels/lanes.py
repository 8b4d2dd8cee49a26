"""One row of a block of right-hand sides as a single SIMD value.

A block is a C-ordered n × WIDTH array. Inside a kernel, ``load(x, i)`` is its row i. It lives in
registers, takes + − * with another row or a scalar, and goes back with ``store``. LLVM does not
reliably vectorize the equivalent inner loops, and cannot keep their sums in registers.

A *narrow* block holds one right-hand side, and the same kernels take it. It is given to them as
n × 1 × 1, since numba compiles for an array's number of dimensions and not for its shape.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from rpbench.foundation.arrays import Array, column_norms
from rpbench.foundation.resources import in_threads
from rpbench.linalg.kernels import WIDTH


def unsigned(indices: Array) -> Array:
    """Indices as uint32, for which numba emits no test for negative values."""
    return indices.view(np.uint32) if indices.dtype == np.int32 else indices.astype(np.uint32)


def block(n: int, dtype: type = np.float64, zeroed: bool = True, width: int = WIDTH) -> Array:
    """A block whose rows start on cache lines; or a narrow one, if `width` is 1."""
    if width == 1:
        return np.zeros((n, 1, 1), dtype)
    raw: Array = (np.zeros if zeroed else np.empty)((n + 1) * WIDTH, dtype)
    skip = -raw.__array_interface__["data"][0] % 64 // raw.itemsize
    return raw[skip : skip + n * WIDTH].reshape(n, WIDTH)


def lane_norms(x: Array) -> Array:
    """The norm of each column of a block. A narrow block's fills all lanes."""
    return np.resize(column_norms(x.reshape(len(x), -1)), WIDTH)


def lane_dots(x: Array, y: Array) -> Array:
    """The inner product of each column of two blocks. Narrow blocks' fills all lanes."""
    return np.resize(np.einsum("ij,ij->j", x.reshape(len(x), -1), y.reshape(len(y), -1)), WIDTH)


def each_block(
    solve: Callable[[Array], Array], rhs: Array, order: Array | slice = slice(None)
) -> Array:
    """Apply `solve` to `WIDTH` columns at a time, rows in `order`, one block per thread.

    The split does not depend on the number of threads, so neither does the result.
    """
    out = np.empty(rhs.shape)

    def run(start: int) -> None:
        columns = slice(start, start + WIDTH)
        count = min(WIDTH, rhs.shape[1] - start)
        b = block(len(rhs))
        b[:, :count] = rhs[order, columns]
        out[order, columns] = solve(b)[:, :count]

    in_threads(run, range(0, rhs.shape[1], WIDTH))
    return out


class Lanes(types.Type):
    """The numba type of a row."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype = dtype
        self.width = width
        super().__init__(f"Lanes({dtype}, {width})")


def _row_of(array: Any) -> Lanes:
    return Lanes(array.dtype, 1 if array.ndim == 3 else WIDTH)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        scalar = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(scalar, lanes.width))


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Lanes) -> Any:
    """Turn a scalar, or any row, into the target's kind. Between widths, the first lane counts."""
    vector = context.get_value_type(target)
    index = ir.IntType(32)
    if source == target:
        return value
    if isinstance(source, Lanes) and source.width != target.width:
        return _convert(
            context, builder, builder.extract_element(value, index(0)), source.dtype, target
        )
    if isinstance(source, Lanes):
        widen = source.dtype.bitwidth < target.dtype.bitwidth
        return (builder.fpext if widen else builder.fptrunc)(value, vector)
    scalar = context.cast(builder, value, source, target.dtype)
    first = builder.insert_element(vector(ir.Undefined), scalar, index(0))
    return builder.shuffle_vector(
        first, first, ir.VectorType(index, target.width)([0] * target.width)
    )


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array, row = signature.args[:2]
    data = context.make_array(array)(context, builder, args[0]).data
    index = context.cast(builder, args[1], row, types.intp)
    start = builder.gep(data, [builder.mul(index, index.type(_row_of(array).width))])
    return builder.bitcast(start, context.get_value_type(_row_of(array)).as_pointer())


@intrinsic
def load(typing: Any, array: Any, row: Any) -> Any:
    """A row of a block."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return _row_of(array)(array, row), emit


@intrinsic
def store(typing: Any, array: Any, row: Any, value: Any) -> Any:
    """Write a row, or one scalar in every lane, into a block."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        lanes = _convert(context, builder, args[2], value, _row_of(array))
        builder.store(lanes, _address(context, builder, signature, args), align=4)

    return types.void(array, row, value), emit


@intrinsic
def like(typing: Any, array: Any, value: Any) -> Any:
    """A scalar or a row, as a row in the precision of `array`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _convert(context, builder, args[1], value, signature.return_type)

    return _row_of(array)(array, value), emit


@intrinsic
def _prefetch(typing: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        byte = ir.IntType(8).as_pointer()
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        address = builder.bitcast(_address(context, builder, signature, args), byte)
        for offset in range(
            0, _row_of(array).width * array.dtype.bitwidth // 8, 64
        ):  # each cache line
            builder.call(
                function, [builder.gep(address, [word(offset)]), word(0), word(3), word(1)]
            )

    return types.void(array, row), emit


@njit(inline="always")
def fetch_ahead(x: Array, rows: Array, k: int, distance: int = 64) -> None:
    """Start to fetch the row of x that a loop over `rows`, now at k, will soon need."""
    _prefetch(x, rows[min(np.uint64(np.int64(k) + distance), np.uint64(len(rows) - 1))])


def _define(function: Callable[..., Any], instruction: str) -> None:
    """Give rows an arithmetic operator. The left-most row decides the precision."""

    @type_callable(function)
    def _(context: Any) -> Any:
        return lambda a, b: next((side for side in (a, b) if isinstance(side, Lanes)), None)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        a, b = (
            _convert(context, builder, value, source, signature.return_type)
            for value, source in zip(args, signature.args, strict=True)
        )
        return getattr(builder, instruction)(a, b, flags=["contract"])

    for sides in ((Lanes, Lanes), (types.Number, Lanes), (Lanes, types.Number)):
        lower_builtin(function, *sides)(emit)


for _function, _instruction in (
    (operator.add, "fadd"),
    (operator.iadd, "fadd"),
    (operator.sub, "fsub"),
    (operator.isub, "fsub"),
    (operator.mul, "fmul"),
):
    _define(_function, _instruction)
