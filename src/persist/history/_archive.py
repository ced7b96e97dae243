"""Rows that were read from a history file, and the states and the undo tree that they stand for.

An archive needs no connection, so a history stays whole after its file is closed or has changed.
"""

from collections.abc import Iterable
from typing import final

from persist._arguments import MISSING
from persist.history._codec import Codec, MalformedError, UnknownTypeError
from persist.history._errors import HistoryFileError
from persist.history._rows import (
    NO_BASE,
    DamageError,
    Head,
    Row,
    check_state,
    read_revision,
    state_data,
)
from persist.history._snapshot import Entry, tree_of
from persist.history._tree import NO_ID, Deferred, UndoTree
from persist.nested._apply import applied

# Ids between kept revisions take a slot each in memory.
MOST_IDS = 1 << 27


@final
class Archive:
    __slots__ = ("rows", "_path", "_codec", "states")

    def __init__(self, path: str, codec: Codec) -> None:
        self.rows: dict[int, Row] = {}
        self._path = path
        self._codec = codec
        self.states: dict[int, object] = {}

    def add(self, rows: Iterable[Row]) -> None:
        """Take rows of states, each after its base."""
        for row in rows:
            check_state(row)
            if row[1] != NO_BASE and row[1] not in self.rows:
                raise DamageError(f"state {row[1]} is missing")
            self.rows[row[0]] = row

    def state(self, id: int) -> object:
        """Decode a state from the nearest one that is known, and remember those on the way."""
        chain = []
        while id != NO_BASE and id not in self.states:
            chain.append(self.rows[id])
            id = chain[-1][1]
        state = self.states.get(id)
        while chain:
            row = chain.pop()
            state = self.states.setdefault(row[0], self._decoded(row, state))
        return state

    def tree(self, head: Head, rows: list[Row]) -> tuple[UndoTree, dict[int, int]]:
        """Check the revisions. Return their tree, and the id of each one's state."""
        if not rows or len(rows) != head.revisions:
            raise DamageError(f"it has {len(rows)} of its {head.revisions} revisions")
        entries: dict[int, Entry] = {}
        state_ids: dict[int, int] = {}
        for row in rows:
            entry, state_id = read_revision(row, rows[0][0])
            id, parents = entry[:2]
            if state_id not in self.rows or (parents and parents[0] not in entries):
                raise DamageError(f"the state or the parent of revision {id} is missing")
            if parents[1:] and parents[1] >= id:
                raise DamageError(f"revision {id} merges a later one")
            entries[id], state_ids[id] = entry, state_id
        _check_links(head, entries)
        load = self.state
        revisions = ((entry, Deferred(load, state_ids[id])) for id, entry in entries.items())
        return tree_of(revisions, head.revision, head.next_revision), state_ids

    def _decoded(self, row: Row, base: object) -> object:
        try:
            data = state_data(row)
            if row[1] == NO_BASE:
                return self._codec.decode_value(data)
            state = applied(self._codec.decode_delta(data), base)
            if state is MISSING:
                raise DamageError("it removes the whole state")
            return state
        except UnknownTypeError as error:
            raise HistoryFileError(f"{self._path} cannot be read: {error}") from error
        except (DamageError, MalformedError, LookupError, TypeError, ValueError) as error:
            raise HistoryFileError(f"{self._path} is damaged: state {row[0]}: {error}") from error


def _check_links(head: Head, entries: dict[int, Entry]) -> None:
    first, last = next(iter(entries)), next(reversed(entries))
    if not 0 <= first <= last < min(head.next_revision, first + MOST_IDS):
        raise DamageError("its ids are out of range")
    for id, entry in entries.items():
        redo = entry[5]
        if redo != NO_ID and (redo not in entries or entries[redo][1][:1] != (id,)):
            raise DamageError(f"the redo of revision {id} is not its child")
    id = first
    while id not in (head.revision, NO_ID):
        id = entries[id][5]
    if id == NO_ID:
        raise DamageError("its head is not on the redo path")
