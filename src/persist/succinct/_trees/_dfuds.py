"""Trees as their depth-first unary degree sequence.

After one leading 1, each node, in preorder, writes a 1 for each child and then a 0, which makes
balanced parentheses. Zero number v ends the run of node v. The ones of a run stand for the children
from last to first: each is matched by the 0 just before that child's own run.
"""

from __future__ import annotations

from typing import SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.succinct._core._packed import BitWriter
from persist.succinct._core._parentheses import Parentheses
from persist.succinct._core._ranks import Bits
from persist.succinct._trees._base import OrdinalTree, Tree
from persist.succinct._trees._outline import Outline


class DegreeSequence(Tree):
    """The navigation that `DfudsTree` and `CardinalTree` share."""

    __slots__ = ("_pairs",)
    _pairs: Parentheses
    _EXTRA_BITS = 0
    _order = staticmethod(Outline.preorder)

    def _encode(self, outline: Outline) -> None:
        self._encode_shape(outline, outline.preorder())

    def _encode_shape(self, outline: Outline, preorder: list[int]) -> None:
        writer = BitWriter()
        writer.append(1)
        for node in preorder:
            writer.append_run(1, outline.degrees[node])
            writer.append(0)
        self._adopt(writer.finish())

    def _adopt(self, bits: Bits) -> None:
        self._pairs = Parentheses(bits)
        self._bits = bits

    def _start(self, node: int) -> int:
        return self._bits.select0(node - 1) + 1 if node else 1

    def _run(self, node: int) -> range:
        """Return the positions of the ones of `node`, that of its first child first."""
        return range(self._bits.select0(node) - 1, self._start(node) - 1, -1)

    def _child_at(self, one: int) -> int:
        return self._bits.rank0(self._pairs.find_close(one)) + 1

    def _one_for(self, child: int) -> int:
        return self._pairs.find_open(self._bits.select0(child - 1))

    @property
    def nbytes(self) -> int:
        """The size in bytes of the encoding and its lookup tables. O(1)."""
        return self._pairs.nbytes

    def parent(self, v: SupportsIndex, /) -> int | None:
        """Return the parent of `v`, or None for the root. O(log n) worst case."""
        node = self._node(v)
        return self._bits.rank0(self._one_for(node)) if node else None

    def children(self, v: SupportsIndex, /) -> tuple[int, ...]:
        """Return the d children of `v`, in order. O(1 + d log n) worst case."""
        return tuple(map(self._child_at, self._run(self._node(v))))

    def child(self, v: SupportsIndex, index: SupportsIndex, /) -> int:
        """Return child `index` of `v`, from 0, or raise `IndexError`. O(log n) worst case."""
        node, place = self._node(v), to_int(index)
        run = self._run(node)
        if not 0 <= place < len(run):
            raise self._no_child(node, place)
        return self._child_at(run[place])

    def degree(self, v: SupportsIndex, /) -> int:
        """Return the number of children of `v`. O(1) worst case."""
        node = self._node(v)
        return self._bits.select0(node) - self._start(node)

    def subtree_size(self, v: SupportsIndex, /) -> int:
        """Count `v` and its descendants. O(log n) worst case."""
        start = self._start(self._node(v))
        if not self._bits.get(start):
            return 1
        return (self._pairs.find_close(self._pairs.enclose(start)) - start) // 2 + 1

    def lowest_common_ancestor(self, u: SupportsIndex, v: SupportsIndex, /) -> int:
        """Return the deepest node whose subtree holds both `u` and `v`. O(log n) worst case."""
        first, last = sorted((self._node(u), self._node(v)))
        if first == last:
            return first
        # The excess is first at its least just before the answer's child on the way to `last`.
        low = self._pairs.min_excess_position(self._bits.select0(first), self._start(last))
        return self._bits.rank0(self._pairs.find_open(low))


@final
class DfudsTree(DegreeSequence, OrdinalTree):
    """An immutable tree of n nodes, stored in 2n bits plus small lookup tables.

    Write each node as the sequence of its children. The nodes are numbered from 0 in preorder.
    Building takes O(n).

    Unlike in a `ParenthesesTree`, `degree` and `child` stay fast on a node with many children, but
    there is no `depth`. The name stands for "depth-first unary degree sequence".

    >>> from persist.succinct import DfudsTree
    >>> tree = DfudsTree([[[], []], []])
    >>> tree.child(0, 1), tree.degree(1), tree.subtree_size(1), tree.lowest_common_ancestor(2, 4)
    (4, 2, 3, 0)
    """

    __slots__ = ()
