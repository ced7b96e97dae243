# build: compile
"""What a `Store` does. Every update takes a turn, makes a new `History`, and publishes it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import TYPE_CHECKING, Any, Final, final

from persist._conventions._arguments import is_same
from persist.history._store._processes import is_inherited, take_file
from persist.history._store._subscribers import Subscribers
from persist.history._store._synchronous import UNFINISHED, checked_result, discard
from persist.history._store._turns import Pending, Turn, Turns
from persist.history._tree._baseline import Baseline
from persist.history._tree._history import History, checked_meta, checked_name
from persist.nested._shared import Delta, is_frozen_change, refreeze

if TYPE_CHECKING:
    from persist.history._file._history_file import HistoryFile


@final
class Core:
    """The history, which is the file's if there is one, with its turns and its subscribers.

    An update that holds a shared file's turn ends its own turn twice, so that one interrupt
    cannot keep other processes out.
    """

    __slots__ = ("file", "turns", "subscribers", "saved", "_memory", "_generation", "_is_closed")

    def __init__(self, history: History[Any]) -> None:
        self.file: HistoryFile | None = None
        self.turns: Final = Turns()
        self.subscribers: Final = Subscribers()
        self.saved = Baseline(history.state)
        self._memory = history
        self._generation = 0
        self._is_closed = False

    def move_to(self, file: HistoryFile) -> None:
        """Go on in `file`, whose state counts as saved."""
        saved, nothing, former = Baseline(file.near.state), History(None), self.file
        self.file, self.saved, self._memory = file, saved, nothing
        if former is not None:
            former.close()

    def history(self) -> History[Any]:
        return self._memory if self.file is None else self.file.history

    def near(self) -> History[Any]:
        """Return a history that is right about the head and its neighbours, and read nothing."""
        return self._memory if self.file is None else self.file.near

    def generation(self) -> int:
        return self._generation if self.file is None else self.file.generation

    def visible_state(self) -> Any:
        return self.state_in(self.turns.visible_pending() if self.turns.claims else None)

    def state_in(self, pending: Pending | None) -> object:
        return self.near().state if pending is None else pending.state

    def commit(
        self, state: object, label: object, coalesce: object, record: object, meta: object
    ) -> Any:
        if type(state) in UNFINISHED:
            discard(state)
            raise TypeError(f"a {type(state).__name__} cannot be a state; commit what it produces")
        self.check_ready(label)
        if meta is not None:
            meta = checked_meta(meta)
        turn = Turn()
        try:
            self.take(turn)
            state = self.commit_in(turn, state, label, coalesce, bool(record), meta)
            if self.turns.release is not None:
                self.turns.end(turn)
            return state
        finally:
            turn.is_open = False
            self.turns.end(turn)

    def update(
        self,
        fn: Callable[[Any], object],
        label: object,
        coalesce: object,
        record: object,
        meta: object,
    ) -> Any:
        self.check_ready(label)
        if meta is not None:
            meta = checked_meta(meta)
        turn = Turn()
        try:
            self.take(turn)
            state = fn(self.state_in(turn.pending))
            if type(state) in UNFINISHED:
                checked_result(state, "the function of an update")
            state = self.commit_in(turn, state, label, coalesce, bool(record), meta)
            if self.turns.release is not None:
                self.turns.end(turn)
            return state
        finally:
            turn.is_open = False
            self.turns.end(turn)

    def step(self, name: str, step: Callable[[History[Any]], History[Any]]) -> Any:
        """Replace the history with `step` of it, as the update called `name`."""
        self.check_ready("")
        turn = Turn()
        try:
            self.take(turn)
            _check_outside_transaction(name, turn)
            old = self._history_for(name)
            new = step(old)
            if new is not old:
                self.publish(turn, old, new, None)
            if self.turns.release is not None:
                self.turns.end(turn)
            return new.state
        finally:
            turn.is_open = False
            self.turns.end(turn)

    def run(self, name: str, action: Callable[[Core, Turn], object], takes_file: bool) -> Any:
        """Call `action` in a turn of its own, as the call `name`, and return its result."""
        if takes_file:
            self.check_ready("")
        turn, asked_at = Turn(), monotonic()
        try:
            self.check_open()
            self.turns.take(turn)
            self.check_open()
            _check_outside_transaction(name, turn)
            if takes_file:
                self.take_file(turn, asked_at)
            result = action(self, turn)
            self.turns.end(turn)
            return result
        finally:
            turn.is_open = False
            self.turns.end(turn)

    def commit_in(
        self, turn: Turn, state: object, label: object, coalesce: object, record: bool, meta: object
    ) -> object:
        """Commit any value, and return it frozen."""
        old = self.state_in(turn.pending)
        delta: Delta | None = None
        if state is not old and not is_frozen_change(old, state):
            state, delta = refreeze(old, state, True)
        return self.commit_frozen(turn, state, delta, label, coalesce, record, meta)

    def commit_frozen(
        self,
        turn: Turn,
        state: object,
        delta: Delta | None,
        label: object,
        coalesce: object,
        record: bool,
        meta: object,
    ) -> object:
        """Commit a value that the store owns, and that is the current state unless it differs.

        A file works out the `delta` that leads to it, if none is given. Return the new state.
        """
        pending = turn.pending
        if pending is not None:
            self.check_open()
            if state is not pending.state:
                pending.state, pending.records = state, pending.records or record
                if meta is not None:
                    pending.meta = meta
            return state
        old = self.near()
        if is_same(old.state, state):
            return state
        if record:
            new = old._committed(state, checked_name(label, "label"), coalesce, meta)
        else:
            new = old._amended(state, meta)
        if new._coalesce is not None and old._coalesce is not None:
            shorter = new._without_empty_step()
            if shorter is not new:
                new, state, delta = shorter, shorter.state, None
        self.publish(turn, old, new, delta)
        return state

    def publish(
        self, turn: Turn, old: History[Any], new: History[Any], delta: Delta | None
    ) -> None:
        self.check_ready("")
        self.expect(False)
        file = self.file
        if file is None:
            self._memory, self._generation = new, self._generation + 1
        else:
            _ = new.state  # an old state that cannot be read fails before anything has changed
            file.write(old, new, delta)
        self.notify(turn)

    def expect(self, is_certain: bool) -> None:
        """Precede a change. One that `is_certain` needs no new generation to be reported."""
        subscribers = self.subscribers
        if subscribers.subscriptions or subscribers.notices:
            subscribers.expect(self.near().state, self.generation(), is_certain)

    def notify(self, turn: Turn) -> None:
        if self.subscribers.notices:
            turn.admits_updates = True
            self.subscribers.notify(self.near().state, self.generation(), turn)
            turn.admits_updates = False

    def take(self, turn: Turn) -> None:
        """Wait for other threads, and then for other processes."""
        asked_at = 0.0 if self.file is None else monotonic()
        self.turns.take(turn)
        self.check_open()
        if self.file is not None:
            self.take_file(turn, asked_at or monotonic())

    def take_file(self, turn: Turn, asked_at: float) -> None:
        file = self.file_to_take(turn)
        if file is not None:
            take_file(file, self.turns, turn, asked_at)
            self.take_in(turn)

    def file_to_take(self, turn: Turn) -> HistoryFile | None:
        """Return the file, if it is shared and no transaction round `turn` has taken it."""
        file = self.file
        if file is None or not file.is_shared or turn.pending is not None:
            return None
        self.check_open()
        return file

    def take_in(self, turn: Turn) -> bool:
        """Read what other processes wrote, and report it. Say whether there was anything."""
        self.check_open()
        file = self.file
        if file is None:
            return False
        self.expect(False)
        has_changed = file.refresh()
        self.notify(turn)
        return has_changed

    def close(self) -> None:
        turns, turn = self.turns, Turn()
        was_open = not self._is_closed and not is_inherited(self.file)
        try:
            held = turns.held()
            if was_open and not (
                held and (held[-1].thread == turn.thread or held[-1].surrounds_caller())
            ):
                with suppress(RuntimeError):  # what holds the turn cannot end, so close under it
                    turns.take(turn)
            loses_commits = any(part.holds_commits() for part in turns.held())
            self._is_closed = True
            if self.file is not None:
                self.file.close()
                turns.release = None
        finally:
            turn.is_open = False
            turns.end(turn)
        if was_open and (loses_commits or turns.has_dropped_commits):
            raise RuntimeError(
                "this Store was closed with a transaction that never ended, whose commits are not"
                " saved; finish the generator, task or block that opened it first"
            )

    def check_ready(self, label: object) -> None:
        checked_name(label, "label")
        self.check_open()
        if self.file is not None:
            self.file.check_writable()

    def check_open(self) -> None:
        if self._is_closed:
            raise ValueError("this Store is closed")

    def _history_for(self, name: str) -> History[Any]:
        """Return as much of the history as the step called `name` needs."""
        file = self.file
        if file is None:
            return self._memory
        if name == "cancel":
            return file.near
        return file.near_for_move() if name in ("undo", "redo") else file.history


def _check_outside_transaction(name: str, turn: Turn) -> None:
    if turn.pending is not None:
        raise RuntimeError(f"{name} is not possible inside a transaction")
