from collections.abc import Iterator, Sequence
from typing import assert_type

from persist import Text

text = Text("one\ntwo")

assert_type(Text(text), Text)
assert_type(text.splice(0, 1, "O").insert(0, text).append("!").delete(0).delete(0, 2), Text)
assert_type(text + "a", Text)
assert_type("a" + text, Text)
assert_type(text + text, Text)
assert_type(text[0], str)
assert_type(text[1:], Text)
assert_type(list(text), list[str])
assert_type(text.find(text, None, 3), int)
assert_type(text.startswith(("a", text)), bool)
assert_type(text < "a", bool)
assert_type(text.line_count, int)
assert_type(text.line(0), str)
assert_type(text.lines(), Iterator[str])
assert_type(text.chunks(), Iterator[str])
assert_type(text.line_column(4), tuple[int, int])
assert_type(text.position(1, 0), int)
characters: Sequence[str] = text

Text(b"bytes")  # type: ignore[arg-type]
text.append(["a"])  # type: ignore[arg-type]
text.insert("0", "a")  # type: ignore[arg-type]
added = text + 1  # type: ignore[operator]
text[0] = "a"  # type: ignore[index]
string: str = text  # type: ignore[assignment]
