"""Schemes for quasi-static fading, with one antenna or many."""

import umac_framework as umac


@umac.hookimpl
def umac_components() -> list[umac.Component]:
    return []
