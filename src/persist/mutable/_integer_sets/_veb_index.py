# build: compile
"""Van Emde Boas trees for keys that may be too long for one machine integer."""

from typing import final

from mypy_extensions import i64

from persist.mutable._integer_sets._core import Index
from persist.mutable._integer_sets._veb import MAX_BITS, Veb


@final
class VebIndex(Index):
    """Up to four trees, chosen by the bits of a key above `MAX_BITS`."""

    __slots__ = ("mask", "shift", "trees")

    def __init__(self, bits: int) -> None:
        self.shift = min(bits, MAX_BITS)
        self.mask = (1 << self.shift) - 1
        self.trees = [Veb(self.shift) for _ in range(1 << (bits - self.shift))]

    def floor(self, key: int) -> int:
        top = key >> self.shift
        found = self.trees[top].floor(key & self.mask)
        while found < 0:
            if top == 0:
                return -1
            top -= 1
            found = self.trees[top].greatest
        return (top << self.shift) | int(found)

    def add(self, key: int) -> bool:
        tree = self.trees[key >> self.shift]
        low: i64 = key & self.mask
        absent = tree.floor(low) != low
        tree.add(low)
        return absent

    def discard(self, key: int) -> bool:
        tree = self.trees[key >> self.shift]
        low: i64 = key & self.mask
        present = tree.floor(low) == low
        tree.discard(low)
        return present
