from typing import Any, assert_type

from persist import ABSENT, Conflict, History, Map, MergeConflict, Patch, Text, merge

scores = Map(a=1)


def delete(conflict: Conflict) -> object:
    assert_type(conflict.path, tuple[Any, ...])
    assert_type(conflict.start, int | None)
    return ABSENT


assert_type(merge(scores, scores, scores), Map[str, int])
assert_type(merge(scores, scores, scores, delete), Map[str, int])
assert_type(merge(Text(), Text(), Text(), resolve=lambda conflict: conflict.ours), Text)
merge(scores, scores, scores, "ours")  # type: ignore[arg-type]

try:
    merge(1, 2, 3)
except MergeConflict as error:
    assert_type(error.conflicts, tuple[Conflict, ...])

history = History(scores)
assert_type(history.merge("tag", delete, label="merge"), History[Map[str, int]])
assert_type(history.diff(0, "tag"), Patch)
history.merge(1.5)  # type: ignore[call-overload]
