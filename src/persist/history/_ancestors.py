"""The nearest common ancestor of two revisions, over both parents."""

from heapq import heappop, heappush
from typing import Final

from persist.history._tree import NO_ID, UndoTree

_FIRST: Final = 1
_SECOND: Final = 2


def nearest_common_ancestor(tree: UndoTree, first: int, second: int) -> int:
    """Return the greatest id that both revisions descend from or have. It may have been freed.

    Ids are visited in descending order, so each comes after all its descendants, and none older
    than the answer is visited. The root is a common ancestor, so there always is an answer.
    """
    reached_from = {first: _FIRST}
    reached_from[second] = reached_from.get(second, 0) | _SECOND
    pending = sorted(-id for id in reached_from)
    while True:
        id = -heappop(pending)
        if reached_from[id] == _FIRST | _SECOND:
            return id
        node = tree.find(id)
        for parent in () if node is None else (node.parent, node.merged):
            if parent != NO_ID:
                if parent not in reached_from:
                    heappush(pending, -parent)
                reached_from[parent] = reached_from.get(parent, 0) | reached_from[id]
