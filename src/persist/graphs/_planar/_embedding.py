# build: compile
"""Embed a graph in the plane, in linear time.

The method is Boyer and Myrvold's, "On the Cutting Edge: Simplified O(n) Planarity by Edge
Addition". Vertices are numbered in depth-first order, and each tree edge starts as a *block* of
its own. From the last vertex to the first, the back edges that come up to the vertex are added,
joining and flipping blocks so that all that has yet to reach an ancestor stays on an outer face.

While `v` is in hand, a vertex is *pertinent* if it has yet to reach `v`, and *exposed* if it has
yet to reach an ancestor of `v`, by a back edge or through a block that hangs from it.

The block of child `c` hangs from a *root*, `count + c`, which stands in for the parent until the
block is merged. Edge `k` has *arcs* `2k` and `2k + 1`. The two ends of the rotation of `w`, which
lie on the outer face if `w` does, are its *ports*, `2w` and `2w + 1`. -1 means none.
"""

from array import array
from typing import final

from mypy_extensions import i32, i64

from persist._runtime._interrupts import pause_at
from persist._runtime._packed import vec


def embed(count: int, ends: "array[int]") -> list[list[int]] | None:
    """Return each vertex's neighbours in rotation order, or `None` if not planar. O(V + E).

    `ends` is u0, v0, u1, v1, ... of a simple graph on the vertices `range(count)`.
    """
    embedder = Embedder(count, ends)
    return embedder.rotations() if embedder.add_back_edges() else None


def _unset(size: i64) -> vec[i32]:
    return vec[i32]([-1] * size)


@final
class Embedder:
    """A partial embedding. All but `original` speaks of vertices by their depth-first numbers."""

    __slots__ = (
        "count", "original", "parent", "least", "low", "target", "first_down", "next_down",
        "first_child", "next_child", "turn", "end", "link", "face", "pending", "visited",
        "first_block", "last_block", "next_block", "descents", "vertex", "stuck",
    )  # fmt: skip

    def __init__(self, count: i64, ends: "array[int]") -> None:
        arcs: i64 = len(ends)
        self.count = count
        self.original = _unset(count)
        self.parent = _unset(count)
        self.least = _unset(count)  # the first of a vertex and what its back edges reach
        self.low = _unset(count)  # the least `least` in a subtree
        self.target = _unset(arcs)
        self.first_down = _unset(count)  # lists of the back edges' arcs from each ancestor
        self.next_down = _unset(arcs)
        self.first_child = _unset(count)  # lists by rising `low`; merged ones are dropped lazily
        self.next_child = _unset(count)
        self.turn = _unset(count)  # set once a child's block is merged: 1 if flipped, else 0
        self.end = _unset(4 * count)  # the arc at each port
        self.link = _unset(2 * arcs)  # at 2 * arc + side, the next arc towards that side's port
        self.face = _unset(4 * count)  # the next port on the outer face, skipping some idle ones
        self.pending = _unset(count)  # the arc from the vertex in hand that is yet to be added
        self.visited = _unset(2 * count)
        self.first_block = _unset(count)  # lists of children with pertinent blocks, exposed last
        self.last_block = _unset(count)
        self.next_block = _unset(count)
        self.descents = _unset(2 * count)  # a stack of pairs: port entered, root's port left
        self.vertex: i64 = -1  # the vertex in hand
        self.stuck: i64 = -1  # after a failure, the child whose block barred the way
        self._search(vec[i32](ends))
        self._sort_children()

    def add_back_edges(self) -> bool:
        """Complete the embedding, or stop at the first sign that there is none."""
        v = self.count - 1
        while v >= 0:
            pause_at(v)
            self.vertex = v
            arc = i64(self.first_down[v])
            while arc >= 0:
                self._walk_up(arc)
                arc = i64(self.next_down[arc])
            child = i64(self.first_block[v])
            self.first_block[v] = -1
            while child >= 0:
                if not self._walk_down(self.count + child):
                    return False
                child = i64(self.next_block[child])
            arc = i64(self.first_down[v])
            while arc >= 0:
                w = i64(self.target[arc])
                if self.pending[w] >= 0:
                    while i64(self.parent[w]) != v:
                        w = i64(self.parent[w])
                    self.stuck = w
                    return False
                arc = i64(self.next_down[arc])
            v -= 1
        return True

    def rotations(self) -> list[list[int]]:
        """Read the completed embedding, under the caller's numbers."""
        rings: list[list[int]] = [[] for _ in range(self.count)]
        sides = vec[i32]([0] * self.count)
        for w in range(self.count):
            pause_at(w)
            parent = i64(self.parent[w])
            side: i64 = 0
            if parent >= 0:
                side = i64(sides[parent])
                if self.turn[w] < 0:
                    self._read(2 * (self.count + w) + side, rings[self.original[parent]])
                else:
                    side ^= i64(self.turn[w])
                sides[w] = i32(side)
            self._read(2 * w + side, rings[self.original[w]])
        return rings

    def neighbours(self, w: i64) -> list[int]:
        """Return the neighbours of a vertex or root within its block, from port to port."""
        found: list[int] = []
        arc = i64(self.end[2 * w])
        while arc >= 0:
            found.append(self.target[arc])
            arc = i64(self.link[2 * arc + 1])
        return found

    def is_pertinent(self, w: i64) -> bool:
        return self.pending[w] >= 0 or self.first_block[w] >= 0

    def is_exposed(self, w: i64) -> bool:
        return i64(self.least[w]) < self.vertex or self.exposed_child(w) >= 0

    def exposed_child(self, w: i64) -> i64:
        """Return an unmerged child whose subtree reaches above the vertex in hand, or -1."""
        child = i64(self.first_child[w])
        while child >= 0 and self.turn[child] >= 0:
            child = i64(self.next_child[child])
            self.first_child[w] = i32(child)
        if child >= 0 and i64(self.low[child]) < self.vertex:
            return child
        return -1

    def _read(self, port: i64, ring: list[int]) -> None:
        arc = i64(self.end[port])
        while arc >= 0:
            ring.append(self.original[i64(self.target[arc])])
            arc = i64(self.link[2 * arc + (~port & 1)])

    def _search(self, ends: vec[i32]) -> None:
        """Number the vertices, make a block of each tree edge, and list the back edges."""
        unexplored = _unset(self.count)
        following = _unset(len(ends))
        for arc in range(i64(len(ends))):
            following[arc] = unexplored[i64(ends[arc])]
            unexplored[i64(ends[arc])] = i32(arc)
        number = _unset(self.count)
        numbered: i64 = 0
        for start in range(self.count):
            if number[start] >= 0:
                continue
            v = numbered
            numbered += 1
            number[start] = self.least[v] = self.low[v] = i32(v)
            self.original[v] = i32(start)
            while v >= 0:
                here = i64(self.original[v])
                parent = i64(self.parent[v])
                arc = i64(unexplored[here])
                if arc < 0:
                    self.low[v] = min(self.low[v], self.least[v])
                    if parent >= 0:
                        self.low[parent] = min(self.low[parent], self.low[v])
                    v = parent
                    continue
                unexplored[here] = following[arc]
                there = i64(ends[arc ^ 1])
                w = i64(number[there])
                if w < 0:
                    w = numbered
                    numbered += 1
                    number[there] = self.least[w] = self.low[w] = i32(w)
                    self.original[w] = i32(there)
                    self._add_tree_edge(v, w, arc)
                    v = w
                elif w < parent:
                    self.least[v] = min(self.least[v], i32(w))
                    self.target[arc] = i32(w)
                    self.target[arc ^ 1] = i32(v)
                    self.next_down[arc ^ 1] = self.first_down[w]
                    self.first_down[w] = i32(arc ^ 1)

    def _add_tree_edge(self, parent: i64, child: i64, arc: i64) -> None:
        root = self.count + child
        self.parent[child] = self.target[arc ^ 1] = i32(parent)
        self.target[arc] = i32(child)
        self.end[2 * root] = self.end[2 * root + 1] = i32(arc)
        self.end[2 * child] = self.end[2 * child + 1] = i32(arc ^ 1)
        self._join(2 * root, 2 * child + 1)
        self._join(2 * root + 1, 2 * child)

    def _sort_children(self) -> None:
        buckets = _unset(self.count)
        following = _unset(self.count)
        for w in range(self.count):
            following[w] = buckets[i64(self.low[w])]
            buckets[i64(self.low[w])] = i32(w)
        for rank in range(self.count):
            w = i64(buckets[self.count - 1 - rank])
            while w >= 0:
                parent = i64(self.parent[w])
                if parent >= 0:
                    self.next_child[w] = self.first_child[parent]
                    self.first_child[parent] = i32(w)
                w = i64(following[w])

    def _walk_up(self, arc: i64) -> None:
        """Mark the blocks between the two ends of a back edge as pertinent."""
        v = self.vertex
        w = i64(self.target[arc])
        self.pending[w] = i32(arc)
        # Going both ways round each block costs only twice the shorter way.
        left, right = 2 * w, 2 * w + 1
        while w != v:
            x, y = left >> 1, right >> 1
            if i64(self.visited[x]) == v or i64(self.visited[y]) == v:
                return
            self.visited[x] = self.visited[y] = i32(v)
            child = max(x, y) - self.count
            if child < 0:
                left, right = i64(self.face[left ^ 1]), i64(self.face[right ^ 1])
                continue
            w = i64(self.parent[child])
            self.next_block[child] = -1
            if self.first_block[w] < 0:
                self.first_block[w] = self.last_block[w] = i32(child)
            elif i64(self.low[child]) < v:
                self.next_block[i64(self.last_block[w])] = i32(child)
                self.last_block[w] = i32(child)
            else:
                self.next_block[child] = self.first_block[w]
                self.first_block[w] = i32(child)
            left, right = 2 * w, 2 * w + 1

    def _walk_down(self, root: i64) -> bool:
        """Add back edges each way round a block, never passing an exposed vertex.

        Return `False` if stopped inside a lower block, which both ways bar.
        """
        for start in range(2 * root, 2 * root + 2):
            depth: i64 = 0
            port = i64(self.face[start])
            while port >> 1 != root:
                w = port >> 1
                arc = i64(self.pending[w])
                if arc >= 0:
                    while depth > 0:
                        depth -= 2
                        self._merge(i64(self.descents[depth]), i64(self.descents[depth + 1]))
                    self._attach(start, arc, arc)
                    self._attach(port, arc ^ 1, arc ^ 1)
                    self._join(start, port)
                    self.pending[w] = -1
                if self.first_block[w] >= 0:
                    way = self._way_down(self.count + i64(self.first_block[w]))
                    self.descents[depth] = i32(port)
                    self.descents[depth + 1] = i32(way)
                    depth += 2
                    port = i64(self.face[way])
                elif not self.is_exposed(w):
                    port = i64(self.face[port ^ 1])
                elif depth > 0:
                    self.stuck = (i64(self.descents[depth - 1]) >> 1) - self.count
                    return False
                else:
                    self._join(start, port)  # no later walk need pass the idle vertices between
                    break
        return True

    def _way_down(self, root: i64) -> i64:
        """Choose a port of `root`: towards a pertinent vertex, unexposed if possible."""
        x, y = i64(self.face[2 * root]) >> 1, i64(self.face[2 * root + 1]) >> 1
        if self.is_pertinent(x) and not (self.is_exposed(x) and self.is_pertinent(y)):
            return 2 * root
        return 2 * root + 1

    def _merge(self, port: i64, way: i64) -> None:
        """Merge a root, left by `way`, into the vertex that was entered by `port`."""
        child = (way >> 1) - self.count
        self.first_block[port >> 1] = self.next_block[child]
        self._join(port, i64(self.face[way ^ 1]))
        self.turn[child] = 0
        if port & 1 == way & 1:
            # Only the root is reversed now; the rest of the block follows when it is read.
            self.turn[child] = 1
            arc = i64(self.end[way & -2])
            while arc >= 0:
                after = self.link[2 * arc + 1]
                self.link[2 * arc + 1] = self.link[2 * arc]
                self.link[2 * arc] = after
                arc = i64(after)
        self._attach(port, i64(self.end[way]), i64(self.end[way ^ 1]))

    def _attach(self, port: i64, inner: i64, outer: i64) -> None:
        """Extend a rotation at `port` by the run of arcs from `inner` to `outer`."""
        side = port & 1
        old = i64(self.end[port])
        self.link[2 * old + side] = i32(inner)
        self.link[2 * inner + (side ^ 1)] = i32(old)
        self.end[port] = i32(outer)

    def _join(self, port: i64, other: i64) -> None:
        self.face[port] = i32(other)
        self.face[other] = i32(port)
