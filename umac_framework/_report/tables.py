"""The numbers behind the figures, as rows of text."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from umac_framework._report.naming import Names, Result, one_line
from umac_framework._results import ComparedPoint, Point, Threshold

_UNKNOWN = "–"


@dataclass(frozen=True)
class Table:
    title: str
    rows: list[dict[str, str]]


def threshold_table(thresholds: Sequence[Threshold], names: Names) -> Table:
    rows = [
        {
            "Scheme": names(t),
            "Ka": str(t.ka),
            "Target": f"{t.target_pupe:g}",
            "Simulated Eb/N0 (dB)": _number(t.required_ebn0_db, ".2f"),
            "95% interval": _interval(t.low_db, t.high_db, ".2f"),
            "Predicted (dB)": _number(t.predicted_ebn0_db, ".2f"),
            "Groups": str(len(t.levels)),
            "Frames": str(t.frames),
            "Stopped by": one_line(f"{t.stopped_by}: {t.note}" if t.note else t.stopped_by),
        }
        for t in sorted(thresholds, key=lambda t: (names(t), t.ka))
    ]
    return Table("Thresholds", rows)


def point_table(points: Sequence[Point], names: Names) -> Table:
    rows = [
        _outcome(p, names)
        | {
            "Missed": str(p.missed),
            "False alarms": str(p.false_alarms),
            "ms per frame": f"{1000 * p.seconds / p.frames:.1f}",
        }
        for p in sorted(points, key=lambda p: (names(p), p.ka, p.ebn0_db))
    ]
    return Table("Operating points", rows)


def comparison_table(comparisons: Sequence[Sequence[ComparedPoint]], names: Names) -> Table:
    rows = [
        _outcome(p, names)
        | {
            "Difference": "baseline" if p.difference is None else _number(p.difference, "+.3g"),
            "Its 95% interval": _interval(p.difference_low, p.difference_high, "+.2g"),
            "Round 1 detection": f"{p.detection_rate:.1%}",
            "False alarms": str(p.false_alarms),
            "Multi\N{SOFT HYPHEN}plications": _number(p.multiplications, ".2e"),
        }
        for variants in comparisons
        for p in variants
    ]
    return Table("Paired differences", rows)


def setting_tables(results: Sequence[Result], names: Names) -> list[Table]:
    """Return each scheme's settings and versions, with the loads at which each value held."""
    schemes: dict[str, dict[str, dict[str, set[int]]]] = defaultdict(dict)
    for result in results:
        facts = result.settings | {"seed": result.seed}
        if isinstance(result, Point):
            facts |= {f"version of {name}": version for name, version in result.versions.items()}
        for key, value in facts.items():
            values = schemes[names(result)].setdefault(one_line(key), defaultdict(set))
            values["not set" if value is None else one_line(value)].add(result.ka)
    return [
        Table(name, [{"Setting": key, "Value": _by_load(values)} for key, values in facts.items()])
        for name, facts in sorted(schemes.items())
    ]


def _by_load(values: dict[str, set[int]]) -> str:
    if len(values) == 1:
        return next(iter(values))
    return "; ".join(
        f"{value} at Ka {', '.join(map(str, sorted(loads)))}" for value, loads in values.items()
    )


def _outcome(point: Point, names: Names) -> dict[str, str]:
    return {
        "Scheme": names(point),
        "Ka": str(point.ka),
        "Eb/N0 (dB)": _number(point.ebn0_db, "g"),
        "Frames": str(point.frames),
        "PUPE": f"{point.pupe:.3g}" if point.missed else "no error",
        "95% interval": _interval(point.pupe_low, point.pupe_high, ".2g"),
    }


def _number(value: float | None, form: str) -> str:
    if value is None:
        return _UNKNOWN
    return format(value, form).replace("-", "−")


def _interval(low: float | None, high: float | None, form: str) -> str:
    if low is None:
        return _UNKNOWN if high is None else f"under {_number(high, form)}"
    if high is None:
        return f"over {_number(low, form)}"
    return f"{_number(low, form)} to {_number(high, form)}"
