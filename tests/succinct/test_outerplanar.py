"""OuterplanarGraph against adjacency sets, and against networkx for what it refuses."""

import copy
import pickle
import random
from itertools import combinations

import pytest

from persist.succinct import OuterplanarGraph
from tests.support.memory import bytes_freed_with
from tests.support.steps import interpreted_only, lines_run


def triangulated_polygon(size, draw):
    edges, sides = [(0, size - 1)], [(0, size - 1)]
    for u, w in sides:
        if w - u > 1:
            v = draw.randrange(u + 1, w)
            sides += [(u, v), (v, w)]
            edges += [(u, v), (v, w)]
    return edges


def renumbered(size, edges, draw):
    names = draw.sample(range(size), size)
    return [(names[u], names[v]) for u, v in edges]


def check(size, edges):
    graph, around = OuterplanarGraph(size, edges), [set() for _ in range(size)]
    for u, v in edges:
        around[u].add(v)
        around[v].add(u)
    assert graph.vertices == range(size)
    assert pickle.loads(pickle.dumps(graph)) == graph
    assert list(graph.edges) == sorted({(min(edge), max(edge)) for edge in edges})
    assert len(graph.edges) == sum(map(len, around)) // 2
    for u in range(size):
        assert graph.degree(u) == len(around[u])
        assert graph.neighbors(u) == sorted(around[u])
        for v in range(size) if size < 10 else {*around[u], u // 2, (u + 2) % size}:
            assert graph.has_edge(u, v) is (v in around[u]), (edges, u, v)


def check_or_refused(size, edges):
    """A graph is outerplanar exactly if it stays planar with a vertex joined to all."""
    networkx = pytest.importorskip("networkx")
    if networkx.is_planar(networkx.Graph([*edges, *((size, v) for v in range(size))])):
        check(size, edges)
    else:
        with pytest.raises(ValueError, match="not outerplanar"):
            OuterplanarGraph(size, edges)


@pytest.mark.parametrize("size", range(5))
def test_every_small_graph(size):
    pairs = list(combinations(range(size), 2))
    for count in range(len(pairs) + 1):
        for edges in combinations(pairs, count):
            check_or_refused(size, edges)


def test_random_graphs_near_the_limit():
    draw = random.Random(0)
    for _ in range(150):
        size = draw.randint(5, 10)
        edges = draw.sample(list(combinations(range(size), 2)), size + draw.randint(0, 3))
        check_or_refused(size, edges)


@pytest.mark.parametrize("kept", [0.3, 0.6, 0.8, 1])
def test_larger_graphs_in_any_numbering(kept):
    draw = random.Random(1)
    edges = [edge for edge in triangulated_polygon(200, draw) if draw.random() < kept]
    check(200, edges)
    check(200, renumbered(200, edges, draw))


@pytest.mark.parametrize(
    ("size", "edges", "error", "message"),
    [
        (-1, [], ValueError, "cannot be negative"),
        (1.5, [], TypeError, "float"),
        (2, [(1, 1)], ValueError, r"\(1, 1\) is a loop"),
        (2, [(0, 2)], ValueError, r"outside range\(2\)"),
        (2, [(-1, 0)], ValueError, "outside"),
        (2, [(0, 1, 5)], ValueError, "pair of integers"),
        (2, [(0, "1")], TypeError, "pair of integers"),
        (2, [7], TypeError, "pair of integers, not 7"),
        (4, list(combinations(range(4), 2)), ValueError, "K4"),
        (5, [(u, v) for u in (3, 4) for v in range(3)], ValueError, "paths lead from 3 to 4"),
    ],
)
def test_bad_input_is_refused(size, edges, error, message):
    with pytest.raises(error, match=message):
        OuterplanarGraph(size, edges)


@pytest.mark.parametrize("absent", [-1, 2, 10**30, "0", None])
def test_absent_vertices(absent):
    graph = OuterplanarGraph(2, [(0, 1)])
    assert not graph.has_edge(0, absent)
    for query in (graph.degree, graph.neighbors):
        with pytest.raises(KeyError):
            query(absent)


def test_equality_pickle_and_repr_go_by_contents():
    edges = [(0, 2), (1, 3), (2, 3)]
    graph = OuterplanarGraph(4, edges)
    pickled = pickle.dumps(graph)
    assert b"succinct._" not in pickled
    backwards = OuterplanarGraph(4, [(v, u) for u, v in reversed(edges)] + edges)
    for twin in (backwards, pickle.loads(pickled), copy.deepcopy(graph), eval(repr(graph))):
        assert twin == graph
        assert hash(twin) == hash(graph)
    assert graph != OuterplanarGraph(5, edges)
    assert graph != OuterplanarGraph(4, [(0, 2), (1, 3), (0, 1)])
    assert graph.edges & {(0, 2), (0, 1)} == {(0, 2)}
    assert (2, 0) in graph.edges


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_pickle_protocol(protocol):
    for graph in (OuterplanarGraph(), OuterplanarGraph(4, [(0, 2), (1, 3)])):
        assert pickle.loads(pickle.dumps(graph, protocol)) == graph


@pytest.mark.parametrize(
    "state", [(3, b"\x15", b"\1", b""), (2, b"\x15", b"\2", b""), (2, b"\x15", b"\1", b"ab")]
)
def test_a_damaged_pickle_is_refused(state):
    assert OuterplanarGraph(2, [(0, 1)]).__getstate__() == (2, b"\x15", b"\1", b"")
    with pytest.raises(ValueError, match="does not hold"):
        object.__new__(OuterplanarGraph).__setstate__(state)


@pytest.mark.parametrize("in_order", [True, False])
def test_size(in_order):
    size, draw = 2000, random.Random(2)
    edges = triangulated_polygon(size, draw)
    edges = edges if in_order else renumbered(size, edges, draw)
    graph = OuterplanarGraph(size, edges)
    kept = bytes_freed_with(lambda: OuterplanarGraph(size, edges))
    assert graph.nbytes <= kept <= graph.nbytes + 2500
    assert len(pickle.dumps(graph)) < graph.nbytes + 100
    assert 8 * graph.nbytes < 1.15 * (size + 4 * len(edges)) + (0 if in_order else 2 * 11 * size)


@interpreted_only
def test_adjacency_does_not_scan_the_neighbours():
    def steps(size):
        hubs = [(0, v) for v in range(1, size // 2)]
        hubs += [(v, size - 1) for v in range(size // 2, size - 1)]
        graph = OuterplanarGraph(size, hubs)
        return lines_run(lambda: graph.has_edge(0, size - 1))

    assert steps(4000) < 3 * steps(500)
