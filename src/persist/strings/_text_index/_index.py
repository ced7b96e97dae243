"""The public `TextIndex`."""

from array import array
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Generic, SupportsIndex, TypeVar, final, overload

from persist._conventions._arguments import clamped_position
from persist._conventions._repr import show
from persist.containers import Text
from persist.strings._lazy_index import LazyTextIndex, as_code_points, as_text
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._text_index import _column as column
from persist.strings._text_index import _rows as rows
from persist.strings._text_index._pieces import Pieces

Contents = TypeVar("Contents", Text, bytes)

_ID_LIMIT = 2**32
_FIRST_CONTEXT = 16
_NO_EDITS = Pieces()


def _budget(size: int) -> int:
    """Return about how many rows can be moved in the time that a rebuild takes."""
    return 64 + size // 32


@final
class TextIndex(LazyTextIndex, Generic[Contents]):
    """An immutable substring index whose edits return a new version.

    >>> from persist.strings import TextIndex
    >>> old = TextIndex("banana")
    >>> new = old.splice(0, 1, "an").append("!")
    >>> new, new.find_all("ana"), old.find_all("ana")
    (TextIndex('ananana!'), [0, 2, 4], [1, 3])

    The text is a `str`, `Text` or `bytes`. Building calls `progress` with the fraction done. A
    version that comes from a history file, a patch or a merge builds its index when you first
    search it.

    In the costs, the text has n letters and the pattern has p. Building takes O(n). The costs hold
    even if you update the same old version many times.
    """

    __slots__ = _TABLES = ("_end", "_pieces", "_root")

    @overload
    def __init__(
        self: "TextIndex[Text]", text: str | Text = "", *, progress: Progress | None = None
    ) -> None: ...
    @overload
    def __init__(
        self: "TextIndex[bytes]", text: bytes, *, progress: Progress | None = None
    ) -> None: ...
    def __init__(self, text: str | Text | bytes = "", *, progress: Progress | None = None) -> None:
        letters = letters_of(text)
        data = _encoded(letters)
        ids = None
        if isinstance(letters, str) and len(data) > len(letters):
            ids = array("I", (i for i, letter in enumerate(letters) for _ in _encoded(letter)))
        root, end = rows.build(data, ids, progress)
        if progress is not None:
            progress(1.0)
        self._text = as_text(text, letters)
        self._binary = isinstance(letters, bytes)
        self._root = root
        self._end = end
        self._pieces = _NO_EDITS
        self._mark_built()

    @property
    def text(self) -> Contents:
        """The text as a `Text`, in O(1). An index of bytes returns `bytes` instead, in O(n)."""
        contents: Any = self._letters_in(self._text) if self._binary else self._text
        return contents  # type: ignore[no-any-return]

    def append(
        self, text: str | Contents, *, progress: Progress | None = None
    ) -> "TextIndex[Contents]":
        """Return a version with `text` at the end. O(log n) for each letter, worst case."""
        return self.splice(len(self), len(self), text, progress=progress)

    def splice(
        self,
        start: SupportsIndex,
        stop: SupportsIndex,
        text: str | Contents,
        *,
        progress: Progress | None = None,
    ) -> "TextIndex[Contents]":
        """Return a version with the slice `start:stop` replaced by `text`.

        Removing and adding m letters in all takes O((m + r) log n). Here r is the length of the
        longest substring that touches the edit and also occurs elsewhere. In ordinary text, that is
        a few words. After e earlier splices, add O(log² e) for this one and for each earlier one
        inside its range.

        The worst case is O(n log n), as when one letter is repeated many times. The index is then
        built again, and shares nothing with this one. `progress` is called only in that case.
        """
        length = len(self)
        first = clamped_position(start, length)
        last = max(first, clamped_position(stop, length))
        new = self._same_kind(text, "the new text")
        if len(new) == last - first and self._letters_in(self._text[first:last]) == new:
            return self
        if not self._is_built:
            return self._spliced_lazily(first, last, new)
        contents = self._text.splice(first, last, as_code_points(new))
        edited = self._edited_rows(first, last, new)
        if edited is None:
            source: Any = str(contents).encode("latin-1") if self._binary else contents
            rebuilt: TextIndex[Any] = TextIndex(source, progress=progress)
            return rebuilt
        index: TextIndex[Contents] = object.__new__(TextIndex)
        index._text, index._binary = contents, self._binary
        index._root, index._end = edited
        index._pieces = (
            self._pieces if first == length else self._pieces.spliced(length, first, last, len(new))
        )
        index._mark_built()
        return index

    def count(self, pattern: str | Contents) -> int:
        """Count the matches, overlapping ones too. O(p log n) in the worst case."""
        low, high = self._matching_rows(self._same_kind(pattern))
        return high - low

    def __contains__(self, pattern: str | Contents) -> bool:
        """Say whether `pattern` occurs. O(p log n) in the worst case."""
        return self.count(pattern) > 0

    def find_all(self, pattern: str | Contents) -> list[int]:
        """List the starts of all k matches, ascending.

        O(p log n + k log k) in the worst case; after e splices, up to O(log² e) more a match.
        """
        letters = self._same_kind(pattern)
        if not letters:
            return list(range(len(self) + 1))
        low, high = self._matching_rows(letters)
        end = self._end
        ids = column.ids_between(self._root, low - (low > end), high - (high > end))
        stops = self._pieces.positions(array("I", ids))
        if low <= end < high:
            stops.append(len(self))
        size = len(letters)
        return sorted([stop - size for stop in stops])

    def __len__(self) -> int:
        """The length of the text. O(1)."""
        return len(self._text)

    def __eq__(self, other: object) -> bool:
        """Compare the texts. O(n) in the worst case."""
        if not isinstance(other, TextIndex):
            return NotImplemented
        return self._binary == other._binary and self._text == other._text

    def __hash__(self) -> int:
        """O(n) the first time."""
        return hash(self._text)

    def __repr__(self) -> str:
        return f"TextIndex({show(self._letters_in(self._text[:1000]))})"

    def __reduce__(self) -> tuple[object, ...]:
        return TextIndex, (self._letters_in(self._text),)

    def __copy__(self) -> "TextIndex[Contents]":
        return self

    def __deepcopy__(self, memo: object) -> "TextIndex[Contents]":
        return self

    def _rebuilt(self) -> "TextIndex[Any]":
        contents: Any = self.text
        return TextIndex(contents)

    def _update_for(self, start: int, stop: int, new: Any) -> Callable[[], "TextIndex[Any]"] | None:
        if stop - start + len(new) > _budget(len(self)):
            return None
        return partial(self.splice, start, stop, new)

    def _same_kind(self, value: object, role: str = "pattern") -> str | bytes:
        return pattern_for(self._no_letters(), value, role)

    def _matching_rows(self, letters: str | bytes) -> tuple[int, int]:
        if not letters:  # one match a letter and one more, not one a byte
            return 0, len(self) + 1
        self._ensure_built()
        return column.matching_rows(self._root, self._end, _encoded(letters))

    def _edited_rows(
        self, start: int, stop: int, new: str | bytes
    ) -> tuple[column.Node, int] | None:
        """Return the new column and end row, or `None` where a rebuild is the better way."""
        budget = _budget(self._root.size)
        first_id = self._pieces.next_id(len(self))
        if stop - start + len(new) > budget or first_id + len(new) > _ID_LIMIT:
            return None
        if start == len(self):
            return rows.append(self._root, self._end, _entries(new, first_id))
        row = self._row_of(start, budget)
        if row is None:
            return None
        edit = rows.Splice(self._root, self._end, row)
        for _ in _encoded(self._letters_in(self._text[start:stop])):
            edit.take()
        for letter, id_ in _entries(new, first_id):
            edit.put(letter, id_)
        return edit.finish(budget)

    def _row_of(self, position: int, budget: int) -> int | None:
        """Find the row of a prefix by searching for ever more of its end, until that is unique."""
        if position == 0:
            return 0
        reach = _FIRST_CONTEXT
        while reach <= 8 * budget:  # a step of a search is much cheaper than a move
            context = self._text[max(position - reach, 0) : position]
            low, high = self._matching_rows(self._letters_in(context))
            # A whole prefix sorts before the longer ones that end in it.
            if high - low == 1 or reach >= position:
                return low
            reach *= 2
        return None


def _encoded(letters: str | bytes) -> bytes:
    """UTF-8 keeps the alphabet small, and matches in it start and end only between letters."""
    return letters if isinstance(letters, bytes) else letters.encode("utf-8", "surrogatepass")


def _entries(letters: str | bytes, first_id: int) -> Iterator[rows.Entry]:
    for offset in range(len(letters)):
        id_ = column.packed(first_id + offset)
        for byte in _encoded(letters[offset : offset + 1]):
            yield byte, id_
