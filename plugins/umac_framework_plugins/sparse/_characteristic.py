"""The density of each sample, summed over the symbols of all the users who may share it.

A user of amplitude a puts −a, 0 or +a on a position. If it is there with probability g and its
symbol has the mean m, its characteristic function is 1 − g + g·cos(aω) + i·m·sin(aω). That of the
sample is the product over the users and the background. Dividing by one user's factor leaves that
user out, and a sum over a few frequencies ω gives the density.

The kernels go band by band, which keeps a user's wave in registers.
"""

import numpy as np

import umac_framework as umac
from umac_framework_plugins.sparse._spectra import Spectra
from umac_framework_plugins.sparse._vectors import add_totals, load, prefetch, store

_AHEAD = 24  # positions whose spectra are on their way from memory
_ONE, _TINY = np.array([1, 1e-30], np.float32)


@umac.kernel(forceinline=True)
def _ahead(values: umac.Array, j: int) -> int:
    return values[np.uintp(min(j + _AHEAD, len(values) - 1))]  # type: ignore[no-any-return]


@umac.kernel()
def put_in(sizes: umac.Array, pattern: umac.Array, wave: umac.Array, presence: umac.Array) -> None:
    """Multiply the sizes at a user's positions by its factors, with all means 0."""
    for band in range(len(sizes)):
        rows, dip = sizes[band], load(wave, 2 * band) - _ONE
        for j in range(len(pattern)):
            prefetch(rows, _ahead(pattern, j))
            store(rows, pattern[j], load(rows, pattern[j]) * (dip * presence[j] + _ONE))


@umac.kernel()
def turn_phases(
    spectra: Spectra,
    pattern: umac.Array,
    wave: umac.Array,
    presence: umac.Array,
    means: umac.Array,
    undo: np.bool_,
) -> None:
    """Multiply the phases by the factors of a user with a guessed word, or divide them."""
    for band in range(len(spectra.phases)):
        phases = spectra.phases[band]
        dip, sine = load(wave, 2 * band) - _ONE, load(wave, 2 * band + 1)
        for j in range(len(pattern)):
            even, odd = dip * presence[j] + _ONE, sine * means[j]
            if undo:
                size = even * even + odd * odd + _TINY
                even, odd = even / size, odd * -_ONE / size
            row = 2 * spectra.slots[pattern[j]]
            real, imaginary = load(phases, row), load(phases, row + 1)
            store(phases, row, real * even - imaginary * odd)
            store(phases, row + 1, real * odd + imaginary * even)


@umac.kernel()
def take_out(
    sizes: umac.Array, pattern: umac.Array, wave: umac.Array, presence: umac.Array
) -> None:
    """Undo `put_in`."""
    for band in range(len(sizes)):
        rows, dip = sizes[band], load(wave, 2 * band) - _ONE
        for j in range(len(pattern)):
            prefetch(rows, _ahead(pattern, j))
            factor = dip * presence[j] + _ONE
            store(rows, pattern[j], load(rows, pattern[j]) * factor / (factor * factor + _TINY))


@umac.kernel(fastmath=True)
def weigh_symbols(
    spectra: Spectra, pattern: umac.Array, wave: umac.Array, sums: umac.Array, ratios: umac.Array
) -> None:
    """Give the density with +a and with −a added to each position, over that with nothing added.

    `sums` is (L, 4) scratch. Ratios beyond the pattern's length become 1.
    """
    all_sizes, all_phases, slots, floor = (
        spectra.sizes,
        spectra.phases,
        spectra.slots,
        spectra.floor,
    )
    flat = sums.reshape(sums.size)
    flat[:] = 0
    for band in range(len(all_sizes)):
        sizes, phases = all_sizes[band], all_phases[band]
        cosine, sine = load(wave, 2 * band), load(wave, 2 * band + 1)
        for j in range(len(pattern)):
            prefetch(sizes, _ahead(pattern, j))
            size, row = load(sizes, pattern[j]), 2 * slots[pattern[j]]
            real, imaginary = size * load(phases, row), size * load(phases, row + 1)
            add_totals(sums, j, real, real * cosine, imaginary * sine)
    plus, minus = ratios[0], ratios[1]
    for j in range(len(pattern)):
        scale, even, odd = _ONE / max(flat[4 * j], floor), flat[4 * j + 1], flat[4 * j + 2]
        plus[j], minus[j] = max(even - odd, floor) * scale, max(even + odd, floor) * scale
    for j in range(len(pattern), len(plus)):
        plus[j] = minus[j] = 1
