import binascii
from functools import reduce

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import norm

import umac_framework as umac
from umac_polar._construction import mean_llrs


def input_bits(code, payloads):
    """Undo the scrambling, then the polar transform as a Kronecker power."""
    signatures = np.arange(len(payloads))
    bits = code.encode(payloads, signatures) != code.encode(0 * payloads, signatures)
    matrix = reduce(np.kron, [np.array([[1, 0], [1, 1]])] * (code.length.bit_length() - 1))
    return bits @ matrix % 2


def random_payloads(bits):
    return np.random.default_rng(1).integers(0, 2, (20, bits), dtype=np.uint8)


@pytest.mark.parametrize("polynomial", [None, 0x1021, 0x11021])
def test_a_word_holds_the_payload_then_the_crc_that_binascii_computes(make_code, polynomial):
    code, payloads = make_code(80, crc_bits=16, crc_polynomial=polynomial), random_payloads(80)
    for payload, bits in zip(payloads, input_bits(code, payloads), strict=True):
        data = np.packbits(payload).tobytes()
        expected = data + binascii.crc_hqx(data, 0).to_bytes(2)
        assert np.packbits(bits[code.positions]).tobytes() == expected
        assert not np.delete(bits, code.positions).any()


@pytest.mark.parametrize(("length", "payload_bits"), [(32, 12), (256, 85)])
def test_frozen_bits_are_the_convolution_of_the_free_ones(make_code, length, payload_bits):
    code = make_code(payload_bits, length=length, crc_bits=3, convolution=0x1A6B5)
    free = np.isin(np.arange(length), code.positions)
    bits = input_bits(code, random_payloads(payload_bits))
    expected = [np.convolve(row * free, 0x1A6B5 >> np.arange(17) & 1)[:length] % 2 for row in bits]
    assert bits[:, ~free].any()
    assert np.array_equal(bits[:, ~free], np.array(expected)[:, ~free])


@pytest.mark.parametrize("crc_bits", range(1, 25))
def test_default_crcs_catch_double_errors_over_a_useful_block(make_code, crc_bits):
    block = min(2 ** (crc_bits - 1) - 1, 127)
    remainders = make_code(128, crc_bits=crc_bits).remainders
    assert remainders.all()
    assert int(remainders.max()).bit_length() == crc_bits
    assert len(set(remainders[:block])) == block


def test_one_payload_gives_unrelated_words_under_different_signatures(make_code):
    words = make_code(85, length=1024).encode(np.zeros((200, 85)), np.arange(200)).astype(int)
    correlations = (words @ words.T)[np.triu_indices(200, 1)] / np.sqrt(1024)
    assert correlations.std() == pytest.approx(1, abs=0.05)
    assert abs(correlations).max() < 5


@pytest.mark.parametrize("snr_db", [-15, -3, 6])
def test_gaussian_approximation_matches_quadrature(snr_db):
    def phi(mean):
        deviation = np.sqrt(2 * mean)
        return quad(lambda z: (1 - np.tanh((mean + deviation * z) / 2)) * norm.pdf(z), -9, 9)[0]

    mean = 4 * 10 ** (snr_db / 10)
    target = 1 - (1 - phi(mean)) ** 2
    worse = brentq(lambda trial: phi(trial) - target, 1e-6, mean)
    assert mean_llrs(2, snr_db) == pytest.approx([worse, 2 * mean], rel=1e-3)


@pytest.mark.parametrize("options", [{"weight_exponent": 4}, {"design_snr_db": 30}])
def test_favouring_distance_to_the_end_gives_a_reed_muller_code(make_code, options):
    code = make_code(22, length=64, crc_bits=0, **options)
    assert list(code.positions) == [row for row in range(64) if row.bit_count() >= 4]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"code.length": 200}, "power of two, such as 128 or 256"),
        ({"code.length": 16384}, "8192"),
        ({"code.length": 32}, "do not fit in length 32"),
        ({"code.crc_bits": 25}, "24"),
        ({"code.crc_polynomial": 0x1021}, "does not suit code.crc_bits"),
        ({"code.crc_polynomial": 0x232}, "must be odd"),
        ({"code.convolution": 6}, "must be odd"),
        ({"code.design_snr_db": float("nan")}, "design_snr_db"),
        ({"decoder.list_sizes": [2**30]}, "16384"),
        ({"decoder.list_sizes": [0]}, "list_sizes"),
        ({"decoder.list_sizes": []}, "list_sizes"),
        ({"decoder.list_sizes": [32, 8]}, r"must grow, as in \[8, 32\]"),
    ],
)
def test_bad_options_are_refused(settings, message):
    with pytest.raises(umac.InputError, match=message):
        umac.load_scenario("quickstart", overrides=settings).build(ka=5, ebn0_db=2)


def test_payloads_of_the_wrong_shape_are_refused(make_code):
    with pytest.raises(umac.InputError, match=r"needs \(K, 85\) payloads"):
        make_code(85).encode(np.zeros((3, 84)), np.zeros(3))
