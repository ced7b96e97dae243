import copy
import json
from collections import deque

import attrs
import jsonpatch
import pyrsistent
import pytest

from persist import (
    Deque,
    Map,
    PatchError,
    Set,
    SortedMap,
    SortedSet,
    Text,
    Vector,
    apply_json_patch,
    freeze,
)
from persist.nested._json._writing import to_json
from tests.nested.test_json import Box, Pair, Point, Sparse


@attrs.frozen
class Positive:
    n: int = attrs.field(validator=attrs.validators.gt(0))


def op(name, path, *value, source=None):
    extra = {"value": value[0]} if value else {} if source is None else {"from": source}
    return {"op": name, "path": path, **extra}


def written(value):
    return json.dumps(to_json(value), sort_keys=True)


@pytest.mark.parametrize("prepare", [freeze, copy.deepcopy, pyrsistent.freeze])
def test_public_suite(test_data, prepare):
    files = sorted(test_data.glob("json-patch/*tests.json"))
    cases = [case for file in files for case in json.loads(file.read_text("utf-8"))]
    cases = [case for case in cases if not case.get("disabled")]
    assert len(cases) == 108
    for case in cases:
        document = prepare(case["doc"])
        if "error" in case:
            with pytest.raises(PatchError):
                apply_json_patch(document, case["patch"])
        else:
            result = apply_json_patch(document, case["patch"])
            assert written(result) == written(case["expected"]), case
        assert written(document) == written(case["doc"])


@pytest.mark.parametrize("make", [Vector, Deque, list, tuple, deque, pyrsistent.pvector])
def test_sequences_keep_their_type(make):
    patch = [op("add", "/1", 9), op("move", "/-", source="/0"), op("replace", "/1", 7)]
    assert repr(apply_json_patch(make([1, 2, 3]), patch)) == repr(make([9, 7, 3, 1]))


@pytest.mark.parametrize("make", [Map, SortedMap, dict, pyrsistent.pmap])
def test_maps_keep_their_type_and_their_keys(make):
    patch = [op("remove", "/1"), op("replace", "/2", [{}])]
    assert repr(apply_json_patch(make({1: 0, 2: 0}), patch)) == repr(make({2: Vector([Map()])}))


@pytest.mark.parametrize("make", [Set, SortedSet, set, frozenset, pyrsistent.pset])
def test_positions_in_a_set_are_those_of_its_array(make):
    patch = [op("replace", "/0", "z"), op("remove", "/1"), op("test", "", ["z", "c"])]
    result = apply_json_patch(make("abc"), patch)
    assert type(result) is type(make(""))
    assert set(result) == set(jsonpatch.apply_patch(list("abc"), patch))


def test_records():
    patch = [op("move", "/1/x/item/absent", source="/1/x/item/given")]
    result = apply_json_patch(Pair(0, Point(Box(Sparse(given=1)))), patch)
    assert repr(result) == repr(Pair(0, Point(Box(Sparse(absent=1)))))


def test_keys_that_are_not_strings():
    assert apply_json_patch(SortedMap({1: 0}), [op("add", "/2", 0)]) == {1: 0, 2: 0}
    assert apply_json_patch(SortedMap(a=0), [op("add", "/2", 0)]) == {"a": 0, "2": 0}
    patch = [op("remove", path) for path in ("/null", "/true", "/0.5")]
    assert apply_json_patch(Map({None: 0, True: 0, 0.5: 0}), patch) == {}


def test_no_change_returns_the_value():
    value = Map(a=Vector([1]), b=Text("x"), c=Set([1]))
    same = {"a": [1.0], "b": "x", "c": [1]}
    patch = [op("test", "", same), op("replace", "/c/0", 1), op("move", "/a", source="/a")]
    assert apply_json_patch(value, freeze(patch)) is value


def test_what_is_off_the_path_is_not_visited():
    cycle = []
    cycle.append(cycle)
    result = apply_json_patch(Map(a=Map(b=cycle)), [op("copy", "/c", source="/a")])
    assert result["c"] is result["a"]


@pytest.mark.parametrize(
    ("value", "operation", "cause"),
    [
        (Vector([[1]]), op("test", "", [[True]]), "expected"),
        (Vector([1]), op("remove", "/-"), "nothing at '-'"),
        (Vector([1]), op("remove", "/0\n"), "not an array index"),
        (Map({1: 0}), op("remove", "/true"), "nothing at 'true'"),
        (Map(), op("add", "/~2", 0), "'~' is followed"),
        (Map(), op("remove", ""), "whole document"),
        (Map(a=Map()), op("move", "/a/b", source="/a"), "into itself"),
        (Map(), None, "is an object"),
        (Map(), op([], ""), "must be one of"),
        (Text("a"), op("remove", "/0"), "cannot go into"),
        (Deque([1], 1), op("add", "/0", 0), "full"),
        (Pair(1, 2), op("add", "/0", 0), "cannot be added"),
        (Point(1), op("add", "/y", 0), "no field 'y'"),
        (Point(1), op("remove", "/x"), "cannot be deleted"),
        (Positive(1), op("replace", "/n", 0), "must be > 0"),
    ],
)
def test_refusals(value, operation, cause):
    with pytest.raises(PatchError, match=f"operation 0.*{cause}"):
        apply_json_patch(value, [operation])


@pytest.mark.parametrize("patch", ["[]", {}, None])
def test_a_patch_is_an_array(patch):
    with pytest.raises(PatchError, match="array of operations"):
        apply_json_patch(Map(), patch)


def test_a_failure_names_its_place_and_changes_nothing():
    value = {"a": [1]}
    with pytest.raises(PatchError, match=r"operation 1 \(op 'remove', path '/a/2/b'\)") as caught:
        apply_json_patch(value, [op("add", "/a/0", 0), op("remove", "/a/2/b")])
    assert (caught.value.path, value) == (("a", 2), {"a": [1]})


def test_a_named_tuple_cannot_grow():
    with pytest.raises(PatchError, match="cannot be added to Pair"):
        apply_json_patch(Pair(1, 2), [op("add", "/0", 0)])


@pytest.mark.parametrize(
    "keys", [[1], [2.5], [1.0], [True], [None], [float("inf")], [1, "01"], [False, 1]], ids=repr
)
def test_a_pointer_finds_the_key_that_json_writes_so(keys):
    start = Map.fromkeys(keys, 0)
    patch = [op("replace", f"/{token}", 1) for token in json.loads(json.dumps(dict(start)))]
    assert repr(apply_json_patch(start, patch)) == repr(Map.fromkeys(keys, 1))


@pytest.mark.parametrize("token", ["true", "1.0"])
def test_a_pointer_does_not_find_an_equal_key_that_json_writes_otherwise(token):
    assert apply_json_patch(Map({1: "a"}), [op("add", f"/{token}", "b")]) == {1: "a", token: "b"}
