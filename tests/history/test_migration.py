import enum
import itertools
from collections import deque, namedtuple
from dataclasses import dataclass, field, make_dataclass
from datetime import date

import attrs
import pytest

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
    diff,
    freeze,
    register_value,
    set_in,
)
from persist.history._file._codec import Codec
from persist.nested._diff._delta import identical
from persist.strings import Trie


@pytest.fixture
def path(tmp_path):
    return tmp_path / "doc.history"


def record(name, *fields):
    return make_dataclass(name, fields, frozen=True)


def dataclass_versions():
    new = [("grid", bool, False), ("tags", list, field(default_factory=lambda: ["a"]))]
    return make_dataclass("Page", [("x", int)]), make_dataclass("Page", [("x", int), *new])


def attrs_versions():
    new = {
        "grid": attrs.field(default=0, converter=bool),
        "tags": attrs.field(factory=lambda: ["a"]),
    }
    old = {"x": attrs.field()}
    return [attrs.make_class("Page", f, frozen=True, slots=True) for f in (old, old | new)]


def tuple_versions():
    return namedtuple("Page", "x"), namedtuple("Page", "x grid tags", defaults=[False, ["a"]])


def model_versions():
    pydantic = pytest.importorskip("pydantic")
    new = {"grid": (bool, False), "tags": (list, pydantic.Field(default_factory=lambda: ["a"]))}
    return [pydantic.create_model("Page", x=(int, ...), **fields) for fields in ({}, new)]


def pydantic_dataclass_versions():
    pydantic = pytest.importorskip("pydantic")
    return [pydantic.dataclasses.dataclass(cls) for cls in dataclass_versions()]


VERSIONS = [
    dataclass_versions,
    attrs_versions,
    tuple_versions,
    model_versions,
    pydantic_dataclass_versions,
]


@pytest.mark.parametrize("versions", VERSIONS)
def test_new_fields_take_their_defaults_in_snapshots_and_deltas(path, versions):
    old, new = versions()
    with Store.open(path, [old(x=1)], types=[old]) as store:
        store.commit(store.state.append(old(x=2)))
        store.commit(set_in(store.state, [0, "x"], 3))
    with Store.open(path, types=[new]) as store:
        assert [(p.x, p.grid, p.tags) for p in store.state] == [
            (3, False, ["a"]),
            (2, False, ["a"]),
        ]
        assert type(store.state[0].tags) is Vector
        assert store.state[0].grid is False
        store.commit(set_in(store.state, [1, "tags", 0], "b"))
        last = store.state
    with Store.open(path, types=[new]) as store:
        assert store.state == last
        assert [page.x for page in store.goto(0)] == [1]


@pytest.mark.parametrize("versions", VERSIONS)
def test_a_lost_field_is_named_and_points_to_migrate(path, versions):
    old, new = versions()
    Store.open(path, new(x=1), types=[new]).close()
    with pytest.raises(HistoryFileError, match=r"field 'grid', which 'Page'.*migrate="):
        Store.open(path, types=[old])


def test_a_new_field_without_a_default_is_named(path):
    old = record("Page", "x")
    Store.open(path, old(1), types=[old]).close()
    with pytest.raises(HistoryFileError, match=r"field 'y' of 'Page'.*no default.*migrate="):
        Store.open(path, types=[record("Page", "x", "y")])


def test_a_default_that_was_saved_stays_when_the_default_changes(path):
    old, numbers = record("Page", "x"), itertools.count()
    new = record("Page", "x", ("id", int, field(default_factory=lambda: next(numbers))))
    Store.open(path, old(1), types=[old]).close()
    with Store.open(path, types=[new]) as store:
        store.commit(set_in(store.state, ["x"], 2))
        saved = store.state
    with Store.open(path, types=[new]) as store:
        assert store.state == saved


def test_new_fields_may_be_derived():
    old = record("Square", "side")

    def derive(self):
        self.area = self.side**2

    area = ("area", int, field(init=False))
    derived = make_dataclass("Square", ["side", area], namespace={"__post_init__": derive})
    factory = attrs.Factory(lambda self: self.side**2, takes_self=True)
    made = attrs.make_class("Square", {"side": attrs.field(), "area": attrs.field(default=factory)})
    for new in derived, made:
        assert Codec([new]).decode_value(Codec([old]).encode_value(old(3))).area == 9


def test_a_model_gains_private_attributes_and_its_new_fields_are_not_set():
    pydantic = pytest.importorskip("pydantic")
    old = pydantic.create_model("Page", x=(int, ...))

    class Base(pydantic.BaseModel):
        _seen: int = 7

    new = pydantic.create_model("Page", __base__=Base, x=(int, ...), grid=(bool, False))
    page = Codec([new]).decode_value(Codec([old]).encode_value(old(x=1)))
    assert (page, page._seen, page.model_fields_set) == (new(x=1), 7, {"x"})


OldShape = record("Shape", "name", "inches")


@dataclass(frozen=True)
class Circle:
    name: str
    mm: int


def to_circles(state, schema):
    assert schema == 0
    assert type(state) is dict
    assert type(state["shapes"]) is list
    for shape in state["shapes"]:
        assert shape["__type__"] == "Shape"
        shape.update(__type__="Circle", mm=shape.pop("inches") * 25)
    return state


@pytest.fixture
def drawing(path):
    shapes = [OldShape(f"s{number}", number) for number in range(200)]
    with Store.open(path, {"shapes": shapes}, types=[OldShape]) as store:
        store.commit(set_in(store.state, ["shapes", 0, "inches"], -1), "resize")
        store.tag("resized")
        store.commit(Map(shapes=store.state["shapes"].insert(5, OldShape("new", 9))), "add")
        store.goto(0)
        store.commit(set_in(store.state, ["shapes", 100, "name"], "other"), "rename")
        store.goto(2)
    return path


def revisions(store):
    return list(store.history.revisions.values())


def test_history_works_across_the_upgrade(drawing):
    with Store.open(drawing, types=[OldShape], readonly=True) as store:
        before = [(r.label, r.time, r.tags) for r in revisions(store)[:4]]
    with Store.open(drawing, types=[Circle], schema=1, migrate=to_circles) as store:
        head = store.state
        assert head["shapes"][5] == Circle("new", 225)
        store.commit(set_in(head, ["shapes", 1, "mm"], 3))
        store.merge(3)
        assert store.state["shapes"][101].name == "other"
        merged = store.state
    with Store.open(drawing, types=[Circle], schema=1, migrate=to_circles) as store:
        assert store.state == merged
        assert [(r.label, r.time, r.tags) for r in revisions(store)[:4]] == before
        store.undo()
        assert store.undo() == head
        assert len(diff(store.goto(0), store.goto("resized"))) == 1
        assert store.state["shapes"][0] == Circle("s0", -25)


def test_only_visited_states_are_migrated_and_they_share_memory(drawing):
    calls, bytes_before = [], drawing.read_bytes()

    def counted(state, schema):
        calls.append(schema)
        return to_circles(state, schema)

    with Store.open(drawing, types=[Circle], schema=1, migrate=counted, readonly=True) as store:
        head = store.state["shapes"]
        assert len(calls) == 1
        earlier = revisions(store)[1].state["shapes"]
        assert len(calls) == 2
        assert len({id(shape) for shape in [*head, *earlier]}) == 201
    assert drawing.read_bytes() == bytes_before


def test_compacting_keeps_old_states_in_their_own_schema(path):
    with Store.open(path, {"shapes": [OldShape("a", 1)]}, types=[OldShape]) as store:
        for name in "secret", "b":
            store.commit(Map(shapes=Vector([OldShape(name, 2)])), coalesce="typing")
    with Store.open(path, types=[Circle], schema=1, migrate=to_circles) as store:
        store.compact()
    assert b"secret" not in path.read_bytes()
    with Store.open(path, types=[Circle], schema=1, migrate=to_circles) as store:
        assert store.state["shapes"] == [Circle("b", 50)]
        assert store.undo()["shapes"] == [Circle("a", 25)]


def test_a_failure_names_the_revision_and_changes_nothing(drawing):
    def picky(state, schema):
        if len(state["shapes"]) == 200:
            raise KeyError("colour")
        return to_circles(state, schema)

    with Store.open(drawing, types=[Circle], schema=1, migrate=picky) as store:
        state, generation = store.state, store.generation
        with pytest.raises(HistoryFileError, match=r"revision 1 .*schema 0 to 1.*colour") as caught:
            store.undo()
        assert isinstance(caught.value.__cause__, KeyError)
        assert store.state is state
        assert (store.generation, store.history.head.id) == (generation, 2)


@pytest.mark.parametrize(
    ("migrate", "message"),
    [
        (None, "migrate="),
        (lambda state, schema: None, "returned None"),
        (lambda state, schema: state, "'Shape'"),
        (lambda state, schema: {"__type__": "Circle", "name": ""}, "field 'mm'"),
        (lambda state, schema: {"__type__": "Circle", "name": "", "mm": 1, "r": 1}, "field 'r'"),
        (lambda state, schema: [object()], "cannot store"),
        (lambda state, schema: state.update(shapes=state) or state, "RecursionError"),
    ],
)
def test_bad_results_are_refused(drawing, migrate, message):
    before = drawing.read_bytes()
    with pytest.raises(HistoryFileError, match=f"revision 2 .*{message}"):
        Store.open(drawing, types=[Circle], schema=1, migrate=migrate)
    assert drawing.read_bytes() == before


def test_each_state_comes_with_its_own_schema(path):
    def migrate(state, schema):
        return {"cm": state["m"] * 100} if schema == 0 else state

    def further(state, schema):
        return {"mm": migrate(state, schema)["cm"] * 10}

    Store.open(path, {"m": 1}).close()
    with Store.open(path, schema=1, migrate=migrate) as store:
        store.commit({"cm": 5})
    with Store.open(path, schema=2, migrate=further) as store:
        assert (store.state, store.undo()) == ({"mm": 50}, {"mm": 1000})


def migrated(path, state, old_types, types, migrate):
    Store.open(path, state, types=old_types).close()
    with Store.open(path, types=types, schema=1, migrate=lambda state, _: migrate(state)) as store:
        return store.state


def test_records_and_dicts_may_be_mixed(path):
    def split(shape):
        return Circle(shape["name"], [{"__type__": "Circle", "name": "inner", "mm": 1}])

    result = migrated(path, OldShape("a", 1), [OldShape], [Circle], split)
    assert identical(result, Circle("a", Vector([Circle("inner", 1)])))


def test_what_migrate_leaves_alone_comes_back_as_it_was(path):
    color, circle = enum.Enum("Color", "RED"), Circle("a", 1)
    types = [color, Circle, abs]
    state = freeze(
        [
            *(Text("a"), (1, [2]), deque([circle], 3), Deque([1]), Set([circle, (circle,)])),
            *(Map({circle: color.RED}), SortedMap({-2: circle, 1: 0}, key=abs), SortedSet([2, 1])),
            *(SortedList([1, 1]), Bag("aab"), Bag([circle]), Trie({"a": circle}), Trie({"a": 1})),
            *({"__type__": "Circle"}, {"__type__": "mine"}, date.min, frozenset([circle])),
        ]
    )
    assert identical(migrated(path, state, types, types, lambda state: state), state)


def test_models_keep_which_fields_were_set(path):
    model = model_versions()[1]
    result = migrated(path, model(x=1), [model], [model], lambda state: state)
    assert result.model_fields_set == {"x"}


def test_retired_members_come_as_dicts(path):
    old, new = enum.Enum("Color", "RED GREY"), enum.Enum("Color", "RED GRAY")

    def respell(colors):
        assert colors == [new.RED, {"__type__": "Color", "name": "GREY"}]
        colors[1]["name"] = "GRAY"
        return colors

    assert migrated(path, list(old), [old], [new], respell) == list(new)


def test_a_deleted_private_attribute_does_not_come_back(tmp_path):
    pydantic = pytest.importorskip("pydantic")

    class Counted(pydantic.BaseModel):
        _visits: int = 0

    model = Counted()
    del model._visits
    Store.open(tmp_path / "history", model, types=[Counted]).close()
    with Store.open(tmp_path / "history", types=[Counted]) as store:
        assert not hasattr(store.state, "_visits")


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ({frozenset({1, 2}): 0}, {frozenset({1, 2}): 0}),
        ({Deque([1, (2,)], 3): 0}, {Deque([1, (2,)], 3): 0}),
    ],
    ids=["frozenset", "deque"],
)
def test_containers_as_keys_are_shown_hashable_and_come_back(path, stored, shown):
    with Store.open(path, stored) as store:
        before = store.state
    seen = []
    with Store.open(path, schema=1, migrate=lambda old, _: seen.append(old) or old) as store:
        assert seen == [shown]
        assert identical(store.state, before)


def test_keys_that_plain_data_cannot_tell_apart_are_not_merged(path):
    pin = make_dataclass("Pin", ["x"], frozen=True, eq=False)
    Store.open(path, {pin(1): "a", pin(1): "b"}, types=[pin]).close()
    with pytest.raises(HistoryFileError, match="two keys differ only in identity"):
        Store.open(path, types=[pin], schema=1, migrate=lambda old, _: old)
    with Store.open(path, types=[pin]) as store:
        assert list(store.state.values()) == ["a", "b"]


@pytest.mark.parametrize("form", [set, dict.fromkeys])
def test_keys_that_become_one_record_are_not_merged(path, form):
    pin = record("Pin", "x", ("y", int, 0))
    keys = [Map(__type__="Pin", x=1), Map(__type__="Pin", x=1, y=0)]
    Store.open(path, 0).close()
    with pytest.raises(HistoryFileError, match="are equal as records"):
        Store.open(path, types=[pin], schema=1, migrate=lambda *_: form(keys))


def test_flags_of_a_renamed_class_are_shown_by_name_and_can_be_renamed(path):
    old, new = enum.IntFlag("Mode", "READ WRITE"), enum.IntFlag("Access", "WRITE READ RUN")
    Store.open(path, old.READ | 8, types=[old]).close()

    def migrate(state, schema):
        assert state == {"__type__": "Mode", "names": ["READ"], "bits": 8}
        return state | {"__type__": "Access"}

    with Store.open(path, types=[new], schema=1, migrate=migrate) as store:
        assert store.state is new.READ | 8


def test_migrate_may_return_a_sorted_map_of_records(path):
    pin = record("Pin", "x")
    Store.open(path, [1, -2]).close()

    def migrate(state, schema):
        return SortedMap({x: {"__type__": "Pin", "x": x} for x in state}, key=abs)

    with Store.open(path, types=[pin, abs], schema=1, migrate=migrate) as store:
        assert list(store.state.set(-3, None).items()) == [(1, pin(1)), (-2, pin(-2)), (-3, None)]


def test_a_registered_value_is_migrated_through_its_stored_form(path):
    class Cents:
        def __init__(self, amount):
            self.amount = amount

    register_value(Cents, lambda cents: cents.amount, Cents)
    Store.open(path, Cents(5), types=[Cents]).close()
    with Store.open(
        path, types=[Cents], schema=1, migrate=lambda old, _: old | {"value": old["value"] * 100}
    ) as store:
        assert (type(store.state), store.state.amount) == (Cents, 500)


def test_a_lack_of_memory_is_not_blamed_on_migrate(path):
    def migrate(state, schema):
        raise MemoryError

    Store.open(path, 0).close()
    with pytest.raises(MemoryError):
        Store.open(path, schema=1, migrate=migrate)
