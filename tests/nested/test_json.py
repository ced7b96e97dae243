import enum
import json
from collections import deque
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import attrs
import pyrsistent
import pytest

from persist import Deque, Map, Set, SortedMap, SortedSet, Text, Vector, json_default, to_plain
from persist.nested._json._writing import pointer_token, to_json
from tests.support.process import run_python


class Pair(NamedTuple):
    left: object
    right: object


@dataclass(frozen=True)
class Point:
    x: object


@attrs.frozen
class Box:
    item: object


class Sparse(pyrsistent.PClass):
    given = pyrsistent.field()
    absent = pyrsistent.field()


class Level(enum.IntEnum):
    LOW = 1


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (Map(b=Vector([Text("é")]), a=None), {"b": ["é"], "a": None}),
        (SortedMap({2: Deque([1.5]), 1: deque([True])}), {"1": [True], "2": [1.5]}),
        (Map({None: 0, True: 1, 2.5: 2}), {"null": 0, "true": 1, "2.5": 2}),
        (Map({float("-inf"): 0, Level.LOW: Level.LOW}), {"-Infinity": 0, "1": 1}),
        (Set([10, "a", None, 9.5, (1, 2)]), [None, 9.5, 10, "a", [1, 2]]),
        (frozenset([Point(2), Point(1)]), [{"x": 1}, {"x": 2}]),
        (SortedSet([1, 2], key=lambda n: -n), [2, 1]),
        (Pair(Point(1), Box(Sparse(given=2))), [{"x": 1}, {"item": {"given": 2}}]),
        (pyrsistent.freeze({"b": [1], "a": {2, 1}}), {"a": [1, 2], "b": [1]}),
    ],
)
def test_both_ways_give_the_same_json(value, expected):
    assert json.dumps(value, default=json_default) == json.dumps(expected)
    assert repr(to_json(value)) == repr(expected)


def test_output_does_not_depend_on_the_hash_seed():
    code = """
        import json, persist, pyrsistent
        value = [persist.Set(map(frozenset, "abcdef")), pyrsistent.pmap(dict.fromkeys("abcdef"))]
        print(json.dumps(value, default=persist.json_default))
    """
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")


def test_members_for_another_hook_are_sorted_too():
    days = [date(2000, 1, day) for day in range(1, 20)]
    assert json_default(Set(days)) == days


@pytest.mark.parametrize("value", [Vector([b""]), Set([object(), object()]), Map({(1,): 2}), Point])
def test_what_json_cannot_hold(value):
    with pytest.raises(TypeError):
        json.dumps(value, default=json_default)
    with pytest.raises(TypeError, match="JSON"):
        to_json(value)


def test_a_cycle_is_named():
    items = []
    items.append(Map(a=items))
    with pytest.raises(ValueError, match=r"a cycle: \[0\]\['a'\]"):
        to_json(items)


def test_pointer_tokens():
    assert [pointer_token(step) for step in ["~/", 3, True, ""]] == ["~0~1", "3", "true", ""]


def test_a_set_with_a_nan_has_a_fixed_order():
    members = Set(["a", float("nan"), 2, None, 1.5])
    assert json.dumps(members, default=json_default) == '[null, 1.5, 2, NaN, "a"]'


def test_plain_values_keep_bytes_and_keys_that_are_tuples():
    assert to_plain(Map({(1, Text("a")): b"x"})) == {(1, "a"): b"x"}
    with pytest.raises(TypeError, match="would become a dict"):
        to_plain(Map({Map(a=1): 2}))


def test_a_cycle_has_no_plain_form():
    items = []
    items.append({"a": items})
    with pytest.raises(ValueError, match=r"a cycle: \[0\]\['a'\]"):
        to_plain(items)
