"""The conformance suite, for the tests of a plugin."""

from umac_framework.testing._suite import check_conformance

__all__ = ["check_conformance"]
