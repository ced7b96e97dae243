# build: compile
"""`MapBuilder`: a mutable map that copies a shared node once, and then changes it in place."""

from collections.abc import (
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    MutableMapping,
    ValuesView,
)
from typing import TYPE_CHECKING, Any, Final, TypeVar, cast, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, is_same
from persist._conventions._repr import show_pairs
from persist._runtime._hashing import hash64
from persist._runtime._interrupts import pause_at
from persist.containers._map._node import (
    Node,
    entry_count,
    hash_at,
    key_at,
)
from persist.containers._map._order import (
    KEYS,
)
from persist.containers._map._trie import (
    ABSENT,
    EMPTY,
    holder_of,
    new_owner,
)
from persist.containers._map._views import MapItems, MapKeys, MapValues
from persist.containers._one_by_one import is_inert, pairs_in

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem

    from persist.containers._map._map import Map


K = TypeVar("K")
V = TypeVar("V")
J = TypeVar("J")
U = TypeVar("U")

MAX_LOOKUPS: Final = 8


@final
class MapBuilder(MutableMapping[K, V]):
    """A mutable copy of a `Map`, with the interface of `dict`. `Map.builder()` makes one.

    >>> from persist import Map
    >>> builder = Map(a=1).builder()
    >>> builder["b"] = 2
    >>> del builder["a"]
    >>> builder.build()
    Map({'b': 2})

    It never changes its source, or a map that it has built. Views follow later changes, but an
    iterator yields the items as they were when it was made. Threads need a lock to share one.
    """

    __slots__ = ("_source", "_contents", "_owner", "_edits")

    def __init__(self, source: "Map[K, V]", /) -> None:
        if not hasattr(source, "_next_stamp"):  # `Map` imports this module, so cannot be named
            raise TypeError(f"MapBuilder needs a Map, not {type(source).__name__}")
        # What `build` gave last, until something changes.
        self._source: Map[K, V] | None = source
        # Changed in place, and so never shown to users.
        self._contents: Map[K, V] = source._clone()
        self._owner: i64 = new_owner()
        self._edits: i64 = 0

    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], /) -> "MapBuilder[J, Any]": ...
    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], value: U, /) -> "MapBuilder[J, U]": ...
    @staticmethod
    def fromkeys(keys: Iterable[Any], value: Any = None, /) -> "MapBuilder[Any, Any]":
        """Return a builder that maps each of `keys` to `value`. O(n) expected."""
        from persist.containers._map._map import map_of_dict  # which imports this module

        return MapBuilder(map_of_dict(dict.fromkeys(keys, value)))

    def build(self) -> "Map[K, V]":
        """Return the contents as a `Map`. The builder stays usable. O(1)."""
        built = self._source
        if built is None:
            self._owner = new_owner()
            built = self._source = self._contents._clone()
        return built

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return self._contents._size

    def __getitem__(self, key: K, /) -> V:
        """Return the value of `key`, or raise `KeyError`. O(log n) expected."""
        return self._contents[key]

    @overload
    def get(self, key: K, /) -> V | None: ...
    @overload
    def get(self, key: K, /, default: U) -> V | U: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """Return the value of `key`, or `default`. O(log n) expected."""
        return self._contents.get(key, default)

    def __contains__(self, key: object, /) -> bool:
        """Say whether `key` is present. O(log n) expected."""
        return key in self._contents

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys in insertion order. O(log n) for the first few, and O(n) for all."""
        return self.build()._parts(KEYS, 1)

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys, newest first. O(log n) for the first few, and O(n) for all."""
        return self.build()._parts(KEYS, -1)

    def keys(self) -> KeysView[K]:
        """Return a set-like view of the keys. O(1)."""
        return cast("KeysView[K]", MapKeys(self, self.build))

    def values(self) -> ValuesView[V]:
        """Return a view of the values. O(1)."""
        return cast("ValuesView[V]", MapValues(self, self.build))

    def items(self) -> ItemsView[K, V]:
        """Return a set-like view of the pairs. O(1)."""
        return cast("ItemsView[K, V]", MapItems(self, self.build))

    def __setitem__(self, key: K, value: V, /) -> None:
        """Give `key` this value. O(log n) expected."""
        self._set(hash64(key), key, value)

    def __delitem__(self, key: K, /) -> None:
        """Remove `key`, or raise `KeyError`. O(log n) expected."""
        self.pop(key)

    @overload
    def setdefault(self: "MapBuilder[K, U | None]", key: K, /) -> U | None: ...
    @overload
    def setdefault(self, key: K, default: V, /) -> V: ...
    def setdefault(self, key: Any, default: Any = None, /) -> Any:
        """Return the value of `key`, after adding `default` if it has none. O(log n) expected."""
        hashed = hash64(key)
        node, index = self._locate(hashed, key)
        if index != ABSENT:
            return self._contents._value(node, index)
        self._store(hashed, key, default, ABSENT)
        return default

    @overload
    def pop(self, key: K, /) -> V: ...
    @overload
    def pop(self, key: K, /, default: U) -> V | U: ...
    def pop(self, key: Any, /, default: Any = MISSING) -> Any:
        """Remove `key` and return its value, or `default` if given. O(log n) expected."""
        node, index = self._locate(hash64(key), key)
        if index != ABSENT:
            return self._take(node, index)[1]
        if default is MISSING:
            raise KeyError(key)
        return default

    def popitem(self) -> tuple[K, V]:
        """Remove and return the newest pair. O(log n) expected."""
        if not self._contents._size:
            raise KeyError("popitem(): MapBuilder is empty")
        node, index = self._contents._end("popitem", -1)
        return self._take(node, index)

    def clear(self) -> None:
        """Remove everything. O(1), and the time to free it."""
        if self._contents._size:
            self._become(self._contents.clear())

    @overload
    def update(self, items: "SupportsKeysAndGetItem[K, V]", /) -> None: ...
    @overload
    def update(self, items: Iterable[tuple[K, V]], /) -> None: ...
    @overload
    def update(
        self: "MapBuilder[str, V]", items: "SupportsKeysAndGetItem[str, V]", /, **named: V
    ) -> None: ...
    @overload
    def update(
        self: "MapBuilder[str, V]", items: Iterable[tuple[str, V]], /, **named: V
    ) -> None: ...
    @overload
    def update(self: "MapBuilder[str, V]", /, **named: V) -> None: ...
    def update(self, /, *items: Any, **named: Any) -> None:
        """Add m items, as `dict.update` does, but none if it raises. O(m log n) expected."""
        before = self.build()
        try:
            if len(items) == 1 and not is_inert(items[0]):
                for step, pair in enumerate(pairs_in(items[0])):
                    self._set(hash64(pair[0]), pair[0], pair[1])
                    pause_at(step)
                items = ()
            for step, entry in enumerate(self._contents._incoming_arguments(items, named)):
                self._set(entry.hash, entry.key, entry.value)
                pause_at(step)
        except BaseException:
            self._become(before)
            raise

    def __ior__(  # type: ignore[misc]  # takes pairs too, as that of `dict` does
        self, items: "SupportsKeysAndGetItem[K, V] | Iterable[tuple[K, V]]", /
    ) -> "MapBuilder[K, V]":
        """Do `self.update(items)`. O(m log n) expected."""
        self.update(items)
        return self

    @overload
    def __or__(self, other: dict[J, U], /) -> "MapBuilder[K | J, V | U]": ...
    @overload
    def __or__(self, other: Mapping[J, U], /) -> "MapBuilder[K | J, V | U]": ...
    def __or__(self, other: Mapping[Any, Any], /) -> Any:
        """Return a new builder with the items of both. O(m log n) expected."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.build().update(other).builder()

    @overload
    def __ror__(self, other: dict[J, U], /) -> "MapBuilder[K | J, V | U]": ...
    @overload
    def __ror__(self, other: Mapping[J, U], /) -> "MapBuilder[K | J, V | U]": ...
    def __ror__(self, other: Mapping[Any, Any], /) -> Any:
        """Return a new builder with the items of both. O(m + n log m) expected."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.build().__ror__(other).builder()

    def copy(self) -> "MapBuilder[K, V]":
        """Return an independent builder with the same contents. O(1)."""
        return MapBuilder(self.build())

    def __copy__(self) -> "MapBuilder[K, V]":
        return self.copy()

    def __eq__(self, other: object, /) -> bool:
        """Compare as `Map` does. O(n) expected.

        Parts that the two share in memory are skipped.
        """
        return self.build() == (other.build() if isinstance(other, MapBuilder) else other)

    def __repr__(self) -> str:
        return f"Map({{{show_pairs(self.items())}}}).builder()"

    def __reduce__(self) -> tuple[object, ...]:
        # The items are set afterwards, so that a builder may hold itself.
        return MapBuilder, (type(self._contents)(),), None, None, iter(self.items())

    def _locate(self, hashed: i64, key: object) -> tuple[Node, i64]:
        edits = self._edits
        found = self._contents._locate(hashed, key)
        return found if edits == self._edits else self._locate_while_changing(hashed, key)

    def _locate_while_changing(self, hashed: i64, key: Any) -> tuple[Node, i64]:
        """A key's `__eq__` has changed the builder. Compare until the keys with this hash stay."""
        for _ in range(MAX_LOOKUPS):
            before = self._keys_with(hashed)
            matches = [place for place in before if place[0] is key or place[0] == key][:1]
            after = self._keys_with(hashed)
            if [id(place[0]) for place in before] == [id(place[0]) for place in after]:
                for stored, node, index in after:
                    if matches and stored is matches[0][0]:
                        return node, index
                return EMPTY, ABSENT
        raise RuntimeError("MapBuilder keeps changing while its keys are compared")

    def _keys_with(self, hashed: i64) -> list[tuple[Any, Node, int]]:
        """List the keys that have this hash, with their locations."""
        contents = self._contents
        if contents._root is None:
            return [
                (e.key, EMPTY, int(2 * e.stamp + 1))
                for e in contents._entries()
                if e.hash == hashed
            ]
        node = holder_of(contents._root, hashed)[0]
        found: list[tuple[Any, Node, int]] = []
        for index in range(entry_count(node)):
            if hash_at(node, index) == hashed:
                found.append((key_at(node, index), node, index))
        return found

    # Freeing a key or a value can run its `__del__`, so these hold the old ones until they end.

    def _set(self, hashed: i64, key: object, value: object) -> None:
        node, index = self._locate(hashed, key)
        held = [] if index == ABSENT else [self._contents._value(node, index)]
        if not held or not is_same(held[0], value):
            self._store(hashed, key, value, index)
        held.clear()

    def _store(self, hashed: i64, key: object, value: object, index: i64) -> None:
        self._edits += 1
        self._contents._store(hashed, key, value, index, self._owner)
        self._source = None

    def _take(self, node: Node, index: i64) -> tuple[Any, Any]:
        contents = self._contents
        pair = contents._key(node, index), contents._value(node, index)
        self._edits += 1
        contents._drop(node, index, self._owner)
        self._source = None
        return pair

    def _become(self, other: "Map[K, V]") -> None:
        held = [self._contents._clone(), self._source]
        self._edits += 1
        self._contents._become(other)
        self._owner = new_owner()
        self._source = other
        held.clear()
