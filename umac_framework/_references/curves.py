"""What results are held against: published curves and the bound."""

import csv
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from umac_framework._interfaces.system import System
from umac_framework._references.bound import collisions_are_rare, required_ebn0_db

_PUBLISHED = Path(__file__).with_name("published.csv")
_PUBLISHED_SYSTEM = System(bits=100, channel_uses=30000, target_pupe=0.05)
# Papers round the frame to whole symbols, as in 117 × 256 = 29952.
_LENGTH_TOLERANCE = 0.01
_BOUND_LOADS = 16


@dataclass(frozen=True)
class Reference:
    """Required Eb/N0 in dB by Ka."""

    name: str
    source: str
    points: dict[int, float] = field(default_factory=dict)


def published_curves(system: System) -> list[Reference]:
    """Return the curves that were published for this setting, if any, the highest first."""
    theirs = _PUBLISHED_SYSTEM
    same_length = abs(system.channel_uses / theirs.channel_uses - 1) <= _LENGTH_TOLERANCE
    if not same_length or (system.bits, system.target_pupe) != (theirs.bits, theirs.target_pupe):
        return []
    curves: dict[str, Reference] = {}
    with _PUBLISHED.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            curve = curves.setdefault(row["scheme"], Reference(row["scheme"], row["source"]))
            curve.points[int(row["ka"])] = float(row["ebn0_db"])
    return sorted(curves.values(), key=lambda curve: -max(curve.points.values()))


def computed_bound(system: System, largest_ka: int) -> Reference | None:
    """Return the bound up to this load, at the loads where it holds."""
    curve = Reference(
        "random-coding bound",
        "Polyanskiy 2017, Theorem 1, without the power-violation term. It is an achievability "
        "bound, so a scheme can beat it",
    )
    for ka in np.unique(np.linspace(1, largest_ka, _BOUND_LOADS).astype(int)).tolist():
        if collisions_are_rare(system, ka) and (found := required_ebn0_db(system, ka)) is not None:
            curve.points[ka] = found
    return curve if len(curve.points) > 1 else None
