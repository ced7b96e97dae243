# build: compile
"""A linked list whose items carry rising labels, on two levels.

Neighbouring items form a group of bounded weight. An item's label is its group's followed by its
own, so relabelling a group moves all its items at once. Groups are relabelled as by Bender, Cole,
Demaine, Farach-Colton and Zito: O(log n) for each new group, amortised. A new group takes
`MAX_WEIGHT / 2` of new weight, which stands for log n, so that is O(1) for each item.

An item weighs 1, or `WATCHED_WEIGHT` if it is *watched*: someone must hear when its label changes.
So a group has O(1) watched items, and reporting them costs no more than relabelling it.
"""

from typing import Any, Final, Generic, TypeVar, final

from mypy_extensions import i64

GROUP_BITS: Final = 40
ITEM_BITS: Final = 22
MAX_WEIGHT: Final = 64
WATCHED_WEIGHT: Final = 16
# A range of 2**i labels may hold GROWTH**i groups. Nearer 2 fits more, and relabels more often.
GROWTH: Final = 1.5

T = TypeVar("T")
NONE_WATCHED: Final[list[Any]] = []


@final
class OrderListHandle(Generic[T]):
    """A place in an `OrderList`. The list returns one for each item that you insert."""

    __slots__ = ("_value", "_note", "_group", "_label", "_previous", "_next")

    def __init__(self, value: T) -> None:
        self._value: Final = value
        self._note: Any = None  # for the list's owner
        self._group: Group | None = None
        self._label: i64 = 0
        self._previous: OrderListHandle[Any] | None = None
        self._next: OrderListHandle[Any] | None = None

    @property
    def value(self) -> T:
        """What was inserted here. O(1)."""
        return self._value

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("an OrderListHandle cannot be pickled or copied; its list can")


Item = OrderListHandle[Any]


@final
class Group:
    __slots__ = ("order", "first", "label", "weight", "watched", "previous", "next")

    def __init__(self, order: "Order", first: Item) -> None:
        self.order: Final = order
        self.first = first
        self.label: i64 = 0
        self.weight: i64 = 0
        self.watched: list[Item] = NONE_WATCHED
        self.previous: Group | None = None
        self.next: Group | None = None

    def items(self) -> list[Item]:
        found: list[Item] = []
        item: Item | None = self.first
        while item is not None and item._group is self:
            found.append(item)
            item = item._next
        return found


def group_of(item: Item) -> Group:
    group = item._group
    assert group is not None
    return group


def label_of(item: Item) -> i64:
    return (group_of(item).label << ITEM_BITS) | item._label


@final
class Order:
    """`head` comes first and is never deleted. `moved` gathers relabelled watched items."""

    __slots__ = ("head", "moved")

    def __init__(self, head: Item) -> None:
        self.head: Final = head
        self.moved: Final[list[Item]] = []
        self.adopt_chain()

    def adopt_chain(self) -> None:
        """Label anew all that is linked after `head`, with nothing watched."""
        self.moved.clear()
        groups: list[Group] = []
        item: Item | None = self.head
        while item is not None:
            if not groups or groups[-1].weight == MAX_WEIGHT // 2:
                groups.append(Group(self, item))
            item._group = groups[-1]
            groups[-1].weight += 1
            item = item._next
        for index, group in enumerate(groups):
            group.label = index * ((1 << GROUP_BITS) // len(groups))
            self._spread(group, group.items())
            if index:
                group.previous, groups[index - 1].next = groups[index - 1], group

    def insert_after(self, item: Item, new: Item) -> None:
        group, following = group_of(item), item._next
        bound: i64 = 1 << ITEM_BITS
        if following is not None and following._group is group:
            bound = following._label
        new._group, new._previous, new._next = group, item, following
        new._label = (item._label + bound) >> 1
        item._next = new
        if following is not None:
            following._previous = new
        group.weight += 1
        if group.weight > MAX_WEIGHT:
            self._split(group)
        elif new._label == item._label:
            self._spread(group, group.items())

    def watch(self, item: Item) -> None:
        group = group_of(item)
        group.watched = group.watched + [item]
        group.weight += WATCHED_WEIGHT - 1
        if group.weight > MAX_WEIGHT:
            self._split(group)

    def delete(self, item: Item) -> None:
        """Remove an item that is not watched."""
        group, before, after = group_of(item), item._previous, item._next
        assert before is not None
        before._next = after
        if after is not None:
            after._previous = before
        item._group = item._previous = item._next = None
        group.weight -= 1
        if not group.weight:
            assert group.previous is not None
            group.previous.next = group.next
            if group.next is not None:
                group.next.previous = group.previous
        elif group.first is item:
            assert after is not None
            group.first = after

    def _spread(self, group: Group, items: list[Item]) -> None:
        gap: i64 = (1 << ITEM_BITS) // len(items)
        label: i64 = 0
        for item in items:
            item._label = label
            label += gap
        self.moved.extend(group.watched)

    def _split(self, group: Group) -> None:
        items, watched = group.items(), group.watched
        kept: i64 = 0
        weight: i64 = 0
        while 2 * weight < group.weight:
            weight += WATCHED_WEIGHT if watched and items[kept] in watched else 1
            kept += 1
        new = Group(self, items[kept])
        for item in items[kept:]:
            item._group = new
        new.weight, group.weight = group.weight - weight, weight
        if watched:
            new.watched = [item for item in watched if item._group is new]
            group.watched = [item for item in watched if item._group is group]
        self._spread(group, items[:kept])
        self._spread(new, items[kept:])
        self._link(group, new)

    def _link(self, group: Group, new: Group) -> None:
        following = group.next
        new.previous, new.next, group.next = group, following, new
        bound: i64 = 1 << GROUP_BITS
        if following is not None:
            following.previous = new
            bound = following.label
        new.label = (group.label + bound) >> 1
        if new.label == group.label:
            self._relabel_around(group)

    def _relabel_around(self, group: Group) -> None:
        """Spread out the groups of the least aligned range around `group` that is not crowded."""
        first = last = group
        count: i64 = 1
        bits: i64 = 0
        room = 1.0
        while bits == 0 or (int(count) > room and bits < GROUP_BITS):
            bits += 1
            room *= GROWTH
            prefix = group.label >> bits
            while first.previous is not None and first.previous.label >> bits == prefix:
                first = first.previous
                count += 1
            while last.next is not None and last.next.label >> bits == prefix:
                last = last.next
                count += 1
        one: i64 = 1
        gap = (one << bits) // count
        label = (group.label >> bits) << bits
        while count:
            first.label = label
            if first.watched:
                self.moved.extend(first.watched)
            first = first.next or first
            label += gap
            count -= 1
