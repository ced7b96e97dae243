"""Values that are taken whole, in stores, files, drafts, diffs, merges and JSON."""

import builtins
import copy
import enum
import json
import pickle
import threading
import tomllib
from array import array
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from pathlib import Path, PureWindowsPath
from uuid import UUID

import frozendict
import numpy as np
import pandas as pd
import pytest
import tomli_w
import yaml

from persist import (
    Map,
    MergeConflict,
    Store,
    UntrackedChangeWarning,
    Vector,
    diff,
    freeze,
    get_in,
    json_default,
    merge,
    produce,
    register_value,
    set_in,
    to_plain,
)
from persist.versioning import PersistentArray
from tests.support.process import run_python

ROW = np.dtype([("n", "i1"), ("xy", "f8", (2,))], align=True)
STORABLE = [
    (np.arange(6).reshape(2, 3), np.arange(6).reshape(3, 2)),
    (np.zeros(3), np.zeros(3, "f4")),
    (np.array([np.nan, 0.0]), np.array([np.nan, -0.0])),
    (np.arange(9)[::2], np.arange(6).reshape(2, 3).T),
    (np.array(1.5), np.empty((0, 2))),
    (np.zeros(2, ROW), np.ones(2, ROW)),
    (np.zeros(2, ROW)[0], np.ones(2, ROW)[0]),
    (np.array([1, [2]], object), np.array([True, [2]], object)),
    (np.array([(1, "a")], "i4,O"), np.array([(1, "b")], "i4,O")),
    (np.array(["a"], "T"), np.array(["b"], "T")),
    (np.array(["NaT", "2020"], "M8[ns]"), np.array(["NaT", "2021"], "M8[ns]")),
    (np.ma.array([1, 2], dtype="i1"), np.ma.array([1, 2], mask=[0, 1], dtype="i1")),
    (np.zeros(2, ROW).view(np.recarray), np.ones(2, ROW).view(np.recarray)),
    (np.longlong(1), np.timedelta64(1, "s")),
    (np.float32("nan"), np.float32(1)),
    (np.float64(0.0), np.float64(-0.0)),
    (np.str_("a"), np.bool_(True)),
    (np.datetime64("2020"), np.datetime64("2020-01")),
    (bytearray(b"ab"), bytearray(b"ac")),
    (array("i", [1]), array("I", [1])),
    (Path("a/b"), Path("a/c")),
    (PureWindowsPath("a"), PureWindowsPath("A")),
    (Fraction(1, 3), Fraction(2, 3)),
    (complex(0.0, 1), complex(-0.0, 1)),
    (range(0), range(5, 5)),
]
NOON = pd.Timestamp("2020-01-01 12:00", tz="UTC")
FRAME = pd.DataFrame({"n": [1.0, np.nan], "s": ["a", "b"], "o": [[1], None], "t": NOON})
IN_MEMORY = [
    (NOON, NOON.tz_convert("Asia/Tokyo")),
    (FRAME, FRAME[FRAME.n > 0]),
    (FRAME, FRAME.rename_axis("row")),
    (FRAME, FRAME.assign(t=NOON.tz_convert("Asia/Tokyo"))),
    (pd.Series([1, "a"]), pd.Series([True, "a"])),
    (pd.Series([1], name="a"), pd.Series([1], name="b")),
    (pd.Series(pd.Categorical(["a"], ["a", "b"])), pd.Series(pd.Categorical(["a"], ["b", "a"]))),
]


def shown(value):
    if isinstance(value, np.ma.MaskedArray):
        return value.tolist(), value.dtype
    return type(value), repr(value), getattr(value, "dtype", None)


@pytest.mark.parametrize(("old", "new"), STORABLE + IN_MEMORY)
def test_a_change_is_a_step_and_a_copy_is_none(old, new):
    store = Store({"v": old})
    store.commit({"v": copy.deepcopy(old)})
    with store.edit() as draft:
        draft["v"]
    assert not store.can_undo
    before = store.state
    after = store.commit(set_in(before, ["v"], new))
    assert shown(get_in(after, ["v"])) == shown(new)
    operations = [{"op": "replace", "path": "/v", "value": new}]
    written = json.dumps(diff(before, after).to_json_patch())
    assert written == json.dumps(operations, default=json_default)
    assert shown(merge(before, after, before.set("w", 1))["v"]) == shown(new)
    with pytest.raises(MergeConflict):
        merge(before, after, before.set("v", None))
    assert shown(pickle.loads(pickle.dumps(store.history)).state["v"]) == shown(new)
    assert shown(store.undo()["v"]) == shown(old)


@pytest.mark.parametrize(("old", "new"), STORABLE)
def test_a_file_keeps(old, new, tmp_path):
    with Store.open(tmp_path / "h", {"v": old}) as store:
        store.commit({"v": new})
    with Store.open(tmp_path / "h") as store:
        assert shown(store.state["v"]) == shown(new)
        assert shown(store.undo()["v"]) == shown(old)


class Tagged(np.ndarray):
    pass


@pytest.mark.parametrize(
    "make",
    [np.array, np.ma.array, bytearray, pd.Series, lambda items: array("b", items)]
    + [lambda items: np.array(items, object), lambda items: np.array(items).view(Tagged)],
)
def test_no_old_version_changes(make):
    given = [make([n, 0]) for n in range(3)]
    store = Store({"v": given[0]})
    store.commit({"v": given[1]})
    with store.edit() as draft:
        draft["v"] = given[2]
    with store.edit() as draft:
        given.append(draft["v"])
        draft["v"][0] = 3
    old = store.state["v"]
    with store.edit() as draft:
        draft["v"] = old
        draft["v"][0] = 4
    for value in given:
        value[1] = 9
    states = [store.state] + [store.undo() for _ in range(4)]
    assert [list(state["v"]) for state in states] == [[n, 0] for n in (4, 3, 2, 1, 0)]


@pytest.mark.parametrize("value", [np.zeros(2), np.zeros(2, object), np.ma.zeros(2)])
def test_stored_arrays_are_read_only(value):
    kept = Store([value]).state[0]
    for new in 1, np.ma.masked:
        with pytest.raises(ValueError, match="read-only"):
            kept[0] = new


def test_an_equal_array_beside_a_change_is_not_held():
    store, given = Store({"a": np.zeros(1), "n": 1}), np.zeros(1)
    store.commit(store.state.update(a=given, n=2))
    given[0] = 5
    assert store.state["a"][0] == 0


def test_a_resolvers_array_is_not_held():
    store, given = Store({"a": np.zeros(1)}), np.full(1, 3)
    store.commit({"a": np.full(1, 1)})
    store.undo()
    store.commit({"a": np.full(1, 2)})
    store.merge(1, lambda conflict: given)
    given[0] = 5
    assert store.state["a"][0] == 3


def test_objects_in_cells_are_private():
    store = Store({"a": np.array([[1], None], object), "f": FRAME, "s": FRAME.o})
    with store.edit() as draft:
        for cell in draft["a"][0], draft["f"].o[0], draft["s"][0]:
            cell.append(2)
    for state, cell in (store.state, [1, 2]), (store.undo(), [1]):
        assert state["a"][0] == state["f"].o[0] == state["s"][0] == cell


def test_a_write_to_a_copy_counts_as_a_write():
    assert produce(Map(b=bytearray(b"ab")), lambda draft: draft["b"].pop()) == {"b": b"a"}


def test_what_was_put_in_can_be_changed_one_way_only():
    def recipe(draft, both):
        given = draft["b"] = bytearray(b"a")
        lent = draft["b"]
        given += b"b"
        lent += b"c" * both

    assert produce(Map(), lambda draft: recipe(draft, False)) == {"b": b"ab"}
    with pytest.raises(ValueError, match="only one"):
        produce(Map(), lambda draft: recipe(draft, True))


def test_a_few_cells_cost_little_in_a_file(tmp_path):
    cells = np.random.default_rng(0).random(50_000)
    with Store.open(tmp_path / "h", {"a": cells}) as store:
        for step in range(20):
            with store.edit() as draft:
                draft["a"][step * 1000] = cells[step * 1000] = step
    assert (tmp_path / "h").stat().st_size < 3 * cells.nbytes
    with Store.open(tmp_path / "h") as store:
        assert np.array_equal(store.state["a"], cells)
        assert not store.state["a"].flags.writeable


class Loose:
    def __init__(self, items):
        self.items = items

    def __eq__(self, other):
        return self.items == other.items

    @cached_property
    def size(self):
        return len(self.items)


def test_the_rule_for_unknown_types():
    used = Loose([1, {"a": {2}}])
    assert used.size == 2
    assert not diff(used, Loose([1, {"a": {2}}]))
    assert diff(used, Loose([1, {"a": {2.0}}]))
    assert diff(Loose(np.zeros(2)), Loose(np.zeros(2)))  # its `==` gives no answer


@pytest.mark.parametrize(
    "change", [lambda it: setattr(it, "name", "x"), lambda it: it.items.append(1)]
)
def test_a_change_to_an_ordinary_object_warns(change):
    store = Store({"things": [Loose([])]})
    with (
        pytest.warns(UntrackedChangeWarning, match=r"\['things'\]\[0\].*register_record") as seen,
        store.edit() as draft,
    ):
        change(draft["things"][0])
    assert [warning.filename for warning in seen] == [__file__]


def test_live_objects_are_held_in_silence():
    live = Loose([threading.Lock()])
    store = Store({"live": live, "path": Path("a")})
    with store.edit() as draft:
        draft["n"] = draft["live"].size + len(str(draft["path"]))
    assert store.state["live"] is live


class Grid:
    def __init__(self, rows):
        self.rows = rows


def test_register_value(tmp_path):
    register_value(Grid, lambda grid: grid.rows, Grid, copy=copy.deepcopy)
    with Store.open(tmp_path / "h", {"g": Grid([[1]])}, types=[Grid]) as store:
        store.commit({"g": Grid([[1]])})
        assert not store.can_undo
        with store.edit() as draft:
            draft["g"].rows[0].append(2)
    with Store.open(tmp_path / "h", types=[Grid]) as store:
        assert to_plain(store.state) == {"g": [[1, 2]]}
        assert store.undo()["g"].rows == [[1]]
    with pytest.raises(TypeError, match="types"):
        Store.open(tmp_path / "other", [Grid([])])
    with pytest.raises(TypeError, match="already has"):
        register_value(Vector, list, Vector)


@pytest.mark.parametrize("is_built_in", [True, False])
def test_frozendict_is_a_mapping(is_built_in, monkeypatch):
    class StandIn(Mapping):
        def __init__(self, pairs):
            self._pairs = dict(pairs)

        def __getitem__(self, key):
            return self._pairs[key]

        def __iter__(self):
            return iter(self._pairs)

        def __len__(self):
            return len(self._pairs)

    monkeypatch.setattr(builtins, "frozendict", StandIn, raising=False)
    cls = StandIn if is_built_in else frozendict.frozendict
    base = cls({"a": 1, "b": [2]})
    ours = set_in(base, ["a"], 5)
    theirs = produce(base, lambda draft: draft.update(c=3))
    assert (type(ours), type(theirs), base["a"]) == (cls, cls, 1)
    assert to_plain(merge(base, ours, theirs)) == {"a": 5, "b": [2], "c": 3}
    assert type(freeze(base)["b"]) is Vector


class Colour(enum.Enum):
    RED = (1, 0)


@dataclass(frozen=True)
class Card:
    due: date
    tags: object


def test_to_plain_suits_json_yaml_and_toml():
    state = freeze(
        {
            "cards": [Card(date(2024, 5, 1), {"b", "a"})],
            "ids": {UUID(int=1): Decimal("1.50")},
            "rest": (Colour.RED, Path("a"), np.eye(1), np.float64(2), PersistentArray([1])),
            "wait": -timedelta(seconds=1.5),
        }
    )
    expected = {
        "cards": [{"due": "2024-05-01", "tags": ["a", "b"]}],
        "ids": {"00000000-0000-0000-0000-000000000001": "1.50"},
        "rest": [[1, 0], "a", [[1.0]], 2.0, [1]],
        "wait": "-P0DT1.5S",
    }
    with Store(state).edit() as draft:
        plain = to_plain(draft)
        assert json.loads(json.dumps(draft["cards"], default=json_default)) == expected["cards"]
    assert plain == expected == json.loads(json.dumps(plain))
    assert yaml.safe_load(yaml.safe_dump(plain)) == tomllib.loads(tomli_w.dumps(plain)) == expected


def test_to_plain_loses_nothing_in_silence():
    with pytest.raises(TypeError, match=r"object at \['a'\]\[0\]"):
        to_plain({"a": [object()]})
    with pytest.raises(ValueError, match="both become"):
        to_plain({Path("a"): 1, "a": 2})


def test_no_library_is_imported_early():
    loaded = run_python("""
        import sys
        before = set(sys.modules)
        from persist import Store
        with Store({"a": object(), "b": bytearray(1)}).edit() as draft:
            draft["a"], draft["b"].append(1)
        print(sorted({"numpy", "pandas", "fractions"} & set(sys.modules) - before))
    """)
    assert loaded.strip() == "[]"


def test_a_change_deep_inside_an_ordinary_object_is_noticed():
    class Settings:
        def __init__(self):
            self.options, self.buffer, self.itself = {"size": 1}, bytearray(b"a"), self

    for change in lambda part: part.options.update(size=2), lambda part: part.buffer.append(0):
        state = Map(tags=frozenset("a"), settings=Settings())
        with pytest.warns(UntrackedChangeWarning, match=r"Settings at \['settings'\]"):
            produce(state, lambda draft, change=change: change(draft["settings"]))
