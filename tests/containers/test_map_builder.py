import copy
import pickle
from collections import abc

import pytest

from persist import Map, MapBuilder
from tests.containers.map_rules import check_map
from tests.support.memory import new_objects
from tests.support.users import Fuse, InjectedError, Key


def test_opening_and_building_copy_no_nodes():
    source = Map.fromkeys(range(5000))
    builder = source.builder()
    assert len(new_objects(builder, source)) <= 3
    builder[0] = None
    assert builder.build() is source
    builder[0] = 1
    assert len(new_objects(builder.build(), builder._contents)) == 1


def test_a_node_is_copied_once_between_builds():
    builder = Map.fromkeys(range(100)).builder()
    builder[0] = 1
    root = builder._contents._root
    builder[1] = 1
    assert builder._contents._root is root
    built = builder.build()
    builder[1] = 2
    assert (built[1], builder[1]) == (1, 2)


def test_is_a_mutable_mapping():
    builder = same = Map(a=1).builder()
    builder |= [("b", 2)]
    assert builder is same
    assert isinstance(builder, abc.MutableMapping)
    assert builder == {"a": 1, "b": 2} == eval(repr(builder))
    assert builder != Map().builder()
    assert (builder.get("a"), builder.get("c", 3), builder.setdefault("c")) == (1, 3, None)
    assert list(reversed(builder)) == ["c", "b", "a"]
    for union, order in [(builder | {"z": 0}, "abcz"), ({"z": 0} | builder, "zabc")]:
        assert (type(union), "".join(union)) == (MapBuilder, order)
    with pytest.raises(TypeError, match="unhashable"):
        hash(builder)
    with pytest.raises(TypeError):
        builder | [("z", 0)]
    with pytest.raises(TypeError, match="Map"):
        MapBuilder({})


def test_views_are_live_and_iterators_are_not():
    builder = Map(a=1).builder()
    keys, values, items, iterator = builder.keys(), builder.values(), builder.items(), iter(builder)
    builder.clear()
    builder["b"] = 2
    assert (keys, list(values), items, list(iterator)) == ({"b"}, [2], {("b", 2)}, ["a"])


@pytest.mark.parametrize(
    "clone",
    [MapBuilder.copy, copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))],
)
def test_copies_are_independent(clone):
    builder = Map(a=1).builder()
    builder["b"] = 2
    copied = clone(builder)
    builder["a"], copied["b"] = 3, 4
    assert (builder, copied) == ({"a": 3, "b": 2}, {"a": 1, "b": 4})


def test_may_hold_itself():
    builder = Map().builder()
    builder["self"] = builder
    copied = pickle.loads(pickle.dumps(builder))
    assert copied["self"] is copied
    assert "..." in repr(builder)


def test_popitem_takes_the_newest():
    builder = Map.fromkeys(range(1000)).builder()
    builder.popitem()
    for key in range(998, 500, -1):
        builder.update(new=key)
        assert [builder.popitem(), builder.popitem()] == [("new", key), (key, None)]


def test_a_failed_update_changes_nothing():
    fuse = Fuse()
    builder = Map().builder()
    builder[Key(0, 0, fuse)] = 0
    items, before = {"a": 1} | {Key(n, 0, fuse): 1 for n in range(4)}, list(builder.items())
    fuse.calls = 0
    builder.copy().update(items)
    for after in range(1, fuse.calls + 1):
        fuse.calls, fuse.after = 0, after
        with pytest.raises(InjectedError):
            builder.update(items)
        assert list(builder.items()) == before


@pytest.mark.parametrize(
    ("meddle", "others"),
    [
        (lambda builder: builder.clear(), []),
        (lambda builder: builder.pop(Key(0, 0), None), [Key(1, 0)]),
        (lambda builder: builder.setdefault(32), [Key(0, 0), Key(1, 0), 32]),
        (lambda builder: builder.build(), [Key(0, 0), Key(1, 0)]),
    ],
)
@pytest.mark.parametrize("key", [Key(0, 0), Key(2, 0)])
def test_a_comparison_may_change_the_builder(meddle, others, key):
    fuse = Fuse()
    builder = Map.fromkeys([Key(0, 0, fuse), Key(1, 0, fuse)]).builder()
    fuse.callback = lambda: meddle(builder)
    builder[key] = "set"
    fuse.callback = None
    check_map(builder.build())
    assert builder == dict.fromkeys(others) | {key: "set"}


def test_a_comparison_that_always_changes_the_builder_is_refused():
    fuse = Fuse()
    key = Key(0, 0, fuse)
    builder = Map({key: 0}).builder()
    fuse.callback = lambda: builder.update({key: builder[key] + 1})
    builder[Key(1, 0)] = 1
    assert list(builder.values()) == [2, 1]
    fuse.callback = lambda: builder.__setitem__(Key(len(builder), 0), 0)
    with pytest.raises(RuntimeError, match="keeps changing"):
        builder[Key(-1, 0)] = 1


@pytest.mark.parametrize("drop", [lambda b: b.clear(), lambda b: b.__setitem__("a", 0)])
def test_a_finaliser_may_change_the_builder(drop):
    class Mortal:
        def __del__(self):
            builder["last words"] = 1

    builder = Map(a=Mortal()).builder()
    drop(builder)
    check_map(builder.build())
    assert "last words" in builder.build()


def test_a_builder_is_a_source_of_pairs():
    builder = Map(b=2, a=0).builder()
    assert list(Map(a=1).update(builder).items()) == [("a", 0), ("b", 2)]
    assert Map(a=1).update(builder, b=3) == {"a": 0, "b": 3}
