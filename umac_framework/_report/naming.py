"""Names for stored results, so that no curve joins results of different schemes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from umac_framework._interfaces.system import System
from umac_framework._results import Point, Threshold
from umac_framework._support.terminal import printable

Result = Point | Threshold


def system_of(result: Result) -> System:
    return System(**{name: result.settings[f"system.{name}"] for name in System.model_fields})


def describe(system: System) -> str:
    return f"n = {system.channel_uses}, B = {system.bits}, target PUPE {system.target_pupe:g}"


def one_line(value: Any) -> str:
    return printable(str(value).replace("\n", " "))


def unify_labels(points: Sequence[Point], thresholds: Sequence[Threshold]) -> list[Point]:
    """Give a curve one label, though commands with other labels simulated some of its points."""
    labels: dict[tuple[str, int, int], str] = {}
    results: list[Result] = [*thresholds, *points]
    for result in results:
        labels.setdefault((result.fingerprint, result.ka, result.seed), result.label)
    return [replace(p, label=labels[p.fingerprint, p.ka, p.seed]) for p in points]


class Names:
    """Adds to a label what tells its results apart: settings, the seed, or else a revision."""

    def __init__(self, results: Sequence[Result]) -> None:
        by_label = defaultdict(list)
        for result in results:
            by_label[result.label].append(result)
        self._names: dict[tuple[str, str, int, int], str] = {}
        for namesakes in by_label.values():
            self._name_all(namesakes)

    def __call__(self, result: Result) -> str:
        return self._names[_identity(result)]

    def _name_all(self, results: Sequence[Result]) -> None:
        keys = _telling_keys(results)
        several_seeds = len({result.seed for result in results}) > 1
        revisions: dict[tuple[int, str], list[str]] = defaultdict(list)
        for result in results:
            details = [f"{key}={result.settings[key]}" for key in keys if key in result.settings]
            if several_seeds:
                details.append(f"seed {result.seed}")
            # Equal settings with another fingerprint mean that a plugin or a table was edited.
            seen = revisions[result.ka, repr(details)]
            if result.fingerprint not in seen:
                seen.append(result.fingerprint)
            if revision := seen.index(result.fingerprint):
                details.append(f"revision {revision + 1}")
            suffix = f" ({', '.join(details)})" if details else ""
            self._names[_identity(result)] = one_line(result.label + suffix)


def _identity(result: Result) -> tuple[str, str, int, int]:
    return result.label, result.fingerprint, result.ka, result.seed


def _telling_keys(results: Sequence[Result]) -> list[str]:
    """The settings that differ at one load. Those that follow the load are part of a scheme."""
    first_values: dict[tuple[int, str], Any] = {}
    keys = {
        key
        for result in results
        for key, value in result.settings.items()
        if first_values.setdefault((result.ka, key), value) != value
    }
    return sorted(keys - {"system.target_pupe"})
