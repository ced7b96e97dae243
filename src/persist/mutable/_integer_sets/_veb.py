# build: compile
"""The van Emde Boas tree, with hashed clusters. Its callers check the keys."""

from __future__ import annotations

import gc
from sys import getsizeof
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from persist._runtime._bits import highest_bit, lowest_bit

MAX_BITS: Final = 62
LEAF_BITS: Final = 5


@final
@mypyc_attr(acyclic=True)
class Veb:
    """A set of keys in `range(2**bits)`, for `bits <= MAX_BITS`.

    Every operation makes at most one recursive call that is not O(1), on half the bits, so it
    takes O(log bits) expected, amortised for updates as tables are resized. n keys take
    O(n log bits) words.

    `least` and `greatest` are -1 in an empty tree, and are not stored further down. The keys
    between them are in `word` if `bits <= LEAF_BITS`; otherwise `clusters` maps their high halves
    to trees of their low halves, and `summary` holds the high halves. Nothing empty is kept.
    """

    __slots__ = ("bits", "clusters", "greatest", "least", "removals", "summary", "word")

    def __init__(self, bits: i64) -> None:
        self.bits: i64 = bits
        self.least: i64 = -1
        self.greatest: i64 = -1
        self.word: i64 = 0
        self.removals: i64 = 0
        self.clusters: dict[int, Veb] | None = None
        self.summary: Veb | None = None

    def __sizeof__(self) -> int:
        """Include the subtrees when compiled, as a profiler cannot look into an acyclic object."""
        size = object.__sizeof__(self)
        if gc.is_tracked(self):
            return size
        if self.summary is not None:
            size += getsizeof(self.summary)
        if self.clusters is not None:
            size += getsizeof(self.clusters)
            for high, cluster in self.clusters.items():
                size += getsizeof(cluster) + (getsizeof(high) if high > 256 else 0)
        return size

    def floor(self, key: i64) -> i64:
        """Return the greatest key that is at most `key`, or -1."""
        if key >= self.greatest:
            return self.greatest
        if key < self.least:
            return -1
        clusters, summary = self.clusters, self.summary
        if clusters is None or summary is None:
            below = self.word & ((2 << key) - 1) if self.word else 0
            return highest_bit(below) if below else self.least
        half = self.bits >> 1
        high = key >> half
        low = key - (high << half)
        cluster = clusters.get(high)
        if cluster is not None and low >= cluster.least:
            return (high << half) | cluster.floor(low)
        high = summary.floor(high - 1)
        if high < 0:
            return self.least
        return (high << half) | clusters[high].greatest

    def add(self, key: i64) -> None:
        if self.least < 0:
            self.least = self.greatest = key
        elif key < self.least:
            if self.least != self.greatest:
                self._add_inner(self.least)
            self.least = key
        elif key > self.greatest:
            if self.least != self.greatest:
                self._add_inner(self.greatest)
            self.greatest = key
        elif self.least < key < self.greatest:
            self._add_inner(key)

    def discard(self, key: i64) -> None:
        if self.least == self.greatest:
            if key == self.least:
                self.least = self.greatest = -1
        elif key == self.least:
            self.least = self._pop_inner(True) if self._has_inner() else self.greatest
        elif key == self.greatest:
            self.greatest = self._pop_inner(False) if self._has_inner() else self.least
        elif self.least < key < self.greatest:
            self._discard_inner(key)

    def _has_inner(self) -> bool:
        return self.word != 0 or self.summary is not None

    def _add_inner(self, key: i64) -> None:
        if self.bits <= LEAF_BITS:
            self.word |= 1 << key
            return
        half = self.bits >> 1
        clusters, summary = self.clusters, self.summary
        if clusters is None or summary is None:
            clusters = self.clusters = {}
            summary = self.summary = Veb(self.bits - half)
        high = key >> half
        cluster = clusters.get(high)
        if cluster is None:
            cluster = clusters[high] = Veb(half)
            summary.add(high)
        cluster.add(key - (high << half))

    def _pop_inner(self, first: bool) -> i64:
        clusters, summary = self.clusters, self.summary
        if clusters is None or summary is None:
            key = lowest_bit(self.word) if first else highest_bit(self.word)
        else:
            high = summary.least if first else summary.greatest
            cluster = clusters[high]
            key = (high << (self.bits >> 1)) | (cluster.least if first else cluster.greatest)
        self._discard_inner(key)
        return key

    def _discard_inner(self, key: i64) -> None:
        clusters, summary = self.clusters, self.summary
        if clusters is None or summary is None:
            if self.word:
                self.word &= ~(1 << key)
            return
        half = self.bits >> 1
        high = key >> half
        cluster = clusters.get(high)
        if cluster is None:
            return
        cluster.discard(key - (high << half))
        if cluster.least >= 0:
            return
        del clusters[high]
        summary.discard(high)
        if summary.least < 0:
            self.clusters = None
            self.summary = None
            return
        # A dict never shrinks on deletion.
        self.removals += 1
        if self.removals > len(clusters):
            self.clusters = dict(clusters.items())
            self.removals = 0
