"""The fast decoder against a plain list decoder, exhaustive search and known error rates."""

import itertools

import numpy as np
import pytest

TUNED = {"convolution": 0x1A6B5, "weight_exponent": 1}


def plain_list(llrs, free, convolution, size, stop):
    """The input bits and metrics of min-sum list decoding, bit by bit and copying every path."""
    taps = convolution >> np.arange(1, 17) & 1
    bits, metrics = np.zeros((1, 0), int), np.zeros(1)

    def visit(llrs):
        """Return each survivor's codeword and the row of `llrs` that it descends from."""
        nonlocal bits, metrics
        if llrs.shape[1] > 1:
            a, b = np.hsplit(llrs, 2)
            left, rows = visit(np.sign(a * b) * np.minimum(abs(a), abs(b)))
            right, kept = visit(b[rows] + (1 - 2 * left) * a[rows])
            return np.hstack([left[kept] ^ right, right]), rows[kept]
        position, rows = bits.shape[1], np.arange(len(llrs))
        if free[position]:
            rows, values = np.repeat(rows, 2), np.tile([0, 1], len(rows))
        else:
            recent = (bits * free[:position])[:, :-17:-1]
            values = recent @ taps[: recent.shape[1]] % 2 * (position < stop)
        costs = metrics[rows] + np.maximum((2 * values - 1) * llrs[rows, 0], 0)
        best = np.argsort(costs, kind="stable")[:size]
        bits, metrics = np.column_stack([bits[rows[best]], values[best]]), costs[best]
        return values[best, None], rows[best]

    visit(llrs[None].astype(float))
    return bits, metrics


def passes_crc(bits, polynomial):
    remainder = 0
    for bit in bits:
        remainder = remainder << 1 | int(bit)
        remainder = min(remainder, remainder ^ polynomial)
    return remainder == 0


@pytest.mark.parametrize("options", [{}, TUNED], ids=["textbook", "tuned"])
@pytest.mark.parametrize(
    ("length", "payload_bits", "size"),
    [
        (16, 4, 1),
        (64, 20, 3),
        (128, 40, 8),
        (128, 90, 20),
        (256, 30, 128),
        (100, 30, 8),
        (77, 50, 32),
    ],
)
def test_decisions_match_a_plain_decoder(
    make_code, send, decode, options, length, payload_bits, size
):
    code = make_code(payload_bits, length=length, crc_bits=8, crc_polynomial=0x12F, **options)
    payloads, signatures, llrs = send(code, 60, ebn0_db=-1 + 3 * payload_bits / length)
    decisions = decode(code, llrs, signatures, [size], shortcut_risk=0)
    window = code.window
    free = np.isin(np.arange(window.size), code.positions)
    agreed = 0
    for row, word in enumerate(llrs * code.encode(0 * payloads, signatures)):
        mother = np.r_[np.zeros(window.start), word, np.full(window.size - window.stop, 1e6)]
        bits, _ = plain_list(mother, free, options.get("convolution", 1), size, window.stop)
        paths = bits[:, free]
        best = next((path for path in paths if passes_crc(path, 0x12F)), paths[0])
        agreed += decisions.passed[row] == passes_crc(best, 0x12F) and np.array_equal(
            decisions.payloads[row], best[:payload_bits]
        )
    assert 5 < (decisions.payloads != payloads).any(axis=1).sum() < 55
    # Rounding the LLRs tips a few close calls, nearly all of them among wrong words.
    assert agreed >= 48


@pytest.mark.parametrize("options", [{}, TUNED], ids=["textbook", "tuned"])
@pytest.mark.parametrize(("length", "payload_bits"), [(8, 2), (32, 8), (128, 10), (45, 9), (19, 9)])
def test_a_full_list_finds_the_likeliest_word(make_code, decode, options, length, payload_bits):
    code = make_code(payload_bits, length=length, crc_bits=4, **options)
    # Multiples of 1/16 with a mean magnitude of 2 or more are represented exactly.
    rng = np.random.default_rng(1)
    llrs = rng.integers(32, 96, (25, length)) * rng.choice([-1, 1], (25, length)) / 16
    everything = np.array(list(itertools.product([0, 1], repeat=payload_bits)))
    codebook = code.encode(everything, np.full(len(everything), 7))
    signatures = np.full(25, 7)
    decisions = decode(code, llrs, signatures, [2 ** (payload_bits + 4)], shortcut_risk=0)
    found = (llrs * code.encode(decisions.payloads, signatures)).sum(axis=1)
    assert decisions.passed.all()
    assert np.array_equal(found, (llrs @ codebook.T).max(axis=1))


# Error rates of AFF3CT 3.0.2's fast CA-SCL decoder for this code with the 5G order.
@pytest.mark.parametrize(
    ("ebn0_db", "sizes", "expected"),
    [
        (0.5, [8], 0.47),
        (0.5, [32], 0.32),
        (0.5, [512], 0.17),
        (0.5, [8, 32, 512], 0.17),
        (1.5, [8], 0.100),
        (1.5, [32], 0.039),
        (1.5, [8, 32, 512], 0.009),
    ],
)
def test_error_rates_match_aff3ct(make_code, send, decode, ebn0_db, sizes, expected):
    code, words = make_code(84, crc_bits=16), 2000
    payloads, signatures, llrs = send(code, words, ebn0_db)
    rate = (decode(code, llrs, signatures, sizes).payloads != payloads).any(axis=1).mean()
    assert rate == pytest.approx(expected, abs=4 * np.sqrt(expected * (1 - expected) / words))


@pytest.mark.parametrize("options", [{}, TUNED], ids=["textbook", "tuned"])
def test_the_shortcut_loses_less_than_its_stated_risk(make_code, send, decode, options):
    code = make_code(85, crc_bits=10, **options)
    payloads, signatures, llrs = send(code, 4000, ebn0_db=0.5)
    full, usual, reckless = (
        (decode(code, llrs, signatures, [32], shortcut_risk=risk).payloads != payloads)
        .any(axis=1)
        .mean()
        for risk in (0, 0.003, 0.5)
    )
    assert usual < full + 0.003 < reckless
