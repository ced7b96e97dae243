"""A hash-consed binary trie: while a subtree lives, no second one has the same items.

Every live item has one leaf with a label of its own: its hash, and above that a rank among the live
items of that hash. Tries branch on the lowest bit in which labels differ, so their shape depends on
their leaves alone, and their depth is at most the length of a label.
"""

from _weakref import _remove_dead_weakref  # type: ignore[attr-defined]
from collections.abc import Iterator
from itertools import count
from typing import Any, Final, Generic, TypeAlias, TypeVar, final
from weakref import ref

from persist._conventions._set_operations import BOTH, LEFT_ONLY, RIGHT_ONLY
from persist._runtime._locks import RLock

V = TypeVar("V")

HASH_BITS: Final = 64
HASH_MASK: Final = (1 << HASH_BITS) - 1


@final
class _KeyedRef(ref[V]):
    __slots__ = ("key",)
    key: int


@final
class WeakTable(Generic[V]):
    """Weak values by integer. Unlike `WeakValueDictionary.setdefault`, `share` is atomic.

    It takes no lock, so a finalizer may enter it at any point.
    """

    __slots__ = ("refs", "_forget")

    def __init__(self) -> None:
        refs: dict[int, _KeyedRef[V]] = {}
        self.refs = refs
        self._forget = lambda dead, remove=_remove_dead_weakref: remove(refs, dead.key)

    def get(self, key: int) -> V | None:
        found = self.refs.get(key)
        return None if found is None else found()

    def share(self, key: int, candidate: V) -> V:
        """Return the live value of `key`, which `candidate` becomes if there is none."""
        offered = _KeyedRef(candidate, self._forget)
        offered.key = key
        while (value := self.refs.setdefault(key, offered)()) is None:
            _remove_dead_weakref(self.refs, key)
        return value


@final
class Peers:
    """The leaves that have one hash. They keep this alive, and it does not keep them."""

    __slots__ = ("refs", "__weakref__")

    def __init__(self) -> None:
        self.refs: tuple[ref[Leaf], ...] = ()


@final
class Leaf:
    __slots__ = ("label", "item", "peers", "__weakref__")
    size: Final = 1

    def __init__(self, label: int, item: Any, peers: Peers) -> None:
        self.label = label
        self.item = item
        self.peers = peers


@final
class Branch:
    """All labels below agree with `label` under `bit`; those that have `bit` are on the right."""

    __slots__ = ("label", "bit", "size", "left", "right", "__weakref__")

    def __init__(self, left: "Node", right: "Node") -> None:
        differing = left.label ^ right.label
        self.label: int = left.label
        self.bit: int = differing & -differing
        self.size: int = left.size + right.size
        self.left = left
        self.right = right


Node: TypeAlias = Leaf | Branch


@final
class Forest:
    """All live nodes of one family. It holds them, and so their items, weakly."""

    __slots__ = ("peers", "branches", "_lock")

    def __init__(self) -> None:
        self.peers: WeakTable[Peers] = WeakTable()
        self.branches: WeakTable[Branch] = WeakTable()
        self._lock = RLock()

    def find_leaf(self, item: object) -> Leaf | None:
        peers = self.peers.get(hash(item) & HASH_MASK)
        return None if peers is None else _match(peers.refs, item)

    def make_leaf(self, item: object) -> Leaf:
        hashed = hash(item) & HASH_MASK
        peers = self.peers.get(hashed) or self.peers.share(hashed, Peers())
        while True:
            # Users' `__eq__` runs outside the lock: start again if a leaf arrived meanwhile.
            seen = peers.refs
            if (found := _match(seen, item)) is not None:
                return found
            live = [leaf for weak in seen if (leaf := weak()) is not None]
            taken = {leaf.label for leaf in live}
            label = next(free for free in count(hashed, 1 << HASH_BITS) if free not in taken)
            made = Leaf(label, item, peers)
            refs = (*map(ref, live), ref(made))
            with self._lock:
                if peers.refs is seen:
                    peers.refs = refs
                    return made

    def branch(self, left: Node | None, right: Node | None) -> Node | None:
        if left is None or right is None:
            return left or right
        # A live branch holds its children, so their addresses cannot have been reused.
        key = id(left) << 64 | id(right)
        return self.branches.get(key) or self.branches.share(key, Branch(left, right))

    def build(self, leaves: list[Leaf]) -> Node | None:
        """Make the trie of distinct leaves, with no branch that it does not keep."""
        if len(leaves) < 2:
            return leaves[0] if leaves else None
        first, differing = leaves[0].label, 0
        for leaf in leaves:
            differing |= leaf.label ^ first
        bit = differing & -differing
        return self.branch(
            self.build([leaf for leaf in leaves if not leaf.label & bit]),
            self.build([leaf for leaf in leaves if leaf.label & bit]),
        )

    def combine(self, first: Node | None, second: Node | None, kept: int) -> Node | None:
        """Do set algebra. It runs no users' code, and skips subtrees that are equal."""
        if first is second:
            return first if kept & BOTH else None
        if first is None:
            return second if kept & RIGHT_ONLY else None
        if second is None:
            return first if kept & LEFT_ONLY else None
        first_left, first_right, second_left, second_right = _align(first, second)
        return self.branch(
            self.combine(first_left, second_left, kept),
            self.combine(first_right, second_right, kept),
        )


def would_keep_any(first: Node | None, second: Node | None, kept: int) -> bool:
    """Say whether `combine` would give any item, and make no node."""
    if first is second:
        return first is not None and bool(kept & BOTH)
    if first is None or second is None:
        return bool(kept & (RIGHT_ONLY if first is None else LEFT_ONLY))
    first_left, first_right, second_left, second_right = _align(first, second)
    return would_keep_any(first_left, second_left, kept) or would_keep_any(
        first_right, second_right, kept
    )


def holds(node: Node | None, leaf: Leaf) -> bool:
    while isinstance(node, Branch):
        node = node.right if leaf.label & node.bit else node.left
    return node is leaf


def walk(root: Node | None) -> Iterator[Leaf]:
    pending = [] if root is None else [root]
    while pending:
        node = pending.pop()
        while isinstance(node, Branch):
            pending.append(node.right)
            node = node.left
        yield node


def _match(refs: tuple[ref[Leaf], ...], item: object) -> Leaf | None:
    for weak in refs:
        leaf = weak()
        if leaf is not None and (leaf.item is item or leaf.item == item):
            return leaf
    return None


def _align(first: Node, second: Node) -> tuple[Node | None, ...]:
    """Halve two different tries at the lowest bit in which any of their labels differ."""
    differing = first.label ^ second.label
    if isinstance(first, Branch):
        differing |= first.bit
    if isinstance(second, Branch):
        differing |= second.bit
    bit = differing & -differing
    return _halve(first, bit) + _halve(second, bit)


def _halve(node: Node, bit: int) -> tuple[Node | None, Node | None]:
    if isinstance(node, Branch) and node.bit == bit:
        return node.left, node.right
    return (None, node) if node.label & bit else (node, None)
