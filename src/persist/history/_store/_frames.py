"""Tell the code inside a block from other code that runs while the block is suspended.

Generators and coroutines share a thread, so only the call stack shows whose code is running.
"""

import gc
import sys
from collections.abc import Sequence
from opcode import opmap, opname
from types import FrameType
from typing import Final

# As in `inspect`, which is slow to import.
CO_GENERATOR: Final = 0x20
CO_COROUTINE: Final = 0x80
CO_ASYNC_GENERATOR: Final = 0x200
CAN_YIELD: Final = CO_GENERATOR | CO_ASYNC_GENERATOR
CAN_BE_SUSPENDED: Final = CAN_YIELD | CO_COROUTINE
# These run a generator as a context manager. The last is pytest's, for fixtures that yield.
WRAPPERS = ("__enter__", "__aenter__", "call_fixture_func")
# The instruction that marks a `with` statement, and where it is while `__enter__` runs.
WITH_OPCODE: Final = next(
    opmap[name] for name in ("LOAD_SPECIAL", "BEFORE_WITH", "SETUP_WITH") if name in opmap
)
WITH_OFFSET: Final = -2 if "LOAD_SPECIAL" in opmap else 0
_AWAIT_BYTES: Final = 10


def owners_of(opener: FrameType, is_statement: bool) -> list[FrameType]:
    """List the frames that can be suspended with a block open that `opener` enters, nearest first.

    A `with` statement ends before its frame does. A block entered by a call may outlive the
    frame, and then passes to the next. A generator that an `__enter__` runs is no owner: it is a
    context manager, and yields to hand the block to its caller.
    """
    if is_statement and not opener.f_code.co_flags & CAN_YIELD:
        return [opener] if opener.f_code.co_flags & CO_COROUTINE else []
    owners: list[FrameType] = []
    generators: list[FrameType] = []
    frame: FrameType | None = opener
    while frame is not None:
        code = frame.f_code
        if code.co_flags & CAN_YIELD:
            generators.append(frame)
        else:
            if code.co_name not in WRAPPERS:
                owners += generators
                if code.co_flags & CO_COROUTINE:
                    owners.append(frame)
            generators.clear()
        frame = frame.f_back
    return owners + generators


def statement_round(opener: FrameType) -> FrameType | None:
    """Find the frame whose `with` statement is entering the context manager `opener`, if any."""
    frame: FrameType | None = opener
    while frame is not None and frame.f_code.co_flags & CO_GENERATOR:
        frame = frame.f_back
        if frame is not None and frame.f_code.co_name == "__enter__":
            frame = frame.f_back
            if frame is None or not is_entering_with(frame):
                return None
            if not frame.f_code.co_flags & CAN_YIELD:
                return frame
    return None


def is_entering_with(frame: FrameType) -> bool:
    """Say whether a `with` statement of `frame` is running `__enter__` or `__aenter__`."""
    code, at = frame.f_code.co_code, frame.f_lasti
    if code[at + WITH_OFFSET] == WITH_OPCODE:
        return True
    # An await starts a few instructions back, and its argument is 1 if it is for `__aenter__`.
    for start in range(at, max(at - _AWAIT_BYTES, -1), -2):
        if code[start] == opmap["GET_AWAITABLE"]:
            return code[start + 1] == 1
    return False


def first_unfinished(frames: Sequence[FrameType]) -> FrameType | None:
    for frame in frames:
        if not _has_ended(frame):
            return frame
    return None


def is_calling(wanted: FrameType) -> bool:
    """Say whether `wanted` is on this thread's call stack."""
    return _is_below(wanted, sys._getframe())


def _is_below(wanted: FrameType, frame: FrameType | None) -> bool:
    while frame is not None and frame is not wanted:
        frame = frame.f_back
    return frame is not None


def _is_neither_running_nor_paused(frame: FrameType) -> bool:
    if any(_is_below(frame, top) for top in sys._current_frames().values()):
        return False
    return not opname[frame.f_code.co_code[frame.f_lasti]].startswith("YIELD")


# CPython hands a frame to the collector when its code has ended, and not before. PyPy does not.
_has_ended: Final = getattr(gc, "is_tracked", _is_neither_running_nor_paused)
