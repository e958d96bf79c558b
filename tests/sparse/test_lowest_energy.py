import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import entropy, poisson

import umac_framework as umac
from umac_framework_plugins.sparse._overload import noiseless_information


def sized(bits, channel_uses, target=0.05):
    system = {"bits": bits, "channel_uses": channel_uses, "target": target}
    return umac.load_scenario("lowest-energy", {"system": system})


@settings(max_examples=40)
@given(
    bits=st.integers(2, 300),
    uses_per_bit=st.integers(2, 400),
    ka=st.integers(1, 3000),
    target=st.sampled_from([0.001, 0.05, 0.5]),
    limit=st.sampled_from(["average", "peak"]),
)
def test_the_rules_give_a_link_and_warn_only_of_a_crowd(bits, uses_per_bit, ka, target, limit):
    scenario = sized(bits, bits * uses_per_bit, target).override({"system.power_limit": limit})
    with warnings.catch_warnings(action="error"):
        if ka > uses_per_bit / 2 or uses_per_bit < 4:
            warnings.filterwarnings("ignore", ".*may fail at any Eb/N0")
        link = scenario.build(ka=ka, ebn0_db=3)
    assert link.channel_uses == bits * uses_per_bit


@pytest.mark.parametrize(
    ("bits", "channel_uses", "ka"), [(36, 4500, 80), (50, 10000, 150), (90, 7000, 20)]
)
def test_it_meets_the_target_within_a_decibel_of_the_bound(bits, channel_uses, ka):
    (bound,) = umac.bound(ka, bits=bits, channel_uses=channel_uses)
    scenario, ebn0_db = sized(bits, channel_uses), bound.required_ebn0_db + 1
    assert umac.run(scenario, ka=ka, ebn0_db=ebn0_db, frames=6, workers=1)[0].pupe <= 0.05


def test_it_decodes_a_load_at_which_odma_stalls():
    joint, plain = (
        umac.run(name, ka=600, ebn0_db=6.7, frames=1, seed=2, workers=1)[0].pupe
        for name in ("lowest-energy", "odma")
    )
    assert joint < 0.05 < plain


def test_a_lower_target_gets_more_signatures_and_more_caution():
    usual, strict = (sized(100, 30000, target).settings(100) for target in (0.05, 0.001))
    for key in "encoder.signature_bits", "power.headroom_db", "receiver.information_margin":
        assert strict[key] > usual[key]


def test_a_word_leaves_half_of_a_short_frame_free():
    assert umac.run(sized(100, 300), ka=1, ebn0_db=6, frames=5, workers=1)[0].pupe == 0


@pytest.mark.filterwarnings("ignore:.*at any Eb/N0")
@pytest.mark.parametrize(
    ("bits", "channel_uses", "ka", "ebn0_db", "frames", "most"),
    [
        (16, 30000, 100, 20, 4, 0.005),
        (100, 200, 2, 20, 20, 0.2),
        (100, 200, 2, 60, 20, 0.2),
        (100, 128, 1, 20, 10, 0),
        (100, 500, 5, 20, 20, 0.03),
    ],
)
def test_short_messages_and_frames_decode_with_power_to_spare(
    bits, channel_uses, ka, ebn0_db, frames, most
):
    scenario = sized(bits, channel_uses)
    assert umac.run(scenario, ka=ka, ebn0_db=ebn0_db, frames=frames, workers=1)[0].pupe <= most


@pytest.mark.parametrize(
    ("changes", "ka", "cause"),
    [
        ({"system.channel_uses": 200}, 2, "fill 160 of 200"),
        ({"power.use": "uniform"}, 400, "of its 83 bits"),
        ({"system.power_limit": "peak"}, 600, "of its 83 bits"),
    ],
)
def test_it_warns_of_a_system_that_no_power_serves(changes, ka, cause):
    with pytest.warns(umac.UmacWarning, match=f"may fail at any Eb/N0.*{cause}"):
        umac.load_scenario("lowest-energy", changes).build(ka=ka, ebn0_db=20)


@pytest.mark.parametrize("load", [0.3, 3, 40])
def test_noiseless_information_matches_convolved_symbols(load):
    counts = np.arange(100)
    chances = poisson.pmf(counts, load)
    sums = np.ones(1)
    entropies = [0.0, *(entropy(sums := np.convolve(sums, [0.5, 0.5]), base=2) for _ in counts)]
    assert noiseless_information(load) == pytest.approx(chances @ np.diff(entropies), rel=0.03)
