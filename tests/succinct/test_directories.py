"""The time and space of `BitVector` on the bits that are hardest for its select directory."""

import random
import tracemalloc
from functools import partial

import pytest

from persist.succinct import BitVector, EliasFano
from tests.support.steps import interpreted_only, lines_run

LENGTH = 2**20
LONG = 136 * 512  # the last 64 of a group that fills eight blocks are just too long to be searched

PATTERNS = {
    "two ends": [0, LENGTH - 1],
    "very sparse": range(5, LENGTH, 70_001),
    "sparse": range(0, LENGTH, 1100),
    "groups just short": range(0, LENGTH, 15),
    "groups just long": range(0, LENGTH, 17),
    "clusters": [start + i for start in range(0, LENGTH - 999, 300_000) for i in range(999)],
    "most tables": [
        start + i for start in range(0, LENGTH - LONG, LONG) for i in (*range(4095), LONG - 1)
    ],
}


def with_bit_at(bit, positions):
    data = bytearray([0 if bit else 255]) * (LENGTH // 8)
    for position in positions:
        data[position >> 3] ^= 1 << (position & 7)
    return BitVector.from_bytes(data)


@pytest.fixture(
    scope="module", params=[(bit, name) for bit in (0, 1) for name in PATTERNS], ids=str
)
def case(request):
    bit, name = request.param
    return bit, PATTERNS[name], with_bit_at(bit, PATTERNS[name])


def sample(size, count):
    return [0, size - 1, *random.Random(0).sample(range(size), min(size, count))]


def test_select_finds_both_bits(case):
    bit, positions, vector = case
    selects, ranks = (vector.select0, vector.select1), (vector.rank0, vector.rank1)
    for k in [*sample(len(positions), 500), *range(4095, len(positions), 4096)]:
        assert (selects[bit](k), ranks[bit](positions[k])) == (positions[k], k)
    for k in sample(LENGTH - len(positions), 100):
        position = selects[1 - bit](k)
        assert (vector[position], ranks[1 - bit](position)) == (1 - bit, k)


def test_size(case):
    assert LENGTH < 8 * case[2].nbytes < 1.08 * LENGTH


@interpreted_only
def test_queries_take_a_bounded_number_of_steps(case, monkeypatch):
    bit, positions, vector = case
    select = vector.select1 if bit else vector.select0
    probes, before = [], type(vector._bits)._before
    monkeypatch.setattr(
        type(vector._bits), "_before", lambda *where: probes.append(where) or before(*where)
    )
    for k in sample(len(positions), 30):
        probes.clear()
        assert lines_run(partial(select, k)) < 300
        assert len(probes) <= 8  # a search of all the blocks would take 12
        assert lines_run(partial(vector.rank1, positions[k])) < 110


@pytest.mark.parametrize(
    "make",
    [
        lambda: BitVector.from_bytes(random.Random(0).randbytes(50_000)),
        lambda: with_bit_at(1, PATTERNS["sparse"]),
        lambda: EliasFano(range(0, 2**40, 2**26)),
    ],
)
@pytest.mark.no_cover
def test_nbytes_is_what_stays_allocated(make):
    make()
    tracemalloc.start()
    try:
        value = make()
        held = tracemalloc.get_traced_memory()[0]
        nbytes = value.nbytes
        del value
        freed = held - tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert nbytes <= freed < nbytes + 1000
