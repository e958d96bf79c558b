"""Results, and the SQLite file that keeps them."""

from umac_framework._results.listing import Results
from umac_framework._results.records import ComparedPoint, Frame, Point, Setup, Threshold
from umac_framework._results.store import Store, StorePath, merge
from umac_framework._results.tally import Tally

__all__ = [
    "ComparedPoint",
    "Frame",
    "Point",
    "Results",
    "Setup",
    "Store",
    "StorePath",
    "Tally",
    "Threshold",
    "merge",
]
