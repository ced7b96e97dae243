"""An ordered tree as its level-order unary degree sequence.

Each node, in level order, writes a 1 for each child and then a 0. So zero number v ends the run of
node v, and one number k stands for node k + 1.
"""

from __future__ import annotations

from typing import SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.succinct._core._packed import BitWriter
from persist.succinct._trees._base import OrdinalTree
from persist.succinct._trees._outline import Outline


@final
class LoudsTree(OrdinalTree):
    """An immutable tree of n nodes, stored in 2n - 1 bits plus small lookup tables.

    Write each node as the sequence of its children. The nodes are numbered from 0 in breadth-first
    order. Building takes O(n). The name stands for "level-order unary degree sequence".

    >>> from persist.succinct import LoudsTree
    >>> tree = LoudsTree([[[], []], []])
    >>> tree.children(0), tree.child(1, 1), tree.parent(3)
    ((1, 2), 4, 1)
    """

    __slots__ = ()
    _EXTRA_BITS = -1
    _order = staticmethod(Outline.level_order)

    def _encode(self, outline: Outline) -> None:
        writer = BitWriter()
        for node in outline.level_order():
            writer.append_run(1, outline.degrees[node])
            writer.append(0)
        self._adopt(writer.finish())

    def _children(self, node: int) -> range:
        start = self._bits.select0(node - 1) + 1 if node else 0
        return range(start - node + 1, self._bits.select0(node) - node + 1)

    def parent(self, v: SupportsIndex, /) -> int | None:
        """Return the parent of `v`, or None for the root. O(1) worst case."""
        node = self._node(v)
        return self._bits.select1(node - 1) - (node - 1) if node else None

    def children(self, v: SupportsIndex, /) -> tuple[int, ...]:
        """Return the d children of `v`, which are consecutive numbers. O(1 + d) worst case."""
        return tuple(self._children(self._node(v)))

    def child(self, v: SupportsIndex, index: SupportsIndex, /) -> int:
        """Return child `index` of `v`, counting from 0, or raise `IndexError`. O(1) worst case."""
        node, place = self._node(v), to_int(index)
        children = self._children(node)
        if not 0 <= place < len(children):
            raise self._no_child(node, place)
        return children[place]

    def degree(self, v: SupportsIndex, /) -> int:
        """Return the number of children of `v`. O(1) worst case."""
        return len(self._children(self._node(v)))
