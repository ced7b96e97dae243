# build: compile
"""The compressed-path method of Fiat and Kaplan, "Making data structures confluently persistent".

A version has the level of its highest parent and joins that parent's tree; if two parents tie, it
starts a tree one level up. So a level is at most the logarithm of the number of paths to the
version, the effective depth e, and each edge that is in no tree, a *crossing*, leads upwards.

A node of a version is a copy of a *seminal* node, made along a path of versions: its pedigree.
Within a tree the way is unique, so the crossings alone, its *index*, tell the copies apart.

A written field has a trie of indices. Each entry has the fat-node marks made in one tree, and the
value with which the node came into that tree. So a read descends the trie and searches once:
O(e + log m) after m writes. With no crossings, this is the fat-node method.
"""

from typing import Final, final

from mypy_extensions import i64

from persist._runtime._interpreter import allow_interrupts
from persist._runtime._locks import RLock
from persist.mutable._shared import Item, OrderListHandle
from persist.versioning._linked._fat_node import Family, Mark, last_mark, with_write
from persist.versioning._linked._technique import (
    Batch,
    Fresh,
    Node,
    Pin,
    Shape,
    Snapshot,
    Transaction,
)

# Commits in different trees may extend one trie. Never taken while a tree's lock is held.
_trie_lock: Final = RLock()


@final
class Place:
    """Where a version stands: its tree, that tree's level, and its stamp in the tree's list."""

    __slots__ = ("tree", "level", "stamp")

    def __init__(self, tree: Family, level: i64, stamp: Item) -> None:
        self.tree: Final = tree
        self.level: Final = level
        self.stamp: Final = stamp


def new_tree(level: i64) -> Place:
    """Return the place before a tree's first version, where nothing is ever written."""
    tree = Family()
    return Place(tree, level, tree.order.head)


@final
class Crossing:
    """An edge from one tree to another. A version given twice to an edit is left by two of them."""

    __slots__ = ("source",)

    def __init__(self, source: Place) -> None:
        self.source: Final = source


Index = tuple[Crossing, ...]


@final
class Entry:
    """One field of the copies that have one index. `inherited` holds where no mark does."""

    __slots__ = ("inherited", "marks", "children")

    def __init__(self, inherited: object) -> None:
        self.inherited: Final = inherited
        self.marks: Mark | None = None
        self.children: dict[Crossing, Entry] | None = None

    def value_at(self, place: Place) -> object:
        tree = place.tree
        epoch = tree.epoch
        mark = last_mark(self.marks, place.stamp)
        if epoch & 1 or tree.epoch != epoch:
            with tree.lock:
                mark = last_mark(self.marks, place.stamp)
        return self.inherited if mark is None else mark.value

    def child(self, crossing: Crossing) -> "Entry":
        """Return the entry beyond a crossing. To add it changes what no version sees."""
        children = self.children
        if children is None:
            children = self.children = {}
        found = children.get(crossing)
        if found is None:
            found = children[crossing] = Entry(self.value_at(crossing.source))
        return found

    def write(self, stamp: Item, value: object) -> None:
        self.marks = with_write(self.marks, self.inherited, stamp, value)


@final
class Seminal:
    """The fat node of all copies of one node, which was made at `level` with the values `first`."""

    __slots__ = ("shape", "level", "first", "tries")

    def __init__(self, shape: Shape, level: i64, first: list[object]) -> None:
        self.shape: Final = shape
        self.level: Final = level
        self.first: Final = first
        self.tries: list[Entry | None] | None = None

    def entry(self, field: int, index: Index) -> Entry:
        tries = self.tries
        if tries is None:
            tries = self.tries = [None] * len(self.first)
        entry = tries[field]
        if entry is None:
            entry = tries[field] = Entry(self.first[field])
        for crossing in index:
            entry = entry.child(crossing)
        return entry


@final
class Address:
    """A pointer that was set at `level`. To a node with no crossings, it is just the `Seminal`."""

    __slots__ = ("node", "index", "level")

    def __init__(self, node: Seminal, index: Index, level: i64) -> None:
        self.node: Final = node
        self.index: Final = index
        self.level: Final = level


def crossings_since(index: Index, level: i64) -> Index:
    count: i64 = len(index)
    while count and index[count - 1].source.level >= level:
        count -= 1
    return index[count:] if count else index


@final
class Copy(Node):
    """A seminal node and a compressed pedigree, which ends at `place`."""

    __slots__ = ("node", "index", "place")

    def __init__(self, node: Seminal, index: Index, place: Place) -> None:
        self.node: Final = node
        self.index: Final = index
        self.place: Final = place

    def shape(self) -> Shape:
        return self.node.shape

    def identity(self) -> object:
        return (self.node, self.index) if len(self.index) else self.node

    def read(self, field: int) -> object:
        tries = self.node.tries
        entry = None if tries is None else tries[field]
        return self.resolved(self.node.first[field] if entry is None else self.search(entry))

    def search(self, entry: Entry) -> object:
        for crossing in self.index:
            children = entry.children
            child = None if children is None else children.get(crossing)
            if child is None:
                return entry.value_at(crossing.source)
            entry = child
        return entry.value_at(self.place)

    def resolved(self, value: object) -> object:
        """Since a pointer was set, its target has been copied along with its holder."""
        if isinstance(value, Seminal):
            return Copy(value, crossings_since(self.index, value.level), self.place)
        if isinstance(value, Address):
            index = value.index + crossings_since(self.index, value.level)
            return Copy(value.node, index, self.place)
        return value

    def follow(self, pin: Pin) -> Node:
        target = self.resolved(pin.target)
        assert isinstance(target, Copy)
        return target


@final
class ConfluentSnapshot(Snapshot):
    __slots__ = ("top",)

    def __init__(self, top: Copy) -> None:
        self.top: Final = top

    def root(self) -> Node:
        return self.top

    def begin(self, others: list[Snapshot]) -> Transaction:
        tops = [self.top]
        for other in others:
            assert isinstance(other, ConfluentSnapshot)
            tops.append(other.top)
        level = max([top.place.level for top in tops])
        highest = [top.place for top in tops if top.place.level == level]
        base = highest[0] if len(highest) == 1 else new_tree(level + 1)
        return ConfluentTransaction(base, [carried(top, base) for top in tops])


def carried(top: Copy, base: Place) -> Node:
    if top.place is base:
        return top
    return Copy(top.node, (*top.index, Crossing(top.place)), base)


@final
class ConfluentTransaction(Transaction):
    """Reads from `base`, the new version's parent in its tree. Nothing else knows its crossings."""

    __slots__ = ("base", "tops")

    def __init__(self, base: Place, tops: list[Node]) -> None:
        self.base: Final = base
        self.tops: Final = tops

    def roots(self) -> list[Node]:
        return list(self.tops)

    def commit(self, batch: Batch) -> Snapshot:
        tree, level = self.base.tree, self.base.level
        make_nodes(batch, level)
        entries: list[Entry] = []
        with _trie_lock:
            for write in batch.writes:
                copy = write.node
                assert isinstance(copy, Copy)
                entries.append(copy.node.entry(write.field, copy.index))
        stamp: Item = OrderListHandle(None)
        with tree.lock:
            tree.epoch += 1
            try:
                tree.order.insert_after(self.base.stamp, stamp)
                for position, write in enumerate(batch.writes):
                    entries[position].write(stamp, stored(write.value, level))
            finally:
                tree.epoch += 1
        place, root = Place(tree, level, stamp), stored(batch.root, level)
        if isinstance(root, Address):
            return ConfluentSnapshot(Copy(root.node, root.index, place))
        assert isinstance(root, Seminal)
        return ConfluentSnapshot(Copy(root, (), place))


def stored(value: object, level: i64) -> object:
    if isinstance(value, Copy):
        return Address(value.node, value.index, level) if len(value.index) else value.node
    return value.made if isinstance(value, Fresh) else value


def make_nodes(batch: Batch, level: i64) -> None:
    """Make the batch's new nodes, and settle its pins."""
    for fresh in batch.fresh:
        fresh.made = Seminal(fresh.shape, level, [None] * len(fresh.values))
    for fresh in batch.fresh:
        allow_interrupts()
        node = fresh.made
        assert isinstance(node, Seminal)
        for field, value in enumerate(fresh.values):
            node.first[field] = stored(value, level)
    for pin in batch.pins:
        pin.target = stored(pin.target, level)


def start(batch: Batch) -> Snapshot:
    return ConfluentTransaction(new_tree(0), []).commit(batch)
