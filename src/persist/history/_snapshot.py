"""An undo tree as plain contents, for pickles and comparisons."""

from collections.abc import Iterable
from typing import Any

from persist.history._tree import NO_ID, Node, UndoTree, assemble

# id, parents, label, time, tags, redo: this order is part of the pickle format.
Entry = tuple[int, tuple[int, ...], str, float, tuple[str, ...], int]


def entry_of(tree: UndoTree, node: Node) -> Entry:
    return node.id, tree.parent_ids(node), node.label, node.time, node.tags, node.redo


def snapshot_of(tree: UndoTree) -> dict[str, Any]:
    nodes = [node for node in tree.nodes if node is not None]
    return {
        "revisions": [entry_of(tree, node) for node in nodes],
        "states": [node.state for node in nodes],
        "head": tree.head.id,
        "next": tree.next_id(),
    }


def restore_tree(snapshot: dict[str, Any]) -> UndoTree:
    revisions = zip(snapshot["revisions"], snapshot["states"], strict=True)
    return tree_of(revisions, snapshot["head"], snapshot["next"])


def tree_of(revisions: Iterable[tuple[Entry, object]], head_id: int, next_id: int) -> UndoTree:
    """Rebuild a tree from its entries, in order of id, and their states."""
    nodes: dict[int, Node] = {}
    for (id, parents, label, time, tags, redo), state in revisions:
        parent, merged = (*parents, NO_ID, NO_ID)[:2]
        depth = nodes[parent].depth + 1 if parents else 0
        node = nodes[id] = Node(id, parent, merged, depth, label, time, state)
        node.tags, node.redo = tags, redo
    return assemble(list(nodes.values()), head_id, next_id)


def equal_trees(a: UndoTree, b: UndoTree) -> bool:
    if (a.head.id, a.root_id, a.next_id()) != (b.head.id, b.root_id, b.next_id()):
        return False
    return all(
        x is y
        or (
            x is not None
            and y is not None
            and (entry_of(a, x), x.state) == (entry_of(b, y), y.state)
        )
        for x, y in zip(a.nodes, b.nodes, strict=True)
    )
