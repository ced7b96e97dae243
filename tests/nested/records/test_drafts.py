"""A record's own code gives the same answers on a draft as on the record."""

import copy
from dataclasses import dataclass, make_dataclass
from functools import cached_property
from typing import NamedTuple

import pytest

from persist import Store, Vector, freeze, produce, register_record


@register_record
class Shape:
    def __init__(self):
        self.side, self.tags = 2, ["a"]

    @cached_property
    def area(self):
        return self.side**2

    @property
    def outline(self):
        return 4 * self.side

    @outline.setter
    def outline(self, length):
        self.side = length // 4

    @outline.deleter
    def outline(self):
        del self.side

    @property
    def name(self):
        return vars(self).get("name")

    @name.setter
    def name(self, name):
        vars(self)["name"] = name.upper()

    def __getattr__(self, name):
        if name == "half":
            return self.side / 2
        raise AttributeError(name)


@dataclass
class Size:
    width: int


class Pair(NamedTuple):
    left: object
    right: object


def outcome(use, value):
    try:
        return use(value)
    except (AttributeError, KeyError) as error:
        return type(error)


def state_of(shape):
    return {name: part for name, part in vars(shape).items() if name != "area"}


@pytest.mark.parametrize(
    "use",
    [
        lambda s: (setattr(s, "side", 3), s.area, s.half, s.outline),
        lambda s: setattr(s, "outline", 20),
        lambda s: delattr(s, "outline"),
        lambda s: (delattr(s, "tags"), s.tags),
        lambda s: s.unknown,
        lambda s: (setattr(s, "name", "box"), s.name),
        lambda s: (vars(s).__delitem__("side"), vars(s).__delitem__("side")),
        lambda s: (s == s, s == Shape(), s in [s]),
        lambda s: (setattr(s, "new", 1), delattr(s, "side"), repr(vars(s))),
        lambda s: vars(s)["tags"].append("b"),
        lambda s: vars(s).__setitem__("side", 5),
        lambda s: vars(s).update({"side": 5}, colour="red"),
        lambda s: (vars(s).pop("side"), vars(s).pop("side", None), vars(s).pop("side")),
        lambda s: (vars(s).setdefault("side", 5), vars(s).setdefault("new", []).append(1)),
        lambda s: vars(s).__ior__({"side": 5})["side"],
        lambda s: repr(vars(s).popitem()),
        lambda s: vars(s).clear(),
        lambda s: (copy.copy(vars(s)).clear(), vars(s).copy().clear()),
        lambda s: copy.deepcopy(vars(s))["tags"].clear(),
        lambda s: (other := copy.deepcopy(s), other.tags.append("b"), list(other.tags))[2],
    ],
)
def test_attributes_properties_and_vars(use):
    start, model, seen = freeze(Shape()), Shape(), []
    result = produce(start, lambda draft: seen.append(outcome(use, draft)))
    assert seen == [outcome(use, model)]
    assert state_of(result) == state_of(model)
    assert state_of(start) == state_of(Shape())


def test_a_declared_record_has_just_its_fields():
    def recipe(size):
        with pytest.raises(AttributeError, match="cannot delete 'width' of Size"):
            del size.width
        with pytest.raises(AttributeError, match="no field 'height'"):
            vars(size)["height"] = 1
        with pytest.raises(AttributeError, match="cannot delete 'width' of Size"):
            vars(size).clear()
        assert vars(size).setdefault("_cache", 5) == 5
        assert not hasattr(size, "height")
        vars(size)["width"] = 2

    assert produce(Size(1), recipe) == Size(2)


def test_an_attribute_that_is_no_field_can_be_read():
    size = Size(1)
    size.unit = "mm"
    assert produce(size, lambda draft: draft.unit) == "mm"


def test_the_methods_of_a_tuple_see_new_fields():
    def recipe(pair):
        pair.left = 2
        assert (pair.count(2), pair.index(2)) == (2, 0)

    assert produce(Pair(1, 2), recipe) == (2, 2)


def test_a_record_that_was_put_in_is_edited_in_place():
    def recipe(sizes):
        sizes.append(size := Size(1))
        assert sizes[0] is size
        sizes[0].width = 2

    assert produce(Vector(), recipe) == [Size(2)]


def test_an_edit_may_reach_very_many_records_and_classes():
    classes = [make_dataclass(f"Size{number}", ["width"]) for number in range(300)]

    def widen(sizes):
        for size in sizes:
            size.width += 1

    start = Vector([cls(1) for cls in classes] * 5)
    assert produce(start, widen) == [cls(2) for cls in classes] * 5


@pytest.mark.parametrize(
    "make", [lambda n: (0, n), lambda n: Size(n), lambda n: Vector([Pair(0, (n,))])]
)
@pytest.mark.parametrize("new", [1, 2, True, 1.0, float("nan"), None, "1"])
def test_a_replaced_part_is_a_step_unless_it_is_the_same(make, new):
    store = Store({"part": make(1)})
    with store.edit() as draft:
        draft["part"] = make(new)
    assert repr(store.state["part"]) == repr(make(new))
    assert store.can_undo == (repr(new) != "1")
