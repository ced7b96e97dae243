from itertools import pairwise

from persist.mutable._order import _labels
from tests.support.rules import require


def check_order(order):
    """Return the items, after checking their links, labels and groups."""
    items, groups = [order.head], [order.head._group]
    while items[-1]._next:
        items.append(items[-1]._next)
    while groups[-1].next:
        groups.append(groups[-1].next)
    labels = list(map(_labels.label_of, items))
    require(all(a < b for a, b in pairwise(labels)), "labels rise")
    require(labels[-1] < 1 << (_labels.GROUP_BITS + _labels.ITEM_BITS), "labels fit")
    require([item for group in groups for item in group.items()] == items, "groups cover the list")
    require(all(b.previous is a for a, b in pairwise(groups)), "links between groups")
    for group in groups:
        weight = len(group.items()) + (_labels.WATCHED_WEIGHT - 1) * len(group.watched)
        require(0 < weight == group.weight <= _labels.MAX_WEIGHT, "weight")
        require(all(item._group is group for item in group.watched), "watched items")
    return items
