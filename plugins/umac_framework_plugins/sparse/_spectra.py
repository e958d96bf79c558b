"""The characteristic function of each sample, before any user is put in, and the background's fit.

A spectrum is some bands of `WIDTH` frequencies ω. It is kept as a product of two parts. The *size*
is real: it holds the background's envelope and the users of unknown sign. The *phase* is complex:
it holds exp(−iω·sample) and the users with a guessed word. Those are few, so most positions share
the phases of one small table, and a pass moves half the memory.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

import umac_framework as umac
from umac_framework_plugins.sparse._coupling import mean_by_place, place_edges
from umac_framework_plugins.sparse._vectors import WIDTH, add_totals, load, store

# The highest frequency, times the background's deviation. Its envelope is then below 1/1000.
_BANDWIDTH = 3.8
_MOST_BANDS = 4  # a background that would need more is raised
# Densities repeat. This period, over the largest sample, keeps each clear of the others' tails.
_PERIOD = 2.1
_MOST_CLIPPED = 0.003  # of the samples
_SAMPLE_STEPS = 1024  # in a period
_VARIANCE_STEP = 0.01  # of its logarithm, where each position has its own
# Densities are exact to about this share of the background's peak, so none is taken to be less.
_FLOOR = 1e-4
_ZERO, _HALF = np.float32(0), np.float32(0.5)


class Spectra(NamedTuple):
    sizes: umac.Array
    """(bands, positions, WIDTH)."""
    phases: umac.Array
    """(bands, 2·slots, WIDTH), a row of real and a row of imaginary parts for each slot."""
    slots: umac.Array
    """(positions,) where each finds its phase."""
    frequencies: umac.Array
    """(bands, WIDTH)."""
    floor: np.float32


def background_spectra(
    samples: umac.Array, background: umac.Array, amplitude: float, guessed: umac.Array
) -> tuple[Spectra, umac.Array]:
    """Start with no users, and return the background too, as it had to be raised.

    `background` is a variance, for all positions or for each. The `guessed` positions get phases
    of their own.
    """
    lowest = float(background.min())
    largest, bands = _extent(samples, lowest, amplitude)
    period = _PERIOD * largest + 2 * amplitude
    spacing = 2 * np.pi / period
    least = max(lowest, (_BANDWIDTH / (spacing * WIDTH * _MOST_BANDS)) ** 2)
    frequencies = (_harmonics(bands) * spacing).astype(np.float32)
    variances = np.maximum(background, least).astype(np.float32)
    levels = np.rint(np.log(variances / np.float32(least)) / _VARIANCE_STEP).astype(np.uint32)
    ladder = (least * np.exp(_VARIANCE_STEP * np.arange(levels.max() + 1))).astype(np.float32)
    envelopes = np.exp(ladder[:, None] / -2 * frequencies[:, None] ** 2)
    # Denormal numbers are slow, and far below the floor.
    envelopes = np.maximum(envelopes, np.float32(_FLOOR**3))

    table = _phase_table(bands)
    sizes = _aligned((bands, len(samples), WIDTH))
    phases = _aligned((bands, table.shape[1] + 2 * len(guessed), WIDTH))
    phases[:, : table.shape[1]] = table
    steps = np.clip(samples, -largest, largest, dtype=np.float32)
    steps *= np.float32(_SAMPLE_STEPS / period)
    slots = (steps + np.float32((_SAMPLE_STEPS + 1) / 2)).astype(np.uint32)
    floor = np.float32(_FLOOR * envelopes[:, 0].sum())
    spectra = Spectra(sizes, phases, slots, frequencies, floor)
    _fill(spectra, envelopes, np.full(len(samples), levels), guessed)
    return spectra, variances


def _extent(samples: umac.Array, variance: float, amplitude: float) -> tuple[float, int]:
    """The largest sample to resolve, and the bands that it takes.

    A few samples are clipped if that saves a band. They must lie beyond what three users add up
    to, where a sample says little about any one of them.
    """
    sizes, period_a_band = np.abs(samples), 2 * np.pi * WIDTH * np.sqrt(variance) / _BANDWIDTH
    largest = max(float(sizes.max()), 1.0)
    bands = min(math.ceil((_PERIOD * largest + 2 * amplitude) / period_a_band), _MOST_BANDS)
    clip = float((bands - 1) * period_a_band - 2 * amplitude) / _PERIOD
    if clip > 3 * (amplitude + 1) and np.count_nonzero(sizes > clip) < _MOST_CLIPPED * len(sizes):
        return clip, bands - 1
    return largest, bands


def _harmonics(bands: int) -> umac.Array:
    """The frequencies, in turns a period."""
    return np.arange(bands * WIDTH).reshape(bands, WIDTH) + 0.5


@cache
def _phase_table(bands: int) -> umac.Array:
    """exp(−iω·sample) for the samples of one period, which is the same whatever its length."""
    turns = np.linspace(0.5, -0.5, _SAMPLE_STEPS + 1)
    rows = waves(2 * np.pi * turns, _harmonics(bands)).reshape(len(turns), bands, 2, WIDTH)
    return rows.swapaxes(0, 1).reshape(bands, -1, WIDTH).copy()


def waves(shifts: umac.Array, frequencies: umac.Array) -> umac.Array:
    """exp(i·shift·ω) for each shift, as (shifts, 2·bands, WIDTH) real and imaginary rows."""
    angles = shifts[:, None, None] * frequencies
    pairs = np.stack([np.cos(angles), np.sin(angles)], axis=2, dtype=np.float32)
    return pairs.reshape(len(shifts), 2 * len(frequencies), WIDTH)


def likelier_background(spectra: Spectra, background: umac.Array, places: int) -> umac.Array:
    """Move each place's variance by one step of Fisher scoring, but at most by a factor of 2."""
    size = len(spectra.slots)
    scores, squares = _scores(spectra, place_edges(size, places), np.float32(10 * spectra.floor))
    variances = mean_by_place(background, places) if background.ndim else float(background)
    moved = variances + scores / np.maximum(squares, 1e-30)
    return np.asarray(np.maximum(np.clip(moved, variances / 2, 2 * variances), 1))


def _aligned(shape: tuple[int, ...]) -> umac.Array:
    """Uninitialised float32 that start on a pair of cache lines."""
    memory = np.empty(math.prod(shape) + 2 * WIDTH, np.float32)
    start = -memory.ctypes.data % 128 // 4
    return memory[start : start + math.prod(shape)].reshape(shape)


@umac.kernel()
def _fill(spectra: Spectra, envelopes: umac.Array, levels: umac.Array, guessed: umac.Array) -> None:
    """Give each position its variance's envelope, and each guessed one a copy of its phase."""
    slots, shared = spectra.slots, _SAMPLE_STEPS + 1
    for band in range(len(envelopes)):
        sizes, phases, ladder = spectra.sizes[band], spectra.phases[band], envelopes[band]
        for i in range(len(levels)):
            store(sizes, i, load(ladder, levels[i]))
        for own, i in enumerate(guessed):
            for part in range(2):
                store(phases, 2 * (shared + own) + part, load(phases, 2 * slots[i] + part))
    for own, i in enumerate(guessed):
        slots[i] = shared + own


@umac.kernel(fastmath=True)
def _scores(spectra: Spectra, edges: umac.Array, floor: np.float32) -> umac.Array:
    """For each place, Σ s and Σ s², where s is a log density's derivative by the variance."""
    slots = spectra.slots
    sums, moments = np.zeros((len(slots), 4), np.float32), np.zeros((2, len(edges) - 1))
    for band in range(len(spectra.sizes)):
        sizes, phases = spectra.sizes[band], spectra.phases[band]
        slope = load(spectra.frequencies, band) * load(spectra.frequencies, band) * -_HALF
        for i in range(len(slots)):
            real = load(sizes, i) * load(phases, 2 * slots[i])
            add_totals(sums, i, real, real * slope, real)
    for place in range(len(edges) - 1):
        here, first, second = sums[edges[place] : edges[place + 1]].ravel(), _ZERO, _ZERO
        for i in range(len(here) // 4):
            score = here[4 * i + 1] / (max(here[4 * i], _ZERO) + floor)
            first, second = first + score, second + score * score
        moments[0, place], moments[1, place] = first, second
    return moments
