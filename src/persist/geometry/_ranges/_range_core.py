# build: compile
"""A range tree on the ranks of points, whose nodes hold three-sided structures.

The tree over the x ranks is implicit: a node of level j is an aligned run of 2 ** j ranks, and the
highest bit in which two ranks differ names the level where their paths part. A left child holds a
structure open to the right, whose heights are x ranks. A right child holds its mirror image.
"""

from sys import getsizeof
from typing import Any, final

from mypy_extensions import i32, i64

from persist._runtime._packed import vec
from persist.geometry._ranges._buckets import Builder, report
from persist.geometry._ranges._shape import tree_shape
from persist.mutable._shared import new_cells

# Up to 2 ** SCAN_LEVEL consecutive points are scanned. Each level less costs 16 bytes a point.
SCAN_LEVEL = 8


@final
class Axis:
    """Sorted coordinates in van Emde Boas layout."""

    __slots__ = ("shape", "values")

    def __init__(self, ascending: list[Any], shape: vec[i32]) -> None:
        self.shape = shape
        self.values = new_cells(len(ascending))
        for slot in range(len(ascending)):
            self.values[slot] = ascending[shape[i64(3 * slot)]]

    def rank(self, bound: Any, inclusive: bool) -> int:
        """Count the coordinates below `bound`, and if `inclusive` those at it. There are some."""
        slot: i64 = 0
        count: i64 = 0
        while True:
            value = self.values[slot]
            if value <= bound if inclusive else value < bound:
                count, slot = i64(self.shape[3 * slot]) + 1, i64(self.shape[3 * slot + 2])
            else:
                slot = i64(self.shape[3 * slot + 1])
            if not slot:
                return count


@final
class RankTree:
    __slots__ = ("levels", "scan_level", "xs", "y_ranks", "ys")

    def __init__(self, points: list[Any]) -> None:
        """Index `points`, which are sorted."""
        size, ys = len(points), [point[1] for point in points]
        by_y = sorted(range(size), key=ys.__getitem__)
        y_ranks = sorted(range(size), key=by_y.__getitem__)
        shape = tree_shape(size)
        self.xs = Axis([point[0] for point in points], shape)
        self.ys = Axis([ys[rank] for rank in by_y], shape)
        self.y_ranks = vec[i32](y_ranks)
        self.scan_level = SCAN_LEVEL
        plain, mirrored = Builder(y_ranks, 1 << SCAN_LEVEL), Builder(y_ranks[::-1], 1 << SCAN_LEVEL)
        self.levels: list[list[vec[i32]]] = []
        for level in range(SCAN_LEVEL, (size - 1).bit_length()):
            nodes, width = [], 1 << level
            for middle in range(width, size, 2 * width):
                nodes.append(plain.build(middle - width, middle))
                nodes.append(mirrored.build(max(size - middle - width, 0), size - middle))
            self.levels.append(nodes)

    def __sizeof__(self) -> int:
        """Include the nodes' numbers if their own size does not, as that of librt's `vec`."""
        size = object.__sizeof__(self)
        for nodes in self.levels:
            for node in nodes:
                if getsizeof(node) < 4 * len(node):
                    size += 4 * len(node)
        return size

    def search(self, x_min: Any, x_max: Any, y_min: Any, y_max: Any) -> list[int]:
        """List the x ranks of the points in a closed rectangle, in any order."""
        left, right = self.xs.rank(x_min, False), self.xs.rank(x_max, True) - 1
        first, last = self.ys.rank(y_min, False), self.ys.rank(y_max, True) - 1
        if first > last:
            return []
        if right - left < 1 << self.scan_level:
            ranks = self.y_ranks
            return [x for x in range(left, right + 1) if first <= int(ranks[i64(x)]) <= last]
        level, top = (left ^ right).bit_length() - 1, len(self.y_ranks) - 1
        nodes = self.levels[level - self.scan_level]
        mirrored: list[int] = []
        report(nodes[right >> level], 0, first, last, top - right, mirrored)
        found = [top - height for height in mirrored]
        report(nodes[left >> level], 0, first, last, left, found)
        return found
