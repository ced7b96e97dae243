# build: compile
"""The public `OrderList`."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, TypeVar, final

from persist._conventions._repr import show_items
from persist._runtime._interpreter import allow_interrupts
from persist._runtime._interrupts import PAUSE_MASK
from persist.mutable._order._labels import Item, Order, OrderListHandle, label_of

T = TypeVar("T")


@final
class OrderList(Collection[T]):
    """A linked list that says in O(1) which of two places comes first.

    Inserting an item returns a handle, which stands for its place in the list. A deleted handle, or
    one from another list, raises `ValueError`. Building a list of n items takes O(n).

    >>> from persist.mutable import OrderList
    >>> steps = OrderList()
    >>> bake = steps.append("bake")
    >>> mix = steps.insert_before(bake, "mix")
    >>> steps.precedes(mix, bake), list(steps)
    (True, ['mix', 'bake'])
    """

    __slots__ = ("_order", "_last", "_size")

    def __init__(self, items: Iterable[T] = (), /) -> None:
        self._last: Item = OrderListHandle(None)
        self._order = Order(self._last)
        self._size = 0
        for item in items:
            self._insert(self._last, item)
            if not self._size & PAUSE_MASK:
                allow_interrupts()

    def append(self, item: T, /) -> OrderListHandle[T]:
        """Add `item` at the end, and return its handle. O(1) amortised."""
        return self._insert(self._last, item)

    def insert_after(self, handle: OrderListHandle[T] | None, item: T, /) -> OrderListHandle[T]:
        """Add `item` after `handle`, or first if that is `None`. O(1) amortised."""
        return self._insert(self._order.head if handle is None else self._own(handle), item)

    def insert_before(self, handle: OrderListHandle[T] | None, item: T, /) -> OrderListHandle[T]:
        """Add `item` before `handle`, or last if that is `None`. O(1) amortised."""
        before = self._last if handle is None else self._own(handle)._previous
        assert before is not None
        return self._insert(before, item)

    def delete(self, handle: OrderListHandle[T], /) -> None:
        """Remove a place. O(1)."""
        item = self._own(handle)
        if item is self._last and item._previous is not None:
            self._last = item._previous
        self._order.delete(item)
        self._size -= 1

    def precedes(self, first: OrderListHandle[T], second: OrderListHandle[T], /) -> bool:
        """Say whether `first` comes strictly before `second`. O(1)."""
        return label_of(self._own(first)) < label_of(self._own(second))

    def handles(self) -> list[OrderListHandle[T]]:
        """List the handles in order. O(n)."""
        found: list[Item] = []
        item = self._order.head._next
        while item is not None:
            found.append(item)
            item = item._next
        return found

    def copy(self) -> "OrderList[T]":
        """Return an independent list with the same values, and handles of its own. O(n)."""
        return OrderList(self)

    def __len__(self) -> int:
        """Count the values. O(1)."""
        return self._size

    def __iter__(self) -> Iterator[T]:
        """Iterate the values as they are now. O(n) to start."""
        return iter([item._value for item in self.handles()])

    def __contains__(self, value: object) -> bool:
        """Say whether a value equals `value`. O(n)."""
        return value in list(self)

    def __eq__(self, other: object) -> bool:
        """Compare the values with those of another `OrderList`. O(n)."""
        if not isinstance(other, OrderList):
            return NotImplemented
        return list(self) == list(other)

    def __repr__(self) -> str:
        return f"OrderList([{show_items(self)}])"

    def __reduce__(self) -> tuple[object, ...]:
        return OrderList, (list(self),)

    def _insert(self, before: Item, value: object) -> Item:
        item: Item = OrderListHandle(value)
        self._order.insert_after(before, item)
        if before is self._last:
            self._last = item
        self._size += 1
        return item

    def _own(self, handle: Any) -> Item:
        if not isinstance(handle, OrderListHandle):
            raise TypeError(f"expected an OrderListHandle, not {type(handle).__name__}")
        group = handle._group
        if group is None:
            raise ValueError("this handle was deleted")
        if group.order is not self._order:
            raise ValueError("this handle belongs to another OrderList")
        return handle
