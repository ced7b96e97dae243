# build: compile
"""Partial sums of a fixed number of integers, and ranks in a subset of a fixed range."""

from collections.abc import Iterable, Iterator, MutableSet, Sequence, Set
from typing import Any, ClassVar, Final, SupportsIndex, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import clamped_position, item_position, to_int
from persist._conventions._repr import show, show_items
from persist._runtime._bits import lowest_bit, popcount64
from persist.mutable._indexing._packed import SumTree

WORD: Final = 60


@final
class PartialSums(Sequence[int]):
    """A fixed number of integers, with the sum of every prefix.

    It is stored in Dietz's tree, and costs are given in terms of the tree's height h. For n
    integers, h is O(log n / log log n) on a machine whose words grow with log n.

    >>> from persist.mutable import PartialSums
    >>> sums = PartialSums([3, 1, 4])
    >>> sums.add(0, 2)
    >>> sums.prefix(2)
    6
    """

    __slots__ = ("_tree",)
    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    def __init__(self, items: Iterable[SupportsIndex] = (), /) -> None:
        self._tree = SumTree([to_int(item) for item in items])

    def add(self, index: SupportsIndex, delta: SupportsIndex, /) -> None:
        """Add `delta` to one item. O(h) amortised for a small `delta`.

        A `delta` outside -7 to 7 is slower, as it rewrites up to 15 sums on each level of the tree.
        """
        self._tree.add(item_position(index, self._tree.size, "PartialSums"), to_int(delta))

    def prefix(self, i: SupportsIndex) -> int:
        """Return the sum before position `i`: that of `self[:i]`. O(h) worst case."""
        return self._tree.prefix(clamped_position(i, self._tree.size))

    @property
    def total(self) -> int:
        """The sum of all the items. O(1)."""
        return self._tree.total

    def copy(self) -> "PartialSums":
        """Return an independent sequence with the same items. O(n) worst case."""
        return PartialSums(self)

    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: Any) -> Any:
        """Return an item, or a slice as a `list`. O(1) worst case for each item."""
        if isinstance(index, slice):
            return [self._tree.get(at) for at in range(len(self))[index]]
        return self._tree.get(item_position(index, self._tree.size, "PartialSums"))

    def __len__(self) -> int:
        return self._tree.size

    def __iter__(self) -> Iterator[int]:
        for position in range(len(self)):
            yield self._tree.get(position)

    def __eq__(self, other: object) -> Any:
        if isinstance(other, (PartialSums, list)):
            return len(self) == len(other) and list(self) == list(other)
        return NotImplemented

    def __repr__(self) -> str:
        return f"PartialSums([{show_items(self)}])"

    def __reduce__(self) -> tuple[Any, ...]:
        return PartialSums, (list(self),)

    def __copy__(self) -> "PartialSums":
        return self.copy()


@final
class SubsetRank(MutableSet[int]):
    """A mutable subset of `range(n)` that counts its members below any key.

    It keeps one bit for each possible member, and counts them with the same tree as `PartialSums`.
    Costs are given in terms of that tree's height h. Iteration is in ascending order, and also
    scans the parts of the range that are empty. Operators such as `|` return a built-in `set`.

    >>> from persist.mutable import SubsetRank
    >>> seats = SubsetRank(100, [5, 70])
    >>> seats.add(20)
    >>> seats.rank(70)
    2
    """

    __slots__ = ("_counts", "_universe", "_words")
    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    def __init__(self, n: SupportsIndex, items: Iterable[SupportsIndex] = ()) -> None:
        size = to_int(n)
        if not 0 <= size < 1 << 62:
            raise ValueError(f"n must be from 0 to 2**62 - 1, not {show(size)}")
        words = [0] * (size // WORD + 1)
        for item in items:
            key = _checked(item, size)
            words[key // WORD] |= int(i64(1) << (key % WORD))
        self._universe: int = size
        self._words: list[int] = words
        self._counts = SumTree([int(popcount64(word)) for word in words])

    @property
    def universe(self) -> range:
        """The possible members, `range(n)`. O(1)."""
        return range(self._universe)

    def add(self, item: SupportsIndex, /) -> None:
        """Add a key; one outside `range(n)` raises `ValueError`. O(h) amortised."""
        key = _checked(item, self._universe)
        if not self._has(key):
            self._flip(key, 1)

    def discard(self, item: SupportsIndex, /) -> None:
        """Remove a key if present; one outside `range(n)` raises `ValueError`. O(h) amortised."""
        key = _checked(item, self._universe)
        if self._has(key):
            self._flip(key, -1)

    def clear(self) -> None:
        """Remove all members. O(n / word size) worst case."""
        self._counts = SumTree([0] * len(self._words))
        self._words = [0] * len(self._words)

    def copy(self) -> "SubsetRank":
        """Return an independent set with the same universe and members. O(n) worst case."""
        return SubsetRank(self._universe, self)

    def rank(self, key: SupportsIndex, /) -> int:
        """Count the members below `key`, which is from 0 to n. O(h) worst case."""
        stop = _checked(key, self._universe + 1)
        below = i64(self._words[stop // WORD]) & ((i64(1) << (stop % WORD)) - 1)
        return self._counts.prefix(stop // WORD) + int(popcount64(below))

    def _has(self, key: i64) -> bool:
        return (i64(self._words[key // WORD]) >> (key % WORD)) & 1 == 1

    def _flip(self, key: i64, delta: int) -> None:
        self._words[key // WORD] ^= int(i64(1) << (key % WORD))
        self._counts.add(key // WORD, delta)

    @classmethod
    def _from_iterable(cls, items: Iterable[Any]) -> Any:
        return set(items)

    def __contains__(self, value: object) -> bool:
        if not hasattr(value, "__index__"):
            return False
        key = to_int(value)
        return 0 <= key < self._universe and self._has(key)

    def __len__(self) -> int:
        return self._counts.total

    def __iter__(self) -> Iterator[int]:
        for at in range(len(self._words)):
            word: i64 = self._words[at]
            while word:
                yield at * WORD + int(lowest_bit(word))
                word &= (word - 1) & i64(self._words[at])

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Set):
            return len(self) == len(other) and all(key in other for key in self)
        return NotImplemented

    def __repr__(self) -> str:
        return f"SubsetRank({self._universe}, [{show_items(self)}])"

    def __reduce__(self) -> tuple[Any, ...]:
        return SubsetRank, (self._universe, list(self))

    def __copy__(self) -> "SubsetRank":
        return self.copy()


def _checked(value: object, bound: int) -> i64:
    key = to_int(value)
    if not 0 <= key < bound:
        raise ValueError(f"key {show(key)} is outside range({bound})")
    return key
