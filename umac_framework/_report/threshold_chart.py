"""Required Eb/N0 against Ka, beside the bound and the published curves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from umac_framework._interfaces.system import System
from umac_framework._references.curves import Reference, computed_bound, published_curves
from umac_framework._report import style
from umac_framework._report.naming import Names, describe, system_of
from umac_framework._report.pupe_chart import FEW_FRAMES
from umac_framework._results import Point, Threshold

_PUBLISHED_MARKERS = "os^Dx+*"
_PUBLISHED_COLOURS = ("#70757d", "#b08968", "#7f9cb8", "#8aa67b")


@dataclass
class _Scheme:
    searched: dict[int, Threshold] = field(default_factory=dict)
    sufficient: dict[int, float] = field(default_factory=dict)
    """At loads with no search, the lowest simulated Eb/N0 that met the target."""


def threshold_charts(
    thresholds: Sequence[Threshold], points: Sequence[Point], names: Names
) -> Iterator[style.Chart]:
    for system, schemes in _by_system(thresholds, points, names).items():
        largest = max(max(s.searched | s.sufficient) for s in schemes.values())
        published = published_curves(system)
        largest = max([largest, *(max(curve.points) for curve in published)])
        bound = computed_bound(system, round(1.05 * largest) + 1)
        for batch in style.batches(list(schemes.items()), len(style.COLOURS)):
            yield _chart(system, batch, published, bound)


def _by_system(
    thresholds: Sequence[Threshold], points: Sequence[Point], names: Names
) -> dict[System, dict[str, _Scheme]]:
    systems: dict[System, dict[str, _Scheme]] = defaultdict(lambda: defaultdict(_Scheme))
    for found in thresholds:
        system = system_of(found).model_copy(update={"target_pupe": found.target_pupe})
        systems[system][names(found)].searched[found.ka] = found
    searched = {(found.fingerprint, found.ka, found.seed) for found in thresholds}
    for point in sorted(points, key=lambda point: point.ebn0_db):
        system = system_of(point)
        meets_target = point.frames >= FEW_FRAMES and point.pupe <= system.target_pupe
        if meets_target and (point.fingerprint, point.ka, point.seed) not in searched:
            systems[system][names(point)].sufficient.setdefault(point.ka, point.ebn0_db)
    return systems


def _chart(
    system: System,
    schemes: Sequence[tuple[str, _Scheme]],
    published: list[Reference],
    bound: Reference | None,
) -> style.Chart:
    figure = style.new_figure(3.9)
    axes = figure.subplots()
    axes.set(xlabel=style.KA_LABEL, ylabel="Required $E_b/N_0$ (dB)")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    legend: list[tuple[Any, str]] = []
    for (name, scheme), colour, marker in zip(schemes, style.COLOURS, style.MARKERS, strict=False):
        legend.append((_draw_scheme(axes, scheme, colour, marker), f"{name} (simulated)"))
    caption = f"The Eb/N0 that meets the target, with 95% intervals. {describe(system)}."
    if any(scheme.sufficient for _, scheme in schemes):
        legend.append((_limit_marks(axes, {}, style.GREY), "target met here; no search"))
        caption += " A hollow triangle is the lowest simulated point that met the target."
    if any(t.required_ebn0_db is None for _, s in schemes for t in s.searched.values()):
        caption += " Searches with no answer leave gaps: the table says why."
    references = [("published", curve) for curve in published]
    look: dict[str, Any] = {"lw": 0.8, "markersize": 3.4, "mfc": "white", "mew": 0.8, "zorder": 1.8}
    for curve, marker, colour in zip(
        published, cycle(_PUBLISHED_MARKERS), cycle(_PUBLISHED_COLOURS)
    ):
        (line,) = axes.plot(*_columns(curve.points), marker=marker, color=colour, **look)
        legend.append((line, f"{curve.name} (published)"))
    if bound:
        (line,) = axes.plot(*_columns(bound.points), "k--", linewidth=1.1, zorder=1.9)
        legend.append((line, f"{bound.name} (computed)"))
        references.append(("computed", bound))
    axes.set_xlim(left=0)
    style.add_legend(figure, legend)
    return style.Chart(figure, caption, references)


def _draw_scheme(axes: Axes, scheme: _Scheme, colour: str, marker: str) -> Line2D:
    """Draw a scheme, and return the artist that stands for it in the legend."""
    limits = _limit_marks(axes, scheme.sufficient, colour)
    if not scheme.searched:
        return limits
    rows = [(ka, t.required_ebn0_db, t.low_db, t.high_db) for ka, t in scheme.searched.items()]
    loads, required, low, high = np.array(sorted(rows), dtype=float).T
    (line,) = axes.plot(loads, required, color=colour, marker=marker, zorder=3)
    spans = np.nan_to_num([required - low, high - required]).clip(0)
    axes.errorbar(loads, required, spans, fmt="none", color=colour, elinewidth=0.8, zorder=3)
    for unknown, direction in ((np.isnan(low), -1), (np.isnan(high), 1)):
        for ka, ebn0_db in zip(loads[unknown], required[unknown], strict=True):
            arrow = {"arrowstyle": "<-", "color": colour, "linewidth": 0.8}  # an open interval
            offset = (0, 16 * direction)
            axes.annotate("", (ka, ebn0_db), offset, textcoords="offset points", arrowprops=arrow)
    return line


def _limit_marks(axes: Axes, points: dict[int, float], colour: str) -> Line2D:
    x, y = _columns(points)
    return axes.plot(x, y, "v", color=colour, mfc="white", mew=1.3, markersize=7, zorder=3)[0]


def _columns(points: dict[int, float]) -> tuple[list[int], list[float]]:
    return list(points), list(points.values())
