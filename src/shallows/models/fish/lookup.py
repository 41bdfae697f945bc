"""Reading and adding to a table in a kernel, where each lane has a row of its own.

Both work on the two floats at the start of a row, which the processor moves as one. In a table of
one column those are a row and the next. Rows are not checked, and a table is under 2 GiB.
"""

from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from shallows.kernels.lanes import LANES, VECTOR, WIDTH

_INDEX, _PAIR = ir.IntType(32), ir.VectorType(ir.DoubleType(), 2)


def _addresses(context: Any, builder: Any, kind: types.Array, table: Any, rows: Any) -> Iterator[Any]:
    array = context.make_array(kind)(context, builder, table)
    start, stride = builder.bitcast(array.data, cgutils.voidptr_t), builder.extract_value(array.strides, 0)
    whole = ir.VectorType(_INDEX, WIDTH)
    offsets = builder.fptosi(builder.fmul(rows, context.cast(builder, stride, types.intp, LANES)), whole)
    for lane in range(WIDTH):
        offset = builder.zext(builder.extract_element(offsets, _INDEX(lane)), stride.type)
        yield builder.bitcast(builder.gep(start, [offset]), ir.PointerType(_PAIR))


def _pick(builder: Any, first: Any, second: Any, places: range) -> Any:
    """Some elements of two vectors that are laid end to end."""
    return builder.shuffle_vector(first, second, ir.VectorType(_INDEX, len(places))(list(places)))


@intrinsic
def pair_at(typing: Any, table: Any, rows: Any) -> tuple:
    """`table[row, 0], table[row, 1]` for each lane's row."""

    def emit(context: Any, builder: Any, call: Any, values: tuple) -> Any:
        parts = [builder.load(at, align=8) for at in _addresses(context, builder, table, *values)]
        while parts[0].type != VECTOR:
            both = range(2 * parts[0].type.count)
            parts = [_pick(builder, *two, both) for two in zip(parts[::2], parts[1::2], strict=True)]
        columns = [_pick(builder, parts[0], parts[1], range(column, 2 * WIDTH, 2)) for column in (0, 1)]
        return context.make_tuple(builder, call.return_type, columns)

    return types.containers.UniTuple(LANES, 2)(table, LANES), emit


@intrinsic
def add_pair_at(typing: Any, table: Any, rows: Any, first: Any, second: Any) -> tuple:
    """`table[row, :2] += first, second`, lane after lane, so that lanes may share a row."""

    def emit(context: Any, builder: Any, call: Any, values: tuple) -> Any:
        for lane, at in enumerate(_addresses(context, builder, table, *values[:2])):
            pair = _pick(builder, values[2], values[3], range(lane, 2 * WIDTH, WIDTH))
            builder.store(builder.fadd(builder.load(at, align=8), pair), at, align=8)
        return context.get_dummy_value()

    return types.none(table, LANES, LANES, LANES), emit
