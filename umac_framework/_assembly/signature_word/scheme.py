"""A power strategy, an encoder with its codes and a receiver with its parts, as one scheme."""

import numpy as np

from umac_framework._assembly.builder import Builder
from umac_framework._assembly.memory import check_memory
from umac_framework._assembly.scheme import Assembled, energies
from umac_framework._assembly.signature_word.guards import (
    DecoderRouter,
    GuardedDetector,
    GuardedEstimator,
    identities,
)
from umac_framework._assembly.signature_word.transmitter import Transmitter
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.system import sample_type

_SIGNALS_MEASURED = 4


class SignatureWordScheme(Assembled):
    def __init__(self, builder: Builder) -> None:
        self._builder, self._energy = builder, builder.plan.energy
        self.allocation = builder.build_power()
        self.transmitter = self._build_transmitter()
        self.channel_uses = self.transmitter.channel_uses
        self.decoding = builder.contract("receiver", "receive")
        self._build_receiving_side()
        levels, groups = np.asarray(self.allocation.levels), self.transmitter.groups
        self._levels = levels / levels[groups].mean()

    def encode(self, messages: Array) -> Array:
        transmitter, kind = self.transmitter, sample_type(self._builder.plan.system)
        signatures, payloads = transmitter.split(messages)
        count = len(signatures)
        check_memory(kind.itemsize * count * self.channel_uses, f"the signals of {count} messages")
        return self._signals(signatures, transmitter.words(signatures, payloads))

    def send(self, messages: Array, summed: bool) -> tuple[Array, Array]:
        if not summed:
            signals = self.encode(messages)
            return signals, self._shares(signals, self.signatures(messages))
        signatures, payloads = self.transmitter.split(messages)
        words = self.transmitter.words(signatures, payloads)
        # Messages are drawn independently, so the first few are a fair sample.
        sample = self._signals(signatures[:_SIGNALS_MEASURED], words[:_SIGNALS_MEASURED])
        total = self.transmitter.superpose(signatures, words)
        return total[None], self._shares(sample, signatures[:_SIGNALS_MEASURED])

    def decode(self, frame: Array) -> Array:
        contract, transmitter = self.decoding, self.transmitter
        result = contract.call(self._builder.offered["receiver"].receive, frame)
        if not isinstance(result, tuple) or len(result) != 2:
            raise contract.breach("must return a pair: signatures and payloads")
        signatures = contract.indices("signatures", result[0], (None,), transmitter.signature_count)
        payloads = contract.bits("payloads", result[1], (len(signatures), transmitter.payload_bits))
        return transmitter.join(signatures, payloads)

    def signatures(self, messages: Array) -> Array:
        return self.transmitter.split(messages)[0]

    def identify(self, messages: Array) -> Array:
        signatures, payloads = self.transmitter.split(messages)
        return identities(signatures, self.transmitter.words(signatures, payloads))

    def _signals(self, signatures: Array, words: Array) -> Array:
        kind = sample_type(self._builder.plan.system)
        signals = np.empty((len(signatures), self.channel_uses), kind)
        for row in range(len(signatures)):
            own = slice(row, row + 1)
            signals[row] = self.transmitter.superpose(signatures[own], words[own])
        return signals

    def _shares(self, signals: Array, signatures: Array) -> Array:
        """Levels have a mean of 1, so taking them out leaves the mean and removes their spread."""
        levels = self._levels[self.transmitter.groups[signatures]]
        shares: Array = energies(signals) / self._energy - levels + 1
        return shares

    def _build_transmitter(self) -> Transmitter:
        builder = self._builder
        groups = len(self.allocation.shares)
        transmitter = Transmitter(builder.plan, builder.make("encoder"), groups)
        for payload_bits, _ in builder.codes:
            if payload_bits != transmitter.payload_bits:
                raise builder.contract("encoder", "__init__").breach(
                    f"made a code for {payload_bits} bits, but its signature leaves a payload of "
                    f"{transmitter.payload_bits}"
                )
        builder.offered["encoder"] = transmitter
        return transmitter

    def _build_receiving_side(self) -> None:
        builder, transmitter = self._builder, self.transmitter
        parts, offered = builder.plan.parts, builder.offered
        builder.build_channel()
        for slot, guard in (("detector", GuardedDetector), ("estimator", GuardedEstimator)):
            if slot in parts:
                offered[slot] = guard(parts[slot].entry, builder.make(slot), transmitter)
        if "decoder" in parts:
            decoders = [builder.make_decoder(code) for code in transmitter.codes]
            offered["decoder"] = DecoderRouter(parts["decoder"].entry, decoders, transmitter)
        offered["receiver"] = builder.make("receiver")
