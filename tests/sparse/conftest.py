from types import SimpleNamespace

import numpy as np
import pytest

import umac_framework as umac

SMALL = {
    "system.bits": 40,
    "system.channel_uses": 3000,
    "power.use": "manual",
    "power.levels_db": [0, 2, 4],
    "code.length": 128,
    "encoder.signature_bits": 10,
    "encoder.lengths": [128, 64],
}
SMALL_PREAMBLE = {"encoder.preamble_length": 300, "encoder.preamble_share": 0.25}


@pytest.fixture(scope="session")
def small():
    """Build a small link of three groups and two code lengths, and expose its parts."""

    def build(scenario, overrides=None, ka=12, ebn0_db=6.0):
        preamble = {} if scenario == "odma" else SMALL_PREAMBLE
        loaded = umac.load_scenario(scenario, SMALL | preamble | (overrides or {}))
        link = loaded.build(ka=ka, ebn0_db=ebn0_db)
        return SimpleNamespace(link=link, **dict(link._builder.components))

    return build


@pytest.fixture(scope="session")
def dense_patterns():
    """The 0/1 matrix of all patterns, which the plugin never builds."""

    def build(encoder):
        patterns = encoder.patterns
        matrix = np.zeros((len(patterns.lengths), patterns.size))
        positions = patterns.positions(np.arange(len(matrix)))
        for row, used, length in zip(matrix, positions, patterns.lengths, strict=True):
            row[used[:length]] = 1
        return matrix

    return build


@pytest.fixture(scope="session")
def frame():
    """Send random words on these signatures through noise. Return the words and the first state."""

    def send(encoder, signatures, seed=1):
        rng, lengths = np.random.default_rng(seed), encoder.patterns.lengths
        words = rng.choice(np.array([-1, 1], np.int8), (len(signatures), lengths.max()))
        words *= np.arange(lengths.max()) < lengths[signatures, None]
        received = encoder.superpose(signatures, words) + rng.normal(size=encoder.channel_uses)
        return words, umac.FrameState(
            residual=received.astype(np.float32),
            remaining=len(signatures),
            signatures=signatures[:0],
            words=words[:0],
            searched_groups=len(encoder.codes),
        )

    return send
