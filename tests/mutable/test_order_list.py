import copy
import pickle
import random

import pytest

from persist.mutable import OrderList
from tests.mutable.order_rules import check_order
from tests.support.nodes import tiny_nodes
from tests.support.rules import BrokenRuleError
from tests.support.steps import interpreted_only, lines_run


@pytest.mark.parametrize("seed", range(6))
def test_against_a_list(seed):
    rng, model, at = random.Random(seed), [], 0
    with tiny_nodes("persist.mutable._order", GROUP_BITS=16, ITEM_BITS=4, MAX_WEIGHT=6):
        ours = OrderList()
        for step in range(2500):
            at = rng.randint(0, len(model)) if rng.random() < 0.1**seed else min(at, len(model))
            if at < len(model) and rng.random() < 0.2:
                ours.delete(model.pop(at))
            elif rng.random() < 0.5:
                model.insert(at, ours.insert_after(model[at - 1] if at else None, step))
            else:
                model.insert(at, ours.insert_before(model[at] if at < len(model) else None, step))
            at += rng.randrange(2)
            if model:
                i, j = rng.randrange(len(model)), rng.randrange(len(model))
                assert ours.precedes(model[i], model[j]) == (i < j)
            if step % 50 == 0:
                assert check_order(ours._order)[1:] == model == ours.handles()
        assert (list(ours), len(ours)) == ([handle.value for handle in model], len(model))
        for handle in model:
            ours.delete(handle)
        assert len(check_order(ours._order)) == 1


def test_the_checker_names_a_broken_rule():
    broken = OrderList("ab")
    broken.handles()[1]._label = 0
    with pytest.raises(BrokenRuleError, match="labels rise"):
        check_order(broken._order)


def test_bad_handles_change_nothing():
    ours = OrderList("ab")
    kept, deleted = ours.handles()
    ours.delete(deleted)
    foreign = OrderList().append("x")
    for handle, cause in (deleted, "deleted"), (foreign, "another OrderList"):
        for action in ours.insert_after, ours.insert_before, ours.precedes:
            with pytest.raises(ValueError, match=cause):
                action(handle, kept)
        with pytest.raises(ValueError, match=cause):
            ours.delete(handle)
    with pytest.raises(TypeError):
        ours.delete("a")
    assert repr(ours) == "OrderList(['a'])"


def test_copies_hold_the_contents():
    ours = OrderList(range(50_000))
    assert pickle.loads(pickle.dumps(ours)) == copy.copy(ours) == ours != OrderList()
    with pytest.raises(TypeError):
        hash(ours)


@interpreted_only
@pytest.mark.parametrize("size", [2000, 40_000])
def test_inserting_at_one_place_takes_constant_amortised_work(size):
    ours = OrderList("ab")
    first = ours.handles()[0]
    assert lines_run(lambda: [ours.insert_after(first, 0) for _ in range(size)]) < 90 * size
