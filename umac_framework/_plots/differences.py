"""Each variant's error rate less its baseline's, on the same frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from umac_framework._plots import lettering, references
from umac_framework._plots.canvas import Canvas
from umac_framework._plots.request import NothingToDraw
from umac_framework._plots.rows import label_rows
from umac_framework._plots.style import GREY
from umac_framework._plots.sweeps import series_of, swept_axis
from umac_framework._results import ComparedPoint
from umac_framework._results.naming import metric_name

_NO_COMPARISON = "there is no variant beside a baseline: add some with `compare`"


def differences(canvas: Canvas) -> None:
    baselines = _baselines(canvas.data.compared)
    chosen = canvas.choose(canvas.data.compared, _NO_COMPARISON)
    points = [point for point in chosen if point.difference is not None]
    if not points:
        raise NothingToDraw(_NO_COMPARISON)
    canvas.name([*points, *(baselines[id(p)] for p in points if id(p) in baselines)])

    def baseline_name(point: ComparedPoint) -> str:
        known = baselines.get(id(point))
        return lettering.literal(point.baseline) if known is None else canvas.label(known)

    names = {baseline_name(point) for point in points}
    zero: dict[str, Any] = {"color": GREY, "linestyle": "-", "linewidth": 0.8}
    if len(names) == 1 and id(points[0]) in baselines:
        zero["color"] = canvas.look(baselines[id(points[0])])["color"]
    if len(names) == 1:
        canvas.keys[f"baseline: {min(names)}"] = zero
    suffixes = {id(p): f" less {baseline_name(p)}" * (len(names) > 1) for p in points}
    name = metric_name(points)
    quantity = f"{name[0].upper() + name[1:]} less the baseline's"
    if len({(point.ka, point.ebn0_db) for point in points}) == 1:
        label_rows(canvas, points, [suffixes[id(point)] for point in points])
        _draw_rows(canvas, points)
        canvas.axes.axvline(0, zorder=1.5, **zero)
        canvas.axes.set_xlabel(quantity)
    else:
        _draw_curves(canvas, points, suffixes)
        canvas.axes.axhline(0, zorder=1.5, **zero)
        canvas.axes.set_ylabel(quantity.replace(" less", "\nless") if len(name) > 12 else quantity)
    canvas.caption = (
        "Paired differences on the same messages and noise, with 95% intervals. A variant beats "
        "the baseline where its whole interval is below zero."
    )
    if any(point.assumes_no_stalls for point in points):
        canvas.caption += " At some points that holds only for frames that do not stall."


def _baselines(compared: Sequence[ComparedPoint]) -> dict[int, ComparedPoint]:
    """Each variant's baseline, by the variant's `id`. It comes before its variants."""
    latest = {point.label: point for point in compared if point.difference is None}
    found = {}
    for point in compared:
        if point.difference is None:
            latest[point.label] = point
        elif point.baseline in latest:
            found[id(point)] = latest[point.baseline]
    return found


def _draw_curves(canvas: Canvas, points: Sequence[ComparedPoint], suffixes: dict[int, str]) -> None:
    along = swept_axis(points)
    own = references.own_curves(canvas, points, along, "difference")
    for series in series_of(canvas, points, lambda point: suffixes[id(point)]):
        x, gap = series.values(lambda p: getattr(p, along)), series.values(lambda p: p.difference)
        low = series.values(lambda p: p.difference_low)
        high = series.values(lambda p: p.difference_high)
        canvas.curve(x, gap, series.look)
        canvas.bars(x, gap, low, high, series.look["color"])
    references.draw_own(canvas, own, points)
    canvas.set_x(along)


def _draw_rows(canvas: Canvas, points: Sequence[ComparedPoint]) -> None:
    for row, point in enumerate(points):
        look = canvas.look(point)
        ends = np.array([point.difference_low, point.difference_high], dtype=float)
        canvas.axes.plot(ends, [row, row], "|-", color=look["color"], linewidth=0.9)
        canvas.axes.plot([point.difference or 0], [row], **look)
