"""A static sequence of bits with rank and select."""

from collections.abc import Iterable
from typing import SupportsIndex, final

from persist.succinct._bit_bytes import pack_bits
from persist.succinct._bit_queries import BitQueries
from persist.succinct._core._ranks import Bits, bits_from_bytes


@final
class BitVector(BitQueries):
    """An immutable sequence of 0s and 1s that counts and finds them in constant time.

    >>> from persist.succinct import BitVector
    >>> bits = BitVector([0, 1, 1, 0, 1])
    >>> bits.rank1(3), bits.select1(2), bits.select0(1)
    (2, 4, 3)

    Making one of n bits takes O(n), indexing takes O(1), and a slice of k bits takes O(k). All
    costs are for the worst case. A long vector takes less than 1.1 n bits, whatever it holds.
    """

    __slots__ = ("_bits",)
    _bits: Bits

    def __init__(self, bits: Iterable[SupportsIndex] = ()) -> None:
        self._load(*pack_bits(bits))

    def _load(self, data: bytes, length: int) -> None:
        self._bits = bits_from_bytes(data, length)

    def _same_bits(self, other: "BitVector") -> bool:
        return len(self) == len(other) and self.to_bytes() == other.to_bytes()

    @property
    def nbytes(self) -> int:
        """The size in bytes of the bits and their lookup tables. O(1)."""
        return self._bits.nbytes
