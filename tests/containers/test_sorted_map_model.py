import operator

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from persist import SortedMap
from tests.containers.sorted_rules import check_tree
from tests.support.nodes import tiny_nodes

KEYS, PICKS, VALUES = st.integers(-5, 130), st.integers(0, 99), st.integers(0, 2)


class Versions(RuleBasedStateMachine):
    def __init__(self, key):
        super().__init__()
        self.key, self.order = key, key or operator.pos
        models = [dict.fromkeys(range(0, 2 * size, 2), 0) for size in (0, 32, 65)]
        self.pool = [(SortedMap(model, key=key), model) for model in models]

    def pick(self, number):
        return self.pool[number % len(self.pool)]

    def keep(self, value, model):
        self.pool = [*self.pool[-7:], (value, model)]

    @rule(pick=PICKS, key=KEYS, item=VALUES)
    def set(self, pick, key, item):
        value, model = self.pick(pick)
        self.keep(value.set(key, item), model | {key: item})

    @rule(pick=PICKS, start=KEYS, count=st.integers(1, 40))
    def remove(self, pick, start, count):
        value, model = self.pick(pick)
        model = dict(model)
        for key in range(start, start + count):
            item, value = value.pop(key, None)
            assert item == model.pop(key, None)
        self.keep(value, model)

    @rule(pick=PICKS, other=PICKS)
    def combine(self, pick, other):
        (one, one_model), (two, two_model) = self.pick(pick), self.pick(other)
        assert (one == two) == (one == two_model) == (one_model == two_model)
        assert one | two == one | two_model
        self.keep(one | two, one_model | two_model)

    @rule(pick=PICKS, other=PICKS, key=KEYS, swap=st.booleans())
    def splice(self, pick, other, key, swap):
        (one, one_model), (two, two_model) = self.pick(pick), self.pick(other)
        below, rest = one.split(key)[0], two.split(key)[1]
        low = {k: v for k, v in one_model.items() if self.order(k) < self.order(key)}
        high = {k: v for k, v in two_model.items() if self.order(k) >= self.order(key)}
        self.keep(below, low)
        self.keep(rest, high)
        self.keep(rest.join(below) if swap else below.join(rest), low | high)

    @rule(pick=PICKS, key=KEYS, stop=KEYS)
    def search(self, pick, key, stop):
        value, model = self.pick(pick)
        keys = sorted(model, key=self.key)
        below = [k for k in keys if self.order(k) < self.order(key)]
        rest = keys[len(below) :]
        lower = below[-1] if below else None
        assert value.get(key) == model.get(key)
        assert value.rank(key) == len(below)
        assert value.lower(key, None) == lower
        assert value.floor(key, None) == (key if key in model else lower)
        assert value.ceiling(key, None) == next(iter(rest), None)
        assert value.higher(key, None) == next((k for k in rest if k != key), None)
        assert [value.select(index) for index in range(len(keys))] == keys
        within = [k for k in rest if self.order(k) < self.order(stop)]
        assert list(value.irange(key, stop)) == within
        assert list(value.irange(hi=key, reverse=True)) == below[::-1]

    @invariant()
    def no_version_moved(self):
        for value, model in self.pool:
            check_tree(value._root)
            pairs = [(key, model[key]) for key in sorted(model, key=self.key)]
            assert list(value.items()) == pairs
            assert list(reversed(value.values())) == [item for _, item in reversed(pairs)]


@pytest.mark.parametrize("key", [None, operator.neg])
def test_versions(key):
    with tiny_nodes("persist.containers._sorted", WIDTH=4):
        run_state_machine_as_test(lambda: Versions(key))
