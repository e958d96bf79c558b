"""Puts the legend where it hides no data."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from umac_framework._plots import lettering

_MOST_INSIDE = 6
_CHARACTERS_PER_INCH = 14
_COMPACT: dict[str, Any] = {"handlelength": 2.2, "columnspacing": 1.2, "labelspacing": 0.35}


def add_legend(axes: Axes, figure: Figure | None) -> None:
    """List every labelled artist. If the `figure` is ours, it may grow to hold the legend below."""
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    if not entries:
        return
    if figure is None:
        _make(axes, entries, 60)
        return
    width = round(_CHARACTERS_PER_INCH * min(figure.get_figwidth(), 4.5))
    if layout := figure.get_layout_engine():
        layout.execute(figure)
    if len(entries) <= _MOST_INSIDE and not axes.patches:
        legend = _make(axes, entries, width, loc="best")
        if _is_clear(axes, legend):
            return
        legend.remove()
    _put_below(axes, figure, entries, width)


def _make(axes: Axes, entries: dict[str, Any], width: int, **place: Any) -> Legend:
    labels = [lettering.wrap(label, width) for label in entries]
    legend = axes.legend(list(entries.values()), labels, **_COMPACT, **place)
    lettering.find_fonts(legend.get_texts())
    return legend


def _is_clear(axes: Axes, legend: Legend) -> bool:
    box = legend.get_window_extent().padded(2)
    if box.width > 0.8 * axes.bbox.width:
        return False
    paths = [line.get_transform().transform_path(line.get_path()) for line in axes.lines]
    paths += [
        bars.get_transform().transform_path(p)
        for bars in axes.collections
        for p in bars.get_paths()
    ]
    return not any(
        box.count_contains(path.vertices) or path.intersects_bbox(box, filled=False)
        for path in paths
        if np.size(path.vertices)
    )


def _put_below(axes: Axes, figure: Figure, entries: dict[str, Any], width: int) -> None:
    taken, frame = axes.get_tightbbox() or axes.bbox, axes.bbox
    left, below = 72 * (taken.p0 - frame.p0) / figure.dpi
    corner = offset_copy(axes.transAxes, figure, left, below - 2, "points")
    place = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": corner}
    for columns in range(min(len(entries), 5), 0, -1):
        legend = _make(axes, entries, width, ncols=columns, borderaxespad=0, **place)
        box = legend.get_window_extent()
        if box.width <= frame.x1 - taken.x0:
            break
    figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)


def add_key(axes: Axes, label: str, **look: Any) -> None:
    """Add an entry that explains a mark. It is on the axes, so that a later legend has it too."""
    if label not in axes.get_legend_handles_labels()[1]:
        axes.add_line(Line2D([], [], label=label, **look))
