"""The labelled scenarios that a comparison runs."""

import itertools
import math
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, TypeAlias

from umac_framework._engine.arguments import as_list
from umac_framework._scenario import Scenario, ScenarioLike, as_scenario
from umac_framework._support.errors import InputError
from umac_framework._support.terminal import shown

MAX_VARIANTS = 100

Scenarios: TypeAlias = ScenarioLike | Iterable[ScenarioLike] | Mapping[str, ScenarioLike]
Vary: TypeAlias = Mapping[str, Iterable[Any]]


def variants_of(
    scenarios: Scenarios, vary: Vary | None, labels: Iterable[str] | None = None
) -> dict[str, Scenario]:
    """Cross the scenarios with the varied values. The first is the baseline."""
    bases = _labelled(scenarios)
    axes = {key: as_list(values) for key, values in (vary or {}).items()}
    check_count(len(bases), axes)
    variants: dict[str, Scenario] = {}
    for (name, base), changes in itertools.product(bases.items(), combinations(axes)):
        add_variant(variants, variant_label(name, changes), base.override(changes))
    return relabelled(variants, labels)


def relabelled(variants: dict[str, Scenario], labels: Iterable[str] | None) -> dict[str, Scenario]:
    """Give the variants these labels, in order."""
    if labels is None:
        return variants
    if isinstance(labels, Mapping):
        raise InputError("labels is a mapping: give a list, with a label for each variant in order")
    given = [str(label) for label in as_list(labels)]
    if len(given) != len(variants) or len(set(given) - {""}) != len(given):
        raise InputError(
            f"give {len(variants)} different labels, for these variants in order: "
            + "; ".join(variants)
        )
    return dict(zip(given, variants.values(), strict=True))


def combinations(axes: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def check_count(scenarios: int, axes: Mapping[str, list[Any]]) -> None:
    count = scenarios * math.prod(map(len, axes.values()))
    if not 2 <= count <= MAX_VARIANTS:
        raise InputError(
            f"a comparison takes from 2 to {MAX_VARIANTS} variants, not {count}: name several "
            "scenarios, or vary a setting, as in --vary detector.use=A,B"
        )
    for key in axes:
        if key.casefold().startswith("sweep"):
            raise InputError(f"{key} cannot be varied: give several values of --ka or --ebn0")


def variant_label(name: str, changes: Mapping[str, Any]) -> str:
    return " ".join([name, *(f"{key}={shown(value)}" for key, value in changes.items())])


def add_variant(variants: dict[str, Scenario], label: str, scenario: Scenario) -> None:
    """Add a scenario, numbering its label if that is taken."""
    numbered = (f"{label} ({number})" for number in itertools.count(2))
    variants[next(x for x in itertools.chain([label], numbered) if x not in variants)] = scenario


def _labelled(scenarios: Scenarios) -> dict[str, Scenario]:
    if isinstance(scenarios, Mapping):
        return {str(label): as_scenario(scenario) for label, scenario in scenarios.items()}
    labelled: dict[str, Scenario] = {}
    for each in [scenarios] if isinstance(scenarios, Scenario | str | PathLike) else scenarios:
        scenario = as_scenario(each)
        add_variant(labelled, scenario.label, scenario)
    return labelled
