"""Charts with a row for each result: comparisons, power levels and time per stage."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from umac_framework._interfaces.slots import STAGES
from umac_framework._report import style
from umac_framework._report.naming import Names
from umac_framework._results import ComparedPoint, Point

_ROWS = 16


def comparison_charts(
    comparisons: Sequence[Sequence[ComparedPoint]], names: Names
) -> Iterator[style.Chart]:
    rows = [(place, point) for variants in comparisons for place, point in enumerate(variants)]
    for batch in style.batches(rows, _ROWS):
        figure, (left, right) = _figure([point for _, point in batch], names, panels=2)
        left.set_xlabel("PUPE (simulated)")
        right.set_xlabel("PUPE less the baseline's")
        right.axvline(0, color=style.GREY, linewidth=0.9)
        for row, (place, p) in enumerate(batch):
            colour = style.COLOURS[place % len(style.COLOURS)]
            _interval(left, row, [p.pupe if p.missed else None, p.pupe_low, p.pupe_high], colour)
            if p.difference is None:
                right.annotate(
                    "baseline", (0, row), (4, -3), textcoords="offset points", fontsize=8
                )
            else:
                _interval(right, row, [p.difference, p.difference_low, p.difference_high], colour)
            if row and not place:
                for axes in (left, right):
                    axes.axhline(row - 0.5, color=style.GREY, linewidth=0.4)
        left.set_xlim(left=0)
        yield style.Chart(
            figure,
            "Variants on the same messages and noise, with 95% intervals. A variant beats the "
            "baseline if its whole difference lies left of zero. No dot means no error was seen.",
        )


def level_charts(points: Sequence[Point], names: Names) -> Iterator[style.Chart]:
    for batch in style.batches(_longest_runs(points, names), _ROWS):
        figure, (axes,) = _figure(batch, names)
        axes.set_xlabel("Power of each group over the mean (dB)")
        axes.axvline(0, color=style.GREY, linewidth=0.9, zorder=1)
        for row, point in enumerate(batch):
            levels_db, rows = 10 * np.log10(point.levels), np.full(len(point.levels), row)
            axes.plot(levels_db, rows, color=style.COLOURS[0], linewidth=0.8)
            axes.scatter(levels_db, rows, 170 * np.array(point.shares), style.COLOURS[0], zorder=3)
        low, high = axes.get_xlim()
        axes.set_xlim(min(low, -1), max(high, 1))
        yield style.Chart(
            figure,
            "The power groups at each curve's longest run. A dot's area is its share of the users.",
        )


def time_charts(points: Sequence[Point], names: Names) -> Iterator[style.Chart]:
    for batch in style.batches(_longest_runs(points, names), _ROWS):
        figure, (axes,) = _figure(batch, names, extra_height=0.3)
        axes.set_xlabel("Time per frame (ms)")
        times = np.array([_milliseconds(point) for point in batch]).T
        starts = np.cumsum(times, axis=0) - times
        stages = (*STAGES, "transmitter and the rest")
        colours = (*style.COLOURS[: len(STAGES)], "#b8bcc4")
        for stage, lengths, start, colour in zip(stages, times, starts, colours, strict=True):
            bars = axes.barh(range(len(batch)), lengths, 0.6, start, color=colour, label=stage)
        totals = [f"{total:.0f}" if total >= 10 else f"{total:.2g}" for total in times.sum(axis=0)]
        axes.bar_label(bars, totals, padding=3, fontsize=8)
        axes.set_xlim(0, 1.1 * times.sum(axis=0).max() or 1)
        figure.legend(loc="outside upper right", ncols=len(stages), handlelength=1)
        yield style.Chart(
            figure,
            "Mean time in a worker at each curve's longest run, without compilation and codebook "
            "building. It depends on the machine and on what else was running.",
        )


def _milliseconds(point: Point) -> list[float]:
    seconds = [point.stage_seconds[stage] for stage in STAGES]
    rest = max(point.seconds - sum(seconds), 0)
    return [1000 * part / point.frames for part in (*seconds, rest)]


def _longest_runs(points: Sequence[Point], names: Names) -> list[Point]:
    """For each curve, the point with most frames and, among those, the PUPE nearest the target."""
    curves = defaultdict(list)
    for point in points:
        curves[names(point), point.ka].append(point)
    return [
        max(curve, key=lambda p: (p.frames, -abs(p.pupe - p.settings["system.target_pupe"])))
        for _, curve in sorted(curves.items())
    ]


def _figure(
    points: Sequence[Point], names: Names, panels: int = 1, extra_height: float = 0
) -> tuple[Figure, list[Axes]]:
    labels = [f"{style.literal(names(p), 40)}\nKa {p.ka}, {p.ebn0_db:g} dB" for p in points]
    row_height = 0.1 + 0.135 * max(label.count("\n") + 1 for label in labels)
    figure = style.new_figure(0.65 + extra_height + row_height * len(labels))
    all_axes = list(figure.subplots(1, panels, sharey=True, squeeze=False)[0])
    all_axes[0].set_yticks(range(len(labels)), labels, fontsize=8)
    all_axes[0].set_ylim(len(labels) - 0.5, -0.5)
    for axes in all_axes:
        axes.grid(axis="y", visible=False)
        axes.tick_params(axis="y", length=0)
        axes.xaxis.set_major_locator(MaxNLocator(8 // panels, steps=[1, 2, 5, 10]))
    return figure, all_axes


def _interval(axes: Axes, row: int, values: list[float | None], colour: str) -> None:
    value, low, high = np.array(values, dtype=float)
    axes.plot([low, high], [row, row], "|-", color=colour, linewidth=1.1, markersize=6)
    axes.plot(value, row, "o", color=colour)
