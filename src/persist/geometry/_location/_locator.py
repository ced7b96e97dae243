"""The public face of planar point location."""

from collections.abc import Callable, Iterable
from operator import gt
from typing import Self, final

from persist._conventions._repr import show_items
from persist.geometry._coordinates import Number, to_number, to_pair, to_point
from persist.geometry._location._exact import Segment, passing
from persist.geometry._location._polygons import Ring, Sides, subdivide, to_ring
from persist.geometry._location._slabs import Clash, Slabs


@final
class PointLocator:
    """Find the segment above or below a point, or the polygon that holds it.

    Answers are exact for ints, floats and fractions. Two locators are equal if they were made from
    equal input in the same order. The method is Sarnak and Tarjan's, and takes O(n) memory for n
    segments.

    >>> from persist.geometry import PointLocator
    >>> locator = PointLocator([((0, 0), (4, 0)), ((0, 1), (4, 5))])
    >>> locator.above(2, 1), locator.below(2, 1), locator.above(2, 3.5)
    (1, 0, None)
    """

    __slots__ = ("_shapes", "_sides", "_slabs")

    _shapes: tuple[Ring, ...]
    _sides: tuple[Sides, ...] | None  # None unless made from polygons
    _slabs: Slabs

    def __init__(self, segments: Iterable[Iterable[Iterable[Number]]] = ()) -> None:
        """Index segments `((x1, y1), (x2, y2))`, in O(n log n) worst case.

        Segments may be vertical, and one may end anywhere on another. Segments that cross, overlap
        or have no length raise a `ValueError` that gives their indices.
        """
        shapes = []
        for index, segment in enumerate(segments):
            name = f"segment {index}"
            one, other = to_pair(segment, f"{name} must be ((x1, y1), (x2, y2))")
            start, end = to_point(one, name), to_point(other, name)
            if start == end:
                raise ValueError(f"{name} has no length")
            shapes.append((start, end))
        try:
            self._slabs = Slabs(Segment(*ends, index) for index, ends in enumerate(shapes))
        except Clash as clash:
            raise ValueError(f"segments {clash.first} and {clash.second} {clash.verb}") from None
        self._sides = None
        self._shapes = tuple(shapes)

    @classmethod
    def from_polygons(cls, polygons: Iterable[Iterable[Iterable[Number]]], /) -> Self:
        """Index polygons with n corners in all, in O(n log n) worst case.

        Give each polygon as its corners `(x, y)`, in either direction. The first corner may be
        repeated at the end. Polygons may share corners, edges and parts of edges. If they overlap,
        or one lies inside another, this raises `ValueError`. All queries of the new locator return
        indices of polygons.

        >>> from persist.geometry import PointLocator
        >>> halves = [[(0, 0), (2, 0), (2, 2)], [(0, 0), (0, 2), (2, 2)]]
        >>> locator = PointLocator.from_polygons(halves)
        >>> locator.locate(0.5, 1), locator.locate(1, 1), locator.locate(3, 1)
        (1, 0, None)
        """
        locator = object.__new__(cls)
        locator._shapes = tuple(to_ring(corners, index) for index, corners in enumerate(polygons))
        locator._slabs, locator._sides = subdivide(locator._shapes)
        return locator

    def above(self, x: Number, y: Number) -> int | None:
        """Return the index of the first segment straight up from `(x, y)`, or `None`.

        A segment includes its ends, and one through the point itself counts. Of several met at
        the same place, the lowest index is given. O(log n) worst case.
        """
        return self._shoot(x, y, is_upward=True)

    def below(self, x: Number, y: Number) -> int | None:
        """Return the index of the first segment straight down from `(x, y)`, or `None`.

        The rules are those of `above`. O(log n) worst case.
        """
        return self._shoot(x, y, is_upward=False)

    def locate(self, x: Number, y: Number) -> int | None:
        """Return the index of the polygon that holds `(x, y)`, or `None`. O(log n) worst case.

        A polygon includes its boundary; on a shared one, the lowest index is given. A locator
        that was not made by `from_polygons` raises `ValueError`.
        """
        if self._sides is None:
            raise ValueError("locate needs polygons: use PointLocator.from_polygons")
        point = to_number(x, "x"), to_number(y, "y")
        hit = self._slabs.shoot(point, is_upward=True)
        if hit is None:
            return None
        if hit[0] == point[1]:
            return self._sides[hit[1]].lowest
        # The point is on no border, so a step to the right, off any corner's x, stays in its face.
        slab = self._slabs.right_of(point[0])
        roof = None if slab is None else slab.first(passing(point, gt))
        return None if roof is None else self._sides[roof.index].under

    def _shoot(self, x: Number, y: Number, is_upward: bool) -> int | None:
        hit = self._slabs.shoot((to_number(x, "x"), to_number(y, "y")), is_upward)
        if hit is None:
            return None
        return hit[1] if self._sides is None else self._sides[hit[1]].lowest

    def __len__(self) -> int:
        """Return the number of segments or polygons given, in O(1)."""
        return len(self._shapes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PointLocator):
            return NotImplemented
        return (self._sides is None) == (other._sides is None) and self._shapes == other._shapes

    def __hash__(self) -> int:
        return hash(self._shapes)

    def __repr__(self) -> str:
        maker = "PointLocator" if self._sides is None else "PointLocator.from_polygons"
        return f"{maker}([{show_items(self._shapes)}])"

    def __reduce__(self) -> tuple[Callable[..., "PointLocator"], tuple[object, ...]]:
        maker = PointLocator if self._sides is None else PointLocator.from_polygons
        return maker, (self._shapes,)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
