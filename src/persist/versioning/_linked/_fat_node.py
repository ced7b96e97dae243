# build: compile
"""Driscoll, Sarnak, Sleator and Tarjan's fat nodes, fully persistent.

Versions stand in a list, each right after its parent when it is made. A field that was ever
written holds a search tree of marks in the order of that list, and a version sees the last mark
at or before it. A write also marks the version after it with the old value, which ends its reach.
"""

from typing import Final, final

from mypy_extensions import i64

from persist._runtime._interpreter import allow_interrupts
from persist._runtime._locks import RLock
from persist.mutable._shared import Item, Order, OrderListHandle, label_of
from persist.versioning._linked._technique import (
    Batch,
    Fresh,
    Node,
    Pin,
    Shape,
    Snapshot,
    Transaction,
)


@final
class Mark:
    """A node of an AA tree: a left child is one level down, a right grandchild at least one."""

    __slots__ = ("stamp", "value", "level", "left", "right")

    def __init__(self, stamp: Item, value: object) -> None:
        self.stamp: Final = stamp
        self.value: Final = value
        self.level: i64 = 1
        self.left: Mark | None = None
        self.right: Mark | None = None


def last_mark(mark: Mark | None, stamp: Item) -> Mark | None:
    label = label_of(stamp)
    found: Mark | None = None
    while mark is not None:
        if label_of(mark.stamp) <= label:
            found = mark
            mark = mark.right
        else:
            mark = mark.left
    return found


def with_mark(top: Mark | None, new: Mark) -> Mark:
    if top is None:
        return new
    if label_of(new.stamp) < label_of(top.stamp):
        top.left = with_mark(top.left, new)
    else:
        top.right = with_mark(top.right, new)
    left = top.left
    if left is not None and left.level == top.level:
        top.left = left.right
        left.right = top
        top = left
    right = top.right
    if right is not None and right.right is not None and right.right.level == top.level:
        top.right = right.left
        right.left = top
        right.level += 1
        top = right
    return top


def with_write(marks: Mark | None, unmarked: object, stamp: Item, value: object) -> Mark:
    """Let the version `stamp` alone see `value`. The field holds `unmarked` before any mark."""
    following = stamp._next
    if following is not None:
        seen = last_mark(marks, following)
        if seen is None or seen.stamp is not following:
            marks = with_mark(marks, Mark(following, unmarked if seen is None else seen.value))
    return with_mark(marks, Mark(stamp, value))


@final
class FatNode:
    """`first` has the values that the node was made with; `marks`, the later ones by field."""

    __slots__ = ("shape", "first", "marks")

    def __init__(self, shape: Shape, first: list[object]) -> None:
        self.shape: Final = shape
        self.first: Final = first
        self.marks: list[Mark | None] | None = None

    def write(self, field: int, stamp: Item, value: object) -> None:
        marks = self.marks
        if marks is None:
            marks = self.marks = [None] * len(self.first)
        marks[field] = with_write(marks[field], self.first[field], stamp, value)


@final
class Family:
    """`epoch` is odd during a commit. A search that overlaps one is repeated under the lock."""

    __slots__ = ("order", "lock", "epoch")

    def __init__(self) -> None:
        self.order: Final = Order(OrderListHandle(None))
        self.lock: Final = RLock()
        self.epoch: i64 = 0


@final
class FatHandle(Node):
    __slots__ = ("node", "version")

    def __init__(self, node: FatNode, version: "FatSnapshot") -> None:
        self.node: Final = node
        self.version: Final = version

    def shape(self) -> Shape:
        return self.node.shape

    def identity(self) -> object:
        return self.node

    def read(self, field: int) -> object:
        value = self.node.first[field]
        marks = self.node.marks
        if marks is not None and marks[field] is not None:
            family = self.version.family
            epoch = family.epoch
            mark = last_mark(marks[field], self.version.stamp)
            if epoch & 1 or family.epoch != epoch:
                with family.lock:
                    mark = last_mark(marks[field], self.version.stamp)
            if mark is not None:
                value = mark.value
        return FatHandle(value, self.version) if isinstance(value, FatNode) else value

    def follow(self, pin: Pin) -> Node:
        target = pin.target
        assert isinstance(target, FatNode)
        return FatHandle(target, self.version)


@final
class FatSnapshot(Snapshot):
    __slots__ = ("family", "stamp", "top")

    def __init__(self, family: Family, stamp: Item, top: FatNode) -> None:
        self.family: Final = family
        self.stamp: Final = stamp
        self.top: Final = top

    def root(self) -> Node:
        return FatHandle(self.top, self)

    def begin(self, others: list[Snapshot]) -> Transaction:
        return FatTransaction(self)


@final
class FatTransaction(Transaction):
    __slots__ = ("base",)

    def __init__(self, base: FatSnapshot) -> None:
        self.base: Final = base

    def roots(self) -> list[Node]:
        return [self.base.root()]

    def commit(self, batch: Batch) -> Snapshot:
        top = make_nodes(batch)
        family = self.base.family
        stamp: Item = OrderListHandle(None)
        with family.lock:
            family.epoch += 1
            try:
                family.order.insert_after(self.base.stamp, stamp)
                for write in batch.writes:
                    handle = write.node
                    assert isinstance(handle, FatHandle)
                    handle.node.write(write.field, stamp, stored(write.value))
            finally:
                family.epoch += 1
        return FatSnapshot(family, stamp, top)


def stored(value: object) -> object:
    if isinstance(value, FatHandle):
        return value.node
    return value.made if isinstance(value, Fresh) else value


def make_nodes(batch: Batch) -> FatNode:
    """Make the batch's new nodes, settle its pins, and return its root."""
    for fresh in batch.fresh:
        fresh.made = FatNode(fresh.shape, [None] * len(fresh.values))
    for fresh in batch.fresh:
        allow_interrupts()
        node = fresh.made
        assert isinstance(node, FatNode)
        for field, value in enumerate(fresh.values):
            node.first[field] = stored(value)
    for pin in batch.pins:
        pin.target = stored(pin.target)
    top = stored(batch.root)
    assert isinstance(top, FatNode)
    return top


def start(batch: Batch) -> Snapshot:
    family = Family()
    return FatSnapshot(family, family.order.head, make_nodes(batch))
