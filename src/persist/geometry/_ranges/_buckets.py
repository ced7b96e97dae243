# build: compile
"""The three-sided structure of slabs and buckets, in one packed array.

From Agarwal, Arge, Danner and Holland-Minkley, "Cache-oblivious data structures for orthogonal
range searching". A point is a height and a key: ranks, which no other point shares. A query asks
for a range of keys and the heights from a floor up.

n points are cut by key into slabs of sqrt n, which are the first buckets. A line sweeps upwards,
and when two neighbouring buckets have only sqrt n points left above it, a new bucket of these takes
their place. So at any floor, two neighbours inside the range of keys repay their search with
sqrt n answers. The two buckets at the ends of the range are searched recursively.

A structure is laid out as: a search tree from keys to slabs; for each slab, a search tree from
floors to the bucket that then covers it; the buckets; and the buckets' own structures. A search
tree has four cells a node, in van Emde Boas order: key, value, left and right. A bucket has the
header below, then a height and a key for each point, from the top down. Addresses are absolute,
and 0 means none.
"""

from math import isqrt
from typing import Final, final

from mypy_extensions import i32, i64

from persist._runtime._interpreter import allow_interrupts
from persist._runtime._packed import append, vec
from persist.geometry._ranges._shape import tree_shape

NODE: Final = 4
SIZE: Final = 0
FIRST_KEY: Final = 1
LAST_KEY: Final = 2
NEXT_SLAB: Final = 3
INNER: Final = 4
HEADER: Final = 5


@final
class Bucket:
    __slots__ = ("above", "address", "first", "floor", "heights", "last")

    def __init__(self, heights: list[int], first: int, last: int, floor: int) -> None:
        self.heights = heights  # falling
        self.first, self.last = first, last  # slabs
        self.floor = floor
        self.above = len(heights)  # the sweep line
        self.address = 0


def sweep(heights: list[int], width: int, slab_of: vec[i32]) -> list[Bucket]:
    """Return all buckets in order of floor, starting with the slabs, which hold `width` points."""
    buckets = [Bucket([], slab, slab, 0) for slab in range(-(-len(heights) // width))]
    for height in heights:
        bucket = buckets[slab_of[i64(height)]]
        bucket.heights.append(height)
        bucket.above += 1
    active = buckets.copy()  # by slab
    for height in reversed(heights):
        left = right = active[slab_of[i64(height)]]
        left.above -= 1
        if right.first and active[right.first - 1].above + right.above <= width:
            left = active[right.first - 1]
        elif left.last + 1 < len(active) and left.above + active[left.last + 1].above <= width:
            right = active[left.last + 1]
        else:
            continue
        rest = sorted(left.heights[: left.above] + right.heights[: right.above], reverse=True)
        buckets.append(Bucket(rest, left.first, right.last, height + 1))
        for slab in range(left.first, right.last + 1):
            active[slab] = buckets[-1]
    return buckets


@final
class Builder:
    """Lays out structures on points whose keys are `keys[height]`."""

    __slots__ = ("cells", "keys", "scan_limit", "slab_of")

    def __init__(self, keys: list[int], scan_limit: int) -> None:
        self.keys = keys
        self.scan_limit = scan_limit  # buckets up to this size have no structure of their own
        self.slab_of = vec[i32]([0] * len(keys))
        self.cells = vec[i32]()

    def build(self, start: int, stop: int) -> vec[i32]:
        """Return the structure of the points with heights in `range(start, stop)`."""
        self.cells = vec[i32]()
        self._structure(list(range(stop - 1, start - 1, -1)))
        return self.cells[:]  # without the spare capacity

    def _structure(self, heights: list[int]) -> None:
        allow_interrupts()
        width = isqrt(len(heights))
        by_key = sorted(heights, key=self.keys.__getitem__)
        for at, height in enumerate(by_key):
            self.slab_of[i64(height)] = at // width
        edges = [self.keys[height] for height in by_key[::width]]
        edges.append(self.keys[by_key[-1]] + 1)
        buckets = sweep(heights, width, self.slab_of)

        covers: list[list[Bucket]] = [[] for _ in edges[1:]]
        for bucket in buckets:
            for slab in range(bucket.first, bucket.last + 1):
                covers[slab].append(bucket)
        address = len(self.cells) + NODE * len(covers)
        slabs = []
        for cover in covers:
            slabs.append(address)
            address += NODE * len(cover)
        for bucket in buckets:
            bucket.address = address
            address += HEADER + 2 * len(bucket.heights)

        self._tree([0, *edges[1:-1]], slabs)
        for cover in covers:
            self._tree([bucket.floor for bucket in cover], [bucket.address for bucket in cover])
        for bucket in buckets:
            after = bucket.last + 1
            next_slab = slabs[after] if after < len(slabs) else 0
            for cell in [len(bucket.heights), edges[bucket.first], edges[after] - 1, next_slab, 0]:
                self._write(cell)
            for height in bucket.heights:
                self._write(height)
                self._write(self.keys[height])
        for bucket in buckets:
            if len(bucket.heights) > self.scan_limit:
                self.cells[i64(bucket.address + INNER)] = i32(len(self.cells))
                self._structure(bucket.heights)

    def _tree(self, keys: list[int], values: list[int]) -> None:
        root, shape = len(self.cells), tree_shape(len(keys))
        for at in range(0, len(shape), 3):
            rank = int(shape[i64(at)])
            self._write(keys[rank])
            self._write(values[rank])
            for side in range(1, 3):
                child = int(shape[i64(at + side)])
                self._write(root + NODE * child if child else 0)

    def _write(self, cell: int) -> None:
        self.cells = append(self.cells, cell)


def _look_up(cells: vec[i32], node: i64, key: i64) -> i64:
    """Return the value of the greatest key up to `key`. Every tree has the key 0."""
    value: i64 = 0
    while True:
        if i64(cells[node]) <= key:
            value, node = i64(cells[node + 1]), i64(cells[node + 3])
        else:
            node = i64(cells[node + 2])
        if not node:
            return value


def report(cells: vec[i32], root: i64, first: i64, last: i64, floor: i64, found: list[int]) -> None:
    """Add to `found` the heights from `floor` up of the points with `first <= key <= last`."""
    slab = _look_up(cells, root, first)
    while slab:
        bucket = _look_up(cells, slab, floor)
        first_key, last_key = i64(cells[bucket + FIRST_KEY]), i64(cells[bucket + LAST_KEY])
        if cells[bucket + INNER] and (first_key < first or last < last_key):
            report(cells, i64(cells[bucket + INNER]), first, last, floor, found)
        else:
            at = bucket + HEADER
            end = at + 2 * i64(cells[bucket + SIZE])
            while at < end and i64(cells[at]) >= floor:
                if first <= i64(cells[at + 1]) <= last:
                    found.append(int(cells[at]))
                at += 2
        slab = i64(cells[bucket + NEXT_SLAB]) if last_key < last else 0
