"""A search tree embedded in a complete tree in van Emde Boas layout.

The whole structure is one array of keys, with `None` for a vacant node. Nodes have breadth-first
numbers, so a walk keeps a `path`: the positions of the current node's ancestors, by depth.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeVar, final

from persist.mutable._oblivious_memory._cells import new_cells
from persist.mutable._oblivious_memory._veb_layout import VebLayout
from persist.mutable._ordered_sets._base import CoreSet, OrderedCore

K = TypeVar("K")


def height_for(count: int) -> int:
    """Return a height at which `count` keys are well inside the root's thresholds."""
    log = max(count, 2).bit_length() - 1
    return log + 1 if 4 * count <= 5 << log else log + 2


def within_thresholds(count: int, depth: int, height: int) -> bool:
    """Say whether a subtree of `count` keys, rooted at `depth`, is neither sparse nor crowded.

    The densities allowed widen evenly from [1/4, 3/4] at the root to [1/8, 1] at the leaves.
    """
    room, steps = (1 << (height - depth)) - 1, height - 1
    return (2 * steps - depth) * room <= 8 * steps * count <= (6 * steps + 2 * depth) * room


class EmbeddedTree(OrderedCore[Any]):
    __slots__ = ("cells", "layout")

    def __init__(self) -> None:
        self._allocate(0)

    def _allocate(self, count: int) -> None:
        layout = VebLayout(height_for(count))
        self.cells, self.layout = new_cells(layout.size), layout

    def _read(self, path: list[int], node: int) -> Any:
        """Step to a node and return its key: `None` if it is vacant, or below the leaves."""
        return self.cells[self.layout.step(path, node)] if node <= self.layout.size else None

    def _find(self, path: list[int], key: Any) -> tuple[int, int]:
        """Return the node that holds `key`, or 0, and the vacancy where the search ended."""
        node, floor_node, floor = 1, 0, None
        while (held := self._read(path, node)) is not None:
            if key < held:
                node = 2 * node
            else:
                node, floor_node, floor = 2 * node + 1, node, held
        return (floor_node if floor_node and not floor < key else 0), node

    def contains(self, key: Any) -> bool:
        return self._find(self.layout.new_path(), key)[0] != 0

    def add(self, key: Any) -> bool:
        path = self.layout.new_path()
        found, vacancy = self._find(path, key)
        if found:
            return False
        if vacancy <= self.layout.size:
            self.cells[path[vacancy.bit_length() - 1]] = key
        else:
            self._rebalance(path, vacancy, key)
        return True

    def discard(self, key: Any) -> bool:
        path = self.layout.new_path()
        node = self._find(path, key)[0]
        if not node:
            return False
        while True:
            position = path[node.bit_length() - 1]
            neighbour = self._neighbour_below(path, node)
            if not neighbour:
                break
            node = neighbour
            self.cells[position] = self._read(path, node)
        self.cells[position] = None
        self._rebalance(path, node, None)
        return True

    def _neighbour_below(self, path: list[int], node: int) -> int:
        """Return the node next to `node` in order within its subtree, or 0 for a leaf."""
        for side in (1, 0):
            found, child = 0, 2 * node + side
            while self._read(path, child) is not None:
                found, child = child, 2 * child + 1 - side
            if found:
                return found
        return 0

    def _rebalance(self, path: list[int], vacancy: int, extra: Any) -> None:
        """Even out the lowest ancestor of `vacancy` that is within its thresholds, or resize.

        `extra`, unless `None`, is a key that belongs at `vacancy` and found no room.
        """
        node, count, rank, fits = vacancy, int(extra is not None), 0, False
        while node > 1 and not fits:
            beside = 1 + self._count(path, node ^ 1)  # the parent, and the sibling's subtree
            count += beside
            rank += beside * (node & 1)
            node >>= 1
            fits = within_thresholds(count, node.bit_length() - 1, self.layout.height)
        keys = new_cells(count)
        self._move_out(path, node, keys, 0)
        if extra is not None:
            keys[rank:] = [extra, *keys[rank:-1]]
        if not fits:
            self._allocate(count)
            path = self.layout.new_path()
        self._spread(path, node, keys, 0, count)

    def _count(self, path: list[int], node: int) -> int:
        if self._read(path, node) is None:
            return 0
        return 1 + self._count(path, 2 * node) + self._count(path, 2 * node + 1)

    def _move_out(self, path: list[int], node: int, keys: list[Any], start: int) -> int:
        """Empty a subtree into `keys` from `start`, in order, and return where its keys end."""
        key = self._read(path, node)
        if key is None:
            return start
        self.cells[path[node.bit_length() - 1]] = None
        middle = self._move_out(path, 2 * node, keys, start)
        keys[middle] = key
        return self._move_out(path, 2 * node + 1, keys, middle + 1)

    def _spread(self, path: list[int], node: int, keys: list[Any], start: int, stop: int) -> None:
        """Fill an empty subtree with `keys[start:stop]`, in perfect balance."""
        if start < stop:
            middle = (start + stop - 1) // 2
            position = self.layout.step(path, node)
            self._spread(path, 2 * node, keys, start, middle)
            self.cells[position] = keys[middle]
            self._spread(path, 2 * node + 1, keys, middle + 1, stop)

    def successor(self, key: Any) -> Any:
        path, node, best = self.layout.new_path(), 1, None
        while (held := self._read(path, node)) is not None:
            if key is None or key < held:
                node, best = 2 * node, held
            else:
                node = 2 * node + 1
        return best

    def predecessor(self, key: Any) -> Any:
        return next(self.descending(key), None)

    def ascending(self, lo: Any) -> Iterator[Any]:
        return self._scan(lo, reverse=False)

    def descending(self, hi: Any) -> Iterator[Any]:
        return self._scan(hi, reverse=True)

    def _scan(self, bound: Any, reverse: bool) -> Iterator[Any]:
        path, node = self.layout.new_path(), 1
        near, far = (1, 0) if reverse else (0, 1)
        waiting: list[tuple[int, Any]] = []
        while True:
            while (held := self._read(path, node)) is not None:
                if bound is None or bool(held < bound) == reverse:
                    waiting.append((node, held))
                    node = 2 * node + near
                else:
                    node = 2 * node + far
            if not waiting:
                return
            node, held = waiting.pop()
            yield held
            node, bound = 2 * node + far, None


@final
class DensityTree(CoreSet[K]):
    """A mutable ordered set in one array, with cache-oblivious searches and range scans.

    The array holds a binary search tree with gaps, and takes O(n) memory for n keys. Keys are
    spread out again where a part of it gets too full or too empty.

    If memory moves in blocks of B keys, a search moves O(log_B n) blocks and a range of k keys
    O(log_B n + k/B), in the worst case. An update moves O(log_B n + (log² n)/B), amortised. These
    bounds hold for every B. To get the running time, set B to 2.

    >>> from persist.mutable import DensityTree
    >>> keys = DensityTree([15, 1, 10, 9])
    >>> keys.successor(10), list(keys.irange(2, 15))
    (15, [9, 10])
    """

    __slots__ = ()

    def _new_core(self) -> OrderedCore[K]:
        return EmbeddedTree()
