import copy
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from persist.mutable import SampledConnectivity
from persist.mutable._connectivity._sampling import SampledLevels
from tests.conftest import EFFORT

VERTICES = st.integers(0, 7)


def check(graph, model):
    assert graph.component_count == nx.number_connected_components(model)
    for component in nx.connected_components(model):
        for vertex in component:
            assert graph.size_of(vertex) == len(component)
            assert graph.connected(vertex, 0) == (0 in component)
    levels = graph._levels
    for level, members in enumerate(levels.members):
        for edge in members:
            assert edge.level == level, "an edge is listed at its level"
            assert not levels._crosses(edge, level), "its ends are connected there"


class Network(RuleBasedStateMachine):
    @initialize(edges=st.lists(st.tuples(VERTICES, VERTICES), max_size=20), seed=st.integers(0, 9))
    def start(self, edges, seed):
        self.graph = SampledConnectivity(edges, vertices=range(8), seed=seed)
        self.model = nx.empty_graph(8)
        self.model.add_edges_from(edges)

    @rule(u=VERTICES, v=VERTICES)
    def add(self, u, v):
        self.graph.add_edge(u, v)
        self.model.add_edge(u, v)

    @rule(position=st.integers(0, 40))
    def remove(self, position):
        if edges := list(self.model.edges):
            self.graph.remove_edge(*edges[position % len(edges)])
            self.model.remove_edge(*edges[position % len(edges)])

    @invariant()
    def matches_networkx(self):
        check(self.graph, self.model)


TestNetwork = Network.TestCase
TestNetwork.settings = settings(max_examples=15 * EFFORT, stateful_step_count=30)


def two_cliques(size):
    """Of the two edges between the cliques, the first is in the tree and the last is spare."""
    cliques = [*combinations(range(size), 2), *combinations(range(size, 2 * size), 2)]
    return [(0, size), *cliques, (1, size + 1)]


def test_a_sparse_cut_that_sampling_misses_rises():
    edges = two_cliques(12)
    graph, model = SampledConnectivity(edges), nx.Graph(edges)
    graph._levels._merge_into(1)
    graph._levels.random.randrange = lambda weight: weight // 2
    for edge in edges[:40]:
        graph.remove_edge(*edge)
        model.remove_edge(*edge)
        check(graph, model)
        if edge == edges[0]:
            assert graph._find(*edges[-1]).level == 2


@pytest.mark.parametrize("size", [8, 24])
def test_a_bridge_that_comes_and_goes_does_not_rescan_its_sides(size, monkeypatch):
    graph, looks = SampledConnectivity(two_cliques(size)), []
    spare_at = SampledLevels._spare_at
    monkeypatch.setattr(SampledLevels, "_spare_at", lambda *a: looks.append(1) or spare_at(*a))
    graph.remove_edge(1, size + 1)
    rounds = size * size // 2
    for _ in range(rounds):
        graph.remove_edge(0, size)
        graph.add_edge(0, size)
    # A look costs O(log n), so O(log² n) are allowed. A scan each time would take size² a round.
    assert 0 < len(looks) <= rounds * graph._levels.top**2
    assert graph.connected(1, size + 1)


def test_a_copy_keeps_the_seed():
    graph = SampledConnectivity([(0, 1)], seed=7)
    assert (copy.deepcopy(graph), graph.copy()._seed) == (graph, 7)
    with pytest.raises(TypeError):
        SampledConnectivity(seed="x")
