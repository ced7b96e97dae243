"""A binary tree as Jacobson's level-order bitmap.

Bit 0 is the root. Bits 2v + 1 and 2v + 2 say whether node v has a left and a right child, and the
node of a 1 is the number of ones before it.
"""

from __future__ import annotations

from typing import SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.succinct._core._packed import BitWriter
from persist.succinct._trees._base import LabelledTree
from persist.succinct._trees._outline import Outline


@final
class LevelOrderTree(LabelledTree):
    """An immutable binary tree of n nodes, stored in 2n + 1 bits plus small lookup tables.

    Write each node as `(left, right)`, with `None` for a missing child, or as `()` for a leaf. A
    left child has the label 0, and a right child has the label 1. The nodes are numbered from 0 in
    breadth-first order. Building takes O(n).

    >>> from persist.succinct import LevelOrderTree
    >>> tree = LevelOrderTree([[None, []], []])
    >>> tree.children(0), tree.left(1), tree.right(1), tree.parent(3)
    ((1, 2), None, 3, 1)
    """

    __slots__ = ()
    _EXTRA_BITS = 1
    _LABEL_LIMIT = 2
    _order = staticmethod(Outline.level_order)

    def _encode(self, outline: Outline) -> None:
        writer = BitWriter()
        writer.append(1)
        for node in outline.level_order():
            slots = 0
            for child in outline.children(node):
                slots |= 1 << outline.labels[child]
            writer.append_word(slots, 2)
        self._adopt(writer.finish())

    def _node_at(self, slot: int) -> int | None:
        return self._bits.rank1(slot) if self._bits.get(slot) else None

    def left(self, v: SupportsIndex, /) -> int | None:
        """Return the left child of `v`, or None. O(1) worst case."""
        return self._node_at(2 * self._node(v) + 1)

    def right(self, v: SupportsIndex, /) -> int | None:
        """Return the right child of `v`, or None. O(1) worst case."""
        return self._node_at(2 * self._node(v) + 2)

    def label(self, v: SupportsIndex, /) -> int | None:
        """Return 0 for a left child, 1 for a right child and None for the root. O(1) worst case."""
        node = self._node(v)
        return (self._bits.select1(node) - 1) % 2 if node else None

    def parent(self, v: SupportsIndex, /) -> int | None:
        """Return the parent of `v`, or None for the root. O(1) worst case."""
        node = self._node(v)
        return (self._bits.select1(node) - 1) // 2 if node else None

    def children(self, v: SupportsIndex, /) -> tuple[int, ...]:
        """Return the children that `v` has, left first. O(1) worst case."""
        node = self._node(v)
        first = self._bits.rank1(2 * node + 1)
        return (first, first + 1)[: self.degree(node)]

    def child(self, v: SupportsIndex, index: SupportsIndex, /) -> int:
        """Return `children(v)[index]`, so a lone right child is child 0. O(1) worst case."""
        node, place = self._node(v), to_int(index)
        if not 0 <= place < self.degree(node):
            raise self._no_child(node, place)
        return self._bits.rank1(2 * node + 1) + place

    def degree(self, v: SupportsIndex, /) -> int:
        """Return the number of children of `v`. O(1) worst case."""
        slots: int = self._bits.read(2 * self._node(v) + 1, 2)
        return slots.bit_count()
