import pytest
from pyrsistent import PRecord, field, pdeque, pmap, pset, pvector

from persist import Deque, Map, Set, SortedMap, SortedSet, Text, Vector, to_pyrsistent
from tests.nested.test_json import Pair, Point


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (Map(a=Vector([Set([1])])), pmap({"a": pvector([pset([1])])})),
        (SortedMap(a=SortedSet([1])), pmap({"a": pset([1])})),
        (Deque([Text("a")], 2), pdeque(["a"], 2)),
        (Pair([{}], ({1},)), Pair(pvector([pmap()]), (pset([1]),))),
        (pmap({"a": pvector([Map()])}), pmap({"a": pvector([pmap()])})),
    ],
)
def test_conversion_is_deep(value, expected):
    assert repr(to_pyrsistent(value)) == repr(expected)


@pytest.mark.parametrize("value", [1, Point(Vector()), pmap({"a": pvector([1])})])
def test_other_values_come_back_themselves(value):
    assert to_pyrsistent(value) is value


def test_shared_parts_stay_shared():
    part = Vector([1])
    first, second = to_pyrsistent([part, part])
    assert first is second


def test_a_cycle_is_named():
    items = []
    items.append(Map(a=items))
    with pytest.raises(ValueError, match=r"a cycle: \[0\]\['a'\]"):
        to_pyrsistent(items)


def test_a_class_that_checks_its_contents_is_kept():
    class Row(PRecord):
        cells = field()

    row = Row(cells=Vector([1]))
    assert to_pyrsistent([row])[0] is row
