from typing import Any, assert_type

from persist import Map, Set, Text, Vector, freeze, thaw

counts: dict[str, int] = {"a": 1}
groups: dict[str, list[int]] = {"a": [1]}
mixed: dict[str, object] = {"a": [1], "b": ""}

assert_type(freeze(counts), Map[str, int])
assert_type(freeze(groups), Map[str, Vector[int]])
assert_type(freeze(mixed), Map[str, Any])
assert_type(freeze([counts]), Vector[Map[str, int]])
assert_type(freeze({1}), Set[int])
assert_type(freeze(Text()), Text)
assert_type(thaw(freeze(counts)), dict[str, int])
assert_type(thaw(freeze(groups)), dict[str, Any])
assert_type(thaw(Text()), str)

freeze(counts)["a"] = 2  # type: ignore[index]
