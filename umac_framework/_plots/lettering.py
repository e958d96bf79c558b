"""Users' text in figures: it stays text, and gets a font that has its characters."""

import re
import textwrap
import warnings
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from umac_framework._support.errors import UmacWarning
from umac_framework._support.table import latex_text, one_line

KA = "$K_a$"

_LONGEST_LABEL = 120


def literal(text: str) -> str:
    """Keep matplotlib from reading a name as mathematics, or as one to leave out of the legend."""
    if len(text) > _LONGEST_LABEL:  # names differ at their ends as often as at their starts
        text = f"{text[: _LONGEST_LABEL // 2]}…{text[-_LONGEST_LABEL // 2 :]}"
    if mpl.rcParams["text.usetex"]:
        return latex_text(text)
    return re.sub("^_", "\N{ZERO WIDTH SPACE}_", one_line(text).replace("$", r"\$"))


def typeset(text: str) -> str:
    """A label written for this figure may hold mathematics, if that is well formed."""
    if mpl.rcParams["text.usetex"]:
        return text
    if text.count("$") >= 2 and not text.startswith("_"):
        with suppress(ValueError, RecursionError), warnings.catch_warnings(action="ignore"):
            MathTextParser("path").parse(one_line(text))
            return one_line(text)
    return literal(text)


def wrap(text: str, width: int) -> str:
    """Break lines between words, and never within mathematics."""
    if "$" in text.replace(KA, "").replace(r"\$", "") or mpl.rcParams["text.usetex"]:
        return text
    joined = text.replace(" = ", "\0=\0").replace(KA, "\1\1")
    lines = textwrap.fill(joined, width, break_on_hyphens=False)
    return lines.replace("\0", " ").replace("\1\1", KA).replace("\1\n\1", f"\n{KA}")


def find_fonts(texts: Iterable[Text]) -> None:
    """Add to each text an installed font for what its own lacks, or else warn."""
    for text in texts:
        if text.get_text().isascii() or text.get_usetex():
            continue
        families = list(text.get_fontfamily())
        lacking = frozenset(map(ord, text.get_text().replace("\n", "")))
        for family in families:
            path = font_manager.findfont(font_manager.FontProperties(family=[family]))
            lacking = lacking.difference(font_manager.get_font(path).get_charmap())
        if not lacking:
            continue
        text.set_text(text.get_text().replace(KA, "Ka"))  # mathematics knows no second font
        if fallback := _family_with(lacking):
            text.set_fontfamily([*families, fallback])
        else:
            message = (
                f"no installed font has the characters {''.join(map(chr, sorted(lacking)))}, so "
                "figures show boxes: install one that does, such as Noto Sans CJK, or relabel"
            )
            warnings.warn(message, UmacWarning, stacklevel=2)


@cache
def _family_with(characters: frozenset[int]) -> str | None:
    # matplotlib's own list misses the fonts installed since it was first run.
    for path in sorted(font_manager.findSystemFonts()):
        with suppress(OSError, RuntimeError):  # a damaged font, or one of pictures
            font = font_manager.get_font(path)
            if font.scalable and characters <= font.get_charmap().keys():
                font_manager.fontManager.addfont(path)
                return font.family_name
    return None
