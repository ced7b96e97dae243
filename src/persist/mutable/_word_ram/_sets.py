"""The two public sets that search by packed comparison."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.mutable._integer_sets._keys import checked_bits, checked_key
from persist.mutable._ordered_sets._base import CoreSet, OrderedCore
from persist.mutable._word_ram._exponential import ExponentialTree
from persist.mutable._word_ram._packed_tree import PackedTree
from persist.mutable._word_ram._reduction import HalvingTrie, new_tree

Tree = ExponentialTree | HalvingTrie | PackedTree


@final
class WordCore(OrderedCore[int]):
    """Keeps every query to a tree within `range(limit)`, where it fits a field."""

    __slots__ = ("limit", "tree")

    def __init__(self, tree: Tree, limit: int) -> None:
        self.tree = tree
        self.limit = limit

    def contains(self, key: int) -> bool:
        return self.tree.floor(key) == key

    def add(self, key: int) -> bool:
        return self.tree.add(key)

    def discard(self, key: int) -> bool:
        return self.tree.discard(key)

    def successor(self, key: int | None) -> int | None:
        start = 0 if key is None else key + 1
        found = self.tree.ceiling(start) if start < self.limit else -1
        return None if found < 0 else found

    def predecessor(self, key: int | None) -> int | None:
        stop = self.limit if key is None else key
        found = self.tree.floor(stop - 1) if stop else -1
        return None if found < 0 else found

    def ascending(self, lo: Any) -> Iterator[int]:
        return iter(()) if lo == self.limit else self.tree.keys_from(lo or 0)


class WordSet(CoreSet[int]):
    """The interface of the integer sets, whose compiled base interpreted code cannot extend."""

    __slots__ = ("_bits",)

    def __init__(self, bits: SupportsIndex, items: Iterable[SupportsIndex] = ()) -> None:
        self._bits = checked_bits(bits)
        super().__init__(map(to_int, items))

    @abstractmethod
    def _new_tree(self) -> Tree: ...

    def _new_core(self) -> WordCore:
        return WordCore(self._new_tree(), 1 << self._bits)

    def _settings(self) -> tuple[object, ...]:
        return (self._bits,)

    def _key(self, value: Any) -> int:
        return checked_key(value, (1 << self._bits) - 1)

    def _bound(self, value: Any) -> int:
        return min(max(int(to_int(value)), 0), 1 << self._bits)

    @property
    def bits(self) -> int:
        """The number of bits in a key. O(1)."""
        return self._bits


@final
class PackedBTree(WordSet):
    """A mutable ordered set of integers in `range(2**bits)`, on Andersson's packed B-trees.

    Keys are split in half until the pieces have k = 16 bits, and a B-tree node packs its pieces
    into one word of w = 512 bits. With n keys, a search takes O(log(bits / k) + log n / log(w / k))
    expected word operations, and an update takes the same, amortised. There are at most two rounds
    of splitting, and each takes O(n) memory.

    >>> from persist.mutable import PackedBTree
    >>> keys = PackedBTree(64, [1, 9, 2**40])
    >>> keys.successor(9) == 2**40, keys.predecessor(1)
    (True, None)
    """

    __slots__ = ()

    def _new_tree(self) -> Tree:
        return new_tree(self._bits)


@final
class ExponentialSearchTree(WordSet):
    """A mutable ordered set of integers in `range(2**bits)`, on an exponential search tree.

    A node over n keys chooses among about n**(1/5) children with a static fusion tree. A search
    takes O(log n / log w + log log n) operations on words of w = 512 bits in the worst case, and
    an update the same amortised. n keys take O(n) words, and no key is hashed.

    >>> from persist.mutable import ExponentialSearchTree
    >>> list(ExponentialSearchTree(16, range(0, 1000, 7)).irange(10, 30))
    [14, 21, 28]
    """

    __slots__ = ()

    def _new_tree(self) -> Tree:
        return ExponentialTree()
