# build: compile
"""`Map`: a flat row if it has few keys and all are plain, and otherwise a hash trie.

A trie's entries are stamped with their place in insertion order. The stamps are distinct, and below
`_next_stamp`. An entry is *located* by a node and an index, or in a row by its value's place.
"""

from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from itertools import chain
from typing import TYPE_CHECKING, Any, Final, TypeVar, cast, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, is_same
from persist._conventions._repr import show_pairs
from persist._runtime._collector import settle
from persist._runtime._hashing import hash64
from persist._runtime._interrupts import pause_at
from persist._runtime._tuples import Row, bridged, replaced, row_item, row_of
from persist.containers._map._builder import MapBuilder
from persist.containers._map._bulk import new_batch, put_in_batch, trie_of
from persist.containers._map._contents import (
    collect_unshared,
    flat_digest,
    matches,
    trie_digest,
    tries_equal,
)
from persist.containers._map._flat import (
    MOST_FLAT,
    NO_PAIRS,
    flat_entries,
    is_plain,
    place_by_hash,
    place_of,
)
from persist.containers._map._node import (
    Node,
    hash_at,
    key_at,
    stamp_at,
    value_at,
)
from persist.containers._map._order import (
    KEYS,
    PAIRS,
    VALUES,
    Runs,
    end_of,
    entries_in_order,
    parts_in_order,
    sort_by_stamp,
)
from persist.containers._map._trie import (
    ABSENT,
    EMPTY,
    NOBODY,
    Entry,
    find,
    look_up,
    new_owner,
    with_entry,
    with_value,
    without_entry,
)
from persist.containers._map._views import MapItems, MapKeys, MapValues

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem

K = TypeVar("K")
V = TypeVar("V", covariant=True)
J = TypeVar("J")
U = TypeVar("U")

NOT_HASHED: Final = -1
_NONE: Final = object()  # nearer at hand than `MISSING`, which is in another library
_flatten: Final[Callable[[Iterable[Iterable[Any]]], Iterator[Any]]] = chain.from_iterable


@final
class Map(Mapping[K, V]):
    """An immutable `dict` that keeps insertion order. Create it like a `dict`, in O(n) for n keys.

    >>> from persist import Map
    >>> stock = Map(pears=2, apples=5)
    >>> stock.set("figs", 1).delete("pears")
    Map({'apples': 5, 'figs': 1})
    >>> stock == {"apples": 5, "pears": 2}
    True

    Nothing is amortised, so every cost holds on any version, however often it is reused.
    "Expected" costs assume, as those of `dict` do, that few keys have the same hash.
    """

    __slots__ = ("_pairs", "_root", "_size", "_next_stamp", "_hash")

    @overload
    def __init__(self, /) -> None: ...
    @overload
    def __init__(self: "Map[str, U]", /, **named: U) -> None: ...
    @overload
    def __init__(self, items: "SupportsKeysAndGetItem[K, V]", /) -> None: ...
    @overload
    def __init__(self, items: Iterable[tuple[K, V]], /) -> None: ...
    @overload
    def __init__(
        self: "Map[str, U]", items: "SupportsKeysAndGetItem[str, U]", /, **named: U
    ) -> None: ...
    @overload
    def __init__(self: "Map[str, U]", items: Iterable[tuple[str, U]], /, **named: U) -> None: ...
    def __init__(self, /, *items: Any, **named: Any) -> None:
        self._pairs: Row = NO_PAIRS
        self._root: Node | None = None
        self._size: i64 = 0
        self._next_stamp: i64 = 0
        self._hash: i64 = NOT_HASHED
        if items or named:
            source = _source("Map", items, named)
            if isinstance(source, Map):
                self._become(source)
            else:
                self._fill(source)
        settle(self)

    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], /) -> "Map[J, None]": ...
    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], value: U, /) -> "Map[J, U]": ...
    @staticmethod
    def fromkeys(keys: Iterable[Any], value: Any = None, /) -> "Map[Any, Any]":
        """Map each of `keys` to `value`. O(n) expected."""
        return map_of_dict(dict.fromkeys(keys, value))

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return self._size

    def __getitem__(self, key: K, /) -> V:
        """Return the value of `key`, or raise `KeyError`. O(log n) expected."""
        root = self._root
        value: V = (
            _flat_value(self._pairs, key, _NONE)
            if root is None
            else look_up(root, hash64(key), key, _NONE)
        )
        if value is _NONE:
            raise KeyError(key)
        return value

    @overload
    def get(self, key: K, /) -> V | None: ...
    @overload
    def get(self, key: K, /, default: U) -> V | U: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """Return the value of `key`, or `default`. O(log n) expected."""
        root = self._root
        if root is None:
            return _flat_value(self._pairs, key, default)
        return look_up(root, hash64(key), key, default)

    def __contains__(self, key: object, /) -> bool:
        """Say whether `key` is present. O(log n) expected."""
        return value_in(self, key) is not MISSING

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys in insertion order. O(log n) for the first few, and O(n) for all."""
        return self._parts(KEYS, 1)

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys, newest first. O(log n) for the first few, and O(n) for all."""
        return self._parts(KEYS, -1)

    def first(self) -> K:
        """Return the oldest key, or raise `KeyError` if there is none. O(log n) expected."""
        node, index = self._end("first", 1)
        key: K = self._key(node, index)
        return key

    def last(self) -> K:
        """Return the newest key, or raise `KeyError` if there is none. O(log n) expected."""
        node, index = self._end("last", -1)
        key: K = self._key(node, index)
        return key

    def keys(self) -> KeysView[K]:
        """Return a set-like view of the keys. O(1)."""
        return cast("KeysView[K]", MapKeys(self, None))

    def values(self) -> ValuesView[V]:
        """Return a view of the values. O(1)."""
        return cast("ValuesView[V]", MapValues(self, None))

    def items(self) -> ItemsView[K, V]:
        """Return a set-like view of the pairs. O(1)."""
        return cast("ItemsView[K, V]", MapItems(self, None))

    def set(self, key: J, value: U) -> "Map[K | J, V | U]":
        """Return a version in which `key` has `value`. O(log n) expected.

        As in a `dict`, an existing key keeps its position and the original key object. A new key
        goes last.
        """
        result: Map[Any, Any] = self
        root = self._root
        if root is not None:
            hashed = hash64(key)
            node, index = find(root, hashed, key)
            stamp = self._next_stamp
            if index == ABSENT:
                root = with_entry(root, 0, hashed, key, value, stamp, NOBODY)
                result = _trie_map(root, self._size + 1, stamp + 1)
            elif not is_same(value_at(node, index), value):
                root = with_value(root, 0, hashed, index, value, NOBODY)
                result = _trie_map(root, self._size, stamp)
        elif (place := place_of(self._pairs, key)) == ABSENT:
            result = self._clone()
            result._store(hash64(key), key, value, ABSENT, NOBODY)
        elif not is_same(row_item(self._pairs, place), value):
            result = _flat_map(replaced(self._pairs, place, value))
        return result

    def delete(self, key: K) -> "Map[K, V]":
        """Return a version without `key`, or raise `KeyError`. O(log n) expected."""
        node, index = self._locate(hash64(key), key)
        if index == ABSENT:
            raise KeyError(key)
        return self._without(node, index)

    def discard(self, key: K) -> "Map[K, V]":
        """Return a version without `key`, which may be absent. O(log n) expected."""
        node, index = self._locate(hash64(key), key)
        return self if index == ABSENT else self._without(node, index)

    @overload
    def pop(self, key: K) -> "tuple[V, Map[K, V]]": ...
    @overload
    def pop(self, key: K, default: U) -> "tuple[V | U, Map[K, V]]": ...
    def pop(self, key: Any, default: Any = MISSING) -> "tuple[Any, Map[K, V]]":
        """Return the value of `key` and a version without it. O(log n) expected.

        An absent key gives `(default, self)`, or `KeyError` if there is no default.
        """
        node, index = self._locate(hash64(key), key)
        if index != ABSENT:
            return self._value(node, index), self._without(node, index)
        if default is MISSING:
            raise KeyError(key)
        return default, self

    def popitem(self, last: object = True) -> "tuple[tuple[K, V], Map[K, V]]":
        """Return the newest pair, or the oldest if not `last`, and a version without it.

        An empty map raises `KeyError`. O(log n) expected.
        """
        node, index = self._end("popitem", -1 if last else 1)
        return (self._key(node, index), self._value(node, index)), self._without(node, index)

    @overload
    def update(self, items: "SupportsKeysAndGetItem[J, U]", /) -> "Map[K | J, V | U]": ...
    @overload
    def update(self, items: Iterable[tuple[J, U]], /) -> "Map[K | J, V | U]": ...
    @overload
    def update(self, /, **named: U) -> "Map[K | str, V | U]": ...
    @overload
    def update(
        self, items: "SupportsKeysAndGetItem[J, U]", /, **named: U
    ) -> "Map[K | J | str, V | U]": ...
    @overload
    def update(self, items: Iterable[tuple[J, U]], /, **named: U) -> "Map[K | J | str, V | U]": ...
    def update(self, /, *items: Any, **named: Any) -> "Map[Any, Any]":
        """Return a version with m more items, passed as for `dict.update`. O(m log n) expected.

        Nodes that another `Map` shares with this one are skipped.
        """
        return self._merge(_source("update", items, named))

    @overload
    def __or__(self, other: dict[J, U], /) -> "Map[K | J, V | U]": ...
    @overload
    def __or__(self, other: Mapping[J, U], /) -> "Map[K | J, V | U]": ...
    def __or__(self, other: Mapping[Any, Any], /) -> Any:
        """Return `self.update(other)`. O(m log n) expected."""
        if not _is_mapping(other):
            return NotImplemented
        return self._merge(_as_source(other))

    @overload
    def __ror__(self, other: dict[J, U], /) -> "Map[K | J, V | U]": ...
    @overload
    def __ror__(self, other: Mapping[J, U], /) -> "Map[K | J, V | U]": ...
    def __ror__(self, other: Mapping[Any, Any], /) -> Any:
        """Return `Map(other).update(self)`. O(m + n log m) expected."""
        if not _is_mapping(other):
            return NotImplemented
        return _as_map(_as_source(other))._merge(self)

    def builder(self) -> MapBuilder[K, V]:
        """Return a mutable copy, for a batch of changes. O(1)."""
        return MapBuilder(self)

    def clear(self) -> "Map[K, V]":
        """Return an empty map. O(1)."""
        return map_of_dict({}) if self._size else self

    def copy(self) -> "Map[K, V]":
        """Return this map, as it cannot change. O(1)."""
        return self

    def __eq__(self, other: object, /) -> bool:
        """Compare with a `Map` or `dict`, in any order. O(n) expected.

        Parts that the two share in memory are skipped.
        """
        if isinstance(other, Map):
            if self._size != other._size:
                return False
            if self._root is not None and other._root is not None:
                return tries_equal(self._root, other._root)
            flat, rest = (self, other) if self._root is None else (other, self)
            pairs = flat._pairs
            for index in range(flat._size):
                value = value_in(rest, row_item(pairs, 2 * index))
                if value is MISSING or not matches(row_item(pairs, 2 * index + 1), value):
                    return False
            return True
        if isinstance(other, dict):
            if self._size != len(other):
                return False
            for key, item in other.items():
                value = value_in(self, key)
                if value is MISSING or not matches(value, item):
                    return False
            return True
        return NotImplemented

    def __hash__(self) -> int:
        """Hash the pairs, in any order. O(n), but O(log n) for each edit since a hashed version."""
        if self._hash == NOT_HASHED:
            root = self._root
            self._hash = flat_digest(self._pairs) if root is None else trie_digest(root)
        return self._hash

    def __repr__(self) -> str:
        return f"Map({{{show_pairs(self.items())}}})" if self._size else "Map()"

    def __reduce__(self) -> tuple[object, ...]:
        return Map, (dict_of_map(self),)

    def __reduce_ex__(self, protocol: object, /) -> tuple[object, ...]:
        return Map, (dict_of_map(self),)  # spares `pickle` two lookups for each map

    def __copy__(self) -> "Map[K, V]":
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> "Map[K, V]":
        # Going through `__reduce__` takes too many frames a level for deep nesting.
        from copy import deepcopy

        items = {}
        for key, value in self.items():
            items[deepcopy(key, memo)] = deepcopy(value, memo)
        # A value that holds this map has made a copy of it already.
        copied: Map[K, V] = memo[id(self)] if id(self) in memo else map_of_dict(items)
        return copied

    def _locate(self, hashed: i64, key: object) -> tuple[Node, i64]:
        root = self._root
        if root is None:
            return EMPTY, place_by_hash(self._pairs, hashed, key)
        return find(root, hashed, key)

    def _end(self, caller: str, sign: i64) -> tuple[Node, i64]:
        if not self._size:
            raise KeyError(f"{caller}(): the map is empty")
        root = self._root
        if root is None:
            return EMPTY, 1 if sign > 0 else 2 * self._size - 1
        return end_of(root, sign)

    def _key(self, node: Node, index: i64) -> Any:
        return row_item(self._pairs, index - 1) if self._root is None else key_at(node, index)

    def _value(self, node: Node, index: i64) -> Any:
        return row_item(self._pairs, index) if self._root is None else value_at(node, index)

    def _trie(self) -> Node:
        return EMPTY if self._root is None else self._root

    def _parts(self, wanted: i64, sign: i64) -> Iterator[Any]:
        """Iterate the keys, the values, or the two in turn."""
        root, pairs = self._root, self._pairs
        if root is not None:
            return _flatten(Runs(root, self._size, wanted, sign))
        if wanted == PAIRS and sign > 0:
            return iter(pairs)
        parts: list[Any] = []
        for step in range(self._size):
            index = 2 * (step if sign > 0 else self._size - 1 - step)
            if wanted & KEYS:
                parts.append(row_item(pairs, index))
            if wanted & VALUES:
                parts.append(row_item(pairs, index + 1))
        return iter(parts)

    def _entries(self) -> list[Entry]:
        return flat_entries(self._pairs) if self._root is None else entries_in_order(self._root)

    def _clone(self) -> "Map[K, V]":
        result: Map[K, V] = Map()
        result._become(self)
        return result

    def _without(self, node: Node, index: i64) -> "Map[K, V]":
        result = self._clone()
        result._drop(node, index, NOBODY)
        return result

    def _merge(self, source: "Source") -> "Map[Any, Any]":
        if not self._size:
            return _as_map(source) if source else self
        result = self._clone()
        owner = new_owner()
        for step, entry in enumerate(self._incoming(source)):
            node, index = result._locate(entry.hash, entry.key)
            if index == ABSENT or not is_same(result._value(node, index), entry.value):
                result._store(entry.hash, entry.key, entry.value, index, owner)
            pause_at(step)
        return self if result._root is self._root and result._pairs is self._pairs else result

    def _incoming(self, source: "Source") -> list[Entry]:
        """List, in order, the items of `source` that might change this map."""
        if not isinstance(source, Map):
            return _entries_of_dict(source)
        if source._root is None:
            return source._entries()
        entries: list[Entry] = []
        collect_unshared(source._root, self._trie(), entries)
        return sort_by_stamp(entries, source._next_stamp)

    def _incoming_arguments(self, items: tuple[Any, ...], named: dict[str, Any]) -> list[Entry]:
        return self._incoming(_source("update", items, named))

    # The rest change the map, so they are only for one that no user has seen.

    def _become(self, other: "Map[Any, Any]") -> None:
        self._pairs = other._pairs
        self._root = other._root
        self._size = other._size
        self._next_stamp = other._next_stamp
        settle(self)

    def _fill(self, items: dict[Any, Any]) -> None:
        if len(items) <= MOST_FLAT:
            parts: list[Any] = []
            for key, value in items.items():
                if not is_plain(key):
                    break
                parts.append(key)
                parts.append(value)
            else:
                self._flatten(row_of(parts))
                return
        room: i64 = len(items)
        batch = new_batch(room)
        size: i64 = 0
        for key, value in items.items():
            if size == room:  # a key's `__hash__` has replaced another
                raise RuntimeError("dictionary keys changed during iteration")
            put_in_batch(batch, size, hash64(key), key, value)
            size += 1
        self._plant(batch, size)

    def _flatten(self, pairs: Row) -> None:
        self._pairs = pairs
        self._root = None
        self._size = self._next_stamp = len(pairs) >> 1
        settle(self)

    def _plant(self, batch: Node, size: i64) -> None:
        self._root = trie_of(batch, size)
        self._pairs = NO_PAIRS
        self._size = self._next_stamp = size
        settle(self)

    def _plant_pairs(self, pairs: Row) -> None:
        """Become the trie of keys and values in turn. The keys are distinct."""
        size: i64 = len(pairs) >> 1
        batch = new_batch(size)
        for index in range(size):
            key = row_item(pairs, 2 * index)
            put_in_batch(batch, index, hash64(key), key, row_item(pairs, 2 * index + 1))
        self._plant(batch, size)

    def _store(self, hashed: i64, key: object, value: object, index: i64, owner: i64) -> None:
        """`index` is what `_locate` gave."""
        if self._root is None:
            pairs = self._pairs
            if index != ABSENT:
                self._flatten(replaced(pairs, index, value))
                return
            if self._size < MOST_FLAT and is_plain(key):
                self._flatten(bridged(pairs, len(pairs), row_of([key, value]), NO_PAIRS, 0))
                return
            self._plant_pairs(pairs)
        if index != ABSENT:
            self._root = with_value(self._trie(), 0, hashed, index, value, owner)
        else:
            self._root = with_entry(self._trie(), 0, hashed, key, value, self._next_stamp, owner)
            self._next_stamp += 1
            self._size += 1
        settle(self)

    def _drop(self, node: Node, index: i64, owner: i64) -> None:
        root = self._root
        if root is None:
            self._flatten(bridged(self._pairs, index - 1, NO_PAIRS, self._pairs, index + 1))
            return
        stamp = stamp_at(node, index)
        self._root = root = without_entry(root, 0, hash_at(node, index), index, stamp, owner)
        self._size -= 1
        if stamp == self._next_stamp - 1:
            self._next_stamp = stamp
        if self._size <= MOST_FLAT:
            self._flatten_if_plain()

    def _flatten_if_plain(self) -> None:
        parts: list[Any] = []
        for entry in self._entries():
            if not is_plain(entry.key):
                return
            parts.append(entry.key)
            parts.append(entry.value)
        self._flatten(row_of(parts))


Source = Map[Any, Any] | dict[Any, Any]


def value_in(mapping: Map[Any, Any], key: object) -> Any:
    """Return the value of `key`, or `MISSING`."""
    root = mapping._root
    if root is None:
        return _flat_value(mapping._pairs, key, MISSING)
    return look_up(root, hash64(key), key, MISSING)


def _flat_value(pairs: Row, key: object, default: object) -> Any:
    place = place_of(pairs, key)
    return default if place == ABSENT else row_item(pairs, place)


def _flat_map(pairs: Row) -> Map[Any, Any]:
    result: Map[Any, Any] = Map()
    result._flatten(pairs)
    return result


def _trie_map(root: Node, size: i64, next_stamp: i64) -> Map[Any, Any]:
    result: Map[Any, Any] = Map()
    result._root = root
    result._size = size
    result._next_stamp = next_stamp
    settle(result)
    return result


def as_trie(mapping: Map[Any, Any]) -> Map[Any, Any]:
    """Return the same pairs as a trie, whatever their number. It is not for users."""
    if mapping._root is not None:
        return mapping
    result: Map[Any, Any] = Map()
    result._plant_pairs(mapping._pairs)
    return result


def map_of_dict(items: dict[Any, Any]) -> Map[Any, Any]:
    """Return `Map(items)`, without the cost of sorting out arguments."""
    result: Map[Any, Any] = Map()
    result._fill(items)
    return result


def map_of_parts(parts: list[Any]) -> Map[Any, Any]:
    """Make a map of keys and values in turn. The keys are distinct."""
    size: i64 = len(parts) >> 1
    plain: i64 = 0
    while plain < size and size <= MOST_FLAT and is_plain(parts[2 * plain]):
        plain += 1
    if plain == size:
        return _flat_map(row_of(parts))
    result: Map[Any, Any] = Map()
    result._plant_pairs(row_of(parts))
    return result


def parts_of_map(source: Map[Any, Any]) -> Row:
    """Return the keys and values in turn."""
    root = source._root
    return source._pairs if root is None else row_of(parts_in_order(root, source._size, PAIRS, 1))


def dict_of_map(source: Map[Any, Any]) -> dict[Any, Any]:
    """Return `dict(source)`, without looking up each key."""
    parts = parts_of_map(source)
    items: dict[Any, Any] = {}
    for index in range(source._size):
        items[row_item(parts, 2 * index)] = row_item(parts, 2 * index + 1)
    return items


def _entries_of_dict(items: dict[Any, Any]) -> list[Entry]:
    entries: list[Entry] = []
    stamp: i64 = 0
    for key, value in items.items():
        entries.append(Entry(hash64(key), key, value, stamp))
        pause_at(stamp)
        stamp += 1  # noqa: SIM113 (a machine integer)
    return entries


def _source(caller: str, items: tuple[Any, ...], named: dict[str, Any]) -> Source:
    """Read the arguments of `dict`. Those that are a `Map` or a `dict` already are not copied."""
    if not items:
        return named
    if len(items) > 1:
        raise TypeError(f"{caller} expected at most 1 argument, got {len(items)}")
    source = _as_source(items[0])
    if not named:
        return source
    return _as_map(source)._merge(named)


def _as_source(items: Any) -> Source:
    if type(items) is dict or isinstance(items, Map):
        return items
    if isinstance(items, MapBuilder):
        return items.build()
    return dict(items)


def _as_map(source: Source) -> Map[Any, Any]:
    return source if isinstance(source, Map) else map_of_dict(source)


def _is_mapping(value: object) -> bool:
    return isinstance(value, (Map, dict, Mapping))
