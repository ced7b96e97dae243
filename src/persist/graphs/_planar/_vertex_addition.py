# build: compile
"""Decide planarity in linear time, by vertex addition on PC trees.

Shih and Hsu, "A new planarity test". Vertices are added in the postorder of a depth-first search.
Each connected piece of what has been added has a PC tree, whose leaves are the edges that leave
the piece and whose orders are those that its embeddings allow. The tree edge out of the piece is
the root. When a vertex is added, the leaves that reach it are *full* and the others *empty*. In
each tree the full leaves, the root among them, must be consecutive. They are then dropped, and
the rest of the terminal path becomes one C node below the new vertex.

A P node is a vertex, and only counts its children. A C node is the sentinel of a ring of P nodes,
and stands there for its own parent. Every node has two *slots*, `2 * node` and `2 * node + 1`, and
a ring joins slot to slot, so it has no direction and flips for free. Only the two ends of a ring
can find their C node. That is enough: a full leaf between two empty ones proves non-planarity.

The bound: a node that an addition visits is deleted, or is a P node that loses a child for good.
"""

from array import array
from typing import Final, final

from mypy_extensions import i32, i64

from persist._runtime._interrupts import pause_at
from persist._runtime._packed import vec

_NONE: Final = -1
_TRIMMED: Final = -2
_DELETED: Final = -1
_MOST_VERTICES: Final = (1 << 29) - 1
_MOST_ENDS: Final = (1 << 31) - 1


@final
class _Forest:
    """The PC trees of all pieces. Nodes below `count` are P nodes, and the rest are C nodes."""

    __slots__ = ("count", "parent", "children", "link", "below", "visitor", "partial", "roots")

    def __init__(self, count: i64) -> None:
        self.count = count
        # A P node, or _NONE for a member of a ring.
        self.parent = vec[i32]([_NONE] * (2 * count))
        # How many a P node has, leaves included. _DELETED for a full node of either kind.
        self.children = vec[i32]([0] * (2 * count))
        self.link = vec[i32]([0] * (4 * count))
        # By slot, during one addition: a child with both full and empty leaves, else _TRIMMED
        # where a ring has lost full children from that end.
        self.below = vec[i32]([_NONE] * (4 * count))
        # The last vertex whose addition climbed through the node.
        self.visitor = vec[i32]([_NONE] * (2 * count))
        # Stacks for one addition: where dropping stopped, and the trees that need restricting.
        self.partial = vec[i32]([0] * count)
        self.roots = vec[i32]([0] * count)

    def add(self, vertex: i64, edge: i64, following: vec[i32], ends: vec[i32]) -> bool:
        """Add a vertex, given the list of back edges into it. Return whether that is possible."""
        partial: i64 = 0
        while edge != _NONE:
            self.partial[partial] = i32(self.drop_leaf(i64(ends[edge]), vertex))
            partial += 1
            pause_at(partial)
            edge = i64(following[edge])

        roots: i64 = 0
        for index in range(partial):
            node = i64(self.partial[index])
            if node == vertex or self.children[node] == _DELETED:
                continue
            while self.visitor[node] != i32(vertex):
                self.visitor[node] = i32(vertex)
                if self.parent[node] == i32(vertex):
                    self.roots[roots] = i32(node)
                    roots += 1
                    break
                node = self.climb(node)
                if node == _NONE:
                    return False

        while roots:
            roots -= 1
            if not self.restrict(i64(self.roots[roots]), vertex):
                return False
        return True

    def drop_leaf(self, node: i64, vertex: i64) -> i64:
        """Delete a full leaf of a P node, and all that becomes full. Return where that stops."""
        children = self.children
        link = self.link
        while True:
            children[node] -= 1
            if children[node] > 0 or node == vertex:
                return node
            if self.parent[node] == _NONE:
                end = self.end_of(node)
                if end == _NONE:
                    return node  # A neighbour may yet take it along; if not, `climb` fails.
                self.below[end] = _TRIMMED
                ring = end >> 1
                while node != ring and children[node] == 0:
                    children[node] = _DELETED
                    self.unlink(end)
                    node = i64(link[end]) >> 1
                if node != ring:
                    return ring
                node = ring
            children[node] = _DELETED
            node = i64(self.parent[node])

    def end_of(self, node: i64) -> i64:
        """Return the slot of the C node beside a member of a ring, or _NONE if it is inside."""
        first = i64(self.link[2 * node])
        second = i64(self.link[2 * node + 1])
        if first >> 1 < self.count:
            return second if second >> 1 >= self.count else _NONE
        # An only child is at both ends, and must face the full side.
        if second >> 1 >= self.count and self.below[second] == _TRIMMED:
            return second
        return first

    def climb(self, node: i64) -> i64:
        """Record a partial node in its parent. Return the parent, or _NONE if no order fits."""
        parent = i64(self.parent[node])
        if parent == _NONE:
            slot = self.end_of(node)
            if slot == _NONE:
                return _NONE
        else:
            slot = 2 * parent
            if self.below[slot] != _NONE:
                slot += 1
                if self.below[slot] != _NONE:
                    return _NONE
        self.below[slot] = i32(node)
        return slot >> 1

    def restrict(self, root: i64, vertex: i64) -> bool:
        """Turn the terminal path of one tree into a C node below `vertex`, if it is a path."""
        # What lies above the lowest node over all the empty leaves is full, seen from there.
        apex = root
        while True:
            left = self.detach(2 * apex)
            right = self.detach(2 * apex + 1)
            if self.has_children(apex) or (left >= 0 and right >= 0):
                break
            apex = left if left >= 0 else right

        ring = self.count + root
        self.parent[ring] = i32(vertex)
        self.join(2 * ring, 2 * ring + 1)
        self.attach(2 * apex, 2 * ring)
        return self.unroll(left, 2 * ring) and self.unroll(right, 2 * ring + 1)

    def unroll(self, node: i64, end: i64) -> bool:
        """Move the empty children along one arm of the terminal path to one end of a ring."""
        while node >= 0:
            slot = 2 * node
            if self.below[slot] == _NONE:
                slot += 1
            elif self.below[slot + 1] != _NONE:
                return False  # The path forks, or a ring has full leaves at both ends.
            node = self.detach(slot)
            self.attach(slot, end)
        return True

    def detach(self, slot: i64) -> i64:
        """Remove and return the partial child recorded in a slot. Negative if there is none."""
        child = i64(self.below[slot])
        self.below[slot] = _NONE
        if child >= 0:
            if slot >> 1 < self.count:
                self.children[slot >> 1] -= 1
            else:
                self.unlink(slot)
        return child

    def attach(self, slot: i64, end: i64) -> None:
        """Put a P node, or a C node's children, at an end of a ring, with `slot` outermost."""
        node = slot >> 1
        if not self.has_children(node):
            return
        outer = slot
        inner = slot ^ 1
        if node < self.count:
            self.parent[node] = _NONE
        else:
            outer = i64(self.link[outer])
            inner = i64(self.link[inner])
        self.join(i64(self.link[end]), inner)
        self.join(end, outer)

    def has_children(self, node: i64) -> bool:
        if node < self.count:
            return self.children[node] > 0
        return i64(self.link[2 * node]) >> 1 != node

    def unlink(self, end: i64) -> None:
        """Remove the member at one end of a ring."""
        self.join(end, i64(self.link[i64(self.link[end]) ^ 1]))

    def join(self, first: i64, second: i64) -> None:
        self.link[first] = i32(second)
        self.link[second] = i32(first)


def is_planar(count: int, ends: "array[int]") -> bool:
    """Return whether a simple graph is planar. O(vertices + edges), worst case.

    The vertices are `range(count)`, and `ends` is u0, v0, u1, v1, ... with typecode "i".
    """
    if not 0 <= count <= _MOST_VERTICES or len(ends) > _MOST_ENDS:
        raise ValueError(f"cannot test a graph of {count} vertices and {len(ends) // 2} edges")
    if len(ends) % 2:
        raise ValueError("the last edge has only one end")
    return _search(count, vec[i32](ends))


def _search(count: i64, ends: vec[i32]) -> bool:
    """Search depth first, and add each vertex on leaving it."""
    # An edge is the position of its near end. It is on that vertex's `unexplored` list, and then,
    # if it is a back edge, on the `incoming` list of its far end. `following` links both.
    unexplored = vec[i32]([_NONE] * count)
    incoming = vec[i32]([_NONE] * count)
    following = vec[i32]([0] * len(ends))
    for edge in range(i64(len(ends))):
        pause_at(edge)
        vertex = i64(ends[edge])
        if vertex < 0 or vertex >= count:
            raise ValueError(f"vertex {vertex} is not in range({count})")
        following[edge] = unexplored[vertex]
        unexplored[vertex] = i32(edge)

    forest = _Forest(count)
    parent = forest.parent
    children = forest.children
    depth = vec[i32]([0] * count)
    steps: i64 = 0
    for start in range(count):
        if depth[start] != 0:
            continue
        depth[start] = 1
        vertex = start
        while vertex != _NONE:
            steps += 1
            pause_at(steps)
            edge = i64(unexplored[vertex])
            if edge == _NONE:
                if not forest.add(vertex, i64(incoming[vertex]), following, ends):
                    return False
                above = i64(parent[vertex])
                # A piece without leaves hangs from a bridge, and constrains nothing.
                if children[vertex] > 0:
                    children[above] += 1
                vertex = above
                continue
            unexplored[vertex] = following[edge]
            other = i64(ends[edge ^ 1])
            if depth[other] == 0:
                depth[other] = depth[vertex] + 1
                parent[other] = i32(vertex)
                vertex = other
            elif depth[other] < depth[vertex] - 1:
                children[vertex] += 1
                following[edge] = incoming[other]
                incoming[other] = i32(edge)
    return True
