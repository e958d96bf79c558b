import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import umac_framework as umac
from umac_framework_plugins.sparse._coupling import Windows
from umac_framework_plugins.sparse._patterns import SHIFTS, Patterns

SHARES = st.floats(0.01, 1)
COUPLED = {"encoder.window": 0.4, "encoder.first_window": 0.3, "encoder.last_window": 0.2}


@settings(max_examples=30)
@given(windows=st.builds(Windows, SHARES, SHARES, SHARES), size=st.integers(20, 3000))
def test_any_windows_give_each_symbol_a_position_of_its_own(windows, size):
    positions = Patterns(np.full(300, 20), size, 1, windows).positions(np.arange(300))
    assert positions.max() < size
    assert np.diff(np.sort(positions.astype(int))).min() > 0


def test_the_window_slides_over_the_frame_once_in_each_group():
    runs = [slice(0, 4096), slice(4096, 8192)]
    patterns = Patterns(np.full(8192, 500), 10000, 1, Windows(0.4, 0.3, 0.2), runs)
    positions = patterns.positions(np.arange(0, 8192, SHIFTS))
    starts = np.tile(-1000 + 9000 * np.arange(64) / 64, 2)
    assert positions.min(axis=1) == pytest.approx(np.maximum(starts, 0), abs=70)
    assert positions.max(axis=1) == pytest.approx(np.minimum(starts + 4000, 10000), abs=70)


@pytest.mark.parametrize("detector", ["pattern", "pattern-joint"])
def test_each_place_gets_its_own_background(small, frame, detector):
    parts = small("odma", COUPLED | {"detector.use": detector}, ebn0_db=9)
    sent = np.array([20, 200, 500, 900])
    state = frame(parts.encoder, sent)[1]
    state.residual[2142:] += np.random.default_rng(2).normal(0, 2, 858)
    found = parts.detector.detect(state)
    assert found.background[:2142] == pytest.approx(1, abs=0.3)
    assert found.background[2142:] == pytest.approx(5, rel=0.3)
    assert set(found.signatures[found.activity > 0.9]) >= {20, 500}


@pytest.mark.parametrize("scenario", ["odma", "sparse-spreading"])
def test_the_stated_energies_are_those_of_the_signals(small, frame, scenario):
    encoder, sent = small(scenario, COUPLED).encoder, np.array([0, 400, 1023])
    words = frame(encoder, sent)[0]
    signals = np.array([encoder.superpose(sent[[i]], words[[i]]) for i in range(3)])
    assert encoder.signal_energies(sent, words) == pytest.approx((signals**2).sum(axis=1), 1e-4)


@pytest.mark.filterwarnings("ignore:.*at any Eb/N0")
def test_coupling_decodes_a_load_that_equal_energies_otherwise_cannot():
    coupled = umac.load_scenario("lowest-energy", {"system.power_limit": "peak"})
    flat = coupled.override(dict.fromkeys(COUPLED, 1))
    with_it, without = (
        umac.run(each, ka=400, ebn0_db=7, frames=1, seed=2, workers=1)[0]
        for each in (coupled, flat)
    )
    assert with_it.pupe < 0.05 < 0.8 < without.pupe
    assert with_it.peak_energy_ratio == pytest.approx(1, abs=1e-4)


def test_a_coupled_crowd_decodes_with_power_to_spare():
    scenario = umac.load_scenario("lowest-energy", {"system.power_limit": "peak"})
    assert umac.run(scenario, ka=500, ebn0_db=40, frames=2, seed=100, workers=1)[0].pupe < 0.01
