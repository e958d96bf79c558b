"""A link with its parts laid open, and users to try them on."""

from typing import Any

import numpy as np

from umac_framework._assembly import Link
from umac_framework._assembly.contract import Contract
from umac_framework._assembly.plan import Plan
from umac_framework._interfaces.records import Array, FrameState


class Bench:
    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self.plan, self.rng = plan, rng
        self.link = Link(plan)
        self.transmitter = transmitter = self.link._transmitter
        count = transmitter.signature_count
        self.signatures = rng.choice(count, plan.ka, replace=count < plan.ka)
        self.payloads = self.random_payloads(plan.ka)
        self.words = transmitter.words(self.signatures, self.payloads)
        self.frame = transmitter.superpose(self.signatures, self.words).astype(np.float32)
        """The users' signals, with no noise."""

    def part(self, slot: str) -> Any:
        return self.link._builder.offered[slot]

    def require(self, holds: object, slot: str, method: str, fault: str) -> None:
        if not holds:
            raise Contract(self.plan.parts[slot].entry, method).breach(fault)

    def random_payloads(self, count: int) -> Array:
        return self.rng.integers(0, 2, (count, self.transmitter.payload_bits), np.uint8)

    def one_signature_a_group(self) -> Array:
        return np.unique(self.transmitter.groups, return_index=True)[1]

    def state(self, cancelled: int = 0, searched_groups: int | None = None) -> FrameState:
        """A round of the noiseless frame, in which the first users have been cancelled."""
        signatures, words = self.signatures[:cancelled], self.words[:cancelled]
        residual = (self.frame - self.transmitter.superpose(signatures, words)).astype(np.float32)
        residual.flags.writeable = False
        return FrameState(
            residual=residual,
            remaining=self.plan.ka - cancelled,
            signatures=signatures,
            words=words,
            searched_groups=searched_groups or len(self.link.allocation.shares),
        )
