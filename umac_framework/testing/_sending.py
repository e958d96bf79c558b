"""The checks of codes, encoders and channels."""

import numpy as np

from umac_framework._assembly.contract import Contract
from umac_framework._interfaces.records import Array
from umac_framework.testing._bench import Bench

_SIGNALS_SAMPLED = 512
_NOISE_SAMPLES = 100_000
_DEVIATIONS = 5
_ENERGY_TOLERANCE = 0.005


def check_code(bench: Bench) -> None:
    transmitter = bench.transmitter
    flips = np.eye(transmitter.payload_bits + 1, transmitter.payload_bits, dtype=np.uint8)
    payloads = bench.random_payloads(1) ^ flips
    for signature in bench.one_signature_a_group():
        words = transmitter.words(np.full(len(payloads), signature), payloads)
        distinct = len(np.unique(words, axis=0)) == len(words)
        bench.require(distinct, "code", "encode", "gives two payloads the same word")
    alone = transmitter.words(bench.signatures[-1:], bench.payloads[-1:])
    same = np.array_equal(alone, bench.words[-1:])
    bench.require(same, "code", "encode", "gives another word alone than in a batch")


def check_encoder(bench: Bench) -> None:
    transmitter, wanted = bench.transmitter, bench.plan.energy
    signals = bench.link.encode(transmitter.join(bench.signatures, bench.payloads))
    adds = np.allclose(signals.sum(axis=0), bench.frame, atol=1e-4 * np.abs(bench.frame).max())
    bench.require(adds, "encoder", "superpose", "is not the sum of the single users' signals")
    silence = transmitter.superpose(bench.signatures[:0], bench.words[:0])
    bench.require(not silence.any(), "encoder", "superpose", "is not zero for no users")
    energy, error = _mean_energy(bench)
    bench.require(
        abs(energy - wanted) <= _DEVIATIONS * error + _ENERGY_TOLERANCE * wanted,
        "encoder",
        "superpose",
        f"has a mean energy of {energy:.4g}, not context.energy = {wanted:.4g}",
    )


def _mean_energy(bench: Bench) -> tuple[float, float]:
    """The mean of ‖signal‖² and its standard error, sampled from each power group in turn."""
    transmitter, mean, variance = bench.transmitter, 0.0, 0.0
    groups = np.unique(transmitter.groups)
    count = max(_SIGNALS_SAMPLED // len(groups), 16)
    for group in groups:
        members = np.flatnonzero(transmitter.groups == group)
        messages = transmitter.join(bench.rng.choice(members, count), bench.random_payloads(count))
        energies = np.square(bench.link.encode(messages)).sum(axis=1, dtype=np.float64)
        share = len(members) / transmitter.signature_count
        mean += share * energies.mean()
        variance += share**2 * energies.var() / count
    return mean, variance**0.5


def check_channel(bench: Bench) -> None:
    channel, uses = bench.part("channel"), bench.link.channel_uses
    contract = Contract(bench.plan.parts["channel"].entry, "transmit")

    def send(signals: Array, seed: int) -> Array:
        received = contract.call(channel.transmit, signals, np.random.default_rng(seed))
        return contract.finite("a frame", received, (uses,))

    frames = max(_NOISE_SAMPLES // uses, 2)
    noise = np.array([send(np.zeros((1, uses), np.float32), seed) for seed in range(frames)])
    if np.array_equal(noise[0], noise[1]):
        raise contract.breach("gives the same noise for another rng")
    powers = np.square(noise)
    if abs(powers.mean() - 1) > _DEVIATIONS * powers.std() / np.sqrt(powers.size) + 1e-6:
        raise contract.breach(f"adds noise of power {powers.mean():.3g}, not 1")
    if getattr(channel, "additive", False):
        signals = bench.link.encode(bench.transmitter.join(bench.signatures, bench.payloads))
        if not np.allclose(send(signals, 0), send(bench.frame[None], 0), 1e-3, 1e-3):
            raise contract.breach("tells signals from their sum, so it may not set additive")
