"""Convert the states that version 1 wrote.

persist calls `migrate` for each old state as it is visited, so the whole undo tree carries over.
An old record arrives as a dict with the name of its class, which a `TypedDict` can describe.
"""

from typing import Literal, TypedDict

from persist import Map

from .drawing import Drawing, Kind, Shape

FILLS = {"red": "#e4572e", "yellow": "#f9c846", "green": "#5aa469", "blue": "#3d7ea6"}


class OldCircle(TypedDict):
    __type__: Literal["Circle"]
    x: int
    y: int
    radius: int
    color: str


class OldBox(TypedDict):
    __type__: Literal["Box"]
    x: int
    y: int
    width: int
    height: int
    color: str


class OldPicture(TypedDict):
    __type__: Literal["Picture"]
    items: list[OldCircle | OldBox]


def migrate(state: OldPicture, schema: int) -> Drawing:
    if schema != 1:
        raise ValueError("this file was not written by the editor")
    # A shape must get the same id in every state, so a random one will not do. Version 1 never
    # removed or reordered its items, which lets the position serve.
    return Drawing(Map({f"item {at}": _shape(item) for at, item in enumerate(state["items"])}))


def _shape(old: OldCircle | OldBox) -> Shape:
    fill = FILLS[old["color"]]
    if old["__type__"] == "Circle":
        radius = old["radius"]
        left, top = old["x"] - radius, old["y"] - radius
        return Shape(Kind.ELLIPSE, left, top, 2 * radius, 2 * radius, fill)
    return Shape(Kind.RECTANGLE, old["x"], old["y"], old["width"], old["height"], fill)
