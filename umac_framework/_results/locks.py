"""Waiting for a store that another program has locked."""

import errno
import os
import sqlite3
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from umac_framework._support.errors import InputError

LOCK_WAIT_SECONDS = 120
_TURN_SECONDS = 0.1
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)


class PatientConnection(sqlite3.Connection):
    """Waits for a lock in short turns, because Ctrl-C is not heard while SQLite waits."""

    def __init__(self, address: str, path: Path | None) -> None:
        super().__init__(address, uri=True, timeout=_TURN_SECONDS, isolation_level=None)
        self._path = path

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        deadline = None
        while True:
            try:
                return super().execute(sql, parameters)
            except sqlite3.OperationalError as error:
                code = getattr(error, "sqlite_errorcode", 0) & 0xFF
                if code != sqlite3.SQLITE_BUSY or self._path is None:
                    raise
            if deadline is None:
                require_locks(self._path)  # SQLite takes a lock that fails for one that is held
                deadline = time.monotonic() + LOCK_WAIT_SECONDS
            if time.monotonic() >= deadline:
                raise OSError(
                    f"another program has kept {self._path} locked for {LOCK_WAIT_SECONDS} s: "
                    "close it, then repeat the command to resume"
                )


def require_locks(path: Path) -> None:
    """Refuse a store on a file system that cannot lock files, as some on clusters cannot."""
    if sys.platform == "win32":
        return
    import fcntl

    try:
        with _file_to_try(path) as file:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in _NO_LOCKS:
            raise InputError(
                f"the file system of {path} cannot lock files ({os.strerror(error.errno)}), "
                "which a store needs: keep the store on a local disk, such as "
                f"{tempfile.gettempdir()}, and copy it when no command is using it"
            ) from None


def _file_to_try(path: Path) -> IO[bytes]:
    # Closing the store itself would drop the locks of this process's connections to it.
    with suppress(OSError):
        return tempfile.TemporaryFile(dir=path.resolve().parent)
    return path.open("rb")  # in a read-only folder, none of them is writing
