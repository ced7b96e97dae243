import json
import pickle
import random
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import attrs
import jsonpatch
import pytest

from persist import (
    Added,
    Deque,
    Map,
    PatchError,
    Removed,
    Reordered,
    Replaced,
    Set,
    SortedMap,
    SortedSet,
    Spliced,
    Text,
    Vector,
    diff,
    freeze,
    json_default,
    set_in,
)
from tests.nested.values import Attrs, edited, picture, random_value
from tests.support.memory import new_objects
from tests.support.users import Fuse, Key


def as_json(value):
    return json.loads(json.dumps(value, default=json_default))


@pytest.mark.parametrize("seed", range(6))
def test_patches_apply_invert_and_translate(seed):
    rng = random.Random(seed)
    for _ in range(200):
        a = random_value(rng)
        b = edited(rng, edited(rng, a)) if rng.random() < 0.9 else random_value(rng)
        before, after = picture(a), picture(b)
        patch = diff(a, b)
        assert picture(patch.apply(a)) == after
        assert picture(patch.invert().apply(b)) == before
        assert picture(patch.apply(pickle.loads(pickle.dumps(a)))) == after
        assert bool(patch) == bool(list(patch)) == (before != after)
        assert jsonpatch.apply_patch(as_json([a]), diff([a], [b]).to_json_patch()) == as_json([b])
        assert (picture(a), picture(b)) == (before, after)


@pytest.mark.parametrize("size", [3, 12, 300])
def test_key_order_between_any_two_versions(size):
    rng = random.Random(size)
    pool = [Map.fromkeys(range(size), 0)]
    for _ in range(600):
        version = rng.choice(pool)
        for key in rng.choices([*range(size + 3), *list(version)[-3:] * (size // 3)], k=2):
            version = version.discard(key)
            version = version.set(key, rng.randrange(2)) if rng.random() < 0.6 else version
        pool.append(Map(dict(version)) if rng.random() < 0.05 else version)
        a, b = rng.sample([rng.choice(pool), pool[-1]], 2)
        patch = diff(a, b)
        assert list(patch.apply(a).items()) == list(b.items())
        assert list(patch.apply(Map(dict(a)))) == list(b)
        is_reordered = [key for key in a if key in b] != [key for key in b if key in a]
        assert any(isinstance(change, Reordered) for change in patch) == is_reordered


def test_the_kinds_of_change():
    a = freeze({"n": 1, "gone": 0, "list": [1, 2, 3], "set": {1}, "text": Text("hello")})
    b = a.delete("gone").update(n=True, list=a["list"][:1], set=Set([2]), text=Text("hey"), new=5)
    patch = diff(a, b)
    assert list(patch) == [
        Removed(("gone",), 0),
        Replaced(("n",), 1, True),
        Spliced(("list",), 1, [2, 3], []),
        Removed(("set", 1), 1),
        Added(("set", 2), 2),
        Spliced(("text",), 2, "llo", "y"),
        Added(("new",), 5),
    ]
    assert str(patch).splitlines()[:3] == [
        "remove 0 at ['gone']",
        "replace 1 with True at ['n']",
        "delete Vector([2, 3]) at ['list'][1:3]",
    ]
    assert pickle.loads(pickle.dumps(patch)) == patch != patch.invert()


def test_reordering_is_its_own_change_and_not_json():
    patch = diff(Map(a=1, b=2), Map(b=2, a=1))
    assert list(patch) == [Reordered((), "ab", "ba")]
    assert str(patch) == "reorder the keys at the top to ['b', 'a']"
    assert patch.to_json_patch() == []


def test_one_edit_is_one_change():
    shapes = freeze([{"id": n, "pos": Attrs(0, 0)} for n in range(5000)])
    assert list(diff(shapes, shapes.insert(0, "first"))) == [Added((0,), "first")]
    moved = set_in(shapes, [4000, "pos", "x"], 1).delete(7)
    assert list(diff(shapes, moved))[1:] == [Replaced((3999, "pos", "x"), 0, 1)]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (Map({1: 0}), Map({True: 0})),
        (Set([(1,)]), Set([(1.0,)])),
        (SortedSet([1]), SortedSet(["a"])),
        (SortedMap({"a": 0}, key=str.lower), SortedMap({"A": 0}, key=str.lower)),
        (SortedSet("a"), SortedSet("a", key=str.lower)),
        (Deque([1]), Deque([1], maxlen=1)),
        (Deque([1, 2], maxlen=2), Deque([0, 1], maxlen=2)),
        (Decimal("1.0"), Decimal("1.00")),
        (
            datetime(2000, 1, 1, 0, tzinfo=UTC),
            datetime(2000, 1, 1, 1, tzinfo=timezone(timedelta(hours=1))),
        ),
        (Text("a"), "a"),
    ],
)
def test_differences_that_equality_can_miss(a, b):
    assert len(diff(a, b)) > 0
    assert repr(diff(a, b).apply(a)) == repr(b)


def test_nan_is_no_change():
    assert not diff(Vector([float("nan")]), Vector([float("nan")]))


@pytest.mark.parametrize(
    ("value", "path"),
    [
        ({"n": 2, "items": [1, 2]}, ("n",)),
        ({"n": True, "items": [1, 2]}, ("n",)),
        ({"items": [1, 2]}, ("n",)),
        ({"n": 1, "items": [1]}, ("items", 1)),
        ({"n": 1, "items": [1, 3]}, ("items", 1)),
        ({"n": 1, "items": {}}, ("items",)),
        ({"n": 1, "items": [1, 2], "new": 0}, ("new",)),
        (5, ()),
    ],
)
def test_a_patch_that_does_not_fit_names_the_path(value, path):
    patch = diff(freeze({"n": 1, "items": [1, 2]}), freeze({"n": 0, "items": [1], "new": 0}))
    with pytest.raises(PatchError, match="does not fit at") as caught:
        patch.apply(freeze(value))
    assert caught.value.path == path
    assert patch.apply(freeze({"other": 1, "n": 1, "items": [7, 2, 8]}))["items"] == [7, 8]


def test_fields_that_depend_on_each_other_change_together():
    @attrs.frozen
    class Span:
        low: int
        high: int

        def __attrs_post_init__(self):
            assert self.low < self.high

    assert diff(Span(0, 1), Span(5, 6)).apply(Span(0, 1)) == Span(5, 6)


@pytest.mark.parametrize("kind", [Map, SortedMap, Set, SortedSet])
def test_shared_nodes_are_skipped(kind):
    fuse = Fuse()
    keys = [Key(n, fuse=fuse) for n in range(20_000)]
    a = b = kind(dict.fromkeys(keys))
    for key in keys[::2000]:
        b = b.discard(key)
    fuse.calls = 0
    assert len(diff(a, b)) == len(diff(b, a)) == 10
    assert fuse.calls < 2000
    assert len(new_objects(diff(b, a).apply(b), b)) < 400


def test_failing_user_code_and_deep_nesting():
    assert len(diff(Map(a=Key(1, fuse=Fuse(after=1))), Map(a=Key(1)))) == 1
    a, b = 0, 1
    for _ in range(200):
        a, b = Map(down=a), Map(down=b)
    assert diff(a, b).apply(a) == b
    assert len(diff(a, b).to_json_patch()) == len(diff(a, b)) == 1
    with pytest.raises(ValueError, match=r"deeper than 200 levels at \['down'\]"):
        diff(Map(down=a), Map(down=b))


def test_values_that_repeat_their_parts():
    a, b = (), ()
    for _ in range(100):
        a, b = Map(x=a, y=a), Map(x=b, y=b)
    assert not diff(a, b)
    huge = Deque([0])
    for _ in range(100):
        huge += huge
    patch = diff(huge, huge.append(1))
    assert list(patch) == [Added((2**100,), 1)]
    assert patch.apply(huge)[-1] == 1


@pytest.mark.parametrize(
    ("old", "new", "other", "message"),
    [
        (Set([1]), Set([1, 2]), Set([2]), "nothing"),
        (Deque([1], 2), Deque([1, 2], 2), Deque([1, 3], 2), "maxlen=2"),
        (Attrs(1, 2), Attrs(3, 2), attrs.make_class("Other", ["z"])(1), "with the field"),
    ],
)
def test_a_patch_is_refused_where_it_has_no_room(old, new, other, message):
    with pytest.raises(PatchError, match=message):
        diff(old, new).apply(other)


def test_the_text_of_a_long_patch_counts_what_it_leaves_out():
    lines = str(diff(Map(), Map.fromkeys(range(130)))).splitlines()
    assert (len(lines), lines[-1]) == (101, "and 30 more")


@pytest.mark.parametrize("moves", [False, True])
def test_values_that_are_nested_too_deeply_are_refused(moves):
    old, new = 1, 2
    for _ in range(210):
        old, new = Map(a=old), Map(a=new)
    with pytest.raises(ValueError, match=r"deeper than 200.*\['a'\]"):
        diff(old, new, moves=moves)


def test_items_that_differ_only_deep_inside_are_told_apart():
    def item(number):
        return freeze({"a": [[[[[[number]]]]]]})

    old, new = Vector(map(item, range(12))), Vector(map(item, [*range(1, 12), 0]))
    for patch in diff(old, new), diff(old, new, moves=True):
        assert patch.apply(old) == new
    assert len(diff(old, new, moves=True)) == 1


def test_items_may_be_unhashable_or_refuse_the_key_id():
    @attrs.define(eq=False)
    class Unhashable:
        __hash__ = None

    old = Vector([SortedMap({1: 1}), bytearray(b"a"), slice([]), Unhashable(), SortedMap({2: 2})])
    new = old[::-1]
    assert diff(old, new, moves=True).apply(old) == new
