"""Something for every edit to do. `test_finishing.py` gives this to mypyc, and nothing runs it."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar, final, overload

from mypy_extensions import i64

from persist._runtime._collector import settle

T = TypeVar("T")
LOOKS_LIKE_C = "x = 1 << 2; PyObject_GC_UnTrack(self);"


@final
class Box(Generic[T]):
    """Holds items."""

    @overload
    def __init__(self, /) -> None: ...
    @overload
    def __init__(self, item: T, /) -> None: ...
    def __init__(self, /, *items: Any, **named: Any) -> None:
        self.items: list[Any] = list(items)
        settle(self)

    @classmethod
    def of(cls, first: object, /, second: object = None) -> object:
        """Keeps its keyword."""
        return second

    @property
    def first(self) -> object:
        """The first item."""
        return self.items[0]

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: int) -> object:
        return self.items[index]

    def __contains__(self, item: object) -> bool:
        return item in self.items

    def __iter__(self) -> Iterator[object]:
        return self

    def __next__(self) -> object:
        return self.items.pop()

    def __add__(self, other: "Box[T]") -> "Box[T]":
        return other

    def __or__(self, other: object) -> object:
        return other

    def __ror__(self, other: object) -> object:
        return other


class BoxError(LookupError, Generic[T]):
    """From 3.12 on, mypyc lays out the dict of an exception unlike that of other classes."""


def shuffle(value: object, index: i64) -> i64:
    """Uses a list."""
    box: Box[object] = value if isinstance(value, Box) else Box()
    box.items[index] = box.items[index + 1]
    return (1 << index) + (256 >> index)
