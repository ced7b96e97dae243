"""Deltas that edit strings or refer to their base, and states that are encoded again."""

import random
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from persist import (
    Bag,
    Deque,
    HistoryFileError,
    Map,
    Set,
    SortedList,
    SortedMap,
    SortedSet,
    Store,
    Text,
    Vector,
    freeze,
    register_value,
    set_in,
    thaw,
)
from persist.graphs import Graph
from persist.history._file import _archive
from persist.history._file._archive import Archive
from persist.history._file._codec import Codec, MalformedError, _postponed
from persist.history._file._rows import NO_BASE, state_data, state_row
from persist.nested._diff._delta import delta_between, identical
from persist.strings import Trie
from tests.history.test_codec import TYPES, VALUES, Color, Point, states

RECORDS = freeze([{"id": id, "name": f"record {id}"} for id in range(2000)])
OTHERS = freeze([{"id": -id, "name": f"other {id}"} for id in range(2000)])
PROSE = random.Random(0).randbytes(20_000).hex()


def size_of_change(old, new):
    """Check that the change replays, with its classes and both ways without, and give its size."""
    writer = Codec(TYPES)
    base, whole = writer.encode_value(old), writer.encode_value(new)
    data = writer.encode_delta(delta_between(old, new))
    typed, shown, exact = Codec(TYPES), Codec(None), Codec(None, is_exact=True)
    assert identical(typed.replayed(data, typed.decode_value(base)).state, new)
    assert shown.replayed(data, shown.decode_value(base)).state == shown.decode_value(whole)
    again = exact.encode_value(exact.replayed(data, exact.decode_value(base)).state)
    assert identical(typed.decode_value(again), new)
    return len(data)


@pytest.mark.parametrize("form", [str, str.encode], ids=["str", "bytes"])
@pytest.mark.parametrize(
    "new",
    [
        PROSE + "x",
        "é" + PROSE,
        PROSE[:999] + PROSE[1000:],
        "a" + PROSE[1:-1] + "b",
        PROSE[:5000] + "x" + PROSE[5000:30_000] + PROSE[39_000:],
        PROSE[20_000:] + PROSE[:20_000],
        PROSE * 2,
        PROSE[7000:9000],
    ],
    ids=range(8),
)
def test_only_the_changed_part_of_a_string_is_stored(form, new):
    old = Map(a=Vector([0, Point(form(PROSE))]))
    assert size_of_change(old, set_in(old, ["a", 1, "x"], form(new))) < 100


def test_a_replacement_everywhere_stores_the_places():
    assert size_of_change(PROSE, PROSE.replace("ab", "<>!")) < 20 * PROSE.count("ab")


@given(st.randoms(use_true_random=True), st.sampled_from(["a", "ab", "abcdef\ud83d\ude00é"]))
def test_edited_strings_are_exact(rng, alphabet):
    old = new = "".join(rng.choices(alphabet, k=rng.randrange(100, 1500)))
    for _ in range(rng.randrange(1, 6)):
        at, start = rng.randrange(len(new) + 1), rng.randrange(len(old))
        inserted = rng.choice(["", "xy", old[start : start + 200]])
        new = new[:at] + inserted + new[at + rng.choice([0, 1, 90]) :]
    size_of_change(Vector([1, 2, old, 0]), Vector([new, 3]))
    size_of_change(Point(old, 0), Point(new, 1))


TABLE, WORDS = Map(enumerate(RECORDS)), Text(PROSE)
MEMBERS, QUEUE = Set(PROSE[at : at + 9] for at in range(2000)), Deque(RECORDS)
MOVES = {
    "moved": (Map(a=RECORDS), Map(b=RECORDS)),
    "swapped": (Map(a=RECORDS, b=Vector()), Map(a=Vector(), b=RECORDS)),
    "exchanged": (Map(a=RECORDS, b=OTHERS), Map(a=OTHERS, b=RECORDS)),
    "copied over": (Map(a=RECORDS, b=OTHERS), Map(a=RECORDS, b=RECORDS)),
    "edited over": (Map(a=RECORDS, b=OTHERS), Map(a=RECORDS, b=RECORDS.set(5, None))),
    "copied": (Map(a=Point(RECORDS)), Map(a=Point(RECORDS), b=RECORDS)),
    "wrapped": (RECORDS, Map(pages=Vector([Point(RECORDS)]))),
    "unwrapped": (Map({Color.RED: Point(TABLE)}), TABLE),
    "edited": (Map(a=RECORDS), Map(b=set_in(RECORDS, [7, "id"], -1).append(0))),
    "half": (Map(a=RECORDS, b=Vector([1])), Map(a=RECORDS[:900], b=Vector([1]) + RECORDS[900:])),
    "rotated": (RECORDS, RECORDS[900:] + RECORDS[:900]),
    "slice copied": (Map(a=RECORDS), Map(a=RECORDS, b=RECORDS[100:700])),
    "joined": (Map(a=RECORDS[:900], b=RECORDS[900:]), Map(c=RECORDS[:900] + RECORDS[900:])),
    "equal copy": (Map(a=RECORDS), Map(b=freeze(thaw(RECORDS)))),
    "item": (Vector([1, TABLE, 2, 3, 4]), Vector([1, 2, 3, 4, 5, TABLE])),
    "map edited": (Map(a=TABLE), Map(b=TABLE.delete(3))),
    "set edited": (Map(a=MEMBERS), Map(b=MEMBERS.add(1))),
    "deque": (Map(a=QUEUE, b=Deque()), Map(a=Deque(), b=QUEUE)),
    "str": (Map(a=PROSE), Map(b=PROSE)),
    "str edited": (Map(a=PROSE), Map(b=PROSE + "!")),
    "text": (Map(a=WORDS), Map(b=WORDS + "!")),
    "from sorted": (Map(a=SortedMap({1: RECORDS})), Map(a=SortedMap(), b=RECORDS)),
}


@pytest.mark.parametrize("name", MOVES)
def test_what_is_moved_or_copied_is_not_stored_again(name):
    assert size_of_change(*MOVES[name]) < 120


def test_a_part_under_a_key_that_cannot_be_found_is_stored():
    inner = Map({float("nan"): RECORDS})
    codec, old = Codec(()), Map(a=inner)
    data = codec.encode_delta(delta_between(old, old.set("b", RECORDS)))
    assert codec.replayed(data, codec.decode_value(codec.encode_value(old))).state["b"] == RECORDS


def test_the_bytes_are_those_that_the_docs_give():
    codec = Codec(())
    edit = codec.encode_delta(delta_between("a" * 200, "a" * 200 + "!"))
    assert edit.hex(" ") == "55 08 80 10 02 c8 00 12 01 21"
    copy = codec.encode_delta(delta_between(Map(a=RECORDS), Map(a=RECORDS, b=RECORDS)))
    assert copy.hex(" ") == "60 0a 12 01 62 51 40 04 81 12 01 61"


def test_a_reference_means_nothing_outside_its_own_change():
    codec = Codec(())
    data = codec.encode_delta(delta_between(Map(a=RECORDS), Map(b=Vector([RECORDS]))))
    assert [codec.replayed(data, Map(a=a)).state["b"] for a in (1, 2)] == [[1], [2]]
    with pytest.raises(MalformedError, match="no part"):
        codec.replayed(data, Map())
    with pytest.raises(MalformedError, match="tag 0x40"):
        codec.decode_value(bytes.fromhex("40 01 80"))


@pytest.mark.parametrize("data", ["55 02 80 89", "55 01 80", "55 03 13 01 61", "50 41 03 80 80 89"])
def test_ranges_are_checked(data):
    with pytest.raises(MalformedError):
        Codec(()).replayed(bytes.fromhex(data), "abc")


def test_damaged_edits_and_references_raise_only_our_error():
    rng, refused = random.Random(0), 0
    old = Map(a=RECORDS[:200], b=PROSE[:2000], c=Vector())
    new = Map(d=old["a"].set(3, 0), b=PROSE[:1999] + "!", c=old["a"][50:], e=PROSE[9:2000])
    archive = archive_of([old, new], ())
    data = state_data(archive.rows[1])
    for id in range(2, 600):
        damaged = bytearray(data)
        damaged[rng.randrange(len(data))] = rng.randrange(256)
        archive.rows[id] = state_row(id, 0, bytes(damaged))
        try:
            archive.state(id)
        except HistoryFileError:
            refused += 1
    assert refused > 300


def growth(path, initial, edit, times):
    Store.open(path, initial).close()
    first = path.stat().st_size
    with Store.open(path) as store:
        for number in range(times):
            edit(store, number)
        last = store.state
    with Store.open(path) as store:
        assert store.state == last
        assert store.goto(0) == initial
    return first, path.stat().st_size


def test_keystrokes_take_little_space(tmp_path):
    def type_one(store, number):
        text = store.state["text"]
        at = 50_000 + number
        store.commit(Map(text=text[:at] + "x" + text[at:]), "type", coalesce="typing")

    initial = {"text": random.Random(1).randbytes(50_000).hex()}
    assert growth(tmp_path / "file", initial, type_one, 500)[1] < 500_000


@pytest.mark.parametrize("form", [bytes, bytes.hex])
def test_appends_take_little_space(tmp_path, form):
    def append(store, _):
        store.commit(store.state + form(b"x"))

    first, last = growth(tmp_path / "file", form(random.Random(1).randbytes(10**6)), append, 10)
    assert last < 1.1 * first


def test_moves_take_little_space(tmp_path):
    def move(store, number):
        with store.edit() as document:
            document["ba"[number % 2]] = document.pop("ab"[number % 2])

    initial = {"a": [{"id": id, "name": f"record {id}"} for id in range(10_000)]}
    first, last = growth(tmp_path / "file", initial, move, 10)
    assert last < 1.1 * first


def archive_of(versions, types):
    codec = Codec(types)
    archive = Archive("file", codec)
    archive.rows[0] = state_row(0, NO_BASE, codec.encode_value(versions[0]))
    for id in range(1, len(versions)):
        data = codec.encode_delta(delta_between(versions[id - 1], versions[id]))
        archive.rows[id] = state_row(id, id - 1, data)
    return archive


def test_a_replay_keeps_few_of_the_long_strings_that_it_passes():
    versions = [bytes(1 << 20) + b"x" * number for number in range(40)]
    archive = archive_of(versions, ())
    assert archive.state(39) == versions[39]
    assert len(archive.states) < 20
    assert archive.state(3) == versions[3]


def test_a_replay_copies_a_long_string_only_near_its_end(monkeypatch):
    copies, join = [], _postponed.Rope.joined
    monkeypatch.setattr(_postponed, "KEPT_STRINGS", 100_000)
    monkeypatch.setattr(_postponed, "_SHORTEST_ROPE", 0)
    monkeypatch.setattr(_archive, "KEPT_STRINGS", 100_000)
    monkeypatch.setattr(_postponed.Rope, "joined", lambda rope: copies.append(1) or join(rope))
    versions = [Map(page=Point(PROSE + "x" * at), log=Vector(range(at))) for at in range(200)]
    assert archive_of(versions, TYPES).state(199) == versions[199]
    assert len(copies) == 1


@pytest.mark.parametrize("seed", range(20))
def test_postponed_edits_survive_whatever_happens_around_them(monkeypatch, seed):
    monkeypatch.setattr(_postponed, "KEPT_STRINGS", 0)
    monkeypatch.setattr(_postponed, "_SHORTEST_ROPE", 0)
    monkeypatch.setattr(_archive, "KEPT_STRINGS", 0)
    rng, text = random.Random(seed), PROSE[:1500]

    def fresh():
        return Point(rng.choice([text, text.encode() + b"\xff"]), Deque([text]))

    versions = [Vector(fresh() for _ in range(3))]
    for _ in range(40):
        old = versions[-1]
        at = rng.randrange(len(old))
        typed = set_in(old, [at, "x"], old[at].x[:1] + old[at].x)
        choices = [typed] * 4 + [
            typed.insert(0, fresh()),
            old.append(old[at]),
            typed.append(old[at]),
        ]
        choices += [
            old.set(at, Point(text[at:][::-1], Deque([text + "!"]))),
            typed[1:].append(fresh()),
        ]
        versions.append(rng.choice(choices))
    versions = [Map(value=value, number=number) for number, value in enumerate(versions)]
    assert identical(archive_of(versions, TYPES).state(40), versions[40])
    whole = archive_of(versions, TYPES).rewritten(40, NO_BASE)
    assert identical(Codec(TYPES).decode_value(whole), versions[40])


def rewritten(values, types=TYPES):
    """Give the last of three states, encoded again whole and from the first."""
    versions = [Map(value=value, number=number) for number, value in enumerate(values)]
    archive, codec = archive_of(versions, types), Codec(types)
    yield codec.decode_value(archive.rewritten(2, NO_BASE))["value"]
    yield codec.replayed(archive.rewritten(2, 0), archive.state(0)).state["value"]


@given(states, states, states)
def test_states_are_encoded_again_exactly(first, second, third):
    assert all(identical(result, third) for result in rewritten([first, second, third]))


class Path:
    def __init__(self, *points):
        self.points = points


register_value(Path, lambda path: path.points, lambda points: Path(*points))


@pytest.mark.parametrize(
    "values",
    [
        *([0, value, value] for value in VALUES),
        [
            SortedMap({3: 1}, key=abs),
            SortedMap({3: 2, -1: 0}, key=abs),
            SortedMap({-1: 5}, key=abs),
        ],
        [SortedSet([Point(2)]), SortedSet([Point(1), Point(2)]), SortedSet([Point(1), Point(3)])],
        [SortedSet([[2]]), SortedSet([[1], [2]]), SortedSet([[1], [3]])],
        [SortedList([1, 5]), SortedList([1, 1, 5]), SortedList([0, 1, 1])],
        [Bag("ab"), Bag("abb"), Bag("bbc")],
        [Trie({"b": Point(1)}), Trie({"a": 0, "b": Point(2)}), Trie({"a": 1, "b": Point(2)})],
        [Graph([(0, 1)]), Graph([(0, 1), (1, 2)]), Graph([(1, 2), (2, 3)])],
        [Path(1, 2), Path(1, 3), Path(1, 3, 4)],
    ],
    ids=lambda values: type(values[2]).__name__,
)
def test_every_type_is_encoded_again_exactly(values):
    assert all(identical(result, values[2]) for result in rewritten(values, [*TYPES, Path]))


@dataclass(eq=False)
class Token:
    name: str


def test_members_that_differ_only_in_identity_are_all_kept():
    twins = Set([Token("a"), Token("a")])
    assert [len(result) for result in rewritten([Set(), twins, twins], [Token])] == [2, 2]


def test_models_are_encoded_again_with_the_fields_that_were_set():
    pydantic = pytest.importorskip("pydantic")
    model = pydantic.create_model("Model", x=(int, 0), y=(int, 0))
    forms = [model(), model(x=0), model(x=1), model(y=2), model.model_construct(set(), x=5)]
    rng = random.Random(0)
    for values in (rng.choices(forms, k=3) for _ in range(60)):
        for result in rewritten(values, [model]):
            assert (result, result.model_fields_set) == (values[2], values[2].model_fields_set)


def test_what_is_encoded_again_holds_nothing_of_the_states_between():
    archive = archive_of([Map(a=PROSE), Map(a=PROSE + "secret"), Map(a=PROSE + "!")], ())
    for base in 0, NO_BASE:
        assert b"secret" not in archive.rewritten(2, base)
    assert len(archive.rewritten(2, 0)) < 30


@pytest.mark.parametrize(
    "make",
    [
        lambda: Map({f"key {n}": f"value {n}" for n in range(300)}),
        lambda: SortedMap({f"key {n}": f"value {n}" for n in range(300)}),
        lambda: Set(f"member {n}" for n in range(300)),
    ],
    ids=["Map", "SortedMap", "Set"],
)
def test_an_equal_container_that_shares_nothing_is_not_stored_again(make):
    old = Map(first=make())
    assert size_of_change(old, old.set("second", make())) < 100


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Text(PROSE[:2000]), Text(PROSE[2000:4000])),
        (SortedSet(range(1000, 1500)), SortedSet(map(str, range(1000, 1500)))),
        (SortedMap.fromkeys(range(1000, 1500)), SortedMap.fromkeys(map(str, range(1000, 1500)))),
    ],
    ids=["Text", "SortedSet", "SortedMap"],
)
def test_a_container_that_is_alike_only_in_size_is_stored_whole(first, second):
    old = Map(first=first)
    assert size_of_change(old, old.set("second", second)) > 2000


def test_a_small_change_gives_up_comparing_itself_with_a_huge_part():
    old = Map(huge=Vector(range(50_000)))
    assert size_of_change(old, old.set("small", Vector(range(-600, -200)))) > 1024


@pytest.mark.parametrize(
    "later",
    [7, Map(page=7), Map(page=SortedMap({1: 2})), Map(page=Vector([1])), Map(page=Set(["text"]))],
    ids=repr,
)
def test_a_postponed_edit_is_dropped_with_what_held_it(monkeypatch, later):
    monkeypatch.setattr(_postponed, "KEPT_STRINGS", 0)
    monkeypatch.setattr(_postponed, "_SHORTEST_ROPE", 0)
    monkeypatch.setattr(_archive, "KEPT_STRINGS", 0)
    versions = [Map(page=Map(text=PROSE + end)) for end in ("", "a", "ab")]
    assert identical(archive_of([*versions, later], ()).state(3), later)
