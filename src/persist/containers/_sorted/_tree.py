# build: compile
"""A counted B+ tree, updated by copying paths.

All leaves are at one depth. A node has at most `WIDTH` slots and, but for the root, at least half
as many; a root branch has two. Neither nodes nor their rows ever change, so rows are shared too.
Every `key` here is a sort key. An item is whatever the owner keeps for a key. Keys may tie only in
a tree that is updated by `_ties`.
"""

from collections.abc import Callable
from typing import Any, Final, TypeAlias, cast, final

from mypy_extensions import i64

from persist._conventions._arguments import MISSING
from persist._runtime._collector import settle
from persist._runtime._interrupts import pause_at
from persist._runtime._tuples import (
    Row,
    inserted,
    joined,
    removed,
    replaced,
    row_from,
    row_item,
    row_of,
    row_slice,
)
from persist.containers._sorted._keys import check_key, check_tie, is_tie, less
from persist.containers._sorted._probes import ABOVE, BELOW, UNKNOWN, place_beside

WIDTH: Final = 16

Resolve = Callable[[Any, Any], object]
"""Given the old and the new item of one key, return the item to keep."""


@final
class Leaf:
    """`items[i]` belongs to `keys[i]`."""

    __slots__ = ("keys", "items", "size")

    def __init__(self, keys: Row, items: Row) -> None:
        self.keys: Final = keys
        self.items: Final = items
        self.size: Final[i64] = len(keys)
        settle(self)


@final
class Branch:
    """`keys[i]` is the least key below `children[i]`, and `size` counts the items below."""

    __slots__ = ("keys", "children", "size")

    def __init__(self, keys: Row, children: "tuple[Node, ...]", size: i64) -> None:
        self.keys: Final = keys
        self.children: Final = children
        self.size: Final = size
        settle(self)


Node: TypeAlias = Branch | Leaf

EMPTY: Final = Leaf((), ())


def branch_of(children: tuple[Node, ...]) -> Branch:
    size: i64 = 0
    for child in children:
        size += child.size
    return Branch(row_of([child.keys[0] for child in children]), children, size)


def height(node: Node) -> i64:
    """Count the levels of branches."""
    levels: i64 = 0
    while isinstance(node, Branch):
        node = node.children[0]
        levels += 1
    return levels


def count_up_to(keys: Row, key: object, low: i64) -> i64:
    """Count the keys that are not above `key`, taking the first `low` as such."""
    high: i64 = len(keys)
    if high <= WIDTH:
        # Reading a number costs more than comparing it, and the reads of a scan overlap.
        while low < high:
            place = place_beside(keys, low, key)
            if place == BELOW:
                return low
            if place == UNKNOWN:
                break
            low += 1
    while low < high:
        middle = (low + high) >> 1
        if less(key, row_item(keys, middle)):
            high = middle
        else:
            low = middle + 1
    return low


def count_below(keys: Row, key: object, low: i64) -> i64:
    """Count the keys that are below `key`, taking the first `low` as such."""
    high: i64 = len(keys)
    if high <= WIDTH:
        while low < high:
            place = place_beside(keys, low, key)
            if place == UNKNOWN:
                break
            if place != ABOVE:
                return low
            low += 1
    while low < high:
        middle = (low + high) >> 1
        if less(row_item(keys, middle), key):
            low = middle + 1
        else:
            high = middle
    return low


def _index_of(keys: Row, key: object) -> i64:
    index = count_up_to(keys, key, 0) - 1
    if index < 0:
        return -1
    nearest = row_item(keys, index)
    if not less(nearest, key) and is_tie(nearest, key):
        return index
    return -1


def find(node: Node, key: object) -> Any:
    """Return the item of `key`, or `MISSING`. A key that cannot be compared is absent."""
    try:
        while isinstance(node, Branch):
            node = row_item(node.children, count_up_to(node.keys, key, 1) - 1)
        index = _index_of(node.keys, key)
    except TypeError:
        return MISSING
    return MISSING if index < 0 else row_item(node.items, index)


def _bound(keys: Row, key: object, low: i64, with_key: bool) -> i64:
    return count_up_to(keys, key, low) if with_key else count_below(keys, key, low)


def _leaf_bound(keys: Row, key: object, with_key: bool) -> i64:
    """Do `_bound`, and refuse a key that has no order with the one that it was taken to tie."""
    index = _bound(keys, key, 0, with_key)
    if with_key:
        if index and not less(row_item(keys, index - 1), key):
            check_tie(keys[index - 1], key)
    elif index < len(keys) and not less(key, keys[index]):
        check_tie(keys[index], key)
    return index


def neighbour(node: Node, key: object, above: bool, inclusive: bool, want_key: bool) -> Any:
    """Return the item (or the key) nearest to `key` on one side, or `MISSING`."""
    check_key(key)
    with_key = above != inclusive
    following: Node | None = None
    while isinstance(node, Branch):
        index = _bound(node.keys, key, 1, with_key)
        if above and index < len(node.children):
            following = node.children[index]
        node = row_item(node.children, index - 1)
    index = _leaf_bound(node.keys, key, with_key)
    if not above:
        index -= 1
        if index < 0:
            return MISSING
    elif index == node.size:
        if following is None:
            return MISSING
        node, index = following, 0
        while isinstance(node, Branch):
            node = node.children[0]
    return row_item(node.keys if want_key else node.items, index)


def floor(root: Node, key: object) -> Any:
    """Return the item of the greatest key at or below `key`, or `MISSING`."""
    return neighbour(root, key, False, True, False)


def lower(root: Node, key: object) -> Any:
    """Return the item of the greatest key below `key`, or `MISSING`."""
    return neighbour(root, key, False, False, False)


def ceiling(root: Node, key: object) -> Any:
    """Return the item of the least key at or above `key`, or `MISSING`."""
    return neighbour(root, key, True, True, False)


def higher(root: Node, key: object) -> Any:
    """Return the item of the least key above `key`, or `MISSING`."""
    return neighbour(root, key, True, False, False)


def rank(node: Node, key: object) -> i64:
    """Count the keys below `key`."""
    return bisect(node, key, False)


def bisect(node: Node, key: object, with_key: bool) -> i64:
    """Count the keys below `key`, and if `with_key` its ties. Refuse one that has no order."""
    check_key(key)
    leaf, before = _leaf_of(node, key, with_key)
    return before + _leaf_bound(leaf.keys, key, with_key)


def rank_among(node: Node, key: object, with_key: bool) -> i64:
    """Do `bisect` for a key that is only sought, and so need not be in order with the others."""
    leaf, before = _leaf_of(node, key, with_key)
    return before + _bound(leaf.keys, key, 0, with_key)


def _leaf_of(node: Node, key: object, with_key: bool) -> tuple[Leaf, i64]:
    before: i64 = 0
    while isinstance(node, Branch):
        index = _bound(node.keys, key, 1, with_key) - 1
        for passed in range(index):
            before += node.children[passed].size
        node = node.children[index]
    return node, before


def select(node: Node, position: i64) -> tuple[Leaf, i64]:
    """Return the leaf that holds `position`, which must be in range, and the index in it."""
    while isinstance(node, Branch):
        for child in node.children:
            if position < child.size:
                node = child
                break
            position -= child.size
    return node, position


def put(root: Node, key: object, item: object, resolve: Resolve | None) -> Node:
    """Add `key`. If it is present, keep what `resolve` chooses, or without one the old item.

    Return `root` itself if nothing changes.
    """
    check_key(key)
    return as_root(_put(root, key, item, resolve))


def _put(node: Node, key: object, item: object, resolve: Resolve | None) -> Node:
    if isinstance(node, Branch):
        index = count_up_to(node.keys, key, 1) - 1
        child: Node = row_item(node.children, index)
        changed = _put(child, key, item, resolve)
        return node if changed is child else with_child(node, index, changed)
    keys = node.keys
    index = count_up_to(keys, key, 0)
    if not index or less(row_item(keys, index - 1), key):
        return Leaf(inserted(keys, index, key), inserted(node.items, index, item))
    check_tie(row_item(keys, index - 1), key)
    old = row_item(node.items, index - 1)
    kept = old if resolve is None else resolve(old, item)
    return node if kept is old else Leaf(keys, replaced(node.items, index - 1, kept))


def remove(root: Node, key: object) -> Node:
    """Remove `key`. Return `root` itself if it is absent, as `find` judges that."""
    try:
        return as_root(_remove(root, key))
    except TypeError:
        return root


def _remove(node: Node, key: object) -> Node:
    if isinstance(node, Branch):
        index = count_up_to(node.keys, key, 1) - 1
        child: Node = row_item(node.children, index)
        changed = _remove(child, key)
        return node if changed is child else with_child(node, index, changed)
    index = _index_of(node.keys, key)
    if index < 0:
        return node
    return Leaf(removed(node.keys, index), removed(node.items, index))


def with_child(node: Branch, index: i64, child: Node) -> Branch:
    """Replace a child by one of any width, and mend that. The result's width is left to mend."""
    keys, children = node.keys, node.children
    old: Node = row_item(children, index)
    size = node.size + child.size - old.size
    if len(child.keys) < WIDTH // 2:
        if index:
            index -= 1
            child = fused(children[index], child)
        else:
            child = fused(child, children[1])
        keys, children = removed(keys, index + 1), removed(children, index + 1)
    if len(child.keys) > WIDTH:
        child, upper = halves(child)
        keys = inserted(keys, index + 1, upper.keys[0])
        children = inserted(children, index + 1, upper)
    least = row_item(child.keys, 0)
    if least is not row_item(keys, index):
        keys = replaced(keys, index, least)
    return Branch(keys, replaced(children, index, child), size)


def fused(left: Node, right: Node) -> Node:
    """Make one node, of any width, from two of one height."""
    keys = joined(left.keys, right.keys)
    if isinstance(left, Branch):
        children = joined(left.children, cast(Branch, right).children)
        return Branch(keys, children, left.size + right.size)
    return Leaf(keys, joined(left.items, cast(Leaf, right).items))


def slots(node: Node, start: i64, stop: i64) -> Node:
    """Make a node of some of the slots of another."""
    if isinstance(node, Branch):
        return branch_of(row_slice(node.children, start, stop))
    return Leaf(row_slice(node.keys, start, stop), row_slice(node.items, start, stop))


def halves(node: Node) -> tuple[Node, Node]:
    width: i64 = len(node.keys)
    return slots(node, 0, width >> 1), slots(node, width >> 1, width)


def as_root(node: Node) -> Node:
    """Mend the width of a top node, by adding or dropping a level."""
    if len(node.keys) > WIDTH:
        return branch_of(row_of(list(halves(node))))
    if isinstance(node, Branch) and len(node.children) == 1:
        return node.children[0]
    return node if node.size else EMPTY


def build(keys: list[Any], items: list[Any]) -> Node:
    """Make a tree of checked, ascending keys, in O(n). The lists are copied."""
    if not keys:
        return EMPTY
    runs = _even_runs(len(keys))
    level: list[Node] = [Leaf(row_from(keys, a, b), row_from(items, a, b)) for a, b in runs]
    while len(level) > 1:
        level = [branch_of(row_from(level, a, b)) for a, b in _even_runs(len(level))]
    return level[0]


def _even_runs(length: int) -> list[tuple[int, int]]:
    """Cut `range(length)` into nodes with room to spare, so that few updates split one."""
    count = max(-(-length // WIDTH), length // (WIDTH * 3 // 4))
    return [(length * run // count, length * (run + 1) // count) for run in range(count)]


def build_unsorted(keys: list[Any], items: list[Any], resolve: Resolve | None) -> Node:
    """Make the tree that `put` of each key in turn would. O(n log n), or O(n) if they ascend."""
    for key in keys:
        check_key(key)
    distinct: list[Any] = []
    kept: list[Any] = []
    for step, index in enumerate(sorted(range(len(keys)), key=keys.__getitem__)):
        key = keys[index]
        if not step or less(distinct[-1], key):
            distinct.append(key)
            kept.append(items[index])
        else:
            check_tie(key, distinct[-1])
            if resolve is not None:
                kept[-1] = resolve(kept[-1], items[index])
        pause_at(step)
    return build(distinct, kept)
