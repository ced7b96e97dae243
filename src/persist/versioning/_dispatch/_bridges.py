"""The bridge problem of Alstrup, Brodal, Gørtz and Rauhe, on two trees of classes.

A method is a bridge between the trees. Each class of one tree has a version of the other tree, in
which the ends of its own and its ancestors' bridges are coloured. A version is its parent's with a
few more colours, so all of them together take linear space.

A query finds the nearest colour from each side. The two agree unless the call is ambiguous.
"""

from collections.abc import Iterable
from operator import lt
from typing import TypeAlias, final

from persist.versioning._array._array import PersistentArray
from persist.versioning._sweep import Handle, Slab, SweepTree

# The position of the coloured end, the position of the other end, and the bridge's number.
Colour: TypeAlias = tuple[int, int, int]


@final
class ClassTree:
    """The classes that methods name, each below the next of them in its MRO.

    Classes are numbered in preorder, largest subtree first, so that a heavy path is a run of
    positions and O(log n) of them lie above any class. The root is `object`, at 0.
    """

    __slots__ = ("positions", "parents", "heads", "_tips")

    def __init__(self, classes: Iterable[type]) -> None:
        named = sorted(dict.fromkeys([object, *classes]), key=lambda cls: len(cls.__mro__))
        children: dict[type, list[type]] = {cls: [] for cls in named}
        sizes = dict.fromkeys(named, 1)
        for cls in reversed(named[1:]):
            base = next(base for base in cls.__mro__[1:] if base in children)
            children[base].append(cls)
            sizes[base] += sizes[cls]
        self.positions: dict[type, int] = {}
        self.parents: list[int] = []
        self.heads: list[int] = []  # where each position's heavy path starts
        pending: list[tuple[type, int]] = [(object, -1)]
        while pending:
            cls, parent = pending.pop()
            position = self.positions[cls] = len(self.parents)
            self.parents.append(parent)
            self.heads.append(self.heads[parent] if 0 <= parent == position - 1 else position)
            pending += [(child, position) for child in sorted(children[cls], key=sizes.__getitem__)]
        self._tips = {cls: self._find_tips(cls) for cls in named}

    def tips(self, cls: type) -> list[int]:
        """List positions whose paths to the root hold just the named ancestors of any class.

        There is one, unless multiple inheritance joins several paths.
        """
        return self._tips.get(cls) or self._find_tips(cls)

    def _find_tips(self, cls: type) -> list[int]:
        ancestors = [self.positions[base] for base in cls.__mro__ if base in self.positions]
        covered = {self.parents[position] for position in ancestors}
        return [position for position in ancestors if position not in covered]


@final
class Colourings:
    """For each class of the tree `own`, the colouring of the tree `other`.

    A persistent array has the topmost colour of each heavy path, which tells on which path the
    nearest colour lies. One search of a persistent tree then finds it.
    """

    __slots__ = ("_other", "_tops", "_slabs")

    def __init__(self, own: ClassTree, other: ClassTree, bridges: list[tuple[type, type]]) -> None:
        added: list[list[Colour]] = [[] for _ in own.parents]
        for number, (near, far) in enumerate(bridges):
            position = own.positions[near]
            added[position].append((other.positions[far], position, number))
        self._other = other
        self._tops: list[PersistentArray[int]] = []
        self._slabs: list[Slab[Colour]] = []
        blank = PersistentArray.filled(len(other.parents), len(other.parents))
        # Uncolouring on the way back up lets a partially persistent tree serve every branch.
        tree: SweepTree[Colour] = SweepTree()
        path: list[tuple[int, list[Handle[Colour]]]] = []
        for position, parent in enumerate(own.parents):
            while path and path[-1][0] != parent:
                for handle in path.pop()[1]:
                    tree.remove(handle)
            path.append((position, [tree.insert(colour, lt) for colour in added[position]]))
            tops = self._tops[parent] if position else blank
            for end, _, _ in added[position]:
                if end < tops[other.heads[end]]:
                    tops = tops.set(other.heads[end], end)
            self._tops.append(tops)
            self._slabs.append(tree.seal())

    def nearest(self, own: int, other: int) -> int | None:
        """Of the bridges above both positions, find the nearest to `other`, then to `own`."""
        tops, tree = self._tops[own], self._other
        while other >= 0 and tops[tree.heads[other]] > other:
            other = tree.parents[tree.heads[other]]
        colour = self._slabs[own].last(lambda colour: colour[0] <= other)
        return None if colour is None else colour[2]
