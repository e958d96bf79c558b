"""The Gaussian multiple-access channel."""

import umac_framework as umac
from umac_channel._gaussian import GaussianChannel


@umac.hookimpl
def umac_components() -> list[umac.Component]:
    return [umac.Component("channel", "gaussian", GaussianChannel)]
