import random
from array import array
from itertools import pairwise, product

import pytest

from persist.strings._suffixes._range_minimum import RangeMinimum
from persist.strings._suffixes._sorting import common_prefixes, suffix_order
from tests.strings.indexes.texts import TEXTS, random_text


def shared_length(one, other):
    differences = (
        at for at, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]
    )
    return next(differences, min(len(one), len(other)))


def check(text):
    order = suffix_order(text)
    assert order.typecode == "i"
    assert list(order) == sorted(range(len(text)), key=lambda start: text[start:])
    shared = [shared_length(text[a:], text[b:]) for a, b in pairwise(order)]
    assert list(common_prefixes(text, order)) == [0, *shared][: len(text)]


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_hard_texts(text):
    check(text)


def test_every_short_text():
    for size in range(7):
        for letters in product("abc", repeat=size):
            check("".join(letters))


def test_random_texts():
    for seed in range(100):
        check(random_text(seed * 2, "abcd"[: 2 + seed % 3], seed))


@pytest.mark.parametrize("top", [1, 3, 300, 10**6, 2**31, 2**70])
def test_integers(top):
    check(random.Random(top).choices([0, top // 2, top], k=90))


def test_negative_letters_are_refused():
    with pytest.raises(ValueError, match="negative"):
        suffix_order([1, -1])


@pytest.mark.parametrize("size", [1, 30, 31, 32, 62, 63, 124, 1000])
@pytest.mark.parametrize("spread", [2, 500])
def test_range_minimum_is_the_leftmost(size, spread):
    draw = random.Random(size)
    values = array("i", draw.choices(range(-spread, spread), k=size))
    minima = RangeMinimum(values)
    for _ in range(300):
        start, stop = sorted(draw.sample(range(size + 1), 2))
        least = min(values[start:stop])
        assert minima.minimum(start, stop) == least
        assert minima.position(start, stop) == values.index(least, start)


@pytest.mark.parametrize(("size", "start", "stop"), [(0, 0, 0), (3, 1, 1), (3, -1, 2), (3, 0, 4)])
def test_bad_ranges_are_refused(size, start, stop):
    with pytest.raises(ValueError, match="empty or out of bounds"):
        RangeMinimum(array("i", range(size))).position(start, stop)


def test_a_text_long_enough_for_prefetching_and_several_strides():
    text = random_text(70_000, "abcdefgh")
    assert list(suffix_order(text)) == sorted(range(len(text)), key=lambda i: text[i : i + 30])
