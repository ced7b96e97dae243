"""A list that is searched from the front, and moves what it finds forward.

Under the rule "count", `_counts[i]` is the number of requests for `_items[i]`, and counts never
rise towards the back. The other rules keep no counts.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, MutableSet
from typing import Any, Literal, Self, TypeVar, final, get_args

from persist._conventions._repr import show, show_items

T = TypeVar("T")
Rule = Literal["move-to-front", "transpose", "count"]


@final
class SelfOrganizingList(MutableSet[T]):
    """A mutable set, kept as a list in which the items that are asked for move forward.

    `in` and `add` count as requests for an item. Each costs i comparisons for the i-th item, and n
    for a missing one. `rule` decides where the item then moves: to the front (`"move-to-front"`),
    one place forward (`"transpose"`), or ahead of all items with fewer requests (`"count"`).

    Items need only `==`. The constructor keeps the order of `items` and drops repeats, in O(n²).

    >>> from persist.mutable import SelfOrganizingList
    >>> letters = SelfOrganizingList("abcd", rule="transpose")
    >>> "d" in letters, list(letters)
    (True, ['a', 'b', 'd', 'c'])
    """

    __slots__ = ("_changes", "_counts", "_items", "_rule")

    def __init__(self, items: Iterable[T] = (), /, *, rule: Rule = "move-to-front") -> None:
        if rule not in get_args(Rule):
            raise ValueError(f"rule must be one of {show(get_args(Rule))}, not {show(rule)}")
        self._rule = rule
        self._changes = 0  # arrivals, departures and moves
        self._items: list[T] = []
        for item in items:
            if item not in self._items:
                self._items.append(item)
        self._counts = [0] * len(self._items) if rule == "count" else []

    @property
    def rule(self) -> Rule:
        """How a requested item moves. O(1)."""
        return self._rule

    def _find(self, value: object) -> int | None:
        changes, found = self._changes, None
        # Not `list.index`, whose ValueError could be a user's.
        for position, item in enumerate(self._items):
            if item is value or item == value:
                found = position
                break
        if changes != self._changes:
            raise RuntimeError("SelfOrganizingList changed while it was comparing items")
        return found

    def _promote(self, position: int) -> None:
        if self._rule == "move-to-front":
            target = 0
        elif self._rule == "transpose":
            target = max(position - 1, 0)
        else:
            count, target = self._counts[position] + 1, position
            while target and self._counts[target - 1] < count:
                target -= 1
            self._counts[target : position + 1] = [count, *self._counts[target:position]]
        if target != position:
            # Only the prefix moves, so the work is bounded by the search's.
            items = self._items
            items[target : position + 1] = [items[position], *items[target:position]]
            self._changes += 1

    def __contains__(self, value: object) -> bool:
        position = self._find(value)
        if position is not None:
            self._promote(position)
        return position is not None

    def add(self, item: T, /) -> None:
        """Request an item, appending it first if it is absent. O(i) at position i."""
        if item not in self:
            self._items.append(item)
            if self._rule == "count":
                self._counts.append(0)
            self._changes += 1
            self._promote(len(self._items) - 1)

    def discard(self, item: T, /) -> None:
        """Remove an item if present. O(i) comparisons at position i, and O(n) moves."""
        position = self._find(item)
        if position is not None:
            self._changes += 1
            del self._counts[position : position + 1]
            del self._items[position]

    def remove(self, item: T, /) -> None:
        """Remove an item, or raise `KeyError`. O(n), like `discard`."""
        size = len(self)
        self.discard(item)
        if len(self) == size:
            raise KeyError(item)

    def index(self, item: T, /) -> int:
        """Return an item's position i, or raise `ValueError`. O(i); nothing moves."""
        position = self._find(item)
        if position is None:
            raise ValueError(f"{show(item)} is not in the list")
        return position

    def clear(self) -> None:
        """Remove every item. O(n)."""
        self._changes += 1
        self._counts.clear()
        self._items.clear()

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[T]:
        """Iterate over the items as they stand now, since a mere `in` reorders them. O(n)."""
        return iter(self._items.copy())

    def _from_iterable(self, items: Iterable[Any]) -> Any:  # type: ignore[override]
        return SelfOrganizingList(items, rule=self._rule)

    def copy(self) -> Self:
        """Return an independent list with the same rule, order and counts. O(n)."""
        duplicate = type(self)()
        duplicate.__setstate__(self.__getstate__())
        return duplicate

    def __copy__(self) -> Self:
        return self.copy()

    def __getstate__(self) -> tuple[Rule, list[T], list[int]]:
        return self._rule, self._items.copy(), self._counts.copy()

    def __setstate__(self, state: tuple[Rule, list[T], list[int]]) -> None:
        self._rule, self._items, self._counts = state

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (), self.__getstate__()

    def __repr__(self) -> str:
        return f"SelfOrganizingList([{show_items(self._items)}], rule={self._rule!r})"
