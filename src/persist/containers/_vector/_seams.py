# build: compile
"""Cut trees and join them. Only the nodes along a cut or a seam are copied."""

from typing import Any

from mypy_extensions import i64

from persist.containers._vector._tree import (
    MIN_FILL,
    WIDTH,
    Branch,
    entries_of,
    last_leaf,
    lift,
    locate,
    node_of,
    push_leaf,
    size_of,
    sized_branch,
)


def cut(root: Branch, start: i64, stop: i64) -> Branch:
    """Return the tree of a range that is not empty."""
    return _lower(_cut_branch(root, start, stop))


def _cut_node(node: Any, start: i64, stop: i64) -> object:
    if isinstance(node, Branch):
        return _cut_branch(node, start, stop)
    leaf: list[Any] = node
    return leaf if stop - start == len(leaf) else leaf[start:stop]


def _cut_branch(node: Branch, start: i64, stop: i64) -> Branch:
    if stop - start == node.size:
        return node
    first, first_index = locate(node, start)
    last, last_index = locate(node, stop - 1)
    children = node.children[first : last + 1]
    if first == last:
        children[0] = _cut_node(children[0], first_index, last_index + 1)
    else:
        if first_index:
            child = children[0]
            children[0] = _cut_node(child, first_index, size_of(child))
        if stop < node.size:
            children[last - first] = _cut_node(children[last - first], 0, last_index + 1)
    return sized_branch(children, node.height, stop - start)


def _lower(root: Branch) -> Branch:
    """Remove the levels that a root does not need."""
    while root.height > 1 and len(root.children) <= 2:
        first: Branch = root.children[0]
        if len(root.children) == 1:
            root = first
            continue
        second: Branch = root.children[1]
        if len(first.children) + len(second.children) > WIDTH:
            break
        root = sized_branch(first.children + second.children, first.height, root.size)
    return root


def add_leaf(root: Branch | None, leaf: list[Any]) -> Branch:
    """Add 1 to WIDTH items at the end."""
    if root is None:
        return lift(leaf, 0, 1)
    if len(last_leaf(root)) >= MIN_FILL:
        return push_leaf(root, leaf)
    return join(root, [], lift(leaf, 0, root.height))


def join(left: Branch, between: list[Any], right: Branch) -> Branch:
    """Concatenate two trees, with up to WIDTH items between them."""
    if left.height < right.height:
        left = lift(left, left.height, right.height)
    elif right.height < left.height:
        right = lift(right, right.height, left.height)
    height = left.height
    size = left.size + len(between) + right.size
    nodes = _mend(left.children, between, right.children, height - 1)
    if len(nodes) <= WIDTH:
        return _lower(sized_branch(nodes, height, size))
    parents: list[Any] = [None, None]
    _regroup(parents, 0, 2, nodes, height, size)
    return sized_branch(parents, height + 1, size)


def _mend(lefts: list[Any], between: list[Any], rights: list[Any], height: i64) -> list[Any]:
    """Concatenate two rows of nodes of `height`, and fill the nodes where they meet.

    Those two were on edges, so they may be nearly empty; then a neighbour is merged in as well.
    It has MIN_FILL entries, or else it is on an outer edge, and so will the merged node be.
    Where there is no neighbour, the rows are so short that they are on an outer edge too.
    """
    nodes = lefts + rights
    start: i64 = len(lefts) - 1
    stop = start + 2
    before = entries_of(nodes[start])
    after = entries_of(nodes[start + 1])
    size = size_of(nodes[start]) + len(between) + size_of(nodes[start + 1])
    if height == 0:
        # Leaves that are full enough stay as they are.
        if len(before) >= MIN_FILL and len(after) >= MIN_FILL:
            if len(between) >= MIN_FILL:
                nodes.insert(start + 1, between)
            elif between:
                _regroup(nodes, start, start + 1, before + between, 0, 0)
            return nodes
        is_short = size < MIN_FILL
    else:
        # Mending the level below can make one node of three.
        is_short = len(before) + len(after) - 2 < MIN_FILL
    if is_short:
        if start > 0:
            start -= 1
            before = entries_of(nodes[start]) + before
            size += size_of(nodes[start])
        elif stop < len(nodes):
            after = after + entries_of(nodes[stop])
            size += size_of(nodes[stop])
            stop += 1
    if height > 0:
        entries = _mend(before, between, after, height - 1)
    else:
        entries = before + between + after if between else before + after
    _regroup(nodes, start, stop, entries, height, size)
    return nodes


def _regroup(
    nodes: list[Any], start: i64, stop: i64, entries: list[Any], height: i64, size: i64
) -> None:
    """Replace `nodes[start:stop]` with as few nodes as hold `entries`, evenly filled.

    `size` counts the items under `entries`, and is not read for leaves.
    """
    count: i64 = len(entries)
    done: i64 = 0
    groups = (count + WIDTH - 1) // WIDTH
    while groups:
        node: object
        if groups > 1:
            share = (count - done) // groups
            node = node_of(entries[done : done + share], height)
            done += share
            size -= size_of(node)
        else:
            rest = entries[done:count] if done else entries
            node = sized_branch(rest, height, size) if height else rest
        if start < stop:
            nodes[start] = node
        else:
            nodes.insert(start, node)
        start += 1
        groups -= 1
    while start < stop:
        nodes.pop(start)
        stop -= 1
