"""The types that values get when a JSON Patch replaces or adds them."""

import json
from collections import deque
from dataclasses import dataclass, field
from datetime import date
from operator import neg
from typing import NamedTuple

import jsonpatch
import pyrsistent
import pytest

from persist import (
    Bag,
    Deque,
    Map,
    PatchError,
    Set,
    SortedList,
    SortedMap,
    SortedSet,
    Text,
    Vector,
    apply_json_patch,
    diff,
    json_default,
    merge,
)
from persist.sets import IntSet
from persist.strings import Trie
from tests.nested.test_json_patch import Positive, op


class Span(NamedTuple):
    start: int
    note: object


@dataclass(frozen=True)
class Note:
    body: object


@dataclass(frozen=True)
class Declared:
    title: Text | None = None
    either: Text | str = ""
    lines: Vector[Text] = field(default_factory=Vector)
    rates: SortedMap[int, Text] | None = None
    ranks: SortedList[int] | None = None
    levels: SortedSet[int] | None = None
    tags: Set[str] = field(default_factory=Set)


def plain(value):
    return json.loads(json.dumps(value, default=json_default))


KEPT = [
    (Text("old"), Text("new")),
    (Set("ab"), Set("bc")),
    (Set([(1, 2), date(2030, 1, 1), 7]), Set([(1, 2), date(2030, 1, 1), "x"])),
    (SortedSet([1], key=neg), SortedSet([2, 3], key=neg)),
    (SortedList([1], key=neg), SortedList([2, 2, 3], key=neg)),
    (SortedMap({1: Text("a")}), SortedMap({1: Text("b"), 10: 0, 2: 0})),
    (Deque([1], 2), Deque([2, 3], 2)),
    (Bag("ab"), Bag("bbc")),
    (Trie(a=1), Trie(b=2)),
    (IntSet([1]), IntSet([2, 3000])),
    ((Text("a"), 2), (Text("b"), 3, 4)),
    (Span(1, Text("a")), Span(2, Text("b"))),
    (Note(Set([1])), Note(Set([2]))),
    (Map(a=Vector([Text("a")]), b=1), Map(a=Vector([Text("b"), "c"]))),
    (pyrsistent.v(1), pyrsistent.v(2, 3)),
    (pyrsistent.m(a=1), pyrsistent.m(b=2)),
    (pyrsistent.s(1), pyrsistent.s(2)),
]


@pytest.mark.parametrize("verb", ["replace", "add"])
@pytest.mark.parametrize(("old", "new"), KEPT, ids=lambda value: type(value).__name__)
def test_a_replaced_value_keeps_its_type(old, new, verb):
    # `diff` tells types, key functions and `maxlen` apart, at every depth.
    assert not diff(apply_json_patch(old, [op(verb, "", plain(new))]), new)
    for around, path in (lambda part: Map(k=part), "/k"), (Note, "/body"):
        assert not diff(apply_json_patch(around(old), [op(verb, path, plain(new))]), around(new))


@pytest.mark.parametrize(("old", "new"), KEPT[:4], ids=lambda value: type(value).__name__)
def test_what_a_diff_sends_whole_comes_back_as_it_was(old, new):
    before, after = Vector([Note(old)]), Vector([Note(new)])
    assert not diff(apply_json_patch(before, diff(before, after).to_json_patch()), after)


def test_a_patched_text_still_merges():
    base = Note(Text("hello world"))
    ours = apply_json_patch(base, [op("replace", "/body", "hello world!")])
    assert merge(base, ours, Note(Text("Hello world"))) == Note(Text("Hello world!"))


@pytest.mark.parametrize(
    ("old", "given", "cls"),
    [
        (Text("a"), 1, int),
        (Text("a"), ["a"], Vector),
        (Set([1]), [1, 1], Vector),
        (Set([1]), [1, True], Vector),
        (Set([1]), [2, 1], Vector),
        (SortedSet([1]), [1, "a"], Vector),
        (SortedList([1]), [2, 1], Vector),
        (SortedMap({"a": 1}, key=len), {"a": 1, "b": 2}, Map),
        (SortedMap({1: 1}), {"1": 1, "b": 2}, Map),
        (Deque([1], 1), [1, 2], Vector),
        (Bag("a"), {"a": 0}, Map),
        (Bag("a"), {"a": "x"}, Map),
        (Span(1, 2), [1], Vector),
        (Note(1), {"other": 1}, Map),
        (date(2030, 1, 1), "2031-01-01", str),
        ([1], [2], Vector),
        ({"a": 1}, {"b": 1}, Map),
        ({1}, [2], Set),
        (deque([1]), [2], Deque),
    ],
)
def test_keeping_a_type_never_changes_the_json(old, given, cls):
    patch = [op("replace", "/k", given)]
    result = apply_json_patch(Map(k=old), patch)
    assert type(result["k"]) is cls
    assert json.dumps(plain(result)) == json.dumps(jsonpatch.apply_patch({"k": plain(old)}, patch))


def test_an_inserted_item_does_not_take_the_type_of_its_neighbour():
    result = apply_json_patch(Vector([Text("a")]), [op("add", "/0", "b")])
    assert list(map(type, result)) == [str, Text]


def test_a_replaced_record_is_validated():
    with pytest.raises(PatchError, match="must be > 0"):
        apply_json_patch(Map(k=Positive(1)), [op("replace", "/k", {"n": 0})])


def test_annotations_give_added_values_their_types():
    patch = [
        op("replace", "/title", "a"),
        op("replace", "/either", "b"),
        op("add", "/lines/-", "c"),
        op("replace", "/rates", {"10": "d", "9": "e"}),
        op("replace", "/ranks", [1, 1]),
        op("replace", "/levels", [1, 2]),
        op("replace", "/tags", ["z", "a"]),
    ]
    rates = SortedMap({9: Text("e"), 10: Text("d")})
    expected = Declared(
        Text("a"), "b", Vector([Text("c")]), rates, SortedList([1, 1]), SortedSet([1, 2]), Set("az")
    )
    assert not diff(apply_json_patch(Declared(), patch), expected)


def test_a_declared_container_keeps_its_key_function():
    old = Declared(ranks=SortedList([1], key=neg), levels=SortedSet([1], key=neg))
    new = Declared(ranks=SortedList([2, 3], key=neg), levels=SortedSet([2, 3], key=neg))
    assert not diff(apply_json_patch(old, [op("replace", "", plain(new))]), new)
