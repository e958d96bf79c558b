import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import umac_framework as umac


def sized(bits, channel_uses, target=0.05):
    system = {"bits": bits, "channel_uses": channel_uses, "target": target}
    return umac.load_scenario("lowest-energy", {"system": system})


@settings(max_examples=40)
@given(
    bits=st.integers(2, 300),
    uses_per_bit=st.integers(2, 400),
    ka=st.integers(1, 3000),
    target=st.sampled_from([0.001, 0.05, 0.5]),
)
def test_the_rules_give_a_link_without_a_warning(bits, uses_per_bit, ka, target):
    with warnings.catch_warnings(action="error"):
        link = sized(bits, bits * uses_per_bit, target).build(ka=ka, ebn0_db=3)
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
