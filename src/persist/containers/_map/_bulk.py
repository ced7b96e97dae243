# build: compile
"""Make a whole trie at once, with no object for each entry.

The entries wait in one large node, a *batch*, in which an entry's index is its stamp. That frees
the field for the stamp, which instead links the entries that are bound for one node of the trie.
"""

from typing import Final

from mypy_extensions import i64

from persist._runtime._bits import popcount64
from persist._runtime._interrupts import pause_at
from persist.containers._map._node import (
    Node,
    blank_node,
    hash_at,
    key_at,
    put_entry,
    put_node,
    set_stamp_at,
    set_stamps,
    stamp_at,
    value_at,
)
from persist.containers._map._trie import BITS, EMPTY, bit_of, index_of

# A link is an index plus one, so that the 0 of a blank entry ends a list.
_END: Final = 0


def new_batch(size: i64) -> Node:
    return blank_node(0, 0, size)


def put_in_batch(batch: Node, index: i64, hashed: i64, key: object, value: object) -> None:
    """Fill the entries from 0 upwards, with distinct keys. Each links to the one before it."""
    put_entry(batch, index, hashed, key, value, index)
    pause_at(index)


def trie_of(batch: Node, size: i64) -> Node:
    """Make the trie of the first `size` entries. This uses up the batch."""
    return _node_of(batch, size, 0) if size else EMPTY


def _node_of(batch: Node, start: i64, shift: i64) -> Node:
    """Make the node at `shift` of the list that begins with the link `start`."""
    taken: i64 = 0
    shared: i64 = 0
    count: i64 = 0
    link = last = start
    while link != _END:
        bit = bit_of(hash_at(batch, link - 1), shift)
        shared |= taken & bit
        taken |= bit
        count += 1
        last, link = link, stamp_at(batch, link - 1)
    alone, children = taken ^ shared, popcount64(shared)
    node = blank_node(alone, shared, popcount64(alone) if taken else count)
    set_stamps(node, min(start, last) - 1, max(start, last) - 1)  # a list ascends or descends
    starts = new_batch(children) if shared else EMPTY  # the first link of each child's list
    link = start
    while link != _END:
        index = link - 1
        hashed, following = hash_at(batch, index), stamp_at(batch, index)
        bit = bit_of(hashed, shift)
        count -= 1
        if shared & bit:
            place = index_of(shared, bit)
            set_stamp_at(batch, index, stamp_at(starts, place))
            set_stamp_at(starts, place, link)
        else:
            place = index_of(alone, bit) if taken else count
            put_entry(node, place, hashed, key_at(batch, index), value_at(batch, index), index)
            pause_at(index)
        link = following
    for place in range(children):
        put_node(node, place, _node_of(batch, stamp_at(starts, place), shift + BITS))
    return node
