"""A scheme as a link sees it, and the one that the slot `scheme` supplies."""

from abc import ABC, abstractmethod

import numpy as np

from umac_framework._assembly.builder import Builder
from umac_framework._assembly.contract import Contract
from umac_framework._assembly.memory import check_memory
from umac_framework._interfaces.allocation import Allocation
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.system import sample_kinds, sample_type


class Assembled(ABC):
    """Turns messages into signals and a frame into messages. All that it returns is checked."""

    allocation: Allocation
    channel_uses: int
    decoding: Contract
    """What takes the blame for a wrong list."""

    @abstractmethod
    def encode(self, messages: Array) -> Array:
        """Map (K, bits) to (K, channel_uses)."""

    @abstractmethod
    def send(self, messages: Array, summed: bool) -> tuple[Array, Array]:
        """Return the signals, and a sample of energies over the budget.

        With `summed`, a single row that holds their sum will do for the signals.
        """

    @abstractmethod
    def decode(self, frame: Array) -> Array:
        """Map a frame to (any, bits) uint8."""

    @abstractmethod
    def signatures(self, messages: Array) -> Array | None:
        """Return the (K,) or (K, S) integers that a detector looks for, if there are any."""

    def identify(self, messages: Array) -> Array:
        """Return uint8 rows that tell messages apart, in the form that rounds record."""
        return messages


class PluginScheme(Assembled):
    def __init__(self, builder: Builder) -> None:
        self._builder, self._system = builder, builder.plan.system
        self.allocation = builder.build_power()
        self._scheme = builder.make("scheme")
        self.channel_uses = most = self._system.channel_uses
        if hasattr(self._scheme, "channel_uses"):
            built = builder.contract("scheme", "__init__")
            self.channel_uses = built.whole(self._scheme, "channel_uses", 1, most)
        self.decoding = builder.contract("scheme", "decode")
        builder.build_channel()

    def encode(self, messages: Array) -> Array:
        contract, kind = self._builder.contract("scheme", "encode"), sample_type(self._system)
        shape = len(messages), self.channel_uses
        if not len(messages):
            return np.zeros(shape, kind)
        check_memory(kind.itemsize * shape[0] * shape[1], f"the signals of {shape[0]} messages")
        # A copy, so that a scheme which works in place cannot change what is scored.
        result = contract.call(self._scheme.encode, messages.copy())
        signals = contract.finite("signals", result, shape, kinds=sample_kinds(self._system))
        return signals.astype(kind, copy=False)

    def send(self, messages: Array, summed: bool) -> tuple[Array, Array]:
        signals = self.encode(messages)
        return signals, energies(signals) / self._builder.plan.energy

    def decode(self, frame: Array) -> Array:
        result, bits = self.decoding.call(self._scheme.decode, frame), self._system.bits
        if isinstance(result, list | tuple):
            result = self.decoding.call(np.array, result)
        if isinstance(result, np.ndarray) and result.shape == (0,):  # as an empty list becomes
            return np.zeros((0, bits), np.uint8)
        return self.decoding.bits("messages", result, (None, bits))

    def signatures(self, messages: Array) -> Array | None:
        if not callable(getattr(self._scheme, "signatures", None)):
            return None
        if not len(messages):
            return np.zeros(0, np.int64)
        contract = self._builder.contract("scheme", "signatures")
        result = contract.call(self._scheme.signatures, messages.copy())
        shape = (len(messages), None) if np.ndim(result) == 2 else (len(messages),)
        return contract.array("signatures", result, shape, "iu")


def energies(signals: Array) -> Array:
    return np.asarray(np.vecdot(signals, signals).real, np.float64)
