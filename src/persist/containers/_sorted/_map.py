# build: compile
"""`SortedMap`: a mapping on the search tree."""

from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Final, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, item_position
from persist._conventions._repr import show, show_pairs
from persist._runtime._collector import settle
from persist._runtime._interpreter import nested_hash
from persist.containers._map._map import Map, map_of_dict
from persist.containers._sorted._keys import less
from persist.containers._sorted._map_builder import SortedMapBuilder
from persist.containers._sorted._map_items import (
    KeyFunction,
    put_items,
    put_pairs,
    read_pairs,
    resolver,
    trees_equal,
    unzip,
)
from persist.containers._sorted._map_views import SortedMapItems, SortedMapKeys, SortedMapValues
from persist.containers._sorted._ranges import iterate
from persist.containers._sorted._seams import join, split
from persist.containers._sorted._tree import (
    EMPTY,
    WIDTH,
    Node,
    find,
    neighbour,
    put,
    rank,
    remove,
    select,
)
from persist.containers._sorted._walk import flattened, unshared

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem

K = TypeVar("K")
V = TypeVar("V", covariant=True)
J = TypeVar("J")
U = TypeVar("U")

NOT_HASHED: Final = -1
KEY_OF_PAIR: Final = itemgetter(0)
VALUE_OF_PAIR: Final = itemgetter(1)


@final
class SortedMap(Mapping[K, V]):
    """An immutable mapping in key order. It is made like a `dict`, in O(n log n).

    >>> from persist import SortedMap
    >>> prices = SortedMap({30: "c", 10: "a"}).set(20, "b")
    >>> prices
    SortedMap({10: 'a', 20: 'b', 30: 'c'})
    >>> prices.floor(25), prices.rank(25), list(prices.irange(10, 30))
    (20, 2, [10, 20])

    Keys are ordered by `<`, on the results of `key` if that is given, and need not be hashable. Two
    keys count as the same key if neither is less than the other. Adding a key that cannot be
    compared raises `TypeError`. Adding a NaN, or another key that has no place in the order, raises
    `ValueError`. Lookups and removals treat such a key as absent.

    Costs are worst case, so they hold on any version, however often it is reused.
    """

    __slots__ = ("_root", "_key", "_hash")

    @overload
    def __init__(self, /, *, key: Callable[[K], Any] | None = None) -> None: ...
    @overload
    def __init__(
        self: "SortedMap[str, U]", /, *, key: Callable[[str], Any] | None = None, **named: U
    ) -> None: ...
    @overload
    def __init__(
        self, items: "SupportsKeysAndGetItem[K, V]", /, *, key: Callable[[K], Any] | None = None
    ) -> None: ...
    @overload
    def __init__(
        self, items: Iterable[tuple[K, V]], /, *, key: Callable[[K], Any] | None = None
    ) -> None: ...
    @overload
    def __init__(
        self: "SortedMap[str, U]",
        items: "SupportsKeysAndGetItem[str, U] | Iterable[tuple[str, U]]",
        /,
        *,
        key: Callable[[str], Any] | None = None,
        **named: U,
    ) -> None: ...
    def __init__(self, /, *items: Any, **named: Any) -> None:
        # mypyc cannot compile an overloaded constructor that has a named parameter.
        key = named.pop("key", None) if named else None
        if key is not None and not callable(key):
            raise TypeError(f"key must be a function or None, not {type(key).__name__}")
        self._root: Node = EMPTY
        self._key: KeyFunction | None = key
        self._hash: i64 = NOT_HASHED
        if items or named:
            self._root = self._updated("SortedMap", items, named)
        settle(self)

    @overload
    @staticmethod
    def fromkeys(
        keys: Iterable[J], /, *, key: Callable[[J], Any] | None = None
    ) -> "SortedMap[J, None]": ...
    @overload
    @staticmethod
    def fromkeys(
        keys: Iterable[J], value: U, /, *, key: Callable[[J], Any] | None = None
    ) -> "SortedMap[J, U]": ...
    @staticmethod
    def fromkeys(
        keys: Iterable[Any], value: Any = None, /, *, key: Any = None
    ) -> "SortedMap[Any, Any]":
        """Map each of `keys` to `value`. O(n log n)."""
        return _map_of_pairs([(each, value) for each in keys], key)

    @property
    def key(self) -> Callable[[K], Any] | None:
        """The function whose results order the keys, or `None`. O(1)."""
        return self._key

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return self._root.size

    def __getitem__(self, key: K, /) -> V:
        """Return the value of `key`, or raise `KeyError`. O(log n)."""
        value: V = self._find(key)
        if value is MISSING:
            raise KeyError(key)
        return value

    @overload
    def get(self, key: K, /) -> V | None: ...
    @overload
    def get(self, key: K, /, default: U) -> V | U: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """Return the value of `key`, or `default`. O(log n)."""
        value = self._find(key)
        return default if value is MISSING else value

    def __contains__(self, key: object, /) -> bool:
        """Say whether `key` is present. O(log n)."""
        return self._find(key) is not MISSING

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys, least first. O(log n + k) for k keys."""
        return self._keys(0, self._root.size, False)

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys, greatest first. O(log n + k) for k keys."""
        return self._keys(0, self._root.size, True)

    def keys(self) -> KeysView[K]:
        """Return a set-like view of the keys, in order. O(1)."""
        return SortedMapKeys(self)

    def values(self) -> ValuesView[V]:
        """Return a view of the values, in key order. O(1)."""
        return SortedMapValues(self)

    def items(self) -> ItemsView[K, V]:
        """Return a set-like view of the pairs, in key order. O(1)."""
        return SortedMapItems(self)

    @overload
    def floor(self, key: K) -> K: ...
    @overload
    def floor(self, key: K, default: U) -> K | U: ...
    def floor(self, key: Any, default: Any = MISSING) -> Any:
        """Return the greatest key at or below `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return self._neighbour(key, default, above=False, inclusive=True)

    @overload
    def ceiling(self, key: K) -> K: ...
    @overload
    def ceiling(self, key: K, default: U) -> K | U: ...
    def ceiling(self, key: Any, default: Any = MISSING) -> Any:
        """Return the least key at or above `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return self._neighbour(key, default, above=True, inclusive=True)

    @overload
    def lower(self, key: K) -> K: ...
    @overload
    def lower(self, key: K, default: U) -> K | U: ...
    def lower(self, key: Any, default: Any = MISSING) -> Any:
        """Return the greatest key below `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return self._neighbour(key, default, above=False, inclusive=False)

    @overload
    def higher(self, key: K) -> K: ...
    @overload
    def higher(self, key: K, default: U) -> K | U: ...
    def higher(self, key: Any, default: Any = MISSING) -> Any:
        """Return the least key above `key`. O(log n).

        If there is none, return `default`, or raise `KeyError` if no default is given.
        """
        return self._neighbour(key, default, above=True, inclusive=False)

    def rank(self, key: K) -> int:
        """Count the keys below `key`, which need not be present. O(log n)."""
        return rank(self._root, self._sort_key(key))

    def select(self, index: SupportsIndex, /) -> K:
        """Return `list(self)[index]`. O(log n)."""
        leaf, slot = select(self._root, item_position(index, self._root.size, "SortedMap"))
        key: K = leaf.keys[slot] if self._key is None else leaf.items[slot][0]
        return key

    def irange(
        self, lo: K | None = None, hi: K | None = None, *, reverse: object = False
    ) -> Iterator[K]:
        """Iterate the keys from `lo` up to but not including `hi`. O(log n + k) for k keys.

        `None` leaves an end open. `reverse` gives the same keys, greatest first.
        """
        start: i64 = 0 if lo is None else rank(self._root, self._sort_key(lo))
        stop: i64 = self._root.size if hi is None else rank(self._root, self._sort_key(hi))
        return self._keys(start, stop, bool(reverse))

    def set(self, key: J, value: U) -> "SortedMap[K | J, V | U]":
        """Return a version in which `key` has `value`. O(log n).

        As in a `dict`, an existing key keeps the original key object.
        """
        item: object = value if self._key is None else (key, value)
        return self._with(put(self._root, self._sort_key(key), item, resolver(self._key)))

    def delete(self, key: K) -> "SortedMap[K, V]":
        """Return a version without `key`, or raise `KeyError`. O(log n)."""
        rest = self.discard(key)
        if rest is self:
            raise KeyError(key)
        return rest

    def discard(self, key: K) -> "SortedMap[K, V]":
        """Return a version without `key`, which may be absent. O(log n)."""
        sought = self._sought_key(key)
        return self if sought is MISSING else self._with(remove(self._root, sought))

    @overload
    def pop(self, key: K) -> "tuple[V, SortedMap[K, V]]": ...
    @overload
    def pop(self, key: K, default: U) -> "tuple[V | U, SortedMap[K, V]]": ...
    def pop(self, key: Any, default: Any = MISSING) -> "tuple[Any, SortedMap[K, V]]":
        """Return the value of `key` and a version without it. O(log n).

        An absent key gives `(default, self)`, or `KeyError` if there is no default.
        """
        value = self._find(key)
        if value is not MISSING:
            return value, self.delete(key)
        if default is MISSING:
            raise KeyError(key)
        return default, self

    @overload
    def update(self, items: "SupportsKeysAndGetItem[J, U]", /) -> "SortedMap[K | J, V | U]": ...
    @overload
    def update(self, items: Iterable[tuple[J, U]], /) -> "SortedMap[K | J, V | U]": ...
    @overload
    def update(self, /, **named: U) -> "SortedMap[K | str, V | U]": ...
    @overload
    def update(
        self, items: "SupportsKeysAndGetItem[J, U]", /, **named: U
    ) -> "SortedMap[K | J | str, V | U]": ...
    @overload
    def update(
        self, items: Iterable[tuple[J, U]], /, **named: U
    ) -> "SortedMap[K | J | str, V | U]": ...
    def update(self, /, *items: Any, **named: Any) -> "SortedMap[Any, Any]":
        """Return a version with m more items, passed as for `dict.update`. O(m log(n + m)).

        Nodes that another `SortedMap` shares with this one are skipped.
        """
        return self._with(self._updated("update", items, named))

    @overload
    def __or__(self, other: dict[J, U], /) -> "SortedMap[K | J, V | U]": ...
    @overload
    def __or__(self, other: Mapping[J, U], /) -> "SortedMap[K | J, V | U]": ...
    def __or__(self, other: Mapping[Any, Any], /) -> Any:
        """Return `self.update(other)`. O(m log(n + m))."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._with(self._merged(self._root, other))

    @overload
    def __ror__(self, other: dict[J, U], /) -> "SortedMap[K | J, V | U]": ...
    @overload
    def __ror__(self, other: Mapping[J, U], /) -> "SortedMap[K | J, V | U]": ...
    def __ror__(self, other: Mapping[Any, Any], /) -> Any:
        """Return `SortedMap(other, key=self.key).update(self)`. O((n + m) log(n + m))."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._with(self._merged(self._merged(EMPTY, other), self))

    def split(self, key: K) -> "tuple[SortedMap[K, V], SortedMap[K, V]]":
        """Return the maps of the keys below `key`, and of those at or above it. O(log n)."""
        below, rest = split(self._root, self._sort_key(key))
        return self._with(below), self._with(rest)

    @overload
    def join(self, other: "SortedMap[K, U]", /) -> "SortedMap[K, V | U]": ...
    @overload
    def join(self, other: "SortedMap[J, U]", /) -> "SortedMap[K | J, V | U]": ...
    def join(self, other: Any, /) -> "SortedMap[Any, Any]":
        """Return the items of two maps, one wholly below the other. O(log(n + m)).

        Raise `ValueError` if their ranges overlap, or their key functions differ.
        """
        if not isinstance(other, SortedMap):
            raise TypeError(f"join needs a SortedMap, not {type(other).__name__}")
        if self._key != other._key:
            raise ValueError("cannot join maps whose key functions differ")
        left, right = self._root, other._root
        if left.size and right.size and less(right.keys[0], left.keys[0]):
            left, right = right, left
        return self._with(join(left, right))

    def builder(self) -> SortedMapBuilder[K, V]:
        """Return a mutable copy, for a batch of changes. O(1)."""
        return SortedMapBuilder(self)

    def clear(self) -> "SortedMap[K, V]":
        """Return an empty map with the same `key`. O(1)."""
        return self._with(EMPTY) if len(self) else self

    def copy(self) -> "SortedMap[K, V]":
        """Return this map, as it cannot change. O(1)."""
        return self

    def __eq__(self, other: object, /) -> bool:
        """Compare the pairs with those of a `SortedMap`, `Map` or `dict`.

        This takes O(n), or O(n log n) if the two are not in the same order. Parts that the two
        share in memory are skipped.
        """
        if not isinstance(other, (SortedMap, Map, dict)):
            return NotImplemented
        if len(other) != len(self):
            return False
        if isinstance(other, SortedMap) and self._key == other._key:
            return trees_equal(self._root, other._root, self._key)
        try:
            root = self._merged(EMPTY, other)
        except (TypeError, ValueError, AttributeError, LookupError):
            return False  # it has a key that this order, or its key function, has no place for
        return root.size == self._root.size and trees_equal(self._root, root, self._key)

    def __hash__(self) -> int:
        """Hash as the equal `Map` does. O(n) expected the first time, then O(1)."""
        if self._hash == NOT_HASHED:
            self._hash = nested_hash(map_of_dict(dict(self._pairs(False))))
        return self._hash

    def __repr__(self) -> str:
        parts = [f"{{{show_pairs(self._pairs(False))}}}"] if self._root.size else []
        if self._key is not None:
            parts.append(f"key={show(self._key)}")
        return f"SortedMap({', '.join(parts)})"

    def __reduce__(self) -> tuple[object, ...]:
        make: object = SortedMap if self._key is None else partial(SortedMap, key=self._key)
        return make, (list(self._pairs(False)),)

    def __copy__(self) -> "SortedMap[K, V]":
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> "SortedMap[K, V]":
        # Going through `__reduce__` takes too many frames a level for deep nesting.
        from copy import deepcopy

        pairs = [(deepcopy(key, memo), deepcopy(value, memo)) for key, value in self._pairs(False)]
        # A value that holds this map has made a copy of it already.
        copied: SortedMap[K, V] = (
            memo[id(self)] if id(self) in memo else _map_of_pairs(pairs, self._key)
        )
        return copied

    def _sort_key(self, key: object) -> object:
        order = self._key
        return key if order is None else order(key)

    def _sought_key(self, key: object) -> object:
        """Return the sort key, or `MISSING` if `key` is of a type that the function refuses."""
        try:
            return self._sort_key(key)
        except TypeError:
            return MISSING

    def _find(self, key: object) -> Any:
        sought = self._sought_key(key)
        item: Any = MISSING if sought is MISSING else find(self._root, sought)
        return item if self._key is None or item is MISSING else item[1]

    def _neighbour(self, key: object, default: object, above: bool, inclusive: bool) -> Any:
        found = neighbour(self._root, self._sort_key(key), above, inclusive, self._key is None)
        if found is not MISSING:
            return found if self._key is None else found[0]
        if default is MISSING:
            raise KeyError(key)
        return default

    def _keys(self, start: i64, stop: i64, reverse: bool) -> Iterator[Any]:
        found = iterate(self._root, start, stop, reverse, self._key is None)
        return found if self._key is None else map(KEY_OF_PAIR, found)

    def _values(self, reverse: bool) -> Iterator[Any]:
        items = iterate(self._root, 0, self._root.size, reverse, False)
        return items if self._key is None else map(VALUE_OF_PAIR, items)

    def _pairs(self, reverse: bool) -> Iterator[Any]:
        items = iterate(self._root, 0, self._root.size, reverse, False)
        if self._key is not None:
            return items
        return zip(self._keys(0, self._root.size, reverse), items)  # noqa: B905

    def _with(self, root: Node) -> "SortedMap[Any, Any]":
        if root is self._root:
            return self
        result: SortedMap[Any, Any] = SortedMap()
        result._root = root
        result._key = self._key
        settle(result)
        return result

    def _updated(self, caller: str, items: tuple[Any, ...], named: dict[str, Any]) -> Node:
        if len(items) > 1:
            raise TypeError(f"{caller} expected at most 1 argument, got {len(items)}")
        root = self._merged(self._root, items[0]) if items else self._root
        return self._merged(root, named) if named else root

    def _merged(self, root: Node, source: Any) -> Node:
        """Put the pairs of `source` into `root`, a tree in this map's order."""
        if isinstance(source, SortedMapBuilder):
            source = source.build()
        keys: list[Any] = []
        values: list[Any] = []
        if isinstance(source, SortedMap) and source._key == self._key:
            if not root.size:
                return source._root
            # Finding shared nodes can read both trees, which a small source does not repay.
            if source._root.size * WIDTH < root.size:
                incoming = flattened(source._root)
            else:
                incoming = unshared(source._root, root)[0]
            return put_items(root, list(incoming.keys), list(incoming.items), resolver(self._key))
        if isinstance(source, (SortedMap, Map)):
            unzip(source.items(), keys, values)
        else:
            read_pairs(source, keys, values)
        return put_pairs(root, self._key, keys, values)


def _map_of_pairs(pairs: Iterable[object], key: object) -> SortedMap[Any, Any]:
    make: Any = SortedMap  # the native constructor takes no arguments
    result: SortedMap[Any, Any] = make(pairs, key=key)
    return result
