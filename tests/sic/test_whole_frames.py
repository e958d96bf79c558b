import numpy as np
import pytest

import umac_framework as umac

BAYESIAN = {"detector.use": "bayesian", "estimator.use": "soft-mmse"}
RECEIVERS = {
    "paper": {},
    "groups": {"power.use": "optimal", "power.groups": 2},
    "weighted": {"power.use": "optimal", "power.groups": 2, "detector.weigh_groups": True},
    "energy": {"detector.use": "energy", "detector.block_length": 4},
    "matched": {"estimator.use": "matched-filter"},
    "bayesian": BAYESIAN,
    "chirps": BAYESIAN
    | {"encoder.codebook": "chirp", "power.use": "sinr-recursion", "receiver.retries": 2},
}


@pytest.fixture(params=RECEIVERS)
def scenario(request):
    return umac.load_scenario("quickstart", RECEIVERS[request.param])


def messages_for(ka, seed, bits=48):
    return np.random.default_rng(seed).integers(0, 2, (ka, bits), dtype=np.uint8)


def missed(link, messages, seed=0):
    noise = np.random.default_rng(seed).standard_normal(link.channel_uses)
    decoded = link.decode(link.encode(messages).sum(axis=0) + noise)
    return len({bytes(m) for m in messages} - {bytes(m) for m in decoded.astype(np.uint8)})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("ka", "ebn0_db"), [(1, 60), (12, 60), (12, 25), (12, 7)])
def test_strong_users_all_decode(scenario, ka, ebn0_db):
    link = scenario.build(ka=ka, ebn0_db=ebn0_db)
    assert [missed(link, messages_for(ka, seed), seed) for seed in range(3)] == [0, 0, 0]


@pytest.mark.filterwarnings("error")
def test_a_hopeless_frame_ends_with_nobody_decoded(scenario):
    assert missed(scenario.build(ka=20, ebn0_db=-30), messages_for(20, 1)) == 20


@pytest.mark.filterwarnings("error")
def test_silence_decodes_to_nothing(scenario):
    link = scenario.build(ka=5, ebn0_db=4)
    assert len(link.decode(np.zeros(link.channel_uses))) == 0


@pytest.mark.parametrize("ebn0_db", [15, 30, 50])
def test_two_users_on_one_signature_both_decode(scenario, ebn0_db):
    link = scenario.build(ka=4, ebn0_db=ebn0_db)
    for seed in range(4):
        messages = messages_for(4, seed)
        messages[1, :10] = messages[0, :10]
        assert missed(link, messages, seed) == 0


def test_two_users_with_one_message_are_listed(scenario):
    link = scenario.build(ka=4, ebn0_db=10)
    for seed in range(4):
        messages = messages_for(4, seed)
        messages[1] = messages[0]
        assert missed(link, messages, seed) == 0


def test_the_guards_rescue_a_receiver_with_a_short_crc():
    guarded = umac.load_scenario("quickstart", {"code.crc_bits": 5})
    literal = guarded.override({"receiver.information_test": False, "receiver.audit": False})
    with_guards, without = (
        sum(missed(link, messages_for(30, seed), seed) for seed in range(6))
        for link in (guarded.build(ka=30, ebn0_db=3), literal.build(ka=30, ebn0_db=3))
    )
    assert 2 * with_guards < without


def test_guessing_only_adds_to_the_list():
    plain = umac.load_scenario("quickstart", {"code.crc_bits": 6, "receiver.information_margin": 8})
    link = plain.build(ka=20, ebn0_db=0)
    received = link.encode(messages_for(20, 2)).sum(axis=0)
    received += np.random.default_rng(2).standard_normal(link.channel_uses)
    sure = link.decode(received)
    longer = plain.override({"receiver.guess": True}).build(ka=20, ebn0_db=0).decode(received)
    assert len(sure) < len(longer) <= 20
    np.testing.assert_array_equal(longer[: len(sure)], sure)


@pytest.mark.parametrize(
    ("name", "ka", "ebn0_db"), [("power-diversity", 300, 4.8), ("bayesian-spreading", 300, 3.1)]
)
def test_a_full_size_frame_decodes(name, ka, ebn0_db):
    link = umac.load_scenario(name).build(ka=ka, ebn0_db=ebn0_db)
    assert missed(link, messages_for(ka, 3, bits=100)) < 0.05 * ka
