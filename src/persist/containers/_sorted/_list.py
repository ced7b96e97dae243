# build: compile
"""`SortedList`: a search tree that keeps every item, and ties in the order in which they came."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Final, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, clamped_position, item_position
from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show, show_items
from persist._runtime._collector import settle
from persist._runtime._interpreter import nested_hash
from persist._runtime._interrupts import pause_at
from persist.containers._sorted import _list_builder, _ties
from persist.containers._sorted._ranges import iterate
from persist.containers._sorted._seams import split_at
from persist.containers._sorted._tree import EMPTY, Node, bisect, build
from persist.containers._sorted._walk import are_equal_in_order, flattened
from persist.containers._vector._vector import Vector, adopt_list

T = TypeVar("T", covariant=True)
U = TypeVar("U")

NOT_HASHED: Final = -1


@final
class SortedList(Sequence[T]):
    """An immutable list in ascending order of its items, or of `key(item)`.

    >>> from persist import SortedList
    >>> words = SortedList(["pear", "fig", "plum"], key=len).add("kiwi")
    >>> list(words), list(words.remove("plum")), words.bisect_left("lime")
    (['fig', 'pear', 'plum', 'kiwi'], ['fig', 'pear', 'kiwi'], 1)

    Items that tie, because their sort keys are equal, stay in the order in which they were added.
    `key` is also applied to the arguments of `irange`, `bisect_left` and `bisect_right`. A sorted
    list equals a `list` or a `Vector` of the same items in the same order. Adding a NaN raises
    `ValueError`. Adding an item that cannot be compared raises `TypeError`.

    Making one takes O(n log n), or O(n) from sorted items. In the costs, n is the length of the
    list, and t is the number of items that tie with the one sought but do not equal it. Without a
    `key` there are usually none. Every cost is for the worst case, and holds on any version,
    however often it is reused.
    """

    __slots__ = ("_root", "_key", "_cached_hash")

    def __init__(
        self, items: Iterable[T] = MISSING, /, key: Callable[[Any], object] | None = None
    ) -> None:
        if key is not None and not callable(key):
            raise TypeError(f"key must be callable or None, not {type(key).__name__}")
        self._root: Node = EMPTY
        self._key = key
        self._cached_hash: i64 = NOT_HASHED
        if items is not MISSING:
            self._root = _tree_of(items, key)
        settle(self)

    @property
    def key(self) -> Callable[[Any], object] | None:
        """The function that gives an item's sort key, or `None`. O(1)."""
        return self._key

    def __len__(self) -> int:
        """Count the items. O(1)."""
        return self._root.size

    @overload  # type: ignore[override]  # mypy matches only the first overload for slices
    def __getitem__(self, index: SupportsIndex, /) -> T: ...
    @overload
    def __getitem__(self, index: "slice[Any, Any, None]", /) -> "SortedList[T]": ...
    @overload
    def __getitem__(self, index: slice, /) -> Sequence[T]: ...
    def __getitem__(self, index: SupportsIndex | slice, /) -> Any:
        """Return an item or a slice, in O(log n). A slice with a step also reads its whole range.

        A slice is a `SortedList`, but one that runs backwards is a `Vector`.
        """
        root = self._root
        if not isinstance(index, slice):
            return _ties.item_at(root, item_position(index, root.size, "SortedList"))
        start, stop, step = index.indices(len(self))
        if step < 0:
            return adopt_list(list(iterate(root, stop + 1, start + 1, True, False))[::-step])
        part = split_at(split_at(root, stop)[0], start)[1]
        if step > 1 and part.size > 1:
            span = flattened(part)
            part = build(list(span.keys[::step]), list(span.items[::step]))
        return self._with_root(part)

    def __contains__(self, item: object, /) -> bool:
        """Say whether an equal item is here; one that cannot be compared is not. O(log n + t)."""
        return self._position_of(item, 0, self._root.size) >= 0

    def __iter__(self) -> Iterator[T]:
        """Iterate in ascending order. O(log n) to the first item, and O(n) for all."""
        return iterate(self._root, 0, self._root.size, False, False)

    def __reversed__(self) -> Iterator[T]:
        """Iterate in descending order. O(log n) to the first item, and O(n) for all."""
        return iterate(self._root, 0, self._root.size, True, False)

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of an equal item, or raise `ValueError`. O(log n + t)."""
        size = self._root.size
        found = self._position_of(item, clamped_position(start, size), clamped_position(stop, size))
        if found < 0:
            raise _absent(item)
        return found

    def count(self, item: object, /) -> int:
        """Count the k items that equal `item`. O(log n + t + k)."""
        start, stop = self._ties_of(item)
        return list(iterate(self._root, start, stop, False, False)).count(item)

    def bisect_left(self, item: object, /) -> int:
        """Count the items below `item`, which may be absent. O(log n)."""
        return bisect(self._root, self._sort_key(item), False)

    def bisect_right(self, item: object, /) -> int:
        """Count the items that are below `item` or tie with it. O(log n)."""
        return bisect(self._root, self._sort_key(item), True)

    def bisect_key_left(self, key: object, /) -> int:
        """Count the items whose sort keys are below `key`. O(log n)."""
        return bisect(self._root, key, False)

    def bisect_key_right(self, key: object, /) -> int:
        """Count the items whose sort keys are not above `key`. O(log n)."""
        return bisect(self._root, key, True)

    def irange(
        self,
        lo: object = None,
        hi: object = None,
        inclusive: Sequence[object] = (True, False),
        reverse: object = False,
    ) -> Iterator[T]:
        """Iterate the k items from `lo` up to but not including `hi`. O(log n + k).

        `None` leaves an end open.

        `inclusive` is a pair that says whether to include items that tie with `lo`, and with `hi`.
        """
        root = self._root
        with_lo, with_hi = inclusive
        start = 0 if lo is None else bisect(root, self._sort_key(lo), not with_lo)
        stop = root.size if hi is None else bisect(root, self._sort_key(hi), bool(with_hi))
        return iterate(root, start, stop, bool(reverse), False)

    def add(self, item: U, /) -> "SortedList[T | U]":
        """Return a version with `item` added after any items that tie with it. O(log n)."""
        return self._with_root(_ties.add(self._root, self._sort_key(item), item, self._key is None))

    def update(self, *others: Iterable[U]) -> "SortedList[T | U]":
        """Return a version with the m items of `others` added in turn. O(m log(n + m))."""
        items: list[object] = []
        for other in others:
            items.extend(other)
        root = self._root
        if len(items) > len(self):
            old = flattened(root)
            keys = [self._sort_key(item) for item in items]
            return self._with_root(_ties.build_stably([*old.keys, *keys], [*old.items, *items]))
        for step, item in enumerate(items):
            root = _ties.add(root, self._sort_key(item), item, self._key is None)
            pause_at(step)
        return self._with_root(root)

    def remove(self, item: object, /) -> "SortedList[T]":
        """Return a version without the first equal item, or raise `ValueError`. O(log n + t)."""
        rest = self.discard(item)
        if rest is self:
            raise _absent(item)
        return rest

    def discard(self, item: object, /) -> "SortedList[T]":
        """Return a version without the first equal item, if there is one. O(log n + t)."""
        try:
            root = _ties.remove_equal(self._root, self._sort_key(item), item, self._key is None)
        except TypeError:
            return self
        return self._with_root(root)

    def pop(self, index: SupportsIndex = -1, /) -> "tuple[T, SortedList[T]]":
        """Return the item at `index`, by default the last, and the rest. O(log n)."""
        root = self._root
        if not root.size:
            raise IndexError("pop from an empty SortedList")
        position = item_position(index, root.size, "SortedList")
        return _ties.item_at(root, position), self._without(position, position + 1)

    def delete(self, index: SupportsIndex | slice, /) -> "SortedList[T]":
        """Return a version without an item or a slice. O(log n).

        A slice with a step takes O(log n) for each item.
        """
        if not isinstance(index, slice):
            position = item_position(index, self._root.size, "SortedList")
            return self._without(position, position + 1)
        start, stop, step = index.indices(len(self))
        if step == 1:
            return self._without(start, stop)
        rest = self
        for count, doomed in enumerate(sorted(range(start, stop, step), reverse=True)):
            rest = rest._without(doomed, doomed + 1)
            pause_at(count)
        return rest

    def clear(self) -> "SortedList[T]":
        """Return an empty list with the same `key`. O(1)."""
        return self._with_root(EMPTY)

    def copy(self) -> "SortedList[T]":
        """Return this list, as it cannot change. O(1)."""
        return self

    def builder(self) -> "_list_builder.SortedListBuilder[T]":
        """Return a mutable sorted list that starts with these items. O(1)."""
        return _list_builder.SortedListBuilder(self, self._key)

    @overload
    def __add__(self, other: "SortedList[U]", /) -> "SortedList[T | U]": ...
    @overload
    def __add__(self, other: Iterable[U], /) -> "SortedList[T | U]": ...
    def __add__(self, other: Iterable[Any], /) -> Any:
        """Do as `update` does."""
        return self.update(other) if _is_iterable(other) else NotImplemented

    def __eq__(self, other: object, /) -> bool:
        """Compare items in order, skipping the nodes that both hold at one position. O(n)."""
        if isinstance(other, SortedList):
            return are_equal_in_order(self._root, other._root)
        if not isinstance(other, (list, Vector)):
            return NotImplemented
        return len(self) == len(other) and list(self) == list(other)

    def __hash__(self) -> int:
        """Hash as the equal `Vector` does. O(n) once for each version, then O(1)."""
        if self._cached_hash == NOT_HASHED:
            self._cached_hash = nested_hash(flattened(self._root).items)
        return self._cached_hash

    def __repr__(self) -> str:
        arguments = [f"[{show_items(self)}]"] if self._root.size else []
        if self._key is not None:
            arguments.append(f"key={show(self._key)}")
        return f"SortedList({', '.join(arguments)})"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._key is None:
            return SortedList, (list(self),)
        return reduce_to(SortedList, list(self), key=self._key)

    def __copy__(self) -> "SortedList[T]":
        return self

    def _sort_key(self, item: object) -> object:
        key = self._key
        return item if key is None else key(item)

    def _ties_of(self, item: object) -> tuple[int, int]:
        """Give the range where `item` may be, which is empty if it has no place in the order."""
        try:
            return _ties.run_of(self._root, self._sort_key(item))
        except TypeError:
            return 0, 0

    def _position_of(self, item: object, start: int, stop: int) -> int:
        first, last = self._ties_of(item)
        position, stop = max(first, start), min(last, stop)
        if position + 1 == stop:
            return position if _ties.is_equal(_ties.item_at(self._root, position), item) else -1
        for tie in iterate(self._root, position, stop, False, False):
            if _ties.is_equal(tie, item):
                return position
            position += 1
        return -1

    def _without(self, start: i64, stop: i64) -> "SortedList[T]":
        return self._with_root(_ties.remove_range(self._root, start, stop, self._key is None))

    def _with_root(self, root: Node) -> "SortedList[Any]":
        if root is self._root:
            return self
        made: SortedList[Any] = SortedList()
        made._root = root
        made._key = self._key
        settle(made)
        return made


def _tree_of(items: Iterable[object], key: Callable[[Any], object] | None) -> Node:
    if isinstance(items, SortedList) and items._key is key:
        return items._root
    listed = list(items)
    return _ties.build_stably(listed if key is None else list(map(key, listed)), listed)


def _is_iterable(value: object) -> bool:
    return isinstance(value, Iterable)


def _absent(item: object) -> ValueError:
    return ValueError(f"{show(item)} is not in the SortedList")
