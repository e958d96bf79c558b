"""A scheme and a channel at one operating point."""

from time import perf_counter
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from umac_framework._assembly.arrays import checked_bits, checked_frame
from umac_framework._assembly.builder import Builder
from umac_framework._assembly.channel import CheckedChannel
from umac_framework._assembly.genie import channel_draws, current_truth, holding
from umac_framework._assembly.plan import Plan
from umac_framework._assembly.scheme import Assembled, PluginScheme
from umac_framework._assembly.signature_word.scheme import SignatureWordScheme
from umac_framework._assembly.trace import Trace, current_trace
from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.records import Array, Truth
from umac_framework._interfaces.system import System
from umac_framework._support.text import brief


class Link:
    """Encodes messages and decodes frames. Get one from `Scenario.build`.

    Threads may share it if its components allow that.
    """

    system: System
    ka: int
    ebn0_db: float
    allocation: Allocation
    channel_uses: int
    """The length of a frame, which is at most `system.channel_uses`."""
    genie_aided: bool
    """Whether one of its components is shown what was sent."""

    def __init__(self, plan: Plan) -> None:
        self.system, self.ka, self.ebn0_db = plan.system, plan.ka, plan.ebn0_db
        self.genie_aided = plan.genie_aided
        self._builder = builder = Builder(plan)
        assemble = PluginScheme if "scheme" in plan.parts else SignatureWordScheme
        self._scheme: Assembled = assemble(builder)
        self.allocation, self.channel_uses = self._scheme.allocation, self._scheme.channel_uses
        self._channel = CheckedChannel(
            plan.parts["channel"].entry, builder.offered["channel"], self.system, self.channel_uses
        )

    def encode(self, messages: ArrayLike) -> Array:
        """Map (K, bits) of 0/1 to (K, channel_uses) signals, for noise of variance 1."""
        return self._scheme.encode(checked_bits("messages", messages, self.system.bits))

    def decode(self, received: ArrayLike, sent: ArrayLike | None = None) -> Array:
        """Map a frame to distinct messages, (any, bits) of 0/1: at most Ka for the metric `pupe`.

        Only a genie-aided link needs the messages that were `sent`.
        """
        messages = None if sent is None else checked_bits("sent", sent, self.system.bits)
        return self._decode(received, None if messages is None else truth_of(self, messages, {}))

    def _decode(self, received: ArrayLike, truth: Truth | None) -> Array:
        with holding(current_truth, truth):
            messages = self._scheme.decode(checked_frame(received, self.system, self.channel_uses))
        if len(messages) > self.ka and self.system.metric == "pupe":
            raise self._scheme.decoding.breach(
                f"gave {len(messages)} messages for Ka = {self.ka}: a longer list needs "
                "system.metric = sum or max"
            )
        if len(set(map(bytes, messages))) < len(messages):
            raise self._scheme.decoding.breach("gave the same message twice")
        return messages


class Transmission(NamedTuple):
    received: Array
    energies: Array
    """A sample of the signals' energies, each over the budget."""
    truth: Truth | None


def transmit(link: Link, messages: Array, rng: np.random.Generator) -> Transmission:
    """Send (K, bits) uint8 messages through the link's channel."""
    signals, energies = link._scheme.send(messages, link._channel.additive)
    draws: dict[str, Array] = {}
    with holding(channel_draws, draws):
        received = link._channel.transmit(signals, rng)
    return Transmission(received, energies, truth_of(link, messages, draws))


def truth_of(link: Link, messages: Array, draws: dict[str, Array]) -> Truth | None:
    if not link.genie_aided:
        return None
    signatures = signatures_of(link, messages)
    return Truth(messages=messages.copy(), signatures=signatures, channel=MappingProxyType(draws))


def decode_traced(link: Link, transmission: Transmission) -> tuple[Array, Trace]:
    trace, start = Trace(), perf_counter()
    with holding(current_trace, trace):
        messages = link._decode(transmission.received, transmission.truth)
    trace.seconds["receiver"] = max(perf_counter() - start - trace.counted, 0)
    return messages, trace


def warm_up(link: Link) -> None:
    """Compile the components' kernels, so that frames are timed without that."""
    for slot, component in link._builder.components:
        if hasattr(component, "warm_up"):
            link._builder.contract(slot, "warm_up").call(component.warm_up)


def signatures_of(link: Link, messages: Array) -> Array | None:
    return link._scheme.signatures(messages)


def identities_of(link: Link, messages: Array) -> Array:
    return link._scheme.identify(messages)


def detector_multiplications(link: Link) -> float | None:
    """A count beyond 64 bits becomes a float, which JSON readers take. Beyond that it is None."""
    count = getattr(link._builder.offered.get("detector"), "multiplications", None)
    if count is None:
        return None
    if not (isinstance(count, int | float | np.integer | np.floating) and count >= 0):
        raise link._builder.contract("detector", "__init__").breach(
            f"must set multiplications to a number from 0 up, not {brief(count)}"
        )
    return int(count) if count < 2**63 else float(count) if count < 1e308 else None
