"""The interface of `list`, over a core that stores items by position.

Users' code can call back from `__index__`, an iterator, a comparison or a finaliser. So arguments
are converted before the size is read, and removed items are held until the core is whole again.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, MutableSequence
from typing import Any, ClassVar, Protocol, Self, SupportsIndex, TypeVar, overload

from persist._conventions._arguments import clamped_position, item_position, to_int
from persist._conventions._repr import show, show_items

T = TypeVar("T")

_BATCH = 4096


class Core(Protocol):
    """Trusts its positions, and runs no users' code. `edit_cost` estimates the cells moved."""

    size: int

    def get(self, position: int) -> Any: ...
    def swap(self, position: int, item: object) -> object: ...
    def read(self, start: int, stop: int) -> list[Any]: ...
    def append(self, item: object) -> None: ...
    def extend(self, items: list[Any]) -> None: ...
    def pop(self) -> Any: ...
    def truncate(self, size: int) -> None: ...
    def insert(self, position: int, item: object) -> None: ...
    def delete(self, position: int) -> Any: ...
    def edit_cost(self, position: int) -> int: ...


class ListLike(MutableSequence[T]):
    __slots__ = ("_core",)
    __hash__: ClassVar[None] = None  # type: ignore[assignment]
    _core: Core

    def _like(self, items: Iterable[T]) -> Self:
        make: Callable[..., Self] = type(self)
        return make(items)

    def _items(self) -> list[T]:
        return self._core.read(0, self._core.size)

    def _position(self, index: object) -> int:
        return item_position(to_int(index), self._core.size, type(self).__name__)

    def _span(self, index: slice) -> range:
        parts = (index.start, index.stop, index.step)
        plain = slice(*[None if part is None else to_int(part) for part in parts])
        return range(self._core.size)[plain]

    def _splice(self, start: int, stop: int, items: list[T]) -> None:
        core = self._core
        removed = core.read(start, stop)
        middle = start + min(len(items), len(removed))
        added = items[middle - start :]
        few_edits = (len(added) + stop - middle) * core.edit_cost(middle) <= core.size - middle
        if not few_edits:
            added += core.read(stop, core.size)  # it can be interrupted, so nothing has changed yet
        for position in range(start, middle):
            core.swap(position, items[position - start])
        if few_edits:
            for position in range(stop - 1, middle - 1, -1):
                core.delete(position)
            for position, item in enumerate(added, middle):
                core.insert(position, item)
        else:
            core.truncate(middle)
            core.extend(added)

    def __len__(self) -> int:
        return self._core.size

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        """Return an item in O(1) worst case, or a slice of k items in O(k)."""
        if isinstance(index, slice):
            span = self._span(index)
            return self._like(map(self._core.get, span))
        position = self._position(index)
        return self._core.get(position)

    @overload
    def __setitem__(self, index: SupportsIndex, value: T) -> None: ...
    @overload
    def __setitem__(self, index: slice, value: Iterable[T]) -> None: ...
    def __setitem__(self, index: SupportsIndex | slice, value: Any) -> None:
        """Replace an item in O(1) worst case, or a slice of k items in O(k).

        If the length changes, each item added or removed also costs an `insert` or a `pop`, but the
        total is never more than one pass over the later items.
        """
        if not isinstance(index, slice):
            position = self._position(index)
            self._core.swap(position, value)
            return
        items = list(value)
        span = self._span(index)
        if span.step == 1:
            self._splice(span.start, span.start + len(span), items)
        elif len(span) == len(items):
            list(map(self._core.swap, span, items))  # holds the old items until all are replaced
        else:
            raise ValueError(
                f"attempt to assign sequence of size {len(items)}"
                f" to extended slice of size {len(span)}"
            )

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        """Delete an item as `pop` does, or a slice in at most one pass from its first item on."""
        if not isinstance(index, slice):
            self.pop(index)
        elif span := self._span(index):
            start, last = sorted((span[0], span[-1]))
            kept = self._core.read(start, last + 1)
            del kept[:: min(abs(span.step), len(kept))]
            self._splice(start, last + 1, kept)

    def append(self, item: T, /) -> None:
        """Add `item` at the end. O(1) amortised."""
        self._core.append(item)

    def extend(self, items: Iterable[T], /) -> None:
        """Add k items at the end, or none if their iterator raises. O(k) amortised."""
        added = list(items)
        core = self._core
        size = core.size
        try:
            for start in range(0, len(added), _BATCH):  # an interrupt is noticed between batches
                core.extend(added[start : start + _BATCH])
        except BaseException:
            core.truncate(size)
            raise

    def insert(self, index: SupportsIndex, item: T, /) -> None:
        """Insert `item` before `index`.

        Amortised, O(sqrt n) in a `TieredVector` and O(n - index) in a `ResizableArray`.
        """
        position = clamped_position(to_int(index), self._core.size)
        self._core.insert(position, item)

    def pop(self, index: SupportsIndex = -1, /) -> T:
        """Remove and return an item. O(1) amortised at the end, and elsewhere as `insert`."""
        index = to_int(index)
        if not self._core.size:
            raise IndexError(f"pop from empty {type(self).__name__}")
        item: T = self._core.pop() if index == -1 else self._core.delete(self._position(index))
        return item

    def index(
        self, item: Any, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of `item` in `self[start:stop]`. O(n) worst case."""
        for position in self._span(slice(to_int(start), to_int(stop))):
            if position >= self._core.size:  # a comparison removed items
                break
            held = self._core.get(position)
            if held is item or held == item:
                return position
        raise ValueError(f"{show(item)} is not in {type(self).__name__}")

    def remove(self, item: T, /) -> None:
        """Remove the first item equal to `item`, or raise `ValueError`. O(n) worst case."""
        position = self.index(item)
        del self[position : position + 1]

    def count(self, item: Any, /) -> int:
        """Return the number of items equal to `item`. O(n) worst case."""
        return self._items().count(item)

    def clear(self) -> None:
        """Remove every item. O(n) worst case."""
        self._core = type(self._core)()

    def reverse(self) -> None:
        """Reverse in place. O(n) worst case."""
        self[::-1] = self._items()

    def sort(self, *, key: Callable[[T], Any] | None = None, reverse: bool = False) -> None:
        """Sort stably, through a `list`; an error changes nothing. O(n log n) worst case."""
        before: list[Any] = self._items()
        ordered = sorted(before, key=key, reverse=reverse)
        if list(map(id, before)) != list(map(id, self._items())):
            raise ValueError(f"{type(self).__name__} modified during sort")
        self[:] = ordered

    def copy(self) -> Self:
        """Return a shallow copy. O(n) worst case."""
        return self._like(self._items())

    def __iter__(self) -> Iterator[T]:
        """Iterate by position, so that updates meanwhile act as in a `list`. O(1) a step."""
        position = 0
        while position < self._core.size:
            yield self._core.get(position)
            position += 1

    def __reversed__(self) -> Iterator[T]:
        return self._backwards(self._core.size - 1)

    def _backwards(self, position: int) -> Iterator[T]:
        while 0 <= position < self._core.size:
            yield self._core.get(position)
            position -= 1

    def __add__(self, other: ListLike[T] | list[T]) -> Self:
        return self._like([*self, *other]) if _is_list(other) else NotImplemented

    def __mul__(self, count: SupportsIndex) -> Self:
        return self._like(self._items() * to_int(count))

    def __rmul__(self, count: SupportsIndex) -> Self:
        return self * count

    def __imul__(self, count: SupportsIndex) -> Self:
        self[:] = to_int(count) * self._items()
        return self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (ListLike, list)):
            return NotImplemented
        return len(self) == len(other) and self._items() == list(other)

    def __lt__(self, other: ListLike[T] | list[T]) -> bool:
        return self._items() < list(other) if _is_list(other) else NotImplemented

    def __le__(self, other: ListLike[T] | list[T]) -> bool:
        return self._items() <= list(other) if _is_list(other) else NotImplemented

    def __gt__(self, other: ListLike[T] | list[T]) -> bool:
        return self._items() > list(other) if _is_list(other) else NotImplemented

    def __ge__(self, other: ListLike[T] | list[T]) -> bool:
        return self._items() >= list(other) if _is_list(other) else NotImplemented

    def __repr__(self) -> str:
        return f"{type(self).__name__}([{show_items(self)}])"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), None, iter(self)

    def __copy__(self) -> Self:
        return self.copy()


def _is_list(value: object) -> bool:
    return isinstance(value, (ListLike, list))
