# build: compile
"""What `Store.edit`, `transaction` and `exclusive` return: a block for `with` or `async with`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Coroutine
from functools import partial
from threading import get_ident
from types import FrameType, FunctionType
from typing import Any, Final, Generic, TypeVar, cast, final
from weakref import ref

from persist.history._store._core import Core
from persist.history._store._entering import Done, decorated, enter_async, note_owners
from persist.history._store._frames import (
    CAN_BE_SUSPENDED,
    WITH_OFFSET,
    WITH_OPCODE,
    is_entering_with,
)
from persist.history._store._turns import NO_FRAMES, Pending, Turn
from persist.history._tree._history import checked_meta
from persist.nested._shared import Session

T_co = TypeVar("T_co", covariant=True)
F = TypeVar("F", bound=Callable[..., object])

EDIT: Final = 0
TRANSACTION: Final = 1
EXCLUSIVE: Final = 2

# Compiled code reaches a final name without a lookup.
_frame_at: Final = sys._getframe
_this_thread: Final = get_ident
_WITH: Final = WITH_OPCODE
_AT: Final = WITH_OFFSET


@final
class Block(Generic[T_co]):
    """An edit or a transaction. Use it once, in `with` or `async with`, or as a decorator."""

    __slots__ = (
        "_core",
        "_kind",
        "_label",
        "_coalesce",
        "_record",
        "_meta",
        "_turn",
        "_outer",
        "_exit",
        "_sign_of_life",
        "_can_be_dropped",
    )

    def __init__(
        self,
        core: Core,
        kind: int,
        label: object,
        coalesce: object,
        record: object,
        meta: object,
    ) -> None:
        self._core: Final = core
        self._kind: Final = kind
        self._label: Final = label
        self._coalesce: Final = coalesce
        self._record: Final = bool(record)
        self._meta: Final = meta
        self._turn: Turn | None = None
        self._outer: Pending | None = None
        self._exit: Callable[[], object] | None = None
        # It dies with the block, to which there can be no weak reference when it is compiled.
        self._sign_of_life: object = None
        self._can_be_dropped = False

    def __enter__(self) -> T_co:
        opener: FrameType | None
        try:
            opener = _frame_at(_OWN_FRAMES)
        except ValueError:  # no Python code is calling
            opener = None
        turn, turns = self._new_turn(opener), self._core.turns
        try:
            self._core.take(turn)
            return self._begin(turn)
        except BaseException:
            turn.is_open = False
            turns.end(turn)
            raise

    def __exit__(self, kind: object, error: object, traceback: object, /) -> None:
        self._leave(kind)

    def __aenter__(self) -> Coroutine[Any, Any, T_co]:
        return enter_async(self, self._core)

    def __aexit__(
        self, kind: object, error: object, traceback: object, /
    ) -> Coroutine[Any, Any, None]:
        # Not `async def`: the guard dies when this call returns, before its result is awaited.
        self._leave(kind)
        return Done()

    def __call__(self, function: F) -> F:
        """Run each call of `function` in a block like this one."""
        return decorated(function, self)

    def _unused_copy(self) -> Block[T_co]:
        return Block(self._core, self._kind, self._label, self._coalesce, self._record, self._meta)

    def _new_turn(self, opener: FrameType | None) -> Turn:
        if self._turn is not None:
            raise RuntimeError("a block can be entered only once; call edit or transaction again")
        self._core.check_ready(self._label)
        turn = self._turn = Turn()
        code: Any = None if opener is None else opener.f_code
        if code is None:  # Python 3.15 gives such a frame when no Python code is calling
            opener = None
        guard = self._exit
        if guard is not None and guard() is not None:
            turn.guard = guard
            if opener is None or _is_plain_statement(opener, code):
                return turn  # all code on this thread is inside the block until it ends
            # Other code may look `__exit__` up as a statement does. `ExitStack` does from 3.15.
            turn.is_statement = is_entering_with(opener)
        else:
            self._sign_of_life = set()
            turn.guard, turn.is_statement = ref(self._sign_of_life), False
        self._can_be_dropped = note_owners(turn, opener)
        return turn

    def _begin(self, turn: Turn) -> T_co:
        self._core.check_open()
        self._outer = turn.pending
        state = self._core.state_in(turn.pending)
        given: Any = None
        if self._kind == EDIT:
            session = turn.session = Session(state, for_store=True)
            given = session.root
        elif self._kind == EXCLUSIVE:
            turn.admits_updates = True
        else:
            turn.pending = Pending(state)
            turn.is_transaction = turn.admits_updates = True
        result: T_co = given
        return result

    def _leave(self, kind: object) -> None:
        turn, turns = self._turn, self._core.turns
        if turn is None:
            raise RuntimeError("this block was never entered")
        try:
            if kind is None:
                self._finish(turn)
            elif kind is GeneratorExit and turn.is_open and self._can_be_dropped:
                # A context manager round the block was entered, and then dropped.
                turns.has_dropped_commits |= turn.holds_commits()
            if turns.release is not None:
                turns.end(turn)  # twice, so that one interrupt cannot keep other processes out
        finally:
            turn.is_open = False
            turns.end(turn)

    def _finish(self, turn: Turn) -> None:
        if not turn.is_open:
            raise RuntimeError(
                "this block cannot be committed: it has already ended, or the block round it has"
            )
        turn.thread, turn.owners, turn.admits_updates = _this_thread(), NO_FRAMES, False
        session, pending = turn.session, turn.pending
        if session is not None:
            state = session.finish()
            self._core.commit_frozen(
                turn, state, None, self._label, self._coalesce, self._record, self._meta
            )
            return
        self._end_inner_blocks(turn)
        if self._kind == EXCLUSIVE:
            return  # each update inside it has committed itself
        assert pending is not None
        turn.is_transaction, turn.pending = False, self._outer
        record = self._record and pending.records
        meta = pending.meta if self._meta is None else self._meta
        self._core.commit_in(turn, pending.state, self._label, self._coalesce, record, meta)

    def _end_inner_blocks(self, turn: Turn) -> None:
        inner = turn.inner
        while inner is not None and inner.is_live():
            if inner.holds_commits():
                raise RuntimeError(
                    "a transaction ended while one inside it was still open, perhaps in a"
                    " suspended generator; the commits of both are discarded"
                )
            inner = inner.inner
        if turn.inner is not None:
            self._core.turns.end(turn.inner)


def _is_plain_statement(opener: FrameType, code: Any) -> bool:
    """Say whether `opener` is entering a `with` statement, and cannot be suspended inside it."""
    flags: int = code.co_flags
    instructions: bytes = code.co_code
    return not flags & CAN_BE_SUSPENDED and instructions[opener.f_lasti + _AT] == _WITH


def new_block(
    core: Core, kind: int, label: object, coalesce: object, record: object, meta: object
) -> Block[Any]:
    """Make a block. Python calls a compiled function faster than it calls a class."""
    return Block(core, kind, label, coalesce, record, None if meta is None else checked_meta(meta))


@final
class GuardedExit:
    """An `__exit__` method that shows when its `with` statement is over, even if it never ran.

    Ctrl-C can strike before the first line of `__exit__`, and a kept traceback then keeps the
    block alive. But the statement looks `__exit__` up before it enters, and only the statement
    holds what it finds. So each lookup gives a new object, whose death ends the turn.
    """

    def __init__(self, method: object, is_async: bool) -> None:
        self._method: Final = method
        self._is_async: Final = is_async

    def __get__(self, block: object, owner: object = None) -> object:
        if not isinstance(block, Block):
            return self._method
        if not _OWN_FRAMES and not self._is_async:
            return CompiledExit(block)
        bound = partial(cast(Any, self._method), block)  # a method would be freed before its call
        block._exit = ref(bound)
        return bound


@final
class CompiledExit:
    """A cheaper result of that lookup. Interpreted, Ctrl-C could keep it or stop `__del__`."""

    __slots__ = ("_block", "_pulse")

    def __init__(self, block: Block[Any]) -> None:
        pulse = Pulse()
        self._block: Final = block
        self._pulse: Final = pulse
        block._exit = pulse

    def __call__(self, kind: object, error: object, traceback: object, /) -> None:
        self._block._leave(kind)

    def __del__(self) -> None:
        self._pulse.is_beating = False


@final
class Pulse:
    """Stands in for a weak reference to a `CompiledExit`: a call gives `None` once that is gone."""

    __slots__ = ("is_beating",)

    def __init__(self) -> None:
        self.is_beating = True

    def __call__(self) -> object:
        return self if self.is_beating else None


for _name in "__exit__", "__aexit__":
    setattr(Block, _name, GuardedExit(getattr(Block, _name), _name == "__aexit__"))

# A compiled method has no frame of its own.
_OWN_FRAMES: Final = int(isinstance(vars(Block)["__enter__"], FunctionType))
