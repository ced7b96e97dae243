# build: compile
"""The views of a `Map` or a `MapBuilder`.

They are registered as `KeysView` and so on, as a compiled class cannot inherit those classes'
slot. Each reads `contents`, which for a builder is its private, changing `Map`.
"""

from collections.abc import Collection, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from collections.abc import Set as AbstractSet
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, final

from persist._repr import show_items
from persist.containers._hashed._trie import Entry, walk

if TYPE_CHECKING:
    from persist.containers._hashed._map import Map


def keys_of(entries: list[Entry]) -> list[Any]:
    return [entry.key for entry in entries]


def values_of(entries: list[Entry]) -> list[Any]:
    return [entry.value for entry in entries]


@final
class MapKeys(AbstractSet[Any]):
    """A set-like view of the keys, in insertion order."""

    __slots__ = ("_contents", "_source")

    def __init__(self, contents: "Map[Any, Any]", source: Mapping[Any, Any]) -> None:
        self._contents = contents
        self._source = source

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """A read-only proxy of what is viewed. O(1)."""
        return MappingProxyType(self._source)

    @staticmethod
    def _from_iterable(items: Iterable[Any]) -> set[Any]:
        return set(items)

    def __len__(self) -> int:
        return self._contents._size

    def __contains__(self, key: object) -> bool:
        return self._contents._find(key) is not None

    def __iter__(self) -> Iterator[Any]:
        return iter(keys_of(self._contents._entries()))

    def __reversed__(self) -> Iterator[Any]:
        return iter(keys_of(self._contents._entries()[::-1]))

    def __repr__(self) -> str:
        return f"MapKeys([{show_items(self)}])"


@final
class MapValues(Collection[Any]):
    """A view of the values, in the insertion order of their keys."""

    __slots__ = ("_contents", "_source")

    def __init__(self, contents: "Map[Any, Any]", source: Mapping[Any, Any]) -> None:
        self._contents = contents
        self._source = source

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """A read-only proxy of what is viewed. O(1)."""
        return MappingProxyType(self._source)

    def __len__(self) -> int:
        return self._contents._size

    def __contains__(self, value: object) -> bool:
        return value in values_of(walk(self._contents._root))

    def __iter__(self) -> Iterator[Any]:
        return iter(values_of(self._contents._entries()))

    def __reversed__(self) -> Iterator[Any]:
        return iter(values_of(self._contents._entries()[::-1]))

    def __repr__(self) -> str:
        return f"MapValues([{show_items(self)}])"


@final
class MapItems(AbstractSet[Any]):
    """A set-like view of the `(key, value)` pairs, in insertion order."""

    __slots__ = ("_contents", "_source")

    def __init__(self, contents: "Map[Any, Any]", source: Mapping[Any, Any]) -> None:
        self._contents = contents
        self._source = source

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """A read-only proxy of what is viewed. O(1)."""
        return MappingProxyType(self._source)

    @staticmethod
    def _from_iterable(items: Iterable[Any]) -> set[Any]:
        return set(items)

    def __len__(self) -> int:
        return self._contents._size

    def __contains__(self, item: object) -> bool:
        if not isinstance(item, tuple) or len(item) != 2:
            return False
        entry = self._contents._find(item[0])
        return entry is not None and (entry.value is item[1] or bool(entry.value == item[1]))

    def __iter__(self) -> Iterator[Any]:
        return _pairs(self._contents._entries())

    def __reversed__(self) -> Iterator[Any]:
        return _pairs(self._contents._entries()[::-1])

    def __repr__(self) -> str:
        return f"MapItems([{show_items(self)}])"


def _pairs(entries: list[Entry]) -> Iterator[Any]:
    # `zip` reuses its tuple when the caller unpacks it.
    return zip(keys_of(entries), values_of(entries))  # noqa: B905


KeysView.register(MapKeys)
ValuesView.register(MapValues)
ItemsView.register(MapItems)
