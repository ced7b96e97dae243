"""A pickled history shares what its versions share, and comes back exactly."""

import pickle
import threading
from collections import OrderedDict, defaultdict, deque
from dataclasses import dataclass, replace
from typing import NamedTuple

import attrs
import pytest

from persist import History, Map, Vector


@dataclass(frozen=True)
class Frozen:
    items: object


@attrs.define
class Slotted:
    items: object


class Named(NamedTuple):
    items: object


@dataclass
class Loose:
    items: object


@dataclass(slots=True)
class Base:
    items: object


class Noted(Base):
    __slots__ = ("note",)


@dataclass
class Guarded:
    items: object

    def __post_init__(self):
        self.lock = threading.Lock()

    def __getstate__(self):
        return {"items": self.items}


class Path(list):
    def __init__(self, note, items=()):
        super().__init__(items)
        self.note = note


class Table(dict):
    pass


def noted(value, note):
    value.note = note
    return value


def history_of(states):
    history = History(states[0])
    for state in states[1:]:
        history = history.commit(state)
    return history


def reloaded(states):
    history = pickle.loads(pickle.dumps(history_of(states)))
    return [history.goto(id).state for id in range(len(states))]


def versions(count):
    items = Vector(range(5000))
    return [items := items.set(number, -1) for number in range(count)]


ROOTS = {
    "dataclass": Frozen,
    "attrs": Slotted,
    "named tuple": Named,
    "tuple": lambda items: (1, items),
    "list": lambda items: [1, items],
    "deque": lambda items: deque([1, items]),
    "dict": lambda items: {"items": items},
    "OrderedDict": lambda items: OrderedDict(items=items),
    "attribute": lambda items: noted(Loose(items.count(-1)), items),
}


@pytest.mark.parametrize("root", ROOTS.values(), ids=ROOTS)
def test_any_root_takes_about_the_room_of_a_map(root):
    vectors = versions(300)
    states = [root(items) for items in vectors]
    with_map = len(pickle.dumps(history_of([Map(items=items) for items in vectors])))
    assert len(pickle.dumps(history_of(states))) < 2 * with_map
    copies = reloaded(states)
    assert copies == states
    assert list(map(type, copies)) == list(map(type, states))
    assert getattr(copies[-1], "note", None) == getattr(states[-1], "note", None)


@pytest.mark.parametrize(
    "make",
    [Loose, Noted, lambda n: Path(None, [n]), lambda n: Table(a=n)],
    ids=["attribute", "slot", "list", "dict"],
)
@pytest.mark.parametrize("numbers", [range(4), [0] * 4], ids=["changing", "constant"])
@pytest.mark.parametrize(
    ("wrap", "unwrap"),
    [
        (lambda part, n: Frozen((n, part)), lambda state: state.items[1]),
        (lambda part, n: Map(n=n, part=part), lambda state: state["part"]),
        (lambda part, n: Vector([n, part]), lambda state: state[1]),
    ],
    ids=["record", "Map", "Vector"],
)
def test_attributes_that_are_no_fields_come_back(make, numbers, wrap, unwrap):
    notes = ["a", "b", "b", "c"]
    parts = [noted(make(n), note) for n, note in zip(numbers, notes, strict=True)]
    copies = [unwrap(state) for state in reloaded([wrap(p, n) for n, p in enumerate(parts)])]
    assert copies == parts
    assert [part.note for part in copies] == notes


def test_an_attribute_can_go():
    first, second = reloaded([noted(Loose(1), "a"), Loose(2)])
    assert (vars(first), vars(second)) == ({"items": 1, "note": "a"}, {"items": 2})


def test_an_attribute_can_refer_to_its_record():
    states = [Loose(number) for number in range(3)]
    assert all(state.note is state for state in reloaded([noted(s, s) for s in states]))


def test_a_record_that_pickles_itself_decides_what_is_kept():
    first = Guarded(1)
    assert list(map(vars, reloaded([first, replace(first, items=2)]))) == [
        {"items": 1},
        {"items": 2},
    ]


def test_a_default_factory_comes_back():
    copies = reloaded([defaultdict(int, a=1), defaultdict(list, a=2)])
    assert [state.default_factory for state in copies] == [int, list]


def test_nan_as_a_key_is_not_doubled():
    nan = float("nan")
    assert [list(state.values()) for state in reloaded([{nan: 1}, {nan: 2}])] == [[1], [2]]


def test_a_change_that_stands_in_two_places_comes_back_in_both():
    old, new = Frozen([1, 2]), Frozen([1, 3])
    history = History(Map(a=old, b=old)).commit(Map(a=new, b=new))
    copy = pickle.loads(pickle.dumps(history))
    assert (copy.state, copy.undo().state) == ({"a": new, "b": new}, {"a": old, "b": old})
