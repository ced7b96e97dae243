# pydantic copies the mutable defaults of a model.
# ruff: noqa: RUF012
import json
import pickle
from collections import Counter, OrderedDict, deque
from collections.abc import Sequence
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from typing import Annotated, Literal, NotRequired

import pytest
from typing_extensions import TypedDict

from persist import (
    History,
    Map,
    PatchError,
    Store,
    Text,
    Vector,
    apply_json_patch,
    delete_in,
    diff,
    freeze,
    json_default,
    merge,
    produce,
    register_record,
    set_in,
    thaw,
)

pydantic = pytest.importorskip("pydantic")
BaseModel, Field, ValidationError = pydantic.BaseModel, pydantic.Field, pydantic.ValidationError
pytestmark = pytest.mark.filterwarnings("error")

checked = []


class Card(BaseModel):
    title: str = Field("", max_length=10)
    tags: list[str] = []

    @pydantic.model_validator(mode="after")
    def count(self):
        checked.append(self.title)
        return self


class Board(BaseModel, extra="allow"):
    name: str = Field(alias="Name")
    size: int = 0
    cards: list[Card] = Field([], max_length=20_000)
    by_id: dict[int, Card] = {}
    top: Card | None = None
    _notes: list = pydantic.PrivateAttr(default_factory=list)


class Span(BaseModel, frozen=True):
    start: int
    stop: int

    @pydantic.model_validator(mode="after")
    def ordered(self):
        assert self.start <= self.stop
        return self


def board():
    return Board(Name="b", cards=[Card(title="a", tags=["x"])], by_id={1: Card()}, colour="red")


def edit(draft):
    draft.size = "3"
    draft.cards[0].tags.append("y")
    draft.cards.append({"title": "new", "tags": ["z"]})
    draft._notes.append("n")
    draft.shade = [1]
    del draft.colour


def edited():
    cards = [Card(title="a", tags=["x", "y"]), Card(title="new", tags=["z"])]
    result = Board(Name="b", size=3, cards=cards, by_id={1: Card()}, shade=[1])
    result._notes.append("n")
    return result


def assert_same(actual, expected):
    assert actual == expected
    assert actual.model_fields_set == expected.model_fields_set
    for options in {}, {"by_alias": True}, {"exclude_unset": True}, {"exclude_defaults": True}:
        assert actual.model_dump_json(**options) == expected.model_dump_json(**options)


def test_an_edit_is_a_step():
    given = board()
    store = Store(given)
    given.cards[0].tags.append("the giver's")
    with store.edit() as draft:
        edit(draft)
        assert draft.model_dump()["size"] == 3
        assert draft == edited()
    assert_same(store.state, edited())
    assert type(store.state.cards[1].tags) is Vector
    store.undo()
    assert_same(store.state, board())


def test_files_and_pickles_keep_everything(tmp_path):
    path, types = tmp_path / "board", [Board, Card]
    with Store.open(path, board(), types=types) as store:
        with store.edit() as draft:
            edit(draft)
        store.commit(board())
        history = pickle.loads(pickle.dumps(store.history))
    assert_same(history.state, board())
    assert_same(history.undo().state, edited())
    with Store.open(path, types=types) as store:
        assert_same(store.state, board())
        store.undo()
        assert_same(store.state, edited())


def test_a_patch_goes_both_ways():
    old, new = freeze(board()), freeze(edited())
    assert_same(diff(old, new).apply(old), new)
    assert_same(diff(old, new).invert().apply(new), old)
    assert [change.path for change in diff(old, set_in(old, ["size"], 1))] == [("size",)]
    assert diff(Card(), Card(title=""))
    assert diff(Card(), Card(title="")).to_json_patch() == []
    assert History(old).commit(new).state == new


def test_merge():
    base = freeze(board())
    ours = produce(base, lambda draft: draft._notes.append(1))
    theirs = delete_in(set_in(base, ["size"], 2), ["colour"])
    merged = merge(base, set_in(ours, ["name"], "c"), theirs)
    assert (merged.name, merged.size, merged._notes, merged.model_extra) == ("c", 2, [1], {})
    assert merged.model_fields_set == {"name", "size", "cards", "by_id"}
    with pytest.raises(ValidationError):
        merge(Span(start=0, stop=9), Span(start=5, stop=9), Span(start=0, stop=3))


def test_json():
    old = freeze(board())
    new = set_in(set_in(freeze(edited()), ["top"], Card(tags=["t"])), ["by_id", 2], Card())
    assert json.loads(json.dumps(new, default=json_default)) == json.loads(new.model_dump_json())
    operations = json.loads(json.dumps(diff(old, new).to_json_patch()))
    assert apply_json_patch(old, operations).model_dump() == new.model_dump()


@pytest.mark.parametrize(
    ("path", "value", "place"),
    [
        (["size"], "x", ("size",)),
        (["cards", 0], 5, ("cards", 0)),
        (["cards", 0, "tags", 0], 5, ("tags", 0)),
        (["by_id", "k"], Card(), ("by_id", "k", "[key]")),
        (["cards"], 5, ("cards",)),
        (["cards"], [Card()] * 20_001, ("cards",)),
    ],
)
def test_changed_fields_are_validated(path, value, place):
    with pytest.raises(ValidationError) as caught:
        set_in(freeze(board()), path, value)
    assert caught.value.errors()[0]["loc"] == place


def test_model_validators_see_the_whole_edit():
    def move(draft):
        draft.start, draft.stop = 5, 6

    assert produce(Span(start=0, stop=1), move) == Span(start=5, stop=6)
    with pytest.raises(ValidationError):
        set_in(Span(start=0, stop=1), ["start"], 5)


@pytest.mark.parametrize("as_dataclass", [False, True])
@pytest.mark.parametrize(
    "annotation",
    [
        list[Card],
        Vector[Card],
        Sequence[Card],
        deque[Card],
        tuple[Card, ...],
        list[Card] | None,
        list[Card] | str,
        Annotated[Vector[Card], Field(min_length=1)],
        Annotated[list[Card], pydantic.AfterValidator(list.copy)],
        Annotated[list[Card], pydantic.BeforeValidator(list.copy)],
    ],
)
def test_other_cards_are_not_validated_again(annotation, as_dataclass):
    if as_dataclass:
        cls = type("Deck", (), {"__annotations__": {"cards": annotation}})
        cls = pydantic.dataclasses.dataclass(cls)
    else:
        cls = pydantic.create_model("Deck", cards=(annotation, ...))
    deck = freeze(cls(cards=[Card(title=str(number)) for number in range(200)]))
    checked.clear()
    result = set_in(deck, ["cards", 7, "title"], "new")
    assert set(checked) == {"new"}
    assert type(result.cards) is type(deck.cards)
    assert result.cards[8] is deck.cards[8]
    dumped = json.loads(pydantic.TypeAdapter(cls).dump_json(result))
    assert dumped["cards"][7] == {"title": "new", "tags": []}


def test_a_union_of_lists_is_validated_whole():
    class Mixed(BaseModel):
        items: list[int] | list[str]

    with pytest.raises(ValidationError):
        produce(freeze(Mixed(items=[1])), lambda draft: draft.items.append("a"))


def test_validators_convert_and_see_earlier_fields():
    class Words(BaseModel, strict=True):
        prefix: str = ""
        words: list[str] = []
        marks: frozenset[int] = frozenset()

        @pydantic.field_validator("words")
        @classmethod
        def sort(cls, words, info):
            words.sort()
            return [info.data["prefix"], *words]

    result = set_in(Words(prefix="p"), ["words"], ["b", "a"])
    assert (type(result.words), result.words) == (Vector, ["p", "a", "b"])
    assert set_in(result, ["marks"], {1}).model_dump()["marks"] == frozenset({1})


@pytest.mark.parametrize("annotation", [OrderedDict[str, int], Counter[str]])
def test_other_mappings(annotation):
    cls = pydantic.create_model("Tally", counts=(annotation, ...))
    result = set_in(freeze(cls(counts={"a": 1})), ["counts", "b"], "2")
    assert json.loads(result.model_dump_json()) == {"counts": {"a": 1, "b": 2}}


def test_a_standard_dataclass_in_a_model_is_validated():
    @dataclass
    class Size:
        width: int = 0

    class Once(BaseModel):
        size: Size

    class Twice(Once):
        others: list[Size] = []

    for cls in Once, Twice:
        assert set_in(cls(size=Size()), ["size", "width"], "2").size == Size(2)
        with pytest.raises(ValidationError):
            set_in(cls(size=Size()), ["size", "width"], "wide")


def test_a_model_in_a_map_dumps_quietly():
    state = Store({"board": board()}).state
    assert_same(state["board"], board())
    dumped = pydantic.TypeAdapter(Map).dump_json(state)
    assert json.loads(dumped) == {"board": json.loads(board().model_dump_json())}
    assert type(thaw(state)["board"].cards[0].tags) is list


def test_recursive_and_root_models():
    class Tree(BaseModel):
        kind: Literal["tree"] = "tree"
        children: list["Tree"] = []

    tree = produce(freeze(Tree(children=[Tree()])), lambda d: d.children[0].children.append({}))
    assert_same(tree, Tree(children=[Tree(children=[Tree()])]))
    numbers = pydantic.RootModel[list[int]]
    assert_same(produce(freeze(numbers([1])), lambda d: d.root.append("2")), numbers([1, 2]))


def test_a_dataclass_keeps_its_aliased_and_derived_fields():
    @pydantic.dataclasses.dataclass(frozen=True)
    class User:
        age: int
        name: str = Field("nobody", alias="userName")

        def __post_init__(self):
            assert self.age >= 0

    user = set_in(User(age=1, userName="u"), ["age"], "2")
    assert (user.age, user.name) == (2, "u")
    assert set_in(user, ["name"], "v").name == "v"
    with pytest.raises(ValidationError):
        set_in(user, ["age"], -1)


def test_text_takes_string_constraints():
    class Page(BaseModel):
        body: Text = Field(pattern="^a", max_length=3)
        code: Annotated[Text, pydantic.StringConstraints(strip_whitespace=True, to_upper=True)]
        note: Text | None = Field(None, pattern="^n")

    page = Page(body=Text("ab"), code=" x ", note="n")
    assert [(type(part), part) for _, part in page] == [(Text, "ab"), (Text, "X"), (Text, "n")]
    assert Page.model_validate_json(page.model_dump_json()) == page
    assert Page.model_json_schema()["properties"]["body"]["pattern"] == "^a"
    assert type(set_in(page, ["body"], "ac").body) is Text
    for name, bad in ("body", "b"), ("body", "abcd"), ("note", "x"):
        with pytest.raises(ValidationError):
            Page(**{"body": "a", "code": "", name: bad})
        with pytest.raises(ValidationError):
            set_in(page, [name], Text(bad))


def test_a_registered_model_suits_a_type_adapter_that_is_made_before_its_first_use():
    @register_record
    class Card(pydantic.BaseModel):
        tags: list[str]

    adapter = pydantic.TypeAdapter(list[Card])
    assert adapter.dump_json([freeze(Card(tags=["a"]))]) == b'[{"tags":["a"]}]'


def holder(annotation, value):
    return freeze(pydantic.create_model("Holder", part=(annotation, ...))(part=value))


def built(cls, value):
    patch = [{"op": "replace", "path": "/part", "value": value}]
    return apply_json_patch(holder(cls | None, None), patch).part


class Totals(TypedDict):
    cards: list[Card]
    count: NotRequired[Annotated[int, Field(default=0)]]


@pytest.mark.parametrize(
    ("annotation", "start", "change"),
    [
        (Totals, {"cards": [{}]}, lambda part: part.update(count="2")),
        (Totals, {"cards": [{}]}, lambda part: part["cards"].append({"title": "b"})),
        (Totals, {"cards": [{}]}, lambda part: part.update(count="many")),
        (Totals, {"cards": [{}]}, lambda part: part.pop("cards")),
        (dict[int, int], {1: 1, 2: 2}, lambda part: (part.pop(1), part.update({"3": "4"}))),
        (set[int], {1}, lambda part: part.update({"2", "1"})),
        (set[int], {1}, lambda part: part.add("many")),
        (set[int] | list[int], {1}, lambda part: part.add("2")),
        (list[int], [1, 2, 3], lambda part: (part.insert(0, "0"), part.append("4"))),
        (list[int] | list[list[int]], [[1]], lambda part: part[0].append("2")),
        (
            Annotated[list[int] | None, pydantic.AfterValidator(sorted)],
            [2],
            lambda part: part.append("1"),
        ),
    ],
)
def test_an_edit_is_validated_as_a_new_model_would_be(annotation, start, change):
    def edit_part(draft):
        change(draft.part)

    model = holder(annotation, start)
    plain = model.model_dump(exclude_unset=True)["part"]
    change(plain)
    try:
        expected = type(model)(part=plain)
    except ValidationError:
        with pytest.raises(ValidationError):
            produce(model, edit_part)
    else:
        assert_same(produce(model, edit_part), freeze(expected))


def test_a_patch_builds_models_that_expect_aliases():
    class Person(BaseModel):
        first: str = Field(validation_alias=pydantic.AliasPath("names", 0))
        last: str = Field(validation_alias=pydantic.AliasPath("names", 1))
        age: int = Field(validation_alias=pydantic.AliasChoices("years", "age"))

    assert built(Person, {"first": "a", "last": "b", "age": 3}) == Person(names=["a", "b"], years=3)


@pytest.mark.skipif(
    "validate_by_alias" not in pydantic.ConfigDict.__optional_keys__, reason="needs pydantic 2.11"
)
def test_a_patch_builds_models_that_ignore_their_aliases():
    class ByName(BaseModel, validate_by_name=True, validate_by_alias=False):
        size: int = Field(0, alias="Size")

    assert built(ByName, {"size": 2}).size == 2


def test_a_patch_builds_pydantic_dataclasses():
    @pydantic.dataclasses.dataclass
    class Hand:
        cards: list[Card] = Field(alias="Cards")
        seen: int = field(default=0, init=False)

    @pydantic.dataclasses.dataclass
    class Scaled:
        size: int
        scale: InitVar[int] = 1
        marks: list[int] = field(default_factory=list)

        def __post_init__(self, scale):
            self.size *= scale

    hand = built(Hand, {"cards": [{"title": "a"}], "seen": 2})
    assert (hand.cards, hand.seen) == ([Card(title="a")], 2)
    assert built(Scaled, {"size": "6", "marks": []}) == Scaled(2, 3)
    assert built(Scaled, {"size": 6}) == Scaled(6)
    for cls, value in (Hand, {"cards": 1}), (Scaled, {"size": "x"}), (Scaled, {"marks": []}):
        with pytest.raises(PatchError, match="validation error"):
            built(cls, value)


def test_a_patch_cannot_reach_private_attributes():
    with pytest.raises(PatchError, match="has no field"):
        apply_json_patch(board(), [{"op": "add", "path": "/__private__._notes", "value": []}])
    value = {"name": "b", "__private__._notes": [1]}
    with pytest.raises(PatchError, match="not the fields of Board"):
        apply_json_patch(
            holder(Board | None, None), [{"op": "add", "path": "/part", "value": value}]
        )


def test_a_patch_of_private_attributes_needs_a_model_that_has_some():
    class Counted(BaseModel):
        _count: int = 0

    with pytest.raises(ValueError, match="no private attribute '_count'"):
        set_in(Card(), ["__private__._count"], 1)
    assert set_in(Counted(), ["__private__._count"], 1)._count == 1


def test_a_patch_marks_a_default_as_set():
    assert diff(Card(), Card(title="")).apply(Card()).model_fields_set == {"title"}


def test_a_cached_property_is_worked_out_again():
    class Square(BaseModel):
        side: int

        @cached_property
        def area(self):
            return self.side**2

    square = Square(side=2)
    assert (square.area, set_in(square, ["side"], 3).area) == (4, 9)


def test_a_file_refuses_an_attribute_that_is_no_field(tmp_path):
    card = Card()
    vars(card)["stray"] = 1
    with pytest.raises(TypeError, match="'stray' is not a field"):
        Store.open(tmp_path / "card", card, types=[Card])


def test_a_dataclass_validator_is_given_arguments():
    @pydantic.dataclasses.dataclass
    class Range:
        low: int
        high: int

        @pydantic.model_validator(mode="before")
        @classmethod
        def ordered(cls, arguments):
            assert arguments.kwargs["low"] <= arguments.kwargs["high"]
            return arguments

    assert set_in(Range(low=1, high=2), ["high"], 5) == Range(low=1, high=5)
    with pytest.raises(ValidationError):
        set_in(Range(low=1, high=2), ["low"], 5)


def test_a_derived_field_of_a_dataclass_follows_the_others():
    @pydantic.dataclasses.dataclass
    class Square:
        side: int
        area: int = field(default=0, init=False)

        def __post_init__(self):
            self.area = self.side**2

    assert set_in(Square(2), ["side"], "3").area == 9


def test_a_model_that_was_never_frozen_keeps_its_built_ins():
    result = set_in(Card(tags=["a"]), ["tags", 0], b"b")
    assert (type(result.tags), result.tags) == (list, ["b"])


def test_a_model_with_a_custom_schema_cannot_be_updated():
    class Custom(BaseModel):
        size: int = 0

        @classmethod
        def __get_pydantic_core_schema__(cls, source, handler):
            return {"type": "any"}

    with pytest.raises(TypeError, match="custom schema"):
        set_in(Custom.model_construct(), ["size"], "1")
