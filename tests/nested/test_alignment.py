import random
from collections import deque

import pytest
from pyrsistent import pvector

from persist import Deque, Text, Vector, freeze
from persist._arguments import is_same
from persist.nested._alignment import align
from persist.nested._kinds import spliced

SEQUENCES = [Vector, Deque, tuple, list, deque, pvector]


def checked(old, new):
    """Align, and check that the hunks turn `old` into `new`."""
    hunks = align(old, new)
    before, after, rebuilt, position = list(old), list(new), [], 0
    for start, stop, new_start, new_stop in hunks:
        assert position <= start <= stop <= len(before)
        assert start < stop or new_start < new_stop
        rebuilt += before[position:start]
        assert len(rebuilt) == new_start <= new_stop <= len(after)
        rebuilt += after[new_start:new_stop]
        position = stop
    rebuilt += before[position:]
    assert len(rebuilt) == len(after)
    assert all(map(is_same, rebuilt, after))
    return hunks


def text_of(items):
    return Text("".join(items))


@pytest.mark.parametrize("make", [*SEQUENCES, text_of])
def test_hunks_rebuild_any_version_from_any_other(make):
    rng = random.Random(1)

    def items(count):
        if make is text_of:
            return "".join(rng.choices("ab\né😀"[: rng.randint(1, 5)], k=count))
        choices = [0, 1, True, 1.0, 0.0, -0.0, None, "a", b"a", float("nan"), (1, count), {"a": []}]
        return rng.choices(choices[: rng.randint(1, 12)], k=count)

    for size in [0, 1, 5, 33, 200, 1500]:
        pool = [make(items(size)), make(items(size))]
        for _ in range(25):
            value = rng.choice(pool)
            start = rng.randint(0, len(value))
            stop = min(len(value), start + rng.choice([0, 1, 3, 100]))
            pool.append(spliced(value, start, stop, items(rng.choice([0, 1, 2, 70]))))
            if size < 1000 and rng.random() < 0.2:
                pool.append(value + rng.choice(pool))
            checked(rng.choice(pool), pool[-1])


@pytest.mark.parametrize("make", SEQUENCES)
def test_one_item_at_the_front_is_one_hunk(make):
    old = make(range(5000))
    assert checked(old, spliced(old, 0, 0, ["x"])) == [(0, 0, 0, 1)]
    assert checked(old, make(["x", *old])) == [(0, 0, 0, 1)]
    assert checked(old, make(list(old))) == []


def test_an_item_is_paired_with_its_old_self_beside_an_insertion():
    old = freeze([{"id": n, "pos": {"x": 0}, "tags": ["a"]} for n in range(100)])
    changed = old.set(50, old[50].set("pos", 1))
    extra = freeze({"id": -1, "pos": {"x": 5}, "tags": ["a"]})
    assert checked(old, changed.insert(50, extra)) == [(50, 50, 50, 51), (50, 51, 51, 52)]
    assert checked(old, changed.insert(51, extra)) == [(50, 51, 50, 51), (51, 51, 51, 52)]
