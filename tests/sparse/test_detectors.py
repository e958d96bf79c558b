from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import softmax
from scipy.stats import norm, poisson

from umac_framework_plugins.sparse._variance import fit_background, update_in_turn

SENT = np.array([3, 70, 71, 200, 400, 400, 555, 682, 683, 900, 1000, 1023])
BAYESIAN = [("odma", "pattern"), ("sparse-spreading", "pattern"), ("sparse-spreading", "preamble")]
BAYESIAN += [("odma", "pattern-joint")]
# Long words that seldom overlap, so that energy alone tells two users from one.
ROOMY = {"encoder.lengths": [256], "system.channel_uses": 12000}


def log_likelihood(samples, variances):
    return norm.logpdf(samples, scale=np.sqrt(variances)).sum(axis=-1)


def test_l1_detector_ranks_as_the_dense_product_does(small, frame, dense_patterns):
    parts = small("odma", {"detector.use": "pattern-l1", "encoder.lengths": []})
    _, state = frame(parts.encoder, SENT)
    norms = dense_patterns(parts.encoder) @ np.abs(state.residual)
    assert parts.detector.detect(state).signatures.tolist() == np.argsort(-norms)[:22].tolist()


def test_scan_gives_the_likelihood_ratio_of_every_pattern(small, frame, dense_patterns):
    parts = small("odma")
    samples = frame(parts.encoder, SENT)[1].residual
    variances, log_rates = np.random.default_rng(2).uniform(1, 5, 3000), -3.0 - parts.encoder.groups
    added = dense_patterns(parts.encoder) * parts.encoder.powers[:, None]
    ratios = log_likelihood(samples, variances + added) - log_likelihood(samples, variances)
    expected = ratios + log_rates
    errors = parts.detector._scan(samples**2, variances, log_rates) - expected
    assert np.abs(errors).max() < 0.1 * expected.std()


def test_a_sweep_matches_enumerating_each_patterns_users(small, frame, dense_patterns):
    encoder = small("odma", ebn0_db=0).encoder
    samples = frame(encoder, SENT)[1].residual
    listed = np.r_[np.unique(SENT), 5, 600]
    added = (dense_patterns(encoder) * encoder.powers[:, None])[listed]
    activity, counts = np.full(len(listed), 0.5), np.arange(3)
    users, expected = activity @ added, activity.copy()
    background = 1.2
    for row in range(len(listed)):
        expected[row] = 0
        variances = background + expected @ added + counts[:, None] * added[row]
        posterior = softmax(log_likelihood(samples, variances) + poisson.logpmf(counts, 0.05))
        if posterior[1] <= posterior[0]:  # two users are weighed only if one is likelier than none
            posterior[2] = 0
        expected[row] = counts @ posterior / posterior.sum()
        background = max(background - 0.8 * (expected[row] - 0.5) * added[row].mean(), 1)

    layout = encoder.patterns.positions(listed), encoder.patterns.lengths[listed]
    log_rates = np.full(len(listed), np.log(0.05))
    update_in_turn(samples**2, users, 1.2, *layout, encoder.powers[listed], log_rates, activity)
    assert np.any((expected > 0.05) & (expected < 0.95))
    assert activity == pytest.approx(expected, abs=1e-4)
    assert users == pytest.approx(expected @ added, abs=2e-3)


def test_background_settles_at_the_likeliest_value():
    rng = np.random.default_rng(1)
    users = 4.0 * rng.poisson(1, 2000)
    samples, grid = rng.normal(0, np.sqrt(users + 2.5)), np.arange(1, 4, 0.01)
    background = 20.0
    for _ in range(4):
        background = fit_background(np.square(samples, dtype=np.float32), users, background)
    likeliest = grid[log_likelihood(samples, users + grid[:, None]).argmax()]
    assert background == pytest.approx(likeliest, abs=0.01)


@pytest.mark.parametrize(("scenario", "detector"), BAYESIAN)
def test_activity_counts_the_users_left_on_each_signature(small, frame, scenario, detector):
    parts = small(scenario, {"detector.use": detector} | ROOMY, ebn0_db=15)
    words, first = frame(parts.encoder, SENT)
    residual = first.residual - parts.encoder.superpose(SENT[:5], words[:5])
    later = replace(first, residual=residual, remaining=7, signatures=SENT[:5], words=words[:5])
    undone = replace(first, effort=1)
    for state, left in (first, SENT), (later, SENT[5:]), (undone, SENT):
        found = parts.detector.detect(state)
        activity = np.bincount(found.signatures, found.activity, 1024)
        assert activity == pytest.approx(np.bincount(left, minlength=1024), abs=0.45)
        assert found.background == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("scenario", "detector"), BAYESIAN)
def test_dropped_groups_join_the_background(small, frame, dense_patterns, scenario, detector):
    parts = small(scenario, {"detector.use": detector}, ebn0_db=12)
    encoder, sent = parts.encoder, np.unique(SENT)
    found = parts.detector.detect(replace(frame(encoder, sent)[1], searched_groups=1))
    weak = encoder.groups[sent] == 0
    assert sorted(found.signatures[found.activity > 0.5]) == sent[weak].tolist()
    variances = 1 + encoder.powers[sent[~weak]] @ dense_patterns(encoder)[sent[~weak]]
    assert found.background == pytest.approx(variances, rel=0.2)


@pytest.mark.parametrize(("rest_at", "effort", "finds"), [(None, 0, 1), (0.8, 0, 0), (0.8, 1, 1)])
def test_a_resting_detector_looks_again_only_at_a_stall(small, frame, rest_at, effort, finds):
    changes = {"detector.rest_at": rest_at or "none", "detector.rescan_at": 1} | ROOMY
    parts = small("odma", changes, ebn0_db=15)
    first = frame(parts.encoder, SENT)[1]
    parts.detector.detect(first)
    joined = frame(parts.encoder, np.append(SENT, 77))[1]
    found = parts.detector.detect(replace(first, residual=joined.residual, effort=effort))
    assert found.activity[found.signatures == 77].sum() == pytest.approx(finds, abs=0.1)


@pytest.mark.parametrize(("share", "effort", "finds"), [(0.9, 1, 0), (0.9, 2, 1), (1, 1, 1)])
def test_the_first_step_of_effort_may_wait_with_its_scan(small, frame, share, effort, finds):
    parts = small("odma", ROOMY | {"detector.effort_rescan_at": share}, ebn0_db=15)
    first = frame(parts.encoder, SENT)[1]
    parts.detector.detect(first)
    joined = frame(parts.encoder, np.append(SENT, 77))[1]
    found = parts.detector.detect(replace(first, residual=joined.residual, effort=effort))
    assert found.activity[found.signatures == 77].sum() == pytest.approx(finds, abs=0.1)


def test_patterns_of_another_plugin_need_only_the_documented_methods(small, frame):
    parts = small("odma", ROOMY, ebn0_db=15)
    state, own = frame(parts.encoder, SENT)[1], parts.encoder.patterns
    names = "size", "lengths", "positions", "scatter", "cover", "sums"
    parts.encoder.patterns = SimpleNamespace(**{name: getattr(own, name) for name in names})
    found = parts.detector.detect(state)
    assert set(found.signatures[found.activity > 0.5]) == set(SENT)


def test_a_resting_detector_lists_the_signature_of_an_undone_word(small, frame):
    parts = small("odma", ROOMY | {"detector.rest_at": 0.1}, ebn0_db=15)
    words, first = frame(parts.encoder, SENT)
    residual = first.residual - parts.encoder.superpose(SENT[:5], words[:5])
    cancelled = SENT[:5].astype(np.uint64)
    later = replace(first, residual=residual, remaining=7, signatures=cancelled, words=words[:5])
    assert set(parts.detector.detect(later).signatures) < set(
        parts.detector.detect(first).signatures
    )
