# build: compile
"""A list that knows where each of its items is."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import item_position
from persist._conventions._repr import show_items
from persist._runtime._interpreter import allow_interrupts
from persist.mutable._indexing._tree import (
    IndexedListHandle,
    Node,
    build,
    find,
    insert,
    position_in,
    remove,
)

T = TypeVar("T")


@final
class IndexedList(Sequence[T]):
    """A mutable list that finds an item from its position, and a position from its handle.

    A handle stands for one item's place in the list. `append`, `insert_after` and `handle_at`
    return handles. The list is Dietz's tree, and costs are given in terms of its height h. For n
    items, h is O(log n / log log n) on a machine whose words grow with log n.

    >>> from persist.mutable import IndexedList
    >>> queue = IndexedList("ab")
    >>> last = queue.append("c")
    >>> first = queue.insert_after(None, "z")
    >>> queue.position(last), queue[0]
    (3, 'z')
    """

    __slots__ = ("_root", "_updates")
    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    def __init__(self, items: Iterable[T] = (), /) -> None:
        handles: list[IndexedListHandle[Any]] = []
        for item in items:
            allow_interrupts()
            handles.append(IndexedListHandle(item))
        self._root: Node = build(handles)
        self._updates: i64 = 0

    def insert_after(self, handle: IndexedListHandle[T] | None, item: T, /) -> IndexedListHandle[T]:
        """Insert after `handle`, or at the front for `None`. O(h) amortised."""
        if handle is not None:
            self.position(handle)
            return self._insert(handle, 1, item)
        return self._insert(find(self._root, 0) if self._root.weight else None, 0, item)

    def append(self, item: T, /) -> IndexedListHandle[T]:
        """Insert at the end, and return the new handle. O(h) amortised."""
        size = self._root.weight
        return self._insert(find(self._root, size - 1) if size else None, 1, item)

    def _insert(
        self, neighbour: IndexedListHandle[Any] | None, offset: i64, value: T
    ) -> IndexedListHandle[T]:
        handle = IndexedListHandle(value)
        if neighbour is None:
            self._root = insert(self._root, 0, handle)
        else:
            self._root = insert(_node_of(neighbour), neighbour._slot + offset, handle)
        self._updates += 1
        return handle

    def delete(self, handle: IndexedListHandle[T], /) -> None:
        """Remove the item of `handle`. O(h) amortised."""
        self.position(handle)
        self._root = remove(_node_of(handle), handle._slot)
        self._updates += 1

    def position(self, handle: IndexedListHandle[T]) -> int:
        """Return the number of items before `handle`. O(h) worst case.

        A deleted handle, or one from another list, raises `ValueError` here and in the updates.
        """
        position = position_in(self._root, _node_of(handle), handle._slot)
        if position < 0:
            raise ValueError("the handle belongs to another IndexedList")
        return position

    def handle_at(self, index: SupportsIndex, /) -> IndexedListHandle[T]:
        """Return the handle of the item at `index`. O(h) worst case."""
        position = item_position(index, self._root.weight, "IndexedList")
        if position >= self._root.weight:  # a user's `__index__` may have deleted items
            raise IndexError("IndexedList index out of range")
        return find(self._root, position)

    def copy(self) -> "IndexedList[T]":
        """Return an independent list with the same items, and handles of its own. O(n)."""
        return IndexedList(self)

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: Any) -> Any:
        """Return an item, or a slice as a `list`. O(h) worst case for each item."""
        if isinstance(index, slice):
            return [self.handle_at(at).value for at in range(len(self))[index]]
        return self.handle_at(index).value

    def __len__(self) -> int:
        return self._root.weight

    def __iter__(self) -> Iterator[T]:
        """Iterate over the items in O(n). An update makes the next step raise `RuntimeError`."""
        return self._values(self._updates)

    def _values(self, updates: i64) -> Iterator[T]:
        pending = [self._root]
        while pending and updates == self._updates:
            node = pending.pop()
            pending.extend(node.children[::-1])
            for handle in node.handles:
                yield handle._value
                if updates != self._updates:
                    break
        if updates != self._updates:
            raise RuntimeError("IndexedList changed during iteration")

    def __eq__(self, other: object) -> Any:
        if isinstance(other, (IndexedList, list)):
            return len(self) == len(other) and list(self) == list(other)
        return NotImplemented

    def __repr__(self) -> str:
        return f"IndexedList([{show_items(self)}])"

    def __reduce__(self) -> tuple[Any, ...]:
        return IndexedList, (), None, iter(self)

    def __copy__(self) -> "IndexedList[T]":
        return self.copy()


def _node_of(handle: object) -> Node:
    if not isinstance(handle, IndexedListHandle):
        raise TypeError(f"expected an IndexedListHandle, not {type(handle).__name__}")
    node = handle._node
    if node is None:
        raise ValueError("the handle was deleted, or never in an IndexedList")
    return node
