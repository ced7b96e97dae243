"""The public face of the Patricia trie."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from collections.abc import Set as AbstractSet
from numbers import Number
from operator import index as as_int
from typing import Any, SupportsIndex, final

from persist._conventions._arguments import item_position
from persist._conventions._repr import show_items
from persist._conventions._set_operations import (
    BOTH,
    DIFFERENCE,
    INTERSECTION,
    LEFT_ONLY,
    RIGHT_ONLY,
    SYMMETRIC_DIFFERENCE,
    UNION,
)
from persist.sets import _patricia as trie
from persist.sets._patricia import Cursor, Node


@final
class IntSet(AbstractSet[int]):
    """An immutable, sorted set of integers of any size and sign.

    >>> from persist.sets import IntSet
    >>> ids = IntSet([40, -3, 7])
    >>> ids.add(9), ids.successor(7), ids.rank(40)
    (IntSet([-3, 7, 9, 40]), 40, 2)

    Making a set of n items takes O(n log n), or O(n) if they are already sorted. In the other
    costs, d is the depth of the underlying trie. It is at most the number of members, and at most
    the number of bits in the longest member. Arithmetic on one integer counts as one step. All
    costs are for the worst case, even if you update the same old version many times.

    Set operations and comparisons on two `IntSet`s of sizes n and m take O(n + m). They skip the
    parts that the two share, so they take O(k d) for versions that are k edits apart. An operand of
    any other type is read in full.
    """

    __slots__ = ("_hash_code", "_root")
    _root: Node | None
    _hash_code: int | None

    def __init__(self, items: Iterable[SupportsIndex] = (), /) -> None:
        self._root = _trie_of(items)
        self._hash_code = None

    def _with(self, root: Node | None) -> IntSet:
        if root is self._root:
            return self
        result = object.__new__(IntSet)
        result._root = root
        result._hash_code = None
        return result

    def _find(self, item: Any) -> int | None:
        """Return the member equal to `item`; as in a frozenset, `1.0` finds `1`."""
        if hasattr(item, "__index__"):
            key = as_int(item)
        else:
            key = self._nearest(item)
            if key != item:
                return None
        return key if trie.contains(self._root, key) else None

    def _nearest(self, item: Any) -> int:
        """Return the only member that can equal `item`, or any int if none can."""
        real = getattr(item, "real", None) if isinstance(item, Number) else None
        # The range check keeps out infinities, and exponents too large to expand.
        if self and real is not None and real == real and self.min() <= real <= self.max():
            return int(real)
        return 0

    def _trie_to_match(self, items: Iterable[object]) -> Node | None:
        """Return a trie that has the same members in common with this set as `items` has."""
        if isinstance(items, IntSet):
            return items._root
        return _trie_of(key for key in map(self._find, items) if key is not None)

    def __len__(self) -> int:
        return 0 if self._root is None else self._root.size

    def __contains__(self, item: object) -> bool:
        return self._find(item) is not None

    def __iter__(self) -> Iterator[int]:
        return Cursor(self._root, 0, len(self), False)

    def __reversed__(self) -> Iterator[int]:
        return Cursor(self._root, 0, len(self), True)

    def add(self, item: SupportsIndex, /) -> IntSet:
        """Return the set with `item`. O(d) worst case."""
        key = as_int(item)
        return self if trie.contains(self._root, key) else self._with(trie.toggle(self._root, key))

    def discard(self, item: object, /) -> IntSet:
        """Return the set without `item`. O(d) worst case."""
        key = self._find(item)
        return self if key is None else self._with(trie.toggle(self._root, key))

    def remove(self, item: SupportsIndex, /) -> IntSet:
        """Return the set without `item`, or raise `KeyError` if it is absent. O(d) worst case."""
        rest = self.discard(item)
        if rest is self:
            raise KeyError(item)
        return rest

    def pop(self) -> tuple[int, IntSet]:
        """Return the greatest member and the rest; `KeyError` if empty. O(d) worst case."""
        if not self:
            raise KeyError("pop from an empty IntSet")
        item = self.max()
        return item, self.discard(item)

    def min(self) -> int:
        """Return the least member; `ValueError` if empty. O(d) worst case."""
        if not self:
            raise ValueError("min of an empty IntSet")
        return trie.select(self._root, 0)

    def max(self) -> int:
        """Return the greatest member; `ValueError` if empty. O(d) worst case."""
        if not self:
            raise ValueError("max of an empty IntSet")
        return next(reversed(self))

    def successor(self, key: SupportsIndex, /) -> int | None:
        """Return the least member greater than `key`, or `None`. O(d) worst case."""
        position = trie.rank(self._root, as_int(key) + 1)
        return trie.select(self._root, position) if position < len(self) else None

    def predecessor(self, key: SupportsIndex, /) -> int | None:
        """Return the greatest member less than `key`, or `None`. O(d) worst case."""
        position = self.rank(key)
        return trie.select(self._root, position - 1) if position else None

    def rank(self, key: SupportsIndex, /) -> int:
        """Return the number of members less than `key`. O(d) worst case."""
        return trie.rank(self._root, as_int(key))

    def select(self, index: SupportsIndex, /) -> int:
        """Return `sorted(self)[index]`, or raise `IndexError`. O(d) worst case."""
        return trie.select(self._root, item_position(index, len(self), "IntSet"))

    def irange(
        self,
        lo: SupportsIndex | None = None,
        hi: SupportsIndex | None = None,
        *,
        reverse: bool = False,
    ) -> Iterator[int]:
        """Iterate over the k members with `lo <= key < hi`. O(d + k) worst case.

        `None` leaves an end open. `reverse` gives the same members, greatest first.
        """
        start = 0 if lo is None else self.rank(lo)
        stop = len(self) if hi is None else self.rank(hi)
        skipped = len(self) - stop if reverse else start
        return Cursor(self._root, skipped, stop - start, bool(reverse))

    def copy(self) -> IntSet:
        """Return `self`, as `frozenset.copy` does. O(1)."""
        return self

    def _combine(self, others: Iterable[Iterable[Any]], keep: int) -> IntSet:
        convert = _trie_of if keep & RIGHT_ONLY else self._trie_to_match
        root = self._root
        for other in others:
            root = trie.combine(root, convert(other), keep)
        return self._with(root)

    def update(self, *others: Iterable[SupportsIndex]) -> IntSet:
        """Return the set with all the items of `others` added. The same as `union`."""
        return self.union(*others)

    def union(self, *others: Iterable[SupportsIndex]) -> IntSet:
        """Return what is in any of the sets. O(min(n + m, m d)) worst case per `IntSet`."""
        return self._combine(others, UNION)

    def intersection(self, *others: Iterable[object]) -> IntSet:
        """Return what is in all of the sets. O(min(n + m, m d)) worst case per `IntSet`."""
        return self._combine(others, INTERSECTION)

    def difference(self, *others: Iterable[object]) -> IntSet:
        """Return what is in none of `others`. O(min(n + m, m d)) worst case per `IntSet`."""
        return self._combine(others, DIFFERENCE)

    def symmetric_difference(self, other: Iterable[SupportsIndex], /) -> IntSet:
        """Return what is in just one of the two. O(min(n + m, m d)) worst case for an `IntSet`."""
        return self._combine([other], SYMMETRIC_DIFFERENCE)

    def isdisjoint(self, other: Iterable[object], /) -> bool:
        """Say whether no member is in `other`. O(n + m) worst case for an `IntSet`."""
        if isinstance(other, IntSet):
            return not trie.has_any(self._root, other._root, BOTH)
        return not any(item in self for item in other)

    def issubset(self, other: Iterable[object], /) -> bool:
        """Say whether every member is in `other`. O(n + m) worst case for an `IntSet`."""
        return not trie.has_any(self._root, self._trie_to_match(other), LEFT_ONLY)

    def issuperset(self, other: Iterable[object], /) -> bool:
        """Say whether all of `other` are members. O(n + m) worst case for an `IntSet`."""
        if isinstance(other, IntSet):
            return other.issubset(self)
        return all(item in self for item in other)

    # Unlike the base class's, these operators can hold only ints.
    def __or__(self, other: AbstractSet[int]) -> IntSet:  # type: ignore[override]
        return self.union(other) if isinstance(other, AbstractSet) else NotImplemented

    def __xor__(self, other: AbstractSet[int]) -> IntSet:  # type: ignore[override]
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self.symmetric_difference(other)

    def __and__(self, other: AbstractSet[object]) -> IntSet:
        return self.intersection(other) if isinstance(other, AbstractSet) else NotImplemented

    def __sub__(self, other: AbstractSet[object]) -> IntSet:
        return self.difference(other) if isinstance(other, AbstractSet) else NotImplemented

    def __rsub__(self, other: AbstractSet[int]) -> IntSet:
        return IntSet(other) - self if isinstance(other, AbstractSet) else NotImplemented

    __ror__ = __or__
    __rxor__ = __xor__
    __rand__ = __and__

    # The base class derives `==`, `<` and `>` from these two and the lengths.
    def __le__(self, other: AbstractSet[object]) -> bool:
        return self.issubset(other) if isinstance(other, IntSet) else super().__le__(other)

    def __ge__(self, other: AbstractSet[object]) -> bool:
        return self.issuperset(other) if isinstance(other, AbstractSet) else NotImplemented

    def __hash__(self) -> int:
        if self._hash_code is None:
            self._hash_code = hash(frozenset(self))
        return self._hash_code

    def __repr__(self) -> str:
        return f"IntSet([{show_items(self)}])" if self else "IntSet()"

    def __reduce__(self) -> tuple[type[IntSet], tuple[list[int]]]:
        return IntSet, (list(self),)

    def __copy__(self) -> IntSet:
        return self


def _trie_of(items: Iterable[SupportsIndex]) -> Node | None:
    return items._root if isinstance(items, IntSet) else trie.build(sorted(map(as_int, items)))
