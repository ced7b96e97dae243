# build: compile
"""`SortedSet`: a search tree that keeps one item for each sort key."""

from collections.abc import Callable, Iterable, Iterator
from collections.abc import Set as AbstractSet
from typing import Any, Final, SupportsIndex, TypeVar, cast, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, item_position
from persist._conventions._repr import show, show_items
from persist._conventions._set_operations import (
    DIFFERENCE,
    INTERSECTION,
    SYMMETRIC_DIFFERENCE,
    UNION,
)
from persist._runtime._collector import settle
from persist._runtime._interpreter import nested_hash
from persist.containers._sorted import _seams, _set_builder, _set_operands, _tree
from persist.containers._sorted._keys import less
from persist.containers._sorted._ranges import iterate
from persist.containers._sorted._tree import EMPTY, Node

T = TypeVar("T", covariant=True)
U = TypeVar("U")

NOT_HASHED: Final = -1


@final
class SortedSet(AbstractSet[T]):
    """An immutable set in ascending order of its items, or of `key(item)`.

    >>> from persist import SortedSet
    >>> primes = SortedSet([7, 2, 5, 3])
    >>> primes.add(11).remove(2)
    SortedSet([3, 5, 7, 11])
    >>> primes.floor(6), primes.rank(5), list(primes.irange(3, 7))
    (5, 2, [3, 5])

    Items with equal sort keys count as one member, and the first one added is kept. `key` is also
    applied to the arguments of methods such as `floor` and `irange`. Set operations match items by
    this set's sort key, but `==` and `hash` use the items themselves, as for `frozenset`. Adding a
    NaN raises `ValueError`. Adding an item that cannot be compared raises `TypeError`.

    Making one takes O(n log n), or O(n) from sorted items. In the costs, n and m are the sizes of
    this set and the operand. If both are `SortedSet`s with the same `key`, d is the smaller size,
    and at most the number of edits between them if they were made from a common version. For any
    other operand, d is m. Every cost is for the worst case, and holds on any version, however often
    it is reused.
    """

    __slots__ = ("_root", "_key", "_cached_hash")

    def __init__(
        self, items: Iterable[T] = MISSING, /, *, key: Callable[[Any], object] | None = None
    ) -> None:
        if key is not None and not callable(key):
            raise TypeError(f"key must be callable or None, not {type(key).__name__}")
        self._root: Node = EMPTY
        self._key = key
        self._cached_hash: i64 = NOT_HASHED
        if items is not MISSING:
            self._root = tree_of(items, key)
        settle(self)

    @property
    def key(self) -> Callable[[Any], object] | None:
        """The function that gives an item's sort key, or `None`. O(1)."""
        return self._key

    def __len__(self) -> int:
        """Count the items. O(1)."""
        return self._root.size

    def __contains__(self, item: object, /) -> bool:
        """Say whether `item` is present; one that cannot be compared is not. O(log n)."""
        return self._find(item) is not MISSING

    def __iter__(self) -> Iterator[T]:
        """Iterate in ascending order. O(log n) to the first item, and O(n) for all."""
        return iterate(self._root, 0, self._root.size, False, False)

    def __reversed__(self) -> Iterator[T]:
        """Iterate in descending order. O(log n) to the first item, and O(n) for all."""
        return iterate(self._root, 0, self._root.size, True, False)

    def add(self, item: U, /) -> "SortedSet[T | U]":
        """Return a version that has `item`. O(log n)."""
        return self._with_root(_tree.put(self._root, self._sort_key(item), item, None))

    def remove(self, item: object, /) -> "SortedSet[T]":
        """Return a version without `item`, or raise `KeyError`. O(log n)."""
        rest = self.discard(item)
        if rest is self:
            raise KeyError(item)
        return rest

    def discard(self, item: object, /) -> "SortedSet[T]":
        """Return a version without `item`, which may be absent. O(log n)."""
        key = self._sought_key(item)
        return self if key is MISSING else self._with_root(_tree.remove(self._root, key))

    def pop(self) -> "tuple[T, SortedSet[T]]":
        """Return the greatest item and the rest, or raise `KeyError`. O(log n)."""
        root = self._root
        if not root.size:
            raise KeyError("pop from an empty SortedSet")
        leaf, index = _tree.select(root, root.size - 1)
        return leaf.items[index], self._with_root(_tree.remove(root, leaf.keys[index]))

    def update(self, *others: Iterable[U]) -> "SortedSet[T | U]":
        """Return a version with the items of `others` too. O(d log(n + m)) for each."""
        return _set_operands.combined(self, others, UNION)

    def builder(self) -> "_set_builder.SortedSetBuilder[T]":
        """Return a mutable set that starts with these items, in this order. O(1)."""
        return _set_builder.SortedSetBuilder(self, key=self._key)

    def clear(self) -> "SortedSet[T]":
        """Return an empty set with the same `key`. O(1)."""
        return self._with_root(EMPTY) if len(self) else self

    def copy(self) -> "SortedSet[T]":
        """Return this set, as it cannot change. O(1)."""
        return self

    @overload
    def floor(self, key: object) -> T: ...
    @overload
    def floor(self, key: object, default: U) -> T | U: ...
    def floor(self, key: object, default: object = MISSING) -> object:
        """Return the greatest item at or below `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return _or_default(_tree.floor(self._root, self._sort_key(key)), key, default)

    @overload
    def ceiling(self, key: object) -> T: ...
    @overload
    def ceiling(self, key: object, default: U) -> T | U: ...
    def ceiling(self, key: object, default: object = MISSING) -> object:
        """Return the least item at or above `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return _or_default(_tree.ceiling(self._root, self._sort_key(key)), key, default)

    @overload
    def lower(self, key: object) -> T: ...
    @overload
    def lower(self, key: object, default: U) -> T | U: ...
    def lower(self, key: object, default: object = MISSING) -> object:
        """Return the greatest item below `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return _or_default(_tree.lower(self._root, self._sort_key(key)), key, default)

    @overload
    def higher(self, key: object) -> T: ...
    @overload
    def higher(self, key: object, default: U) -> T | U: ...
    def higher(self, key: object, default: object = MISSING) -> object:
        """Return the least item above `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return _or_default(_tree.higher(self._root, self._sort_key(key)), key, default)

    def rank(self, key: object) -> int:
        """Count the items below `key`, which may be absent. O(log n)."""
        return _tree.rank(self._root, self._sort_key(key))

    def select(self, index: SupportsIndex, /) -> T:
        """Return the item at `index` in the order, counted as in a `list`. O(log n)."""
        leaf, slot = _tree.select(self._root, item_position(index, self._root.size, "SortedSet"))
        item: T = leaf.items[slot]
        return item

    def irange(
        self, lo: object = None, hi: object = None, *, reverse: object = False
    ) -> Iterator[T]:
        """Iterate the k items from `lo` up to but not including `hi`. O(log n + k).

        `None` leaves an end open.
        """
        start = 0 if lo is None else self.rank(lo)
        stop = len(self) if hi is None else self.rank(hi)
        return iterate(self._root, start, stop, bool(reverse), False)

    def split(self, key: object) -> "tuple[SortedSet[T], SortedSet[T]]":
        """Return the items below `key`, and those at or above it. O(log n)."""
        below, rest = _seams.split(self._root, self._sort_key(key))
        return self._with_root(below), self._with_root(rest)

    @overload
    def join(self, other: "SortedSet[T]", /) -> "SortedSet[T]": ...
    @overload
    def join(self, other: "SortedSet[U]", /) -> "SortedSet[T | U]": ...
    def join(self, other: object, /) -> "SortedSet[Any]":
        """Return the items of two sets, one wholly below the other. O(log(n + m)).

        Raise `ValueError` if their ranges overlap, or their key functions differ.
        """
        if not isinstance(other, SortedSet):
            raise TypeError(f"can only join a SortedSet, not {type(other).__name__}")
        if self._key != other._key:
            raise ValueError("cannot join SortedSets that have different key functions")
        left, right = self._root, other._root
        if left.size and right.size and less(right.keys[0], left.keys[0]):
            left, right = right, left
        return self._with_root(_seams.join(left, right))

    def union(self, *others: Iterable[U]) -> "SortedSet[T | U]":
        """Return the items that are here or in any of `others`. O(d log(n + m)) for each."""
        return _set_operands.combined(self, others, UNION)

    def intersection(self, *others: Iterable[object]) -> "SortedSet[T]":
        """Return the items that all of `others` have too. O(d log(n + m)) for each."""
        return _set_operands.combined(self, others, INTERSECTION)

    def difference(self, *others: Iterable[object]) -> "SortedSet[T]":
        """Return the items that none of `others` has. O(d log(n + m)) for each."""
        return _set_operands.combined(self, others, DIFFERENCE)

    def symmetric_difference(self, other: Iterable[U], /) -> "SortedSet[T | U]":
        """Return the items that are here or in `other`, but not in both. O(d log(n + m))."""
        return _set_operands.combined(self, [other], SYMMETRIC_DIFFERENCE)

    def issubset(self, other: Iterable[object], /) -> bool:
        """Say whether `other` has every item of this set. O(d log(n + m))."""
        return _set_operands.is_subset(self, other)

    def issuperset(self, other: Iterable[object], /) -> bool:
        """Say whether this set has every item of `other`. O(d log(n + m))."""
        return _set_operands.is_superset(self, other)

    def isdisjoint(self, other: Iterable[object], /) -> bool:
        """Say whether no item is both here and in `other`. O(d log(n + m))."""
        return _set_operands.are_disjoint(self, other)

    @overload
    def __or__(self, other: "SortedSet[U]", /) -> "SortedSet[T | U]": ...
    @overload
    def __or__(self, other: AbstractSet[U], /) -> "SortedSet[T | U]": ...
    def __or__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `union` does, with a set."""
        return self.union(other) if _is_set(other) else NotImplemented

    @overload
    def __and__(self, other: "SortedSet[object]", /) -> "SortedSet[T]": ...
    @overload
    def __and__(self, other: AbstractSet[object], /) -> "SortedSet[T]": ...
    def __and__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `intersection` does, with a set."""
        return self.intersection(other) if _is_set(other) else NotImplemented

    @overload
    def __sub__(self, other: "SortedSet[object]", /) -> "SortedSet[T]": ...
    @overload
    def __sub__(self, other: AbstractSet[object], /) -> "SortedSet[T]": ...
    def __sub__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `difference` does, with a set."""
        return self.difference(other) if _is_set(other) else NotImplemented

    @overload
    def __xor__(self, other: "SortedSet[U]", /) -> "SortedSet[T | U]": ...
    @overload
    def __xor__(self, other: AbstractSet[U], /) -> "SortedSet[T | U]": ...
    def __xor__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `symmetric_difference` does, with a set."""
        return self.symmetric_difference(other) if _is_set(other) else NotImplemented

    def __ror__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return cast("AbstractSet[T | U]", _set_operands.reflected(other, self, UNION))

    def __rand__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return cast("AbstractSet[U]", _set_operands.reflected(other, self, INTERSECTION))

    def __rsub__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return cast("AbstractSet[U]", _set_operands.reflected(other, self, DIFFERENCE))

    def __rxor__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return cast(
            "AbstractSet[T | U]", _set_operands.reflected(other, self, SYMMETRIC_DIFFERENCE)
        )

    def __eq__(self, other: object, /) -> bool:
        """Compare with any set. O(d log n), but O(n²) for unhashable items in a different order."""
        if not _is_set(other):
            return NotImplemented
        return _set_operands.are_equal(self, cast("AbstractSet[object]", other))

    def __le__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a subset. O(d log(n + m))."""
        if not _is_set(other):
            return NotImplemented
        return self.issubset(other)

    def __lt__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a proper subset. O(d log(n + m))."""
        if not _is_set(other):
            return NotImplemented
        return len(self) < len(other) and self.issubset(other)

    def __ge__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a superset. O(d log(n + m))."""
        if not _is_set(other):
            return NotImplemented
        return self.issuperset(other)

    def __gt__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a proper superset. O(d log(n + m))."""
        if not _is_set(other):
            return NotImplemented
        return len(self) > len(other) and self.issuperset(other)

    def __hash__(self) -> int:
        """Hash as the equal `frozenset` does. O(n) expected once for each version, then O(1)."""
        if self._cached_hash == NOT_HASHED:
            self._cached_hash = nested_hash(frozenset(self))
        return self._cached_hash

    def __repr__(self) -> str:
        return describe("SortedSet", self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _set_operands.reduced(SortedSet, self)

    def __copy__(self) -> "SortedSet[T]":
        return self

    def _sort_key(self, item: object) -> object:
        key = self._key
        return item if key is None else key(item)

    def _sought_key(self, item: object) -> object:
        """Return the sort key of `item`, or `MISSING` if it is of a type that `key` refuses."""
        try:
            return self._sort_key(item)
        except TypeError:
            return MISSING

    def _find(self, item: object) -> object:
        key = self._sought_key(item)
        return MISSING if key is MISSING else _tree.find(self._root, key)

    def _with_root(self, root: Node) -> "SortedSet[Any]":
        if root is self._root:
            return self
        made: SortedSet[Any] = SortedSet()
        made._root = root
        made._key = self._key
        settle(made)
        return made


def tree_of(items: Iterable[object], key: Callable[[Any], object] | None) -> Node:
    root = _set_operands.tree_in_order(items, key)
    if root is not None:
        return root
    listed = list(items)
    return _tree.build_unsorted(listed if key is None else list(map(key, listed)), listed, None)


def describe(name: str, value: SortedSet[Any]) -> str:
    arguments = [f"[{show_items(value)}]"] if value else []
    if value._key is not None:
        arguments.append(f"key={show(value._key)}")
    return f"{name}({', '.join(arguments)})"


def _is_set(value: object) -> bool:
    return isinstance(value, (SortedSet, AbstractSet))


def _or_default(found: object, key: object, default: object) -> object:
    if found is not MISSING:
        return found
    if default is MISSING:
        raise KeyError(key)
    return default
