# build: compile
"""Bits with rank and select in constant time, worst case.

Rank: each superblock of 2**15 bits has the number of ones before it, and each block of 512 bits
the number before it in its superblock. At most eight words are left to count.

Select, for ones and for zeros alike, has the two cases of Clark's directory. Each group of 4096
occurrences has an entry. If the group lies within 128 blocks, the entry is
`first block << 3 | steps`, and that many halvings, 1 to 7, find the block. Otherwise it is
`table << 3`, and the table has 64 entries of the same kind, each for a 64th of the group. A single
occurrence lies within one block, so a query reads at most three entries. Only a long stretch of
bits has a table, which bounds their space.

The words have room for position `length`, and are zero from there on.
"""

from typing import Final, final

from mypy_extensions import i16, i64

from persist._runtime._bits import highest_bit
from persist._runtime._interpreter import allow_interrupts
from persist._runtime._packed import vec
from persist.succinct._core._words import (
    low_mask,
    ones_in,
    read_field,
    select_in,
    words_from_bytes,
    words_to_bytes,
    write_field,
    zero_words,
)

LOG_BLOCK: Final = 9
LOG_BLOCK_WORDS: Final = 3
LOG_SUPERBLOCK: Final = 6  # in blocks
LOG_GROUP: Final = 12
LOG_TABLE: Final = 6

STEP_BITS: Final = 3
MAX_STEPS: Final = 7


@final
class Bits:
    __slots__ = (
        "blocks",
        "entries",
        "entry_width",
        "first_one_entry",
        "length",
        "ones",
        "superblocks",
        "words",
    )

    def __init__(self, words: vec[i64], length: i64) -> None:
        self.words: vec[i64] = words
        self.length: i64 = length
        last_block = length >> LOG_BLOCK
        self.blocks: vec[i16] = vec[i16]([0] * (last_block + 1))
        self.superblocks: vec[i64] = vec[i64]([0] * ((last_block >> LOG_SUPERBLOCK) + 1))
        self.ones: i64 = _count(words, self.blocks, self.superblocks)
        # The entries of the groups of zeros come first, then those of ones, then the tables.
        self.first_one_entry: i64 = _groups(length - self.ones)
        self.entry_width: i64 = highest_bit(last_block) + 1 + STEP_BITS
        self.entries: vec[i64] = vec[i64]()
        self._build_entries()

    @property
    def nbytes(self) -> int:
        words = len(self.words) + len(self.superblocks) + len(self.entries)
        return 8 * words + 2 * len(self.blocks)

    def to_bytes(self) -> bytes:
        return words_to_bytes(self.words, self.length)

    def bytes_between(self, start: i64, stop: i64) -> bytes:
        """Return the bits from `start` to `stop`, moved down to position 0."""
        skipped = start & 63
        data = words_to_bytes(self.words[start >> 6 : (stop >> 6) + 1], stop - start + skipped)
        if not skipped and stop == self.length:
            return data
        count = int(stop - start)
        number = (int.from_bytes(data, "little") >> int(skipped)) & ((1 << count) - 1)
        return number.to_bytes((count + 7) // 8, "little")

    def get(self, i: i64) -> i64:
        return (self.words[i >> 6] >> (i & 63)) & 1

    def read(self, i: i64, width: i64) -> i64:
        """Return up to 63 bits from position `i`, low bit first, with zeros past the end."""
        left = self.length - i
        if left <= 0:
            return 0
        return read_field(self.words, i, width if width < left else left)

    def rank1(self, i: i64) -> i64:
        block = i >> LOG_BLOCK
        count = self._before(1, block)
        index = block << LOG_BLOCK_WORDS
        while index < i >> 6:
            count += ones_in(self.words[index])
            index += 1
        return count + ones_in(self.words[index] & low_mask(i & 63))

    def rank0(self, i: i64) -> i64:
        return i - self.rank1(i)

    def select1(self, k: i64) -> i64:
        return self.select(1, k)

    def select0(self, k: i64) -> i64:
        return self.select(0, k)

    def _before(self, bit: i64, block: i64) -> i64:
        ones = self.superblocks[block >> LOG_SUPERBLOCK] + i64(self.blocks[block])
        return ones if bit else (block << LOG_BLOCK) - ones

    def _block_of(self, bit: i64, k: i64, block: i64, steps: i64) -> i64:
        """Find occurrence `k` in the `2**steps` blocks from `block`."""
        jump = (low_mask(steps) + 1) >> 1
        while jump:
            if block + jump < len(self.blocks) and self._before(bit, block + jump) <= k:
                block += jump
            jump >>= 1
        return block

    def select(self, bit: i64, k: i64) -> i64:
        width = self.entry_width
        shift: i64 = LOG_GROUP
        entry = read_field(
            self.entries, (bit * self.first_one_entry + (k >> LOG_GROUP)) * width, width
        )
        while not entry & MAX_STEPS:
            shift -= LOG_TABLE
            slot = self._table_start(entry >> STEP_BITS) + ((k >> shift) & low_mask(LOG_TABLE))
            entry = read_field(self.entries, slot * width, width)
        block = self._block_of(bit, k, entry >> STEP_BITS, entry & MAX_STEPS)
        k -= self._before(bit, block)
        index = block << LOG_BLOCK_WORDS
        while True:
            word = self.words[index] ^ (bit - 1)
            count = ones_in(word)
            if k < count:
                return (index << 6) + select_in(word, k)
            k -= count
            index += 1

    def _table_start(self, table: i64) -> i64:
        return self.first_one_entry + _groups(self.ones) + (table << LOG_TABLE)

    def _build_entries(self) -> None:
        entries = [0] * self._table_start(0)
        self._fill(entries, 0, 0, 0, self.length - self.ones, LOG_GROUP, 0)
        self._fill(entries, self.first_one_entry, 1, 0, self.ones, LOG_GROUP, 0)
        width = self.entry_width
        self.entries = zero_words(len(entries) * width)
        for slot, entry in enumerate(entries):
            write_field(self.entries, slot * width, width, entry)

    def _fill(
        self, entries: list[int], slot: i64, bit: i64, k: i64, stop: i64, shift: i64, block: i64
    ) -> None:
        """From `slot` on, write an entry for each `2**shift` of the occurrences `k` to `stop`."""
        while k < stop:
            end = min(k + low_mask(shift) + 1, stop)
            first = self._scan(bit, k, block)
            block = self._scan(bit, end - 1, first)
            steps = highest_bit((block - first) | 1) + 1
            if steps <= MAX_STEPS:
                entries[slot] = first << STEP_BITS | steps
            else:
                start: i64 = len(entries)
                entries[slot] = (start - self._table_start(0)) >> LOG_TABLE << STEP_BITS
                entries.extend([0] * (1 << LOG_TABLE))
                self._fill(entries, start, bit, k, end, shift - LOG_TABLE, first)
            k = end
            slot += 1

    def _scan(self, bit: i64, k: i64, block: i64) -> i64:
        """Walk from `block` to the one that holds occurrence `k`."""
        while block + 1 < len(self.blocks) and self._before(bit, block + 1) <= k:
            block += 1
        return block


def _groups(occurrences: i64) -> i64:
    return (occurrences + low_mask(LOG_GROUP)) >> LOG_GROUP


def _count(words: vec[i64], blocks: vec[i16], superblocks: vec[i64]) -> i64:
    """Fill the rank directory, and return the number of ones."""
    ones: i64 = 0
    base: i64 = 0
    for block in range(len(blocks)):
        if not block & low_mask(LOG_SUPERBLOCK):
            superblocks[block >> LOG_SUPERBLOCK] = base = ones
            allow_interrupts()
        blocks[block] = i16(ones - base)
        stop: i64 = min((block + 1) << LOG_BLOCK_WORDS, len(words))
        for index in range(block << LOG_BLOCK_WORDS, stop):
            ones += ones_in(words[index])
    return ones


def bits_from_bytes(data: bytes, length: i64) -> Bits:
    """Return the first `length` bits of `data`, the low bit of each byte first."""
    return Bits(words_from_bytes(data, length), length)
