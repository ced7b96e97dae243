"""Versions of a kd-tree, by Bentley's logarithmic method with its rebuilds left to chance.

A version is a few static trees, smallest first. The usual method merges them on a schedule, which
a version on the eve of a big merge would repeat at every update. Here an update rebuilds m points
with probability O(1 / m), from a generator that all versions share, so no version is a costly one.
"""

from collections import Counter
from collections.abc import Iterable
from random import Random
from typing import NamedTuple, final

from persist.geometry._coordinates import Number, Point, to_point
from persist.geometry._ranges._kd_core import Query, Remains, StaticKdTree
from persist.geometry._ranges._points import PointCollection

# An update rebuilds m points with probability EAGERNESS / m. More means fewer trees to search.
EAGERNESS = 2


class Part(NamedTuple):
    tree: StaticKdTree
    remains: Remains | None = None

    @property
    def size(self) -> int:
        return self.tree.size if self.remains is None else self.remains.size


@final
class KdTree(PointCollection):
    """Points of the plane, searched by rectangle. An update returns a new version.

    Coordinates are finite ints, floats or fractions, compared exactly. Points may repeat.

    >>> from persist.geometry import KdTree
    >>> old = KdTree([(3, 1), (1, 2), (2, 9)])
    >>> old.insert((2, 2)).delete((3, 1)).query(y_max=5), old.query(y_max=5)
    ([(1, 2), (2, 2)], [(1, 2), (3, 1)])

    Building one from n points takes O(n log n) time and O(n) memory. A query that returns k points
    takes O(sqrt n + k log n), which is worst case for a new tree and expected after updates.
    Updates rebuild parts of the tree at random. `seed` makes that repeatable, and never changes an
    answer.
    """

    __slots__ = ("_parts", "_length", "_random")

    def __init__(self, points: Iterable[Iterable[Number]] = (), *, seed: int = 0) -> None:
        checked = self._checked(points)
        self._random = Random(seed)
        self._length = len(checked)
        self._parts = [Part(StaticKdTree(dict(Counter(checked))))] if checked else []

    def insert(self, point: Iterable[Number], /) -> "KdTree":
        """Return a version with one more copy of `point`.

        O(log² n) expected, also when one old version is updated again and again. A single call
        takes O(n log n) with probability O(1 / n).
        """
        counts = {to_point(point, "KdTree"): 1}
        budget, merged = self._budget(), 0
        for part in self._parts:
            budget -= part.size
            if budget < 0:
                break
            merged += 1
            for other, count in part.tree.entries(part.remains):
                counts[other] = counts.get(other, 0) + count
        return self._version([Part(StaticKdTree(counts)), *self._parts[merged:]], self._length + 1)

    def delete(self, point: Iterable[Number], /) -> "KdTree":
        """Return a version with one copy of `point` fewer, or raise `KeyError` if it has none.

        O(log² n) expected, also when one old version is updated again and again.
        """
        target = to_point(point, "KdTree")
        for at, (tree, before) in enumerate(self._parts):
            remains = tree.without(target, before)
            if remains is None:
                continue
            parts = self._parts.copy()
            if not remains.size:
                del parts[at]
            elif 2 * remains.size <= tree.size and remains.size <= self._budget():
                parts[at] = Part(StaticKdTree(dict(tree.entries(remains))))
            else:
                parts[at] = Part(tree, remains)
            return self._version(parts, self._length - 1)
        raise KeyError(target)

    def _budget(self) -> float:
        """Draw how many points this update may rebuild."""
        return EAGERNESS / (1 - self._random.random())

    def _version(self, parts: list[Part], length: int) -> "KdTree":
        version = object.__new__(KdTree)
        version._parts = sorted(parts, key=lambda part: part.size)
        version._length, version._random = length, self._random
        return version

    def _search(self, x_min: Number, x_max: Number, y_min: Number, y_max: Number) -> list[Point]:
        query = Query(x_min, x_max, y_min, y_max)
        for tree, remains in self._parts:
            tree.report(query, remains)
        return sorted(query.found)

    def __len__(self) -> int:
        """Count the points. O(1)."""
        return self._length
