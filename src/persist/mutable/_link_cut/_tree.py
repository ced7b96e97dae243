"""The public link-cut tree: labels, checks and contents."""

from collections.abc import Hashable, Iterable, Iterator, KeysView, Mapping
from decimal import Decimal
from reprlib import recursive_repr
from typing import Any, TypeVar, final

from persist._conventions._arguments import MISSING
from persist._conventions._edges import cycle_error, different_trees_error, read_pairs
from persist._conventions._repr import show, show_items, show_pairs
from persist.mutable._graphs._base import MutableGraph
from persist.mutable._link_cut import _paths
from persist.mutable._link_cut._numbers import Exact, exact, rounded
from persist.mutable._link_cut._paths import Node

V = TypeVar("V", bound=Hashable)


@final
class LinkCutTree(MutableGraph[V]):
    """A mutable forest of rooted trees with a number at each vertex (Sleator and Tarjan).

    `edges` are `(child, parent)` pairs, which are linked in the order given. The `edges` view lists
    them the same way round. Weights on them are validated and then ignored. A vertex that is not in
    `values` has the value 0. Building takes O(n log n) for n vertices.

    A missing vertex raises `KeyError`, except that `link`, `add_vertex` and `set_value` add it.

    >>> from persist.mutable import LinkCutTree
    >>> forest = LinkCutTree([("b", "a"), ("c", "a")], values={"a": 5, "b": 3, "c": 4})
    >>> forest.path_add("a", "b", 10)
    >>> forest.lowest_common_ancestor("b", "c"), forest.path_min("b", "c")
    ('a', 4)
    """

    __slots__ = ("_nodes", "_edge_count")

    def __init__(
        self,
        edges: Iterable[tuple[V, V] | tuple[V, V, float]] = (),
        *,
        vertices: Iterable[V] = (),
        values: Mapping[V, float] | None = None,
    ) -> None:
        self._nodes: dict[Any, Node[V]] = {}
        self._edge_count = 0
        for vertex in vertices:
            self.add_vertex(vertex)
        if values is not None:
            for vertex, value in dict(values).items():
                self.set_value(vertex, value)
        for child, parent in read_pairs(edges):
            self.link(child, parent)

    @property
    def vertices(self) -> KeysView[V]:
        """A live view of the vertices, in the order they were added. O(1)."""
        return self._nodes.keys()

    @property
    def component_count(self) -> int:
        """The number of trees, counting each vertex without edges as one. O(1)."""
        return len(self._nodes) - self._edge_count

    def has_edge(self, u: object, v: object) -> bool:
        """Say whether an edge joins `u` and `v`.

        A missing vertex gives `False`. O(log n) amortised.
        """
        return self._lower_end(u, v) is not None

    def add_vertex(self, vertex: V) -> None:
        """Add `vertex`, if it is new, as a tree of its own with the value 0. O(1) expected."""
        self._nodes.setdefault(vertex, Node(vertex))

    def link(self, u: V, v: V) -> None:
        """Re-root the tree of `u` at `u`, and make it a child of `v`. O(log n) amortised.

        New vertices are added. An edge that would close a cycle raises `ValueError`.
        """
        nodes = self._nodes
        child, parent = nodes.get(u), nodes.get(v)
        if child is None or parent is None:
            child, parent = self._add_ends(u, v)
        if child is parent or _paths.root(child) is _paths.root(parent):
            raise cycle_error(u, v)
        _paths.reroot(child)
        _paths.expose(parent)  # so that no other node's subtree grows, which the bound needs
        child.up = parent
        self._edge_count += 1

    def cut(self, u: V, v: V) -> None:
        """Remove the edge between `u` and `v`, or raise `KeyError`. O(log n) amortised.

        You can give the two vertices in either order. The one that was the child becomes a root.
        """
        child = self._lower_end(u, v)
        if child is None:
            raise KeyError((u, v))
        _paths.cut_from_parent(child)
        self._edge_count -= 1

    def root(self, vertex: V) -> V:
        """Return the root of the tree of `vertex`. O(log n) amortised."""
        return _paths.root(self._nodes[vertex]).label

    def reroot(self, vertex: V) -> None:
        """Make `vertex` the root of its tree. O(log n) amortised."""
        _paths.reroot(self._nodes[vertex])

    def parent(self, vertex: V) -> V | None:
        """Return the parent of `vertex`, or `None` for a root. O(log n) amortised."""
        found = _paths.parent(self._nodes[vertex])
        return None if found is None else found.label

    def connected(self, u: V, v: V) -> bool:
        """Say whether `u` and `v` are in one tree. O(log n) amortised."""
        return _paths.root(self._nodes[u]) is _paths.root(self._nodes[v])

    def lowest_common_ancestor(self, u: V, v: V) -> V:
        """Return the deepest vertex at or above both. O(log n) amortised.

        Raises `ValueError` if the vertices are in different trees.
        """
        first, second, _ = self._ends_and_root(u, v)
        _paths.expose(first)
        return _paths.expose(second).label

    def value_of(self, vertex: V) -> float:
        """Return the value of `vertex`. O(log n) amortised."""
        node = self._nodes[vertex]
        _paths.splay(node)
        return rounded(node.value)

    def set_value(self, vertex: V, value: float) -> None:
        """Set the value of `vertex`, and add the vertex if it is new. O(log n) amortised.

        The value is an int, or a float other than NaN.
        """
        number = exact(value)
        node = self._nodes.setdefault(vertex, Node(vertex))
        _paths.splay(node)
        node.value = number
        _paths.refresh(node)

    def path_min(self, u: V, v: V = MISSING) -> float:
        """Return the least value from `u` to `v` (or the root), ends included. O(log n) amortised.

        Raises `ValueError` if the vertices are in different trees.
        """
        return rounded(self._least(u, v).value)

    def path_argmin(self, u: V, v: V = MISSING) -> V:
        """Return the vertex nearest `u` that holds `path_min(u, v)`. O(log n) amortised."""
        return self._least(u, v).label

    def path_add(self, u: V, v: V, amount: float) -> None:
        """Add a finite `amount` to each value from `u` to `v`, ends included. O(log n) amortised.

        Raises `ValueError` if the vertices are in different trees.
        """
        number = exact(amount)
        if isinstance(number, Decimal) and number.is_infinite():
            raise ValueError(f"the amount must be finite, not {show(amount)}")
        first, second, root = self._ends_and_root(u, v)
        _paths.reroot(first)
        _paths.expose(second)
        _paths.add(second, number)
        _paths.reroot(root)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LinkCutTree):
            return NotImplemented
        return self._contents() == other._contents()

    def __reduce__(self) -> tuple[object, ...]:
        return LinkCutTree, (), self._contents()

    def __setstate__(self, contents: tuple[dict[V, V], dict[V, Exact]]) -> None:
        parents, values = contents
        self._nodes = {vertex: Node(vertex) for vertex in values}
        self._edge_count = 0
        for vertex, node in self._nodes.items():
            node.value = node.least = values[vertex]
        for child, parent in parents.items():
            self.link(child, parent)

    @recursive_repr("LinkCutTree(...)")
    def __repr__(self) -> str:
        parents, values = self._contents()
        shown = show_pairs((vertex, rounded(value)) for vertex, value in values.items())
        return f"LinkCutTree([{show_items(parents.items())}], values={{{shown}}})"

    def _contents(self) -> tuple[dict[V, V], dict[V, Exact]]:
        parents = dict(self._pairs())  # first, as it settles the pending additions
        return parents, {vertex: node.value for vertex, node in self._nodes.items()}

    def _pairs(self) -> Iterator[tuple[V, V]]:
        parents = _paths.parents(self._nodes.values())
        for vertex, node in self._nodes.items():
            if (parent := parents[node]) is not None:
                yield vertex, parent.label

    def _count_edges(self) -> int:
        return self._edge_count

    def _lower_end(self, u: object, v: object) -> Node[V] | None:
        """Find the child of the edge between `u` and `v`, if there is one."""
        first, second = self._nodes.get(u), self._nodes.get(v)
        if first is None or second is None:
            return None
        if _paths.parent(first) is second:
            return first
        return second if _paths.parent(second) is first else None

    def _add_ends(self, u: V, v: V) -> tuple[Node[V], Node[V]]:
        """Add whichever ends are new: all of them or, if comparing labels fails, none."""
        if len({u, v}) == 1:
            raise cycle_error(u, v)
        nodes, fresh = self._nodes, Node(u)
        child = nodes.setdefault(u, fresh)
        try:
            return child, nodes.setdefault(v, Node(v))
        except BaseException:
            if next(reversed(nodes.values())) is fresh:
                nodes.popitem()
            raise

    def _ends_and_root(self, u: V, v: V) -> tuple[Node[V], Node[V], Node[V]]:
        first = self._nodes[u]
        second = None if v is MISSING else self._nodes[v]
        root = _paths.root(first)
        if second is not None and _paths.root(second) is not root:
            raise different_trees_error(u, v)
        return first, second or root, root

    def _least(self, u: V, v: V) -> Node[V]:
        first, second, root = self._ends_and_root(u, v)
        _paths.reroot(first)
        _paths.expose(second)
        found = _paths.first_least(second)
        _paths.reroot(root)
        return found
