"""The public `ShortestPaths`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar, final

from persist._conventions._arguments import MISSING
from persist._conventions._edges import refuse_negative
from persist._conventions._pickling import reduce_to
from persist.containers import Map
from persist.graphs._graph._graph import Graph
from persist.graphs._graph._indexed import IndexedGraph
from persist.graphs._paths._trees import (
    NO_PATH,
    Neighbors,
    Tree,
    grown,
    hangs_from,
    regrown,
    shortened,
)

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class ShortestPaths(IndexedGraph[V]):
    """An immutable graph with the distance, and a shortest path, between every two vertices.

    It takes the same arguments as `Graph`, but no weight may be negative. An edge of infinite
    weight is never used in a path. For n vertices and m edges, building one takes n searches by
    Dijkstra's algorithm, each O((n + m) log n) expected.

    >>> from persist.graphs import ShortestPaths
    >>> roads = ShortestPaths([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)])
    >>> roads.distance("a", "c"), roads.path("a", "c")
    (5, ('a', 'b', 'c'))
    >>> roads.remove_edge("a", "b").distance("a", "c")
    9

    Each vertex has a row in a table, which holds the shortest paths from that vertex. Versions
    share every unchanged row. Every cost holds however often an old version is updated.
    """

    __slots__ = ("_graph", "_rows")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        vertices: Iterable[V] = (),
        directed: bool = False,
    ) -> None:
        graph = Graph(edges, vertices=vertices, directed=directed)
        for edge in graph.weighted_edges():
            refuse_negative(*edge)
        self._graph: Graph[V] = graph
        self._build_index()

    def _build_index(self) -> None:
        graph = self._graph
        outgoing = _reader(graph, graph.neighbors)
        self._rows: Map[Any, Tree] = Map((v, grown(v, outgoing)) for v in graph.vertices)

    def distance(self, u: object, v: object) -> float:
        """Return the length of a shortest path from `u` to `v`, or `inf`. O(log n) expected.

        A missing vertex raises `KeyError`.
        """
        return self._row(u, v).get(v, NO_PATH)[0]

    def distances(self, source: object) -> Map[V, float]:
        """Map each vertex that `source` reaches to its distance. O(n) expected."""
        return Map({vertex: length for vertex, (length, _) in self._rows[source].items()})

    def path(self, u: object, v: object) -> tuple[V, ...] | None:
        """Return the k vertices of a shortest path, or `None`. O(k + log n) expected.

        If several paths are equally short, which one you get depends on earlier edits. A missing
        vertex raises `KeyError`.
        """
        row = self._row(u, v)
        if v not in row:
            return None
        backwards: list[Any] = []
        while v is not MISSING:
            backwards.append(v)
            v = row[v][1]
        return tuple(reversed(backwards))

    def add_vertex(self, vertex: U) -> "ShortestPaths[V | U]":
        """Return a version that has `vertex`. O(log n) expected."""
        if vertex in self._rows:
            return self
        row: Tree = {vertex: (0, MISSING)}
        rows = self._rows.set(vertex, row)
        return _paths_of(self._graph.add_vertex(vertex), rows)

    def add_edge(self, u: U, v: U, weight: float = 1) -> "ShortestPaths[V | U]":
        """Return a version with this edge at this weight, adding its vertices if they are new.

        O(n) expected, and at most one search for each row that changes. A new or lighter edge
        changes the rows in which a distance falls. A heavier edge changes those whose paths use it.
        """
        graph = self._graph.add_edge(u, v, weight)
        if graph is self._graph:
            return self
        refuse_negative(u, v, weight)
        if self._graph.has_edge(u, v) and weight >= self._graph.weight(u, v):
            return self._rerouted(graph, u, v)
        rows = self.add_vertex(u).add_vertex(v)._rows
        outgoing = _reader(graph, graph.neighbors)
        changed = {}
        for source, row in rows.items():
            new = shortened(row, u, v, weight, outgoing)
            if new is row and not graph.is_directed:
                new = shortened(row, v, u, weight, outgoing)
            if new is not row:
                changed[source] = new
        return _paths_of(graph, rows.update(changed))

    def remove_edge(self, u: object, v: object) -> "ShortestPaths[V]":
        """Return a version without an edge, or raise `KeyError`. Its vertices stay in the graph.

        O(n) expected, and at most one search for each row whose paths use the edge.
        """
        return self._rerouted(self._graph.remove_edge(u, v), u, v)

    def remove_vertex(self, vertex: object) -> "ShortestPaths[V]":
        """Return a version without `vertex` and its edges, or raise `KeyError`.

        O(n log n) expected, and at most one search for each vertex that reaches it.
        """
        graph = self._graph.remove_vertex(vertex)
        rows = self._rows.delete(vertex)
        return _repaired(graph, rows, {s: vertex for s, row in rows.items() if vertex in row})

    def _rerouted(self, graph: Graph[U], u: object, v: object) -> "ShortestPaths[U]":
        tops = {}
        for source, row in self._rows.items():
            if hangs_from(row, u, v):
                tops[source] = v
            elif not graph.is_directed and hangs_from(row, v, u):
                tops[source] = u
        return _repaired(graph, self._rows, tops)

    def _row(self, u: object, v: object) -> Tree:
        row = self._rows[u]
        if v not in row and v not in self._rows:
            raise KeyError(v)
        return row

    def __reduce__(self) -> tuple[object, ...]:
        graph = self._graph
        return reduce_to(
            ShortestPaths,
            list(graph.weighted_edges()),
            vertices=list(graph.vertices),
            directed=graph.is_directed,
        )


def _reader(graph: Graph[Any], neighbors: Callable[[object], Mapping[Any, float]]) -> Neighbors:
    """Read each vertex's edges once for all the searches of an update. A removed one has none."""
    known: dict[object, list[tuple[object, float]]] = {}

    def read(vertex: object) -> list[tuple[object, float]]:
        if vertex not in known:
            known[vertex] = list(neighbors(vertex).items()) if vertex in graph.vertices else []
        return known[vertex]

    return read


def _repaired(graph: Graph[U], rows: Map[Any, Tree], tops: dict[Any, object]) -> ShortestPaths[U]:
    """Regrow the row of each key of `tops` from the vertex given for it."""
    outgoing, incoming = _reader(graph, graph.neighbors), _reader(graph, graph.predecessors)
    fresh = {source: regrown(rows[source], top, outgoing, incoming) for source, top in tops.items()}
    return _paths_of(graph, rows.update({s: row for s, row in fresh.items() if row != rows[s]}))


def _paths_of(graph: Graph[U], rows: Map[Any, Tree]) -> ShortestPaths[U]:
    version: ShortestPaths[U] = object.__new__(ShortestPaths)
    version._graph = graph
    version._rows = rows
    return version
