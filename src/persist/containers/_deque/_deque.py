# build: compile
"""The public `Deque`."""

import operator
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, Final, SupportsIndex, TypeGuard, TypeVar, final, overload

from persist._conventions._arguments import MISSING, is_same, to_int
from persist._conventions._repr import show, show_items
from persist._runtime._collector import settle
from persist._runtime._interpreter import allow_interrupts, nested_hash
from persist._runtime._interrupts import PAUSE_MASK, pause_at
from persist.containers._deque._buffer import EMPTY, Buffer, add, drop, peek
from persist.containers._deque._catenable import concat, first, pop, push
from persist.containers._deque._paths import LONE, Chain, Path, chain_weight, lone
from persist.containers._deque._walks import Items, first_difference, item_at

T = TypeVar("T", covariant=True)
U = TypeVar("U")

UNBOUNDED: Final = -1


@final
class Deque(Sequence[T]):
    """An immutable `collections.deque` that also concatenates in constant time.

    `append`, `appendleft`, `pop`, `popleft`, `d[0]`, `d[-1]`, `len` and `+` are O(1) in the worst
    case. No cost is amortised, so all hold on any version, however often it is updated.

    >>> from persist import Deque
    >>> queue = Deque("bc").appendleft("a")
    >>> (queue + queue).popleft()
    ('a', Deque(['b', 'c', 'a', 'b', 'c']))
    >>> Deque("abc", maxlen=3).append("d")
    Deque(['b', 'c', 'd'], maxlen=3)

    Creating a deque of n items takes O(n). With `maxlen`, adding at one end drops items from the
    other.
    """

    __slots__ = ("_top", "_maxlen", "_hash")

    def __init__(self, items: Iterable[T] = (), maxlen: SupportsIndex | None = None) -> None:
        # A lone triple is kept as its bare buffer, which spares a plain queue two nodes a step.
        self._top: Buffer | Chain = None
        self._maxlen: int = UNBOUNDED
        self._hash: int | None = None
        if items is not MISSING:
            if maxlen is not None:
                self._maxlen = int(to_int(maxlen))
                if self._maxlen < 0:
                    raise ValueError("maxlen must be non-negative")
            self._top = _top_of(_trimmed(self._chain_of(items), self._maxlen, True))
        settle(self)

    @property
    def _root(self) -> Chain:
        top = self._top
        return lone(top) if isinstance(top, Buffer) else top

    @property
    def size(self) -> int:
        """The number of items, also where that is too large for `len`. O(1)."""
        top = self._top
        return top.weight if isinstance(top, Buffer) else chain_weight(top)

    @property
    def maxlen(self) -> int | None:
        """The most items that it holds, or `None`. O(1)."""
        return None if self._maxlen == UNBOUNDED else self._maxlen

    def __len__(self) -> int:
        """Return `size`, or raise `OverflowError` if that is over `sys.maxsize`. O(1)."""
        size = self.size
        if size > sys.maxsize:
            raise OverflowError("this Deque is too long for len(); use its size")
        return size

    def __bool__(self) -> bool:
        """Say whether there are items. O(1)."""
        return self._top is not None

    @overload
    def __getitem__(self, index: SupportsIndex, /) -> T: ...
    @overload
    def __getitem__(self, index: slice, /) -> "Deque[T]": ...
    def __getitem__(self, index: object, /) -> object:
        """Return an item or a slice. The first and last items take O(1).

        Any other item takes O(d log n), where d is how deeply it is nested in concatenations. d is
        1 if the deque was never concatenated, and O(n) at worst. A slice takes time that grows with
        the position of its farther bound.
        """
        size = self.size
        if type(index) is slice:
            return self._slice(range(size)[index])
        position = to_int(index)
        if position < 0:
            position += size
        if position < 0 or position >= size:
            raise IndexError("Deque index out of range")
        if position == 0 or position == size - 1:
            return first(self._root, position == 0)
        return item_at(self._root, position)

    def __iter__(self) -> Iterator[T]:
        """Iterate. O(k + log n) for the first k items."""
        return Items(self._root, False)

    def __reversed__(self) -> Iterator[T]:
        """Iterate from the end. O(k + log n) for the first k items."""
        return Items(self._root, True)

    def __contains__(self, item: object, /) -> bool:
        """Say whether an item equals `item`. O(n)."""
        items: Iterator[object] = Items(self._root, False)
        return item in items

    def index(
        self, item: object, start: SupportsIndex = 0, stop: SupportsIndex | None = None, /
    ) -> int:
        """Return the first position of `item` in a range, or raise `ValueError`. O(n)."""
        first_position, last_position, _ = slice(start, stop).indices(self.size)
        for position, candidate in enumerate(self):
            if position >= last_position:
                break
            if position >= first_position and (candidate is item or candidate == item):
                return position
        raise ValueError(f"{show(item)} is not in Deque")

    def count(self, item: object, /) -> int:
        """Count the items that equal `item`. O(n)."""
        return operator.countOf(self, item)

    def append(self, item: U, /) -> "Deque[T | U]":
        """Add an item at the right. O(1)."""
        return self._push(item, False)

    def appendleft(self, item: U, /) -> "Deque[T | U]":
        """Add an item at the left. O(1)."""
        return self._push(item, True)

    def pop(self) -> "tuple[T, Deque[T]]":
        """Return the last item and the rest, or raise `IndexError`. O(1)."""
        return self._pop(False)

    def popleft(self) -> "tuple[T, Deque[T]]":
        """Return the first item and the rest, or raise `IndexError`. O(1)."""
        return self._pop(True)

    def extend(self, items: Iterable[U], /) -> "Deque[T | U]":
        """Add k items at the right. O(k), or the cost of `+` if they are a `Deque`."""
        return self._grown(concat(self._root, self._chain_of(items)), True)

    def extendleft(self, items: Iterable[U], /) -> "Deque[T | U]":
        """Add k items at the left, one by one, so that they end up reversed. O(k)."""
        return self._grown(concat(chain_of(self._last_of(items), True), self._root), False)

    def insert(self, index: SupportsIndex, item: U, /) -> "Deque[T | U]":
        """Add an item before `index`, which may be out of range, as in `list.insert`.

        O(k + log n), where k is the distance to the nearer end. A full deque raises `IndexError`.
        """
        size = self.size
        position: int = slice(to_int(index), None).indices(size)[0]
        if size == self._maxlen:
            raise IndexError("Deque already at its maximum size")
        return spliced_deque(self, position, position, [item])

    def set(self, index: SupportsIndex, item: U, /) -> "Deque[T | U]":
        """Replace the item at `index`, or raise `IndexError`.

        O(k + log n), where k is the distance to the nearer end.
        """
        size = self.size
        position = to_int(index)
        if is_same(self[position], item):
            return self
        position %= size
        return spliced_deque(self, position, position + 1, [item])

    def remove(self, item: object, /) -> "Deque[T]":
        """Return a version without the first item equal to `item`, or raise `ValueError`.

        O(k + log n), where k is the item's position; O(n) if there is none.
        """
        position = self.index(item)
        return spliced_deque(self, position, position + 1, [])

    def rotate(self, steps: SupportsIndex = 1, /) -> "Deque[T]":
        """Move the last k items to the left end. O(min(k, n - k)), with k taken modulo n."""
        size = self.size
        count = to_int(steps) % (size or 1)
        leftwards = count > size - count
        root = self._root
        for step in range(size - count if leftwards else count):
            root = push(pop(root, leftwards), first(root, leftwards), not leftwards)
            pause_at(step)
        return self._with(root)

    def reverse(self) -> "Deque[T]":
        """Return the items in the opposite order. O(n)."""
        items = to_list(self)
        if all(map(is_same, items, items[::-1])):
            return self
        return self._with(chain_of(items, True))

    def clear(self) -> "Deque[T]":
        """Return an empty deque with the same `maxlen`. O(1)."""
        return self._with(None)

    def copy(self) -> "Deque[T]":
        """Return this deque, as it cannot change. O(1)."""
        return self

    @overload
    def __add__(self, other: "Deque[U]", /) -> "Deque[T | U]": ...
    @overload
    def __add__(self, other: deque[U], /) -> "Deque[T | U]": ...
    def __add__(self, other: object, /) -> Any:
        """Concatenate, keeping this `maxlen`. O(1) with a `Deque`, and O(k) with a `deque`.

        If `maxlen` drops items, it also takes time for the items dropped or for the items kept,
        whichever are fewer.
        """
        return self.extend(other) if _is_deque(other) else NotImplemented

    @overload
    def __mul__(self, times: int, /) -> "Deque[T]": ...
    @overload
    def __mul__(self, times: SupportsIndex, /) -> "Deque[T]": ...
    def __mul__(self, times: object, /) -> Any:
        """Repeat the items k times. O(log k), and O(n) more if `maxlen` drops part of a copy."""
        return self._repeated(to_int(times)) if hasattr(times, "__index__") else NotImplemented

    @overload
    def __rmul__(self, times: int, /) -> "Deque[T]": ...
    @overload
    def __rmul__(self, times: SupportsIndex, /) -> "Deque[T]": ...
    def __rmul__(self, times: object, /) -> Any:
        """Return `self * times`. O(log k), and O(n) more if `maxlen` drops part of a copy."""
        return self._repeated(to_int(times)) if hasattr(times, "__index__") else NotImplemented

    def __eq__(self, other: object, /) -> bool:
        """Compare with a `Deque` or `deque`. O(n).

        Parts that the two share in memory, at the same position, are skipped.
        """
        if not isinstance(other, (Deque, deque)):
            return NotImplemented
        if self.size != (other.size if isinstance(other, Deque) else len(other)):
            return False
        return first_difference(self._root, _root_of(other)) is None

    @overload
    def __lt__(self, other: "Deque[T]", /) -> bool: ...
    @overload
    def __lt__(self, other: deque[U], /) -> bool: ...
    def __lt__(self, other: object, /) -> Any:
        """Order as deques are ordered, at the cost of `==`."""
        return self._order(other, operator.lt)

    @overload
    def __le__(self, other: "Deque[T]", /) -> bool: ...
    @overload
    def __le__(self, other: deque[U], /) -> bool: ...
    def __le__(self, other: object, /) -> Any:
        """Order as deques are ordered, at the cost of `==`."""
        return self._order(other, operator.le)

    @overload
    def __gt__(self, other: "Deque[T]", /) -> bool: ...
    @overload
    def __gt__(self, other: deque[U], /) -> bool: ...
    def __gt__(self, other: object, /) -> Any:
        """Order as deques are ordered, at the cost of `==`."""
        return self._order(other, operator.gt)

    @overload
    def __ge__(self, other: "Deque[T]", /) -> bool: ...
    @overload
    def __ge__(self, other: deque[U], /) -> bool: ...
    def __ge__(self, other: object, /) -> Any:
        """Order as deques are ordered, at the cost of `==`."""
        return self._order(other, operator.ge)

    def __hash__(self) -> int:
        """Hash the items. O(n) the first time, then O(1)."""
        known = self._hash
        if known is None:
            known = self._hash = nested_hash(tuple(to_list(self)))
        return known

    def __repr__(self) -> str:
        bound = "" if self._maxlen == UNBOUNDED else f", maxlen={show(self._maxlen)}"
        return f"Deque([{show_items(iter(self))}]{bound})"

    def __reduce__(self) -> tuple[object, ...]:
        return Deque, (to_list(self), self.maxlen)

    def __copy__(self) -> "Deque[T]":
        return self

    def _with(self, root: Chain) -> "Deque[Any]":
        return self._with_top(_top_of(root))

    def _with_top(self, top: Buffer | Chain) -> "Deque[Any]":
        if top is self._top:
            return self
        result: Deque[Any] = Deque(MISSING)
        result._top = top
        result._maxlen = self._maxlen
        settle(result)
        return result

    def _grown(self, root: Chain, drop_front: bool) -> "Deque[Any]":
        return self._with(_trimmed(root, self._maxlen, drop_front))

    def _repeated(self, times: int) -> "Deque[T]":
        size = self.size
        if size and self._maxlen != UNBOUNDED:
            times = min(times, (self._maxlen + size - 1) // size)
        if not size or times == 1:
            return self
        result: Chain = None
        power = self._root
        while times > 0:
            if times & 1:
                result = concat(result, power)
            times >>= 1
            if times:
                power = concat(power, power)
        return self._grown(result, True)

    def _push(self, item: object, front: bool) -> "Deque[Any]":
        top = self._top
        if isinstance(top, Buffer) and top.weight != self._maxlen:
            return self._with_top(add(top, item, front))
        return self._grown(push(self._root, item, front), not front)

    def _pop(self, front: bool) -> "tuple[Any, Deque[T]]":
        top = self._top
        if isinstance(top, Buffer):
            return peek(top, front), self._with_top(drop(top, front) if top.size > 1 else None)
        if top is None:
            raise IndexError("pop from an empty Deque")
        return first(top, front), self._with(pop(top, front))

    def _chain_of(self, items: Iterable[Any]) -> Chain:
        return items._root if isinstance(items, Deque) else chain_of(self._last_of(items), False)

    def _last_of(self, items: Iterable[Any]) -> Iterable[Any]:
        """Read `items` without holding more of them than can stay."""
        return deque(items, self._maxlen) if 0 <= self._maxlen <= sys.maxsize else items

    def _slice(self, chosen: range) -> "Deque[T]":
        if not chosen:
            return self.clear()
        low, high = min(chosen[0], chosen[-1]), max(chosen[0], chosen[-1])
        if chosen == range(self.size):
            return self
        backwards = self.size - low <= high
        if backwards:
            low, high = self.size - 1 - high, self.size - 1 - low
        items = islice(Items(self._root, backwards), low, high + 1, abs(chosen.step))
        return self._with(chain_of(items, backwards != (chosen.step < 0)))

    def _order(self, other: object, compare: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, (Deque, deque)):
            return NotImplemented
        root = _root_of(other)
        items = first_difference(self._root, root) or [self.size, chain_weight(root)]
        return compare(items[0], items[1])


def _is_deque(value: object) -> TypeGuard[Iterable[Any]]:
    return isinstance(value, Deque) or isinstance(value, deque)  # noqa: SIM101 (a tuple is slower)


def _top_of(root: Chain) -> Buffer | Chain:
    return root.tail.prefix if isinstance(root, Path) and root.top().kind == LONE else root


def _root_of(items: "Deque[Any] | deque[Any]") -> Chain:
    return items._root if isinstance(items, Deque) else chain_of(items, False)


def chain_of(items: Iterable[Any], front: bool) -> Chain:
    """Add `items` one by one at one end of an empty deque."""
    buffer = EMPTY
    for item in items:
        buffer = add(buffer, item, front)
        if not buffer.size & PAUSE_MASK:
            allow_interrupts()
    return lone(buffer)


def to_list(items: Deque[U]) -> list[U]:
    result: list[Any] = [None] * len(items)  # an impossible length fails here, at once
    result[:] = iter(items)
    return result


def spliced_deque(old: Deque[Any], start: int, stop: int, items: Iterable[Any]) -> Deque[Any]:
    """Replace a range: take off the items up to the nearer end, and put back those that stay."""
    size = old.size
    if stop <= size - start:
        front = old._slice(range(start)).extend(items)
        return front.extend(old._with(_dropped(old._root, stop, True)))
    back = old._slice(range(stop, size))
    return old._with(_dropped(old._root, size - start, False)).extend(items).extend(back)


def _trimmed(root: Chain, maxlen: int, drop_front: bool) -> Chain:
    if maxlen == UNBOUNDED:
        return root
    excess = chain_weight(root) - maxlen
    if excess > maxlen:
        return chain_of(islice(Items(root, drop_front), maxlen), drop_front)
    return _dropped(root, excess, drop_front)


def _dropped(root: Chain, count: int, front: bool) -> Chain:
    for step in range(count):
        root = pop(root, front)
        pause_at(step)
    return root
