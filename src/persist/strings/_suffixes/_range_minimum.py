# build: compile
"""The least value of any range in O(1), after O(n) work.

A sparse table answers for whole blocks. There are fewer than 31 levels, so it has under n cells.
Inside a block, each position has a mask of the positions up to it that no later value undercuts.
"""

from array import array
from typing import Final, final

from mypy_extensions import i32, i64

from persist._runtime._bits import highest_bit, lowest_bit
from persist._runtime._interpreter import allow_interrupts
from persist._runtime._packed import vec

_BLOCK: Final = 31


@final
class RangeMinimum:
    """Range minima of an array of 32-bit values, which is shared and must not change."""

    __slots__ = ("_values", "_masks", "_table", "_blocks")

    def __init__(self, values: "array[int]") -> None:
        numbers = vec[i32](values)
        self._values = values
        self._masks = _masks(numbers)
        self._blocks: i64 = len(numbers) // _BLOCK
        self._table = _sparse_table(numbers, self._masks, self._blocks)

    def position(self, start: i64, stop: i64) -> i64:
        """Return where the leftmost minimum of `values[start:stop]` is. O(1)."""
        if not 0 <= start < stop <= len(self._masks):
            raise ValueError(f"range({start}, {stop}) is empty or out of bounds")
        first = start // _BLOCK
        last = (stop - 1) // _BLOCK
        if first == last:
            return self._in_block(start, stop)
        best = self._in_block(start, (first + 1) * _BLOCK)
        if first + 1 < last:
            level = highest_bit(last - first - 1)
            row = level * self._blocks
            best = self._lesser(best, i64(self._table[row + first + 1]))
            best = self._lesser(best, i64(self._table[row + last - (1 << level)]))
        return self._lesser(best, self._in_block(last * _BLOCK, stop))

    def minimum(self, start: i64, stop: i64) -> int:
        """Return `min(values[start:stop])`. O(1)."""
        return self._values[self.position(start, stop)]

    def _in_block(self, start: i64, stop: i64) -> i64:
        return start + lowest_bit(i64(self._masks[stop - 1]) >> (start % _BLOCK))

    def _lesser(self, left: i64, right: i64) -> i64:
        return right if self._values[right] < self._values[left] else left


def _masks(values: vec[i32]) -> vec[i32]:
    size = len(values)
    masks = vec[i32]([0] * size)
    stack = vec[i32]([0] * _BLOCK)
    base: i64 = 0
    while base < size:
        depth: i64 = 0
        mask: i64 = 0
        width = size - base if size - base < _BLOCK else _BLOCK
        for offset in range(width):
            value = values[base + offset]
            while depth and values[base + i64(stack[depth - 1])] > value:
                depth -= 1
                mask ^= 1 << i64(stack[depth])
            stack[depth] = i32(offset)
            depth += 1
            mask |= 1 << offset
            masks[base + offset] = i32(mask)
        base += _BLOCK
        if base & 0xFFF == 0:
            allow_interrupts()
    return masks


def _sparse_table(values: vec[i32], masks: vec[i32], blocks: i64) -> vec[i32]:
    """Cell `level * blocks + block` locates the minimum of `2 ** level` blocks from `block` on."""
    levels = highest_bit(blocks) + 1 if blocks else 0
    table = vec[i32]([0] * (levels * blocks))
    for block in range(blocks):
        base = block * _BLOCK
        table[block] = i32(base + lowest_bit(i64(masks[base + _BLOCK - 1])))
    for level in range(levels - 1):
        row = level * blocks
        span = 1 << level
        for cell in range(row, row + blocks - 2 * span + 1):
            left = table[cell]
            right = table[cell + span]
            table[cell + blocks] = right if values[i64(right)] < values[i64(left)] else left
    return table
