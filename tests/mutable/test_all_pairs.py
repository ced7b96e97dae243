from itertools import pairwise, product
from math import inf, log, log2, sqrt
from random import Random

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from persist.mutable import DynamicClosure, DynamicDistances
from persist.mutable._all_pairs._tables import choose_hubs
from tests.conftest import EFFORT
from tests.support.rules import require
from tests.support.steps import lines_run

both = pytest.mark.parametrize("kind", [DynamicClosure, DynamicDistances])


def path(size):
    return list(pairwise(range(size)))


def check_answers(value, graph):
    require(value.edges == set(graph.edges), "the edges are the model's")
    require(value.vertices == set(graph), "the vertices are the model's")
    truth = dict(nx.all_pairs_shortest_path_length(graph))
    for u, v in product(graph, repeat=2):
        if isinstance(value, DynamicClosure):
            require(value.reaches(u, v) == (v in truth[u]), "reaches agrees with a search")
        else:
            require(value.distance(u, v) == truth[u].get(v, inf), "distances are exact")


class Machine(RuleBasedStateMachine):
    vertices = st.integers(0, 9)

    def __init__(self):
        super().__init__()
        self.graph = nx.DiGraph(path(7))
        self.values = [DynamicClosure(path(7)), DynamicDistances(path(7))]

    @rule(edges=st.lists(st.tuples(vertices, vertices), max_size=4))
    def add(self, edges):
        self.graph.add_edges_from(edges)
        for value in self.values:
            value.add_edges(edges)

    @rule(center=vertices, heads=st.lists(vertices, max_size=3), tail=vertices)
    def add_round_one_vertex(self, center, heads, tail):
        self.add([(tail, center), *((center, head) for head in heads)])

    @rule(places=st.lists(st.integers(0, 99), max_size=4))
    def remove(self, places):
        present = list(self.graph.edges)
        edges = [present[place % len(present)] for place in places if present]
        self.graph.remove_edges_from(edges)
        for value in self.values:
            value.remove_edges(edges)

    @invariant()
    def agrees(self):
        for value in self.values:
            check_answers(value, self.graph)


TestMachine = Machine.TestCase
TestMachine.settings = settings(max_examples=12 * EFFORT, stateful_step_count=15)


@both
@pytest.mark.parametrize("size", [16, 27])
def test_long_paths_grown_in_any_order_then_rewired(kind, size):
    random, value, graph = Random(size), kind(), nx.DiGraph()
    for edge in random.sample(path(size), size - 1):
        value.add_edge(*edge)
        graph.add_edge(*edge)
    for step in range(24):
        check_answers(value, graph)
        if step % 3 == 2:
            edge = random.choice(list(graph.edges))
            value.remove_edge(*edge)
            graph.remove_edge(*edge)
        else:
            u = random.randrange(size)
            edge = u, (u + random.randint(-2, 3)) % size
            value.add_edge(*edge)
            graph.add_edge(*edge)
    check_answers(value, graph)


@pytest.mark.parametrize("seed", range(5))
def test_distances_beyond_the_trees_are_exact_for_every_seed(seed):
    ring = [*path(32), (31, 0)]
    check_answers(DynamicDistances(ring, seed=seed), nx.DiGraph(ring))


def test_hubs_are_few():
    size, depth = 400, 50
    lengths = [{y: y - x for y in range(x, min(x + depth + 1, size))} for x in range(size)]
    # A sample of this size misses one of at most n² paths with a chance below 1 / n.
    assert len(choose_hubs(lengths, depth, Random(0))) <= 3 * size * log(size) / depth


def bridged_halves(size):
    """Two dense halves, and the one edge on which a quarter of all pairs depend."""
    half = size // 2
    edges = [(u, v) for u, v in product(range(size), repeat=2) if (u < half) == (v < half)]
    return edges, (0, half)


def broken_path(size):
    bridge = size // 2 - 1, size // 2
    return [edge for edge in path(size) if edge != bridge], bridge


@pytest.mark.parametrize("shape", [bridged_halves, broken_path])
@pytest.mark.parametrize(
    ("kind", "bound"),
    [
        (DynamicClosure, lambda n: n * n * log2(n)),
        (DynamicDistances, lambda n: n**2.5 * sqrt(log(n))),
    ],
)
def test_updates_grow_within_their_bound(kind, bound, shape):
    def costs(size):
        edges, bridge = shape(size)
        value = kind(edges)
        updates = lines_run(lambda: (value.add_edge(*bridge), value.remove_edge(*bridge)))
        return updates, lines_run(lambda: kind(edges))

    (small, _), (large, building) = costs(8), costs(32)
    assert large / small <= bound(32) / bound(8)
    assert large < building  # two updates cost less than starting again once


@both
def test_edges_round_one_vertex_replant_only_its_trees(kind):
    value = kind(path(8))
    value.add_edges([(7, 3), (6, 3), (3, 0), (3, 1)])
    table = value._table
    for layer in table.layers if kind is DynamicClosure else [table.layer]:
        assert [root for root, (tree, _) in layer.trees.items() if tree.time > 1] == [3]


def test_a_query_costs_the_same_at_any_size():
    def cost(size):
        closure, distances = DynamicClosure(path(size)), DynamicDistances(path(size))
        return lines_run(lambda: (closure.reaches(0, size - 1), distances.distance(0, size - 1)))

    assert 0 < cost(3) == cost(30)


@both
def test_a_failed_update_changes_nothing(kind):
    value = kind(path(3))
    with pytest.raises(TypeError, match="unhashable"):
        value.add_edges([(2, 7), (2, [])])
    with pytest.raises(KeyError):
        value.remove_edges([(0, 1), (2, 0)])
    check_answers(value, nx.DiGraph(path(3)))


@both
@pytest.mark.parametrize("update", [lambda v: v.add_edge(2, 3), lambda v: v.remove_edge(0, 1)])
def test_answers_match_the_edges_after_an_interrupt(kind, update):
    whole = kind(path(3))
    for line in range(1, lines_run(lambda: update(whole)), 13):
        value = kind(path(3))
        with pytest.raises(KeyboardInterrupt):
            lines_run(lambda value=value: update(value), interrupt_at=line)
        graph = nx.DiGraph(list(value.edges))
        graph.add_nodes_from(value.vertices)
        check_answers(value, graph)
