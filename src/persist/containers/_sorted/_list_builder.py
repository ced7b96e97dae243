"""`SortedListBuilder`: a `SortedList` that is updated in place."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Self, SupportsIndex, TypeVar, final, overload

from persist._conventions._pickling import reduce_to
from persist.containers._one_by_one import are_inert
from persist.containers._sorted import _list

T = TypeVar("T")


@final
class SortedListBuilder(Sequence[T]):
    """A mutable sorted list whose `build` gives a `SortedList`. It never changes what it built.

    >>> from persist import SortedList
    >>> builder = SortedList([3, 1]).builder()
    >>> builder.add(3)
    >>> builder.pop(0), builder.build()
    (1, SortedList([3, 3]))

    Every operation costs what it does on a `SortedList`. An update that fails changes nothing.
    An iterator sees the items as they were when it was made. Threads that share one need a lock.
    """

    __slots__ = ("_value",)

    def __init__(
        self, items: Iterable[T] = (), /, key: Callable[[Any], object] | None = None
    ) -> None:
        self._value: _list.SortedList[T] = _list.SortedList(items, key)

    @property
    def key(self) -> Callable[[Any], object] | None:
        """The function that gives an item's sort key, or `None`. O(1)."""
        return self._value.key

    def build(self) -> "_list.SortedList[T]":
        """Return the items as a `SortedList`. The builder stays usable. O(1)."""
        return self._value

    def __len__(self) -> int:
        """Count the items. O(1)."""
        return len(self._value)

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> list[T]: ...
    def __getitem__(self, index: SupportsIndex | slice, /) -> T | list[T]:
        """Return an item, or a slice that spans k items as a `list`. O(log n + k)."""
        return list(self._value[index]) if isinstance(index, slice) else self._value[index]

    def __contains__(self, item: object, /) -> bool:
        """Say whether an equal item is here. O(log n + t)."""
        return item in self._value

    def __iter__(self) -> Iterator[T]:
        """Iterate the present items in ascending order. O(n) for all."""
        return iter(self._value)

    def __reversed__(self) -> Iterator[T]:
        """Iterate the present items in descending order. O(n) for all."""
        return reversed(self._value)

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of an equal item, or raise `ValueError`. O(log n + t)."""
        return self._value.index(item, start, stop)

    def count(self, item: object, /) -> int:
        """Count the k items that equal `item`. O(log n + t + k)."""
        return self._value.count(item)

    def bisect_left(self, item: object, /) -> int:
        """Count the items below `item`. O(log n)."""
        return self._value.bisect_left(item)

    def bisect_right(self, item: object, /) -> int:
        """Count the items that are below `item` or tie with it. O(log n)."""
        return self._value.bisect_right(item)

    def bisect_key_left(self, key: object, /) -> int:
        """Count the items whose sort keys are below `key`. O(log n)."""
        return self._value.bisect_key_left(key)

    def bisect_key_right(self, key: object, /) -> int:
        """Count the items whose sort keys are not above `key`. O(log n)."""
        return self._value.bisect_key_right(key)

    def irange(
        self,
        lo: object = None,
        hi: object = None,
        inclusive: Sequence[object] = (True, False),
        reverse: object = False,
    ) -> Iterator[T]:
        """Do as `SortedList.irange` does. O(log n + k)."""
        return self._value.irange(lo, hi, inclusive, reverse)

    def add(self, item: T, /) -> None:
        """Add `item` after any items that tie with it. O(log n)."""
        before = self._value
        self._replace(before, before.add(item))

    def update(self, *others: Iterable[T]) -> None:
        """Add the m items of `others` in turn. O(m log(n + m))."""
        before = self._value
        if are_inert(others):
            self._replace(before, before.update(*others))
            return
        try:
            for item in chain.from_iterable(others):
                self.add(item)
        except BaseException:
            self._value = before
            raise

    def __iadd__(self, items: Iterable[T], /) -> Self:
        """Do as `update` does."""
        self.update(items)
        return self

    def remove(self, item: T, /) -> None:
        """Remove the first equal item, or raise `ValueError`. O(log n + t)."""
        before = self._value
        self._replace(before, before.remove(item))

    def discard(self, item: object, /) -> None:
        """Remove the first equal item, if there is one. O(log n + t)."""
        before = self._value
        self._replace(before, before.discard(item))

    def pop(self, index: SupportsIndex = -1, /) -> T:
        """Remove and return the item at `index`, by default the last. O(log n)."""
        before = self._value
        item, rest = before.pop(index)
        self._replace(before, rest)
        return item

    def __delitem__(self, index: SupportsIndex | slice, /) -> None:
        """Remove an item or a slice. O(log n), or O(log n) per item if the slice has a step."""
        before = self._value
        self._replace(before, before.delete(index))

    def clear(self) -> None:
        """Remove all items. O(1), besides freeing them."""
        self._value = self._value.clear()

    def copy(self) -> "SortedListBuilder[T]":
        """Return an independent builder with the same items. O(1)."""
        return self._value.builder()

    def __eq__(self, other: object, /) -> bool:
        """Compare as a `SortedList` does."""
        return self._value.__eq__(other._value if isinstance(other, SortedListBuilder) else other)

    def __repr__(self) -> str:
        return f"{self._value!r}.builder()"

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_to(SortedListBuilder, list(self), key=self.key)

    def __copy__(self) -> "SortedListBuilder[T]":
        return self.copy()

    def _replace(self, before: "_list.SortedList[T]", after: "_list.SortedList[T]") -> None:
        """Refuse an edit that was worked out before users' code made another."""
        if self._value is not before:
            raise RuntimeError("SortedListBuilder changed during an update")
        self._value = after
