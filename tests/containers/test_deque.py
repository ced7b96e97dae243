import copy
import operator
import pickle
import random
from collections import deque
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.stateful import Bundle, RuleBasedStateMachine, invariant, rule

from persist import Deque
from tests.containers.deque_rules import check_deque
from tests.support.rules import BrokenRuleError
from tests.support.steps import interpreted_only, lines_run
from tests.support.users import Fuse, InjectedError, Key

items = st.integers(0, 40).map(range)


class DequeMachine(RuleBasedStateMachine):
    versions = Bundle("versions")

    def __init__(self):
        super().__init__()
        self.pool, self.seen = [], {}

    def keep(self, ours, model):
        check_deque(ours, self.seen)
        self.pool.append((ours, model))
        return ours, model

    @rule(target=versions, start=items, maxlen=st.sampled_from([None, None, None, 0, 1, 9, 30]))
    def new(self, start, maxlen):
        return self.keep(Deque(start, maxlen), deque(start, maxlen))

    @rule(target=versions, version=versions, data=st.data())
    def update(self, version, data):
        arguments = {
            "append": [st.integers()],
            "appendleft": [st.tuples(st.none(), st.none())],
            "extend": [items],
            "extendleft": [items],
            "rotate": [st.integers(-50, 50)],
            "reverse": [],
            "clear": [],
        }
        name = data.draw(st.sampled_from(list(arguments)))
        values = list(map(data.draw, arguments[name]))
        model = version[1].copy()
        getattr(model, name)(*values)
        return self.keep(getattr(version[0], name)(*values), model)

    @rule(target=versions, version=versions, name=st.sampled_from(["pop", "popleft"]), some=items)
    def pop(self, version, name, some):
        ours, model = version[0], version[1].copy()
        for _ in some[: len(model)]:
            item, ours = getattr(ours, name)()
            assert item == getattr(model, name)()
        return self.keep(ours, model)

    @rule(target=versions, version=versions, index=st.integers(-60, 60), item=st.integers(0, 40))
    def insert(self, version, index, item):
        ours, model = version[0], version[1].copy()
        if len(model) == model.maxlen:
            with pytest.raises(IndexError, match="maximum size"):
                ours.insert(index, item)
            return version
        model.insert(index, item)
        return self.keep(ours.insert(index, item), model)

    @rule(target=versions, version=versions, item=st.integers(0, 40))
    def remove(self, version, item):
        ours, model = version[0], version[1].copy()
        if item not in model:
            with pytest.raises(ValueError, match="is not in Deque"):
                ours.remove(item)
            return version
        model.remove(item)
        return self.keep(ours.remove(item), model)

    @rule(target=versions, left=versions, right=versions)
    def concatenate(self, left, right):
        assert (left[0] == right[0]) == (left[1] == right[1])
        if len(left[1]) + len(right[1]) > 1000:
            return left
        return self.keep(left[0] + right[0], left[1] + right[1])

    @rule(version=versions, bounds=st.slices(60))
    def read(self, version, bounds):
        ours, model = version
        assert [ours[index] for index in range(-len(model), len(model))] == list(model) * 2
        assert list(ours[bounds]) == list(model)[bounds]
        assert list(reversed(ours)) == list(reversed(model))
        assert model == ours == pickle.loads(pickle.dumps(ours))
        assert hash(ours) == hash(Deque(model))

    @invariant()
    def no_version_moved(self):
        for ours, model in self.pool:
            assert (list(ours), len(ours), ours.maxlen) == (list(model), len(model), model.maxlen)


TestDequeMachine = DequeMachine.TestCase


def test_the_checker_names_a_broken_rule():
    broken = Deque(range(20))
    broken._root.tail.prefix.size += 1
    with pytest.raises(BrokenRuleError, match="size"):
        check_deque(broken)


@given(st.lists(st.integers(0, 2), max_size=9), st.lists(st.integers(0, 2), max_size=9))
def test_searching_and_ordering(one, other):
    ours = Deque(one)
    assert (ours < Deque(other), deque(other) <= ours) == (one < other, other <= one)
    assert (1 in ours, ours.count(1)) == (1 in one, one.count(1))
    if 1 in one[1:-1]:
        assert ours.index(1, 1, -1) == one.index(1, 1, -1)
    else:
        with pytest.raises(ValueError, match="1 is not in Deque"):
            ours.index(1, 1, -1)


def test_it_is_like_a_deque():
    assert repr(Deque("ab", 5)) == "Deque(['a', 'b'], maxlen=5)"
    assert repr(Deque(maxlen=True)) == "Deque([], maxlen=1)"
    assert Deque([1]) != [1]
    assert Deque([1], 2) + deque([2, 3]) == deque([2, 3])
    match Deque("abc"):
        case [first, *rest]:
            matched = first, rest
    assert matched == ("a", ["b", "c"])


def test_updates_that_change_nothing_return_self():
    some, full = Deque("aba"), Deque(maxlen=0)
    same = [
        some.extend([]),
        some + Deque(),
        some.rotate(3),
        some.reverse(),
        some[:],
        copy.copy(some),
    ]
    assert all(version is some for version in same)
    assert full.append(1) is full.appendleft(1) is full.extend(some) is full.clear() is full


@pytest.mark.parametrize(
    ("action", "error"),
    [
        (lambda: Deque().pop(), IndexError),
        (lambda: Deque().popleft(), IndexError),
        (lambda: Deque("a")[1], IndexError),
        (lambda: Deque("a")["0"], TypeError),
        (lambda: Deque("a").insert(None, "b"), TypeError),
        (lambda: Deque(maxlen=-1), ValueError),
        (lambda: Deque(3), TypeError),
        (lambda: Deque().extend(3), TypeError),
        (lambda: Deque() + [1], TypeError),
        (lambda: Deque() < 1, TypeError),
        (lambda: Deque("ab").extend(Fuse(after=3).iterate(range(9))), InjectedError),
    ],
)
def test_errors(action, error):
    with pytest.raises(error):
        action()


def test_a_hundred_doublings():
    huge = Deque("x")
    for _ in range(100):
        huge += huge
    huge = huge.appendleft("first").append("last")
    check_deque(huge)
    assert huge
    assert huge.size == 2**100 + 2
    assert list(islice(huge, 2)) == ["first", "x"]
    assert (huge[2**99], huge[-2:]) == ("x", Deque(["x", "last"]))
    assert huge.pop()[1].append("last") == huge != huge.pop()[1].append("other")
    assert huge.rotate(-1)[-1] == huge.popleft()[0] == "first"
    assert Deque(huge, maxlen=2) == Deque(["x", "last"])
    assert huge.insert(2, "y")[:4] == Deque(["first", "x", "y", "x"])
    assert huge.insert(-2, "y")[-4:] == Deque(["x", "y", "x", "last"])
    assert huge.insert(2**200, "y")[-1] == "y"
    assert huge.remove("x").size == huge.size - 1
    assert len(repr(huge)) < 1000
    for action in len, pickle.dumps, hash:
        with pytest.raises(OverflowError, match="size"):
            action(huge)


def test_nesting_as_deep_as_the_deque_is_long():
    def nest():
        deep, seven = Deque(), Deque(range(7))
        for _ in range(5000):
            deep = seven + (deep + seven)
        return deep

    deep = nest()
    check_deque(deep)
    assert deep == nest() == pickle.loads(pickle.dumps(deep)) == copy.deepcopy(deep)
    assert list(deep) == list(range(7)) * 10_000
    assert deep[35_001] == 1


def test_equality_skips_what_versions_share():
    fuse, rng = Fuse(), random.Random(0)
    base = Deque()
    for _ in range(200):
        piece = Deque(Key(0, fuse=fuse) for _ in range(rng.randrange(100)))
        base = base + piece if rng.random() < 0.5 else piece + base
    assert base.append(Key(1, fuse=fuse)) == base.append(Key(1, fuse=fuse))
    assert fuse.calls == 1


@interpreted_only
def test_insert_and_remove_near_an_end_do_not_read_the_rest():
    def cost(size):
        queue = Deque(range(size))
        return lines_run(lambda: (queue.insert(5, 0), queue.insert(-5, 0), queue.remove(5)))

    assert cost(10_000) < 2 * cost(100)


@pytest.mark.parametrize("compare", [operator.lt, operator.le, operator.gt, operator.ge])
def test_each_ordering_is_that_of_a_deque(compare):
    for other in "a", "ab", "abc", "b":
        assert compare(Deque("ab"), Deque(other)) == compare(deque("ab"), deque(other))
