import re
import shutil
import subprocess
from dataclasses import dataclass
from xml.etree import ElementTree

import pytest

from persist import Deque, History, Map, Set, SortedMap, SortedSet, Text, Vector, freeze, to_dot
from persist.history._inspection import _dot
from persist.history._inspection._sharing import sharing_of
from persist.history._inspection._svg import MERGE, draw_svg

AWKWARD = '<b>&lt;"\\N\x1b\x00\ud800\n日本'
SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).iter(SVG + "text")]


def chain(count):
    history = History(0)
    for number in range(1, count):
        history = history.commit(number)
    return history


def test_svg_has_the_rows_of_the_text_picture_and_an_edge_for_each_parent():
    history = History(Map()).commit(Map(a=1), AWKWARD).tag(AWKWARD).undo().commit(Map(b=1)).merge(1)
    svg = draw_svg(history._tree)
    assert svg.isascii()
    assert texts(svg) == [line.lstrip("|+-o@ ") for line in history.to_text().split("\n")]
    strokes = [path.get("stroke") for path in ElementTree.fromstring(svg).iter(SVG + "path")]
    assert (len(strokes), strokes.count(MERGE)) == (4, 1)


@pytest.mark.parametrize(
    ("head", "rows"),
    [
        (0, ["0", "1", "2", "... 4,997 more revisions"]),
        (2, ["... 1 more revision", "1", "2", "3", "... 4,996 more revisions"]),
        (4999, ["... 4,997 more revisions", "4997", "4998", "4999"]),
    ],
)
def test_svg_shows_the_rows_around_the_head(head, rows):
    svg = draw_svg(chain(5000).goto(head)._tree, most_rows=3)
    assert texts(svg) == rows
    assert len(svg) < 2000


def test_svg_of_a_history_whose_root_was_freed():
    history = History(0, limit=1).commit(1).commit(2).commit(3)
    assert texts(draw_svg(history._tree, most_rows=200)) == ["2", "3"]


@pytest.mark.parametrize(
    ("old", "update"),
    [
        (Vector(range(5000)), lambda old: old.set(7, -1)),
        (Deque(range(5000)) + Deque(range(5000)), lambda old: old.append(-1)),
        (Map.fromkeys(range(5000)), lambda old: old.set(7, -1)),
        (Set(range(5000)), lambda old: old.add(-1)),
        (SortedMap(dict.fromkeys(range(5000))), lambda old: old.set(7, -1)),
        (SortedSet(range(5000)), lambda old: old.add(-1)),
        (Text("abc" * 50_000), lambda old: old.splice(7, 8, "x" * 5000)),
        (chain(500), lambda old: old.commit(-1)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_an_update_is_drawn_as_a_few_nodes_of_its_own(old, update):
    new = update(old)
    graph = sharing_of([old, new])
    owners = list(graph.owners.values())
    assert 0 < owners.count(0b10) < owners.count(0b11)
    dot = to_dot(old, new)
    assert _dot.SHARED_BY_ALL in dot
    assert dot.count("\n") < 150


def test_equal_values_built_apart_share_nothing():
    assert _dot.SHARED_BY_ALL not in to_dot(Vector(range(999)), Vector(range(999)))


def test_sharing_is_found_inside_records_and_nested_containers():
    @dataclass(frozen=True)
    class Box:
        contents: object

    inner = Vector(range(99))
    graph = sharing_of([Box(inner), Map(a=(inner,)), Map(b=1)])
    assert graph.owners[id(inner)] == 0b011


def test_dot_is_bounded_on_deep_wide_and_cyclic_values():
    deep = doubled = Vector([0])
    for _ in range(3000):
        deep = Vector([deep])
    for _ in range(60):
        doubled += doubled
    cycle = []
    cycle.append(Vector([cycle]))
    wide = freeze([{"n": n} for n in range(2000)])
    for versions in [deep, deep[0]], [doubled], [cycle], [wide, Vector(reversed(wide))]:
        assert 1 < len(re.findall(r"^  n\d+ \[", to_dot(*versions), re.MULTILINE)) <= 240


def test_dot_refuses_what_has_no_nodes():
    with pytest.raises(TypeError, match="not int"):
        to_dot(Vector(), 3)


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_draws_values_as_text():
    dot = to_dot(Set([AWKWARD])).encode()
    svg = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, check=True).stdout
    assert repr(AWKWARD) in texts(svg)


def test_a_history_is_drawn_with_its_revisions_and_their_states():
    dot = to_dot(History(7).commit(Vector(["drawn"])))
    labels = re.findall(r'label="(.*?)"', dot)
    assert {"History at 1", "revision 0: 7", "revision 1"} <= set(labels)
    assert any("drawn" in label for label in labels)


def test_versions_that_do_not_fit_are_counted_and_still_named():
    dot = to_dot(*[Vector([number]) for number in range(300)])
    boxes, arrows = re.findall(r"(?m)^  n\d+ \[", dot), re.findall(r"(?m)^  v\d+ -> ", dot)
    assert (len(boxes), len(arrows), dot.count("shape=oval")) == (240, 240, 300)
    assert int(re.search(r"(\d+) more boxes are left out", dot)[1]) >= 60
