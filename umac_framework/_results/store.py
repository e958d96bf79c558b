"""Reading and writing results. Every write can be repeated without counting anything twice."""

import json
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self, TypeVar

from umac_framework._results.database import connect, explained, transaction
from umac_framework._results.records import ComparedPoint, Frame, Point, Setup, Threshold
from umac_framework._results.tally import Tally
from umac_framework._support.errors import InputError

Record = TypeVar("Record")
StorePath = str | os.PathLike[str]

_COLUMNS = ", ".join(Frame._fields)
_SUMS = ", ".join(f"sum({column})" for column in Frame._fields)
_POINT_ID = "SELECT id FROM points WHERE key = ?"
_ADD_FRAME = f"INSERT OR IGNORE INTO frames VALUES (?{', ?' * len(Frame._fields)})"
_ADD_FINDING = """INSERT INTO findings VALUES (?, ?, ?, ?) ON CONFLICT (kind, key) DO UPDATE
    SET frames = excluded.frames, record = excluded.record WHERE excluded.frames >= frames"""
_ALL_FRAMES = range(2**62)


class Store:
    """One SQLite file of frames, thresholds and comparisons. Use it in a `with` statement."""

    def __init__(self, path: StorePath | None, *, create: bool = False) -> None:
        self.path = None if path is None else Path(path).expanduser()
        self._connection = connect(self.path, create=create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._connection.close()

    def points(self) -> list[Point]:
        """Return each operating point with all its frames summed, oldest first."""
        rows = self._select(
            f"""SELECT setup, sums.* FROM points JOIN (
                SELECT point, count(*), sum(missed * missed), {_SUMS} FROM frames GROUP BY point
            ) AS sums ON point = id ORDER BY id"""
        )
        return [
            Tally(count, squares, Frame(*sums)).point(self._parse(setup, lambda s: Setup(**s)))
            for setup, _, count, squares, *sums in rows
        ]

    def setup(self, key: str) -> Setup | None:
        """Return what was simulated under this key, if anything."""
        rows = list(self._select("SELECT setup FROM points WHERE key = ?", key))
        return self._parse(rows[0][0], lambda fields: Setup(**fields)) if rows else None

    def frames(self, key: str, numbers: range = _ALL_FRAMES) -> Iterator[Frame]:
        """Yield a point's frames in order."""
        query = f"""SELECT {_COLUMNS} FROM frames
            WHERE point = ({_POINT_ID}) AND frame >= ? AND frame < ? ORDER BY frame"""
        return map(Frame._make, self._select(query, key, numbers.start, numbers.stop))

    def thresholds(self) -> list[Threshold]:
        """Return the longest search for each scheme, load, target and seed."""
        return self._findings("threshold", lambda fields: Threshold(**fields))

    def comparisons(self) -> list[list[ComparedPoint]]:
        """Return the variants at each compared operating point, the baseline first."""
        return self._findings("comparison", lambda rows: [ComparedPoint(**row) for row in rows])

    def add_frames(self, setup: Setup, frames: Iterable[Frame]) -> int:
        """Store the frames that are new, and return their number."""
        with self._writing() as connection:
            connection.execute(
                "INSERT OR IGNORE INTO points (key, setup) VALUES (?, ?)",
                (setup.key, json.dumps(vars(setup))),
            )
            (point,) = connection.execute(_POINT_ID, (setup.key,)).fetchone()
            return connection.executemany(_ADD_FRAME, ((point, *row) for row in frames)).rowcount

    def add_threshold(self, found: Threshold) -> None:
        key = f"{found.fingerprint} {found.ka} {found.target_pupe} {found.seed}"
        weight = 0 if found.required_ebn0_db is None else found.frames  # an answer beats none
        self._add_finding("threshold", key, weight, asdict(found))

    def add_comparison(self, variants: Sequence[ComparedPoint]) -> None:
        key = " ".join(variant.key for variant in variants)
        self._add_finding("comparison", key, variants[0].frames, [asdict(v) for v in variants])

    def absorb(self, other: "Store") -> int:
        """Copy in all that another store holds, and return the number of new frames."""
        added = 0
        for (text,) in list(other._select("SELECT setup FROM points ORDER BY id")):
            setup = other._parse(text, lambda fields: Setup(**fields))
            added += self.add_frames(setup, other.frames(setup.key))
        for found in other.thresholds():
            self.add_threshold(found)
        for variants in other.comparisons():
            self.add_comparison(variants)
        return added

    def _add_finding(self, kind: str, key: str, frames: int, record: object) -> None:
        with self._writing() as connection:
            connection.execute(_ADD_FINDING, (kind, key, frames, json.dumps(record)))

    def _findings(self, kind: str, build: Callable[[Any], Record]) -> list[Record]:
        rows = self._select("SELECT record FROM findings WHERE kind = ? ORDER BY rowid", kind)
        return [self._parse(text, build) for (text,) in rows]

    def _parse(self, text: str, build: Callable[[Any], Record]) -> Record:
        try:
            return build(json.loads(text))
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.path} is damaged ({error}): name another file") from None

    def _select(self, query: str, *values: object) -> Iterator[Any]:
        with explained(self.path):
            cursor = self._connection.execute(query, values)
            while rows := cursor.fetchmany(1024):
                yield from rows

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path), transaction(self._connection):
            yield self._connection


def merge(sources: Iterable[StorePath], into: StorePath) -> int:
    """Copy stores into another, which is made if need be. Return the number of new frames."""
    paths = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    for path in paths:  # refuse a bad source before anything is written
        with Store(path):
            pass
    added = 0
    with Store(into, create=True) as target:
        for path in paths:
            if not Path(path).expanduser().samefile(Path(into).expanduser()):
                with Store(path) as source:
                    added += target.absorb(source)
    return added
