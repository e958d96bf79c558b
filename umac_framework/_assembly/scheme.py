"""A scheme as a link holds it. All that it returns is checked."""

from typing import Any, NamedTuple, cast

import numpy as np
from scipy import sparse

from umac_framework._assembly.builder import Builder
from umac_framework._assembly.energy import energies, hold_to_peak
from umac_framework._assembly.memory import check_memory
from umac_framework._interfaces.records import Array, Decisions
from umac_framework._interfaces.system import sample_kinds, sample_type
from umac_framework._support.errors import InputError

_SIGNALS_TRIED = 16


class Sent(NamedTuple):
    signals: Array
    energies: Array
    """A sample of the signals' energies, each over the budget."""
    peak_energy: float
    """The largest of all their energies, over the budget."""


class CheckedScheme:
    def __init__(self, builder: Builder) -> None:
        self._builder, self._system = builder, builder.plan.system
        self._scheme = builder.make("scheme")
        self.channel_uses = most = self._system.channel_uses
        if hasattr(self._scheme, "channel_uses"):
            built = builder.contract("scheme", "__init__")
            self.channel_uses = built.whole(self._scheme, "channel_uses", 1, most)
        self._decoding = builder.contract("scheme", "decode")
        has_receiver = "receiver" in builder.offered
        self.listing = builder.contract("receiver", "receive") if has_receiver else self._decoding
        # A subclass that decodes in another way must say anew how it does that for many frames.
        self.decodes_many = self._decoding.entry.keeps_up("decode_frames", "decode")
        self._peak_limited = self._system.power_limit == "peak"
        if self._peak_limited:  # so that a scheme which cannot keep it is refused before any frame
            shape = _SIGNALS_TRIED, self._system.bits
            self.send(np.random.default_rng(0).integers(0, 2, shape, np.uint8), summed=False)

    def encode(self, messages: Array) -> Array:
        """Map (K, bits) to (K, channel_uses), which is sparse if the scheme's own result is."""
        contract, kind = self._builder.contract("scheme", "encode"), sample_type(self._system)
        shape, kinds = (len(messages), self.channel_uses), sample_kinds(self._system)
        if not len(messages):
            return np.zeros(shape, kind)
        try:
            check_memory(kind.itemsize * shape[0] * shape[1], f"the signals of {shape[0]} messages")
        except InputError:
            if not sparse.issparse(contract.call(self._scheme.encode, messages[:1].copy())):
                raise
        # A copy, so that a scheme which works in place cannot change what is scored.
        result = contract.call(self._scheme.encode, messages.copy())
        if not sparse.issparse(result):
            signals = contract.finite("signals", result, shape, kinds=kinds)
        elif (signals := cast(Any, sparse).csr_array(result)).shape == shape:
            signals.sum_duplicates()
            contract.finite("signals", signals.data, (None,), kinds=kinds)
        else:
            raise contract.breach(f"gave signals of shape {signals.shape}, not {shape}")
        return signals.astype(kind, copy=False)

    def send(self, messages: Array, summed: bool) -> Sent:
        """With `summed`, a single row that holds their sum will do for the signals."""
        offered, budget = self._builder.offered, self._builder.plan.energy
        if summed and "send_sum" in offered:
            signals, sample, every = offered["send_sum"](messages)
        else:
            signals = self.encode(messages)
            sample = every = energies(signals)
        shares, largest = sample / budget, float(every.max(initial=0)) / budget
        if self._peak_limited:
            parts = self._builder.plan.parts
            way_out = "choose a scheme that gives every signal the same energy"
            hold_to_peak(largest, parts.get("encoder", parts["scheme"]).entry, way_out)
        if "levels" in offered:  # their mean is 1, so this leaves the mean and removes their spread
            shares = shares - offered["levels"](messages[: len(shares)]) + 1
        return Sent(signals, shares, largest)

    def decode(self, frame: Array) -> Array:
        """Map a frame to distinct messages, (any, bits) uint8."""
        result, bits = self._decoding.call(self._scheme.decode, frame), self._system.bits
        if isinstance(result, list | tuple):
            result = self._decoding.call(np.array, result)
        if isinstance(result, np.ndarray) and result.shape == (0,):  # as an empty list becomes
            return np.zeros((0, bits), np.uint8)
        messages, ka = self._decoding.bits("messages", result, (None, bits)), self._builder.plan.ka
        if len(messages) > ka and self._system.metric == "pupe":
            raise self.listing.breach(
                f"gave {len(messages)} messages for Ka = {ka}: a longer list needs "
                "system.metric = sum or max"
            )
        if len(set(map(bytes, messages))) < len(messages):
            raise self.listing.breach("gave the same message twice")
        return messages

    def decode_many(self, frames: Array) -> tuple[Array, Array]:
        """Map F frames of one user each to (F, bits) messages, and whether each is listed."""
        contract = self._builder.contract("scheme", "decode_frames")
        result = contract.record(contract.call(self._scheme.decode_frames, frames), Decisions)
        messages = contract.bits("payloads", result.payloads, (len(frames), self._system.bits))
        return messages, contract.array("passed", result.passed, (len(frames),), "b")

    def signatures(self, messages: Array) -> Array | None:
        """Return the (K,) or (K, S) integers that a detector looks for, if there are any."""
        if not callable(getattr(self._scheme, "signatures", None)):
            return None
        if not len(messages):
            return np.zeros(0, np.int64)
        contract = self._builder.contract("scheme", "signatures")
        result = contract.call(self._scheme.signatures, messages.copy())
        shape = (len(messages), None) if np.ndim(result) == 2 else (len(messages),)
        return contract.array("signatures", result, shape, "iu")

    def identify(self, messages: Array) -> Array:
        """Return uint8 rows that tell messages apart, in the form that rounds record."""
        return np.asarray(self._builder.offered.get("identify", np.asarray)(messages))
