# build: compile
"""A hash trie from elements to nodes, which holds numbers only: the elements have their own table.

A branch is a row of WIDTH children. A bucket is `bytes`: records of a 64-bit hash and a 32-bit
node. Unlike the trie of `Map`, it has no object for each entry, so an update copies fewer
references and the collector never walks it.

An `int` that is its own hash is recorded with `~node`. Such a record tells the whole element, so a
search for an `int` need not fetch it from the table, which would cost two cache misses.

Under Dietz's method the first version's trie never changes, and an `Overlay` lies over it.
"""

from typing import Any, Final, final

from mypy_extensions import i32, i64

from persist._runtime._hashing import hash64
from persist._runtime._interpreter import allow_interrupts
from persist._runtime._interrupts import pause_at
from persist._runtime._packed import (
    BytesWriter,
    read_i32_le,
    read_i64_le,
    write_i32_le,
    write_i64_le,
)
from persist._runtime._tuples import Row, replaced, row_item, row_of, with_triple
from persist.sets._union_find._tables import BITS, FLAT, MASK, WIDTH, element_at
from persist.versioning import PersistentArray

ABSENT: Final = -1
CODE_BITS: Final = 28
NODE: Final = 8
RECORD: Final = 12
BUCKET_BYTES: Final = 468  # the most records that CPython's allocator of small objects takes
LONG_RUN: Final = 0x7FFF
LOW_HALF: Final = 0xFFFFFFFF
CELL_MASK: Final = 0x3FFFFFFF  # more than CODE_BITS, so a cell's records share a bucket of the trie


@final
class Overlay:
    """`buckets` has a cell for each code: its bucket, or `None` while the trie's still holds."""

    __slots__ = ("trie", "buckets")

    def __init__(self, trie: object, buckets: object) -> None:
        self.trie: Final[Any] = trie
        self.buckets: Final[Any] = buckets


def overlaid(trie: object) -> Overlay:
    return Overlay(trie, PersistentArray.filled(CELL_MASK + 1, None))


def _code(hashed: i64) -> i64:
    """Scramble a hash into the digits of a path. No product overflows."""
    code = (hashed & LOW_HALF) * 0x3D4D51CB + ((hashed >> 32) & LOW_HALF) * 0x2C1B3C6D
    code = ((code ^ code >> 29) & LOW_HALF) * 0x297A2D39
    return (code ^ code >> 25) >> 8


def _is_own_hash(element: object, hashed: i64) -> bool:
    if type(element) is not int:
        return False
    number: int = element
    return number == int(hashed)


def _marked(node: i64, element: object, hashed: i64) -> i64:
    return ~node if _is_own_hash(element, hashed) else node


def _bucket(trie: Any, path: i64) -> bytes:
    while isinstance(trie, tuple):
        trie = row_item(trie, path & MASK)
        path >>= BITS
    bucket: bytes = trie
    return bucket


def _current_bucket(overlay: Overlay, code: i64) -> bytes:
    changed = overlay.buckets[code & CELL_MASK]
    return _bucket(overlay.trie if changed is None else changed, code)


def _own_records(overlay: Overlay, hashed: i64) -> bytes:
    """Return the records that belong in the cell of `hashed`."""
    code = _code(hashed)
    bucket = _current_bucket(overlay, code)
    own = b""
    at: i64 = 0
    end: i64 = len(bucket)
    while at < end:
        if (_code(read_i64_le(bucket, at)) ^ code) & CELL_MASK == 0:
            own += bucket[at : at + RECORD]
        at += RECORD
    return own


def _with_bucket(overlay: Overlay, hashed: i64, bucket: object) -> Overlay:
    return Overlay(overlay.trie, overlay.buckets.set(_code(hashed) & CELL_MASK, bucket))


def look_up(index: Any, elements: Any, tail: Row, shift: i64, hashed: i64, element: Any) -> i64:
    """Return the node of `element`, matched by hash, then identity, then `==`; or ABSENT."""
    code = _code(hashed)
    bucket = _current_bucket(index, code) if shift == FLAT else _bucket(index, code)
    at: i64 = 0
    end: i64 = len(bucket)
    while at < end:
        if read_i64_le(bucket, at) == hashed:
            node = i64(read_i32_le(bucket, at + NODE))
            if node < 0:
                node = ~node
                if _is_own_hash(element, hashed):
                    return node
            held = element_at(elements, tail, shift, node)
            if held is element or held == element:
                return node
        at += RECORD
    return ABSENT


def index_of(items: list[Any]) -> Any:
    """Make the index in which `items[i]` has node i."""
    records = BytesWriter()
    for node in range(i64(len(items))):
        hashed = hash64(items[node])
        write_i64_le(records, hashed)
        write_i32_le(records, i32(_marked(node, items[node], hashed)))
        pause_at(node)
    return _subtree(records.getvalue(), 0)


def _subtree(records: bytes, used: i64) -> Any:
    """Make the subtree for records whose codes share `used` bits."""
    end: i64 = len(records)
    if end <= BUCKET_BYTES or used >= CODE_BITS:
        return records
    if end > LONG_RUN:
        allow_interrupts()
    parts = [BytesWriter() for _ in range(WIDTH)]
    at: i64 = 0
    while at < end:
        hashed = read_i64_le(records, at)
        part = parts[(_code(hashed) >> used) & MASK]
        write_i64_le(part, hashed)
        write_i32_le(part, read_i32_le(records, at + NODE))
        at += RECORD
    return row_of([_subtree(part.getvalue(), used + BITS) for part in parts])


def with_record(index: Any, hashed: i64, element: object, node: i64, used: i64 = 0) -> Any:
    if isinstance(index, tuple):
        slot = (_code(hashed) >> used) & MASK
        child = with_record(row_item(index, slot), hashed, element, node, used + BITS)
        return replaced(index, slot, child)
    if isinstance(index, Overlay):
        longer = with_record(_own_records(index, hashed), hashed, element, node, CODE_BITS)
        return _with_bucket(index, hashed, longer)
    return _subtree(
        with_triple(index, 0, 0, hashed, hashed >> 32, _marked(node, element, hashed)), used
    )


def without_record(index: Any, hashed: i64, node: i64, used: i64 = 0) -> Any:
    """Drop the record of `node`, which must be on the path of `hashed`."""
    if isinstance(index, tuple):
        slot = (_code(hashed) >> used) & MASK
        child = without_record(row_item(index, slot), hashed, node, used + BITS)
        children = replaced(index, slot, child)
        return children if any(children) else b""
    if isinstance(index, Overlay):
        return _with_bucket(
            index, hashed, without_record(_own_records(index, hashed), hashed, node)
        )
    bucket: bytes = index
    at: i64 = 0
    while i64(read_i32_le(bucket, at + NODE)) not in (node, ~node):
        at += RECORD
    return bucket[:at] + bucket[at + RECORD :]
