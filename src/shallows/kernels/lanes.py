"""A number type for kernels that holds `WIDTH` lanes at once, in the processor's vector registers.

A lane is a grid cell or an ensemble member. Code on lanes reads like code on floats, and is sure
to be vectorised. It chooses with `where` instead of `if`, and may skip work that no lane needs
with `if anywhere(...)`, provided that the work would have changed nothing in the other lanes.

The functions here also take floats in compiled code, and floats or arrays from Python.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model

WIDTH = 16

Lanes: TypeAlias = Any
Mask: TypeAlias = Any


def where(condition: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return np.asarray(np.where(condition, chosen, otherwise))[()]


def anywhere(condition: Mask) -> bool:
    return bool(np.any(condition))


def minimum(first: Lanes, second: Lanes) -> Lanes:
    return np.minimum(first, second)


def maximum(first: Lanes, second: Lanes) -> Lanes:
    return np.maximum(first, second)


def total(value: Lanes) -> float:
    """The sum over the lanes, always in the same order."""
    return float(np.sum(value))


def pick(value: Lanes, lane: int) -> float:
    return float(value[lane])


def exponent_of(value: Lanes) -> Lanes:
    """The whole part of the base-2 logarithm of a positive number."""
    return np.frexp(value)[1] - 1.0


def shift_bits(value: Lanes, places: int) -> Lanes:
    """The float whose bits are this one's, moved left (or right, if negative)."""
    bits = np.asarray(value, np.float64).view(np.uint64)
    return (bits << places if places > 0 else bits >> -places).view(np.float64)[()]


class LanesType(types.Type):
    def unify(self, context: Any, other: types.Type) -> types.Type | None:
        return self if isinstance(other, types.Number) else None


class MaskType(types.Type):
    def unify(self, context: Any, other: types.Type) -> types.Type | None:
        return self if isinstance(other, types.Boolean) else None


LANES, MASK = LanesType("lanes"), MaskType("mask")
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, VECTOR)


@register_model(MaskType)
class _MaskModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(1), WIDTH))


def _splat(builder: Any, value: Any) -> Any:
    vector = ir.VectorType(value.type, WIDTH)
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


@lower_cast(types.Number, LanesType)
def _number_to_lanes(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return _splat(builder, context.cast(builder, value, source, types.float64))


@lower_cast(types.Boolean, MaskType)
def _flag_to_mask(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return _splat(builder, context.cast(builder, value, source, types.boolean))


def _define(function: Any, form: str, emit: Callable[..., Any], scalars: bool = True) -> None:
    """Teach Numba a function. `form` gives its arguments and result: n(umber), m(ask), b(ool), f(loat), i(nt)."""
    letters, result = form.split(">")
    accepted = {"n": (LanesType, types.Number), "m": (MaskType, types.Boolean), "i": (types.Integer,)}
    wide = {"n": LANES, "m": MASK, "b": types.boolean, "f": types.float64, "i": types.intp}
    narrow = {"n": types.float64, "m": types.boolean, "b": types.boolean}

    def generic(self: Any, arguments: tuple, keywords: dict) -> Any:
        pairs = zip(arguments, letters, strict=False)
        if len(arguments) != len(letters) or not all(isinstance(a, accepted[x]) for a, x in pairs):
            return None
        if LANES in arguments or MASK in arguments:
            return signature(wide[result], *(wide[letter] for letter in letters))
        return signature(narrow[result], *(narrow[x] for x in letters)) if scalars else None

    infer_global(function)(type("Template", (AbstractTemplate,), {"generic": generic}))
    for kinds in (wide, narrow) if scalars else (wide,):
        lower_builtin(function, *(kinds[letter] for letter in letters))(
            lambda context, builder, _, values: emit(builder, *values)
        )


def _instruction(name: str) -> Callable[..., Any]:
    # `contract` allows fused multiply-adds, and nothing that reorders arithmetic.
    return lambda builder, *values: getattr(builder, name)(*values, flags=("contract",))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, first, second: builder.fcmp_ordered(symbol, first, second)


def _pick(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)


def _any(builder: Any, mask: Any) -> Any:
    if not isinstance(mask.type, ir.VectorType):
        return mask
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))


def _shift(builder: Any, value: Any, places: Any) -> Any:
    whole = ir.VectorType(ir.IntType(64), WIDTH) if value.type == VECTOR else ir.IntType(64)
    bits, count = builder.bitcast(value, whole), builder.fptosi(places, whole)
    left = builder.icmp_signed(">", count, whole(None))
    moved = builder.select(left, builder.shl(bits, count), builder.lshr(bits, builder.neg(count)))
    return builder.bitcast(moved, value.type)


def _total(builder: Any, value: Any) -> Any:
    for half in (WIDTH >> halvings for halvings in range(1, WIDTH.bit_length())):
        picks = [ir.VectorType(ir.IntType(32), half)(list(range(s, s + half))) for s in (0, half)]
        value = builder.fadd(*(builder.shuffle_vector(value, value, pick) for pick in picks))
    return builder.extract_element(value, ir.IntType(32)(0))


def _exponent(builder: Any, value: Any) -> Any:
    def constant(number: Any) -> Any:
        return _splat(builder, number) if value.type == VECTOR else number

    # Written into the low bits of 2**52, the exponent's bits are a float without a conversion.
    base = constant(ir.IntType(64)(0x4330000000000000))
    bits = builder.lshr(builder.bitcast(value, base.type), constant(ir.IntType(64)(52)))
    biased = builder.bitcast(builder.or_(bits, base), value.type)
    return builder.fsub(biased, constant(ir.DoubleType()(2.0**52 + 1023)))


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        _define(getattr(operator, _prefix + _name), "nn>n", _instruction(_code), scalars=False)
for _name, _code in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), "nn>m", _comparison(_code), scalars=False)
_define(operator.neg, "n>n", _instruction("fneg"), scalars=False)
_define(operator.and_, "mm>m", lambda builder, a, b: builder.and_(a, b), scalars=False)
_define(operator.or_, "mm>m", lambda builder, a, b: builder.or_(a, b), scalars=False)
_define(where, "mnn>n", lambda builder, condition, a, b: builder.select(condition, a, b))
_define(anywhere, "m>b", _any)
_define(minimum, "nn>n", _pick("<"))
_define(maximum, "nn>n", _pick(">"))
_define(shift_bits, "nn>n", _shift)
_define(exponent_of, "n>n", _exponent)
_define(pick, "ni>f", lambda builder, value, lane: builder.extract_element(value, lane), scalars=False)
_define(total, "n>f", _total, scalars=False)
