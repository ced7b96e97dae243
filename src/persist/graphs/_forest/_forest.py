"""The public `Forest`."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypeVar, final

from persist._conventions._arguments import is_same
from persist._conventions._edges import cycle_error, read_pairs
from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show, show_items, show_pairs
from persist.containers import Map
from persist.graphs._forest._components import TouredGraph
from persist.graphs._forest._sequences import LEAST, TOTAL
from persist.graphs._forest._spanning import spanning_edges
from persist.graphs._forest._tours import Tours, ToursEdit, build_tours
from persist.graphs._graph._graph import Graph

V = TypeVar("V", covariant=True)
U = TypeVar("U")


@final
class Forest(TouredGraph[V]):
    """An immutable collection of trees without roots, with a number on each vertex.

    Building one from `edges` and any further `vertices` takes O(n) expected time for n vertices.
    `values` maps vertices to their numbers, and adds any vertices that are new. Other vertices have
    the value 0. A cycle raises `ValueError`. Weights on `edges` are validated and then ignored.

    >>> from persist.graphs import Forest
    >>> grid = Forest([("a", "b"), ("b", "c")], values={"a": 5, "b": 2, "c": 4})
    >>> split = grid.cut("a", "b")
    >>> split.connected("a", "c"), split.sum_of("c"), grid.sum_of("c")
    (False, 6, 11)

    Costs are worst case if hashes are well spread, and hold however often an old version is
    updated. One factor of log n in them is the depth of a tree with 32 children to a node, so it is
    small. A query about a missing vertex raises `KeyError`.
    """

    # `_value_table` has every vertex. Unlike `_tours`, it can be compared with that of any forest.
    __slots__ = ("_graph", "_value_table", "_tours", "_hash")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        vertices: Iterable[V] = (),
        values: Mapping[V, float] | None = None,
    ) -> None:
        given = {} if values is None else {v: checked_value(x) for v, x in dict(values).items()}
        pairs = list(read_pairs(edges))
        graph: Graph[V] = Graph(pairs, vertices=[*vertices, *given])
        tree, spare = spanning_edges(graph)
        if spare:
            raise cycle_error(*spare[0])
        if len(tree) < len(pairs):
            raise ValueError("an edge is given twice, which would close a cycle")
        self._graph = graph
        table = {v: given.get(v, 0) for v in graph.vertices}
        self._value_table: Map[Any, float] = Map(table)
        self._tours = build_tours(table, tree)
        self._hash: int | None = None

    def min_of(self, vertex: object) -> float:
        """Return the least value in the tree of `vertex`. O(log² n)."""
        return self._tours.summary(vertex)[LEAST]

    def sum_of(self, vertex: object) -> float:
        """Add up the values in the tree of `vertex`, in no fixed order. O(log² n)."""
        return self._tours.summary(vertex)[TOTAL]

    def value_of(self, vertex: object) -> float:
        """Return the value of `vertex` itself. O(log n)."""
        return self._value_table[vertex]

    def add_vertex(self, vertex: U) -> "Forest[V | U]":
        """Return a version that has `vertex`, with the value 0 if it is new. O(log n)."""
        if vertex in self._tours.tokens:
            return self
        edit = ToursEdit(self._tours)
        edit.token(vertex)
        table = self._value_table.set(vertex, 0)
        return forest_of(self._graph.add_vertex(vertex), table, edit.finish())

    def set_value(self, vertex: U, value: float) -> "Forest[V | U]":
        """Return a version that has `vertex`, with this value. O(log² n)."""
        if vertex in self._tours.tokens and is_same(self.value_of(vertex), value):
            return self
        edit = ToursEdit(self._tours)
        edit.sequences.set_value(edit.token(vertex), checked_value(value))
        table = self._value_table.set(vertex, value)
        return forest_of(self._graph.add_vertex(vertex), table, edit.finish())

    def link(self, u: U, v: U) -> "Forest[V | U]":
        """Return a version with this edge, adding its vertices if they are new. O(log² n).

        Raises `ValueError` if `u` and `v` are already in the same tree.
        """
        edit = ToursEdit(self._tours)
        a, b = edit.token(u), edit.token(v)
        if edit.root(a) == edit.root(b):
            raise cycle_error(u, v)
        edit.link(a, b)
        table = self._value_table
        for end in (u, v):
            if end not in table:
                table = table.set(end, 0)
        return forest_of(self._graph.add_edge(u, v), table, edit.finish())

    def cut(self, u: object, v: object) -> "Forest[V]":
        """Return a version without an edge, or raise `KeyError`.

        Its vertices stay in the graph. O(log² n).
        """
        graph = self._graph.remove_edge(u, v)
        edit = ToursEdit(self._tours)
        edit.cut(edit.tokens[u], edit.tokens[v])
        return forest_of(graph, self._value_table, edit.finish())

    def __eq__(self, other: object) -> bool:
        """Compare vertices, edges and values. O(n), skipping shared parts."""
        if not isinstance(other, Forest):
            return NotImplemented
        return self._graph == other._graph and self._value_table == other._value_table

    def __hash__(self) -> int:
        """Hash the contents, in any order. O(n) the first time, then O(1)."""
        if self._hash is None:
            self._hash = hash((self._graph, frozenset(self._values().items())))
        return self._hash

    def __repr__(self) -> str:
        parts = [f"[{show_items(self.edges)}]"] if self.edges else []
        values = self._values()
        if lone := [v for v in self.vertices if v not in values and not self._graph.degree(v)]:
            parts.append(f"vertices={show(lone)}")
        if values:
            parts.append(f"values={{{show_pairs(values.items())}}}")
        return f"Forest({', '.join(parts)})"

    def __reduce__(self) -> tuple[object, ...]:
        return reduce_to(Forest, list(self.edges), values=dict(self._value_table.items()))

    def _values(self) -> dict[V, float]:
        return {v: value for v, value in self._value_table.items() if value}


def forest_of(graph: Graph[Any], table: Map[Any, float], tours: Tours) -> Forest[Any]:
    forest: Forest[Any] = object.__new__(Forest)
    forest._graph = graph
    forest._value_table = table
    forest._tours = tours
    forest._hash = None
    return forest


def checked_value(value: float) -> float:
    if not isinstance(value, (int, float, Real)):
        raise TypeError(f"a vertex's value must be a real number, not {type(value).__name__}")
    if value != value:
        raise ValueError("a vertex's value cannot be NaN")
    return value
