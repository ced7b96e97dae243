"""A suffix tree that keeps only its shape, as parentheses, and its leaves, as a packed array.

The tree is binary: it branches on the bits of the letters' codes, high bit first. A letter's code
is its number plus one, and the end of the text has code 0, so the empty suffix is the first of the
n + 1 leaves. Every inner node has two children, so one with k leaves spans 4k - 2 parentheses.
A node's depth is found when needed, as the point where its first and last suffixes differ.
"""

from __future__ import annotations

from array import array
from typing import final

from persist.containers import Text
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._stages import stage, steps
from persist.strings._suffixes._sorting import common_prefixes, suffix_order
from persist.strings._text_value import TextValue
from persist.succinct._shared import BitWriter, Parentheses, packed_ints

_CODE_BITS = 21
_CHUNK = 64


@final
class SuccinctSuffixTree(TextValue):
    """A substring index for a fixed text, which is smaller but slower than a `SuffixArray`.

    For a text of n letters, it takes n log2(n) + O(n) bits, in addition to the text.

    >>> from persist.strings import SuccinctSuffixTree
    >>> tree = SuccinctSuffixTree("banana")
    >>> "nan" in tree, tree.count("a"), tree.find_all("ana")
    (True, 3, [1, 3])

    In the costs, p is the length of the pattern, and b is the number of bits in the text's largest
    letter. That is 7 for ASCII, and at most 21. All costs are for the worst case.
    """

    __slots__ = ("_shape", "_starts", "_text")

    def __init__(self, text: str | bytes | Text, *, progress: Progress | None = None) -> None:
        """Build the tree in O(n). `progress` is called with the fraction done."""
        letters = self._text = letters_of(text)
        order = suffix_order(letters, stage(progress, 0.0, 0.15))
        shared = common_prefixes(letters, order, stage(progress, 0.15, 0.2))
        starts = [len(letters), *order]
        self._starts = packed_ints(starts, len(letters).bit_length())
        openings, closings = _nesting(letters, starts, shared, stage(progress, 0.2, 0.8))
        self._shape = _written(openings, closings, stage(progress, 0.8, 1.0))

    @property
    def text(self) -> str | bytes:
        """The letters that are indexed. O(1)."""
        return self._text

    @property
    def nbytes(self) -> int:
        """The bytes that the tree takes, without the text. O(log n)."""
        return self._shape.nbytes + self._starts.nbytes

    def __contains__(self, pattern: object) -> bool:
        """Say whether `pattern` occurs in the text. O(p b log n)."""
        return bool(self._leaves(pattern))

    def count(self, pattern: str | bytes | Text) -> int:
        """Count the matches, overlapping ones too; the empty pattern has n + 1. O(p b log n)."""
        return len(self._leaves(pattern))

    def find_all(self, pattern: str | bytes | Text) -> list[int]:
        """Return the k starts of `pattern`, ascending. O(p b log n + k log k)."""
        return sorted(map(self._starts.get, self._leaves(pattern)))

    def __len__(self) -> int:
        """Count the letters of the text. O(1)."""
        return len(self._text)

    def _leaves(self, pattern: object) -> range:
        """Return the ranks of the leaves whose suffixes begin with `pattern`."""
        text = self._text
        letters = pattern_for(text, pattern)
        node, first, last, matched = 0, 0, len(text), 0
        while True:
            low, high = self._starts.get(first), self._starts.get(last)
            matched = _agreement(text, low, high, letters, matched)
            if matched == len(letters):
                return range(first, last + 1)
            difference = _code(text, low + matched) ^ _code(text, high + matched)
            if not difference:
                return range(0)
            left_end = self._shape.find_close(node + 1)
            left_leaves = (left_end - node + 2) // 4
            if _code(letters, matched) >> (difference.bit_length() - 1) & 1:
                node, first = left_end + 1, first + left_leaves
            else:
                node, last = node + 1, first + left_leaves - 1


def _code(letters: str | bytes, index: int) -> int:
    return ord(letters[index : index + 1]) + 1 if index < len(letters) else 0


def _agreement(text: str | bytes, low: int, high: int, pattern: str | bytes, matched: int) -> int:
    """Return how much of `pattern` is at both `low` and `high`; `matched` letters are known."""
    for step in (_CHUNK, 1):
        while (end := matched + step) <= len(pattern) and (
            text[low + matched : low + end]
            == pattern[matched:end]
            == text[high + matched : high + end]
        ):
            matched = end
    return matched


def _nesting(
    text: str | bytes, starts: list[int], shared: array[int], progress: Progress | None
) -> tuple[list[int], list[int]]:
    """Count, for each leaf, the nodes whose first leaf it is, and those whose last leaf it is.

    One inner node lies between each two neighbouring leaves, as deep as the bits that they share.
    """
    openings, closings = [1] * len(starts), [1] * len(starts)
    path = [(-1, 0)]  # the depth of each unfinished node, and the first leaf of its right child
    for before in steps(len(shared), progress):
        leaf, letters = before + 1, shared[before]
        difference = _code(text, starts[before] + letters) ^ _code(text, starts[leaf] + letters)
        depth = (letters + 1) * _CODE_BITS - difference.bit_length()
        while path[-1][0] > depth:
            path.pop()
            closings[before] += 1
        openings[path[-1][1]] += 1
        path.append((depth, leaf))
    closings[-1] += len(path) - 1
    return openings, closings


def _written(openings: list[int], closings: list[int], progress: Progress | None) -> Parentheses:
    writer = BitWriter()
    for leaf in steps(len(openings), progress):
        writer.append_run(1, openings[leaf])
        writer.append_run(0, closings[leaf])
    return Parentheses(writer.finish())
