"""Stores and other outputs in awkward places."""

import errno
import fcntl
import os
import signal
import sqlite3
import tempfile
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

import umac_framework as umac
from umac_framework._results import Store

NOBODY = 65534


@pytest.fixture
def other_program(toy):
    umac.run(toy, frames=2, store="s.db", workers=1)
    with closing(sqlite3.connect("s.db", isolation_level=None, check_same_thread=False)) as other:
        yield other


# An exclusive lock stops the first read, a writer the first write, and a reader the commit.
LOCKS = ["BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM frames"]


def lock(connection, statements):
    for statement in statements.split(";"):
        connection.execute(statement)


@pytest.mark.parametrize("statements", LOCKS)
def test_ctrl_c_is_heard_while_the_store_is_locked(statements, other_program, toy):
    lock(other_program, statements)
    interrupt = threading.Timer(0.5, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    give_up = threading.Timer(20, other_program.rollback)
    for timer in (interrupt, give_up):
        timer.start()
    with pytest.raises(KeyboardInterrupt):
        umac.run(toy, frames=4, store="s.db", workers=1)
    give_up.cancel()
    assert other_program.in_transaction
    other_program.rollback()
    assert umac.run(toy, frames=4, store="s.db", workers=1)[0].frames == 4


@pytest.mark.parametrize("statements", LOCKS)
def test_a_run_goes_on_once_the_lock_is_lifted(statements, other_program, toy):
    lock(other_program, statements)
    threading.Timer(0.5, other_program.rollback).start()
    umac.run(toy, frames=4, store="s.db", workers=1)
    assert other_program.execute("SELECT count(*) FROM frames").fetchone() == (4,)


def test_a_lock_that_stays_ends_the_run(other_program, toy, monkeypatch):
    monkeypatch.setattr("umac_framework._results.locks.LOCK_WAIT_SECONDS", 0.2)
    lock(other_program, LOCKS[0])
    with pytest.raises(OSError, match=r"another program has kept s\.db locked"):
        umac.run(toy, frames=4, store="s.db", workers=1)


def fail_to_lock(monkeypatch, number):
    def lockf(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "lockf", lockf)


def test_a_file_system_with_no_lock_service(other_program, toy, monkeypatch):
    lock(other_program, LOCKS[0])  # SQLite reports ENOLCK just as it does a lock that is held
    fail_to_lock(monkeypatch, errno.ENOLCK)
    started = time.monotonic()
    with pytest.raises(umac.InputError, match=r"cannot lock files .* on a local disk"):
        umac.run(toy, frames=4, store="s.db", workers=1)
    assert time.monotonic() - started < 60


def test_a_file_system_that_knows_no_locks(toy, monkeypatch):
    def as_sqlite_reports_enosys(_):
        error = sqlite3.OperationalError("disk I/O error")
        error.sqlite_errorcode = sqlite3.SQLITE_IOERR_LOCK
        raise error

    monkeypatch.setattr("umac_framework._results.database._is_blank", as_sqlite_reports_enosys)
    fail_to_lock(monkeypatch, errno.ENOSYS)
    with pytest.raises(umac.InputError, match=r"cannot lock files .* on a local disk"):
        umac.run(toy, frames=4, store="s.db", workers=1)


def test_a_store_on_a_windows_share(toy, monkeypatch):
    # There, //server/share/a.db gives file://server/share/a.db. Our first folder plays the server.
    as_uri = Path.as_uri
    monkeypatch.setattr(Path, "as_uri", lambda path: as_uri(path).replace(":///", "://"))
    umac.run(toy, frames=2, store="a #1.db", workers=1)
    assert Path("a #1.db").stat().st_size
    with Store("a #1.db") as store:
        assert store.points()[0].frames == 2


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory() as name:  # others may not enter pytest's own
        yield Path(name)


@contextmanager
def read_only(folder):
    user = os.geteuid()
    folder.chmod(0o555)
    os.seteuid(user or NOBODY)  # permissions do not stop root
    try:
        yield
    finally:
        os.seteuid(user)
        folder.chmod(0o755)


@pytest.mark.parametrize("name", ["table.csv", "new/table.csv"])
def test_a_table_for_a_read_only_folder_is_refused_first(name, toy, folder, monkeypatch):
    calibrate = umac.calibrate
    monkeypatch.setattr("umac_framework._engine.workers.simulate", lambda *_: pytest.fail("ran"))
    with read_only(folder), pytest.raises(umac.InputError, match=r"cannot write .*table\.csv"):
        calibrate(toy, ka=[1, 2], out=folder / name, workers=1)


def test_a_store_in_a_read_only_folder_serves_its_frames_but_none_is_made(toy, folder, monkeypatch):
    arguments = {"store": folder / "s.db", "workers": 1}
    (first,) = umac.run(toy, frames=2, **arguments)
    monkeypatch.setattr("umac_framework._engine.workers.simulate", lambda *_: pytest.fail("ran"))
    with read_only(folder):
        assert umac.run(toy, frames=2, **arguments)[0].seconds == first.seconds
        with pytest.raises(umac.InputError, match="permissions"):
            umac.run(toy, frames=2, store=folder / "new.db", workers=1)
