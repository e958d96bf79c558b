"""The list decoder's speed beside a plain decoder's, or its word error rates.

    python benchmarks/list_decoder.py [--repeats N]
    python benchmarks/list_decoder.py --error-rates WORDS

The two decoders take turns on the same LLRs. Times are medians of CPU time.
"""

import argparse
import time

import numba
import numpy as np
from scipy.stats import binomtest

import umac_framework as umac

TUNED = {"crc_bits": 8, "convolution": 0x1A6B5, "weight_exponent": 1}
# Name, payload bits, options and Eb/N0 in dB.
CASES = [
    ("CRC-16", 84, {"crc_bits": 16}, 0.5),
    ("CRC-16", 84, {"crc_bits": 16}, 1.5),
    ("default", 85, {}, 0.5),
    ("tuned", 85, TUNED, 0.5),
    ("default", 86, {"length": 512}, 0.0),
    ("tuned", 86, {"length": 512, **TUNED}, 0.0),
]


@numba.njit(fastmath=True)
def leaf_llr(soft, sums, position):
    """Bring one path's tree up to this position. A node of width w has entries w to 2w."""
    width = position & -position if position else len(soft) // 2
    if position:
        for j in range(width, 2 * width):
            soft[j] = (
                soft[j + 2 * width] + (1 - 2 * sums[position - 2 * width + j]) * soft[j + width]
            )
    while width > 1:
        width //= 2
        for j in range(width, 2 * width):
            a, b = soft[j + width], soft[j + 2 * width]
            soft[j] = min(abs(a), abs(b)) * np.sign(a * b)
    return soft[1]


@numba.njit
def append_bit(bits, sums, position, bit):
    bits[position] = sums[position] = bit
    width = 1
    while position & width:
        for j in range(position + 1 - 2 * width, position + 1 - width):
            sums[j] ^= sums[j + width]
        width *= 2


@numba.njit
def plain_paths(llrs, free, size):
    """Min-sum list decoding as in a textbook: bit by bit, sorting and copying the paths."""
    soft = np.concatenate((llrs, llrs)).reshape(1, -1)
    bits, sums = np.zeros((1, len(llrs)), np.int8), np.zeros((1, len(llrs)), np.int8)
    metrics = np.zeros(1)
    for position in range(len(llrs)):
        leaves = np.array([leaf_llr(soft[p], sums[p], position) for p in range(len(soft))])
        costs = np.concatenate((metrics - np.minimum(leaves, 0), metrics + np.maximum(leaves, 0)))
        children = np.arange(len(leaves))
        if free[position]:
            children = np.argsort(costs)[:size]
            parents = children % len(leaves)
            soft, bits, sums = soft[parents], bits[parents], sums[parents]
        metrics = costs[children]
        for path, child in enumerate(children):
            append_bit(bits[path], sums[path], position, child // len(leaves))
    return bits[np.argsort(metrics)]


def decode_plainly(code, llrs, signatures, size):
    free = np.isin(np.arange(code.length), code.positions)
    payloads = np.zeros((len(llrs), code.payload_bits), np.uint8)
    for row, word in enumerate(llrs * code.encode(payloads, signatures)):
        paths = plain_paths(word, free, size)[:, free]
        syndromes = np.bitwise_xor.reduce(paths * code.remainders, axis=1)
        payloads[row] = paths[np.argmax(syndromes == 0), : code.payload_bits]
    return payloads


def make_code(payload_bits, options):
    return umac.make_code("polar", payload_bits=payload_bits, **options)


def make_decoder(code, sizes, **options):
    decoder = umac.make_decoder("polar-list", code, list_sizes=sizes, **options)
    return lambda llrs, signatures: decoder.decode(llrs, signatures).payloads


def send(code, words, ebn0_db, seed):
    rng = np.random.default_rng(seed)
    payloads = rng.integers(0, 2, (words, code.payload_bits), dtype=np.uint8)
    signatures = np.arange(words)
    snr = 2 * code.payload_bits / code.length * 10 ** (ebn0_db / 10)
    received = np.sqrt(snr) + rng.standard_normal((words, code.length))
    llrs = 2 * np.sqrt(snr) * received * code.encode(payloads, signatures)
    return payloads, signatures, llrs.astype(np.float32)


def print_speed(repeats):
    _, payload_bits, options, ebn0_db = CASES[0]
    code = make_code(payload_bits, options)
    print("list  words   µs/word: ours    plain  ratio   errors: ours  plain")
    for size, words in (8, 200), (32, 100), (512, 10):
        decoders = (
            make_decoder(code, [size]),
            lambda *batch, size=size: decode_plainly(code, *batch, size),
        )
        seconds, errors = np.zeros((2, repeats + 1, 2))
        for repeat in range(repeats + 1):
            payloads, signatures, llrs = send(code, words, ebn0_db, seed=repeat)
            for index, decode in enumerate(decoders):
                started = time.process_time()
                decoded = decode(llrs, signatures)
                seconds[repeat, index] = time.process_time() - started
                errors[repeat, index] = (decoded != payloads).any(axis=1).sum()
        ours, plain = np.median(seconds[1:], axis=0) / words * 1e6  # the first repeat compiles
        wrong = errors[1:].sum(axis=0)
        print(
            f"{size:4} {words * repeats:6} {ours:15.1f} {plain:8.0f} {plain / ours:6.0f} "
            f"{wrong[0]:14.0f} {wrong[1]:6.0f}"
        )


def print_error_rates(words):
    print("| Code | Eb/N0 | List 8 | List 32 | Lists 8, 32, 512 | The same, no shortcut |")
    print("|---" * 6 + "|")
    for name, payload_bits, options, ebn0_db in CASES:
        code = make_code(payload_bits, options)
        payloads, signatures, llrs = send(code, words, ebn0_db, seed=1)
        decoders = [make_decoder(code, sizes) for sizes in ([8], [32], [8, 32, 512])]
        cells = [f"({code.length}, {payload_bits}) {name}", f"{ebn0_db} dB"]
        for decode in *decoders, make_decoder(code, [8, 32, 512], shortcut_risk=0):
            errors = int((decode(llrs, signatures) != payloads).any(axis=1).sum())
            low, high = binomtest(errors, words).proportion_ci(method="wilson")
            cells.append(f"{errors / words:.3f} ± {(high - low) / 2:.3f} ({errors})")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=7, help="batches to time at each list size")
    parser.add_argument("--error-rates", type=int, metavar="WORDS", help="count errors instead")
    arguments = parser.parse_args()
    if arguments.repeats < 1 or (arguments.error_rates is not None and arguments.error_rates < 1):
        parser.error("counts must be at least 1")
    if arguments.error_rates:
        print_error_rates(arguments.error_rates)
    else:
        print_speed(arguments.repeats)
