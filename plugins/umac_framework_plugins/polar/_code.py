"""The polar code (Arıkan, "Channel polarization", 2009) with its CRC."""

from pathlib import Path
from typing import ClassVar

import numpy as np
from pydantic import Field, field_validator

import umac_framework as umac
from umac_framework_plugins.polar import _crc
from umac_framework_plugins.polar._bits import packed_size, scrambling, transform
from umac_framework_plugins.polar._construction import capacity_snr_db, distances, log_mean_llrs
from umac_framework_plugins.polar._integers import lesser
from umac_framework_plugins.polar._jit import kernel
from umac_framework_plugins.polar._matching import Window
from umac_framework_plugins.polar._reliability import read_order

# Lists reward distance as well as reliability. A design SNR above capacity favours distance, and
# so does a weight exponent, which therefore takes the place of part of that margin.
_DESIGN_MARGIN_DB = 3.5
_MARGIN_PER_EXPONENT_DB = 2.5


class PolarCode:
    """A polar code with a CRC. Each signature scrambles its words with a sequence of its own."""

    family: ClassVar[str] = "polar"

    class Options(umac.Options):
        length: int = Field(
            256,
            ge=2,
            le=8192,
            description="Symbols in a word. Between powers of two, the next longer code is "
            "punctured or shortened.",
        )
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
        weight_exponent: float = Field(
            0,
            ge=0,
            le=4,
            description="Rank channels by mean LLR times row weight to this power. Long lists "
            "gain from 1.",
        )
        reliability: Path | None = Field(
            None,
            description="A file of channel indices, least reliable first, to rank them by instead.",
        )
        convolution: int = Field(
            1,
            ge=1,
            lt=2**17,
            description="Odd polynomial, such as 0x1a6b5, whose bit j adds each free bit to a "
            "frozen one j places later. With 1, frozen bits are 0.",
        )
        scramble: bool = Field(
            True,
            description="Add a sequence that binds a word to its signature. Without it the code "
            "is linear.",
        )

        @field_validator("crc_polynomial", "convolution")
        @classmethod
        def _odd(cls, polynomial: int | None) -> int | None:
            if polynomial is not None and not polynomial & 1:
                raise ValueError("must be odd: its lowest bit is the polynomial's constant term")
            return polynomial

        @property
        def overruled(self) -> dict[str, str]:
            ranking = ("design_snr_db", "weight_exponent") if self.reliability else ()
            return dict.fromkeys(ranking, "code.reliability is set")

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
        self.window = Window.choose(self.length, count)
        self.positions = np.sort(_order(options, self.window, count)[self.length - count :])
        self.scrambled = options.scramble
        self.remainders = _crc.remainders(_polynomial(options), count)
        # The convolution from delay 1 to 16, as a pack.
        self.taps = int(f"{options.convolution >> 1:016b}"[::-1], 2)

    def encode(self, payloads: umac.Array, signatures: umac.Array) -> umac.Array:
        payloads = np.array(payloads, np.uint8, order="C")
        signatures = np.array(signatures, np.int64)
        if signatures.ndim != 1 or payloads.shape != (len(signatures), self.payload_bits):
            raise umac.InputError(
                f"code 'polar' needs (K, {self.payload_bits}) payloads and (K,) signatures, "
                f"not {payloads.shape} and {signatures.shape}"
            )
        words = np.empty((len(payloads), self.window.size), np.int8)
        rules = self.positions, self.remainders, self.taps, self.window.stop, self.scrambled
        packs = np.empty(packed_size(self.window.size), np.int16)
        _encode(payloads, signatures, *rules, words, packs)
        return np.ascontiguousarray(words[:, self.window.start : self.window.stop])

    def warm_up(self) -> None:
        self.encode(np.zeros((1, self.payload_bits), np.uint8), np.zeros(1, np.int64))


def _order(options: PolarCode.Options, window: Window, count: int) -> umac.Array:
    """The positions that may be free, least reliable first."""
    if options.reliability is not None:
        order = read_order(options.reliability, window.size)
        return order[(window.start <= order) & (order < window.stop)]
    snr_db = options.design_snr_db
    if snr_db is None:
        snr_db = capacity_snr_db(count / window.length) + _DESIGN_MARGIN_DB
        snr_db -= _MARGIN_PER_EXPONENT_DB * min(options.weight_exponent, 1)
    usable = slice(window.start, window.stop)
    log_weights = np.log(distances(window)[usable])
    merit = log_mean_llrs(window, snr_db)[usable] + options.weight_exponent * log_weights
    return window.start + np.argsort(merit, kind="stable")


def _polynomial(options: PolarCode.Options) -> int:
    if options.crc_polynomial is None:
        return _crc.POLYNOMIALS[options.crc_bits]
    polynomial = options.crc_polynomial | 1 << options.crc_bits
    if polynomial >> options.crc_bits > 1:
        raise umac.InputError(
            f"code.crc_polynomial = {options.crc_polynomial:#x} does not suit code.crc_bits = "
            f"{options.crc_bits}: give one below {2 << options.crc_bits:#x}, or raise code.crc_bits"
        )
    return polynomial


@kernel
def _encode(
    payloads: umac.Array,
    signatures: umac.Array,
    positions: umac.Array,
    remainders: umac.Array,
    taps: int,
    stop: int,
    scrambled: bool,
    words: umac.Array,
    packs: umac.Array,
) -> None:
    length, payload_bits = words.shape[1], payloads.shape[1]
    for word in range(len(words)):
        crc = state = free = pack = 0
        for position in range(length):
            bit, state = state >> 15 & (position < stop), state << 1
            if free < len(positions) and position == positions[free]:
                if free < payload_bits:
                    bit = payloads[word, free] & 1
                    crc ^= bit * remainders[free]
                else:
                    bit = 1 if crc & remainders[free] else 0
                state ^= bit * taps
                free += 1
            pack = pack << 1 | bit
            packs[position >> 4] = pack << (~position & 15)
        transform(packs)
        for index in range(len(packs)):
            pack = packs[index] ^ scrambled * scrambling(signatures[word], index)
            for place in range(lesser(length, 16)):
                words[word, 16 * index + place] = 1 - 2 * (pack >> (15 - place) & 1)
