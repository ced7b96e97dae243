# build: compile
"""Two sparse radix trees over node numbers: one of packed links, one of elements.

Both are made of rows, which the collector leaves alone while they hold plain data; that makes old
versions cheap to keep. A tree's `shift` is the number of bits used below its root.
A subtree with nothing in it is the shared blank of its height, so space follows the live nodes.

While the nodes in use are the lowest ones, the elements of an unfinished last leaf may wait in a
*tail* beside their table, so that adding one copies no path.

Under Dietz's method `shift` is FLAT, and each table is a `PersistentArray` with a cell for each
node. The forest reads and writes both kinds through the same functions.
"""

from typing import Any, Final, final

from mypy_extensions import i64

from persist._runtime._packed import read_i32_le
from persist._runtime._tuples import Row, replaced, replaced_two, row_item, row_of, with_triple

BITS: Final = 4
WIDTH: Final = 16
MASK: Final = 15
LEAF_BITS: Final = 5
LEAF_WIDTH: Final = 32
LEAF_MASK: Final = 31
MAX_SHIFT: Final = 29
FLAT: Final = 0
VACANT: Final = object()

# A cell of the link table is three signed 32-bit fields, at these offsets.
UP: Final = 0
YOUNGEST: Final = 4
OLDER: Final = 8
CELL: Final = 12
Cell = tuple[i64, i64, i64, i64]  # a node, then its fields
BLANK_CELL: Final = bytes(CELL)


@final
class Vacancy:
    """An unused node of a flat element table. `following` is the next such node, or -1."""

    __slots__ = ("following",)

    def __init__(self, following: i64) -> None:
        self.following: Final = following


def _blanks(leaf: object, tail: list[object]) -> list[Any]:
    blanks = [leaf]
    for _ in range(LEAF_BITS, MAX_SHIFT + 1, BITS):
        blanks.append(row_of([blanks[-1]] * WIDTH + tail))
    return blanks


# By height. Each row of the element table ends with the number of elements below it.
BLANK_LINKS: Final = _blanks(bytes(CELL * LEAF_WIDTH), [])
BLANK_ELEMENTS: Final = _blanks(row_of([VACANT] * LEAF_WIDTH + [0]), [0])


def height_of(shift: i64) -> i64:
    return (shift - LEAF_BITS + BITS) >> 2


def leaf_of(tree: Any, shift: i64, node: i64) -> Any:
    if shift == FLAT:
        return tree[node]
    while shift >= LEAF_BITS:
        tree = row_item(tree, (node >> shift) & MASK)
        shift -= BITS
    return tree


def element_at(elements: Any, tail: Row, shift: i64, node: i64) -> Any:
    if shift == FLAT:
        return elements[node]
    if len(tail) and node >= count_of(elements):
        return row_item(tail, node & LEAF_MASK)
    return row_item(leaf_of(elements, shift, node), node & LEAF_MASK)


def field(leaf: bytes, node: i64, offset: i64) -> i64:
    if len(leaf) == CELL:
        return i64(read_i32_le(leaf, offset))
    return i64(read_i32_le(leaf, (node & LEAF_MASK) * CELL + offset))


def with_cell(links: Any, shift: i64, node: i64, up: i64, youngest: i64, older: i64) -> Any:
    if shift < LEAF_BITS:
        if shift == FLAT:
            return links.set(node, with_triple(BLANK_CELL, 0, CELL, up, youngest, older))
        at = (node & LEAF_MASK) * CELL
        return with_triple(links, at, at + CELL, up, youngest, older)
    slot = (node >> shift) & MASK
    child = with_cell(row_item(links, slot), shift - BITS, node, up, youngest, older)
    return replaced(links, slot, child)


def with_cells(links: Any, shift: i64, one: Cell, other: Cell) -> Any:
    """Write two cells, copying the common part of their paths once."""
    if shift < LEAF_BITS:
        return _write(_write(links, shift, one), shift, other)
    slot = (one[0] >> shift) & MASK
    other_slot = (other[0] >> shift) & MASK
    shift -= BITS
    if slot == other_slot:
        return replaced(links, slot, with_cells(row_item(links, slot), shift, one, other))
    child = _write(row_item(links, slot), shift, one)
    other_child = _write(row_item(links, other_slot), shift, other)
    return replaced_two(links, slot, child, other_slot, other_child)


def _write(links: Any, shift: i64, cell: Cell) -> Any:
    node, up, youngest, older = cell
    return with_cell(links, shift, node, up, youngest, older)


def pruned(links: Any, shift: i64, node: i64) -> Any:
    """Put blanks in place of the empty subtrees on the path to `node`."""
    if shift == FLAT:
        return links
    blank = BLANK_LINKS[height_of(shift)]
    if shift < LEAF_BITS:
        return blank if links == blank else links
    slot = (node >> shift) & MASK
    children = replaced(links, slot, pruned(row_item(links, slot), shift - BITS, node))
    for child in children:
        if child is not row_item(blank, 0):
            return children
    return blank


def changed_leaves(one: Any, other: Any, shift: i64, start: i64, starts: list[int]) -> None:
    """List the first node of each leaf that two link tables do not share."""
    if one is other:
        return
    if shift < LEAF_BITS:
        starts.append(start)
        return
    for slot in range(i64(WIDTH)):
        changed_leaves(one[slot], other[slot], shift - BITS, start + (slot << shift), starts)


def with_element(elements: Any, shift: i64, node: i64, element: object, growth: i64) -> Any:
    if shift == FLAT:
        return elements.set(node, element)
    count = count_of(elements) + growth
    if count == 0:
        return BLANK_ELEMENTS[height_of(shift)]
    if shift < LEAF_BITS:
        return replaced_two(elements, node & LEAF_MASK, element, LEAF_WIDTH, count)
    slot = (node >> shift) & MASK
    child = with_element(row_item(elements, slot), shift - BITS, node, element, growth)
    return replaced_two(elements, slot, child, WIDTH, count)


def with_tail(elements: Row, tail: Row, shift: i64) -> Row:
    """Move `tail` into the table."""
    if not len(tail):
        return elements
    if shift < LEAF_BITS:
        return _element_leaf(list(tail))
    count = count_of(elements)
    slot = count >> shift
    child = with_tail(row_item(elements, slot), tail, shift - BITS)
    return replaced_two(elements, slot, child, WIDTH, count + len(tail))


def first_free(elements: Row, shift: i64) -> i64:
    """Return the lowest unused node of a table that is not full."""
    node: i64 = 0
    one: i64 = 1
    while shift >= LEAF_BITS:
        slot: i64 = 0
        while count_of(row_item(elements, slot)) == one << shift:
            slot += 1
        elements = row_item(elements, slot)
        node += slot << shift
        shift -= BITS
    while row_item(elements, node & LEAF_MASK) is not VACANT:
        node += 1
    return node


def count_of(elements: Row) -> i64:
    count: i64 = row_item(elements, len(elements) - 1)
    return count


def _element_leaf(items: list[Any]) -> Row:
    return row_of(items + [VACANT] * (LEAF_WIDTH - len(items)) + [len(items)])


def element_table(items: list[Any], shift: i64) -> Any:
    """Make the table in which node i holds `items[i]`."""
    if not items:
        return BLANK_ELEMENTS[height_of(shift)]
    if shift < LEAF_BITS:
        return _element_leaf(items)
    span = 1 << int(shift)
    children = [element_table(items[i * span : (i + 1) * span], shift - BITS) for i in range(WIDTH)]
    children.append(len(items))
    return row_of(children)
