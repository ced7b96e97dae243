# build: compile
"""Keys in balanced trees of Θ(bits) each, under an index that holds one separator per tree.

That divides the index's space and its cost per update by Θ(bits). Over an x-fast trie, this is
Willard's y-fast trie.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from sys import getsizeof
from typing import final

from mypy_extensions import i64, mypyc_attr

from persist.mutable._integer_sets._avl import Node, build, ceiling, collect, delete, floor, insert
from persist.mutable._integer_sets._core import Core, Index


@final
@mypyc_attr(acyclic=True)
class Bucket:
    """The keys from `separator` up to the next bucket's, which is `after` (-1 for the last)."""

    __slots__ = ("after", "root", "separator", "size")

    def __init__(self, separator: int, after: int) -> None:
        self.separator = separator
        self.after = after
        self.root: Node | None = None
        self.size: i64 = 0

    def __sizeof__(self) -> int:
        """Include the nodes when compiled, as a profiler cannot look into an acyclic object."""
        hidden = 0 if gc.is_tracked(self) else int(self.size) * getsizeof(self.root)
        return object.__sizeof__(self) + hidden

    def fill(self, nodes: list[Node], start: i64, stop: i64) -> None:
        self.root = build(nodes, start, stop)
        self.size = stop - start


@final
class Buckets(Core):
    """The first separator is 0. A bucket has `fewest` to `most` keys; a lone one may have fewer."""

    __slots__ = ("buckets", "fewest", "index", "most", "removals")

    def __init__(self, bits: i64, index: Index) -> None:
        self.fewest: i64 = bits
        self.most: i64 = 6 * self.fewest
        self.removals: i64 = 0
        self.index = index
        self.buckets = {0: Bucket(0, -1)}
        index.add(0)

    def _bucket(self, key: int) -> Bucket:
        return self.buckets[self.index.floor(key)]

    def contains(self, key: int) -> bool:
        return floor(self._bucket(key).root, key) == key

    def floor(self, key: int) -> int:
        bucket = self._bucket(key)
        found = floor(bucket.root, key)
        if found < 0 and bucket.separator > 0:
            return floor(self._bucket(bucket.separator - 1).root, key)
        return found

    def ceiling(self, key: int) -> int:
        bucket = self._bucket(key)
        found = ceiling(bucket.root, key)
        if found < 0 and bucket.after >= 0:
            return ceiling(self.buckets[bucket.after].root, key)
        return found

    def keys_from(self, key: int) -> Iterator[int]:
        bucket = self._bucket(key)
        node = bucket.root
        path: list[Node] = []
        while True:
            while node is not None:
                if node.key < key:
                    node = node.right
                else:
                    path.append(node)
                    node = node.left
            if path:
                top = path.pop()
                yield top.key
                node = top.right
            elif bucket.after < 0:
                return
            else:
                bucket = self.buckets[bucket.after]
                node = bucket.root

    def add(self, key: int) -> bool:
        bucket = self._bucket(key)
        if floor(bucket.root, key) == key:
            return False
        bucket.root = insert(bucket.root, key)
        bucket.size += 1
        if bucket.size > self.most:
            nodes: list[Node] = []
            collect(bucket.root, nodes)
            self._split(bucket, nodes)
        return True

    def discard(self, key: int) -> bool:
        bucket = self._bucket(key)
        if floor(bucket.root, key) != key:
            return False
        bucket.root = delete(bucket.root, key)
        bucket.size -= 1
        if bucket.size < self.fewest:
            if bucket.after >= 0:
                self._merge_with_next(bucket)
            elif bucket.separator > 0:
                self._merge_with_next(self._bucket(bucket.separator - 1))
        return True

    def _split(self, bucket: Bucket, nodes: list[Node]) -> None:
        middle = len(nodes) >> 1
        upper = Bucket(nodes[middle].key, bucket.after)
        upper.fill(nodes, middle, len(nodes))
        self.buckets[upper.separator] = upper
        self.index.add(upper.separator)
        bucket.fill(nodes, 0, middle)
        bucket.after = upper.separator

    def _merge_with_next(self, bucket: Bucket) -> None:
        upper = self.buckets.pop(bucket.after)
        self.index.discard(upper.separator)
        bucket.after = upper.after
        nodes: list[Node] = []
        collect(bucket.root, nodes)
        collect(upper.root, nodes)
        # Splitting well short of `most` leaves Θ(bits) updates before the next split.
        if len(nodes) > 4 * self.fewest:
            self._split(bucket, nodes)
        else:
            bucket.fill(nodes, 0, len(nodes))
        # A dict never shrinks on deletion.
        self.removals += 1
        if self.removals >= len(self.buckets):
            self.buckets = dict(self.buckets.items())
            self.removals = 0
