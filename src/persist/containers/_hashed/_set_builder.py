# build: compile
"""`SetBuilder`: a trie that changes in place the branches that it has copied."""

from collections.abc import Iterable, Iterator, MutableSet
from collections.abc import Set as AbstractSet
from typing import Any, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._repr import show_items
from persist._conventions._set_operations import (
    DIFFERENCE,
    INTERSECTION,
    SYMMETRIC_DIFFERENCE,
    UNION,
)
from persist._runtime._hashing import hash64
from persist._runtime._interrupts import pause_at
from persist.containers._hashed import _set
from persist.containers._hashed._branch import (
    Branch,
)
from persist.containers._hashed._set_items import first_entry
from persist.containers._hashed._trie import EMPTY, Entry, find, new_owner, put, remove
from persist.containers._one_by_one import are_inert

T = TypeVar("T")
U = TypeVar("U")


@final
class SetBuilder(MutableSet[T]):
    """A mutable `set` whose `build` gives a `Set`. It never changes its source or what it built.

    >>> from persist import Set
    >>> builder = Set([1, 2]).builder()
    >>> builder.add(3)
    >>> builder -= {1}
    >>> builder.build()
    Set({2, 3})

    The letters in the costs mean what they do for `Set`, and no cost is amortised. An update that
    fails changes nothing. An iterator sees the items as they were when it was made. Threads that
    share one need a lock.
    """

    __slots__ = ("_root", "_size", "_owner", "_edits", "_built")

    def __init__(self, items: Iterable[T] = (), /) -> None:
        source = _set.as_set(items)
        self._root: Branch = source._root
        self._size: i64 = source._size
        self._owner: i64 = new_owner()
        self._edits: i64 = 0
        # The `Set` that shares `_root`, until the next edit.
        self._built: _set.Set[T] | None = source

    def build(self) -> "_set.Set[T]":
        """Return the items as a `Set`. The builder stays usable. O(1)."""
        built = self._built
        if built is None:
            self._owner = new_owner()
            built = self._built = _set.new_set(self._root, self._size)
        return built

    def __len__(self) -> int:
        """Count the items. O(1)."""
        return self._size

    def __contains__(self, item: object, /) -> bool:
        """Say whether `item` is present. O(log n) expected."""
        return _set.look_up(self._root, item) is not None

    def __iter__(self) -> Iterator[T]:
        """Iterate the present items, whatever edits follow. O(n) for all."""
        return iter(self.build())

    def add(self, item: T, /) -> None:
        """Add `item`. O(log n) expected."""
        edits = self._edits
        hashed = hash64(item)
        if find(self._root, hashed, item) is None:
            self._begin_edit(edits)
            self._root = put(self._root, Entry(hashed, item), self._owner)
            self._size += 1

    def remove(self, item: T, /) -> None:
        """Remove `item`, or raise `KeyError`. O(log n) expected."""
        if not self._discard(item):
            raise KeyError(item)

    def discard(self, item: object, /) -> None:
        """Remove `item` if it is present. O(log n) expected."""
        self._discard(item)

    def pop(self) -> T:
        """Remove and return an arbitrary item, or raise `KeyError`. O(log n) expected."""
        if not self._size:
            raise KeyError("pop from an empty SetBuilder")
        entry = first_entry(self._root)
        self._remove(entry, self._edits)
        item: T = entry.key
        return item

    def clear(self) -> None:
        """Remove all items. O(1), besides freeing them."""
        self._adopt(_set.new_set(EMPTY, 0), self._edits)

    def update(self, *others: Iterable[T]) -> None:
        """Add the items of `others`, one by one. O(d log n) expected for each."""
        self._apply_in_turn(others, UNION)

    def intersection_update(self, *others: Iterable[object]) -> None:
        """Keep the items that all of `others` have too. O(d log n) expected for each."""
        self._apply(others, INTERSECTION)

    def difference_update(self, *others: Iterable[object]) -> None:
        """Remove the items of `others`, one by one. O(d log n) expected for each."""
        self._apply_in_turn(others, DIFFERENCE)

    def symmetric_difference_update(self, other: Iterable[T], /) -> None:
        """Add each item of `other` that is absent, and remove the rest. O(d log n) expected."""
        self._apply((other,), SYMMETRIC_DIFFERENCE)

    def copy(self) -> "SetBuilder[T]":
        """Return an independent builder with the same items. O(1)."""
        return SetBuilder(self.build())

    def union(self, *others: Iterable[U]) -> "SetBuilder[T | U]":
        """Return `Set.union` as a new builder. O(d log n) expected for each operand."""
        return self._combined(others, UNION)

    def intersection(self, *others: Iterable[object]) -> "SetBuilder[T]":
        """Return `Set.intersection` as a new builder. O(d log n) expected for each operand."""
        return self._combined(others, INTERSECTION)

    def difference(self, *others: Iterable[object]) -> "SetBuilder[T]":
        """Return `Set.difference` as a new builder. O(d log n) expected for each operand."""
        return self._combined(others, DIFFERENCE)

    def symmetric_difference(self, other: Iterable[U], /) -> "SetBuilder[T | U]":
        """Return `Set.symmetric_difference` as a new builder. O(d log n) expected."""
        return self._combined((other,), SYMMETRIC_DIFFERENCE)

    def issubset(self, other: Iterable[object], /) -> bool:
        """Say whether `other` has every item that is here. O(d log n) expected."""
        return self.build().issubset(other)

    def issuperset(self, other: Iterable[object], /) -> bool:
        """Say whether every item of `other` is here. O(d log n) expected."""
        return self.build().issuperset(other)

    def isdisjoint(self, other: Iterable[object], /) -> bool:
        """Say whether no item is both here and in `other`. O(d log n) expected."""
        return self.build().isdisjoint(other)

    @overload
    def __or__(self, other: "_set.Set[U]", /) -> "SetBuilder[T | U]": ...
    @overload
    def __or__(self, other: AbstractSet[U], /) -> "SetBuilder[T | U]": ...
    def __or__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `union` does, with a set."""
        return self._combined((other,), UNION) if _set.is_set(other) else NotImplemented

    @overload
    def __and__(self, other: "_set.Set[object]", /) -> "SetBuilder[T]": ...
    @overload
    def __and__(self, other: AbstractSet[object], /) -> "SetBuilder[T]": ...
    def __and__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `intersection` does, with a set."""
        return self._combined((other,), INTERSECTION) if _set.is_set(other) else NotImplemented

    @overload
    def __sub__(self, other: "_set.Set[object]", /) -> "SetBuilder[T]": ...
    @overload
    def __sub__(self, other: AbstractSet[object], /) -> "SetBuilder[T]": ...
    def __sub__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `difference` does, with a set."""
        return self._combined((other,), DIFFERENCE) if _set.is_set(other) else NotImplemented

    @overload
    def __xor__(self, other: "_set.Set[U]", /) -> "SetBuilder[T | U]": ...
    @overload
    def __xor__(self, other: AbstractSet[U], /) -> "SetBuilder[T | U]": ...
    def __xor__(self, other: AbstractSet[Any], /) -> Any:
        """Do as `symmetric_difference` does, with a set."""
        return (
            self._combined((other,), SYMMETRIC_DIFFERENCE) if _set.is_set(other) else NotImplemented
        )

    def __ror__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return _set.reflect(other, self.build(), UNION)

    def __rand__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(min(n, m) log n) expected."""
        return _set.reflect(other, self.build(), INTERSECTION)

    def __rsub__(self, other: AbstractSet[U], /) -> AbstractSet[U]:
        """A `set` or `frozenset` on the left keeps its type. O(m log n) expected."""
        return _set.reflect(other, self.build(), DIFFERENCE)

    def __rxor__(self, other: AbstractSet[U], /) -> AbstractSet[T | U]:
        """A `set` or `frozenset` on the left keeps its type. O(n + m) expected."""
        return _set.reflect(other, self.build(), SYMMETRIC_DIFFERENCE)

    def __ior__(self, other: AbstractSet[T], /) -> "SetBuilder[T]":  # type: ignore[override, misc]
        """Do as `update` does, with a set."""
        return self._apply_operator("|=", other, UNION)

    def __iand__(self, other: AbstractSet[object], /) -> "SetBuilder[T]":  # type: ignore[misc]
        """Do as `intersection_update` does, with a set."""
        return self._apply_operator("&=", other, INTERSECTION)

    def __isub__(self, other: AbstractSet[object], /) -> "SetBuilder[T]":  # type: ignore[misc]
        """Do as `difference_update` does, with a set."""
        return self._apply_operator("-=", other, DIFFERENCE)

    def __ixor__(self, other: AbstractSet[T], /) -> "SetBuilder[T]":  # type: ignore[override, misc]
        """Do as `symmetric_difference_update` does, with a set."""
        return self._apply_operator("^=", other, SYMMETRIC_DIFFERENCE)

    def __eq__(self, other: object, /) -> bool:
        """Compare as a `Set` does. O(d log n) expected."""
        return self.build() == other if _set.is_set(other) else NotImplemented

    def __le__(self, other: AbstractSet[object], /) -> bool:
        """Compare as a `Set` does. O(d log n) expected."""
        return self.build() <= other if _set.is_set(other) else NotImplemented

    def __lt__(self, other: AbstractSet[object], /) -> bool:
        """Compare as a `Set` does. O(d log n) expected."""
        return self.build() < other if _set.is_set(other) else NotImplemented

    def __ge__(self, other: AbstractSet[object], /) -> bool:
        """Compare as a `Set` does. O(d log n) expected."""
        return self.build() >= other if _set.is_set(other) else NotImplemented

    def __gt__(self, other: AbstractSet[object], /) -> bool:
        """Compare as a `Set` does. O(d log n) expected."""
        return self.build() > other if _set.is_set(other) else NotImplemented

    def __repr__(self) -> str:
        return f"SetBuilder({{{show_items(self)}}})" if self._size else "SetBuilder()"

    def __reduce__(self) -> tuple[Any, ...]:
        return SetBuilder, (list(self),)

    def __copy__(self) -> "SetBuilder[T]":
        return self.copy()

    def _begin_edit(self, edits: i64) -> None:
        """Refuse an edit that was worked out before users' code made another."""
        if edits != self._edits:
            raise RuntimeError("SetBuilder changed during an update")
        self._edits += 1
        self._built = None

    def _discard(self, item: object) -> bool:
        edits = self._edits
        entry = _set.look_up(self._root, item)
        if entry is not None:
            self._remove(entry, edits)
        return entry is not None

    def _remove(self, entry: Entry, edits: i64) -> None:
        self._begin_edit(edits)
        self._root = remove(self._root, entry, self._owner)
        self._size -= 1

    def _adopt(self, value: "_set.Set[T]", edits: i64) -> None:
        # Dropping items can run their finalisers, which must find the builder whole.
        dropped = [self._root]
        self._begin_edit(edits)
        self._root = value._root
        self._size = value._size
        self._built = value
        dropped.clear()

    def _apply(self, others: tuple[Iterable[Any], ...], kept: i64) -> None:
        edits = self._edits
        before = self.build()
        after = before._combine_all(others, kept)
        if after is not before:
            self._adopt(after, edits)

    def _apply_in_turn(self, others: tuple[Iterable[Any], ...], kept: i64) -> None:
        if are_inert(others):
            self._apply(others, kept)
            return
        before = self.build()
        try:
            for other in others:
                for step, item in enumerate(other):
                    if kept == UNION:
                        self.add(item)
                    else:
                        hash64(item)  # unlike `discard`, this takes no `set` for a `frozenset`
                        self._discard(item)
                    pause_at(step)
        except BaseException:
            self._adopt(before, self._edits)
            raise

    def _apply_operator(self, symbol: str, other: AbstractSet[Any], kept: i64) -> "SetBuilder[T]":
        if not _set.is_set(other):
            operands = f"'SetBuilder' and '{type(other).__name__}'"
            raise TypeError(f"unsupported operand type(s) for {symbol}: {operands}")
        self._apply((other,), kept)
        return self

    def _combined(self, others: tuple[Iterable[Any], ...], kept: i64) -> "SetBuilder[Any]":
        return SetBuilder(self.build()._combine_all(others, kept))
