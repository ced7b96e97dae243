"""What the structures built on a `Graph` share."""

import sys
from collections.abc import Iterable, Iterator, KeysView, Mapping, Set
from typing import Any, Generic, Self, TypeAlias, TypeVar

from persist._conventions._edges import AnyEdge
from persist.graphs._graph._graph import Graph

V = TypeVar("V", covariant=True)
U = TypeVar("U")


class GraphHolder(Generic[V]):
    """A value that answers the queries of its `graph`, and is equal and hashed by it."""

    __slots__ = ()
    _graph: Graph[V]

    @property
    def graph(self) -> Graph[V]:
        """All the vertices and edges, as a plain `Graph`. O(1)."""
        return self._graph

    @property
    def is_directed(self) -> bool:
        """Whether `(u, v)` and `(v, u)` are different edges. O(1)."""
        return self.graph.is_directed

    @property
    def vertices(self) -> KeysView[V]:
        """A set-like view of the vertices, in the order they were added. O(1); O(n) to iterate."""
        return self.graph.vertices

    @property
    def edges(self) -> Set[tuple[V, V]]:
        """A set-like view of the pairs `(u, v)`, as in `Graph`. O(1); O(n + m) to iterate."""
        return self.graph.edges

    def weighted_edges(self) -> Iterator[tuple[V, V, float]]:
        """Iterate over `(u, v, weight)`, in the order of `edges`. O(n + m) expected."""
        return self.graph.weighted_edges()

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge leads from `u` to `v`.

        A missing vertex gives `False`. O(log n) expected.
        """
        return self.graph.has_edge(u, v)

    def neighbors(self, vertex: object) -> Mapping[V, float]:
        """Map each neighbour of `vertex` to the weight of the edge to it. O(log n) expected.

        A missing vertex raises `KeyError`.
        """
        return self.graph.neighbors(vertex)

    def degree(self, vertex: object) -> int:
        """Count the edges into and out of `vertex`, counting a loop twice. O(log n) expected."""
        return self.graph.degree(vertex)

    def __eq__(self, other: object) -> bool:
        """Compare the graphs. O(n + m), skipping shared parts."""
        if not isinstance(other, type(self)):
            return NotImplemented
        return self.graph == other.graph

    def __hash__(self) -> int:
        """Hash the graph. O(n + m) the first time, then O(1)."""
        return hash(self.graph)

    def __repr__(self) -> str:
        return type(self).__name__ + repr(self.graph).removeprefix("Graph")

    def __copy__(self) -> Self:
        return self


AnyGraph: TypeAlias = Graph[U] | GraphHolder[U] | Iterable[AnyEdge[U]]


def as_graph(source: AnyGraph[U]) -> Graph[U]:
    """Take a `Graph`, a structure that has one, a networkx graph, or edges."""
    if isinstance(source, Graph):
        return source
    if isinstance(source, GraphHolder):
        return source.graph
    # A networkx graph iterates over its vertices, which could be mistaken for edges.
    networkx: Any = sys.modules.get("networkx")
    if networkx is not None and isinstance(source, networkx.Graph):
        return Graph.from_networkx(source)
    if not isinstance(source, Iterable):
        raise TypeError(f"expected a Graph or edges, not {type(source).__name__}")
    return Graph(source)
