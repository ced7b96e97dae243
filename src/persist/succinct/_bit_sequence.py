"""A versioned sequence of bits with rank and select."""

from __future__ import annotations

from collections.abc import Iterable
from typing import SupportsIndex, final

from persist._conventions._arguments import clamped_position, item_position
from persist.succinct._bit_bytes import checked_bit, pack_bits
from persist.succinct._bit_queries import BitQueries
from persist.succinct._core._bit_tree import BitTree, build


@final
class BitSequence(BitQueries):
    """An immutable sequence of bits like `BitVector`, with updates that return a new version.

    >>> from persist.succinct import BitSequence
    >>> old = BitSequence([0, 1, 1])
    >>> new = old.insert(0, 1).delete(-1)
    >>> new, new.rank1(2), old.rank1(1)
    (BitSequence([1, 0, 1]), 1, 0)

    Making one of n bits takes O(n), and indexing takes O(log n). A slice of k bits takes
    O(k + log n), or O(k log n) with a step. All costs are for the worst case, even if you update
    the same old version many times.
    """

    __slots__ = ("_bits",)
    _bits: BitTree

    def __init__(self, bits: Iterable[SupportsIndex] = ()) -> None:
        self._load(*pack_bits(bits))

    def _load(self, data: bytes, length: int) -> None:
        self._bits = build(data, length)

    def _same_bits(self, other: BitSequence) -> bool:
        return self._bits.same_as(other._bits)

    @property
    def nbytes(self) -> int:
        """The size of this version in bytes, including what it shares with others. O(n)."""
        return self._bits.nbytes

    def insert(self, index: SupportsIndex, bit: SupportsIndex, /) -> BitSequence:
        """Return the sequence with `bit` before position `index`. O(log n) worst case."""
        return self._splice(clamped_position(index, len(self)), 0, 1, checked_bit(bit))

    def append(self, bit: SupportsIndex, /) -> BitSequence:
        """Return the sequence with `bit` at the end. O(log n) worst case."""
        return self._splice(len(self), 0, 1, checked_bit(bit))

    def delete(self, index: SupportsIndex, /) -> BitSequence:
        """Return the sequence without the bit at position `index`. O(log n) worst case."""
        return self._splice(item_position(index, len(self), "BitSequence"), 1, 0, 0)

    def set(self, index: SupportsIndex, bit: SupportsIndex, /) -> BitSequence:
        """Return the sequence with `bit` at position `index`. O(log n) worst case."""
        position, new = item_position(index, len(self), "BitSequence"), checked_bit(bit)
        return self if self._bits.get(position) == new else self._splice(position, 1, 1, new)

    def _splice(self, position: int, removed: int, added: int, bit: int) -> BitSequence:
        version = object.__new__(BitSequence)
        version._bits = self._bits.splice(position, removed, added, bit)
        return version
