"""What the mutable ordered sets share.

A new structure implements `OrderedCore`, and its public class is a `CoreSet` with `_new_core`.
`OrderedSet` has no state, so that a compiled class with its own fields can inherit it too.
`None` is never a key: it stands for no key, and for no bound.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, MutableSet
from itertools import chain
from typing import Any, Generic, Self, TypeVar

from persist._conventions._repr import show, show_items

K = TypeVar("K")
A = TypeVar("A")  # what a caller may pass for a key
R = TypeVar("R")


class OrderedSet(MutableSet[K], Generic[K, A]):
    """The operations that follow from `add`, `discard`, `in` and a walk in order."""

    __slots__ = ()

    @abstractmethod
    def _key(self, value: Any) -> K:
        """Return `value` as a key, or raise `TypeError` or `ValueError`."""

    @abstractmethod
    def _end(self, greatest: bool) -> K:
        """Return the least or the greatest key of a set that has one."""

    @abstractmethod
    def _between(self, lo: Any, hi: Any, reverse: bool) -> Iterator[K]:
        """Check the bounds at once, and walk lazily. Never resumed after a change."""

    @abstractmethod
    def _change_count(self) -> int:
        """Return a number that rises whenever a key comes or goes."""

    def _settings(self) -> tuple[object, ...]:
        """Return the constructor's arguments before the items."""
        return ()

    def _from_iterable(self, items: Iterable[Any]) -> Any:  # type: ignore[override]
        """Give the results of the inherited set operators the same settings."""
        kind: Any = type(self)
        return kind(*self._settings(), items)

    def remove(self, item: K | A, /) -> None:
        """Remove a key, or raise `KeyError`. Costs one `discard`."""
        key, size = self._key(item), len(self)
        self.discard(key)
        if len(self) == size:
            raise KeyError(key)

    def pop(self) -> K:
        """Remove and return the greatest key. Costs one search and one `discard`."""
        if not self:
            raise KeyError("pop from an empty set")
        key = self._end(True)
        self.discard(key)
        return key

    def update(self, *others: Iterable[A]) -> None:
        """Add the k items of `others`, or none if one is refused. O(k) calls of `add`."""
        self._apply_all(self.add, self.discard, chain(*others))

    def _apply_all(
        self, apply: Callable[[K], None], undo: Callable[[K], None], items: Iterable[Any]
    ) -> None:
        keys = [self._key(item) for item in items]
        applied = []
        try:
            for key in keys:
                size = len(self)
                apply(key)
                if len(self) != size:
                    applied.append(key)
        except Exception:
            for key in reversed(applied):
                undo(key)
            raise

    def min(self) -> K:
        """Return the least key, or raise `ValueError`. Costs one search."""
        if not self:
            raise ValueError("min of an empty set")
        return self._end(False)

    def max(self) -> K:
        """Return the greatest key, or raise `ValueError`. Costs one search."""
        if not self:
            raise ValueError("max of an empty set")
        return self._end(True)

    def irange(
        self, lo: A | None = None, hi: A | None = None, *, reverse: object = False
    ) -> Iterator[K]:
        """Iterate over the keys with `lo <= key < hi`.

        Costs one search, and at most one more for each key.

        `None` leaves an end open. `reverse` gives the same keys, greatest first.
        """
        return self._until_changed(self._between(lo, hi, bool(reverse)), self._change_count())

    def _until_changed(self, keys: Iterator[K], changes: int) -> Iterator[K]:
        while changes == self._change_count():
            key = next(keys, None)
            if key is None:
                return
            yield key
        raise RuntimeError(f"{type(self).__name__} changed during iteration")

    def __iter__(self) -> Iterator[K]:
        return self.irange()

    def __reversed__(self) -> Iterator[K]:
        return self.irange(reverse=True)

    def __ior__(self, items: Iterable[A]) -> Self:  # type: ignore[override,misc]
        self.update(items)
        return self

    def __isub__(self, items: Iterable[object]) -> Self:  # type: ignore[misc]
        self._apply_all(self.discard, self.add, (item for item in items if item in self))
        return self

    def copy(self) -> Self:
        """Return an independent set with the same keys. O(n) calls of `add`."""
        duplicate: Self = self._from_iterable(self)
        return duplicate

    def __copy__(self) -> Self:
        return self.copy()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (*self._settings(), list(self))

    def __repr__(self) -> str:
        settings = "".join(f"{show(setting)}, " for setting in self._settings())
        return f"{type(self).__name__}({settings}[{show_items(self)}])"


class OrderedCore(ABC, Generic[K]):
    """A search structure over valid keys, which it compares with `<` alone.

    A comparison may raise, so an update makes all of them before it moves a key.
    """

    __slots__ = ()

    @abstractmethod
    def contains(self, key: K) -> bool: ...

    @abstractmethod
    def add(self, key: K) -> bool:
        """Add a key, and say whether it was absent."""

    @abstractmethod
    def discard(self, key: K) -> bool:
        """Remove a key, and say whether it was present."""

    @abstractmethod
    def successor(self, key: K | None) -> K | None:
        """Return the least key above `key`; for `None`, the least of all."""

    @abstractmethod
    def predecessor(self, key: K | None) -> K | None:
        """Return the greatest key below `key`; for `None`, the greatest of all."""

    def ascending(self, lo: Any) -> Iterator[K]:
        """Iterate from `lo` on, or over all for `None`. Override it if a scan is cheaper."""
        key = self.successor(None if lo is None else self.predecessor(lo))
        while key is not None:
            yield key
            key = self.successor(key)

    def descending(self, hi: Any) -> Iterator[K]:
        """Iterate down over the keys below `hi`, or over all for `None`."""
        key = self.predecessor(hi)
        while key is not None:
            yield key
            key = self.predecessor(key)


class CoreSet(OrderedSet[K, K]):
    """An ordered set on an `OrderedCore`. Override `_key` to narrow the keys."""

    __slots__ = ("_busy", "_changes", "_core", "_size")

    def __init__(self, items: Iterable[K] = (), /) -> None:
        if hasattr(self, "_core"):  # a second call is ignored, as in every published class
            return
        self._busy = False
        self._size = self._changes = 0
        self._core = self._new_core()
        self.update(items)

    @abstractmethod
    def _new_core(self) -> OrderedCore[K]: ...

    def _key(self, value: Any) -> K:
        if value is None:
            raise TypeError("None cannot be a key: it has no order")
        if isinstance(value, float) and value != value:
            raise ValueError("NaN cannot be a key: it has no order")
        key: K = value
        return key

    def _bound(self, value: Any) -> Any:
        """Check a bound of `irange` that is not `None`."""
        return self._key(value)

    def _run(self, operation: Callable[..., R], *arguments: object) -> R:
        """Call the core, which even a read from inside a comparison could rearrange."""
        if self._busy:
            raise RuntimeError(f"{type(self).__name__} was used while it was comparing keys")
        try:
            self._busy = True
            return operation(*arguments)
        finally:
            self._busy = False

    def _change_count(self) -> int:
        return self._changes

    def _end(self, greatest: bool) -> K:
        key = self._run(self._core.predecessor if greatest else self._core.successor, None)
        assert key is not None
        return key

    def _between(self, lo: Any, hi: Any, reverse: bool) -> Iterator[K]:
        lo, hi = (None if bound is None else self._bound(bound) for bound in (lo, hi))
        return self._walk(lo, hi, reverse)

    def _walk(self, lo: Any, hi: Any, reverse: bool) -> Iterator[K]:
        keys = self._core.descending(hi) if reverse else self._core.ascending(lo)
        stop = lo if reverse else hi
        while True:
            key: Any = self._run(next, keys, None)
            if key is None or (stop is not None and bool(key < stop) == reverse):
                return
            yield key

    def __len__(self) -> int:
        return self._size

    def __contains__(self, value: object) -> bool:
        try:
            key = self._key(value)
        except (TypeError, ValueError):
            return False
        return self._run(self._core.contains, key)

    def add(self, item: K, /) -> None:
        """Add a key, unless an equal one is present. The class gives the cost of an update."""
        key: Any = self._key(item)
        if not self._size and key < key:  # nothing else would find out that a first key has no `<`
            raise ValueError(f"{show(key)} cannot be a key: it is less than itself")
        if self._run(self._core.add, key):
            self._size += 1
            self._changes += 1

    def discard(self, item: K, /) -> None:
        """Remove a key if present. The class gives the cost of an update."""
        if self._run(self._core.discard, self._key(item)):
            self._size -= 1
            self._changes += 1

    def clear(self) -> None:
        """Remove every key. O(1), and the time to free them."""
        old, self._core = self._core, self._run(self._new_core)
        self._size = 0
        self._changes += 1
        del old  # only now may the keys' finalizers run

    def successor(self, key: K, /) -> K | None:
        """Return the least key above `key`, or `None`. Costs one search."""
        return self._run(self._core.successor, self._key(key))

    def predecessor(self, key: K, /) -> K | None:
        """Return the greatest key below `key`, or `None`. Costs one search."""
        return self._run(self._core.predecessor, self._key(key))
