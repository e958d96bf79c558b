"""A family with antennas: one of 64 orthogonal pilots, then a BPSK word of the scenario's code."""

import numpy as np

import umac_framework as umac


class Pilots:
    family = "toy-antennas"
    parts = ("code", "estimator", "decoder")
    requires = {"system.baseband": ("complex",), "system.antennas": range(2, 65)}  # noqa: RUF012
    Options = umac.Options

    def __init__(self, options, context):
        self.context, self.places = context, 1 << np.arange(6)
        self.code = context.make_code(context.system.bits - 6)
        self.decoder = context.make_decoder(self.code)
        self.pilot, self.symbol = np.sqrt(context.energy / 2), np.sqrt(context.energy / 128)
        self.estimator = context.make_part("estimator", self.pilot)

    def signatures(self, messages):
        return messages[:, :6] @ self.places

    def encode(self, messages):
        signatures = self.signatures(messages)
        words = self.code.encode(messages[:, 6:], signatures)
        return np.hstack([self.pilot * np.eye(64)[signatures], self.symbol * words])

    def decode(self, received):
        self.context.start_round(received, [])
        signatures, gains = self.estimator.estimate(received[:64])
        filtered = np.linalg.lstsq(gains.T * self.symbol, received[64:].T)[0]
        found = self.decoder.decode(4 * filtered.real, signatures)
        return np.hstack([(signatures[:, None] & self.places) > 0, found.payloads])[found.passed]


class FromPilots:
    families = ("toy-antennas",)
    Options = umac.Options

    def __init__(self, options, context):
        self.context = context

    def estimate(self, pilots):
        signatures = np.flatnonzero(np.mean(np.abs(pilots) ** 2, axis=1) > 3)
        return signatures, pilots[signatures] / self.context.shared


class KnownGains(FromPilots):
    genie = True

    def estimate(self, pilots):
        return self.context.truth.signatures, self.context.truth.channel["gains"]


@umac.hookimpl
def umac_components():
    return [
        umac.Component("scheme", "toy-antennas", Pilots),
        umac.Component("estimator", "pilots", FromPilots),
        umac.Component("estimator", "known-gains", KnownGains),
    ]
