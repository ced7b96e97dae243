"""`SortedMapBuilder`: the interface of `dict` over a succession of versions."""

from collections.abc import (
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    MutableMapping,
    ValuesView,
)
from typing import TYPE_CHECKING, Any, TypeVar, final, overload

from persist._arguments import MISSING
from persist.containers._sorted._map_views import SortedMapItems, SortedMapKeys, SortedMapValues
from persist.containers._sorted._tree import EMPTY

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem

    from persist.containers._sorted._map import SortedMap

K = TypeVar("K")
V = TypeVar("V")
J = TypeVar("J")
U = TypeVar("U")


@final
class SortedMapBuilder(MutableMapping[K, V]):
    """A mutable copy of a `SortedMap`, with the interface of `dict`. `builder()` makes one.

    >>> from persist import SortedMap
    >>> builder = SortedMap(b=2).builder()
    >>> builder["a"] = 1
    >>> builder.build()
    SortedMap({'a': 1, 'b': 2})

    A change costs what it does on a `SortedMap`. Views follow later changes, but an iterator
    yields the items as they were when it was made. Threads need a lock to share one.
    """

    __slots__ = ("_contents",)

    def __init__(self, source: "SortedMap[K, V]", /) -> None:
        if not hasattr(source, "_merged"):  # `SortedMap` imports this module, so cannot be named
            raise TypeError(f"SortedMapBuilder needs a SortedMap, not {type(source).__name__}")
        self._contents = source

    def build(self) -> "SortedMap[K, V]":
        """Return the contents as a `SortedMap`. The builder stays usable. O(1)."""
        return self._contents

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return len(self._contents)

    def __getitem__(self, key: K, /) -> V:
        """Return the value of `key`, or raise `KeyError`. O(log n)."""
        return self._contents[key]

    @overload
    def get(self, key: K, /) -> V | None: ...
    @overload
    def get(self, key: K, /, default: U) -> V | U: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """Return the value of `key`, or `default`. O(log n)."""
        return self._contents.get(key, default)

    def __contains__(self, key: object, /) -> bool:
        """Say whether `key` is present. O(log n)."""
        return key in self._contents

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys, least first. O(log n + k) for k keys."""
        return iter(self._contents)

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys, greatest first. O(log n + k) for k keys."""
        return reversed(self._contents)

    def keys(self) -> KeysView[K]:
        """Return a set-like view of the keys, in order. O(1)."""
        return SortedMapKeys(self)

    def values(self) -> ValuesView[V]:
        """Return a view of the values, in key order. O(1)."""
        return SortedMapValues(self)

    def items(self) -> ItemsView[K, V]:
        """Return a set-like view of the pairs, in key order. O(1)."""
        return SortedMapItems(self)

    def __setitem__(self, key: K, value: V, /) -> None:
        """Give `key` this value. O(log n)."""
        before = self._contents
        self._advance(before, before.set(key, value))

    def __delitem__(self, key: K, /) -> None:
        """Remove `key`, or raise `KeyError`. O(log n)."""
        before = self._contents
        self._advance(before, before.delete(key))

    @overload
    def setdefault(self: "SortedMapBuilder[K, U | None]", key: K, /) -> U | None: ...
    @overload
    def setdefault(self, key: K, default: V, /) -> V: ...
    def setdefault(self, key: Any, default: Any = None, /) -> Any:
        """Return the value of `key`, after adding `default` if it has none. O(log n)."""
        value = self._contents.get(key, MISSING)
        if value is MISSING:
            value = self[key] = default
        return value

    @overload
    def pop(self, key: K, /) -> V: ...
    @overload
    def pop(self, key: K, /, default: U) -> V | U: ...
    def pop(self, key: Any, /, default: Any = MISSING) -> Any:
        """Remove `key` and return its value, or `default` if given. O(log n)."""
        before = self._contents
        value, rest = before.pop(key, default)
        self._advance(before, rest)
        return value

    def popitem(self) -> tuple[K, V]:
        """Remove and return the pair with the greatest key. O(log n)."""
        if not self._contents:
            raise KeyError("popitem(): SortedMapBuilder is empty")
        key = self._contents.select(-1)
        return key, self.pop(key)

    def clear(self) -> None:
        """Remove everything. O(1), and the time to free it."""
        self._contents = self._contents._with(EMPTY)

    @overload
    def update(self, items: "SupportsKeysAndGetItem[K, V]", /) -> None: ...
    @overload
    def update(self, items: Iterable[tuple[K, V]], /) -> None: ...
    @overload
    def update(
        self: "SortedMapBuilder[str, V]", items: "SupportsKeysAndGetItem[str, V]", /, **named: V
    ) -> None: ...
    @overload
    def update(
        self: "SortedMapBuilder[str, V]", items: Iterable[tuple[str, V]], /, **named: V
    ) -> None: ...
    @overload
    def update(self: "SortedMapBuilder[str, V]", /, **named: V) -> None: ...
    def update(self, /, *items: Any, **named: Any) -> None:
        """Add m items, as `dict.update` does: all, or on an error none. O(m log(n + m))."""
        before = self._contents
        self._advance(before, before.update(*items, **named))

    def __ior__(  # type: ignore[misc]  # takes pairs too, as that of `dict` does
        self, items: "SupportsKeysAndGetItem[K, V] | Iterable[tuple[K, V]]", /
    ) -> "SortedMapBuilder[K, V]":
        """Do `self.update(items)`. O(m log(n + m))."""
        self.update(items)
        return self

    def __or__(self, other: Mapping[J, U], /) -> "SortedMapBuilder[K | J, V | U]":
        """Return a new builder with the items of both. O(m log(n + m))."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.build().update(other).builder()

    def __ror__(self, other: Mapping[J, U], /) -> "SortedMapBuilder[K | J, V | U]":
        """Return a new builder with the items of both. O((n + m) log(n + m))."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.build().__ror__(other).builder()

    def copy(self) -> "SortedMapBuilder[K, V]":
        """Return an independent builder with the same contents. O(1)."""
        return SortedMapBuilder(self.build())

    def __copy__(self) -> "SortedMapBuilder[K, V]":
        return self.copy()

    def __eq__(self, other: object, /) -> bool:
        """Compare as `SortedMap` does. O(n log n) at most."""
        return self.build() == (other.build() if isinstance(other, SortedMapBuilder) else other)

    def __repr__(self) -> str:
        return f"{self._contents!r}.builder()"

    def __reduce__(self) -> tuple[object, ...]:
        # The items are set afterwards, so that a builder may hold itself.
        return SortedMapBuilder, (self._contents._with(EMPTY),), None, None, self._pairs(False)

    def _values(self, reverse: bool) -> Iterator[Any]:
        return self._contents._values(reverse)

    def _pairs(self, reverse: bool) -> Iterator[Any]:
        return self._contents._pairs(reverse)

    def _advance(self, before: "SortedMap[K, V]", after: "SortedMap[Any, Any]") -> None:
        # Storing `after` would silently undo what a key's `__lt__` or an iterator did meanwhile.
        if self._contents is not before:
            raise RuntimeError("SortedMapBuilder was changed in the middle of another change")
        self._contents = after
