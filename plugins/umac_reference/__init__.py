"""Benchmarks to hold other parts against."""

import umac_framework as umac


@umac.hookimpl
def umac_components() -> list[umac.Component]:
    return []
