"""A versioned set of named texts, searched together."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any, Generic, Self, TypeVar, final

from persist._conventions._repr import show_pairs
from persist.containers import Map, SortedMap, SortedSet, Text
from persist.strings._lazy_index import LazyIndex
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._suffixes._sorting import suffix_order

N = TypeVar("N")
M = TypeVar("M")

GRAM_LENGTH = 3
NO_NAMES: SortedSet[Any] = SortedSet()


@final
class Document:
    """A text and its sorted suffixes, without the tables that would multiply its memory."""

    __slots__ = ("order", "text")

    def __init__(self, text: str | bytes, progress: Progress | None) -> None:
        self.text = text
        self.order = suffix_order(text, progress)

    def count(self, pattern: str | bytes) -> int:
        return len(self._ranks(pattern)) if pattern else len(self.text) + 1

    def starts(self, pattern: str | bytes) -> Iterable[int]:
        if not pattern:
            return range(len(self.text) + 1)
        return sorted(self.order[rank] for rank in self._ranks(pattern))

    def _ranks(self, pattern: str | bytes) -> range:
        def head(start: int) -> str | bytes:
            return self.text[start : start + len(pattern)]

        first = bisect_left(self.order, pattern, key=head)
        return range(first, bisect_right(self.order, pattern, first, key=head))


@final
class DocumentIndex(LazyIndex, Generic[N]):
    """An immutable collection of named texts that you can search together for a substring.

    >>> from persist.strings import DocumentIndex
    >>> old = DocumentIndex({"fruit": "apple", "tree": "maple"})
    >>> new = old.remove("fruit").add("crowd", "people")
    >>> old.find_all("ple"), new.find_all("ple")
    ([('fruit', 2), ('tree', 2)], [('crowd', 3), ('tree', 2)])

    The names must be comparable with each other, and the texts must be all `str` or all `bytes`. A
    version that comes from a history file, a patch or a merge builds its index when you first
    search it.

    Each text has a suffix array, which all versions share. A search picks the three consecutive
    letters of the pattern that occur in the fewest texts, and visits only those texts.

    In the costs, there are k texts of m letters each, the pattern has p letters, and a search
    visits c texts. A lookup in a `Map` counts as one step. Apart from that, the costs are for the
    worst case, even if you update the same old version many times.
    """

    __slots__ = ("_arrays", "_holders", "_texts")
    _TABLES = ("_arrays", "_holders")

    def __init__(
        self,
        documents: Mapping[N, str | bytes | Text] | Iterable[tuple[N, str | bytes | Text]] = (),
        /,
        *,
        progress: Progress | None = None,
    ) -> None:
        """Index a mapping from names to texts, or such pairs. It costs one `add` for each."""
        pairs = documents.items() if isinstance(documents, Mapping) else documents
        texts: SortedMap[N, str | bytes] = SortedMap(
            (name, letters_of(text)) for name, text in pairs
        )
        check_one_kind(texts.values())
        total, done = sum(len(text) + 1 for text in texts.values()), 0
        arrays = []
        holders: dict[str | bytes, list[N]] = {}
        for name, text in texts.items():
            arrays.append((name, Document(text, _part(progress, done, text, total))))
            for gram in _grams(text):
                holders.setdefault(gram, []).append(name)
            done += len(text) + 1
        self._texts = texts
        self._holders = Map((gram, SortedSet(names)) for gram, names in holders.items())
        self._arrays = SortedMap(arrays)
        self._mark_built()
        if progress is not None:
            progress(1.0)

    @property
    def documents(self) -> SortedMap[N, str | bytes]:
        """The texts by name. O(1)."""
        return self._texts

    def __len__(self) -> int:
        """Count the texts. O(1)."""
        return len(self._texts)

    def add(
        self, name: M, text: str | bytes | Text, /, *, progress: Progress | None = None
    ) -> "DocumentIndex[N | M]":
        """Return a version with `text` under `name`. O(m log k), plus removing an old one."""
        letters = letters_of(text)
        index: DocumentIndex[Any] = self
        if not self._is_built:
            index = self._changed_lazily([], [(name, letters)])
        elif index._texts.get(name) != letters:
            rest = index.discard(name)
            if rest:
                check_one_kind([letters, rest._any_text()])
            array = Document(letters, _part(progress, 0, letters, len(letters) + 1))
            holders = rest._holders.builder()
            for gram in _grams(letters):
                holders[gram] = holders.get(gram, NO_NAMES).add(name)
            index = _made(
                rest._texts.set(name, letters), rest._arrays.set(name, array), holders.build()
            )
        if progress is not None:
            progress(1.0)
        return index

    def remove(self, name: N, /) -> "DocumentIndex[N]":
        """Return a version without the text called `name`, or raise `KeyError`. O(m log k)."""
        if not self._is_built:
            return self._changed_lazily([name], [])
        text, texts = self._texts.pop(name)
        holders = self._holders.builder()
        for gram in _grams(text):
            if names := holders[gram].remove(name):
                holders[gram] = names
            else:
                del holders[gram]
        return _made(texts, self._arrays.delete(name), holders.build())

    def discard(self, name: N, /) -> "DocumentIndex[N]":
        """Like `remove`, but return `self` if there is no such text. O(m log k)."""
        return self.remove(name) if name in self._texts else self

    def __contains__(self, pattern: str | bytes | Text) -> bool:
        """Say whether `pattern` occurs in some text. At most the cost of `count`."""
        letters = self._letters(pattern)
        return any(array.count(letters) for _, array in self._candidates(letters))

    def count(self, pattern: str | bytes | Text) -> int:
        """Count the matches, overlapping ones too. O(p + log k + c (p log m + log k))."""
        letters = self._letters(pattern)
        return sum(array.count(letters) for _, array in self._candidates(letters))

    def find_all(self, pattern: str | bytes | Text) -> list[tuple[N, int]]:
        """List each match as `(name, start)`, ascending. As `count`, plus sorting the matches."""
        letters = self._letters(pattern)
        candidates = self._candidates(letters)
        return [(name, start) for name, array in candidates for start in array.starts(letters)]

    def names_containing(self, pattern: str | bytes | Text) -> list[N]:
        """List the names of the texts where `pattern` occurs, ascending. As `count`."""
        letters = self._letters(pattern)
        return [name for name, array in self._candidates(letters) if array.count(letters)]

    def _rebuilt(self) -> "DocumentIndex[N]":
        return DocumentIndex(self._texts)

    def _changed_lazily(
        self, removed: list[Any], added: list[tuple[Any, str | bytes]]
    ) -> "DocumentIndex[Any]":
        texts = self._texts
        for name in removed:
            texts = texts.delete(name)
        for name, text in added:
            if texts.get(name) != text:
                if len(texts) > (name in texts):
                    check_one_kind([text, next(iter(texts.values()))])
                texts = texts.set(name, text)
        if texts is self._texts:
            return self
        index = unbuilt(texts)
        index._follow(self, partial(self._changed, removed, added))
        return index

    def _changed(
        self, removed: list[Any], added: list[tuple[Any, str | bytes]]
    ) -> "DocumentIndex[Any]":
        index: DocumentIndex[Any] = self
        for name in removed:
            index = index.remove(name)
        for name, text in added:
            index = index.add(name, text)
        return index

    def _any_text(self) -> str | bytes:
        return next(iter(self._texts.values()))

    def _letters(self, pattern: object) -> str | bytes:
        return pattern_for(self._any_text(), pattern) if self else letters_of(pattern, "pattern")

    def _candidates(self, letters: str | bytes) -> Iterator[tuple[N, Document]]:
        self._ensure_built()
        if not letters:
            return iter(self._arrays.items())
        grams = _pieces(letters, min(GRAM_LENGTH, len(letters)))
        rarest = min((self._holders.get(gram, NO_NAMES) for gram in grams), key=len)
        return ((name, self._arrays[name]) for name in rarest)

    def __eq__(self, other: object) -> bool:
        """Compare names and texts. O(their total length)."""
        if not isinstance(other, DocumentIndex):
            return NotImplemented
        return self._texts == other._texts

    def __hash__(self) -> int:
        return hash(self._texts)

    def __repr__(self) -> str:
        return f"DocumentIndex({{{show_pairs(self._texts.items())}}})"

    def __reduce__(self) -> tuple[object, ...]:
        return DocumentIndex, (list(self._texts.items()),)

    def __copy__(self) -> Self:
        return self


def _made(
    texts: SortedMap[N, str | bytes],
    arrays: SortedMap[N, Document],
    holders: Map[str | bytes, SortedSet[N]],
) -> DocumentIndex[N]:
    index: DocumentIndex[N] = object.__new__(DocumentIndex)
    index._texts, index._arrays, index._holders = texts, arrays, holders
    index._mark_built()
    return index


def unbuilt(texts: SortedMap[N, str | bytes]) -> DocumentIndex[N]:
    index: DocumentIndex[N] = object.__new__(DocumentIndex)
    index._texts = texts
    index._leave_unbuilt()
    return index


def check_one_kind(texts: Iterable[str | bytes]) -> None:
    if len({isinstance(text, str) for text in texts}) > 1:
        raise TypeError("the texts of a DocumentIndex must be all str or all bytes")


def _pieces(text: str | bytes, length: int) -> Iterator[str | bytes]:
    return (text[start : start + length] for start in range(len(text) - length + 1))


def _grams(text: str | bytes) -> set[str | bytes]:
    return {gram for length in range(1, GRAM_LENGTH + 1) for gram in _pieces(text, length)}


def _part(progress: Progress | None, done: int, text: str | bytes, total: int) -> Progress | None:
    return None if progress is None else lambda share: progress((done + share * len(text)) / total)
