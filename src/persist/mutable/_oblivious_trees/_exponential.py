"""Buckets of O(log n) keys under an exponential layout.

The layout takes O(m log m) cells for m leaves. Its leaves only point to the buckets, which have an
array of their own: that is what makes the space linear.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any, Final, TypeVar, final

from persist.mutable._oblivious_memory._cells import new_cells
from persist.mutable._oblivious_trees._components import ComponentTree, Route
from persist.mutable._ordered_sets._base import CoreSet, OrderedCore

K = TypeVar("K")

# A bucket's address is that of its first key. Its header comes just before.
STOP: Final = -3  # the address after its last key
PREVIOUS: Final = -2
NEXT: Final = -1
HEADER: Final = 3
MIN_FILL: Final = 2


class BucketTree(OrderedCore[Any]):
    """Sorted buckets in a linked ring, none of them empty unless the set is.

    The ring passes through a keyless bucket at the address `HEADER`.
    """

    __slots__ = ("built_size", "cells", "fill", "free", "index", "size")

    def __init__(self) -> None:
        self._build([])

    def _build(self, keys: list[Any]) -> None:
        fill = max(MIN_FILL, len(keys).bit_length())
        starts, stride = range(0, max(1, len(keys)), fill), HEADER + 2 * fill
        addresses = range(2 * HEADER, 2 * HEADER + len(starts) * stride, stride)
        index = ComponentTree(list(zip(keys[::fill] or [None], addresses, strict=True)))
        self.cells = new_cells(HEADER + (len(starts) + index.layers[0].weight) * stride)
        self.cells[:HEADER] = [HEADER] * HEADER
        self.index, self.fill, self.free = index, fill, addresses[0]
        self.size = self.built_size = len(keys)
        last = HEADER
        for start in starts:
            last = self._new_bucket(last, keys[start : start + fill])

    def _rebuild(self) -> None:
        self._build(list(self.ascending(None)))

    def _new_bucket(self, previous: int, keys: list[Any]) -> int:
        cells, bucket = self.cells, self.free
        self.free += HEADER + 2 * self.fill
        following, stop = cells[previous + NEXT], bucket + len(keys)
        cells[bucket - HEADER : stop] = [stop, previous, following, *keys]
        cells[previous + NEXT] = cells[following + PREVIOUS] = bucket
        return bucket

    def _find(self, key: Any) -> tuple[Route, int, bool]:
        """Return the route to a key's bucket, its cell there, and whether it is present."""
        route = self.index.search(key)
        cells, bucket = self.cells, route.stops[-1]
        stop = cells[bucket + STOP]
        cell = bisect_left(cells, key, bucket, stop)
        return route, cell, cell < stop and not key < cells[cell]

    def contains(self, key: Any) -> bool:
        return self._find(key)[2]

    def add(self, key: Any) -> bool:
        route, cell, found = self._find(key)
        if found:
            return False
        cells, bucket = self.cells, route.stops[-1]
        stop = cells[bucket + STOP] + 1
        cells[cell:stop] = [key, *cells[cell : stop - 1]]
        cells[bucket + STOP] = stop
        self.size += 1
        if stop - bucket == 2 * self.fill:
            if self.index.is_full():
                self._rebuild()
            else:
                self._split(route)
        return True

    def _split(self, route: Route) -> None:
        cells, bucket = self.cells, route.stops[-1]
        middle, stop = bucket + self.fill, bucket + 2 * self.fill
        upper = self._new_bucket(bucket, cells[middle:stop])
        cells[middle:stop] = [None] * self.fill
        cells[bucket + STOP] = middle
        self.index.insert_after(route, (cells[upper], upper))

    def discard(self, key: Any) -> bool:
        route, cell, found = self._find(key)
        if not found:
            return False
        cells, bucket = self.cells, route.stops[-1]
        stop = cells[bucket + STOP]
        cells[cell:stop] = [*cells[cell + 1 : stop], None]
        cells[bucket + STOP] = stop - 1
        self.size -= 1
        if 2 * self.size <= self.built_size:
            self._rebuild()
        elif stop - 1 == bucket:
            previous, following = cells[bucket + PREVIOUS], cells[bucket + NEXT]
            cells[previous + NEXT], cells[following + PREVIOUS] = following, previous
            self.index.remove(route)
        elif cell == bucket:
            self.index.set_separator(route, cells[bucket])
        return True

    def successor(self, key: Any) -> Any:
        if key is None:
            return next(self.ascending(None), None)
        cells, bucket = self.cells, self.index.search(key).stops[-1]
        cell = bisect_right(cells, key, bucket, cells[bucket + STOP])
        return next(self._keys_from(bucket, cell), None)

    def predecessor(self, key: Any) -> Any:
        return next(self.descending(key), None)

    def _place(self, bound: Any) -> tuple[int, int]:
        """Return the bucket and the cell where `bound` belongs; for `None`, the ring's gap."""
        if bound is None:
            return HEADER, HEADER
        route, cell, _ = self._find(bound)
        return route.stops[-1], cell

    def ascending(self, lo: Any) -> Iterator[Any]:
        yield from self._keys_from(*self._place(lo))

    def _keys_from(self, bucket: int, cell: int) -> Iterator[Any]:
        cells = self.cells
        while True:
            for at in range(cell, cells[bucket + STOP]):
                yield cells[at]
            bucket = cell = cells[bucket + NEXT]
            if bucket == HEADER:
                return

    def descending(self, hi: Any) -> Iterator[Any]:
        cells, (bucket, stop) = self.cells, self._place(hi)
        while True:
            for at in reversed(range(bucket, stop)):
                yield cells[at]
            bucket = cells[bucket + PREVIOUS]
            if bucket == HEADER:
                return
            stop = cells[bucket + STOP]


@final
class ExponentialLayoutTree(CoreSet[K]):
    """A mutable ordered set with cache-oblivious searches and updates.

    A search goes through O(log log n) trees, each about the square root of the previous one in
    size, and ends in a bucket of O(log n) keys. n keys take O(n) memory.

    If memory moves in blocks of B keys, a search moves O(log_B n) blocks in the worst case, and an
    update moves as many, amortised. These bounds hold for every B. To get the running time, set B
    to 2. A range of k keys costs one search plus O(k).

    >>> from persist.mutable import ExponentialLayoutTree
    >>> keys = ExponentialLayoutTree(["pear", "fig", "plum"])
    >>> keys.discard("pear")
    >>> keys.successor("fig")
    'plum'
    """

    __slots__ = ()

    def _new_core(self) -> OrderedCore[K]:
        return BucketTree()
