"""A family's own parts are swapped, timed, checked and replayed."""

import numpy as np
import pytest

import umac_framework as umac
from umac_framework.testing import check_conformance


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("sections", {}),
        ("sections", {"detector.use": "genie"}),
        ("antennas", {}),
        ("antennas", {"estimator.use": "known-gains"}),
    ],
)
def test_a_toy_family_conforms(toy, name, overrides):
    assert check_conformance(toy(name, overrides))["scheme"] == f"toy-{name}"


def test_detectors_swap_under_names_that_other_families_have_too(toy):
    vary = {"detector.use": ["energy", "genie"]}
    plain, genie = umac.compare(toy("sections"), vary=vary, ebn0_db=3, frames=40, workers=1)
    assert plain.detection_rate < 0.99
    assert plain.mean_false_candidates > 1
    assert (genie.detection_rate, genie.mean_false_candidates, genie.mean_rounds) == (1, 0, 1)
    assert genie.difference_high < 0
    assert (plain.genie_aided, genie.genie_aided) == (False, True)
    assert (plain.shares, plain.levels) == ([1], [1])


def test_a_call_from_one_part_to_another_is_timed_once(toy, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("umac_framework._assembly.contract.perf_counter", lambda: clock[0])
    monkeypatch.setattr("time.sleep", lambda seconds: clock.__setitem__(0, clock[0] + seconds))
    (point,) = umac.run(toy("sections", {"decoder.pause": 5}), frames=2, workers=1)
    assert (point.stage_seconds["decoder"], point.stage_seconds["detector"]) == (10, 0)


def test_replay_needs_no_code_in_the_scheme(toy):
    (only,) = umac.replay(toy("sections"), ebn0_db=20).rounds
    assert (only.candidates, only.true_candidates, only.decoded, only.remaining) == (9, 9, 3, 0)
    assert only.residual_power is None


def test_a_scheme_without_a_detector_starts_its_own_rounds(toy):
    (only,) = umac.replay(toy("antennas"), ebn0_db=10).rounds
    assert (only.candidates, only.decoded, only.wrongly_decoded) == (None, 3, 0)
    assert only.residual_power == pytest.approx(1 + 3 * 240 / 128, rel=0.4)


def test_known_gains_beat_estimated_ones(toy):
    vary = {"estimator.use": ["pilots", "known-gains"]}
    _, known = umac.compare(toy("antennas"), vary=vary, ebn0_db=-7, frames=40, workers=1)
    assert known.difference_high < 0
    assert min(known.stage_seconds["estimator"], known.stage_seconds["decoder"]) > 0


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (lambda found: None, "its family refuses: 'NoneType'"),
        (lambda found: type(found)(found.signatures + 999), "beyond the frame"),
        (lambda found: type(found)(found.signatures * np.nan), "NaN"),
        (lambda found: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_bad_part_takes_the_blame_and_not_its_scheme(toy, result, message):
    scenario = toy("sections")
    base = scenario._resolver.catalog.find("detector", "energy", {"toy-sections"}).cls

    def detect(self, received, hint):
        return result(base.detect(self, received, hint))

    umac.register("detector", "bad", type("Bad", (base,), {"detect": detect}))
    with pytest.raises(umac.PluginError, match=rf"^detector 'bad'.*Bad\.detect .*{message}"):
        umac.run(scenario.override({"detector.use": "bad"}), frames=1, workers=1)


@pytest.mark.parametrize(
    ("name", "overrides", "message"),
    [
        ("sections", {"detector.use": "covariance"}, "set detector.use to energy or genie"),
        ("sections", {"decoder.use": "polar-list"}, "set decoder.use to parity"),
        ("sections", {"estimator.use": "mmse"}, "has no estimator: its parts are detector, dec"),
        ("sections", {"channel.use": "rayleigh"}, "set that to complex, or .* to gaussian"),
        ("antennas", {"system.antennas": 1}, "antennas = 1: set that to 2 to 64"),
        ("antennas", {"system.target": 0.1, "system.target_pupe": 0.1}, "both its names"),
    ],
)
def test_what_cannot_work_is_refused_with_what_would(toy, name, overrides, message):
    with pytest.raises(umac.InputError, match=message):
        toy(name, overrides)


def test_a_scheme_takes_the_place_of_the_slots_that_it_inherits(toy):
    umac.register(
        "scheme", "mine", toy("sections")._resolver.catalog.find("scheme", "toy-sections").cls
    )
    slots = {"scheme.use": "mine", "plugins": [str(toy("sections")._resolver.layers.files[0].path)]}
    slots |= {"detector.use": "energy", "decoder.use": "parity"}
    settings = umac.load_scenario("quickstart", slots).settings(3)
    assert {key.partition(".")[0] for key in settings} == {
        *("system", "scheme", "channel", "detector", "decoder")
    }


@pytest.mark.filterwarnings("ignore:.*allow more frames")
def test_the_default_range_of_a_search_reaches_lower_with_more_antennas(toy):
    known = toy("antennas", {"estimator.use": "known-gains"})
    (found,) = umac.threshold(known, start=-6, frames=30, workers=1)
    assert found.required_ebn0_db < -5
