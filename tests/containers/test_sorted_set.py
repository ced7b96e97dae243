import copy
import operator
import pickle
from collections import UserList
from collections.abc import Set as AbstractSet

import pytest

from persist import Set, SortedSet, SortedSetBuilder
from tests.containers.sorted_rules import check_tree
from tests.support.users import Fuse, Index, InjectedError, Key

ALGEBRA = [operator.or_, operator.and_, operator.sub, operator.xor]
IN_PLACE = [operator.ior, operator.iand, operator.isub, operator.ixor]
TENS = SortedSet([30, 10, 20])


def test_neighbours():
    finders = TENS.lower, TENS.floor, TENS.ceiling, TENS.higher
    assert [find(20) for find in finders] == [10, 20, 20, 30]
    assert [find(5, None) for find in finders] == [None, None, 10, 10]
    assert [find(35, default=0) for find in finders] == [30, 30, 0, 0]
    with pytest.raises(KeyError, match="5"):
        TENS.floor(5)


def test_positions_and_ranges():
    assert [TENS.select(index) for index in (0, -1, Index(1))] == [10, 30, 20]
    for index in 3, -4, 2**64:
        with pytest.raises(IndexError, match="SortedSet index out of range"):
            TENS.select(index)
    assert list(TENS.irange(10, 30)) == [10, 20]
    assert list(TENS.irange(hi=30, reverse=True)) == [20, 10]
    assert list(TENS.irange(30, 10)) == []
    assert list(reversed(TENS)) == [30, 20, 10]
    assert TENS.pop() == (30, {10, 20})


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda: TENS.remove(1), KeyError, "1"),
        (lambda: SortedSet().pop(), KeyError, "empty"),
        (lambda: SortedSetBuilder().pop(), KeyError, "empty"),
        (lambda: SortedSet(key=3), TypeError, "callable"),
        (lambda: TENS.join(SortedSet([30])), ValueError, "not below"),
        (lambda: TENS.join(SortedSet([40], key=abs)), ValueError, "key functions"),
        (lambda: TENS.join({40}), TypeError, "only join a SortedSet"),
        (lambda: TENS.add(float("nan")), ValueError, "nan"),
        (lambda: SortedSet([float("nan")]), ValueError, "nan"),
        (lambda: TENS.add("a"), TypeError, "not supported"),
        (lambda: TENS | SortedSet("abc"), TypeError, "not supported"),
        (lambda: TENS | [1], TypeError, "unsupported operand"),
        (lambda: [1] - TENS, TypeError, "unsupported operand"),
        (lambda: operator.ior(TENS.builder(), [1]), TypeError, "unsupported operand"),
        (lambda: SortedSet([frozenset("a")]) | {frozenset("b")}, ValueError, "no order"),
    ],
)
def test_errors(action, error, message):
    with pytest.raises(error, match=message):
        action()
    assert list(TENS) == [10, 20, 30]


@pytest.mark.parametrize("kind", [set, frozenset, Set, SortedSet, SortedSetBuilder])
def test_items_that_cannot_be_compared_are_absent(kind):
    words = kind("abc")
    assert words != TENS != words
    assert TENS.isdisjoint(words)
    assert TENS - words is TENS.discard("a") is TENS
    assert not TENS & words
    assert 1 not in SortedSet("a", key=str.lower)


@pytest.mark.parametrize("kind", [set, frozenset, Set, SortedSetBuilder])
@pytest.mark.parametrize("key", [None, operator.neg])
def test_equality_and_hash_ignore_the_order(kind, key):
    value = SortedSet([1, 2, 3], key=key)
    assert value == kind([3, 2, 1]) == value
    assert value != kind([1, 2, 4]) != value
    assert value != [1, 2, 3]
    assert hash(value) == hash(frozenset(value))


@pytest.mark.parametrize("kind", [set, Set, lambda items: SortedSet(items, key=str.lower)])
def test_members_go_by_sort_key_and_equality_by_item(kind):
    value = SortedSet(["b", "a", "A"], key=str.lower)
    assert list(value) == ["a", "b"]
    assert "A" in value
    assert value.add("B") is value
    assert value - kind("AXYZ") == {"b"}
    assert value != kind("AB") != value


def test_equal_items_with_different_sort_keys():
    assert SortedSet([1, 2], key=repr) == SortedSet([True, 2], key=repr)


def test_items_need_no_hash():
    value = SortedSet([[2], [1]])
    assert value == SortedSet([[1], [2]], key=sum)
    assert value != {1, 2}
    assert value - {1, 2, 3} is value
    with pytest.raises(TypeError, match="unhashable"):
        hash(value)


@pytest.mark.parametrize(("ours", "theirs"), [(2, 200), (200, 2), (100, 150)])
def test_of_two_equal_items_ours_stays(ours, theirs):
    left, right = SortedSet(range(ours)), SortedSet(map(float, range(theirs)))
    for result in left | right, left & right, left & set(right):
        assert all(type(item) is int for item in result.irange(hi=ours))


@pytest.mark.parametrize("operation", ALGEBRA)
@pytest.mark.parametrize("kind", [set, frozenset, Set])
@pytest.mark.parametrize("right", [TENS, TENS.builder()])
def test_the_left_operand_keeps_its_type(operation, kind, right):
    result = operation(kind([10, 11]), right)
    assert type(result) is kind
    assert result == operation({10, 11}, {10, 20, 30})


def test_methods_take_any_iterables():
    assert TENS.update([1], iter([2])) == TENS.union([1, 2]) == {1, 2, 10, 20, 30}
    assert TENS.intersection([10, 20, None], iter([20, 20])) == {20}
    assert TENS.symmetric_difference([1, 1, 10]) == {1, 20, 30}
    assert TENS.issubset(range(40))
    assert TENS.issuperset([10] * 5)


@pytest.mark.parametrize("kind", [SortedSet, SortedSetBuilder])
@pytest.mark.parametrize("key", [None, operator.neg])
def test_pickle_and_copy_keep_the_order(kind, key):
    value = kind(range(500), key=key)
    assert b"_sorted" not in pickle.dumps(value)
    for twin in pickle.loads(pickle.dumps(value)), copy.copy(value), copy.deepcopy(value):
        assert (type(twin), twin.key, list(twin)) == (kind, key, list(value))


def test_repr():
    assert repr(TENS) == "SortedSet([10, 20, 30])"
    assert repr(SortedSetBuilder()) == "SortedSetBuilder()"
    assert repr(SortedSet([1], key=abs)) == "SortedSet([1], key=<built-in function abs>)"
    assert len(repr(SortedSet(range(10_000)))) < 700


@pytest.mark.parametrize(("in_place", "operation"), list(zip(IN_PLACE, ALGEBRA, strict=True)))
def test_builder_algebra(in_place, operation):
    builder, expected = TENS.builder(), operation({10, 20, 30}, {10, 11})
    assert operation(builder, {10, 11}).build() == expected
    assert builder.build() is TENS
    assert in_place(builder, {10, 11}) is builder
    assert builder == expected


def test_a_builder_leaves_what_it_gave_out():
    builder = SortedSetBuilder([1, 2, 3], key=operator.neg)
    built, items, twin = builder.build(), iter(builder), builder.copy()
    builder.add(4)
    builder.remove(3)
    builder.discard(9)
    assert (builder.pop(), list(reversed(builder))) == (1, [2, 4])
    builder.clear()
    assert (len(builder), builder.key) == (0, operator.neg)
    assert list(built) == list(items) == list(twin) == [3, 2, 1]


def test_a_failed_update_changes_nothing():
    fuse = Fuse()
    before = SortedSet(Key(number, fuse=fuse) for number in range(0, 200, 2))
    extra = [Key(number, fuse=fuse) for number in (1, 50, 151)]
    fuse.calls = 0
    before.update(extra[:1], extra[1:])
    for after in range(1, fuse.calls + 1):
        builder = before.builder()
        fuse.calls, fuse.after = 0, after
        with pytest.raises(InjectedError):
            builder.update(extra[:1], extra[1:])
        assert builder.build() is before
    assert len(check_tree(before._root)) == 100


def test_a_builder_refuses_an_edit_that_its_key_overtook():
    builder = SortedSetBuilder([Key(1)])
    with pytest.raises(RuntimeError, match="changed during an update"):
        builder.add(Key(2, fuse=Fuse(callback=lambda: builder.add(Key(3)))))
    assert [key.value for key in builder] == [1, 3]


@pytest.mark.parametrize("other", [[10], [10, 20, 30], [10, 20, 30, 40], [5]])
def test_a_builder_compares_with_any_iterable(other):
    builder, model = TENS.builder(), set(TENS)
    assert builder.issubset(other) == model.issubset(other)
    assert builder.issuperset(other) == model.issuperset(other)


@pytest.mark.parametrize("apply", ALGEBRA)
def test_a_set_that_leaves_an_operator_to_us_gives_a_sorted_set(apply):
    class Bare(UserList):
        pass

    AbstractSet.register(Bare)
    result = apply(Bare([5, 10]), SortedSet(TENS, key=operator.neg))
    assert list(result) == sorted(apply({5, 10}, set(TENS)), reverse=True)
