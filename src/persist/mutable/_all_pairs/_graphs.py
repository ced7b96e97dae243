"""The public faces of the tables: they number users' vertices, and check arguments."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, KeysView
from math import inf
from typing import Any, TypeVar, final

from persist._conventions._arguments import to_int
from persist._conventions._edges import read_pairs
from persist._conventions._pickling import reduce_to
from persist._conventions._repr import show, show_items
from persist.mutable._all_pairs._tables import ClosureTable, DistanceTable
from persist.mutable._all_pairs._trees import Pair
from persist.mutable._decremental._network import read_unweighted
from persist.mutable._graphs._base import MutableGraph

V = TypeVar("V", bound=Hashable)


class TabledGraph(MutableGraph[V]):
    """A directed graph with a table of answers. Users' code runs before the table changes.

    An update takes the table away while it works. If it is interrupted, the next use builds one.
    """

    __slots__ = ("_numbers", "_edges", "_table")

    def _start(self, edges: Iterable[Any], vertices: Iterable[V]) -> None:
        numbers: dict[Any, int] = {}
        for vertex in vertices:
            numbers.setdefault(vertex, len(numbers))
        self._numbers = numbers
        self._edges: dict[Pair, None] = {
            (numbers.setdefault(u, len(numbers)), numbers.setdefault(v, len(numbers))): None
            for u, v in self._read(edges)
        }
        self._table: ClosureTable | DistanceTable | None = None
        self._ready()

    @property
    def is_directed(self) -> bool:
        """`True`, as `(u, v)` and `(v, u)` are different edges. O(1)."""
        return True

    @property
    def vertices(self) -> KeysView[V]:
        """A live view of the vertices, in the order they were added. O(1)."""
        return self._numbers.keys()

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge leads from `u` to `v`.

        A missing vertex gives `False`. O(1) expected.
        """
        return (self._numbers.get(u), self._numbers.get(v)) in self._edges

    def add_vertex(self, vertex: V) -> None:
        """Add a vertex, unless it is already there. Counts as one update in the class's costs."""
        self._number([vertex])

    def add_edge(self, u: V, v: V) -> None:
        """Add an edge and its vertices, unless they are there. Counts as one update."""
        self.add_edges([(u, v)])

    def add_edges(self, edges: Iterable[tuple[V, V] | tuple[V, V, float]]) -> None:
        """Add edges and their vertices. Counts as one update if the edges all touch one vertex.

        Otherwise it counts as one update for each vertex at which an edge starts. Each new vertex
        also counts as one.
        """
        ends = self._number([end for edge in self._read(edges) for end in edge])
        pairs = dict.fromkeys(zip(ends[::2], ends[1::2], strict=True))
        if new := [pair for pair in pairs if pair not in self._edges]:
            shared = set(new[0]).intersection(*new)
            table = self._ready()
            self._table = None
            self._edges.update(pairs)
            table.add(new, [min(shared)] if shared else {tail for tail, _ in new})
            self._table = table

    def remove_edge(self, u: V, v: V) -> None:
        """Remove an edge but not its vertices, or raise `KeyError`. Counts as one update."""
        self.remove_edges([(u, v)])

    def remove_edges(self, edges: Iterable[tuple[V, V] | tuple[V, V, float]]) -> None:
        """Remove all of these edges, or raise `KeyError` and remove none. Counts as one update."""
        number = self._numbers.get
        gone = {(number(u, -1), number(v, -1)): (u, v) for u, v in self._read(edges)}
        for pair, edge in gone.items():
            if pair not in self._edges:
                raise KeyError(edge)
        kept = {pair: None for pair in self._edges if pair not in gone}
        table = self._ready()
        self._table = None
        self._edges = kept
        table.remove(list(gone))
        self._table = table

    def __eq__(self, other: object) -> bool:
        """Compare vertices and edges. O(n + m) expected."""
        if not isinstance(other, TabledGraph) or type(other) is not type(self):
            return NotImplemented
        return self.vertices == other.vertices and set(self._pairs()) == set(other._pairs())

    def __repr__(self) -> str:
        touched = {end for pair in self._edges for end in pair}
        alone = show_items(v for v, number in self._numbers.items() if number not in touched)
        rest = f", vertices=[{alone}]" if alone else ""
        rest += "".join(f", {name}={show(value)}" for name, value in self._options().items())
        return f"{type(self).__name__}([{show_items(self._pairs())}]{rest})"

    def __reduce__(self) -> tuple[object, ...]:
        edges, vertices = list(self._pairs()), list(self._numbers)
        return reduce_to(type(self), edges, vertices=vertices, **self._options())

    def _options(self) -> dict[str, Any]:
        return {}

    def _pairs(self) -> Iterator[tuple[V, V]]:
        names = list(self._numbers)
        return ((names[tail], names[head]) for tail, head in self._edges)

    def _count_edges(self) -> int:
        return len(self._edges)

    def _number(self, vertices: list[V]) -> list[int]:
        """Return the vertices' numbers, having added all the new ones or none."""
        numbers, size = self._numbers, len(self._numbers)
        new = dict.fromkeys(vertex for vertex in vertices if vertex not in numbers)
        if len(numbers) != size:
            raise RuntimeError("the graph gained vertices while one was being compared")
        if not new:
            return [numbers[vertex] for vertex in vertices]
        table = self._ready()
        self._table = None
        try:
            found = [numbers.setdefault(vertex, len(numbers)) for vertex in vertices]
        except BaseException:
            while len(numbers) > size:
                numbers.popitem()
            self._table = table
            raise
        if _capacity(len(numbers)) == _capacity(size):
            for _ in range(size, len(numbers)):
                table.add_vertex()
            self._table = table
        self._ready()
        return found

    def _ready(self) -> Any:
        if self._table is None:
            self._table = self._build(len(self._numbers), list(self._edges))
        return self._table

    @abstractmethod
    def _read(self, edges: Iterable[Any]) -> Iterator[tuple[V, V]]: ...

    @abstractmethod
    def _build(self, size: int, edges: list[Pair]) -> ClosureTable | DistanceTable: ...


def _capacity(size: int) -> int:
    """Round up to a power of two, so that a table is built again only when the graph doubles."""
    return 1 << max(size - 1, 1).bit_length()


@final
class DynamicClosure(TabledGraph[V]):
    """A directed graph that knows which vertices reach which, as edges come and go.

    For n vertices, an update costs O(n² log n) amortised, and building the graph counts as n
    updates. Weights on `edges` are validated and then ignored.

    >>> from persist.mutable import DynamicClosure
    >>> calls = DynamicClosure([("main", "parse"), ("parse", "read")])
    >>> calls.reaches("main", "read"), calls.reaches("read", "main")
    (True, False)
    """

    __slots__ = ()

    def __init__(
        self, edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (), *, vertices: Iterable[V] = ()
    ) -> None:
        self._start(edges, vertices)

    def reaches(self, u: V, v: V) -> bool:
        """Say whether a path leads from `u` to `v`, or they are the same. O(1) expected.

        A missing vertex raises `KeyError`.
        """
        x, y = self._numbers[u], self._numbers[v]
        table: ClosureTable = self._ready()
        return y in table.layers[-1].routes[x]

    def _read(self, edges: Iterable[Any]) -> Iterator[tuple[V, V]]:
        return read_pairs(edges)

    def _build(self, size: int, edges: list[Pair]) -> ClosureTable:
        return ClosureTable(size, edges, _capacity(size))


@final
class DynamicDistances(TabledGraph[V]):
    """Exact distances between all pairs of a directed graph, as edges come and go.

    Every edge must have the weight 1. For n vertices, an update costs O(n^2.5 √log n), amortised
    and expected, and building the graph counts as n updates. `seed` affects the running time, but
    never an answer.

    >>> from persist.mutable import DynamicDistances
    >>> ring = DynamicDistances([(i, (i + 1) % 9) for i in range(9)])
    >>> ring.add_edge(1, 7)
    >>> ring.distance(0, 8), ring.distance(8, 0)
    (3, 1)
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
        self._start(edges, vertices)

    def distance(self, u: V, v: V) -> float:
        """Count the edges of a shortest path from `u` to `v`, or return `inf`. O(1) expected.

        A missing vertex raises `KeyError`.
        """
        x, y = self._numbers[u], self._numbers[v]
        table: DistanceTable = self._ready()
        return table.lengths[x].get(y, inf)

    def _options(self) -> dict[str, Any]:
        return {"seed": self._seed} if self._seed else {}

    def _read(self, edges: Iterable[Any]) -> Iterator[tuple[V, V]]:
        return map(read_unweighted, edges)

    def _build(self, size: int, edges: list[Pair]) -> DistanceTable:
        return DistanceTable(size, edges, _capacity(size), self._seed)
