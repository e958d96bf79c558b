"""The SQLite file: its format, how it is opened, and what its faults mean to the user."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from umac_framework._support.errors import InputError

APPLICATION_ID = int.from_bytes(b"UMAC")
FORMAT_VERSION = 1
LOCK_WAIT_SECONDS = 120

_TABLES = (
    "CREATE TABLE points (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, setup TEXT NOT NULL)",
    """CREATE TABLE frames (
        point INTEGER NOT NULL REFERENCES points, frame INTEGER NOT NULL,
        missed INTEGER NOT NULL, false_alarms INTEGER NOT NULL, detected INTEGER NOT NULL,
        candidates INTEGER NOT NULL, rounds INTEGER NOT NULL, seconds REAL NOT NULL,
        detector_seconds REAL NOT NULL, estimator_seconds REAL NOT NULL,
        decoder_seconds REAL NOT NULL, receiver_seconds REAL NOT NULL,
        PRIMARY KEY (point, frame)) WITHOUT ROWID""",
    """CREATE TABLE findings (
        kind TEXT NOT NULL, key TEXT NOT NULL, frames INTEGER NOT NULL, record TEXT NOT NULL,
        PRIMARY KEY (kind, key))""",
)


def connect(path: Path | None, *, create: bool) -> sqlite3.Connection:
    """Open a store, or with no path a temporary one. Any other file is left untouched."""
    if path is not None:
        _check_place(path, create=create)
    # Readers too ask for write access, to roll back what a killed run left half written.
    address = "" if path is None else f"{path.resolve().as_uri()}?mode={'rwc' if create else 'rw'}"
    with explained(path):
        connection = sqlite3.connect(
            address, uri=True, timeout=LOCK_WAIT_SECONDS, isolation_level=None
        )
        try:
            if create and _is_blank(connection):
                _create_tables(connection)
            _check_format(connection, path)
        except BaseException:
            connection.close()
            raise
    return connection


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    """Write all or nothing. The lock is taken at once, so two writers queue and never deadlock."""
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


@contextmanager
def explained(path: Path | None) -> Iterator[None]:
    """Turn SQLite's errors into ones that name the file and the way out."""
    name = path or "the temporary store"
    try:
        yield
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            raise OSError(
                f"cannot write to {name}: {error}. The frames stored so far are safe: "
                "free some space, then repeat the command to resume"
            ) from None
        if code == sqlite3.SQLITE_BUSY:
            raise OSError(
                f"another program has kept {name} locked for {LOCK_WAIT_SECONDS} s: "
                "close it, then repeat the command to resume"
            ) from None
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN):
            raise InputError(
                f"cannot use {name}: {error}. Check its permissions and those of its folder"
            ) from None
        raise InputError(
            f"{name} is not a umac store, or is damaged ({error}): name another file"
        ) from None


def _check_place(path: Path, *, create: bool) -> None:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a file: name one, such as results.db")
    if not path.exists() and not create:
        raise InputError(f"there is no store {path}: make one with `umac run --store {path}`")
    if not path.parent.is_dir():
        raise InputError(f"there is no folder {path.parent} for the store: create it first")
    # SQLite takes a file of one byte for an empty database, and would overwrite it.
    if path.exists() and path.stat().st_size == 1:
        raise InputError(f"{path} is not a umac store: name another file")


def _is_blank(connection: sqlite3.Connection) -> bool:
    questions = ("SELECT count(*) FROM sqlite_master", "PRAGMA application_id")
    return not any(connection.execute(question).fetchone()[0] for question in questions)


def _create_tables(connection: sqlite3.Connection) -> None:
    with transaction(connection):
        if _is_blank(connection):  # another run may have come first
            for table in _TABLES:
                connection.execute(table)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _check_format(connection: sqlite3.Connection, path: Path | None) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError(f"{path} is not a umac store: name another file")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} comes from a later version (store format {version}; this one reads "
            f"{FORMAT_VERSION}): upgrade umac-framework, or name another file"
        )
