"""A channel code."""

from typing import ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac


class RandomLinearCode:
    """A systematic code with random parity bits, scrambled by a sequence of the signature's."""

    family: ClassVar[str] = "linear"

    class Options(umac.Options):
        length: int = Field(128, ge=2, le=8192, description="Symbols in a word.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self.length, self._seed, bits = options.length, context.seed, context.payload_bits
        if bits > self.length:
            raise umac.InputError(f"code.length must be at least the payload's {bits} bits")
        parity = np.random.default_rng(self._seed).integers(0, 2, (bits, self.length - bits))
        self._generator = np.hstack([np.eye(bits, dtype=int), parity])

    def encode(self, payloads: umac.Array, signatures: umac.Array) -> umac.Array:
        bits = payloads @ self._generator
        # Scrambling makes a word look like noise under any signature but its own.
        for row, signature in enumerate(signatures):
            rng = np.random.default_rng([self._seed, 1, signature])
            bits[row] += rng.integers(0, 2, self.length)
        words: umac.Array = 1 - 2 * (bits % 2)
        return words
