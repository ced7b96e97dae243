"""The partition tree: at each node, the sets fall into classes by their elements below that node.

The nodes are numbered as in a heap, with the u elements at the leaves u to 2u - 1. Class 0 holds
the sets with nothing below a node, and a leaf's other class has the leaf's number. Any other class
is found by the pair of classes at the node's children. No number is used twice.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, KeysView, Mapping
from itertools import count
from typing import ClassVar, Generic, Self, TypeVar, final

from persist._conventions._repr import show_items

K = TypeVar("K", bound=Hashable)
T = TypeVar("T", bound=Hashable)
Row = dict[int, int]  # one set's class at each node where it has elements
Pair = tuple[int, int]
ROOT = 1


@final
class PartitionTree(Generic[K, T]):
    """Named sets over a fixed universe of u elements, any two of which are compared in O(1).

    `universe` lists every element that a set may hold. `sets` gives the initial sets, as a mapping
    from names or as `(name, elements)` pairs. If they have n members in all, building takes
    O(u + n log u). Costs count a dictionary lookup as one step.

    >>> from persist.mutable import PartitionTree
    >>> family = PartitionTree("abcd", {"x": "ac", "y": "c"})
    >>> family.add("y", "a")
    >>> family.equal("x", "y")
    True
    """

    __slots__ = ("_elements", "_leaves", "_rows", "_classes", "_sizes", "_numbers")
    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    def __init__(
        self,
        universe: Iterable[T] = (),
        sets: Mapping[K, Iterable[T]] | Iterable[tuple[K, Iterable[T]]] = (),
    ) -> None:
        self._load(universe, dict(sets).items())

    @property
    def universe(self) -> KeysView[T]:
        """The elements that a set may hold. O(1)."""
        return self._leaves.keys()

    @property
    def names(self) -> KeysView[K]:
        """A live view of the names of the sets, in the order they were added. O(1)."""
        return self._rows.keys()

    def create(self, name: K) -> None:
        """Add an empty set, or raise `ValueError` if the name is taken. O(1) amortised."""
        row: Row = {}
        if self._rows.setdefault(name, row) is not row:
            raise ValueError(f"there is already a set named {name!r}")

    def add(self, name: K, element: T) -> None:
        """Put an element of the universe into a set, or raise `ValueError`. O(log u) amortised."""
        row, leaf = self._rows[name], self._leaves.get(element)
        if leaf is None:
            raise ValueError(f"{element!r} is not in the universe")
        self._reclassify(row, leaf, leaf)

    def discard(self, name: K, element: T) -> None:
        """Take an element out of a set, if it is there. O(log u) amortised."""
        row, leaf = self._rows[name], self._leaves.get(element)
        if leaf is not None:
            self._reclassify(row, leaf, 0)

    def remove(self, name: K, element: T) -> None:
        """Take an element out of a set, or raise `KeyError`. O(log u) amortised."""
        row, leaf = self._rows[name], self._leaves[element]
        if not row.get(leaf):
            raise KeyError(element)
        self._reclassify(row, leaf, 0)

    def contains(self, name: K, element: T) -> bool:
        """Say whether a set holds an element. O(1)."""
        return bool(self._rows[name].get(self._leaves.get(element, 0)))

    def equal(self, first: K, second: K) -> bool:
        """Say whether the sets of two names have the same elements. O(1)."""
        a, b = self._rows[first], self._rows[second]
        return a.get(ROOT, 0) == b.get(ROOT, 0)

    def members(self, name: K) -> frozenset[T]:
        """Return the s elements that a set has now. O(s log u)."""
        return frozenset(self._listed(self._rows[name]))

    def copy(self) -> Self:
        """Return an independent family with the same sets, at the cost of building it."""
        return type(self)(*self.__getstate__())

    def __copy__(self) -> Self:
        return self.copy()

    def __reduce__(self) -> tuple[type[Self], tuple[()], object]:
        return type(self), (), self.__getstate__()

    def __getstate__(self) -> tuple[list[T], list[tuple[K, list[T]]]]:
        return list(self._elements), [(name, self._listed(row)) for name, row in self._rows.items()]

    def __setstate__(self, state: tuple[list[T], list[tuple[K, list[T]]]]) -> None:
        self._load(*state)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PartitionTree):
            return NotImplemented
        if self.universe != other.universe or self.names != other.names:
            return False
        return all(self.members(name) == other.members(name) for name in self.names)

    def __repr__(self) -> str:
        sets = show_items((name, self._listed(row)) for name, row in self._rows.items())
        return f"PartitionTree([{show_items(self._elements)}], [{sets}])"

    def _load(self, universe: Iterable[T], sets: Iterable[tuple[K, Iterable[T]]]) -> None:
        self._elements: list[T] = list(dict.fromkeys(universe))
        size = len(self._elements)
        self._leaves: dict[T, int] = {item: size + at for at, item in enumerate(self._elements)}
        self._rows: dict[K, Row] = {}
        self._classes: dict[Pair, int] = {}
        self._sizes: dict[int, int] = {}  # how many sets each inner class has
        self._numbers = count(2 * size)
        for name, elements in sets:
            self.create(name)
            for element in elements:
                self.add(name, element)

    def _listed(self, row: Row) -> list[T]:
        size, found, nodes = len(self._elements), [], [ROOT]
        while nodes:
            node = nodes.pop()
            if row.get(node) and node >= size:
                found.append(self._elements[node - size])
            elif row.get(node):
                nodes += 2 * node + 1, 2 * node
        return found

    def _reclassify(self, row: Row, node: int, number: int) -> None:
        """Join the new classes, switch in one step, then leave the old: an interrupt only leaks."""
        if row.get(node, 0) == number:
            return
        changes = {node: number}
        old_pairs: list[Pair] = []
        while node > ROOT:
            left, right = old = row.get(node & ~1, 0), row.get(node | 1, 0)
            old_pairs.append(old)
            number = self._join((left, number) if node & 1 else (number, right))
            node //= 2
            changes[node] = number
        row.update(changes)
        for node, number in changes.items():
            if not number:
                del row[node]
        if not row:
            row.clear()  # gives back the table
        for pair in old_pairs:
            self._leave(pair)

    def _join(self, pair: Pair) -> int:
        if pair == (0, 0):
            return 0
        number = self._classes.setdefault(pair, next(self._numbers))
        self._sizes[number] = self._sizes.get(number, 0) + 1
        return number

    def _leave(self, pair: Pair) -> None:
        if pair != (0, 0):
            number = self._classes[pair]
            self._sizes[number] -= 1
            if not self._sizes[number]:
                del self._classes[pair], self._sizes[number]
