"""From validated settings to a link whose parts are held to their contracts."""

from umac_framework._assembly.builder import allocate
from umac_framework._assembly.link import (
    Link,
    decode_traced,
    detector_multiplications,
    signatures_of,
    transmit,
    warm_up,
    words_of,
)
from umac_framework._assembly.trace import Round, Trace

__all__ = [
    "Link",
    "Round",
    "Trace",
    "allocate",
    "decode_traced",
    "detector_multiplications",
    "signatures_of",
    "transmit",
    "warm_up",
    "words_of",
]
