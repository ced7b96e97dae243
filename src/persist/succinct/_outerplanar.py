"""An outerplanar graph as a string of parentheses.

The vertices stand on a line, each at its *place*, so that no edges cross. An edge is a matching
pair of parentheses. Each place has the closings of its edges to the left, then the openings of
those to the right. A second string has, for each place, a one and then a zero a parenthesis; a last
one ends it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from typing import Any, Self, SupportsIndex, TypeVar, final

from persist._conventions._arguments import to_int
from persist._conventions._repr import show, show_items
from persist.succinct._core._packed import BitWriter, PackedInts, packed_from_bytes, packed_ints
from persist.succinct._core._parentheses import Parentheses
from persist.succinct._outer_order import Edge, has_crossing, outer_order
from persist.succinct._pickles import check_state, damaged_pickle

T = TypeVar("T")


@final
class OuterplanarGraph:
    """An immutable undirected graph that takes a few bits for each edge.

    The graph must be *outerplanar*, which means that you can place its vertices around a circle and
    draw its edges inside without any crossing.

    >>> from persist.succinct import OuterplanarGraph
    >>> square = OuterplanarGraph(4, [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)])
    >>> square.degree(0), square.neighbors(2), square.has_edge(1, 3)
    (3, [0, 1, 3], False)

    The vertices are 0 to n - 1, and there are m edges. If the vertices are numbered in their order
    around the circle, the graph takes n + 4m bits, plus small lookup tables. Otherwise it finds
    such an order itself, and needs 2n log2(n) more bits to store it. The costs of queries are for
    the worst case.
    """

    __slots__ = ("_degrees", "_ends", "_place_of", "_size", "_vertex_at")

    def __init__(
        self, n: SupportsIndex = 0, edges: Iterable[tuple[SupportsIndex, SupportsIndex]] = ()
    ) -> None:
        """Encode a graph, in O(n + m log m) expected. An edge given twice counts once.

        Raises `ValueError` for a loop, an unknown vertex or a graph that is not outerplanar.
        """
        size = self._size = to_int(n)
        if size < 0:
            raise ValueError(f"the number of vertices cannot be negative: {show(size)}")
        # Sorted, so that equal graphs get the same order and the same bits.
        pairs = sorted({_read_edge(edge, size) for edge in edges})
        self._vertex_at: PackedInts | None = None
        self._place_of: PackedInts | None = None
        if has_crossing(pairs):
            order, places = outer_order(size, pairs), [0] * size
            for place, vertex in enumerate(order):
                places[vertex] = place
            self._vertex_at = packed_ints(order, (size - 1).bit_length())
            self._place_of = packed_ints(places, (size - 1).bit_length())
            pairs = [(places[u], places[v]) for u, v in pairs]
        openings, closings = [0] * size, [0] * size
        for pair in pairs:
            openings[min(pair)] += 1
            closings[max(pair)] += 1
        degrees, ends = BitWriter(), BitWriter()
        for closed, opened in zip(closings, openings, strict=True):
            degrees.append(1)
            degrees.append_run(0, closed + opened)
            ends.append_run(0, closed)
            ends.append_run(1, opened)
        degrees.append(1)
        self._degrees = degrees.finish()
        self._ends = Parentheses(ends.finish())

    @property
    def vertices(self) -> range:
        """The vertices, `range(n)`. O(1)."""
        return range(self._size)

    @property
    def edges(self) -> Set[tuple[int, int]]:
        """A set-like view of the pairs `(u, v)`. O(1), and O(n + m log n) to iterate.

        Iteration yields each edge once, in sorted order and with `u < v`. `in` accepts an edge
        either way round.
        """
        return _Edges(self, self._ends.bits.ones)

    @property
    def nbytes(self) -> int:
        """The size in bytes, including lookup tables and any stored order of vertices. O(log n)."""
        parts = (self._degrees, self._ends, self._vertex_at, self._place_of)
        return sum(part.nbytes for part in parts if part is not None)

    def degree(self, vertex: SupportsIndex) -> int:
        """Count the edges at `vertex`, or raise `KeyError`. O(1)."""
        return len(self._span(vertex))

    def neighbors(self, vertex: SupportsIndex) -> list[int]:
        """Return the d neighbours of `vertex`, ascending, or raise `KeyError`. O(1 + d log n)."""
        ends, vertex_at = self._ends, self._vertex_at
        found = []
        for i in self._span(vertex):
            match = ends.find_close(i) if ends.bits.get(i) else ends.find_open(i)
            place = self._degrees.select0(match) - match - 1
            found.append(place if vertex_at is None else vertex_at.get(place))
        return sorted(found)

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge joins `u` and `v`. An unknown vertex gives `False`. O(log n)."""
        try:
            left, right = self._span(u), self._span(v)
        except KeyError:
            return False
        if left.start > right.start:
            left, right = right, left
        # Such an edge is the longest to the right from one end, or the longest to the left from
        # the other: if both ends had longer ones, those would cross.
        ends, bits = self._ends, self._ends.bits
        opened, closed = bits.rank1(left.start), bits.rank0(right.stop)
        if opened == bits.rank1(left.stop) or closed == bits.rank0(right.start):
            return False
        return (
            ends.find_close(bits.select1(opened)) in right
            or ends.find_open(bits.select0(closed - 1)) in left
        )

    def __eq__(self, other: object) -> bool:
        """Say whether both have the same vertices and edges. O(n)."""
        if not isinstance(other, OuterplanarGraph):
            return NotImplemented
        return self._encoding() == other._encoding()

    def __hash__(self) -> int:
        return hash(self._encoding())

    def __repr__(self) -> str:
        return f"OuterplanarGraph({self._size}, [{show_items(self.edges)}])"

    def __getstate__(self) -> tuple[int, bytes, bytes, bytes]:
        return self._size, *self._encoding()

    def __setstate__(self, state: tuple[int, bytes, bytes, bytes]) -> None:
        # Building anew checks the bits, and keeps equality apart from the order that they chose.
        if not hasattr(self, "_size"):
            check_state(self, state, (int, bytes, bytes, bytes))
            edges = _decoded_edges(*state)
            if edges is None:
                raise damaged_pickle(self)
            OuterplanarGraph.__init__(self, state[0], edges)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def _encoding(self) -> tuple[bytes, bytes, bytes]:
        order = b"" if self._vertex_at is None else self._vertex_at.to_bytes()
        return self._degrees.to_bytes(), self._ends.bits.to_bytes(), order

    def _span(self, vertex: object) -> range:
        """Return the positions of the parentheses of `vertex`."""
        try:
            number = int(to_int(vertex))
        except TypeError:
            raise KeyError(vertex) from None
        if not 0 <= number < self._size:
            raise KeyError(vertex)
        place = number if self._place_of is None else self._place_of.get(number)
        select = self._degrees.select1
        return range(select(place) - place, select(place + 1) - place - 1)


@final
class _Edges(Set[Edge]):
    __slots__ = ("_count", "_graph")

    def __init__(self, graph: OuterplanarGraph, count: int) -> None:
        self._graph = graph
        self._count = count

    @classmethod
    def _from_iterable(cls, items: Iterable[T]) -> frozenset[T]:
        return frozenset(items)

    def __len__(self) -> int:
        return self._count

    def __contains__(self, edge: object) -> bool:
        return isinstance(edge, tuple) and len(edge) == 2 and self._graph.has_edge(*edge)

    def __iter__(self) -> Iterator[Edge]:
        graph = self._graph
        return ((u, v) for u in graph.vertices for v in graph.neighbors(u) if u < v)

    def __repr__(self) -> str:
        return f"edges([{show_items(self)}])"


def _read_edge(edge: Any, size: int) -> Edge:
    try:
        first, second = edge
        u, v = sorted((int(to_int(first)), int(to_int(second))))
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"an edge is a pair of integers, not {show(edge)}") from error
    if u < 0 or v >= size:
        raise ValueError(f"edge {show(edge)} has an end outside range({size})")
    if u == v:
        raise ValueError(f"edge {show(edge)} is a loop")
    return u, v


def _decoded_edges(size: int, degrees: bytes, ends: bytes, order: bytes) -> list[Edge] | None:
    """Read the edges back from a pickle's strings of bits, unless those disagree."""
    runs = _digits(degrees).split("1")[1:-1]
    symbols, width = _digits(ends), (size - 1).bit_length()
    if len(runs) != size or len(order) not in (0, (size * width + 7) // 8):
        return None
    vertex_at = packed_from_bytes(order, size, width).get if order else int
    owners = [vertex_at(place) for place, run in enumerate(runs) for _ in run]
    edges, unmatched = [], []
    for vertex, symbol in zip(owners, symbols, strict=False):
        if symbol == "1":
            unmatched.append(vertex)
        elif unmatched:
            edges.append((unmatched.pop(), vertex))
    return edges if 2 * len(edges) == len(owners) else None


def _digits(data: bytes) -> str:
    return f"{int.from_bytes(data, 'little'):0{8 * len(data)}b}"[::-1]
