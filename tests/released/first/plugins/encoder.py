"""An encoder."""

from typing import ClassVar

import numpy as np
from pydantic import Field

import umac_framework as umac


class BinarySpreadingEncoder:
    """Spreads each symbol over a random sequence of ±1 chips."""

    # With this family's attributes, it works with the built-in detectors and estimators.
    family: ClassVar[str] = "spreading"

    class Options(umac.Options):
        signature_bits: int = Field(10, ge=1, le=24, description="Bits that pick a sequence.")

    def __init__(self, options: Options, context: umac.Context) -> None:
        self.signature_bits = options.signature_bits
        if self.signature_bits >= context.system.bits:
            raise umac.InputError("encoder.signature_bits must be below system.bits")
        code = context.make_code(context.system.bits - self.signature_bits)
        self.word_length = code.length
        self.spreading_length = context.system.channel_uses // code.length
        if self.spreading_length < 1:
            raise umac.InputError("system.channel_uses must be at least code.length")
        self.channel_uses = self.spreading_length * code.length
        shape = 1 << self.signature_bits, self.spreading_length
        context.check_memory(16 * shape[0] * shape[1], "the codebook")
        chips = np.random.default_rng(context.seed).choice([-1, 1], shape)
        self._directions = (chips / np.sqrt(self.spreading_length)).astype(np.float32)
        self.groups, levels = context.allocation.assign(shape[0])
        self.codes = [code] * len(context.allocation.shares)
        self.powers = (levels * context.energy / code.length).astype(np.float32)

    def superpose(self, signatures: umac.Array, words: umac.Array) -> umac.Array:
        return np.ravel(words.T @ self.sequences(signatures))

    def sequences(self, signatures: umac.Array) -> umac.Array:
        scaled: umac.Array = self._directions[signatures] * np.sqrt(self.powers[signatures, None])
        return scaled

    def symbols(self, frame: umac.Array) -> umac.Array:
        return frame.reshape(self.word_length, self.spreading_length)

    def quadratic_forms(self, matrix: umac.Array) -> umac.Array:
        forms: umac.Array = np.vecdot(self._directions @ matrix, self._directions)
        return forms
