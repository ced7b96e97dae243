"""Read the rows that a store needs: all of them, those near the head, or those that changed."""

import sqlite3
from collections.abc import Container, Iterable
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple, final

from persist.history._file._rows import (
    NO_BASE,
    DamageError,
    Head,
    SqlRow,
    changed_ids,
    read_head,
    state_of_revision,
)
from persist.history._file._sqlite._database import TALLY
from persist.history._file._sqlite._writer import version_of
from persist.history._tree._tree import NO_ID, UndoTree

REACH = 16  # how far a window goes above and below the head
LOGGED_GENERATIONS = 10_000
MOST_LOGGED_IDS = 1_000  # a transaction that changes more logs `NO_ID` in their place


class Rows(NamedTuple):
    """What one transaction read. Most are checked after it, so that no writer waits for that."""

    version: list[SqlRow]
    head: Head
    tally: int | None
    revisions: list[SqlRow]  # in order of id, as are `states`
    states: list[SqlRow]
    is_whole: bool = False
    deleted: list[int] | None = None  # set if these are only the rows that changed
    root: int = NO_ID  # with `deleted`, which need not list what is outside it


@final
class Query:
    """One transaction's reads. States whose ids are `known` are left out, with their bases."""

    __slots__ = ("_connection", "_known", "_columns", "version", "head", "tally")

    def __init__(self, connection: sqlite3.Connection, known: Container[int] = ()) -> None:
        self._connection = connection
        self._known = known
        row = connection.execute("SELECT * FROM head").fetchone()
        self.head = read_head(row, connection.execute("SELECT max(id) FROM states").fetchone()[0])
        self.version = version_of(connection)
        is_format_1 = connection.execute("PRAGMA user_version").fetchone()[0] == 1
        self._columns = "*, NULL" if is_format_1 else "*"
        self.tally = None if is_format_1 else self._read_tally()

    def check_pages(self) -> None:
        """SQLite trusts what a page says of its free space, and could write over a sound row."""
        (verdict,) = self._connection.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise DamageError(verdict.splitlines()[-1])

    def check_the_rest(self) -> None:
        """Find the damage that reading the history would not meet."""
        self.check_pages()
        if self._columns == "*":
            for row in self._connection.execute("SELECT * FROM changes").fetchall():
                changed_ids(row)

    def whole(self, *, anew: bool = False) -> Rows:
        """With `anew`, no state is left out, as the known ones are those of another file."""
        revisions, states = self._all("revisions"), self._all("states")
        states = [row for row in states if anew or row[0] not in self._known]
        return Rows(self.version, self.head, self.tally, revisions, states, is_whole=True)

    def window(self) -> Rows:
        """Read the revisions that a few steps of undo or redo reach."""
        line = [self._revision(self.head.revision)]
        while len(line) <= REACH and (row := self._one("revisions", line[0][1])) is not None:
            state_of_revision(row)
            line.insert(0, row)
        if len(line) <= REACH and not self._is_root(line[0]):
            raise DamageError(f"the parent of revision {line[0][0]} is missing")
        for _ in range(REACH):
            if line[-1][3] != NO_ID:
                line.append(self._revision(line[-1][3]))
        if any(below[1] != above[0] or below[0] <= above[0] for above, below in pairwise(line)):
            raise DamageError(f"the links near revision {self.head.revision} do not form a line")
        states = self.chains(row[4] for row in line)
        return Rows(self.version, self.head, self.tally, line, states)

    def since(self, seen: Head, seen_tally: int | None) -> Rows | None:
        """Read what changed after `seen`, or return `None` if the file does not say what did."""
        behind = self.head.generation - seen.generation
        if self.tally is None or seen_tally is None or not 0 < behind <= LOGGED_GENERATIONS:
            return None
        logged = self._connection.execute(
            "SELECT * FROM changes WHERE generation > ? AND generation < ?",
            [seen.generation, TALLY],
        ).fetchall()
        if len(logged) != self.tally - seen_tally:
            return None
        ids = {id for row in logged for id in changed_ids(row)}
        root = self._first_revision()
        if NO_ID in ids or root >= seen.next_revision:
            return None
        added = self._all("revisions", seen.next_revision)
        for row in added:
            state_of_revision(row)
            ids.add(row[1])
        found = {id: self._one("revisions", id) for id in sorted(ids) if id < seen.next_revision}
        revisions = [row for row in found.values() if row is not None] + added
        states = self.chains(map(state_of_revision, revisions))
        deleted = [id for id, row in found.items() if row is None]
        return Rows(self.version, self.head, self.tally, revisions, states, False, deleted, root)

    def follows(self, seen: Head, tree: UndoTree) -> bool:
        """Say whether this can be a later version of the file that had `seen` and `tree`.

        A file that is copied over another keeps the other's identity. But a revision gets a new
        time only together with a new state, so the times tell two histories apart.
        """
        if self.head.generation <= seen.generation:
            return False
        for node in filter(None, map(tree.find, {tree.root_id, tree.head.id, tree.next_id() - 1})):
            row = self._one("revisions", node.id)
            if row is not None and row[5] != node.time and state_of_revision(row) < seen.next_state:
                return False
        return True

    def chains(self, ids: Iterable[int]) -> list[SqlRow]:
        """Read states, and all that they are deltas from."""
        found: dict[int, SqlRow] = {}
        for id in ids:
            while id != NO_BASE and id not in found and id not in self._known:
                row = self._one("states", id)
                if row is None:
                    raise DamageError(f"state {id} is missing")
                found[id] = row
                id = row[1]
        return sorted(found.values())

    def _revision(self, id: int) -> SqlRow:
        row = self._one("revisions", id)
        if row is None:
            raise DamageError(f"revision {id} is missing")
        state_of_revision(row)
        return row

    def _read_tally(self) -> int | None:
        """A file can be read without it, only not in part."""
        query = "SELECT * FROM changes WHERE generation = ?"
        with suppress(DamageError, sqlite3.DatabaseError):
            for row in self._connection.execute(query, [TALLY]).fetchall():
                match changed_ids(row):
                    case [tally] if 0 <= tally <= self.head.generation:
                        return tally
        return None

    def _is_root(self, row: SqlRow) -> bool:
        """Only the count tells a parent that was lost from one that a limit dropped."""
        if row[0] != self._first_revision():
            return False
        count = "SELECT count(*) FROM revisions"
        return bool(
            row[1] == NO_ID or self._connection.execute(count).fetchone()[0] == self.head.revisions
        )

    def _first_revision(self) -> int:
        return int(self._connection.execute("SELECT min(id) FROM revisions").fetchone()[0] or 0)

    def _one(self, table: str, id: int) -> SqlRow | None:
        query = f"SELECT {self._columns} FROM {table} WHERE id = ?"
        row: SqlRow | None = self._connection.execute(query, [id]).fetchone()
        return row

    def _all(self, table: str, first: int = -(2**63)) -> list[SqlRow]:
        query = f"SELECT {self._columns} FROM {table} WHERE id >= ? ORDER BY id"
        return self._connection.execute(query, [first]).fetchall()
