"""The public `Graph`."""

from collections.abc import Iterable, Iterator, KeysView, Mapping, Set
from types import MappingProxyType
from typing import Any, Generic, TypeVar, final

from persist._conventions._arguments import MISSING, is_same
from persist._conventions._edges import Edges, check_weight
from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show, show_items
from persist.graphs._graph._networkx import import_networkx
from persist.graphs._graph._rows import (
    NO_NEIGHBORS,
    Table,
    count_edges,
    read_edges,
    unlinked,
    walk_edges,
    with_neighbor,
    without_neighbor,
)

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class Graph(Generic[V]):
    """An immutable graph on hashable vertices, with a real weight on each edge.

    An edge is `(u, v, weight)`, or `(u, v)` for a weight of 1. `vertices` adds any further
    vertices. Loops are allowed, and repeating an edge only changes its weight. Building a graph of
    n vertices and m edges takes O(n + m) expected time.

    >>> from persist.graphs import Graph
    >>> roads = Graph([("a", "b"), ("b", "c", 2.5)])
    >>> roads.add_edge("c", "d").remove_vertex("a")
    Graph([('b', 'c', 2.5), ('c', 'd')])
    >>> dict(roads.neighbors("b"))
    {'a': 1, 'c': 2.5}

    Every cost holds however often an old version is updated.
    """

    # `_in` is `_out` itself in an undirected graph.
    __slots__ = ("_out", "_in", "_size", "_directed", "_hash")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        vertices: Iterable[V] = (),
        directed: bool = False,
    ) -> None:
        self._directed = bool(directed)
        self._out, self._in = read_edges(edges, vertices, self._directed)
        self._size = count_edges(self._out, self._directed)
        self._hash: int | None = None

    @staticmethod
    def from_networkx(graph: Any, *, weight: str = "weight") -> "Graph[Any]":
        """Copy a networkx `Graph` or `DiGraph`, with the edge attribute `weight`. O(n + m)."""
        if not isinstance(graph, import_networkx().Graph):
            raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
        if graph.is_multigraph():
            raise TypeError("a Graph has no parallel edges; merge those of the multigraph first")
        edges = graph.edges(data=weight, default=1)
        return Graph(edges, vertices=graph, directed=graph.is_directed())

    def to_networkx(self, *, weight: str = "weight") -> Any:
        """Make a networkx `Graph` or `DiGraph`, with the edge attribute `weight`. O(n + m)."""
        networkx = import_networkx()
        graph = networkx.DiGraph() if self._directed else networkx.Graph()
        graph.add_nodes_from(self._out)
        graph.add_weighted_edges_from(self.weighted_edges(), weight=weight)
        return graph

    @property
    def is_directed(self) -> bool:
        """Whether `(u, v)` and `(v, u)` are different edges. O(1)."""
        return self._directed

    @property
    def vertices(self) -> KeysView[V]:
        """A set-like view of the vertices, in the order they were added. O(1); O(n) to iterate."""
        return self._out.keys()

    @property
    def edges(self) -> Set[tuple[V, V]]:
        """A set-like view of the pairs `(u, v)`, in the order of `u`. O(1); O(n + m) to iterate.

        An undirected edge is listed once, with the vertex that was added earlier first, but `in`
        finds it either way round.
        """
        return Edges(self, self._pairs, self._count_edges)

    def weighted_edges(self) -> Iterator[tuple[V, V, float]]:
        """Iterate over `(u, v, weight)`, in the order of `edges`. O(n + m) expected."""
        return walk_edges(self._out, self._directed)

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge leads from `u` to `v`.

        A missing vertex gives `False`. O(log n) expected.
        """
        return v in self._out.get(u, NO_NEIGHBORS)

    def weight(self, u: object, v: object) -> float:
        """Return the weight of an edge, or raise `KeyError`. O(log n) expected."""
        weight = self._out.get(u, NO_NEIGHBORS).get(v)
        if weight is None:
            raise KeyError((u, v))
        return weight

    def neighbors(self, vertex: object) -> Mapping[V, float]:
        """Map each neighbour of `vertex` to the weight of the edge to it. O(log n) expected.

        Neighbours are in the order their edges were added. A missing vertex raises `KeyError`.
        """
        return MappingProxyType(self._out[vertex])

    def predecessors(self, vertex: object) -> Mapping[V, float]:
        """Like `neighbors`, for the edges into `vertex`. O(log n) expected."""
        return MappingProxyType(self._in[vertex])

    def degree(self, vertex: object) -> int:
        """Count the edges into and out of `vertex`, counting a loop twice. O(log n) expected."""
        row = self._out[vertex]
        return len(row) + (len(self._in[vertex]) if self._directed else vertex in row)

    def add_vertex(self, vertex: U) -> "Graph[V | U]":
        """Return a version that has `vertex`. O(log n) expected."""
        if vertex in self._out:
            return self
        out = self._out.set(vertex, NO_NEIGHBORS)
        into = self._in.set(vertex, NO_NEIGHBORS) if self._directed else out
        return graph_of(out, into, self._size, self._directed)

    def add_edge(self, u: U, v: U, weight: float = 1) -> "Graph[V | U]":
        """Return a version with this edge at this weight, adding its vertices if they are new.

        O(log n) expected.
        """
        check_weight(weight)
        row = self._out.get(u, NO_NEIGHBORS)
        old = row.get(v, MISSING)
        if is_same(old, weight):
            return self
        out = self._out.set(u, with_neighbor(row, v, weight))
        into = self._in if self._directed else out
        if u not in into:
            into = into.set(u, NO_NEIGHBORS)
        into = into.set(v, with_neighbor(into.get(v, NO_NEIGHBORS), u, weight))
        if not self._directed:
            out = into
        elif v not in out:
            out = out.set(v, NO_NEIGHBORS)
        return graph_of(out, into, self._size + (old is MISSING), self._directed)

    def remove_edge(self, u: object, v: object) -> "Graph[V]":
        """Return a version without an edge, or raise `KeyError`. O(log n) expected.

        Its vertices stay in the graph.
        """
        row = self._out.get(u, NO_NEIGHBORS)
        if v not in row:
            raise KeyError((u, v))
        out = self._out.set(u, without_neighbor(row, v))
        into = self._in if self._directed else out
        row = into[v]
        if u in row:  # an undirected loop is gone already
            into = into.set(v, without_neighbor(row, u))
        return graph_of(out if self._directed else into, into, self._size - 1, self._directed)

    def remove_vertex(self, vertex: object) -> "Graph[V]":
        """Return a version without `vertex` and its edges, or raise `KeyError`.

        O((1 + degree) log n) expected.
        """
        successors, predecessors = self._out[vertex], self._in[vertex]
        into = out = unlinked(self._out, vertex, predecessors).delete(vertex)
        size = self._size - len(predecessors)
        if self._directed:
            into = unlinked(self._in, vertex, successors).delete(vertex)
            size -= len(successors) - (vertex in successors)
        return graph_of(out, into, size, self._directed)

    def __eq__(self, other: object) -> bool:
        """Compare direction, vertices, edges and weights. O(n + m), skipping shared parts."""
        if not isinstance(other, Graph):
            return NotImplemented
        return (
            self._directed == other._directed
            and self._size == other._size
            and self._out == other._out
        )

    def __hash__(self) -> int:
        """Hash the contents, in any order. O(n + m) the first time, then O(1)."""
        if self._hash is None:
            rows = (hash((v, frozenset(row.items()))) for v, row in self._out.items())
            self._hash = hash((self._directed, sum(rows)))
        return self._hash

    def __repr__(self) -> str:
        parts = []
        if self._size:
            parts.append(f"[{show_items(self._arguments())}]")
        if isolated := [v for v, row in self._out.items() if not row and not self._in[v]]:
            parts.append(f"vertices={show(isolated)}")
        if self._directed:
            parts.append("directed=True")
        return f"Graph({', '.join(parts)})"

    def __reduce__(self) -> tuple[object, ...]:
        return reduce_to(
            Graph, list(self._arguments()), vertices=list(self._out), directed=self._directed
        )

    def __copy__(self) -> "Graph[V]":
        return self

    def _pairs(self) -> Iterator[tuple[V, V]]:
        return ((u, v) for u, v, _ in self.weighted_edges())

    def _count_edges(self) -> int:
        return self._size

    def _arguments(self) -> Iterator[tuple[object, ...]]:
        return (edge[:2] if is_same(edge[2], 1) else edge for edge in self.weighted_edges())


def graph_of(out: Table, into: Table, size: int, directed: bool) -> Graph[Any]:
    """Wrap tables that mirror each other, and hold `size` edges."""
    graph: Graph[Any] = object.__new__(Graph)
    graph._out = out
    graph._in = into
    graph._size = size
    graph._directed = directed
    graph._hash = None
    return graph
