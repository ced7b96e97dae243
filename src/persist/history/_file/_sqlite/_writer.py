"""The one connection that may write a history file.

Between transactions the file is whole by itself, and SQLite holds nothing that matters: it uses a
rollback journal, and a fork waits until no transaction is under way. Before each one we see that
the path still leads to our file, that nobody else has written to it, and that the names which
SQLite will use are free.
"""

import os
import sqlite3
import sys
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from typing import NamedTuple, TypeVar, final

from persist._runtime._locks import RLock
from persist.history._errors import HistoryFileError, HistoryLockedError
from persist.history._file._rows import SqlRow
from persist.history._file._sqlite import _database, _side_files
from persist.history._file._sqlite._descriptor import SECONDS_TO_WAIT, WRITER, Bytes, Descriptor
from persist.history._file._sqlite._forks import Forks
from persist.history._file._sqlite._header import (
    IN_USE,
    Header,
    fresh_counter,
    history_header,
    read_header,
    write_counter,
)
from persist.history._file._sqlite._lock_file import LockFile
from persist.history._file._sqlite._reading import Work, read_copy
from persist.history._file._sqlite._side_files import JOURNAL, LOG, Side

T = TypeVar("T")

# These columns are in every format, so an upgrade alone leaves the version as it is.
VERSION = """SELECT generation, revision, next_revision, head.revisions, revisions.checksum
    FROM head LEFT JOIN revisions ON id = revision"""


def version_of(connection: sqlite3.Connection) -> list[SqlRow]:
    """Read the generation, with enough beside it to tell two files of one generation apart."""
    return connection.execute(VERSION).fetchall()


class Seen(NamedTuple):
    """The file as this writer last saw it."""

    version: list[SqlRow]
    header: Header


@final
class Writer:
    """`path` has no symbolic links; `given` is the absolute path that the user knows it by."""

    __slots__ = (
        "path",
        "seen",
        "connection",
        "_given",
        "_file",
        "_lock_file",
        "_process",
        "mutex",
        "_marking",
        "_is_marked",
        "_is_busy",
        "_is_closing",
        "__weakref__",
    )

    seen: Seen

    def __init__(self, path: str, given: str) -> None:
        self.path = path
        self._given = given
        self.connection: sqlite3.Connection | None = None
        self._file: Descriptor | None = None
        self._lock_file = LockFile(path)
        self._process = os.getpid()
        self.mutex = RLock()
        self._marking: Header | None = None
        self._is_marked = self._is_busy = self._is_closing = False
        WRITERS.add(self)

    @property
    def is_inherited(self) -> bool:
        return os.getpid() != self._process

    @property
    def is_open(self) -> bool:
        return self.connection is not None and not self.is_inherited

    def create(self, rows: Iterable[tuple[str, SqlRow]]) -> bool:
        """Make the file, or return `False` if another just did."""
        with self.mutex:
            _side_files.refuse_foreign(self.path, None)
            self._hold_lock_file()
            return _database.create_whole(self.path, lambda draft: _database.fill(draft, rows))

    def open(self, work: Work[T], lock: Bytes = WRITER) -> T:
        """Become the file's writer, repair what a crash left, and call `work` to read it."""
        with self.mutex:
            file = self._file = Descriptor(self.path, os.O_RDWR)
            # Without byte locks of our own, a lock here would shut out SQLite itself.
            if (file.keeps_locks or sys.platform == "win32") and not file.try_lock(lock):
                raise self._locked()
            history_header(file, self.path)
            self._hold_lock_file()
            self._recover(file)
            try:
                file.begin_reading()
                connection = self.connection = _database.connect(self.path, "mode=rw", file)
                self._check_place(file)
                _database.configure(connection)
                connection.execute("BEGIN")
                _database.check_format(connection, self.path, file)
                self.seen = Seen(version_of(connection), read_header(file))
                result = work(connection)
                connection.execute("COMMIT")
                return result
            finally:
                file.end_transaction()

    def read(self, work: Work[T]) -> T:
        """Call `work` on our file, even if it has lost its name."""
        with self.mutex:
            file, connection = self._parts()
            try:
                file.begin_reading()
                if not file.is_at(self.path) or self._taken_name() or read_header(file).uses_log:
                    return read_copy(file, self.path, work)
                connection.execute("PRAGMA shrink_memory")
                connection.execute("BEGIN")
                return work(connection)
            finally:
                try:
                    connection.rollback()
                finally:
                    file.end_transaction()

    def write(self, work: Work[None], *, shrinks: bool = False) -> None:
        """Commit what `work` does. Even if this raises, `seen` tells whether the file has it."""
        with self.mutex:
            file, connection = self._parts()
            try:
                self._is_busy = True
                file.begin_writing()
                self._begin(file, connection)
                work(connection)
                self._commit(file, connection)
                if shrinks:
                    self._vacuum(file, connection)
            finally:
                self._is_busy = False
                try:
                    connection.rollback()
                finally:
                    file.end_transaction()
                    if self._is_closing:
                        self.close()

    def close(self) -> None:
        if self.is_inherited:
            return
        with self.mutex:
            self._is_closing = True
            if self._is_busy:  # a signal handler called, in the middle of `write`
                return
            try:
                if self.connection is not None:
                    self.connection.close()
                    self.connection = None
                with suppress(OSError):
                    self._unmark()
                self._lock_file.release()
            finally:
                file, self._file = self._file, None
                if file is not None:
                    file.close()

    def __del__(self) -> None:
        # At exit, the modules that this needs may be gone. The system then frees the locks.
        with suppress(Exception):
            self.close()

    def _parts(self) -> tuple[Descriptor, sqlite3.Connection]:
        if self._file is None or self.connection is None:
            raise HistoryFileError(f"{self.path} is closed")
        return self._file, self.connection

    def _recover(self, file: Descriptor) -> None:
        """Take back a write that a crash cut off, and take in a log that release 0.1 left."""
        header = read_header(file)
        if not (header.uses_log or header.was_left_open or self._taken_name()):
            return
        try:
            file.begin_writing()
            header = read_header(file)
            _side_files.refuse_foreign(self.path, header)
            _side_files.clear_leftovers(self.path, header)
            journal = _side_files.journal_for(self.path, header)
            if journal not in (None, self.path + JOURNAL):
                self._fetch_journal(journal)
        finally:
            file.end_transaction()
        if journal or header.uses_log:
            with closing(_database.connect(self.path, "mode=rw")) as connection:
                _database.configure(connection)
                _database.check_format(connection, self.path, file)
                _leave_log_mode(connection)
            if header.uses_log:
                self._lock_file.adopt()

    def _fetch_journal(self, source: str) -> None:
        """Copy it, as the file that it lies beside may be the original of ours and need it too."""
        with suppress(FileNotFoundError), closing(Descriptor(source, os.O_RDONLY)) as journal:
            _database.create_whole(
                self.path + JOURNAL,
                lambda draft: _database.write_copy(journal.chunks(), draft, sync=True),
            )

    def _begin(self, file: Descriptor, connection: sqlite3.Connection) -> None:
        self._check_place(file)
        self._hold_lock_file()
        header = read_header(file)
        if suffix := self._taken_name():
            if header.uses_log:
                raise self._changed()
            if suffix != JOURNAL or not self._left_journal(header):
                raise _side_files.name_taken(self.path, suffix)
        elif header not in (self.seen.header, self._marking):
            raise self._changed()
        if not self._is_marked:
            connection.execute("PRAGMA shrink_memory")  # the counter is not yet ours to trust
            self._check_version(connection)
            self._mark(file)
        connection.execute("BEGIN IMMEDIATE")
        self._check_version(connection)

    def _commit(self, file: Descriptor, connection: sqlite3.Connection) -> None:
        header = self.seen.header
        after = Seen(version_of(connection), header._replace(counter=header.counter + 1))
        self._check_place(file)
        has_failed = False
        try:
            connection.execute("COMMIT")
        except sqlite3.Error:
            has_failed = True
            with suppress(sqlite3.Error):  # a sync can fail after the commit has taken effect
                connection.rollback()
                has_failed = version_of(connection) != after.version
            raise
        finally:
            # No call comes between the commit and this, so no interrupt does.
            if not has_failed and not connection.in_transaction:
                self.seen = after

    def _vacuum(self, file: Descriptor, connection: sqlite3.Connection) -> None:
        """It is a transaction of its own. Until it is marked, the file may have either counter."""
        header = self.seen.header
        self._marking, self._is_marked = header._replace(counter=header.counter + 1), False
        connection.execute("VACUUM")
        self._mark(file)

    def _mark(self, file: Descriptor) -> None:
        """Give the counter its random start. After an interrupt, this is simply done again."""
        marked = self._marking = self._marking or self.seen.header._replace(counter=fresh_counter())
        write_counter(file, marked.counter)
        os.fsync(file.number)
        self.seen = Seen(self.seen.version, marked)
        self._marking, self._is_marked = None, True

    def _unmark(self) -> None:
        if self._file is not None and self._is_marked:
            header = read_header(self._file)
            if header == self.seen.header and not self._left_journal(header):
                write_counter(self._file, header.counter % IN_USE)

    def _left_journal(self, header: Header) -> bool:
        """A rollback that failed, as on a full disk, leaves our journal for the next try."""
        journal = self.path + JOURNAL
        side = _side_files.journal_side(journal, header)
        return side is Side.NEEDED or (side is Side.UNUSED and os.path.getsize(journal) > 0)

    def _taken_name(self) -> str | None:
        for suffix in LOG, JOURNAL:
            with suppress(FileNotFoundError, NotADirectoryError):
                os.lstat(self.path + suffix)
                return suffix
        return None

    def _check_place(self, file: Descriptor) -> None:
        for path in {self.path, self._given}:
            if not file.is_at(path):
                fate = "replaced" if os.path.exists(path) else "deleted or moved"
                raise HistoryFileError(f"{path} cannot be written: it was {fate} while open")

    def _check_version(self, connection: sqlite3.Connection) -> None:
        if version_of(connection) != self.seen.version:
            raise self._changed()

    def _hold_lock_file(self) -> None:
        if not self._lock_file.hold():
            raise self._locked()

    def _changed(self) -> HistoryFileError:
        return HistoryFileError(
            f"{self.path} cannot be written: another program has changed or replaced it since this"
            " store last saw it; open it again"
        )

    def _locked(self) -> HistoryLockedError:
        is_here = any(
            writer is not self and writer._file is not None and writer._file.is_at(self.path)
            for writer in WRITERS.members()
        )
        holder = "this process, by a Store that was not closed" if is_here else "another process"
        return HistoryLockedError(
            f"{self.path} is already open for writing in {holder}; readonly=True opens it for"
            " reading, and several stores can write it if every one passes shared=True"
        )

    def disown(self) -> None:
        """In a forked child, drop the descriptors, or they would hold the locks past the parent."""
        file, self._file = self._file, None
        if file is not None:
            file.disown()
        self._lock_file.disown()


def _leave_log_mode(connection: sqlite3.Connection) -> None:
    """SQLite does not wait for readers here, so we do."""
    deadline = time.monotonic() + SECONDS_TO_WAIT
    while True:
        try:
            connection.execute("PRAGMA journal_mode = DELETE").fetchall()
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
        time.sleep(0.01)


WRITERS: Forks[Writer] = Forks()
