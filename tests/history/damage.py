"""Seeded damage to a history file's bytes, rows and payloads, written from its specification."""

import sqlite3
import struct
import zlib
from contextlib import closing, suppress
from functools import cache

from persist.history._file._codec import Codec
from tests.support.mutation import EDGES, STRANGERS, mutated, mutated_bytes

# By table, the layout of the leading numbers, how many they are, and where the checksum is.
LAYOUTS = {
    "head": ("<5q", 5, 5),
    "revisions": ("<5qd", 6, 7),
    "states": ("<3q", 3, 4),
    "changes": ("<q", 1, 2),
}
PLAIN_TAGS = [*range(0x10, 0x15)]
NESTING_TAGS = [*range(0x20, 0x28), *range(0x30, 0x3F), 0x40, 0x41, 0x55, *range(0x60, 0x66)]
BARE_TAGS = [*range(4), *range(0x50, 0x55)]
NUMBERS = [*EDGES, 2**40, 2**64, 10**30, -(10**30)]
ODD_VALUES = [*STRANGERS, True, (), [], {}, (2**40,), "1e999999999", "O", range(2**62)]


def parsed(data):
    """Split a value or a change into pairs of a tag and its body: `None`, bytes, or more pairs."""
    nodes, at = [], 0
    while at < len(data):
        tag, body, at = data[at], None, at + 1
        if tag in PLAIN_TAGS or tag in NESTING_TAGS:
            length = shift = 0
            while not shift or data[at - 1] >= 128:
                length, shift, at = length | (data[at] & 127) << shift, shift + 7, at + 1
            body, at = data[at : at + length], at + length
        nodes.append((tag, parsed(body) if tag in NESTING_TAGS else body))
    return nodes


def written(nodes):
    data = bytearray()
    for tag, body in nodes:
        data.append(tag)
        if body is not None:
            body = written(body) if isinstance(body, list) else body
            length = len(body)
            while length >= 128:
                data.append(length & 127 | 128)
                length >>= 7
            data += bytes([length]) + body
    return bytes(data)


def places(nodes):
    for at, (_, body) in enumerate(nodes):
        yield nodes, at
        if isinstance(body, list):
            yield from places(body)


@cache
def _encoded():
    return [[Codec(()).encode_value(one) for one in group] for group in (NUMBERS, ODD_VALUES)]


def _any_node(rng, data):
    siblings, at = rng.choice(list(places(parsed(data))))
    return siblings[at]


def mutated_payload(rng, data, other):
    """Change parts of a value or a change, or graft some of `other`. Most lengths stay right."""
    if rng.random() < 0.15:
        return mutated_bytes(rng, data) or b"\0"
    nodes, (numbers, odd_values) = parsed(data), _encoded()
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        siblings, at = rng.choice(list(places(nodes)) or [([(0, None)], 0)])
        tag, body = siblings[at]
        match rng.randrange(12):
            case 0 | 1 | 2 if tag >= 0x80:
                siblings[at] = 0x80 | (tag + rng.choice([-1, 1, rng.randrange(8)])) & 127, None
            case 0 | 1 | 2 if isinstance(body, bytes):
                siblings[at] = tag, mutated_bytes(rng, body)
            case 0 | 1 | 2 | 3:
                tags = PLAIN_TAGS if isinstance(body, bytes) else NESTING_TAGS
                siblings[at] = rng.choice(BARE_TAGS if body is None else tags), body
            case 4 | 5:
                siblings[at : at + 1] = parsed(rng.choice(numbers))
            case 6:
                siblings[at : at + 1] = parsed(rng.choice(odd_values))
            case 7:
                siblings[at] = _any_node(rng, rng.choice([data, other]))
            case 8:
                del siblings[at : at + rng.choice([1, 2, len(siblings)])]
            case 9:
                siblings[at:at] = parsed(written(siblings[at : at + rng.choice([1, 2])]))
            case 10:
                to = rng.randrange(len(siblings))
                siblings[at], siblings[to] = siblings[to], siblings[at]
            case _:
                wrapper = rng.choice([0x31, 0x36, 0x40, 0x62])
                for _ in range(rng.choice([1] * 9 + [199])):
                    siblings[at] = wrapper, [siblings[at]]
                break
    return written(nodes) or b"\0"


def connected(path):
    connection = sqlite3.connect(path, isolation_level=None)
    connection.execute("PRAGMA synchronous = OFF")
    return closing(connection)


def resealed(table, row):
    """Make the checksum of a row right again."""
    layout, numbers, at = LAYOUTS[table]
    try:
        data = struct.pack(layout, *row[:numbers])
        for part in *row[numbers:at], *row[at + 1 :]:
            if part is not None:
                data += part if isinstance(part, bytes) else struct.pack("<q", part)
    except (struct.error, TypeError):  # a column of the wrong type has no right checksum
        return *row[:at], -1, *row[at + 1 :]
    return *row[:at], zlib.crc32(data), *row[at + 1 :]


def rewrite(path, table, key, **columns):
    """Change columns of a row, and make its checksum right."""
    with connected(path) as connection:
        connection.row_factory = sqlite3.Row
        row = connection.execute(f"SELECT * FROM {table} WHERE rowid = ?", [key]).fetchone()
        connection.execute(f"DELETE FROM {table} WHERE rowid = ?", [key])
        _put(connection, table, resealed(table, list((dict(row) | columns).values())))


def repeatable(path, time):
    """Return a file's bytes without what differs between runs, so that a seed means one damage."""
    with connected(path) as connection:
        connection.execute("BEGIN")
        for row in connection.execute("SELECT * FROM revisions").fetchall():
            _put(connection, "revisions", resealed("revisions", (*row[:5], time, *row[6:])))
        connection.execute("COMMIT")
        connection.execute("VACUUM")
    content = bytearray(path.read_bytes())
    content[24:28] = content[92:96] = (1).to_bytes(4)  # the change counter starts at random
    return bytes(content)


def _put(connection, table, row):
    connection.execute(f"REPLACE INTO {table} VALUES ({', '.join('?' * len(row))})", row)


def _pick(rng, rows, near):
    """Most rows of a long file are never read, so prefer those `near` an id."""
    if rng.random() < 0.7:
        rows = sorted(rows, key=lambda row: abs(row[0] - near))[: rng.choice([3, 8, 36])]
    return rng.choice(rows)


def damage_rows(rng, path, near, reseals):
    with connected(path) as connection:
        for _ in range(rng.choice([1, 1, 1, 2, 3])):
            table = rng.choice(["head", "revisions", "revisions", "revisions", "states", "changes"])
            if not (rows := connection.execute(f"SELECT * FROM {table}").fetchall()):
                continue
            row, other = list(_pick(rng, rows, near)), _pick(rng, rows, near)
            if rng.random() < 0.9:
                connection.execute(f"DELETE FROM {table} WHERE rowid = ?", row[:1])
            if rng.random() < 0.15:
                continue
            for column in rng.sample(range(len(row)), rng.choice([1, 1, 1, 2])):
                row[column] = _changed_column(rng, table, row, column, other)
            with suppress(sqlite3.IntegrityError, OverflowError):
                _put(connection, table, resealed(table, row) if reseals else row)


def _changed_column(rng, table, row, column, other):
    match rng.randrange(10):
        case 0 | 1:
            return other[column]
        case 2 | 3:  # a link to itself or to a neighbour makes cycles
            return rng.choice([row[0], other[0], -1])
        case 4:
            return rng.choice([None, 2**60 - 1, 2**50])
        case 5 | 6 if (table, column) == ("changes", 1):
            ids = [rng.choice([rng.randrange(30), *EDGES[:3], 2**62]) for _ in range(3)]
            return struct.pack("<3q", *ids)
    return mutated(rng, row[column])


def damage_payload(rng, path, near):
    with connected(path) as connection:
        states = connection.execute("SELECT id, size, data FROM states").fetchall()
        metas = connection.execute("SELECT id, meta FROM revisions WHERE meta NOT NULL").fetchall()
    (id, data), (_, other) = (_inflated(*_pick(rng, states, near)) for _ in range(2))
    if rng.random() < 0.2:
        id, meta = _pick(rng, metas, near)
        rewrite(path, "revisions", id, meta=mutated_payload(rng, meta, other))
    else:
        data = mutated_payload(rng, data, other)
        stored = zlib.compress(data) if len(data) >= 256 else data
        rewrite(path, "states", id, size=len(data), data=stored)


def _inflated(id, size, data):
    return id, zlib.decompress(data) if size >= 256 else data


def damaged_bytes(rng, content):
    size = int.from_bytes(content[16:18])
    pages = [content[at : at + size] for at in range(0, len(content), size)]
    one, other = rng.sample(range(len(pages)), 2)
    match rng.randrange(12):
        case 0:
            return content[: rng.choice([one * size, rng.randrange(len(content))])]
        case 1 | 2:
            pages[one], pages[other] = pages[other], pages[one]
        case 3:
            pages[one] = rng.choice([pages[other], bytes(size), pages[one] * 2, b""])
        case 4 | 5:  # the header of a page or of the file
            at = rng.randrange(24 if one else 120)
            pages[one] = _with_damage_at(rng, pages[one], at)
        case _:  # much of a page is empty, so aim at the bytes in use
            at = rng.randrange(100) if rng.random() < 0.1 else rng.randrange(len(content))
            while not any(content[at : at + 8]):
                at = rng.randrange(len(content))
            return _with_damage_at(rng, content, at)
    return b"".join(pages)


def _with_damage_at(rng, content, at):
    part = content[at : at + 8]
    damaged = mutated_bytes(rng, part)
    if rng.random() < 0.95:
        damaged = damaged[: len(part)].ljust(len(part), b"\0")
    return content[:at] + damaged + content[at + 8 :]
