# build: compile
"""`Trie`: a mapping in key order that answers questions about prefixes."""

from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from itertools import islice
from typing import TYPE_CHECKING, Any, Final, SupportsIndex, TypeVar, final, overload

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, to_int
from persist._conventions._repr import show_pairs
from persist._runtime._collector import settle
from persist._runtime._interpreter import nested_hash
from persist.containers import Map, SortedMap
from persist.containers._shared import map_of_dict
from persist.strings._trie._builder import TrieBuilder
from persist.strings._trie._compare import differences, equal
from persist.strings._trie._fuzzy import near_keys
from persist.strings._trie._nodes import (
    KEY,
    NO_VALUE,
    VALUE,
    Node,
    Walk,
    cut,
    find,
    keys_along,
    put,
    put_all,
    same_kind,
    size_of,
    subtree,
)
from persist.strings._trie._views import TrieItems, TrieKeys, TrieValues

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem


K = TypeVar("K")
J = TypeVar("J")
V = TypeVar("V", covariant=True)
U = TypeVar("U")

NOT_HASHED: Final = -1


@final
class Trie(Mapping[K, V]):
    """An immutable, sorted mapping that can search its keys by prefix.

    >>> from persist.strings import Trie
    >>> words = Trie(tea=1, ten=2, to=3)
    >>> words.set("te", 0).with_prefix("te")
    Trie({'te': 0, 'tea': 1, 'ten': 2})
    >>> words.longest_prefix("tension")
    'ten'

    You make one as you would a `dict`. The keys must be all `str`, all `bytes` or all tuples.

    Making a trie takes time linear in the total length of its keys. The costs count letters. Where
    keys branch apart, choosing a branch also takes time logarithmic in the size of the alphabet.
    All costs are for the worst case, even if you update the same old version many times.
    """

    __slots__ = ("_root", "_hash")

    @overload
    def __init__(self, /) -> None: ...
    @overload
    def __init__(self: "Trie[str, U]", /, **named: U) -> None: ...
    @overload
    def __init__(self, items: "SupportsKeysAndGetItem[K, V]", /) -> None: ...
    @overload
    def __init__(self, items: Iterable[tuple[K, V]], /) -> None: ...
    @overload
    def __init__(
        self: "Trie[str, U]", items: "SupportsKeysAndGetItem[str, U]", /, **named: U
    ) -> None: ...
    @overload
    def __init__(self: "Trie[str, U]", items: Iterable[tuple[str, U]], /, **named: U) -> None: ...
    def __init__(self, /, *items: Any, **named: Any) -> None:
        self._root: Node | None = _updated(None, "Trie", items, named) if items or named else None
        self._hash: i64 = NOT_HASHED
        settle(self)

    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], /) -> "Trie[J, None]": ...
    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], value: U, /) -> "Trie[J, U]": ...
    @staticmethod
    def fromkeys(keys: Iterable[Any], value: Any = None, /) -> "Trie[Any, Any]":
        """Map each of `keys` to `value`. O(their total length)."""
        return _wrap(put_all(None, dict.fromkeys(keys, value)))

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return 0 if self._root is None else size_of(self._root)

    @overload
    def get(self, key: K, /) -> V | None: ...
    @overload
    def get(self, key: K, /, default: U) -> V | U: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """Return the value of `key`, or `default`. O(len(key))."""
        node = find(self._root, key)
        return default if node is None else node[VALUE]

    def __contains__(self, key: object, /) -> bool:
        """Say whether `key` is present. O(len(key))."""
        return find(self._root, key) is not None

    def __getitem__(self, key: K, /) -> V:
        """Return the value of `key`, or raise `KeyError`. O(len(key))."""
        node = find(self._root, key)
        if node is None:
            raise KeyError(key)
        value: V = node[VALUE]
        return value

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys in order, lazily. O(n) in all."""
        return Walk(self._root, True, False)

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys from the greatest, lazily. O(n) in all."""
        return TrieKeys(self).__reversed__()

    def keys(self) -> KeysView[K]:
        """Return a set-like view of the keys, in order. O(1)."""
        return TrieKeys(self)

    def values(self) -> ValuesView[V]:
        """Return a view of the values, in key order. O(1)."""
        return TrieValues(self)

    def items(self) -> ItemsView[K, V]:
        """Return a set-like view of the pairs, in key order. O(1)."""
        return TrieItems(self)

    def set(self, key: K, value: U) -> "Trie[K, V | U]":
        """Return a version in which `key` has `value`. O(len(key))."""
        return self._with_root(put(self._root, key, value))

    def delete(self, key: K) -> "Trie[K, V]":
        """Return a version without `key`, or raise `KeyError`. O(len(key))."""
        node = find(self._root, key)
        if node is None:
            raise KeyError(key)
        return self._without(node, False)

    def discard(self, key: K) -> "Trie[K, V]":
        """Return a version without `key`: this one, if it is absent. O(len(key))."""
        return self._without(find(self._root, key), False)

    @overload
    def pop(self, key: K) -> "tuple[V, Trie[K, V]]": ...
    @overload
    def pop(self, key: K, default: U) -> "tuple[V | U, Trie[K, V]]": ...
    def pop(self, key: Any, default: Any = MISSING) -> "tuple[Any, Trie[K, V]]":
        """Return the value of `key` and a version without it. O(len(key)).

        An absent key gives `(default, self)`, or `KeyError` if there is no default.
        """
        node = find(self._root, key)
        if node is not None:
            return node[VALUE], self._without(node, False)
        if default is MISSING:
            raise KeyError(key)
        return default, self

    @overload
    def update(self, items: "SupportsKeysAndGetItem[K, U]", /) -> "Trie[K, V | U]": ...
    @overload
    def update(self, items: Iterable[tuple[K, U]], /) -> "Trie[K, V | U]": ...
    @overload
    def update(self: "Trie[str, V]", /, **named: U) -> "Trie[str, V | U]": ...
    @overload
    def update(
        self: "Trie[str, V]", items: "SupportsKeysAndGetItem[str, U]", /, **named: U
    ) -> "Trie[str, V | U]": ...
    @overload
    def update(
        self: "Trie[str, V]", items: Iterable[tuple[str, U]], /, **named: U
    ) -> "Trie[str, V | U]": ...
    def update(self, /, *items: Any, **named: Any) -> "Trie[Any, Any]":
        """Return a version with more items, given as to `dict.update`. O(their keys' length).

        Nodes that another `Trie` shares with this one are skipped.
        """
        return self._with_root(_updated(self._root, "update", items, named))

    @overload
    def __or__(self, other: dict[K, U], /) -> "Trie[K, V | U]": ...
    @overload
    def __or__(self, other: Mapping[K, U], /) -> "Trie[K, V | U]": ...
    def __or__(self, other: Mapping[Any, Any], /) -> Any:
        """Return `self.update(other)`. O(total length of the keys of `other`)."""
        if not _is_mapping(other):
            return NotImplemented
        return self._with_root(_merged(self._root, other))

    @overload
    def __ror__(self, other: dict[K, U], /) -> "Trie[K, V | U]": ...
    @overload
    def __ror__(self, other: Mapping[K, U], /) -> "Trie[K, V | U]": ...
    def __ror__(self, other: Mapping[Any, Any], /) -> Any:
        """Return `Trie(other).update(self)`. O(total length of the keys of both)."""
        if not _is_mapping(other):
            return NotImplemented
        return self._with_root(_merged(_merged(None, other), self))

    def builder(self) -> TrieBuilder[K, V]:
        """Return a mutable copy. O(1)."""
        return TrieBuilder(self)

    def clear(self) -> "Trie[K, V]":
        """Return an empty trie. O(1)."""
        return self._with_root(None)

    def copy(self) -> "Trie[K, V]":
        """Return this trie, as it cannot change. O(1)."""
        return self

    def with_prefix(self, prefix: K) -> "Trie[K, V]":
        """Return the items whose keys start with `prefix`. Keys stay whole. O(len(prefix))."""
        return self._with_root(self._under(prefix))

    def count_prefix(self, prefix: K) -> int:
        """Count the keys that start with `prefix`. O(len(prefix))."""
        node = self._under(prefix)
        return 0 if node is None else size_of(node)

    def delete_prefix(self, prefix: K) -> "Trie[K, V]":
        """Return a version without the keys, if any, that start with `prefix`. O(len(prefix))."""
        return self._without(self._under(prefix), True)

    def complete(self, prefix: K, limit: SupportsIndex | None = None) -> list[K]:
        """List in order the keys that start with `prefix`, or the first `limit` of them.

        O(len(prefix) + k) for all k keys; with a limit, add the length of the last key listed.
        """
        wanted = len(self) if limit is None else min(_count(limit, "limit"), len(self))
        return list(islice(Walk(self._under(prefix), True, False), wanted))

    def prefixes(self, key: K) -> list[K]:
        """List the keys that `key` starts with, itself included, shortest first. O(len(key))."""
        self._check_query(key)
        return keys_along(self._root, key)

    def longest_prefix(self, key: K) -> K:
        """Return the longest key that `key` starts with, or raise `KeyError`. O(len(key))."""
        found = self.prefixes(key)
        if not found:
            raise KeyError(key)
        return found[-1]

    def fuzzy(self, key: K, max_edits: SupportsIndex) -> list[tuple[K, int]]:
        """List `(key, edits)` for the keys within `max_edits`, nearest first, then in key order.

        Whole keys are compared, so this does not complete a prefix. An edit inserts, deletes or
        replaces one letter, and swapping two letters is two edits.

        O(max_edits + 1) for each prefix in the trie that is within `max_edits` of a prefix of
        `key`, and for each of its next letters.
        """
        self._check_query(key)
        edits = _count(max_edits, "max_edits")
        return [] if self._root is None else near_keys(self._root, key, edits)

    def __eq__(self, other: object, /) -> bool:
        """Compare with a `Trie`, `Map`, `SortedMap` or `dict`. O(all keys), less shared nodes."""
        if isinstance(other, Trie):
            return equal(self._root, other._root)
        if not isinstance(other, (dict, Map, SortedMap)):
            return NotImplemented
        return len(self) == len(other) and dict(self.items()) == dict(other.items())

    def __hash__(self) -> int:
        """Hash as an equal `Map` does. O(n) the first time, then O(1)."""
        if self._hash == NOT_HASHED:
            self._hash = nested_hash(map_of_dict(dict(self.items())))
        return self._hash

    def __repr__(self) -> str:
        return "Trie()" if self._root is None else f"Trie({{{show_pairs(self.items())}}})"

    def __reduce__(self) -> tuple[object, ...]:
        return Trie, (dict(self.items()),)

    def __copy__(self) -> "Trie[K, V]":
        return self

    def _with_root(self, root: Node | None) -> "Trie[Any, Any]":
        return self if root is self._root else _wrap(root)

    def _without(self, node: Node | None, whole: bool) -> "Trie[K, V]":
        root = self._root
        return self if root is None or node is None else _wrap(cut(root, node, whole))

    def _under(self, prefix: object) -> Node | None:
        self._check_query(prefix)
        return subtree(self._root, prefix)

    def _check_query(self, query: object) -> None:
        root = self._root
        if not same_kind(query, query if root is None else root[KEY]):
            wanted = "str, bytes or tuple" if root is None else type(root[KEY]).__name__
            raise TypeError(f"a Trie of {wanted} keys cannot be searched by {type(query).__name__}")


def _wrap(root: Node | None) -> Trie[Any, Any]:
    trie: Trie[Any, Any] = Trie()
    trie._root = root
    settle(trie)
    return trie


def _updated(
    root: Node | None, caller: str, items: tuple[Any, ...], named: dict[str, Any]
) -> Node | None:
    if len(items) > 1:
        raise TypeError(f"{caller} expected at most 1 argument, got {len(items)}")
    return put_all(_merged(root, items[0]) if items else root, named)


def _merged(root: Node | None, source: Any) -> Node | None:
    if not isinstance(source, Trie):
        return put_all(root, dict(source))
    if root is None:
        return source._root
    if 2 * len(source) < size_of(root):  # comparing would walk all that `source` lacks
        return put_all(root, dict(source.items()))
    for key, _, value in differences(root, source._root):
        if value is not NO_VALUE:
            root = put(root, key, value)
    return root


def _count(value: object, name: str) -> int:
    count = to_int(value)
    if count < 0:
        raise ValueError(f"{name} must not be negative")
    return count


def _is_mapping(value: object) -> bool:
    return isinstance(value, Mapping)
