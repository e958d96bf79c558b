"""Required Eb/N0 against Ka."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from umac_framework._plots import lettering, references
from umac_framework._plots.canvas import Canvas
from umac_framework._plots.source import Data
from umac_framework._results import Point, Threshold
from umac_framework._results.naming import Result, curve_of, metric_name, shared_facts

FEW_FRAMES = 10

_MET: dict[str, Any] = {
    "marker": "v",
    "markerfacecolor": "white",
    "markersize": 5.5,
    "linestyle": "none",
}
_UNANSWERED = {"markersize": 7, "markeredgewidth": 0.3, "linestyle": "none"}
_UP, _DOWN = r"$\uparrow$", r"$\downarrow$"


def required_ebn0(canvas: Canvas) -> None:
    data = canvas.data
    results: list[Result] = [*data.thresholds, *sufficient_points(data, canvas.request.probes)]
    results = canvas.choose(
        results,
        "there is no threshold, and no point that met its target: run `threshold`, or draw pupe",
    )
    own = references.own_curves(canvas, results, "ka", "required_ebn0_db")
    on_axes = [*canvas.layers.results, *results]
    published = references.chosen_published(canvas, on_axes)
    bounds = references.chosen_bounds(canvas, on_axes)
    canvas.layers.results = on_axes
    canvas.layers.remove_references()
    schemes: dict[tuple[str, float], list[Result]] = defaultdict(list)
    for result in results:
        target = references.setting_of(result)[0].target_pupe
        schemes[canvas.data.names(result), target].append(result)
    targets = sorted({target for _, target in schemes}, reverse=True)
    for (_, target), scheme in schemes.items():
        label = canvas.label(scheme[0]) + f", target {target:g}" * (len(targets) > 1)
        dashes = ("-", "--", ":", "-.")[targets.index(target) % 4]
        _draw_scheme(canvas, scheme, label, {"linestyle": dashes} | canvas.look(scheme[0]))
    _mark_unanswered(canvas, [result for result in results if isinstance(result, Threshold)])
    references.draw_own(canvas, own, results)
    references.draw_published(canvas, published, on_axes)
    references.draw_bounds(canvas, bounds, results)
    canvas.set_x("ka")
    canvas.axes.set_ylabel("Required $E_b/N_0$ (dB)")
    canvas.shared += map(lettering.literal, shared_facts(results))
    if len(targets) == 1:
        canvas.shared.append(f"{metric_name(results)} = {targets[0]:g}")
    canvas.caption = "The simulated Eb/N0 that meets the target, with 95% intervals."


def sufficient_points(data: Data, probes: bool) -> list[Point]:
    """At each load with no search, the lowest simulated Eb/N0 that met the target."""
    searched = set(map(curve_of, data.thresholds))
    lowest: dict[tuple[str, int], Point] = {}
    for point in sorted(data.points, key=lambda point: point.ebn0_db):
        met = point.frames >= FEW_FRAMES and point.error_rate <= point.system.target_pupe
        asked = probes or not point.probe
        if met and asked and curve_of(point) not in searched:
            lowest.setdefault((data.names(point), point.ka), point)
    return list(lowest.values())


def _draw_scheme(canvas: Canvas, scheme: list[Result], label: str, look: dict[str, Any]) -> None:
    axes, colour = canvas.axes, look["color"]
    found = {t.ka: t for t in sorted(scheme, key=lambda t: t.frames) if isinstance(t, Threshold)}
    if met := sorted((point.ka, point.ebn0_db) for point in scheme if isinstance(point, Point)):
        x, y = np.transpose(met)
        canvas.curve(x, y, _MET | {"color": colour, "label": "_" if found else label})
        canvas.keys["target met here, no search"] = _MET
    if not found:
        return
    rows = [(ka, t.required_ebn0_db, t.low_db, t.high_db) for ka, t in sorted(found.items())]
    loads, required, low, high = np.array(rows, dtype=float).T
    canvas.curve(loads, required, look | {"label": label})
    canvas.bars(loads, required, low, high, colour)
    for end, direction in ((low, -1), (high, 1)):
        for place in np.column_stack([loads, required])[np.isnan(end) & ~np.isnan(required)]:
            arrow = {"arrowstyle": "<-", "color": colour, "linewidth": 0.7}  # an open interval
            axes.annotate("", place, (0, 14 * direction), "data", "offset points", arrow)


def _mark_unanswered(canvas: Canvas, thresholds: Sequence[Threshold]) -> None:
    """Put an arrow at the edge beyond which the answer lies, if there is one at all."""
    taken: dict[tuple[int, bool], int] = defaultdict(int)
    for found in thresholds:
        if found.required_ebn0_db is not None:
            continue
        below = found.stopped_by == "range" and found.high_db is not None
        inset = 0.04 + 0.06 * taken[found.ka, below]
        taken[found.ka, below] += 1
        look: dict[str, Any] = _UNANSWERED | {"marker": _DOWN if below else _UP}
        canvas.axes.plot(
            [found.ka],
            [inset if below else 1 - inset],
            color=canvas.look(found)["color"],
            transform=canvas.axes.get_xaxis_transform(),
            zorder=3,
            **look,
        )
        canvas.keys["below the range searched" if below else "target not reached"] = look
    if taken:
        canvas.axes.margins(y=0.06 + 0.08 * max(taken.values()))  # room for the arrows
