import copy
import operator
import pickle
import random
import sys
import threading
from collections import deque
from collections.abc import Hashable, MutableSequence, Sequence

import pytest

from persist import Map, Vector
from persist.containers._vector import adopt_list
from persist.containers._vector._tree import Branch, branch
from tests.containers.vector_rules import check_vector
from tests.support.memory import new_bytes, new_objects, reachable
from tests.support.process import run_python
from tests.support.users import Fuse, Index, InjectedError, Key

SIZES = [0, 1, 31, 32, 33, 64, 65, 1023, 1024, 1025, 1056, 1057]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]


def edited(items):
    """Return a vector of `items` whose nodes are not those of `Vector(items)`."""
    vector, rng = Vector(items), random.Random(0)
    for _ in range(len(vector) // 20 + bool(vector)):
        position = rng.randrange(len(vector))
        vector = vector.insert(position, vector[position]).delete(position + 1)
    return (Vector([None] * 5) + vector)[5:]


@pytest.mark.parametrize("size", SIZES)
def test_contents_alone_decide_equality_hash_and_pickle(size):
    items = list(range(size))
    plain, other = Vector(items), edited(items)
    check_vector(plain)
    assert plain == other == items
    assert items == other
    assert hash(plain) == hash(other)
    assert pickle.dumps(plain) == pickle.dumps(other)
    assert pickle.loads(pickle.dumps(other)) == items
    assert plain != tuple(items)
    assert plain != items + [0]


@pytest.mark.parametrize("compare", COMPARISONS)
def test_comparisons_agree_with_list(compare):
    base = list(range(100))
    lists = [[], [0], [1], base, base[:64], base + [0], base[:50] + [-1] + base[51:]]
    for left in lists:
        for right in lists:
            expected = compare(left, right)
            assert compare(Vector(left), edited(right)) is expected
            assert compare(Vector(left), right) is expected
            assert compare(left, Vector(right)) is expected
            assert compare(Vector(left), Vector(right).builder()) is expected


def test_is_an_immutable_sequence():
    vector = Vector("abc")
    assert isinstance(vector, Sequence)
    assert isinstance(vector, Hashable)
    assert not isinstance(vector, MutableSequence)
    match vector:
        case [first, *rest]:
            assert (first, rest) == ("a", ["b", "c"])
        case _:
            pytest.fail("a Vector matches a sequence pattern")
    vector.__init__("xyz")
    assert vector == ["a", "b", "c"]
    with pytest.raises(AttributeError):
        vector.name = 1


def test_never_holds_a_users_list():
    items = [1, 2]
    made = [Vector(items), Vector().extend(items), Vector() + items, Vector().splice(0, 0, items)]
    items.clear()
    assert made == [[1, 2]] * 4


@pytest.mark.parametrize("count", [0, 1, 33, 1024, 1025, 4000])
def test_extends_by_any_count(count):
    vector = edited(range(3001)).extend(range(3001, 3001 + count))
    check_vector(vector)
    assert vector == list(range(3001 + count))


@pytest.mark.parametrize("size", [3, 32, 70])
def test_an_adopted_list_is_not_kept(size):
    items = list(range(size))
    vector = adopt_list(items)
    items.clear()
    assert vector == list(range(size))


def test_searches():
    nan = float("nan")
    vector = edited([i % 50 for i in range(200)] + [nan])
    assert (vector.index(7), vector.index(7, 8), vector.index(7, -50, Index(999))) == (7, 57, 157)
    assert (vector.count(7), vector.count(nan), vector.count("7")) == (4, 1, 0)
    assert nan in vector
    assert 50 not in vector
    assert vector.remove(7) == vector[:7] + vector[8:]
    with pytest.raises(ValueError, match="7 is not in Vector"):
        vector.index(7, 8, 57)
    with pytest.raises(ValueError, match="'x' is not in Vector"):
        vector.remove("x")


def test_sort_is_stable_and_reverse_reverses():
    items = [(i * 7 % 5, i) for i in range(100)]
    vector, key = Vector(items), operator.itemgetter(0)
    assert vector.sort() == sorted(items)
    assert vector.sort(key=key, reverse=True) == sorted(items, key=key, reverse=True)
    assert vector.reverse() == items[::-1]
    assert vector == items


def test_adding_a_list_gives_the_type_on_the_left():
    assert repr(Vector([1]) + [2]) == "Vector([1, 2])"
    items = [0]
    items += Vector([1])
    items.append(2)
    assert repr(items) == "[0, 1, 2]"


def test_indices_are_anything_with_index():
    vector = Vector(range(100))
    assert (vector[Index(3)], vector[True], vector[-100]) == (3, 1, 0)
    assert vector[Index(1) : Index(6) : Index(2)] == [1, 3, 5]
    assert vector[-(10**30) : 10**30] is vector
    assert vector[:: 10**30] == [0]
    assert vector.insert(10**30, "x")[-1] == "x"
    assert Index(2) * vector == vector * Index(2) == vector + vector


@pytest.mark.parametrize(
    ("error", "misuse"),
    [
        (IndexError, lambda v: v[3]),
        (IndexError, lambda v: v[-4]),
        (IndexError, lambda v: v[10**30]),
        (IndexError, lambda v: v.set(3, 0)),
        (IndexError, lambda v: v.delete(-4)),
        (IndexError, lambda v: v.clear().pop()),
        (TypeError, lambda v: v["0"]),
        (TypeError, lambda v: v[1.0:]),
        (TypeError, lambda v: v.insert(None, 0)),
        (TypeError, lambda v: v.extend(1)),
        (TypeError, lambda v: v + (1,)),
        (TypeError, lambda v: (1,) + v),
        (TypeError, lambda v: v * 1.5),
        (TypeError, lambda v: v < (1,)),
        (TypeError, lambda v: hash(v.append([]))),
        (TypeError, lambda v: Vector(None)),
        (ValueError, lambda v: v[::0]),
    ],
)
def test_errors_are_those_of_list(error, misuse):
    with pytest.raises(error):
        misuse(Vector([1, 2, 3]))


def test_other_operands_get_their_turn():
    class Other:
        def __radd__(self, _):
            return "added"

        def __rmul__(self, _):
            return "multiplied"

        def __gt__(self, _):
            return "compared"

    vector = Vector([1])
    assert (vector + Other(), vector * Other()) == ("added", "multiplied")
    assert (vector < Other()) == "compared"
    assert vector.builder() + Other() == "added"
    queue = deque()
    queue += vector
    queue += vector.builder()
    assert queue == deque([1, 1])


@pytest.mark.parametrize("size", [3, 2000])
def test_an_update_that_changes_nothing_returns_self(size):
    vector = Vector(range(size))
    for same in [
        vector.set(1, 1),
        vector.set(-1, size - 1),
        vector.extend([]),
        vector + Vector(),
        vector * 1,
        vector[:],
        vector.splice(2, 1),
        vector.splice(1, size, range(1, size)),
        vector.delete(slice(1, 1)),
        vector.sort(),
        vector.builder().build(),
        copy.copy(vector),
    ]:
        assert same is vector
    assert vector.set(1, True)[1] is True
    assert type(vector.splice(1, 2, [1.0])[1]) is float


def test_repr_and_copies():
    assert eval(repr(Vector([1, "a", Vector()]))) == [1, "a", []]
    assert len(repr(Vector([0]) * 10**15)) < 1000
    assert b"_vector" not in pickle.dumps(Vector([1]))
    vector = Vector([[1]] * 40)
    clone = copy.deepcopy(vector)
    assert clone == vector
    assert clone[0] is clone[39] is not vector[0]


def test_enormous_lengths_work_up_to_the_limit():
    vector = Vector(range(7)) * (sys.maxsize // 7)
    assert len(vector) == sys.maxsize
    rng = random.Random(1)
    for position in [0, sys.maxsize - 1, *(rng.randrange(sys.maxsize) for _ in range(20))]:
        assert vector[position] == position % 7
        changed = vector.delete(position).insert(position, "x")
        assert changed[position] == vector.set(position, "x")[position] == "x"
    check_vector(changed)
    check_vector(vector[10**18 :] + vector[: 10**18])
    assert vector.set(2**62, 7) > vector
    assert next(reversed(vector)) == 6
    for grow in [
        lambda: vector.append(0),
        lambda: vector.insert(5, 0),
        lambda: vector + vector,
        lambda: vector + [0],
        lambda: vector.splice(0, 1, range(100)),
        lambda: vector.builder().append(0),
        lambda: Vector([0]) * 10**30,
    ]:
        with pytest.raises(OverflowError, match="cannot hold more than"):
            grow()
    with pytest.raises(MemoryError):
        vector.reverse()


@pytest.mark.parametrize("make", [Vector, edited])
@pytest.mark.parametrize("size", [1024 + 32, 32 * 1024 + 32])
def test_every_update_of_one_version_makes_few_nodes(make, size):
    vector, middle = make(range(size)), size // 2
    old = reachable(vector)
    for result in [
        vector.set(middle, None),
        vector.append(None),
        vector.insert(middle, None),
        vector.delete(middle),
        vector.pop()[1],
        vector[3:-40],
        vector + vector,
        vector.extend(vector[1:]),
        vector.splice(100, middle, vector),
    ]:
        nodes = [node for node in reachable(result, skip=old).values() if type(node) is tuple]
        assert 0 < len(nodes) <= 6 * (vector._root.height + 1)


def test_an_insert_keeps_the_other_leaves():
    vector = Vector(range(5000))
    fresh = new_objects(vector.insert(2500, -1), vector)
    assert sum(type(node) is tuple and type(node[0]) is int for node in fresh) == 2


def test_appending_keeps_the_tree_regular():
    vector = Vector()
    for item in range(1500):
        vector = vector.append(item)
    for _ in range(20):
        vector = vector.extend(range(101))
    assert all(node.regular for node in reachable(vector).values() if type(node) is Branch)


def test_equality_skips_nodes_shared_at_different_depths():
    # Comparing these item by item would not end.
    vector = Vector(range(32)) * 32**9
    rejoined = vector[: 10**14] + vector[10**14 :]
    taller = vector * 1000
    assert taller._root.height > vector._root.height
    assert vector == rejoined
    assert vector < taller
    assert vector != rejoined.set(-1, None)


def test_a_small_part_lets_go_of_the_rest():
    vector = Vector(range(40_000))
    assert new_bytes(vector[32 * 1024 - 20 : 32 * 1024 + 20]) < 1000
    assert new_bytes(vector.splice(0, 40_000)) == new_bytes(Vector())


@pytest.mark.parametrize(
    "update",
    [
        lambda vector, fuse: vector.extend(fuse.iterate(range(100))),
        lambda vector, fuse: vector.splice(3, 9, fuse.iterate(range(100))),
        lambda vector, fuse: vector.remove(Key(-1)),
        lambda vector, fuse: vector.sort(reverse=True),
        lambda vector, fuse: hash(vector),
    ],
)
def test_a_failed_update_changes_nothing(update):
    fuse = Fuse(after=50)
    items = [Key(i, fuse=fuse) for i in range(100)]
    vector = Vector(items)
    with pytest.raises(InjectedError):
        update(vector, fuse)
    check_vector(vector)
    assert vector == items
    assert hash(vector) == hash(Vector(items))


def test_a_list_may_change_while_it_is_compared():
    other = [Key(i) for i in range(100)]
    fuse = Fuse(callback=other.clear)
    vector = Vector(Key(i, fuse=fuse) for i in range(100))
    assert vector == other
    assert not other


def test_threads_may_race_to_read_a_new_version():
    vector, results = edited(range(5000)), []
    threads = [
        threading.Thread(target=lambda: results.append([vector[i] for i in range(5000)]))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [list(range(5000))] * 4
    check_vector(vector)


def test_deep_nesting_does_not_crash():
    printed = run_python("""
        import pickle
        from persist import Vector
        left = right = Vector()
        for _ in range(100_000):
            left, right = Vector([left]), Vector([right])
        for use in (hash, pickle.dumps, right.__eq__, right.__lt__, right.count, right.index):
            try:
                use(left)
            except RecursionError:
                print("refused")
        print(len(repr(left)) < 1000)
        del left, right, use
    """)
    assert printed.split() == ["refused"] * 6 + ["True"]


@pytest.mark.parametrize(
    ("rule", "root"),
    [
        ("inner nodes are filled", lambda leaf: branch((leaf, (0,), leaf), 1)),
        ("1 to WIDTH entries", lambda leaf: branch((leaf + leaf,), 1)),
        ("one depth", lambda leaf: branch((branch((leaf,), 1), leaf, leaf), 2)),
        ("root is needed", lambda leaf: branch((branch((leaf, leaf), 1),), 2)),
        ("size counts", lambda leaf: Branch((leaf, leaf), 1, 63, True)),
        ("full children", lambda leaf: Branch((leaf[1:], leaf), 1, 63, True)),
    ],
)
def test_the_checker_rejects_a_broken_tree(rule, root):
    vector = Vector(range(64))
    vector._root = root((0,) * 32)
    with pytest.raises(AssertionError, match=rule):
        check_vector(vector)


@pytest.mark.parametrize("value", [Vector(range(40)), Map(a=1)])
def test_reduce_agrees_with_reduce_ex(value):
    make, arguments = value.__reduce__()
    assert make(*arguments) == value
    assert (make, arguments) == value.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
