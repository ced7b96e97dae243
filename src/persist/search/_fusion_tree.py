"""The static fusion tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Final, SupportsIndex, final

from persist._conventions._arguments import to_int
from persist._conventions._repr import show
from persist.mutable._shared import FusionIndex
from persist.search._static import StaticSet

LEAST_KEY: Final = -(2**63)
GREATEST_KEY: Final = 2**64 - 1


@final
class FusionTree(StaticSet[int]):
    """An immutable ordered set of signed or unsigned 64-bit integers, on a fusion tree.

    Each node has five keys and six children, and chooses a child in O(1) operations on words of
    w = 512 bits. For n keys, the height is O(log n / log w). Building takes a sort and O(n) more
    time, and O(n) memory. You can search for any integer, even one outside the 64-bit range.

    >>> from persist.search import FusionTree
    >>> keys = FusionTree([9, -4, 2**63, 9])
    >>> keys.predecessor(9), keys.successor(9) == 2**63
    (-4, True)
    """

    __slots__ = ("_index", "_keys")

    def __init__(self, items: Iterable[SupportsIndex] = (), /) -> None:
        keys = sorted({int(to_int(item)) for item in items})
        for key in keys[:1] + keys[-1:]:
            if not LEAST_KEY <= key <= GREATEST_KEY:
                raise ValueError(f"key {show(key)} is outside range(-2**63, 2**64)")
        self._index = FusionIndex([key - LEAST_KEY for key in keys])
        self._keys = keys
        self._size = len(keys)

    def __contains__(self, key: object) -> bool:
        if isinstance(key, SupportsIndex):
            return self._rank(key)[1]
        # As in a `set`, a number such as 2.0 matches the integer that it equals.
        number: Any = key
        try:
            whole = int(number.real)
        except (AttributeError, TypeError, ValueError, OverflowError):
            return False
        return whole == key and self._rank(whole)[1]

    def _rank(self, key: Any) -> tuple[int, bool]:
        query = to_int(key)
        if not LEAST_KEY <= query <= GREATEST_KEY:
            return (0 if query < 0 else self._size), False
        at_most = self._index.rank(query - LEAST_KEY)
        present = at_most > 0 and self._keys[at_most - 1] == query
        return at_most - present, present

    def _keys_at(self, ranks: range) -> Iterator[int]:
        return map(self._keys.__getitem__, ranks)
