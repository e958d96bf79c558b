import warnings

import numpy as np
import pytest

import umac_framework as umac

SCENARIOS = ["odma", "sparse-spreading", "sparse-power-diversity"]


def random_messages(link):
    return np.random.default_rng(link.ka).integers(0, 2, (link.ka, link.system.bits), np.uint8)


def missed(link, messages):
    noise = np.random.default_rng(0).normal(size=link.channel_uses)
    decoded = link.decode(link.encode(messages).sum(axis=0) + noise)
    return len(set(map(bytes, messages)) - set(map(bytes, decoded)))


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenarios_build_without_a_warning_across_the_loads(scenario):
    loaded = umac.load_scenario(scenario)
    with warnings.catch_warnings(action="error"):
        for ka in [1, 2, 7, *range(26, 600, 50), 600]:
            assert loaded.build(ka=ka, ebn0_db=5).channel_uses == 30000


@pytest.mark.parametrize(
    ("scenario", "ka", "ebn0_db"),
    [
        ("odma", 100, 0.6),
        ("odma", 300, 3.85),
        ("sparse-spreading", 300, 5.3),
        ("sparse-power-diversity", 300, 5.3),
        ("sparse-power-diversity", 600, 11),
    ],
)
def test_full_size_frames_decode(scenario, ka, ebn0_db):
    assert umac.run(scenario, ka=ka, ebn0_db=ebn0_db, frames=3, workers=1)[0].pupe <= 0.05


@pytest.mark.parametrize("detector", ["preamble", "pattern", "pattern-l1"])
@pytest.mark.parametrize(
    ("ka", "ebn0_db", "lost"), [(1, 60, 0), (12, 60, 0), (12, 8, 0), (1, -30, 1), (200, -30, 200)]
)
def test_extreme_powers_decode_or_end(small, detector, ka, ebn0_db, lost):
    link = small("sparse-spreading", {"detector.use": detector}, ka, ebn0_db).link
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        assert missed(link, random_messages(link)) == lost


@pytest.mark.parametrize("scenario", ["odma", "sparse-spreading"])
def test_one_user_at_60_db_decodes_at_full_size(scenario):
    link = umac.load_scenario(scenario).build(ka=1, ebn0_db=60)
    assert missed(link, random_messages(link)) == 0


@pytest.mark.parametrize("scenario", ["odma", "sparse-spreading"])
@pytest.mark.parametrize("shared_bits", [15, 100], ids=["signature", "message"])
def test_two_users_may_share(scenario, shared_bits):
    link = umac.load_scenario(scenario).build(ka=10, ebn0_db=8)
    messages = random_messages(link)
    messages[1, :shared_bits] = messages[0, :shared_bits]
    assert missed(link, messages) == 0
