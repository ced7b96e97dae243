"""The views of a `SortedMap` or a `SortedMapBuilder`, in key order."""

from collections.abc import (
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    MappingView,
    ValuesView,
)
from types import MappingProxyType
from typing import Any, cast, final

from persist._repr import show_items


class _View(MappingView):
    __slots__ = ()
    _mapping: Any

    @property
    def mapping(self) -> Mapping[Any, Any]:
        """A read-only proxy of what is viewed. O(1)."""
        return MappingProxyType(self._mapping)

    def __repr__(self) -> str:
        return f"{type(self).__name__}([{show_items(cast('Iterable[object]', self))}])"


@final
class SortedMapKeys(_View, KeysView[Any]):
    """A set-like view of the keys."""

    __slots__ = ()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping)

    def __reversed__(self) -> Iterator[Any]:
        return iter(reversed(self._mapping))


@final
class SortedMapValues(_View, ValuesView[Any]):
    """A view of the values."""

    __slots__ = ()

    def __contains__(self, value: object) -> bool:
        return value in iter(self)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping._values(False))

    def __reversed__(self) -> Iterator[Any]:
        return iter(self._mapping._values(True))


@final
class SortedMapItems(_View, ItemsView[Any, Any]):
    """A set-like view of the `(key, value)` pairs."""

    __slots__ = ()

    def __contains__(self, item: object) -> bool:
        return isinstance(item, tuple) and len(item) == 2 and super().__contains__(item)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping._pairs(False))

    def __reversed__(self) -> Iterator[Any]:
        return iter(self._mapping._pairs(True))
