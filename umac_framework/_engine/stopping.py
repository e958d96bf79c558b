"""When a point has had enough frames."""

import math
from dataclasses import dataclass

from umac_framework._engine.arguments import MAX_FRAMES, positive, whole_number

DEFAULT_FRAMES = 100
MIN_FRAMES_FOR_WIDTH = 20


@dataclass(frozen=True)
class StopRule:
    """A point stops at the first of these limits that it reaches."""

    frames: int
    width: float
    seconds: float

    @classmethod
    def of(cls, frames: int | None, width: float | None, seconds: float | None) -> "StopRule":
        if frames is None:
            frames = DEFAULT_FRAMES if width is None and seconds is None else MAX_FRAMES
        return cls(
            whole_number("frames", frames),
            0.0 if width is None else positive("width", width),
            math.inf if seconds is None else positive("the time limit", seconds),
        )

    def checks_width(self, frames: int) -> bool:
        return self.width > 0 and frames >= MIN_FRAMES_FOR_WIDTH

    def shares_done(self, frames: int, width: float, seconds: float) -> dict[str, float]:
        """Return how near each limit is, where 1 means reached. An interval shrinks as 1/√n."""
        return {
            "frames": frames / self.frames,
            "width": (self.width / width) ** 2,
            "time": seconds / self.seconds,
        }
