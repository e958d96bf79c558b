"""The checks of detectors, estimators, decoders and receivers."""

import numpy as np

from umac_framework._interfaces.records import Array, Candidates, Estimates
from umac_framework.testing._bench import Bench

_LEAST_RIGHT_SIGNS = 0.75


def check_detector(bench: Bench) -> None:
    detector = bench.part("detector")
    found = np.isin(bench.signatures, detector.detect(bench.state()).signatures)
    # Strong users may hide weak ones until they are cancelled.
    fault = f"finds {found.sum()} of the {len(found)} users in a noiseless frame"
    bench.require(found.mean() >= 0.5, "detector", "detect", fault)
    # The guards check what these return.
    detector.detect(bench.state(searched_groups=1))
    detector.detect(bench.state(cancelled=bench.plan.ka))


def check_estimator(bench: Bench) -> None:
    estimator, nobody = bench.part("estimator"), _candidates(bench.signatures[:0])
    estimates = estimator.estimate(bench.state(), _candidates(bench.signatures))
    _check_signs(bench, "estimate", estimates)
    estimator.estimate(bench.state(), nobody)
    if hasattr(estimator, "review"):
        _check_signs(bench, "review", estimator.review(bench.state(bench.plan.ka), nobody))


def _candidates(signatures: Array) -> Candidates:
    return Candidates(signatures=signatures, activity=np.ones(len(signatures), np.float32))


def _check_signs(bench: Bench, method: str, estimates: Estimates) -> None:
    symbols = bench.words != 0
    right = np.mean(np.sign(estimates.llrs[symbols]) == bench.words[symbols])
    fault = f"has the right sign for {right:.0%} of noiseless symbols: an LLR is log P(+1)/P(−1)"
    bench.require(right >= _LEAST_RIGHT_SIGNS, "estimator", method, fault)
    padded = not estimates.llrs[~symbols].any()
    bench.require(padded, "estimator", method, "must pad the LLRs of shorter words with zeros")
    bench.require(estimates.sinr.all(), "estimator", method, "gives an active user an SINR of 0")


def check_decoder(bench: Bench) -> None:
    decoder = bench.part("decoder")
    signatures = np.concatenate([bench.signatures, bench.one_signature_a_group()])
    payloads = bench.random_payloads(len(signatures))
    words = bench.transmitter.words(signatures, payloads).astype(np.float32)
    for effort in range(decoder.max_effort + 1):
        for size in (8, 1e6, np.inf):
            llrs = np.where(words != 0, np.copysign(np.float32(size), words), words)
            decisions = decoder.decode(llrs, signatures, effort)
            right = decisions.passed.all() and np.array_equal(decisions.payloads, payloads)
            fault = f"does not decode noiseless LLRs of ±{size:g} at effort {effort}"
            bench.require(right, "decoder", "decode", fault)
    decoder.decode(np.zeros_like(words), signatures, 0)
    noisy = 2 * (words + bench.rng.standard_normal(words.shape, np.float32))
    together = decoder.decode(noisy, signatures, 0)
    for row in np.flatnonzero(together.passed):
        alone = decoder.decode(noisy[row : row + 1], signatures[row : row + 1], 0)
        same = alone.passed[0] and np.array_equal(alone.payloads[0], together.payloads[row])
        bench.require(same, "decoder", "decode", "decides otherwise alone than in a batch")


def check_receiver(bench: Bench) -> None:
    sent = set(map(bytes, bench.transmitter.join(bench.signatures, bench.payloads)))
    found = sent & set(map(bytes, bench.link.decode(bench.frame)))
    fault = f"recovers {len(found)} of the {len(sent)} messages in a noiseless frame"
    bench.require(found == sent, "receiver", "receive", fault)
    bench.link.decode(np.zeros_like(bench.frame))
    bench.link.decode(bench.rng.standard_normal(len(bench.frame)))
