"""Compacting restates changes without the application's classes, and loses nothing by it."""

from dataclasses import dataclass

import pytest

from persist import Bag, Map, SortedMap, SortedSet, Store, Vector, set_in
from persist.history._file._codec import Codec, UnknownTypeError
from persist.history._file._saving import compact_file
from persist.nested._diff._delta import identical
from tests.history.damage import connected
from tests.history.test_damage import named

LINES = Vector(f"line {number}" for number in range(500))


@dataclass(frozen=True)
class Page:
    lines: object


def compacted(path, first, *steps, types=(Page, abs)):
    """Make the steps one gesture, so that compacting must join them into one change."""
    with Store.open(path, first, types=types) as store:
        for step in steps:
            store.commit(step(store.state), coalesce="gesture")
        last = store.state
    compact_file(path)
    with connected(path) as connection:
        [_, (size,)] = connection.execute("SELECT size FROM states ORDER BY id").fetchall()
    with Store.open(path, types=types) as store:
        assert identical(store.state, last)
        return store.state, size


@pytest.mark.parametrize("holder", [Page(LINES), SortedMap({-1: LINES, 2: 0}, key=abs)], ids=type)
def test_a_copy_of_a_part_stays_small(tmp_path, holder):
    def copy(state):
        lines = state["holder"].lines if isinstance(holder, Page) else state["holder"][-1]
        return state.set("copy", lines)

    state, size = compacted(tmp_path / "h", Map(holder=holder), lambda s: s.set("n", 1), copy)
    assert (state["copy"], size < 100) == (LINES, True)


def test_a_bag_keeps_its_order(tmp_path):
    bags = Bag("aabc"), Bag("cbaa"), Bag("cbaad")
    state, _ = compacted(tmp_path / "h", bags[0], lambda _: bags[1], lambda _: bags[2])
    assert list(state) == list(bags[2])


def test_an_item_that_is_put_back_in_a_bag_stays_last(tmp_path):
    steps = lambda bag: bag.delete("a"), lambda bag: bag.add("d"), lambda bag: bag.add("a")
    assert list(compacted(tmp_path / "h", Bag("abc"), *steps)[0]) == list("bcda")


def test_records_as_keys_are_found_again(tmp_path):
    pages = [Page(number) for number in (1, 2, 3)]
    state, _ = compacted(
        tmp_path / "h",
        Map.fromkeys(pages, 0),
        lambda state: state.delete(Page(1)),
        lambda state: state.set(Page(2), 5),
    )
    assert state == {Page(2): 5, Page(3): 0}


def test_a_model_keeps_its_extras_private_attributes_and_set_fields(tmp_path):
    pydantic = pytest.importorskip("pydantic")

    class Model(pydantic.BaseModel, extra="allow"):
        x: int = 0
        y: int = 0
        _note: str = ""

    def noted(_):
        model = Model(y=0)
        model._note = "private"
        return model

    path = tmp_path / "h"
    state, _ = compacted(path, Model(x=1), noted, lambda m: set_in(m, ["y"], 2), types=[Model])
    with Store.open(path, types=[Model], schema=1, migrate=lambda old, _: old) as store:
        for model in state, store.state:
            assert (model.x, model.y, model._note) == (0, 2, "private")
            assert model.model_fields_set == {"y"}

    steps = lambda _: Model(x=1), lambda _: Model(x=2)
    state, _ = compacted(tmp_path / "extra", Model(x=1, extra=1), *steps, types=[Model])
    assert (state.model_extra, state.model_fields_set) == ({}, {"x"})


def test_a_type_of_a_later_release_is_kept_as_it_is_stored():
    data, exact = named("later.Thing", size=3, parts=SortedSet([1])), Codec(None, is_exact=True)
    assert exact.encode_value(exact.decode_value(data)) == data
    with pytest.raises(UnknownTypeError, match="needs a later persist"):
        Codec(()).decode_value(data)


def test_stand_ins_are_equal_where_their_values_are():
    values = [Page([1]), Page([1]), Page([2]), Page(1)]
    exact = Codec(None, is_exact=True)
    stand_ins = [exact.decode_value(Codec([Page]).encode_value(value)) for value in values]
    assert [[a == b for a in stand_ins] for b in stand_ins] == [
        [a == b for a in values] for b in values
    ]
