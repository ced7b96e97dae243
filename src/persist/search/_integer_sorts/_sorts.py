"""The public integer sorts, which bring any integers to distinct natural numbers and back."""

from collections.abc import Iterable
from functools import partial
from operator import index
from random import Random
from typing import SupportsIndex

from persist.search._integer_sorts._packed import keys_per_word, packed_sort
from persist.search._integer_sorts._reduction import Sort, bucket_sort, reducing, sort_by_halves
from persist.search._integer_sorts._signatures import sort_by_signatures

# Packing needs a word of well over log^2 n bits, which 64 bits are not for any interesting n.
NARROWEST_WORD = 1024


def kirkpatrick_reisch_sort(items: Iterable[SupportsIndex], /) -> list[int]:
    """Return the integers in ascending order, by halving their length until buckets can sort them.

    Costs O(n + n log(w / log n)) expected operations on words as wide as the keys, w bits.

    >>> from persist.search import kirkpatrick_reisch_sort
    >>> kirkpatrick_reisch_sort([5, -2, 2**70, 5])
    [-2, 5, 5, 1180591620717411303424]
    """
    counts = _tally(items)
    return _sort_with(counts, reducing(sort_by_halves, len(counts).bit_length(), bucket_sort))


def packed_merge_sort(items: Iterable[SupportsIndex], /) -> list[int]:
    """Return the integers in ascending order, by shortening them and merging many to a word.

    Costs O(n log log n) expected operations on words as wide as the keys, or of 1,024 bits if
    that is more.

    >>> from persist.search import packed_merge_sort
    >>> packed_merge_sort([3, -1, 2, 3])
    [-1, 2, 3, 3]
    """
    counts = _tally(items)
    return _sort_with(counts, reducing(sort_by_halves, *_packing(counts)))


def signature_sort(items: Iterable[SupportsIndex], /, *, seed: int = 0) -> list[int]:
    """Return the integers in ascending order, by sorting short hashes (signatures) of their parts.

    Words have the same width as in `packed_merge_sort`. Costs O(n) expected operations if they have
    at least (log n)^(2 + e) bits for a fixed e > 0, and O(n log log n) otherwise. If two signatures
    collide, it tries another hash function, so `seed` affects the time but never the result.

    >>> from persist.search import signature_sort
    >>> signature_sort([3**900, -7, 2**900], seed=1) == [-7, 2**900, 3**900]
    True
    """
    random = Random(index(seed))
    counts = _tally(items)
    room, short_sort = _packing(counts)
    step = partial(sort_by_signatures, room=room, short_sort=short_sort, random=random)
    return _sort_with(counts, reducing(step, room, short_sort))


def _tally(items: Iterable[SupportsIndex]) -> dict[int, int]:
    counts: dict[int, int] = {}
    for item in items:
        key = index(item)
        counts[key] = counts.get(key, 0) + 1
    return counts


def _packing(keys: dict[int, int]) -> tuple[int, Sort]:
    """Return the most bits that a packed key may have, and the sort of such keys."""
    word = max(NARROWEST_WORD, (max(keys, default=0) - min(keys, default=0)).bit_length())
    lanes = keys_per_word(len(keys))
    return word // lanes - 1, partial(packed_sort, lanes=lanes)


def _sort_with(counts: dict[int, int], sort: Sort) -> list[int]:
    if not counts:
        return []
    least = min(counts)
    offsets = sort([key - least for key in counts], (max(counts) - least).bit_length())
    keys = [offset + least for offset in offsets]
    return [key for key in keys for _ in range(counts[key])]
