"""A position heap that reads its text backwards, so that appending a letter adds one leaf.

Node i stands for letter i. Its label, the path from the root, is the shortest string
`text[i], text[i - 1], ...` that labels no earlier node. A label without its first letter is a label
too; the dual edge on that letter leads from the shorter to the longer.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, final

from persist.containers import Map, MapBuilder, Text, Vector
from persist.strings._automata._codes import codes_of, reported
from persist.strings._automata._growing import GrowingIndex
from persist.strings._lazy_index import as_text
from persist.strings._letters import Progress, letters_of, pattern_for

ROOT = 0
NO_NODE = -1
_LETTER_BITS = 21


class Node(NamedTuple):
    depth: int
    parent: int
    jump: int  # a skew-binary ancestor: any ancestor is O(log depth) parents and jumps away
    older_sibling: int


def edge(node: int, letter: int) -> int:
    return node << _LETTER_BITS | letter


def _highest_without_dual(
    nodes: Sequence[Node], duals: MapBuilder[int, int], node: int, letter: int
) -> int:
    """Climb from `node`, which lacks a dual edge on `letter`, as long as that stays so.

    The ancestors of a node with such an edge all have one, so jumping skips no answer.
    """
    while node != ROOT:
        _, parent, jump, _ = nodes[node]
        if edge(jump, letter) not in duals:
            node = jump
        elif edge(parent, letter) not in duals:
            node = parent
        else:
            break
    return node


def _leaf_under(nodes: Sequence[Node], parent: int, older_sibling: int) -> Node:
    above = nodes[parent]
    landing = nodes[above.jump]
    equal_strides = above.depth - landing.depth == landing.depth - nodes[landing.jump].depth
    return Node(above.depth + 1, parent, landing.jump if equal_strides else parent, older_sibling)


@final
class PositionHeap(GrowingIndex):
    """An immutable substring index that is cheap to append to, whichever version you extend.

    >>> from persist.strings import PositionHeap
    >>> old = PositionHeap("aba")
    >>> old.append("ba").find_all("aba"), old.find_all("aba")
    ([0, 2], [0])

    In the costs, the text has n letters, and the pattern has p letters and k matches. Each lookup
    or write is on a `Map` or `Vector`, and takes O(log n). Appending a letter takes O(log n)
    lookups and O(1) writes in the worst case, even if you append to the same old version many
    times.

    A version that comes from a history file, a patch or a merge builds its index when you first
    search it.
    """

    __slots__ = _TABLES = ("_children", "_duals", "_letters", "_nodes", "_youngest")
    _children: Map[int, int]
    _duals: Map[int, int]
    _letters: Vector[int]
    _nodes: Vector[Node]
    _youngest: Vector[int]

    def __init__(self, text: str | bytes | Text = "", *, progress: Progress | None = None) -> None:
        """Index `text` in O(n log n) lookups. `progress` is called with the fraction done."""
        letters = letters_of(text)
        self._text, self._binary = as_text(text, letters), isinstance(letters, bytes)
        self._children = self._duals = Map()
        self._letters = self._youngest = Vector()
        self._nodes = Vector()
        self._grow(self, letters, progress)
        self._mark_built()
        if progress is not None:
            progress(1.0)

    def append(
        self, text: str | bytes | Text, *, progress: Progress | None = None
    ) -> "PositionHeap":
        """Return the index of this text followed by `text`.

        O(log n) lookups and O(1) writes a letter, worst case, also on a reused old version.
        """
        return self._appended(text, progress)

    def _grow(self, base: "PositionHeap", added: str | bytes, progress: Progress | None) -> None:
        letters, nodes = base._letters.builder(), base._nodes.builder()
        children, duals = base._children.builder(), base._duals.builder()
        youngest = base._youngest.builder()
        first = len(letters)
        for new, letter in enumerate(reported(codes_of(added), len(added), progress), first):
            letters.append(letter)
            youngest.append(NO_NODE)
            if new == ROOT:
                nodes.append(Node(0, ROOT, ROOT, NO_NODE))
                continue
            # The new label is `letter` followed by the label of `rest`.
            rest = _highest_without_dual(nodes, duals, new - 1, letter)
            parent = ROOT if rest == ROOT else duals[edge(nodes[rest].parent, letter)]
            nodes.append(_leaf_under(nodes, parent, youngest[parent]))
            youngest[parent] = new
            children[edge(parent, letters[new - nodes[rest].depth])] = new
            duals[edge(rest, letter)] = new
        self._letters, self._nodes = letters.build(), nodes.build()
        self._children, self._duals = children.build(), duals.build()
        self._youngest = youngest.build()

    def _rebuilt(self) -> "PositionHeap":
        return PositionHeap(self.text)

    def __contains__(self, pattern: object, /) -> bool:
        """Tell whether `pattern` occurs. O(p²) lookups, worst case."""
        return any(True for _ in self._starts(pattern))

    def count(self, pattern: str | bytes | Text) -> int:
        """Count the matches, including overlapping ones. O(p² + k) lookups, worst case.

        This visits every match, because stored totals would be too costly to update. Appending
        `"a"` to `"a" * n` would change all of them. `CompactDawg` and `TextIndex` count without
        visiting the matches.
        """
        return sum(1 for _ in self._starts(pattern))

    def find_all(self, pattern: str | bytes | Text) -> list[int]:
        """Return the starts of all matches, ascending. As `count`, and a sort of the k starts."""
        return sorted(self._starts(pattern))

    def _starts(self, pattern: object) -> Iterable[int]:
        backwards = list(codes_of(pattern_for(self._no_letters(), pattern)))[::-1]
        if not backwards:
            return range(len(self) + 1)
        if len(backwards) > len(self):
            return ()
        self._ensure_built()
        return (last + 1 - len(backwards) for last in self._last_letters(backwards))

    def _last_letters(self, backwards: list[int]) -> Iterator[int]:
        letters, size, node = self._letters, len(backwards), ROOT
        for depth, letter in enumerate(backwards):
            # A label shorter than the pattern vouches for only `depth` of its letters.
            if node + 1 >= size and all(
                letters[node - back] == backwards[back] for back in range(depth, size)
            ):
                yield node
            node = self._children.get(edge(node, letter), NO_NODE)
            if node == NO_NODE:
                return
        yield node
        pending = [self._youngest[node]]
        while pending:
            node = pending.pop()
            if node != NO_NODE:
                yield node
                pending += self._nodes[node].older_sibling, self._youngest[node]
