# build: compile
"""Sort the suffixes of a text, and measure what neighbours share, in linear time.

The sort is SA-IS: Nong, Zhang and Chan, "Linear Suffix Array Construction by Almost Pure
Induced-Sorting". A suffix is *small* if it sorts before the next one, else *large*. A *valley* is
a small suffix after a large one. The order of the valleys induces that of all the rest.

No terminator is stored: the empty suffix counts as the least, so the last letter is large.
"""

import sys
from array import array
from collections.abc import Callable, Sequence
from typing import Final, final

from mypy_extensions import i32, i64, u8

from persist._runtime._interpreter import allow_interrupts
from persist._runtime._packed import vec

_STRIDE: Final = 1 << 16
_BATCH: Final = 256
_CACHED: Final = 1 << 16
_LONGEST: Final = (1 << 31) - 1


@final
class _Meter:
    """Lets interrupts through, and reports steps as a fraction of those expected."""

    __slots__ = ("progress", "expected", "done", "fetched")

    def __init__(self, progress: Callable[[float], object] | None, expected: int) -> None:
        self.progress = progress
        self.expected = expected
        self.done = 0
        self.fetched: i64 = 0  # stored only so that the C compiler keeps the reads of `_prefetch`

    def advance(self, steps: int) -> None:
        allow_interrupts()
        self.done += steps
        if self.progress is not None and self.done < self.expected:
            self.progress(self.done / self.expected)

    def finish(self) -> None:
        if self.progress is not None:
            self.progress(1.0)


def suffix_order(
    text: str | bytes | Sequence[int], progress: Callable[[float], object] | None = None
) -> "array[int]":
    """Return the starts of the suffixes, sorted; a proper prefix comes first. O(n).

    Integers must not be negative. An alphabet much sparser than the text is sorted first.
    """
    # Four passes a level, and the levels of ordinary text add up to 1.5 n.
    meter = _Meter(progress, 6 * len(text))
    order = array("i")
    if len(text):
        narrow, wide, alphabet = _codes(text)
        order = packed(_sort(narrow, wide, alphabet, meter))
    meter.finish()
    return order


def common_prefixes(
    text: str | bytes | Sequence[int],
    order: "array[int]",
    progress: Callable[[float], object] | None = None,
) -> "array[int]":
    """Return how many letters each suffix in `order` shares with the one before it. O(n).

    This is Kasai's method: dropping a suffix's first letter loses at most one shared letter.
    """
    size: i64 = len(text)
    meter = _Meter(progress, len(text))
    narrow, wide, _ = _codes(text)
    starts = vec[i32](order)
    by_start = _zeros(size)  # first the suffix before each one, then what they share
    other: i64 = size
    for rank in range(size):
        by_start[i64(starts[rank])] = i32(other)
        other = i64(starts[rank])
    shared: i64 = 0
    for start in range(size):
        other = i64(by_start[start])
        room = size - (start if start > other else other)
        while shared < room and (
            _at(narrow, wide, start + shared) == _at(narrow, wide, other + shared)
        ):
            shared += 1
        by_start[start] = i32(shared)
        if shared:
            shared -= 1
        if start & (_STRIDE - 1) == _STRIDE - 1:
            meter.advance(_STRIDE)
    for rank in range(size):
        starts[rank] = by_start[i64(starts[rank])]
    meter.finish()
    return packed(starts)


def suffix_ranks(order: "array[int]") -> "array[int]":
    """Return the place in `order` of each start. O(n)."""
    starts = vec[i32](order)
    ranks = _zeros(len(starts))
    for rank in range(len(starts)):
        ranks[i64(starts[rank])] = i32(rank)
    return packed(ranks)


def packed(values: vec[i32]) -> "array[int]":
    """Copy `values` to an array with no spare room."""
    result = array("i", [0]) * len(values)
    if len(values):
        memoryview(result)[:] = memoryview(values)
    return result


def _zeros(size: i64) -> vec[i32]:
    return vec[i32]([0] * size)


def _codes(text: str | bytes | Sequence[int]) -> tuple[vec[u8], vec[i32], i64]:
    """Return the letters, in bytes or else in words (the other is empty), and a bound on them."""
    if len(text) > _LONGEST:
        raise OverflowError(f"cannot index {len(text)} letters: the most is {_LONGEST}")
    if isinstance(text, bytes):
        return vec[u8](memoryview(text)), vec[i32](), 256
    numbers: Sequence[int]
    if isinstance(text, str):
        try:
            return _codes(text.encode("latin-1"))
        except UnicodeEncodeError:
            encoding = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"
            numbers = memoryview(text.encode(encoding, "surrogatepass")).cast("i")
    else:
        numbers = text
    try:
        wide = vec[i32](numbers)
    except OverflowError:
        return _codes(_ranked(numbers))
    top: i64 = 0
    for code in wide:
        if code < 0:
            raise ValueError(f"letters must not be negative, as {code} is")
        if i64(code) > top:
            top = i64(code)
    if top > 2 * len(wide) + 256:
        return _codes(_ranked(numbers))
    return vec[u8](), wide, top + 1


def _ranked(numbers: Sequence[int]) -> list[int]:
    ranks = {number: rank for rank, number in enumerate(sorted(set(numbers)))}
    return [ranks[number] for number in numbers]


def _at(narrow: vec[u8], wide: vec[i32], index: i64) -> i64:
    # Bytes keep four times as much of the text in the cache.
    if 0 <= index < len(narrow):
        return i64(narrow[index])
    return i64(wide[index])


def _prefetch(
    narrow: vec[u8], wide: vec[i32], order: vec[i32], start: i64, shift: i64, offset: i64
) -> i64:
    """Read the cells `offset + (entry >> shift)` for a batch of `order`, to have them in cache.

    Misses overlap in a loop this tight. In the loops that need the cells they come one by one.
    """
    total: i64 = 0
    stop = start + _BATCH
    if start < 0 or stop > len(order) or len(order) < _CACHED:
        return total
    for index in range(start, stop):
        entry = i64(order[index])
        cell = offset + ((entry & ~(entry >> 63)) >> shift)
        if cell < len(narrow):
            total += i64(narrow[cell])
        elif cell < len(wide):
            total += i64(wide[cell])
    return total


def _sort(narrow: vec[u8], wide: vec[i32], alphabet: i64, meter: _Meter) -> vec[i32]:
    """Sort a text that is not empty. Each level of recursion is at most half as long."""
    size = len(narrow) + len(wide)
    bounds = _bucket_bounds(narrow, wide, alphabet)
    valleys = _valleys(narrow, wide)
    count = len(valleys)
    order = _zeros(size)
    if count > 1:
        _seed(narrow, wide, bounds, valleys, order, meter)
        _induce_large(narrow, wide, bounds, order, False, meter)
        _induce_small(narrow, wide, bounds, order, False, meter)
        names, distinct = _name_valleys(narrow, wide, valleys, order, meter)
        if distinct < count:
            ranked = _sort(vec[u8](), names, distinct, meter)
            for rank in range(count):
                ranked[rank] = valleys[i64(ranked[rank])]
            valleys = ranked
        else:
            valleys = order[:count]
        for index in range(size):
            order[index] = 0
    _seed(narrow, wide, bounds, valleys, order, meter)
    _induce_large(narrow, wide, bounds, order, True, meter)
    _induce_small(narrow, wide, bounds, order, True, meter)
    return order


def _bucket_bounds(narrow: vec[u8], wide: vec[i32], alphabet: i64) -> vec[i32]:
    """Return where the suffixes with each first letter begin, and then the end of them all."""
    bounds = _zeros(alphabet + 1)
    for index in range(len(narrow) + len(wide)):
        bounds[_at(narrow, wide, index) + 1] += 1
    for letter in range(alphabet):
        bounds[letter + 1] += bounds[letter]
    return bounds


def _valleys(narrow: vec[u8], wide: vec[i32]) -> vec[i32]:
    """Return the starts of the valleys, ascending."""
    index = len(narrow) + len(wide) - 1
    free = index >> 1
    found = _zeros(free + 1)
    after = _at(narrow, wide, index)
    small_after: i64 = 0
    while index > 0:
        # Arithmetic in place of branches, which a processor cannot predict here.
        letter = _at(narrow, wide, index - 1)
        small = ((letter - after - small_after) >> 63) & 1
        found[free] = i32(index)
        free -= small_after & (small ^ 1)
        after = letter
        small_after = small
        index -= 1
    return found[free + 1 :]


def _seed(
    narrow: vec[u8],
    wide: vec[i32],
    bounds: vec[i32],
    valleys: vec[i32],
    order: vec[i32],
    meter: _Meter,
) -> None:
    """Put the valleys at the ends of their buckets, keeping their order."""
    tails = bounds[1:]
    index = len(valleys) - 1
    while index >= 0:
        if index & (_BATCH - 1) == 0:
            meter.fetched = _prefetch(narrow, wide, valleys, index - _BATCH, 0, 0)
        start = valleys[index]
        letter = _at(narrow, wide, i64(start))
        place = tails[letter] - 1
        tails[letter] = place
        order[i64(place)] = start
        index -= 1


def _induce_large(
    narrow: vec[u8], wide: vec[i32], bounds: vec[i32], order: vec[i32], keep: bool, meter: _Meter
) -> None:
    """Place the large suffixes, left to right.

    In both passes a positive entry asks for the suffix before it to be placed, and `~start` does
    not. This pass flips the entries for the next; without `keep` it erases those it has served.
    """
    size = len(order)
    heads = bounds[:]
    _place_large(narrow, wide, heads, order, size - 1)
    kept: i64 = -1 if keep else 0
    index: i64 = 0
    while index < size:
        steps = size - index if size - index < _STRIDE else _STRIDE
        stop = index + steps
        while index < stop:
            if index & (_BATCH - 1) == 0:
                meter.fetched = _prefetch(narrow, wide, order, index, 0, 0)
            entry = i64(order[index])
            order[index] = i32(~entry & (kept | entry >> 63))
            if entry > 0:
                _place_large(narrow, wide, heads, order, entry - 1)
            index += 1
        meter.advance(steps)


def _place_large(
    narrow: vec[u8], wide: vec[i32], heads: vec[i32], order: vec[i32], start: i64
) -> None:
    letter = _at(narrow, wide, start)
    if start > 0:
        start ^= (_at(narrow, wide, start - 1) - letter) >> 63
    place = heads[letter]
    heads[letter] = place + 1
    order[i64(place)] = i32(start)


def _induce_small(
    narrow: vec[u8], wide: vec[i32], bounds: vec[i32], order: vec[i32], keep: bool, meter: _Meter
) -> None:
    """Place the small suffixes, right to left. Without `keep`, only valleys end up below -1."""
    tails = bounds[1:]
    index = len(order)
    while index > 0:
        steps = index if index < _STRIDE else _STRIDE
        stop = index - steps
        while index > stop:
            if index & (_BATCH - 1) == 0:
                meter.fetched = _prefetch(narrow, wide, order, index - _BATCH, 0, 0)
            index -= 1
            entry = i64(order[index])
            if entry > 0:
                start = entry - 1
                letter = _at(narrow, wide, start)
                if start > 0:
                    start ^= (letter - _at(narrow, wide, start - 1)) >> 63
                else:
                    start = -1
                place = tails[letter] - 1
                tails[letter] = place
                order[i64(place)] = i32(start)
            elif keep:
                order[index] = i32(~entry)
        meter.advance(steps)


def _name_valleys(
    narrow: vec[u8], wide: vec[i32], valleys: vec[i32], order: vec[i32], meter: _Meter
) -> tuple[vec[i32], i64]:
    """Rank the stretches from each valley to the next; return the ranks, and how many differ.

    The valleys move to the front of `order`, sorted by stretch. No two are adjacent, so the rest
    of `order` has a slot for each, at half its start.
    """
    count: i64 = 0
    for index in range(len(order)):
        entry = i64(order[index])
        order[count] = i32(~entry)
        count -= (entry + 1) >> 63
    for index in range(count - 1):
        order[count + i64(valleys[index] >> 1)] = valleys[index + 1] - valleys[index] + 1
    order[count + i64(valleys[count - 1] >> 1)] = 0  # the last stretch is like no other
    distinct: i64 = 0
    previous: i64 = 0
    previous_length: i64 = -1
    for index in range(count):
        if index & (_BATCH - 1) == 0:
            meter.fetched = _prefetch(narrow, wide, order, index, 0, 0)
            meter.fetched += _prefetch(vec[u8](), order, order, index, 1, count)
        start = i64(order[index])
        slot = count + (start >> 1)
        length = i64(order[slot])
        same: i64 = -1
        if length == previous_length:
            same = 0
            while same < length and (
                _at(narrow, wide, start + same) == _at(narrow, wide, previous + same)
            ):
                same += 1
        if same != length:
            distinct += 1
            previous = start
            previous_length = length
        order[slot] = i32(distinct - 1)
    names = _zeros(count)
    for index in range(count):
        names[index] = order[count + i64(valleys[index] >> 1)]
    return names, distinct
