# build: compile
"""Integers of a fixed width, and bits written one field after another."""

from typing import final

from mypy_extensions import i64

from persist._runtime._packed import append, vec
from persist.succinct._core._ranks import Bits
from persist.succinct._core._words import (
    read_field,
    words_from_bytes,
    words_to_bytes,
    write_field,
    zero_words,
)


@final
class PackedInts:
    """`length` integers of `width` bits, 0 to 63, which start as zeros."""

    __slots__ = ("length", "width", "words")

    def __init__(self, length: i64, width: i64) -> None:
        self.length: i64 = length
        self.width: i64 = width
        self.words: vec[i64] = zero_words(length * width)

    @property
    def nbytes(self) -> int:
        return 8 * len(self.words)

    def get(self, i: i64) -> i64:
        return read_field(self.words, i * self.width, self.width)

    def put(self, i: i64, value: i64) -> None:
        """Overwrite an integer. Only for the code that builds the structure."""
        write_field(self.words, i * self.width, self.width, value)

    def to_bytes(self) -> bytes:
        return words_to_bytes(self.words, self.length * self.width)


def packed_ints(values: list[int], width: i64) -> PackedInts:
    packed = PackedInts(len(values), width)
    for i, value in enumerate(values):
        packed.put(i, value)
    return packed


def packed_from_bytes(data: bytes, length: i64, width: i64) -> PackedInts:
    """Undo `PackedInts.to_bytes`."""
    packed = PackedInts(0, width)
    packed.length = length
    packed.words = words_from_bytes(data, length * width)
    return packed


@final
class BitWriter:
    """Bits that grow at the end. The words have room for position `length`."""

    __slots__ = ("length", "words")

    def __init__(self) -> None:
        self.length: i64 = 0
        self.words: vec[i64] = zero_words(0)

    def append(self, bit: i64) -> None:
        self.append_word(bit, 1)

    def append_run(self, bit: i64, count: i64) -> None:
        while count > 63:
            self.append_word(-bit, 63)
            count -= 63
        self.append_word(-bit, count)

    def append_word(self, word: i64, width: i64) -> None:
        """Append the low `width` bits of `word`, 0 to 63, the lowest first."""
        start = self.length
        self.length = start + width
        if self.length >> 6 == len(self.words):
            self.words = append(self.words, 0)
        if word:
            write_field(self.words, start, width, word)

    def finish(self) -> Bits:
        # The copy has no spare capacity.
        return Bits(self.words[:], self.length)
