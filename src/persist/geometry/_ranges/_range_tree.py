"""The public face of the cache-oblivious range tree."""

from collections.abc import Iterable, Iterator
from typing import final

from persist.geometry._coordinates import Number, Point
from persist.geometry._ranges._points import PointCollection
from persist.geometry._ranges._range_core import RankTree


@final
class RangeTree(PointCollection):
    """Fixed points of the plane, searched by rectangles of any shape, open or closed on any side.

    Coordinates are finite ints, floats or fractions, compared exactly. Points may repeat.

    >>> from persist.geometry import RangeTree
    >>> RangeTree([(3, 1), (1, 2), (2, 9), (7, 0)]).query(x_min=2, y_min=1, y_max=9)
    [(2, 9), (3, 1)]

    Building one takes O(n log³ n) time and O(n log² n) space. A query finds k points in
    O(log n + k), worst case, and then sorts them.
    """

    __slots__ = ("_points", "_tree")

    def __init__(self, points: Iterable[Iterable[Number]] = ()) -> None:
        self._points = sorted(self._checked(points))
        self._tree = RankTree(self._points)

    def _search(self, x_min: Number, x_max: Number, y_min: Number, y_max: Number) -> list[Point]:
        points = self._points
        ranks = self._tree.search(x_min, x_max, y_min, y_max) if points else []
        return [points[rank] for rank in sorted(ranks)]

    def __iter__(self) -> Iterator[Point]:
        """Go through the points by x and then y. O(n)."""
        return iter(self._points)

    def __len__(self) -> int:
        """Count the points. O(1)."""
        return len(self._points)
