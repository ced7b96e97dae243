"""Ziv-Lempel parsing, in which a copy never overlaps its source, and its inverse."""

import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import overload

from persist._conventions._repr import show
from persist.containers import Text
from persist.strings._applications._joined import count_of, sorted_suffixes
from persist.strings._letters import Progress, letters_of
from persist.strings._stages import stage, steps


@overload
def ziv_lempel_parse(
    text: str | Text, *, progress: Progress | None = None
) -> Sequence[str | tuple[int, int]]: ...
@overload
def ziv_lempel_parse(
    text: bytes, *, progress: Progress | None = None
) -> Sequence[bytes | tuple[int, int]]: ...
def ziv_lempel_parse(
    text: str | bytes | Text, *, progress: Progress | None = None
) -> Sequence[str | bytes | tuple[int, int]]:
    """Describe a text as a list of phrases: new letters, and `(start, length)` copies.

    Each copy is the longest one that lies wholly in the earlier text, and refers to its first
    occurrence. The empty text gives `[""]` or `[b""]`, so that `ziv_lempel_expand` knows its type.
    The worst case is O(n), for a text of n letters.

    >>> from persist.strings import ziv_lempel_parse
    >>> ziv_lempel_parse("aaaaaaaa")
    ['a', (0, 1), (0, 2), (0, 4)]
    """
    letters = letters_of(text)
    sources, lengths = _earlier_occurrences(letters, stage(progress, 0.0, 0.9))
    phrases: list[str | bytes | tuple[int, int]] = []
    parsed = 0
    for position in steps(len(letters), stage(progress, 0.9, 1.0)):
        if position < parsed:
            continue
        # Shorter prefixes first occur further left. Every step but the last lengthens the copy,
        # so a phrase costs its length.
        start = length = 0
        source, shared = sources[position], lengths[position]
        while shared and shared >= length:
            start, length = source, min(shared, position - source)
            source, shared = sources[source], lengths[source]
        phrases.append((start, length) if length else letters[position : position + 1])
        parsed += length or 1
    return phrases or [letters]


def _earlier_occurrences(
    letters: str | bytes, progress: Progress | None
) -> tuple[Sequence[int], Sequence[int]]:
    """For each suffix, find the longest prefix that starts earlier too: first start, length."""
    order, common = sorted_suffixes(letters, stage(progress, 0.0, 0.5))
    size = len(order)
    sources, lengths = array("i", [0]) * size, array("i", [0]) * size
    # A bottom-up walk of the suffix tree. An open node has the first start under each child.
    depths = [0]
    nodes: list[list[int]] = []
    for rank in steps(size, stage(progress, 0.5, 1.0)):
        first = order[rank]
        shared = common[rank + 1] if rank + 1 < size else 0
        while depths[-1] > shared:
            depth, starts = depths.pop(), nodes.pop()
            starts.append(first)
            first = min(starts)
            for start in starts:
                if start != first:
                    sources[start], lengths[start] = first, depth
        if shared > depths[-1]:
            depths.append(shared)
            nodes.append([first])
        elif shared:
            nodes[-1].append(first)
    return sources, lengths


@overload
def ziv_lempel_expand(  # type: ignore[overload-overlap]  # Copies alone are never a parse.
    phrases: Iterable[str | tuple[int, int]],
    *,
    max_length: int | None = None,
    progress: Progress | None = None,
) -> str: ...
@overload
def ziv_lempel_expand(
    phrases: Iterable[bytes | tuple[int, int]],
    *,
    max_length: int | None = None,
    progress: Progress | None = None,
) -> bytes: ...
def ziv_lempel_expand(
    phrases: Iterable[object], *, max_length: int | None = None, progress: Progress | None = None
) -> str | bytes:
    """Turn the result of `ziv_lempel_parse` back into its text. O(n) worst case, for n letters.

    A copy may be a list instead of a tuple, as it is after a trip through JSON. A malformed phrase
    raises `ValueError`.

    Each phrase can double the length of the text, so pass `max_length` if you do not trust the
    phrases. A longer text then raises `ValueError` before any of it is built.

    >>> from persist.strings import ziv_lempel_expand
    >>> ziv_lempel_expand(["a", "b", (0, 2), (1, 3)])
    'ababbab'
    """
    limit = sys.maxsize if max_length is None else count_of(max_length, "max_length")
    checked = _checked(list(phrases), limit, stage(progress, 0.0, 0.5))
    codes = array("I")
    is_bytes = bool(checked) and isinstance(checked[0], bytes)
    for index in steps(len(checked), stage(progress, 0.5, 1.0)):
        phrase = checked[index]
        if isinstance(phrase, slice):
            codes.extend(codes[phrase])
        elif phrase:
            codes.append(ord(phrase))
    if is_bytes:
        return bytes(iter(codes))
    return codes.tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")


def _checked(
    phrases: Sequence[object], limit: int, progress: Progress | None
) -> list[str | bytes | slice]:
    checked: list[str | bytes | slice] = []
    size = 0
    for index in steps(len(phrases), progress):
        match phrase := phrases[index]:
            case str() | bytes() if len(phrase) == 1 or (not phrase and len(phrases) == 1):
                if checked and isinstance(phrase, str) != isinstance(checked[0], str):
                    raise ValueError(f"phrase {index} mixes str and bytes: {show(phrase)}")
                checked.append(phrase)
                size += len(phrase)
            case [int(start), int(length)] if bool not in (type(start), type(length)):
                if not 0 <= start < start + length <= size:
                    raise ValueError(
                        f"phrase {index} must copy one or more of the {size} letters before it,"
                        f" but is {show(phrase)}"
                    )
                checked.append(slice(start, start + length))
                size += length
            case _:
                raise ValueError(
                    f"phrase {index} must be one letter or (start, length), but is {show(phrase)}"
                )
        if size > limit:
            raise ValueError(f"phrase {index} makes the text longer than {limit} letters")
    return checked
