"""What one component may see and ask for while it is built, and later."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from umac_framework._assembly.arrays import checked_bits
from umac_framework._assembly.coding import CheckedCode, CheckedDecoder
from umac_framework._assembly.genie import channel_draws, current_truth
from umac_framework._assembly.memory import check_memory
from umac_framework._assembly.parts import GuardedPart
from umac_framework._assembly.signature_word.transmitter import Transmitter
from umac_framework._assembly.trace import current_trace
from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.records import Array, Truth
from umac_framework._interfaces.slots import Code, Decoder, Detector, Encoder, Estimator
from umac_framework._interfaces.system import System
from umac_framework._registry import RECEIVING_SLOTS, Entry
from umac_framework._support.errors import InputError, PluginError
from umac_framework._support.text import brief

if TYPE_CHECKING:
    from umac_framework._assembly.builder import Builder


@dataclass(frozen=True)
class BuildContext:
    """The `Context` of one component."""

    _builder: "Builder"
    _slot: str
    own_code: Code | None = None
    own_payload_bits: int | None = None
    shared: Any = None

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

    @property
    def truth(self) -> Truth:
        if not self._asker.genie:
            raise PluginError(
                f"{self._asker} asks for context.truth, which only a genie-aided component is "
                "shown: set genie = True in its class"
            )
        if (truth := current_truth.get()) is None:
            raise InputError(
                f"{self._asker} is genie-aided, and there is a truth only while a frame is "
                "decoded: read context.truth then, and give link.decode the messages as `sent`"
            )
        return truth

    def make_code(self, payload_bits: int, **overrides: Any) -> Any:
        self._only_for("make_code", "encoder", "scheme")
        self._require("code")
        code = self._builder.make_code(payload_bits, overrides, self._asker)
        return code._component if self._slot == "encoder" else code

    def make_decoder(self, code: Any) -> CheckedDecoder:
        self._only_for("make_decoder", "scheme")
        self._require("decoder")
        if not isinstance(code, CheckedCode):
            raise PluginError(f"{self._asker} must give make_decoder a code from context.make_code")
        return self._builder.make_decoder(code)

    def make_part(
        self, slot: str, shared: Any = None, check: Callable[[Any], object] | None = None
    ) -> GuardedPart:
        self._only_for("make_part", "scheme")
        if slot not in RECEIVING_SLOTS or (slot == "decoder" and "code" in self._asker.parts):
            raise PluginError(
                f"{self._asker} calls context.make_part for {brief(slot)}: it builds a detector, "
                "an estimator, or the decoder of a scheme that has no code"
            )
        self._require(slot)
        builder = self._builder
        part = GuardedPart(builder.plan.parts[slot].entry, builder.make(slot, shared=shared), check)
        builder.offered[slot] = part
        return part

    def start_round(
        self, residual: Array | None = None, listed: Array | None = None, effort: int = 0
    ) -> None:
        self._only_for("start_round", "scheme")
        if trace := current_trace.get():
            if listed is not None:
                rows = listed if len(listed) else np.zeros((0, self.system.bits))
                listed = checked_bits(f"what {self._asker} lists", rows, self.system.bits).copy()
            trace.start_round(residual, listed, effort)

    def reveal(self, **draws: Array) -> None:
        self._only_for("reveal", "channel")
        if (collected := channel_draws.get()) is not None:
            collected.update(draws)

    def encode_words(self, signatures: Array, payloads: Array) -> Array:
        return self._transmitter.words(signatures, payloads)

    def check_memory(self, size: int, purpose: str) -> None:
        check_memory(size, purpose)

    @property
    def _asker(self) -> Entry:
        return self._builder.plan.parts[self._slot].entry

    @property
    def _transmitter(self) -> Transmitter:
        return cast(Transmitter, self._earlier("encoder"))

    def _require(self, slot: str) -> None:
        if slot not in self._builder.plan.parts:
            scheme = self._builder.plan.parts.get("scheme")
            if scheme and slot not in scheme.entry.parts:
                raise PluginError(
                    f"{self._asker} asks for the {slot}, but {scheme.entry} has no such part"
                )
            raise InputError(f"{self._asker} needs the slot {slot}: set {slot}.use")

    def _only_for(self, method: str, *slots: str) -> None:
        if self._slot not in slots:
            owners = " or the ".join(slots)
            raise PluginError(f"{self._asker} calls context.{method}, which is for the {owners}")

    def _earlier(self, slot: str) -> Any:
        self._require(slot)
        if slot not in self._builder.offered:
            raise PluginError(f"{self._asker} asks for the {slot}, which is not built until later")
        return self._builder.offered[slot]
