"""The public suffix array."""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import SupportsIndex, final, overload

from persist._conventions._arguments import item_position
from persist.containers import Text
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._suffixes._range_minimum import RangeMinimum
from persist.strings._suffixes._sorting import (
    common_prefixes,
    suffix_order,
    suffix_ranks,
)
from persist.strings._text_value import TextValue

# A search compares this many letters at each step, and tests this many suffixes in full, before
# it turns to the tables. Both are constants, so the bound holds, and most searches need no table.
_HEAD = 64
_FEW = 16


@final
class SuffixArray(TextValue, Sequence[int]):
    """A substring index for a fixed text: the positions of its suffixes, in sorted order.

    >>> from persist.strings import SuffixArray
    >>> suffixes = SuffixArray("banana")
    >>> list(suffixes), list(suffixes.lcp)
    ([5, 3, 1, 0, 4, 2], [0, 1, 3, 0, 0, 2])
    >>> suffixes.find_all("ana"), suffixes.common_prefix(1, 3)
    ([1, 3], 3)

    It is a sequence of those positions, but `in` and `count` look for a substring, as they do on a
    `str`.

    In the costs, the text has n letters and the pattern has p. The array takes 4n bytes. Some
    operations build an extra table in O(n) the first time that they need it. Apart from that, the
    costs are for the worst case.
    """

    # Threads may race to build a table; each stores a whole and equal one.
    __slots__ = ("_order", "_text", "_lcp", "_minima", "_ranks")

    def __init__(self, text: str | bytes | Text, *, progress: Progress | None = None) -> None:
        """Sort the suffixes in O(n). `progress` is called with the fraction done."""
        self._text = letters_of(text)
        self._lcp: array[int] | None = None
        self._minima: RangeMinimum | None = None
        self._ranks: array[int] | None = None
        self._order: array[int] = suffix_order(self._text, progress)

    @property
    def text(self) -> str | bytes:
        """The letters that are indexed. O(1)."""
        return self._text

    @property
    def lcp(self) -> Sequence[int]:
        """For each suffix, the number of leading letters that it shares with the one before. O(1).

        The name stands for "longest common prefix". The first item is 0.
        """
        return memoryview(self._lcp_table()).toreadonly()

    def common_prefix(self, i: SupportsIndex, j: SupportsIndex) -> int:
        """Return the length of the longest common prefix of `text[i:]` and `text[j:]`. O(1).

        Positions run up to `len(text)`, the empty suffix; negative ones count from the end.
        """
        size = len(self._text)
        first, second = (
            size if start == size else item_position(start, size, "text") for start in (i, j)
        )
        if first == second or size in (first, second):
            return size - max(first, second)
        if self._ranks is None:
            self._ranks = suffix_ranks(self._order)
        return self._shared(self._ranks[first], self._ranks[second])

    def __contains__(self, pattern: object) -> bool:
        """Say whether `pattern` occurs in the text. O(p + log n)."""
        letters = pattern_for(self._text, pattern)
        return not letters or bool(self._matches(letters))

    def count(self, pattern: str | bytes | Text) -> int:
        """Count the matches, overlapping ones too; the empty pattern has n + 1. O(p + log n)."""
        letters = pattern_for(self._text, pattern)
        return len(self._matches(letters)) if letters else len(self._text) + 1

    def find_all(self, pattern: str | bytes | Text) -> list[int]:
        """Return the k starts of `pattern`, ascending. O(p + log n + k log k)."""
        letters = pattern_for(self._text, pattern)
        if not letters:
            return list(range(len(self._text) + 1))
        ranks = self._matches(letters)
        return sorted(self._order[ranks.start : ranks.stop])

    def __len__(self) -> int:
        return len(self._order)

    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> int | list[int]:
        """Return the start of the suffix with this rank, or a list for a slice. O(1) an item."""
        if isinstance(index, slice):
            return self._order[index].tolist()
        return self._order[item_position(index, len(self._order), "SuffixArray")]

    def __iter__(self) -> Iterator[int]:
        return iter(self._order)

    def __reversed__(self) -> Iterator[int]:
        return reversed(self._order)

    def _lcp_table(self) -> array[int]:
        if self._lcp is None:
            self._lcp = common_prefixes(self._text, self._order)
        return self._lcp

    def _shared(self, rank: int, other: int) -> int:
        """Return how many letters the suffixes of two different ranks share."""
        if self._minima is None:
            self._minima = RangeMinimum(self._lcp_table())
        return self._minima.minimum(min(rank, other) + 1, max(rank, other) + 1)

    def _matches(self, pattern: str | bytes) -> range:
        """Return the ranks of the suffixes that begin with `pattern`."""
        ranks = self._bisect(pattern[:_HEAD], range(len(self._order)))
        if len(pattern) <= _HEAD:
            return ranks
        if len(ranks) <= _FEW:
            return self._bisect(pattern, ranks)
        found = self._any_match(pattern, ranks)
        if found is None:
            return range(0)

        def matches(rank: int) -> bool:
            return self._shared(rank, found) >= len(pattern)

        start = bisect_left(range(found), True, ranks.start, key=matches)
        stop = bisect_left(range(ranks.stop), True, found + 1, key=lambda rank: not matches(rank))
        return range(start, stop)

    def _bisect(self, pattern: str | bytes, ranks: range) -> range:
        text, length = self._text, len(pattern)

        def head(start: int) -> str | bytes:
            return text[start : start + length]

        start = bisect_left(self._order, pattern, ranks.start, ranks.stop, key=head)
        return range(start, bisect_right(self._order, pattern, start, ranks.stop, key=head))

    def _any_match(self, pattern: str | bytes, ranks: range) -> int | None:
        """Search as Manber and Myers do: a letter of `pattern` that matched is not read again.

        `best` is the probe that shares the most with the pattern, `matched` letters. What a new
        probe shares with `best` settles its side, unless that is exactly `matched` letters too.
        """
        low, high = ranks.start, ranks.stop
        best, matched = -1, 0
        while low < high:
            middle = (low + high) // 2
            shared = matched if best < 0 else self._shared(best, middle)
            if shared != matched:
                is_before = (best < middle) == (shared > matched)
            else:
                best, start = middle, self._order[middle]
                matched = _extend_match(self._text, start, pattern, matched)
                if matched == len(pattern):
                    return middle
                end = start + matched
                is_before = end == len(self._text) or _code(self._text, end) < _code(
                    pattern, matched
                )
            low, high = (middle + 1, high) if is_before else (low, middle)
        return None


def _extend_match(text: str | bytes, start: int, pattern: str | bytes, matched: int) -> int:
    """Return how much of `pattern` is at `start`, given that `matched` letters are."""
    limit = min(len(pattern), len(text) - start)
    for step in (_HEAD, 1):
        while matched + step <= limit and (
            text[start + matched : start + matched + step] == pattern[matched : matched + step]
        ):
            matched += step
    return matched


def _code(letters: str | bytes, index: int) -> int:
    return ord(letters[index : index + 1])
