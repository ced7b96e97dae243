"""A multiset of partitions, and the partition that they induce."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import repeat
from typing import Any, Generic, TypeVar, final

from persist._conventions._repr import show, show_items
from persist._runtime._interpreter import nested_hash
from persist.containers import Map, Set
from persist.sets._refinement_stack import Labels, Stack, numbered, pop, push, replace
from persist.sets._universe import Universe

T_co = TypeVar("T_co", covariant=True)


@final
class PartitionFamily(Collection[Set[Set[T_co]]], Generic[T_co]):
    """An immutable collection of partitions of the same elements, which may hold repeats.

    A partition divides the elements into groups. Together, the partitions define the *induced
    partition*, in which two elements share a group only if they share one in every partition.

    >>> from persist.sets import PartitionFamily
    >>> family = PartitionFamily("abcd").add(["ab", "cd"]).add(["a", "bcd"])
    >>> sorted(map(sorted, family.induced()))
    [['a'], ['b'], ['c', 'd']]
    >>> family.remove(["a", "bcd"]).connected("a", "b"), family.connected("a", "b")
    (True, False)

    The elements must be hashable and distinct. Give a partition as its groups, in any order. If it
    leaves out an element, repeats one or has an unknown one, you get a `ValueError`. `len`, `in`
    and iteration are about the partitions, not the elements.

    In the costs, m is the number of elements and k is the number of distinct partitions. The costs
    assume well-spread hashes, and hold even if you update the same old version many times.
    """

    # The stack holds each distinct partition once. `_entries` gives its height above the bottom,
    # which pushes and pops leave alone, and its number of copies.
    __slots__ = ("_entries", "_size", "_stack", "_universe")

    def __init__(
        self,
        universe: Iterable[T_co] = (),
        /,
        partitions: Iterable[Iterable[Iterable[object]]] = (),
    ) -> None:
        family: PartitionFamily[T_co] = _version(Universe(universe), Map(), None, 0)
        for partition in partitions:
            family = family.add(partition)
        self._universe: Universe[T_co] = family._universe
        self._stack: Stack | None = family._stack
        self._size: int = family._size
        self._entries: Map[Labels, tuple[int, int]] = family._entries

    def _labels_of(self, partition: Iterable[Iterable[object]]) -> Labels:
        labels = self._labels_or_fault(partition)
        if isinstance(labels, str):
            raise ValueError(f"not a partition of the universe: {labels}")
        return labels

    def _labels_or_fault(self, partition: Iterable[Iterable[object]]) -> Labels | str:
        """Faults are returned, so that they cannot be mistaken for errors of users' code."""
        labels = [-1] * len(self.universe)
        for number, group in enumerate(partition):
            for element in group:
                position = self._universe.positions.get(element)
                if position is None:
                    return f"{show(element)} is unknown"
                if labels[position] >= 0:
                    return f"{show(element)} appears twice"
                labels[position] = number
        if -1 in labels:
            return f"{show(self.universe[labels.index(-1)])} is in no group"
        return numbered(labels)

    def _groups_of(self, labels: Labels) -> list[list[T_co]]:
        groups: list[list[T_co]] = [[] for _ in range(max(labels, default=-1) + 1)]
        for element, label in zip(self.universe, labels, strict=True):
            groups[label].append(element)
        return groups

    def _partition_of(self, labels: Labels) -> Set[Set[T_co]]:
        return Set(map(Set, self._groups_of(labels)))

    def _induced_labels(self) -> Labels:
        return self._stack.induced if self._stack else (0,) * len(self.universe)

    def _all_labels(self) -> Iterator[Labels]:
        for labels, (_, copies) in self._entries.items():
            yield from repeat(labels, copies)

    def _without(self, labels: Labels) -> PartitionFamily[T_co]:
        height, copies = self._entries[labels]
        stack = self._stack
        if copies > 1:
            entries = self._entries.set(labels, (height, copies - 1))
        else:
            assert stack is not None
            entries = self._entries.delete(labels)
            top, stack = pop(stack)
            if height < len(entries):
                stack = replace(stack, len(entries) - 1 - height, top)
                entries = entries.set(top, (height, entries[top][1]))
        return _version(self._universe, entries, stack, self._size - 1)

    @property
    def universe(self) -> tuple[T_co, ...]:
        """The elements, in the order given. O(1)."""
        return self._universe.elements

    def add(self, partition: Iterable[Iterable[object]], /) -> PartitionFamily[T_co]:
        """Return the family with one more copy of `partition`. O(m + log k)."""
        labels = self._labels_of(partition)
        height, copies = self._entries.get(labels, (len(self._entries), 0))
        stack = self._stack if copies else push(self._stack, labels)
        entries = self._entries.set(labels, (height, copies + 1))
        return _version(self._universe, entries, stack, self._size + 1)

    def remove(self, partition: Iterable[Iterable[object]], /) -> PartitionFamily[T_co]:
        """Return the family with one copy of `partition` fewer, or raise `KeyError`. O(m log k)."""
        labels = self._labels_of(partition)
        if labels not in self._entries:
            raise KeyError(self._groups_of(labels))
        return self._without(labels)

    def discard(self, partition: Iterable[Iterable[object]], /) -> PartitionFamily[T_co]:
        """Like `remove`, but return `self` if the family lacks `partition`. O(m log k)."""
        labels = self._labels_of(partition)
        return self._without(labels) if labels in self._entries else self

    def induced(self) -> Set[Set[T_co]]:
        """Return the groups of elements that stay together in every partition. O(m)."""
        return self._partition_of(self._induced_labels())

    def connected(self, a: object, b: object, /) -> bool:
        """Say whether `a` and `b` share a group in every partition. O(1).

        Raises `KeyError` for an unknown element.
        """
        i, j = self._universe.positions[a], self._universe.positions[b]
        return self._stack is None or self._stack.induced[i] == self._stack.induced[j]

    def members(self, element: object, /) -> Set[T_co]:
        """Return the group of `element` in the induced partition. O(m).

        Raises `KeyError` for an unknown element.
        """
        labels = self._induced_labels()
        return Set(self._groups_of(labels)[labels[self._universe.positions[element]]])

    def count_separating(self, a: object, b: object, /) -> int:
        """Count the partitions that put `a` and `b` in different groups. O(k).

        Raises `KeyError` for an unknown element.
        """
        i, j = self._universe.positions[a], self._universe.positions[b]
        return sum(n for labels, (_, n) in self._entries.items() if labels[i] != labels[j])

    @property
    def group_count(self) -> int:
        """The number of groups in the induced partition. O(m)."""
        return max(self._induced_labels(), default=-1) + 1

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Set[Set[T_co]]]:
        return map(self._partition_of, self._all_labels())

    def __contains__(self, partition: object) -> bool:
        if not isinstance(partition, Iterable):
            return False
        groups = list(partition)
        if not all(isinstance(group, Iterable) for group in groups):
            return False
        return self._labels_or_fault(groups) in self._entries

    def __eq__(self, other: object) -> bool:
        """Compare the universes, as sets, and the partitions with their counts. O(k m)."""
        if not isinstance(other, PartitionFamily):
            return NotImplemented
        if self._universe is other._universe and self._entries is other._entries:
            return True
        if self._size != other._size or len(self.universe) != len(other.universe):
            return False
        order = [self._universe.positions.get(element, -1) for element in other.universe]
        return -1 not in order and all(
            other._entries.get(numbered(labels[i] for i in order), (0, 0))[1] == copies
            for labels, (_, copies) in self._entries.items()
        )

    def __hash__(self) -> int:
        counts = ((self._partition_of(labels), n) for labels, (_, n) in self._entries.items())
        return nested_hash((frozenset(self.universe), frozenset(counts)))

    def __repr__(self) -> str:
        partitions = show_items(map(self._groups_of, self._all_labels()))
        return f"PartitionFamily([{show_items(self.universe)}], [{partitions}])"

    def __reduce__(self) -> tuple[object, ...]:
        return PartitionFamily, (self.universe, list(map(self._groups_of, self._all_labels())))

    def __copy__(self) -> PartitionFamily[T_co]:
        return self


def _version(
    universe: Universe[T_co], entries: Map[Labels, tuple[int, int]], stack: Stack | None, size: int
) -> PartitionFamily[T_co]:
    family: PartitionFamily[Any] = object.__new__(PartitionFamily)
    family._universe = universe
    family._entries = entries
    family._stack = stack
    family._size = size
    return family
