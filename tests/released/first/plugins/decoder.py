"""A decoder."""

from typing import ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac


class OrderedStatisticsDecoder:
    """Re-encodes the most reliable symbols, with up to two of them flipped."""

    families: ClassVar[tuple[str, ...]] = ("linear", "polar")

    class Options(umac.Options):
        order: int = Field(2, ge=1, le=2, description="The most flips, tried when decoding stalls.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self.max_effort = options.order - 1
        self._code, self._bits = context.code, context.payload_bits
        # Both families are linear but for their scrambling, so encoding reveals the generator.
        units = np.eye(self._bits + 1, self._bits, dtype=np.uint8)
        words = self._code.encode(units, np.zeros(len(units), np.int64))
        self._generator = np.hstack([words[:-1] != words[-1], units[:-1] == 1])

    def decode(self, llrs: umac.Array, signatures: umac.Array, effort: int) -> umac.Decisions:
        payloads = np.zeros((len(llrs), self._bits), np.uint8)
        unscrambled = np.clip(llrs, -100, 100) * self._code.encode(payloads, signatures)
        for row, word_llrs in enumerate(unscrambled):
            payloads[row] = self._best_payload(word_llrs, effort)
        # Every result is a codeword, so it is the receiver that weeds out the wrong ones.
        return umac.Decisions(payloads=payloads, passed=np.ones(len(llrs), bool))

    def _best_payload(self, llrs: umac.Array, effort: int) -> umac.Array:
        rows, pivots = self._eliminate(np.argsort(-np.abs(llrs)))
        flips = np.vstack([np.zeros_like(rows[0]), rows])
        if effort:
            first, second = np.triu_indices(len(flips))
            flips = flips[first] ^ flips[second]
        trials = np.logical_xor.reduce(rows[llrs[pivots] < 0]) ^ flips
        payload: umac.Array = trials[np.argmin(trials[:, : len(llrs)] @ llrs), len(llrs) :]
        return payload

    def _eliminate(self, columns: umac.Array) -> tuple[umac.Array, umac.Array]:
        """Make the generator systematic in the first independent columns."""
        rows, pivots = self._generator.copy(), np.full(self._bits, -1)
        for column in columns:
            free = np.flatnonzero(rows[:, column] & (pivots < 0))
            if len(free):
                pivots[free[0]], pivot_row = column, rows[free[0]].copy()
                rows[rows[:, column]] ^= pivot_row
                rows[free[0]] = pivot_row
            elif pivots.min() >= 0:
                break
        return rows, pivots
