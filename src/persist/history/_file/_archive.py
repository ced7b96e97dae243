"""Rows that were read from a history file, and the states that they stand for.

An archive needs no connection, so a history stays whole after its file is closed or has changed.
"""

from collections.abc import Callable
from typing import Any, Final, final

from persist._conventions._arguments import MISSING
from persist.history._errors import HistoryFileError
from persist.history._file._codec import Codec, UnknownTypeError
from persist.history._file._codec._postponed import KEPT_STRINGS, Postponed
from persist.history._file._rows import NO_BASE, SqlRow, state_data
from persist.nested._shared import REPLACE, Delta, applied, delta_between

NEIGHBOURHOOD: Final = 32


@final
class Archive:
    """`states` are in today's shape. `revisions` has a revision for each of an older schema."""

    __slots__ = ("rows", "states", "revisions", "_path", "_schema", "_migrate", "_typed", "_exact")

    def __init__(
        self,
        path: str,
        codec: Codec,
        schema: int = 0,
        migrate: Callable[[Any, int], object] | None = None,
    ) -> None:
        self.rows: dict[int, SqlRow] = {}
        self.states: dict[int, object] = {}
        self.revisions: dict[int, int] = {}
        self._path, self._schema, self._migrate = path, schema, migrate
        self._typed = _Replay(path, codec)
        self._exact = _Replay(path, Codec(None, is_exact=True))

    def state(self, id: int) -> object:
        """Decode a state, and migrate it if it is of an older schema."""
        state = self.states.get(id, MISSING)
        if state is not MISSING:
            return state
        if self._is_older(id) and not self._typed.codec.stands_in:
            return self.states.setdefault(id, self._migrated(id))
        return self._typed.state(id, self.rows, self.states)

    def can_be_base(self, id: int) -> bool:
        """Say whether `state(id)` is just what the file holds, so that a delta may start there."""
        if id in self.rows:
            if self._is_older(id):
                return False
            self.state(id)
        return id not in self._typed.adapted

    def rewritten(self, id: int, base_id: int) -> bytes:
        """Encode a state as a delta from another of its schema, or whole for `NO_BASE`."""
        codec = self._exact.codec
        if base_id == NO_BASE:
            return codec.encode_value(self._as_stored(id))
        base, state = self._as_stored(base_id), self._as_stored(id)
        return codec.encode_delta(delta_between(base, state) or Delta(None, REPLACE, base, base))

    def _is_older(self, id: int) -> bool:
        return _schema_of(self.rows[id]) < self._schema

    def _as_stored(self, id: int) -> object:
        return self._exact.state(id, self.rows, self._exact.known)

    def _migrated(self, id: int) -> object:
        from persist.history._file._migration import migrated

        schema = _schema_of(self.rows[id])
        which = f"revision {self.revisions[id]}" if id in self.revisions else f"state {id}"
        failure = f"{self._path}: {which} cannot be migrated from schema {schema} to {self._schema}"
        if self._migrate is None:
            raise HistoryFileError(f"{failure}: give a function as migrate=")
        stored = self._as_stored(id)
        try:
            state = migrated(stored, schema, self._migrate, self._typed.codec, self._exact.codec)
            neighbour = self._neighbour(id)
            delta = delta_between(neighbour, state)
            return neighbour if delta is None else applied(delta, neighbour)
        except MemoryError:
            raise
        except UnknownTypeError as error:
            raise HistoryFileError(f"{failure}: in the result of migrate, {error}") from error
        except Exception as error:
            raise HistoryFileError(f"{failure}: {type(error).__name__}: {error}") from error

    def _neighbour(self, id: int) -> object:
        """Find a known state that is likely to have much in common with this one."""
        near = [self.rows[id][1]]
        near += [id + side * step for step in range(1, NEIGHBOURHOOD) for side in (1, -1)]
        for other in near:
            if other in self.states:
                return self.states[other]
        others = list(self.states)[-NEIGHBOURHOOD:]
        return self.states[min(others, key=lambda other: abs(other - id))] if others else MISSING


def _schema_of(row: SqlRow) -> int:
    return int(row[5] or 0)


@final
class _Replay:
    """Decodes chains of rows with one codec."""

    __slots__ = ("codec", "known", "adapted", "_path")

    def __init__(self, path: str, codec: Codec) -> None:
        self.codec = codec
        self.known: dict[int, object] = {}
        self.adapted: set[int] = set()  # the states that differ from what is stored
        self._path = path

    def state(self, id: int, rows: dict[int, SqlRow], known: dict[int, object]) -> object:
        """Decode a state from the nearest one that is known, and remember those on the way."""
        chain = []
        while id != NO_BASE and id not in known:
            chain.append(rows[id])
            id = chain[-1][1]
        state, most_copied = known.get(id), 0
        postponed = Postponed()
        while chain:
            row = chain.pop()
            postponed.remaining = len(chain)
            state, is_adapted, copied = self._decoded(row, state, postponed)
            if is_adapted or row[1] in self.adapted:
                self.adapted.add(row[0])
            most_copied = max(most_copied, copied)
            if most_copied * len(chain) <= KEPT_STRINGS:
                state = known.setdefault(row[0], postponed.settled(state))
        return state

    def _decoded(self, row: SqlRow, base: object, postponed: Postponed) -> tuple[object, bool, int]:
        try:
            data = state_data(row)
            return (
                self.codec.snapshot(data)
                if row[1] == NO_BASE
                else self.codec.replayed(data, base, postponed)
            )
        except UnknownTypeError as error:
            raise HistoryFileError(f"{self._path} cannot be read: {error}") from error
        except MemoryError:
            raise
        except Exception as error:  # a change runs hashes, comparisons and key functions
            raise HistoryFileError(f"{self._path} is damaged: state {row[0]}: {error}") from error
