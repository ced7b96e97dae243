import copy
import dataclasses
import pickle
from collections import deque, namedtuple
from random import Random

import attrs
import pyrsistent
import pytest
from hypothesis import given
from hypothesis import strategies as st

from persist import (
    ABSENT,
    Bag,
    Conflict,
    Deque,
    Map,
    MergeConflict,
    Set,
    SortedMap,
    SortedSet,
    Text,
    Vector,
    freeze,
    merge,
)
from persist.graphs import Graph
from persist.nested._merge._virtual_base import merge_over

SEQUENCES = [Vector, Deque, tuple, list, deque, pyrsistent.pvector]
Pair = namedtuple("Pair", "x y")


@attrs.frozen
class Span:
    x: int
    y: int = attrs.field()

    @y.validator
    def _check(self, _, y):
        if y < self.x:
            raise ValueError("backwards")


@dataclasses.dataclass(frozen=True)
class Point:
    x: int
    y: int


class Cell(pyrsistent.PClass):
    x = pyrsistent.field()
    y = pyrsistent.field()


class Row(pyrsistent.PRecord):
    x = pyrsistent.field()
    y = pyrsistent.field()


def conflicts(base, ours, theirs):
    with pytest.raises(MergeConflict) as caught:
        merge(base, ours, theirs)
    return list(caught.value.conflicts)


flat = st.dictionaries(st.sampled_from("abcd"), st.integers(0, 2))


@pytest.mark.parametrize("make", [Map, SortedMap, dict, pyrsistent.pmap])
@given(flat, flat, flat)
def test_maps_agree_with_a_merge_key_by_key(make, base, ours, theirs):
    expected, clashes, seen = {}, set(), []
    for key in "abcd":
        b, o, t = (side.get(key, ABSENT) for side in (base, ours, theirs))
        if b != o != t != b:
            clashes.add(Conflict((key,), b, o, t))
        expected[key] = o if t == b else t
    sides = [make(side) for side in (base, ours, theirs)]
    result = merge(*sides, lambda conflict: seen.append(conflict) or conflict.theirs)
    assert dict(result) == {key: value for key, value in expected.items() if value is not ABSENT}
    assert type(result) is type(sides[0])
    assert set(seen) == clashes == set(conflicts(*sides) if clashes else ())
    assert sides == [base, ours, theirs]


@pytest.mark.parametrize("make", [Set, SortedSet, set, frozenset, pyrsistent.pset])
@given(*[st.frozensets(st.integers(0, 5))] * 3)
def test_sets_keep_every_addition_and_removal(make, base, ours, theirs):
    result = merge(make(base), make(ours), make(theirs))
    assert set(result) == (ours & theirs) | ((ours | theirs) - base)
    assert type(result) is type(make(base))


values = st.recursive(
    st.sampled_from([0, 1, True, "a"]) | st.text("ab", max_size=5).map(Text),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from("xy"), inner),
    max_leaves=10,
)


@given(values, values)
def test_one_change_or_the_same_change_twice_is_kept_once(base, changed):
    for sides in (base, changed), (changed, base), (changed, changed):
        assert merge(freeze(base), *map(freeze, sides)) == changed


@pytest.mark.parametrize("make", [*SEQUENCES, lambda codes: Text("".join(map(chr, codes)))])
@pytest.mark.parametrize("seed", range(25))
def test_separate_edits_are_all_kept_and_shared_ones_once(make, seed):
    random = Random(seed)
    items = list(range(1000, 1000 + random.choice([30, 300])))
    base, ours, theirs, expected = make(items), items[:], items[:], items[:]
    for place in sorted(random.sample(range(0, len(items), 4), 6), reverse=True):
        stop = place + random.randrange(3)
        new = [5000 + 4 * place + n for n in range(random.randrange(3))]
        for side in [expected, *random.choice([[ours], [theirs], [ours, theirs]])]:
            side[place:stop] = new
    for sides in (ours, theirs), (theirs, ours):
        result = merge(base, *map(make, sides), text="chars")
        assert result == make(expected)
        assert type(result) is type(base)


@pytest.mark.parametrize("make", [Text, Vector])
@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    [
        ("abcd", "aXcd", "abYd", "aXYd"),
        ("abcd", "aXbcd", "aYcd", "aXYcd"),
        ("abcd", "abXcd", "acd", "aXcd"),
        ("abcd", "acd", "abd", "ad"),
        ("abcd", "abXcd", "abXYd", "abXYd"),
        ("abcd", "abXcd", "aYXcd", "aYXcd"),
        ("abcd", "abcdX", "abcYX", "abcYX"),
        ("abcd", "abZcd", "abXYd", "abZXYd"),
        ("abcde", "ade", "abe", "ae"),
        ("one two", "one big two!", "One big two", "One big two!"),
        ("xaaay", "xaay!", "?xaay", "?xaay!"),
    ],
)
def test_neighbouring_and_repeated_edits(make, base, ours, theirs, expected):
    assert merge(make(base), make(ours), make(theirs), text="chars") == make(expected)
    assert merge(make(base), make(theirs), make(ours), text="chars") == make(expected)


@pytest.mark.parametrize("make", [Text, Vector])
@given(*[st.text("abc", max_size=8)] * 3)
def test_the_sides_can_be_swapped(make, base, ours, theirs):
    one = merge(make(base), make(ours), make(theirs), lambda conflict: conflict.ours)
    assert one == merge(make(base), make(theirs), make(ours), lambda conflict: conflict.theirs)


@pytest.mark.parametrize("place", [0, 50, 51, 100])
def test_fields_of_a_shifted_item(place):
    base = freeze([{"id": n, "x": 0, "y": 0} for n in range(100)])
    ours = base.set(50, base[50].set("x", 1))
    theirs = base.set(50, base[50].set("y", 2)).insert(place, Map(id=-1, x=9, y=9))
    expected = base.set(50, Map(id=50, x=1, y=2)).insert(place, theirs[place])
    assert merge(base, ours, theirs) == merge(base, theirs, ours) == expected
    clash = base.set(50, base[50].set("y", 3))
    assert conflicts(base, theirs, clash) == [Conflict((50, "y"), 0, 2, 3)]


@pytest.mark.parametrize("make", [Pair, Span, Point, Cell, Row])
def test_records(make):
    result = merge(make(x=0, y=5), make(x=1, y=5), make(x=0, y=6))
    assert (result, type(result)) == (make(x=1, y=6), make)
    assert conflicts(*[make(x=x, y=5) for x in range(3)]) == [Conflict(("x",), 0, 1, 2)]


def test_a_merged_record_is_valid():
    with pytest.raises(ValueError, match="backwards"):
        merge(Span(0, 9), Span(5, 9), Span(0, 3))
    with pytest.raises(TypeError, match="cannot be deleted"):
        merge(Point(0, 0), Point(1, 0), Point(2, 0), lambda _: ABSENT)
    assert merge(Cell(x=0, y=0), Cell(x=1, y=0), Cell(x=0)) == Cell(x=1)


def test_order_of_keys():
    base = Map(a=1, b=2)
    assert list(merge(base, Map(b=2, a=1, o=0), Map(z=0, a=5, b=2, y=0))) == list("baozy")
    assert merge(Map(k=base), Map(), Map(k=Map(b=2, a=1))) == {}
    assert merge(Vector([base]), Vector(), Vector([Map(b=2, a=1)])) == []
    assert list(merge(Map(), Map(k=base), Map(k=Map(b=2, a=1)))["k"]) == ["a", "b"]


def test_types_count():
    assert len(conflicts(Map(a=1), Map(a=True), Map(a=1.0))) == 1
    assert len(conflicts(Set(), Set([1]), Set([True]))) == 1
    assert repr(merge(Set(), Set([1]), Set([True]), lambda c: c.theirs)) == repr(Set([True]))
    for sides in (Map({1: "b"}), Map({True: "a"})), (Map({True: "a"}), Map({1: "b"})):
        assert repr(merge(Map({1: "a"}), *sides)) == "Map({True: 'b'})"


def test_sorted_members_need_no_hash():
    assert list(merge(SortedSet([[1]]), SortedSet([[1], [2]]), SortedSet([[3]]))) == [[2], [3]]


def test_strings_and_added_values_are_merged_whole():
    assert conflicts("ab", "Xab", "abY") == [Conflict((), "ab", "Xab", "abY")]
    assert conflicts(Map(), Map(k=Map(a=1)), Map(k=Map(b=1))) == [
        Conflict(("k",), ABSENT, Map(a=1), Map(b=1))
    ]


@pytest.mark.parametrize("make", SEQUENCES)
def test_ranges_conflict(make):
    sides = make([1, 2]), make([1, 7, 2]), make([1, 8, 9, 2])
    assert conflicts(*sides) == [Conflict((), [], [7], [8, 9], start=1)]
    assert list(merge(*sides, lambda c: c.ours + c.theirs)) == [1, 7, 8, 9, 2]
    assert list(merge(*sides, lambda _: ABSENT)) == [1, 2]
    assert type(merge(*sides, lambda _: [[0]])[1]) is Vector
    with pytest.raises(TypeError, match="a sequence of items for the range at the top, not str"):
        merge(*sides, lambda _: "ab")
    assert conflicts(make([1, 2]), make([1]), make([1, 3])) == [Conflict((), [2], [], [3], 1)]
    assert list(merge(make([1, 2]), make([1, 3]), make([1, 4]), lambda _: ABSENT)) == [1]


def test_text_conflicts():
    sides = [Map(t=Text(text)) for text in ["a(bc)", "a()", "a(bXc)"]]
    assert conflicts(*sides) == [Conflict(("t",), "bc", "", "bXc", start=2)]
    assert repr(merge(*sides, lambda _: "-")["t"]) == "Text('a(-)')"
    with pytest.raises(TypeError, match="a str or a Text"):
        merge(*sides, lambda _: ["-"])


@pytest.mark.parametrize("make", [Deque, deque])
def test_maxlen_drops_nothing(make):
    sides = make([1, 2], 3), make([0, 1, 2], 3), make([1, 2, 3], 3)
    assert conflicts(*sides) == [Conflict((), *sides)]
    result = merge(make([1, 2, 3], 3), make([1, 9, 3], 3), make([2, 3, 4], 3))
    assert (list(result), result.maxlen) == ([9, 3, 4], 3)


def test_errors_list_every_conflict_and_pickle():
    with pytest.raises(ValueError, match=r"(?s)30 conflicts.*at \[0\].*20 more") as caught:
        merge(Map(), *[Map((key, side) for key in range(30)) for side in "ab"])
    loaded = pickle.loads(pickle.dumps(caught.value))
    assert (loaded.conflicts, str(loaded)) == (caught.value.conflicts, str(caught.value))
    assert loaded.conflicts[29].base is copy.deepcopy(ABSENT) is ABSENT
    assert b"nested" not in pickle.dumps(caught.value)


def test_what_resolve_may_be_and_return():
    assert type(merge(0, 1, 2, lambda _: {"a": []})["a"]) is Vector
    theirs = pyrsistent.v(1)
    assert merge(0, 1, theirs, lambda conflict: conflict.theirs) is theirs
    with pytest.raises(TypeError, match="resolve must be callable"):
        merge(0, 0, 0, "ours")
    with pytest.raises(ValueError, match="ABSENT at the top"):
        merge(0, 1, 2, lambda _: ABSENT)


@pytest.mark.parametrize("wrap", [lambda x: Map(k=x), lambda x: Vector([x])])
def test_depth_is_limited(wrap):
    def nest(value, depth):
        for _ in range(depth):
            value = wrap(value)
        return value

    assert len(conflicts(*[nest(n, 200) for n in range(3)])[0].path) == 200
    with pytest.raises(ValueError, match="deeper than 200"):
        merge(*[nest(n, 201) for n in range(3)])


def test_cycles_are_named():
    sides = [{}, {}, {}]
    for side in sides:
        side["k"] = side
    with pytest.raises(ValueError, match="a cycle"):
        merge(*sides)


def test_shared_nodes_are_never_read():
    """Reading these items one by one would not end."""
    base = Vector(range(1000)) * 10**9
    result = merge(base, base.set(5, "ours"), base.set(10**11, "theirs"))
    assert (result[5], result[10**11], len(result)) == ("ours", "theirs", len(base))


@pytest.mark.parametrize("kind", SEQUENCES)
def test_long_runs_are_kept_when_one_side_moves_them(kind):
    def items(*runs):
        return kind([Map(id=number) for run in runs for number in run])

    first, second = range(40), range(40, 70)
    base, ours, theirs = items(first, second), items(second, first), items(first[1:], second)
    assert merge(base, ours, theirs) == merge(base, theirs, ours) == items(second, first[1:])


def test_a_graph_conflicts_with_what_replaces_it_whole():
    base = Graph().add_vertex(1)
    for replaced in Map(), Graph().add_vertex(True):
        with pytest.raises(MergeConflict):
            merge(base, base.add_vertex(2), replaced)


def test_bags_that_replace_another_value_are_not_added_up():
    with pytest.raises(MergeConflict):
        merge(Map(a=None), Map(a=Bag("a")), Map(a=Bag("b")))


@pytest.mark.parametrize("theirs", [Set([1, 2, 4]), Set([2, 4])])
def test_a_member_in_dispute_is_a_conflict_only_if_the_sides_differ_on_it(theirs):
    base, ours = [Set([1]), Set()], Set([1, 2, 3])
    if 1 in theirs:
        assert merge_over(base, ours, theirs, None, None, "words") == {1, 2, 3, 4}
    else:
        with pytest.raises(MergeConflict):
            merge_over(base, ours, theirs, None, None, "words")
