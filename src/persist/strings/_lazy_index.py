"""Indexes whose contents can be at hand before their tables are.

A history file, a patch and a merge change only the contents, and so cost what they would without
an index. An update of a version that has no tables leaves them for later too.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import ClassVar, Self

from persist._runtime._locks import RLock
from persist.containers import Text

_PUBLISHING = RLock()


class LazyIndex(ABC):
    """Whatever reads the slots named in `_TABLES` first calls `_ensure_built`."""

    __slots__ = ("_catch_up", "_is_built")
    _TABLES: ClassVar[tuple[str, ...]]
    _catch_up: Callable[[], "LazyIndex"] | None
    _is_built: bool

    @abstractmethod
    def _rebuilt(self) -> "LazyIndex":
        """Index the same contents from nothing."""

    def _tables(self) -> list[object]:
        return [getattr(self, name) for name in self._TABLES] if self._is_built else []

    def _mark_built(self) -> None:
        self._is_built, self._catch_up = True, None

    def _leave_unbuilt(self) -> None:
        self._is_built, self._catch_up = False, None

    def _follow(self, parent: "LazyIndex", update: Callable[[], "LazyIndex"]) -> None:
        """Get the tables, when they are needed, by an `update` of `parent`.

        Branches from one version then share one build. The parent forgets its own parent, so that
        no chain of versions is kept alive.
        """
        parent._catch_up = None
        self._catch_up = partial(_updated, parent, update)

    def _ensure_built(self) -> None:
        if self._is_built:
            return
        twin = (self._catch_up or self._rebuilt)()
        with _PUBLISHING:  # two threads' tables may differ, and so must not be mixed
            if not self._is_built:
                for name in self._TABLES:
                    setattr(self, name, getattr(twin, name))
                self._mark_built()


def _updated(parent: LazyIndex, update: Callable[[], LazyIndex]) -> LazyIndex:
    parent._ensure_built()
    return update()


class LazyTextIndex(LazyIndex):
    """An index of one text. Bytes are kept as the code points of the same numbers."""

    __slots__ = ("_binary", "_text")
    _binary: bool
    _text: Text

    @abstractmethod
    def _update_for(
        self, start: int, stop: int, new: str | bytes
    ) -> Callable[[], LazyIndex] | None:
        """Give the update that makes this splice, if the class has one."""

    @classmethod
    def _unbuilt(cls, text: Text, binary: bool) -> Self:
        index = object.__new__(cls)
        index._text, index._binary = text, binary
        index._leave_unbuilt()
        return index

    def _with_text(self, text: Text) -> Self:
        """Make a version like this one, but without tables."""
        return self._unbuilt(text, self._binary)

    def _spliced_lazily(self, start: int, stop: int, new: str | bytes) -> Self:
        index = self._with_text(self._text.splice(start, stop, as_code_points(new)))
        update = self._update_for(start, stop, new)
        if update is not None:
            index._follow(self, update)
        return index

    def _letters_in(self, text: Text | str) -> str | bytes:
        return str(text).encode("latin-1") if self._binary else str(text)

    def _no_letters(self) -> str | bytes:
        return b"" if self._binary else ""


def as_code_points(letters: str | bytes) -> str:
    return letters.decode("latin-1") if isinstance(letters, bytes) else letters


def as_text(given: object, letters: str | bytes) -> Text:
    """Return the `Text` of `letters`, which were read from `given`."""
    return given if isinstance(given, Text) else Text(as_code_points(letters))
