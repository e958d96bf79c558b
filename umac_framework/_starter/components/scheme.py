"""A whole scheme."""

import numpy as np

import umac_framework as umac


class PulsePosition:
    """Puts all of a message's energy on the channel use of its number, and lists the loudest."""

    class Options(umac.Options):
        pass

    def __init__(self, options: Options, context: umac.Context) -> None:
        bits = context.system.bits
        self.channel_uses = 1 << bits  # a scheme may leave out this line, and use them all
        if self.channel_uses > context.system.channel_uses:
            raise umac.InputError(f"{bits} bits need 2^{bits} channel uses: lower system.bits")
        self._places = 1 << np.arange(bits)
        self._amplitude, self._ka = np.sqrt(context.energy), context.ka

    def encode(self, messages: umac.Array) -> umac.Array:
        """Map (K, bits) of 0/1 to (K, channel_uses)."""
        signals = np.zeros((len(messages), self.channel_uses))
        signals[np.arange(len(messages)), messages @ self._places] = self._amplitude
        return signals

    def decode(self, received: umac.Array) -> umac.Array:
        """Map (channel_uses,), or (channel_uses, antennas), to distinct messages."""
        energies = (np.abs(received.reshape(self.channel_uses, -1)) ** 2).sum(axis=1)
        loudest = np.argsort(-energies)[: self._ka]
        messages: umac.Array = (loudest[:, None] & self._places) > 0
        return messages
