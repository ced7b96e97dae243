import copy
import operator
import pickle
import random
from collections.abc import MutableSequence

import pytest

from persist import Vector, VectorBuilder
from tests.containers.vector_rules import check_vector, tiny_vectors
from tests.support.memory import new_objects
from tests.support.users import Fuse, InjectedError


def random_edit(rng, length):
    def position():
        return rng.randint(-length - 2, length + 2)

    index, item = position(), rng.randrange(50)
    items = rng.sample(range(100), rng.choice([0, 1, 2, 3, 40]))
    chosen = slice(position(), position(), rng.choice([None, 1, -1, 2, 30]))
    cheap = [
        lambda target: target.append(item),
        lambda target: target.pop(),
        lambda target: target[index],
        lambda target: operator.setitem(target, index, item),
    ]
    others = [
        lambda target: target.insert(index, item),
        lambda target: target.pop(index),
        lambda target: target.extend(iter(items)),
        lambda target: target.remove(item),
        lambda target: target.reverse(),
        lambda target: target.sort(key=lambda x: x % 7, reverse=item % 2),
        lambda target: (item in target, target.count(item), target.index(item, index)),
        lambda target: list(target[chosen]),
        lambda target: list(target + items),
        lambda target: list(items + target),
        lambda target: list(target * 2),
        lambda target: operator.setitem(target, chosen, items),
        lambda target: operator.delitem(target, chosen),
        lambda target: operator.delitem(target, index),
        lambda target: operator.iadd(target, items) is target,
        lambda target: operator.imul(target, item % 3) is target,
        lambda target: target.extend(target) if length < 200 else target.clear(),
    ]
    return rng.choice(cheap if rng.random() < 0.7 else others)


def outcome(edit, target):
    try:
        return edit(target)
    except (IndexError, ValueError) as error:
        return type(error)


@pytest.mark.parametrize("seed", range(5))
def test_acts_as_a_list_and_leaves_vectors_alone(seed):
    rng = random.Random(seed)
    with tiny_vectors():
        built = [(Vector(range(150)), list(range(150)))]
        for _ in range(20):
            source, model = rng.choice(built)
            builder, model = source.builder(), model.copy()
            for _ in range(50):
                edit = random_edit(rng, len(model))
                assert outcome(edit, builder) == outcome(edit, model)
                assert list(builder) == model
                if rng.random() < 0.1:
                    built.append((builder.build(), model.copy()))
            assert list(reversed(builder)) == model[::-1]
        for vector, model in built:
            check_vector(vector)
            assert vector == model


def test_opening_copies_nothing():
    vector = Vector(range(10_000))
    assert len(new_objects(vector.builder(), vector)) <= 3


def test_is_a_mutable_sequence():
    builder = VectorBuilder([1, 2])
    assert isinstance(builder, MutableSequence)
    assert builder == [1, 2] == builder
    assert builder != VectorBuilder([1])
    assert builder < VectorBuilder([2])
    assert repr(builder) == "VectorBuilder([1, 2])"
    with pytest.raises(TypeError, match="unhashable"):
        hash(builder)


@pytest.mark.parametrize(
    "clone", [VectorBuilder.copy, copy.copy, copy.deepcopy, lambda b: pickle.loads(pickle.dumps(b))]
)
def test_copies_are_independent(clone):
    builder = VectorBuilder([1])
    builder.append(2)
    other = clone(builder)
    other[0] = 0
    builder.append(3)
    assert (list(builder), list(other)) == ([1, 2, 3], [0, 2])


def test_iteration_sees_appends():
    builder = VectorBuilder([3])
    for item in builder:
        if item:
            builder.append(item - 1)
    assert builder == [3, 2, 1, 0]


def test_a_failed_edit_changes_nothing():
    builder = VectorBuilder(range(100))
    with pytest.raises(InjectedError):
        builder.extend(Fuse(after=50).iterate(range(100)))
    with pytest.raises(InjectedError):
        builder[3:5] = Fuse(after=50).iterate(range(100))
    with pytest.raises(ZeroDivisionError):
        builder.sort(key=lambda item: 1 / (item - 70))
    assert builder == list(range(100))


def test_callbacks_may_edit_the_builder():
    builder = VectorBuilder([1])
    builder.extend(Fuse(callback=lambda: builder.append(0)).iterate([2, 3]))
    assert builder == [1, 0, 2, 0, 3]
    with pytest.raises(ValueError, match="modified during sort"):
        builder.sort(key=lambda item: builder.append(item) or item)


def test_a_builder_is_not_compared_with_a_tuple():
    assert Vector([1]).builder() != (1,)
    with pytest.raises(TypeError, match="not supported between"):
        operator.lt(Vector([1]).builder(), (2,))
