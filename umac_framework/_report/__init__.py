"""One offline HTML page from a store, and its figures as files."""

from umac_framework._report.page import report

__all__ = ["report"]
