"""What experiments return and stores hold. `dataclasses.asdict` makes each ready for JSON."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Frame(NamedTuple):
    """The score of one simulated frame."""

    frame: int
    missed: int
    false_alarms: int
    detected: int
    """Users whose signature was among the first round's candidates."""
    candidates: int
    """The length of that list."""
    rounds: int
    seconds: float
    detector_seconds: float
    estimator_seconds: float
    decoder_seconds: float
    receiver_seconds: float


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What is simulated at an operating point."""

    key: str
    """A hash of all that affects a frame: the fingerprint, Ka, Eb/N0 and the seed."""
    fingerprint: str
    """A hash of the settings, the files that they name and the plugins' source."""
    label: str
    ka: int
    ebn0_db: float
    seed: int
    settings: dict[str, Any]
    versions: dict[str, str]
    channel_uses: int
    """Those that the encoder uses, at most `system.channel_uses`."""
    shares: list[float]
    levels: list[float]
    """Each power group's energy over the mean, weakest first."""
    predicted_ebn0_db: float | None
    multiplications: float | None
    """In one search of the detector, if it states them."""


@dataclass(frozen=True, kw_only=True)
class Point(Setup):
    """The PUPE at an operating point, with its 95% interval. Counts and times are totals."""

    frames: int
    missed: int
    false_alarms: int
    pupe: float
    pupe_low: float
    pupe_high: float
    detection_rate: float
    """The share of users whose signature was among the first round's candidates."""
    mean_candidates: float
    mean_rounds: float
    seconds: float
    stage_seconds: dict[str, float]
    stopped_by: str | None = None
    """`frames`, `width` or `time`. A store does not record it."""


@dataclass(frozen=True, kw_only=True)
class ComparedPoint(Point):
    """A point, and its PUPE less the baseline's on the same frames, with a 95% interval."""

    baseline: str
    difference: float | None
    """None for the baseline itself."""
    difference_low: float | None
    difference_high: float | None


@dataclass(frozen=True, kw_only=True)
class Threshold:
    """The Eb/N0 that meets the target PUPE, with its 95% interval. None stands for unknown."""

    fingerprint: str
    label: str
    ka: int
    seed: int
    settings: dict[str, Any]
    target_pupe: float
    required_ebn0_db: float | None
    low_db: float | None
    high_db: float | None
    frames: int
    seconds: float
    stopped_by: str
    """`tolerance`, `frames` or `time`; or, with no answer, `floor` or `range`."""
    note: str
    """Why there is no answer, or an empty string."""
    shares: list[float]
    levels: list[float]
    """The power groups at the simulated Eb/N0 nearest to the answer."""
    predicted_ebn0_db: float | None
