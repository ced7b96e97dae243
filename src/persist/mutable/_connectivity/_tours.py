# build: compile
"""Euler tours in AVL trees, packed into one array.

A tour is a cyclic sequence with a node for each vertex, two for each tree edge, and one for each
end of a spare (non-tree) edge, which sits among the visits to its vertex. A node is the offset of
its record; 0 is the empty tree. Every operation is O(log n) in the worst case, apart from growth.
"""

from typing import Final, final

from mypy_extensions import i32, i64

from persist._runtime._packed import append, vec

LEFT: Final = 0
RIGHT: Final = 1
PARENT: Final = 2
HEIGHT: Final = 3
VERTICES: Final = 4  # in the subtree, as are the next two
LEAST_TREE: Final = 5
LEAST_SPARE: Final = 6
MARK: Final = 7
RECORD: Final = 8

# A mark is one of these two, the number of a spare edge, or the complement of that of a tree edge.
NO_EDGE: Final = (1 << 31) - 1
VERTEX: Final = NO_EDGE - 1


@final
class Tours:
    __slots__ = ("cells", "free")

    def __init__(self) -> None:
        self.cells = vec[i32]([0, 0, 0, 0, 0, NO_EDGE, NO_EDGE, NO_EDGE])
        self.free: i64 = 0  # unused records are chained by `LEFT`

    def new(self, mark: i64) -> i64:
        """Make a tour of one node."""
        node = self.free
        if node:
            self.free = i64(self.cells[node + LEFT])
        else:
            node = len(self.cells)
            if node >= VERTEX - RECORD:
                raise MemoryError("the graph is too large for 32-bit tours")
            for _ in range(RECORD):
                self.cells = append(self.cells, 0)
        self.cells[node + MARK] = i32(mark)
        self.cells[node + PARENT] = 0
        return self._set(0, node, 0)

    def root(self, node: i64) -> i64:
        cells = self.cells
        while cells[node + PARENT]:
            node = i64(cells[node + PARENT])
        return node

    def size(self, node: i64) -> i64:
        return i64(self.cells[self.root(node) + VERTICES])

    def least_tree_edge(self, node: i64) -> i64:
        return i64(self.cells[self.root(node) + LEAST_TREE])

    def least_spare_edge(self, node: i64) -> i64:
        return i64(self.cells[self.root(node) + LEAST_SPARE])

    def mark(self, node: i64, mark: i64) -> None:
        self.cells[node + MARK] = i32(mark)
        self._repair(node)

    def link(self, u: i64, v: i64, mark: i64) -> tuple[i64, i64]:
        """Splice the tour of `v` into that of `u`. Return the edge's nodes, the marked first."""
        down, up = self.new(mark), self.new(NO_EDGE)
        before, after = self._split(v)
        inner = self._join(self._concat(after, before), v, 0)
        before, after = self._split(u)
        self._join(self._join(before, u, 0), down, self._join(inner, up, after))
        return down, up

    def cut(self, down: i64, up: i64) -> None:
        before, after = self._split(down)
        if self.root(up) == before:
            before = self._split(up)[0]
        else:
            after = self._split(up)[1]
        self._concat(before, after)
        self._release(down)
        self._release(up)

    def attach(self, vertex: i64, mark: i64) -> i64:
        """Put a new node right after `vertex`."""
        node = self.new(mark)
        cells = self.cells
        parent = vertex
        side: i64 = RIGHT
        while cells[parent + side]:
            parent = i64(cells[parent + side])
            side = LEFT
        cells[parent + side] = i32(node)
        self._repair(parent)
        return node

    def detach(self, node: i64) -> None:
        before, after = self._split(node)
        self._concat(before, after)
        self._release(node)

    def _release(self, node: i64) -> None:
        self.cells[node + LEFT] = i32(self.free)
        self.free = node

    def _set(self, left: i64, node: i64, right: i64) -> i64:
        """Give `node` its children and their totals. The parent of the empty tree is scratch."""
        cells = self.cells
        cells[node + LEFT] = i32(left)
        cells[node + RIGHT] = i32(right)
        cells[left + PARENT] = i32(node)
        cells[right + PARENT] = i32(node)
        vertices = cells[left + VERTICES] + cells[right + VERTICES]
        tree = min(cells[left + LEAST_TREE], cells[right + LEAST_TREE])
        spare = min(cells[left + LEAST_SPARE], cells[right + LEAST_SPARE])
        mark = cells[node + MARK]
        if mark == VERTEX:
            vertices += 1
        elif mark < 0:
            tree = min(tree, ~mark)
        else:
            spare = min(spare, mark)
        cells[node + HEIGHT] = max(cells[left + HEIGHT], cells[right + HEIGHT]) + 1
        cells[node + VERTICES] = vertices
        cells[node + LEAST_TREE] = tree
        cells[node + LEAST_SPARE] = spare
        return node

    def _balance(self, left: i64, node: i64, right: i64) -> i64:
        """`_set`, for heights that differ by two at most. Return the new top."""
        cells = self.cells
        lean = cells[left + HEIGHT] - cells[right + HEIGHT]
        if -1 <= lean <= 1:
            return self._set(left, node, right)
        if lean > 0:
            outer, inner = i64(cells[left + LEFT]), i64(cells[left + RIGHT])
            if cells[outer + HEIGHT] >= cells[inner + HEIGHT]:
                return self._set(outer, left, self._set(inner, node, right))
            low, high = i64(cells[inner + LEFT]), i64(cells[inner + RIGHT])
            return self._set(self._set(outer, left, low), inner, self._set(high, node, right))
        inner, outer = i64(cells[right + LEFT]), i64(cells[right + RIGHT])
        if cells[outer + HEIGHT] >= cells[inner + HEIGHT]:
            return self._set(self._set(left, node, inner), right, outer)
        low, high = i64(cells[inner + LEFT]), i64(cells[inner + RIGHT])
        return self._set(self._set(left, node, low), inner, self._set(high, right, outer))

    def _repair(self, node: i64) -> None:
        """Restore balance and totals from `node` up."""
        cells = self.cells
        while node:
            parent = i64(cells[node + PARENT])
            top = self._balance(i64(cells[node + LEFT]), node, i64(cells[node + RIGHT]))
            cells[top + PARENT] = i32(parent)
            if parent and top != node:
                side: i64 = LEFT if i64(cells[parent + LEFT]) == node else RIGHT
                cells[parent + side] = i32(top)
            node = parent

    def _join(self, left: i64, node: i64, right: i64) -> i64:
        """Make one tree, in time for the difference in height. Recurs to that depth."""
        cells = self.cells
        lean = cells[left + HEIGHT] - cells[right + HEIGHT]
        if lean > 1:
            right = self._join(i64(cells[left + RIGHT]), node, right)
            node, left = left, i64(cells[left + LEFT])
        elif lean < -1:
            left = self._join(left, node, i64(cells[right + LEFT]))
            node, right = right, i64(cells[right + RIGHT])
        top = self._balance(left, node, right)
        cells[top + PARENT] = 0
        return top

    def _split(self, node: i64) -> tuple[i64, i64]:
        """Take `node` out, and return the trees of what was before and after it."""
        cells = self.cells
        before, after = i64(cells[node + LEFT]), i64(cells[node + RIGHT])
        cells[before + PARENT] = 0
        cells[after + PARENT] = 0
        parent = i64(cells[node + PARENT])
        while parent:
            above = i64(cells[parent + PARENT])
            if i64(cells[parent + LEFT]) == node:
                after = self._join(after, parent, i64(cells[parent + RIGHT]))
            else:
                before = self._join(i64(cells[parent + LEFT]), parent, before)
            node, parent = parent, above
        return before, after

    def _concat(self, before: i64, after: i64) -> i64:
        if not before or not after:
            return before + after
        cells = self.cells
        while cells[before + RIGHT]:
            before = i64(cells[before + RIGHT])
        return self._join(self._split(before)[0], before, after)
