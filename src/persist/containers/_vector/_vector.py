# build: compile
"""The public `Vector`, and the edits that involve both its tree and its tail."""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, Final, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import clamped_position, item_position, to_int
from persist._conventions._repr import show, show_items
from persist._runtime._collector import settle
from persist._runtime._interpreter import nested_hash
from persist._runtime._tuples import Row, inserted, joined, row_from, row_item, row_of, row_slice
from persist.containers._vector._derived import delete_slice, repeat, slice_with_step
from persist.containers._vector._seams import add_full_leaves, add_leaf, cut, join
from persist.containers._vector._tree import (
    NO_ITEMS,
    WIDTH,
    Branch,
    build,
    edit_leaf,
    find_leaf,
    last_leaf,
    leaf_with,
    lift,
    single,
    spliced,
    with_item,
    with_leaf,
)
from persist.containers._vector._walks import Leaves, VectorIterator, first_difference, same_items

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparison

    from persist.containers._vector._builder import VectorBuilder

T = TypeVar("T", covariant=True)
U = TypeVar("U")

MAX_LENGTH: Final[i64] = sys.maxsize
_NOT_HASHED: Final = -1
_UNFILLED: Final[list[Any]] = []  # has `Vector` leave its fields to `_make`
_flatten: Final[Callable[[Iterable[Iterable[Any]]], Iterator[Any]]] = chain.from_iterable


@final
class Vector(Sequence[T]):
    """An immutable list. Updates return a new vector, which shares most of the old one.

    >>> from persist import Vector
    >>> letters = Vector("abc")
    >>> letters.insert(1, "x").append("d")
    Vector(['a', 'x', 'b', 'c', 'd'])
    >>> letters[1:] + letters == ["b", "c", "a", "b", "c"]
    True

    Creating a vector of n items takes O(n), or O(1) from another `Vector`. All costs are worst
    cases, and hold on any version however often it is updated. Searches and comparisons count `==`
    on items as O(1).
    """

    # The items are those of `_root`, then up to WIDTH in `_tail`. Up to WIDTH items have no root.
    __slots__ = ("_root", "_tail", "_size", "_hash")

    def __init__(self, items: Iterable[T] = (), /) -> None:
        self._hash: i64 = _NOT_HASHED
        if items is not _UNFILLED:
            source = as_vector(items)
            self._root: Branch | None = source._root
            self._tail: Row = source._tail
            self._size: i64 = source._size
            settle(self)

    def __len__(self) -> int:
        """Return the number of items. O(1)."""
        return self._size

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Vector[T]": ...
    def __getitem__(self, index: object, /) -> object:
        """Return an item or a slice. O(log n); a slice of k items with a step, O(k log n)."""
        if isinstance(index, int):
            root, position = self._root, int(index)
            if root is not None and position >= 0 and position < int(root.size):
                leaf, offset = find_leaf(root, position)  # the usual case, in a single call
                return row_item(leaf, offset)
        elif type(index) is slice:
            return _slice(self, index)
        return item_at(self, position_in(index, self._size))

    def __iter__(self) -> Iterator[T]:
        """Iterate. O(log n) to start, and O(n) in all."""
        if self._root is None:
            return iter(self._tail)
        return VectorIterator(leaves(self))

    def __reversed__(self) -> Iterator[T]:
        """Iterate from the end. O(log n) to start, and O(n) in all."""
        return _flatten(map(reversed, Leaves(self._root, self._tail, True)))

    def __contains__(self, item: object, /) -> bool:
        """Say whether an item equals `item`. O(n)."""
        return leaves(self).find(item) >= 0

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of `item` in a range, or raise `ValueError`. O(n)."""
        first = clamped_position(start, self._size)
        found = leaves(section(self, first, clamped_position(stop, self._size))).find(item)
        if found < 0:
            raise ValueError(f"{show(item)} is not in Vector")
        return first + found

    def count(self, item: object, /) -> int:
        """Count the items that equal `item`. O(n)."""
        return sum(leaf.count(item) for leaf in leaves(self))

    def set(self, index: SupportsIndex, item: U, /) -> "Vector[T | U]":
        """Replace the item at `index`. O(log n)."""
        position = position_in(index, self._size)
        root = self._root
        if root is None or position >= root.size:
            tail = leaf_with(self._tail, position - self._size + len(self._tail), item)
            return self if tail is self._tail else _make(root, tail, self._size)
        new_root = with_item(root, position, item)
        return self if new_root is root else _make(new_root, self._tail, self._size)

    def append(self, item: U, /) -> "Vector[T | U]":
        """Add an item at the end. O(log n), but 31 of every 32 consecutive appends take O(1)."""
        size = _total(self._size, 1)
        tail = self._tail
        if len(tail) < WIDTH:
            return _make(self._root, inserted(tail, len(tail), item), size)
        return _make(add_leaf(self._root, tail), single(item), size)

    def extend(self, items: Iterable[U], /) -> "Vector[T | U]":
        """Add k items at the end. O(k + log n), or the cost of `+` if they are a `Vector`."""
        if isinstance(items, Vector):
            return concatenate(self, items)
        if type(items) is list and 0 < len(items) <= WIDTH:
            return _extend_with_row(self, row_of(items))
        return extend_with_list(self, list(items))

    def insert(self, index: SupportsIndex, item: U, /) -> "Vector[T | U]":
        """Add an item before `index`, which may be out of range, as in `list.insert`. O(log n)."""
        position = clamped_position(index, self._size)
        return _splice_few(self, position, position, single(item))

    def delete(self, index: SupportsIndex | slice, /) -> "Vector[T]":
        """Return a version without an item or a slice. O(log n).

        A slice with a step also takes time for every position that it spans.
        """
        if not isinstance(index, int) and type(index) is slice:
            return delete_slice(self, index)
        position = position_in(index, self._size)
        return _splice_few(self, position, position + 1, NO_ITEMS)

    def pop(self, index: SupportsIndex = -1, /) -> "tuple[T, Vector[T]]":
        """Return the item at `index`, by default the last, and the rest. O(log n)."""
        if self._size == 0:
            raise IndexError("pop from empty Vector")
        position = position_in(index, self._size)
        return item_at(self, position), _splice_few(self, position, position + 1, NO_ITEMS)

    def remove(self, item: object, /) -> "Vector[T]":
        """Return a version without the first item equal to `item`, or raise `ValueError`. O(n)."""
        return self.delete(self.index(item))

    def splice(
        self, start: SupportsIndex, stop: SupportsIndex, items: Iterable[U] = (), /
    ) -> "Vector[T | U]":
        """Replace a range with k items, as `a_list[start:stop] = items` does. O(k + log n).

        If `items` is a `Vector`, its memory is shared and this takes O(log n + log k). If it is as
        long as the range, the two are also read up to their first difference, to see whether
        anything changes.
        """
        first = clamped_position(start, self._size)
        last = max(first, clamped_position(stop, self._size))
        new = as_vector(items)
        if new._size == last - first and _is_same(section(self, first, last), new):
            return self
        if new._root is None:
            return _splice_few(self, first, last, new._tail)
        return _splice_by_joining(self, first, last, new)

    def clear(self) -> "Vector[T]":
        """Return an empty vector. O(1)."""
        return _EMPTY if self._size else self

    def copy(self) -> "Vector[T]":
        """Return this vector, as it cannot change. O(1)."""
        return self

    def reverse(self) -> "Vector[T]":
        """Return the items in the opposite order. O(n)."""
        items = to_list(self)
        items.reverse()
        return _rearranged(self, items)

    def sort(
        self, *, key: "Callable[[T], SupportsRichComparison] | None" = None, reverse: object = False
    ) -> "Vector[T]":
        """Return the items in order, stably, as `list.sort` leaves them. O(n log n)."""
        items = to_list(self)
        items.sort(key=key, reverse=bool(reverse))
        return _rearranged(self, items)

    def builder(self) -> "VectorBuilder[T]":
        """Return a mutable list of these items, whose `build()` gives a `Vector`. O(1)."""
        from persist.containers._vector._builder import VectorBuilder

        return VectorBuilder(self)

    @overload
    def __add__(self, other: "Vector[U]", /) -> "Vector[T | U]": ...
    @overload
    def __add__(self, other: list[U], /) -> "Vector[T | U]": ...
    def __add__(self, other: object, /) -> Any:
        """Concatenate. O(log n + log k) with a `Vector` of k items, O(k + log n) with a list."""
        if isinstance(other, Vector):
            return concatenate(self, other)
        if isinstance(other, list):
            return extend_with_list(self, list(other))
        return NotImplemented

    @overload
    def __radd__(self, other: list[T], /) -> list[T]: ...
    @overload
    def __radd__(self, other: list[U], /) -> list[T | U]: ...
    def __radd__(self, other: object, /) -> Any:
        """Return `a_list + self` as a list, so that `a_list += self` leaves a list. O(k + n).

        Python tries this method first, so `a_list += self` makes a new list. To extend the list in
        place, call `a_list.extend(self)`.
        """
        if not isinstance(other, list):
            return NotImplemented
        return list(other) + to_list(self)

    @overload
    def __mul__(self, times: int, /) -> "Vector[T]": ...
    @overload
    def __mul__(self, times: SupportsIndex, /) -> "Vector[T]": ...
    def __mul__(self, times: object, /) -> Any:
        """Repeat. The copies share their nodes: O(log(times) * log(n * times))."""
        return repeat(self, to_int(times)) if hasattr(times, "__index__") else NotImplemented

    def __rmul__(self, times: SupportsIndex, /) -> "Vector[T]":
        """Repeat, as `self * times` does."""
        return repeat(self, to_int(times))

    def __eq__(self, other: object, /) -> bool:
        """Compare with a `Vector` or a list. O(n).

        Parts that the two share in memory, at the same position, are skipped.
        """
        if isinstance(other, Vector):
            if self._size != other._size:
                return False
            if self._root is other._root:
                return self._tail is other._tail or self._tail == other._tail
        elif not isinstance(other, list):
            return NotImplemented
        elif self._size != len(other):
            return False
        return first_difference(leaves(self), _leaves_of_either(other), False) is None

    @overload
    def __lt__(self, other: "Vector[T]", /) -> bool: ...
    @overload
    def __lt__(self, other: list[U], /) -> bool: ...
    def __lt__(self, other: object, /) -> Any:
        """Order as lists are ordered, at the cost of `==`."""
        return _order(self, other, operator.lt)

    @overload
    def __le__(self, other: "Vector[T]", /) -> bool: ...
    @overload
    def __le__(self, other: list[U], /) -> bool: ...
    def __le__(self, other: object, /) -> Any:
        """Order as lists are ordered, at the cost of `==`."""
        return _order(self, other, operator.le)

    @overload
    def __gt__(self, other: "Vector[T]", /) -> bool: ...
    @overload
    def __gt__(self, other: list[U], /) -> bool: ...
    def __gt__(self, other: object, /) -> Any:
        """Order as lists are ordered, at the cost of `==`."""
        return _order(self, other, operator.gt)

    @overload
    def __ge__(self, other: "Vector[T]", /) -> bool: ...
    @overload
    def __ge__(self, other: list[U], /) -> bool: ...
    def __ge__(self, other: object, /) -> Any:
        """Order as lists are ordered, at the cost of `==`."""
        return _order(self, other, operator.ge)

    def __hash__(self) -> int:
        """Hash the items. O(n) the first time, then O(1)."""
        if self._hash == _NOT_HASHED:
            self._hash = nested_hash(tuple(to_list(self)))
        return self._hash

    def __repr__(self) -> str:
        return f"Vector([{show_items(self)}])"

    def __reduce__(self) -> tuple[object, ...]:
        return Vector, (to_list(self),)

    def __reduce_ex__(self, protocol: object, /) -> tuple[object, ...]:
        return Vector, (to_list(self),)  # spares `pickle` two lookups for each vector

    def __copy__(self) -> "Vector[T]":
        return self


def _make(root: Branch | None, tail: Row, size: i64) -> Vector[Any]:
    vector: Vector[Any] = Vector(_UNFILLED)
    vector._root = root
    vector._tail = tail
    vector._size = size
    settle(vector)
    return vector


_EMPTY: Final = _make(None, NO_ITEMS, 0)


def _short(items: Row) -> Vector[Any]:
    """Make a vector of up to WIDTH items."""
    return _make(None, items, len(items)) if len(items) else _EMPTY


def adopt_list(items: list[U]) -> Vector[U]:
    """Make a vector of a plain list that no other code can change meanwhile. O(n)."""
    size: i64 = len(items)
    if size <= WIDTH:
        return _short(row_of(items))
    in_tree = size - size % WIDTH
    return _make(build(items, in_tree), row_from(items, in_tree, size), size)


def as_vector(items: Iterable[U]) -> Vector[U]:
    return items if isinstance(items, Vector) else adopt_list(list(items))


def to_list(vector: Vector[U]) -> list[U]:
    return list(vector._tail) if vector._root is None else leaves(vector).gather(vector._size)


def leaves(vector: Vector[Any]) -> Leaves:
    return Leaves(vector._root, vector._tail, False)


def position_in(index: object, size: i64) -> i64:
    if isinstance(index, int):
        position = int(index)
        length = int(size)
        if position < 0:
            position += length
        if position >= 0 and position < length:
            return position
    return item_position(index, size, "Vector")


def leaf_at(vector: Vector[Any], position: i64) -> tuple[Row, i64]:
    """Return the leaf or tail that holds `position`, and the position within it."""
    root = vector._root
    if root is None:
        return vector._tail, position
    if position >= root.size:
        return vector._tail, position - root.size
    return find_leaf(root, position)


def item_at(vector: Vector[Any], position: i64) -> Any:
    leaf, offset = leaf_at(vector, position)
    return row_item(leaf, offset)


def replace_leaf(vector: Vector[Any], position: i64, leaf: Row) -> Vector[Any]:
    """Put `leaf` in the place of the equally long leaf or tail that holds `position`."""
    root = vector._root
    if root is None or position >= root.size:
        return _make(root, leaf, vector._size)
    return _make(with_leaf(root, position, leaf), vector._tail, vector._size)


def _total(size: i64, added: i64) -> i64:
    if added > MAX_LENGTH - size:
        raise OverflowError("a Vector cannot hold more than sys.maxsize items")
    return size + added


def _with_long_tail(root: Branch | None, tail: Row, size: i64) -> Vector[Any]:
    """Make a vector whose tail may have up to WIDTH items too many."""
    if len(tail) <= WIDTH:
        return _make(root, tail, size)
    return _make(add_leaf(root, row_slice(tail, 0, WIDTH)), row_slice(tail, WIDTH, len(tail)), size)


def _assemble(root: Branch, tail: Row) -> Vector[Any]:
    """Make a vector of a tree that may have become too small to be worth having."""
    vector = _make(root, tail, root.size + len(tail))
    return vector if vector._size > WIDTH else adopt_list(to_list(vector))


def section(vector: Vector[U], start: i64, stop: i64) -> Vector[U]:
    """Slice between two positions that are in range."""
    if stop - start == vector._size:
        return vector
    if stop <= start:
        return _EMPTY
    root = vector._root
    if root is None:
        return _short(row_slice(vector._tail, start, stop))
    if stop - start <= WIDTH:
        items = NO_ITEMS
        while start < stop:
            leaf, offset = leaf_at(vector, start)
            count: i64 = min(stop - start, len(leaf) - offset)
            items = joined(items, row_slice(leaf, offset, offset + count))
            start += count
        return _short(items)
    if stop <= root.size:
        return _make(cut(root, start, stop), NO_ITEMS, stop - start)
    tail = vector._tail if stop == vector._size else row_slice(vector._tail, 0, stop - root.size)
    return _make(cut(root, start, root.size), tail, stop - start)


def _slice(vector: Vector[U], bounds: slice) -> Vector[U]:
    if bounds.step is not None:
        return slice_with_step(vector, bounds)
    start, stop = bounds.start, bounds.stop
    return section(
        vector,
        0 if start is None else clamped_position(start, vector._size),
        vector._size if stop is None else clamped_position(stop, vector._size),
    )


def concatenate(left: Vector[Any], right: Vector[Any]) -> Vector[Any]:
    if right._size == 0:
        return left
    if left._size == 0:
        return right
    left_root, right_root = left._root, right._root
    if right_root is None:
        return _extend_with_row(left, right._tail)
    size = _total(left._size, right._size)
    if left_root is None:
        root = join(lift(left._tail, 0, right_root.height), NO_ITEMS, right_root)
    else:
        root = join(left_root, left._tail, right_root)
    return _make(root, right._tail, size)


def _extend_with_row(vector: Vector[Any], items: Row) -> Vector[Any]:
    size = _total(vector._size, len(items))
    return _with_long_tail(vector._root, joined(vector._tail, items), size)


def extend_with_list(vector: Vector[Any], items: list[Any]) -> Vector[Any]:
    """Add the items of a plain list that the caller gives up."""
    count: i64 = len(items)
    if count == 0:
        return vector
    if count > vector._size:
        return adopt_list(to_list(vector) + items)
    if count > WIDTH * WIDTH:
        return concatenate(vector, adopt_list(items))
    # Going through the tail keeps nodes regular, which a join does not.
    size = _total(vector._size, count)
    start: i64 = min(count, WIDTH - len(vector._tail))
    tail = joined(vector._tail, row_from(items, 0, start))
    if start == count:
        return _make(vector._root, tail, size)
    stop = count - (count - start) % WIDTH
    root = add_full_leaves(add_leaf(vector._root, tail), items, start, stop)
    return _make(root, row_from(items, stop, count), size)


def _splice_few(vector: Vector[Any], start: i64, stop: i64, items: Row) -> Vector[Any]:
    """Replace a range with up to WIDTH items, within one leaf if that can be done."""
    count = stop - start
    size = _total(vector._size - count, len(items))
    root = vector._root
    in_tree: i64 = 0 if root is None else root.size
    if size == 0:
        return _EMPTY
    if start >= in_tree:
        tail = spliced(vector._tail, start - in_tree, count, items)
        if root is None or len(tail) > WIDTH:
            return _with_long_tail(root, tail, size)
        return _assemble(root, tail)
    assert root is not None
    if stop == vector._size == in_tree:
        # The last leaf becomes the tail, so that the next edits at the end are cheap.
        leaf = last_leaf(root)
        if start >= in_tree - len(leaf) > 0:
            vector = _make(cut(root, 0, in_tree - len(leaf)), leaf, in_tree)
            return _splice_few(vector, start, stop, items)
    edited = edit_leaf(root, start, count, items)
    if edited is not None:
        return _assemble(edited, vector._tail)
    return _splice_by_joining(vector, start, stop, _short(items))


def _splice_by_joining(vector: Vector[Any], start: i64, stop: i64, new: Vector[Any]) -> Vector[Any]:
    head = concatenate(section(vector, 0, start), new)
    return concatenate(head, section(vector, stop, vector._size))


def _is_same(old: Vector[Any], new: Vector[Any]) -> bool:
    """Say of two equally long vectors that `new` for `old` changes nothing."""
    if old._root is new._root:
        return same_items(old._tail, new._tail)
    return first_difference(leaves(old), leaves(new), True) is None


def _rearranged(vector: Vector[U], items: list[U]) -> Vector[U]:
    result = adopt_list(items)
    return vector if _is_same(vector, result) else result


def _leaves_of_either(other: Vector[Any] | list[Any]) -> Leaves:
    # A copy, as an item's `__eq__` might change the list.
    return leaves(other) if isinstance(other, Vector) else Leaves(None, tuple(other), False)


def _order(vector: Vector[Any], other: object, compare: Callable[[Any, Any], object]) -> object:
    if not isinstance(other, (Vector, list)):
        return NotImplemented
    pair = first_difference(leaves(vector), _leaves_of_either(other), False)
    return compare(len(vector), len(other)) if pair is None else compare(pair[0], pair[1])
