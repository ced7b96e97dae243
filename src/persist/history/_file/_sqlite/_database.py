"""Create and open the SQLite database of a history, and explain what goes wrong with it."""

import errno
import os
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from persist.history._errors import HistoryFileError
from persist.history._file._rows import (
    APPLICATION_ID,
    COUNTER_LIMIT,
    FORMAT,
    TABLES,
    UPGRADE,
    DamageError,
    SqlRow,
    changes_row,
)
from persist.history._file._sqlite._descriptor import SECONDS_TO_WAIT, Descriptor
from persist.history._tree._tree import NO_ID

DAMAGE = (DamageError, sqlite3.Error, UnicodeDecodeError)
FAILURES = (*DAMAGE, OSError)
NO_ACCESS = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)
NEEDS_ACCESS = "writing needs write access to it and its folder"
# An update saves and syncs a page of each table for rows of some dozen bytes, so pages are small.
PAGE_SIZE = 1024
# The key of the row of `changes` that counts the others, so that a reader can tell if one is lost.
TALLY = COUNTER_LIMIT
SETTINGS = (
    "trusted_schema = OFF",
    "synchronous = EXTRA",  # deleting the journal is the commit, so that is synced too
    "fullfsync = ON",
    "secure_delete = ON",  # what is forgotten must not stay in the file's bytes
    "cache_spill = OFF",  # the file is not touched until the journal is complete
)


def not_found(path: str) -> FileNotFoundError:
    return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)


def explained(path: str, error: Exception, action: str) -> HistoryFileError:
    if isinstance(error, OSError):
        hint = f"; {NEEDS_ACCESS}" * (error.errno in (errno.EACCES, errno.EROFS))
        return HistoryFileError(f"{path} cannot be {action}: {error}{hint}")
    code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
    if code == sqlite3.SQLITE_NOTADB:
        return HistoryFileError(f"{path} is not a history file: it is no SQLite database")
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
        return HistoryFileError(f"{path} is damaged or cut short: {error}")
    hint = f"; {NEEDS_ACCESS}" * (code in NO_ACCESS)
    return HistoryFileError(f"{path} cannot be {action}: {error}{hint}")


def uri_of(path: PurePath) -> str:
    """SQLite takes no host in a URI, so that of a UNC path goes into the path, after `//`."""
    text = path.as_posix()
    if text.startswith("//?/"):  # Windows' prefix for long paths
        text = "//" + text[8:] if text.startswith("//?/UNC/") else text[4:]
    return "file://" + "/" * (not text.startswith("/")) + quote(os.fsencode(text), safe="/:")


def connect(path: str, options: str, locker: Descriptor | None = None) -> sqlite3.Connection:
    """Open a database and read nothing yet. If `locker` can take the locks, SQLite takes none."""
    if locker is not None and locker.keeps_locks:
        options += "&vfs=unix-none"
    return sqlite3.connect(
        f"{uri_of(Path(path))}?{options}",
        uri=True,
        timeout=SECONDS_TO_WAIT,
        isolation_level=None,
        check_same_thread=False,
    )


def configure(connection: sqlite3.Connection) -> None:
    for setting in SETTINGS:  # on PyPy, an answer that is left unread keeps its statement running
        connection.execute(f"PRAGMA {setting}").fetchall()


def check_format(connection: sqlite3.Connection, path: str, file: Descriptor) -> None:
    """See that the file is a whole history of a known format, without reading its rows."""

    def pragma(name: str) -> int:
        return int(connection.execute(f"PRAGMA {name}").fetchone()[0])

    version = pragma("user_version")
    if version > FORMAT:
        raise HistoryFileError(
            f"{path} has the newer format {version}; this release of persist reads up to {FORMAT}"
        )
    schema = [sql for (sql,) in connection.execute("SELECT sql FROM sqlite_master ORDER BY name")]
    if schema != TABLES.get(version):
        raise DamageError("its tables are not those of a history")
    if os.fstat(file.number).st_size % pragma("page_size"):
        raise DamageError("it ends in the middle of a page")


def upgrade(connection: sqlite3.Connection) -> None:
    """Bring the file to today's format, within the transaction. No row is rewritten."""
    if connection.execute("PRAGMA user_version").fetchone()[0] < FORMAT:
        for statement in UPGRADE:
            connection.execute(statement)
        # Format 1 kept no list of changes, so a reader that is behind must read everything.
        generation = connection.execute("SELECT generation FROM head").fetchone()[0]
        put(connection, "changes", changes_row(generation, [NO_ID]))


def fill(path: str, rows: Iterable[tuple[str, SqlRow]]) -> None:
    """Make an empty file a history, given each row with the name of its table."""
    with closing(connect(path, "mode=rw")) as connection:
        configure(connection)
        connection.execute(f"PRAGMA page_size = {PAGE_SIZE}")
        connection.execute("PRAGMA journal_mode = MEMORY").fetchall()
        connection.execute("PRAGMA cache_spill = ON")
        connection.execute("BEGIN")
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
        for statement in TABLES[FORMAT]:
            connection.execute(statement)
        put(connection, "changes", changes_row(TALLY, [0]))
        for table, row in rows:
            put(connection, table, row)
        connection.execute("COMMIT")


def put(connection: sqlite3.Connection, table: str, row: SqlRow) -> None:
    connection.execute(f"REPLACE INTO {table} VALUES (?{', ?' * (len(row) - 1)})", row)


def create_whole(path: str, fill: Callable[[str], object], *, replace: bool = False) -> bool:
    """Fill a file under a new name, so that a crash leaves all or nothing at `path`.

    Unless told to `replace` it, return `False` and change nothing if a file is there by then.
    """
    folder = os.path.dirname(path)
    draft = os.path.join(folder, f".persist-{os.urandom(8).hex()}")
    try:
        os.close(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o644))
        fill(draft)
        if replace:
            os.replace(draft, path)
        elif not _linked(draft, path):
            return False
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
    if os.name == "posix":
        number = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(number)
        finally:
            os.close(number)
    return True


def _linked(draft: str, path: str) -> bool:
    try:
        os.link(draft, path)
    except OSError:  # the name is taken, or the file system has no hard links
        if os.path.lexists(path):
            return False
        os.rename(draft, path)
    return True


def write_copy(chunks: Iterable[bytes], path: str, *, sync: bool = False) -> None:
    with open(path, "wb") as file:
        file.writelines(chunks)
        if sync:
            file.flush()
            os.fsync(file.fileno())
