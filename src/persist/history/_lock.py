"""The lock that admits one writer to a history file."""

import os
import sqlite3
from contextlib import suppress
from typing import final


@final
class WriterLock:
    """An exclusive SQLite transaction on an empty file beside the history.

    That works between threads and processes on every system, and ends when its process dies. The
    history itself is not locked this way, as that would shut out readers.
    """

    __slots__ = ("_path", "_connection")

    def __init__(self, path: str, connection: sqlite3.Connection) -> None:
        self._path = path
        self._connection = connection

    def release(self) -> None:
        with suppress(OSError):  # removed first, so that nobody locks a file that is about to go
            os.unlink(self._path)
        self._connection.close()


def try_lock(history_path: str) -> WriterLock | None:
    """Take the lock, or return `None` if it is held."""
    path = history_path + "-lock"
    while True:
        connection = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
        try:
            opened = _identity(path)
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            connection.close()
            if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                return None
            if opened == _identity(path):
                raise
            continue
        if opened is not None and opened == _identity(path):
            return WriterLock(path, connection)
        connection.close()  # the last holder removed the file meanwhile


def _identity(path: str) -> int | None:
    try:
        return os.stat(path).st_ino
    except FileNotFoundError:
        return None
