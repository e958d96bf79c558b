"""When a point has had enough frames."""

import math
from dataclasses import dataclass

from umac_framework._engine.arguments import MAX_FRAMES, positive, whole_number
from umac_framework._results import Frame
from umac_framework._support.errors import InputError

DEFAULT_FRAMES = 100
MIN_FRAMES_FOR_WIDTH = 20
NO_WORKER = "no worker came within the time limit"


@dataclass(frozen=True)
class StopRule:
    """A point stops at the first of these limits that it reaches."""

    frames: int
    width: float
    seconds: float
    errors: float
    """Frames with an error. A stall is one, however many users it loses."""

    @classmethod
    def of(
        cls, frames: int | None, width: float | None, seconds: float | None, errors: int | None
    ) -> "StopRule":
        if frames is None:
            unlimited = all(limit is None for limit in (width, seconds, errors))
            frames = DEFAULT_FRAMES if unlimited else MAX_FRAMES
        return cls(
            whole_number("frames", frames),
            0.0 if width is None else positive("width", width),
            math.inf if seconds is None else positive("the time limit", seconds),
            math.inf if errors is None else whole_number("errors", errors),
        )

    def checks_width(self, frames: int) -> bool:
        return self.width > 0 and frames >= MIN_FRAMES_FOR_WIDTH

    def nearest_limit(
        self, frames: int, width: float, seconds: float, errors: int
    ) -> tuple[str, float]:
        """Return it and how near it is, where 1 means reached. An interval shrinks as 1/√n."""
        shares = {
            "frames": frames / self.frames,
            "errors": errors / self.errors,
            "width": (self.width / width) ** 2,
            "time": seconds / self.seconds,
        }
        return max(shares.items(), key=lambda item: item[1])


def has_error(frame: Frame, metric: str) -> bool:
    return frame.missed > 0 or (metric != "pupe" and frame.false_alarms > 0)


def checked_codebook_frames(codebook_frames: int | None, frames: int) -> int | None:
    """Refuse a single codebook, from which no spread between codebooks can follow."""
    if codebook_frames is None:
        return None
    every = whole_number("codebook_frames", codebook_frames)
    if every >= frames:
        raise InputError(
            f"codebook_frames is {every}, so all {frames} frames would share one codebook: "
            "give a tenth of the frames or less, or leave it out"
        )
    return every
