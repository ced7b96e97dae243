"""An unweighted graph on numbered vertices, so that no user code runs during an update."""

from collections.abc import Iterable, Iterator, KeysView
from typing import Any, TypeVar, final

from persist._conventions._arguments import to_int
from persist._conventions._edges import read_edge
from persist._conventions._repr import show, show_items
from persist.mutable._graphs._base import MutableGraph

V = TypeVar("V")

Rows = list[dict[int, None]]


def at_least(least: int, name: str, value: object) -> int:
    """Return the integer argument `name`, or raise `ValueError` if it is too small."""
    number = to_int(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {show(number)}")
    return number


def read_unweighted(edge: object) -> tuple[Any, Any]:
    """Return the ends of an edge, or raise `ValueError` if its weight is not 1."""
    u, v, weight = read_edge(edge)
    if weight != 1:  # to drop it would give wrong distances
        raise ValueError(f"distances count edges, so no weight but 1 will do: {show(edge)}")
    return u, v


@final
class Network:
    """Vertices and remaining edges. `into` is `out` itself when the graph is undirected."""

    __slots__ = ("numbers", "names", "out", "into", "directed", "edge_count")

    def __init__(self, edges: Iterable[Any], vertices: Iterable[Any], directed: bool) -> None:
        numbers: dict[Any, int] = {}
        for vertex in vertices:
            numbers.setdefault(vertex, len(numbers))
        pairs = []
        for edge in edges:
            ends = read_unweighted(edge)
            pairs.append([numbers.setdefault(end, len(numbers)) for end in ends])
        self.numbers = numbers
        self.names = list(numbers)
        self.directed = directed
        self.out: Rows = [{} for _ in numbers]
        self.into: Rows = [{} for _ in numbers] if directed else self.out
        self.edge_count = 0
        for tail, head in pairs:
            self.edge_count += head not in self.out[tail]
            self.out[tail][head] = self.into[head][tail] = None

    def has_edge(self, u: object, v: object) -> bool:
        tail, head = self.numbers.get(u), self.numbers.get(v)
        return tail is not None and head in self.out[tail]

    def remove_edge(self, u: object, v: object) -> tuple[int, int]:
        """Remove an edge and return the numbers of its ends, or raise `KeyError`."""
        tail, head = self.numbers.get(u), self.numbers.get(v)
        if tail is None or head is None or head not in self.out[tail]:
            raise KeyError((u, v))
        del self.out[tail][head]
        self.into[head].pop(tail, None)  # an undirected loop is gone already
        self.edge_count -= 1
        return tail, head

    def edges(self) -> Iterator[tuple[Any, Any]]:
        for tail, row in enumerate(self.out):
            for head in row:
                if self.directed or tail <= head:
                    yield self.names[tail], self.names[head]

    def contents(self) -> dict[object, set[object]]:
        """Return the graph in a form that does not depend on the numbering."""
        names = self.names
        return {names[tail]: {names[head] for head in row} for tail, row in enumerate(self.out)}

    def show_call(self, name: str, arguments: str) -> str:
        """Show the call that makes a structure on this graph."""
        if isolated := [v for v, i in self.numbers.items() if not self.out[i] and not self.into[i]]:
            arguments += f", vertices={show(isolated)}"
        if self.directed:
            arguments += ", directed=True"
        return f"{name}([{show_items(self.edges())}], {arguments})"


class ShrinkingGraph(MutableGraph[V]):
    """The queries that a structure answers from its network alone."""

    __slots__ = ()
    _network: Network

    @property
    def is_directed(self) -> bool:
        """Whether `(u, v)` and `(v, u)` are different edges. O(1)."""
        return self._network.directed

    @property
    def vertices(self) -> KeysView[V]:
        """A set-like view of the vertices, in the order they were added. O(1)."""
        return self._network.numbers.keys()

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge still leads from `u` to `v`.

        A missing vertex gives `False`. O(1) expected.
        """
        return self._network.has_edge(u, v)

    def _pairs(self) -> Iterator[tuple[V, V]]:
        return self._network.edges()

    def _count_edges(self) -> int:
        return self._network.edge_count
