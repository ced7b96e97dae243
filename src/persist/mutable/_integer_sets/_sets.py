# build: compile
"""The three public sets, and the interface that they share."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, MutableSet
from typing import Any, Final, Self, SupportsIndex, final

from mypy_extensions import i64

from persist._arguments import to_int
from persist._interpreter import allow_interrupts
from persist._repr import show, show_items
from persist.mutable._integer_sets._buckets import Buckets
from persist.mutable._integer_sets._core import Core
from persist.mutable._integer_sets._veb_index import VebIndex
from persist.mutable._integer_sets._xfast import XFastTrie

MAX_KEY_BITS: Final = 64


class IntegerSet(MutableSet[int]):
    """A mutable ordered set of integers in `range(2**bits)`; a subclass chooses the structure."""

    __slots__ = ("_bits", "_changes", "_core", "_greatest_key", "_size")

    def __init__(self, bits: SupportsIndex, items: Iterable[SupportsIndex] = ()) -> None:
        width = int(to_int(bits))
        if not 1 <= width <= MAX_KEY_BITS:
            raise ValueError(f"bits must be from 1 to {MAX_KEY_BITS}, not {show(width)}")
        self._bits = width
        self._greatest_key = (1 << width) - 1
        self._size: i64 = 0
        self._changes: i64 = 0
        self._core = self._new_core()
        self.update(items)

    def _new_core(self) -> Core:
        raise NotImplementedError

    def _key(self, value: object) -> int:
        key = value if isinstance(value, int) else to_int(value)
        if key < 0 or key > self._greatest_key:
            raise ValueError(f"key {show(key)} is outside the universe range(2**{self._bits})")
        return key + 0  # never a bool

    def _from_iterable(self, items: Iterable[Any]) -> Any:  # type: ignore[override]
        """Give the results of the inherited set operators this universe."""
        kind: Any = self.__class__
        return kind(self._bits, items)

    @property
    def bits(self) -> int:
        """The length of a key. O(1)."""
        return self._bits

    def __len__(self) -> int:
        return self._size

    def __contains__(self, value: object) -> bool:
        if isinstance(value, int):
            key = value
        elif isinstance(value, SupportsIndex):
            key = operator.index(value)
        else:
            return False
        return 0 <= key <= self._greatest_key and self._core.contains(key)

    def add(self, value: SupportsIndex) -> None:
        """Add a key. O(log bits) expected amortised; O(bits) in an `XFastSet`."""
        key = self._key(value)
        if self._core.add(key):
            self._size += 1
            self._changes += 1

    def discard(self, value: SupportsIndex) -> None:
        """Remove a key if present. O(log bits) expected amortised; O(bits) in an `XFastSet`."""
        key = self._key(value)
        if self._core.discard(key):
            self._size -= 1
            self._changes += 1

    def remove(self, value: SupportsIndex) -> None:
        """Remove a key, or raise `KeyError`. Costs as `discard` does: O(log bits) or O(bits)."""
        key = self._key(value)
        if not self._core.contains(key):
            raise KeyError(key)
        self.discard(key)

    def pop(self) -> int:
        """Remove and return the least key. Costs as `discard` does: O(log bits) or O(bits)."""
        if not self._size:
            raise KeyError("pop from an empty set")
        key = self._core.ceiling(0)
        self.discard(key)
        return key

    def update(self, items: Iterable[SupportsIndex]) -> None:
        """Add all of `items`, or none if one is not a key. O(k) calls of `add` for k items."""
        keys = []
        for item in items:
            keys.append(self._key(item))
            if len(keys) % 4096 == 0:
                allow_interrupts()
        for count, key in enumerate(keys):
            self.add(key)
            if count % 4096 == 4095:
                allow_interrupts()

    def clear(self) -> None:
        """Remove every key. O(bits), and the time to free them."""
        self._core = self._new_core()
        self._size = 0
        self._changes += 1

    def successor(self, key: SupportsIndex) -> int | None:
        """Return the least key above `key`, or `None`. O(log bits) expected."""
        start = self._key(key)
        if start == self._greatest_key:
            return None
        found = self._core.ceiling(start + 1)
        return None if found < 0 else found

    def predecessor(self, key: SupportsIndex) -> int | None:
        """Return the greatest key below `key`, or `None`. O(log bits) expected."""
        start = self._key(key)
        if start == 0:
            return None
        found = self._core.floor(start - 1)
        return None if found < 0 else found

    def min(self) -> int:
        """Return the least key, or raise `ValueError`. O(log bits) expected."""
        if not self._size:
            raise ValueError("min of an empty set")
        return self._core.ceiling(0)

    def max(self) -> int:
        """Return the greatest key, or raise `ValueError`. O(log bits) expected."""
        if not self._size:
            raise ValueError("max of an empty set")
        return self._core.floor(self._greatest_key)

    def irange(
        self, lo: SupportsIndex | None = None, hi: SupportsIndex | None = None
    ) -> Iterator[int]:
        """Iterate over the keys with `lo <= key < hi`. O(log bits + k) expected for k keys.

        The bounds may be any integers, or `None` for no bound.
        """
        start = 0 if lo is None else to_int(lo)
        last = self._greatest_key if hi is None else to_int(hi) - 1
        if last > self._greatest_key:
            last = self._greatest_key
        return self._ascending(start if start > 0 else 0, last, self._changes)

    def __iter__(self) -> Iterator[int]:
        return self._ascending(0, self._greatest_key, self._changes)

    def __reversed__(self) -> Iterator[int]:
        return self._descending(self._changes)

    def _ascending(self, start: int, last: int, changes: int) -> Iterator[int]:
        self._check_unchanged(changes)
        if start > last:
            return
        for key in self._core.keys_from(start):
            if key > last:
                return
            yield key
            self._check_unchanged(changes)

    def _descending(self, changes: int) -> Iterator[int]:
        self._check_unchanged(changes)
        key = self._core.floor(self._greatest_key)
        while key >= 0:
            yield key
            self._check_unchanged(changes)
            key = self._core.floor(key - 1) if key else -1

    def _check_unchanged(self, changes: int) -> None:
        if changes != self._changes:
            raise RuntimeError(f"{type(self).__name__} changed during iteration")

    def __ior__(self, items: Iterable[SupportsIndex]) -> Self:  # type: ignore[override,misc]
        self.update(items)
        return self

    def __isub__(self, items: Iterable[object]) -> Self:  # type: ignore[misc]
        keys = [self._key(item) for item in items if item in self]
        for key in keys:
            self.discard(key)
        return self

    def copy(self) -> Self:
        """Return a set with the same universe and keys. O(n) calls of `add`."""
        return type(self)(self._bits, self)

    def __copy__(self) -> Self:
        return self.copy()

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._bits, list(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._bits}, [{show_items(self)}])"


@final
class VebSet(IntegerSet):
    """A mutable ordered set of integers in `range(2**bits)`, on a van Emde Boas tree.

    The tree has hashed clusters, and holds one key for each bucket of Θ(bits). Queries take
    O(log bits) expected, updates the same amortised, and n keys take O(n) words.

    >>> from persist.mutable import VebSet
    >>> keys = VebSet(32, [1, 9, 10, 15])
    >>> keys.successor(10), keys.predecessor(1)
    (15, None)
    """

    __slots__ = ()

    def _new_core(self) -> Core:
        return Buckets(self._bits, VebIndex(self._bits))


@final
class XFastSet(IntegerSet):
    """A mutable ordered set of integers in `range(2**bits)`, on Willard's x-fast trie.

    `in` takes O(1) expected, other queries O(log bits) expected, and updates O(bits) expected
    amortised. n keys take O(n * bits) words.

    >>> from persist.mutable import XFastSet
    >>> list(XFastSet(4, [1, 9, 10, 15]).irange(9, 15))
    [9, 10]
    """

    __slots__ = ()

    def _new_core(self) -> Core:
        return XFastTrie(self._bits)


@final
class YFastSet(IntegerSet):
    """A mutable ordered set of integers in `range(2**bits)`, on Willard's y-fast trie.

    An x-fast trie holds one key for each bucket of Θ(bits). Queries take O(log bits) expected,
    updates the same amortised, and n keys take O(n + bits) words.

    >>> from persist.mutable import YFastSet
    >>> YFastSet(64, [3, 2**63]).successor(3) == 2**63
    True
    """

    __slots__ = ()

    def _new_core(self) -> Core:
        return Buckets(self._bits, XFastTrie(self._bits))
