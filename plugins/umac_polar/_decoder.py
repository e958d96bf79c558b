"""CRC-aided successive-cancellation list decoding."""

from typing import Annotated, ClassVar, cast

import numpy as np
from pydantic import Field

import umac_framework as umac
from umac_polar._bits import scrambling, transform
from umac_polar._code import PolarCode
from umac_polar._search import search


class ListDecoder:
    """List decoding that grows each word's list until a path passes the CRC."""

    families: ClassVar[tuple[str, ...]] = ("polar",)

    class Options(umac.Options):
        list_sizes: tuple[Annotated[int, Field(ge=1, le=16384)], ...] = Field(
            (8, 32, 512), min_length=1, max_length=16, description="List sizes to try in turn."
        )

    def __init__(self, options: Options, context: umac.Context) -> None:
        self._code = code = cast(PolarCode, context.code)
        self._sizes = np.array(options.list_sizes)
        self.max_effort = len(self._sizes) - 1
        context.check_memory(9 * code.length * max(options.list_sizes), "decoder.list_sizes")
        self._free = np.zeros(code.length + 1, np.int64)
        self._free[code.positions + 1] = 1
        self._free = np.cumsum(self._free)
        planes = np.zeros((code.length, 32), np.uint8)
        planes[code.positions] = code.remainders[:, None] >> np.arange(32) & 1
        planes = planes[::-1].copy()
        transform(planes)
        self._checks = (planes[::-1].astype(np.int64) @ (1 << np.arange(32))).astype(np.int32)

    def decode(self, llrs: umac.Array, signatures: umac.Array, effort: int) -> umac.Decisions:
        code = self._code
        signs = 1 - 2 * scrambling(signatures, code.length).view(np.int8)
        llrs = np.ascontiguousarray(np.clip(llrs, -100, 100) * signs, np.float32)
        bits, passed = search(llrs, self._free, self._checks, self._sizes[: effort + 1])
        transform(bits)
        payloads = np.ascontiguousarray(bits[code.positions[: code.payload_bits]].T)
        return umac.Decisions(payloads=payloads, passed=passed)

    def warm_up(self) -> None:
        self.decode(np.ones((1, self._code.length)), np.zeros(1, np.int64), 0)
