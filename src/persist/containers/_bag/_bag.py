"""The public `Bag`. Every stored count is a positive, exact `int`, and `_total` is their sum."""

import operator
from collections import Counter
from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from heapq import nlargest
from itertools import chain, repeat, starmap
from typing import Any, SupportsIndex, TypeVar, final, overload

from persist._conventions._repr import show, show_pairs
from persist.containers._bag import _builder
from persist.containers._bag._counts import checked_count, read_counts, whole_count
from persist.containers._map._map import Map

T = TypeVar("T", covariant=True)
U = TypeVar("U")


@final
class Bag(Mapping[T, int]):  # type: ignore[type-var]  # sound, as any object may be looked up
    """An immutable `collections.Counter` of positive counts. Create it like one, in O(n).

    >>> from persist import Bag
    >>> basket = Bag(["fig", "pear", "fig"])
    >>> basket.add("plum", 3).remove("pear")
    Bag({'fig': 2, 'plum': 3})
    >>> basket["fig"], basket["lime"], len(basket), basket.total()
    (2, 0, 2, 3)

    It maps each distinct item to its count, in insertion order. An item whose count is zero is
    absent, and a negative count raises `ValueError`.

    In the costs, n is the number of distinct items in this bag, and m the number in the argument.
    Nothing is amortised, so every cost holds on any version, however often it is reused.
    """

    __slots__ = ("_counts", "_total")

    @overload
    def __init__(self, /) -> None: ...
    @overload
    def __init__(self: "Bag[str]", /, **named: int) -> None: ...
    @overload
    def __init__(self, items: Iterable[T], /) -> None: ...
    @overload
    def __init__(self: "Bag[str]", items: Iterable[str], /, **named: int) -> None: ...
    def __init__(self, items: Iterable[Any] = (), /, **named: int) -> None:
        source = items.build() if isinstance(items, _builder.BagBuilder) else items
        if isinstance(source, Bag) and not named:
            self._counts: Map[Any, int] = source._counts
            self._total: int = source._total
        else:
            counts = read_counts(source, named)
            self._counts = Map(counts)
            self._total = sum(counts.values())

    def __len__(self) -> int:
        """Count the distinct items. O(1)."""
        return len(self._counts)

    def __getitem__(self, item: object, /) -> int:
        """Return the count of `item`, which is 0 if it is absent. O(log n) expected."""
        return self._counts.get(item, 0)

    def count(self, item: object, /) -> int:
        """Return `self[item]`. O(log n) expected."""
        return self._counts.get(item, 0)

    @overload
    def get(self, item: object, /) -> int | None: ...
    @overload
    def get(self, item: object, /, default: U) -> int | U: ...
    def get(self, item: object, /, default: object = None) -> object:
        """Return the count of `item`, or `default` if it is absent. O(log n) expected."""
        return self._counts.get(item, default)

    def __contains__(self, item: object, /) -> bool:
        """Say whether `item` is present. O(log n) expected."""
        return item in self._counts

    def __iter__(self) -> Iterator[T]:
        """Iterate the distinct items, oldest first. The first item takes O(log n)."""
        return iter(self._counts)

    def __reversed__(self) -> Iterator[T]:
        """Iterate the distinct items, newest first. The first item takes O(log n)."""
        return reversed(self._counts)

    def keys(self) -> KeysView[T]:
        """Return a set-like view of the distinct items. O(1)."""
        return self._counts.keys()

    def values(self) -> ValuesView[int]:
        """Return a view of the counts. O(1)."""
        return self._counts.values()

    def items(self) -> ItemsView[T, int]:
        """Return a set-like view of the pairs of an item and its count. O(1)."""
        return self._counts.items()

    def elements(self) -> Iterator[T]:
        """Iterate the items, each as often as it is counted. O(total) for all."""
        return chain.from_iterable(starmap(repeat, self._counts.items()))

    def total(self) -> int:
        """Return the sum of the counts. O(1)."""
        return self._total

    def most_common(self, n: SupportsIndex | None = None) -> list[tuple[T, int]]:
        """List all pairs or the first k, highest count first and ties oldest first. O(n log k)."""
        wanted = len(self) if n is None else operator.index(n)
        return nlargest(wanted, self._counts.items(), key=operator.itemgetter(1))

    def add(self, item: U, /, count: SupportsIndex = 1) -> "Bag[T | U]":
        """Return a version with `count` more of `item`. O(log n) expected."""
        old = self._counts.get(item, 0)
        return self._recounted(item, old, old + checked_count(item, count))

    def remove(self, item: object, /, count: SupportsIndex = 1) -> "Bag[T]":
        """Return a version with `count` fewer of `item`. O(log n) expected.

        Raises `KeyError` if it is absent, and `ValueError` if there are too few.
        """
        number, old = checked_count(item, count), self._counts[item]
        if number > old:
            raise ValueError(
                f"cannot remove {show(number)} of {show(item)} from a Bag that has {show(old)}"
            )
        return self._recounted(item, old, old - number)

    def discard(self, item: object, /, count: SupportsIndex = 1) -> "Bag[T]":
        """Return a version with up to `count` fewer of `item`. O(log n) expected."""
        old = self._counts.get(item, 0)
        return self._recounted(item, old, max(old - checked_count(item, count), 0))

    def set(self, item: U, count: SupportsIndex) -> "Bag[T | U]":
        """Return a version with exactly `count` of `item`. O(log n) expected."""
        return self._recounted(item, self._counts.get(item, 0), checked_count(item, count))

    def delete(self, item: object) -> "Bag[T]":
        """Return a version with none of `item`, which may be absent. O(log n) expected."""
        return self._recounted(item, self._counts.get(item, 0), 0)

    @overload
    def update(self, items: Iterable[U], /) -> "Bag[T | U]": ...
    @overload
    def update(self, items: Iterable[U] = (), /, **named: int) -> "Bag[T | U | str]": ...
    def update(self, items: Iterable[Any] = (), /, **named: int) -> "Bag[Any]":
        """Add items, or the counts of a mapping, as `Counter.update` does. O(m log n) expected."""
        return self._combined(read_counts(items, named), operator.add)

    def subtract(self, items: Iterable[object] = (), /, **named: int) -> "Bag[T]":
        """Take away items, or the counts of a mapping, stopping at zero. O(m log n) expected."""
        return self._combined(read_counts(items, named), operator.sub)

    def builder(self) -> "_builder.BagBuilder[T]":
        """Return a mutable copy, for a batch of changes. O(1)."""
        return _builder.BagBuilder(self)

    def clear(self) -> "Bag[T]":
        """Return an empty bag. O(1)."""
        return Bag() if self._total else self

    def copy(self) -> "Bag[T]":
        """Return this bag, as it cannot change. O(1)."""
        return self

    def __add__(self, other: "Bag[U] | Counter[U]", /) -> "Bag[T | U]":
        """Add the counts. O(m log n) expected."""
        return self._combined(other, operator.add) if is_counter(other) else NotImplemented

    def __sub__(self, other: "Bag[U] | Counter[U]", /) -> "Bag[T]":
        """Subtract the counts, stopping at zero. O(m log n) expected."""
        return self._combined(other, operator.sub) if is_counter(other) else NotImplemented

    def __or__(self, other: "Bag[U] | Counter[U]", /) -> "Bag[T | U]":
        """Keep the greater of each count. O(m log n) expected."""
        return self._combined(other, max) if is_counter(other) else NotImplemented

    def __and__(self, other: "Bag[U] | Counter[U]", /) -> "Bag[T]":
        """Keep the lesser of each count. O(n log(n + m)) expected."""
        if not is_counter(other):
            return NotImplemented
        theirs: Mapping[Any, int] = other
        return self._combined({item: theirs[item] for item in self}, min)

    def __radd__(self, other: Counter[U], /) -> Counter[T | U]:
        """A `Counter` on the left keeps its type. O(n + m) expected."""
        return self._reflected(other, operator.add)

    def __rsub__(self, other: Counter[U], /) -> Counter[U]:
        """A `Counter` on the left keeps its type. O(n + m) expected."""
        return self._reflected(other, operator.sub)

    def __ror__(self, other: Counter[U], /) -> Counter[T | U]:
        """A `Counter` on the left keeps its type. O(n + m) expected."""
        return self._reflected(other, operator.or_)

    def __rand__(self, other: Counter[U], /) -> Counter[U]:
        """A `Counter` on the left keeps its type. O(n + m) expected."""
        return self._reflected(other, operator.and_)

    def __pos__(self) -> "Bag[T]":
        """Return this bag, as all its counts are positive. O(1)."""
        return self

    def __neg__(self) -> "Bag[T]":
        """Return an empty bag, as no count is negative. O(1)."""
        return self.clear()

    def __eq__(self, other: object, /) -> bool:
        """Compare with a `Bag`, `Counter`, `Map` or `dict`. O(n) expected.

        Parts that the two share in memory are skipped.
        """
        if isinstance(other, Bag):
            return self._total == other._total and self._counts == other._counts
        if isinstance(other, Counter):  # which takes a count of zero for none
            return self._counts == {item: count for item, count in other.items() if count != 0}
        return self._counts == other if isinstance(other, (Map, dict)) else NotImplemented

    def __le__(self, other: "Bag[U] | Counter[U]", /) -> bool:
        """Say whether every count is at most that in `other`. O((n + m) log(n + m)) expected."""
        return _is_within(self, other) if is_counter(other) else NotImplemented

    def __lt__(self, other: "Bag[U] | Counter[U]", /) -> bool:
        """Say whether `self <= other` and they differ. O((n + m) log(n + m)) expected."""
        return _is_within(self, other) and self != other if is_counter(other) else NotImplemented

    def __ge__(self, other: "Bag[U] | Counter[U]", /) -> bool:
        """Say whether every count is at least that in `other`. O((n + m) log(n + m)) expected."""
        return _is_within(other, self) if is_counter(other) else NotImplemented

    def __gt__(self, other: "Bag[U] | Counter[U]", /) -> bool:
        """Say whether `self >= other` and they differ. O((n + m) log(n + m)) expected."""
        return _is_within(other, self) and self != other if is_counter(other) else NotImplemented

    def __hash__(self) -> int:
        """Hash as the equal `Map` does. O(n) the first time, and O(log n) after an edit."""
        return hash(self._counts)

    def __repr__(self) -> str:
        return f"Bag({{{show_pairs(self.items())}}})" if self._total else "Bag()"

    def __reduce__(self) -> tuple[object, ...]:
        return Bag, (dict(self.items()),)

    def __copy__(self) -> "Bag[T]":
        return self

    def _recounted(self, item: object, old: int, new: int) -> "Bag[Any]":
        if new == old:
            return self
        counts = self._counts.set(item, new) if new else self._counts.delete(item)
        return bag_of(counts, self._total + new - old)

    def _combined(self, other: Mapping[Any, int], combine: Callable[[int, int], int]) -> "Bag[Any]":
        """Recount each item that `other` has."""
        counts, total = self._counts.builder(), self._total
        for item, count in other.items():
            old = counts.get(item, 0)
            new = combine(old, count if type(count) is int else whole_count(item, count))
            if new > 0:
                counts[item] = new
                total += new - old
            elif old:
                del counts[item]
                total -= old
        built = counts.build()
        return self if built is self._counts else bag_of(built, total)

    def _reflected(self, left: object, apply: Callable[[Any, Any], Counter[Any]]) -> Counter[Any]:
        if not isinstance(left, Counter):
            return NotImplemented  # type: ignore[no-any-return]
        return apply(left, Counter(dict(self.items())))


def bag_of(counts: Map[Any, int], total: int) -> Bag[Any]:
    """Wrap positive counts whose sum is `total`."""
    bag: Bag[Any] = object.__new__(Bag)
    bag._counts = counts
    bag._total = total
    return bag


def counts_of(bag: Bag[Any]) -> Map[Any, int]:
    return bag._counts


def is_counter(value: object) -> bool:
    return isinstance(value, (Bag, Counter, _builder.BagBuilder))


def _is_within(small: Mapping[Any, int], large: Mapping[Any, int]) -> bool:
    if isinstance(large, Counter) and any(small[item] > count for item, count in large.items()):
        return False  # its counts can be negative
    return all(count <= large[item] for item, count in small.items())
