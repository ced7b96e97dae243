"""How a store gets at its file: as the only writer, in turns with other stores, or to read."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar, final

from persist.history._errors import HistoryFileError, HistoryLockedError
from persist.history._file._rows import SqlRow
from persist.history._file._sqlite import _database, _reading
from persist.history._file._sqlite._sharing import Sharing
from persist.history._file._sqlite._writer import Writer

T = TypeVar("T")


@final
class Access:
    """`path` has no symbolic links; `given` is the path that the user knows the file by."""

    __slots__ = ("path", "timeout", "writer", "_given", "_sharing", "_why_unwritable")

    def __init__(self, path: str, given: str, readonly: bool, timeout: float) -> None:
        self.path = path
        self.timeout = timeout
        self.writer: Writer | None = None  # if the file is shared, only during a turn
        self._given = given if os.path.isabs(given) else os.path.join(os.getcwd(), given)
        self._sharing: Sharing | None = None
        if readonly:
            self._why_unwritable = "it was opened read-only"
        elif os.path.exists(path) and not _may_write(path):
            self._why_unwritable = _database.NEEDS_ACCESS
        else:
            self.writer, self._why_unwritable = Writer(path, self._given), "its turn has ended"

    @property
    def is_shared(self) -> bool:
        return self._sharing is not None

    @property
    def can_write(self) -> bool:
        return self.writer is not None or self.is_shared

    @property
    def is_only_writer(self) -> bool:
        return self.writer is not None and not self.is_shared

    def share(self) -> None:
        """From now on, write only during turns."""
        self.close()
        self.writer, self._sharing = None, Sharing(self.path, self._given)

    def try_begin_turn(self) -> bool:
        if self._sharing is not None and self.writer is None:
            with self.explaining("written"):
                self.writer = self._sharing.try_turn()
        return self.writer is not None

    def begin_turn(self, seconds_left: float) -> None:
        if self._sharing is not None and self.writer is None:
            with self.explaining("written"):
                self.writer = self._sharing.turn(seconds_left)
            if self.writer is None:
                raise self.timed_out()

    def end_turn(self) -> None:
        """Only a store that shares the file has turns."""
        writer, self.writer = self.writer, None
        if writer is not None:
            writer.close()

    def timed_out(self) -> HistoryLockedError:
        return HistoryLockedError(
            f"{self.path} was not written: another store kept its turn for longer than the timeout"
            f" of {self.timeout:g} s"
        )

    def check_place(self) -> None:
        """Stores that share a file lock that very file, so no other may take its place."""
        if self._sharing is not None:
            self._sharing.check_place()

    def check_not_inherited(self) -> None:
        if self.writer is not None and self.writer.is_inherited:
            raise HistoryFileError(
                f"{self.path} cannot be written: this store was opened before the process forked,"
                " and only the parent may write through it"
            )

    def writer_at(self, version: list[SqlRow]) -> Writer:
        """Return the writer for a change to `version` of the file, or say why there is none."""
        self.check_not_inherited()
        if self.writer is None:
            raise HistoryFileError(f"{self.path} cannot be written: {self._why_unwritable}")
        if self.is_shared and self.writer.seen.version != version:
            raise HistoryFileError(f"{self.path} cannot be written: it has changed during the turn")
        return self.writer

    def read(self, work: _reading.Work[T]) -> T:
        writer = self.writer
        return writer.read(work) if writer and writer.is_open else _reading.read(self.path, work)

    def close(self) -> None:
        try:
            if self.writer is not None:
                self.writer.close()
        finally:
            if self._sharing is not None:
                self._sharing.close()

    @contextmanager
    def explaining(self, action: str) -> Iterator[None]:
        """Turn what SQLite and the system raise into an error that names the file."""
        try:
            yield
        except HistoryFileError:
            raise
        except _database.FAILURES as error:
            raise _database.explained(self.path, error, action) from error


def _may_write(path: str) -> bool:
    return os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids)
