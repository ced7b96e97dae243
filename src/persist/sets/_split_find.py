"""Split-find: the boundaries between runs, in a persistent integer set."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import TypeVar, final

from persist._conventions._repr import show_items
from persist._runtime._interpreter import nested_hash
from persist.sets._int_set import IntSet
from persist.sets._universe import Universe

T_co = TypeVar("T_co", covariant=True)


@final
class SplitFind(Collection[T_co]):
    """An immutable sequence of distinct hashable elements, cut into groups of neighbours.

    >>> from persist.sets import SplitFind
    >>> whole = SplitFind("abcde")
    >>> cut = whole.split("b")
    >>> cut.find("e"), whole.find("e")
    ('c', 'a')
    >>> list(cut.groups())
    [('a', 'b'), ('c', 'd', 'e')]

    The sequence starts as one group, and is cut after each element of `split_after`. An unknown
    element raises `KeyError`.

    Making one of n elements takes O(n), plus O(log n) for each cut. The costs are for the worst
    case, apart from one `dict` lookup for each element that you pass. They hold even if you update
    the same old version many times.
    """

    # `_bounds` holds the position where each group starts, and n.
    __slots__ = ("_bounds", "_universe")

    def __init__(
        self, elements: Iterable[T_co] = (), /, *, split_after: Iterable[object] = ()
    ) -> None:
        universe = Universe(elements)
        cuts = [universe.positions[element] + 1 for element in split_after]
        self._universe = universe
        self._bounds = IntSet([0, *cuts, len(universe.elements)])

    def _group_number(self, element: object) -> int:
        return self._bounds.rank(self._universe.positions[element] + 1) - 1

    def _span(self, element: object) -> tuple[int, int]:
        number = self._group_number(element)
        return self._bounds.select(number), self._bounds.select(number + 1)

    def _cuts(self) -> list[T_co]:
        return [self._universe.elements[bound - 1] for bound in list(self._bounds)[1:-1]]

    def split(self, element: object, /) -> SplitFind[T_co]:
        """Return a version with a cut just after `element`. O(log n).

        Returns `self` if `element` is already the last of its group.
        """
        return self._with(self._bounds.add(self._universe.positions[element] + 1))

    def _with(self, bounds: IntSet) -> SplitFind[T_co]:
        if bounds is self._bounds:
            return self
        result: SplitFind[T_co] = object.__new__(SplitFind)
        result._universe = self._universe
        result._bounds = bounds
        return result

    def find(self, element: object, /) -> T_co:
        """Return the first element of the group of `element`. O(log n)."""
        return self._universe.elements[self._bounds.select(self._group_number(element))]

    def connected(self, a: object, b: object, /) -> bool:
        """Say whether `a` and `b` are in one group. O(log n)."""
        return self._group_number(a) == self._group_number(b)

    def size_of(self, element: object, /) -> int:
        """Return the size of the group of `element`. O(log n)."""
        start, stop = self._span(element)
        return stop - start

    def members(self, element: object, /) -> tuple[T_co, ...]:
        """Return the group of `element`, in order. O(log n + its size)."""
        start, stop = self._span(element)
        return self._universe.elements[start:stop]

    def groups(self) -> Iterator[tuple[T_co, ...]]:
        """Iterate over the groups, in order. O(n) in all."""
        return (self._universe.elements[start:stop] for start, stop in pairwise(self._bounds))

    @property
    def group_count(self) -> int:
        """The number of groups. O(1)."""
        return len(self._bounds) - 1

    def __len__(self) -> int:
        return len(self._universe.elements)

    def __iter__(self) -> Iterator[T_co]:
        return iter(self._universe.elements)

    def __contains__(self, element: object) -> bool:
        return element in self._universe.positions

    def __eq__(self, other: object) -> bool:
        """Compare the elements, their order and the cuts. O(n); shared parts are skipped."""
        if not isinstance(other, SplitFind):
            return NotImplemented
        return self._bounds == other._bounds and (
            self._universe is other._universe or self._universe.elements == other._universe.elements
        )

    def __hash__(self) -> int:
        return nested_hash((self._universe.elements, self._bounds))

    def __repr__(self) -> str:
        cuts = f", split_after=[{show_items(self._cuts())}]" if self.group_count > 1 else ""
        return f"SplitFind([{show_items(self)}]{cuts})"

    def __reduce__(self) -> tuple[object, ...]:
        return partial(SplitFind, split_after=self._cuts()), (self._universe.elements,)

    def __copy__(self) -> SplitFind[T_co]:
        return self
