"""Another program acts, or the system fails, in the middle of one use of a history file."""

import errno
import os
import sqlite3
import sys
from contextlib import closing

import pytest

from persist import HistoryFileError, Store
from persist.history._file import _history_file, _saving
from persist.history._file._history_file import read_history
from persist.history._file._sqlite import _database, _descriptor, _lock_file, _side_files, _writer
from tests.history.test_surroundings import (
    crash_in_a_commit,
    files,
    make,
    release_0_1_crash,
    release_0_1_exit,
    side,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="is for Linux's locks")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "notes"


@pytest.fixture
def before(monkeypatch):
    """Run `action` just before the next call of a function."""
    pending = []

    def before(owner, name, action):
        real = getattr(owner, name)

        def call(*arguments, **options):
            monkeypatch.setattr(owner, name, real)
            pending.remove(action)
            action()
            return real(*arguments, **options)

        pending.append(action)
        monkeypatch.setattr(owner, name, call)

    yield before
    assert not pending, "the function was never called"


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_backup_does_not_overwrite_a_file_that_appears_meanwhile(path, before):
    before(_database, "fill", lambda: path.write_text("my notes"))
    with pytest.raises(FileExistsError, match="overwrite=True"):
        Store(0).backup(path)
    assert files(path.parent) == {"notes": b"my notes"}


def test_a_backup_on_a_full_disk_leaves_the_old_file(path, before):
    old = files(make(path, 2).parent)
    before(_database, "put", failing(errno.ENOSPC))
    with pytest.raises(HistoryFileError, match=r"cannot be written: .*No space"):
        Store(0).backup(path, overwrite=True)
    assert files(path.parent) == old


def test_a_store_does_not_move_to_a_saved_file_that_another_has_changed(path, before):
    store = Store(0)
    before(_saving, "HistoryFile", lambda: make(path, 2))
    with pytest.raises(HistoryFileError, match="was saved, but another program has changed it"):
        store.save_as(path)
    assert (store.path, store.commit("ours"), make(path, 3)) == (None, "ours", path)
    assert read_history(path).state == 3


def test_a_file_system_without_hard_links(path, before):
    before(os, "link", failing(errno.EPERM))
    assert (read_history(make(path, 2)).state, list(files(path.parent))) == (2, ["notes"])


@pytest.mark.parametrize("number", [errno.EINVAL, errno.ENOTSUP])
def test_a_file_system_without_description_locks(path, monkeypatch, number):
    monkeypatch.setattr(_descriptor.fcntl, "fcntl", failing(number))
    assert read_history(make(path, 2)).state == 2


def test_a_file_is_not_written_when_locking_fails(path, monkeypatch):
    old = files(make(path, 2).parent)
    monkeypatch.setattr(_descriptor.fcntl, "fcntl", failing(errno.ENOLCK))
    with pytest.raises(HistoryFileError, match="No locks available"):
        Store.open(path)
    assert files(path.parent) == old


def test_a_file_without_write_access_opens_for_reading(path, monkeypatch):
    make(path, 2)
    monkeypatch.setattr(os, "access", lambda *_, **__: False)
    with Store.open(path) as store:
        with pytest.raises(HistoryFileError, match="needs write access"):
            store.commit(3)
        assert store.state == 2


def test_a_lock_file_that_its_last_holder_just_removed_is_made_again(path, before):
    side(make(path, 2), "-lock").write_bytes(_lock_file.CONTENT)
    before(_lock_file.LockFile, "_found", side(path, "-lock").unlink)
    with Store.open(path) as store:
        assert (store.commit(3), side(path, "-lock").exists()) == (3, True)


def test_a_folder_that_goes_before_the_file_is_made(tmp_path, before):
    (folder := tmp_path / "folder").mkdir()
    before(_lock_file.LockFile, "hold", folder.rmdir)
    with pytest.raises(HistoryFileError, match=r"cannot be created: .*No such file"):
        Store.open(folder / "notes", 0)


def test_a_folder_with_the_name_of_the_lock_file_is_left_alone(path):
    side(path, "-lock").mkdir()
    assert (read_history(make(path, 2)).state, side(path, "-lock").is_dir()) == (2, True)


def test_a_folder_with_the_name_of_the_journal_is_refused(path):
    side(make(path, 2), "-journal").mkdir()
    with pytest.raises(HistoryFileError, match="SQLite needs the name"):
        Store.open(path)
    assert read_history(path).state == 2


def test_a_reader_starts_again_when_the_file_is_replaced(path, before):
    other = make(side(make(path, 2), "2"), 5)
    before(_database, "connect", lambda: other.replace(path))
    assert read_history(path).state == 5


@pytest.mark.parametrize(
    ("owner", "name"),
    [(_side_files, "_header_in_journal"), (_database, "write_copy"), (os.path, "realpath")],
    ids=["judging it", "copying it", "before copying it"],
)
def test_a_reader_goes_on_when_a_writer_takes_the_journal_back(
    path, before, monkeypatch, owner, name
):
    monkeypatch.setattr(_descriptor, "_SET_LOCK", 0)  # or the writer would wait for the reader
    crash_in_a_commit(path)
    before(
        _side_files, "journal_side", lambda: before(owner, name, lambda: Store.open(path).close())
    )
    assert (read_history(path).state, list(files(path.parent))) == (3, ["notes"])


def another_databases_journal(path):
    """Return a journal as SQLite leaves it when the database's own commit is cut off."""
    with closing(sqlite3.connect(side(path, ".db"), isolation_level=None)) as connection:
        connection.execute("CREATE TABLE notes (text)")
        connection.execute("PRAGMA synchronous = OFF")
        connection.execute("BEGIN")
        connection.execute("DROP TABLE notes")
        return side(path, ".db-journal").read_bytes()


@pytest.mark.parametrize(
    "changed",
    [lambda data: data, lambda data: data[:600], lambda data: b"no magic" + data[8:]],
    ids=["whole", "cut short", "only like a journal"],
)
def test_another_databases_journal_is_left_alone(path, changed):
    journal = changed(another_databases_journal(path))
    side(path, "-journal").write_bytes(journal)
    with pytest.raises(HistoryFileError, match="SQLite needs the name"):
        Store.open(path, 0)
    assert (side(path, "-journal").read_bytes(), path.exists()) == (journal, False)


def test_a_users_file_with_the_name_of_the_logs_index_is_left_alone(path):
    release_0_1_crash(path)
    side(path, "-shm").write_text("my notes")
    with pytest.raises(HistoryFileError, match=r"SQLite needs the name .*-shm"):
        Store.open(path)
    assert (side(path, "-shm").read_text(), read_history(path).state) == ("my notes", {"n": 5})


def test_a_writer_waits_for_a_reader_of_a_log_and_then_gives_up(path, monkeypatch, before):
    release_0_1_exit(path)
    monkeypatch.setattr(_descriptor, "_SET_LOCK", 0)
    with closing(sqlite3.connect(path)) as reader:
        reader.execute("SELECT * FROM head").fetchall()
        with monkeypatch.context() as patch:
            patch.setattr(_writer, "SECONDS_TO_WAIT", 0)
            patch.setattr(_database, "SECONDS_TO_WAIT", 0)
            with pytest.raises(HistoryFileError, match="locked"):
                Store.open(path)
        monkeypatch.setattr(_database, "SECONDS_TO_WAIT", 0)
        before(_writer.time, "sleep", reader.close)
        assert read_history(make(path, 4)).state == 4


def test_a_file_that_another_program_gave_a_log_is_read_but_not_written(path, monkeypatch):
    monkeypatch.setattr(_history_file, "FEW_REVISIONS", 2)
    with Store.open(make(path, 20)) as store:
        with closing(sqlite3.connect(path)) as other:
            other.execute("PRAGMA journal_mode = WAL")
        side(path, "-wal").touch()
        assert [revision.state for revision in store.history.revisions.values()] == [*range(21)]
        with pytest.raises(HistoryFileError, match="another program has changed"):
            store.commit(21)
    assert read_history(make(path, 21)).state == 21


class FailingCommit:
    """A connection whose next commit reports a disk error, before or after it takes effect."""

    def __init__(self, real, takes_effect):
        self.real, self.takes_effect, self.has_failed = real, takes_effect, False

    def __getattr__(self, name):
        return getattr(self.real, name)

    def execute(self, statement, *arguments):
        if statement != "COMMIT" or self.has_failed:
            return self.real.execute(statement, *arguments)
        self.has_failed = True
        self.real.execute("COMMIT" if self.takes_effect else "ROLLBACK")
        error = sqlite3.OperationalError("disk I/O error")
        error.sqlite_errorcode = sqlite3.SQLITE_IOERR_FSYNC
        raise error


@pytest.mark.parametrize("takes_effect", [False, True])
def test_store_and_file_agree_after_a_commit_that_reports_an_error(path, takes_effect):
    with Store.open(path, 0) as store:
        writer = store._file._writer
        writer.connection = FailingCommit(writer.connection, takes_effect)
        with pytest.raises(HistoryFileError, match="cannot be written: disk I/O error"):
            store.commit(1)
        assert store.state == read_history(path).state == int(takes_effect)
        store.commit(2)
        assert store.history == read_history(path)


def test_closing_in_the_middle_of_a_commit_lets_it_finish(path, before):
    store = Store.open(path, 0)
    before(_database, "put", store.close)  # as a signal handler may
    assert store.commit(1) == 1
    assert (list(files(path.parent)), read_history(make(path, 2)).undo().state) == (["notes"], 1)
