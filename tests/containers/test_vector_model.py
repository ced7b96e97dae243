"""Pools of versions, each beside a list."""

import random

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from persist import Vector
from tests.containers.vector_rules import check_vector, tiny_vectors

picks = st.integers(0, 1000)
positions = st.integers(-150, 150)
bounds = st.none() | positions
slices = st.builds(slice, bounds, bounds, st.sampled_from([None, None, 1, -1, 2, -3, 40]))
lengths = st.sampled_from([0, 1, 2, 3, 4, 5, 8, 16, 17, 31, 32, 33, 64, 65, 130])


class Versions(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.pool = [(Vector(range(n)), list(range(n))) for n in (0, 70)]
        self.counter = 1000

    def fresh(self, count):
        self.counter += count
        return list(range(self.counter - count, self.counter))

    def take(self, pick):
        vector, model = self.pool[-1 - pick % len(self.pool)]
        return vector, model.copy()

    def keep(self, vector, model):
        check_vector(vector)
        assert [vector[i] for i in range(len(vector))] == model
        assert list(reversed(vector)) == model[::-1]
        if len(model) < 600:
            self.pool.append((vector, model))

    @rule(pick=picks, count=lengths)
    def append(self, pick, count):
        vector, model = self.take(pick)
        for item in self.fresh(count):
            vector = vector.append(item)
            model.append(item)
        self.keep(vector, model)

    @rule(pick=picks, count=lengths)
    def extend(self, pick, count):
        (vector, model), items = self.take(pick), self.fresh(count)
        self.keep(vector.extend(iter(items)), model + items)

    @rule(pick=picks, index=positions, count=lengths)
    def insert(self, pick, index, count):
        vector, model = self.take(pick)
        for item in self.fresh(count):
            vector = vector.insert(index, item)
            model.insert(index, item)
        self.keep(vector, model)

    @rule(pick=picks, index=positions)
    def set(self, pick, index):
        (vector, model), [item] = self.take(pick), self.fresh(1)
        if -len(model) <= index < len(model):
            model[index] = item
            self.keep(vector.set(index, item), model)
        else:
            with pytest.raises(IndexError):
                vector.set(index, item)

    @rule(pick=picks, index=st.just(-1) | positions, count=lengths)
    def pop(self, pick, index, count):
        vector, model = self.take(pick)
        while count and -len(model) <= index < len(model):
            item, vector = vector.pop(index)
            assert item == model.pop(index)
            check_vector(vector)
            count -= 1
        self.keep(vector, model)

    @rule(pick=picks, chosen=slices)
    def slice_and_delete(self, pick, chosen):
        vector, model = self.take(pick)
        self.keep(vector[chosen], model[chosen])
        del model[chosen]
        self.keep(vector.delete(chosen), model)

    @rule(pick=picks, start=positions, stop=positions, other=picks)
    def splice(self, pick, start, stop, other):
        (vector, model), (items, item_model) = self.take(pick), self.take(other)
        model[start:stop] = item_model
        self.keep(vector.splice(start, stop, items), model)

    @rule(pick=picks, other=picks)
    def add_and_compare(self, pick, other):
        (left, left_model), (right, right_model) = self.take(pick), self.take(other)
        assert (left == right) == (left_model == right_model)
        assert (left < right) == (left_model < right_model)
        self.keep(left + right, left_model + right_model)

    @rule(pick=picks, times=st.integers(-1, 5))
    def repeat(self, pick, times):
        vector, model = self.take(pick)
        self.keep(vector * times, model * times)

    @invariant()
    def no_version_moved(self):
        assert all(list(vector) == model for vector, model in self.pool)


def test_pool_of_versions():
    with tiny_vectors():
        run_state_machine_as_test(Versions)


def cut_and_join(seed, size, steps):
    """Cut near the boundaries of nodes, where edges come out thinnest, and join the parts."""
    rng = random.Random(seed)
    pool = [(Vector(range(size)), list(range(size)))]

    def position(length):
        unit = 2 ** rng.randrange(length.bit_length() + 1)
        return min(length, max(0, rng.randint(0, length) // unit * unit + rng.randint(-2, 2)))

    for _ in range(steps):
        vector, model = Vector(), []
        for _ in range(rng.randint(1, 4)):
            source, items = rng.choice([pool[0], rng.choice(pool)])
            start, stop = sorted([position(len(items)), position(len(items))])
            part = source[start:stop]
            check_vector(part)
            if rng.random() < 0.5:
                vector, model = vector + part, model + items[start:stop]
            else:
                vector, model = part + vector, items[start:stop] + model
            check_vector(vector)
        start, added = position(len(model)), [-1] * rng.choice([0, 1, 3, 30])
        stop = start + rng.choice([0, 1, 5])
        vector = vector.splice(start, stop, added)
        model[start:stop] = added
        check_vector(vector)
        assert vector == model
        assert all(vector[i] == model[i] for i in range(0, len(model), 1 + len(model) // 50))
        if len(model) < 2 * size:
            pool.append((vector, model))


def test_cuts_and_joins_keep_a_deep_tree_balanced():
    with tiny_vectors():
        cut_and_join(1, 600, 1000)


@pytest.mark.parametrize("size", [200, 3000, 40_000])
def test_cuts_and_joins_at_real_sizes(size):
    cut_and_join(size, size, 150)
