"""`SetFamily` and `FamilySet`: sets that are equal only when they are the same object."""

from collections.abc import Iterable, Iterator
from collections.abc import Set as AbstractSet
from typing import Any, TypeVar, final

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
from persist._runtime._interpreter import nested_hash
from persist.sets._family_trie import Forest, Leaf, Node, WeakTable, holds, walk, would_keep_any

T = TypeVar("T", covariant=True)
U = TypeVar("U")


@final
class SetFamily:
    """A factory for immutable sets, in which equal sets are always the same object.

    >>> from persist.sets import SetFamily
    >>> family = SetFamily()
    >>> family.make([1, 2]).add(3) is family.make([4, 3, 2, 1]).remove(4)
    True

    A family does not keep its sets or their items alive, and threads may share it. If two items are
    equal, such as `1` and `1.0`, all its sets use the one that it saw first, for as long as any of
    them holds it. A family equals only itself.
    """

    __slots__ = ("_forest", "_sets")

    def __init__(self) -> None:
        self._forest = Forest()
        self._sets: WeakTable[FamilySet[Any]] = WeakTable()

    def make(self, items: Iterable[U] = ()) -> "FamilySet[U]":
        """Return the set of `items`. O(n log n) expected; O(1) for a set of this family."""
        if isinstance(items, FamilySet) and items._family is self:
            return items
        return self._set_of(self._forest.build(list(set(map(self._forest.make_leaf, items)))))

    def __reduce__(self) -> tuple[Any, ...]:
        return SetFamily, ()

    def __copy__(self) -> "SetFamily":
        return self

    def __deepcopy__(self, memo: object) -> "SetFamily":
        return self

    def __repr__(self) -> str:
        return "SetFamily()"

    def _set_of(self, root: Node | None) -> "FamilySet[Any]":
        found = self._sets.get(id(root))
        if found is not None:
            return found
        made: FamilySet[Any] = object.__new__(FamilySet)
        made._family, made._root, made._cached_hash = self, root, None
        return self._sets.share(id(root), made)


@final
class FamilySet(AbstractSet[T]):
    """An immutable set of a `SetFamily`. `FamilySet(family, items)` is `family.make(items)`.

    >>> from persist.sets import SetFamily
    >>> family = SetFamily()
    >>> family.make("abc") & family.make("bcd") is family.make("cb")
    True

    The order of iteration is arbitrary. A deep copy stays in the family. So wherever the copy of an
    item equals the original, the copied set holds the original.

    In the costs, n is the size of this set. For two sets of one family, d is the number of items
    that are in only one of them, or the smaller size if that is less. Any other operand of m items
    first takes O(m log m) to read.

    The costs hold even if you update the same old set many times. Like those of `set`, the expected
    costs assume well-spread hashes, and are averaged over the growth of the family's tables.
    """

    __slots__ = ("_family", "_root", "_cached_hash", "__weakref__")
    _family: SetFamily
    _root: Node | None
    _cached_hash: int | None

    def __new__(cls, family: SetFamily, items: Iterable[T] = (), /) -> "FamilySet[T]":
        if not isinstance(family, SetFamily):
            raise TypeError(f"family must be a SetFamily, not {type(family).__name__}")
        return family.make(items)

    @property
    def family(self) -> SetFamily:
        """The `SetFamily` that this set belongs to. O(1)."""
        return self._family

    def __len__(self) -> int:
        """Count the items. O(1)."""
        return 0 if self._root is None else self._root.size

    def __contains__(self, item: object, /) -> bool:
        """Say whether `item` is present; a `set` is sought as a `frozenset`. O(log n) expected."""
        return self._look_up(item) is not None

    def __iter__(self) -> Iterator[T]:
        """Iterate the items. O(n) for all."""
        return (leaf.item for leaf in walk(self._root))

    def add(self, item: U, /) -> "FamilySet[T | U]":
        """Return the set that has `item` too. O(log n) expected."""
        return self._combine(self._family._forest.make_leaf(item), UNION)

    def remove(self, item: object, /) -> "FamilySet[T]":
        """Return the set without `item`, or raise `KeyError`. O(log n) expected."""
        rest = self.discard(item)
        if rest is self:
            raise KeyError(item)
        return rest

    def discard(self, item: object, /) -> "FamilySet[T]":
        """Return the set without `item`, which may be absent. O(log n) expected."""
        leaf = self._look_up(item)
        return self if leaf is None else self._combine(leaf, DIFFERENCE)

    def pop(self) -> "tuple[T, FamilySet[T]]":
        """Return an arbitrary item and the rest, or raise `KeyError`. O(log n) expected."""
        if self._root is None:
            raise KeyError("pop from an empty FamilySet")
        leaf = next(walk(self._root))
        return leaf.item, self._combine(leaf, DIFFERENCE)

    def copy(self) -> "FamilySet[T]":
        """Return this set, as it cannot change. O(1)."""
        return self

    def update(self, *others: Iterable[U]) -> "FamilySet[T | U]":
        """Return the set with the items of `others` too. O(d log n) expected for each."""
        return self._combine_all(others, UNION)

    def union(self, *others: Iterable[U]) -> "FamilySet[T | U]":
        """Return the items that are here or in any of `others`. O(d log n) expected for each."""
        return self._combine_all(others, UNION)

    def intersection(self, *others: Iterable[object]) -> "FamilySet[T]":
        """Return the items that all of `others` have too. O(d log n) expected for each."""
        return self._combine_all(others, INTERSECTION)

    def difference(self, *others: Iterable[object]) -> "FamilySet[T]":
        """Return the items that none of `others` has. O(d log n) expected for each."""
        return self._combine_all(others, DIFFERENCE)

    def symmetric_difference(self, other: Iterable[U], /) -> "FamilySet[T | U]":
        """Return the items that are here or in `other`, but not in both. O(d log n) expected."""
        return self._combine(self._root_of(other), SYMMETRIC_DIFFERENCE)

    def issubset(self, other: Iterable[object], /) -> bool:
        """Say whether `other` has every item of this set. O(d log n) expected."""
        return not would_keep_any(self._root, self._root_of(other), LEFT_ONLY)

    def issuperset(self, other: Iterable[object], /) -> bool:
        """Say whether this set has every item of `other`. O(d log n) expected."""
        return not would_keep_any(self._root, self._root_of(other), RIGHT_ONLY)

    def isdisjoint(self, other: Iterable[object], /) -> bool:
        """Say whether no item is both here and in `other`. O(d log n) expected."""
        return not would_keep_any(self._root, self._root_of(other), BOTH)

    def __or__(self, other: AbstractSet[U], /) -> "FamilySet[T | U]":
        """Return the `union` with another set."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self.union(other)

    def __and__(self, other: AbstractSet[object], /) -> "FamilySet[T]":
        """Return the `intersection` with another set."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self.intersection(other)

    def __sub__(self, other: AbstractSet[object], /) -> "FamilySet[T]":
        """Return the `difference` from another set."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self.difference(other)

    def __xor__(self, other: AbstractSet[U], /) -> "FamilySet[T | U]":
        """Return the `symmetric_difference` with another set."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return self.symmetric_difference(other)

    def __ror__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return other | frozenset(self)

    def __rand__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return other & frozenset(self)

    def __rsub__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return other - frozenset(self)

    def __rxor__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return other ^ frozenset(self)

    def __eq__(self, other: object, /) -> bool:
        """Compare with any set. O(1) worst case within a family, else O(n) look-ups."""
        if self is other:
            return True
        if self._is_relative(other):
            return False
        if not isinstance(other, AbstractSet):
            return NotImplemented
        if len(self) != len(other) or not self <= other:
            return False
        # A set with a key function also answers to items that it does not hold.
        return getattr(other, "key", None) is None or self >= other

    def __le__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a subset. O(d log n) expected in a family, else O(n) look-ups."""
        return self.issubset(other) if self._is_relative(other) else super().__le__(other)

    def __ge__(self, other: AbstractSet[object], /) -> bool:
        """Say whether this is a superset. O(d log n) expected in a family, else O(m) look-ups."""
        return self.issuperset(other) if self._is_relative(other) else super().__ge__(other)

    def __hash__(self) -> int:
        """Hash as the equal `frozenset` does. O(n) expected once for each set, then O(1)."""
        if self._cached_hash is None:
            self._cached_hash = nested_hash(frozenset(self))
        return self._cached_hash

    def __repr__(self) -> str:
        items = f", {{{show_items(self)}}}" if self else ""
        return f"FamilySet(SetFamily(){items})"

    def __reduce__(self) -> tuple[Any, ...]:
        return FamilySet, (self._family, list(self))

    def __copy__(self) -> "FamilySet[T]":
        return self

    def _is_relative(self, other: object) -> bool:
        return type(other) is FamilySet and other._family is self._family

    def _look_up(self, item: object) -> Leaf | None:
        if isinstance(item, set) and type(item).__hash__ is None:
            item = frozenset(item)
        leaf = self._family._forest.find_leaf(item)
        return leaf if leaf is not None and holds(self._root, leaf) else None

    def _root_of(self, items: Iterable[object]) -> Node | None:
        return self._family.make(items)._root

    def _combine(self, other: Node | None, kept: int) -> "FamilySet[Any]":
        return self._family._set_of(self._family._forest.combine(self._root, other, kept))

    def _combine_all(self, others: Iterable[Iterable[object]], kept: int) -> "FamilySet[Any]":
        result: FamilySet[Any] = self
        for other in others:
            result = result._combine(self._root_of(other), kept)
        return result
