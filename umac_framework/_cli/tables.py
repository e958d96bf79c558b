"""The settings and results of the simulating commands, as tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from umac_framework._cli.output import print_table, say
from umac_framework._support.terminal import shown

if TYPE_CHECKING:
    from umac_framework._results import Point, Threshold
    from umac_framework._scenario import Scenario


def print_settings(scenario: "Scenario", ka: Sequence[int] | None, title: str) -> None:
    """Print the resolved settings at the first load, and what changes at the others."""
    before: dict[str, Any] = {}
    for load in ka or scenario.ka:
        settings = scenario.settings(load)
        changed = {
            key: value for key, value in settings.items() if (key, value) not in before.items()
        }
        if changed:
            say(f"From Ka = {load}" if before else f"{title}, at Ka = {load}")
        for table in dict.fromkeys(key.partition(".")[0] for key in changed):
            pairs = [
                f"{key.partition('.')[2]}={shown(value)}"
                for key, value in changed.items()
                if key.startswith(f"{table}.")
            ]
            say(f"  {table:<10} {'  '.join(pairs)}")
        before = settings
    if before:
        say()


def interval(low: float | None, high: float | None, style: str) -> str:
    return " to ".join("?" if end is None else format(end, style) for end in (low, high))


def rate_style(points: Sequence["Point"]) -> str:
    """Four decimals, unless they would hide a small rate."""
    return ".2e" if any(0 < point.pupe < 0.001 for point in points) else ".4f"


def print_points(points: Sequence["Point"]) -> None:
    style = rate_style(points)
    print_table(
        ["Ka", "Eb/N0", "frames", "missed", "false", "PUPE", "95% interval", "stopped by"],
        [
            [
                point.ka,
                f"{point.ebn0_db:g}",
                point.frames,
                point.missed,
                point.false_alarms,
                format(point.pupe, style),
                interval(point.pupe_low, point.pupe_high, style),
                point.stopped_by,
            ]
            for point in points
        ],
    )
    print_table(
        ["Ka", "Eb/N0", *milliseconds(points[0])],
        [[point.ka, f"{point.ebn0_db:g}", *milliseconds(point).values()] for point in points],
        "\nMilliseconds per frame",
    )


def milliseconds(point: "Point") -> dict[str, str]:
    """Return the time of a mean frame, and that of each stage in it."""
    totals = {"frame": point.seconds, **point.stage_seconds}
    return {name: f"{1000 * seconds / point.frames:.1f}" for name, seconds in totals.items()}


def print_thresholds(thresholds: Sequence["Threshold"], *, labelled: bool = False) -> None:
    headers = ["variant", "Ka", "Eb/N0", "95% interval", "groups", "frames", "stopped by"]
    rows = [
        [
            found.label,
            found.ka,
            None if found.required_ebn0_db is None else f"{found.required_ebn0_db:.2f}",
            interval(found.low_db, found.high_db, ".2f"),
            len(found.levels),
            found.frames,
            found.stopped_by,
        ]
        for found in thresholds
    ]
    first = 0 if labelled else 1
    title = f"Simulated Eb/N0 in dB for PUPE {thresholds[0].target_pupe:g}"
    print_table(headers[first:], [row[first:] for row in rows], title)
    for found in thresholds:
        name = f"{found.label}, Ka {found.ka}" if labelled else f"Ka {found.ka}"
        if found.note:
            say(f"{name}: {found.note}")
        if found.predicted_ebn0_db is not None:
            say(f"{name}: the power strategy predicts {found.predicted_ebn0_db:.2f} dB")
