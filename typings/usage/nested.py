from typing import Any, assert_type

from persist import Change, Map, Patch, Replaced, delete_in, diff, set_in, update_in

state = Map(a=Map(b=1))
assert_type(set_in(state, ["a", "b"], 2), Map[str, Map[str, int]])
assert_type(update_in(state, ("a", "b"), abs), Map[str, Map[str, int]])
patch = diff(state, delete_in(state, ["a"]))
assert_type(patch.invert(), Patch)
assert_type(patch.apply(state), Map[str, Map[str, int]])
assert_type(patch[0], Change)
assert_type(patch.to_json_patch(), list[dict[str, Any]])
for change in patch:
    match change:
        case Replaced(path, old, new):
            assert_type(path, tuple[Any, ...])

update_in(state, ["a"], 5)  # type: ignore[arg-type]
