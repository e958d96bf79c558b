"""What happened while one frame was decoded."""

from contextvars import ContextVar
from dataclasses import dataclass, field

from umac_framework._interfaces.records import Array
from umac_framework._interfaces.slots import STAGES


@dataclass(frozen=True, eq=False)
class Round:
    """One call of the detector."""

    candidates: Array
    """The signatures that it found."""
    signatures: Array
    """Those of the words cancelled so far."""
    words: Array
    residual_power: float
    """The mean square of the residual, which is 1 for noise alone."""
    effort: int
    searched_groups: int


@dataclass
class Trace:
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STAGES, 0.0))
    """Time in each stage. The receiver's is what the other three leave of the whole."""
    rounds: list[Round] = field(default_factory=list)


# Each thread sees its own value, so threads can share a link.
current_trace: ContextVar[Trace | None] = ContextVar("current_trace", default=None)
