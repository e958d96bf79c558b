"""Looking around: what is installed, and whether a scenario is sound."""

from umac_framework._inspection.checking import check
from umac_framework._inspection.listing import plugins, scenarios

__all__ = ["check", "plugins", "scenarios"]
