# build: compile
"""`Set`: a hash trie of items."""

from collections.abc import Iterable, Iterator, KeysView
from collections.abc import Set as AbstractSet
from typing import Any, Final, TypeVar, cast, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING
from persist._conventions._repr import show_items
from persist._conventions._set_operations import (
    DIFFERENCE,
    INTERSECTION,
    RIGHT_ONLY,
    SYMMETRIC_DIFFERENCE,
    UNION,
)
from persist._runtime._collector import settle
from persist._runtime._hashing import hash64
from persist._runtime._interrupts import pause_at
from persist.containers._hashed import _set_builder
from persist.containers._hashed._algebra import are_disjoint, combine, is_subset
from persist.containers._hashed._branch import (
    Branch,
)
from persist.containers._hashed._set_hash import frozenset_hash
from persist.containers._hashed._set_items import SetIterator, entries_of, first_entry
from persist.containers._hashed._trie import EMPTY, Entry, build, find, put, remove, walk

T = TypeVar("T", covariant=True)
U = TypeVar("U")

NOT_HASHED: Final = -1


@final
class Set(AbstractSet[T]):
    """An immutable `set`. It is made from any iterable in O(n), and hashes as a `frozenset` does.

    >>> from persist import Set
    >>> primes = Set([2, 3, 5])
    >>> primes.add(7).remove(2)
    Set({3, 5, 7})
    >>> primes & {1, 2, 3} == {2, 3}
    True

    In the costs, n is the size of this set, m is the size of the other operand, and d is the
    smaller of the two. If both are `Set`s that were made from a common version, d is at most the
    number of edits between them.

    An operand that is not a `Set` is first read in O(m). That is skipped for a larger `set`,
    `frozenset` or view of keys, except in a union or a symmetric difference.

    Nothing is amortised, so every cost holds on any version, however often it is reused. "Expected"
    costs assume, as those of `set` do, that few items have the same hash. The order of iteration is
    arbitrary. If both operands have equal items, the result has the one from this set.
    """

    __slots__ = ("_root", "_size", "_cached_hash")

    def __init__(self, items: Iterable[T] = MISSING, /) -> None:
        self._root: Branch = EMPTY
        self._size: i64 = 0
        self._cached_hash: i64 = NOT_HASHED
        if items is not MISSING:
            source = as_set(items)
            self._root = source._root
            self._size = source._size
        settle(self)

    def __len__(self) -> int:
        """Count the items. O(1)."""
        return self._size

    def __contains__(self, item: object, /) -> bool:
        """Say whether `item` is present. O(log n) expected.

        An `item` that is a `set` is looked up as a `frozenset`.
        """
        return look_up(self._root, item) is not None

    def __iter__(self) -> Iterator[T]:
        """Iterate the items. O(log n) to the first, and O(n) for all."""
        return SetIterator(self._root)

    def add(self, item: U, /) -> "Set[T | U]":
        """Return a version that has `item`. O(log n) expected."""
        hashed = hash64(item)
        if find(self._root, hashed, item) is not None:
            return self
        return new_set(put(self._root, Entry(hashed, item)), self._size + 1)

    def remove(self, item: object, /) -> "Set[T]":
        """Return a version without `item`, or raise `KeyError`. O(log n) expected."""
        rest = self.discard(item)
        if rest is self:
            raise KeyError(item)
        return rest

    def discard(self, item: object, /) -> "Set[T]":
        """Return a version without `item`, which may be absent. O(log n) expected."""
        entry = look_up(self._root, item)
        return self if entry is None else new_set(remove(self._root, entry), self._size - 1)

    def pop(self) -> "tuple[T, Set[T]]":
        """Return an arbitrary item and the rest, or raise `KeyError`. O(log n) expected."""
        if not self._size:
            raise KeyError("pop from an empty Set")
        entry = first_entry(self._root)
        return entry.key, new_set(remove(self._root, entry), self._size - 1)

    def update(self, *others: Iterable[U]) -> "Set[T | U]":
        """Return a version with the items of `others` too. O(d log n) expected for each."""
        return self._combine_all(others, UNION)

    def builder(self) -> "_set_builder.SetBuilder[T]":
        """Return a mutable set that starts with these items. O(1)."""
        return _set_builder.SetBuilder(self)

    def clear(self) -> "Set[T]":
        """Return an empty set. O(1)."""
        return new_set(EMPTY, 0) if self._size else self

    def copy(self) -> "Set[T]":
        """Return this set, as it cannot change. O(1)."""
        return self

    def union(self, *others: Iterable[U]) -> "Set[T | U]":
        """Return the items that are here or in any of `others`. O(d log n) expected for each."""
        return self._combine_all(others, UNION)

    def intersection(self, *others: Iterable[object]) -> "Set[T]":
        """Return the items that all of `others` have too. O(d log n) expected for each."""
        return self._combine_all(others, INTERSECTION)

    def difference(self, *others: Iterable[object]) -> "Set[T]":
        """Return the items that none of `others` has. O(d log n) expected for each."""
        return self._combine_all(others, DIFFERENCE)

    def symmetric_difference(self, other: Iterable[U], /) -> "Set[T | U]":
        """Return the items that are here or in `other`, but not in both. O(d log n) expected."""
        return self._combine(other, SYMMETRIC_DIFFERENCE)

    def issubset(self, other: Iterable[object], /) -> bool:
        """Say whether `other` has every item of this set. O(d log n) expected."""
        if _is_probed(other):
            probed = cast("AbstractSet[object]", other)
            return len(self) <= len(probed) and not _any_is(self, probed, False)
        theirs = as_set(other)
        return self._size <= theirs._size and is_subset(self._root, theirs._root, 0)

    def issuperset(self, other: Iterable[object], /) -> bool:
        """Say whether this set has every item of `other`. O(d log n) expected."""
        if _has_trie(other):
            return as_set(other).issubset(self)
        return not self._any_found_is(other, False)

    def isdisjoint(self, other: Iterable[object], /) -> bool:
        """Say whether no item is both here and in `other`. O(d log n) expected."""
        if _has_trie(other):
            return are_disjoint(self._root, as_set(other)._root, 0)
        if self._is_smaller_than_probed(other):
            return not _any_is(self, cast("AbstractSet[object]", other), True)
        return not self._any_found_is(other, True)

    @overload
    def __or__(self, other: "Set[U]", /) -> "Set[T | U]": ...
    @overload
    def __or__(self, other: AbstractSet[U], /) -> "Set[T | U]": ...
    def __or__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `union` does, with a set."""
        return self._combine(other, UNION) if is_set(other) else NotImplemented

    @overload
    def __and__(self, other: "Set[object]", /) -> "Set[T]": ...
    @overload
    def __and__(self, other: AbstractSet[object], /) -> "Set[T]": ...
    def __and__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `intersection` does, with a set."""
        return self._combine(other, INTERSECTION) if is_set(other) else NotImplemented

    @overload
    def __sub__(self, other: "Set[object]", /) -> "Set[T]": ...
    @overload
    def __sub__(self, other: AbstractSet[object], /) -> "Set[T]": ...
    def __sub__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `difference` does, with a set."""
        return self._combine(other, DIFFERENCE) if is_set(other) else NotImplemented

    @overload
    def __xor__(self, other: "Set[U]", /) -> "Set[T | U]": ...
    @overload
    def __xor__(self, other: AbstractSet[U], /) -> "Set[T | U]": ...
    def __xor__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `symmetric_difference` does, with a set."""
        return self._combine(other, SYMMETRIC_DIFFERENCE) if is_set(other) else NotImplemented

    def __ror__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return reflect(other, self, UNION)

    def __rand__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(min(n, m) log n) expected."""
        return reflect(other, self, INTERSECTION)

    def __rsub__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(m log n) expected."""
        return reflect(other, self, DIFFERENCE)

    def __rxor__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return reflect(other, self, SYMMETRIC_DIFFERENCE)

    def __eq__(self, other: object, /) -> bool:
        """Compare with any set. O(d log n) expected."""
        if not is_set(other):
            return NotImplemented
        theirs = cast("AbstractSet[object]", other)
        if len(self) != len(theirs) or not self._is_within(theirs):
            return False
        # A set with a key function also answers to items that it does not hold.
        return getattr(other, "key", None) is None or self.issuperset(theirs)

    def __le__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a subset. O(d log n) expected."""
        if not is_set(other):
            return NotImplemented
        return len(self) <= len(other) and self._is_within(other)

    def __lt__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a proper subset. O(d log n) expected."""
        if not is_set(other):
            return NotImplemented
        return len(self) < len(other) and self._is_within(other)

    def __ge__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a superset. O(d log n) expected."""
        if not is_set(other):
            return NotImplemented
        return len(self) >= len(other) and self._covers(other)

    def __gt__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a proper superset. O(d log n) expected."""
        if not is_set(other):
            return NotImplemented
        return len(self) > len(other) and self._covers(other)

    def __hash__(self) -> int:
        """Hash as the equal `frozenset` does. O(n) the first time, then O(1).

        A version that is k edits away from a hashed one takes O(k log n) expected.
        """
        if self._cached_hash == NOT_HASHED:
            self._cached_hash = frozenset_hash(self._root, self._size)
        return self._cached_hash

    def __repr__(self) -> str:
        return f"Set({{{show_items(self)}}})" if self._size else "Set()"

    def __reduce__(self) -> tuple[Any, ...]:
        return Set, (list(self),)

    def __copy__(self) -> "Set[T]":
        return self

    def _combine_all(self, others: tuple[Iterable[Any], ...], kept: i64) -> "Set[Any]":
        result: Set[Any] = self
        for other in others:
            result = result._combine(other, kept)
        return result

    def _combine(self, other: Iterable[Any], kept: i64) -> "Set[Any]":
        if not kept & RIGHT_ONLY and self._is_smaller_than_probed(other):
            theirs = self._part_in(cast("AbstractSet[object]", other))
        else:
            theirs = as_set(other)
        root, size = combine(self._root, self._size, theirs._root, theirs._size, kept)
        if root is self._root:
            return self
        return theirs if root is theirs._root else new_set(root, size)

    def _is_smaller_than_probed(self, other: Any) -> bool:
        return _is_probed(other) and len(self) < len(other)

    def _part_in(self, other: AbstractSet[object]) -> "Set[T]":
        found: list[Entry] = []
        for index, entry in enumerate(walk(self._root)):
            pause_at(index + 1)
            if entry.key in other:
                found.append(entry)
        root, size = build(found)
        return new_set(root, size)

    def _any_found_is(self, items: Iterable[object], wanted: bool) -> bool:
        for index, item in enumerate(items):
            pause_at(index + 1)
            if (find(self._root, hash64(item), item) is not None) == wanted:
                return True
        return False

    # Other kinds of set may hold unhashable items, as a view of a dict's items does. Comparing
    # with one asks it for our items where that is enough.
    def _is_within(self, other: AbstractSet[object]) -> bool:
        return self.issubset(other) if _has_trie(other) else not _any_is(self, other, False)

    def _covers(self, other: AbstractSet[object]) -> bool:
        return self._is_within(other) if len(self) == len(other) else self.issuperset(other)


def new_set(root: Branch, size: i64) -> Set[Any]:
    made: Set[Any] = Set()
    made._root = root
    settle(made)
    made._size = size
    return made


def as_set(items: Iterable[Any]) -> Set[Any]:
    if isinstance(items, Set):
        return items
    if isinstance(items, _set_builder.SetBuilder):
        return items.build()
    root, size = build(entries_of(items))
    return new_set(root, size)


def look_up(root: Branch, item: object) -> Entry | None:
    """Find `item` as `set` does, which takes a mutable set for the frozen one that it equals."""
    try:
        hashed = hash64(item)
    except TypeError:
        if not isinstance(item, (set, _set_builder.SetBuilder)):
            raise
        item = frozenset(item)
        hashed = hash64(item)
    return find(root, hashed, item)


def is_set(value: object) -> bool:
    return _has_trie(value) or isinstance(value, (set, frozenset, AbstractSet))


def _has_trie(value: object) -> bool:
    return isinstance(value, (Set, _set_builder.SetBuilder))


def _is_probed(value: object) -> bool:
    """Say whether `value` can be asked for an item, in place of being read through."""
    return isinstance(value, (set, frozenset, KeysView))


def _any_is(items: Iterable[object], other: AbstractSet[object], present: bool) -> bool:
    """Say whether any of `items` is `present` in `other`, or absent from it."""
    for index, item in enumerate(items):
        pause_at(index + 1)
        if (item in other) == present:
            return True
    return False


def reflect(left: AbstractSet[Any], right: Set[Any], kept: i64) -> AbstractSet[Any]:
    """Apply an operator that `left` declined.

    A built-in keeps its type, as it does among built-ins. Otherwise `seen |= other` would turn a
    mutable `seen` into a `Set`, and a later `seen.add(x)` would silently do nothing.
    """
    if not isinstance(left, (set, frozenset)):
        result: Any = as_set(left)._combine(right, kept) if is_set(left) else NotImplemented
        return cast("AbstractSet[Any]", result)
    if kept == UNION:
        return left.union(right)
    if kept == SYMMETRIC_DIFFERENCE:
        return left.symmetric_difference(right)
    smaller = right if len(right) < len(left) else [item for item in left if item in right]
    return left.intersection(smaller) if kept == INTERSECTION else left.difference(smaller)
