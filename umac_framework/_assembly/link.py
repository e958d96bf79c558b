"""A transmitter and a receiver at one operating point."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from umac_framework._assembly.builder import Builder
from umac_framework._assembly.contract import Contract
from umac_framework._assembly.memory import check_memory
from umac_framework._assembly.plan import Plan
from umac_framework._assembly.trace import Trace, current_trace
from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.options import System
from umac_framework._interfaces.records import Array
from umac_framework._support.errors import InputError
from umac_framework._support.text import brief

_LARGEST_SAMPLE = 1e9


class Link:
    """Encodes messages and decodes frames. Get one from `Scenario.build`. Threads may share it."""

    system: System
    ka: int
    ebn0_db: float
    allocation: Allocation
    channel_uses: int
    """The length of a frame, which is at most `system.channel_uses`."""

    def __init__(self, plan: Plan) -> None:
        self.system, self.ka, self.ebn0_db = plan.system, plan.ka, plan.ebn0_db
        self._builder = Builder(plan)
        self.allocation = self._builder.build_power()
        self._transmitter = self._builder.build_transmitter()
        self.channel_uses = self._transmitter.channel_uses
        self._builder.build_receiving_side()

    def encode(self, messages: ArrayLike) -> Array:
        """Map (K, bits) of 0/1 to (K, channel_uses) signals, for noise of variance 1."""
        transmitter = self._transmitter
        signatures, payloads = transmitter.split(_checked_messages(messages, self.system.bits))
        count = len(signatures)
        check_memory(4 * count * self.channel_uses, f"the signals of {count} messages")
        words = transmitter.words(signatures, payloads)
        signals = np.empty((count, self.channel_uses), np.float32)
        for row in range(count):
            signals[row] = transmitter.superpose(signatures[row : row + 1], words[row : row + 1])
        return signals

    def decode(self, received: ArrayLike) -> Array:
        """Map a (channel_uses,) frame to at most Ka distinct messages, (K, bits) of 0/1."""
        frame, transmitter = _checked_frame(received, self.channel_uses), self._transmitter
        contract = self._contract("receiver", "receive")
        result = contract.call(self._builder.offered["receiver"].receive, frame)
        if not isinstance(result, tuple) or len(result) != 2:
            raise contract.breach("must return a pair: signatures and payloads")
        signatures = contract.indices("signatures", result[0], (None,), transmitter.signature_count)
        payloads = contract.bits("payloads", result[1], (len(signatures), transmitter.payload_bits))
        messages = transmitter.join(signatures, payloads)
        if len(messages) > self.ka:
            raise contract.breach(f"gave {len(messages)} messages for Ka = {self.ka}")
        if len(set(map(bytes, messages))) < len(messages):
            raise contract.breach("gave the same message twice")
        return messages

    def _contract(self, slot: str, method: str) -> Contract:
        return Contract(self._builder.plan.parts[slot].entry, method)


def warm_up(link: Link) -> None:
    """Compile the components' kernels, so that frames are timed without that."""
    for slot, component in link._builder.components:
        if hasattr(component, "warm_up"):
            link._contract(slot, "warm_up").call(component.warm_up)


def transmit(link: Link, messages: Array, rng: np.random.Generator) -> Array:
    """Send (K, bits) messages through the link's channel, and return the received frame."""
    channel, transmitter = link._builder.offered["channel"], link._transmitter
    if getattr(channel, "additive", False):
        signatures, payloads = transmitter.split(_checked_messages(messages, link.system.bits))
        signals = transmitter.superpose(signatures, transmitter.words(signatures, payloads))[None]
    else:
        signals = link.encode(messages)
    contract = link._contract("channel", "transmit")
    received = contract.call(channel.transmit, signals, rng)
    return contract.finite("a frame", received, (link.channel_uses,))


def signatures_of(link: Link, messages: Array) -> Array:
    return link._transmitter.split(messages)[0]


def words_of(link: Link, messages: Array) -> Array:
    return link._transmitter.words(*link._transmitter.split(messages))


def detector_multiplications(link: Link) -> float | None:
    """A count beyond 64 bits becomes a float, which JSON readers take. Beyond that it is None."""
    count = getattr(link._builder.offered.get("detector"), "multiplications", None)
    if count is None:
        return None
    if not (isinstance(count, int | float | np.integer | np.floating) and count >= 0):
        raise link._contract("detector", "__init__").breach(
            f"must set multiplications to a number from 0 up, not {brief(count)}"
        )
    return int(count) if count < 2**63 else float(count) if count < 1e308 else None


def decode_traced(link: Link, received: Array) -> tuple[Array, Trace]:
    trace = Trace()
    token, start = current_trace.set(trace), perf_counter()
    try:
        messages = link.decode(received)
    finally:
        current_trace.reset(token)
    trace.seconds["receiver"] = max(perf_counter() - start - sum(trace.seconds.values()), 0)
    return messages, trace


def _as_array(name: str, value: ArrayLike) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} must be an array, with rows of equal length") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def _checked_messages(messages: ArrayLike, bits: int) -> Array:
    array = _as_array("messages", messages)
    if array.ndim != 2 or array.shape[1] != bits:
        raise InputError(f"messages must have the shape (K, {bits}), not {array.shape}")
    if (wrong := (array != 0) & (array != 1)).any():
        raise InputError(f"messages must hold only 0 and 1, not {array[wrong][0]}")
    return array.astype(np.uint8, copy=False)


def _checked_frame(received: ArrayLike, channel_uses: int) -> Array:
    array = _as_array("the received frame", received)
    if array.shape != (channel_uses,):
        raise InputError(
            f"the received frame must have the shape ({channel_uses},), which is "
            f"link.channel_uses, not {array.shape}"
        )
    if not float(np.abs(array).max()) <= _LARGEST_SAMPLE:
        raise InputError(
            f"the received frame holds NaN or values beyond ±{_LARGEST_SAMPLE:g}: "
            "it must be finite, and scaled to noise of variance 1"
        )
    frame = array.astype(np.float32)
    frame.flags.writeable = False
    return frame
