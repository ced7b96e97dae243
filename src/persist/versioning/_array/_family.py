# build: compile
"""What all versions of one array share, after Dietz, "Fully persistent arrays".

The version tree is laid out in an order-maintenance list of *marks*. A write from version p puts
two marks right after p's: the first, which stands for the new version, has the new value, and the
second has the old value again. So a cell's value in a version is that of the cell's last mark at or
before the version's.

A cell's marks are kept in buckets of at most `BUCKET_SIZE`, which stands for log m. The first mark
of each later bucket is watched, and its label is a key in the cell's van Emde Boas tree. A watched
mark weighs as much as a part of a bucket, so the total weight is O(m), and a relabelled group costs
O(1) updates of those trees. That weight is a quarter of a group, where the paper has log log m.
"""

from typing import Any, Final, final

from mypy_extensions import i64

from persist._conventions._arguments import is_same
from persist._runtime._locks import RLock
from persist.mutable._shared import (
    GROUP_BITS,
    ITEM_BITS,
    Item,
    Order,
    OrderListHandle,
    Veb,
    label_of,
)

BUCKET_SIZE: Final = 64
UNLISTED: Final = -1
BEYOND: Final = object()  # what a cell holds in the versions that end before it


@final
class Cell:
    """A cell with more than one bucket. One with fewer is just the list of its marks."""

    __slots__ = ("index", "first", "labels", "buckets")

    def __init__(self, index: object, first: list[Item]) -> None:
        self.index: Final = index
        self.first: Final = first
        self.labels: Final = Veb(GROUP_BITS + ITEM_BITS)
        self.buckets: Final[dict[int, Bucket]] = {}


@final
class Bucket:
    """It is the `_note` of its first mark. The note of any other mark is its cell's index."""

    __slots__ = ("cell", "marks", "key")

    def __init__(self, cell: Cell, marks: list[Item]) -> None:
        self.cell: Final = cell
        self.marks: Final = marks
        self.key: i64 = UNLISTED


def marks_around(cell: Any, label: i64) -> list[Item]:
    """Return the bucket in which the last mark at or before `label` is, or else the first."""
    if not isinstance(cell, Cell):
        marks: list[Item] = cell
        return marks
    key = cell.labels.floor(label)
    return cell.first if key < 0 else cell.buckets[key].marks


def count_up_to(marks: list[Item], label: i64) -> i64:
    low: i64 = 0
    high: i64 = len(marks)
    while low < high:
        middle = (low + high) >> 1
        if label_of(marks[middle]) <= label:
            low = middle + 1
        else:
            high = middle
    return low


@final
class Family:
    """`stamp` is odd during a write, so a read needs the lock only if it saw the stamp move."""

    __slots__ = ("size", "initial", "order", "cells", "stamp", "lock")

    def __init__(self, size: i64, initial: list[Any]) -> None:
        self.size: Final = size  # of the first version
        self.initial: Final = initial  # a single item stands for all
        self.order: Final = Order(OrderListHandle(None))
        self.cells: dict[int, object] = {}
        self.stamp: i64 = 0
        self.lock: Final = RLock()

    def read(self, version: Item, index: i64) -> object:
        stamp = self.stamp
        if not stamp & 1:
            try:
                value = self._read(version, index)
            except Exception:
                if self.stamp == stamp:
                    raise
            else:
                if self.stamp == stamp:
                    return value
        with self.lock:
            self._check_not_writing()
            value = self._read(version, index)
        return value

    def write(self, version: Item, index: i64, value: object) -> Item:
        """Return the new version's mark, or `version` if nothing changes."""
        self.lock.acquire()
        try:
            self._check_not_writing()
            old = self._read(version, index)
            if not is_same(old, value):
                version = self._write(version, int(index), old, value)
        finally:
            self.lock.release()
        return version

    def _write(self, version: Item, index: object, old: object, value: object) -> Item:
        try:
            self.stamp += 1
            self._add_mark(version, index, old)  # first, as on its own it changes no version
            mark = self._add_mark(version, index, value)
        except BaseException:
            self._rebuild()
            raise
        finally:
            self.stamp += self.stamp & 1
        return mark

    def _check_not_writing(self) -> None:
        if self.stamp & 1:
            raise RuntimeError(
                "a finalizer or signal handler used a PersistentArray during a write"
            )

    def _read(self, version: Item, index: i64) -> object:
        cell = self.cells.get(index)
        if cell is not None:
            label = label_of(version)
            marks = marks_around(cell, label)
            count = count_up_to(marks, label)
            if count:
                return marks[count - 1]._value
        if index >= self.size:
            return BEYOND
        return self.initial[index if len(self.initial) > 1 else 0]

    def _add_mark(self, after: Item, index: object, value: object) -> Item:
        mark: Item = OrderListHandle(value)
        mark._note = index
        self.order.insert_after(after, mark)
        self._follow_moves()
        self._file(mark, index)
        return mark

    def _file(self, mark: Item, index: Any) -> None:
        cell = self.cells.get(index)
        if cell is None:
            self.cells[index] = [mark]
            return
        label = label_of(mark)
        marks = marks_around(cell, label)
        marks.insert(count_up_to(marks, label), mark)
        if len(marks) > BUCKET_SIZE:
            if not isinstance(cell, Cell):
                cell = self.cells[index] = Cell(index, marks)
            bucket = Bucket(cell, marks[BUCKET_SIZE // 2 :])
            del marks[BUCKET_SIZE // 2 :]
            first = bucket.marks[0]
            first._note = bucket
            self.order.watch(first)
            self.order.moved.append(first)
            self._follow_moves()

    def _follow_moves(self) -> None:
        """Key each relabelled bucket anew. All old keys go first, as one may be another's new."""
        moved = self.order.moved
        if not moved:
            return
        for mark in moved:
            bucket: Bucket = mark._note
            if bucket.key != UNLISTED:
                bucket.cell.labels.discard(bucket.key)
                del bucket.cell.buckets[bucket.key]
                bucket.key = UNLISTED
        for mark in moved:
            bucket = mark._note
            if bucket.key == UNLISTED:
                bucket.key = label_of(mark)
                bucket.cell.labels.add(bucket.key)
                bucket.cell.buckets[bucket.key] = bucket
        moved.clear()

    def _rebuild(self) -> None:
        """Recover from an interrupted write. The chain of marks is whole at every moment."""
        self.order.adopt_chain()
        self.cells = {}
        mark = self.order.head._next
        while mark is not None:
            note = mark._note
            mark._note = note.cell.index if isinstance(note, Bucket) else note
            self._file(mark, mark._note)
            mark = mark._next
