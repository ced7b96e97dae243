"""The public face of the sampled levels."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, TypeVar, final

from persist._conventions._arguments import to_int
from persist.mutable._connectivity._graphs import LevelledGraph
from persist.mutable._connectivity._sampling import SampledLevels

V = TypeVar("V", bound=Hashable)


@final
class SampledConnectivity(LevelledGraph[V]):
    """`DynamicConnectivity` by the random sampling of Henzinger and King, for study.

    Answers are always right: `seed` affects only the time. Building one costs O(n + m log² n).

    >>> from persist.mutable import SampledConnectivity
    >>> network = SampledConnectivity([("a", "b"), ("b", "c"), ("c", "a")], seed=1)
    >>> network.remove_edge("a", "b")
    >>> network.connected("a", "b"), network.component_count
    (True, 1)
    """

    __slots__ = ("_seed",)

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        vertices: Iterable[V] = (),
        seed: int = 0,
    ) -> None:
        self._seed = to_int(seed)
        self._start(vertices)
        self._load(edges)

    def add_vertex(self, vertex: V) -> None:
        """Add a vertex, unless it is there. O(1) expected, amortised."""
        self._intern(vertex)

    def add_edge(self, u: V, v: V) -> None:
        """Add an edge and its vertices, unless they are there. O(log³ n) expected, amortised."""
        self._add_with_ends(u, v)

    def remove_edge(self, u: V, v: V) -> None:
        """Remove an edge but not its vertices, or raise `KeyError`.

        O(log³ n) expected, amortised.
        """
        self._levels.remove(self._begin_removal(u, v))
        self._levels.updating = False

    def __getstate__(self) -> tuple[Any, ...]:
        return *super().__getstate__(), self._seed

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        edges, vertices, self._seed = state
        super().__setstate__((edges, vertices))

    def _start(self, vertices: Iterable[V]) -> None:
        super()._start(vertices)
        self._levels = SampledLevels(self._seed)
