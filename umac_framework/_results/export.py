"""A store's results as CSV, TSV or JSON, or as a table in Markdown or LaTeX."""

import codecs
import csv
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import IO, Any, NamedTuple

from umac_framework._interfaces.slots import STAGES
from umac_framework._results import (
    ComparedPoint,
    Frame,
    Point,
    Store,
    StorePath,
    Threshold,
)
from umac_framework._results.naming import Names, Result, unify_labels
from umac_framework._results.summaries import summary
from umac_framework._support.errors import InputError
from umac_framework._support.files import replacing
from umac_framework._support.terminal import printable
from umac_framework._support.text import choice

KINDS = ("points", "frames", "thresholds", "comparisons")
FORMATS = ("csv", "tsv", "json", "markdown", "latex")

_POINT_COLUMNS = ("ka", "ebn0_db", "seed", "label", "key", "genie_aided")
_SUFFIXES = {"md": "markdown", "tex": "latex"}
_FORMULA_STARTS = ("=", "+", "-", "@")


class _Table(NamedTuple):
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]


def export(
    store: StorePath,
    out: StorePath | None = None,
    *,
    what: str = "points",
    format: str | None = None,
) -> None:
    """Write a store's `points`, `frames`, `thresholds` or `comparisons`, a row for each.

    `format` is `csv`, `tsv`, `json`, `markdown` or `latex`: by default the suffix of `out`, or else
    `csv`. Without `out`, the rows go to standard output.
    """
    path = None if out is None else Path(out).expanduser()
    suffix = path.suffix[1:].lower() if path else ""
    if not format:
        format = suffix if suffix in (*FORMATS, *_SUFFIXES) else "csv"
    what, format = (
        choice("what", what, KINDS),
        choice("format", _SUFFIXES.get(format, format), FORMATS),
    )
    with Store(store) as source:
        if format in ("markdown", "latex"):
            short = summary(_asked_for(source, what))
            with _destination(path) as file:
                file.write(short.markdown() if format == "markdown" else short.latex())
            return
        table = _read(source, what, (lambda value: value) if format == "json" else _cell)
        with _destination(path) as file:
            if format == "json":
                _write_json(table, file)
            else:
                _write_cells(table, file, "," if format == "csv" else "\t")


@contextmanager
def _destination(path: Path | None) -> Iterator[Any]:
    """A file, or standard output in UTF-8 whatever the locale."""
    if path:
        with replacing(path) as file:
            yield file
    elif buffer := getattr(sys.stdout, "buffer", None):
        sys.stdout.flush()
        yield codecs.getwriter("utf-8")(buffer)
        buffer.flush()
    else:
        yield sys.stdout


def _asked_for(store: Store, what: str) -> Sequence[Result]:
    """The results for a short table, in the order in which it is read."""
    if what == "frames":
        raise InputError("frames are too many for a paper's table: export them as csv, tsv or json")
    if what == "comparisons":
        return [point for variants in store.comparisons() for point in variants]
    results: Sequence[Result] = store.thresholds()
    if what == "points":
        results = [p for p in unify_labels(store.points(), store.thresholds()) if not p.probe]
    names = Names(results)
    return sorted(results, key=lambda r: (names(r), r.ka, getattr(r, "ebn0_db", 0)))


def _read(store: Store, what: str, cell: Callable[[Any], Any]) -> _Table:
    if what == "frames":
        return _Table((*Frame._fields, *_POINT_COLUMNS), _frame_rows(store, cell))
    if what == "thresholds":
        table = _tabulate(Threshold, store.thresholds())
    elif what == "comparisons":
        table = _tabulate(ComparedPoint, [row for rows in store.comparisons() for row in rows])
    else:
        table = _tabulate(Point, store.points())
    return _Table(table.columns, (list(map(cell, row)) for row in table.rows))


def _frame_rows(store: Store, cell: Callable[[Any], Any]) -> Iterator[tuple[Any, ...]]:
    for point in store.points():
        where = tuple(cell(getattr(point, column)) for column in _POINT_COLUMNS)
        for frame in store.frames(point.key):
            yield frame + where


def _tabulate(kind: type[Point | Threshold], records: Sequence[Point | Threshold]) -> _Table:
    """Give each setting and stage a column. Sorted rows let a plot join a curve's points."""
    nested = ("settings", "versions", "stage_seconds")
    # A number comes first, as pgfplots takes a line that starts with # or % for a comment.
    plain = ["ka", *(f.name for f in fields(kind) if f.name not in ("ka", *nested))]
    rows = []
    for record in sorted(records, key=lambda r: (r.label, r.ka, getattr(r, "ebn0_db", 0))):
        row = {name: getattr(record, name) for name in plain}
        if isinstance(record, Point):
            del row["stopped_by"]
            row |= {f"{stage}_seconds": record.stage_seconds[stage] for stage in STAGES}
            row |= {f"version.{name}": version for name, version in record.versions.items()}
        rows.append(row | record.settings)
    columns = list(dict.fromkeys(name for row in rows for name in row)) or plain
    return _Table(columns, ([row.get(name) for name in columns] for row in rows))


def _write_json(table: _Table, file: IO[str]) -> None:
    file.write("[")
    for index, row in enumerate(table.rows):
        file.write(",\n" if index else "\n")
        file.write(json.dumps(dict(zip(table.columns, row, strict=True))))
    file.write("\n]\n")


def _write_cells(table: _Table, file: IO[str], delimiter: str) -> None:
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    writer.writerow(map(_text_cell, table.columns))
    writer.writerows(table.rows)


def _cell(value: Any) -> str:
    """pgfplots skips `nan` but not an empty cell, and splits at a comma even within quotes."""
    if value is None:
        return "nan"
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, list):
        return _text_cell(" ".join(map(str, value)))
    return _text_cell(str(value))


def _text_cell(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    line = printable(text).replace("\n", "\\n")
    return f"'{line}" if line.lstrip().startswith(_FORMULA_STARTS) else line
