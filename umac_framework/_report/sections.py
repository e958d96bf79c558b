"""Which figures and tables a report has. No figure mixes systems, or holds too many curves."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from umac_framework._plots.references import setting_of
from umac_framework._plots.rows import one_for_each_curve
from umac_framework._plots.source import Data
from umac_framework._plots.thresholds import sufficient_points
from umac_framework._results import ComparedPoint, Point, Threshold
from umac_framework._results.naming import Result
from umac_framework._results.summaries import summary
from umac_framework._support.table import Table

Item = TypeVar("Item")
Grouped = TypeVar("Grouped", bound=Result)

_SCHEMES, _CURVES, _ROWS = 8, 6, 16
_KINDS_OF_A_SWEEP = ("detection", "missed-false", "pupe-time")


@dataclass(frozen=True)
class Part:
    """Figures, each as its kind and its data, and the tables that follow them."""

    figures: list[tuple[str, Data]]
    tables: list[Table]


def sections(data: Data, probes: bool) -> dict[str, tuple[str, list[Part]]]:
    """Return each section's title and parts, by its anchor."""
    unequal = [r for r in data.results if len(set(r.levels)) > 1]
    return {
        "required-ebn0": ("Required Eb/N0", list(_thresholds(data, probes))),
        "pupe": ("Error rate", list(_error_rates(data, probes))),
        "comparisons": ("Comparisons", list(_comparisons(data))),
        "power-levels": ("Power levels", [_rows(data, "power-levels", unequal)]),
        "time-per-stage": ("Time per stage", [_rows(data, "time-per-stage", data.points)]),
    }


def _thresholds(data: Data, probes: bool) -> Iterator[Part]:
    results: list[Result] = [*data.thresholds, *sufficient_points(data, probes)]
    for same_system in _grouped(results, setting_of):
        batches = _pack(_grouped(same_system, data.names), _SCHEMES)
        found = [result for result in same_system if isinstance(result, Threshold)]
        yield Part([("required-ebn0", _only(data, each)) for each in batches], _table(data, found))


def _error_rates(data: Data, probes: bool) -> Iterator[Part]:
    for points in _grouped(data.points, setting_of):
        drawn = sorted((p for p in points if probes or not p.probe), key=lambda p: p.ka)
        figures: list[list[Point]] = []
        for at_load in _grouped(drawn, lambda point: point.ka):  # kept together where they fit
            for batch in _pack(_grouped(at_load, data.names), _CURVES):
                joint = figures[-1] + batch if figures else []
                if 0 < len({(data.names(point), point.ka) for point in joint}) <= _CURVES:
                    figures[-1] = joint
                else:
                    figures.append(batch)
        tables = _table(data, [point for point in points if not point.probe]) + [
            replace(table, title=f"Probes of threshold searches. {table.title}")
            for table in _table(data, [point for point in points if point.probe])
        ]
        yield Part([("pupe", _only(data, figure)) for figure in figures], tables)


def _comparisons(data: Data) -> Iterator[Part]:
    at_points: list[list[ComparedPoint]] = []
    for point in data.compared:
        if point.difference is None:
            at_points.append([])
        at_points[-1].append(point)
    for alike in _grouped(at_points, lambda variants: tuple(map(data.names, variants))):
        points = [point for variants in alike for point in variants]
        part = replace(data, points=points, thresholds=[], compared=points)
        kinds = ["comparisons", *(_KINDS_OF_A_SWEEP if len(alike) > 1 else ())]
        yield Part([(kind, part) for kind in kinds], _table(data, points))


def _rows(data: Data, kind: str, results: Sequence[Result]) -> Part:
    figures = [
        (kind, _only(data, batch))
        for rows in _grouped(one_for_each_curve(data.names, results), setting_of)
        for batch in _pack([[row] for row in rows], _ROWS)
    ]
    return Part(figures, [])


def _only(data: Data, results: Sequence[Result]) -> Data:
    points = [result for result in results if isinstance(result, Point)]
    thresholds = [result for result in results if isinstance(result, Threshold)]
    return replace(data, points=points, thresholds=thresholds, compared=[])


def _table(data: Data, results: Sequence[Grouped]) -> list[Table]:
    """The results by scheme, load and Eb/N0, if there are any."""
    ordered = [
        result
        for scheme in _grouped(results, data.names)
        for result in sorted(scheme, key=lambda each: (each.ka, getattr(each, "ebn0_db", 0)))
    ]
    return [summary(ordered, data.names, full=True)] if ordered else []


def _grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def _pack(groups: Sequence[list[Item]], most: int) -> list[list[Item]]:
    """Join the groups, so many at a time."""
    starts = range(0, len(groups), most)
    return [[item for group in groups[at : at + most] for item in group] for at in starts]
