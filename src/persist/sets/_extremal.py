"""The sets of a collection that are in no other, or that contain no other."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import TypeVar

S = TypeVar("S", bound=Iterable[Hashable])


def maximal_sets(sets: Iterable[S], /) -> list[S]:
    """Return the sets that are not a proper subset of another, in the order given.

    >>> from persist.sets import maximal_sets
    >>> maximal_sets([{1}, {1, 2}, {3}])
    [{1, 2}, {3}]

    If several sets are equal, the first is kept. The expected time is O(n f + k log k), where k is
    the number of sets, n is their total size, and f is the most sets that share one item.
    """
    given = _distinct(sets)
    kept: set[frozenset[Hashable]] = set()
    holders: defaultdict[Hashable, list[frozenset[Hashable]]] = defaultdict(list)
    for items in sorted(given, key=len, reverse=True):
        # A superset came earlier, and is among the holders of each item: try the fewest.
        rivals = min((holders[item] for item in items), key=len) if items else kept
        if not any(items < rival for rival in rivals):
            kept.add(items)
            for item in items:
                holders[item].append(items)
    return [original for items, original in given.items() if items in kept]


def minimal_sets(sets: Iterable[S], /) -> list[S]:
    """Return the sets that are not a proper superset of another, in the order given.

    >>> from persist.sets import minimal_sets
    >>> minimal_sets([{1}, {1, 2}, {3}])
    [{1}, {3}]

    If several sets are equal, the first is kept. The cost is the same as for `maximal_sets`.
    """
    given = _distinct(sets)
    if frozenset() in given:
        return [given[frozenset()]]
    frequency = Counter(chain.from_iterable(given))
    kept: set[frozenset[Hashable]] = set()
    by_rarest: defaultdict[Hashable, list[frozenset[Hashable]]] = defaultdict(list)
    for items in sorted(given, key=len):
        # A subset came earlier, and its rarest item is one of these.
        if not any(rival < items for item in items for rival in by_rarest.get(item, ())):
            kept.add(items)
            by_rarest[min(items, key=frequency.__getitem__)].append(items)
    return [original for items, original in given.items() if items in kept]


def _distinct(sets: Iterable[S]) -> dict[frozenset[Hashable], S]:
    given: dict[frozenset[Hashable], S] = {}
    for original in sets:
        given.setdefault(frozenset(original), original)
    return given
