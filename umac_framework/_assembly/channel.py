"""The channel, held to the system's baseband and antennas."""

from typing import Any

import numpy as np

from umac_framework._assembly.contract import Contract
from umac_framework._assembly.memory import check_memory
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.system import System, frame_shape, sample_kinds, sample_type
from umac_framework._registry import Entry
from umac_framework._support.errors import InputError


class CheckedChannel:
    def __init__(self, entry: Entry, channel: Any, system: System, channel_uses: int) -> None:
        self._contract, self._channel = Contract(entry, "transmit"), channel
        self._system, self._shape = system, frame_shape(system, channel_uses)
        self.additive = bool(getattr(channel, "additive", False))
        if system.baseband != "real" or system.antennas > 1:
            check_memory(16 * channel_uses * system.antennas, "a frame at all system.antennas")
            self._try_silence(entry)

    def transmit(self, signals: Array, rng: np.random.Generator) -> Array:
        received = self._contract.call(self._channel.transmit, signals, rng)
        kinds = sample_kinds(self._system)
        return self._contract.finite("a frame", received, self._shape, kinds=kinds)

    def _try_silence(self, entry: Entry) -> None:
        """A channel that was written for real signals takes complex ones, and adds real noise."""
        silence = np.zeros((1, self._shape[0]), sample_type(self._system))
        noise = self._contract.call(self._channel.transmit, silence, np.random.default_rng(0))
        if np.shape(noise) != self._shape:
            raise InputError(
                f"{entry} gives a frame of shape {np.shape(noise)}, where system.antennas = "
                f"{self._system.antennas} needs {self._shape}: set channel.use to one that "
                "follows context.system"
            )
        if self._system.baseband == "complex" and np.any(noise) and not np.imag(noise).any():
            raise InputError(
                f"{entry} adds real noise, where system.baseband = complex needs CN(0, 1): set "
                "channel.use to one that follows context.system, or system.baseband to real"
            )
