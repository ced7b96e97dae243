# build: compile
"""Node splitting, from Driscoll, Sarnak, Sleator and Tarjan, "Making Data Structures Persistent".

Any version can be edited. A read is O(1) in the worst case, and a write O(1) amortised in time and
space, also when one old version is edited again and again. Following a pin or a loose pointer
(see `_indegree`), or the first read through a handle whose record has since been split, searches
the node's records in O(log m) expected time.
"""

from typing import Final, final

from mypy_extensions import i64

from persist._runtime._interpreter import allow_interrupts
from persist._runtime._locks import RLock
from persist.mutable._shared import Item, Order, OrderListHandle, label_of
from persist.versioning._linked._indegree import TraceBudget
from persist.versioning._linked._split_indegree import Sweeper
from persist.versioning._linked._split_records import Family, Mark, Record, Writer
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
class VersionList:
    """`epoch` is odd during a commit. A read that overlaps one is repeated under the lock."""

    __slots__ = ("bound", "order", "lock", "epoch", "random", "debt")

    def __init__(self, bound: int) -> None:
        self.bound: Final = bound
        self.order: Final = Order(OrderListHandle(None))
        self.lock: Final = RLock()
        self.epoch: i64 = 0
        self.random: i64 = 123456789  # the last priority given to a record
        self.debt = 0  # see `TraceBudget`

    def check_not_writing(self) -> None:
        if self.epoch & 1:
            raise RuntimeError("a finalizer or signal handler used a version during a commit")


@final
class SplitHandle(Node):
    """`record` covered the version once, and may have been split since."""

    __slots__ = ("record", "version")

    def __init__(self, record: Record, version: "SplitSnapshot") -> None:
        self.record = record
        self.version: Final = version

    def shape(self) -> Shape:
        return self.record.family.shape

    def identity(self) -> object:
        return self.record.family

    def read(self, field: int) -> object:
        value = self.record.fields[field]
        if not isinstance(value, Mark):
            return value
        versions = self.version.versions
        epoch = versions.epoch
        is_sound = False
        if not epoch & 1:
            try:
                label = label_of(self.version.stamp)
                record = self.record
                value = record.get(field, label)
                is_sound = record.covers(label) and versions.epoch == epoch
            except Exception:  # a commit got in the way; any other cause shows again below
                is_sound = False
        if not is_sound:
            value = self.read_locked(field)
        if isinstance(value, Record):
            return SplitHandle(value, self.version)
        return self.find(value) if isinstance(value, Family) else value

    def read_locked(self, field: int) -> object:
        with self.version.versions.lock:
            self.version.versions.check_not_writing()
            value = self.locate().get(field, label_of(self.version.stamp))
        return value

    def locate(self) -> Record:
        """Return the record that covers the version now. The caller holds the lock."""
        label = label_of(self.version.stamp)
        if not self.record.covers(label):
            self.record = self.record.family.record_at(label)
        return self.record

    def follow(self, pin: Pin) -> Node:
        family = pin.target
        assert isinstance(family, Family)
        return self.find(family)

    def find(self, family: Family) -> Node:
        with self.version.versions.lock:
            self.version.versions.check_not_writing()
            record = family.record_at(label_of(self.version.stamp))
        return SplitHandle(record, self.version)


@final
class SplitSnapshot(Snapshot):
    """`access` points to the root, and splits redirect it like any other pointer."""

    __slots__ = ("versions", "stamp", "access")

    def __init__(self, versions: VersionList, access: Mark) -> None:
        self.versions: Final = versions
        self.stamp: Final = access.stamp
        self.access: Final = access

    def root(self) -> Node:
        epoch = self.versions.epoch
        record = self.access.value
        if epoch & 1 or self.versions.epoch != epoch:
            with self.versions.lock:
                self.versions.check_not_writing()
                record = self.access.value
        assert isinstance(record, Record)
        return SplitHandle(record, self)

    def begin(self, others: list[Snapshot]) -> Transaction:
        return SplitTransaction(self)


@final
class SplitTransaction(Transaction):
    __slots__ = ("base",)

    def __init__(self, base: SplitSnapshot) -> None:
        self.base: Final = base

    def roots(self) -> list[Node]:
        return [self.base.root()]

    def commit(self, batch: Batch) -> Snapshot:
        versions = self.base.versions
        with versions.lock:
            versions.check_not_writing()
            try:
                versions.epoch += 1
                snapshot = self.add_version(batch)
            finally:
                versions.epoch += versions.epoch & 1
        return snapshot

    def add_version(self, batch: Batch) -> Snapshot:
        versions = self.base.versions
        stamp: Item = OrderListHandle(None)
        try:
            versions.order.insert_after(self.base.stamp, stamp)
        except BaseException:
            versions.order.adopt_chain()
            raise
        old_root = self.base.access.value
        assert isinstance(old_root, Record)
        writer = Writer(stamp, versions.random)
        try:
            snapshot = apply(batch, versions, writer, [old_root])
        except BaseException:
            writer.undo()
            versions.order.delete(stamp)
            raise
        return snapshot


def record_of(node: object) -> Record:
    if isinstance(node, SplitHandle):
        return node.locate()
    assert isinstance(node, Fresh)
    record = node.made
    assert isinstance(record, Record)
    return record


def stored(value: object, targets: list[Record]) -> object:
    """Return what a field holds for a value of the batch. A pointer's target joins `targets`."""
    if not isinstance(value, (SplitHandle, Fresh)):
        return value
    target = record_of(value)
    targets.append(target)
    return target


def add_nodes(batch: Batch, writer: Writer, targets: list[Record]) -> None:
    stamp = writer.stamp
    for fresh in batch.fresh:
        family = Family(fresh.shape)
        fresh.made = family.top = writer.new_record(family, stamp, stamp._next)
    for fresh in batch.fresh:
        allow_interrupts()
        record = record_of(fresh)
        record.fields = fresh.values.copy()
        for field, given in enumerate(fresh.values):
            value = stored(given, targets)
            if isinstance(value, Record):
                record.fields[field] = writer.new_mark(record, field, stamp, value)
    for pin in batch.pins:
        family = record_of(pin.target).family
        family.pinned = True
        pin.target = family


def apply(batch: Batch, versions: VersionList, writer: Writer, losers: list[Record]) -> Snapshot:
    """Write the batch. `losers` gathers the nodes that lose a pointer or cease to be the root."""
    targets: list[Record] = []
    add_nodes(batch, writer, targets)
    for write in batch.writes:
        record = record_of(write.node)
        old = record.get(write.field, writer.label)
        if isinstance(old, Record):
            losers.append(old)
        writer.write(record, write.field, stored(write.value, targets))
    root = record_of(batch.root)
    budget = TraceBudget(batch, versions.debt)
    sweeper = Sweeper(writer, root, versions.bound, budget)
    losers = [record for record in losers if record is not root]
    if losers:
        sweeper.clear_orphans(list(dict.fromkeys(losers)))
    for target in dict.fromkeys(targets):
        family = target.family
        if len(target.incoming) > family.indegree:
            count = len(target.pointers_in(writer.label))
            if count > versions.bound:
                sweeper.make_room(target)
                count = len(target.pointers_in(writer.label))
            if count > family.indegree:
                family.indegree = count
    access = writer.new_mark(None, 0, writer.stamp, root)
    writer.split_overfull()
    versions.random = writer.random
    versions.debt = budget.debt
    return SplitSnapshot(versions, access)


def start(batch: Batch, max_indegree: int) -> Snapshot:
    """Make the first version. Neither pins nor being the root count towards `max_indegree`."""
    versions = VersionList(max_indegree)
    return apply(batch, versions, Writer(versions.order.head, versions.random), [])
