"""The difference of two undo trees as rows, and a tree with another process's rows taken in."""

from collections.abc import Iterator

from persist.containers import Vector
from persist.history._file._ledger import Ledger
from persist.history._file._queries import Rows
from persist.history._file._replay_costs import StoredState
from persist.history._file._rows import DamageError, SqlRow, node_of
from persist.history._tree._tree import NO_ID, Child, Deferred, Node, UndoTree
from persist.nested._shared import align


def changed_nodes(old: UndoTree, new: UndoTree) -> tuple[list[Node], list[int]]:
    """List the revisions to write, and the ids of those to delete."""
    if new.count == old.count + 1 and new.root_id == old.root_id and new.head.id == old.next_id():
        # A commit that frees nothing touches only the new revision's parents.
        return [new.node(new.head.parent), new.head], []
    if old.is_sparse() or new.is_sparse():
        changed = [node for node in new.kept() if old.find(node.id) is not node]
        return changed, [node.id for node in old.kept() if new.find(node.id) is None]
    hunks = align(old.nodes, new.nodes)
    before = _nodes_in(old, [hunk[:2] for hunk in hunks])
    after = _nodes_in(new, [hunk[2:] for hunk in hunks])
    return list(after), [node.id for node in before if new.find(node.id) is None]


def _nodes_in(tree: UndoTree, ranges: list[tuple[int, int]]) -> Iterator[Node]:
    return (node for start, stop in ranges for node in tree.nodes[start:stop] if node is not None)


def with_rows(
    old: UndoTree, rows: Rows, ledger: Ledger, stored: dict[int, StoredState]
) -> UndoTree:
    """Take in the rows that changed. `stored` says, by revision, which states `old` has."""
    tree, head = old._copy(), rows.head
    if head.next_revision < old.next_id() or any(
        not rows.root <= row[0] < head.next_revision for row in rows.revisions
    ):
        raise DamageError("its ids are out of range")
    gap: Vector[Node | None] = Vector([None])
    tree.nodes += gap * (head.next_revision - old.next_id())
    root = old.find(rows.root)
    if root is None:
        raise DamageError("its first revision is not one that it had before")
    for id in {*(rows.deleted or ()), *(node.id for node in old.outside(root))}:
        if (node := old.find(id)) is not None:
            _remove(tree, node)
    for row in rows.revisions:
        if row[4] not in ledger.stored:
            raise DamageError(f"the state of revision {row[0]} is missing")
        known = old.find(row[0])
        is_kept = known is not None and stored[row[0]].row_id == row[4]
        _take(tree, row, known.held if known and is_kept else Deferred(ledger, row[4]), ledger)
    for row in rows.revisions:  # only now, as a tag may have moved to an older revision
        _tag(tree, tree.node(row[0]))
    if tree.count != head.revisions or (target := tree.find(head.revision)) is None:
        raise DamageError("its list of changes does not fit its revisions")
    _check_links(old, tree, rows)
    if root.id != tree.root_id:
        dropped = root.depth - tree.root_depth
        tree.line = tree.line[dropped:] if tree._is_on_line(root) else Vector([root.id])
        tree.nodes = tree.nodes[root.id - tree.root_id :]
        tree.root_id, tree.root_depth = root.id, root.depth
    return tree.moved_to(target)


def _check_links(old: UndoTree, tree: UndoTree, rows: Rows) -> None:
    """Check the revisions that changed, and those next to the deleted ones."""
    ids = [row[0] for row in rows.revisions]
    for gone in filter(None, map(old.find, rows.deleted or ())):
        if gone.id == rows.root or any(child.id != rows.root for child in tree.branches(gone)):
            raise DamageError(f"revision {gone.id} is missing")
        ids.append(gone.parent)
    for node in filter(None, map(tree.find, ids)):
        child = tree.find(node.redo)
        is_leaf = node.redo == NO_ID and not tree.branches(node)
        if not is_leaf and (child is None or child.parent != node.id):
            raise DamageError(f"the redo of revision {node.id} is not its child")


def _remove(tree: UndoTree, node: Node) -> None:
    tree.nodes = tree.nodes.set(node.id - tree.root_id, None)
    tree.count -= 1
    _untag(tree, node)


def _tag(tree: UndoTree, node: Node) -> None:
    for name in node.tags:
        if name in tree.tags:
            raise DamageError(f"revision {node.id} repeats a tag")
        tree.tags = tree.tags.set(name, node.id)


def _untag(tree: UndoTree, node: Node) -> None:
    for name in node.tags:
        if tree.tags.get(name) == node.id:
            tree.tags = tree.tags.delete(name)


def _take(tree: UndoTree, row: SqlRow, held: object, ledger: Ledger) -> None:
    read = node_of(row, None, held, ledger.hold_meta)
    known, parent = tree.find(read.id), tree.find(row[1])
    if known is not None:
        node = known.copy()
        _untag(tree, known)
        if known.redo != read.redo and tree._is_on_line(known):
            tree._cut_line_after(known)
    else:
        if parent is None:
            raise DamageError(f"the parent of revision {read.id} is missing")
        node = node_of(row, parent, held, ledger.hold_meta)
        for id in node.parent, node.merged:
            if (elder := tree.find(id)) is not None:
                elder = elder.copy()
                elder.children = Child(node.id, elder.children)
                tree._put(elder)
        tree.count += 1
    node.label, node.time, node.held = read.label, read.time, held
    node.tags, node.redo, node.meta = read.tags, read.redo, read.meta
    tree._put(node)
