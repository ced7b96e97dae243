# build: compile
"""The views of a `Map` or a `MapBuilder`.

They are registered as `KeysView` and so on, as a compiled class cannot inherit those classes'
slot. A view of a builder is given its `build`, and iterates what that returns.
"""

from collections.abc import (
    Callable,
    Collection,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    ValuesView,
)
from collections.abc import Set as AbstractSet
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias, final

from mypy_extensions import i64

from persist._conventions._arguments import MISSING
from persist._conventions._repr import show_items
from persist.containers._map._order import (
    KEYS,
    PAIRS,
    VALUES,
)

if TYPE_CHECKING:
    from persist.containers._map._map import Map

Build: TypeAlias = "Callable[[], Map[Any, Any]] | None"


def _parts(source: Any, build: Build, wanted: i64, sign: i64) -> Iterator[Any]:
    contents: Map[Any, Any] = source if build is None else build()
    return contents._parts(wanted, sign)


def _pairs(source: Any, build: Build, sign: i64) -> Iterator[Any]:
    parts = _parts(source, build, PAIRS, sign)
    return zip(parts, parts)  # noqa: B905 (`zip` reuses its tuple when the caller unpacks it)


class _SetView(AbstractSet[Any]):
    # `MapValues` cannot share this: compiled, a class inherits operators from its first base alone.
    __slots__ = ("_source", "_build")

    def __init__(self, source: Mapping[Any, Any], build: Build) -> None:
        self._build = build
        self._source = source

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """A read-only proxy of what is viewed. O(1)."""
        return MappingProxyType(self._source)

    @staticmethod
    def _from_iterable(items: Iterable[Any]) -> set[Any]:
        return set(items)

    def __len__(self) -> int:
        return len(self._source)


@final
class MapKeys(_SetView):
    """A set-like view of the keys, in insertion order."""

    __slots__ = ()

    def __contains__(self, key: object) -> bool:
        return key in self._source

    def __iter__(self) -> Iterator[Any]:
        return _parts(self._source, self._build, KEYS, 1)

    def __reversed__(self) -> Iterator[Any]:
        return _parts(self._source, self._build, KEYS, -1)

    def __repr__(self) -> str:
        return f"MapKeys([{show_items(self)}])"


@final
class MapValues(Collection[Any]):
    """A view of the values, in the insertion order of their keys."""

    __slots__ = ("_source", "_build")

    def __init__(self, source: Mapping[Any, Any], build: Build) -> None:
        self._build = build
        self._source = source

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """A read-only proxy of what is viewed. O(1)."""
        return MappingProxyType(self._source)

    def __len__(self) -> int:
        return len(self._source)

    def __contains__(self, value: object) -> bool:
        return value in _parts(self._source, self._build, VALUES, 1)

    def __iter__(self) -> Iterator[Any]:
        return _parts(self._source, self._build, VALUES, 1)

    def __reversed__(self) -> Iterator[Any]:
        return _parts(self._source, self._build, VALUES, -1)

    def __repr__(self) -> str:
        return f"MapValues([{show_items(self)}])"


@final
class MapItems(_SetView):
    """A set-like view of the `(key, value)` pairs, in insertion order."""

    __slots__ = ()

    def __contains__(self, item: object) -> bool:
        if not isinstance(item, tuple) or len(item) != 2:
            return False
        value = self._source.get(item[0], MISSING)
        return value is not MISSING and (value is item[1] or bool(value == item[1]))

    def __iter__(self) -> Iterator[Any]:
        return _pairs(self._source, self._build, 1)

    def __reversed__(self) -> Iterator[Any]:
        return _pairs(self._source, self._build, -1)

    def __repr__(self) -> str:
        return f"MapItems([{show_items(self)}])"


KeysView.register(MapKeys)
ValuesView.register(MapValues)
ItemsView.register(MapItems)
