# build: compile
"""Small AVL trees of integers, changed in place. An update returns the new root."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr


@final
@mypyc_attr(acyclic=True)
class Node:
    __slots__ = ("height", "key", "left", "right")

    def __init__(self, key: int) -> None:
        self.key = key
        self.height: i64 = 1
        self.left: Node | None = None
        self.right: Node | None = None


def floor(node: Node | None, key: int) -> int:
    found = -1
    while node is not None:
        if node.key <= key:
            found = node.key
            node = node.right
        else:
            node = node.left
    return found


def ceiling(node: Node | None, key: int) -> int:
    found = -1
    while node is not None:
        if node.key >= key:
            found = node.key
            node = node.left
        else:
            node = node.right
    return found


def collect(node: Node | None, nodes: list[Node]) -> None:
    """Append the nodes in order."""
    while node is not None:
        collect(node.left, nodes)
        nodes.append(node)
        node = node.right


def build(nodes: list[Node], start: i64, stop: i64) -> Node | None:
    """Link a run of nodes, which are in order, into a balanced tree."""
    if start == stop:
        return None
    middle = (start + stop) >> 1
    node = nodes[middle]
    node.left = build(nodes, start, middle)
    node.right = build(nodes, middle + 1, stop)
    return _measured(node)


def insert(node: Node | None, key: int) -> Node:
    """Add a key that is absent."""
    if node is None:
        return Node(key)
    if key < node.key:
        child = node.left = insert(node.left, key)
    else:
        child = node.right = insert(node.right, key)
    return node if child.height < node.height else _balanced(node)


def delete(node: Node | None, key: int) -> Node | None:
    if node is None:
        return None
    if key < node.key:
        node.left = delete(node.left, key)
    elif key > node.key:
        node.right = delete(node.right, key)
    elif node.right is None:
        return node.left
    else:
        node.key = ceiling(node.right, key)
        node.right = delete(node.right, node.key)
    return _balanced(node)


def _height(node: Node | None) -> i64:
    return 0 if node is None else node.height


def _measured(node: Node) -> Node:
    left, right = _height(node.left), _height(node.right)
    node.height = (left if left > right else right) + 1
    return node


def _balanced(node: Node) -> Node:
    left, right = node.left, node.right
    if left is not None and left.height > _height(right) + 1:
        inner = left.right
        if inner is not None and inner.height > _height(left.left):
            left = _lift_right(left, inner)
        return _lift_left(node, left)
    if right is not None and right.height > _height(left) + 1:
        inner = right.left
        if inner is not None and inner.height > _height(right.right):
            right = _lift_left(right, inner)
        return _lift_right(node, right)
    return _measured(node)


def _lift_left(node: Node, left: Node) -> Node:
    node.left = left.right
    left.right = _measured(node)
    return _measured(left)


def _lift_right(node: Node, right: Node) -> Node:
    node.right = right.left
    right.left = _measured(node)
    return _measured(right)
