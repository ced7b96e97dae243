# build: compile
"""Bits in 64-bit words, low bit first.

A word is signed, so bit 63 makes it negative. No expression here leaves the range of an `i64`,
which would wrap only when compiled.
"""

import sys
from array import array

from mypy_extensions import i64

from persist._runtime._bits import lowest_bit, popcount64
from persist._runtime._packed import vec


def low_mask(width: i64) -> i64:
    """Return `width` ones, for a width of 0 to 63."""
    ones: i64 = -1
    return ~(ones << width)


def ones_in(word: i64) -> i64:
    return popcount64(word & 0x7FFFFFFFFFFFFFFF) - (word >> 63)


def select_in(word: i64, k: i64) -> i64:
    """Return the position of the one that has `k` ones below it."""
    position: i64 = 0
    width: i64 = 32
    while width >= 8:
        below = popcount64((word >> position) & low_mask(width))
        if below <= k:
            k -= below
            position += width
        width >>= 1
    byte = (word >> position) & 0xFF
    while k:
        byte &= byte - 1
        k -= 1
    return position + lowest_bit(byte)


def read_field(words: vec[i64], start: i64, width: i64) -> i64:
    """Return up to 63 bits."""
    index = start >> 6
    offset = start & 63
    room = 64 - offset
    if width <= room:
        return (words[index] >> offset) & low_mask(width)
    low = (words[index] >> offset) & low_mask(room)
    return low | (words[index + 1] & low_mask(width - room)) << room


def write_field(words: vec[i64], start: i64, width: i64, value: i64) -> None:
    """Overwrite up to 63 bits with the low bits of `value`."""
    index = start >> 6
    offset = start & 63
    room = 64 - offset
    if width < room:
        mask = low_mask(width)
        words[index] = words[index] & ~(mask << offset) | (value & mask) << offset
        return
    # The field covers the sign bit, so its low part goes in as a signed number.
    low = (value & low_mask(room - 1)) - (value & ~low_mask(room - 1) & low_mask(room))
    words[index] = words[index] & low_mask(offset) | low << offset
    if width > room:
        mask = low_mask(width - room)
        words[index + 1] = words[index + 1] & ~mask | (value >> room) & mask


def zero_words(length: i64) -> vec[i64]:
    """Return room for `length` bits and the position after them."""
    return vec[i64]([0] * ((length >> 6) + 1))


def words_from_bytes(data: bytes, length: i64) -> vec[i64]:
    """Return the first `length` bits of `data`, in as many words as `zero_words` gives."""
    last = length >> 6
    size = 8 * (last + 1)
    native = array("q", data[:size].ljust(size, b"\0"))
    if sys.byteorder == "big":
        native.byteswap()
    words = vec[i64](native)
    words[last] &= low_mask(length & 63)
    return words


def words_to_bytes(words: vec[i64], length: i64) -> bytes:
    native = array("q", memoryview(words).tobytes())
    if sys.byteorder == "big":
        native.byteswap()
    return native.tobytes()[: (length + 7) >> 3]
