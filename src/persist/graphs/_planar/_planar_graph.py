"""The versioned graph that knows whether it is planar."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, final

from persist._runtime._locks import RLock
from persist.containers import Set
from persist.graphs._graph._graph import Graph
from persist.graphs._graph._holder import GraphHolder
from persist.graphs._graph._networkx import import_networkx
from persist.graphs._planar import _rotations
from persist.graphs._planar._drawing import svg_of
from persist.graphs._planar._embedding import embed
from persist.graphs._planar._numbering import Numbering
from persist.graphs._planar._obstruction import obstruction
from persist.graphs._planar._rotations import Embedding, Rings
from persist.graphs._planar._vertex_addition import is_planar

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class PlanarGraph(GraphHolder[V]):
    """An immutable undirected graph that knows whether it can be drawn without crossings.

    Such a graph is called planar. Updates may make it non-planar, and planar again. A version runs
    the planarity test at most once, when you first need the answer. If a version's answer is known,
    many updates pass it on without a new test.

    Costs are expected, for n vertices and m edges, and hold however often an old version is
    updated. The test, the `embedding` and the `graph` each take O(n + m) the first time that a
    version needs them. The first update of a version known to be planar needs the last two.

    >>> from itertools import combinations
    >>> from persist.graphs import PlanarGraph
    >>> k5 = PlanarGraph(combinations(range(5), 2))
    >>> k5.is_planar, len(k5.kuratowski())
    (False, 10)
    >>> len(k5.remove_edge(0, 1).faces())
    6
    """

    __slots__ = ("_lock", "_source", "_numbering", "_planar", "_rings", "_obstruction")

    # Versions refer to no other version. The lock guards the lazy steps; each field below is
    # written whole, so readers need no lock.
    _source: "Graph[V] | tuple[list[tuple[V, V]], list[V]]"
    _numbering: Numbering[V] | None  # the constructor's, until a certificate is made
    _planar: bool | None
    _rings: Rings[V] | None
    _obstruction: Set[tuple[V, V]] | None

    def __init__(
        self,
        edges: "Graph[V] | PlanarGraph[V] | Iterable[tuple[V, V] | tuple[V, V, float]]" = (),
        *,
        vertices: Iterable[V] = (),
    ) -> None:
        """Take edges as `Graph` does, in O(n + m), or an undirected `Graph` in O(1)."""
        if isinstance(edges, PlanarGraph):
            edges = edges.graph
        if isinstance(edges, Graph):
            if edges.is_directed:
                raise ValueError("a PlanarGraph is undirected, but this Graph is directed")
            for vertex in vertices:
                edges = edges.add_vertex(vertex)
            self._start(edges)
            return
        listed: list[Any] = list(edges)
        if set(map(type, listed)) <= {tuple} and set(map(len, listed)) <= {2}:
            numbering = Numbering(listed, vertices)
            self._start((listed, numbering.labels))
            self._numbering = numbering
        else:
            self._start(Graph(listed, vertices=vertices))

    def _start(self, source: "Graph[V] | tuple[list[tuple[V, V]], list[V]]") -> None:
        self._source = source
        self._numbering = self._planar = self._rings = self._obstruction = None
        self._lock = RLock()

    @staticmethod
    def from_networkx(graph: Any, *, weight: str = "weight") -> "PlanarGraph[Any]":
        """Copy an undirected networkx graph, as `Graph.from_networkx` does. O(n + m)."""
        return PlanarGraph(Graph.from_networkx(graph, weight=weight))

    @property
    def graph(self) -> Graph[V]:
        """The same vertices, edges and weights as a plain `Graph`. O(1) once made."""
        source = self._source
        if isinstance(source, Graph):
            return source
        with self._lock:
            source = self._source
            if not isinstance(source, Graph):
                source = self._source = Graph(source[0], vertices=source[1])
            return source

    def weight(self, u: object, v: object) -> float:
        """Return the weight of an edge, or raise `KeyError`. O(log n)."""
        return self.graph.weight(u, v)

    def add_vertex(self, vertex: U) -> "PlanarGraph[V | U]":
        """Return the graph with `vertex`. O(log n); never causes a test."""
        graph = self.graph.add_vertex(vertex)
        if graph is self.graph:
            return self
        if self._planar:
            return _embedded(graph, _rotations.with_vertex(self._embed(), vertex))
        return self._supergraph(graph)

    def add_edge(self, u: U, v: U, weight: float = 1) -> "PlanarGraph[V | U]":
        """Return the graph with this edge, planar or not. New vertices are added.

        O(log n), unless this version is known to be planar. In that case, an edge within one face
        takes O(log n) for each edge of the faces around `u` or around `v`, whichever are fewer. An
        edge between two components takes O(log n) for each edge of the smaller one. Any other edge
        takes O(m log n) at worst, and the new version will need a new test.
        """
        graph = self.graph.add_edge(u, v, weight)
        if graph is self.graph:
            return self
        if self._planar:
            return _embedded(graph, _rotations.with_edge(self._embed(), u, v))
        return self._supergraph(graph)

    def remove_edge(self, u: object, v: object) -> "PlanarGraph[V]":
        """Return the graph without this edge, or raise `KeyError`. O(log n).

        No new test is needed if the graph is planar, or if `kuratowski()` has already found edges
        that do not include this one.
        """
        graph = self.graph.remove_edge(u, v)
        if self._planar:
            return _embedded(graph, _rotations.without_edge(self._embed(), u, v))
        if _rotations.is_same_vertex(u, v):
            return self._supergraph(graph)
        return self._subgraph(graph, u, [v])

    def remove_vertex(self, vertex: object) -> "PlanarGraph[V]":
        """Return the graph without `vertex`, or raise `KeyError`. O(log n) for each of its edges.

        No new test is needed if the graph is planar, or if `kuratowski()` has already found edges
        that do not touch this vertex.
        """
        graph = self.graph.remove_vertex(vertex)
        if self._planar:
            return _embedded(graph, _rotations.without_vertex(self._embed(), vertex))
        return self._subgraph(graph, vertex, self.graph.neighbors(vertex))

    def _supergraph(self, graph: Graph[U]) -> "PlanarGraph[U]":
        """Wrap a graph that has all the edges of this one, loops aside."""
        version: PlanarGraph[Any] = PlanarGraph(graph)
        if self._planar is False:
            version._planar, version._obstruction = False, self._obstruction
        return version

    def _subgraph(self, graph: Graph[U], u: object, lost: Iterable[object]) -> "PlanarGraph[U]":
        """Wrap a graph that lacks the edges from `u` to `lost`."""
        found = self._obstruction
        if found is None or any((u, v) in found or (v, u) in found for v in lost):
            return PlanarGraph(graph)
        return self._supergraph(graph)

    @property
    def is_planar(self) -> bool:
        """Whether it can be drawn without crossings. O(1) if known, else one test in O(n + m)."""
        if self._planar is None:
            with self._lock:
                if self._planar is None:
                    numbering = self._number()
                    self._planar = is_planar(len(numbering.labels), numbering.ends)
        return self._planar

    def can_add_edge(self, u: object, v: object) -> bool:
        """Tell whether the graph with this edge is planar. Costs `add_edge` and `is_planar`."""
        hash((u, v))  # an unhashable end is an error whatever the answer
        return self.is_planar and self.add_edge(u, v).is_planar

    @property
    def embedding(self) -> Mapping[V, tuple[V, ...]]:
        """A mapping from each vertex to its neighbours, in their order around it in a drawing.

        Loops are left out. Raises `ValueError` if the graph is not planar. O(1) once computed, and
        O(log n) for each neighbour that you read.
        """
        return Embedding(self._embed())

    def faces(self) -> list[tuple[V, ...]]:
        """List the faces (regions) of `embedding`, each as the vertices around it. O(n + m).

        Each component has its own outer face; a vertex without neighbours has none.
        """
        return list(_rotations.faces_of(self._embed()))

    def kuratowski(self) -> Set[tuple[V, V]]:
        """Return edges that prove the graph is not planar, or raise `ValueError` if it is.

        The edges form the graph K5 or K3,3, in which any edge may be stretched into a path. Finding
        them takes one search of the whole graph. It is O(1) if they are already known, from an
        earlier call or from the version that this one was made from.
        """
        if self.is_planar:
            raise ValueError("the graph is planar, so it has no Kuratowski subgraph")
        with self._lock:
            if self._obstruction is None:
                numbering = self._number()
                labels = numbering.labels
                found = obstruction(len(labels), numbering.ends)
                self._obstruction = Set((labels[u], labels[v]) for u, v in found)
                self._numbering = None
            return self._obstruction

    def _number(self) -> Numbering[V]:
        # Not cached: a history of tested versions would hold a flat copy of each.
        return self._numbering or Numbering(list(self.edges), self.vertices)

    def _embed(self) -> Rings[V]:
        if self._rings is None:
            with self._lock:
                if self._rings is None and self._planar is not False:
                    numbering = self._number()
                    rotations = embed(len(numbering.labels), numbering.ends)
                    if rotations is not None:
                        self._rings = _rotations.rings_of(numbering.labels, rotations)
                        self._numbering = None
                    self._planar = rotations is not None
            if self._rings is None:
                raise ValueError("the graph is not planar; kuratowski() shows why")
        return self._rings

    def to_svg(self) -> str:
        """Draw the graph with straight edges that do not cross, and `str(vertex)` as labels.

        Loops are left out. O(n log n). `ValueError` if the graph is not planar.
        """
        embedding = self.embedding
        numbers = {vertex: number for number, vertex in enumerate(embedding)}
        rotations = [[numbers[other] for other in embedding[vertex]] for vertex in numbers]
        return svg_of(rotations, [str(vertex) for vertex in numbers])

    def to_networkx(self, *, weight: str = "weight") -> Any:
        """Return a `networkx.Graph`, as `Graph.to_networkx` does. O(n + m)."""
        return self.graph.to_networkx(weight=weight)

    def to_networkx_embedding(self) -> Any:
        """Return `embedding` as a `networkx.PlanarEmbedding`, or raise `ValueError`. O(n + m)."""
        embedding = self.embedding
        result = import_networkx().PlanarEmbedding()
        result.add_nodes_from(embedding)
        result.set_data({vertex: list(around) for vertex, around in embedding.items()})
        return result

    def __reduce__(self) -> tuple[object, ...]:
        return PlanarGraph, (self.graph,)


def _embedded(graph: Graph[U], rings: Rings[Any] | None) -> PlanarGraph[U]:
    version = PlanarGraph(graph)
    if rings is not None:
        version._planar, version._rings = True, rings
    return version
