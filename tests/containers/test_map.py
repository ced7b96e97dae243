import copy
import gc
import itertools
import operator
import pickle
import random
import weakref
from collections import OrderedDict, UserDict, abc, defaultdict
from types import MappingProxyType

import pytest

from persist import Map
from tests.containers.map_rules import check_map
from tests.support.memory import new_bytes, new_objects
from tests.support.process import run_python
from tests.support.users import Fuse, InjectedError, Key


def reordered():
    items = OrderedDict(a=1, b=2)
    items.move_to_end("a")
    return items


@pytest.mark.parametrize(
    "items",
    [(), {"b": 1}, ["ab", [1, 2], (1.0, 3)], reordered(), UserDict(z=1), Map(b=1, a=2)],
    ids=repr,
)
@pytest.mark.parametrize("named", [{}, {"a": 0, "self": 1, "cls": 2, "items": 3, "named": 4}])
def test_takes_the_arguments_of_dict(items, named):
    expected = list(dict(items, **named).items())
    builder = Map().builder()
    builder.update(items, **named)
    for value in Map(items, **named), Map().update(items, **named), builder:
        assert list(value.items()) == expected
    assert Map(**named) == Map().update(**named) == named


@pytest.mark.parametrize("arguments", [(1,), (None,), ([1],), (["abc"],), ([([], 1)],), ({}, {})])
def test_refuses_what_dict_refuses(arguments):
    with pytest.raises((TypeError, ValueError)) as expected:
        dict(*arguments)
    for function in Map, Map(a=1).update, Map().builder().update:
        with pytest.raises(expected.type):
            function(*arguments)


@pytest.mark.parametrize("method", ["__getitem__", "delete", "pop"])
@pytest.mark.parametrize("key", ["b", (1, 2), (), None])
def test_a_key_error_holds_the_key(method, key):
    with pytest.raises(KeyError) as error:
        getattr(Map(a=1), method)(key)
    assert error.value.args == (key,)


@pytest.mark.parametrize("method", ["__getitem__", "__contains__", "get", "discard", "pop"])
def test_an_unhashable_key_is_refused_even_when_empty(method):
    with pytest.raises(TypeError, match="unhashable"):
        getattr(Map(), method)([])


def test_reads_like_dict():
    value = Map.fromkeys("ab", 0)
    assert (value["a"], value.get("c"), value.get("c", default=1)) == (0, None, 1)
    assert Map.fromkeys("a") == {"a": None}
    assert {**value} == dict(value) == {"a": 0, "b": 0}
    assert value
    assert not Map()
    assert isinstance(value, abc.Mapping)
    assert not isinstance(value, abc.MutableMapping)
    assert Map[str, int](a=1) == {"a": 1}
    match value:
        case {"a": first, **rest}:
            assert (first, rest) == (0, {"b": 0})
        case _:
            pytest.fail("no match")


def test_cannot_be_changed():
    value = Map(a=1)
    value.__init__(b=2)
    with pytest.raises(TypeError):
        value["b"] = 2
    with pytest.raises(AttributeError):
        value.other = 2
    assert value == {"a": 1}
    assert value.copy() is copy.copy(value) is value


def test_keys_match_by_identity_before_equality():
    nan = float("nan")
    value = Map({nan: nan})
    assert value[nan] is nan
    assert float("nan") not in value
    assert value == Map({nan: nan}) == {nan: nan}
    assert (nan, nan) in value.items()
    assert nan in value.values()


def test_equality_may_answer_with_any_truth_value():
    class Vague:
        def __hash__(self):
            return 0

        def __eq__(self, other):
            return "yes"

    value = Map({Vague(): Vague()})
    assert value == Map({Vague(): Vague()}) == {Vague(): Vague()}
    assert (Vague(), Vague()) in value.items()


def test_equals_other_mappings_and_nothing_else():
    value = Map(a=1, b=2)
    for other in reordered(), UserDict(value), MappingProxyType(dict(value)), value.builder():
        assert value == other
        assert other == value
        assert value.set("a", 0) != other
    lazy = defaultdict(int, b=2, c=3)
    assert value != lazy
    assert "a" not in lazy
    assert value != list(value.items())
    with pytest.raises(TypeError):
        operator.lt(value, value)


def test_the_hash_depends_on_keys_and_values():
    assert len({hash(Map({key: item})) for key in range(20) for item in range(20)}) == 400
    with pytest.raises(TypeError, match="unhashable"):
        hash(Map(a=[]))


def test_union_takes_mappings_only():
    value = Map(a=1)
    assert repr({"b": 0, "a": 0} | value) == "Map({'b': 0, 'a': 1})"
    assert repr(value | MappingProxyType({"b": 0})) == "Map({'a': 1, 'b': 0})"
    for operands in itertools.permutations([value, [("b", 0)]]):
        with pytest.raises(TypeError):
            operator.or_(*operands)


@pytest.mark.parametrize("name", ["keys", "values", "items"])
def test_views_read_like_those_of_dict(name):
    model = {"b": 1, "a": [2], "c": 1}
    view, expected = getattr(Map(model), name)(), getattr(model, name)()
    assert isinstance(view, getattr(abc, f"{name.title()}View"))
    assert (len(view), list(view), view.mapping) == (3, list(expected), model)
    assert list(reversed(view)) == list(reversed(expected))
    assert repr(view) == f"Map{name.title()}({list(expected)})"
    for probe in "a", 1, ("b", 1), ("a", 1), ("a", 1, 2), "b1":
        assert (probe in view) == (probe in expected)


@pytest.mark.parametrize("name", ["keys", "items"])
@pytest.mark.parametrize("op", ["and_", "or_", "sub", "xor", "eq", "ne", "le", "lt", "ge", "gt"])
def test_views_are_sets(name, op):
    op, view = getattr(operator, op), operator.methodcaller(name)
    for one, other in itertools.product([{}, {1: 1}, {1: 2, 2: 2}, {2: 2, 1: 1}], repeat=2):
        expected = op(view(one), view(other))
        for theirs in view(Map(other)), view(other), set(view(other)):
            assert op(view(Map(one)), theirs) == expected
            assert op(theirs, view(Map(one))) == op(view(other), view(one))
            assert view(Map(one)).isdisjoint(theirs) == view(one).isdisjoint(theirs)
        assert type(op(view(Map(one)), view(other))) is type(expected)


@pytest.mark.parametrize("size", [1, 24, 25, 32, 33, 300, 1025])
def test_order_survives_long_churn(size):
    rng, value, model = random.Random(size), Map.fromkeys(range(size)), dict.fromkeys(range(size))
    for step in range(12 * size):
        key = rng.randrange(size)
        value = value.delete(key).set(key, step)
        del model[key]
        model[key] = step
        if step % size == 0:
            assert list(value.items()) == list(model.items())
    check_map(value)


def test_a_pickle_keeps_the_order_under_another_hash_seed(tmp_path):
    path = tmp_path / "map"
    start = """
        import pickle, sys
        from persist import Map
        value = Map.fromkeys(map(str, range(5000)), 1).delete("0").set("0", 2)
    """
    end = "    hash(value); open(sys.argv[1], 'wb').write(pickle.dumps(value))"
    run_python(start + end, path, PYTHONHASHSEED="1")
    end = """
        loaded = pickle.load(open(sys.argv[1], "rb"))
        print(list(loaded) == [*map(str, range(1, 5000)), "0"], loaded in {value})
    """
    assert run_python(start + end, path, PYTHONHASHSEED="2") == "True True\n"
    assert b"_hashed" not in path.read_bytes()


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_deep_copies_keep_cycles_and_nesting(clone):
    value = Map(inner=[])
    value["inner"].append(value)
    copied = clone(value)
    assert copied["inner"][0] is copied is not value
    nested = Map()
    for _ in range(200):
        nested = Map(a=nested)
    assert clone(nested) == nested
    assert hash(clone(nested)) == hash(nested)


def test_deep_nesting_is_an_error_and_no_crash():
    code = """
        from persist import Map
        one, other = Map(), Map()
        for _ in range(100_000):
            one, other = Map(a=one), Map(a=other)
        for work in lambda: hash(one), lambda: one == other:
            try:
                work()
            except RecursionError:
                print("refused")
        print(len(repr(one)) < 1000)
        del one, other
    """
    assert run_python(code).split() == ["refused", "refused", "True"]


def test_repr_is_short_and_evaluates():
    for value in Map(), Map({1: Map(a=(1,)), "b": None}):
        assert eval(repr(value)) == value
    assert len(repr(Map.fromkeys(range(10_000)))) < 1000


@pytest.mark.parametrize("size", [1_000, 30_000])
def test_an_update_of_any_version_copies_one_path(size):
    value = Map.fromkeys(range(size))
    for edited in value.set(7, 1), value.set(-7, 1), value.delete(7), value | {7: 1}:
        assert len(new_objects(edited, value)) <= 12


def test_shared_nodes_are_skipped():
    fuse = Fuse()
    value = Map({Key(n, fuse=fuse): Key(n, fuse=fuse) for n in range(5000)})
    other = value.set(Key(7), Key(7, fuse=fuse))
    fuse.calls = 0
    assert value == other
    assert len(value | other) == len(value._incoming(other)) + 4999
    assert fuse.calls == 1


def test_memory_follows_what_is_reachable():
    key, item = Key(0), Key(1)
    value, gone = Map.fromkeys(range(100)).set(key, item), [weakref.ref(key), weakref.ref(item)]
    item.cycle = value
    for present in list(value):
        value = value.delete(present)
    del key, item, present
    gc.collect()
    assert [reference() for reference in gone] == [None, None]
    assert new_bytes(value) == new_bytes(Map())


@pytest.mark.parametrize(
    "work",
    [
        lambda value, keys, fuse: value.set(keys[-1], 1),
        lambda value, keys, fuse: value.delete(keys[3]),
        lambda value, keys, fuse: value.update(fuse.iterate((key, 1) for key in keys)),
    ],
)
def test_users_code_may_raise_or_call_back_at_any_point(work):
    fuse = Fuse()
    value = Map.fromkeys([Key(n, n % 2, fuse) for n in range(6)], 0)
    keys, before = [Key(n, n % 2, fuse) for n in range(8)], list(value.items())
    fuse.calls = 0
    expected = work(value, keys, fuse)
    for after in range(1, fuse.calls + 1):
        fuse.calls, fuse.after = 0, after
        with pytest.raises(InjectedError):
            work(value, keys, fuse)
        assert list(value.items()) == before
    fuse.after, fuse.callback = None, lambda: value.delete(keys[0]).update(a=1)
    assert work(value, keys, fuse) == expected
    check_map(value)


def test_a_dict_whose_keys_are_swapped_while_it_is_read_is_refused():
    class Meddler:
        is_armed = False

        def __hash__(self):
            if self.is_armed:
                del items[0]
                items["late"] = 0
            return -5

    meddler = Meddler()
    items = dict.fromkeys([*range(12), meddler])
    meddler.is_armed = True
    with pytest.raises(RuntimeError, match="changed during iteration"):
        Map(items)


def test_maps_of_one_size_differ_if_more_keys_collide_in_one():
    def colliding(*hashes):
        keys = [Key(number, hashed) for number, hashed in enumerate(hashes)]
        return Map.fromkeys([*range(100, 200), *keys])

    assert colliding(1, 1, 1, 2, 2) != colliding(1, 1, 2, 2, 2)
