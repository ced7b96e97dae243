"""The public `TopologyTree` and `TopTree`."""

from collections.abc import Callable, Hashable, Iterable, Iterator, KeysView
from typing import Any, Generic, TypeAlias, TypeVar, cast, final, overload

from persist._conventions._arguments import MISSING
from persist._conventions._edges import different_trees_error, read_pairs, split_edge
from persist._conventions._repr import show, show_items
from persist.mutable._graphs._base import MutableGraph
from persist.mutable._top_trees._clusters import Clusters, TopCluster, labels, view
from persist.mutable._top_trees._partition import (
    Partition,
    Piece,
    Vertex,
    ancestors,
    in_one_tree,
    root_of,
)

V = TypeVar("V", bound=Hashable)
T = TypeVar("T")

Merge: TypeAlias = Callable[[TopCluster[V, T], TopCluster[V, T], tuple[V, ...]], T]
Split: TypeAlias = Callable[[TopCluster[V, T], TopCluster[V, T], TopCluster[V, T]], tuple[T, T]]


class PartitionedForest(MutableGraph[V]):
    """The questions that both trees answer from the partition alone."""

    __slots__ = ("_partition",)
    _partition: Partition

    @property
    def vertices(self) -> KeysView[V]:
        """A live view of the vertices, in the order they were added. O(1)."""
        return self._partition.vertices.keys()

    @property
    def component_count(self) -> int:
        """The number of trees, counting each vertex without edges as one. O(1)."""
        return len(self.vertices) - self._count_edges()

    def add_vertex(self, vertex: V) -> None:
        """Add `vertex` as a tree of its own, if it is absent. O(1) amortised."""
        with self._partition.operation(keep=True):
            self._partition.add_vertex(vertex)

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge joins `u` and `v`. A missing vertex gives `False`. O(1) expected."""
        with self._partition.operation():
            return self._partition.port(u, v) is not None

    def connected(self, u: V, v: V) -> bool:
        """Say whether `u` and `v` are in one tree. O(log n) worst case."""
        with self._partition.operation():
            return in_one_tree(self._partition.vertices[u], self._partition.vertices[v])

    def size_of(self, vertex: V) -> int:
        """Count the vertices in the tree of `vertex`. O(log n) worst case."""
        with self._partition.operation():
            root = root_of(self._partition.vertices[vertex])
            return root.edge_count + 1 if root else 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PartitionedForest) or type(other) is not type(self):
            return NotImplemented
        return self._contents() == other._contents()

    def _contents(self) -> object:
        return set(self.vertices), {frozenset(labels(ends)) for ends in self._partition.edges}

    def _pairs(self) -> Iterator[tuple[V, V]]:
        with self._partition.operation():
            return ((u.label, v.label) for u, v in self._partition.edges)

    def _count_edges(self) -> int:
        return len(self._partition.edges)


@final
class TopologyTree(PartitionedForest[V]):
    """A mutable forest in which every `link` and `cut` takes O(log n), worst case.

    That holds however many neighbours a vertex has. Building takes O(n log n) for n vertices.
    Weights on `edges` are validated and then ignored.

    >>> from persist.mutable import TopologyTree
    >>> forest = TopologyTree([("a", "b"), ("b", "c")])
    >>> forest.cut("b", "a")
    >>> forest.connected("a", "c"), forest.size_of("c")
    (False, 2)
    """

    __slots__ = ()

    def __init__(
        self, edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (), *, vertices: Iterable[V] = ()
    ) -> None:
        self._partition = Partition()
        for vertex in vertices:
            self.add_vertex(vertex)
        for u, v in read_pairs(edges):
            self.link(u, v)

    def link(self, u: V, v: V) -> None:
        """Add an edge and any new vertices. A cycle raises `ValueError`. O(log n) worst case."""
        with self._partition.operation(keep=True):
            self._partition.link(u, v, None)

    def cut(self, u: V, v: V) -> None:
        """Remove an edge, or raise `KeyError`.

        Its vertices stay in the graph. O(log n) worst case.
        """
        with self._partition.operation(keep=True):
            self._partition.forget(self._partition.cut(u, v))

    def height(self, vertex: V) -> int:
        """Return the number of levels in the internal structure of the tree of `vertex`.

        Both the time and the result are O(log n), worst case.
        """
        with self._partition.operation():
            root = root_of(self._partition.vertices[vertex])
            return root.level if root else 0

    def __reduce__(self) -> tuple[object, ...]:
        return TopologyTree, (), (list(self.vertices), list(self.edges))

    def __setstate__(self, state: tuple[list[V], list[tuple[V, V]]]) -> None:
        self._partition = TopologyTree(state[1], vertices=state[0])._partition

    def __repr__(self) -> str:
        edges = show_items(map(labels, self._partition.edges))
        alone = show_items(v.label for v in self._partition.vertices.values() if not v.leaf)
        return f"TopologyTree([{edges}]{f', vertices=[{alone}]' if alone else ''})"


@final
class TopTree(PartitionedForest[V], Generic[V, T]):
    """A forest with a value on each edge, and your own summary of each cluster of edges.

    A cluster is a connected set of edges, which callbacks receive as a `TopCluster`.
    `merge(left, right, boundary)` returns the value of the cluster made by joining two that share
    one vertex. The optional `split(parent, left, right)` returns new values for the two halves of a
    cluster, so that a change made by `update_path` reaches the edges.

    Callbacks must not mutate values. An operation calls them O(log n) times in the worst case, and
    changes nothing if one raises.

    Building takes O(n log n). An edge is `(u, v, value)`, or `(u, v)` with the value 1.

    >>> from persist.mutable import TopTree
    >>> total = TopTree([(1, 2, 10), (2, 3, 5)], merge=lambda a, b, _: a.value + b.value)
    >>> total.expose(1).value
    15
    """

    __slots__ = ("_clusters",)

    @overload
    def __init__(
        self,
        edges: Iterable[tuple[V, V, T]] = (),
        *,
        vertices: Iterable[V] = (),
        merge: Merge[V, T],
        split: Split[V, T] | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self: "TopTree[V, int]",
        edges: Iterable[tuple[V, V]],
        *,
        vertices: Iterable[V] = (),
        merge: Merge[V, int],
        split: Split[V, int] | None = None,
    ) -> None: ...
    def __init__(
        self,
        edges: Iterable[Any] = (),
        *,
        vertices: Iterable[V] = (),
        merge: Merge[V, Any],
        split: Split[V, Any] | None = None,
    ) -> None:
        _require_callable("merge", merge)
        if split is not None:
            _require_callable("split", split)
        self._partition = Partition()
        self._clusters = Clusters(self._partition, merge, split)
        for vertex in vertices:
            self.add_vertex(vertex)
        for u, v, value in map(split_edge, edges):
            self.link(u, v, value)

    def link(self, u: V, v: V, value: T) -> None:
        """Add an edge and any new vertices. A cycle raises `ValueError`. O(log n) worst case."""
        with self._partition.operation(keep=True):
            self._partition.link(u, v, value)
            self._clusters.follow_partition()

    def cut(self, u: V, v: V) -> None:
        """Remove an edge, or raise `KeyError`.

        Its vertices stay in the graph. O(log n) worst case.
        """
        with self._partition.operation(keep=True):
            port = self._partition.cut(u, v)
            self._clusters.follow_partition()
            self._partition.forget(port)

    def expose(self, u: V, v: V = MISSING) -> TopCluster[V, T]:
        """Return the whole tree of `u` as one cluster. O(log n) worst case.

        Its boundary is `u`, and `v` if you pass it. A tree with only one edge always has both its
        vertices as the boundary. Raises `ValueError` if the vertices are in different trees, or if
        a vertex has no edges.
        """
        with self._partition.operation():
            return view(self._clusters.expose(*self._tree_of(u, u if v is MISSING else v))[0])

    def update_path(self, u: V, v: V, change: Callable[[TopCluster[V, T]], T]) -> None:
        """Give the cluster `expose(u, v)` the value `change(cluster)`. O(log n) worst case.

        The change reaches the edges through `split`, so the tree must have that callback.
        """
        _require_callable("change", change)
        if self._clusters.split is None:
            raise TypeError("update_path needs a TopTree that was given a split hook")
        with self._partition.operation(keep=True):
            root, a, b = self._tree_of(u, v)
            if a is not b:  # else the path has no edge to change
                self._clusters.update_path(root, a, b, change)

    def search(
        self, vertex: V, select: Callable[[TopCluster[V, T], TopCluster[V, T], V], bool]
    ) -> tuple[V, V]:
        """Find an edge of the tree of `vertex` by binary search. O(log n) worst case.

        `select(left, right, joint)` gets the whole tree as two clusters that meet at `joint`, and
        returns true to choose `left`. The edge returned is in every cluster chosen. A vertex with
        no edges raises `ValueError`.
        """
        _require_callable("select", select)
        with self._partition.operation():
            u, v = self._clusters.search(self._tree_of(vertex, vertex)[0], select).boundary
            return u.label, v.label

    def weighted_edges(self) -> Iterator[tuple[V, V, T]]:
        """Iterate over `(u, v, value)` as they are now, in the order of `edges`. O(n log n)."""
        with self._partition.operation():
            ports = self._partition.edges.values()
            if self._clusters.split is not None:
                self._clusters.open(node for port in ports for node in ancestors(port.leaf))
            edges = [
                (port.vertex.label, port.twin.vertex.label, cast(Piece, port.edge).value)
                for port in ports
            ]
        return iter(edges)

    def _tree_of(self, u: V, v: V) -> tuple[Piece, Vertex, Vertex]:
        a, b = self._partition.vertices[u], self._partition.vertices[v]
        if not in_one_tree(a, b):
            raise different_trees_error(u, v)
        root = root_of(a)
        if root is None or root.piece is None:
            raise ValueError(f"{show(u)} has no edge, so it is in no cluster")
        return root.piece, a, b

    def _contents(self) -> object:
        return set(self.vertices), {
            frozenset((u, v)): value for u, v, value in self.weighted_edges()
        }

    def __reduce__(self) -> tuple[object, ...]:
        hooks = self._clusters.merge, self._clusters.split
        return (
            object.__new__,
            (TopTree,),
            (list(self.vertices), list(self.weighted_edges()), *hooks),
        )

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        vertices, edges, merge, split = state
        TopTree.__init__(self, edges, vertices=vertices, merge=merge, split=split)

    def __repr__(self) -> str:
        return f"<TopTree of {len(self.vertices)} vertices and {len(self._partition.edges)} edges>"


def _require_callable(name: str, hook: object) -> None:
    if not callable(hook):
        raise TypeError(f"{name} must be callable, not {type(hook).__name__}")
