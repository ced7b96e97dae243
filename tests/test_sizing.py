"""A memory profiler finds what tracemalloc does, in every build."""

import gc
import sys
import tracemalloc

import pytest
from pympler.asizeof import asizeof

from persist import (
    Bag,
    Deque,
    History,
    Map,
    Set,
    SortedList,
    SortedMap,
    SortedSet,
    Text,
    Vector,
    freeze,
)
from persist.geometry import KdTree, RangeTree
from persist.mutable import VebSet, XFastSet, YFastSet
from persist.sets import IntSet, UnionFind
from persist.strings import SuffixArray, Trie
from persist.succinct import BitVector
from persist.versioning import PersistentArray
from tests.support.memory import reachable

SIZE = 3000


def words():
    return [f"word {number}" for number in range(SIZE)]


def pairs():
    return {word: number + 0.5 for number, word in enumerate(words())}


def filled(builder, method):
    for word in words():
        getattr(builder, method)(word)
    return builder


def history():
    result = History(Map())
    for word in words()[:1000]:
        result = result.commit(result.state.set(word, 0), word)
    return result


STRUCTURES = {
    "Map": lambda: Map(pairs()),
    "Map, of keys with one hash": lambda: Map(
        {n * sys.hash_info.modulus: "x" * n for n in range(400)}
    ),
    "Set": lambda: Set(words()),
    "Bag": lambda: Bag(words()),
    "Vector": lambda: Vector(words()),
    "Deque": lambda: Deque(words()),
    "Text": lambda: Text("\n".join(words() * 9)),
    "SortedMap": lambda: SortedMap(pairs()),
    "SortedSet": lambda: SortedSet(words()),
    "SortedList": lambda: SortedList(words()),
    "MapBuilder": lambda: filled(Map().builder(), "setdefault"),
    "SetBuilder": lambda: filled(Set().builder(), "add"),
    "BagBuilder": lambda: Bag(words()).builder(),
    "VectorBuilder": lambda: filled(Vector().builder(), "append"),
    "SortedMapBuilder": lambda: filled(SortedMap().builder(), "setdefault"),
    "SortedSetBuilder": lambda: filled(SortedSet().builder(), "add"),
    "SortedListBuilder": lambda: filled(SortedList().builder(), "add"),
    "nested": lambda: freeze([{"name": word, "tags": [word + "!"]} for word in words()[:500]]),
    "History": history,
    "Trie": lambda: Trie(pairs()),
    "IntSet": lambda: IntSet(range(0, 999 * SIZE, 999)),
    "VebSet": lambda: VebSet(32, range(0, 999 * SIZE, 999)),
    "XFastSet": lambda: XFastSet(12, range(SIZE)),
    "YFastSet": lambda: YFastSet(32, range(0, 999 * SIZE, 999)),
    "UnionFind": lambda: UnionFind(words()),
    "PersistentArray": lambda: PersistentArray(words()),
}
# These hold librt's arrays, which a profiler can size only from inside a compiled object.
PACKED = {
    "BitVector": lambda: BitVector([1, 0, 0] * 100 * SIZE),
    "SuffixArray": lambda: SuffixArray("".join(words())),
    "RangeTree": lambda: RangeTree([(n + 0.5, n % 97 + 0.5) for n in range(SIZE)]),
    "KdTree": lambda: KdTree([(n + 0.5, n % 97 + 0.5) for n in range(SIZE)]),
}


def walked(*values):
    return sum(map(sys.getsizeof, reachable(*values).values()))


def traced(make):
    """Return what `make` returns, and the bytes that it keeps allocated."""
    values, totals = [], []
    tracemalloc.start()
    try:
        # The first one fills caches, and uses up the freed nodes that the shortcuts keep for reuse.
        for _ in range(2):
            values.append(make())
            gc.collect()  # empties CPython's lists of freed objects
            totals.append(tracemalloc.get_traced_memory()[0])
        return values[1], totals[1] - totals[0]
    finally:
        tracemalloc.stop()


def check_sizes(make):
    value, size = traced(make)
    assert walked(value) == pytest.approx(size, rel=0.2)
    assert asizeof(value) == pytest.approx(size, rel=0.2)


@pytest.mark.parametrize("name", STRUCTURES)
def test_profilers_agree_with_tracemalloc(name):
    check_sizes(STRUCTURES[name])


@pytest.mark.parametrize("name", PACKED)
def test_packed_numbers_are_counted(name):
    check_sizes(PACKED[name])


@pytest.mark.parametrize("measure", [walked, asizeof])
@pytest.mark.parametrize(
    ("name", "update"),
    [
        ("Map", lambda old: old.set("new", 0)),
        ("Set", lambda old: old.add("new")),
        ("Vector", lambda old: old.set(7, "new")),
        ("Deque", lambda old: old.append("new")),
        ("Text", lambda old: old.insert(7, "new")),
        ("SortedMap", lambda old: old.set("new", 0)),
        ("History", lambda old: old.commit("new")),
    ],
)
def test_what_versions_share_is_counted_once(name, update, measure):
    old = STRUCTURES[name]()
    alone = measure(old)
    assert alone < measure(old, update(old)) < 1.05 * alone
