"""The tables of a history file, format 1, as `docs/file-format.md` describes them."""

import json
import struct
import zlib
from functools import lru_cache
from typing import Any, NamedTuple

from persist.history._snapshot import Entry
from persist.history._tree import NO_ID, Node

APPLICATION_ID = int.from_bytes(b"prst")
FORMAT = 1
SCHEMA = [
    "CREATE TABLE head (only INTEGER PRIMARY KEY, generation INTEGER, revision INTEGER,"
    " next_revision INTEGER, revisions INTEGER, checksum INTEGER)",
    "CREATE TABLE revisions (id INTEGER PRIMARY KEY, parent INTEGER, merged INTEGER, redo INTEGER,"
    " state INTEGER, time REAL, names BLOB, checksum INTEGER)",
    "CREATE TABLE states (id INTEGER PRIMARY KEY, base INTEGER, size INTEGER, data BLOB,"
    " checksum INTEGER)",
]
NO_BASE = -1
COMPRESS_FROM = 256

_HEAD = struct.Struct("<5q")
_REVISION = struct.Struct("<5qd")
_STATE = struct.Struct("<3q")

Row = tuple[Any, ...]


class DamageError(Exception):
    """Rows contradict their checksums or each other."""


class Head(NamedTuple):
    generation: int
    revision: int
    next_revision: int
    revisions: int


def head_row(head: Head) -> Row:
    return 0, *head, zlib.crc32(_HEAD.pack(0, *head))


def read_head(row: Row | None) -> Head:
    if row is None or _checksum(_HEAD, row[:-1], b"") != row[-1]:
        raise DamageError("its head fails its checksum")
    return Head(*row[1:-1])


def revision_row(node: Node, state: int) -> Row:
    fields = node.id, node.parent, node.merged, node.redo, state, node.time
    names = _write_names(node.label, node.tags)
    return *fields, names, _checksum(_REVISION, fields, names)


def read_revision(row: Row | None, first_id: int) -> tuple[Entry, int]:
    """Return a revision, without the parents before `first_id`, and the id of its state."""
    if row is None:
        raise DamageError("its head revision is missing")
    id, parent, merged, redo, state, time, names, checksum = row
    if _checksum(_REVISION, row[:6], names) != checksum:
        raise DamageError(f"revision {id} fails its checksum")
    label, tags = _read_names(names)
    parents = () if id == first_id else (parent,) if merged == NO_ID else (parent, merged)
    return (id, parents, label, time, tags, redo), state


def state_row(id: int, base: int, data: bytes) -> Row:
    stored = zlib.compress(data, 1) if len(data) >= COMPRESS_FROM else data
    fields = id, base, len(data)
    return *fields, stored, _checksum(_STATE, fields, stored)


def check_state(row: Row) -> None:
    id, base, size, stored, checksum = row
    if _checksum(_STATE, row[:3], stored) != checksum or not (NO_BASE <= base < id and size > 0):
        raise DamageError(f"state {id} fails its checksum")


def state_data(row: Row) -> bytes:
    id, _, size, stored, _ = row
    try:
        data = zlib.decompressobj().decompress(stored, size) if size >= COMPRESS_FROM else stored
    except zlib.error as error:
        raise DamageError(f"state {id} does not decompress") from error
    if len(data) != size:
        raise DamageError(f"state {id} has the wrong size")
    return bytes(data)


def _checksum(layout: struct.Struct, fields: Row, tail: bytes) -> int:
    try:
        return zlib.crc32(tail, zlib.crc32(layout.pack(*fields)))
    except (struct.error, TypeError):  # a column of the wrong type
        return -1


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
