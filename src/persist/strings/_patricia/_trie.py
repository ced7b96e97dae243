"""`PatriciaTrie`: a mapping from bit prefixes, with longest-prefix match."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar, final, overload

from persist._conventions._arguments import MISSING, to_int
from persist._conventions._repr import show, show_pairs
from persist.containers import Map, SortedMap
from persist.strings._patricia import _tree
from persist.strings._patricia._keys import Key, Query, read_key, read_query
from persist.strings._patricia._tree import Node

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem

K = TypeVar("K", bound=Key)
V = TypeVar("V", covariant=True)
J = TypeVar("J", bound=Key)
U = TypeVar("U")


@final
class PatriciaTrie(Mapping[K, V]):
    """An immutable mapping whose keys are prefixes of bits, such as a routing table.

    By default, the keys are `ipaddress` networks. You can mix IPv4 and IPv6.

    >>> from ipaddress import ip_address, ip_network
    >>> from persist.strings import PatriciaTrie
    >>> routes = PatriciaTrie({ip_network("0.0.0.0/0"): "wan", ip_network("10.0.0.0/8"): "lan"})
    >>> routes[routes.longest_prefix(ip_address("10.1.2.3"))]
    'lan'

    If you pass a `width` in bits, each key is a pair `(integer, prefix_length)`. It stands for the
    first `prefix_length` bits of the integer, and the other bits must be zero.

    >>> PatriciaTrie({(0b1000, 1): "a", (0b1010, 3): "b"}, width=4).longest_prefix(0b1011)
    (10, 3)

    The prefix methods take a key, or a single address or integer.

    The costs count the nodes visited, for n keys of w bits. Making a trie takes O(n w). The costs
    hold even if you update the same old version many times.
    """

    __slots__ = ("_root", "_width", "_hash")

    def __init__(
        self,
        items: "SupportsKeysAndGetItem[K, V] | Iterable[tuple[K, V]]" = (),
        /,
        *,
        width: int | None = None,
    ) -> None:
        if width is not None:
            width = int(to_int(width))
            if width < 1:
                raise ValueError(f"width must be at least 1, not {show(width)}")
        elif isinstance(items, PatriciaTrie):
            width = items._width
        self._width: int | None = width
        self._hash: int | None = None
        self._root: Node | None = _put_all(None, items, width)

    @overload
    @staticmethod
    def fromkeys(keys: Iterable[J], /, *, width: int | None = None) -> "PatriciaTrie[J, None]": ...
    @overload
    @staticmethod
    def fromkeys(
        keys: Iterable[J], value: U, /, *, width: int | None = None
    ) -> "PatriciaTrie[J, U]": ...
    @staticmethod
    def fromkeys(
        keys: Iterable[Any], value: Any = None, /, *, width: int | None = None
    ) -> "PatriciaTrie[Any, Any]":
        """Map each of `keys` to `value`. O(n w) worst case."""
        return PatriciaTrie(((key, value) for key in keys), width=width)

    @property
    def width(self) -> int | None:
        """The number of bits in an integer, or `None` if the keys are IP networks. O(1)."""
        return self._width

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return self._root.size if self._root else 0

    def __getitem__(self, key: K, /) -> V:
        """Return the value of exactly `key`, or raise `KeyError`. O(w) worst case."""
        node = self._find(key)
        if node is None:
            raise KeyError(key)
        value: V = node.value
        return value

    def __contains__(self, key: object, /) -> bool:
        """Say whether exactly `key` is present. O(w) worst case."""
        return self._find(key) is not None

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys by address, then length, IPv4 first. O(n) worst case in all."""
        return (node.key for node in _tree.walk(self._root))

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys, last first. O(n) worst case in all."""
        return (node.key for node in _tree.walk_back(self._root))

    def set(self, key: J, value: U) -> "PatriciaTrie[K | J, V | U]":
        """Return a version in which `key` has `value`. O(w) worst case."""
        return self._with_root(_tree.put(self._root, *read_key(key, self._width), value))

    def delete(self, key: K) -> "PatriciaTrie[K, V]":
        """Return a version without `key`, or raise `KeyError`. O(w) worst case."""
        return self.pop(key)[1]

    def discard(self, key: K) -> "PatriciaTrie[K, V]":
        """Return a version without `key`: this one, if it is absent. O(w) worst case."""
        return self.pop(key, None)[1]

    @overload
    def pop(self, key: K) -> "tuple[V, PatriciaTrie[K, V]]": ...
    @overload
    def pop(self, key: K, default: U) -> "tuple[V | U, PatriciaTrie[K, V]]": ...
    def pop(self, key: Any, default: Any = MISSING) -> "tuple[Any, PatriciaTrie[K, V]]":
        """Return the value of `key` and a version without it. O(w) worst case.

        An absent key gives `(default, self)`, or `KeyError` if there is no default.
        """
        node = self._find(key)
        if node is not None:
            return node.value, self._with_root(_tree.remove(self._root, node))
        if default is MISSING:
            raise KeyError(key)
        return default, self

    def update(
        self, items: "SupportsKeysAndGetItem[J, U] | Iterable[tuple[J, U]]" = (), /
    ) -> "PatriciaTrie[K | J, V | U]":
        """Return a version with m more items, given as to `dict.update`. O(m w) worst case."""
        return self._with_root(_put_all(self._root, items, self._width))

    def __or__(self, other: Mapping[J, U], /) -> "PatriciaTrie[K | J, V | U]":
        """Return `self.update(other)`. O(m w) worst case."""
        return self.update(other) if isinstance(other, Mapping) else NotImplemented

    def __ror__(self, other: Mapping[J, U], /) -> "PatriciaTrie[K | J, V | U]":
        """Return `other` as a trie of this width, updated by this. O((m + n) w) worst case."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._with_root(_put_all(_put_all(None, other, self._width), self, self._width))

    def copy(self) -> "PatriciaTrie[K, V]":
        """Return this trie, as it cannot change. O(1)."""
        return self

    def longest_prefix(self, key: Query) -> K:
        """Return the longest key that covers `key`, or raise `KeyError`. O(w) worst case."""
        nodes = _tree.enclosing(self._root, *read_query(key, self._width))
        if not nodes:
            raise KeyError(key)
        longest: K = nodes[-1].key
        return longest

    def prefixes(self, key: Query) -> list[K]:
        """List the keys that cover `key`, shortest first. O(w) worst case."""
        return [node.key for node in _tree.enclosing(self._root, *read_query(key, self._width))]

    def with_prefix(self, prefix: Query) -> "PatriciaTrie[K, V]":
        """Return the items whose keys are `prefix` or lie inside it. O(w) worst case."""
        return self._with_root(self._inside(prefix))

    def count_prefix(self, prefix: Query) -> int:
        """Count the keys that are `prefix` or lie inside it. O(w) worst case."""
        node = self._inside(prefix)
        return node.size if node else 0

    def delete_prefix(self, prefix: Query) -> "PatriciaTrie[K, V]":
        """Return a version without `prefix` and the keys inside it. O(w) worst case."""
        node = self._inside(prefix)
        return self._with_root(_tree.replace(self._root, node, None)) if node else self

    def complete(self, prefix: Query, limit: int | None = None) -> list[K]:
        """List the first `limit` keys of `with_prefix(prefix)`. O(w + output) worst case."""
        count = len(self) if limit is None else to_int(limit)
        if count < 0:
            raise ValueError(f"limit must not be negative, got {show(count)}")
        return list(islice(self.with_prefix(prefix), min(count, len(self))))

    def __eq__(self, other: object, /) -> bool:
        """Compare items with a `PatriciaTrie`, `Map`, `SortedMap` or `dict`.

        O(n) worst case, less the shared nodes, for a trie of this width; else n lookups.
        """
        if not isinstance(other, (PatriciaTrie, Map, SortedMap, dict)):
            return NotImplemented
        if len(self) != len(other):
            return False
        if isinstance(other, PatriciaTrie) and self._width == other._width:
            return _tree.equal(self._root, other._root)
        return self._as_dict() == dict(other.items())

    def __hash__(self) -> int:
        """Hash as the equal `Map` does. O(n) expected the first time, then O(1)."""
        if self._hash is None:
            self._hash = hash(Map(self._as_dict()))
        return self._hash

    def __repr__(self) -> str:
        arguments = [f"{{{show_pairs(self.items())}}}"] if self._root else []
        if self._width is not None:
            arguments.append(f"width={show(self._width)}")
        return f"PatriciaTrie({', '.join(arguments)})"

    def __reduce__(self) -> tuple[object, ...]:
        return partial(PatriciaTrie, width=self._width), (self._as_dict(),)

    def __copy__(self) -> "PatriciaTrie[K, V]":
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> "PatriciaTrie[K, V]":
        from copy import deepcopy

        items = {node.key: deepcopy(node.value, memo) for node in _tree.walk(self._root)}
        # A value that holds this trie has made a copy of it already.
        copied: PatriciaTrie[K, V] = memo.setdefault(
            id(self), PatriciaTrie(items, width=self._width)
        )
        return copied

    def _as_dict(self) -> dict[K, V]:
        return {node.key: node.value for node in _tree.walk(self._root)}

    def _find(self, key: object) -> Node | None:
        try:
            start, free, _ = read_key(key, self._width)
        except (TypeError, ValueError):  # What cannot be a key is absent, as from a `dict`.
            return None
        return _tree.find(self._root, start, free)

    def _inside(self, prefix: object) -> Node | None:
        return _tree.inside(self._root, *read_query(prefix, self._width))

    def _with_root(self, root: Node | None) -> "PatriciaTrie[Any, Any]":
        if root is self._root:
            return self
        result: PatriciaTrie[Any, Any] = object.__new__(PatriciaTrie)
        result._root, result._width, result._hash = root, self._width, None
        return result


def _put_all(root: Node | None, items: Any, width: int | None) -> Node | None:
    if isinstance(items, PatriciaTrie) and items._width == width and root in (None, items._root):
        return items._root
    for key, value in dict(items).items():
        root = _tree.put(root, *read_key(key, width), value)
    return root
