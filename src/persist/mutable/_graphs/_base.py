"""What the mutable graphs and forests share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, KeysView, Set
from typing import Any, ClassVar, Generic, Self, TypeVar

from persist._conventions._edges import Edges

V = TypeVar("V")


class MutableGraph(ABC, Generic[V]):
    __slots__ = ()
    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    @property
    def is_directed(self) -> bool:
        """Whether `(u, v)` and `(v, u)` are different edges. O(1)."""
        return False

    @property
    @abstractmethod
    def vertices(self) -> KeysView[V]: ...

    @property
    def edges(self) -> Set[tuple[V, V]]:
        """A live, set-like view of the pairs `(u, v)`, as in `Graph`. O(1); O(n + m) to iterate.

        Iteration goes over the edges as they were when it began, so you may remove them meanwhile.
        """
        return Edges(self, lambda: iter(list(self._pairs())), self._count_edges)

    @abstractmethod
    def has_edge(self, u: object, v: object) -> bool: ...

    def copy(self) -> Self:
        """Return an independent structure with the same contents, at the cost of building it."""
        make, arguments, *state = self.__reduce__()
        twin = make(*arguments)
        if state:
            twin.__setstate__(*state)
        duplicate: Self = twin
        return duplicate

    def __copy__(self) -> Self:
        return self.copy()

    @abstractmethod
    def __reduce__(self) -> tuple[Any, ...]: ...

    @abstractmethod
    def _pairs(self) -> Iterator[tuple[V, V]]: ...

    @abstractmethod
    def _count_edges(self) -> int: ...
