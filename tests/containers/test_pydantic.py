import copy
import json
from collections import deque
from datetime import date
from typing import Annotated, Any

import pytest
from pydantic import BaseModel, Field, TypeAdapter, ValidationError
from pydantic_core import SchemaValidator

from persist import Deque, Map, Set, SortedMap, SortedSet, Text, Vector, freeze

DAY = date(2000, 1, 2)
CASES = [
    (Map[str, date], dict[str, date], {"a": DAY}, Map(a=DAY)),
    (Map, dict, {"a": 1}, Map(a=1)),
    (SortedMap[int, str], dict[int, str], {1: "a"}, SortedMap({1: "a"})),
    (SortedMap, dict, {"a": 1}, SortedMap(a=1)),
    (Set[date], set[date], {DAY}, Set([DAY])),
    (Set, set, {1}, Set([1])),
    (SortedSet[int], set[int], {1, 2}, SortedSet([1, 2])),
    (SortedSet, set, {1}, SortedSet([1])),
    (Vector[tuple[int, date]], list[tuple[int, date]], [(1, DAY)], Vector([(1, DAY)])),
    (Vector, list, [1], Vector([1])),
    (Deque[int], deque[int], deque([1]), Deque([1])),
    (Deque, deque, deque([1]), Deque([1])),
    (Text, str, "é", Text("é")),
    (
        Map[str, Vector[Set[Text]]],
        dict[str, list[set[str]]],
        {"a": [{"b"}]},
        Map(a=Vector([Set([Text("b")])])),
    ),
]


class Tree(BaseModel):
    name: Text
    children: "Vector[Tree]" = Vector()


@pytest.mark.parametrize(("ours", "builtin", "plain", "value"), CASES)
class TestLikeTheBuiltin:
    def test_validation(self, ours, builtin, plain, value):
        adapter, text = TypeAdapter(ours), TypeAdapter(builtin).dump_json(plain)
        results = [
            adapter.validate_python(plain),
            adapter.validate_python(value),
            adapter.validate_python(value, strict=True),
            adapter.validate_json(text),
            adapter.validate_json(text, strict=True),
        ]
        assert {repr(result) for result in results} == {repr(value)}

    def test_refusals(self, ours, builtin, plain, value):
        with pytest.raises(ValidationError):
            TypeAdapter(ours).validate_python(1)
        with pytest.raises(ValidationError, match="instance of"):
            TypeAdapter(ours).validate_python(plain, strict=True)
        with pytest.raises(ValidationError, match="instance of"):
            TypeAdapter(Annotated[ours, Field(strict=True)]).validate_python(plain)

    def test_dump(self, ours, builtin, plain, value):
        text = TypeAdapter(builtin).dump_json(plain)
        for adapter in TypeAdapter(ours), TypeAdapter(Any):
            assert repr(adapter.dump_python(value)) == repr(plain)
            assert adapter.dump_python(value, mode="json") == json.loads(text)
            assert adapter.dump_json(value) == text

    @pytest.mark.parametrize("mode", ["validation", "serialization"])
    def test_json_schema(self, ours, builtin, plain, value, mode):
        assert TypeAdapter(ours).json_schema(mode=mode) == TypeAdapter(builtin).json_schema()


def test_items_of_our_own_are_validated():
    adapter = TypeAdapter(Map[str, Vector[int]])
    assert adapter.validate_python(freeze({"a": ["1"]})) == {"a": [1]}
    with pytest.raises(ValidationError) as caught:
        adapter.validate_python(freeze({"a": [1, "1"]}), strict=True)
    assert caught.value.errors()[0]["loc"] == ("a", 1)


def test_key_and_maxlen_are_kept():
    assert TypeAdapter(SortedSet[int]).validate_python(SortedSet([1], key=abs)).key is abs
    assert TypeAdapter(SortedMap).validate_python(SortedMap({1: 2}, key=abs)).key is abs
    assert TypeAdapter(Deque[int]).validate_python(deque([1], 3)).maxlen == 3


def test_keys_that_do_not_compare():
    with pytest.raises(ValidationError):
        TypeAdapter(SortedSet).validate_json('[1, "a"]')


def test_recursive_model():
    data = {"name": "a", "children": [{"name": "b", "children": []}]}
    tree = Tree.model_validate(data)
    assert tree.children == Vector([Tree(name="b")])
    assert json.loads(tree.model_dump_json()) == data
    children = Tree.model_json_schema()["$defs"]["Tree"]["properties"]["children"]
    assert (children["items"], children["default"]) == ({"$ref": "#/$defs/Tree"}, [])


@pytest.mark.parametrize("value", ["ab", None, Vector([1]), Map(a=1), Set([1])])
def test_unions(value):
    adapter = TypeAdapter(Vector[int] | Set[int] | Map[str, int] | str | None)
    assert type(adapter.validate_python(value)) is type(value)
    assert adapter.dump_python(value) == value


@pytest.mark.parametrize(("ours", "empty"), [(Vector[int], []), (Map, {}), (Text, "")])
def test_length_constraints(ours, empty):
    adapter = TypeAdapter(Annotated[ours, Field(min_length=1)])
    with pytest.raises(ValidationError, match="at least 1"):
        adapter.validate_python(empty)


def test_sets_dump_in_order():
    assert TypeAdapter(Set[str]).dump_python(Set("fedcba"), mode="json") == list("abcdef")


def test_a_copied_schema_of_a_text_keeps_its_constraints():
    schema = copy.deepcopy(TypeAdapter(Annotated[Text, Field(max_length=2)]).core_schema)
    validator = SchemaValidator(schema)
    assert type(validator.validate_python("ab")) is Text
    with pytest.raises(ValidationError, match="at most 2"):
        validator.validate_python("abc")
