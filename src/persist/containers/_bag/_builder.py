"""`BagBuilder`: the interface of `Counter` over a succession of bags."""

import operator
from collections import Counter
from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping, MutableMapping
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, TypeVar, final, overload

from persist._conventions._arguments import MISSING
from persist.containers._one_by_one import is_inert
from persist.containers._ordered_views import OrderedItems

if TYPE_CHECKING:
    from persist.containers._bag._bag import Bag

T = TypeVar("T")
U = TypeVar("U")

Counts: TypeAlias = "Bag[T] | BagBuilder[T] | Counter[T]"


@final
class BagBuilder(MutableMapping[T, int]):
    """A mutable copy of a `Bag`, with the interface of `Counter`. `Bag.builder()` makes one.

    >>> from persist import Bag
    >>> builder = Bag(figs=1).builder()
    >>> builder["pears"] += 2
    >>> builder["figs"] -= 1
    >>> builder.build()
    Bag({'pears': 2})

    As in a `Bag`, a count of zero removes its item, and a negative one raises `ValueError`. Costs
    are those of a `Bag`. An update that fails changes nothing. An iterator yields the items as they
    were when it was made. Threads need a lock to share one.
    """

    __slots__ = ("_contents",)

    def __init__(self, source: "Bag[T]", /) -> None:
        if not hasattr(source, "_recounted"):  # `Bag` imports this module, so cannot be named
            raise TypeError(f"BagBuilder needs a Bag, not {type(source).__name__}")
        self._contents = source

    def build(self) -> "Bag[T]":
        """Return the contents as a `Bag`. The builder stays usable. O(1)."""
        return self._contents

    def __len__(self) -> int:
        """Count the distinct items. O(1)."""
        return len(self._contents)

    def __getitem__(self, item: T, /) -> int:
        """Return the count of `item`, which is 0 if it is absent. O(log n) expected."""
        return self._contents[item]

    @overload
    def get(self, item: T, /) -> int | None: ...
    @overload
    def get(self, item: T, /, default: U) -> int | U: ...
    def get(self, item: T, /, default: object = None) -> object:
        """Return the count of `item`, or `default` if it is absent. O(log n) expected."""
        return self._contents.get(item, default)

    def count(self, item: T, /) -> int:
        """Return `self[item]`. O(log n) expected."""
        return self._contents[item]

    def __contains__(self, item: object, /) -> bool:
        """Say whether `item` is present. O(log n) expected."""
        return item in self._contents

    def __iter__(self) -> Iterator[T]:
        """Iterate the distinct items, oldest first. The first item takes O(log n)."""
        return iter(self._contents)

    def __reversed__(self) -> Iterator[T]:
        """Iterate the distinct items, newest first. The first item takes O(log n)."""
        return reversed(self._contents)

    def items(self) -> ItemsView[T, int]:
        """Return a view of the pairs of an item and its count, which follows changes. O(1)."""
        return BagItems(self)

    def elements(self) -> Iterator[T]:
        """Iterate the items, each as often as it is counted. O(total) for all."""
        return self._contents.elements()

    def total(self) -> int:
        """Return the sum of the counts. O(1)."""
        return self._contents.total()

    def most_common(self, n: SupportsIndex | None = None) -> list[tuple[T, int]]:
        """List all pairs or the first k, highest count first. O(n log k)."""
        return self._contents.most_common(n)

    def __setitem__(self, item: T, count: int, /) -> None:
        """Give `item` this count. O(log n) expected."""
        self._advance(self._contents, self._contents.set(item, count))

    def __delitem__(self, item: T, /) -> None:
        """Remove all of `item`, which may be absent. O(log n) expected."""
        self._advance(self._contents, self._contents.delete(item))

    def add(self, item: T, /, count: SupportsIndex = 1) -> None:
        """Add `count` of `item`. O(log n) expected."""
        self._advance(self._contents, self._contents.add(item, count))

    def remove(self, item: T, /, count: SupportsIndex = 1) -> None:
        """Remove `count` of `item`, or raise as `Bag.remove` does. O(log n) expected."""
        self._advance(self._contents, self._contents.remove(item, count))

    def discard(self, item: T, /, count: SupportsIndex = 1) -> None:
        """Remove up to `count` of `item`. O(log n) expected."""
        self._advance(self._contents, self._contents.discard(item, count))

    def setdefault(self, item: T, default: int = 0, /) -> int:
        """Return the count of `item`, after setting it if it is absent. O(log n) expected."""
        if item not in self:
            self[item] = default
        return self[item]

    @overload
    def pop(self, item: T, /) -> int: ...
    @overload
    def pop(self, item: T, /, default: U) -> int | U: ...
    def pop(self, item: T, /, default: object = MISSING) -> object:
        """Remove all of `item` and return its count, or `default` if given. O(log n) expected."""
        before = self._contents
        count = before.get(item, default)
        if count is MISSING:
            raise KeyError(item)
        self._advance(before, before.delete(item))
        return count

    def popitem(self) -> tuple[T, int]:
        """Remove the newest item, and return it with its count. O(log n) expected."""
        if not self._contents:
            raise KeyError("popitem(): BagBuilder is empty")
        item = next(reversed(self))
        return item, self.pop(item)

    def clear(self) -> None:
        """Remove everything. O(1), and the time to free it."""
        self._contents = self._contents.clear()

    def update(self, items: Iterable[T] = (), /, **named: int) -> None:  # type: ignore[override]
        """Add items, or the counts of a mapping. O(m log n) expected."""
        self._recount(type(self._contents).update, self.add, items, named)

    def subtract(self, items: Iterable[T] = (), /, **named: int) -> None:
        """Take away items, or the counts of a mapping, stopping at zero. O(m log n) expected."""
        self._recount(type(self._contents).subtract, self.discard, items, named)

    def copy(self) -> "BagBuilder[T]":
        """Return an independent builder with the same contents. O(1)."""
        return BagBuilder(self._contents)

    def __add__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Return the sum as a new builder. O(m log n) expected."""
        return self.copy().__iadd__(other)

    def __sub__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Return the difference as a new builder. O(m log n) expected."""
        return self.copy().__isub__(other)

    def __or__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Return the greater counts as a new builder. O(m log n) expected."""
        return self.copy().__ior__(other)

    def __and__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Return the lesser counts as a new builder. O(n log(n + m)) expected."""
        return self.copy().__iand__(other)

    def __iadd__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Add the counts. O(m log n) expected."""
        return self._apply(self._contents.__add__, other)

    def __isub__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Subtract the counts, stopping at zero. O(m log n) expected."""
        return self._apply(self._contents.__sub__, other)

    def __ior__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Keep the greater of each count. O(m log n) expected."""
        return self._apply(self._contents.__or__, other)

    def __iand__(self, other: "Counts[T]", /) -> "BagBuilder[T]":
        """Keep the lesser of each count. O(n log(n + m)) expected."""
        return self._apply(self._contents.__and__, other)

    def __eq__(self, other: object, /) -> bool:
        """Compare as a `Bag` does. O(n) expected.

        Parts that the two share in memory are skipped.
        """
        return self._compare(operator.eq, other)

    def __le__(self, other: "Counts[T]", /) -> bool:
        """Compare as a `Bag` does. O((n + m) log(n + m)) expected."""
        return self._compare(operator.le, other)

    def __lt__(self, other: "Counts[T]", /) -> bool:
        """Compare as a `Bag` does. O((n + m) log(n + m)) expected."""
        return self._compare(operator.lt, other)

    def __ge__(self, other: "Counts[T]", /) -> bool:
        """Compare as a `Bag` does. O((n + m) log(n + m)) expected."""
        return self._compare(operator.ge, other)

    def __gt__(self, other: "Counts[T]", /) -> bool:
        """Compare as a `Bag` does. O((n + m) log(n + m)) expected."""
        return self._compare(operator.gt, other)

    def __repr__(self) -> str:
        return f"{self._contents!r}.builder()"

    def __reduce__(self) -> tuple[object, ...]:
        return BagBuilder, (self._contents,)

    def _recount(
        self,
        take_all: Callable[..., "Bag[Any]"],
        take_one: Callable[[T], None],
        items: Iterable[T],
        named: dict[str, int],
    ) -> None:
        before = self._contents
        if is_inert(items) or isinstance(items, Mapping):
            self._advance(before, take_all(before, items, **named))
            return
        try:
            for item in items:
                take_one(item)
            self._advance(self._contents, take_all(self._contents, named))
        except BaseException:
            self._contents = before
            raise

    def _compare(self, compare: Callable[[Any, Any], bool], other: object) -> bool:
        return compare(self._contents, other.build() if isinstance(other, BagBuilder) else other)

    def _apply(self, combine: Callable[[Any], Any], other: object) -> "BagBuilder[T]":
        before, after = self._contents, combine(other)
        if after is NotImplemented:
            return NotImplemented  # type: ignore[no-any-return]
        self._advance(before, after)
        return self

    def _advance(self, before: "Bag[T]", after: "Bag[Any]") -> None:
        # Storing `after` would silently undo what an item's `__eq__` or an iterator did meanwhile.
        if self._contents is not before:
            raise RuntimeError("BagBuilder was changed in the middle of another change")
        self._contents = after


class BagItems(OrderedItems):
    __slots__ = ()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping.build().items())

    def __reversed__(self) -> Iterator[Any]:
        return iter(reversed(self._mapping.build().items()))

    def __contains__(self, pair: object) -> bool:
        return pair in self._mapping.build().items()
