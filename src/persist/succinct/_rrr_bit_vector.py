"""A compressed static sequence of bits with rank and select."""

from collections.abc import Iterable
from typing import SupportsIndex, final

from persist.succinct._bit_bytes import pack_bits
from persist.succinct._bit_queries import BitQueries
from persist.succinct._core._rrr import RrrBits


@final
class RrrBitVector(BitQueries):
    """A compressed `BitVector`, for when ones or zeros are rare or come in long stretches.

    >>> from persist.succinct import RrrBitVector
    >>> bits = RrrBitVector(i % 100 == 0 for i in range(10_000))
    >>> bits.rank1(250), bits.select1(7), bits.nbytes < 10_000 / 8 / 4
    (3, 700, True)

    Its size is close to the entropy of its bits. Making one of n bits takes O(n), indexing takes
    O(1), and a slice of k bits takes O(k). All costs are for the worst case.
    """

    __slots__ = ("_bits",)
    _bits: RrrBits

    def __init__(self, bits: Iterable[SupportsIndex] = ()) -> None:
        self._load(*pack_bits(bits))

    def _load(self, data: bytes, length: int) -> None:
        self._bits = RrrBits(data, length)

    def _same_bits(self, other: "RrrBitVector") -> bool:
        return self._bits.same_as(other._bits)

    @property
    def nbytes(self) -> int:
        """The size in bytes of the coded blocks and their lookup tables. O(1)."""
        return self._bits.nbytes
