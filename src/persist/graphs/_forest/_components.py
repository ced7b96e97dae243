"""The queries that `Forest` and `Connectivity` answer from their Euler tours."""

from typing import TypeVar

from persist.containers import Set
from persist.graphs._forest._sequences import COUNT
from persist.graphs._forest._tours import Tours
from persist.graphs._graph._holder import GraphHolder

V = TypeVar("V", covariant=True)


class TouredGraph(GraphHolder[V]):
    __slots__ = ()
    _tours: Tours

    @property
    def component_count(self) -> int:
        """The number of components, counting each vertex without edges as one. O(1)."""
        return self._tours.tree_count

    def connected(self, u: object, v: object) -> bool:
        """Say whether a path joins `u` and `v`. O(log² n)."""
        return self._tours.root(u) == self._tours.root(v)

    def size_of(self, vertex: object) -> int:
        """Count the vertices in the component of `vertex`. O(log² n)."""
        return self._tours.summary(vertex)[COUNT]

    def members(self, vertex: object) -> Set[V]:
        """Return the k vertices in the component of `vertex`. O(k log n)."""
        return Set(self._tours.members(vertex))
