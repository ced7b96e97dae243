"""Search that allows a few mismatches, or a few edits."""

from typing import final

import attrs

from persist.containers import Text
from persist.strings._applications._joined import Extensions, count_of
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._stages import finish, stage, steps


@final
@attrs.frozen(weakref_slot=False)
class ApproximateMatch:
    """A near match: `text[start:stop]` is `distance` mismatches or edits away from the pattern.

    >>> from persist.strings import find_with_edits
    >>> find_with_edits("the color red", "colour", 1)
    [ApproximateMatch(start=4, stop=9, distance=1)]
    """

    start: int
    stop: int
    distance: int


def find_with_mismatches(
    text: str | bytes | Text,
    pattern: str | bytes | Text,
    max_mismatches: int,
    *,
    progress: Progress | None = None,
) -> list[ApproximateMatch]:
    """List the substrings that differ from `pattern` in at most `max_mismatches` letters.

    The matches are sorted by their start. The worst case is O((k + 1) n + p), for k mismatches, a
    text of n letters and a pattern of p letters.

    >>> from persist.strings import find_with_mismatches
    >>> [(match.start, match.distance) for match in find_with_mismatches("banana", "nan", 1)]
    [(0, 1), (2, 0)]
    """
    letters = letters_of(text)
    wanted = pattern_for(letters, pattern)
    allowed = count_of(max_mismatches, "max_mismatches")
    size = len(wanted)
    agreement = Extensions(letters, wanted, stage(progress, 0.0, 0.4)).length
    matches = []
    for start in steps(len(letters) - size + 1, stage(progress, 0.4, 1.0)):
        matched, distance = agreement(start, 0), 0
        while matched < size and distance < allowed:
            distance += 1
            matched += 1 + agreement(start + matched + 1, matched + 1)
        if matched == size:
            matches.append(ApproximateMatch(start, start + size, distance))
    return matches


def find_with_edits(
    text: str | bytes | Text,
    pattern: str | bytes | Text,
    max_edits: int,
    *,
    progress: Progress | None = None,
) -> list[ApproximateMatch]:
    """List the substrings that are at most `max_edits` edits away from `pattern`.

    An edit inserts, deletes or replaces a letter. The matches are sorted by their start. Each start
    is reported once, with its smallest distance and one stop that has that distance.

    >>> from persist.strings import find_with_edits
    >>> [(match.start, match.distance) for match in find_with_edits("a needle", "neddle", 2)]
    [(1, 2), (2, 1), (3, 2), (4, 2)]

    This is the Landau-Vishkin algorithm. For k edits, a text of n letters and a pattern of p
    letters, it takes O((k + 1)(n + k) + p) time in the worst case, and O(n + p) space.
    """
    letters = letters_of(text)
    wanted = pattern_for(letters, pattern)
    size, height = len(letters), len(wanted)
    allowed = min(count_of(max_edits, "max_edits"), height)
    # The table of distances finds where matches end, so both are read backwards to find starts.
    agreement = Extensions(letters[::-1], wanted[::-1], stage(progress, 0.0, 0.3)).length
    # Slot s is the diagonal on which column - row is s - zero. It holds the furthest row within
    # the edits so far, and the column where that path began. The outer two are never reached.
    zero = allowed + 1
    slots = max(0, zero + size - height + allowed + 2)
    unreached = -allowed - 2
    rows = [unreached] * slots
    origins = list(range(-zero, slots - zero))
    by_start: list[ApproximateMatch | None] = [None] * (size + 1)
    for edits in range(allowed + 1):
        report = stage(progress, 0.3 + 0.65 * (edits / zero), 0.3 + 0.65 * ((edits + 1) / zero))
        old_rows, old_origins = rows.copy(), origins.copy()
        # Diagonals past the last one can no longer come back to where the whole pattern fits.
        first, last = -edits, size - height + allowed - edits
        for step in steps(last - first + 1, report):
            diagonal = first + step
            slot = zero + diagonal
            if old_rows[slot] == height:
                continue
            row, origin = old_rows[slot] + 1 if edits else 0, old_origins[slot]
            if old_rows[slot + 1] >= row:
                row, origin = old_rows[slot + 1] + 1, old_origins[slot + 1]
            if old_rows[slot - 1] > row:
                row, origin = old_rows[slot - 1], old_origins[slot - 1]
            row = min(row, height, size - diagonal)
            row += agreement(diagonal + row, row)
            rows[slot], origins[slot] = row, origin
            if row == height:
                start = size - diagonal - height
                by_start[start] = ApproximateMatch(start, size - origin, edits)
    matches = [match for match in by_start if match is not None]
    finish(progress)
    return matches
