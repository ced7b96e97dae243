import copy
import dataclasses
from collections import deque
from typing import NamedTuple

import attrs
import pyrsistent
import pytest

from persist import (
    Deque,
    DraftEndedError,
    Map,
    Set,
    SortedMap,
    SortedSet,
    Text,
    Vector,
    freeze,
    produce,
)


class Methods:
    __slots__ = ()

    @property
    def double(self):
        return 2 * self.x

    def grow(self):
        self.x += 1
        self.tags.append("b")


@attrs.frozen
class Attrs(Methods):
    x: int = attrs.field(validator=attrs.validators.ge(0))
    tags: object


@dataclasses.dataclass(frozen=True)
class Data(Methods):
    x: int
    tags: object


class Named(NamedTuple):
    x: int
    tags: object
    double = Methods.double
    grow = Methods.grow


class Klass(pyrsistent.PClass, Methods):
    x = pyrsistent.field(int)
    tags = pyrsistent.field()


class Record(pyrsistent.PRecord):
    x = pyrsistent.field(int)
    y = pyrsistent.field(int)


@pytest.mark.parametrize("cls", [Attrs, Data, Named, Klass])
def test_a_record_runs_its_own_code_on_the_draft(cls):
    before, after = cls(x=1, tags=Vector("a")), cls(x=2, tags=Vector("ab"))

    def recipe(draft):
        assert draft == before
        assert before == draft
        assert hash(draft) == hash(before)
        draft.grow()
        assert draft.double == 4
        assert draft != before
        assert "x=2" in repr(draft)
        match draft:
            case cls(x=2, tags=["a", "b"]):
                pass
            case _:
                pytest.fail("no match")
        copy.copy(draft).x = 9
        with pytest.raises(AttributeError, match="no field 'z'"):
            draft.z = 1

    result = produce(before, recipe)
    assert result == after
    assert type(result) is cls
    assert type(result.tags) is Vector
    assert produce(before, lambda draft: setattr(draft, "x", len(draft.tags))) is before


def test_validators_run_at_the_end():
    with pytest.raises(ValueError, match="'x' must be >= 0"):
        produce(Attrs(1, ()), lambda draft: setattr(draft, "x", -1))


def test_replace_takes_a_draft():
    assert produce(Data(1, Vector()), lambda d: dataclasses.replace(d, x=2)) == Data(2, [])
    assert produce(Attrs(1, Vector()), lambda d: attrs.evolve(d, x=2)) == Attrs(2, [])
    assert produce(Named(1, Vector()), lambda d: d._replace(x=2)) == Named(2, [])


MAPPINGS = [Map(x=1), SortedMap(x=1), {"x": 1}, pyrsistent.m(x=1), Record(x=1)]
SEQUENCES = [Vector([1]), Deque([1]), [1], deque([1]), pyrsistent.v(1)]
SETS = [Set([1]), SortedSet([1]), {1}, frozenset([1]), pyrsistent.s(1)]


@pytest.mark.parametrize(
    ("value", "add", "remove"),
    [(v, lambda d: d.update(y=2), lambda d: d.pop("y")) for v in MAPPINGS]
    + [(v, lambda d: d.append(2), lambda d: d.pop()) for v in SEQUENCES]
    + [(v, lambda d: d.add(2), lambda d: d.remove(2)) for v in SETS],
)
def test_each_container_keeps_its_type(value, add, remove):
    grown = produce(value, add)
    assert type(grown) is type(value)
    assert (len(value), len(grown)) == (1, 2)
    assert produce(grown, remove) == value
    assert produce(value, lambda d: (add(d), remove(d))) is value
    empty = produce(value, lambda d: d.clear())
    assert type(empty) is type(value)
    assert not empty


def test_an_equal_value_of_another_type_is_a_change():
    assert produce(Map(a=1), lambda d: d.update(a=True))["a"] is True
    assert next(iter(produce(Set([1]), lambda d: (d.remove(1), d.add(True))))) is True


def test_tuples_text_and_identity():
    before = freeze({"pair": ([1], [2]), "other": ({"a": 1},), "body": Text("a"), "xs": [[1], [2]]})

    def recipe(draft):
        draft["pair"][0].append(3)
        draft["body"] += "b"
        draft["xs"].sort()
        assert repr(draft["other"]) == "({'a': 1},)"

    after = produce(before, recipe)
    assert after["pair"] == ([1, 3], [2])
    assert after["pair"][1] is before["pair"][1]
    assert after["other"] is before["other"]
    assert after["xs"] is before["xs"]
    assert after["body"] == "ab"
    assert type(after["body"]) is Text


def test_no_draft_ends_up_in_a_result():
    def recipe(draft):
        xs, point, mine = draft["xs"], draft["point"], []
        draft["in"] = [Data(0, xs), (xs,), Map(a=xs), Deque([xs]), {point: 1}, {point}]
        draft[point] = Map(mine=mine)
        draft[point]["mine"].append(1)
        mine.append(2)
        xs.append(2)

    point = Data(1, ())
    after = produce(freeze({"xs": [1], "point": point}), recipe)
    record, pair, mapping, queue, keyed, members = after["in"]
    assert record.tags is pair[0] is mapping["a"] is queue[0] is after["xs"]
    assert next(iter(keyed)) is next(iter(members)) is list(after)[-1] is point
    assert after[point] == {"mine": [1, 2]}
    assert freeze(after) is after


def test_what_a_recipe_returns():
    before = freeze({"xs": [1]})
    assert produce(before, lambda d: d) is before
    assert produce(before, lambda d: d["xs"].pop()) == {"xs": []}
    assert produce(before, lambda d: d.setdefault("xs", [])) is before
    assert produce(before, lambda d: [d["xs"]])[0] is before["xs"]
    assert produce(Set([1]), lambda d: d | {2}) == {1, 2}
    assert produce(1, lambda n: n + 1) == 2
    with pytest.raises(TypeError, match="async or yield"):
        produce(before, lambda d: (yield))


def test_produce_nests():
    def recipe(draft):
        draft["a"].append(1)
        draft["b"] = produce(draft["a"], lambda inner: inner.append(draft["a"]))
        draft["c"] = produce([draft["a"]], lambda inner: None)
        draft["d"] = copy.deepcopy(draft["a"])
        draft["a"].append(2)

    assert produce(freeze({"a": []}), recipe) == {"a": [1, 2], "b": [1, [1]], "c": [[1]], "d": [1]}


@pytest.mark.parametrize("value", [Map(a=1), Vector([1]), Deque([1]), Set([1]), Named(1, ())])
@pytest.mark.parametrize("use", [len, list, str, hash, lambda d: produce(d, id)])
def test_a_draft_ends_with_its_recipe(value, use):
    kept = []
    produce(value, kept.append)
    with pytest.raises(ZeroDivisionError):
        produce(value, lambda draft: (kept.append(draft), 1 / 0))
    for draft in kept:
        with pytest.raises(DraftEndedError, match="after its recipe"):
            use(draft)


def test_a_cycle_names_its_path():
    with pytest.raises(ValueError, match=r"a cycle: \['xs'\]\[0\] leads back to the top"):
        produce(freeze({"xs": []}), lambda d: d["xs"].append(d))


def test_cost_follows_what_is_touched():
    item = Map(a=1)
    before = Vector([item]) * 10**12

    def recipe(draft):
        draft[10**11]["a"] = 2
        draft.insert(0, "first")
        del draft[5 : 10**6 + 5]
        draft.pop()

    after = produce(before, recipe)
    assert after[10**11 + 1 - 10**6] == {"a": 2}
    assert after[0] == "first"
    assert after[-1] is item


def test_a_cycle_in_plain_data_is_refused():
    loop = {}
    loop["self"] = [loop]
    with pytest.raises(ValueError, match=r"a cycle: .* leads back to \['a'\]"):
        produce(Map(), lambda d: d.update(a=loop))


def test_containers_match_patterns():
    def recipe(draft):
        match draft:
            case {"xs": [first, *_], "queue": [*_, last], **rest}:
                first["seen"] = [last, rest]

    after = produce(freeze({"xs": [{}], "queue": deque([1, 2]), "n": 3}), recipe)
    assert after["xs"] == [{"seen": [2, {"n": 3}]}]


def test_a_long_deque_is_edited_at_its_ends():
    queue = Deque([0])
    for _ in range(40):
        queue += queue

    def recipe(draft):
        draft.popleft()
        draft.append([1])
        draft.rotate(1)

    after = produce(queue, recipe)
    assert (len(after), after[0], after[-1]) == (2**40, [1], 0)


async def waits(draft):
    draft.clear()


def yields(draft):
    yield draft.clear()


@pytest.mark.parametrize("recipe", [waits, yields])
def test_a_recipe_that_would_run_later_is_refused(recipe):
    with pytest.raises(TypeError, match="cannot be async or yield"):
        produce(Vector([1]), recipe)


def test_tuples_that_are_nested_too_deeply_are_refused():
    nested = ()
    for _ in range(210):
        nested = (nested,)
    with pytest.raises(ValueError, match="deeper than 200"):
        produce(Map(a=nested), lambda draft: draft["a"])


@pytest.mark.parametrize(
    ("make", "cls"),
    [
        (lambda part: Set([part]), Set),
        (lambda part: SortedSet([part], key=len), SortedSet),
        (lambda part: Map({part: 1, "b": 2}), Map),
        (lambda part: SortedMap({part: 1}, key=len), SortedMap),
        (lambda part: pyrsistent.pmap({part: 1}), Map),
    ],
)
def test_a_draft_as_a_key_or_a_member_becomes_its_value(make, cls):
    row = Vector([1, 2])
    result = produce(Map(row=row), lambda draft: draft.update(new=make(draft["row"])))["new"]
    assert (type(result), result) == (cls, make(row))
    assert next(iter(result)) is row
    assert getattr(result, "key", len) is len


def test_a_key_that_is_put_back_in_a_mapping_without_order_is_no_change():
    start = pyrsistent.m(a=1, b=2)
    assert produce(start, lambda draft: draft.update(a=draft.pop("a"))) is start


def test_a_member_that_is_put_back_in_a_sorted_set_counts_only_with_another_type():
    start = SortedSet([1, 2])
    assert produce(start, lambda draft: (draft.remove(1), draft.add(1))) is start
    result = produce(start, lambda draft: (draft.remove(1), draft.add(1.0)))
    assert list(map(type, result)) == [float, int]


def test_a_record_that_compares_by_identity_is_copied_only_if_it_holds_a_draft():
    @dataclasses.dataclass(eq=False)
    class Handle:
        target: object

    plain = Handle([Vector([1]), Map(a=Text("b")), object()])
    start = freeze({"row": [1]})
    result = produce(start, lambda d: d.update(plain=plain, holding=Handle([Map(a=d["row"])])))
    assert result["plain"] is plain
    assert result["holding"].target[0]["a"] is start["row"]
