"""The public faces of the levels: they map users' vertices to ours, and check arguments."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, KeysView
from decimal import Decimal
from functools import reduce
from numbers import Integral
from typing import Any, Self, TypeVar, final

from persist._conventions._edges import read_edge, read_pairs
from persist._conventions._repr import show_items
from persist._conventions._sums import plus
from persist.mutable._connectivity._levels import Edge, Levels, Vertex
from persist.mutable._graphs._base import MutableGraph

V = TypeVar("V", bound=Hashable)


class LevelledGraph(MutableGraph[V]):
    """What the graphs answer. Users' `__hash__` and `__eq__` run before the levels change."""

    __slots__ = ("_vertices", "_labels", "_edges", "_levels")

    def _start(self, vertices: Iterable[V]) -> None:
        self._vertices: dict[Any, Vertex] = {}
        self._labels: dict[Vertex, V] = {}
        self._edges: dict[tuple[Vertex, Vertex], Edge] = {}  # each one way round
        self._levels = Levels()
        for vertex in vertices:
            self._intern(vertex)

    @property
    def vertices(self) -> KeysView[V]:
        """A live view of the vertices, in the order they were added. O(1)."""
        return self._vertices.keys()

    @property
    def component_count(self) -> int:
        """The number of connected components. O(1)."""
        self._levels.check_intact()
        return len(self._vertices) - self._levels.tree_edges

    def connected(self, u: V, v: V) -> bool:
        """Say whether a path joins `u` and `v`, or raise `KeyError`. O(log n) worst case."""
        return self._levels.connected(self._vertices[u], self._vertices[v])

    def size_of(self, vertex: V) -> int:
        """Count the vertices in a component, or raise `KeyError`. O(log n) worst case."""
        return self._levels.size_of(self._vertices[vertex])

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge joins `u` and `v`. A missing vertex gives `False`. O(1) expected."""
        return self._find(u, v) is not None

    def __reduce__(self) -> tuple[type[Self], tuple[()], object]:
        return type(self), (), self.__getstate__()

    def __getstate__(self) -> tuple[list[Any], list[V]]:
        return list(self._contents()), list(self._vertices)

    def __setstate__(self, state: tuple[list[Any], list[V]]) -> None:
        edges, vertices = state
        self._start(vertices)
        self._load(edges)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LevelledGraph) or type(other) is not type(self):
            return NotImplemented
        return self.vertices == other.vertices and self._edge_table() == other._edge_table()

    def __repr__(self) -> str:
        touched = {end for ends in self._edges for end in ends}
        alone = show_items(label for end, label in self._labels.items() if end not in touched)
        rest = f", vertices=[{alone}]" if alone else ""
        return f"{type(self).__name__}([{show_items(self._contents())}]{rest})"

    def _edge_table(self) -> dict[frozenset[V], object]:
        return {frozenset(edge[:2]): edge[2:] for edge in self._contents()}

    def _contents(self) -> Iterator[tuple[Any, ...]]:
        return self._pairs()

    def _pairs(self) -> Iterator[tuple[V, V]]:
        return ((self._labels[u], self._labels[v]) for u, v in self._edges)

    def _count_edges(self) -> int:
        return len(self._edges)

    def _load(self, edges: Iterable[Any]) -> None:
        for u, v in read_pairs(edges):
            self._add(self._intern(u), self._intern(v))

    def _intern(self, label: V) -> Vertex:
        vertex = self._vertices.setdefault(label, Vertex())
        self._labels.setdefault(vertex, label)
        return vertex

    def _find(self, u: object, v: object) -> Edge | None:
        a, b = self._vertices.get(u), self._vertices.get(v)
        if a is None or b is None:
            return None
        return self._edges.get((a, b)) or self._edges.get((b, a))

    def _add(self, u: Vertex, v: Vertex) -> None:
        self._levels.check_intact()
        if (u, v) not in self._edges and (v, u) not in self._edges:
            self._levels.updating = True
            self._edges[u, v] = self._levels.add(u, v)
            self._levels.updating = False

    def _add_with_ends(self, u: V, v: V) -> None:
        count = len(self._vertices)
        a = self._intern(u)
        try:
            b = self._intern(v)
        except BaseException:
            if len(self._vertices) == count + 1 and not a.nodes and (a, a) not in self._edges:
                del self._labels[self._vertices.popitem()[1]]
            raise
        self._add(a, b)

    def _begin_removal(self, u: V, v: V) -> Edge:
        edge = self._find(u, v)
        self._levels.check_intact()
        if edge is None:
            raise KeyError((u, v))
        self._levels.updating = True
        del self._edges[edge.u, edge.v]
        return edge


@final
class DynamicConnectivity(LevelledGraph[V]):
    """An undirected graph that knows its components as edges come and go.

    Building one costs O(n + m log n). Weights on `edges` are validated and then ignored.

    >>> from persist.mutable import DynamicConnectivity
    >>> network = DynamicConnectivity([("a", "b"), ("b", "c"), ("c", "a")])
    >>> network.remove_edge("a", "b")
    >>> network.connected("a", "b"), network.component_count
    (True, 1)
    """

    __slots__ = ()

    def __init__(
        self, edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (), *, vertices: Iterable[V] = ()
    ) -> None:
        self._start(vertices)
        self._load(edges)

    def add_vertex(self, vertex: V) -> None:
        """Add a vertex, unless it is there. O(1) expected, amortised."""
        self._intern(vertex)

    def add_edge(self, u: V, v: V) -> None:
        """Add an edge and its vertices, unless they are there. O(log² n) amortised.

        The call itself takes O(log n). The rest of the amortised cost is paid by later removals.
        """
        self._add_with_ends(u, v)

    def remove_edge(self, u: V, v: V) -> None:
        """Remove an edge but not its vertices, or raise `KeyError`. O(log² n) amortised."""
        self._levels.remove(self._begin_removal(u, v))
        self._levels.updating = False


@final
class DecrementalSpanningForest(LevelledGraph[V]):
    """The minimum spanning forest of an undirected graph that only loses edges.

    Building one costs O(n + m log n). Of edges of equal weight, the earlier is preferred.

    >>> from persist.mutable import DecrementalSpanningForest
    >>> roads = DecrementalSpanningForest([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> roads.remove_edge("a", "b")
    ('a', 'c', 5)
    >>> roads.weight
    7
    """

    __slots__ = ("_weights", "_sums")

    def __init__(
        self, edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (), *, vertices: Iterable[V] = ()
    ) -> None:
        self._start(vertices)
        self._load(edges)

    @property
    def weight(self) -> float:
        """The total weight of the forest. O(1)."""
        self._levels.check_intact()
        return self._sums[1] if self._sums else 0

    def remove_edge(self, u: V, v: V) -> tuple[V, V, float] | None:
        """Remove an edge but not its vertices, or raise `KeyError`. O(log² n) amortised.

        Returns the edge that takes its place in the forest, or `None` if no edge does.
        """
        edge = self._begin_removal(u, v)
        replacement = self._levels.remove(edge)
        if edge.in_tree:
            self._count(edge, 0)
        if replacement is not None:
            self._count(replacement, self._weights[replacement.number])
        self._levels.updating = False
        return None if replacement is None else self._describe(replacement)

    def in_forest(self, u: object, v: object) -> bool:
        """Say whether the forest has an edge between `u` and `v`. O(1) expected."""
        edge = self._find(u, v)
        self._levels.check_intact()
        return edge is not None and edge.in_tree

    def weighted_edges(self) -> Iterator[tuple[V, V, float]]:
        """Iterate over all `(u, v, weight)` as they are now, in the order of `edges`. O(m)."""
        return iter(list(self._contents()))

    def forest_edges(self) -> Iterator[tuple[V, V, float]]:
        """Iterate over the forest's `(u, v, weight)`, lightest first. O(m)."""
        self._levels.check_intact()
        return iter([self._describe(edge) for edge in self._edges.values() if edge.in_tree])

    def _describe(self, edge: Edge) -> tuple[V, V, float]:
        return self._labels[edge.u], self._labels[edge.v], self._weights[edge.number]

    def _contents(self) -> Iterator[tuple[Any, ...]]:
        return map(self._describe, self._edges.values())

    def _load(self, edges: Iterable[Any]) -> None:
        weights: dict[tuple[Vertex, Vertex], float] = {}
        for edge in edges:
            u, v, weight = read_edge(edge)
            a, b = self._intern(u), self._intern(v)
            weights[(b, a) if (b, a) in weights else (a, b)] = weight
        self._weights = sorted(weights.values())
        _check_addable(self._weights)
        for ends in sorted(weights, key=weights.__getitem__):
            self._add(*ends)
        # A heap-shaped tree of sums: a running total would keep the rounding of removed weights.
        sums: list[float] = [0] * len(weights)
        sums += (self._weights[e.number] if e.in_tree else 0 for e in self._edges.values())
        for at in range(len(weights) - 1, 0, -1):
            sums[at] = plus(sums[2 * at], sums[2 * at + 1])
        self._sums = sums

    def _count(self, edge: Edge, weight: float) -> None:
        sums = self._sums
        at = len(self._weights) + edge.number
        sums[at] = weight
        while at := at // 2:
            sums[at] = plus(sums[2 * at], sums[2 * at + 1])


def _check_addable(weights: list[Any]) -> None:
    """Fail now, not within a removal. As in Python, decimals go only with integers."""
    kinds = {kind for kind in set(map(type, weights)) if not issubclass(kind, Integral)}
    if Decimal in kinds and len(kinds) > 1:
        other = min(kind.__name__ for kind in kinds - {Decimal})
        raise TypeError(f"weights of the types Decimal and {other} cannot be added")
    reduce(plus, weights, 0)
