"""An ordered tree as balanced parentheses.

A depth-first walk writes 1 on entering a node and 0 on leaving it. Node v opens at one number v.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.succinct._core._packed import BitWriter
from persist.succinct._core._parentheses import Parentheses
from persist.succinct._core._ranks import Bits
from persist.succinct._trees._base import OrdinalTree
from persist.succinct._trees._outline import Outline


@final
class ParenthesesTree(OrdinalTree):
    """An immutable tree of n nodes, stored in 2n bits plus small lookup tables.

    Write each node as the sequence of its children. The nodes are numbered from 0 in preorder, so
    the subtree of `v` is `range(v, v + tree.subtree_size(v))`. Building takes O(n).

    >>> from persist.succinct import ParenthesesTree
    >>> tree = ParenthesesTree([[[], []], []])
    >>> tree.children(0), tree.depth(3), tree.subtree_size(1), tree.lowest_common_ancestor(2, 3)
    ((1, 4), 2, 3, 1)
    """

    __slots__ = ("_pairs",)
    _pairs: Parentheses
    _EXTRA_BITS = 0
    _order = staticmethod(Outline.preorder)

    def _encode(self, outline: Outline) -> None:
        writer = BitWriter()
        unvisited: list[int] = []  # for each open node, how many of its children are still to come
        for node in outline.preorder():
            writer.append(1)
            if unvisited:
                unvisited[-1] -= 1
            unvisited.append(outline.degrees[node])
            while unvisited and not unvisited[-1]:
                unvisited.pop()
                writer.append(0)
        self._adopt(writer.finish())

    def _adopt(self, bits: Bits) -> None:
        self._pairs = Parentheses(bits)
        self._bits = bits

    def _children(self, node: int) -> Iterator[int]:
        child, start = node + 1, self._bits.select1(node) + 1
        while self._bits.get(start):
            yield child
            stop = self._pairs.find_close(start) + 1
            child, start = child + (stop - start) // 2, stop

    @property
    def nbytes(self) -> int:
        """The size in bytes of the encoding and its lookup tables. O(1)."""
        return self._pairs.nbytes

    def parent(self, v: SupportsIndex, /) -> int | None:
        """Return the parent of `v`, or None for the root. O(log n) worst case."""
        node = self._node(v)
        return self._bits.rank1(self._pairs.enclose(self._bits.select1(node))) if node else None

    def children(self, v: SupportsIndex, /) -> tuple[int, ...]:
        """Return the d children of `v`, in order. O(1 + d log n) worst case."""
        return tuple(self._children(self._node(v)))

    def child(self, v: SupportsIndex, index: SupportsIndex, /) -> int:
        """Return the child of `v` at `index`, counting from 0. O(1 + index log n) worst case.

        If there is no such child, this raises `IndexError` and takes as long as `degree`.
        """
        node, place = self._node(v), to_int(index)
        for passed, child in enumerate(self._children(node)):
            if passed == place:
                return child
        raise self._no_child(node, place)

    def degree(self, v: SupportsIndex, /) -> int:
        """Return the number d of children of `v`. O(1 + d log n) worst case."""
        return sum(1 for _ in self._children(self._node(v)))

    def is_leaf(self, v: SupportsIndex, /) -> bool:
        """Say whether `v` has no children. O(1) worst case."""
        return not self._bits.get(self._bits.select1(self._node(v)) + 1)

    def depth(self, v: SupportsIndex, /) -> int:
        """Return the number of edges from the root to `v`. O(1) worst case."""
        node = self._node(v)
        return 2 * node - self._bits.select1(node)

    def subtree_size(self, v: SupportsIndex, /) -> int:
        """Count `v` and its descendants. O(log n) worst case."""
        start = self._bits.select1(self._node(v))
        return (self._pairs.find_close(start) + 1 - start) // 2

    def lowest_common_ancestor(self, u: SupportsIndex, v: SupportsIndex, /) -> int:
        """Return the deepest node whose subtree holds both `u` and `v`. O(log n) worst case."""
        first, last = sorted((self._node(u), self._node(v)))
        if first == last:
            return first
        # A child of the answer opens right after the shallowest point between the two.
        low = self._pairs.min_excess_position(self._bits.select1(first), self._bits.select1(last))
        return self._bits.rank1(self._pairs.enclose(low + 1))
