# build: compile
"""Willard's x-fast trie: a hash table of the prefixes of each length, over linked leaves."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from sys import getsizeof
from typing import final

from mypy_extensions import i64, mypyc_attr

from persist.mutable._integer_sets._core import Core


@final
class Leaf:
    __slots__ = ("after", "before", "key")

    def __init__(self, key: int, before: Leaf | None, after: Leaf | None) -> None:
        self.key = key
        self.before = before
        self.after = after


@final
@mypyc_attr(acyclic=True)
class Span:
    """The first and the last leaf under a prefix."""

    __slots__ = ("first", "last")

    def __init__(self, leaf: Leaf) -> None:
        self.first = leaf
        self.last = leaf


@final
class XFastTrie(Core):
    """`levels[height]` maps `key >> height` to its span, for every key and height up to `bits`."""

    __slots__ = ("bits", "levels", "removals")

    def __init__(self, bits: i64) -> None:
        self.bits: i64 = bits
        self.levels: list[dict[int, Span]] = [{} for _ in range(bits + 1)]
        self.removals: i64 = 0

    def __sizeof__(self) -> int:
        """Include the leaves when compiled, as a profiler cannot look into an acyclic span."""
        size = object.__sizeof__(self)
        for span in self.levels[-1].values():  # the root, if there is one
            if not gc.is_tracked(span):
                size += len(self.levels[0]) * getsizeof(span.first)
        return size

    def _neighbour(self, key: int) -> Leaf | None:
        """Find the leaf of `key`, or else one next to it, by binary search on the heights."""
        low: i64 = 0
        high: i64 = self.bits + 1
        lowest: Span | None = None
        while low < high:
            height = (low + high) >> 1
            span = self.levels[height].get(key >> int(height))
            if span is None:
                low = height + 1
            else:
                lowest = span
                high = height
        if lowest is None:
            return None
        # The lowest ancestor has no child on the side of `key`, so all its leaves are to one side.
        return lowest.first if key < lowest.first.key else lowest.last

    def _ceiling_leaf(self, key: int) -> Leaf | None:
        leaf = self._neighbour(key)
        return leaf if leaf is None or leaf.key >= key else leaf.after

    def contains(self, key: int) -> bool:
        return key in self.levels[0]

    def floor(self, key: int) -> int:
        leaf = self._neighbour(key)
        if leaf is not None and leaf.key > key:
            leaf = leaf.before
        return -1 if leaf is None else leaf.key

    def ceiling(self, key: int) -> int:
        leaf = self._ceiling_leaf(key)
        return -1 if leaf is None else leaf.key

    def keys_from(self, key: int) -> Iterator[int]:
        leaf = self._ceiling_leaf(key)
        while leaf is not None:
            yield leaf.key
            leaf = leaf.after

    def add(self, key: int) -> bool:
        near = self._neighbour(key)
        if near is None:
            leaf = Leaf(key, None, None)
        elif near.key == key:
            return False
        elif near.key < key:
            leaf = Leaf(key, near, near.after)
        else:
            leaf = Leaf(key, near.before, near)
        if leaf.before is not None:
            leaf.before.after = leaf
        if leaf.after is not None:
            leaf.after.before = leaf
        prefix = key
        for level in self.levels:
            span = level.get(prefix)
            if span is None:
                level[prefix] = Span(leaf)
            elif key < span.first.key:
                span.first = leaf
            elif key > span.last.key:
                span.last = leaf
            else:
                break
            prefix >>= 1
        return True

    def discard(self, key: int) -> bool:
        bottom = self.levels[0].get(key)
        if bottom is None:
            return False
        leaf = bottom.first
        before, after = leaf.before, leaf.after
        if before is not None:
            before.after = after
        if after is not None:
            after.before = before
        prefix = key
        for level in self.levels:
            span = level[prefix]
            if span.first is span.last:
                del level[prefix]
            elif span.first is leaf and after is not None:
                span.first = after
            elif span.last is leaf and before is not None:
                span.last = before
            else:
                break
            prefix >>= 1
        # A dict never shrinks on deletion.
        self.removals += 1
        if self.removals > len(self.levels[0]):
            self.levels = [dict(table.items()) for table in self.levels]
            self.removals = 0
        return True
