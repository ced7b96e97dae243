"""How the texts of a collection contain and overlap each other."""

from collections.abc import Iterable

from persist.containers import Text
from persist.strings._applications._joined import JoinedTexts, letters_of_each
from persist.strings._letters import Progress
from persist.strings._stages import stage, steps


def contained_texts(
    texts: Iterable[str | Text] | Iterable[bytes], *, progress: Progress | None = None
) -> list[int]:
    """Return the ascending indices of the texts that occur in another one.

    Equal texts contain each other, so all of them are listed. O(n + k) for k texts of total
    length n, worst case.

    >>> from persist.strings import contained_texts
    >>> contained_texts(["apple", "ple", "maple", "map"])
    [1, 3]
    """
    joined = JoinedTexts(letters_of_each(texts), stage(progress, 0.0, 0.8))
    order, common, starts = joined.order, joined.common, joined.starts
    contained = [False] * len(starts)
    for rank in steps(len(order), stage(progress, 0.8, 1.0)):
        owner = joined.owners[order[rank]]
        if order[rank] == starts[owner] and len(starts) > 1:
            # A text's own suffixes are too short to hold it, so such a neighbour is another's.
            contained[owner] = max(common[rank : rank + 2]) >= joined.stops[owner] - starts[owner]
    return [index for index, is_contained in enumerate(contained) if is_contained]


def suffix_prefix_overlaps(
    texts: Iterable[str | Text] | Iterable[bytes], *, progress: Progress | None = None
) -> list[list[int]]:
    """Return a table of how far the end of each text overlaps the start of each text.

    The entry `[i][j]` is the length of the longest string that both ends text i and starts text j.
    A text overlaps itself completely, so `[i][i]` is its length. The worst case is O(n + k²), for k
    texts of total length n.

    >>> from persist.strings import suffix_prefix_overlaps
    >>> suffix_prefix_overlaps(["abcd", "cdea"])
    [[4, 2], [1, 4]]
    """
    joined = JoinedTexts(letters_of_each(texts), stage(progress, 0.0, 0.6))
    order, common, owners, stops = joined.order, joined.common, joined.owners, joined.stops
    overlaps = [[0] * len(stops) for _ in stops]
    # The suffixes that are prefixes of the current one: their lengths by text, and their texts
    # by ascending length.
    lengths = [[0] for _ in stops]
    open_owners: list[int] = []
    whole_texts: list[int] = []
    for rank in steps(len(order), stage(progress, 0.6, 1.0)):
        start = order[rank]
        owner = owners[start]
        length = stops[owner] - start
        if not length:
            continue
        lengths[owner].append(length)
        open_owners.append(owner)
        if start == joined.starts[owner]:
            whole_texts.append(owner)
        shared = common[rank + 1] if rank + 1 < len(order) else 0
        if shared == length and stops[owners[order[rank + 1]]] - order[rank + 1] == length:
            continue  # An equal suffix follows, and is a prefix of this one too.
        while whole_texts:
            column = whole_texts.pop()
            for row, stack in zip(overlaps, lengths, strict=True):
                row[column] = stack[-1]
        while open_owners and lengths[open_owners[-1]][-1] > shared:
            lengths[open_owners.pop()].pop()
    return overlaps
