"""The public `ReachabilityTree`."""

from collections.abc import Iterable
from itertools import chain
from math import inf
from typing import TypeVar, final

from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show
from persist.mutable._decremental._levels import Levels
from persist.mutable._decremental._network import Network, ShrinkingGraph, at_least

V = TypeVar("V")


@final
class ReachabilityTree(ShrinkingGraph[V]):
    """Exact distances from `root`, up to `depth` edges, in a graph that only loses edges.

    This is Even and Shiloach's tree. Every edge must have the weight 1, and `vertices` adds any
    further vertices. Without a `depth`, distances have no limit. Building one takes O(n + m)
    expected time, for n vertices and m edges.

    >>> from persist.mutable import ReachabilityTree
    >>> tree = ReachabilityTree([("a", "b"), ("b", "c"), ("a", "c")], "a")
    >>> tree.remove_edge("a", "c")
    >>> tree.distance_to("c"), tree.path_to("c")
    (2, ('a', 'b', 'c'))
    """

    __slots__ = ("_levels", "_network", "_depth")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]],
        root: V,
        *,
        depth: int | None = None,
        vertices: Iterable[V] = (),
        directed: bool = False,
    ) -> None:
        self._depth = None if depth is None else at_least(0, "depth", depth)
        self._network = Network(edges, chain([root], vertices), bool(directed))
        limit = len(self._network.names) if self._depth is None else self._depth
        levels, last = Levels(self._network, 0), [0]
        while last and levels.depth < limit:
            last = levels.deepen(last)
        levels.depth = limit
        self._levels = levels

    @property
    def root(self) -> V:
        """The vertex that distances are from. O(1)."""
        root: V = self._network.names[0]
        return root

    @property
    def depth(self) -> int | None:
        """The greatest distance that is kept, or `None` for no limit. O(1)."""
        return self._depth

    def distance_to(self, vertex: V) -> float:
        """Count the edges of a shortest path from the root; `inf` beyond `depth`. O(1) expected.

        A missing vertex raises `KeyError`.
        """
        return self._levels.level.get(self._network.numbers[vertex], inf)

    def reaches(self, vertex: V) -> bool:
        """Say whether `distance_to(vertex)` is finite. O(1) expected."""
        return self._network.numbers[vertex] in self._levels.level

    def path_to(self, vertex: V) -> tuple[V, ...] | None:
        """Return a shortest path from the root, or `None` if `vertex` is not reached.

        O(1) expected for each edge that touches the path. A missing vertex raises `KeyError`.
        """
        network, level = self._network, self._levels.level
        path = [network.numbers[vertex]]
        if path[0] not in level:
            return None
        for before in reversed(range(level[path[0]])):
            path.append(next(v for v in network.into[path[-1]] if level.get(v) == before))
        return tuple(network.names[number] for number in reversed(path))

    def remove_edge(self, u: V, v: V) -> None:
        """Remove an edge, or raise `KeyError`. Its vertices stay in the graph.

        O(m min(depth, n)) expected for all removals together, and O(m) for any one.
        """
        self._levels.repair(*self._network.remove_edge(u, v))

    def __eq__(self, other: object) -> bool:
        """Compare root, depth, direction, vertices and remaining edges. O(n + m) expected."""
        if not isinstance(other, ReachabilityTree):
            return NotImplemented
        return self._contents() == other._contents()

    def __repr__(self) -> str:
        depth = "" if self._depth is None else f", depth={show(self._depth)}"
        return self._network.show_call("ReachabilityTree", show(self.root) + depth)

    def __reduce__(self) -> tuple[object, ...]:
        network = self._network
        return reduce_to(
            ReachabilityTree,
            list(network.edges()),
            self.root,
            depth=self._depth,
            vertices=network.names,
            directed=network.directed,
        )

    def _contents(self) -> tuple[object, ...]:
        return self.root, self._depth, self._network.directed, self._network.contents()
