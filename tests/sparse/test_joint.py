from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

import umac_framework as umac
from umac_framework_plugins.sparse._characteristic import (
    put_in,
    take_out,
    turn_phases,
    weigh_symbols,
)
from umac_framework_plugins.sparse._messages import propagate
from umac_framework_plugins.sparse._soft_symbols import soft_symbols
from umac_framework_plugins.sparse._spectra import background_spectra, likelier_background, waves

NOWHERE = np.zeros(0, np.uint32)
SENT = np.array([3, 70, 400, 683, 1023])
# So short a frame that most positions hold several of the five words.
CROWDED = {"estimator.use": "joint", "system.channel_uses": 160}


def enumerated(encoder, samples, signatures, priors, variances, user):
    """The densities of a user's samples given 0, +1 and −1. `priors` is (users, positions, 3)."""
    used = encoder.patterns.positions(signatures)[
        user, : encoder.patterns.lengths[signatures[user]]
    ]
    amplitudes, symbols = np.sqrt(encoder.powers[signatures]), np.array([0, 1, -1])
    densities = np.zeros((3, len(used)))
    for choice in product(range(3), repeat=len(signatures)):
        chances = [priors[other, used, own] for other, own in enumerate(choice) if other != user]
        fit = norm.pdf(samples[used], amplitudes @ symbols[list(choice)], np.sqrt(variances[used]))
        densities[choice[user]] += np.prod(chances, axis=0) * fit
    return densities


def unknown_symbols(covered, activity):
    there = covered * activity[:, None]
    return np.stack([1 - there, there / 2, there / 2], axis=-1)


@pytest.mark.parametrize("ebn0_db", [0, 9])
@pytest.mark.parametrize("background", [None, np.array(1.7), np.linspace(1, 3, 160)])
def test_llrs_match_a_sum_over_all_symbols(small, frame, dense_patterns, ebn0_db, background):
    parts = small("odma", CROWDED, ebn0_db=ebn0_db)
    encoder, state = parts.encoder, frame(parts.encoder, SENT)[1]
    activity = np.array([1, 0.3, 0.9, 1.4, 0.6])
    candidates = umac.Candidates(signatures=SENT, activity=activity, background=background)
    # Later users see what the earlier ones learnt in the pass, so only the first is exact.
    llrs = parts.estimator.estimate(state, candidates).llrs[0]

    users = np.append(SENT, 683)
    priors = unknown_symbols(dense_patterns(encoder)[users], np.array([1, 0.3, 0.9, 1, 0.6, 0.4]))
    variances = np.ones(160) * (1 if background is None else background)
    _, plus, minus = enumerated(encoder, state.residual, users, priors, variances, 0)
    assert np.tanh(llrs / 2) == pytest.approx((plus - minus) / (plus + minus), abs=0.03)


def test_a_guess_counts_without_what_its_own_position_said(small, frame, dense_patterns):
    encoder = small("odma", CROWDED, ebn0_db=3).encoder
    words, state = frame(encoder, SENT[:2])
    candidates = umac.Candidates(signatures=SENT[:2], activity=np.array([1, 0.8]))
    first = propagate(encoder, state, candidates, None)
    guess = umac.Guesses(signatures=SENT[1:2], words=words[1:], probabilities=np.array([0.6]))
    second = propagate(encoder, replace(state, guesses=guess), candidates, first)

    plus, minus = first.ratios[1]
    unknown = 0.4 * 0.8 / (plus + minus)
    up, down = unknown + 0.6 * (words[1] > 0) / plus, unknown + 0.6 * (words[1] < 0) / minus
    weights = np.stack([np.full(128, 0.4 * 0.2), up, down], axis=-1)
    priors = unknown_symbols(dense_patterns(encoder)[SENT[:2]], np.zeros(2))
    priors[1, encoder.patterns.positions(SENT[1:2])[0]] = weights / weights.sum(axis=1)[:, None]
    absent, *present = enumerated(encoder, state.residual, SENT[:2], priors, np.ones(160), 0)
    resolved = np.min([absent, *present], axis=0) > 1e-3
    assert resolved.mean() > 0.8
    assert second.ratios[0][:, resolved] == pytest.approx((present / absent)[:, resolved], rel=0.03)
    assert second.ratios[0] != pytest.approx(first.ratios[0], rel=0.3)


def test_a_lone_users_activity_is_its_posterior(small, frame):
    encoder = small("odma", ebn0_db=-3).encoder
    state, lone = frame(encoder, SENT[:1])[1], SENT[:1]
    samples = state.residual[encoder.patterns.positions(lone)[0]]
    amplitude = np.sqrt(encoder.powers[lone])
    log_ratio = np.sum(np.log(np.cosh(amplitude * samples)) - amplitude**2 / 2)
    candidates = umac.Candidates(signatures=lone, activity=np.array([0.5]))
    found = propagate(encoder, state, candidates, None, np.full(1024, 1 - log_ratio))
    assert found.activity == pytest.approx(1 / (1 + np.exp(-1)), abs=0.01)


def test_each_places_background_settles_at_its_likeliest_value():
    samples = np.random.default_rng(1).normal(0, [[2], [1.3]], (2, 2500)).astype(np.float32)
    variances = np.array([30.0, 1.0])
    for _ in range(8):
        spectra, raised = background_spectra(samples.ravel(), variances.repeat(2500), 1, NOWHERE)
        variances = likelier_background(spectra, raised, places=2)
    assert variances == pytest.approx(np.mean(samples**2, axis=1), rel=0.03)


def test_an_outlier_takes_no_band_and_spoils_no_other_sample():
    samples = np.random.default_rng(1).normal(0, 1, 1000).astype(np.float32)
    samples[0] = 15
    spectra, _ = background_spectra(samples, np.array(1.0), 1, NOWHERE)
    ratios, sums = np.ones((2, 999), np.float32), np.empty((999, 4), np.float32)
    wave = waves(np.ones(1), spectra.frequencies)[0]
    weigh_symbols(spectra, np.arange(1, 1000, dtype=np.uint32), wave, sums, ratios)
    plus, minus = ratios
    assert len(spectra.frequencies) == 1
    assert (plus - minus) / (plus + minus) == pytest.approx(np.tanh(samples[1:]), abs=0.02)


@settings(max_examples=20)
@given(seed=st.integers(0, 99), amplitude=st.floats(0.1, 6))
def test_the_kernels_do_what_their_python_does(seed, amplitude):
    rng = np.random.default_rng(seed)
    samples = rng.normal(0, 1 + amplitude / 2, 9).astype(np.float32)
    pattern, presence = np.uint32([7, 0, 4]), rng.uniform(0, 0.4, 3).astype(np.float32)
    results = []
    for plain in False, True:
        put, take, turn, weigh = (
            getattr(each, "py_func", each) if plain else each
            for each in (put_in, take_out, turn_phases, weigh_symbols)
        )
        spectra, _ = background_spectra(samples, np.array(1.0), amplitude, pattern)
        sizes, phases = spectra.sizes.copy(), spectra.phases.copy()
        wave = waves(np.array([amplitude]), spectra.frequencies)[0]
        ratios = np.ones((2, 3), np.float32)
        turn(spectra, pattern, wave, presence, presence / 2, False)
        put(spectra.sizes, pattern, wave, presence)
        weigh(spectra, pattern, wave, np.empty((3, 4), np.float32), ratios)
        results.append(ratios)
        take(spectra.sizes, pattern, wave, presence)
        turn(spectra, pattern, wave, presence, presence / 2, True)
        assert spectra.sizes == pytest.approx(sizes, abs=1e-5)
        assert np.abs(spectra.phases - phases).max() < 1e-5
    assert results[0] == pytest.approx(results[1], rel=0.01)


@pytest.mark.parametrize("scenario", ["odma", "sparse-spreading"])
@pytest.mark.parametrize(
    ("detector", "estimator"),
    [("pattern-joint", "joint"), ("pattern-joint", "tin"), ("pattern-l1", "joint")],
)
@pytest.mark.parametrize(("ebn0_db", "pupe"), [(60, 0), (8, 0), (-30, 1)])
def test_the_parts_work_with_the_others_at_any_power(
    small, scenario, detector, estimator, ebn0_db, pupe
):
    changes = {"detector.use": detector, "estimator.use": estimator, "receiver.drop_groups": True}
    link = small(scenario, changes, ebn0_db=ebn0_db).link
    rng = np.random.default_rng(0)
    messages = rng.integers(0, 2, (12, 40), np.uint8)
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        decoded = link.decode(link.encode(messages).sum(axis=0) + rng.normal(size=3000))
    assert len(set(map(bytes, messages)) - set(map(bytes, decoded))) == 12 * pupe


def test_the_detectors_pass_serves_only_its_own_residual(small, frame):
    parts = small("odma", {"detector.use": "pattern-joint", "estimator.use": "joint"}, ebn0_db=12)
    state = frame(parts.encoder, SENT)[1]
    candidates = parts.detector.detect(state)
    llrs = parts.estimator.estimate(state, candidates).llrs[0]
    mirrored = parts.estimator.estimate(replace(state, residual=-state.residual), candidates)
    assert np.corrcoef(llrs, mirrored.llrs[0])[0, 1] < -0.99


def test_an_unlikely_user_has_a_turn_in_every_third_pass(small, frame):
    encoder = small("odma", CROWDED).encoder
    candidates = umac.Candidates(signatures=SENT[:2], activity=np.array([0.9, 0.05]))
    last, turns = None, []
    for seed in range(9):
        found = propagate(encoder, frame(encoder, SENT, seed)[1], candidates, last, None, 0.1)
        if last:
            turns.append((found.ratios != last.ratios).any(axis=(1, 2)))
        last = found
    assert np.sum(turns[2:], axis=0).tolist() == [6, 2]


@pytest.mark.parametrize(("unlisted", "scale"), [(0, 1), (30, 0.1)])
def test_a_review_doubts_a_word_only_for_users_that_nobody_listed(small, frame, unlisted, scale):
    """Strong users leave some positions free and crowd others, which is no misfit."""
    changes = {"estimator.use": "joint", "power.levels_db": [0], "encoder.lengths": [128]}
    parts = small("odma", changes, ebn0_db=20)
    sent = np.arange(31 + unlisted) * 16
    words, state = frame(parts.encoder, sent)
    residual = state.residual - parts.encoder.superpose(sent[:1], words[:1])
    state = replace(state, residual=residual, signatures=sent[:1], words=words[:1])
    candidates = umac.Candidates(signatures=sent[1:31], activity=np.ones(30))
    plain = small("odma", changes | {"estimator.use": "tin"}, ebn0_db=20).estimator
    ratio = parts.estimator.review(state, candidates).sinr / plain.review(state, candidates).sinr
    assert ratio == 1 if scale == 1 else ratio < scale


def test_soft_symbols_match_numpys_logarithm():
    ratios = 10 ** np.random.default_rng(0).uniform(-6, 6, (5, 2, 300)).astype(np.float32)
    ratios[:, :, -1] = 1
    rows = np.array([4, 0, 2])
    llrs, support = soft_symbols(ratios, rows)
    exact = np.log(ratios[rows, 0].astype(float) / ratios[rows, 1])
    assert llrs == pytest.approx(exact, abs=5e-6)
    assert not llrs[:, -1].any()
    assert support == pytest.approx(np.vecdot(exact, np.tanh(exact / 2)), rel=1e-5)
