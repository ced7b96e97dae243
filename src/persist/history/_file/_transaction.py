"""Work out the rows that take a file from one version of its undo tree to the next."""

import sqlite3
from contextlib import suppress
from typing import Any, NamedTuple, final

from persist.history._errors import HistoryFileError
from persist.history._file import _queries
from persist.history._file._codec import Codec
from persist.history._file._compacting import COLLECT
from persist.history._file._ledger import encoded_meta, is_as_stored
from persist.history._file._replay_costs import StoredState, stored_snapshot
from persist.history._file._rows import (
    COUNTER_LIMIT,
    NO_BASE,
    DamageError,
    Head,
    SqlRow,
    changes_row,
    head_row,
    revision_row,
    state_row,
)
from persist.history._file._sqlite import _database
from persist.history._file._tree_changes import changed_nodes
from persist.history._tree._history import History
from persist.history._tree._tree import NO_ID, Node, UndoTree
from persist.nested._shared import Delta, delta_between

# Up to so many revisions, overwriting what a limit frees costs little beside a commit.
MOST_SCRUBBED = 500


class View(NamedTuple):
    """The file as a store knows it. It is replaced in one step, which no interrupt can split."""

    version: list[SqlRow]
    head: Head
    tally: int | None  # of the rows of `changes`, if the file has a sound one
    history: History[Any]
    is_whole: bool
    stored: dict[int, StoredState]  # by revision
    since_snapshot: int


class Encoding(NamedTuple):
    codec: Codec
    schema: int
    least_budget: int

    def snapshot(self, id: int, state: object) -> tuple[SqlRow, StoredState]:
        data = self.codec.encode_value(state)
        row = state_row(id, NO_BASE, data, self.schema)
        return row, stored_snapshot(id, len(data), self.least_budget)


@final
class Transaction:
    """Making one encodes all that is new, so what cannot be stored fails before any write.

    `state` is the row that is added for the head's state, if any, and `stored` says where that is.
    """

    def __init__(
        self, view: View, old: UndoTree, new: History[Any], delta: Delta | None, encoding: Encoding
    ) -> None:
        tree = new._tree
        self._view, self._encoding = view, encoding
        self.since_snapshot = view.since_snapshot
        self.state, self.stored = self._state_for(old, tree, delta)
        changed, self.dropped = changed_nodes(old, tree)
        self.head = Head(
            view.head.generation + 1,
            tree.head.id,
            tree.next_id(),
            view.head.revisions + tree.count - old.count,
            max(view.head.schema, encoding.schema),
            max(view.head.next_state, self.stored.row_id + 1),
        )
        self._rows = [("head", head_row(self.head))]
        for node in changed:
            meta = encoded_meta(node, encoding.codec)
            self._rows.append(("revisions", revision_row(node, self._row_id(tree, node), meta)))
        if self.state is not None:
            self._rows.append(("states", self.state))
        self._logged = _ids_to_log(old, tree, changed, self.dropped)
        # A lost tally starts again at the generation, which no reader's count can make up.
        self.tally = self.head.generation if view.tally is None else view.tally + bool(self._logged)
        if self.tally != view.tally:
            self._rows.append(("changes", changes_row(_database.TALLY, [self.tally])))
        is_snapshot = self.state is not None and self.state[1] == NO_BASE
        is_small = tree.count <= MOST_SCRUBBED and self.stored.budget <= encoding.least_budget
        scrubs = is_small and tree.root_id != old.root_id
        self._collects = new.limit is not None and (is_snapshot or scrubs)
        if self._collects and scrubs:
            self._restate_root(tree)

    def run(self, connection: sqlite3.Connection) -> None:
        if max(self.head) >= COUNTER_LIMIT:
            raise DamageError("a number in its head has no room to grow")
        _database.upgrade(connection)
        for table, row in self._rows:
            _database.put(connection, table, row)
        if self.dropped:
            connection.executemany("DELETE FROM revisions WHERE id = ?", zip(self.dropped))
        if self._logged:
            _database.put(connection, "changes", changes_row(self.head.generation, self._logged))
            too_old = self.head.generation - _queries.LOGGED_GENERATIONS
            connection.execute("DELETE FROM changes WHERE generation <= ?", [too_old])
        if self._collects:
            connection.execute(COLLECT)

    def _row_id(self, tree: UndoTree, node: Node) -> int:
        return (self.stored if node.id == tree.head.id else self._view.stored[node.id]).row_id

    def _state_for(
        self, old: UndoTree, tree: UndoTree, delta: Delta | None
    ) -> tuple[SqlRow | None, StoredState]:
        view, encoding = self._view, self._encoding
        known = old.find(tree.head.id)
        if known is not None and known.held is tree.head.held:
            return None, view.stored[known.id]
        base, id = view.stored[old.head.id], view.head.next_state
        if not is_as_stored(old.head):
            return encoding.snapshot(id, tree.head.state)
        delta = delta or delta_between(old.head.state, tree.head.state)
        if delta is None:
            return None, base
        data = encoding.codec.encode_delta(delta)
        stored = base.after(id, len(data))
        self.since_snapshot += stored.cost - base.cost
        if stored.is_due(self.since_snapshot):
            self.since_snapshot = 0
            with suppress(ValueError):  # a state that grew past the size limit stays as deltas
                return encoding.snapshot(id, tree.head.state)
        return state_row(id, base.row_id, data, encoding.schema), stored

    def _restate_root(self, tree: UndoTree) -> None:
        """Make the root's state whole, so that the freed ones before it can go."""
        root = tree.node(tree.root_id)
        with suppress(HistoryFileError):  # one that this program cannot read stays as it is
            if is_as_stored(root):
                row, _ = self._encoding.snapshot(self._row_id(tree, root), root.state)
                self._rows.append(("states", row))


def _ids_to_log(old: UndoTree, new: UndoTree, changed: list[Node], dropped: list[int]) -> list[int]:
    """A reader finds by itself the new revisions, their parents, and what a limit freed."""
    found = new.head.parent if new.head.id >= old.next_id() else NO_ID
    ids = [node.id for node in changed if node.id < old.next_id() and node.id != found]
    if new.root_id == old.root_id or new.head.id < old.next_id():
        ids += dropped
    return ids if len(ids) <= _queries.MOST_LOGGED_IDS else [NO_ID]
