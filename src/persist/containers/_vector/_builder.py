# build: compile
"""A mutable list over a `Vector`."""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator, MutableSequence
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import is_same, item_position, to_int
from persist._conventions._repr import show_items
from persist._runtime._interrupts import pause_at
from persist._runtime._tuples import row_item, row_of
from persist.containers._one_by_one import is_inert
from persist.containers._vector._vector import (
    Vector,
    as_vector,
    extend_with_list,
    leaf_at,
    replace_leaf,
    to_list,
)

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparison

T = TypeVar("T")
U = TypeVar("U")


@final
class VectorBuilder(MutableSequence[T]):
    """A mutable list whose `build()` gives a `Vector`. It never changes a vector.

    >>> from persist import Vector
    >>> builder = Vector([1, 2, 3]).builder()
    >>> builder[0] = 9
    >>> builder.append(4)
    >>> builder.build()
    Vector([9, 2, 3, 4])

    Assigned and appended items are buffered until another operation needs them, so the costs are
    amortised (averaged over many operations). A builder is for one thread at a time.
    """

    # The items are those of `_base`, with `_drafts` for some of its leaves, and then `_added`.
    __slots__ = ("_base", "_drafts", "_added")

    def __init__(self, items: Iterable[T] = (), /) -> None:
        self._base: Vector[T] = as_vector(items)
        self._drafts: dict[int, list[Any]] = {}  # by the position of the leaf's first item
        self._added: list[T] = []

    def build(self) -> Vector[T]:
        """Return the items as a `Vector`; the builder stays usable. O(1) amortised."""
        vector = self._base
        if self._drafts or self._added:
            for start, leaf in self._drafts.items():
                vector = replace_leaf(vector, start, row_of(leaf))
            vector = extend_with_list(vector, self._added.copy())
            self._reset(vector)
        return vector

    def _reset(self, vector: Vector[T]) -> None:
        # Freeing old items can run users' code, so they are held until the state is whole again.
        old = [self._base, self._drafts, self._added]
        self._base = vector
        self._drafts = {}
        self._added = []
        old.clear()

    def _length(self) -> i64:
        return self._base._size + len(self._added)

    def _position(self, index: object) -> i64:
        number = to_int(index)  # first, as `__index__` might change the length
        return item_position(number, self._length(), "VectorBuilder")

    def __len__(self) -> int:
        """Return the number of items. O(1)."""
        return self._length()

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "VectorBuilder[T]": ...
    def __getitem__(self, index: object, /) -> object:
        """Return an item, or a new builder of a slice, at the cost of the same on a `Vector`."""
        if type(index) is slice:
            return VectorBuilder(self.build()[index])
        position = self._position(index)
        if position >= self._base._size:
            return self._added[position - self._base._size]
        leaf, offset = leaf_at(self._base, position)
        if self._drafts:
            draft = self._drafts.get(position - offset)
            if draft is not None:
                return draft[offset]
        return row_item(leaf, offset)

    @overload
    def __setitem__(self, index: SupportsIndex, item: T, /) -> None: ...
    @overload
    def __setitem__(self, index: slice, item: Iterable[T], /) -> None: ...
    def __setitem__(self, index: object, item: Any, /) -> None:
        """Replace an item, in O(log n), or a slice.

        A slice costs what `Vector.splice` does, or O(n) if it has a step.
        """
        if type(index) is slice:
            self._set_slice(index, as_vector(item))
            return
        position = self._position(index)
        if position >= self._base._size:
            self._added[position - self._base._size] = item
            return
        leaf, offset = leaf_at(self._base, position)
        draft = self._drafts.get(position - offset)
        if draft is None:
            if is_same(row_item(leaf, offset), item):
                return
            draft = self._drafts[position - offset] = list(leaf)
        draft[offset] = item

    def _set_slice(self, bounds: slice, new: Vector[T]) -> None:
        start, stop, step = bounds.indices(self._length())
        if step == 1:
            self._reset(self.build().splice(start, stop, new))
            return
        positions = range(start, stop, step)
        if len(new) != len(positions):
            raise ValueError(
                f"attempt to assign sequence of size {len(new)} "
                f"to extended slice of size {len(positions)}"
            )
        for position, item in zip(positions, new, strict=True):
            self[position] = item

    def __delitem__(self, index: SupportsIndex | slice, /) -> None:
        """Delete an item or a slice, at the cost of `Vector.delete`."""
        if type(index) is slice:
            self._reset(self.build().delete(index))
        else:
            position = self._position(index)
            self._reset(self.build().delete(int(position)))

    def __iter__(self) -> Iterator[T]:
        """Iterate by position, seeing changes as a list's iterator does. O(log n) an item."""
        position = 0
        while position < len(self):
            yield self[position]
            position += 1

    def __reversed__(self) -> Iterator[T]:
        """Iterate by position from the end. O(log n) an item."""
        position = len(self) - 1
        while 0 <= position < len(self):
            yield self[position]
            position -= 1

    def __contains__(self, item: object, /) -> bool:
        """Say whether an item equals `item`. O(n)."""
        return item in self.build()

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of `item` in a range, or raise `ValueError`. O(n)."""
        return self.build().index(item, start, stop)

    def count(self, item: object, /) -> int:
        """Count the items that equal `item`. O(n)."""
        return self.build().count(item)

    def append(self, item: T, /) -> None:
        """Add an item at the end. O(1), but the first of consecutive appends takes O(log n)."""
        if self._length() == sys.maxsize:
            raise OverflowError("a Vector cannot hold more than sys.maxsize items")
        self._added.append(item)

    def extend(self, items: Iterable[T], /) -> None:
        """Add items one by one, at the cost of `Vector.extend`. If it raises, none is added."""
        if is_inert(items):
            new = items.build() if isinstance(items, VectorBuilder) else as_vector(items)
            self._reset(self.build().extend(new))
            return
        before = self.build()
        try:
            for step, item in enumerate(items):
                self.append(item)
                pause_at(step)
        except BaseException:
            self._reset(before)
            raise

    def insert(self, index: SupportsIndex, item: T, /) -> None:
        """Add an item before `index`. O(log n)."""
        position = to_int(index)
        self._reset(self.build().insert(position, item))

    def pop(self, index: SupportsIndex = -1, /) -> T:
        """Remove and return the item at `index`, by default the last. O(log n)."""
        if self._length() == 0:
            raise IndexError("pop from empty VectorBuilder")
        position = self._position(index)
        if self._added and position == self._length() - 1:
            return self._added.pop()
        item, rest = self.build().pop(int(position))
        self._reset(rest)
        return item

    def remove(self, item: T, /) -> None:
        """Remove the first item that equals `item`, or raise `ValueError`. O(n)."""
        del self[self.index(item)]

    def clear(self) -> None:
        """Remove all items. O(1)."""
        self._reset(self._base.clear())

    def reverse(self) -> None:
        """Reverse the items. O(n)."""
        self._reset(self.build().reverse())

    def sort(
        self, *, key: "Callable[[T], SupportsRichComparison] | None" = None, reverse: object = False
    ) -> None:
        """Sort the items, stably; an error leaves them as they were. O(n log n)."""
        before = self.build()
        after = before.sort(key=key, reverse=reverse)
        if self.build() is not before:
            raise ValueError("VectorBuilder modified during sort")
        self._reset(after)

    def copy(self) -> "VectorBuilder[T]":
        """Return an independent builder of the same items. O(1)."""
        return VectorBuilder(self.build())

    def __copy__(self) -> "VectorBuilder[T]":
        return self.copy()

    @overload
    def __add__(self, other: "VectorBuilder[T]", /) -> "VectorBuilder[T]": ...
    @overload
    def __add__(self, other: Vector[T] | list[T], /) -> "VectorBuilder[T]": ...
    def __add__(self, other: object, /) -> Any:
        """Return a new builder with the items of a builder, `Vector` or list after these."""
        if not isinstance(other, (VectorBuilder, Vector, list)):
            return NotImplemented
        result = self.copy()
        result.extend(other)
        return result

    @overload
    def __radd__(self, other: list[T], /) -> list[T]: ...
    @overload
    def __radd__(self, other: list[U], /) -> list[T | U]: ...
    def __radd__(self, other: object, /) -> Any:
        """Return `a_list + self`, as a list. O(k + n)."""
        if not isinstance(other, list):
            return NotImplemented
        return list(other) + to_list(self.build())

    def __mul__(self, times: SupportsIndex, /) -> "VectorBuilder[T]":
        """Return a new builder of the items repeated, at the cost of `*` on a `Vector`."""
        return VectorBuilder(self.build() * times)

    def __rmul__(self, times: SupportsIndex, /) -> "VectorBuilder[T]":
        """Repeat, as `self * times` does."""
        return VectorBuilder(self.build() * times)

    def __iadd__(self, items: Iterable[T], /) -> "VectorBuilder[T]":  # type: ignore[misc]
        """Extend, at the cost of `extend`."""
        self.extend(items)
        return self

    def __imul__(self, times: SupportsIndex, /) -> "VectorBuilder[T]":
        """Repeat the items, at the cost of `*` on a `Vector`."""
        count = to_int(times)
        self._reset(self.build() * count)
        return self

    def __eq__(self, other: object, /) -> Any:
        """Compare with a builder, a `Vector` or a list, at the cost of `==` on a `Vector`."""
        return self._compare(other, operator.eq)

    def __lt__(self, other: object, /) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object, /) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object, /) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object, /) -> Any:
        return self._compare(other, operator.ge)

    def _compare(self, other: object, compare: Callable[[Any, Any], object]) -> object:
        if isinstance(other, VectorBuilder):
            return compare(self.build(), other.build())
        if isinstance(other, (Vector, list)):
            return compare(self.build(), other)
        return NotImplemented

    def __repr__(self) -> str:
        return f"VectorBuilder([{show_items(self)}])"

    def __reduce__(self) -> tuple[object, ...]:
        return VectorBuilder, (), None, iter(self.build())
