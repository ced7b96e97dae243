"""The splay tree of Sleator and Tarjan, splayed from the bottom up.

Keys are in symmetric order, and there is no other invariant. A search only records its path, and
the splay that follows compares nothing, so a comparison that raises moves nothing. Nodes have no
parent links: there are no cycles, and the interpreter frees a deep chain of them iteratively.
"""

from __future__ import annotations

from typing import Any, TypeVar, final

from persist.mutable._ordered_sets._base import CoreSet, OrderedCore

K = TypeVar("K")


class Node:
    __slots__ = ("key", "left", "right")

    def __init__(self, key: Any) -> None:
        self.key = key
        self.left: Node | None = None
        self.right: Node | None = None


def rotate(child: Node, parent: Node) -> None:
    """Lift `child` over `parent`. The caller repairs the link from above."""
    if parent.left is child:
        parent.left, child.right = child.right, parent
    else:
        parent.right, child.left = child.left, parent


def relink(parent: Node, old: Node, new: Node) -> None:
    if parent.left is old:
        parent.left = new
    else:
        parent.right = new


def splay(path: list[Node]) -> Node:
    """Rotate the last node of `path` into the place of the first, and return it."""
    node = path.pop()
    while len(path) >= 2:
        parent, grandparent = path.pop(), path.pop()
        if (grandparent.left is parent) == (parent.left is node):  # zig-zig
            rotate(parent, grandparent)
            rotate(node, parent)
        else:  # zig-zag
            rotate(node, parent)
            relink(grandparent, parent, node)
            rotate(node, grandparent)
        if path:
            relink(path[-1], grandparent, node)
    if path:  # zig
        rotate(node, path.pop())
    return node


def spine(top: Node | None, rightward: bool) -> list[Node]:
    """Return the path from `top` to the greatest key under it, or to the least."""
    path = []
    while top is not None:
        path.append(top)
        top = top.right if rightward else top.left
    return path


class SplayCore(OrderedCore[Any]):
    __slots__ = ("root",)

    def __init__(self) -> None:
        self.root: Node | None = None

    def search(self, key: Any) -> tuple[list[Node], int]:
        """Return the path towards `key`, and the sign of `key` against its last node."""
        path, side, node = [], 0, self.root
        while node is not None:
            path.append(node)
            if key < node.key:
                side, node = -1, node.left
            elif node.key < key:
                side, node = 1, node.right
            else:
                return path, 0
        return path, side

    def contains(self, key: Any) -> bool:
        path, side = self.search(key)
        if not path:
            return False
        self.root = splay(path)  # a failed search must pay for its path too
        return side == 0

    def add(self, key: Any) -> bool:
        path, side = self.search(key)
        absent = side != 0 or not path
        if absent:
            leaf = Node(key)
            if side < 0:
                path[-1].left = leaf
            elif side > 0:
                path[-1].right = leaf
            path.append(leaf)
        self.root = splay(path)
        return absent

    def discard(self, key: Any) -> bool:
        if not self.contains(key):
            return False
        old = self.root
        assert old is not None
        if old.left is None:
            self.root = old.right
        else:
            self.root = splay(spine(old.left, rightward=True))
            self.root.right = old.right
        return True

    def successor(self, key: Any) -> Any:
        return self.neighbour(key, 1)

    def predecessor(self, key: Any) -> Any:
        return self.neighbour(key, -1)

    def neighbour(self, key: Any, direction: int) -> Any:
        """Splay and return the nearest key on one side of `key`, if there is one."""
        if self.root is None:
            return None
        if key is None:
            path = spine(self.root, rightward=direction < 0)
        else:
            path, side = self.search(key)
            root = self.root = splay(path)
            if side == -direction:
                return root.key
            beyond = root.right if direction > 0 else root.left
            if beyond is None:
                return None
            path = [root, *spine(beyond, rightward=direction < 0)]
        self.root = splay(path)
        return self.root.key


@final
class SplayTree(CoreSet[K]):
    """A mutable ordered set that moves each key that is asked for to its root.

    Searches and updates take O(log n) amortised, and O(n) at worst. If q out of m searches are for
    one key, each of those costs O(1 + log(m / q)) amortised. Visiting all keys in order costs O(n).
    Every search rearranges the tree, even if it fails, but that does not disturb an iterator. Keys
    need only `<`.

    >>> from persist.mutable import SplayTree
    >>> words = SplayTree(["pear", "fig", "apple"])
    >>> "fig" in words, words.successor("fig"), words.min()
    (True, 'pear', 'apple')
    """

    __slots__ = ()

    def _new_core(self) -> OrderedCore[K]:
        return SplayCore()
