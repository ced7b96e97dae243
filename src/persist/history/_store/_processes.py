"""Take a shared file's turn, which keeps other processes out, within a turn of the store.

`Turns` gives it back when the outermost turn ends. This is never compiled, as it only waits.
"""

from __future__ import annotations

from functools import partial
from time import monotonic
from typing import TYPE_CHECKING
from weakref import ref

from persist.history._errors import HistoryFileError
from persist.history._store._waiting import current_task

if TYPE_CHECKING:
    from persist.history._file._history_file import HistoryFile
    from persist.history._store._turns import Turn, Turns

SHORTEST_PAUSE = 0.0005  # seconds
LONGEST_PAUSE = 0.01


def take_file(file: HistoryFile, turns: Turns, turn: Turn, asked_at: float) -> None:
    """Block this thread until this process has the file's turn, or the file's timeout is over.

    The timeout counts from `asked_at`, so updates that queue for a busy file do not each add one.
    """
    _arrange_release(file, turns, turn)
    file.access.begin_turn(max(0.0, asked_at + file.access.timeout - monotonic()))


async def take_file_in_task(file: HistoryFile, turns: Turns, turn: Turn, asked_at: float) -> None:
    """Do as `take_file` does, and leave the loop free."""
    if current_task() is None:
        return take_file(file, turns, turn, asked_at)
    from asyncio import sleep

    _arrange_release(file, turns, turn)
    deadline, pause = asked_at + file.access.timeout, SHORTEST_PAUSE
    while not file.access.try_begin_turn():
        if monotonic() >= deadline:
            raise file.access.timed_out()
        await sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE)
        if turns.release is None:  # the store was closed meanwhile
            break


def is_inherited(file: HistoryFile | None) -> bool:
    """Say whether the file, and so its turn and any open transaction, is a parent process's."""
    try:
        if file is not None:
            file.check_writable()
    except HistoryFileError:
        return True
    return False


def _arrange_release(file: HistoryFile, turns: Turns, turn: Turn) -> None:
    turns.release = partial(_release, file)
    # Our own threads notice a block that nothing will end, but other processes cannot.
    if isinstance(turn.guard, ref) and (guarded := turn.guard()) is not None:
        turn.guard = ref(guarded, lambda _: turns.release_if_idle())


def _release(file: HistoryFile) -> None:
    if not is_inherited(file):
        file.access.end_turn()
