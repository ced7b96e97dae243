import gc
import pickle
import random
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import Bundle, RuleBasedStateMachine, invariant, rule

from benchmarks.bench_array import SHAPES, grow
from persist import Vector
from persist.mutable._order._labels import label_of
from persist.versioning import PersistentArray
from persist.versioning._array import _family
from tests.mutable.order_rules import check_order
from tests.support.memory import new_bytes
from tests.support.nodes import tiny_nodes
from tests.support.rules import BrokenRuleError, require
from tests.support.steps import interpreted_only, lines_run
from tests.support.users import Fuse, Index, InjectedError


def tiny():
    stack = ExitStack()
    sizes = {"GROUP_BITS": 14, "ITEM_BITS": 5, "MAX_WEIGHT": 12, "WATCHED_WEIGHT": 3}
    stack.enter_context(tiny_nodes("persist.mutable._order", **sizes))
    stack.enter_context(tiny_nodes("persist.versioning._array", BUCKET_SIZE=4))
    return stack


def check_array(array):
    family, by_cell = array._family, {}
    for mark in check_order(family.order)[1:]:
        is_first = isinstance(mark._note, _family.Bucket)
        require(is_first == (mark in mark._group.watched), "first marks are the watched ones")
        by_cell.setdefault(mark._note.cell.index if is_first else mark._note, []).append(mark)
    require(by_cell.keys() == family.cells.keys(), "written cells")
    for index, cell in family.cells.items():
        buckets = [cell]
        if isinstance(cell, _family.Cell):
            buckets = [cell.first] + [cell.buckets[key].marks for key in sorted(cell.buckets)]
            keys = [label_of(marks[0]) for marks in buckets[1:]]
            require(keys == sorted(cell.buckets), "buckets are keyed by label")
            require([cell.labels.floor(key - 1) for key in keys] == [-1, *keys[:-1]], "the tree")
        require(all(0 < len(marks) <= _family.BUCKET_SIZE for marks in buckets), "bucket size")
        require([mark for marks in buckets for mark in marks] == by_cell[index], "marks in order")


class ArrayMachine(RuleBasedStateMachine):
    versions = Bundle("versions")
    cells = st.integers(-3, 2)

    def __init__(self):
        super().__init__()
        self.sizes = tiny()
        self.pool = [(PersistentArray("abc"), list("abc")), (PersistentArray.filled(3, 0), [0] * 3)]

    def teardown(self):
        self.sizes.close()

    @rule(target=versions, which=st.integers(0, 1))
    def start(self, which):
        return self.pool[which]

    @rule(target=versions, version=versions, writes=st.lists(st.tuples(cells, cells), max_size=4))
    def write(self, version, writes):
        one_by_one, model = version[0], version[1].copy()
        for index, value in writes:
            one_by_one, model[index] = one_by_one.set(index, value), value
        self.pool += [(one_by_one, model), (version[0].update(writes), model)]
        check_array(one_by_one)
        return self.pool[-1]

    @invariant()
    def no_version_moved(self):
        assert all(list(ours) == model for ours, model in self.pool)


TestArrayMachine = ArrayMachine.TestCase


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_of_version_tree(shape):
    versions = grow(shape, 6000)
    check_array(versions[0])
    assert [version[0] for version in versions] == list(range(6001))
    assert new_bytes(versions) < 6000 * 450


def test_the_checker_names_a_broken_rule():
    array = PersistentArray("a").set(0, "b")
    array._family.cells[0].reverse()
    with pytest.raises(BrokenRuleError, match="marks in order"):
        check_array(array)


def test_it_is_a_sequence():
    array = PersistentArray(range(5)).set(Index(1), True)
    assert array[1] is True
    assert (array[::-2], list(reversed(array))) == ([4, 2, 0], [4, 3, 2, 1, 0])
    assert (array.index(3), array.count(9), 4 in array) == (3, 0, True)
    assert array.set(0, 0) is array.update({}) is array
    assert Vector(range(5)) == array == pickle.loads(pickle.dumps(array)) != array.set(0, 1)
    assert hash(array) == hash(Vector(range(5)))
    huge = PersistentArray.filled(2**62, None).set(-1, "last")
    assert (huge[2**62 - 1], huge[5], len(repr(huge)) < 1000) == ("last", None, True)


@pytest.mark.parametrize(
    ("action", "error"),
    [
        (lambda array: array[2], IndexError),
        (lambda array: array.set("0", 1), TypeError),
        (lambda array: array.update({0: 1, 2: 1}), IndexError),
        (lambda array: array.update(Fuse(after=2).iterate([(0, 1), (1, 1)])), InjectedError),
        (lambda array: PersistentArray.filled(-1, 0), ValueError),
    ],
)
def test_errors_leave_no_trace(action, error):
    array = PersistentArray("ab")
    with pytest.raises(error):
        action(array)
    assert array._family.cells == {}


def test_a_family_is_freed_together():
    value = Fuse()
    reference, base = weakref.ref(value), PersistentArray([0])
    base.set(0, value)
    del value
    gc.collect()
    assert reference() is not None
    del base
    gc.collect()
    assert reference() is None


def test_threads_share_a_family():
    pool = [(PersistentArray([0, 0]), (0, 0))]

    def work(seed):
        rng = random.Random(seed)
        for step in range(1500):
            array, model = rng.choice(pool[-20:] if step % 2 else pool)
            assert tuple(array) == model
            pool.append((array.set(0, step + 1), (step + 1, 0)))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(work, range(4)))
    finally:
        sys.setswitchinterval(interval)
    check_array(pool[0][0])


@interpreted_only
def test_an_interrupted_write_loses_nothing():
    rng, interrupted = random.Random(0), 0
    with tiny():
        versions = grow("random", 60)
        for _ in range(150):
            version = rng.choice(versions)
            try:
                lines_run(lambda v=version: v.set(0, -1), interrupt_at=rng.randrange(70, 140))
            except KeyboardInterrupt:
                interrupted += 1
            assert [version[0] for version in versions] == list(range(61))
        check_array(versions[0])
    assert interrupted > 100


@interpreted_only
@pytest.mark.parametrize("shape", SHAPES)
def test_the_work_of_reads_and_writes_hardly_grows(shape):
    def costs(size):
        versions = []
        writing = lines_run(lambda: versions.extend(grow(shape, size))) / size
        in_turn = [versions[at] for step in range(100) for at in (step, -step - 1)]
        return writing, lines_run(lambda: [version[0] for version in in_turn])

    small, large = costs(1000), costs(8000)
    assert large[0] < 1.5 * small[0]
    assert large[1] < 1.5 * small[1]
