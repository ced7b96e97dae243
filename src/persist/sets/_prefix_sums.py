"""A sequence of numbers on a balanced tree of sums, updated by path copying."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, SupportsIndex, TypeAlias, TypeVar, final, overload

from persist._conventions._arguments import clamped_position, is_same, item_position
from persist._conventions._repr import show_items
from persist._conventions._sums import plus

N_co = TypeVar("N_co", bound=float | Fraction | Decimal, covariant=True)
M = TypeVar("M", bound=float | Fraction | Decimal)

# A leaf is `(value, is negative)`; a branch is `(sum, has a negative, left, right)`. A branch over
# n values has n // 2 on its left, so the shape, and so any rounding, depends on the contents alone.
Node: TypeAlias = tuple[Any, ...]
SUM, NEGATIVE, LEFT, RIGHT = range(4)
_EMPTY: Node = (0, False)


def _checked(value: Any) -> Any:
    if not isinstance(value, (int, float, Decimal, Real)):
        raise TypeError(f"PrefixSums needs a real number, not {type(value).__name__}")
    if value.is_nan() if isinstance(value, Decimal) else value != value:
        raise ValueError("PrefixSums needs a real number, not NaN")
    return value


def _leaf(value: Any) -> Node:
    return _checked(value), value < 0


def _branch(left: Node, right: Node) -> Node:
    return plus(left[SUM], right[SUM]), left[NEGATIVE] or right[NEGATIVE], left, right


def _build(values: Iterator[object], size: int) -> Node:
    if size == 1:
        return _leaf(next(values))
    return _branch(_build(values, size // 2), _build(values, size - size // 2))


def _replace(node: Node, size: int, position: int, leaf: Node) -> Node:
    if size == 1:
        return leaf
    half = size // 2
    if position < half:
        return _branch(_replace(node[LEFT], half, position, leaf), node[RIGHT])
    return _branch(node[LEFT], _replace(node[RIGHT], size - half, position - half, leaf))


def _equal(a: Node, b: Node) -> bool:
    if a is b:
        return True
    if len(a) == 2:
        return bool(a[SUM] == b[SUM])
    return _equal(a[LEFT], b[LEFT]) and _equal(a[RIGHT], b[RIGHT])


@final
class PrefixSums(Sequence[N_co]):
    """An immutable sequence of real numbers that can quickly add up its first i items.

    >>> from persist.sets import PrefixSums
    >>> lengths = PrefixSums([3, 0, 5])
    >>> lengths.prefix(2), lengths.search(3), lengths.add(1, 2).total
    (3, 2, 10)

    Storing NaN raises `ValueError`. Each update recomputes the sums that it affects, so the
    rounding errors of floats do not build up as you edit.

    Making one of n items takes O(n), indexing takes O(log n), and a slice of k items takes
    O(k log n). All costs are for the worst case, even if you update the same old version many
    times.
    """

    __slots__ = ("_root", "_size")
    _root: Node
    _size: int

    def __init__(self, items: Iterable[N_co] = (), /) -> None:
        values = list(items)
        self._root = _build(iter(values), len(values)) if values else _EMPTY
        self._size = len(values)

    def __len__(self) -> int:
        return self._size

    @overload
    def __getitem__(self, index: SupportsIndex) -> N_co: ...
    @overload
    def __getitem__(self, index: slice) -> PrefixSums[N_co]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        if isinstance(index, slice):
            return PrefixSums(self[i] for i in range(self._size)[index])
        node, size = self._root, self._size
        position = item_position(index, size, "PrefixSums")
        while size > 1:
            half = size // 2
            if position < half:
                node, size = node[LEFT], half
            else:
                node, size, position = node[RIGHT], size - half, position - half
        return node[SUM]

    def _walk(self, first: int, second: int) -> Iterator[N_co]:
        pending = [self._root] if self._size else []
        while pending:
            node = pending.pop()
            while len(node) > 2:
                pending.append(node[second])
                node = node[first]
            yield node[SUM]

    def __iter__(self) -> Iterator[N_co]:
        return self._walk(LEFT, RIGHT)

    def __reversed__(self) -> Iterator[N_co]:
        return self._walk(RIGHT, LEFT)

    @property
    def total(self) -> N_co | int:
        """The sum of all the values, or 0 if there are none. O(1)."""
        total: N_co = self._root[SUM]
        return total

    def set(self, index: SupportsIndex, item: M, /) -> PrefixSums[N_co | M]:
        """Return the sequence with `item` at position `index`. O(log n) worst case."""
        position = item_position(index, self._size, "PrefixSums")
        if is_same(self[position], item):
            return self
        result: PrefixSums[N_co | M] = object.__new__(PrefixSums)
        result._root = _replace(self._root, self._size, position, _leaf(item))
        result._size = self._size
        return result

    def add(self, index: SupportsIndex, delta: M, /) -> PrefixSums[N_co | M]:
        """Return the sequence with `delta` added at position `index`. O(log n) worst case."""
        position = item_position(index, self._size, "PrefixSums")
        return self.set(position, plus(self[position], _checked(delta)))

    def prefix(self, i: SupportsIndex) -> N_co | int:
        """Return the sum of `self[:i]`. O(log n) worst case."""
        node, size = self._root, self._size
        position = clamped_position(i, size)
        if position == size:
            return self.total
        before: N_co | int = 0
        while position:
            half = size // 2
            if position < half:
                node, size = node[LEFT], half
            else:
                before = plus(before, node[LEFT][SUM])
                node, size, position = node[RIGHT], size - half, position - half
        return before

    def search(self, total: float | Fraction | Decimal) -> int:
        """Return the least `i` with `prefix(i + 1) > total`, or the length if there is none.

        Raises `ValueError` if this version holds a negative number. With floats, rounding can
        affect which `i` is the least. O(log n) worst case.
        """
        _checked(total)
        node, size = self._root, self._size
        if node[NEGATIVE]:
            raise ValueError("cannot search a PrefixSums that holds a negative value")
        if node[SUM] <= total:
            return size
        before = position = 0
        while size > 1:
            half = size // 2
            middle = plus(before, node[LEFT][SUM])
            if middle > total:
                node, size = node[LEFT], half
            else:
                node, size, position, before = node[RIGHT], size - half, position + half, middle
        return position

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PrefixSums):
            return NotImplemented
        return self._size == other._size and _equal(self._root, other._root)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"PrefixSums([{show_items(self)}])" if self else "PrefixSums()"

    def __reduce__(self) -> tuple[type[PrefixSums[N_co]], tuple[list[N_co]]]:
        return PrefixSums, (list(self),)

    def __copy__(self) -> PrefixSums[N_co]:
        return self
