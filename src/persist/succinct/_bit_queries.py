"""The interface of the bit sequences, over any way to store bits."""

from __future__ import annotations

import sys
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Protocol, Self, SupportsIndex, overload

from persist._conventions._arguments import clamped_position, item_position
from persist._conventions._repr import show, show_items
from persist.succinct._bit_bytes import checked_bytes, pack_bits, unpack_bits

if TYPE_CHECKING:
    from typing_extensions import Buffer

RUN = 4096
"""Iterators decode this many bits at a time."""


class BitStore(Protocol):
    @property
    def length(self) -> int: ...
    @property
    def ones(self) -> int: ...
    def get(self, i: int, /) -> int: ...
    def rank1(self, i: int, /) -> int: ...
    def select(self, bit: int, k: int, /) -> int: ...
    def bytes_between(self, start: int, stop: int, /) -> bytes: ...


class BitQueries(Sequence[int]):
    __slots__ = ()
    _bits: BitStore

    @abstractmethod
    def _load(self, data: bytes, length: int) -> None:
        """Set `_bits`, while `self` is being made."""

    @abstractmethod
    def _same_bits(self, other: Self) -> bool: ...

    @classmethod
    def from_bytes(cls, data: Buffer, /, length: SupportsIndex | None = None) -> Self:
        """Take the first `length` bits of `data`, or all of them. O(n).

        The low bit of each byte comes first: bit i is `data[i // 8] >> i % 8 & 1`.
        """
        made = object.__new__(cls)
        made._load(*checked_bytes(data, length))
        return made

    def to_bytes(self) -> bytes:
        """Return the bits as `from_bytes` reads them, the last byte filled with zeros. O(n)."""
        return self._bits.bytes_between(0, len(self))

    def rank1(self, i: SupportsIndex) -> int:
        """Count the ones of `self[:i]`. O(1); in a `BitSequence`, O(log n)."""
        return self._bits.rank1(clamped_position(i, self._bits.length))

    def rank0(self, i: SupportsIndex) -> int:
        """Count the zeros of `self[:i]`. O(1); in a `BitSequence`, O(log n)."""
        position = clamped_position(i, self._bits.length)
        return position - self._bits.rank1(position)

    def select1(self, k: SupportsIndex) -> int:
        """Return the position of the `k`-th one, counting from 0, or raise `IndexError`.

        A negative `k` counts from the end. O(1), or O(log n) in a `BitSequence`.
        """
        return self._bits.select(1, item_position(k, self._bits.ones, "select1"))

    def select0(self, k: SupportsIndex) -> int:
        """Return the position of the `k`-th zero, counting from 0, or raise `IndexError`.

        A negative `k` counts from the end. O(1), or O(log n) in a `BitSequence`.
        """
        bits = self._bits
        return bits.select(0, item_position(k, bits.length - bits.ones, "select0"))

    def count(self, item: object, /) -> int:
        """Return the number of bits that equal `item`. O(1)."""
        if item == 1:
            return self._bits.ones
        return len(self) - self._bits.ones if item == 0 else 0

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize, /
    ) -> int:
        """Return the first position of `item` from `start` to `stop`, as `list` does.

        O(1); in a `BitSequence`, O(log n).
        """
        rank, select = (self.rank1, self.select1) if item == 1 else (self.rank0, self.select0)
        before = rank(start)
        if before >= rank(stop) or item not in (0, 1):
            raise ValueError(f"{show(item)} is not in the {type(self).__name__}")
        return select(before)

    def __len__(self) -> int:
        return self._bits.length

    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: SupportsIndex | slice) -> int | Self:
        bits = self._bits
        if not isinstance(index, slice):
            return bits.get(item_position(index, bits.length, type(self).__name__))
        positions = range(bits.length)[index]
        if positions and positions.step == 1:
            return self.from_bytes(
                bits.bytes_between(positions.start, positions.stop), len(positions)
            )
        return self.from_bytes(*pack_bits(map(bits.get, positions)))

    def _run(self, start: int) -> bytes:
        stop = min(start + RUN, len(self))
        return bytes(unpack_bits(self._bits.bytes_between(start, stop), stop - start))

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(map(self._run, range(0, len(self), RUN)))

    def __reversed__(self) -> Iterator[int]:
        starts = reversed(range(0, len(self), RUN))
        return chain.from_iterable(self._run(start)[::-1] for start in starts)

    def __contains__(self, value: object) -> bool:
        return self.count(value) > 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self is other or self._same_bits(other)

    def __hash__(self) -> int:
        return hash((len(self), self.to_bytes()))

    def __repr__(self) -> str:
        name = type(self).__name__
        return f"{name}([{show_items(self)}])" if self else f"{name}()"

    def __reduce__(self) -> tuple[object, tuple[bytes, int]]:
        return type(self).from_bytes, (self.to_bytes(), len(self))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self
