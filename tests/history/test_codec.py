import enum
import random
import struct
from collections import OrderedDict, deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, make_dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID
from zoneinfo import ZoneInfo

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from persist import COMPILED, Deque, Map, Set, SortedMap, SortedSet, Text, Vector, freeze
from persist.history._file._codec import Codec, MalformedError, UnknownTypeError, _reader, _tags
from persist.nested._diff._apply import applied
from persist.nested._diff._delta import delta_between, identical
from tests.history.damage import parsed, written

Color = enum.Enum("Color", "RED GREEN")
Access = enum.IntFlag("Access", "READ WRITE")
NAN = float("nan")


@attrs.frozen(cache_hash=True, order=True)
class Point:
    x: object
    y: object = 0


@dataclass
class Box:
    item: object
    late: int = field(init=False, repr=False, compare=False)


class Pair(NamedTuple):
    left: object
    right: object


TYPES = [Color, Access, Point, Box, Pair, abs]
VALUES = [
    *(None, True, False, 0, 127, 128, -1, -128, -129, 2**64, -0.0, NAN, float("inf")),
    *("", "é\0😀", "\ud83d" + "\ude00", b"\xff" * 200, Text("a\udc00"), (), (1, (True, 1.0))),
    *(frozenset([1]), {2: [1], 1: {3}}, deque([1], 4), Deque(range(300)), Deque([1], 2)),
    *(Map({(1, 2): 1, None: 2, "a": 3}), Set([1]), Vector(range(1100)), Vector(), Deque()),
    *(SortedMap({2: 1, 1: 2}), SortedSet([2, 1]), SortedSet([-2, 1], key=abs)),
    *(SortedMap({-2: 1, 1: 2}, key=abs), date.min, time(1, 2, 3, 4, UTC), timedelta.min),
    datetime(2020, 10, 25, 2, 30, tzinfo=ZoneInfo("Europe/Paris"), fold=1),
    datetime(2020, 1, 1, tzinfo=timezone(timedelta(microseconds=-1), "odd")),
    *(Decimal("-0.00"), Decimal("sNaN7"), Decimal("1E+999999999"), UUID(int=5)),
    *(Color.RED, Access(0), Access(3), Access(9), Point(1, Point(2)), Box([1]), Pair(1, 2)),
]


def round_trip(value):
    return Codec(TYPES).decode_value(Codec(TYPES).encode_value(value))


def replayed(old, new, types=TYPES):
    writer, reader = Codec(TYPES), Codec(types)
    delta = reader.decode_delta(writer.encode_delta(delta_between(old, new)))
    return applied(delta, reader.decode_value(writer.encode_value(old)))


def nest(depth, value=0):
    for _ in range(depth):
        value = Vector([value])
    return value


def doubled(sequence, times):
    for _ in range(times):
        sequence += sequence
    return sequence


@pytest.mark.parametrize("value", VALUES, ids=lambda value: type(value).__name__)
def test_values_come_back_exactly(value):
    result = round_trip(value)
    assert identical(result, value)
    assert repr(result) == repr(value)


def test_huge_ints_and_nan_bits_come_back():
    assert round_trip(-(10**9000)) == -(10**9000)
    bits = bytes.fromhex("010200000000f8ff")
    assert struct.pack("<d", round_trip(struct.unpack("<d", bits)[0])) == bits
    assert len(round_trip(Set([(float("nan"),), (float("nan"),)]))) == 2


def test_the_bytes_are_those_that_the_docs_give():
    codec, old = Codec(()), freeze({"a": [1, 300]})
    assert codec.encode_value(old).hex(" ") == "30 0a 12 01 61 31 05 81 10 02 2c 01"
    delta = delta_between(old, freeze({"a": [None, 300]}))
    assert codec.encode_delta(delta).hex(" ") == "60 08 12 01 61 62 03 80 50 00"


def test_shared_nodes_and_parts_are_written_in_order():
    vector = doubled(Vector(range(77)), 6)
    queue = doubled(Deque(range(77)).appendleft("a"), 6)
    value = [vector, queue, vector.set(900, "b"), [queue.append(1), vector], queue.popleft()[1]]
    assert round_trip(value) == value


keys = st.sampled_from(["a", "b", "c", "d", 1, True, (1, 2), Color.RED, Point(1)])
states = st.recursive(
    st.integers(0, 2) | st.text("ab", max_size=5).map(Text) | st.frozensets(keys).map(Set),
    lambda inner: st.one_of(
        *(st.lists(inner, max_size=4).map(cls) for cls in (Vector, Deque, tuple, list)),
        *(st.dictionaries(keys, inner, max_size=4).map(cls) for cls in (Map, dict)),
        *(st.builds(cls, inner, inner) for cls in (Point, Pair)),
    ),
    max_leaves=8,
)


@given(states, states)
def test_deltas_replay_with_and_without_the_classes(one, other):
    old, new = Point(one, 0), Point(other, 1)
    assert identical(replayed(old, new), new)
    expected = Codec(None).decode_value(Codec(TYPES).encode_value(new))
    assert identical(replayed(old, new, None), expected)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (Map(a=1, b=2, c=3, d=4), Map(d=4, e=0, b=2, c=3, a=1)),
        (Map({NAN: 1}), Map({NAN: 2})),
        (Set([(NAN,), 1]), Set([1])),
        (Set([1, 2]), Set([2, 3])),
        (Text("hello world"), Text("help, world!")),
        (Vector(range(9)), Vector([0, "a", "b", 4, 5, 8])),
        (SortedSet([1], key=abs), SortedSet([-1, 2], key=abs)),
        (nest(200, 0), nest(200, 1)),
    ],
)
def test_each_kind_of_change_replays(old, new):
    codec = Codec(TYPES)
    assert codec.encode_value(replayed(old, new)) == codec.encode_value(new)


def test_stand_ins():
    value = [Point(1, Color.RED), Access(3), SortedSet([1], key=abs), SortedSet(map(Point, "ab"))]
    result = Codec(None).decode_value(Codec(TYPES).encode_value(value))
    assert list(result[0].items()) == [("__type__", "Point"), ("x", 1), ("y", "Color.RED")]
    assert result[1] == "Access.READ|WRITE"
    assert type(result[2]) is type(result[3]) is Set


def test_records_may_be_added_to_a_sorted_stand_in():
    old, new = SortedSet([Point(1)]), SortedSet([Point(1), Point(2)])
    assert len(replayed(old, new, None)) == 2
    assert len(replayed(SortedSet(), new, None)) == 2


@pytest.mark.parametrize(
    ("value", "named"),
    [
        (slice(1), "slice"),
        (OrderedDict(), "OrderedDict"),
        (type("Name", (str,), {})(), "Name"),
        (Point(1), "Point"),
        (Color.RED, "Color"),
        (SortedSet(key=abs), "key=abs"),
    ],
)
def test_other_types_are_refused_with_their_path(value, named):
    old, new = Map(a=Vector([0])), Map(a=Vector([0, 1, value]))
    with pytest.raises(TypeError, match=rf"{named} at \['a'\]\[2\]"):
        Codec(()).encode_value(new)
    with pytest.raises(TypeError, match=rf"{named} at \['a'\]\[2\]"):
        Codec(()).encode_delta(delta_between(old, new))


def test_an_attribute_that_would_be_lost_is_refused():
    box = Box(1)
    box.extra = 2
    with pytest.raises(TypeError, match="'extra' is not a field"):
        round_trip(box)


def test_types_are_checked():
    for types in ([int], ["Point"], Color):
        with pytest.raises(TypeError, match="types"):
            Codec(types)
    with pytest.raises(ValueError, match="two entries named Point"):
        Codec([Point, make_dataclass("Point", ["x"])])


@pytest.mark.parametrize("value", [Point(1), Color.RED, Access.READ, SortedSet(key=abs)])
def test_missing_and_changed_classes_are_named(value):
    changed = [make_dataclass("Point", ["x"]), enum.Enum("Color", "B"), enum.Flag("Access", "X")]
    for types in ((), changed):
        with pytest.raises(UnknownTypeError, match="types="):
            Codec(types).decode_value(Codec(TYPES).encode_value(value))


def test_nesting_is_limited():
    codec = Codec(())
    data = codec.encode_value(nest(200))
    assert codec.encode_value(codec.decode_value(data)) == data
    with pytest.raises(MalformedError, match="too deeply"):
        codec.decode_value(bytes([0x31, len(data) & 127 | 128, len(data) >> 7]) + data)
    deep = nest(150)
    with pytest.raises(ValueError, match=r"deeper than 200 levels at \[1\]"):
        codec.encode_value([deep, nest(50, deep)])
    with pytest.raises(ValueError, match="deeper than 200"):
        codec.encode_delta(delta_between(nest(51), nest(51, deep)))
    cycle = []
    cycle.append(cycle)
    with pytest.raises(ValueError, match="a cycle"):
        codec.encode_value(cycle)


def test_values_that_sharing_makes_huge_are_refused():
    dag = ()
    for _ in range(100):
        dag = (dag, dag)
    huge = [doubled(Deque([1]), 100), doubled(Vector([1]), 50), doubled(Text("a"), 50), dag]
    for value in [*huge, doubled(Vector([1.5]), 27), doubled(Deque([1.5]), 27)]:
        with pytest.raises(ValueError, match=r"\['a'\].*256 MiB"):
            Codec(()).encode_value(Map(a=value))


def test_damaged_bytes_raise_only_our_errors():
    rng, codec = random.Random(1), Codec(TYPES)
    cases = [(codec.decode_value, codec.encode_value(value)) for value in VALUES]
    old = Map(a=Text("abc"), b=Set([1]), c=Vector([Point(1)]))
    new = Map(c=Vector([Point(2), 3]), a=Text("ac"), b=Set([2]))
    cases += [(codec.decode_delta, codec.encode_delta(delta_between(old, new)))] * 20
    refused = 0
    for decode, data in cases:
        for wrong in (data[:-1], data + b"\0"):
            with pytest.raises(MalformedError):
                decode(wrong)
        for _ in range(60):
            damaged = bytearray(data)
            damaged[rng.randrange(len(data))] = rng.randrange(256)
            try:
                decode(bytes(damaged))
            except (MalformedError, UnknownTypeError):
                refused += 1
    assert refused > 1000


def test_snapshots_share_immutable_parts_only():
    codec = Codec(TYPES)
    shapes = freeze([{"id": id} for id in range(100)])
    first = codec.decode_value(codec.encode_value(shapes))
    data = [codec.encode_value(shapes.set(0, number)) for number in range(8)]
    with ThreadPoolExecutor(4) as pool:
        for number, result in enumerate(pool.map(codec.decode_value, data)):
            assert result[0] == number
            assert result[50] is first[50]
    one, other = round_trip([([], Box(1)), ([], Box(1))])
    assert one[0] is not other[0]
    assert one[1] is not other[1]


@pytest.mark.parametrize("value", [time(1, 2, 3, 4, fold=1), datetime(2020, 2, 29, 1, 2, 3, 4)])
def test_a_time_without_a_zone_gains_none(value):
    assert repr(round_trip(value)) == repr(value)


@pytest.mark.parametrize("value", [time(1), datetime(2020, 1, 1)])
def test_a_time_zone_of_the_applications_own_is_refused(value):
    class Local(tzinfo):
        pass

    with pytest.raises(TypeError, match=r"tzinfo is of type .*Local.*use a timezone"):
        round_trip(value.replace(tzinfo=Local()))


def test_an_enum_member_that_was_made_up_is_refused():
    class Status(enum.Enum):
        OK = 200

        @classmethod
        def _missing_(cls, value):
            member = object.__new__(cls)
            member._name_, member._value_ = "OK", value
            return member

    with pytest.raises(TypeError, match="not a named member"):
        Codec([Status]).encode_value(Status(204))


def test_a_time_zone_with_the_wrong_parts_is_malformed():
    [(tag, parts)] = parsed(Codec(()).encode_value(time(1)))
    with pytest.raises(MalformedError, match="time zone has the wrong parts"):
        Codec(()).decode_value(written([(tag, [*parts, (_tags.NONE, None)])]))


def test_a_change_below_the_deepest_level_is_neither_written_nor_read():
    def nested(value):
        return Map(key=value)

    old, new = Vector([0]), Vector([1])
    for _ in range(199):
        old, new = nested(old), nested(new)
    data = Codec(()).encode_delta(delta_between(old, new))
    assert Codec(()).replayed(data, old).state == new
    key = parsed(Codec(()).encode_value("key"))
    with pytest.raises(MalformedError, match="change is nested too deeply"):
        Codec(()).replayed(written([(_tags.IN_MAPPING, key + parsed(data))]), nested(old))


def test_a_key_that_is_nested_too_deeply_is_refused_in_a_change():
    key = ()
    for _ in range(200):
        key = (key,)
    with pytest.raises(ValueError, match="200"):
        Codec(()).encode_delta(delta_between(Map(a=1), Map({"a": 1, key: 2})))


def test_references_inside_references_have_a_limit():
    def whole_base(levels):
        change = [(_tags.REPLACE, None), (_tags.SMALL_INT + 7, None)]
        for _ in range(levels):
            change = [(_tags.REPLACE, None), (_tags.BASE_PART, [(_tags.SMALL_INT, None), *change])]
        return written(change)

    assert Codec(()).replayed(whole_base(4), "base").state == 7
    with pytest.raises(MalformedError, match="references are nested too deeply"):
        Codec(()).replayed(whole_base(5), "base")


def test_an_edit_that_repeats_a_range_cannot_pass_the_largest_size(monkeypatch):
    monkeypatch.setattr("persist.history._file._codec._string_edits.MAX_BYTES", 1000)
    [(_, ranges)] = parsed(Codec(()).encode_value((0, 100) * 11))
    assert Codec(()).replayed(written([(_tags.EDIT, ranges[2:])]), "x" * 100).state == "x" * 1000
    with pytest.raises(MalformedError, match="larger than the format allows"):
        Codec(()).replayed(written([(_tags.EDIT, ranges)]), "x" * 100)


@pytest.mark.skipif(COMPILED, reason="the compiled build has the budget built in")
def test_the_memory_of_decoded_parts_is_bounded(monkeypatch):
    monkeypatch.setattr(_reader, "MEMORY_BUDGET", 10 * _reader.ENTRY_COST)
    codec, words = Codec(()), Vector(f"word {number}" for number in range(100))
    assert codec.decode_value(codec.encode_value(words)) == words
    assert 0 < len(codec._memory.parts) <= 11
