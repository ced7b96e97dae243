from dataclasses import dataclass

import pytest

from persist import Store, Vector, diff, freeze, merge, register_record, set_in


@register_record
class Pen:
    def __init__(self, width):
        self.width, self.dashes = width, []

    def widen(self):
        self.width += 1


@register_record(fields=["x"])
class Point:
    __slots__ = ("x", "handle")

    def __init__(self, x):
        self.x = x


def test_edits_are_steps_in_a_file(tmp_path):
    given = Pen(1)
    store = Store.open(tmp_path / "pen", {"pen": given, "at": Point(0)}, types=[Pen, Point])
    with store, store.edit() as draft:
        draft["pen"].widen()
        draft["pen"].dashes.append(2)
        draft["pen"].colour = "red"
        draft["at"].x = 4
    with Store.open(tmp_path / "pen", types=[Pen, Point]) as store:
        assert vars(store.state["pen"]) == {"width": 2, "dashes": [2], "colour": "red"}
        assert store.state["at"].x == 4
        store.undo()
        assert vars(store.state["pen"]) == vars(given) == {"width": 1, "dashes": []}


def test_diff_and_merge_go_by_fields():
    assert not diff(Pen(1), Pen(1))
    merged = merge(Pen(1), Pen(2), set_in(Pen(1), ["dashes"], [3]))
    assert vars(merged) == {"width": 2, "dashes": [3]}


def test_other_attributes_are_carried_but_not_stored(tmp_path):
    point = Point(0)
    point.handle = object()
    assert set_in(point, ["x"], 1).handle is point.handle
    with pytest.raises(TypeError, match="handle"):
        Store.open(tmp_path / "point", point, types=[Point])


@pytest.mark.parametrize(
    "arguments", [(Pen(1),), (int,), (type("Row", (list,), {}),), (Pen, "width"), (Pen, [1])]
)
def test_bad_arguments(arguments):
    with pytest.raises(TypeError):
        register_record(*arguments)


def test_fields_are_named_once():
    with pytest.raises(ValueError, match="'width' is named twice"):
        register_record(Pen, ["width", "width"])


def test_a_dataclass_that_compares_by_identity_can_be_made_a_value():
    @dataclass(eq=False)
    class Layer:
        shapes: list

    layer = Layer([1])
    assert freeze(layer) is layer
    with pytest.raises(TypeError, match="declares its own fields"):
        register_record(Layer, ["shapes"])
    register_record(Layer)
    assert type(freeze(layer).shapes) is Vector
    assert not diff(Layer([1]), Layer([1]))
