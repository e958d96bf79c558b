"""A vector of float32 for numba kernels, which would not vectorise loops this short themselves.

`+`, `-`, `*` and `/` take a vector on the left and a vector or a float32 on the right. Without
numba the functions work on NumPy arrays. With it, nothing checks bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

import umac_framework as umac

WIDTH = 16

_FLOATS, _INDEX = ir.VectorType(ir.FloatType(), WIDTH), ir.IntType(32)


def load(rows: umac.Array, row: int) -> Any:
    """A row of a C-contiguous (any, WIDTH) float32 array."""
    return rows[row].copy()


def store(rows: umac.Array, row: int, vector: Any) -> None:
    rows[row] = vector


def prefetch(rows: umac.Array, row: int) -> None:
    """Have a row brought into the cache, without waiting for it."""


def add_totals(sums: umac.Array, row: int, first: Any, second: Any, third: Any) -> None:
    """Add each vector's total to its column of an (any, 4) array, whose last column is scratch."""
    sums[row, :3] += first.sum(), second.sum(), third.sum()


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_vector = _VectorType("SparseFloats")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))

type_callable(load)(lambda context: lambda rows, row: _vector)
type_callable(store)(lambda context: lambda rows, row, vector: types.none)
type_callable(prefetch)(lambda context: lambda rows, row: types.none)
type_callable(add_totals)(lambda context: lambda sums, row, first, second, third: types.none)


def _address(context: Any, builder: Any, signature: Any, values: Any, kind: Any = _FLOATS) -> Any:
    start = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(start, kind.as_pointer()), [row])


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=4)


def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _address(context, builder, signature, values), align=4)
    return context.get_dummy_value()


def _prefetch(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type, _INDEX, _INDEX, _INDEX])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    for_reading, every_level, as_data = _INDEX(0), _INDEX(3), _INDEX(1)
    builder.call(function, [address, for_reading, every_level, as_data])
    return context.get_dummy_value()


def _add_totals(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    def folded(left: Any, right: Any, lanes: list[int], step: int) -> Any:
        """Of the two vectors end to end, these lanes plus those `step` further on."""
        kind = ir.VectorType(_INDEX, len(lanes))
        picks = (kind([lane + offset for lane in lanes]) for offset in (0, step))
        return builder.fadd(*(builder.shuffle_vector(left, right, pick) for pick in picks))

    # The pairs keep within halves of 128 bits for as long as they can, where shuffles are cheap.
    first, second, third = (folded(each, each, list(range(8)), 8) for each in values[2:])
    mixed = folded(first, second, [0, 8, 1, 9, 4, 12, 5, 13], 2)
    alone = folded(third, third, [0, 0, 1, 1, 4, 4, 5, 5], 2)
    halves = folded(mixed, alone, [0, 1, 8, 9, 4, 5, 12, 13], 2)
    totals = folded(halves, halves, list(range(4)), 4)
    address = _address(context, builder, signature, values, totals.type)
    builder.store(builder.fadd(builder.load(address, align=4), totals), address, align=4)
    return context.get_dummy_value()


lower_builtin(load, types.Array, types.Integer)(_load)
lower_builtin(store, types.Array, types.Integer, _VectorType)(_store)
lower_builtin(prefetch, types.Array, types.Integer)(_prefetch)
lower_builtin(add_totals, types.Array, types.Integer, *[_VectorType] * 3)(_add_totals)


def _define_operator(function: Callable[..., Any], instruction: str) -> None:
    def infer(left: Any, right: Any) -> Any:
        return _vector if left == _vector and right in (_vector, types.float32) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right = values
        if right.type != _FLOATS:
            single = builder.insert_element(_FLOATS(None), right, _INDEX(0))
            right = builder.shuffle_vector(single, single, ir.VectorType(_INDEX, WIDTH)(None))
        return getattr(builder, instruction)(left, right, flags=("contract",))

    type_callable(function)(lambda context: infer)
    for right in _VectorType, types.Float:
        lower_builtin(function, _VectorType, right)(lower)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")
