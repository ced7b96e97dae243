# build: compile
"""A node of a map's trie, which holds entries and child nodes side by side.

The build stores both inside the node, in one block. So only these functions may make a `Node` or
reach into one. Those named `put_` and `set_` change it in place, which is for a node that no
version holds yet. Its parent must then be given it again, as `settle` asks.
"""

from typing import Any, Final, final

from mypy_extensions import i64

_FIELDS: Final = 4  # of an entry: its key, value, hash and stamp


@final
class Node:
    """One entry for each of the `entry_bits`, and one child for each of the `child_bits`."""

    __slots__ = (
        "_entry_bits",
        "_child_bits",
        "_entries",
        "_children",
        "_least",
        "_greatest",
        "_mark",
    )

    def __init__(
        self, entry_bits: int, child_bits: int, entries: list[Any], children: list[Any]
    ) -> None:
        self._entry_bits: Final = entry_bits
        self._child_bits: Final = child_bits
        self._entries: Final = entries
        self._children: Final = children
        self._least = 0
        self._greatest = 0
        self._mark = 0


def blank_node(entry_bits: i64, child_bits: i64, entries: i64) -> Node:
    """Make a node whose entries and children are yet to be put in."""
    children = int(child_bits).bit_count()
    return Node(entry_bits, child_bits, [None, None, 0, 0] * entries, [None] * children)


def reshaped(
    node: Node, entry_bit: i64, entry_index: i64, entry_change: i64, child_bit: i64, mark: i64
) -> Node:
    """Copy a node with both bits flipped, which adds a blank child or drops one.

    An `entry_change` of 1 adds a blank entry at `entry_index`, and one of -1 drops that entry.
    """
    entries, children, start = node._entries.copy(), node._children.copy(), entry_index * _FIELDS
    if entry_change > 0:
        entries[start:start] = [None, None, 0, 0]
    elif entry_change < 0:
        del entries[start : start + _FIELDS]
    index = (node._child_bits & int(child_bit - 1)).bit_count()
    if node._child_bits & int(child_bit):
        del children[index]
    elif child_bit:
        children.insert(index, None)
    copy = Node(
        node._entry_bits ^ int(entry_bit), node._child_bits ^ int(child_bit), entries, children
    )
    copy._least, copy._greatest, copy._mark = node._least, node._greatest, mark
    return copy


def copied(node: Node, mark: i64) -> Node:
    return reshaped(node, 0, 0, 0, 0, mark)


def entry_bits(node: Node) -> i64:
    return node._entry_bits


def child_bits(node: Node) -> i64:
    return node._child_bits


def entry_count(node: Node) -> i64:
    return len(node._entries) // _FIELDS


def least_stamp(node: Node) -> i64:
    """Return the least stamp in or below the node."""
    return node._least


def greatest_stamp(node: Node) -> i64:
    return node._greatest


def set_stamps(node: Node, least: i64, greatest: i64) -> None:
    node._least, node._greatest = least, greatest


def mark_of(node: Node) -> i64:
    """Return the node's owner if below 0, its cached share of the hash if above 0, or else 0."""
    return node._mark


def set_mark(node: Node, mark: i64) -> None:
    node._mark = mark


def key_at(node: Node, index: i64) -> Any:
    return node._entries[index * _FIELDS]


def has_key(node: Node, index: i64, key: object) -> bool:
    """Say whether an entry's key is this very object."""
    return node._entries[index * _FIELDS] is key


def value_at(node: Node, index: i64) -> Any:
    return node._entries[index * _FIELDS + 1]


def hash_at(node: Node, index: i64) -> i64:
    hashed: i64 = node._entries[index * _FIELDS + 2]
    return hashed


def stamp_at(node: Node, index: i64) -> i64:
    stamp: i64 = node._entries[index * _FIELDS + 3]
    return stamp


def set_stamp_at(node: Node, index: i64, stamp: i64) -> None:
    node._entries[index * _FIELDS + 3] = stamp


def node_at(node: Node, index: i64) -> Node:
    child: Node = node._children[index]
    return child


def node_for(node: Node, bit: i64) -> Node:
    """Return the child that `bit`, one of the `child_bits`, stands for."""
    return node_at(node, (node._child_bits & int(bit - 1)).bit_count())


def is_key_for(node: Node, bit: i64, hashed: i64, key: object) -> bool:
    """Say whether `bit` stands for an entry that has this hash and this very key."""
    if not node._entry_bits & int(bit):
        return False
    index = (node._entry_bits & int(bit - 1)).bit_count()
    return has_key(node, index, key) and hash_at(node, index) == hashed


def value_for(node: Node, bit: i64) -> Any:
    """Return the value of the entry that `bit`, one of the `entry_bits`, stands for."""
    return value_at(node, (node._entry_bits & int(bit - 1)).bit_count())


def share_child(node: Node, index: i64, other: Node, other_index: i64) -> bool:
    """Say whether two children are one node, without waiting for either to come from memory."""
    return node._children[index] is other._children[other_index]


def put_node(node: Node, index: i64, child: Node) -> None:
    node._children[index] = child


def put_value(node: Node, index: i64, value: object) -> None:
    node._entries[index * _FIELDS + 1] = value


def put_entry(node: Node, index: i64, hashed: i64, key: object, value: object, stamp: i64) -> None:
    node._entries[index * _FIELDS : (index + 1) * _FIELDS] = [key, value, hashed, stamp]
