"""What the threshold's fit takes a receiver's curves to be like, before it sees a frame."""

import numpy as np
from scipy.special import betainc, expit

from umac_framework._statistics.curves import Family, Form
from umac_framework._statistics.intervals import UNSEEN_FRAMES

STALL_LOSS = 0.8
"""The share of its users that a stall loses."""
RAREST_UNSEEN_STALL = 0.004
"""Stalls that no frame has shown are allowed for down to this rate. The rest are a caveat."""
_UNSEEN_FADING = 0.08
_STALL_SLOPES = np.geomspace(0.2, 80, 20)


def _stalls(
    unseen_floor: float, median_slope: float, drifts: list[float], join: np.ufunc
) -> Family:
    """Return the curves whose prior adds so many steady stalls, and a few that fade."""
    log_odds = np.array([-12, -6, -3.5, -2.3, -1.3, -0.4, 0.5, 1.5, 3, 5, 9, 30])
    edges = np.array([0, *expit((log_odds[1:] + log_odds[:-1]) / 2), 1])
    priors = np.diff(betainc(unseen_floor, _UNSEEN_FADING, edges))
    forms = [
        Form(prior, floor, drift)
        for prior, floor in zip(priors, expit(log_odds), strict=True)
        for drift in drifts
    ]
    return Family(
        forms,
        _STALL_SLOPES,
        slope_prior=(median_slope, 1.1),
        unseen=unseen_floor + _UNSEEN_FADING,
        primes=(2, 3, 5),
        join=join,
    )


# As in a point's interval, half an unseen stall raises the upper end and leaves the rest.
STALLS_SEEN = _stalls(0.05, 12.0, [0.0], np.maximum)
STALLS_FEARED = _stalls(UNSEEN_FRAMES, 6.0, [0.0, 1.0], np.add)

LEAKS = Family(
    [
        Form(2, bend=0.3),
        Form(4, bend=0.12),
        Form(4),
        Form(3, floor=0.1),
        Form(2, floor=0.25),
        *(Form(0.6, floor=floor) for floor in (0.45, 0.65, 0.8, 0.92, 0.99)),
        Form(3, floor=1),
    ],
    np.geomspace(0.05, 40, 38),
    slope_prior=(1.6, 1.3),
    unseen=0.3,
    primes=(7, 11, 13),
)
