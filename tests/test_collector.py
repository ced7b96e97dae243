"""Plain data costs the cycle collector nothing, and every cycle is still collected."""

import gc
import weakref
from itertools import product

import pytest

from persist import Deque, History, Map, Set, SortedMap, SortedSet, Text, Vector, freeze, set_in
from persist._runtime._collector import has_shortcuts
from persist._runtime._tuples import joined, row_of
from persist.sets import UnionFind
from persist.strings import Trie
from tests.support.memory import reachable
from tests.support.users import Key

ITEMS = {f"key {number}": (number, "text") for number in range(2000)}


class Holder:
    """Closes a cycle, when it is given the container that holds it."""


class Word(str):
    """Unlike a plain string, it can hold attributes."""


def built(value, *edits):
    builder = value.builder()
    for edit in edits:
        edit(builder)
    return builder.build()


def assign_all(builder, value):
    for key in ITEMS:
        builder[key] = value


def churned(value):
    """Split and fuse nodes of a sorted map."""
    for number in range(500):
        value = value.set(f"key {number}!", 0).delete(f"key {number + 1000}")
    return value


def concatenated(queue):
    """Bury `queue` in stored triples, and repair both ends."""
    plain = Deque(ITEMS.values())
    return (plain + plain + (plain + queue + plain) + plain).rotate(99).rotate(-200)


PLAIN = {
    "Deque": lambda: Deque(ITEMS).append(Deque("ab")).popleft()[1],
    "Deque, concatenated": lambda: concatenated(Deque(range(99))),
    "SortedMap": lambda: churned(SortedMap(ITEMS)).set("new", SortedMap(a=1.5)),
    "SortedSet": lambda: (SortedSet(ITEMS) | SortedSet("abc")).split("key 7")[0],
    "Map": lambda: Map(ITEMS).set("new", Map(a=1.5)).delete("key 7"),
    "Map, built": lambda: built(Map(ITEMS), lambda b: assign_all(b, None)),
    "Set": lambda: (Set(ITEMS).add(Set("abc")) | Set(range(99))).remove("key 7"),
    "Trie": lambda: Trie(ITEMS).set("key", 0).set("a", 1).delete("key 7").with_prefix("k"),
    "UnionFind": lambda: UnionFind(range(512)).union("a", 7).remove(7).union(1, 2).add("b"),
    "Vector": lambda: Vector(ITEMS.values()).set(7, Vector("ab")).append(1.5).extend(range(99)),
    "Vector, edited": lambda: (Vector(ITEMS).insert(70, 0).delete(900)[5:] * 3).pop(99)[1],
    "Vector, built": lambda: built(Vector(ITEMS), lambda b: b.__setitem__(7, 0)),
    "Text": lambda: Text("line\n" * 999).insert(9, "a").insert(2000, "b").delete(70, 900),
    "Text, of a subclass": lambda: Text(Word("a" * 200)).append(Word("b" * 200)) + Word("c"),
    "freeze": lambda: set_in(freeze({"a": [{"b": 1}] * 99}), ["a", 7, "b"], [2]),
}
HOLDING = {
    "Trie": lambda x: Trie(a=0, b=x),
    "Trie.set": lambda x: Trie(a=0, ab=0, b=0).set("abc", x).set("b", 1).delete("a"),
    "Trie.set, a key": lambda x: Trie({(1,): 0}).set((1, x), 0).set((0,), 0),
    "Trie.with_prefix": lambda x: Trie(a=0, b=x).with_prefix("b"),
    "UnionFind": lambda x: UnionFind([1, x]),
    "UnionFind.add": lambda x: UnionFind().add(x),
    "UnionFind.remove": lambda x: UnionFind().add(x).union(0, 1).remove(0),
    "UnionFind.add, in a gap": lambda x: UnionFind("abc").remove("a").add(x),
    "UnionFind.union": lambda x: UnionFind(range(512)).union(x, 7),
    "UnionFind.union, with itself": lambda x: UnionFind().union(x, x),
    "Deque": lambda x: Deque([*ITEMS, x, *ITEMS]),
    "Deque.append": lambda x: Deque(ITEMS).append(x).popleft()[1],
    "Deque, concatenated": lambda x: concatenated(Deque([*range(9), x])),
    "SortedMap": lambda x: churned(SortedMap({**ITEMS, "key 1100!": x})),
    "SortedMap.set": lambda x: SortedMap(ITEMS).set("key 7", x).split("key 8")[0],
    "SortedMap, its key function": lambda x: SortedMap(key=lambda key, x=x: key).set(1, 0),
    "SortedSet": lambda x: SortedSet([(1, x)]),
    "SortedSet.add": lambda x: SortedSet(ITEMS.values()).add((-1, x)).remove((7, "text")),
    "SortedSet, its key function": lambda x: SortedSet(key=lambda key, x=x: key).add(1),
    "Vector": lambda x: Vector(Vector([*ITEMS, x, *ITEMS])),
    "Vector, short": lambda x: Vector([x]),
    "Vector.set": lambda x: Vector(ITEMS).set(7, x).set(8, 0).set(900, 0),
    "Vector.set, in the tail": lambda x: Vector(ITEMS).set(-1, x),
    "Vector.append": lambda x: Vector(ITEMS).append(x).extend(range(99)),
    "Vector.extend": lambda x: Vector(ITEMS).extend([*range(99), x, *range(99)]),
    "Vector.extend, by few": lambda x: Vector(ITEMS).extend([x]),
    "Vector.insert": lambda x: Vector(ITEMS).insert(70, x).insert(70, 0).delete(72),
    "Vector, sliced": lambda x: Vector(ITEMS).set(70, x)[69:900][:9],
    "Vector, joined": lambda x: Vector(ITEMS)[:99] + Vector(ITEMS).set(70, x)[69:],
    "Vector, joined at its tail": lambda x: Vector(ITEMS).append(x) + Vector(ITEMS),
    "Vector, built": lambda x: built(Vector(ITEMS), lambda b: b.__setitem__(7, x)),
    "Vector's iterator": lambda x: iter(Vector(ITEMS).set(7, x)),
    "freeze": lambda x: freeze({"a": [{"b": x, "c": 1}]}),
    "set_in": lambda x: set_in(freeze({"a": [{"b": 1}] * 99}), ["a", 7, "b"], x),
    "History": lambda x: History(0).commit(x).commit(1).undo().undo().commit(2),
    "History, coalesced": lambda x: History(0).commit(1, "", "run").commit(x, "", "run"),
    "History, cleared": lambda x: History(0).commit(x).tag("a").clear(),
    "Map": lambda x: Map({**ITEMS, "x": x}),
    "Map.set": lambda x: Map(ITEMS).set("key 7", x).set("key 8", 0).delete("key 9"),
    "Map.set, a key": lambda x: Map(ITEMS).set(x, 0),
    "Map.set, a colliding key": lambda x: Map({Key(1, 0): 0}).set(Key(2, 0), x),
    "Map.update": lambda x: Map(ITEMS).update({**dict.fromkeys(ITEMS), "key 1999": x}),
    "Map of a Map": lambda x: Map(Map(a=Map(b=(x,)))),
    "Map, built": lambda x: built(
        Map(ITEMS), lambda b: assign_all(b, None), lambda b: b.__setitem__("key 7", x)
    ),
    "MapBuilder": lambda x: Map(ITEMS).builder().__ior__({"key 7": x}),
    "Set": lambda x: Set(Set([*ITEMS, x])),
    "Set.add": lambda x: Set(ITEMS).add(x).remove("key 7"),
    "Set.union": lambda x: Set(ITEMS) | Set([x]),
    "Set, built": lambda x: built(Set(), lambda b: b.update(ITEMS), lambda b: b.add(x)),
}


@pytest.mark.parametrize("name", PLAIN)
def test_plain_data_is_watched_only_without_the_shortcuts(name):
    gc.collect()  # which untracks the tuples among the items
    value = PLAIN[name]()
    if has_shortcuts():
        assert [type(node) for node in reachable(value).values() if gc.is_tracked(node)] == []
    else:
        assert gc.is_tracked(value)


@pytest.mark.parametrize("name", HOLDING)
def test_cycles_are_collected(name):
    holder = Holder()
    holder.container = HOLDING[name](holder)
    reference = weakref.ref(holder)
    del holder
    gc.collect()
    assert reference() is None


def test_joined_rows_are_watched_if_either_part_is():
    plain, holding = row_of([1, "a"]), row_of([[]])
    for left, right in product([(), plain, holding], repeat=2):
        row = joined(left, right)
        assert row == left + right
        if holding in (left, right):
            assert gc.is_tracked(row)
        elif has_shortcuts():
            assert not gc.is_tracked(row)


def test_an_empty_dict_may_close_a_cycle_later():
    """CPython leaves such a dict untracked until it is given a container."""
    inner, holder = {}, Holder()
    inner.update(holder=holder, outer=Map(inner=inner))
    reference = weakref.ref(holder)
    del inner, holder
    gc.collect()
    assert reference() is None
