# build: compile
"""A hash trie with its entries inside its nodes, and a bitmap each for entries and children.

Each level takes the next `BITS` bits of the hash, lowest first. A node that the bits have run out
for is a *bucket*: it lists entries with one hash. The shape depends on the hashes alone, since a
node other than the root has two entries or more in or below it. The depth is at most 14.

Only `find` runs users' code. An update is a `find` and then a change that cannot fail halfway.
"""

from itertools import count
from typing import Any, Final, final

from mypy_extensions import i64

from persist._runtime._bits import popcount64
from persist._runtime._collector import settle
from persist.containers._map._node import (
    Node,
    blank_node,
    child_bits,
    copied,
    entry_bits,
    entry_count,
    greatest_stamp,
    has_key,
    hash_at,
    is_key_for,
    key_at,
    least_stamp,
    mark_of,
    node_at,
    node_for,
    put_entry,
    put_node,
    put_value,
    reshaped,
    set_stamps,
    stamp_at,
    value_at,
    value_for,
)

BITS: Final = 5
MASK: Final = 31
HASH_BITS: Final = 64
NOBODY: Final = 0
ABSENT: Final = -1
_NO_STAMP: Final = 1 << 62

EMPTY: Final = blank_node(0, 0, 0)
_owners: Final = count(1)


@final
class Entry:
    """An entry outside a node, for work on many at once. A map iterates by rising `stamp`."""

    __slots__ = ("hash", "key", "value", "stamp")

    def __init__(self, hash: i64, key: Any, value: Any, stamp: i64) -> None:
        self.hash: Final = hash
        self.key: Final = key
        self.value: Final = value
        self.stamp: Final = stamp
        settle(self)


def new_owner() -> i64:
    """Start a batch of updates that change in place the nodes which they have copied.

    An owner must never be used again once its root has been shared.
    """
    return -next(_owners)


def bit_of(hashed: i64, shift: i64) -> i64:
    """Return the bit that stands for `hashed` in a node at `shift`, or 0 in a bucket."""
    if shift >= HASH_BITS:
        return 0
    one: i64 = 1
    return one << ((hashed >> shift) & MASK)


def index_of(bits: i64, bit: i64) -> i64:
    """Return the place among a node's entries or children that `bit` has, or would have."""
    return popcount64(bits & (bit - 1))


def child_count(node: Node) -> i64:
    return popcount64(child_bits(node))


def entry_at(node: Node, index: i64) -> Entry:
    return Entry(
        hash_at(node, index), key_at(node, index), value_at(node, index), stamp_at(node, index)
    )


def holder_of(node: Node, hashed: i64) -> tuple[Node, i64]:
    """Return the node where the keys with this hash are or would be, and their bit in it."""
    shift: i64 = 0
    bit = bit_of(hashed, 0)
    while child_bits(node) & bit:
        node = node_for(node, bit)
        shift += BITS
        bit = bit_of(hashed, shift)
    return node, bit


def find(node: Node, hashed: i64, key: Any) -> tuple[Node, i64]:
    """Return the node and the index of `key`, which is `ABSENT` if it is not there.

    Keys match as in `dict`: by hash, then identity, then `==`.
    """
    node, bit = holder_of(node, hashed)
    if not bit:
        return node, find_in_bucket(node, key)
    return node, _index_for(node, bit, hashed, key)


def look_up(node: Node, hashed: i64, key: Any, default: object) -> Any:
    """Do as `find` does, and return the value. Most reads are this, so it makes few calls."""
    one: i64 = 1
    shift: i64 = 0
    while shift < HASH_BITS:
        bit = one << ((hashed >> shift) & MASK)
        if child_bits(node) & bit:
            node = node_for(node, bit)
            shift += BITS
            continue
        if is_key_for(node, bit, hashed, key):
            return value_for(node, bit)
        index = _index_for(node, bit, hashed, key)
        return default if index == ABSENT else value_at(node, index)
    index = find_in_bucket(node, key)
    return default if index == ABSENT else value_at(node, index)


def _index_for(node: Node, bit: i64, hashed: i64, key: Any) -> i64:
    if entry_bits(node) & bit:
        index = index_of(entry_bits(node), bit)
        if hash_at(node, index) == hashed and (
            has_key(node, index, key) or key_at(node, index) == key
        ):
            return index
    return ABSENT


def find_in_bucket(bucket: Node, key: Any) -> i64:
    for index in range(entry_count(bucket)):
        if has_key(bucket, index, key) or key_at(bucket, index) == key:
            return index
    return ABSENT


def _editable(node: Node, owner: i64) -> Node:
    return node if owner != NOBODY and mark_of(node) == owner else copied(node, owner)


def with_value(node: Node, shift: i64, hashed: i64, index: i64, value: object, owner: i64) -> Node:
    """Replace the value of the entry that `find` gave `index` for."""
    bit = bit_of(hashed, shift)
    if child_bits(node) & bit:
        child = with_value(node_for(node, bit), shift + BITS, hashed, index, value, owner)
        return _with_node(node, bit, child, owner)
    result = _editable(node, owner)
    put_value(result, index, value)
    return result


def _with_node(node: Node, bit: i64, child: Node, owner: i64) -> Node:
    result = _editable(node, owner)
    put_node(result, index_of(child_bits(node), bit), child)
    return result


def with_stamp(node: Node, shift: i64, hashed: i64, key: object, stamp: i64, owner: i64) -> Node:
    """Give another stamp to the entry whose key is this very object."""
    bit = bit_of(hashed, shift)
    result = _editable(node, owner)
    if child_bits(node) & bit:
        place = index_of(child_bits(node), bit)
        put_node(
            result, place, with_stamp(node_at(node, place), shift + BITS, hashed, key, stamp, owner)
        )
    for index in range(entry_count(node)):
        if has_key(node, index, key):
            put_entry(result, index, hashed, key, value_at(node, index), stamp)
    _find_stamps(result)
    return result


def with_entry(
    node: Node, shift: i64, hashed: i64, key: object, value: object, stamp: i64, owner: i64
) -> Node:
    """Add a key that `find` did not find."""
    bit = bit_of(hashed, shift)
    least, greatest = min(least_stamp(node), stamp), max(greatest_stamp(node), stamp)
    if child_bits(node) & bit:
        child = with_entry(node_for(node, bit), shift + BITS, hashed, key, value, stamp, owner)
        result = _with_node(node, bit, child, owner)
    elif entry_bits(node) & bit:
        index = index_of(entry_bits(node), bit)
        child = _lone(node, index, shift + BITS)
        child = with_entry(child, shift + BITS, hashed, key, value, stamp, owner)
        result = reshaped(node, bit, index, -1, bit, owner)
        put_node(result, index_of(child_bits(node), bit), child)
    else:
        if node is EMPTY:
            least = greatest = stamp
        index = index_of(entry_bits(node), bit)
        result = reshaped(node, bit, index, 1, 0, owner)
        put_entry(result, index, hashed, key, value, stamp)
    set_stamps(result, least, greatest)
    return result


def _lone(source: Node, index: i64, shift: i64) -> Node:
    """Make a node at `shift` of one entry of another."""
    hashed, stamp = hash_at(source, index), stamp_at(source, index)
    node = blank_node(bit_of(hashed, shift), 0, 1)
    put_entry(node, 0, hashed, key_at(source, index), value_at(source, index), stamp)
    set_stamps(node, stamp, stamp)
    return node


def without_entry(node: Node, shift: i64, hashed: i64, index: i64, stamp: i64, owner: i64) -> Node:
    """Take out the entry that `find` gave `index` for, which has this stamp."""
    bit = bit_of(hashed, shift)
    if not child_bits(node) & bit:
        result = reshaped(node, bit, index, -1, 0, owner)
    else:
        place = index_of(child_bits(node), bit)
        child = without_entry(node_at(node, place), shift + BITS, hashed, index, stamp, owner)
        if child_bits(child) or entry_count(child) > 1:
            result = _editable(node, owner)
            put_node(result, place, child)
        else:  # a lone entry moves up
            place = index_of(entry_bits(node), bit)
            result = reshaped(node, bit, place, 1, bit, owner)
            key, value = key_at(child, 0), value_at(child, 0)
            put_entry(result, place, hash_at(child, 0), key, value, stamp_at(child, 0))
    if stamp == least_stamp(result) or stamp == greatest_stamp(result):
        _find_stamps(result)
    return result


def _find_stamps(node: Node) -> None:
    least: i64 = _NO_STAMP
    greatest: i64 = 0
    for index in range(entry_count(node)):
        stamp = stamp_at(node, index)
        least, greatest = min(least, stamp), max(greatest, stamp)
    for index in range(child_count(node)):
        child = node_at(node, index)
        least, greatest = min(least, least_stamp(child)), max(greatest, greatest_stamp(child))
    set_stamps(node, least, greatest)


def collect(node: Node, entries: list[Entry]) -> None:
    """Append the entries in and below `node`, in the order of the trie."""
    for index in range(entry_count(node)):
        entries.append(entry_at(node, index))
    for index in range(child_count(node)):
        collect(node_at(node, index), entries)
