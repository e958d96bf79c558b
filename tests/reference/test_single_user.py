import numpy as np
import pytest
from scipy.stats import norm

import umac_framework as umac


def word_error_rate(settings, ebn0_db, frames):
    scenario = umac.load_scenario("single-user", settings)
    (point,) = umac.run(scenario, ebn0_db=ebn0_db, frames=frames, workers=1)
    return point


def near(rate, frames):
    return pytest.approx(rate, abs=4 * np.sqrt(rate * (1 - rate) / frames))


def test_one_bit_has_the_error_rate_of_bpsk():
    repetition = {"system.bits": 1, "code.length": 6, "code.crc_bits": 0}
    point = word_error_rate(repetition, -2, 2000)
    assert point.pupe == near(norm.sf(np.sqrt(2 * 10**-0.2)), 2000)
    assert point.energy_ratio == pytest.approx(1)


def test_it_has_the_error_rate_of_the_list_decoder_benchmark():
    assert word_error_rate({"decoder.list_sizes": [32]}, 0.5, 1000).pupe == near(0.234, 1000)


def test_a_length_between_powers_of_two_errs_between_them():
    short, middle, long = (
        word_error_rate({"code.length": length, "decoder.list_sizes": [32]}, 0.5, 1000).pupe
        for length in (256, 384, 512)
    )
    assert short > middle > long


def test_failed_words_are_not_listed_where_false_alarms_count():
    point = word_error_rate({"system.metric": "sum", "decoder.list_sizes": [8]}, -3, 50)
    assert point.false_alarm_rate < 0.1 < 0.9 < point.pupe


@pytest.mark.parametrize(
    ("settings", "ka", "message"),
    [({}, 2, "at Ka = 1"), ({"system.channel_uses": 200}, 1, "256 symbols does not fit")],
)
def test_what_cannot_work_is_refused(settings, ka, message):
    with pytest.raises(umac.InputError, match=message):
        umac.load_scenario("single-user", settings).build(ka=ka, ebn0_db=1)
