import json
from dataclasses import dataclass, field, make_dataclass
from typing import (
    Annotated,
    Any,
    Final,
    Generic,
    Literal,
    NamedTuple,
    NewType,
    NotRequired,
    TypedDict,
    TypeVar,
)

import attrs
import pytest
from typing_extensions import TypeAliasType

from persist import Bag, PatchError, SortedList, SortedMap, apply_json_patch, diff, freeze

T = TypeVar("T")


class Point(NamedTuple):
    x: int
    y: int


@dataclass(frozen=True)
class Circle:
    kind: Literal["circle"]
    size: int = 1


@attrs.frozen
class Square:
    kind: Literal["square"]
    size: int


@dataclass(frozen=True)
class Ring(Circle):
    hole: "Circle | None" = None


@dataclass(frozen=True)
class Box(Generic[T]):
    item: T


@dataclass
class Scene:
    top: "Circle | Square | None" = None
    shapes: list[Circle | Square] = field(default_factory=list)
    layers: dict[int, list[Point]] = field(default_factory=dict)
    corners: tuple[Point, ...] = ()
    marks: frozenset[Point] = frozenset()
    box: Box[Point] | None = None
    loose: Circle | dict | None = None


SCENES = [
    Scene(),
    Scene(top=Square("square", 2), shapes=[Circle("circle"), Square("square", 1)]),
    Scene(top=Ring("circle", 2, Circle("circle")), layers={1: [Point(0, 1)]}),
    Scene(layers={1: [Point(0, 1), Point(2, 3)], 2: []}, corners=(Point(1, 1),)),
    Scene(marks=frozenset({Point(1, 2)}), box=Box(Point(0, 0)), loose={"a": 1}),
    Scene(loose=Circle("circle")),
]


@pytest.mark.parametrize("old", SCENES)
@pytest.mark.parametrize("new", SCENES)
def test_records_are_built_from_annotations(old, new):
    old, new = freeze({"scene": old}), freeze({"scene": new})
    operations = json.loads(json.dumps(diff(old, new).to_json_patch()))
    assert list(diff(apply_json_patch(old, operations), new)) == []


def test_defaults_are_filled_in_and_unknown_fields_refused():
    operation = {"op": "replace", "path": "/top", "value": {"kind": "circle"}}
    assert apply_json_patch(Scene(), [operation]).top == Circle("circle", 1)
    with pytest.raises(PatchError, match="not the fields of Circle or Square"):
        apply_json_patch(Scene(), [operation | {"value": {"knid": "circle"}}])


class Entry(TypedDict):
    at: Point
    near: NotRequired[Point]


def added(annotation, value):
    """Give what a field of `annotation` holds after a patch has put `value` there."""
    holder = make_dataclass("Holder", [("part", annotation)], frozen=True)
    return apply_json_patch(holder(None), [{"op": "add", "path": "/part", "value": value}]).part


@pytest.mark.parametrize(
    ("annotation", "value", "expected"),
    [
        (Annotated[Point, "note"], [1, 2], Point(1, 2)),
        (Final[Point], {"x": 1, "y": 2}, Point(1, 2)),
        (NewType("Origin", Point), [0, 0], Point(0, 0)),
        (TypeAliasType("Path", list[T], type_params=(T,))[Point], [[1, 2]], [Point(1, 2)]),
        (Entry, {"at": [1, 2], "near": [3, 4]}, {"at": Point(1, 2), "near": Point(3, 4)}),
        (tuple[int, Point], [1, [2, 3], [4]], (1, Point(2, 3), [4])),
        (Bag[int], {"1": 2}, Bag([1, 1])),
        (Any, {"x": 1, "y": 2}, {"x": 1, "y": 2}),
        (Point | Any, {"z": 1}, {"z": 1}),
        (int, [1], [1]),
        (Box[Point] | Box[int], {"item": 1}, Box(1)),
        (Box[int] | Box[Point], {"item": [1, 2]}, Box(Point(1, 2))),
        (SortedMap[int, int], {"1": 1, "a": 2}, {1: 1, "a": 2}),
        (SortedList[int], [2, 1], [2, 1]),
    ],
)
def test_each_form_of_annotation(annotation, value, expected):
    assert not diff(added(annotation, value), freeze(expected))


def test_the_next_member_of_a_union_is_tried_if_one_refuses():
    @attrs.frozen
    class Positive:
        n: int = attrs.field(validator=attrs.validators.gt(0))

    @attrs.frozen
    class Negative:
        n: int = attrs.field(validator=attrs.validators.lt(0))

    assert added(Positive | Negative, {"n": -1}) == Negative(-1)
    with pytest.raises(PatchError, match="must be > 0"):
        added(Positive | Negative, {"n": 0})


def test_a_path_follows_the_annotations_of_a_named_tuple_and_a_union():
    class Line(NamedTuple):
        width: int
        points: dict[str, Circle] | list[Point]

    patch = [{"op": "add", "path": "/1/-", "value": [1, 2]}]
    assert type(apply_json_patch(Line(1, []), patch).points[0]) is Point
