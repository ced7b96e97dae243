# build: compile
"""The tables of a history file, as `docs/internals/file-format.md` describes them.

Format 2 adds columns after the checksums. Rows of format 1 are read with `NULL` for those.
"""

import json
import struct
import zlib
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Final, NamedTuple, TypeAlias

from persist._runtime._interrupts import pause_at
from persist.history._file._codec._tags import MAX_BYTES
from persist.history._tree._tree import NO_ID, Deferred, Node, UndoTree, assemble

APPLICATION_ID: Final = int.from_bytes(b"prst")
FORMAT: Final = 2
FORMAT_1: Final = [
    "CREATE TABLE head (only INTEGER PRIMARY KEY, generation INTEGER, revision INTEGER,"
    " next_revision INTEGER, revisions INTEGER, checksum INTEGER)",
    "CREATE TABLE revisions (id INTEGER PRIMARY KEY, parent INTEGER, merged INTEGER, redo INTEGER,"
    " state INTEGER, time REAL, names BLOB, checksum INTEGER)",
    "CREATE TABLE states (id INTEGER PRIMARY KEY, base INTEGER, size INTEGER, data BLOB,"
    " checksum INTEGER)",
]
UPGRADE: Final = [
    "ALTER TABLE head ADD COLUMN schema INTEGER",
    "ALTER TABLE head ADD COLUMN next_state INTEGER",
    "ALTER TABLE revisions ADD COLUMN meta BLOB",
    "ALTER TABLE states ADD COLUMN schema INTEGER",
    "CREATE TABLE changes (generation INTEGER PRIMARY KEY, revisions BLOB, checksum INTEGER)",
    "PRAGMA user_version = 2",
]
TABLES: Final = {
    1: FORMAT_1,
    2: [
        UPGRADE[4],
        FORMAT_1[0][:-1] + ", schema INTEGER, next_state INTEGER)",
        FORMAT_1[1][:-1] + ", meta BLOB)",
        FORMAT_1[2][:-1] + ", schema INTEGER)",
    ],
}
"""By format, the statements that SQLite keeps for the tables, in order of their names."""
NO_BASE: Final = -1
COMPRESS_FROM: Final = 256
# No writer counts this far, and below it counting on cannot overflow a column.
COUNTER_LIMIT: Final = 1 << 60

SqlRow: TypeAlias = tuple[Any, ...]
Pack: TypeAlias = Callable[..., bytes]
HoldMeta: TypeAlias = Callable[[bytes], object]

_HEAD: Final[Pack] = struct.Struct("<5q").pack
_REVISION: Final[Pack] = struct.Struct("<5qd").pack
_STATE: Final[Pack] = struct.Struct("<3q").pack
_NUMBER: Final[Pack] = struct.Struct("<q").pack
_crc32: Final = zlib.crc32


class DamageError(Exception):
    """Rows contradict their checksums or each other."""


class Head(NamedTuple):
    generation: int
    revision: int
    next_revision: int
    revisions: int
    schema: int
    next_state: int


def head_row(head: Head) -> SqlRow:
    fields: SqlRow = (0, head.generation, head.revision, head.next_revision, head.revisions)
    return _sealed(_HEAD, fields, None, (head.schema, head.next_state))


def read_head(row: SqlRow | None, last_state: object) -> Head:
    """`last_state` is the greatest id of a state, which format 1 counts on from."""
    if row is None or not _is_intact(_HEAD, row, 5, False):
        raise DamageError("its head fails its checksum")
    added = row[6:] or (0, last_state + 1 if isinstance(last_state, int) else 0)
    numbers = (*row[1:5], *added)
    if row[0] != 0 or not all(type(n) is int and 0 <= n < COUNTER_LIMIT for n in numbers):
        raise DamageError("a number in its head is out of range")
    head = Head(*numbers)
    if isinstance(last_state, int) and last_state >= head.next_state:
        raise DamageError("the id of a state is out of range")
    return head


def revision_row(node: Node, state: int, meta: bytes | None = None) -> SqlRow:
    fields: SqlRow = (node.id, node.parent, node.merged, node.redo, state, node.time)
    return _sealed(_REVISION, fields, _write_names(node.label, node.tags), (meta,))


def state_of_revision(row: SqlRow) -> int:
    """Check a revision's row, and return the id of its state."""
    if not _is_intact(_REVISION, row, 6, True) or type(row[8]) is int:
        raise DamageError(f"revision {row[0]} fails its checksum")
    state: int = row[4]
    return state


def changes_row(generation: int, ids: list[int]) -> SqlRow:
    return _sealed(_NUMBER, (generation,), struct.pack(f"<{len(ids)}q", *ids), ())


def changed_ids(row: SqlRow) -> list[int]:
    if not _is_intact(_NUMBER, row, 1, True) or len(row[1]) % 8:
        raise DamageError(f"the changes of generation {row[0]} fail their checksum")
    return list(struct.unpack(f"<{len(row[1]) // 8}q", row[1]))


def node_of(row: SqlRow, parent: Node | None, held: object, hold_meta: HoldMeta) -> Node:
    """Make the node of a checked row. Without a `parent` it is the root, whose own were dropped."""
    label, tags = _read_names(row[6])
    if parent is None:
        node = Node(row[0], NO_ID, NO_ID, 0, label, row[5], held)
    else:
        node = Node(row[0], parent.id, row[2], parent.depth + 1, label, row[5], held)
        if node.merged >= node.id:
            raise DamageError(f"revision {node.id} merges a later one")
        if node.merged == parent.id:
            raise DamageError(f"revision {node.id} merges its own parent")
        if parent.redo == NO_ID:
            raise DamageError(f"revision {parent.id} has a child, but no redo")
    node.tags, node.redo = tags, row[3]
    if row[8] is not None:
        node.meta = hold_meta(row[8])
    return node


def read_tree(
    head: Head,
    rows: list[SqlRow],
    states: dict[int, SqlRow],
    load: Callable[[int], object],
    hold_meta: HoldMeta,
    is_whole: bool,
) -> UndoTree:
    """Check rows of revisions, and make their tree, whose states `load` will decode.

    Unless `is_whole`, they are one stretch of the line through the head.
    """
    if not rows or (is_whole and len(rows) != head.revisions):
        raise DamageError(f"it has {len(rows)} of its {head.revisions} revisions")
    nodes: dict[int, Node] = {}
    tagged: set[str] = set()
    for row in rows:
        state = state_of_revision(row)
        parent = nodes.get(row[1])
        if state not in states or (nodes and parent is None):
            raise DamageError(f"the state or the parent of revision {row[0]} is missing")
        node = node_of(row, parent, Deferred(load, state), hold_meta)
        for tag in node.tags:
            if tag in tagged:
                raise DamageError(f"revision {row[0]} repeats a tag")
            tagged.add(tag)
        nodes[row[0]] = node
        pause_at(len(nodes))
    _check_links(head, nodes, NO_ID if is_whole else rows[-1][0])
    return assemble(list(nodes.values()), head.revision, head.next_revision)


def _check_links(head: Head, nodes: dict[int, Node], open_end: int) -> None:
    ids = list(nodes)
    first, last = ids[0], ids[-1]
    if ids != sorted(ids) or not 0 <= first <= last < head.next_revision:
        raise DamageError("its ids are out of range")
    on_path = first  # the last revision so far on the way from the root to the head
    for node in nodes.values():
        if node.redo != NO_ID and int(node.id) != open_end:
            child = nodes.get(node.redo)
            if child is None or child.parent != node.id:
                raise DamageError(f"the redo of revision {node.id} is not its child")
        if int(node.id) == on_path != head.revision:
            on_path = node.redo
    if on_path == NO_ID or on_path != head.revision:
        raise DamageError("its head is not on the redo path")


def state_row(id: int, base: int, data: bytes, schema: int = 0) -> SqlRow:
    fields: SqlRow = (id, base, len(data))
    stored = zlib.compress(data, 1) if len(data) >= COMPRESS_FROM else data
    return _sealed(_STATE, fields, stored, (schema or None,))


def add_states(states: dict[int, SqlRow], rows: list[SqlRow], latest_schema: int) -> None:
    """Check rows of states, each after its base, and keep them by id."""
    for row in rows:
        if not _is_intact(_STATE, row, 3, True):
            raise DamageError(f"state {row[0]} fails its checksum")
        if not (NO_BASE <= row[1] < row[0] < COUNTER_LIMIT and 0 < row[2] <= MAX_BYTES):
            raise DamageError(f"the id, base or size of state {row[0]} is out of range")
        if row[1] not in states and row[1] != NO_BASE:
            raise DamageError(f"state {row[1]} is missing")
        if row[5] is not None and not (type(row[5]) is int and 0 < row[5] <= latest_schema):
            raise DamageError(f"the schema of state {row[0]} is out of range")
        if row[1] != NO_BASE and states[row[1]][5] != row[5]:
            raise DamageError(f"state {row[0]} has another schema than its base")
        states[row[0]] = row
        pause_at(len(states))


def state_data(row: SqlRow) -> bytes:
    id, size, stored = row[0], row[2], row[3]
    try:
        data = zlib.decompressobj().decompress(stored, size) if size >= COMPRESS_FROM else stored
    except zlib.error as error:
        raise DamageError(f"state {id} does not decompress") from error
    if len(data) != size:
        raise DamageError(f"state {id} has the wrong size")
    return bytes(data)


def _sealed(pack: Pack, numbers: SqlRow, blob: bytes | None, added: SqlRow) -> SqlRow:
    """Make a row of its numbers, its blob if it has one, their checksum, and the added columns."""
    fields = numbers if blob is None else (*numbers, blob)
    return (*fields, _checksum(pack(*numbers), b"" if blob is None else blob, added), *added)


def _is_intact(pack: Pack, row: SqlRow, numbers: int, has_blob: bool) -> bool:
    at = numbers + 1 if has_blob else numbers
    try:
        blob = row[numbers] if has_blob else b""
        return bool(_checksum(pack(*row[:numbers]), blob, row[at + 1 :]) == row[at])
    except (struct.error, TypeError):  # a column of the wrong type
        return False


def _checksum(numbers: bytes, blob: Any, added: SqlRow) -> int:
    checksum = _crc32(blob, _crc32(numbers))
    for column in added:
        if column is not None:
            checksum = _crc32(column if isinstance(column, bytes) else _NUMBER(column), checksum)
    return checksum


@lru_cache(256)
def _write_names(label: str, tags: tuple[str, ...]) -> bytes:
    return json.dumps([label, *tags], ensure_ascii=False).encode("utf-8", "surrogatepass")


@lru_cache(256)
def _read_names(names: bytes) -> tuple[str, tuple[str, ...]]:
    try:
        texts = json.loads(names.decode("utf-8", "surrogatepass"))
    except (ValueError, RecursionError):
        texts = None
    if not (isinstance(texts, list) and texts and all(isinstance(text, str) for text in texts)):
        raise DamageError("a label is malformed")
    return texts[0], tuple(texts[1:])
