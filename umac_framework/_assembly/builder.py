"""Builds a link's parts in order, and tells each about those before it."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, cast

import numpy as np
from pydantic import ValidationError

from umac_framework._assembly.contract import Contract
from umac_framework._assembly.guards import DecoderRouter, GuardedDetector, GuardedEstimator
from umac_framework._assembly.memory import check_memory
from umac_framework._assembly.plan import Plan
from umac_framework._assembly.transmitter import Transmitter
from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.options import Options, System
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.slots import Code, Decoder, Detector, Encoder, Estimator
from umac_framework._support.errors import InputError, PluginError
from umac_framework._support.text import brief

_TOLERANCE = 1e-5


class Builder:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.offered: dict[str, Any] = {}
        """What a context hands out, by slot."""
        self.components: list[tuple[str, Any]] = []
        """Every object that was built, with its slot."""
        self._codes: dict[tuple[int, str], Code] = {}

    def build_power(self) -> Allocation:
        plan, contract = self.plan, Contract(self.plan.parts["power"].entry, "allocate")
        mean_power = plan.energy / plan.system.channel_uses
        result = contract.call(self._make("power").allocate, plan.ka, mean_power)
        allocation = contract.record(result, Allocation)
        shares = contract.finite("shares", allocation.shares, (None,), signed=False)
        levels = contract.finite("levels", allocation.levels, shares.shape, signed=False)
        if abs(shares.sum() - 1) > _TOLERANCE:
            raise contract.breach(f"gave shares that add up to {shares.sum():g}, not 1")
        if abs(shares @ levels - 1) > _TOLERANCE:
            raise contract.breach(f"gave levels with a mean of {shares @ levels:g}, not 1")
        if levels.min() <= 0 or (np.diff(levels) < -_TOLERANCE).any():
            raise contract.breach("must give positive levels, the weakest first")
        self.offered["power"] = allocation
        return allocation

    def build_transmitter(self) -> Transmitter:
        groups = len(self.offered["power"].shares)
        transmitter = Transmitter(self.plan, self._make("encoder"), groups)
        for payload_bits, _ in self._codes:
            if payload_bits != transmitter.payload_bits:
                raise Contract(self.plan.parts["encoder"].entry, "__init__").breach(
                    f"made a code for {payload_bits} bits, but its signature leaves a payload of "
                    f"{transmitter.payload_bits}"
                )
        self.offered["encoder"] = transmitter
        return transmitter

    def build_receiving_side(self) -> None:
        parts, transmitter = self.plan.parts, self.offered["encoder"]
        self.offered["channel"] = self._make("channel")
        for slot, guard in (("detector", GuardedDetector), ("estimator", GuardedEstimator)):
            if slot in parts:
                self.offered[slot] = guard(parts[slot].entry, self._make(slot), transmitter)
        if "decoder" in parts:
            decoders = [self._make("decoder", own_code=code) for code in transmitter.codes]
            self.offered["decoder"] = DecoderRouter(parts["decoder"].entry, decoders, transmitter)
        self.offered["receiver"] = self._make("receiver")

    def make_code(self, payload_bits: int, overrides: Mapping[str, Any]) -> Code:
        """Equal requests get the same code, so that their groups share a decoder."""
        options = self.plan.parts["code"].options
        if overrides:
            given = {name: getattr(options, name) for name in options.model_fields_set}
            try:
                options = type(options).model_validate({**given, **overrides})
            except ValidationError as error:
                raise InputError(
                    f"{self.plan.parts['encoder'].entry} asks {self.plan.parts['code'].entry} for "
                    f"{brief(dict(overrides))}, which it refuses: {error.errors()[0]['msg']}"
                ) from None
        key = int(payload_bits), repr(options)
        if key not in self._codes:
            self._codes[key] = self._make("code", options, own_payload_bits=key[0])
        return self._codes[key]

    def _make(self, slot: str, options: Options | None = None, **extras: Any) -> Any:
        part, context = self.plan.parts[slot], BuildContext(self, slot, **extras)
        contract = Contract(part.entry, "__init__")
        component = contract.call(part.entry.cls, options or part.options, context)
        self.components.append((slot, component))
        return component


def allocate(plan: Plan) -> Allocation:
    return Builder(plan).build_power()


@dataclass(frozen=True)
class BuildContext:
    """The `Context` of one component."""

    _builder: Builder
    _slot: str
    own_code: Code | None = None
    own_payload_bits: int | None = None

    @property
    def system(self) -> System:
        return self._builder.plan.system

    @property
    def ka(self) -> int:
        return self._builder.plan.ka

    @property
    def energy(self) -> float:
        return self._builder.plan.energy

    @property
    def seed(self) -> int:
        sequence = np.random.SeedSequence([self._builder.plan.seed, *self._slot.encode()])
        return int(sequence.generate_state(1)[0])

    @property
    def settings(self) -> Mapping[str, Any]:
        return MappingProxyType(self._builder.plan.settings)

    @property
    def allocation(self) -> Allocation:
        return cast(Allocation, self._earlier("power"))

    @property
    def payload_bits(self) -> int:
        if self.own_payload_bits is not None:
            return self.own_payload_bits
        return self._transmitter.payload_bits

    @property
    def encoder(self) -> Encoder:
        return self._transmitter.encoder

    @property
    def code(self) -> Code:
        if self.own_code is None:
            raise PluginError(f"{self._asker} asks for context.code, which only a decoder has")
        return self.own_code

    @property
    def detector(self) -> Detector:
        return cast(Detector, self._earlier("detector"))

    @property
    def estimator(self) -> Estimator:
        return cast(Estimator, self._earlier("estimator"))

    @property
    def decoder(self) -> Decoder:
        return cast(Decoder, self._earlier("decoder"))

    def make_code(self, payload_bits: int, **overrides: Any) -> Code:
        if self._slot != "encoder":
            raise PluginError(f"{self._asker} calls context.make_code, which is for an encoder")
        self._require("code")
        return self._builder.make_code(payload_bits, overrides)

    def encode_words(self, signatures: Array, payloads: Array) -> Array:
        return self._transmitter.words(signatures, payloads)

    def check_memory(self, size: int, purpose: str) -> None:
        check_memory(size, purpose)

    @property
    def _asker(self) -> str:
        return str(self._builder.plan.parts[self._slot].entry)

    @property
    def _transmitter(self) -> Transmitter:
        return cast(Transmitter, self._earlier("encoder"))

    def _require(self, slot: str) -> None:
        if slot not in self._builder.plan.parts:
            raise InputError(f"{self._asker} needs the slot {slot}: set {slot}.use")

    def _earlier(self, slot: str) -> Any:
        self._require(slot)
        if slot not in self._builder.offered:
            raise PluginError(f"{self._asker} asks for the {slot}, which is not built until later")
        return self._builder.offered[slot]
