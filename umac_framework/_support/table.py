"""A table of text, written for a terminal, a notebook, Markdown or LaTeX. Its cells stay text."""

import html
import re
import shutil
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from umac_framework._support.terminal import printable

BLANK = "-"

_PROSE_WIDTH = 40
_NUMBERS = re.compile(r"(?:[-+]?\d[\d.]*+(?:e[-+]\d+)?%?|[-?]| to | )*+")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "{}$&#_%"}
    | {mark: f"{{{mark}}}" for mark in '[]*`"'}  # these act on a line's end or on their neighbour
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {"−": "$-$", "≤": r"$\le$", "≥": r"$\ge$", "λ": r"$\lambda$", "Λ": r"$\Lambda$"}
    | {
        letter: f"$\\{name.lower() if letter.islower() else name.title()}$"
        for letter in "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ"
        for name in unicodedata.name(letter).split()[-1:]
    }
)


@dataclass(frozen=True)
class Table:
    headers: list[str]
    rows: list[list[str]]
    title: str = ""
    notes: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        headers: Sequence[str],
        rows: Iterable[Sequence[object]],
        title: str = "",
        notes: Iterable[str] = (),
    ) -> Self:
        """Take cells of any type, with None for a blank."""
        cells = [[BLANK if cell is None else one_line(cell) for cell in row] for row in rows]
        headers = [printable(header) for header in headers]
        return cls(headers, cells, printable(title), [one_line(note) for note in notes])

    @property
    def numeric(self) -> list[bool]:
        """Whether each column holds mostly numbers."""
        columns = zip(self.headers, *self.rows, strict=True)
        return [2 * sum(map(_is_number, cells)) > len(cells) for _, *cells in columns]

    def text(self) -> str:
        """Only prose is wrapped, and nothing is cut."""
        from rich import box
        from rich.console import Console
        from rich.table import Table as Grid
        from rich.text import Text

        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        least = 0
        for numeric, header, *column in zip(self.numeric, self.headers, *self.rows, strict=True):
            longest = max(Text(text).cell_len for text in [*header.split("\n"), *column])
            prose = not numeric and longest > _PROSE_WIDTH
            justify: Any = "right" if numeric else "left"
            grid.add_column(Text(header), justify=justify, no_wrap=not prose, overflow="fold")
            least += (_PROSE_WIDTH if prose else longest) + 2
        for row in self.rows:
            grid.add_row(*map(Text, row))
        width = max(shutil.get_terminal_size((120, 24)).columns, least)
        console = Console(width=width, color_system=None, emoji=False, force_jupyter=False)
        with console.capture() as captured:
            console.print(grid)
        lines = [line.rstrip() for line in captured.get().splitlines()]
        return "\n".join(filter(None, [self.title, *lines, *self.notes]))

    def html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            parts = [
                f'<{tag} style="text-align:{side}">{html.escape(cell)}</{tag}>'
                for cell, side in zip(cells, sides, strict=True)
            ]
            return f"<tr>{''.join(parts)}</tr>"

        sides = ["right;white-space:nowrap" if numeric else "left" for numeric in self.numeric]
        title, *notes = (f"<p>{html.escape(text)}</p>" for text in [self.title, *self.notes])
        body = "\n".join(line("td", row) for row in self.typeset())
        # The classes keep a notebook from reading dollar signs as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore">{title}<table>\n'
            f"<thead>{line('th', self.headers)}</thead>\n<tbody>\n{body}\n</tbody>\n"
            f"</table>{''.join(notes)}</div>"
        )

    def markdown(self) -> str:
        headers, *rows = ([_markdown(c) for c in row] for row in [self.headers, *self.typeset()])
        rule = ["---:" if numeric else "---" for numeric in self.numeric]
        grid = "\n".join(f"| {' | '.join(row)} |" for row in [headers, rule, *rows])
        blocks = [_markdown(self.title), grid, *map(_markdown, self.notes)]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def latex(self) -> str:
        """A `tabular` that needs no package. The title and the notes are comments."""
        headers, *rows = (
            " & ".join(map(latex_text, row)) + r" \\" for row in [self.headers, *self.typeset()]
        )
        columns = "".join("r" if numeric else "l" for numeric in self.numeric)
        comments = [f"% {latex_text(text)}" for text in [self.title, *self.notes] if text]
        grid = [r"\hline", headers, r"\hline", *rows, r"\hline"]
        return "\n".join([*comments, f"\\begin{{tabular}}{{{columns}}}", *grid, "\\end{tabular}\n"])

    def typeset(self) -> list[list[str]]:
        """The rows, with a real minus sign in numbers."""
        return [
            [re.sub(r"-(?=\d)", "−", cell) if _is_number(cell) else cell for cell in row]
            for row in self.rows
        ]


def _is_number(cell: str) -> bool:
    return bool(_NUMBERS.fullmatch(cell))


def interval(low: float | None, high: float | None, style: str) -> str:
    return " to ".join("?" if end is None else format(end, style) for end in (low, high))


def one_line(value: object) -> str:
    return printable(str(value).replace("\n", " "))


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", one_line(text).translate(_LATEX))


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]|~$#]", r"\\\g<0>", html.escape(one_line(text), quote=False))
