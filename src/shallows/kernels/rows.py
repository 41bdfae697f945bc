"""Arrays of records whose fields are lanes, so that a kernel can write `cohort.weight += growth`."""

import ctypes
import functools
import math
import operator
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    infer_getattr,
    infer_global,
    signature,
)
from numba.extending import NativeValue, intrinsic, lower_builtin, models, register_model, typeof_impl, unbox

from shallows.kernels.lanes import LANES, VECTOR, WIDTH

_FIELD_BYTES = 8 * WIDTH


class Rows:
    """A view of a float array whose last two axes are the fields and the lanes.

    Indexing takes the leading axes. In a kernel, a field of a fully indexed row is `Lanes`; in
    Python a field is a NumPy view. A kernel does not check its indices.
    """

    __slots__ = ("data", "fields")
    data: np.ndarray
    fields: tuple[str, ...]

    def __init__(self, fields: Sequence[str], data: np.ndarray) -> None:
        laid_out = data.shape[-2:] == (len(fields), WIDTH) and data.dtype == np.float64
        if not laid_out or (data.size and data.strides[-1] != data.itemsize):
            raise ValueError(f"not rows of {len(fields)} fields by {WIDTH} lanes: {data.shape}")
        object.__setattr__(self, "fields", tuple(fields))
        object.__setattr__(self, "data", data)

    @classmethod
    def zeros(cls, fields: Sequence[str], *shape: int) -> "Rows":
        return cls(fields, aligned_zeros(*shape, len(fields), WIDTH))

    @property
    def dense(self) -> bool:
        """Whether a row's fields follow each other in memory. A kernel then finds them without arithmetic."""
        return len(self.fields) == 1 or not self.data.size or self.data.strides[-2] == _FIELD_BYTES

    def __reduce__(self) -> tuple:
        return Rows, (self.fields, np.ascontiguousarray(self.data))

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, index: Any) -> "Rows":
        return Rows(self.fields, self.data[index])

    def __getattr__(self, name: str) -> Any:
        if name not in self.fields:
            raise AttributeError(name)
        return self.data[..., self.fields.index(name), :]

    def __setattr__(self, name: str, value: Any) -> None:
        self.data[..., self.fields.index(name), :] = value


def aligned_zeros(*shape: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + 8)
    skip = -ctypes.addressof(ctypes.c_char.from_buffer(memory.data)) % 64 // 8
    return memory[skip : skip + size].reshape(shape)


def packs(lanes: int) -> int:
    """How many packs of `WIDTH` hold this many lanes."""
    return -(-lanes // WIDTH)


class RowsType(types.Type):
    def __init__(self, fields: tuple[str, ...], rank: int, dense: bool) -> None:
        self.fields, self.rank, self.dense = fields, rank, dense
        super().__init__(f"{'dense_' * dense}rows{rank}({' '.join(fields)})")

    @property
    def mangling_args(self) -> tuple[str, tuple]:
        return "rows", (self.rank, zlib.crc32(self.name.encode()))


_rows_type = functools.cache(RowsType)


@typeof_impl.register(Rows)
def _typeof(rows: Rows, context: Any) -> RowsType:
    return _rows_type(rows.fields, rows.data.ndim - 2, rows.dense)


@register_model(RowsType)
class _RowsModel(models.StructModel):
    def __init__(self, manager: Any, kind: RowsType) -> None:
        axes = types.containers.UniTuple(types.intp, kind.rank + 1)  # the leading ones, and the fields
        super().__init__(manager, kind, [("start", types.voidptr), ("shape", axes), ("steps", axes)])


def _build(context: Any, builder: Any, kind: RowsType, start: Any, source: Any, axes: range) -> Any:
    shape, steps = source
    rows = context.make_helper(builder, kind)
    rows.start = builder.bitcast(start, cgutils.voidptr_t)
    rows.shape = cgutils.pack_array(builder, [builder.extract_value(shape, a) for a in axes])
    rows.steps = cgutils.pack_array(builder, [builder.extract_value(steps, a) for a in axes])
    return rows._getvalue()


def _step(builder: Any, rows: Any, count: Any) -> Any:
    offset = builder.mul(builder.extract_value(rows.steps, 0), count)
    return builder.gep(rows.start, [offset])


@unbox(RowsType)
def _unbox(kind: RowsType, rows: Any, call: Any) -> NativeValue:
    array_type = types.Array(types.float64, kind.rank + 2, "A")
    data = call.pyapi.object_getattr_string(rows, "data")
    native = call.unbox(array_type, data)
    call.pyapi.decref(data)
    array = call.context.make_array(array_type)(call.context, call.builder, native.value)
    if call.context.enable_nrt:  # the caller's object keeps the memory alive
        call.context.nrt.decref(call.builder, array_type, native.value)
    source, axes = (array.shape, array.strides), range(kind.rank + 1)
    value = _build(call.context, call.builder, kind, array.data, source, axes)
    return NativeValue(value, is_error=native.is_error)


@infer_global(operator.getitem)
class _Index(AbstractTemplate):
    def generic(self, arguments: tuple, keywords: dict) -> Any:
        rows, index = arguments
        if isinstance(rows, RowsType) and rows.rank and isinstance(index, types.Integer):
            return signature(_rows_type(rows.fields, rows.rank - 1, rows.dense), rows, types.intp)
        return None


@lower_builtin(operator.getitem, RowsType, types.intp)
def _index(context: Any, builder: Any, call: Any, values: tuple) -> Any:
    rows = context.make_helper(builder, call.args[0], values[0])
    start, axes = _step(builder, rows, values[1]), range(1, call.args[0].rank + 1)
    return _build(context, builder, call.return_type, start, (rows.shape, rows.steps), axes)


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, arguments: tuple, keywords: dict) -> Any:
        return signature(types.intp, *arguments) if isinstance(arguments[0], RowsType) else None


@lower_builtin(len, RowsType)
def _length(context: Any, builder: Any, call: Any, values: tuple) -> Any:
    return builder.extract_value(context.make_helper(builder, call.args[0], values[0]).shape, 0)


@infer_getattr
class _Field(AttributeTemplate):
    key = RowsType

    def generic_resolve(self, rows: RowsType, name: str) -> Any:
        return LANES if rows.rank == 0 and name in rows.fields else None


def _address(context: Any, builder: Any, kind: RowsType, row: Any, name: str) -> Any:
    row, index = context.make_helper(builder, kind, row), kind.fields.index(name)
    if kind.dense:
        address = builder.gep(row.start, [context.get_constant(types.intp, index * _FIELD_BYTES)], True)
    else:
        address = _step(builder, row, context.get_constant(types.intp, index))
    return builder.bitcast(address, ir.PointerType(VECTOR))


@lower_getattr_generic(RowsType)
def _load(context: Any, builder: Any, kind: RowsType, row: Any, name: str) -> Any:
    return builder.load(_address(context, builder, kind, row, name), align=8)


@lower_setattr_generic(RowsType)
def _store(context: Any, builder: Any, call: Any, values: tuple, name: str) -> None:
    value = context.cast(builder, values[1], call.args[1], LANES)
    builder.store(value, _address(context, builder, call.args[0], values[0], name), align=8)


@intrinsic
def prefetch(typing: Any, kind: RowsType) -> tuple:
    """Have the processor bring a row near, while it works on something else."""

    def emit(context: Any, builder: Any, call: Any, values: tuple) -> Any:
        number = ir.IntType(32)
        form = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], form)
        for name in kind.fields:
            field = builder.bitcast(_address(context, builder, kind, values[0], name), cgutils.voidptr_t)
            for line in range(0, _FIELD_BYTES, 64):
                # To be read, into the second level of the cache, as data.
                builder.call(hint, [builder.gep(field, [number(line)]), number(0), number(2), number(1)])
        return context.get_dummy_value()

    return types.none(kind), emit
