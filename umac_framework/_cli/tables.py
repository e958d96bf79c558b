"""The settings and results of the simulating commands, as tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from umac_framework._cli.output import print_table, say
from umac_framework._support.terminal import shown

if TYPE_CHECKING:
    from umac_framework._results import ComparedPoint, Point, Threshold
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


def print_thresholds(thresholds: Sequence["Threshold"]) -> None:
    from umac_framework._results.summaries import summary

    say(summary(thresholds).text())


def print_points(points: Sequence["Point"]) -> None:
    from umac_framework._results.summaries import summary

    say(summary(points, full=True).text())
    print_table(
        ["Ka", "Eb/N0", *milliseconds(points[0])],
        [[point.ka, f"{point.ebn0_db:g}", *milliseconds(point).values()] for point in points],
        "\nMilliseconds per frame",
    )


def print_comparison(points: Sequence["ComparedPoint"]) -> None:
    """Print a sweep as one table, and a single operating point in detail."""
    from umac_framework._results.summaries import side_by_side, summary

    swept = len({(point.ka, point.ebn0_db) for point in points}) > 1
    say((summary(points) if swept else side_by_side(points)).text())


def milliseconds(point: "Point") -> dict[str, str]:
    """Return the time of a mean frame, and that of each stage in it."""
    totals = {"frame": point.seconds, **point.stage_seconds}
    return {name: f"{1000 * seconds / point.frames:.1f}" for name, seconds in totals.items()}
