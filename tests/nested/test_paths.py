import dataclasses

import attrs
import pyrsistent
import pytest

from persist import (
    Deque,
    Map,
    Set,
    Text,
    Vector,
    delete_in,
    freeze,
    get_in,
    merge,
    produce,
    set_in,
    update_in,
)
from tests.nested.values import MAPPINGS, RECORDS, SEQUENCES, Attrs, Class, Pair, picture
from tests.support.memory import new_objects

DOCUMENT = freeze({"shapes": [{"pos": Pair(1, 2)}], "tags": {"a"}, "text": Text("ab")})


@pytest.mark.parametrize("kind", MAPPINGS)
def test_mappings_keep_their_type(kind):
    value = Map(inner=kind({"a": 1, "b": 2}))
    assert picture(set_in(value, ["inner", "a"], 5)["inner"]) == picture(kind({"a": 5, "b": 2}))
    assert picture(delete_in(value, ["inner", "a"])["inner"]) == picture(kind({"b": 2}))
    assert set_in(value, ["inner", "a"], 1) is value
    assert value["inner"] == {"a": 1, "b": 2}


@pytest.mark.parametrize("kind", SEQUENCES)
@pytest.mark.parametrize("index", [0, 1, -2, -1])
def test_sequences_keep_their_type(kind, index):
    value, model = kind([1, 2, 3, 4, 5]), [1, 2, 3, 4, 5]
    model[index] *= 10
    assert picture(update_in(value, [index], lambda n: n * 10)) == picture(kind(model))
    del model[index]
    assert picture(delete_in(value, [index])) == picture(kind(model))
    assert list(value) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("kind", RECORDS)
def test_records_keep_their_type(kind):
    value = kind(x=Map(), y=2)
    assert picture(set_in(value, ["x", "a"], [1])) == picture(kind(x=Map(a=Vector([1])), y=2))
    assert picture(freeze(kind(x=[], y=2))) == picture(kind(x=Vector(), y=2))
    assert freeze(value) is set_in(value, ["y"], 2) is value


def test_freeze_converts_pyrsistent():
    value = pyrsistent.freeze({"a": [{1}], "b": pyrsistent.pdeque([[]], 3), "c": pyrsistent.l(1)})
    frozen = freeze(value)
    assert picture(frozen["a"]) == picture(Vector([Set([1])]))
    assert repr(frozen["b"]) == repr(Deque([Vector()], 3))
    assert (type(frozen), type(frozen["c"])) == (Map, Vector)


def test_validators_run_and_their_errors_name_the_path():
    @attrs.frozen
    class Circle:
        _radius: int = attrs.field(validator=attrs.validators.gt(0))

    assert set_in(Circle(1), ["_radius"], 2) == Circle(2)
    with pytest.raises(ValueError, match=r"must be > 0(.|\n)*\[0\]\['_radius'\]"):
        set_in((Circle(1),), [0, "_radius"], -1)


def test_reading():
    assert get_in(DOCUMENT, ("shapes", 0, "pos", "y")) == get_in(DOCUMENT, ["shapes", -1, "pos", 1])
    assert (get_in(DOCUMENT, ["tags", "a"]), get_in(DOCUMENT, ["text", 1])) == ("a", "b")
    assert get_in(DOCUMENT, []) is DOCUMENT


@pytest.mark.parametrize(
    ("path", "error", "step"),
    [
        (["nothing", "x"], KeyError, 0),
        (["shapes", 1], IndexError, 1),
        (["shapes", "0"], TypeError, 1),
        (["shapes", 0, "pos", "count"], AttributeError, 3),
        (["shapes", 0, "pos", "x", 0], TypeError, 4),
        (["tags", "b"], KeyError, 1),
    ],
)
def test_errors_name_the_path_and_the_step(path, error, step):
    assert get_in(DOCUMENT, path, None) is None
    actions = [get_in, delete_in, lambda value, path: update_in(value, path, str)]
    if step:
        actions.append(lambda value, path: set_in(value, path, 0))
    for action in actions:
        with pytest.raises(error) as caught:
            action(DOCUMENT, path)
        written = "".join(f"[{part!r}]" for part in path)
        assert f"path {written} fails at step {step}, {path[step]!r}" in caught.value.args[0]


def test_deleting():
    assert delete_in(DOCUMENT, ["tags", "a"])["tags"] == set()
    assert delete_in(Class(x=1, y=2), ["x"]) == Class(y=2)
    with pytest.raises(TypeError, match="field of Attrs cannot be deleted"):
        delete_in(Attrs(1, 2), ["x"])
    with pytest.raises(ValueError, match="empty path"):
        delete_in(DOCUMENT, [])
    with pytest.raises(TypeError, match=r"write \['tags'\]"):
        delete_in(DOCUMENT, "tags")


def test_a_path_given_before_the_value_is_refused():
    with pytest.raises(TypeError, match="the value is first"):
        get_in(["a"], Map(a=1), 0)


def test_update_in_freezes_only_what_changed():
    value = freeze({"rows": [{"id": n} for n in range(10_000)]})
    longer = update_in(value, ["rows"], lambda rows: rows.insert(5, {"tags": []}))
    assert picture(longer["rows"][5]) == picture(Map(tags=Vector()))
    assert len(new_objects(longer, value)) < 40
    assert update_in(Map(), ["a", "b"], lambda items: items.append(1), []) == {"a": {"b": [1]}}


def test_other_fields_of_a_record_stay_as_they_were():
    @attrs.frozen
    class Price:
        name: str
        cents: int = attrs.field(converter=lambda euros: round(euros * 100))
        id: object = attrs.field(init=False, factory=object, eq=False)
        upper: str = attrs.field(init=False, default=attrs.Factory(lambda p: p.name.upper(), True))

    @dataclasses.dataclass(frozen=True)
    class User:
        name: str
        id: object = dataclasses.field(init=False, default_factory=object)

    price, user = Price("a", 2), User("a")
    for new in set_in(price, ["name"], "b"), produce(price, lambda p: setattr(p, "name", "b")):
        assert (new.cents, new.id, new.upper) == (200, price.id, "B")
    assert set_in(price, ["cents"], 3).cents == 300
    assert set_in(user, ["name"], "b").id is user.id
    assert merge(price, set_in(price, ["name"], "b"), set_in(price, ["cents"], 3)).cents == 300


def test_a_path_is_any_iterable_of_steps():
    assert get_in(DOCUMENT, iter(["shapes", 0, "pos"])) == Pair(1, 2)


@pytest.mark.parametrize(
    ("update", "message"),
    [
        (lambda: set_in(DOCUMENT, ["text", 0], "x"), "part of a Text"),
        (lambda: delete_in(DOCUMENT, ["text", 0]), "part of a Text"),
        (lambda: set_in(Set([(1, 2)]), [(1, 2), 0], 5), "part of a Set"),
    ],
)
def test_a_path_cannot_change_a_character_or_a_member(update, message):
    with pytest.raises(TypeError, match=message):
        update()


def test_an_update_far_down_is_frozen():
    def nested(part):
        for _ in range(20):
            part = Map(a=part)
        return part

    result = update_in(Map(k=nested(1)), ["k"], lambda _: nested([2]))
    assert type(get_in(result, ["k", *"a" * 20])) is Vector
