import json
from typing import Any, assert_type

from persist import Map, Vector, apply_json_patch, json_default, to_pyrsistent

patch = [{"op": "remove", "path": "/a"}]

assert_type(apply_json_patch(Map(a=1), patch), Map[str, Any])
assert_type(apply_json_patch(Vector([1]), patch), Vector[Any])
assert_type(json.dumps(Map(a=1), default=json_default), str)
assert_type(to_pyrsistent(Map(a=1)), Any)

apply_json_patch(Map(a=1), "[]")  # type: ignore[arg-type]
