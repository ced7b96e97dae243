"""`focus` reads what its selector reads, and updates what an assignment to it would."""

import copy
from dataclasses import dataclass
from typing import NamedTuple

import attrs
import pytest
from pydantic import BaseModel
from pyrsistent import pmap

from persist import Focus, Map, Set, Store, Vector, focus, freeze, thaw


@attrs.frozen
class Circle:
    r: int = attrs.field(validator=attrs.validators.ge(0))

    @property
    def width(self):
        return 2 * self.r


class Point(NamedTuple):
    x: int
    y: int


class Style(BaseModel, frozen=True):
    font: str


@dataclass(frozen=True)
class Scene:
    shapes: Vector
    named: Map
    place: Point
    path: Style
    tags: Set
    old: object


SCENE = Scene(
    Vector([Circle(1), Circle(2)]),
    Map({"items": Circle(3), (0, 1): Circle(4)}),
    Point(1, 2),
    Style(font="serif"),
    Set("a"),
    pmap({"size": 1}),
)


@pytest.mark.parametrize(
    ("selector", "path", "new"),
    [
        (lambda s: s, (), 9),
        (lambda s: s.shapes[0].r, ("shapes", 0, "r"), 9),
        (lambda s: s.shapes[-1], ("shapes", -1), Circle(9)),
        (lambda s: s.named["items"].r, ("named", "items", "r"), 9),
        (lambda s: s.named[0, 1].r, ("named", (0, 1), "r"), 9),
        (lambda s: s.place.y, ("place", "y"), 9),
        (lambda s: s.place[-2], ("place", -2), 9),
        (lambda s: s.path.font, ("path", "font"), "mono"),
        (lambda s: s.old.size, ("old", "size"), 9),
    ],
)
def test_it_goes_where_the_selector_goes(selector, path, new):
    place = focus(SCENE, selector)
    assert (place.path, place) == (path, Focus(SCENE, path))
    assert place.get() is selector(SCENE)
    assert selector(place.set(new)) == new != selector(SCENE)
    assert place.update(lambda old: new) == place.set(new)
    assert place.update(lambda old: old) is SCENE


def test_updates_are_those_of_plain_python():
    plain = {"rows": [[1, 2], [3]], "by": {"a": 1}}
    state, expected = freeze(plain), copy.deepcopy(plain)
    state = focus(state, lambda s: s["rows"][0][-1]).delete()
    del expected["rows"][0][-1]
    state = focus(state, lambda s: s["by"]["new"]).set([5])
    expected["by"]["new"] = [5]
    state = focus(state, lambda s: s["by"]["a"]).delete()
    del expected["by"]["a"]
    assert thaw(state) == expected
    assert type(state["by"]["new"]) is Vector


def assigns(s):
    s.shapes[0] = 1


@pytest.mark.parametrize(
    ("selector", "deed"),
    [
        (lambda s: s.named.get("items"), "calls a method"),
        (lambda s: s.shapes[0].r + 1, "computes"),
        (lambda s: 2 * s.shapes[0].r, "computes"),
        (lambda s: s.shapes[1:], "slice"),
        (lambda s: len(s.shapes), "length"),
        (lambda s: s.shapes or s.named, "tests a part"),
        (lambda s: s.place == 1, "compares"),
        (lambda s: max(s.shapes), "loops"),
        (lambda s: 1 in s.shapes, "searches"),
        (lambda s: f"{s.place}", "converts"),
        (lambda s: s.shapes[s], "index of another"),
        (lambda s: s.shapes[s.place.x], "more than one path"),
        (lambda s: s.place if s.path is not None else s.tags, "more than one path"),
        (lambda s: isinstance(s, Scene), "class"),
        (lambda s: [s.place], "returns a list"),
        (lambda s: SCENE.place, "returns a Point"),
        (assigns, "changes a part"),
        (["shapes", 0], "needs a function"),
    ],
)
def test_a_selector_may_only_walk_a_path(selector, deed):
    with pytest.raises(TypeError, match=deed):
        focus(SCENE, selector)


@pytest.mark.parametrize(
    ("selector", "error"),
    [
        (lambda s: s.shapse, AttributeError),
        (lambda s: s.shapes[0].width, AttributeError),
        (lambda s: s.named.items, AttributeError),
        (lambda s: s.shapes.r, AttributeError),
        (lambda s: s["shapes"], TypeError),
        (lambda s: s.tags["a"], TypeError),
        (lambda s: s.shapes["r"], TypeError),
        (lambda s: s.shapes[2], IndexError),
        (lambda s: s.shapes[-3].r, IndexError),
        (lambda s: s.named["absent"].r, KeyError),
    ],
)
def test_a_path_that_leads_nowhere_invents_nothing(selector, error):
    for use in Focus.get, Focus.delete, lambda f: f.set(1), lambda f: f.update(abs):
        with pytest.raises(error):
            use(focus(SCENE, selector))


def test_records_keep_their_rules():
    radius = focus(SCENE, lambda s: s.shapes[0].r)
    with pytest.raises(ValueError, match=">= 0"):
        radius.set(-1)
    with pytest.raises(TypeError, match="cannot be deleted"):
        radius.delete()


def test_a_typed_edit_is_an_edit():
    store = Store({"text": ""})
    for letter in "ab":
        with store.typed_edit("type", "typing") as doc:
            doc["text"] += letter
    with store.typed_edit(record=False) as doc:
        doc["seen"] = True
    assert store.state == {"text": "ab", "seen": True}
    assert store.undo() == {"text": ""}
    assert not store.can_undo


def test_a_selector_cannot_return_a_part_from_another_call():
    parts = []
    focus(Map(a=1), lambda state: parts.append(state["a"]) or parts[0])
    with pytest.raises(TypeError, match="another call"):
        focus(Map(a=1), lambda state: parts[0])
