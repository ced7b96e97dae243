"""The public `Reachability`."""

from collections.abc import Iterable
from typing import Any, TypeVar, final

from persist._conventions._edges import read_pairs
from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show, show_items
from persist.containers import Map, Set, Vector
from persist.graphs._graph._graph import Graph
from persist.graphs._graph._indexed import IndexedGraph
from persist.graphs._paths._closure import has_bit, pack, recomputed, unpack

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class Reachability(IndexedGraph[V]):
    """An immutable directed graph that knows which vertices can reach which.

    For n vertices, it keeps a table with a row of n bits for each. Building one from m `edges` and
    any further `vertices` takes O(n + m) operations on rows. Weights on `edges` are validated and
    then ignored.

    >>> from persist.graphs import Reachability
    >>> needs = Reachability([("app", "web"), ("web", "ssl")])
    >>> needs.reaches("app", "ssl"), needs.remove_edge("web", "ssl").reaches("app", "ssl")
    (True, False)

    Costs count operations on rows, and reads and writes of the table, which take O(log n) expected
    time each. They hold however often an old version is updated. Versions share every unchanged
    row.
    """

    # `_numbers` gives each vertex its bit. `_spare` has the bits of removed vertices, for reuse.
    __slots__ = ("_graph", "_numbers", "_spare", "_rows")

    def __init__(
        self, edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (), *, vertices: Iterable[V] = ()
    ) -> None:
        self._graph: Graph[V] = Graph(read_pairs(edges), vertices=vertices, directed=True)
        self._build_index()

    def _build_index(self) -> None:
        graph = self._graph
        self._numbers: Map[Any, int] = Map((v, i) for i, v in enumerate(graph.vertices))
        self._spare: Vector[int] = Vector()
        self._rows = recomputed(graph, self._numbers, Map(), graph.vertices)

    def reaches(self, u: object, v: object) -> bool:
        """Say whether a path leads from `u` to `v`, or they are the same. Two table reads.

        A missing vertex raises `KeyError`.
        """
        return has_bit(self._rows[u], self._numbers[v])

    def descendants(self, vertex: object) -> Set[V]:
        """Return the other vertices that `vertex` reaches, or raise `KeyError`. O(n)."""
        row, own = self._rows[vertex], self._numbers[vertex]
        return Set(v for v, i in self._numbers.items() if i != own and has_bit(row, i))

    def ancestors(self, vertex: object) -> Set[V]:
        """Return the other vertices that reach `vertex`, or raise `KeyError`. O(n)."""
        return Set(self._reaching(vertex) - {vertex})

    def add_vertex(self, vertex: U) -> "Reachability[V | U]":
        """Return a version that has `vertex`. O(1) table and row operations."""
        if vertex in self._numbers:
            return self
        number, spare = self._spare.pop() if self._spare else (len(self._numbers), self._spare)
        return _reachability_of(
            self._graph.add_vertex(vertex),
            self._numbers.set(vertex, number),
            spare,
            self._rows.set(vertex, pack(1 << number)),
        )

    def add_edge(self, u: U, v: U) -> "Reachability[V | U]":
        """Return a version with this edge, adding its vertices if they are new.

        O(n) table and row operations.

        It takes O(1) of them if `u` reaches `v` already.
        """
        if self._graph.has_edge(u, v):
            return self
        base = self.add_vertex(u).add_vertex(v)
        rows, tail, head = base._rows, base._numbers[u], base._numbers[v]
        if not has_bit(rows[u], head):
            gained = unpack(rows[v])
            growing = {
                source: row
                for source, row in rows.items()
                if has_bit(row, tail) and not has_bit(row, head)
            }
            grown = {row: pack(unpack(row) | gained) for row in set(growing.values())}
            rows = rows.update({source: grown[row] for source, row in growing.items()})
        return _reachability_of(base._graph.add_edge(u, v), base._numbers, base._spare, rows)

    def remove_edge(self, u: object, v: object) -> "Reachability[V]":
        """Return a version without an edge, or raise `KeyError`. Its vertices stay in the graph.

        O(n), and O(1) table and row operations for each edge out of a vertex that reaches `u`.
        """
        graph = self._graph.remove_edge(u, v)
        rows = recomputed(graph, self._numbers, self._rows, self._reaching(u))
        return _reachability_of(graph, self._numbers, self._spare, rows)

    def remove_vertex(self, vertex: object) -> "Reachability[V]":
        """Return a version without `vertex` and its edges, or raise `KeyError`.

        O(n), and O(1) table and row operations for each edge out of a vertex that reaches it.
        """
        graph = self._graph.remove_vertex(vertex)
        if not graph.vertices:
            return Reachability()
        numbers = self._numbers.delete(vertex)
        rows = recomputed(
            graph, numbers, self._rows.delete(vertex), self._reaching(vertex) - {vertex}
        )
        return _reachability_of(graph, numbers, self._spare.append(self._numbers[vertex]), rows)

    def _reaching(self, vertex: object) -> set[Any]:
        own = self._numbers[vertex]
        return {v for v, row in self._rows.items() if has_bit(row, own)}

    def __repr__(self) -> str:
        graph = self._graph
        parts = [f"[{show_items(graph.edges)}]"] if graph.edges else []
        if isolated := [vertex for vertex in graph.vertices if not graph.degree(vertex)]:
            parts.append(f"vertices={show(isolated)}")
        return f"Reachability({', '.join(parts)})"

    def __reduce__(self) -> tuple[object, ...]:
        return reduce_to(Reachability, list(self._graph.edges), vertices=list(self._graph.vertices))


def _reachability_of(
    graph: Graph[U], numbers: Map[Any, int], spare: Vector[int], rows: Map[Any, bytes]
) -> Reachability[U]:
    version: Reachability[U] = object.__new__(Reachability)
    version._graph = graph
    version._numbers = numbers
    version._spare = spare
    version._rows = rows
    return version
