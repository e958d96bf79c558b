"""The look that all figures share, and how they are saved."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import matplotlib.style
from matplotlib.figure import Figure

from umac_framework._references.curves import Reference

Item = TypeVar("Item")

WIDTH = 7.16  # inches: the text width of a two-column paper
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#5D3A9B", "#8C510A")
MARKERS = "osD^PXph"
GREY = "#70757d"
KA_LABEL = "Active users, $K_a$"

_LONGEST_LABEL = 120
_SETTINGS = {
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e6ea",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "errorbar.capsize": 2,
    "savefig.dpi": 250,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "umac",
}
# Without dates, the same store gives the same files.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}


@dataclass(frozen=True)
class Chart:
    figure: Figure
    caption: str
    references: Sequence[tuple[str, Reference]] = ()
    """The curves drawn that were not simulated, each as `published` or `computed`."""


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in our style whatever the user's matplotlibrc says, and leave theirs as it was."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def literal(text: str, width: int) -> str:
    """Wrap a user's text, and keep matplotlib from reading it as mathematics."""
    if len(text) > _LONGEST_LABEL:  # names differ at their ends as often as at their starts
        text = f"{text[: _LONGEST_LABEL // 2]}…{text[-_LONGEST_LABEL // 2 :]}"
    return textwrap.fill(text, width, break_on_hyphens=False).replace("$", r"\$")


def add_legend(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    """Put the legend beside the axes, where it hides no data, and make the figure fit it."""
    labels = [literal(label, 36) for _, label in entries]
    handles = [handle for handle, _ in entries]
    figure.legend(handles, labels, loc="outside right upper", handlelength=2.4)
    needed = sum(0.2 + 0.135 * label.count("\n") for label in labels) + 0.3
    figure.set_figheight(max(figure.get_figheight(), needed))


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def render(figure: Figure) -> dict[str, bytes]:
    """Return the figure's files by suffix."""
    files = {}
    for suffix, metadata in _METADATA.items():
        buffer = io.BytesIO()
        figure.savefig(buffer, format=suffix, metadata=metadata)
        figure.set_layout_engine("none")  # lay out once, not for each format
        files[suffix] = buffer.getvalue()
    return files
