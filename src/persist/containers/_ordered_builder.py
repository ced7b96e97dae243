"""The interface of `dict` over a succession of versions of a mapping that is in key order."""

from abc import abstractmethod
from collections.abc import (
    Callable,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    MutableMapping,
    ValuesView,
)
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, overload

from persist._conventions._arguments import MISSING
from persist.containers._one_by_one import is_inert, pairs_in

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem

K = TypeVar("K")
V = TypeVar("V")
U = TypeVar("U")


class OrderedBuilder(MutableMapping[K, V]):
    """Costs are those of the immutable mapping, which a subclass stores in `_contents`."""

    __slots__ = ("_contents",)
    _contents: Any
    _keys_view: ClassVar[Callable[..., KeysView[Any]]]
    _values_view: ClassVar[Callable[..., ValuesView[Any]]]
    _items_view: ClassVar[Callable[..., ItemsView[Any, Any]]]

    def __len__(self) -> int:
        """Count the keys. O(1)."""
        return len(self._contents)

    def __getitem__(self, key: K, /) -> V:
        """Return the value of `key`, or raise `KeyError`. Costs one lookup."""
        value: V = self._contents[key]
        return value

    @overload
    def get(self, key: K, /) -> V | None: ...
    @overload
    def get(self, key: K, /, default: U) -> V | U: ...
    def get(self, key: Any, /, default: Any = None) -> Any:
        """Return the value of `key`, or `default`. Costs one lookup."""
        return self._contents.get(key, default)

    def __contains__(self, key: object, /) -> bool:
        """Say whether `key` is present. Costs one lookup."""
        return key in self._contents

    def __iter__(self) -> Iterator[K]:
        """Iterate the keys, least first, lazily. O(n) in all."""
        return iter(self._contents)

    def __reversed__(self) -> Iterator[K]:
        """Iterate the keys, greatest first, lazily. O(n) in all."""
        return iter(reversed(self._contents))

    def keys(self) -> KeysView[K]:
        """Return a set-like view of the keys, in order. O(1)."""
        return self._keys_view(self)

    def values(self) -> ValuesView[V]:
        """Return a view of the values, in key order. O(1)."""
        return self._values_view(self)

    def items(self) -> ItemsView[K, V]:
        """Return a set-like view of the pairs, in key order. O(1)."""
        return self._items_view(self)

    def __setitem__(self, key: K, value: V, /) -> None:
        """Give `key` this value. Costs one `set`."""
        before = self._contents
        self._advance(before, before.set(key, value))

    def __delitem__(self, key: K, /) -> None:
        """Remove `key`, or raise `KeyError`. Costs one `delete`."""
        before = self._contents
        self._advance(before, before.delete(key))

    @overload
    def setdefault(self: "OrderedBuilder[K, U | None]", key: K, /) -> U | None: ...
    @overload
    def setdefault(self, key: K, default: V, /) -> V: ...
    def setdefault(self, key: Any, default: Any = None, /) -> Any:
        """Return the value of `key`, after adding `default` if it has none. Costs one `set`."""
        value = self._contents.get(key, MISSING)
        if value is MISSING:
            value = self[key] = default
        return value

    @overload
    def pop(self, key: K, /) -> V: ...
    @overload
    def pop(self, key: K, /, default: U) -> V | U: ...
    def pop(self, key: Any, /, default: Any = MISSING) -> Any:
        """Remove `key` and return its value, or `default` if given. Costs one `delete`."""
        before = self._contents
        value, rest = before.pop(key, default)
        self._advance(before, rest)
        return value

    def popitem(self) -> tuple[K, V]:
        """Remove and return the pair with the greatest key. Costs one `delete`."""
        if not self._contents:
            raise KeyError(f"popitem(): {type(self).__name__} is empty")
        key = next(reversed(self))
        return key, self.pop(key)

    def clear(self) -> None:
        """Remove everything. O(1), and the time to free it."""
        self._contents = self._emptied()

    @overload
    def update(self, items: "SupportsKeysAndGetItem[K, V]", /) -> None: ...
    @overload
    def update(self, items: Iterable[tuple[K, V]], /) -> None: ...
    @overload
    def update(
        self: "OrderedBuilder[str, V]", items: "SupportsKeysAndGetItem[str, V]", /, **named: V
    ) -> None: ...
    @overload
    def update(
        self: "OrderedBuilder[str, V]", items: Iterable[tuple[str, V]], /, **named: V
    ) -> None: ...
    @overload
    def update(self: "OrderedBuilder[str, V]", /, **named: V) -> None: ...
    def update(self, /, *items: Any, **named: Any) -> None:
        """Add items, as `dict.update` does. If it raises, no item is added.

        A container costs one `update`, and an iterator one `set` for each item.
        """
        before = self._contents
        if len(items) != 1 or is_inert(items[0]):
            self._advance(before, before.update(*items, **named))
            return
        try:
            for key, value in chain(pairs_in(items[0]), named.items()):
                self[key] = value
        except BaseException:
            self._contents = before
            raise

    def __ior__(  # type: ignore[misc]  # takes pairs too, as that of `dict` does
        self, items: "SupportsKeysAndGetItem[K, V] | Iterable[tuple[K, V]]", /
    ) -> Self:
        """Do `self.update(items)`. Costs one `update`."""
        self.update(items)
        return self

    def __or__(self, other: Mapping[Any, Any], /) -> Any:
        """Return a new builder with the items of both. Costs one `|`."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._contents.update(other).builder()

    def __ror__(self, other: Mapping[Any, Any], /) -> Any:
        """Return a new builder with the items of both. Costs one `|`."""
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._contents.__ror__(other).builder()

    def copy(self) -> Self:
        """Return an independent builder with the same contents. O(1)."""
        builder: Self = self._contents.builder()
        return builder

    def __copy__(self) -> Self:
        return self.copy()

    def __eq__(self, other: object, /) -> bool:
        """Compare as the built container would, and at the same cost."""
        return bool(self._contents == (other._contents if isinstance(other, type(self)) else other))

    def __repr__(self) -> str:
        return f"{self._contents!r}.builder()"

    def __reduce__(self) -> tuple[object, ...]:
        # The items are set afterwards, so that a builder may hold itself.
        return type(self), (self._emptied(),), None, None, iter(self.items())

    @abstractmethod
    def _emptied(self) -> Mapping[K, V]:
        """Return a version without items, in the same order."""

    def _advance(self, before: object, after: object) -> None:
        # Storing `after` would silently undo what a key's `__lt__` or an iterator did meanwhile.
        if self._contents is not before:
            raise RuntimeError(f"{type(self).__name__} was changed in the middle of another change")
        self._contents = after
