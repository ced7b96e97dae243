"""The state of the editor, in version 2: frozen records, and functions that make new ones."""

from dataclasses import dataclass
from enum import Enum

from persist import Map, focus


class Kind(Enum):
    RECTANGLE = "rectangle"
    ELLIPSE = "ellipse"
    TRIANGLE = "triangle"


@dataclass(frozen=True)
class Shape:
    kind: Kind
    left: int
    top: int
    width: int
    height: int
    fill: str  # such as "#e4572e"


@dataclass(frozen=True)
class Drawing:
    # From back to front. A shape keeps its id for life, so a selection can outlast an undo.
    shapes: Map[str, Shape] = Map()  # noqa: RUF009 (a Map is immutable)


TYPES = (Drawing, Shape, Kind)  # the classes that a file may hold
SCHEMA = 2  # raise this when they change, and teach `migrate` the change


def with_shape(drawing: Drawing, shape_id: str, shape: Shape) -> Drawing:
    return Drawing(drawing.shapes.set(shape_id, shape))


def without_shape(drawing: Drawing, shape_id: str) -> Drawing:
    return Drawing(drawing.shapes.delete(shape_id))


def with_fill(drawing: Drawing, shape_id: str, fill: str) -> Drawing:
    # `focus` reaches into nested records in a way that a type checker can follow.
    return focus(drawing, lambda d: d.shapes[shape_id].fill).set(fill)
