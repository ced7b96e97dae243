"""Interval graphs: the chordal graphs whose maximal cliques can be put in a consecutive order."""

from collections.abc import Hashable
from typing import TypeVar

from persist.containers import Map
from persist.graphs._graph._holder import AnyGraph, as_graph
from persist.graphs._ones._tree import consecutive_order

V = TypeVar("V", bound=Hashable)


def interval_model(graph: AnyGraph[V]) -> Map[V, tuple[int, int]] | None:
    """Give each vertex an interval, so that intervals overlap exactly for neighbours.

    Returns `None` if there are no such intervals. An interval is a non-empty `(start, stop)` that
    does not include `stop`. Each integer stands for one maximal clique: a group of mutual
    neighbours to which no vertex can be added.

    `graph` is a `Graph`, a structure with a `graph` property, a networkx graph, or an iterable of
    edges. Loops and weights are ignored, and a directed graph raises `ValueError`.

    O(s alpha(s)) for s vertices and edges, plus reading the graph and building the map. Here alpha
    is the inverse Ackermann function, which is constant in practice.

    >>> from persist.graphs import Graph, interval_model
    >>> interval_model(Graph(["ab", "bc"]))["b"]
    (0, 2)
    >>> interval_model(Graph(["ab", "bc", "cd", "da"])) is None
    True
    """
    graph = as_graph(graph)
    if graph.is_directed:
        raise ValueError("an interval model needs an undirected graph")
    numbers = {vertex: number for number, vertex in enumerate(graph.vertices)}
    cliques = _cliques_by_vertex([[numbers[w] for w in graph.neighbors(v)] for v in numbers])
    if cliques is None:
        return None
    order = consecutive_order(max((row[-1] + 1 for row in cliques), default=0), cliques)
    if order is None:
        return None
    points = {clique: point for point, clique in enumerate(order)}
    starts = [min(points[clique] for clique in row) for row in cliques]
    return Map((v, (starts[n], starts[n] + len(cliques[n]))) for v, n in numbers.items())


def _maximum_cardinality_search(neighbors: list[list[int]]) -> dict[int, list[int]]:
    """Visit next a vertex with the most visited neighbours. Map each to those, in order."""
    visited: dict[int, list[int]] = {}
    earlier: list[list[int]] = [[] for _ in neighbors]
    # Bucket k has the vertices that have had k visited neighbours; stale entries are skipped.
    buckets = [list(range(len(neighbors)))]
    while buckets:
        if not buckets[-1]:
            buckets.pop()
        elif (vertex := buckets[-1].pop()) not in visited:
            visited[vertex] = earlier[vertex]
            for neighbor in neighbors[vertex]:
                if neighbor not in visited:
                    earlier[neighbor].append(vertex)
                    count = len(earlier[neighbor])
                    if count == len(buckets):
                        buckets.append([])
                    buckets[count].append(neighbor)
    return visited


def _cliques_by_vertex(neighbors: list[list[int]]) -> list[list[int]] | None:
    """Number the maximal cliques and list each vertex's, or return `None` if not chordal."""
    visited = _maximum_cardinality_search(neighbors)
    earlier_sets = {vertex: set(earlier) for vertex, earlier in visited.items()}
    cliques: list[list[int]] = [[] for _ in neighbors]
    clique, size = -1, 1
    for vertex, earlier in visited.items():
        # The graph is chordal just if every vertex's earlier neighbours form a clique.
        if earlier and not earlier_sets[earlier[-1]].issuperset(earlier[:-1]):
            return None
        # A vertex either extends the current clique or begins the next.
        if len(earlier) < size:
            clique += 1
            for neighbor in earlier:
                cliques[neighbor].append(clique)
        cliques[vertex].append(clique)
        size = len(earlier) + 1
    return cliques
