"""Let memory profilers that follow `__slots__`, such as pympler, look inside compiled objects.

A compiled class gets the slots `_referent_0`, `_referent_1` and so on, which read what
`gc.get_referents` lists. Its own attributes would not do: some are not stored as objects, and a
profiler that remembers addresses is misled by the temporary objects that stand for them.
"""

import re

from build_support.edits import CFile
from build_support.source import Source


def list_referents(c: CFile, source: Source, classes_with_a_tail: set[str]) -> None:
    def with_slots(match: re.Match[str]) -> str:
        name = match["name"]
        count = "ANY_REFERENTS" if name in classes_with_a_tail else _most_referents(c, name)
        return f"class_with_referents({count}, "

    c.add_header("referents.h")
    c.edit(
        "list referents as slots",
        r"CPyType_(?P<name>\w+)_template;\s*\w+ = (?P<old>CPyType_FromTemplate\()",
        with_slots,
        count=len(source.classes),
    )


def _most_referents(c: CFile, name: str) -> int:
    if not c.count(r"\.tp_traverse = ", c.type_of(name)):
        return 0
    return c.count(r"Py_VISIT\((?!\*)", c.block(f"{name}_traverse("))  # `*` starts a removed dict
