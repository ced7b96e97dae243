from typing import assert_type

from persist import History, Map, Revision, Text

history = History(Text("a"), limit=10)
assert_type(history.commit(Text("b"), "type", coalesce="key").undo().state, Text)
assert_type(history.head, Revision[Text])
assert_type(history.revisions[0].parents, tuple[int, ...])
assert_type(next(reversed(history.revisions)), int)
assert_type(next(reversed(history.revisions.values())).label, str)
assert_type(history.tag("saved").goto("saved").tags, Map[str, int])
assert_type(history.commit(None), History[Text | None])

wider: History[object] = history
narrow: History[Text] = history.commit(1)  # type: ignore[arg-type]
history.commit(Text(), label=1)  # type: ignore[call-overload]
history.goto(1.5)  # type: ignore[arg-type]
history.state = Text()  # type: ignore[misc]
