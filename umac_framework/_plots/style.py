"""The look of the figures that we make, and how they are saved."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from umac_framework._scenario.numbers import number
from umac_framework._support.errors import InputError, located
from umac_framework._support.files import check_destination, replacing
from umac_framework._support.text import choice

WIDTHS = {"column": 3.5, "page": 7.16}  # inches, in a two-column paper
GREY = "#70757d"

_NARROWEST, _WIDEST = 2.5, 40
_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "legend.fontsize": 7,
    "legend.edgecolor": "none",
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e6ea",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "figure.dpi": 130,
    "savefig.dpi": 250,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "ps.fonttype": 42,
    "svg.hashsalt": "umac",
}
# Without dates, the same results give the same files.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
    "eps": {},
}


class PaperFigure(Figure):
    """matplotlib reads how to embed fonts only when it saves, which the user may do later."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with house_style():
            super().savefig(*arguments, **keywords)


@contextmanager
def house_style() -> Iterator[None]:
    """Use our settings wherever the user has left matplotlib's own."""
    ours = {k: v for k, v in _SETTINGS.items() if mpl.rcParams[k] == mpl.rcParamsDefault[k]}
    with mpl.rc_context(ours):
        yield


@contextmanager
def no_glyph_warnings() -> Iterator[None]:
    """`find_fonts` gives one warning for a label, where matplotlib gives one for each character."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def figure_options(width: str | float) -> dict[str, Any]:
    if isinstance(width, str) and width[:1].isalpha():
        width = WIDTHS[choice("width", width, tuple(WIDTHS))]
    with located("width"):
        inches = number(width)
    if not _NARROWEST <= inches <= _WIDEST:
        raise InputError(
            f"width is {inches:g}: give column, page, or from {_NARROWEST} to {_WIDEST} inches"
        )
    return {"figsize": (inches, 1.7 + 0.26 * inches), "layout": "constrained"}


def add_axes(figure: Figure) -> Axes:
    axes = figure.add_subplot()
    # Ticks are made when they are drawn, by which time our settings are gone.
    size = mpl.font_manager.FontProperties(size=mpl.rcParams["xtick.labelsize"])
    axes.tick_params(which="both", labelsize=size.get_size_in_points())
    axes.tick_params(grid_color=mpl.rcParams["grid.color"])
    axes.tick_params(grid_linewidth=mpl.rcParams["grid.linewidth"])
    return axes


def check_out(path: Path) -> None:
    if path.suffix[1:].lower() not in _METADATA:
        raise InputError(f"{path} names no kind of figure: end it in .{', .'.join(_METADATA)}")
    check_destination(path)


def render(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    with no_glyph_warnings(), mpl.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
        figure.savefig(buffer, format=suffix, metadata=_METADATA[suffix])
    return buffer.getvalue()


def render_all(figure: Figure, suffixes: Iterable[str]) -> dict[str, bytes]:
    """Lay the figure out for good, which spares matplotlib a trial drawing for each file."""
    if layout := figure.get_layout_engine():
        with no_glyph_warnings():
            layout.execute(figure)
    figure.set_layout_engine(None)
    return {suffix: render(figure, suffix) for suffix in suffixes}


def save(figure: Figure, path: Path) -> None:
    content = render(figure, path.suffix[1:].lower())
    with replacing(path, binary=True) as file:
        file.write(content)
