from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

import umac_framework as umac

SENT = np.array([3, 70, 400, 682, 683, 1023])


@pytest.mark.parametrize("scenario", ["odma", "sparse-spreading"])
@pytest.mark.parametrize("background", [None, "flat", "varying"])
def test_llrs_and_sinrs_match_the_closed_form(small, frame, dense_patterns, scenario, background):
    parts = small(scenario)
    encoder, patterns = parts.encoder, parts.encoder.patterns
    _, state = frame(encoder, SENT)
    floor = {None: 1, "flat": np.array(1.7), "varying": np.linspace(1, 3, patterns.size)}[
        background
    ]
    activity = np.array([1, 0.3, 2, 1, 0.01, 1.4])
    candidates = umac.Candidates(
        signatures=SENT, activity=activity, background=floor if background else None
    )
    estimates = parts.estimator.estimate(state, candidates)

    added = (dense_patterns(encoder) * encoder.powers[:, None])[SENT]
    for row, signature in enumerate(SENT):
        others = activity.copy()
        others[row] = max(activity[row] - 1, 0)
        length, amplitude = patterns.lengths[signature], np.sqrt(encoder.powers[signature])
        used = patterns.positions(SENT)[row, :length]
        samples, spread = state.residual[encoder.body][used], np.sqrt(floor + others @ added)[used]
        llrs = norm.logpdf(samples, amplitude, spread) - norm.logpdf(samples, -amplitude, spread)
        assert estimates.llrs[row, :length] == pytest.approx(llrs, rel=1e-4, abs=1e-5)
        assert not estimates.llrs[row, length:].any()
        assert estimates.sinr[row] == pytest.approx(np.mean((amplitude / spread) ** 2), rel=1e-4)


@pytest.mark.parametrize("scenario", ["odma", "sparse-spreading"])
def test_review_is_the_estimate_with_that_word_added_back(small, frame, scenario):
    parts = small(scenario)
    words, state = frame(parts.encoder, SENT)
    residual = state.residual - parts.encoder.superpose(SENT[1:4], words[1:4])
    state = replace(state, residual=residual, signatures=SENT[1:4], words=words[1:4])
    left = SENT[[0, 4, 5]]
    review = parts.estimator.review(state, umac.Candidates(signatures=left, activity=np.ones(3)))

    for row in range(3):
        signature, word = state.signatures[[row]], state.words[[row]]
        restored = replace(state, residual=residual + parts.encoder.superpose(signature, word))
        candidates = umac.Candidates(signatures=np.r_[signature, left], activity=np.ones(4))
        expected = parts.estimator.estimate(restored, candidates)
        assert review.llrs[row] == pytest.approx(expected.llrs[0], abs=1e-4)
        assert review.sinr[row] == pytest.approx(expected.sinr[0], rel=1e-5)
