"""The public `Connectivity`."""

from collections.abc import Iterable
from typing import Any, TypeVar, final

from persist._conventions._edges import read_pairs
from persist._conventions._pickling import reduce_to
from persist.graphs._forest._components import TouredGraph
from persist.graphs._forest._sequences import TOTAL, VALUE, tokens_with
from persist.graphs._forest._spanning import spanning_edges
from persist.graphs._forest._tours import Tours, ToursEdit, build_tours, edge_key
from persist.graphs._graph._graph import Graph
from persist.graphs._graph._indexed import IndexedGraph

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class Connectivity(TouredGraph[V], IndexedGraph[V]):
    """An immutable undirected graph that knows its connected components.

    Building one from `edges` and any further `vertices` takes O(n + m) expected time, for n
    vertices and m edges. Loops are allowed, and a repeated edge counts once. Weights on `edges` are
    validated and then ignored.

    >>> from persist.graphs import Connectivity
    >>> ring = Connectivity([(1, 2), (2, 3), (3, 1)])
    >>> ring.remove_edge(1, 2).connected(1, 2)
    True
    >>> ring.remove_edge(1, 2).remove_edge(2, 3).component_count
    2

    Costs are worst case if hashes are well spread, and hold however often an old version is
    updated. A query about a missing vertex raises `KeyError`.
    """

    # `_tours` spans `_graph`. `_spare` has the other edges but loops, between tokens, and the
    # value of a vertex in `_tours` is its degree there.
    __slots__ = ("_graph", "_tours", "_spare")

    def __init__(
        self, edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (), *, vertices: Iterable[V] = ()
    ) -> None:
        self._graph = Graph(read_pairs(edges), vertices=vertices)
        self._build_index()

    def _build_index(self) -> None:
        graph = self._graph
        tree, rest = spanning_edges(graph)
        rest = [(u, v) for u, v in rest if len({u, v}) == 2]
        degrees = dict.fromkeys(graph.vertices, 0)
        for u, v in rest:
            degrees[u] += 1
            degrees[v] += 1
        self._tours = build_tours(degrees, tree)
        tokens = self._tours.tokens
        self._spare: Graph[int] = Graph((tokens[u], tokens[v]) for u, v in rest)

    def add_vertex(self, vertex: U) -> "Connectivity[V | U]":
        """Return a version that has `vertex`. O(log n)."""
        if vertex in self._tours.tokens:
            return self
        edit = ToursEdit(self._tours)
        edit.token(vertex)
        return _connectivity_of(self._graph.add_vertex(vertex), edit.finish(), self._spare)

    def add_edge(self, u: U, v: U) -> "Connectivity[V | U]":
        """Return a version with this edge, adding its vertices if they are new. O(log² n)."""
        if self._graph.has_edge(u, v):
            return self
        edit, spare = ToursEdit(self._tours), self._spare
        a, b = edit.token(u), edit.token(v)
        if edit.root(a) != edit.root(b):
            edit.link(a, b)
        elif a != b:
            spare = spare.add_edge(a, b)
            _recount(edit, spare, a, b)
        return _connectivity_of(self._graph.add_edge(u, v), edit.finish(), spare)

    def remove_edge(self, u: object, v: object) -> "Connectivity[V]":
        """Return a version without an edge, or raise `KeyError`. Its vertices stay in the graph.

        O((1 + k) log² n), where k edges are tried as replacements. If the removed edge is not in
        the internal spanning forest, k is 0. Otherwise its tree splits in two, and the other edges
        of the half that has fewer are tried until one rejoins the halves. So k is O(m) at worst,
        also each time that the removal is repeated on the same version.
        """
        graph = self._graph.remove_edge(u, v)
        edit, spare = ToursEdit(self._tours), self._spare
        a, b = edit.tokens[u], edit.tokens[v]
        if edge_key(a, b) in edit.arcs:
            side = min(edit.cut(a, b), key=lambda root: edit.nodes[root][TOTAL])
            replacement = _edge_leaving(edit, spare, side)
            if replacement is None:
                return _connectivity_of(graph, edit.finish(), spare)
            a, b = replacement
            edit.link(b, a)
        if a != b:
            spare = spare.remove_edge(a, b)
            _recount(edit, spare, a, b)
        return _connectivity_of(graph, edit.finish(), spare)

    def __reduce__(self) -> tuple[object, ...]:
        return reduce_to(Connectivity, list(self.edges), vertices=list(self.vertices))


def _connectivity_of(graph: Graph[Any], tours: Tours, spare: Graph[int]) -> Connectivity[Any]:
    connectivity: Connectivity[Any] = object.__new__(Connectivity)
    connectivity._graph = graph
    connectivity._tours = tours
    connectivity._spare = spare
    return connectivity


def _recount(edit: ToursEdit, spare: Graph[int], *ends: int) -> None:
    for token in ends:
        edit.sequences.set_value(token, spare.degree(token))


def _edge_leaving(edit: ToursEdit, spare: Graph[int], root: int) -> tuple[int, int] | None:
    """Find a spare edge from the tour at `root` to another."""
    for inside in tokens_with(TOTAL, edit.nodes, root):
        if edit.nodes[inside][VALUE]:
            for other in spare.neighbors(inside):
                if edit.root(other) != root:
                    return inside, other
    return None
