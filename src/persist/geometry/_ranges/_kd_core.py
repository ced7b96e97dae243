# build: compile
"""A static kd-tree in van Emde Boas layout, from which versions can take points away.

The tree is complete, and its points are distinct, each with a count. Even depths divide them in
the order (x, y), odd ones in the order (y, x), so ties at a median still split evenly and a point
has one path. A node's split is the first point of its right half. The leaves are runs of at most
`LEAF_POINTS` cells, stored from left to right.

A query reads packed copies of the coordinates, rounded to floats. Rounding keeps their order, so
it needs the exact ones only on a tie, and for the points that it is about to report.

Deletion leaves the arrays alone, and copies a path in a tree of `Remains` that mirrors them.
"""

from collections.abc import Iterator
from math import inf
from operator import itemgetter
from typing import Any, final

from mypy_extensions import i32, i64

from persist._runtime._interpreter import allow_interrupts
from persist._runtime._packed import vec
from persist.geometry._ranges._shape import tree_shape
from persist.mutable._shared import new_cells

LEAF_POINTS = 8


def rounded(value: Any) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


@final
class Query:
    """A closed rectangle, exact and rounded, and the points found in it so far."""

    __slots__ = ("bottom", "found", "left", "right", "top", "x_max", "x_min", "y_max", "y_min")

    def __init__(self, x_min: Any, x_max: Any, y_min: Any, y_max: Any) -> None:
        self.x_min, self.x_max, self.y_min, self.y_max = x_min, x_max, y_min, y_max
        self.left, self.right = rounded(x_min), rounded(x_max)
        self.bottom, self.top = rounded(y_min), rounded(y_max)
        self.found: list[Any] = []


@final
class Remains:
    """What deletions left of a subtree. `None` in its place means that nothing was deleted."""

    __slots__ = ("counts", "left", "right", "size")

    def __init__(
        self, size: int, left: "Remains | None", right: "Remains | None", counts: list[int]
    ) -> None:
        self.size = size  # of distinct points
        self.left, self.right = left, right
        self.counts = counts  # in a leaf only


@final
class StaticKdTree:
    """A subtree is named by the slot of its root, its first leaf and its depth."""

    __slots__ = ("counts", "cuts", "height", "places", "points", "shape", "size", "splits")

    def __init__(self, counts: dict[Any, int]) -> None:
        by_x = sorted(counts)
        self.size = len(by_x)
        self.height = ((self.size - 1) // LEAF_POINTS).bit_length()
        nodes = (1 << self.height) - 1
        self.shape: vec[i32] = tree_shape(nodes)
        self.splits = new_cells(nodes)
        self.cuts = vec[float]([0.0] * nodes)  # the rounded coordinate of each split
        self.points = new_cells(self.size)
        self.counts = new_cells(self.size)
        ranks = list(range(self.size))
        by_y = sorted(ranks, key=list(map(itemgetter(1), by_x)).__getitem__)
        self._build(0, 0, 0, ranks, by_y, by_x, vec[i32]([0] * self.size))
        for at in ranks:
            self.counts[at] = counts[self.points[at]]
        self.places = vec[float]([rounded(value) for point in self.points for value in point])

    def _build(
        self,
        slot: int,
        leaf: int,
        depth: int,
        along: list[int],
        across: list[int],
        points: list[Any],
        sides: vec[i32],
    ) -> None:
        """Lay out the points with these ranks, listed in this depth's order and in the other."""
        start = self._start(leaf)
        if depth == self.height:
            self.points[start : start + len(along)] = [points[rank] for rank in along]
            return
        allow_interrupts()
        middle = self._middle(leaf, depth)
        half = self._start(middle) - start
        self.splits[slot] = points[along[half]]
        self.cuts[i64(slot)] = rounded(self.splits[slot][depth & 1])
        for at, rank in enumerate(along):
            sides[i64(rank)] = 0 if at < half else 1
        low = [rank for rank in across if not sides[i64(rank)]]
        high = [rank for rank in across if sides[i64(rank)]]
        self._build(self._child(slot, 0), leaf, depth + 1, low, along[:half], points, sides)
        self._build(self._child(slot, 1), middle, depth + 1, high, along[half:], points, sides)

    def _start(self, leaf: int) -> int:
        return self.size * leaf >> self.height

    def _middle(self, leaf: int, depth: int) -> int:
        return leaf + (1 << (self.height - depth - 1))

    def _child(self, slot: int, side: int) -> int:
        return int(self.shape[i64(3 * slot + 1 + side)])

    def report(
        self, query: Query, remains: Remains | None, slot: int = 0, leaf: int = 0, depth: int = 0
    ) -> None:
        """Add to `query.found` the points that remain in its rectangle."""
        if remains is not None and not remains.size:
            return
        if depth == self.height:
            self._scan(query, remains, self._start(leaf), self._start(leaf + 1))
            return
        axis, cut = depth & 1, self.cuts[i64(slot)]
        low, high = (query.bottom, query.top) if axis else (query.left, query.right)
        goes_left, goes_right = low < cut, cut < high
        if cut in (low, high):
            exact = self.splits[slot][axis]
            goes_left = (query.y_min if axis else query.x_min) <= exact
            goes_right = exact <= (query.y_max if axis else query.x_max)
        if goes_left:
            left = None if remains is None else remains.left
            self.report(query, left, self._child(slot, 0), leaf, depth + 1)
        if goes_right:
            right = None if remains is None else remains.right
            self.report(query, right, self._child(slot, 1), self._middle(leaf, depth), depth + 1)

    def _scan(self, query: Query, remains: Remains | None, start: int, stop: int) -> None:
        for at in range(start, stop):
            near_x, near_y = self.places[i64(2 * at)], self.places[i64(2 * at + 1)]
            if query.left <= near_x <= query.right and query.bottom <= near_y <= query.top:
                point = self.points[at]
                x, y = point
                if query.x_min <= x <= query.x_max and query.y_min <= y <= query.y_max:
                    count = self.counts[at] if remains is None else remains.counts[at - start]
                    query.found += [point] * count

    def without(
        self, point: Any, remains: Remains | None, slot: int = 0, leaf: int = 0, depth: int = 0
    ) -> Remains | None:
        """Return `remains` less one copy of `point`, or `None` if it has none. O(log n)."""
        start, stop = self._start(leaf), self._start(leaf + (1 << (self.height - depth)))
        if remains is None:
            counts = self.counts[start:stop] if depth == self.height else []
            remains = Remains(stop - start, None, None, counts)
        if depth == self.height:
            for at in range(stop - start):
                if remains.counts[at] and self.points[start + at] == point:
                    counts = remains.counts.copy()
                    counts[at] -= 1
                    return Remains(len(counts) - counts.count(0), None, None, counts)
            return None
        split, middle = self.splits[slot], self._middle(leaf, depth)
        left, right = remains.left, remains.right
        if point[::-1] < split[::-1] if depth & 1 else point < split:
            changed = left = self.without(point, left, self._child(slot, 0), leaf, depth + 1)
        else:
            changed = right = self.without(point, right, self._child(slot, 1), middle, depth + 1)
        if changed is None:
            return None
        size = self._start(middle) - start if left is None else left.size
        size += stop - self._start(middle) if right is None else right.size
        return Remains(size, left, right, [])

    def entries(self, remains: Remains | None) -> Iterator[tuple[Any, int]]:
        """Yield the m points that remain, with their counts. O(m log(2n / m))."""
        stack = [(remains, 0, 0)]
        while stack:
            part, leaf, depth = stack.pop()
            start = self._start(leaf)
            if part is None:
                for at in range(start, self._start(leaf + (1 << (self.height - depth)))):
                    yield self.points[at], self.counts[at]
            elif depth == self.height:
                for at, count in enumerate(part.counts):
                    if count:
                        yield self.points[start + at], count
            elif part.size:
                stack.append((part.left, leaf, depth + 1))
                stack.append((part.right, self._middle(leaf, depth), depth + 1))

    def differing(self, one: Remains | None, other: Remains | None) -> list[Any]:
        """List the points whose counts differ between two remains, skipping what those share."""
        found: list[Any] = []
        stack = [(one, other, 0, 0)]
        while stack:
            first, second, leaf, depth = stack.pop()
            if first is second:
                continue
            if depth == self.height:
                start, stop = self._start(leaf), self._start(leaf + 1)
                olds = self.counts[start:stop] if first is None else first.counts
                news = self.counts[start:stop] if second is None else second.counts
                found += [self.points[start + i] for i in range(stop - start) if olds[i] != news[i]]
                continue
            middle = self._middle(leaf, depth)
            stack.append((_side(first, False), _side(second, False), leaf, depth + 1))
            stack.append((_side(first, True), _side(second, True), middle, depth + 1))
        return found


def _side(remains: Remains | None, is_right: bool) -> Remains | None:
    if remains is None:
        return None
    return remains.right if is_right else remains.left
