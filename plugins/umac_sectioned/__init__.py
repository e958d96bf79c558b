"""Coded compressed sensing and sparse regression codes."""

import umac_framework as umac


@umac.hookimpl
def umac_components() -> list[umac.Component]:
    return []
