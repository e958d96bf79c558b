"""The polar code with its CRC."""

from pathlib import Path
from typing import ClassVar

import numpy as np
from pydantic import Field, field_validator

import umac_framework as umac
from umac_polar import _crc
from umac_polar._bits import scrambling, transform
from umac_polar._construction import gaussian_order, read_order, suitable_design_snr_db


class PolarCode:
    """A polar code with a CRC. Each signature scrambles its words with a sequence of its own."""

    family: ClassVar[str] = "polar"

    class Options(umac.Options):
        length: int = Field(256, ge=2, le=8192, description="Symbols in a word: a power of two.")
        crc_bits: int = Field(12, ge=0, le=24, description="Bits of the CRC.")
        crc_polynomial: int | None = Field(
            None,
            ge=1,
            lt=2**25,
            description="The CRC's polynomial, such as 0x1021; its leading term may be left out.",
        )
        design_snr_db: float | None = Field(
            None,
            ge=-40,
            le=30,
            description="Es/N0 of the Gaussian approximation. By default it follows the rate.",
        )
        reliability: Path | None = Field(
            None,
            description="A file of channel indices, least reliable first, to use in its place.",
        )

        @field_validator("length")
        @classmethod
        def _power_of_two(cls, length: int) -> int:
            if length & (length - 1):
                lower = 1 << (length.bit_length() - 1)
                raise ValueError(f"must be a power of two, such as {lower} or {2 * lower}")
            return length

    def __init__(self, options: Options, context: umac.Context) -> None:
        self.length = options.length
        self.payload_bits = context.payload_bits
        self.crc_bits = options.crc_bits
        count = self.payload_bits + self.crc_bits
        if count > self.length:
            raise umac.InputError(
                f"code 'polar': {self.payload_bits} payload bits and {self.crc_bits} CRC bits do "
                f"not fit in length {self.length}: raise code.length or lower code.crc_bits"
            )
        self.positions = np.sort(_order(options, count / self.length)[self.length - count :])
        self.remainders = _crc.remainders(_polynomial(options), count)

    def encode(self, payloads: umac.Array, signatures: umac.Array) -> umac.Array:
        payloads = np.asarray(payloads, np.uint8)
        crc = np.bitwise_xor.reduce(payloads * self.remainders[: self.payload_bits], axis=1)
        bits = np.zeros((self.length, len(payloads)), np.uint8)
        bits[self.positions[: self.payload_bits]] = payloads.T
        bits[self.positions[self.payload_bits :]] = (
            crc & self.remainders[self.payload_bits :, None] != 0
        )
        transform(bits)
        words: umac.Array = 1 - 2 * (scrambling(signatures, self.length) ^ bits.T).view(np.int8)
        return np.ascontiguousarray(words)

    def warm_up(self) -> None:
        self.encode(np.zeros((1, self.payload_bits), np.uint8), np.zeros(1, np.int64))


def _order(options: PolarCode.Options, rate: float) -> umac.Array:
    if options.reliability is not None:
        return read_order(options.reliability, options.length)
    if options.design_snr_db is not None:
        return gaussian_order(options.length, options.design_snr_db)
    return gaussian_order(options.length, suitable_design_snr_db(rate))


def _polynomial(options: PolarCode.Options) -> int:
    if options.crc_polynomial is None:
        return _crc.POLYNOMIALS[options.crc_bits]
    polynomial = options.crc_polynomial | 1 << options.crc_bits
    if polynomial >> options.crc_bits > 1 or not polynomial & 1:
        raise umac.InputError(
            f"code.crc_polynomial = {options.crc_polynomial:#x} does not suit code.crc_bits = "
            f"{options.crc_bits}: give an odd number below {2 << options.crc_bits:#x}, with the "
            "constant term as its lowest bit"
        )
    return polynomial
