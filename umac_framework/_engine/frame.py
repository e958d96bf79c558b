"""One frame: its draws, its decoding and its score."""

import time
from typing import NamedTuple

import numpy as np

from umac_framework._assembly import Link, Trace, decode_traced, signatures_of, transmit
from umac_framework._interfaces.records import Array
from umac_framework._interfaces.slots import STAGES
from umac_framework._results import Frame

FRAME_VERSION = 1
"""Part of every stored key. Raise it when a change here alters a frame's draws or its score."""


class Played(NamedTuple):
    """A frame in full. Only its score leaves the worker."""

    sent: Array
    decoded: Array
    trace: Trace
    score: Frame


def play(link: Link, seed: int, number: int) -> Played:
    """Simulate a frame. Its messages and noise depend on the seed, the system and its number."""
    started = time.perf_counter()
    message_rng, noise_rng = (
        np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number, stream)))
        for stream in range(2)
    )
    sent = message_rng.integers(0, 2, (link.ka, link.system.bits), np.uint8)
    decoded, trace = decode_traced(link, transmit(link, sent, noise_rng))
    missed, false_alarms = count_errors(sent, decoded)
    first = trace.rounds[0].candidates if trace.rounds else np.empty(0, np.int64)
    score = Frame(
        number,
        missed,
        false_alarms,
        int(np.isin(signatures_of(link, sent), first).sum()),
        len(first),
        len(trace.rounds),
        time.perf_counter() - started,
        *(float(trace.seconds.get(stage, 0.0)) for stage in STAGES),
    )
    return Played(sent, decoded, trace, score)


def count_errors(sent: Array, decoded: Array) -> tuple[int, int]:
    """Return the users missed and the false alarms. A shared message counts for all its users."""
    messages = [row.tobytes() for row in sent.astype(np.uint8)]
    listed = {row.tobytes() for row in decoded.astype(np.uint8)}
    return sum(message not in listed for message in messages), len(listed.difference(messages))
