"""The public `SpanningForest`."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar, final

from persist._conventions._pickling import reduce_to
from persist.containers import Map, Vector
from persist.graphs._graph._graph import Graph
from persist.graphs._graph._indexed import IndexedGraph
from persist.graphs._spanning._blocks import Block, build, inserted, removed, widened
from persist.graphs._spanning._certificate import Edge
from persist.graphs._spanning._weights import check_finite, total

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class SpanningForest(IndexedGraph[V]):
    """An immutable undirected graph that keeps its minimum spanning forest.

    An edge is `(u, v, weight)`, or `(u, v)` for a weight of 1, and weights must be finite.
    `vertices` adds any further vertices. Among edges of equal weight, the forest prefers those
    whose vertices were added first. Building one takes O((n + m) log n), for n vertices and m
    edges.

    >>> from persist.graphs import SpanningForest
    >>> cables = SpanningForest([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> cables.weight, cables.remove_edge("a", "b").weight
    (3, 7)
    >>> list(cables.add_edge("a", "c", 0).forest_edges())
    [('a', 'c', 0), ('a', 'b', 1)]

    Every cost holds however often an old version is updated. Costs count hashing as O(1), and leave
    out the inverse Ackermann factor, which is constant in practice.
    """

    __slots__ = ("_graph", "_ids", "_vertices", "_root", "_weight")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        vertices: Iterable[V] = (),
    ) -> None:
        self._graph: Graph[V] = Graph(edges, vertices=vertices)
        self._build_index()

    def _build_index(self) -> None:
        graph = self._graph
        ids = {vertex: number for number, vertex in enumerate(graph.vertices)}
        numbered = []
        for u, v, weight in graph.weighted_edges():
            check_finite(weight)
            if ids[u] != ids[v]:
                numbered.append(_edge(ids[u], ids[v], weight))
        self._root = build(1 << max(len(ids) - 1, 0).bit_length(), sorted(numbered))
        self._weight = _weight_of(self._root)
        self._ids: Map[Any, int] = Map(ids)
        self._vertices: Vector[V] = Vector(ids)

    @property
    def weight(self) -> float:
        """The sum of the weights in the forest. O(1).

        It is exact if the weights are integers and fractions, or integers and decimals. Otherwise
        it is the float nearest to the exact sum.
        """
        return self._weight

    @property
    def component_count(self) -> int:
        """The number of trees, counting each vertex without edges as one. O(1)."""
        return len(self._ids) - len(self._root.certificate.edges)

    def forest_edges(self) -> Iterator[tuple[V, V, float]]:
        """Iterate over the forest's `(u, v, weight)`, lightest first. O(log n) each at worst."""
        vertices = self._vertices
        return ((vertices[a], vertices[b], w) for w, a, b in self._root.certificate.edges)

    def in_forest(self, u: object, v: object) -> bool:
        """Say whether the forest has this edge.

        A missing vertex gives `False`. O(log n) at worst.
        """
        return self._graph.has_edge(u, v) and self._root.certificate.holds(self._stored(u, v))

    def connected(self, u: object, v: object) -> bool:
        """Say whether a path joins two vertices; `KeyError` if one is absent. O(log n) at worst."""
        certificate = self._root.certificate
        return certificate.root(self._ids[u]) == certificate.root(self._ids[v])

    def add_vertex(self, vertex: U) -> "SpanningForest[V | U]":
        """Return a version that has `vertex`.

        O(log n), but O(n log n) at worst if n is a power of two and more than 8n edges exist.
        """
        if vertex in self._ids:
            return self
        result = self._with(self._graph.add_vertex(vertex), widened(self._root, len(self._ids)))
        result._ids = self._ids.set(vertex, len(self._ids))
        result._vertices = result._vertices.append(vertex)
        return result

    def add_edge(self, u: U, v: U, weight: float = 1) -> "SpanningForest[V | U]":
        """Return a version with this edge at this weight, adding its vertices if they are new.

        O(n log n) at worst, whatever the number of edges. While at most 8n edges exist, one
        that is out of the forest before and after takes O(log n).
        """
        graph = self._graph.add_edge(u, v, weight)
        check_finite(weight)
        if graph is self._graph:
            return self
        grown = self.add_vertex(u).add_vertex(v)
        edge = _edge(grown._ids[u], grown._ids[v], weight)
        root = grown._root
        if edge[1] != edge[2]:
            if self._graph.has_edge(u, v):
                root = removed(root, self._stored(u, v))
            root = inserted(root, edge)
        return grown._with(graph, root)

    def remove_edge(self, u: object, v: object) -> "SpanningForest[V]":
        """Return a version without an edge, or raise `KeyError`. Its vertices stay in the graph.

        O(n log n) at worst, whatever the number of edges. While at most 8n edges exist, one
        that is out of the forest takes O(log n).
        """
        edge = self._stored(u, v)
        root = self._root if edge[1] == edge[2] else removed(self._root, edge)
        return self._with(self._graph.remove_edge(u, v), root)

    def __reduce__(self) -> tuple[object, ...]:
        return reduce_to(
            SpanningForest, list(self._graph.weighted_edges()), vertices=list(self._vertices)
        )

    def _stored(self, u: object, v: object) -> Edge:
        weight = self._graph.weight(u, v)
        return _edge(self._ids[u], self._ids[v], weight)

    def _with(self, graph: Graph[Any], root: Block) -> "SpanningForest[Any]":
        result: SpanningForest[Any] = object.__new__(SpanningForest)
        result._graph = graph
        result._ids = self._ids
        result._vertices = self._vertices
        result._root = root
        unchanged = root.certificate is self._root.certificate
        result._weight = self._weight if unchanged else _weight_of(root)
        return result


def _edge(a: int, b: int, weight: float) -> Edge:
    return (weight, a, b) if a < b else (weight, b, a)


def _weight_of(root: Block) -> float:
    weight: float = total([edge[0] for edge in root.certificate.edges])
    return weight
