"""What a store does besides editing: saving, forgetting and shrinking.

Each function is an action for `Core.run`, and so has the store's turn.
"""

from collections.abc import Callable
from time import monotonic
from typing import NamedTuple

from persist.history._store._core import Core
from persist.history._store._turns import Turn
from persist.history._tree._baseline import Baseline


class Destination(NamedTuple):
    path: str
    types: list[Callable[..., object]]
    overwrite: bool
    schema: int | None


def mark_saved(core: Core, turn: Turn, id: object = None) -> None:
    state = core.near().state if id is None else core.history()._resolve(id).state
    if not core.saved.matches(state):
        core.expect(True)
    core.saved = Baseline(state)
    core.notify(turn)


def save_as(to: Destination, core: Core, turn: Turn) -> None:
    from persist.history._file import _saving

    if (
        to.overwrite
        and core.file is not None
        and _saving.is_saved_in(core.file, to.path, to.types, to.schema)
    ):
        core.file.check_unchanged()
        mark_saved(core, turn)
        return
    file = _saving.save_as(*to, core.history(), core.generation(), core.file)
    try:
        core.expect(True)
        core.move_to(file)
    finally:
        if core.file is not file:
            file.close()
    core.take_file(turn, monotonic())  # if a subscriber is saving, an update may be about to write
    core.notify(turn)


def backup(to: Destination, core: Core, turn: Turn) -> None:
    from persist.history._file import _saving

    _saving.backup(*to, core.history(), core.generation(), core.file)


def clear_history(core: Core, turn: Turn) -> None:
    old = core.history()
    new = old._cleared()
    if new is old:
        compact(core, turn)  # the file may still hold states that the head had before
        return
    if core.file is None:
        core.publish(turn, old, new, None)
        return
    core.expect(False)
    try:
        core.file.clear(old, new)
    finally:  # the history may be cleared even if the file could not then be shrunk
        core.notify(turn)


def compact(core: Core, turn: Turn) -> None:
    if core.file is not None:
        core.file.compact()
