"""A vector of eight int16 for numba kernels, in portable LLVM IR.

Sums and differences saturate, `>>` keeps the sign, comparisons give lanes of −1 or 0, and an
integer on the right of an operator stands for eight copies. Nothing here checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 8
LARGEST = 2**15 - 1

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic

_INT16, _INT32, _INT64 = ir.IntType(16), ir.IntType(32), ir.IntType(64)
_VECTOR, _BYTES = ir.VectorType(_INT16, LANES), ir.VectorType(ir.IntType(8), 2 * LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_lanes = _LanesType("PolarLanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _pick(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT32, LANES)(lanes))


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    single = builder.insert_element(_VECTOR(None), builder.trunc(value, _INT16), _INT32(0))
    return _pick(builder, single, single, [0] * LANES)


def _define_operator(function: Callable[..., Any], emit: Callable[[Any, Any, Any], Any]) -> None:
    def infer(left: Any, right: Any) -> Any:
        return _lanes if left == _lanes and isinstance(right, _LanesType | types.Integer) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0], _as_vector(builder, values[1]))

    type_callable(function)(lambda context: infer)
    for right in _LanesType, types.Integer:
        lower_builtin(function, _LanesType, right)(lower)


def _llvm(name: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: _call(builder, f"llvm.{name}.v8i16", _VECTOR, a, b)


def _comparison(relation: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, a, b: builder.sext(builder.icmp_signed(relation, a, b), _VECTOR)


for _function, _emit in {
    operator.add: _llvm("sadd.sat"),
    operator.sub: _llvm("ssub.sat"),
    operator.mul: ir.IRBuilder.mul,
    operator.and_: ir.IRBuilder.and_,
    operator.or_: ir.IRBuilder.or_,
    operator.xor: ir.IRBuilder.xor,
    operator.lshift: ir.IRBuilder.shl,
    operator.rshift: ir.IRBuilder.ashr,
    operator.lt: _comparison("<"),
    operator.eq: _comparison("=="),
}.items():
    _define_operator(_function, _emit)


def _primitive(result: Any, emit: Callable[..., Any]) -> Any:
    """The signature and code of an intrinsic, given `emit(builder, *values)`."""
    return result, lambda context, builder, signature, values: emit(builder, *values)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    start = builder.mul(values[1], builder.extract_value(table.shape, 1))
    element = builder.gep(builder.gep(table.data, [start]), [values[2]])
    return builder.bitcast(element, _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column : column + 8]` of a C-contiguous int16 table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=2)

    return _lanes(table, types.intp, types.intp), emit


@intrinsic
def store(typing: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], _address(context, builder, signature, values), align=2)

    return types.void(table, types.intp, types.intp, _lanes), emit


@intrinsic
def peek(typing: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column]`, without the cost of allowing negative indices."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature, values)
        return builder.sext(builder.load(builder.bitcast(address, _INT16.as_pointer())), _INT64)

    return types.int64(table, types.intp, types.intp), emit


@intrinsic
def shuffle(typing: Any, vector: Any, pattern: Any) -> Any:
    """Byte i of the result is byte `pattern[i]` of the vector, or 0 if that is negative."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source, indices = (builder.bitcast(value, _BYTES) for value in values)
        if "+ssse3" in context.codegen().magic_tuple()[2]:
            result = _call(builder, "llvm.x86.ssse3.pshuf.b.128", _BYTES, source, indices)
        else:
            result, within = _BYTES(None), builder.and_(indices, _BYTES([15] * 16))
            for byte in map(_INT32, range(16)):
                value = builder.extract_element(source, builder.extract_element(within, byte))
                result = builder.insert_element(result, value, byte)
            negative = builder.icmp_signed("<", indices, _BYTES(None))
            result = builder.select(negative, _BYTES(None), result)
        return builder.bitcast(result, _VECTOR)

    return _lanes(_lanes, _lanes), emit


@intrinsic
def splat(typing: Any, value: Any) -> Any:
    """Eight copies of the low 16 bits of an integer."""
    return _primitive(_lanes(types.intp), _as_vector)


@intrinsic
def ramp(typing: Any) -> Any:
    """0, 1, …, 7."""
    return _primitive(_lanes(), lambda builder: _VECTOR(list(range(LANES))))


@intrinsic
def minimum(typing: Any, a: Any, b: Any) -> Any:
    return _primitive(_lanes(_lanes, _lanes), _llvm("smin"))


@intrinsic
def maximum(typing: Any, a: Any, b: Any) -> Any:
    return _primitive(_lanes(_lanes, _lanes), _llvm("smax"))


@intrinsic
def interleave(typing: Any, a: Any, b: Any) -> Any:
    """a0, b0, a1, b1, …, as two vectors."""
    pair = types.UniTuple(_lanes, 2)
    order = [lane + side for lane in range(LANES) for side in (0, LANES)]

    def emit(builder: Any, a: Any, b: Any) -> Any:
        halves = [_pick(builder, a, b, half) for half in (order[:LANES], order[LANES:])]
        return cgutils.pack_array(builder, halves)

    return _primitive(pair(_lanes, _lanes), emit)


def _reduction(name: str) -> Any:
    """An intrinsic that combines all lanes and leaves the result in each."""

    def emit(builder: Any, vector: Any) -> Any:
        for distance in 4, 2, 1:
            partners = _pick(builder, vector, vector, [lane ^ distance for lane in range(LANES)])
            vector = _llvm(name)(builder, vector, partners)
        return vector

    return intrinsic(lambda typing, vector: _primitive(_lanes(_lanes), emit))


least, greatest, total = _reduction("smin"), _reduction("smax"), _reduction("sadd.sat")


@intrinsic
def first_lane(typing: Any, vector: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        return builder.sext(builder.extract_element(vector, _INT32(0)), _INT64)

    return _primitive(types.int64(_lanes), emit)


@intrinsic
def sign_bits(typing: Any, vector: Any) -> Any:
    """An integer whose bit i is set if lane i is negative."""

    def emit(builder: Any, vector: Any) -> Any:
        negative = builder.icmp_signed("<", vector, _VECTOR(None))
        return builder.zext(builder.bitcast(negative, ir.IntType(LANES)), _INT64)

    return _primitive(types.int64(_lanes), emit)
