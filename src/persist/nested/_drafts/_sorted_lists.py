"""The draft of a `SortedList`, with the interface of the mutable one in sortedcontainers.

An item keeps its position while the draft is open. One whose sort key was edited moves at the end.
"""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, Self, final

from persist._conventions._arguments import (
    MISSING,
    clamped_position,
    is_same,
    item_position,
    to_int,
)
from persist._conventions._repr import show
from persist._kinds._registry import adapter_of, is_scalar
from persist._kinds._sequence import Splice
from persist.nested._drafts._base import Draft, shown_part
from persist.nested._drafts._copies import freeze_as_its_value
from persist.nested._drafts._overlay import Overlay
from persist.nested._drafts._resolution import Resolution, all_same
from persist.nested._values import with_splices

if TYPE_CHECKING:
    from persist.nested._drafts._session import Session


def _comparison(compare: Callable[[Any, Any], bool]) -> Any:
    def apply(self: "SortedListDraft", other: object) -> Any:
        self._read()
        if not isinstance(other, Sequence):
            return NotImplemented
        if compare is operator.eq and len(self) != len(other):
            return False
        return compare(self._peek_all(), list(other))

    return apply


class SortedListDraft(Draft, Sequence[Any]):
    # `_items` has each item frozen, as it was when it came. `_live` has those that may have changed
    # since, and `_live_ids` their ids. No edit has reached the first `_head` or last `_tail` items.
    __slots__ = ("_items", "_live", "_live_ids", "_head", "_tail")

    def __init__(self, session: "Session", original: Any, is_new: bool) -> None:
        Draft.__init__(self, session, original, is_new)
        self._items: Any = original
        self._live = Overlay()
        self._live_ids: set[int] = set()
        self._head = self._tail = len(original)

    @property
    def key(self) -> Any:
        self._read()
        return self._items.key

    def _frozen(self, item: object) -> object:
        self._read()
        return item if is_scalar(item) else self._session.snapshot(item)

    def _hold(self, position: int, item: object) -> None:
        self._live.set(position, item)
        self._live_ids.add(id(item))

    def _at(self, position: int) -> Any:
        item, is_new = self._live.get(position), True
        if item is MISSING:
            item, is_new = self._items[position], self._is_new
        if is_scalar(item) or not self._session.is_open:  # only a copy is read after the end
            return item
        view = self._session.view(item, is_new)
        if view is not item:
            self._hold(position, view)
        return view

    def _peek_all(self) -> list[object]:
        """List the items without making drafts of them."""
        items = list(self._items)
        for position, item in self._live:
            items[position] = item
        return items

    def _walk(self, start: int, stop: int, reverse: object) -> Iterator[Any]:
        positions = range(start, stop)
        for position in reversed(positions) if reverse else positions:
            if position < len(self):
                yield self._at(position)

    def _matches(self, item: object) -> Iterator[int]:
        """Yield the positions of the items that equal `item`."""
        adapter: Any = adapter_of(self._items)
        start, stop = adapter.ties(self._items, self._frozen(item))
        for position, tie in enumerate(self._items[start:stop], start):
            live = self._live.get(position)
            found = tie if live is MISSING else live
            if found is item or found == item:
                yield position
        if id(item) in self._live_ids:  # its sort key may have been edited
            yield from [at for at, live in self._live if live is item and not start <= at < stop]

    def _spliced(self, items: Any, start: int, stop: int, new: list[object]) -> None:
        self._head, self._tail = min(self._head, start), min(self._tail, len(self._items) - stop)
        self._items = items
        if self._live_ids:  # or else there is nothing to renumber
            self._live.splice(start, stop, new)

    def __len__(self) -> int:
        self._read()
        return len(self._items)

    def __iter__(self) -> Iterator[Any]:
        return self._walk(0, len(self), False)

    def __reversed__(self) -> Iterator[Any]:
        return self._walk(0, len(self), True)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._at(position) for position in range(len(self))[index]]
        return self._at(item_position(index, len(self), "SortedList"))

    def __contains__(self, item: object) -> bool:
        return next(self._matches(item), None) is not None

    def count(self, item: object) -> int:
        return len(list(self._matches(item)))

    def index(self, item: object, start: int | None = None, stop: int | None = None) -> int:
        first = clamped_position(0 if start is None else start, len(self))
        last = clamped_position(sys.maxsize if stop is None else stop, len(self))
        for position in self._matches(item):
            if first <= position < last:
                return position
        raise ValueError(f"{show(item)} is not in the SortedList")

    def bisect_left(self, item: object) -> Any:
        return self._items.bisect_left(self._frozen(item))

    def bisect_right(self, item: object) -> Any:
        return self._items.bisect_right(self._frozen(item))

    def bisect_key_left(self, key: object) -> Any:
        return self._items.bisect_key_left(self._frozen(key))

    def bisect_key_right(self, key: object) -> Any:
        return self._items.bisect_key_right(self._frozen(key))

    bisect, bisect_key = bisect_right, bisect_key_right

    def irange(
        self,
        lo: object = None,
        hi: object = None,
        inclusive: Sequence[object] = (True, False),
        reverse: object = False,
    ) -> Iterator[Any]:
        """The range is half-open by default, as it is on the value that this stands for."""
        with_lo, with_hi = inclusive
        start, stop = 0, len(self)
        if lo is not None:
            start = self.bisect_left(lo) if with_lo else self.bisect_right(lo)
        if hi is not None:
            stop = self.bisect_right(hi) if with_hi else self.bisect_left(hi)
        return self._walk(start, stop, reverse)

    def islice(
        self, start: int | None = None, stop: int | None = None, reverse: object = False
    ) -> Iterator[Any]:
        positions = range(len(self))[start:stop]
        return self._walk(positions.start, positions.stop, reverse)

    def add(self, item: object) -> None:
        self._write()
        before, frozen = self._items, self._frozen(item)
        position, after = before.bisect_right(frozen), before.add(frozen)
        if self._items is not before:
            raise RuntimeError("the draft of a SortedList changed during an update")
        if frozen is not item or self._session.view(item, True) is not item:
            self._live_ids.add(id(item))
        self._spliced(after, position, position, [item])

    def update(self, *others: Iterable[object]) -> None:
        items = [item for other in others for item in other]
        self._write()
        self._items.update(map(self._frozen, items))  # if one has no place, none is added
        for item in items:
            self.add(item)

    def remove(self, item: object) -> None:
        del self[self.index(item)]

    def discard(self, item: object) -> None:
        self._write()
        position = next(self._matches(item), None)
        if position is not None:
            del self[position]

    def pop(self, index: int = -1) -> Any:
        if not self:
            raise IndexError("pop from an empty SortedList")
        item = self[to_int(index)]
        del self[index]
        return item

    def __delitem__(self, index: Any) -> None:
        self._write()
        if not isinstance(index, slice):
            start = item_position(index, len(self), "SortedList")
            index = slice(start, start + 1)
        positions = range(len(self))[index]
        if positions.step != 1:
            for position in sorted(positions, reverse=True):
                del self[position]
        elif positions:
            self._spliced(self._items.delete(index), positions.start, positions.stop, [])

    def clear(self) -> None:
        del self[:]

    def _refuse_position(self, *arguments: object) -> NoReturn:
        raise NotImplementedError("a SortedList chooses the positions: use add, update or remove")

    __setitem__ = append = extend = insert = reverse = _refuse_position

    def copy(self) -> "SortedListDraft":
        result = SortedListCopy(self._session, self._items, self._is_new)
        for position, item in enumerate(self):
            result._hold(position, item)
        return result

    __copy__ = copy

    def __add__(self, items: Iterable[object]) -> "SortedListDraft":
        return self.copy().__iadd__(items)

    __radd__ = __add__

    def __iadd__(self, items: Iterable[object]) -> Self:
        self.update(items)
        return self

    def __mul__(self, times: int) -> "SortedListDraft":
        return self.copy().__imul__(times)

    __rmul__ = __mul__

    def __imul__(self, times: int) -> Self:
        if to_int(times) <= 0:
            self.clear()
        self.update(list(self) * (to_int(times) - 1))
        return self

    __eq__ = _comparison(operator.eq)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)
    __hash__ = Draft.__hash__

    def _shown(self) -> str:
        key = "" if self.key is None else f", key={self.key!r}"
        return f"SortedList([{', '.join(map(shown_part, self))}]{key})"

    def _resolved(self, resolution: Resolution) -> object:
        original, items = self._original, self._items
        live = {position: resolution.part(self, position, item) for position, item in self._live}
        if items is not original and len(items) == len(original):
            reached = range(self._head, len(items) - self._tail)
            if all_same(
                original[reached.start : reached.stop], items[reached.start : reached.stop]
            ):
                items = original
        edits: list[Splice] = [
            (at, at + 1, [live[at]]) for at in sorted(live) if not is_same(items[at], live[at])
        ]
        return with_splices(items, edits)


@final
class SortedListCopy(SortedListDraft):
    __slots__ = ()

    def _read(self) -> None:
        pass

    def _write(self) -> None:
        pass


freeze_as_its_value(SortedListCopy)
