"""Three-sided range search by a sweep, after Boroujerdi and Moret."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import groupby, takewhile
from operator import lt
from typing import final

from persist.geometry._coordinates import Number, Point
from persist.geometry._ranges._points import PointCollection
from persist.versioning._shared import Slab, SweepTree


@final
class ThreeSidedIndex(PointCollection):
    """Fixed points of the plane, searched by a range of x and an upper limit on y.

    Coordinates are finite ints, floats or fractions, compared exactly. Points may repeat.

    >>> from persist.geometry import ThreeSidedIndex
    >>> ThreeSidedIndex([(3, 1), (1, 2), (2, 9), (7, 0)]).query(x_min=1, x_max=5, y_max=2)
    [(1, 2), (3, 1)]

    Building one from n points takes O(n log n) time and O(n) memory. A query that returns k points
    takes O(log n + k), worst case. `y_min` is applied as a filter afterwards, so the points that it
    removes still count towards k.
    """

    __slots__ = ("_points", "_heights", "_slabs")

    def __init__(self, points: Iterable[Iterable[Number]] = ()) -> None:
        self._points = sorted(self._checked(points))
        self._heights: list[Number] = []
        self._slabs: list[Slab[int]] = []  # each has the ranks of the points up to its height
        tree: SweepTree[int] = SweepTree()
        rising = sorted((y, rank) for rank, (_, y) in enumerate(self._points))
        for height, row in groupby(rising, lambda entry: entry[0]):
            for _, rank in row:
                tree.insert(rank, lt)
            self._heights.append(height)
            self._slabs.append(tree.seal())

    def _search(self, x_min: Number, x_max: Number, y_min: Number, y_max: Number) -> list[Point]:
        rows, points = bisect_right(self._heights, y_max), self._points
        if not rows:
            return []
        ranks = self._slabs[rows - 1].items_from(lambda rank: points[rank][0] >= x_min)
        column = takewhile(lambda point: point[0] <= x_max, map(points.__getitem__, ranks))
        return [point for point in column if point[1] >= y_min]

    def __len__(self) -> int:
        """Count the points. O(1)."""
        return len(self._points)
