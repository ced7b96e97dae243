"""The ways into a block other than a plain `with` in an ordinary function.

They need Python's own frames, coroutines and functions, so this module is never compiled.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Coroutine, Generator
from functools import wraps
from threading import current_thread
from time import monotonic
from types import FrameType
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, cast, final
from weakref import ref

from persist.history._store._frames import (
    CO_GENERATOR,
    first_unfinished,
    owners_of,
    statement_round,
)
from persist.history._store._processes import take_file_in_task
from persist.history._store._waiting import current_task, wait_in_task

if TYPE_CHECKING:
    from persist.history._store._blocks import Block
    from persist.history._store._core import Core
    from persist.history._store._turns import Turn

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., object])


@final
class Done(Coroutine[Any, Any, None]):
    """A coroutine with nothing left to do, which does not mind if it is never awaited."""

    def __await__(self) -> Generator[Any, None, None]:
        yield from ()

    def send(self, value: object) -> NoReturn:
        raise StopIteration

    def throw(self, kind: Any, value: Any = None, traceback: Any = None) -> NoReturn:
        raise kind if value is None else value

    def close(self) -> None:
        pass


async def enter_async(block: Block[T], core: Core) -> T:
    asked_at = monotonic()
    turn, turns = block._new_turn(sys._getframe().f_back), core.turns
    try:
        if not turns.try_to_take(turn, False):
            await wait_in_task(turns, turn)
        if (file := core.file_to_take(turn)) is not None:
            await take_file_in_task(file, turns, turn, asked_at)
            core.take_in(turn)
        return block._begin(turn)
    except BaseException:
        turn.is_open = False
        turns.end(turn)
        raise


def decorated(function: F, like: Block[object]) -> F:
    from inspect import iscoroutinefunction

    def call(*args: object, **kwargs: object) -> object:
        with like._unused_copy():
            return function(*args, **kwargs)

    async def call_async(*args: object, **kwargs: object) -> object:
        async with like._unused_copy():
            return await cast(Any, function)(*args, **kwargs)

    return cast(F, wraps(function)(call_async if iscoroutinefunction(function) else call))


def note_owners(turn: Turn, opener: FrameType | None) -> bool:
    """Record whose block `opener` enters. Say whether a context manager could drop it unended."""
    can_be_dropped = False
    if opener is not None:
        turn.owners = owners_of(opener, turn.is_statement)
        if turn.is_statement and opener.f_code.co_flags & CO_GENERATOR:
            can_be_dropped = not _follow_wrapper(turn, opener) and not turn.owners
    if turn.owners or not turn.is_statement:
        turn.runner = current_thread()
        if (task := current_task()) is not None:
            turn.task = ref(task)
    return can_be_dropped


def _follow_wrapper(turn: Turn, opener: FrameType) -> bool:
    """Let a turn that a context manager holds end with the function that uses it, if there is one.

    An interrupt can keep `contextlib` from resuming the generator that would end the block.
    """
    user, guard = statement_round(opener), turn.guard
    if user is None or guard is None:
        return False
    turn.guard = lambda: first_unfinished([user]) and guard()
    return True
