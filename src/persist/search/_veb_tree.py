"""A static search tree in the van Emde Boas layout."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, final

from persist.mutable._shared import VebLayout, new_cells
from persist.search._static import K_co, StaticSet, sorted_keys


@final
class VebLayoutTree(StaticSet[K_co]):
    """An immutable ordered set that is searched in few block transfers, whatever the block size.

    The n keys are stored in one array of fewer than 2n slots, arranged so that the nodes on a
    search path are close together (the van Emde Boas layout). Building one takes O(n log n).

    A search takes O(log n) time, and reads O(log_B n) blocks of memory if a block holds B keys. A
    range of k keys takes O(k) more time and O(k / B) more blocks. All these are worst case.

    >>> from persist.search import VebLayoutTree
    >>> keys = VebLayoutTree([15, 1, 10, 9])
    >>> keys.successor(10), list(keys.irange(2, 15))
    (15, [9, 10])
    """

    __slots__ = ("_cells", "_layout")

    def __init__(self, items: Iterable[K_co] = (), /) -> None:
        keys = sorted_keys(items)
        self._size = len(keys)
        self._layout = VebLayout(len(keys).bit_length())
        self._cells = new_cells(self._layout.size)
        for position, key in zip(self._layout.in_order(range(len(keys))), keys, strict=True):
            self._cells[position] = key

    def _rank(self, key: Any) -> tuple[int, bool]:
        layout, cells = self._layout, self._cells
        path = layout.new_path()
        node, below, ceiling = 1, 0, None
        for level in reversed(range(layout.height)):
            position = layout.step(path, node)
            node *= 2
            # Nodes past the last key are empty, and count as greater than any key.
            if below + (1 << level) <= self._size:
                held = cells[position]
                if held < key:
                    node += 1
                    below += 1 << level
                else:
                    ceiling = held
        return below, below < self._size and not key < ceiling

    def _keys_at(self, ranks: range) -> Iterator[K_co]:
        return map(self._cells.__getitem__, self._layout.in_order(ranks))
