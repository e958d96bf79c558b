"""Moving values between lanes, which each family of processor does in its own way.

AVX-512 permutes and compresses a whole vector. Elsewhere a byte shuffle serves each block of eight
lanes, with its pattern from a table where lanes are to be compressed.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from umac_framework_plugins.polar._integers import greater, lesser
from umac_framework_plugins.polar._jit import inlined
from umac_framework_plugins.polar._lanes import (
    FEATURES,
    INT16,
    INT32,
    INT64,
    LANES,
    VECTOR,
    address,
    call,
    count_ones,
    intrinsic,
    lanes,
    primitive,
    select,
    splat,
    unsigned_minimum,
)

_WHOLE_VECTORS = LANES == 32
_BLOCK = 8
WINDOW = LANES if _WHOLE_VECTORS else _BLOCK
"""The adjacent columns that one `fetch` reaches."""

_BLOCK_POINTER = ir.VectorType(INT16, _BLOCK).as_pointer()
# The byte shuffle takes bytes 2i and 2i + 1 for lane i.
_BOTH_BYTES, _HIGH_BYTE = 0x0202, 0x0100

# For each set of a block's lanes: its first n members, and the shuffle that moves it to the front.
_MEMBERS = np.arange(1 << _BLOCK)[:, None] >> np.arange(_BLOCK) & 1
_EARLY = _MEMBERS.cumsum(axis=1) <= np.arange(_BLOCK + 1)[:, None, None]
_FIRST = ((_MEMBERS * _EARLY) @ (1 << np.arange(_BLOCK))).astype(np.uint8)
_TO_FRONT = (np.argsort(1 - _MEMBERS, kind="stable") * _BOTH_BYTES + _HIGH_BYTE).astype(np.int16)


@inlined
def pattern_of(offsets: Any) -> Any:
    """The pattern that fetches the lanes whose offsets lie in a window, and clears the others."""
    if _WHOLE_VECTORS:
        return offsets
    # A shuffle reads the low four bits of a byte, and clears from 0x80 up, which offset 8 reaches.
    return (unsigned_minimum(offsets, splat(_BLOCK)) + 0x38) * _BOTH_BYTES | _HIGH_BYTE


@intrinsic
def fetch(typing: Any, table: Any, row: Any, column: Any, pattern: Any) -> Any:
    """`table[row, column + offsets]`, given `pattern_of(offsets)`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start, pattern = address(context, builder, signature, values), values[3]
        if _WHOLE_VECTORS:
            window = builder.load(start, align=2)
            moved = call(builder, "llvm.x86.avx512.permvar.hi.512", VECTOR, window, pattern)
            inside = builder.icmp_unsigned("<", pattern, VECTOR([WINDOW] * LANES))
            return builder.select(inside, moved, VECTOR(None))
        window = builder.load(builder.bitcast(start, _BLOCK_POINTER), align=2)
        copies = select(builder, window, window, [lane % _BLOCK for lane in range(LANES)])
        return _shuffle_bytes(builder, copies, pattern)

    return lanes(table, types.intp, types.intp, lanes), emit


@intrinsic
def store_chosen(typing: Any, table: Any, row: Any, column: Any, vector: Any, chosen: Any) -> Any:
    """Store side by side the lanes whose bits are set. A whole vector's room may be overwritten."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        target, (vector, chosen) = address(context, builder, signature, values), values[3:]
        if _WHOLE_VECTORS:
            bits = builder.trunc(chosen, ir.IntType(LANES))
            mask = builder.bitcast(bits, ir.VectorType(ir.IntType(1), LANES))
            name = "llvm.x86.avx512.mask.compress.v32i16"
            builder.store(call(builder, name, VECTOR, vector, vector, mask), target, align=2)
        else:
            _store_blocks(context, builder, target, vector, chosen)

    return types.void(table, types.intp, types.intp, lanes, types.int64), emit


def _store_blocks(context: Any, builder: Any, target: Any, vector: Any, chosen: Any) -> None:
    constant = ir.ArrayType(INT16, _TO_FRONT.size)(_TO_FRONT.ravel().tolist())
    table = context.insert_unique_const(builder.module, "to_front", constant)
    patterns = builder.bitcast(table, _BLOCK_POINTER)
    target = builder.bitcast(target, INT16.as_pointer())
    for first in range(0, LANES, _BLOCK):
        members = builder.and_(builder.lshr(chosen, INT64(first)), INT64(0xFF))
        block = select(builder, vector, vector, list(range(first, first + _BLOCK)))
        pattern = builder.load(builder.gep(patterns, [members]), align=2)
        moved = _shuffle_bytes(builder, block, pattern)
        builder.store(moved, builder.bitcast(target, _BLOCK_POINTER), align=2)
        target = builder.gep(target, [builder.ctpop(members)])


def _shuffle_bytes(builder: Any, vector: Any, pattern: Any) -> Any:
    """Byte i of a block becomes its byte `pattern[i]`, or 0 if that is negative."""
    count = 2 * vector.type.count
    kind = ir.VectorType(ir.IntType(8), count)
    source, indices = builder.bitcast(vector, kind), builder.bitcast(pattern, kind)
    if builder.module.triple.startswith(("aarch64", "arm64")):
        # NEON clears a byte whose index is 16 or more, so the bits that x86 ignores must go.
        indices = builder.and_(indices, kind([0x8F] * count))
        result = call(builder, "llvm.aarch64.neon.tbl1.v16i8", kind, source, indices)
    elif count == 32:
        result = call(builder, "llvm.x86.avx2.pshuf.b", kind, source, indices)
    elif "+ssse3" in FEATURES:
        result = call(builder, "llvm.x86.ssse3.pshuf.b.128", kind, source, indices)
    else:
        result, within = kind(None), builder.and_(indices, kind([15] * count))
        for byte in map(INT32, range(count)):
            value = builder.extract_element(source, builder.extract_element(within, byte))
            result = builder.insert_element(result, value, byte)
        result = builder.select(builder.icmp_signed("<", indices, kind(None)), kind(None), result)
    return builder.bitcast(result, vector.type)


@intrinsic
def _deposit(typing: Any, bits: Any, places: Any) -> Any:
    def emit(builder: Any, *values: Any) -> Any:
        return call(builder, "llvm.x86.bmi.pdep.64", INT64, *values)

    return primitive(types.int64(types.int64, types.int64), emit)


def _first_by_deposit(bits: int, count: int) -> Any:
    return _deposit((1 << lesser(greater(count, 0), LANES)) - 1, bits)


def _first_by_table(bits: int, count: int) -> Any:
    found: Any = 0
    for first in range(0, LANES, _BLOCK):
        block = bits >> first & 0xFF
        found |= (
            np.int64(_FIRST[np.uint64(lesser(greater(count, 0), _BLOCK)), np.uint64(block)])
            << first
        )
        count -= count_ones(block)
    return found


# Older processors that can deposit bits are slow at it.
first_ones = inlined(_first_by_deposit if _WHOLE_VECTORS else _first_by_table)
"""The lowest `count` set bits of `bits`, and none if it is negative."""
