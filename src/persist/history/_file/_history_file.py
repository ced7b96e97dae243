"""Keep a history file in step with a `History`.

Of a long history, a store that is the file's only writer reads a *window*: the revisions near the
head. That serves commits, undo and redo. The rest is read and checked when it is first wanted.
"""

import os
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any, final

from persist._conventions._arguments import MISSING
from persist._runtime._locks import RLock
from persist.history._errors import HistoryFileError
from persist.history._file._access import Access
from persist.history._file._codec import Codec
from persist.history._file._compacting import drop_forgotten
from persist.history._file._ledger import Decoding, Ledger, is_as_stored
from persist.history._file._queries import Query, Rows
from persist.history._file._replay_costs import ROW_COST
from persist.history._file._rows import (
    NO_BASE,
    Head,
    SqlRow,
    head_row,
    read_tree,
    revision_row,
    state_row,
)
from persist.history._file._sqlite import _database
from persist.history._file._sqlite._descriptor import identity_of
from persist.history._file._sqlite._writer import Writer, version_of
from persist.history._file._transaction import Encoding, Transaction, View
from persist.history._file._tree_changes import with_rows
from persist.history._tree._history import History
from persist.history._tree._tree import NO_ID, UndoTree
from persist.nested._shared import Delta, Freezing

LEAST_BUDGET = 256 * ROW_COST
# So few cost nothing to read at once, and damage is then found at once.
FEW_REVISIONS = 500
FEW_BYTES = 1 << 20  # likewise, for SQLite to check
TIMEOUT = 10.0


@final
class HistoryFile:
    """With `saved`, the file was just written from that history, at that generation."""

    __slots__ = (
        "path",
        "decoding",
        "access",
        "_limit",
        "_codec",
        "_ledger",
        "_ledger_from",
        "_loading",
        "_identity",
        "_view",
    )

    _view: View
    _ledger_from: int  # the id of the first revision since the ledger was made

    def __init__(
        self,
        path: str,
        initial: object,
        types: Iterable[Any] | None,
        limit: int | None,
        readonly: bool,
        *,
        schema: int = 0,
        migrate: Callable[[Any, int], object] | None = None,
        shared: bool = False,
        timeout: float = TIMEOUT,
        saved: tuple[History[Any], int] | None = None,
    ) -> None:
        self.path = os.path.realpath(path)
        self.decoding = Decoding(None if types is None else list(types), schema, migrate)
        self._limit = limit
        self._codec = Codec(self.decoding.types)
        self._ledger = self._new_ledger()
        self._loading: dict[int, RLock] = {}  # by process, as a fork may copy a held lock
        exists = os.path.exists(self.path)
        if exists and not os.path.isfile(self.path):
            kind = "a folder" if os.path.isdir(self.path) else "no regular file"
            raise HistoryFileError(f"{self.path} is not a history file: it is {kind}")
        creates = initial is not MISSING and not readonly and not exists
        if not (os.path.exists(os.path.dirname(self.path)) if creates else exists):
            raise _database.not_found(path)
        self.access = Access(self.path, path, readonly, timeout)
        try:
            if creates:
                self._create(Freezing(for_store=True).run(initial))
            with self.access.explaining("opened"):
                if shared and self.access.can_write:
                    self.access.share()
                self._open(saved)
        except BaseException:
            self.close()
            raise

    @property
    def generation(self) -> int:
        return self._view.head.generation

    @property
    def is_shared(self) -> bool:
        return self.access.is_shared

    @property
    def history(self) -> History[Any]:
        """The whole tree."""
        view = self._view
        return (view if view.is_whole else self._widened(Query.whole)).history

    @property
    def near(self) -> History[Any]:
        """A history that has the head, its parent and the child that redo goes to."""
        return self._view.history

    def near_for_move(self) -> History[Any]:
        """Return a history that will still be `near` after one undo or redo."""
        view = self._view
        if view.is_whole or _has_room(view.history._tree):
            return view.history
        return self._widened(Query.window).history

    def is_at(self, path: str) -> bool:
        return identity_of(os.stat(path)) == self._identity

    def check_writable(self) -> None:
        """Refuse an update in a forked child, before it waits for anything of its parent's."""
        self.access.check_not_inherited()

    def check_unchanged(self) -> None:
        """Raise unless the file still holds what this store last saw in it."""
        with self._loading_lock(), self.access.explaining("read"):
            if self.access.read(version_of) != self._view.version:
                raise HistoryFileError(f"{self.path} has changed since this store last saw it")

    def check_the_rest(self) -> None:
        with self.access.explaining("read"):
            self.access.read(lambda connection: Query(connection).check_the_rest())

    def refresh(self) -> bool:
        """Take in what others wrote, and say whether they wrote anything."""
        if self.access.is_only_writer:
            return False
        with self._loading_lock(), self.access.explaining("read"):
            self.access.check_place()
            view, identity = self._view, identity_of(os.stat(self.path))
            self._renew_ledger()
            ledger = self._ledger

            def read_news(connection: sqlite3.Connection) -> tuple[Rows | None, bool]:
                query = Query(connection, ledger.stored)
                if identity == self._identity and query.version == view.version:
                    return None, True
                if identity != self._identity or not query.follows(view.head, view.history._tree):
                    return query.whole(anew=True), False
                return query.since(view.head, view.tally) or query.whole(), True

            rows, is_ours = self.access.read(read_news)
            if rows is None:
                return False
            if not is_ours and self.is_shared:
                raise HistoryFileError(f"{self.path} was replaced by another copy; open it again")
            ledger = ledger if is_ours else self._new_ledger()
            new = self._view_of(rows, ledger)
            new.history.state  # noqa: B018 (one that cannot be read fails before anything changes)
            if rows.deleted is not None:
                taken, new = new.stored, new._replace(stored=view.stored)
                view.stored.update(taken)
            self._ledger, self._identity, self._view = ledger, identity, new
            if rows.deleted is not None and len(view.stored) > 2 * new.head.revisions:
                for id in [id for id in view.stored if new.history._tree.find(id) is None]:
                    del view.stored[id]
            return True

    def write(self, old: History[Any], new: History[Any], delta: Delta | None) -> None:
        """Make `new` the history, on disk and in memory. If this raises, the two still agree.

        Only the head of `new` may have a new state. `delta`, if given, leads to it from the state
        of the head of `old`.
        """
        with self._loading_lock():
            view = self._view
            writer = self.access.writer_at(view.version)
            encoding = Encoding(self._codec, self.decoding.schema, LEAST_BUDGET)
            change = Transaction(view, old._tree, new, delta, encoding)
            # Another thread may have read the whole tree since `old` was taken from a window.
            is_whole = old._tree.count == view.head.revisions
            after = View(
                [], change.head, change.tally, new, is_whole, view.stored, change.since_snapshot
            )
            version = writer.seen.version
            try:
                with self.access.explaining("written"):
                    writer.write(change.run)
            finally:
                # These make no call, so no interrupt comes between them.
                if writer.seen.version is not version:
                    after.version[:] = writer.seen.version
                    view.stored[change.head.revision] = change.stored
                    self._view = after
            self._note_written(old._tree, new._tree, change.state, change.dropped)

    def clear(self, old: History[Any], new: History[Any]) -> None:
        self.write(old, new, None)
        self.compact()

    def compact(self) -> None:
        """Rid the file of all that no revision holds, and shrink it."""
        with self._loading_lock(), self.access.explaining("compacted"):
            writer = self.access.writer_at(self._view.version)
            writer.write(lambda one: drop_forgotten(one, self.path), shrinks=True)

    def close(self) -> None:
        self.access.close()

    @property
    def _writer(self) -> Writer | None:
        return self.access.writer

    def _loading_lock(self) -> RLock:
        return self._loading.setdefault(os.getpid(), RLock())

    def _new_ledger(self) -> Ledger:
        return Ledger(self.path, self._codec, self.decoding, LEAST_BUDGET)

    def _renew_ledger(self) -> None:
        """Once all revisions from its time are freed, leave a ledger to those that still use it."""
        view = self._view
        tree = view.history._tree
        if view.is_whole and tree.root_id >= self._ledger_from:
            ledger = self._new_ledger()
            if is_as_stored(tree.head):
                ledger.archive.states[view.stored[tree.head.id].row_id] = tree.head.state
            self._ledger, self._ledger_from = ledger, tree.next_id()

    def _create(self, state: object) -> None:
        schema = self.decoding.schema
        rows = [
            ("head", head_row(Head(0, 0, 1, 1, schema, 1))),
            ("revisions", revision_row(History(None)._tree.head, 0)),
            ("states", state_row(0, NO_BASE, self._codec.encode_value(state), schema)),
        ]
        assert self._writer is not None
        try:
            with self.access.explaining("created"):
                if self._writer.create(rows):
                    self._ledger.archive.states[0] = state  # as in memory, the objects given
        except HistoryFileError:
            if not os.path.exists(self.path):  # or another made it, and is at work on it
                raise

    def _open(self, saved: tuple[History[Any], int] | None) -> None:
        def read_enough(connection: sqlite3.Connection) -> Rows:
            query = Query(connection)
            # A limit needs the whole tree. So does a store that others may write past.
            is_alone = self.access.is_only_writer and self._limit is None and saved is None
            is_lazy = is_alone and query.head.revisions > FEW_REVISIONS
            rows = query.window() if is_lazy else query.whole()
            if self.access.can_write and (not is_lazy or os.path.getsize(self.path) <= FEW_BYTES):
                query.check_pages()
            return rows

        self._identity = identity_of(os.stat(self.path))
        rows = self._writer.open(read_enough) if self._writer else self.access.read(read_enough)
        self._ledger_from = rows.head.next_revision
        view = self._view_of(rows, self._ledger)
        if saved is not None:
            history, generation = saved
            if generation != view.head.generation or history._tree.next_id() != self._ledger_from:
                raise HistoryFileError(f"{self.path} was saved, but another program has changed it")
            view = view._replace(history=history)
            self._ledger = self._new_ledger()
            self._ledger.archive.states[view.stored[view.head.revision].row_id] = history.state
        if self.decoding.types is not None:
            view.history.state  # noqa: B018 (a file that cannot be read fails to open)
        self._view = view

    def _widened(self, read: Callable[[Query], Rows]) -> View:
        with self._loading_lock():
            view = self._view
            if view.is_whole:
                return view
            with self.access.explaining("read"):
                rows = self.access.read(lambda one: read(Query(one, self._ledger.stored)))
                if rows.version != view.version:
                    raise HistoryFileError(f"{self.path} has changed since this store last saw it")
                wider = self._view_of(rows, self._ledger)
            wider.history._coalesce = view.history._coalesce
            self._view = wider._replace(since_snapshot=view.since_snapshot)
            return self._view

    def _view_of(self, rows: Rows, ledger: Ledger) -> View:
        head, schema = rows.head, self.decoding.schema
        if self.decoding.types is not None and head.schema > schema:
            raise HistoryFileError(
                f"{self.path} has states of schema {head.schema}, and this program knows those up"
                f" to schema {schema}; it needs a later version of the program"
            )
        ledger.add(rows.states, head.schema)
        ledger.name_revisions(rows.revisions, schema)
        if rows.deleted is None:
            states = ledger.archive.rows
            tree = read_tree(head, rows.revisions, states, ledger, ledger.hold_meta, rows.is_whole)
        else:
            tree = with_rows(self._view.history._tree, rows, ledger, self._view.stored)
        stored = {row[0]: ledger.stored[row[4]] for row in rows.revisions}
        history = History(None, self._limit)._with(tree)
        is_whole = tree.count == head.revisions
        cost = (stored if head.revision in stored else self._view.stored)[head.revision].cost
        return View(rows.version, head, rows.tally, history, is_whole, stored, cost)

    def _note_written(
        self, old: UndoTree, tree: UndoTree, state: SqlRow | None, dropped: list[int]
    ) -> None:
        """Let later reads give the very state that was written, and let go of what was freed."""
        view = self._view
        for id in dropped:
            view.stored.pop(id, None)
        if state is not None and (self.is_shared or not view.is_whole):
            states = self._ledger.archive.states
            states[state[0]] = tree.head.state
            if old.head.id == tree.head.id and state[1] not in self._ledger.archive.rows:
                states.pop(state[1], None)
        if dropped:
            self._renew_ledger()


def read_history(path: str | os.PathLike[str], *, checks_the_rest: bool = False) -> History[Any]:
    """Read a history without the application's classes. States are decoded when they are read."""
    with closing(HistoryFile(os.fspath(path), MISSING, None, None, True)) as file:
        if checks_the_rest:
            file.check_the_rest()
        return file.history


def _has_room(window: UndoTree) -> bool:
    """Say whether a window has two steps either way. Near the root it is simply read again."""
    below = window.find(window.head.redo)
    is_open_below = below is not None and below.redo != NO_ID and window.find(below.redo) is None
    return window.undo_steps() >= 2 and not is_open_below
