"""The priority queues' public interface."""

from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, ClassVar, Protocol, Self, TypeVar, final

from persist._conventions._repr import show_items
from persist.mutable._funnels._buffers import Buffer
from persist.mutable._funnels._funnel_heap import FunnelCore
from persist.mutable._funnels._levels import LevelCore

T = TypeVar("T")

# A core's space follows its pushes, so it is rebuilt once pops far outnumber the items left.
POPS_PER_ITEM = 4
SPARE_POPS = 64


class Core(Protocol):
    def push(self, item: Any) -> None:
        """Add `item`, or raise and keep the same items."""

    def front(self) -> Buffer:
        """Return a buffer that starts with the least item, or raise and keep the same items."""

    def contents(self) -> Iterator[Any]:
        """Yield every item, without comparing any."""


class Heap(Collection[T]):
    """A priority queue that gives its least item first, by `<`."""

    __slots__ = ("_busy", "_core", "_pops", "_size")
    _new_core: ClassVar[Callable[[], Core]]

    def __init__(self, items: Iterable[T] = (), /) -> None:
        given = list(items)
        self._core = self._build(given)
        self._size = len(given)
        self._pops = 0
        self._busy = False

    @classmethod
    def _build(cls, items: Iterable[T]) -> Core:
        core = cls._new_core()
        for item in items:
            core.push(item)
        core.front()  # every item has now been compared
        return core

    def _require_idle(self) -> None:
        if self._busy:
            raise RuntimeError(f"{type(self).__name__} used during one of its own comparisons")

    def push(self, item: T, /) -> None:
        """Add `item`. O(log n) comparisons, amortised.

        If memory moves in blocks of B items to a cache of M items, it moves `O(log_{M/B}(n/B) / B)`
        blocks, amortised. If `item` cannot be compared with the least item, the comparison's error
        is raised and `item` is not added.
        """
        self._require_idle()
        self._busy = True
        try:
            if self._size:
                _ = item < self._core.front().first()
            self._core.push(item)
            self._size += 1
        finally:
            self._busy = False

    def pop(self) -> T:
        """Remove and return the least item, or raise `IndexError`.

        Same cost as `push`, amortised.
        """
        item: T = self._front("pop from").popleft()
        self._size -= 1
        self._pops += 1
        if not self._size:
            self.clear()
        return item

    def peek(self) -> T:
        """Return the item that `pop` would, or raise `IndexError`.

        Same cost as `push`, amortised.
        """
        item: T = self._front("peek at").first()
        return item

    def _front(self, action: str) -> Buffer:
        self._require_idle()
        if not self._size:
            raise IndexError(f"{action} an empty {type(self).__name__}")
        self._busy = True
        try:
            if self._pops > POPS_PER_ITEM * self._size + SPARE_POPS:
                self._core, self._pops = self._build(self._core.contents()), 0
            return self._core.front()
        finally:
            self._busy = False

    def clear(self) -> None:
        """Remove all items. O(n) to free them."""
        self._require_idle()
        self._size = self._pops = 0
        self._core = self._build(())

    def copy(self) -> Self:
        """Return an independent heap of the same items. Costs n pushes."""
        return type(self)(self)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[T]:
        """Iterate over a snapshot of the items, in no particular order. O(n), no comparisons."""
        self._require_idle()
        return iter(list(self._core.contents()))

    def __contains__(self, item: object) -> bool:
        """Search by `==`. O(n)."""
        return item in list(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}([{'...' if self._busy else show_items(self)}])"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (list(self),)


@final
class FunnelHeap(Heap[T]):
    """Brodal and Fagerberg's cache-oblivious priority queue, which works by merging alone.

    Equal items are popped in no particular order. If a comparison raises, no item is lost.

    >>> from persist.mutable import FunnelHeap
    >>> heap = FunnelHeap([5, 2, 8])
    >>> heap.push(3)
    >>> heap.pop(), heap.peek(), len(heap)
    (2, 3, 3)
    """

    __slots__ = ()
    _new_core = FunnelCore


@final
class ExponentialLevelHeap(Heap[T]):
    """The cache-oblivious priority queue of Arge and others, which sorts and distributes batches.

    Equal items are popped in no particular order. If a comparison raises, no item is lost.

    >>> from persist.mutable import ExponentialLevelHeap
    >>> heap = ExponentialLevelHeap("heap")
    >>> [heap.pop() for _ in range(len(heap))]
    ['a', 'e', 'h', 'p']
    """

    __slots__ = ()
    _new_core = LevelCore
