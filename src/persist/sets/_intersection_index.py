"""`IntersectionIndex`: the large/small method, with no step that indexes a whole set at once.

Each set has a loose part, which queries scan. A large set has more items, and those are indexed:
the intersections of all indexed parts are stored. An item is indexed only when the loose part has
about sqrt(n) items, and a large set's loose part never shrinks. So the i-th oldest large set has
at least about i/2 items, and there are O(sqrt(n)) large sets.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from math import isqrt
from typing import Any, Final, TypeVar, final

from persist._conventions._repr import show_pairs
from persist.containers import Map, Set

K = TypeVar("K")
T = TypeVar("T", covariant=True)
U = TypeVar("U")

MIN_LOOSE = 16
EMPTY: Final[Set[Any]] = Set()


@final
class IntersectionIndex(Mapping[K, Set[T]]):
    """An immutable mapping from names to `Set`s that can intersect any two of them quickly.

    >>> from persist.sets import IntersectionIndex
    >>> tags = IntersectionIndex({"red": [1, 2], "round": [2, 3]})
    >>> tags.intersection("red", "round")
    Set({2})
    >>> tags.add("round", 1).issubset("red", "round")
    True

    An unknown name raises `KeyError`.

    In the costs, n is the total size of the sets. N is the greatest value that n has had, in this
    version or in those it was made from. Making an index takes at most O(n sqrt(n) log n). The
    costs assume well-spread hashes, and hold even if you update the same old version many times.
    """

    __slots__ = ("_sets", "_loose", "_holders", "_common", "_total")

    def __init__(
        self, sets: Mapping[K, Iterable[T]] | Iterable[tuple[K, Iterable[T]]] = (), /
    ) -> None:
        pairs: Iterable[Any] = sets.items() if isinstance(sets, Mapping) else sets
        self._sets: Map[K, Set[Any]] = Map((name, Set(items)) for name, items in pairs)
        self._loose: Map[K, Set[Any]] = Map()
        # The names under which each item is indexed, and the indexed items of each pair of names.
        self._holders: Map[object, Set[K]] = Map()
        self._common: Map[frozenset[K], Set[Any]] = Map()
        self._total = sum(map(len, self._sets.values()))
        for name, items in self._sets.items():
            self._place_all(name, items)

    def __len__(self) -> int:
        """Count the sets. O(1)."""
        return len(self._sets)

    def __iter__(self) -> Iterator[K]:
        """Iterate the names. O(1) each on average."""
        return iter(self._sets)

    def __getitem__(self, name: K, /) -> Set[T]:
        """Return the set called `name`. O(log len(self))."""
        return self._sets[name]

    def set(self, name: K, items: Iterable[U] = (), /) -> "IntersectionIndex[K, T | U]":
        """Return a version where `name` has just `items`. O(sqrt(n) log n) per old or new item."""
        members = Set(items)
        if self._sets.get(name) == members:
            return self
        new = self._fork()
        if name in self._sets:
            new._clear(name)
        new._sets = new._sets.set(name, members)
        new._total += len(members)
        new._place_all(name, members)
        return new

    def delete(self, name: K, /) -> "IntersectionIndex[K, T]":
        """Return a version without the set called `name`. O(sqrt(n) log n) for each item."""
        new = self._fork()
        new._clear(name)
        new._sets = new._sets.delete(name)
        new._loose = new._loose.delete(name)
        return new

    def add(self, name: K, item: U, /) -> "IntersectionIndex[K, T | U]":
        """Return a version in which the set called `name` has `item`. O(sqrt(n) log n)."""
        if item in self._sets[name]:
            return self
        new = self._fork()
        new._sets = self._sets.set(name, self._sets[name].add(item))
        new._total += 1
        if len(self._loose[name]) < new._loose_limit():
            new._loose = self._loose.set(name, self._loose[name].add(item))
        else:
            new._index(name, item)
        return new

    def remove(self, name: K, item: object, /) -> "IntersectionIndex[K, T]":
        """Like `discard`, but raise `KeyError` if `item` is absent. O(sqrt(N) log n)."""
        rest = self.discard(name, item)
        if rest is self:
            raise KeyError(item)
        return rest

    def discard(self, name: K, item: object, /) -> "IntersectionIndex[K, T]":
        """Return a version in which the set called `name` lacks `item`. O(sqrt(N) log n)."""
        members = self._sets[name].discard(item)
        if members is self._sets[name]:
            return self
        new = self._fork()
        new._sets = self._sets.set(name, members)
        new._total -= 1
        loose = self._loose[name]
        if item not in loose:
            new._unindex(name, frozenset(item) if type(item) is set else item)
            return new
        loose = loose.remove(item)
        if len(members) > len(loose):
            substitute = next(member for member in members if member not in loose)
            new._unindex(name, substitute)
            loose = loose.add(substitute)
        new._loose = self._loose.set(name, loose)
        return new

    def intersection(self, first: K, second: K, /) -> Set[T]:
        """Return the items that are in both named sets. O(sqrt(N) log n) for any number of them."""
        ours, theirs = self._sets[first], self._sets[second]
        pair = frozenset((first, second))
        if len(pair) == 1:
            return ours
        loose = chain(self._loose[first] & theirs, self._loose[second] & ours)
        return self._common.get(pair, EMPTY).update(loose)

    def issubset(self, first: K, second: K, /) -> bool:
        """Say whether set `second` has every item of set `first`. O(sqrt(N) log n)."""
        return len(self.intersection(first, second)) == len(self._sets[first])

    def isdisjoint(self, first: K, second: K, /) -> bool:
        """Say whether the named sets have no item in common. O(sqrt(N) log n)."""
        return not self.intersection(first, second)

    def __eq__(self, other: object, /) -> bool:
        """Compare with any mapping of names to sets. O(n log n) at most."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._sets == (other._sets if isinstance(other, IntersectionIndex) else other)

    def __hash__(self) -> int:
        """Hash as the equal `Map` does. O(n) once for each version, then O(1)."""
        return hash(self._sets)

    def __repr__(self) -> str:
        return f"IntersectionIndex({{{show_pairs(self._sets.items())}}})"

    def __reduce__(self) -> tuple[Any, ...]:
        return IntersectionIndex, (list(self._sets.items()),)

    def __copy__(self) -> "IntersectionIndex[K, T]":
        return self

    def _fork(self) -> "IntersectionIndex[K, Any]":
        """Return a twin, which the methods below may change until it is handed out."""
        new: IntersectionIndex[K, Any] = object.__new__(IntersectionIndex)
        new._sets, new._loose, new._total = self._sets, self._loose, self._total
        new._holders, new._common = self._holders, self._common
        return new

    def _loose_limit(self) -> int:
        return max(MIN_LOOSE, isqrt(self._total))

    def _place_all(self, name: K, members: Set[Any]) -> None:
        items = iter(members)
        self._loose = self._loose.set(name, Set(islice(items, self._loose_limit())))
        for item in items:
            self._index(name, item)

    def _clear(self, name: K) -> None:
        for item in self._sets[name] - self._loose[name]:
            self._unindex(name, item)
        self._total -= len(self._sets[name])

    def _index(self, name: K, item: object) -> None:
        holders = self._holders.get(item, EMPTY)
        for other in holders:
            pair = frozenset((name, other))
            self._common = self._common.set(pair, self._common.get(pair, EMPTY).add(item))
        self._holders = self._holders.set(item, holders.add(name))

    def _unindex(self, name: K, item: object) -> None:
        holders = self._holders[item].remove(name)
        for other in holders:
            pair = frozenset((name, other))
            rest = self._common[pair].remove(item)
            self._common = self._common.set(pair, rest) if rest else self._common.delete(pair)
        self._holders = self._holders.set(item, holders) if holders else self._holders.delete(item)
