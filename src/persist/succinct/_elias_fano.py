"""Sorted integers in the Elias-Fano code.

Of n integers below u, the low floor(log2(u / n)) bits are stored side by side. The rest of an
integer is its bucket: integer i is a one at position `bucket + i` of the high bits, in which a zero
ends each bucket up to the last that is used. The code depends on the contents alone.
"""

from __future__ import annotations

import sys
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, islice
from operator import gt, index
from typing import TYPE_CHECKING, SupportsIndex, final, overload

from persist._conventions._arguments import clamped_position, item_position, to_int
from persist._conventions._repr import show, show_items
from persist.succinct._bit_bytes import unpack_bits
from persist.succinct._core._packed import PackedInts, packed_from_bytes, packed_ints
from persist.succinct._core._ranks import Bits, bits_from_bytes

if TYPE_CHECKING:
    from typing_extensions import Buffer

MAX_WIDTH = 63
HEADER_SIZE = 9


def _checked(sorted_ints: Iterable[SupportsIndex]) -> list[int]:
    values = list(map(index, sorted_ints))
    for i in compress(count(1), map(gt, values, islice(values, 1, None))):
        raise ValueError(
            f"EliasFano needs sorted integers, but {show(values[i])} at position {i} "
            f"follows {show(values[i - 1])}"
        )
    for value in values[:1] + values[-1:]:
        if not 0 <= value < 2**64:
            raise ValueError(f"EliasFano holds integers from 0 to 2**64 - 1, not {show(value)}")
    return values


def _decode(lows: PackedInts, highs: bytes) -> Iterator[int]:
    width, low = lows.width, lows.get
    for i, position in enumerate(compress(count(), unpack_bits(highs, 8 * len(highs)))):
        yield (position - i) << width | low(i)


@final
class EliasFano(Sequence[int]):
    """An immutable sequence of sorted integers, packed into a few bits each.

    >>> from persist.succinct import EliasFano
    >>> offsets = EliasFano([3, 8, 8, 21])
    >>> offsets[3], offsets.rank(8), offsets.successor(8), offsets.predecessor(3)
    (21, 1, 21, None)

    The integers must be from 0 to `2**64 - 1`, and may repeat. If there are n of them and all are
    below u, each takes about 2 + log2(u / n) bits.

    Making one takes O(n), indexing takes O(1), and a slice of k integers takes O(k). A search takes
    O(1 + log b), where b is the number of integers with the same high bits as the one that you
    seek. That is about 1 if they are spread evenly, and at most u / n if they are distinct. All
    costs are for the worst case.
    """

    __slots__ = ("_highs", "_lows")
    _highs: Bits
    _lows: PackedInts

    def __init__(self, sorted_ints: Iterable[SupportsIndex] = ()) -> None:
        values = _checked(sorted_ints)
        width = length = 0
        if values:
            mean_gap = (values[-1] + 1) // len(values)
            width = min((mean_gap | 1).bit_length() - 1, MAX_WIDTH)
            length = (values[-1] >> width) + len(values) + 1
        highs = bytearray((length + 7) // 8)
        for i, value in enumerate(values):
            position = (value >> width) + i
            highs[position >> 3] |= 1 << (position & 7)
        mask = (1 << width) - 1
        self._lows = packed_ints([value & mask for value in values], width)
        self._highs = bits_from_bytes(bytes(highs), length)

    @classmethod
    def from_bytes(cls, data: Buffer, /) -> EliasFano:
        """Load the result of `to_bytes`, or raise `ValueError` for any other bytes. O(n)."""
        raw = memoryview(data).tobytes()
        if len(raw) >= HEADER_SIZE:
            size, width = int.from_bytes(raw[:8], "little"), raw[8]
            highs = raw[HEADER_SIZE + (size * width + 7) // 8 :]
            if width <= MAX_WIDTH and int.from_bytes(highs, "little").bit_count() == size:
                result = cls(_decode(packed_from_bytes(raw[HEADER_SIZE:], size, width), highs))
                if result.to_bytes() == raw:
                    return result
        raise ValueError("the bytes of an EliasFano are cut short or malformed")

    def to_bytes(self) -> bytes:
        """Return the encoded integers, without the lookup tables. O(n).

        Each integer is split into low and high bits. The first 8 bytes hold n, and the next byte
        holds the number of low bits. Then come the low bits of each integer. The high bits start at
        the next whole byte, in the unary form of the Elias-Fano code. Throughout, the lowest bit
        and the lowest byte come first.
        """
        header = len(self).to_bytes(8, "little") + bytes([self._lows.width])
        return header + self._lows.to_bytes() + self._highs.to_bytes()

    @property
    def nbytes(self) -> int:
        """The size in bytes of the code and its lookup tables. O(1)."""
        return self._lows.nbytes + self._highs.nbytes

    def rank(self, key: SupportsIndex, /) -> int:
        """Return the number of integers less than `key`, repeats included. O(1 + log b)."""
        value, highs, lows = to_int(key), self._highs, self._lows
        bucket = value >> lows.width
        if bucket < 0:
            return 0
        if bucket >= highs.length - highs.ones:
            return lows.length
        start = highs.select0(bucket - 1) - bucket + 1 if bucket else 0
        stop = highs.select0(bucket) - bucket
        return bisect_left(range(stop), value - (bucket << lows.width), start, key=lows.get)

    def successor(self, key: SupportsIndex, /) -> int | None:
        """Return the least integer greater than `key`, or `None`. O(1 + log b)."""
        position = self.rank(to_int(key) + 1)
        return self._get(position) if position < len(self) else None

    def predecessor(self, key: SupportsIndex, /) -> int | None:
        """Return the greatest integer less than `key`, or `None`. O(1 + log b)."""
        position = self.rank(key)
        return self._get(position - 1) if position else None

    def count(self, item: object, /) -> int:
        """Return how often `item` occurs. O(1 + log b), or O(n) if it is not an integer."""
        return len(self._positions(item))

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of `item` from `start` to `stop`. Costs what `count` does."""
        found = self._positions(item)
        first = max(found.start, clamped_position(start, len(self)))
        if first >= min(found.stop, clamped_position(stop, len(self))):
            raise ValueError(f"{show(item)} is not in the EliasFano")
        return first

    def _positions(self, value: object) -> range:
        try:
            number = to_int(value)
        except TypeError:
            # As in a `range`, 2.0 is found, by a scan.
            number = next((item for item in self if item == value), -1)
        return range(self.rank(number), self.rank(number + 1))

    def _get(self, i: int) -> int:
        bucket: int = self._highs.select1(i) - i
        return bucket << self._lows.width | int(self._lows.get(i))

    def __len__(self) -> int:
        return self._lows.length

    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> EliasFano: ...
    def __getitem__(self, index: SupportsIndex | slice) -> int | EliasFano:
        if not isinstance(index, slice):
            return self._get(item_position(index, self._lows.length, "EliasFano"))
        positions = range(len(self))[index]
        if positions.step < 0:
            raise ValueError("an EliasFano is sorted, so a slice cannot step back; use reversed()")
        return EliasFano(map(self._get, positions))

    def __iter__(self) -> Iterator[int]:
        return _decode(self._lows, self._highs.to_bytes())

    def __reversed__(self) -> Iterator[int]:
        return map(self._get, reversed(range(len(self))))

    def __contains__(self, value: object) -> bool:
        return bool(self._positions(value))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, EliasFano):
            return NotImplemented
        return self is other or (len(self) == len(other) and self.to_bytes() == other.to_bytes())

    def __hash__(self) -> int:
        return hash(self.to_bytes())

    def __repr__(self) -> str:
        values = map(self._get, range(len(self)))
        return f"EliasFano([{show_items(values)}])" if self else "EliasFano()"

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return EliasFano.from_bytes, (self.to_bytes(),)

    def __copy__(self) -> EliasFano:
        return self

    def __deepcopy__(self, memo: object) -> EliasFano:
        return self
