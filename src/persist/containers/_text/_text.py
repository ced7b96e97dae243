# build: compile
"""The public class: a rope, and the latest small edit, which is not yet applied to it."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Final, Protocol, SupportsIndex, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import clamped_position, item_position, to_int
from persist._conventions._repr import MAX_ITEM_LENGTH, show
from persist._runtime._collector import settle
from persist.containers._text import _rope, _scan
from persist.containers._text._rope import Node

# The most that the focus may hide of the rope, and the most that it may show in its place.
MAX_FOCUS: Final = 64
NOT_HASHED: Final = -1


class StrOrText(Protocol):
    """`str | Text`, in a form that leaves the check, and its message, to us when compiled."""

    def rfind(self, sub: str, /) -> int: ...


@final
class Text(Sequence[str]):
    r"""An immutable string that is cheap to edit. It is stored as a balanced tree of pieces.

    >>> from persist import Text
    >>> draft = Text("Hello world\n")
    >>> final = draft.splice(6, 11, "there").append("Bye")
    >>> final, draft
    (Text('Hello there\nBye'), Text('Hello world\n'))
    >>> final.line_column(final.find("Bye"))
    (1, 0)

    A `Text` equals, orders and hashes as the `str` with the same code points, and its methods take
    either. Only "\n" ends a line. Creating one takes O(n) from a `str`, and O(log n) from a `Text`.

    Costs are worst case and hold on any version, however often it is reused. In them n is the
    length of the text, and m that of the argument.
    """

    __slots__ = ("_base", "_start", "_stop", "_typed", "_size", "_applied", "_hash")

    def __init__(self, text: StrOrText = "", /) -> None:
        # The contents are `_base` with the focus applied: `_typed` in place of `_start:_stop`.
        self._base: Node = _to_rope(text)
        self._start: i64 = 0
        self._stop: i64 = 0
        self._typed: str = ""
        self._size: i64 = self._base.size
        # Two caches. Each is one assignment of a value that any thread would compute alike.
        self._applied: Node | None = None
        self._hash: i64 = NOT_HASHED
        # Once is enough: the fields only ever hold plain strings, and nodes of those.
        settle(self)

    # Updates

    def splice(self, start: SupportsIndex, stop: SupportsIndex, text: StrOrText) -> "Text":
        """Return a version with `self[start:stop]` replaced by `text`.

        This takes O(log n + m) for a `str`, and O(log n + log m) for a `Text`. A `Text` of the same
        length as the range is first compared with it, to see whether anything changes.

        A keystroke near the previous edit allocates only O(1) memory. One keystroke in every few
        dozen also updates the tree, and all branches from that version share that work.
        """
        first = clamped_position(start, self._size)
        last = clamped_position(stop, self._size)
        return _splice(self, first, max(first, last), text)

    def insert(self, position: SupportsIndex, text: StrOrText) -> "Text":
        """Insert `text` before `position`, as `list.insert` would, at the cost of `splice`."""
        start = clamped_position(position, self._size)
        return _splice(self, start, start, text)

    def append(self, text: StrOrText) -> "Text":
        """Add `text` at the end, at the cost of `splice`."""
        return _splice(self, self._size, self._size, text)

    def delete(self, start: SupportsIndex, stop: SupportsIndex | None = None) -> "Text":
        """Remove `self[start:stop]`, or without `stop` the code point `self[start]`. O(log n)."""
        if stop is not None:
            return self.splice(start, stop, "")
        position = item_position(start, self._size, "Text")
        return _splice(self, position, position + 1, "")

    @overload
    def __add__(self, other: str) -> "Text": ...
    @overload
    def __add__(self, other: "Text") -> "Text": ...
    def __add__(self, other: object) -> object:
        """Concatenate, at the cost of `splice`."""
        if not _is_text(other):
            return NotImplemented
        return _splice(self, self._size, self._size, other)

    @overload
    def __radd__(self, other: str) -> "Text": ...
    @overload
    def __radd__(self, other: "Text") -> "Text": ...
    def __radd__(self, other: object) -> object:
        """Concatenate, at the cost of `splice`."""
        if not _is_text(other):
            return NotImplemented
        return _splice(self, 0, 0, other)

    # Reading

    def __len__(self) -> int:
        """Return the number of code points. O(1)."""
        return self._size

    @overload
    def __getitem__(self, index: SupportsIndex) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> "Text": ...
    def __getitem__(self, index: object) -> "str | Text":
        """Return a code point or a slice in O(log n); k code points with a step in O(k log n)."""
        if isinstance(index, slice):
            return _slice(self, index)
        position = item_position(index, self._size, "Text")
        if position >= self._start:
            position -= self._start
            if position < len(self._typed):
                return self._typed[position]
            position += self._stop - len(self._typed)
        chunk, offset = _rope.chunk_at(self._base, position)
        return chunk[offset]

    def __iter__(self) -> Iterator[str]:
        """Iterate over the code points. O(log n) to start, O(n) in all."""
        return chain.from_iterable(self.chunks())

    def __reversed__(self) -> Iterator[str]:
        """Iterate over the code points from the end. O(log n) to start, O(n) in all."""
        return chain.from_iterable(map(reversed, _rope.chunks(rope_of(self), True)))

    def chunks(self) -> Iterator[str]:
        """Iterate over short, non-empty strings that make up the text. O(n) in all.

        Use it to write a text out without making one large string. Where one string ends and the
        next begins depends on the edits that led here.
        """
        return _rope.chunks(rope_of(self), False)

    def __str__(self) -> str:
        """Return the contents as one string. O(n)."""
        return _rope.read(rope_of(self), 0, self._size)

    def __format__(self, spec: str) -> str:
        """Format as `str` does. O(n)."""
        return format(str(self), spec)

    def __repr__(self) -> str:
        """Show the start of the text. O(log n)."""
        shown: i64 = MAX_ITEM_LENGTH + 1
        return f"Text({show(_rope.read(rope_of(self), 0, min(self._size, shown)))})"

    # Searching

    def find(
        self, sub: StrOrText, start: SupportsIndex | None = None, stop: SupportsIndex | None = None
    ) -> int:
        """Return the first position of `sub` within `start:stop`, or -1.

        O(log n), plus the time that `str.find` would take. Needs O(m) space.
        """
        first, last = _search_range(self, start, stop)
        if _length(sub) > last - first:
            return -1
        return _scan.find(rope_of(self), _to_str(sub), first, last)

    def rfind(
        self, sub: StrOrText, start: SupportsIndex | None = None, stop: SupportsIndex | None = None
    ) -> int:
        """Return the last position of `sub` within `start:stop`, or -1.

        O(log n), plus the time that `str.rfind` would take. Needs O(m) space.
        """
        first, last = _search_range(self, start, stop)
        if _length(sub) > last - first:
            return -1
        return _scan.rfind(rope_of(self), _to_str(sub), first, last)

    def index(
        self, sub: StrOrText, start: SupportsIndex | None = None, stop: SupportsIndex | None = None
    ) -> int:
        """Return what `find` does, at its cost, but raise `ValueError` if there is no match."""
        position = self.find(sub, start, stop)
        if position < 0:
            raise ValueError("substring not found")
        return position

    def count(
        self, sub: StrOrText, start: SupportsIndex | None = None, stop: SupportsIndex | None = None
    ) -> int:
        r"""Count the matches of `sub` within `start:stop` that do not overlap.

        O(log n), plus the time that `str.count` would take on the range. For "\n" it is only
        O(log n).
        """
        first, last = _search_range(self, start, stop)
        if _length(sub) > last - first:
            return 0
        return _scan.count(rope_of(self), _to_str(sub), first, last)

    def __contains__(self, sub: object) -> bool:
        """Say whether `sub` is a substring, at the cost of `find`."""
        if _length(sub) > self._size:
            return False
        return _scan.find(rope_of(self), _to_str(sub), 0, self._size) >= 0

    def startswith(
        self,
        prefix: StrOrText | tuple[StrOrText, ...],
        start: SupportsIndex | None = None,
        stop: SupportsIndex | None = None,
    ) -> bool:
        """Say whether `self[start:stop]` starts with `prefix`. O(log n + m) for each prefix."""
        return _has_affix(self, prefix, start, stop, False)

    def endswith(
        self,
        suffix: StrOrText | tuple[StrOrText, ...],
        start: SupportsIndex | None = None,
        stop: SupportsIndex | None = None,
    ) -> bool:
        """Say whether `self[start:stop]` ends with `suffix`. O(log n + m) for each suffix."""
        return _has_affix(self, suffix, start, stop, True)

    # Lines

    @property
    def line_count(self) -> int:
        """One more than the number of newlines, as an editor counts. O(log n)."""
        return rope_of(self).newlines + 1

    def line(self, index: SupportsIndex) -> str:
        """Return a line without its newline; -1 is the last. O(log n + the line's length)."""
        root = rope_of(self)
        line = item_position(index, root.newlines + 1, "Text line")
        return _rope.read(root, _rope.line_start(root, line), _rope.line_stop(root, line))

    def lines(self) -> Iterator[str]:
        r"""Iterate over the lines that `str(self).split("\n")` lists. O(n) in all."""
        return _scan.lines(rope_of(self))

    def line_column(self, position: SupportsIndex) -> tuple[int, int]:
        """Return the line and column, both from 0, of a position from 0 to `len(self)`.

        Any other position is an `IndexError`. O(log n).
        """
        offset = _at_most(position, self._size, "position")
        root = rope_of(self)
        line = _rope.newlines_before(root, offset)
        return int(line), int(offset - _rope.line_start(root, line))

    def position(self, line: SupportsIndex, column: SupportsIndex) -> int:
        """Return the position at a line and column: the inverse of `line_column`.

        A column runs from 0 to the line's length; any other is an `IndexError`. O(log n).
        """
        root = rope_of(self)
        number = _at_most(line, root.newlines, "line")
        start = _rope.line_start(root, number)
        return start + _at_most(column, _rope.line_stop(root, number) - start, "column")

    # As a value

    def __eq__(self, other: object) -> bool:
        """Compare with a `Text` or `str`. O(n).

        Parts that the two share in memory, at the same position, are skipped.
        """
        if not _is_text(other):
            return NotImplemented
        return self._size == _length(other) and _compare(rope_of(self), other) == 0

    def __lt__(self, other: StrOrText) -> bool:
        """Order as `str` does, at the cost of `==`."""
        if not _is_text(other):
            return NotImplemented
        return _compare(rope_of(self), other) < 0

    def __le__(self, other: StrOrText) -> bool:
        """Order as `str` does, at the cost of `==`."""
        if not _is_text(other):
            return NotImplemented
        return _compare(rope_of(self), other) <= 0

    def __gt__(self, other: StrOrText) -> bool:
        """Order as `str` does, at the cost of `==`."""
        if not _is_text(other):
            return NotImplemented
        return _compare(rope_of(self), other) > 0

    def __ge__(self, other: StrOrText) -> bool:
        """Order as `str` does, at the cost of `==`."""
        if not _is_text(other):
            return NotImplemented
        return _compare(rope_of(self), other) >= 0

    def __hash__(self) -> int:
        """Return the hash of `str(self)`. O(n) time and space once per version, then O(1)."""
        if self._hash == NOT_HASHED:
            self._hash = hash(str(self))
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return Text, (str(self),)

    def __copy__(self) -> "Text":
        return self

    def __deepcopy__(self, memo: object) -> "Text":
        return self


def rope_of(text: Text) -> Node:
    """Return the rope of the whole contents, in O(log n).

    It is not cached here: reading every version of a history must not make the history grow.
    """
    applied = text._applied
    if applied is not None:
        return applied
    return _rope.replace(text._base, text._start, text._stop, text._typed)


def _from_rope(root: Node) -> Text:
    return _focused(root, 0, 0, "")


def _focused(base: Node, start: i64, stop: i64, typed: str) -> Text:
    text = Text("")
    size = base.size - (stop - start) + len(typed)
    if size:
        text._base = base
        text._start = start
        text._stop = stop
        text._typed = typed
        text._size = size
    return text


def _splice(text: Text, start: i64, stop: i64, new: object) -> Text:
    removed = stop - start
    added = _length(new)
    _rope.check_length(text._size - removed + added)
    if added == removed and (added == 0 or _holds_at(text, start, new)):
        return text
    is_small = added <= MAX_FOCUS and removed <= MAX_FOCUS
    if is_small:
        nearby = _splice_in_focus(text, start, stop, _to_str(new))
        if nearby is not None:
            return nearby
    # Cached, so that all branches from this version share one rope, and only the first pays.
    root = text._applied = rope_of(text)
    if is_small:
        return _focused(root, start, stop, _to_str(new))
    if isinstance(new, Text):
        before = _rope.concat(_rope.cut(root, 0, start), rope_of(new))
        return _from_rope(_rope.concat(before, _rope.cut(root, stop, root.size)))
    return _from_rope(_rope.replace(root, start, stop, _to_str(new)))


def _splice_in_focus(text: Text, start: i64, stop: i64, new: str) -> Text | None:
    """Widen the focus to take in an edit, or return `None` if it would grow too large."""
    typed = text._typed
    focus_start = text._start
    focus_end = focus_start + len(typed)
    if focus_start == text._stop and not typed:
        return _focused(text._base, start, stop, new)
    first, last = min(start, focus_start), max(stop, focus_end)
    base_stop = text._stop + (last - focus_end)
    if base_stop - first > MAX_FOCUS or (start - first) + len(new) + (last - stop) > MAX_FOCUS:
        return None
    if start >= focus_end:
        between = _rope.read(text._base, text._stop, text._stop + (start - focus_end))
        typed = typed + between + new
    elif stop <= focus_start:
        typed = new + _rope.read(text._base, stop, focus_start) + typed
    else:
        typed = typed[: start - first] + new + typed[stop - focus_start :]
    return _focused(text._base, first, base_stop, typed)


def _slice(text: Text, bounds: slice) -> Text:
    start, stop, step = bounds.indices(text._size)
    if step != 1:
        return Text(_scan.read_stepped(rope_of(text), start, stop, step))
    if stop - start == text._size:
        return text
    return _from_rope(_rope.cut(rope_of(text), start, max(start, stop)))


def _holds_at(text: Text, start: i64, part: object) -> bool:
    """Say whether `part`, which must fit there, is found at `start`."""
    length = _length(part)
    if length == 0:
        return True
    # Most mismatches show here, without applying the focus.
    if isinstance(part, str) and text[int(start)] != _to_str(part)[0]:
        return False
    return _compare(_rope.cut(rope_of(text), start, start + length), part) == 0


def _has_affix(text: Text, affixes: object, start: object, stop: object, at_end: bool) -> bool:
    first, last = _search_range(text, start, stop)
    for affix in affixes if isinstance(affixes, tuple) else [affixes]:
        length = _length(affix)
        if length <= last - first and _holds_at(text, last - length if at_end else first, affix):
            return True
    return False


def _compare(root: Node, other: object) -> i64:
    if isinstance(other, Text):
        return _scan.compare(root, rope_of(other))
    return _scan.compare_with_str(root, _to_str(other))


def _search_range(text: Text, start: object, stop: object) -> tuple[i64, i64]:
    """Resolve bounds as `str.find` does: from a start past the end, even "" is not found."""
    size = text._size
    first: i64 = 0
    if start is not None:
        position = to_int(start)
        first = size + 1 if position > int(size) else clamped_position(position, size)
    return first, size if stop is None else clamped_position(stop, size)


def _at_most(value: object, limit: i64, name: str) -> i64:
    number = to_int(value)
    if number < 0 or number > int(limit):
        raise IndexError(f"Text {name} {show(number)} is not between 0 and {limit}")
    return number


def _is_text(value: object) -> bool:
    return isinstance(value, (str, Text))


def _length(value: object) -> i64:
    return value._size if isinstance(value, Text) else len(_to_str(value))


def _to_str(value: object) -> str:
    if isinstance(value, str):
        # Joining copies a subclass to a plain string, and runs none of its methods.
        return value if type(value) is str else "".join([value])
    if isinstance(value, Text):
        return str(value)
    raise TypeError(f"expected str or Text, not {type(value).__name__}")


def _to_rope(value: object) -> Node:
    return rope_of(value) if isinstance(value, Text) else _rope.build(_to_str(value))
