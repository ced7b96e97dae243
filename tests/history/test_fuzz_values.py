"""A damaged value or change whose checksum is right is refused with our error, or it works."""

from array import array
from collections import deque
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from ipaddress import IPv4Network, IPv6Network
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from persist import (
    Deque,
    HistoryFileError,
    Map,
    Set,
    SortedList,
    SortedMap,
    SortedSet,
    Text,
    Vector,
    diff,
    register_value,
)
from persist.graphs import Graph, PlanarGraph, Semiring
from persist.history._file import _rows
from persist.history._file._archive import Archive
from persist.history._file._codec import Codec
from persist.history._inspection._display import as_json, as_lines, change_as_json
from persist.nested._diff._delta import delta_between
from persist.strings import Trie
from persist.versioning import PersistentArray
from tests.history import test_codec
from tests.history.damage import mutated_payload, parsed, places, written
from tests.history.test_codec import VALUES, Box, Pair, Point
from tests.support import samples
from tests.support.mutation import bounded, outcomes


class Money:
    def __init__(self, cents):
        self.cents = cents


register_value(Money, lambda money: money.cents, Money)
TYPES = [*test_codec.TYPES, Money]
TRIANGLE = [(0, 1), (1, 2), (2, 0)]
LONG = " ".join(map(str, range(400)))
ROWS = Vector(f"row {n} " * 16 for n in range(14))
CHANGES = [
    (Text("abc"), Text("ac")),
    (Set([1, "a"]), Set([2, "a"])),
    (Vector([Point(1), Pair(1, 2), Box([1])]), Vector([Point(2), Pair(1, 3), Box([2]), 3])),
    (Deque([1, 2], 3), Deque([2, 3], 3)),
    (Map(a=1, b=2, c=3, d=4), Map(a=1, e=0, d=4, c=2, b=2)),
    (SortedMap({1: 2}), SortedMap({1: 3, 2: 2})),
    (SortedSet([1, 3], key=abs), SortedSet([-2, 3], key=abs)),
    (({1: [2]}, deque([1]), {1}), ({1: [3]}, deque([1, 2]), {2})),
    (Trie(ab=1, ac=2), Trie(ab=1, b=2)),
    (Graph(TRIANGLE), Graph(TRIANGLE).remove_edge(0, 1)),
    (PlanarGraph(TRIANGLE), PlanarGraph(TRIANGLE).remove_edge(0, 1)),
    (SortedList([1, -3], key=abs), SortedList([1, 2, -3], key=abs)),
    # These are stored as edits and as references.
    (LONG, LONG[:700] + "!" + LONG[710:]),
    (LONG.encode(), b"!" + LONG.encode()),
    (Map(a=ROWS), Map(b=ROWS)),
    (Map(a=ROWS), Map(a=ROWS, b=ROWS.set(3, "new"))),
    (Map(a=Text(LONG), b=Text("b")), Map(a=Text(LONG[:99]), b=Text("b" + LONG[99:]))),
    (Map(a=LONG), Map(b=Vector([LONG + "!"]))),
]
OTHER_VALUES = [
    *(Fraction(1, 3), 1 + 2j, range(1, 9, 2), bytearray(b"ab"), array("h", [1, 2])),
    *(IPv4Network("10.0.0.0/8"), IPv6Network("::/64"), PurePosixPath("a"), PureWindowsPath("c:/")),
    *(PersistentArray.filled(900, 0).set(3, 1), Graph(TRIANGLE, directed=True), Money(5)),
]


def optional_changes():
    """List changes to the values of the libraries that are installed."""
    changes = [(array("b", range(90)), array("b", range(91))), (Money((1, 2)), Money((1, 3)))]
    with suppress(ImportError):
        import numpy as np

        changes += [
            (np.arange(600).reshape(2, -1), np.arange(600).clip(1).reshape(2, -1)),
            (np.array([1, "a"], object), np.array([2, "a"], object)),
            (np.zeros(2, "i2,(2,)f4"), np.ones(2, "i2,(2,)f4").view(np.recarray)),
            (np.zeros(2, "i2,(2,)O"), np.ones(2, "i2,(2,)O")),
            (np.ma.array([1, 2], mask=[0, 1]), np.ma.array([1, 2], mask=[1, 0])),
            (np.float32(1), np.datetime64("2020-01-02")),
            (np.str_("a"), np.zeros(1, "i2,f4")[0]),
        ]
    return changes


@cache
def encodings():
    """List values and changes: the bytes of what is changed, their own, and a way to query them."""
    codec = Codec(TYPES)
    cases = [(None, codec.encode_value(value), repr) for value in VALUES + OTHER_VALUES]
    changes = [(old, new, repr) for old, new in CHANGES * 2 + optional_changes()]
    for sample in samples.VALUES:
        if sample.cls is not Semiring:  # it holds functions
            *first, last = sample.elements(5)
            old = sample.make(first)
            new = sample.update(old, last) if sample.update else sample.make([*first, last])
            changes.append((old, new, sample.read))
    for old, new, query in changes:
        base, delta = codec.encode_value(old), delta_between(old, new)
        cases.append((None, base, query))
        if delta is not None:
            cases.append((base, codec.encode_delta(delta), query))
    return cases


def archive_of(base, data, types, **options):
    archive = Archive("file", Codec(types), **options)
    if base is not None:
        archive.rows[0] = _rows.state_row(0, _rows.NO_BASE, base)
    archive.rows[1] = _rows.state_row(1, _rows.NO_BASE if base is None else 0, data)
    return archive


def decoded(base, data, types):
    return archive_of(base, data, types).state(1)


def use_with_types(base, data, query):
    value = decoded(base, data, TYPES)
    if not _is_small(value):
        return
    if b"kinds.own.class" not in data:  # a class can be read anywhere, but not stored anywhere
        _check_stored_again(value, is_changed=base is not None)
    if b"kinds.wholes.range" in (both := data + (base or b"")) and b"kinds.arrays" in both:
        return  # numpy's own `repr` lists a range that an array holds
    for action in repr, query:
        try:
            action(value)
        except (MemoryError, SystemError):
            raise
        except Exception:  # it need not suit the changed value, whose fields may not even be set
            continue


def _check_stored_again(value, is_changed):
    try:
        whole = Codec(TYPES).encode_value(value)
    except ValueError as error:
        # Stored whole, an array holds its items one level deeper than a change to it does.
        if not (is_changed and "nested deeper than 200" in str(error)):
            raise
    else:
        assert type(decoded(None, whole, TYPES)) is type(value)


def _is_small(value):
    """A few bytes may rightly stand for a huge value, such as a `range` or a `Bag`."""
    try:
        return len(value) < 10_000
    except OverflowError:
        return False
    except TypeError:  # it has no length
        return True


def use_as_the_command_line_does(base, data, _):
    archive = archive_of(base, data, None)
    if not _is_small(archive.state(1)):
        return
    assert list(as_lines(archive.state(1)))
    as_json(archive.state(1))
    for change in () if base is None else diff(archive.state(0), archive.state(1)):
        assert str(change)
        assert change_as_json(change)


def use_as_compacting_does(base, data, _):
    archive = archive_of(base, data, None)
    assert archive.rewritten(1, _rows.NO_BASE)


def use_in_a_migration(base, data, _):
    archive_of(base, data, TYPES, schema=1, migrate=lambda state, _: [state]).state(1)


def damaged_value(rng, use):
    (base, data, query), other = rng.choice(encodings()), rng.choice(encodings())
    if base is not None and rng.random() < 0.15:
        base = mutated_payload(rng, base, data) if other[0] is None else other[0]
    else:
        data = mutated_payload(rng, data, other[1])
    try:
        with bounded():
            use(base, data, query)
    except HistoryFileError as error:
        if not str(error).startswith("file"):
            raise
        return "refused"
    return "read"


USES = [use_with_types, use_as_the_command_line_does, use_as_compacting_does, use_in_a_migration]


@pytest.mark.parametrize("use", USES)
def test_damaged_values_and_changes(use):
    assert outcomes(damaged_value, 1500 if use is use_with_types else 500, use) == {
        "read",
        "refused",
    }


def test_the_cases_are_sound_and_have_every_tag():
    tags = set()
    for base, data, query in encodings():
        query(decoded(base, data, TYPES))
        assert written(parsed(data)) == data
        tags |= {siblings[at][0] for siblings, at in places(parsed(data))}
    spans = (0, 3), (0x10, 0x14), (0x20, 0x27), (0x30, 0x3E), (0x40, 0x41), (0x50, 0x55)
    expected = {tag for first, last in [*spans, (0x60, 0x65)] for tag in range(first, last + 1)}
    assert {tag for tag in tags if tag < 0x80} == expected


def test_a_key_that_is_placed_twice_is_in_the_map_once():
    base = Codec(()).encode_value(Map(a=1, b=2))
    change = bytes.fromhex("65 0a 80 82 12 01 62 80 12 01 62 80")
    assert list(decoded(base, change, ())) == ["b", "a"]


def test_a_change_whose_comparison_raises_is_damage():
    codec = Codec(())
    change = codec.encode_delta(delta_between(Set([1, 2]), Set([1, 2, Decimal("Infinity")])))
    change = change.replace(b"Infinity", b"NaN12345")
    with pytest.raises(HistoryFileError, match="damaged"):
        decoded(codec.encode_value(SortedSet([1, 2])), change, ())
