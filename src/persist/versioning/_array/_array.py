# build: compile
"""The public `PersistentArray`."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import item_position, to_int
from persist._conventions._repr import show, show_items
from persist._runtime._interpreter import nested_hash
from persist._runtime._interrupts import pause_at
from persist.containers import Vector
from persist.mutable._shared import Item
from persist.versioning._array._family import Family

T = TypeVar("T", covariant=True)
U = TypeVar("U")


@final
class PersistentArray(Sequence[T]):
    """An immutable array in which a write to any version takes O(1) space.

    >>> from persist.versioning import PersistentArray
    >>> zeros = PersistentArray.filled(4, 0)
    >>> zeros.set(1, 5).update({0: 7, -1: 9}), zeros
    (PersistentArray([7, 5, 0, 9]), PersistentArray([0, 0, 0, 0]))

    Making an array of n items takes O(n). It starts a *family*, which is all the versions that come
    from that array. A family's versions are freed together, when none of them is in use any more.
    Threads may share them.

    After m writes to the whole family, a read takes O(log log m) expected time. A write takes the
    same, amortised over the family. This holds even if you update the same old version many times.
    """

    __slots__ = ("_family", "_mark", "_size")

    def __init__(self, items: Iterable[T] = ()) -> None:
        source: object = items
        if isinstance(source, Family):
            self._family = source
        else:
            initial = list(items)
            self._family = Family(len(initial), initial)
        self._mark: Item = self._family.order.head
        self._size: i64 = self._family.size

    @staticmethod
    def filled(n: SupportsIndex, value: U) -> "PersistentArray[U]":
        """Make an array of `n` cells that hold `value`. O(1)."""
        size = to_int(n)
        if not 0 <= size <= sys.maxsize:
            raise ValueError(f"the length must be from 0 to sys.maxsize, not {show(size)}")
        family: Any = Family(size, [value])
        return PersistentArray(family)

    def __len__(self) -> int:
        """Count the cells. O(1)."""
        return self._size

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "PersistentArray[T]": ...
    def __getitem__(self, index: object, /) -> object:
        """Read an item, in O(log log m) expected. A slice copies its items into a new family."""
        family = self._family
        if type(index) is slice:
            return PersistentArray(self._read_all(range(self._size)[index]))
        return family.read(self._mark, item_position(index, self._size, "PersistentArray"))

    def __iter__(self) -> Iterator[T]:
        """Iterate, at one read an item."""
        return self._read_each(range(self._size))

    def __reversed__(self) -> Iterator[T]:
        """Iterate from the end, at one read an item."""
        return self._read_each(range(self._size)[::-1])

    def set(self, index: SupportsIndex, item: U, /) -> "PersistentArray[T | U]":
        """Return a version with `item` at `index`. O(log log m) expected amortised, O(1) space."""
        family = self._family
        position = item_position(index, self._size, "PersistentArray")
        return self._at(family.write(self._mark, position, item))

    def append(self, item: U, /) -> "PersistentArray[T | U]":
        """Return a version with `item` at the end. O(log log m) expected amortised, O(1) space."""
        if self._size == sys.maxsize:
            raise OverflowError("a PersistentArray holds at most sys.maxsize cells")
        longer = self._at(self._family.write(self._mark, self._size, item))
        longer._size = self._size + 1
        return longer

    @overload
    def update(self, cells: Mapping[int, U], /) -> "PersistentArray[T | U]": ...
    @overload
    def update(self, cells: Iterable[tuple[SupportsIndex, U]], /) -> "PersistentArray[T | U]": ...
    def update(self, cells: Any, /) -> "PersistentArray[Any]":
        """Return a version with several items replaced, at the cost of one `set` for each.

        `cells` is a mapping from index to item, or an iterable of such pairs.
        """
        family, mark = self._family, self._mark
        pairs = cells.items() if isinstance(cells, Mapping) else cells
        writes: dict[int, object] = {}
        for index, value in pairs:
            writes[item_position(index, self._size, "PersistentArray")] = value
        for step, (position, value) in enumerate(writes.items()):
            mark = family.write(mark, position, value)
            pause_at(step)
        return self._at(mark)

    def __eq__(self, other: object, /) -> bool:
        """Compare with a `PersistentArray`, a `Vector` or a list. Up to n reads of each."""
        if not isinstance(other, (PersistentArray, Vector, list)):
            return NotImplemented
        if isinstance(other, PersistentArray) and other._mark is self._mark:
            return True
        if len(self) != len(other):
            return False
        return all(a is b or a == b for a, b in zip(self, other, strict=False))

    def __hash__(self) -> int:
        """Hash as the equal `Vector` does. n reads."""
        return nested_hash(tuple(self._read_all(range(self._size))))

    def __repr__(self) -> str:
        return f"PersistentArray([{show_items(self)}])"

    def __reduce__(self) -> tuple[object, ...]:
        return PersistentArray, (self._read_all(range(self._size)),)

    def __copy__(self) -> "PersistentArray[T]":
        return self

    def _at(self, mark: Item) -> "PersistentArray[Any]":
        if mark is self._mark:
            return self
        family: Any = self._family
        version: PersistentArray[Any] = PersistentArray(family)
        version._mark = mark
        version._size = self._size
        return version

    def _read_each(self, positions: range) -> Iterator[Any]:
        for step, position in enumerate(positions):
            yield self._family.read(self._mark, position)
            pause_at(step)

    def _read_all(self, positions: range) -> list[Any]:
        items: list[Any] = [None] * len(positions)  # an impossible length fails here, at once
        items[:] = self._read_each(positions)
        return items
