"""Thorup and Zwick's approximate distance oracle."""

from heapq import heappop, heappush
from math import inf
from random import Random
from typing import TypeVar, final

from persist._conventions._arguments import to_int
from persist._conventions._edges import refuse_negative
from persist._conventions._repr import show
from persist._conventions._sums import Adder, adder_for, plus
from persist.graphs._graph._holder import AnyGraph, GraphHolder, as_graph

V = TypeVar("V", covariant=True)

Rows = list[list[tuple[int, float]]]


@final
class DistanceOracle(GraphHolder[V]):
    """Approximate distances in an undirected graph, in far less memory than a full table.

    An answer is never too short, and is at most `2k - 1` times the true distance, whatever the
    `seed`. `graph` is a `Graph`, a structure with a `graph` property, a networkx graph, or an
    iterable of edges. No weight may be negative.

    For n vertices and m edges, it takes O(k n^(1 + 1/k)) memory and O(k (n + m) n^(1/k) log n) time
    to build, both expected. A query takes O(k).

    >>> from persist.graphs import DistanceOracle, Graph
    >>> oracle = DistanceOracle(Graph([("a", "b", 2), ("b", "c", 3)], vertices="z"), k=2)
    >>> 5 <= oracle.distance("a", "c") <= 15, oracle.distance("a", "z")
    (True, inf)
    """

    # Vertices are numbered, and sampled into nested levels. The pivots of a vertex are the nearest
    # of each level. Its bunch has the vertices that are nearer than all those of higher levels.
    __slots__ = ("_graph", "_k", "_seed", "_numbers", "_pivots", "_bunches", "_add")

    def __init__(self, graph: AnyGraph[V], k: int = 3, seed: int = 0) -> None:
        graph = as_graph(graph)
        if graph.is_directed:
            raise ValueError("a DistanceOracle needs an undirected graph")
        self._k, self._seed = to_int(k), to_int(seed)
        if self._k < 1:
            raise ValueError(f"k must be at least 1, not {show(k)}")
        self._numbers: dict[object, int] = {v: i for i, v in enumerate(graph.vertices)}
        rows: Rows = [[] for _ in self._numbers]
        for u, v, weight in graph.weighted_edges():
            refuse_negative(u, v, weight)
            i, j = self._numbers[u], self._numbers[v]
            rows[i].append((j, weight))
            rows[j].append((i, weight))
        self._add = adder_for(weight for row in rows for _, weight in row)
        levels = _sample(len(rows), self._k, self._seed)
        self._pivots, self._bunches = _build(rows, levels, self._add)
        self._graph = graph

    @property
    def stretch(self) -> int:
        """The factor `2k - 1` by which an answer may be too long. O(1)."""
        return 2 * self._k - 1

    def distance(self, u: object, v: object) -> float:
        """Return an estimate from the true distance up to `stretch` times it. O(k) expected.

        The estimate is the length of some route, and is the same in both directions. It is `inf` if
        there is no path. A missing vertex raises `KeyError`.
        """
        i, j = self._numbers[u], self._numbers[v]
        best = inf
        # The classic query stops at the first of these meetings; the best of all is no longer.
        for near, far in (i, j), (j, i):
            bunch = self._bunches[far]
            for pivot, length in self._pivots[near]:
                if pivot in bunch and (total := self._add(length, bunch[pivot])) < best:
                    best = total
        return best

    def __eq__(self, other: object) -> bool:
        """Compare the graph, the order of its vertices, `k` and `seed`. O(n + m)."""
        if not isinstance(other, DistanceOracle):
            return NotImplemented
        return self._contents() == other._contents() and self._numbers == other._numbers

    def __hash__(self) -> int:
        """Hash the graph, `k` and `seed`. O(n + m) the first time, then O(1)."""
        return hash(self._contents())

    def __repr__(self) -> str:
        return f"DistanceOracle({self._graph!r}, k={show(self._k)}, seed={show(self._seed)})"

    def __reduce__(self) -> tuple[object, ...]:
        return DistanceOracle, self._contents()

    def _contents(self) -> tuple[object, ...]:
        return self._graph, self._k, self._seed


def _sample(size: int, k: int, seed: int) -> list[list[int]]:
    """Draw the nested levels, the first of which has every vertex."""
    k = min(k, size.bit_length())  # more levels would save no space
    random = Random(seed).random
    levels = [list(range(size))]
    for _ in range(k - 1):
        chance = size ** (-1 / k)
        levels.append([vertex for vertex in levels[-1] if random() < chance])
    return levels


def _build(
    rows: Rows, levels: list[list[int]], add: Adder = plus
) -> tuple[Rows, list[dict[int, float]]]:
    """Find the pivots and the bunch of every vertex, with their distances.

    A level that misses a component is infinitely far from it, so the level below is its top.
    """
    pivots: Rows = [[] for _ in rows]
    bunches: list[dict[int, float]] = [{} for _ in rows]
    higher: set[int] = set()
    to_higher = [inf] * len(rows)
    for level in reversed(levels):
        for center in level:
            if center not in higher:
                _spread(rows, center, to_higher, bunches, add)
        higher, to_higher = set(level), _find_pivots(rows, level, pivots, add)
    return pivots, bunches


def _find_pivots(rows: Rows, level: list[int], pivots: Rows, add: Adder) -> list[float]:
    """Give each vertex the nearest of `level` as a pivot, and return the distances."""
    lengths = [inf] * len(rows)
    # Ties go to the lowest pivot, so that the order of neighbours does not matter.
    heap: list[tuple[float, int, int]] = [(0, pivot, pivot) for pivot in level]
    while heap:
        length, pivot, vertex = heappop(heap)
        if length < lengths[vertex]:
            lengths[vertex] = length
            pivots[vertex].append((pivot, length))
            for neighbor, weight in rows[vertex]:
                if lengths[neighbor] == inf:
                    heappush(heap, (add(length, weight), pivot, neighbor))
    return lengths


def _spread(
    rows: Rows, center: int, limits: list[float], bunches: list[dict[int, float]], add: Adder
) -> None:
    """Put `center` in the bunch of each vertex that is nearer to it than its limit.

    Those vertices are closed under shortest paths to `center`, so the search visits no others.
    """
    heap: list[tuple[float, int]] = [(0, center)] if limits[center] > 0 else []
    while heap:
        length, vertex = heappop(heap)
        if center not in bunches[vertex]:
            bunches[vertex][center] = length
            for neighbor, weight in rows[vertex]:
                if add(length, weight) < limits[neighbor] and center not in bunches[neighbor]:
                    heappush(heap, (add(length, weight), neighbor))
