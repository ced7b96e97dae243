"""What a text shares with itself, with its mirror image and with other texts."""

from collections import deque
from typing import overload

from persist.containers import Text
from persist.strings._applications._joined import (
    Extensions,
    JoinedTexts,
    count_of,
    letters_of_each,
    sorted_suffixes,
)
from persist.strings._letters import Progress, letters_of
from persist.strings._stages import finish, stage, steps


@overload
def longest_repeat(text: str | Text, *, progress: Progress | None = None) -> str: ...
@overload
def longest_repeat(text: bytes, *, progress: Progress | None = None) -> bytes: ...
def longest_repeat(text: str | bytes | Text, *, progress: Progress | None = None) -> str | bytes:
    """Return the longest substring that occurs twice. The two occurrences may overlap.

    In a tie, it returns the one that sorts first. The result is empty if no letter repeats. The
    worst case is O(n), for a text of n letters.

    >>> from persist.strings import longest_repeat
    >>> longest_repeat("banana")
    'ana'
    """
    letters = letters_of(text)
    order, common = sorted_suffixes(letters, stage(progress, 0.0, 0.95))
    length = max(common, default=0)
    start = order[common.index(length)] if length else 0
    finish(progress)
    return letters[start : start + length]


@overload
def longest_common_substring(
    first: str | Text, second: str | Text, *others: str | Text, progress: Progress | None = None
) -> str: ...
@overload
def longest_common_substring(
    first: bytes, second: bytes, *others: bytes, progress: Progress | None = None
) -> bytes: ...
def longest_common_substring(
    first: str | bytes | Text,
    second: str | bytes | Text,
    *others: str | bytes | Text,
    progress: Progress | None = None,
) -> str | bytes:
    """Return the longest substring that occurs in all the texts.

    In a tie, it returns the one that sorts first. The worst case is O(n), for a total of n letters.

    >>> from persist.strings import longest_common_substring
    >>> longest_common_substring("apple", "maple")
    'ple'
    """
    texts = letters_of_each([first, second, *others])
    joined = JoinedTexts(texts, stage(progress, 0.0, 0.6))
    order, common, owners = joined.order, joined.common, joined.owners
    # Slide the narrowest window of ranks that holds a suffix of every text.
    in_window = [0] * len(texts)
    missing = len(texts)
    minima: deque[int] = deque()  # ranks in (low, high], with ascending common prefixes
    low = length = start = 0
    for high in steps(len(order), stage(progress, 0.6, 1.0)):
        while minima and common[minima[-1]] >= common[high]:
            minima.pop()
        minima.append(high)
        owner = owners[order[high]]
        if not in_window[owner]:
            missing -= 1
        in_window[owner] += 1
        while in_window[owner := owners[order[low]]] > 1:
            in_window[owner] -= 1
            low += 1
        if not missing:
            while minima[0] <= low:
                minima.popleft()
            if common[minima[0]] > length:
                length, start = common[minima[0]], order[high]
    owner = owners[start]
    start -= joined.starts[owner]
    return texts[owner][start : start + length]


def maximal_palindromes(
    text: str | bytes | Text, *, min_length: int = 0, progress: Progress | None = None
) -> list[tuple[int, int]]:
    """Return `(start, stop)` of the longest palindrome at each centre. O(n), worst case.

    The 2n - 1 centres are the letters and the gaps between them, from left to right. Palindromes
    shorter than `min_length` are left out; a gap between different letters has an empty one.

    >>> from persist.strings import maximal_palindromes
    >>> maximal_palindromes("banana", min_length=2)
    [(1, 4), (1, 6), (3, 6)]
    """
    letters = letters_of(text)
    min_length = count_of(min_length, "min_length")
    size = len(letters)
    agreement = Extensions(letters, letters[::-1], stage(progress, 0.0, 0.5)).length
    spans = []
    for centre in steps(2 * size - 1, stage(progress, 0.5, 1.0)):
        start, stop = (centre + 1) // 2, centre // 2 + 1
        radius = agreement(stop, size - start)
        if stop - start + 2 * radius >= min_length:
            spans.append((start - radius, stop + radius))
    return spans
