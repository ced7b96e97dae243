# build: compile
"""The five operations. Nothing here recurses, and no loop moves more than 10 items.

The comments on each function speak of the front; when `front` is false it does the mirror image.
"""

from typing import Any

from persist.containers._deque._buffer import (
    EMPTY,
    GREEN,
    ORANGE,
    RED,
    Buffer,
    Stored,
    add,
    drop,
    peek,
    pour,
    split,
)
from persist.containers._deque._paths import (
    LEFT,
    LONE,
    ONLY,
    RIGHT,
    Cell,
    Chain,
    Node,
    Pair,
    Path,
    chain_weight,
    child_of,
    close,
    lone,
    lone_node,
    oriented,
)


def first(chain: Chain, front: bool) -> object:
    assert chain is not None
    path = chain.side(front) if isinstance(chain, Pair) else chain
    return peek(path.top().side(front), front)


def push(chain: Chain, item: object, front: bool) -> Chain:
    """Add an item. No label changes, so the deque stays as regular as it was."""
    if isinstance(chain, Path):
        return _push_on_path(chain, item, front)
    if chain is None:
        return lone(add(EMPTY, item, front))
    return chain.with_side(_push_on_path(chain.side(front), item, front), front)


def _push_on_path(path: Path, item: object, front: bool) -> Path:
    node, cell = path.top(), path.body
    node = node.with_side(add(node.side(front), item, front), front, node.colour)
    if cell is None:
        return Path(None, node, path.rest)
    return Path(Cell(node, cell.sibling, cell.next), path.tail, path.rest)


def concat(left: Chain, right: Chain) -> Chain:
    """Join two deques. The result is as regular as they both are."""
    if left is None or right is None:
        return right if left is None else left  # case L0 empty
    if isinstance(left, Path) and _is_too_few(left):
        return _push_all(left.tail.prefix, right, True)  # case L0 left
    if isinstance(right, Path) and _is_too_few(right):
        return _push_all(right.tail.prefix, left, False)  # case L0 right
    return Pair(_as_side(left, True), _as_side(right, False))


def _is_too_few(path: Path) -> bool:
    return path.top().kind == LONE and path.tail.prefix.size < 7


def _push_all(few: Buffer, chain: Chain, front: bool) -> Chain:
    while few.size:
        chain = push(chain, peek(few, not front), front)
        few = drop(few, not front)
    return chain


def _as_side(chain: Path | Pair, front: bool) -> Path:
    """Turn a whole deque into one LEFT triple, whose path has the colour of its first."""
    kind = LEFT if front else RIGHT
    back = not front
    if isinstance(chain, Path):
        node = chain.top()
        two, rest = split(node.side(back), back, 2)
        if node.kind == LONE:
            return Path(None, oriented(kind, GREEN, rest, two, front), None)  # case L1
        child = push(child_of(chain), rest, back)  # case L2
        return close(oriented(kind, node.colour, node.side(front), two, front), child)

    node, child = chain.side(front).top(), child_of(chain.side(front))
    prefix, seam, colour = node.side(front), node.side(back), node.colour
    if child is None:
        prefix, seam = add(prefix, peek(seam, front), back), drop(seam, front)  # case L4
        colour = ORANGE
    other = chain.side(back)
    two, rest = split(other.top().side(back), back, 2)
    seam = pour(seam, other.top().side(front), front)
    middle = child_of(other)
    weight = seam.weight + chain_weight(middle) + rest.weight
    stored = Stored(seam, middle, rest, weight) if front else Stored(rest, middle, seam, weight)
    child = push(child, stored, back)  # case L3 or L4
    return close(oriented(kind, colour, prefix, two, front), child)


def pop(chain: Chain, front: bool) -> Chain:
    """Remove the first item of a regular deque, and make it regular again."""
    rest = _take(chain, front)
    if isinstance(rest, Pair):
        return rest.with_side(_repair(rest.side(front)), front)
    return None if rest is None else _repair(rest)


def _take(chain: Chain, front: bool) -> Chain:
    """Remove the first item of a regular deque, which leaves it semi-regular."""
    if isinstance(chain, Path):
        if chain.top().kind == LONE:
            return lone(drop(chain.tail.prefix, front))  # case T1
        return _shrink(chain, front)
    assert chain is not None
    path = _shrink(chain.side(front), front)
    if _is_spent(path, front):
        return _absorb(_six_of(path), chain.side(not front), front)
    return chain.with_side(path, front)


def _shrink(path: Path, front: bool) -> Path:
    node, child = path.top(), child_of(path)
    buffer = drop(node.side(front), front)
    if child is None:
        return Path(None, node.with_side(buffer, front, GREEN), None)  # case T3
    return close(node.with_side(buffer, front, node.colour - 1), child)  # case T2


def _is_spent(path: Path, front: bool) -> bool:
    return path.top().side(front).size < 5


def _six_of(spent: Path) -> Buffer:
    return pour(spent.tail.prefix, spent.tail.suffix, True)


def _absorb(six: Buffer, path: Path, front: bool) -> Chain:
    """Put what remains of a LEFT triple before a RIGHT one, which becomes the only triple."""
    node, child = path.top(), child_of(path)
    near, far = pour(six, node.side(front), front), node.side(not front)
    if child is None:
        return lone(pour(near, far, front))  # case T4 lone
    return close(oriented(ONLY, node.colour, near, far, front), child)  # case T4 only


def _take_both(chain: Chain) -> Chain:
    """Remove both ends. Two `_take`s would not do: they could lower one label twice."""
    if isinstance(chain, Path):
        node = chain.top()
        prefix = drop(node.prefix, True)
        if node.kind == LONE:
            return lone(drop(prefix, False))  # case B2
        node = Node(ONLY, node.colour - 1, prefix, drop(node.suffix, False))  # case B3
        return close(node, child_of(chain))
    assert chain is not None
    left, right = _shrink(chain.left, True), _shrink(chain.right, False)
    if _is_spent(left, True) and _is_spent(right, False):
        return lone(pour(_six_of(left), _six_of(right), True))  # case B4 both spent
    if _is_spent(left, True):
        return _absorb(_six_of(left), right, True)  # case B4 left spent
    if _is_spent(right, False):
        return _absorb(_six_of(right), left, False)  # case B4 right spent
    return Pair(left, right)  # case B4


def _repair(path: Path) -> Path:
    """Make a RED tail GREEN. Its new child need only be semi-regular, so the work stops there."""
    node, child = path.tail, path.rest
    if node.colour != RED:
        return path
    prefix, suffix = node.prefix, node.suffix
    if node.kind == LEFT:
        prefix, child = _refill(prefix, child, True)  # case R1
    elif node.kind == RIGHT:
        suffix, child = _refill(suffix, child, False)  # case R2
    elif prefix.size < 8 and suffix.size < 8:
        return _refill_both(path.body, prefix, child, suffix)
    elif prefix.size < 8:
        prefix, child = _refill(prefix, child, True)  # case R4
    elif suffix.size < 8:
        suffix, child = _refill(suffix, child, False)  # case R5
    else:
        return _finish(path.body, prefix, child, suffix)  # case R3
    if node.kind == ONLY:
        return _finish(path.body, prefix, child, suffix)
    return Path(path.body, Node(node.kind, GREEN, prefix, suffix), child)


def _refill(prefix: Buffer, child: Chain, front: bool) -> tuple[Buffer, Chain]:
    """Add at least three items to `prefix`, from the first stored triple of `child`."""
    buffer, child = _unpack(first(child, front), _take(child, front), front)
    if buffer.size < 6:
        return pour(buffer, prefix, not front), child  # case refill with all
    three, buffer = split(buffer, front, 3)  # case refill with three
    return pour(three, prefix, not front), push(child, buffer, front)


def _unpack(stored: Any, child: Chain, front: bool) -> tuple[Buffer, Chain]:
    """Return the first buffer of a stored triple, and its other parts joined to `child`."""
    if isinstance(stored, Buffer):
        return stored, child  # case unpack small
    big: Stored = stored
    if front:
        return big.prefix, concat(_middle_of(big), push(child, big.suffix, True))  # case unpack big
    return big.suffix, concat(push(child, big.prefix, False), _middle_of(big))


def _middle_of(stored: Stored) -> Chain:
    child: Any = stored.child
    chain: Chain = child
    return chain


def _refill_both(body: Cell | None, prefix: Buffer, child: Chain, suffix: Buffer) -> Path:
    head = first(child, True)
    if isinstance(child, Path) and child.top().side(True).size == 1:
        if not isinstance(head, Stored):  # case B1
            small, _ = _unpack(head, None, True)  # case R6a
            return Path(body, lone_node(pour(suffix, pour(prefix, small, True), False)), None)
        start, middle, end = head.prefix, _middle_of(head), head.suffix  # case R6b
    else:
        start, middle = _unpack(head, _take_both(child), True)  # case R6c
        end, middle = _unpack(first(child, False), middle, False)
    return _finish(body, pour(prefix, start, True), middle, pour(suffix, end, False))


def _finish(body: Cell | None, prefix: Buffer, child: Chain, suffix: Buffer) -> Path:
    """End a path with a GREEN only triple, made of buffers that have at least 8 items."""
    if child is not None:
        return Path(body, Node(ONLY, GREEN, prefix, suffix), child)  # case F1
    if suffix.size < 11:
        return Path(body, lone_node(pour(suffix, prefix, False)), None)  # case F2
    three, suffix = split(suffix, True, 3)  # case F3
    return Path(body, Node(ONLY, GREEN, prefix, suffix), push(None, three, True))
