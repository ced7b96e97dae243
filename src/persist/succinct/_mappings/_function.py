"""A function stored as a forest, and one permutation from its nodes to the points.

Each cycle is cut after its least point, which becomes the root of a tree in which a parent is an
image. A cycle of c points is then the first node of each of the top c levels, marked in `_cyclic`.
A walk of k steps from depth d < k passes the root, and ends on the cycle at depth (d - k) mod c.
That depends on d alone, so the preimages that pass the root are whole levels, none of them empty.
"""

from collections.abc import Iterable
from itertools import chain
from typing import SupportsIndex, final

from persist._conventions._arguments import to_int
from persist._conventions._repr import show
from persist.containers import Set
from persist.succinct._mappings._images import (
    DEFAULT_SPACING,
    Images,
    checked_images,
    checked_spacing,
)
from persist.succinct._mappings._level_forest import LevelForest
from persist.succinct._mappings._shortcuts import Shortcuts, pack_bits


def _cyclic_points(images: list[int]) -> bytearray:
    """Flag the points on cycles, by peeling away those that nothing maps to."""
    arrivals = [0] * len(images)
    for image in images:
        arrivals[image] += 1
    cyclic = bytearray([1]) * len(images)
    for point in range(len(images)):
        while cyclic[point] and not arrivals[point]:
            cyclic[point] = 0
            point = images[point]
            arrivals[point] -= 1
    return cyclic


def _level_order(images: list[int], cyclic: bytearray) -> tuple[list[int], list[int]]:
    """Return each node's point, and each node's parent or -1."""
    first_child, next_sibling = [-1] * len(images), [-1] * len(images)
    for flag in (0, 1):  # A child on the cycle is linked last, so it comes first.
        for point, image in enumerate(images):
            if cyclic[point] == flag:
                next_sibling[point], first_child[image] = first_child[image], point
    points: list[int] = []
    parents: list[int] = []
    placed = bytearray(len(images))
    for root in range(len(images)):
        if placed[root] or not cyclic[root]:
            continue
        node = len(points)
        points.append(root)
        parents.append(-1)
        while node < len(points):
            placed[points[node]] = 1
            child = first_child[points[node]]
            while child >= 0:
                if child != root:
                    points.append(child)
                    parents.append(node)
                child = next_sibling[child]
            node += 1
    return points, parents


def _checked_steps(k: SupportsIndex) -> int:
    steps = to_int(k)
    if steps < 0:
        raise ValueError(f"a Function needs k >= 0, not {show(steps)}")
    return steps


@final
class Function(Images):
    """An immutable, packed function from `range(n)` to itself that can be repeated or reversed.

    >>> from persist.succinct import Function
    >>> f = Function((x * x + 2 * x - 1) % 19 for x in range(19))
    >>> f[0], f.power(1, 100), sorted(f.preimages(2))
    (18, 15, [1, 16])

    A larger `spacing`, called t in the costs, saves memory and makes queries slower. The function
    takes (1 + 2/t) n log2(n) + O(n) bits. Making one takes O(n), and `f[i]` takes O(t). All costs
    are for the worst case. A slice is a tuple.
    """

    __slots__ = ("_cyclic", "_forest", "_points")

    def __init__(
        self, images: Iterable[SupportsIndex] = (), /, *, spacing: SupportsIndex = DEFAULT_SPACING
    ) -> None:
        gap = checked_spacing(spacing)
        table = checked_images(images, "Function")
        cyclic = _cyclic_points(table)
        points, parents = _level_order(table, cyclic)
        self._length = len(table)
        self._points = Shortcuts(points, gap)
        self._forest = LevelForest(parents, gap)
        is_first = self._forest.level_starts.get
        self._cyclic = pack_bits(
            cyclic[point] for node, point in enumerate(points) if is_first(node)
        )

    def _options(self) -> dict[str, int]:
        return {"spacing": self._forest.spacing}

    def _cycle_length(self, levels: range) -> int:
        return self._cyclic.rank1(levels.stop) - self._cyclic.rank1(levels.start)

    def _image(self, point: int, steps: int = 1) -> int:
        forest = self._forest
        node = self._points.inverse(point)
        tree, level = forest.locate(node)
        levels = forest.levels_of(tree)
        depth = level - levels.start - steps
        if depth >= 0:
            node = forest.ancestor(node, tree, level, levels[depth])
        else:
            node = forest.nodes_on(levels[depth % self._cycle_length(levels)]).start
        return self._points.images.get(node)

    def power(self, i: SupportsIndex, k: SupportsIndex) -> int:
        """Apply the function `k` times, starting from `i`. `k` cannot be negative.

        O(t + log n) worst case, plus one division of `k`.
        """
        return self._image(self._point(i), _checked_steps(k))

    def preimages(self, i: SupportsIndex, /, k: SupportsIndex = 1) -> Set[int]:
        """Return the `Set` of all `j` for which `power(j, k) == i`. `k` cannot be negative.

        Finding m of them takes O(t + log n + m) in the worst case, plus one division of `k`. Making
        the `Set` takes O(m) expected.
        """
        forest = self._forest
        node, steps = self._points.inverse(self._point(i)), _checked_steps(k)
        tree, level = forest.locate(node)
        levels = forest.levels_of(tree)
        depth = level - levels.start + steps
        found: list[range] = []
        if depth < len(levels):
            found.append(forest.descendants(node, tree, level, levels[depth]))
        if self._cyclic.get(level) and forest.level_starts.get(node):
            period = self._cycle_length(levels)
            found += map(forest.nodes_on, levels[depth % period : min(steps, len(levels)) : period])
        return Set(map(self._points.images.get, chain.from_iterable(found)))

    @property
    def nbytes(self) -> int:
        """The size in bytes of the packed data. O(1)."""
        return self._points.nbytes + self._forest.nbytes + self._cyclic.nbytes
