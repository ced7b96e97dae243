"""An undo tree as plain contents, for pickles and comparisons."""

from collections.abc import Iterable
from typing import Any

from persist._conventions._arguments import MISSING
from persist.history._tree._pickled_states import described, restored
from persist.history._tree._tree import NO_ID, Node, UndoTree, assemble

# id, parents, label, time, tags, redo: this order is part of the pickle format.
Entry = tuple[int, tuple[int, ...], str, float, tuple[str, ...], int]


def entry_of(tree: UndoTree, node: Node) -> Entry:
    return node.id, tree.parent_ids(node), node.label, node.time, node.tags, node.redo


def contents_of(tree: UndoTree) -> dict[str, Any]:
    nodes = list(tree.kept())
    contents = {
        "revisions": [entry_of(tree, node) for node in nodes],
        "states": [_stored_state(tree, node) for node in nodes],
        "head": tree.head.id,
        "next": tree.next_id(),
    }
    if meta := {node.id: node.metadata for node in nodes if node.meta is not None}:
        contents["meta"] = meta
    return contents


def restore_tree(contents: dict[str, Any]) -> UndoTree:
    states: dict[int, object] = {}
    for (id, parents, *_), stored in zip(contents["revisions"], contents["states"], strict=True):
        states[id] = restored(stored, states[parents[0]] if parents else None)
        if states[id] is MISSING:
            raise ValueError(f"revision {id} has no state")
    revisions = zip(contents["revisions"], states.values(), strict=True)
    return tree_of(revisions, contents["head"], contents["next"], contents.get("meta", {}))


def _stored_state(tree: UndoTree, node: Node) -> tuple[Any, ...]:
    parent = tree.find(node.parent)
    return described(None if parent is None else parent.state, node.state)


def tree_of(
    revisions: Iterable[tuple[Entry, object]], head_id: int, next_id: int, meta: dict[int, object]
) -> UndoTree:
    """Rebuild a tree from its entries, in order of id, their states, and any metadata by id."""
    nodes: dict[int, Node] = {}
    for (id, parents, label, time, tags, redo), state in revisions:
        parent, merged = (*parents, NO_ID, NO_ID)[:2]
        depth = nodes[parent].depth + 1 if parents else 0
        node = nodes[id] = Node(id, parent, merged, depth, label, time, state)
        node.tags, node.redo, node.meta = tags, redo, meta.get(id)
    if [NO_ID, *nodes, next_id] != sorted({NO_ID, *nodes, next_id}):
        raise ValueError("the ids of a history are out of order")
    for node in nodes.values():
        if node.redo != NO_ID and not (node.redo > node.id == nodes[node.redo].parent):
            raise ValueError(f"the redo of revision {node.id} is not its child")
    return assemble(list(nodes.values()), head_id, next_id)


def equal_trees(a: UndoTree, b: UndoTree) -> bool:
    if (a.head.id, a.count, a.next_id()) != (b.head.id, b.count, b.next_id()):
        return False
    return a.root_id == b.root_id and all(
        x is y or (entry_of(a, x), x.metadata, x.state) == (entry_of(b, y), y.metadata, y.state)
        for x, y in zip(a.kept(), b.kept(), strict=True)
    )
