"""Figures of results, on the user's axes or on our own."""

from umac_framework._plots.drawing import KINDS, draw, plot

__all__ = ["KINDS", "draw", "plot"]
