# build: compile
"""The three public sets, and the interface that they share."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex, final

from mypy_extensions import i64

from persist._conventions._arguments import to_int
from persist.mutable._integer_sets._buckets import Buckets
from persist.mutable._integer_sets._core import Core
from persist.mutable._integer_sets._keys import checked_bits, checked_key
from persist.mutable._integer_sets._veb_index import VebIndex
from persist.mutable._integer_sets._xfast import XFastTrie
from persist.mutable._ordered_sets._base import OrderedSet


class IntegerSet(OrderedSet[int, SupportsIndex]):
    """A mutable ordered set of integers in `range(2**bits)`; a subclass chooses the structure."""

    __slots__ = ("_bits", "_changes", "_core", "_greatest_key", "_size")

    def __init__(self, bits: SupportsIndex, items: Iterable[SupportsIndex] = ()) -> None:
        self._bits = checked_bits(bits)
        self._greatest_key = (1 << self._bits) - 1
        self._size: i64 = 0
        self._changes: i64 = 0
        self._core = self._new_core()
        self.update(items)

    def _new_core(self) -> Core:
        raise NotImplementedError

    def _key(self, value: object) -> int:
        return checked_key(value, self._greatest_key)

    def _settings(self) -> tuple[object, ...]:
        return (self._bits,)

    def _change_count(self) -> int:
        return self._changes

    @property
    def bits(self) -> int:
        """The number of bits in a key. O(1)."""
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

    def add(self, item: SupportsIndex, /) -> None:
        """Add a key. O(log bits) expected amortised; O(bits) in an `XFastSet`."""
        key = self._key(item)
        if self._core.add(key):
            self._size += 1
            self._changes += 1

    def discard(self, item: SupportsIndex, /) -> None:
        """Remove a key if present. O(log bits) expected amortised; O(bits) in an `XFastSet`."""
        key = self._key(item)
        if self._core.discard(key):
            self._size -= 1
            self._changes += 1

    def clear(self) -> None:
        """Remove every key. O(bits), and the time to free them."""
        self._core = self._new_core()
        self._size = 0
        self._changes += 1

    def successor(self, key: SupportsIndex, /) -> int | None:
        """Return the least key above `key`, or `None`. O(log bits) expected."""
        start = self._key(key)
        if start == self._greatest_key:
            return None
        found = self._core.ceiling(start + 1)
        return None if found < 0 else found

    def predecessor(self, key: SupportsIndex, /) -> int | None:
        """Return the greatest key below `key`, or `None`. O(log bits) expected."""
        start = self._key(key)
        if start == 0:
            return None
        found = self._core.floor(start - 1)
        return None if found < 0 else found

    def _end(self, greatest: bool) -> int:
        return self._core.floor(self._greatest_key) if greatest else self._core.ceiling(0)

    def _between(self, lo: Any, hi: Any, reverse: bool) -> Iterator[int]:
        """Take any integers as bounds, also those outside the universe."""
        first = 0 if lo is None else max(to_int(lo), 0)
        last = self._greatest_key if hi is None else min(to_int(hi) - 1, self._greatest_key)
        if first > last:
            return iter(())
        return self._descending(first, last) if reverse else self._ascending(first, last)

    def _ascending(self, first: int, last: int) -> Iterator[int]:
        for key in self._core.keys_from(first):
            if key > last:
                return
            yield key

    def _descending(self, first: int, last: int) -> Iterator[int]:
        key = self._core.floor(last)
        while key >= first:
            yield key
            key = self._core.floor(key - 1) if key else -1


@final
class VebSet(IntegerSet):
    """A mutable ordered set of integers in `range(2**bits)`, on a van Emde Boas tree.

    Queries take O(log bits) expected time, however many keys there are. Updates take the same,
    amortised. n keys take O(n) memory.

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

    Queries take O(log bits) expected time, however many keys there are. Updates take the same,
    amortised. n keys take O(n + bits) memory.

    >>> from persist.mutable import YFastSet
    >>> YFastSet(64, [3, 2**63]).successor(3) == 2**63
    True
    """

    __slots__ = ()

    def _new_core(self) -> Core:
        return Buckets(self._bits, XFastTrie(self._bits))
