"""A tree with labelled edges, as a depth-first unary degree sequence and packed labels.

Label k belongs to one number k + 1 of the sequence, so the labels of siblings are adjacent, and
descend.
"""

from __future__ import annotations

from bisect import bisect_left
from itertools import islice, pairwise
from typing import Any, SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.succinct._bit_bytes import unpack_bits
from persist.succinct._core._packed import PackedInts, packed_from_bytes, packed_ints
from persist.succinct._pickles import damaged_pickle
from persist.succinct._trees._base import LabelledTree
from persist.succinct._trees._dfuds import DegreeSequence
from persist.succinct._trees._outline import Outline

MAX_LABEL_WIDTH = 63


@final
class CardinalTree(DegreeSequence, LabelledTree):
    """An immutable, packed tree whose edges have integer labels, as in a trie.

    Write each node as a mapping from label to child, or as a sequence indexed by label with `None`
    where there is no child. Children are ordered by label, and the nodes are numbered from 0 in
    preorder.

    >>> from persist.succinct import CardinalTree
    >>> tree = CardinalTree({7: {}, 2: {5: {}}})
    >>> tree.child_by_label(0, 7), tree.child_by_label(0, 5), tree.label(2), tree.subtree_size(1)
    (3, None, 5, 2)

    Labels must be below `2**63`. With n nodes and all labels below k, the tree takes 2n + n
    ceil(log2 k) bits, plus small lookup tables. Building takes O(n log n).
    """

    __slots__ = ("_labels",)
    _labels: PackedInts
    _LABEL_LIMIT = 1 << MAX_LABEL_WIDTH
    _STATE_TYPES = (int, bytes, int, bytes)

    def _encode(self, outline: Outline) -> None:
        order = outline.preorder()
        labels = [outline.labels[child] for v in order for child in outline.children(v)[::-1]]
        self._labels = packed_ints(labels, max(labels, default=0).bit_length())
        self._encode_shape(outline, order)

    @property
    def nbytes(self) -> int:
        """The size in bytes of the encoding, its lookup tables and the labels. O(1)."""
        return self._pairs.nbytes + self._labels.nbytes

    def label(self, v: SupportsIndex, /) -> int | None:
        """Return the label of the edge into `v`, or None for the root. O(log n) worst case."""
        node = self._node(v)
        return self._labels.get(self._bits.rank1(self._one_for(node)) - 1) if node else None

    def child_by_label(self, v: SupportsIndex, label: SupportsIndex, /) -> int | None:
        """Return the child of `v` that has `label`, or None. O(log n) worst case."""
        node, wanted = self._node(v), to_int(label)
        run = self._run(node)
        shift = node + 1  # before the run stand `node` zeros and the leading 1

        def label_at(one: int) -> int:
            return self._labels.get(one - shift)

        place = bisect_left(run, wanted, key=label_at)
        if place == len(run) or label_at(run[place]) != wanted:
            return None
        return self._child_at(run[place])

    def __getstate__(self) -> tuple[Any, ...]:
        """Return the size, the encoding, the labels' width and their bits, low bit first. O(n)."""
        return *super().__getstate__(), self._labels.width, self._labels.to_bytes()

    def _restore(self, size: int, data: bytes, *labels: Any) -> None:
        width, packed = labels
        if not 0 <= width <= MAX_LABEL_WIDTH or len(packed) != ((size - 1) * width + 7) // 8:
            raise damaged_pickle(self)
        super()._restore(size, data)
        self._labels = packed_from_bytes(packed, size - 1, width)
        if not self._has_sound_labels(data):
            raise damaged_pickle(self)

    def _has_sound_labels(self, shape: bytes) -> bool:
        """Searches need siblings' labels to descend, and equality needs the least width."""
        labels = map(self._labels.get, range(self._labels.length))
        runs = bytes(unpack_bits(shape, self._bits.length))[1:].split(b"\0")
        greatest = 0
        for run in filter(None, runs):
            siblings = list(islice(labels, len(run)))
            if any(left <= right for left, right in pairwise(siblings)):
                return False
            greatest = max(greatest, siblings[0])
        return greatest.bit_length() == self._labels.width
