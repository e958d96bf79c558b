"""LDPC codes, and their soft-output decoder."""

import umac_framework as umac


@umac.hookimpl
def umac_components() -> list[umac.Component]:
    return []
