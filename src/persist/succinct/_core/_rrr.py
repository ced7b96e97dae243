# build: compile
"""Bits coded in blocks, after Raman, Raman and Rao. Arguments are not checked.

A block is kept as its class, the number of its ones, and its offset, its place among the blocks
of that class in lexicographic order. An offset takes only the bits that its class needs. Each
superblock records the ones and the offset bits before it.

Rank adds up at most 31 classes and decodes one block. Select first finds its superblock by a binary
search of at most 13 steps, or in a table where the bits that it seeks lie far apart.
"""

from math import comb
from typing import Final, final

from mypy_extensions import i64

from persist._runtime._bits import popcount64
from persist._runtime._interpreter import allow_interrupts
from persist._runtime._packed import vec
from persist.succinct._core._packed import PackedInts, packed_ints
from persist.succinct._core._words import (
    low_mask,
    read_field,
    select_in,
    words_from_bytes,
    words_to_bytes,
    write_field,
    zero_words,
)

BLOCK: Final[i64] = 63
CLASS_WIDTH: Final[i64] = 6
BLOCKS_PER_SUPERBLOCK: Final[i64] = 32
SEGMENT: Final[i64] = 4096
MAX_SEARCH: Final[i64] = 4096

_BINOMIALS: Final = packed_ints([comb(n, k) for k in range(64) for n in range(64)], 60)
_OFFSET_WIDTHS: Final = bytes([(comb(63, ones) - 1).bit_length() for ones in range(64)])


def _tight(values: list[int]) -> PackedInts:
    return packed_ints(values, max(values, default=0).bit_length())


def _block_at(words: vec[i64], length: i64, block: i64) -> i64:
    return read_field(words, block * BLOCK, min(BLOCK, length - block * BLOCK))


def encode(word: i64, ones: i64) -> i64:
    """Count the blocks of this class that have a zero where they first differ from `word`."""
    offset: i64 = 0
    after = BLOCK - 1
    while word:
        if word & 1:
            offset += _BINOMIALS.get(ones * 64 + after)
            ones -= 1
        word >>= 1
        after -= 1
    return offset


def decode(ones: i64, offset: i64, width: i64) -> i64:
    """Return the first `width` bits of a block."""
    if ones == BLOCK:
        return low_mask(width)
    word: i64 = 0
    position: i64 = 0
    while ones and position < width:
        with_zero_here = _BINOMIALS.get(ones * 64 + BLOCK - 1 - position)
        if offset >= with_zero_here:
            offset -= with_zero_here
            ones -= 1
            word |= 1 << position
        position += 1
    return word


@final
class Selector:
    """Finds the superblock of the k-th one, or zero, in a bounded number of steps.

    `firsts` has the superblock of every SEGMENT-th copy of the bit, and of the last. A segment
    that spans up to MAX_SEARCH superblocks is searched. A longer one is rare enough to have all
    its answers in `listed`, from `list_starts[segment]` on.
    """

    __slots__ = ("bit", "firsts", "list_starts", "listed", "ranks")

    def __init__(self, ranks: PackedInts, bit: i64, total: i64) -> None:
        self.ranks: Final = ranks
        self.bit: Final = bit
        firsts: list[int] = []
        list_starts: list[int] = []
        listed: list[int] = []
        start: i64 = 0
        high = self._search(0, 0, ranks.length - 1) if total else 0
        while start < total:
            stop = min(start + SEGMENT, total)
            low = high
            high = self._search(min(stop, total - 1), low, ranks.length - 1)
            firsts.append(low)
            list_starts.append(len(listed))
            if high - low > MAX_SEARCH:
                for k in range(start, stop):
                    listed.append(self._search(k, low, high))
            start = stop
        firsts.append(high)
        self.firsts: Final = _tight(firsts)
        self.list_starts: Final = _tight(list_starts)
        self.listed: Final = _tight(listed)

    def before(self, superblock: i64) -> i64:
        ones = self.ranks.get(superblock)
        return ones if self.bit else superblock * BLOCKS_PER_SUPERBLOCK * BLOCK - ones

    def _search(self, k: i64, low: i64, high: i64) -> i64:
        while low < high:
            middle = (low + high + 1) >> 1
            if self.before(middle) <= k:
                low = middle
            else:
                high = middle - 1
        return low

    def superblock(self, k: i64) -> i64:
        segment = k // SEGMENT
        low, high = self.firsts.get(segment), self.firsts.get(segment + 1)
        if high - low > MAX_SEARCH:
            return self.listed.get(self.list_starts.get(segment) + k % SEGMENT)
        return self._search(k, low, high)

    @property
    def nbytes(self) -> int:
        return self.firsts.nbytes + self.list_starts.nbytes + self.listed.nbytes


@final
class RrrBits:
    """The first `length` bits of `data`. `offsets` is one stream of fields of varying width."""

    __slots__ = ("classes", "length", "offsets", "ones", "pointers", "ranks", "to_one", "to_zero")

    def __init__(self, data: bytes, length: i64) -> None:
        words = words_from_bytes(data, length)
        blocks = (length + BLOCK - 1) // BLOCK
        classes = PackedInts(blocks, CLASS_WIDTH)
        ranks: list[int] = []
        pointers: list[int] = []
        total: i64 = 0
        pointer: i64 = 0
        for block in range(blocks):
            if block % BLOCKS_PER_SUPERBLOCK == 0:
                allow_interrupts()
                ranks.append(total)
                pointers.append(pointer)
            ones = popcount64(_block_at(words, length, block))
            classes.put(block, ones)
            total += ones
            pointer += _OFFSET_WIDTHS[ones]
        self.length: Final = length
        self.ones: Final = total
        self.classes: Final = classes
        self.offsets: vec[i64] = _offsets(words, length, classes, pointer)
        self.pointers: Final = _tight(pointers)
        directory = _tight(ranks)
        self.ranks: Final = directory
        self.to_one: Final = Selector(directory, 1, total)
        self.to_zero: Final = Selector(directory, 0, length - total)

    def _decode(self, block: i64, pointer: i64, width: i64) -> i64:
        ones = self.classes.get(block)
        return decode(ones, read_field(self.offsets, pointer, _OFFSET_WIDTHS[ones]), width)

    def _locate(self, block: i64) -> tuple[i64, i64]:
        """Return the ones and the offset bits before `block`."""
        superblock = block // BLOCKS_PER_SUPERBLOCK
        before, pointer = self.ranks.get(superblock), self.pointers.get(superblock)
        for earlier in range(superblock * BLOCKS_PER_SUPERBLOCK, block):
            ones = self.classes.get(earlier)
            before += ones
            pointer += _OFFSET_WIDTHS[ones]
        return before, pointer

    def get(self, i: i64) -> i64:
        _, pointer = self._locate(i // BLOCK)
        return self._decode(i // BLOCK, pointer, i % BLOCK + 1) >> (i % BLOCK)

    def rank1(self, i: i64) -> i64:
        if i == self.length:
            return self.ones
        before, pointer = self._locate(i // BLOCK)
        return before + popcount64(self._decode(i // BLOCK, pointer, i % BLOCK))

    def select(self, bit: i64, k: i64) -> i64:
        selector = self.to_one if bit else self.to_zero
        superblock = selector.superblock(k)
        k -= selector.before(superblock)
        block, pointer = superblock * BLOCKS_PER_SUPERBLOCK, self.pointers.get(superblock)
        while True:
            ones = self.classes.get(block)
            count = ones if bit else BLOCK - ones
            if k < count:
                break
            k -= count
            pointer += _OFFSET_WIDTHS[ones]
            block += 1
        word = self._decode(block, pointer, BLOCK)
        return block * BLOCK + select_in(word if bit else word ^ low_mask(BLOCK), k)

    def bytes_between(self, start: i64, stop: i64) -> bytes:
        """Pack the bits of a range, low bit first."""
        if start == stop:
            return b""
        words = zero_words(stop - start)
        _, pointer = self._locate(start // BLOCK)
        position = start
        while position < stop:
            block, skipped = position // BLOCK, position % BLOCK
            if block % BLOCKS_PER_SUPERBLOCK == 0:
                allow_interrupts()
            width = min(BLOCK - skipped, stop - position)
            word = self._decode(block, pointer, skipped + width) >> skipped
            write_field(words, position - start, width, word)
            pointer += _OFFSET_WIDTHS[self.classes.get(block)]
            position += width
        return words_to_bytes(words, stop - start)

    def same_as(self, other: "RrrBits") -> bool:
        """The same bits have the same code, so nothing is decoded."""
        return (
            self.length == other.length
            and self.classes.words == other.classes.words
            and self.offsets == other.offsets
        )

    @property
    def nbytes(self) -> int:
        directories = self.ranks.nbytes + self.pointers.nbytes
        selectors = self.to_one.nbytes + self.to_zero.nbytes
        return self.classes.nbytes + 8 * len(self.offsets) + directories + selectors


def _offsets(words: vec[i64], length: i64, classes: PackedInts, size: i64) -> vec[i64]:
    offsets = zero_words(size)
    pointer: i64 = 0
    for block in range(classes.length):
        if block % BLOCKS_PER_SUPERBLOCK == 0:
            allow_interrupts()
        ones = classes.get(block)
        width: i64 = _OFFSET_WIDTHS[ones]
        if width:
            write_field(offsets, pointer, width, encode(_block_at(words, length, block), ones))
            pointer += width
    return offsets
