"""A file is opened with classes that have changed since it was written, and no `migrate`."""

import enum
import itertools
from collections import namedtuple
from dataclasses import field, make_dataclass

import attrs
import pytest

from persist import HistoryFileError, Store, register_record, register_value

Page = make_dataclass("Page", ["x"], frozen=True)


@pytest.fixture
def reopened(tmp_path):
    """Store a value, and read it with another class. Reading never changes the file."""

    def reopened(value, new):
        path = tmp_path / "h"
        Store.open(path, value, types=[type(value)]).close()
        before = path.read_bytes()
        try:
            with Store.open(path, types=[new]) as store:
                return store.state
        finally:
            assert path.read_bytes() == before

    return reopened


def attrs_page(y):
    return attrs.make_class("Page", {"x": attrs.field(), "y": y}, frozen=True)


def model_page(**options):
    pydantic = pytest.importorskip("pydantic")
    return pydantic.create_model("Page", x=(int, ...), y=(int, pydantic.Field(**options)))


def registered_page(**members):
    def init(self, x):
        self.x = x

    return register_record(type("Page", (), {"__init__": init, **members}), ["x", "y"])


def doubled(self):
    return 2 * self.x


def converted_page():
    if not hasattr(attrs, "Converter"):
        pytest.skip("needs attrs 24.1")
    added = attrs.Converter(lambda text, self: int(text) + self.x, takes_self=True)
    return attrs_page(attrs.field(default="3", converter=added))


WITH_A_DEFAULT = {
    "attrs, not in init": lambda: attrs_page(
        attrs.field(init=False, default=attrs.Factory(doubled, takes_self=True))
    ),
    "attrs, converted": converted_page,
    "pydantic, validated": lambda: model_page(default="6", validate_default=True),
    "pydantic, from the others": lambda: model_page(default_factory=lambda data: 2 * data["x"]),
    "registered": lambda: registered_page(y=6),
}
WITHOUT_ONE = {
    "attrs": lambda: attrs_page(attrs.field()),
    "pydantic": model_page,
    "registered": registered_page,
    "registered, with slots": lambda: registered_page(__slots__=("x", "y")),
}


@pytest.mark.parametrize("kind", WITH_A_DEFAULT)
def test_a_new_field_gets_what_the_constructor_would_give_it(reopened, kind):
    new = WITH_A_DEFAULT[kind]()
    page = reopened(Page(3), new)
    assert (type(page), page.x, page.y) == (new, 3, new(x=3).y)


@pytest.mark.parametrize("kind", WITHOUT_ONE)
def test_a_new_field_with_no_default_is_named(reopened, kind):
    with pytest.raises(HistoryFileError, match=r"field 'y' of 'Page', which has no default"):
        reopened(Page(3), WITHOUT_ONE[kind]())


def test_new_private_attributes_get_their_defaults(reopened):
    pydantic = pytest.importorskip("pydantic")

    class Model(pydantic.BaseModel):
        __qualname__ = "Page"
        x: int
        _unset: int = pydantic.PrivateAttr()
        _made: list = pydantic.PrivateAttr(default_factory=lambda: [1])
        _given: int = 2

    assert reopened(Page(3), Model).__pydantic_private__ == Model(x=3).__pydantic_private__


@pytest.mark.parametrize(
    ("error", "raised", "message"),
    [
        (OSError("no id"), HistoryFileError, r"new fields \['y'\] of 'Page' raised OSError"),
        (MemoryError("full"), MemoryError, "full"),
    ],
)
def test_a_default_that_cannot_be_made_is_not_called_damage(reopened, error, raised, message):
    def fail():
        raise error

    with pytest.raises(raised, match=message):
        reopened(Page(3), make_dataclass("Page", ["x", ("y", int, field(default_factory=fail))]))


def test_a_default_is_saved_also_where_its_record_was_decoded_before(tmp_path):
    numbers = itertools.count()
    id = ("id", int, field(default_factory=lambda: next(numbers)))
    path, new = tmp_path / "h", make_dataclass("Page", ["x", id], frozen=True)
    with Store.open(path, [], types=[Page]) as store:
        store.commit([Page(1)])
        store.undo()
        store.commit([Page(1), "branch"])
    with Store.open(path, types=[new]) as store:
        saved = store.commit(store.goto(1).append("more"))
    with Store.open(path, types=[new]) as store:
        assert store.state == saved


def unset_field():
    return make_dataclass("Page", ["x", ("y", int, field(init=False))])(1)


@pytest.mark.parametrize(
    ("old", "new", "had"),
    [
        (Page(1), enum.Enum("Page", "x"), r"the fields \['x'\]"),
        (unset_field(), namedtuple("Page", "x y"), r"the fields .* \(the field 'y' is missing\)"),
        (enum.Flag("Page", "x").x, enum.Enum("Page", "x"), "flags"),
        (enum.IntFlag("Page", "x")(9), enum.Flag("Page", "x"), "the flags 9"),
    ],
    ids=range(4),
)
def test_a_class_of_another_kind_is_not_called_damage(reopened, old, new, had):
    with pytest.raises(HistoryFileError, match=f"cannot be read: 'Page' had {had}.*types="):
        reopened(old, new)


def test_a_lack_of_memory_while_meta_is_read_is_not_called_damage(tmp_path):
    def decode(_):
        raise MemoryError

    author = type("Author", (), {})
    register_value(author, lambda _: 0, decode)
    with Store.open(tmp_path / "h", 0, types=[author]) as store:
        store.commit(1, meta={"by": author()})
    with Store.open(tmp_path / "h", types=[author]) as store, pytest.raises(MemoryError):
        dict(store.history.head.meta)
