"""Let a fork happen only between transactions, and leave the child no hold on the files."""

import os
import sys
from typing import Generic, Protocol, TypeVar, final
from weakref import ref

from persist._runtime._locks import RLock


class Holder(Protocol):
    mutex: RLock  # held for the length of a transaction

    def disown(self) -> None: ...


H = TypeVar("H", bound=Holder)


@final
class Forks(Generic[H]):
    """The holders that live in this process. Make one, for the life of the process."""

    __slots__ = ("_members", "_paused", "_forking")

    def __init__(self) -> None:
        # Unlike a `WeakSet`, this can be listed while another thread adds to it.
        self._members: set[ref[H]] = set()
        self._paused: list[H] = []
        self._forking = RLock()
        if sys.platform != "win32":
            os.register_at_fork(
                before=self._pause, after_in_parent=self._resume, after_in_child=self._disown
            )

    def add(self, holder: H) -> None:
        with self._forking:
            self._members.add(ref(holder, self._members.discard))

    def members(self) -> list[H]:
        return [holder for member in self._members.copy() if (holder := member()) is not None]

    def _pause(self) -> None:
        self._forking.acquire()
        for holder in self.members():
            holder.mutex.acquire()
            self._paused.append(holder)

    def _resume(self) -> None:
        while self._paused:
            self._paused.pop().mutex.release()
        self._forking.release()

    def _disown(self) -> None:
        for holder in self._paused:
            holder.disown()
        self._members.clear()
        self._resume()
