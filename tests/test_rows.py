"""The row functions mean the same in both builds."""

import struct
from array import array
from itertools import product

import pytest

from persist._runtime._collector import has_shortcuts
from persist._runtime._tuples import (
    bridged,
    count_identical,
    inserted,
    joined,
    packed_item,
    removed,
    replaced,
    replaced_two,
    row_from,
    row_item,
    row_of,
    row_slice,
    with_triple,
)

ROW = tuple(range(40))
PLACES = [0, 1, 21, 39, 40]


def test_row_from_is_a_slice():
    for start, stop in product(PLACES, repeat=2):
        if start <= stop:
            assert row_from(list(ROW), start, stop) == ROW[start:stop]


@pytest.mark.parametrize("middle", [(), ("a", "b")])
def test_bridged_joins_a_prefix_and_a_suffix(middle):
    right = ROW[::-1]
    for stop, start in product(PLACES, repeat=2):
        assert bridged(ROW, stop, middle, right, start) == ROW[:stop] + middle + right[start:]


@pytest.mark.parametrize("length", [1, 2, 20, 21, 40])
def test_edits_are_those_of_a_list(length):
    row = row_of(list(ROW[:length]))
    assert joined(row, row) == row + row
    for index in {0, length // 2, length - 1}:
        before, after = row[:index], row[index + 1 :]
        assert row_item(row, index) == index
        assert row_slice(row, index, length) == row[index:]
        assert replaced(row, index, "x") == (*before, "x", *after)
        assert replaced_two(row, index, "x", 0, "y") == ("y", *(*before, "x", *after)[1:])
        assert inserted(row, index + 1, "x") == (*before, index, "x", *after)
        assert removed(row, index) == before + after


def test_with_triple_writes_the_low_words():
    words = struct.pack("<3I", 258, 2**32 - 1, 7)
    assert with_triple(b"abcd", 1, 3, 258, -1, 2**40 + 7) == b"a" + words + b"d"


def test_count_identical_stops_at_an_end_or_at_two_objects():
    assert count_identical(ROW, 5, ROW[3:20], 2) == 15
    assert count_identical(ROW, 40, ROW, 0) == 0
    assert count_identical((None, [], None), 0, (None, [], None), 0) == 1


def test_packed_item_reads_what_array_wrote():
    numbers = [0, 1, 258, 2**32 - 1]
    assert [packed_item(array("I", numbers).tobytes(), index) for index in range(4)] == numbers


@pytest.mark.skipif(not has_shortcuts(), reason="only the C forms could read out of bounds")
@pytest.mark.parametrize("place", [-1, 41])
def test_positions_are_checked(place):
    for call in [
        lambda: row_item(ROW, place),
        lambda: row_slice(ROW, place, 40),
        lambda: row_slice(ROW, 0, place),
        lambda: replaced(ROW, place, None),
        lambda: replaced_two(ROW, 0, None, place, None),
        lambda: inserted(ROW, place, None),
        lambda: removed(ROW, place),
        lambda: with_triple(bytes(40), 0, place, 1, 2, 3),
        lambda: row_from(list(ROW), place, 40),
        lambda: row_from(list(ROW), 0, place),
        lambda: bridged(ROW, place, (), ROW, 0),
        lambda: bridged(ROW, 0, (), ROW, place),
        lambda: count_identical(ROW, place, ROW, 0),
        lambda: count_identical(ROW, 0, ROW, place),
        lambda: packed_item(bytes(4 * 41 + 3), place),
    ]:
        with pytest.raises(IndexError):
            call()
