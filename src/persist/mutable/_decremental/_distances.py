"""The public `DecrementalDistances`."""

from collections.abc import Iterable
from math import inf
from typing import Any, TypeVar, final

from persist._conventions._arguments import to_int
from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show
from persist.mutable._decremental._balls import build_tiers, estimate
from persist.mutable._decremental._network import Network, ShrinkingGraph, at_least

V = TypeVar("V")


@final
class DecrementalDistances(ShrinkingGraph[V]):
    """Approximate distances between all pairs, in an undirected graph that only loses edges.

    Every edge must have the weight 1. An estimate is never too short. If the true distance is at
    most `depth`, the estimate is at most `stretch` times that distance, whatever the `seed`.
    `stretch` is rounded down to 2^k - 1 for an integer k, so the useful values are 1, 3, 7, 15 and
    so on.

    >>> from persist.mutable import DecrementalDistances
    >>> ring = DecrementalDistances([(i, (i + 1) % 9) for i in range(9)], depth=8, stretch=3)
    >>> ring.remove_edge(0, 1)
    >>> 8 <= ring.distance(0, 1) <= 24
    True
    """

    __slots__ = ("_tiers", "_network", "_depth", "_stretch", "_seed")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        depth: int,
        stretch: int = 3,
        vertices: Iterable[V] = (),
        seed: int = 0,
    ) -> None:
        count = (at_least(1, "stretch", stretch) + 1).bit_length() - 1
        self._stretch = (1 << count) - 1
        self._depth = at_least(0, "depth", depth)
        self._seed = to_int(seed)
        self._network = Network(edges, vertices, directed=False)
        self._tiers = build_tiers(self._network, self._depth, count, self._seed)

    @property
    def depth(self) -> int:
        """The greatest true distance for which `stretch` is promised. O(1)."""
        return self._depth

    @property
    def stretch(self) -> int:
        """The factor 2^k - 1 that is promised: at most the one asked for. O(1)."""
        return self._stretch

    def distance(self, u: V, v: V) -> float:
        """Return an estimate of the distance between two vertices, or `inf`. O(k) expected.

        The estimate is the length of some route, and is the same in both directions. If the true
        distance is at most `depth`, the estimate is at most `stretch` times that. A missing vertex
        raises `KeyError`.
        """
        i, j = self._network.numbers[u], self._network.numbers[v]
        lengths = estimate(self._tiers, i, j), estimate(self._tiers, j, i)
        return min((length for length in lengths if length is not None), default=inf)

    def remove_edge(self, u: V, v: V) -> None:
        """Remove an edge, or raise `KeyError`. Its vertices stay in the graph.

        Averaged over the removal of all m edges, this takes
        `O(2^k min(n^(1/k) d, (nd)^(2^(k-1) / (2^k - 1))))` times logarithmic factors, where d is
        `depth`. The bound is expected, and assumes that the removals do not depend on the answers.
        """
        i, j = self._network.remove_edge(u, v)
        for tier in self._tiers:
            tier.repair(i, j)

    def __eq__(self, other: object) -> bool:
        """Compare depth, stretch, vertices and remaining edges. O(n + m) expected."""
        if not isinstance(other, DecrementalDistances):
            return NotImplemented
        return self._contents() == other._contents()

    def __repr__(self) -> str:
        options = ", ".join(f"{name}={show(value)}" for name, value in self._options().items())
        return self._network.show_call("DecrementalDistances", options)

    def __reduce__(self) -> tuple[object, ...]:
        return reduce_to(
            DecrementalDistances,
            list(self._network.edges()),
            vertices=self._network.names,
            **self._options(),
        )

    def _options(self) -> dict[str, Any]:
        return {"depth": self._depth, "stretch": self._stretch, "seed": self._seed}

    def _contents(self) -> tuple[object, ...]:
        return self._depth, self._stretch, self._network.contents()
