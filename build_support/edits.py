"""The one way to edit mypyc's C. An edit that does not match as it should stops the build."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

# A function returns `None` for a match that the edit is not meant for.
Replacement = str | Callable[[re.Match[str]], str | None]

_NOT_CODE = re.compile(r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|/\*(?s:.*?)\*/|//.*""")


class EditError(Exception):
    """mypyc's C is not what an edit expects, so the edited C could be wrong."""

    def __init__(self, problem: str) -> None:
        super().__init__(f"{problem}. Install with PERSIST_PURE=1 to do without the compiler.")


class Block(NamedTuple):
    """A stretch of the C, such as one function or one type's struct."""

    name: str
    start: int
    stop: int


class _Change(NamedTuple):
    start: int
    stop: int
    text: str
    edit: str


class CFile:
    """One generated file, and the changes that are to be made to it.

    Every pattern sees the text that mypyc wrote, so no edit depends on those before it.
    """

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self.matches: Counter[str] = Counter()  # of each edit that the build must need somewhere
        self._changes: list[_Change] = []
        self._not_code = [found.span() for found in _NOT_CODE.finditer(text)]

    def edit(
        self,
        name: str,
        pattern: str,
        replacement: Replacement,
        *,
        count: int | None = None,
        within: Iterable[Block] | None = None,
        optional: bool = False,
    ) -> int:
        """Replace each match of `pattern`, or only its group `old`. Return how many there were.

        The file, or each block of `within`, must have `count` matches if that is given. The whole
        build must have at least one, unless the edit is `optional` and has a count.
        """
        total = 0
        for block in [None] if within is None else within:
            changes = list(self._changes_for(name, pattern, replacement, block))
            if count is not None and len(changes) != count:
                place = f"{block.name} of {self.name}" if block else self.name
                raise EditError(
                    f"The edit {name!r} matched {len(changes)} times in {place}, not {count}"
                )
            self._changes += changes
            total += len(changes)
        if not optional or count is None:
            self.matches[name] += total
        return total

    def set_slot(self, name: str, classes: Iterable[str], slot: str, value: str) -> None:
        r"""Rewrite a slot of each class's type. In `value`, `\g<old>` stands for the old one."""
        types = map(self.type_of, classes)
        self.edit(f"{name}: {slot}", rf"\.{slot} = (?P<old>.*),\n", value, count=1, within=types)

    def add_header(self, header: str, **macros: str) -> None:
        """Insert a file of this folder, and the macros it needs, after mypyc's own headers."""
        text = "".join(f"#define {macro} {value}\n" for macro, value in macros.items())
        text += Path(__file__).with_name(header).read_text(encoding="utf-8")
        last_include = r'#include "__native_internal\w+\.h"\n(?P<old>)'
        self.edit(f"insert {header}", last_include, lambda _: text, count=1)

    def find(self, pattern: str, within: Block | None = None) -> Iterator[re.Match[str]]:
        """Yield the matches that neither start nor end inside a string literal or a comment."""
        position, stop = (within.start, within.stop) if within else (0, len(self.text))
        search = re.compile(pattern).search
        while position < stop and (match := search(self.text, position, stop)):
            if self._is_code(match.start()) and self._is_code(match.end()):
                yield match
                position = max(match.end(), match.start() + 1)
            else:
                position = match.start() + 1

    def count(self, pattern: str, within: Block | None = None) -> int:
        """Count a pattern. An edit that matches as often as a looser one leaves none behind."""
        return sum(1 for _ in self.find(pattern, within))

    def block(self, heading: str) -> Block:
        """Return the definition that starts with `heading`, up to its closing brace."""
        opening = next(self.find(rf"{re.escape(heading)}[^;{{]*\{{"), None)
        if opening is None:
            raise EditError(f"{self.name} has no definition of {heading!r} to edit")
        depth = 0
        for brace in self.find("[{}]", Block(heading, opening.start(), len(self.text))):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                return Block(repr(heading), opening.start(), brace.end())
        raise EditError(f"The definition of {heading!r} in {self.name} has no end")

    def type_of(self, c_name: str) -> Block:
        return self.block(f"PyTypeObject CPyType_{c_name}_template_ =")

    def edited(self) -> str:
        """Return the text with all changes made."""
        parts, previous = [], _Change(0, 0, "", "")
        for change in sorted(self._changes, key=lambda change: change[:2]):
            if change.start < previous.stop:
                raise EditError(
                    f"The edits {previous.edit!r} and {change.edit!r} overlap in {self.name}"
                )
            parts += self.text[previous.stop : change.start], change.text
            previous = change
        return "".join([*parts, self.text[previous.stop :]])

    def _changes_for(
        self, name: str, pattern: str, replacement: Replacement, block: Block | None
    ) -> Iterator[_Change]:
        for match in self.find(pattern, block):
            start, stop = match.span("old" if "old" in match.re.groupindex else 0)
            if self._is_code(start) and self._is_code(stop):
                text = replacement(match) if callable(replacement) else match.expand(replacement)
                if text is not None:
                    yield _Change(start, stop, text, name)

    def _is_code(self, position: int) -> bool:
        earlier = bisect_right(self._not_code, (position, 0))
        return earlier == 0 or self._not_code[earlier - 1][1] <= position


def check_all_matched(files: Iterable[CFile]) -> None:
    """An edit may have nothing to do in one library, but not in all of them."""
    totals: Counter[str] = Counter()
    for file in files:
        totals.update(file.matches)
    if unmatched := [repr(name) for name, total in totals.items() if total == 0]:
        raise EditError(f"No library of the build has a match for the edit {', '.join(unmatched)}")
