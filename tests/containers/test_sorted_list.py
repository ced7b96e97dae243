"""`SortedList` and its builder, with sortedcontainers as the oracle."""

import copy
import pickle
from math import nan
from operator import itemgetter

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from persist import SortedList, SortedMap, SortedMapBuilder, Vector
from tests.containers.sorted_rules import check_tree

oracle = pytest.importorskip("sortedcontainers")

ITEMS = st.tuples(st.integers(0, 6), st.integers(0, 4))
VERSIONS = st.integers(0, 1000)
BOUNDS = st.none() | st.integers(-90, 90)
SLICES = st.builds(slice, BOUNDS, BOUNDS, st.sampled_from([None, 1, 2, 5, -1, -3]))


class Versions(RuleBasedStateMachine):
    @initialize(key=st.sampled_from([None, itemgetter(0), sum]), size=st.integers(0, 300))
    def start(self, key, size):
        items = [(number * 5 % 7, number % 4) for number in range(size)]
        self.key = key
        self.pool = [(SortedList(items, key), oracle.SortedList(items, key))]

    def pick(self, at):
        value, model = self.pool[at % len(self.pool)]
        return value, model.copy()

    @rule(at=VERSIONS, items=st.lists(ITEMS, max_size=40))
    def add(self, at, items):
        value, model = self.pick(at)
        updated = value.update(items)
        for item in items:
            value = value.add(item)
            model.add(item)
        assert updated == value
        self.pool.append((value, model))

    @rule(at=VERSIONS, items=st.lists(ITEMS, max_size=40))
    def discard(self, at, items):
        value, model = self.pick(at)
        for item in items:
            assert (value.discard(item) is value) == (item not in model)
            value = value.discard(item)
            model.discard(item)
        self.pool.append((value, model))

    @rule(at=VERSIONS, index=st.integers(-90, 90))
    def pop(self, at, index):
        value, model = self.pick(at)
        if -len(model) <= index < len(model):
            item, rest = value.pop(index)
            assert item == value[index] == model.pop(index)
            self.pool.append((rest, model))
        else:
            with pytest.raises(IndexError):
                value.pop(index)

    @rule(at=VERSIONS, span=SLICES)
    def cut(self, at, span):
        value, model = self.pick(at)
        items = list(model)
        assert value[span] == items[span]
        if (span.step or 1) > 0:
            self.pool.append((value[span], oracle.SortedList(items[span], self.key)))
        del items[span]
        self.pool.append((value.delete(span), oracle.SortedList(items, self.key)))

    @rule(at=VERSIONS, lo=ITEMS, hi=ITEMS, ends=st.tuples(st.booleans(), st.booleans()))
    def search(self, at, lo, hi, ends):
        value, model = self.pick(at)
        for name in ("bisect_left", "bisect_right", "count", "__contains__"):
            assert getattr(value, name)(lo) == getattr(model, name)(lo)
        assert list(value.irange(lo, hi)) == list(model.irange(lo, hi, (True, False)))
        assert list(value.irange(lo, hi, ends, True)) == list(model.irange(lo, hi, ends, True))
        if lo in model:
            assert value.index(lo) == model.index(lo)

    @rule(one=VERSIONS, other=VERSIONS)
    def compare(self, one, other):
        (left, left_model), (right, right_model) = self.pick(one), self.pick(other)
        assert (left == right) == (list(left_model) == list(right_model))
        assert left == SortedList(list(left), self.key)

    @invariant()
    def no_version_moved(self):
        check_tree(self.pool[-1][0]._root, ties=True)
        for value, model in self.pool:
            assert list(value) == list(model)


TestVersions = Versions.TestCase


@pytest.mark.parametrize("kind", [int, float, str])
def test_runs_of_equal_items_span_nodes(kind):
    items = [kind(number * 7 % 5) for number in range(400)]
    value, model = SortedList(), oracle.SortedList(items)
    for item in items:
        value = value.add(item)
    for item in items:
        assert value.bisect_left(item) == model.bisect_left(item)
        value = value.remove(item)
        model.remove(item)
        assert [item for _, item in check_tree(value._root, ties=True)] == list(model)


@pytest.mark.parametrize("wrap", [lambda number: number, lambda number: (number, -number)])
def test_numbers_of_every_size_and_type_are_in_order(wrap):
    sizes = [0, 1, 2**30 - 1, 2**30, 2**62, 2**63, 2**64, 2**200, 0.5, 113.0, 1e30, True]
    items = [wrap(sign * size) for sign in (1, -1, 1) for size in sizes]
    value = SortedList()
    for item in items:
        value = value.add(item)
    assert repr(list(value)) == repr(sorted(items))
    for item in items:
        assert value.bisect_left(item) == sum(other < item for other in items)
        assert len(value.remove(item)) == len(items) - 1


def test_remove_takes_the_equal_item_and_not_a_tie():
    words = SortedList(["ab", "cd"], key=len)
    assert words.remove("cd") == ["ab"]
    with pytest.raises(ValueError, match="'ef' is not in"):
        words.remove("ef")


@pytest.mark.parametrize("item", [nan, "a", None])
def test_an_item_with_no_place_is_refused_and_absent(item):
    value = SortedList([1.0, 2.0])
    with pytest.raises((TypeError, ValueError)):
        value.add(item)
    with pytest.raises((TypeError, ValueError)):
        SortedList([1.0, item])
    assert (item in value, value.count(item), value.discard(item) is value) == (False, 0, True)


def test_a_partial_order_is_refused():
    with pytest.raises(ValueError, match="no order between"):
        SortedList([{1}, {2}])
    with pytest.raises(ValueError, match="no order between"):
        SortedList([{1}]).add({2})
    assert {2} not in SortedList([{1}])


def test_an_update_compares_few_items_however_many_are_equal():
    calls = []

    class Counted(int):
        def __lt__(self, other):
            calls.append(self)
            return int(self) < int(other)

    value = SortedList(Counted(number % 3) for number in range(20_000))
    calls.clear()
    assert len(value.add(Counted(1)).remove(Counted(1)).remove(Counted(2))) == 19_999
    assert len(calls) < 120


def test_it_equals_a_list_and_hashes_as_a_vector():
    value = SortedList([2, 1])
    assert [1, 2] == value == Vector([1, 2]) == value != [2, 1]
    assert hash(value) == hash(Vector([1, 2]))


def test_a_builder_changes_neither_its_source_nor_what_it_built():
    source = SortedList(["bb", "a"], key=len)
    builder = source.builder()
    builder += ["cc", "d"]
    built = builder.build()
    builder.remove("cc")
    del builder[0]
    with pytest.raises(TypeError):
        builder.update(["e", 5])
    assert (source, built, builder[:]) == (["a", "bb"], ["a", "d", "bb", "cc"], ["d", "bb"])
    copy = pickle.loads(pickle.dumps(builder))
    assert (copy, copy.key) == (builder, len)


def test_fromkeys_of_a_sorted_map_builder():
    builder = SortedMap().builder().fromkeys([1, -2], 0, key=abs)
    assert type(builder) is SortedMapBuilder
    assert list(builder.items()) == [(1, 0), (-2, 0)]
    assert SortedMapBuilder.fromkeys("ba") == dict.fromkeys("ab")


def test_it_is_a_pydantic_field():
    pydantic = pytest.importorskip("pydantic")
    field = pydantic.TypeAdapter(SortedList[int])
    assert field.validate_json("[2, 1, 2]") == SortedList([1, 2, 2])
    assert field.validate_python(SortedList([-2, 1], key=abs)).key is abs
    assert field.dump_json(field.validate_python(["2", 1])) == b"[1,2]"
    assert field.json_schema() == pydantic.TypeAdapter(list[int]).json_schema()
    with pytest.raises(pydantic.ValidationError):
        field.validate_python(["a"])


def tens(number):
    return number // 10


@pytest.mark.parametrize("make", [SortedList, lambda *given: SortedList(*given).builder()])
def test_searches_by_item_and_by_key(make):
    items = [25, 12, 5, 11, 12]
    ours, model = make(items, tens), oracle.SortedList(items, tens)
    for name in "bisect_left", "bisect_right", "bisect_key_left", "bisect_key_right":
        for probe in -1, 1, 2, 11, 40:
            assert getattr(ours, name)(probe) == getattr(model, name)(probe)
    bounds = 0, 20, (False, True), True
    assert list(ours.irange(*bounds)) == list(model.irange(*bounds))


def test_an_update_with_more_items_than_it_has_keeps_ties_in_order():
    result = SortedList([12, 30], tens).update([11, 5], [35, 10])
    assert result == sorted([12, 30, 11, 5, 35, 10], key=tens)
    check_tree(result._root, ties=True)


def test_the_key_is_callable_and_shown():
    with pytest.raises(TypeError, match="key must be callable or None, not str"):
        SortedList([1], "name")
    assert repr(SortedList([-2, 1], abs)) == f"SortedList([1, -2], key={abs!r})"


def test_copies_are_independent():
    value = SortedList([1, 2])
    builder = value.builder()
    copied = copy.copy(builder)
    builder.discard(1)
    builder.discard(9)
    assert (list(builder), list(copied)) == ([2], [1, 2])
    assert value.copy() is value


def test_a_builder_keeps_a_change_that_interrupts_another():
    def key(number):
        if number == 3:
            builder.discard(1)
        return number

    builder = SortedList([1, 2], key).builder()
    with pytest.raises(RuntimeError, match="changed during an update"):
        builder.add(3)
    assert list(builder) == [2]


def test_a_key_that_holds_itself_is_refused():
    key = []
    key.append(key)
    with pytest.raises(ValueError, match="nested more than 200"):
        SortedList().add(key)
