# build: compile
"""A counted B-tree: its nodes, lookup, and the edits that follow one path.

A leaf is a plain list of items, and has height 0. No list changes once it is in a tree.

- All leaves are at one depth, and a node has 1 to WIDTH entries.
- A node has at least MIN_FILL entries, unless it is on the tree's left or right edge. So a slice
  only cuts two paths, and appending leaves full nodes behind.
- A root above height 1 has three children or more, or two that would not fit in one node.

So a tree of height h has a subtree of height h - 2 off its edges, and MIN_FILL ** (h - 1) items.
"""

from typing import Any, Final, final

from mypy_extensions import i64

from persist._arguments import is_same
from persist._interpreter import allow_interrupts

BITS: Final = 5
WIDTH: Final = 32
# Well under half, so that inserting and deleting at one place does not split and merge in turn.
MIN_FILL: Final = 8

_INTERRUPT_MASK: Final = 0xFFFF
_MAX_SHIFT: Final = 60
_MAX_TABLE_ENTRY: Final = 0x10FFFF
_POINT: Final = 32  # the binary places of `Branch.density`


@final
class Branch:
    """An inner node over `size` items.

    It is `regular` if all children but the last are full; an index's digits then lead to its child.
    In other nodes, the first read fills in a size table: `starts` has each child's first position,
    then `size`, and `density` is children per item. Threads that race to do so write the same.
    The table is a `str`, the one packed array of wide numbers that compiled code reads without a
    call. The few nodes too large for it are scanned.
    """

    __slots__ = ("children", "height", "size", "regular", "starts", "density")

    def __init__(self, children: list[Any], height: i64, size: i64, regular: bool) -> None:
        self.children: Final[list[Any]] = children
        self.height: Final[i64] = height
        self.size: Final[i64] = size
        self.regular: Final[bool] = regular
        self.starts: str = ""
        self.density: i64 = 0


def size_of(node: Any) -> i64:
    if isinstance(node, list):  # one flag to test, where a failed test for `Branch` is a search
        return len(node)
    inner: Branch = node
    return inner.size


def entries_of(node: Any) -> list[Any]:
    if isinstance(node, list):
        return node
    inner: Branch = node
    return inner.children


def sized_branch(children: list[Any], height: i64, size: i64) -> Branch:
    last: i64 = len(children) - 1
    shift = height * BITS
    regular = shift <= _MAX_SHIFT and (size - size_of(children[last])) >> shift == last
    return Branch(children, height, size, regular)


def branch(children: list[Any], height: i64) -> Branch:
    size: i64 = 0
    for child in children:
        size += size_of(child)
    return sized_branch(children, height, size)


def node_of(entries: list[Any], height: i64) -> object:
    if height == 0:
        return entries
    return branch(entries, height)


def build(items: list[Any], count: i64) -> Branch:
    """Make a tree of the first `count` items, with full nodes everywhere but on its right edge."""
    nodes = items
    height: i64 = 0
    while height == 0 or count > WIDTH:
        parents: list[Any] = []
        start: i64 = 0
        while start < count:
            parents.append(node_of(nodes[start : min(start + WIDTH, count)], height))
            start += WIDTH
            if not start & _INTERRUPT_MASK:
                allow_interrupts()
        nodes = parents
        count = len(nodes)
        height += 1
    return branch(nodes, height)


def _fill_table(node: Branch) -> None:
    starts = [chr(0)]
    position: i64 = 0
    for child in node.children:
        position += size_of(child)
        starts.append(chr(position))
    count: i64 = len(node.children)
    node.starts = "".join(starts)
    node.density = (count << _POINT) // node.size  # last: it says that the table is there


def _look_up(node: Branch, index: i64) -> tuple[i64, i64]:
    # Children are of similar sizes, so the guess is seldom more than a step away.
    slot = (index * node.density) >> _POINT
    starts = node.starts
    start: i64 = ord(starts[slot])
    if start <= index:
        stop: i64 = ord(starts[slot + 1])
        while stop <= index:
            slot += 1
            start = stop
            stop = ord(starts[slot + 1])
    while start > index:
        slot -= 1
        start = ord(starts[slot])
    return slot, index - start


def locate(node: Branch, index: i64) -> tuple[i64, i64]:
    """Return the slot of the child that holds `index`, and the index within that child.

    This makes no size table: a node whose sizes are being edited is often not visited again.
    """
    if node.regular:
        shift = node.height * BITS
        slot = index >> shift
        return slot, index - (slot << shift)
    if node.density:
        return _look_up(node, index)
    return _scan(node, index)


def _locate_irregular(node: Branch, index: i64) -> tuple[i64, i64]:
    """Locate, and leave a size table for the next time."""
    if not node.density:
        if node.size > _MAX_TABLE_ENTRY:
            return _scan(node, index)
        _fill_table(node)
    return _look_up(node, index)


def _scan(node: Branch, index: i64) -> tuple[i64, i64]:
    children = node.children
    if index < node.size >> 1:
        slot: i64 = 0
        size = size_of(children[slot])
        while index >= size:
            index -= size
            slot += 1
            size = size_of(children[slot])
        return slot, index
    slot = len(children)
    index -= node.size
    while index < 0:
        slot -= 1
        index += size_of(children[slot])
    return slot, index


def find_leaf(node: Branch, index: i64) -> tuple[list[Any], i64]:
    """Return the leaf that holds `index`, and the index within it."""
    shift = node.height * BITS
    while True:
        if node.regular:
            slot = index >> shift
            index -= slot << shift
        else:
            slot, index = _locate_irregular(node, index)
        child = node.children[int(slot)]  # with an `int`, the read is inlined
        if shift == BITS:
            return child, index
        node = child
        shift -= BITS


def with_item(node: Branch, index: i64, item: object) -> Branch:
    """Replace the item at `index`. Return `node` itself if that changes nothing."""
    slot, index = locate(node, index) if node.regular else _locate_irregular(node, index)
    old = node.children[int(slot)]
    new: object = leaf_with(old, index, item) if node.height == 1 else with_item(old, index, item)
    return node if new is old else _with_child(node, slot, new)


def leaf_with(leaf: list[Any], index: i64, item: object) -> list[Any]:
    if is_same(leaf[int(index)], item):
        return leaf
    leaf = leaf.copy()
    leaf[index] = item
    return leaf


def with_leaf(node: Branch, index: i64, leaf: list[Any]) -> Branch:
    """Put `leaf` in the place of the equally long leaf that holds `index`."""
    slot, index = locate(node, index)
    if node.height == 1:
        return _with_child(node, slot, leaf)
    return _with_child(node, slot, with_leaf(node.children[slot], index, leaf))


def _with_child(node: Branch, slot: i64, child: object) -> Branch:
    """Replace a child with one of the same size, so that the size table still serves."""
    children = node.children.copy()
    children[slot] = child
    result = Branch(children, node.height, node.size, node.regular)
    if node.density:
        result.starts = node.starts
        result.density = node.density
    return result


def last_leaf(node: Branch) -> list[Any]:
    while node.height > 1:
        node = node.children[-1]
    leaf: list[Any] = node.children[-1]
    return leaf


def lift(node: object, height: i64, target: i64) -> Branch:
    """Put a chain of only children over a node of `height`, up to a greater height `target`."""
    size = size_of(node)
    result = sized_branch([node], height + 1, size)
    while result.height < target:
        result = sized_branch([result], result.height + 1, size)
    return result


def push_leaf(root: Branch, leaf: list[Any]) -> Branch:
    """Add a leaf after the last one, which must have MIN_FILL items."""
    pushed = _push_below(root, leaf)
    if pushed is not None:
        return pushed
    return branch([root, lift(leaf, 0, root.height)], root.height + 1)


def _push_below(node: Branch, leaf: list[Any]) -> Branch | None:
    size = node.size + len(leaf)
    if node.height > 1:
        last = _push_below(node.children[-1], leaf)
        if last is not None:
            children = node.children.copy()
            children[-1] = last
            return Branch(children, node.height, size, node.regular)
    if len(node.children) == WIDTH:
        return None
    child: object = leaf if node.height == 1 else lift(leaf, 0, node.height - 1)
    return sized_branch(node.children + [child], node.height, size)


def spliced(leaf: list[Any], start: i64, count: i64, items: list[Any]) -> list[Any]:
    """Copy a leaf, with `items` in the place of `count` items from `start`."""
    if count == 0 and len(items) == 1:
        result = leaf + items  # of the final length, so that `insert` need not allocate
        result.insert(start, result.pop())
        return result
    return leaf[:start] + items + leaf[start + count :]


def edit_leaf(root: Branch, start: i64, count: i64, items: list[Any]) -> Branch | None:
    """Splice up to WIDTH items into one leaf. Return None if more leaves would have to change."""
    node = _edit_below(root, start, count, items)
    if node is None or len(node.children) <= WIDTH:
        return node
    halves: list[Any] = [node]
    _split_child(halves, 0, node.height)
    return sized_branch(halves, node.height + 1, node.size)


def _edit_below(node: Branch, start: i64, count: i64, items: list[Any]) -> Branch | None:
    """The result may have one child too many, for the caller to split."""
    slot, start = locate(node, start)
    growth: i64 = len(items) - count
    child: object
    if node.height == 1:
        leaf: list[Any] = node.children[slot]
        if start + count > len(leaf) or (growth < 0 and len(leaf) + growth < MIN_FILL):
            return None
        child = spliced(leaf, start, count, items)
    else:
        child = _edit_below(node.children[slot], start, count, items)
        if child is None:
            return None
    children = node.children.copy()
    children[slot] = child
    if len(entries_of(child)) > WIDTH:
        _split_child(children, slot, node.height - 1)
    return sized_branch(children, node.height, node.size + growth)


def _split_child(children: list[Any], slot: i64, height: i64) -> None:
    entries = entries_of(children[slot])
    half = len(entries) >> 1
    children[slot] = node_of(entries[:half], height)
    children.insert(slot + 1, node_of(entries[half:], height))
