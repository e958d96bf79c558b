"""Slotted access, with cancellation across slots."""

import umac_framework as umac


@umac.hookimpl
def umac_components() -> list[umac.Component]:
    return []
