"""PUPE against Eb/N0."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from umac_framework._interfaces.system import System
from umac_framework._report import style
from umac_framework._report.naming import Names, describe, system_of
from umac_framework._results import Point

FEW_FRAMES = 10
_CURVES = 6
_PALE = 0.3

Curve = tuple[str, list[Point]]


def pupe_charts(points: Sequence[Point], names: Names) -> Iterator[style.Chart]:
    loads: dict[System, dict[int, dict[str, list[Point]]]] = defaultdict(dict)
    for point in sorted(points, key=lambda point: (point.ka, point.ebn0_db)):
        at_load = loads[system_of(point)].setdefault(point.ka, defaultdict(list))
        at_load[f"{names(point)}, Ka\N{NO-BREAK SPACE}{point.ka}"].append(point)
    for system, by_ka in loads.items():
        for curves in _pack([list(at_load.items()) for at_load in by_ka.values()]):
            yield _chart(system, curves)


def _pack(loads: list[list[Curve]]) -> list[list[Curve]]:
    """Fill figures with curves, keeping those of one load together where they fit."""
    figures: list[list[Curve]] = []
    for curves in loads:
        for batch in style.batches(curves, _CURVES):
            if not figures or len(figures[-1]) + len(batch) > _CURVES:
                figures.append([])
            figures[-1] += batch
    return figures


def _chart(system: System, curves: list[Curve]) -> style.Chart:
    figure = style.new_figure(3.6)
    axes = figure.subplots()
    axes.set(xlabel="$E_b/N_0$ (dB)", ylabel="PUPE (simulated)", yscale="log")
    legend: list[tuple[Any, str]] = []
    for (name, points), colour, marker in zip(curves, style.COLOURS, style.MARKERS, strict=False):
        _draw(axes, points, colour, marker)
        legend.append((Line2D([], [], color=colour, marker=marker), name))
    target = axes.axhline(system.target_pupe, color=style.GREY, linestyle="--", linewidth=0.9)
    legend.append((target, f"target {system.target_pupe:g}"))
    drawn = [point for _, points in curves for point in points]
    key: dict[str, Any] = {"color": style.GREY, "linestyle": "none"}
    if any(point.missed and point.frames < FEW_FRAMES for point in drawn):
        pale = Line2D([], [], marker="o", alpha=_PALE, **key)
        legend.append((pale, f"under {FEW_FRAMES} frames"))
    if any(not point.missed for point in drawn):
        limit = Line2D([], [], marker="v", markerfacecolor="white", **key)
        legend.append((limit, "no error seen: upper limit"))
    lowest = min(system.target_pupe, *(point.pupe or point.pupe_high for point in drawn))
    axes.set_ylim(lowest / 4, 1.25)
    style.add_legend(figure, legend)
    return style.Chart(
        figure, f"Simulated PUPE with 95% intervals taken over frames. {describe(system)}."
    )


def _draw(axes: Axes, points: list[Point], colour: str, marker: str) -> None:
    joined = [point for point in points if point.missed and point.frames >= FEW_FRAMES]
    axes.plot([p.ebn0_db for p in joined], [p.pupe for p in joined], color=colour)
    rough = [point for point in points if point.missed and point.frames < FEW_FRAMES]
    for chosen, alpha in ((joined, 1.0), (rough, _PALE)):
        below = [max(p.pupe - p.pupe_low, 0) for p in chosen]
        above = [max(p.pupe_high - p.pupe, 0) for p in chosen]
        x, y = [p.ebn0_db for p in chosen], [p.pupe for p in chosen]
        axes.errorbar(x, y, [below, above], fmt=marker, color=colour, alpha=alpha, elinewidth=0.8)
    flawless = [point for point in points if not point.missed]
    x, y = [p.ebn0_db for p in flawless], [p.pupe_high for p in flawless]
    axes.plot(x, y, "v", color=colour, markerfacecolor="white", markersize=6)
