"""The loop alone, over scripted parts: one signature whose signal is its word."""

from types import SimpleNamespace

import numpy as np
import pytest

import umac_framework as umac
from umac_framework.blocks import DecodedList
from umac_framework_plugins.sic._proposals import LatestProposals
from umac_framework_plugins.sic._receiver import SicReceiver

LENGTH = 32


def receiver(rounds, passes, review_sign=1, **options):
    def detect(state):
        rounds.append((state.effort, state.searched_groups))
        return umac.Candidates(signatures=np.array([0]), activity=np.ones(1))

    def estimates(sign):
        return umac.Estimates(llrs=np.full((1, LENGTH), 8.0 * sign), sinr=np.array([4.0]))

    context = SimpleNamespace(
        ka=2,
        system=umac.System(),
        payload_bits=4,
        settings={"estimator.use": "scripted"},
        encoder=SimpleNamespace(
            channel_uses=LENGTH,
            groups=np.arange(3),
            codes=[SimpleNamespace(length=LENGTH)] * 3,
            superpose=lambda signatures, words: words.sum(axis=0),
        ),
        detector=SimpleNamespace(detect=detect),
        estimator=SimpleNamespace(estimate=lambda *_: estimates(1)),
        decoder=SimpleNamespace(
            max_effort=1,
            decode=lambda *_: umac.Decisions(payloads=np.zeros((1, 4)), passed=np.array([passes])),
        ),
        encode_words=lambda signatures, _: np.ones((len(signatures), LENGTH), np.int8),
    )
    if review_sign:
        context.estimator.review = lambda *_: estimates(review_sign)
    return SicReceiver(SicReceiver.Options(**options), context)


def test_a_stall_drops_each_group_at_each_effort():
    rounds = []
    receiver(rounds, passes=False).receive(np.zeros(LENGTH))
    assert rounds == [(0, 3), (0, 2), (0, 1), (1, 3), (1, 2), (1, 1)]


def test_retries_go_beyond_the_decoders_effort():
    rounds = []
    receiver(rounds, passes=False, drop_groups=False, retries=2).receive(np.zeros(LENGTH))
    assert rounds == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_a_word_that_keeps_decoding_is_listed_once():
    signatures, _ = receiver([], passes=True).receive(np.ones(LENGTH))
    assert signatures.tolist() == [0]


def test_a_channels_tail_is_ignored():
    signatures, _ = receiver([], passes=True).receive(np.ones(LENGTH + 5))
    assert signatures.tolist() == [0]


def test_a_word_that_is_always_undone_cannot_keep_the_loop_going():
    rounds = []
    signatures, _ = receiver(rounds, passes=True, review_sign=-1).receive(np.ones(LENGTH))
    assert len(signatures) == 0
    assert len(rounds) < 40


def test_an_audit_needs_an_estimator_that_reviews():
    with pytest.raises(umac.InputError, match=r"'scripted' has no method review.*audit = false"):
        receiver([], passes=True, review_sign=None)


def test_an_accepted_word_is_no_guess_until_it_is_undone_or_decoded_anew():
    signatures, payloads = np.array([4, 5, 6]), np.array([[0, 1], [1, 1], [1, 0]])
    columns = signatures, payloads, 1 - 2 * payloads, np.array([1, 9, 5])
    decoded = DecodedList(np.zeros(2), None, 2, 2)
    latest = LatestProposals(decoded, least_log_odds=2)
    assert latest.replace(signatures, columns) == 2
    assert [each.log_odds for each in latest.waiting()] == [1]
    assert latest.replace(signatures[2:], tuple(each[2:] for each in columns)) == 0
    decoded.undo([True, True])
    latest.reopen(np.array([5, 6]))
    assert [each.log_odds for each in latest.waiting()] == [9, 1]


@pytest.mark.parametrize(("keep_above", "listed"), [(1, 0), (0.5, 1)])
def test_a_kept_word_is_accepted_though_the_decoder_no_longer_finds_it(keep_above, listed):
    loop = receiver([], passes=True, keep_above=keep_above, information_margin=20)
    sizes, passes = iter([0.5]), iter([True])
    loop._estimator.estimate = lambda *_: umac.Estimates(
        llrs=np.full((1, LENGTH), next(sizes, 8.0)), sinr=np.array([4.0])
    )
    loop._decoder.decode = lambda *_: umac.Decisions(
        payloads=np.zeros((1, 4)), passed=np.array([next(passes, False)])
    )
    assert len(loop.receive(np.ones(LENGTH))[0]) == listed


@pytest.mark.parametrize(("wait_capacity", "efforts"), [(0, [0, 1]), (2, [1])])
def test_a_weak_candidate_waits_for_a_higher_effort(wait_capacity, efforts):
    loop, seen = receiver([], passes=False, drop_groups=False, wait_capacity=wait_capacity), []
    weak = umac.Estimates(llrs=np.ones((1, LENGTH)), sinr=np.array([0.3]))  # carries 6 bits
    decode = loop._decoder.decode
    loop._estimator.estimate = lambda *_: weak
    loop._decoder.decode = lambda llrs, signatures, effort: seen.append(effort) or decode()
    loop.receive(np.zeros(LENGTH))
    assert seen == efforts


@pytest.mark.parametrize("audit_effort", [0, 1, 1000])
def test_a_wrong_word_is_undone_before_the_end_however_late_the_audits(audit_effort):
    loop = receiver([], passes=True, review_sign=-1, audit_effort=audit_effort)
    assert not len(loop.receive(np.ones(LENGTH))[0])
