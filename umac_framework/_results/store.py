"""Reading and writing results. Every write can be repeated without counting anything twice."""

import inspect
import json
import os
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, Self, TypeVar

from umac_framework._results import formats
from umac_framework._results.database import connect, explained, transaction
from umac_framework._results.records import ComparedPoint, Frame, Point, Setup, Threshold
from umac_framework._results.sums import summed
from umac_framework._results.tally import Tally, point_of
from umac_framework._statistics.intervals import rate_interval
from umac_framework._support.errors import InputError

Record = TypeVar("Record")
StorePath = str | os.PathLike[str]

_COLUMNS = ", ".join(Frame._fields)
_POINT_ID = "SELECT id FROM points WHERE key = :key"
_OF_POINT = f"WHERE point = ({_POINT_ID})"
_ADD_FRAME = (
    f"INSERT OR IGNORE INTO frames (point, {_COLUMNS}) VALUES (?{', ?' * len(Frame._fields)})"
)
_ADD_FINDING = """INSERT INTO findings VALUES (?, ?, ?, ?) ON CONFLICT (kind, key) DO UPDATE
    SET frames = excluded.frames, record = excluded.record WHERE excluded.frames >= frames"""
_METHOD: tuple[Callable[..., Any], ...] = summed, Tally, rate_interval
_ALL_FRAMES = range(2**62)
_PAGE_FRAMES = 4096
_FIRST_FRAMES = 32
_SUMMARISED_FRAMES = 1000
"""A point of so many frames keeps its figures, so that readers need not sum it again."""


class Store:
    """One SQLite file of frames, thresholds and comparisons. Use it in a `with` statement."""

    def __init__(self, path: StorePath | None, *, create: bool = False) -> None:
        self.path = None if path is None else Path(path).expanduser()
        self._connection = connect(self.path, create=create)
        self._summarises = create and path is not None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *details: object) -> None:
        with closing(self._connection), suppress(OSError, InputError):  # readers can do without
            if self._summarises and error is None:
                for setup in self._setups():
                    if self._count(setup) >= _SUMMARISED_FRAMES and not self._summary(setup):
                        kept = self._tally(setup).figures(setup.metric)
                        self.add_finding("summary", setup.key, kept["frames"], [_method(), kept])

    def points(self) -> list[Point]:
        """Return each operating point with all its frames summed, oldest first."""
        return [
            point_of(setup, self._summary(setup) or self._tally(setup).figures(setup.metric))
            for setup in self._setups()
            if self._count(setup)
        ]

    def setup(self, key: str) -> Setup | None:
        """Return what was simulated under this key, if anything."""
        rows = self._select("SELECT setup FROM points WHERE key = :key", key=key)
        return self._parse(rows[0][0], lambda fields: Setup(**fields)) if rows else None

    def frames(self, key: str, numbers: range = _ALL_FRAMES) -> Iterator[Frame]:
        """Yield a point's frames in order. No lock is held while the caller has its turn."""
        setup, start = self.setup(key), numbers.start
        while setup is not None:
            query = f"""SELECT {_COLUMNS} FROM {self._frames_table()} {_OF_POINT}
                AND frame >= :start AND frame < :stop ORDER BY frame LIMIT {_PAGE_FRAMES}"""
            page = self._select(query, key=key, ka=setup.ka, start=start, stop=numbers.stop)
            yield from map(Frame._make, page)
            if len(page) < _PAGE_FRAMES:
                return
            start = page[-1][0] + 1

    def thresholds(self) -> list[Threshold]:
        """Return the longest search for each scheme, load, target and seed."""
        return self.findings("threshold", lambda fields: Threshold(**fields))

    def comparisons(self) -> list[list[ComparedPoint]]:
        """Return the variants at each compared operating point, the baseline first."""
        return self.findings("comparison", lambda rows: list(map(self._compared, rows)))

    def add_frames(self, setup: Setup, frames: Iterable[Frame]) -> int:
        """Store the frames that are new, and return their number."""
        with self._writing() as connection:
            connection.execute(
                "INSERT OR IGNORE INTO points (key, setup) VALUES (?, ?)",
                (setup.key, json.dumps(vars(setup))),
            )
            (point,) = connection.execute(_POINT_ID, {"key": setup.key}).fetchone()
            if (stored := self.setup(setup.key)) and (joined := _joined(stored, setup)) != stored:
                self._rewrite(joined)
            return connection.executemany(_ADD_FRAME, map((point,).__add__, frames)).rowcount

    def inputs(self, fingerprint: str) -> dict[str, list[str]]:
        """Return the digest and the path of each of the user's files that made these frames."""
        query = "SELECT record FROM findings WHERE kind = 'inputs' AND key = :key"
        rows = self._select(query, key=fingerprint)
        return self._parse(rows[0][0], lambda record: dict(record[1])) if rows else {}

    def add_inputs(self, fingerprint: str, inputs: dict[str, list[str]]) -> None:
        if not inputs:
            return
        with self._writing() as connection:
            known = self._agreeing_inputs(fingerprint, inputs, "was changed during the run")
            if inputs.keys() - known.keys():
                record = json.dumps([fingerprint, inputs | known])
                connection.execute(_ADD_FINDING, ("inputs", fingerprint, 0, record))

    def _agreeing_inputs(
        self, fingerprint: str, inputs: dict[str, list[str]], cause: str
    ) -> dict[str, list[str]]:
        known = self.inputs(fingerprint)
        for name, (digest, path) in inputs.items():
            if known.get(name, [digest])[0] != digest:
                raise InputError(
                    f"{path} {cause}, and frames from two versions of it cannot be mixed. "
                    "Those that were stored are kept: run again to go on with the present version"
                )
        return known

    def _rewrite(self, setup: Setup) -> None:
        text = json.dumps(vars(setup))
        self._connection.execute("UPDATE points SET setup = ? WHERE key = ?", (text, setup.key))

    def mark_asked_for(self, key: str) -> None:
        """Note that a run wants a point which may have begun as a search's probe."""
        with self._writing():
            if (stored := self.setup(key)) is not None and stored.probe:
                self._rewrite(replace(stored, probe=False))

    def add_threshold(self, found: Threshold) -> None:
        key = f"{found.fingerprint} {found.ka} {found.target_pupe} {found.seed}"
        key += f" {found.codebook_frames}" if found.codebook_frames else ""
        weight = 0 if found.required_ebn0_db is None else found.frames  # an answer beats none
        self.add_finding("threshold", key, weight, asdict(found))

    def add_comparison(self, variants: Sequence[ComparedPoint]) -> None:
        key = " ".join(variant.key for variant in variants)
        self.add_finding("comparison", key, variants[0].frames, [asdict(v) for v in variants])

    def proposals(self, key: str) -> list[list[int]]:
        """Return what the optimiser proposed in the tuning with this key, in order."""
        return next((each for name, each in self.findings("tuning", tuple) if name == key), [])

    def add_proposals(self, key: str, proposals: list[list[int]]) -> None:
        self.add_finding("tuning", key, len(proposals), [key, proposals])

    def absorb(self, other: "Store") -> int:
        """Copy in all that another store holds, and return the number of new frames."""
        added, inputs = 0, other.findings("inputs", tuple)
        for fingerprint, files in inputs:
            self._agreeing_inputs(fingerprint, files, f"was not the same for {other.path}")
        for fingerprint, files in inputs:
            self.add_inputs(fingerprint, files)
        for setup in other._setups():
            added += self.add_frames(setup, other.frames(setup.key))
        for found in other.thresholds():
            self.add_threshold(found)
        for variants in other.comparisons():
            self.add_comparison(variants)
        handled = "'threshold', 'comparison', 'summary', 'inputs'"
        query = f"SELECT * FROM findings WHERE kind NOT IN ({handled})"
        for kind, key, frames, text in other._select(f"{query} ORDER BY rowid"):
            self.add_finding(kind, key, frames, other._parse(text, lambda record: record))
        return added

    def _setups(self) -> list[Setup]:
        rows = self._select("SELECT setup FROM points ORDER BY id")
        parsed = [self._parse(text, lambda f: (f, Setup(**f))) for (text,) in rows]
        unmarked = [
            (fields, [frame.frame for frame in self.frames(setup.key, range(_FIRST_FRAMES))])
            for fields, setup in parsed
            if "probe" not in fields
        ]
        thresholds = map(vars, self.thresholds()) if unmarked else ()
        probes = formats.first_format_probes(unmarked, thresholds)
        return [replace(each, probe=True) if each.key in probes else each for _, each in parsed]

    def _count(self, setup: Setup) -> int:
        return int(self._select(f"SELECT count(*) FROM frames {_OF_POINT}", key=setup.key)[0][0])

    def _summary(self, setup: Setup) -> dict[str, Any] | None:
        """Return a point's kept figures, unless it has gained frames or the method has changed."""
        query = "SELECT frames, record FROM findings WHERE kind = 'summary' AND key = :key"
        for frames, text in self._select(query, key=setup.key):
            method, figures = self._parse(text, tuple)
            if method == _method() and frames == self._count(setup):
                return dict(figures)
        return None

    def _tally(self, setup: Setup) -> Tally:
        def select(columns: str, more: str = "") -> list[Any]:
            query = f"SELECT {columns} FROM {self._frames_table()} {_OF_POINT} {more}"
            return self._select(query, key=setup.key, ka=setup.ka, every=setup.codebook_frames)

        tally, extras = summed(setup, select)
        for frame in self.frames(setup.key) if extras else ():
            self._parse(frame.extras or "{}", partial(tally.add_extras, frame.frame))
        return tally

    def _compared(self, fields: dict[str, Any]) -> ComparedPoint:
        point = ComparedPoint(**fields)
        if "false_alarm_rate" in fields:
            return point
        rates = [frame.false_alarm_rate for frame in self.frames(point.key, range(point.frames))]
        # The first release did not check whether a stall that it missed could undo its verdict.
        margin = max(point.difference_low or 0, -(point.difference_high or 0))
        unsure = 0 < margin < rate_interval(point.frames, 0, 0, point.ka)[1]
        return replace(point, false_alarm_rate=sum(rates) / point.frames, assumes_no_stalls=unsure)

    def _frames_table(self) -> str:
        with explained(self.path):  # asked each time, as a writer may migrate the store meanwhile
            return formats.frames_table(self._connection)

    def add_finding(self, kind: str, key: str, frames: int, record: object) -> None:
        """Keep a record as JSON. Of two with one kind and key, that of more frames stays."""
        with self._writing() as connection:
            connection.execute(_ADD_FINDING, (kind, key, frames, json.dumps(record)))

    def findings(self, kind: str, build: Callable[[Any], Record]) -> list[Record]:
        """Return the records of a kind, oldest first."""
        rows = self._select(
            "SELECT record FROM findings WHERE kind = :kind ORDER BY rowid", kind=kind
        )
        return [self._parse(text, build) for (text,) in rows]

    def _parse(self, text: str, build: Callable[[Any], Record]) -> Record:
        try:
            return build(json.loads(text))
        except InputError:
            raise
        except (AttributeError, TypeError, ValueError) as error:
            raise InputError(f"{self.path} is damaged ({error}): name another file") from None

    def _select(self, query: str, **values: object) -> list[Any]:
        with explained(self.path):
            return self._connection.execute(query, values).fetchall()

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path), transaction(self._connection):
            yield self._connection


def _joined(stored: Setup, new: Setup) -> Setup:
    """A point may have frames from several kinds of machine. It stays a probe only if both are."""
    versions = stored.versions
    if "cpu" in new.versions:
        named = (each.versions.get("cpu", "unknown").split(", ") for each in (stored, new))
        every = ", ".join(dict.fromkeys(name for names in named for name in names))
        versions = versions | {"cpu": every}
    return replace(stored, versions=versions, probe=stored.probe and new.probe)


@cache
def _method() -> int:
    """A checksum of the code that turns frames into figures."""
    files = (__file__, *(inspect.getfile(each) for each in _METHOD))
    return zlib.crc32(b"".join(Path(file).read_bytes() for file in files))


def merge(sources: Iterable[StorePath], into: StorePath) -> int:
    """Copy stores into another, and return the number of new frames.

    Args:
        sources: The stores to copy.
        into: The store to add to. It is made if need be.
    """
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
