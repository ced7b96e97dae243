import random
from bisect import bisect_left
from itertools import pairwise
from math import log, log2

import pytest
from mypy_extensions import i32

from persist._runtime._packed import vec
from persist.geometry import RangeTree
from persist.geometry._ranges import _buckets, _range_core
from tests.geometry.test_kd_tree import scattered
from tests.support.cache import misses, simulated_memory
from tests.support.rules import require
from tests.support.steps import interpreted_only


def keys_in(order, size):
    keys = list(range(size))
    if order == "shuffled":
        random.Random(size).shuffle(keys)
    return keys[::-1] if order == "falling" else keys


@pytest.mark.parametrize("order", ["rising", "falling", "shuffled"])
def test_the_active_buckets_at_every_floor(order):
    size, width = 150, 12
    slab_of = [key // width for key in keys_in(order, size)]
    buckets = _buckets.sweep(list(reversed(range(size))), width, vec[i32](slab_of))
    require(len(buckets) == 2 * 13 - 1, "s slabs make 2s - 1 buckets")
    require(all(len(b.heights) <= width for b in buckets), "a bucket is no bigger than a slab")
    for floor in range(size):
        cover = {s: b for b in buckets if b.floor <= floor for s in range(b.first, b.last + 1)}
        above = [[h for h in b.heights if h >= floor] for b in dict.fromkeys(cover.values())]
        held = sorted(height for heights in above for height in heights)
        require(held == list(range(floor, size)), "the active buckets hold each point once")
        require(all(len(a + b) > width for a, b in pairwise(above)), "neighbours repay a visit")


@pytest.mark.parametrize("order", ["rising", "falling", "shuffled"])
def test_three_sided_queries_through_several_levels_of_recursion(order):
    rng, keys = random.Random(0), keys_in(order, 300)
    cells = _buckets.Builder(keys, 2).build(0, 300)
    for _ in range(150):
        first, last = sorted(rng.choices(range(300), k=2))
        floor, found = rng.randrange(300), []
        _buckets.report(cells, 0, first, last, floor, found)
        assert sorted(found) == [h for h in range(floor, 300) if first <= keys[h] <= last]


@interpreted_only
@pytest.mark.parametrize("size", [400, 4000])
def test_transfers_are_logarithmic_plus_the_blocks_of_the_answer(size, monkeypatch):
    monkeypatch.setattr(_range_core, "SCAN_LEVEL", 5)

    def traced(values):
        cells = memory.new_cells(len(values))
        cells[:] = values
        return cells

    points = sorted(scattered(size))
    with simulated_memory() as memory:
        tree = RangeTree(points)._tree
        tree.y_ranks = traced(tree.y_ranks)
        tree.xs.shape = tree.ys.shape = traced(tree.xs.shape)
        tree.levels = [[traced(node) for node in level] for level in tree.levels]
        assert memory.allocated < size * log2(size) ** 2
        by_x = traced(points)
    thin = 0.4 + 4 / size
    wide, tall, big = (0.1, 0.9, 0.4, thin), (0.4, thin, 0.1, 0.9), (0.2, 0.7, 0.3, 2)
    scan = memory.addresses(lambda: by_x[bisect_left(by_x, (0.1,)) : bisect_left(by_x, (0.9,))])
    for box in wide, tall, big:
        trace = memory.addresses(lambda box=box: tree.search(*box))
        for block in 4, 16, 64:
            bound = 30 * log(size, block) + 4 * len(tree.search(*box)) / block
            assert misses(trace, block=block, cache=16 * block) < bound
            if box is wide and size == 4000 and block < 64:
                assert bound < misses(scan, block=block, cache=16 * block)
