import copy
import operator
import pickle
from collections import abc

import pytest

from persist import Set, SetBuilder
from tests.containers.set_rules import check_set
from tests.support.memory import new_objects
from tests.support.users import Fuse, InjectedError, Key

UPDATES = ["update", "intersection_update", "difference_update", "symmetric_difference_update"]
IN_PLACE = [operator.ior, operator.iand, operator.isub, operator.ixor]
ALGEBRA = [operator.or_, operator.and_, operator.sub, operator.xor]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
READS = ["union", "intersection", "difference", "symmetric_difference"]


def test_has_the_interface_of_set():
    assert {name for name in dir(set) if not hasattr(SetBuilder, name)} == set()
    assert isinstance(SetBuilder(), abc.MutableSet)
    with pytest.raises(TypeError, match="unhashable type"):
        hash(SetBuilder())


def test_opening_copies_nothing():
    source = Set(range(5_000))
    builder = source.builder()
    assert len(new_objects(builder, source)) == 1
    builder.add(1)
    builder.discard(-1)
    assert builder.build() is source


def test_edits_leave_the_source_and_earlier_builds_alone():
    source = Set(range(100))
    builder = source.builder()
    builder.add(100)
    builder.remove(0)
    first = builder.build()
    builder.discard(1)
    popped = builder.pop()
    second = builder.build()
    builder.clear()
    assert not builder
    check_set(source, set(range(100)))
    check_set(first, set(range(1, 101)))
    check_set(second, set(range(2, 101)) - {popped})


def test_missing_items_are_key_errors():
    with pytest.raises(KeyError, match="pop from an empty SetBuilder"):
        SetBuilder().pop()
    with pytest.raises(KeyError, match="7"):
        SetBuilder().remove(7)


@pytest.mark.parametrize("operation", IN_PLACE)
def test_in_place_operators(operation):
    builder = SetBuilder([1, 2])
    assert operation(builder, {2, 3}) is builder
    model = operation({1, 2}, {2, 3})
    assert builder == model
    assert operation(builder, builder) == operation(model, model)
    with pytest.raises(TypeError, match="unsupported operand"):
        operation(builder, [1])


@pytest.mark.parametrize("kind", [Set, SetBuilder, set, frozenset])
@pytest.mark.parametrize("operation", ALGEBRA + COMPARISONS)
def test_operators_agree_with_set(operation, kind):
    builder = SetBuilder([1, 2])
    for other in {1}, {1, 2}, {2, 3}, {1, 2, 3}:
        assert operation(builder, kind(other)) == operation({1, 2}, other)
        assert operation(kind(other), builder) == operation(other, {1, 2})
    if operation in ALGEBRA:
        assert type(operation(builder, kind([1]))) is SetBuilder
        assert type(operation(kind([1]), builder)) is kind


@pytest.mark.parametrize("name", [*READS, "issubset", "issuperset", "isdisjoint"])
def test_reads_agree_with_set(name):
    builder = SetBuilder([1, 2])
    for other in [], [1], [2, 3, 3], [1, 2, 3]:
        assert getattr(builder, name)(other) == getattr({1, 2}, name)(other)
    assert builder == {1, 2}


@pytest.mark.parametrize("name", UPDATES)
def test_a_failed_update_changes_nothing(name):
    builder = SetBuilder([1, 2, 3])
    with pytest.raises(InjectedError):
        getattr(builder, name)(Fuse(after=3).iterate([1, 9, 2]))
    assert builder == {1, 2, 3}


def test_an_edit_from_inside_an_edit_is_not_lost():
    fuse = Fuse()
    builder = SetBuilder([1])
    fuse.callback = lambda: builder.add(2)
    with pytest.raises(RuntimeError, match="changed during an update"):
        builder.add(Key(3, fuse=fuse))
    check_set(builder.build(), {1, 2})


def test_iteration_sees_the_items_at_its_start():
    builder = SetBuilder(range(100))
    for item in builder:
        builder.remove(item)
        builder.add(item + 100)
    assert builder == set(range(100, 200))


@pytest.mark.parametrize(
    "clone", [SetBuilder.copy, copy.copy, copy.deepcopy, lambda b: pickle.loads(pickle.dumps(b))]
)
def test_copies_are_independent(clone):
    builder = SetBuilder([1])
    other = clone(builder)
    other.add(2)
    assert (repr(builder), repr(other)) == ("SetBuilder({1})", "SetBuilder({1, 2})")
