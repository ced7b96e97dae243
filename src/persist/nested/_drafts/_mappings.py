# build: compile
"""The draft of a mapping."""

from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from itertools import islice
from typing import TYPE_CHECKING, Any, Final, final

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, is_same
from persist.containers import Map
from persist.containers._shared import value_in
from persist.nested._diff._delta import identical
from persist.nested._drafts._base import shown_part
from persist.nested._drafts._keyed import KeyedDraft
from persist.nested._drafts._resolution import Resolution, all_same
from persist.nested._drafts._views import DraftItems, DraftKeys, DraftValues
from persist.nested._values import changes_and_order, mapping_adapter, with_child, with_entries

if TYPE_CHECKING:
    from persist.nested._drafts._session import Session

_ABSENT: Final = MISSING


@final
class _KeyChanges:
    """The keys that came and went. `version` is back where it was if a new key goes at once."""

    __slots__ = ("keys", "moved", "was_cleared", "version", "_count", "_before_adding")

    def __init__(self, keys: Any) -> None:
        # A builder or a copy. It says which keys there are, and their values unless they are live.
        self.keys = keys
        self.moved: list[object] = []
        self.was_cleared = False
        self.version: i64 = 0
        self._count: i64 = 0
        self._before_adding: i64 = -1

    def note(self, key: object, is_added: bool) -> None:
        before = self.version
        self._count += 1
        is_undone = self._before_adding >= 0 and not is_added and is_same(self.moved[-1], key)
        self.version = self._before_adding if is_undone else self._count
        self._before_adding = before if is_added else -1
        self.moved.append(key)

    def clear(self) -> None:
        self.keys.clear()
        self.was_cleared = True
        self._count += 1
        self.version = self._count
        self._before_adding = -1

    def cancel_out(self, original: Any) -> bool:
        keys = self.keys
        if len(keys) != len(original) or any((k in keys) != (k in original) for k in self.moved):
            return False
        if not self.was_cleared and not any(key in original for key in self.moved):
            return True
        adapter = mapping_adapter(original)
        if adapter.keeps_order:  # a key put back goes to the end
            return all_same(islice(reversed(keys), len(self.moved)), reversed(original))
        if not adapter.is_persistent:
            return True
        # An equal key of another type may have come.
        changes = changes_and_order(original, adapter.built(original, keys), identical)[0]
        return all(new is not MISSING for _, _, new in changes)


@final
class DictDraft(KeyedDraft):
    __slots__ = ("_changes",)

    def __init__(self, session: "Session", original: Any, is_new: bool) -> None:
        KeyedDraft.__init__(self, session, original, is_new)
        self._changes: _KeyChanges | None = None
        if type(original) is not Map:
            self._table = mapping_adapter(original).new_table(original)

    def _end(self) -> None:
        KeyedDraft._end(self)
        self._changes = None

    def _keys(self) -> Any:
        changes = self._changes
        return self._original if changes is None else changes.keys

    def _version(self) -> i64:
        changes = self._changes
        if changes is None:
            return 0
        return changes.version

    def _own_changes(self) -> _KeyChanges:
        changes = self._changes
        if changes is None:
            original = self._original
            changes = self._changes = _KeyChanges(mapping_adapter(original).builder(original))
        return changes

    def _stored(self, key: object) -> Any:
        keys = self._keys()
        return value_in(keys, key) if type(keys) is Map else keys.get(key, _ABSENT)

    def _has(self, key: object) -> bool:
        keys = self._keys()
        return value_in(keys, key) is not _ABSENT if type(keys) is Map else key in keys

    def _view(self, key: object) -> Any:
        """Return what the recipe gets for `key`, or `MISSING`."""
        self._read()
        item = self._live(key, _ABSENT)
        is_new = True
        if item is _ABSENT:
            item = self._stored(key)
            if item is _ABSENT:
                return item
            is_new = self._is_new
        view = self._session.view(item, is_new)
        if view is not item:
            self._set_live(self._session.key(key), view)
        return view

    def __len__(self) -> int:
        self._read()
        return len(self._keys())

    def __contains__(self, key: object) -> bool:
        self._read()
        return self._has(key)

    def __iter__(self) -> Iterator[Any]:
        return self._walk(False, True, False)

    def __reversed__(self) -> Iterator[Any]:
        return self._walk(True, True, False)

    def _walk(self, backwards: bool, with_keys: bool, with_values: bool) -> Iterator[Any]:
        self._read()
        keys = self._keys()
        if backwards:
            keys = reversed(keys if getattr(keys, "__reversed__", None) else list(keys))
        return _Walk(self, iter(keys), with_keys, with_values)

    def keys(self) -> DraftKeys:
        self._read()
        return DraftKeys(self)

    def values(self) -> DraftValues:
        self._read()
        return DraftValues(self)

    def items(self) -> DraftItems:
        self._read()
        return DraftItems(self)

    def __getitem__(self, key: object) -> Any:
        view = self._view(key)
        if view is _ABSENT:
            raise KeyError(key)
        return view

    def get(self, key: object, default: object = None) -> Any:
        view = self._view(key)
        return default if view is _ABSENT else view

    def __setitem__(self, key: object, item: object) -> None:
        self._write()
        key = self._session.key(key)
        if not self._has(key):
            changes = self._own_changes()
            changes.keys[key] = None
            changes.note(key, True)
        self._set_live(key, item)

    def __delitem__(self, key: object) -> None:
        self._write()
        if not self._has(key):
            raise KeyError(key)
        changes = self._own_changes()
        del changes.keys[key]
        self._pop_live(key)
        changes.note(self._session.key(key), False)

    def pop(self, key: object, default: object = MISSING, /) -> Any:
        self._write()
        if default is not MISSING and not self._has(key):
            return default
        item = self[key]
        del self[key]
        return item

    def popitem(self) -> tuple[Any, Any]:
        self._write()
        changes = self._own_changes()
        key, item = changes.keys.popitem()
        changes.note(key, False)
        live = self._pop_live(key)
        if live is MISSING:
            return key, self._session.view(item, self._is_new)
        return key, self._session.view(live, True)

    def setdefault(self, key: object, default: object = None, /) -> Any:
        self._write()
        if not self._has(key):
            self[key] = default
        return self[key]

    def update(self, other: Any = (), /, **named: object) -> None:
        self._write()
        if hasattr(other, "keys"):
            for key in list(other.keys()):
                self[key] = other[key]
        else:
            for pair in other:
                key, item = _as_pair(pair)
                self[key] = item
        for name, part in named.items():
            self[name] = part

    def clear(self) -> None:
        self._write()
        self._own_changes().clear()
        self._own_table().clear()

    def copy(self) -> dict[Any, Any]:
        return dict(self._walk(False, True, True))

    def __copy__(self) -> dict[Any, Any]:
        return self.copy()

    @staticmethod
    def fromkeys(keys: Iterable[object], value: object = None, /) -> dict[Any, Any]:
        return dict.fromkeys(keys, value)

    def __or__(self, other: Any) -> Any:
        return {**self.copy(), **other} if _is_mapping(other) else NotImplemented

    def __ror__(self, other: Any) -> Any:
        return {**other, **self.copy()} if _is_mapping(other) else NotImplemented

    def __ior__(self, other: Any) -> Any:
        self.update(other)
        return self

    def __eq__(self, other: Any) -> Any:
        self._read()
        if other is self:
            return True
        if not _is_mapping(other):
            return NotImplemented
        if len(self) != len(other):
            return False
        for key in list(self._keys()):
            if key not in other:
                return False
            mine = self._live(key, _ABSENT)
            if mine is _ABSENT:
                mine = self._stored(key)
            theirs = other[key]
            if mine is not theirs and not mine == theirs:
                return False
        return True

    def __hash__(self) -> int:
        return hash(self._session.snapshot(self))

    def _shown(self) -> str:
        pairs = list(self._walk(False, True, True))
        return "{" + ", ".join([f"{shown_part(k)}: {shown_part(item)}" for k, item in pairs]) + "}"

    def _shown_inside_itself(self) -> str:
        return "{...}"

    def _resolved(self, resolution: Resolution) -> object:
        original = self._original
        if self._table is None and self._changes is None:
            result: Map[Any, Any] = original
            key, other_key = self._key, self._other_key
            if key is not None:
                old = value_in(result, key)
                result = result.set(key, resolution.replacement(self, key, old, self._item))
            if other_key is not None:
                old = value_in(result, other_key)
                new = resolution.replacement(self, other_key, old, self._other_item)
                result = result.set(other_key, new)
            return result
        changes = self._changes
        has_same_keys = changes is None or changes.cancel_out(original)
        entries: list[tuple[Any, Any]] = []
        for step, item in list(self._own_table().items()):
            old = original[step] if has_same_keys else self._stored(step)
            new = resolution.replacement(self, step, old, item)
            if new is not old or not has_same_keys:
                entries.append((step, new))
        if has_same_keys:
            return _updated(original, entries)
        adapter, keys = mapping_adapter(original), self._keys()
        if not adapter.is_persistent and isinstance(keys, dict):
            return adapter.built(original, _updated(keys, entries))
        return _updated(adapter.built(original, self._keys()), entries)

    def _vouches_for(self, result: Any) -> bool:
        return self._changes is None and type(result) is Map


MutableMapping.register(DictDraft)


@final
class _Walk:
    __slots__ = ("_draft", "_keys", "_with_keys", "_with_values", "_size", "_version")

    def __init__(
        self, draft: DictDraft, keys: Iterator[object], with_keys: bool, with_values: bool
    ) -> None:
        self._draft: DictDraft | None = draft
        self._keys = keys
        self._with_keys = with_keys
        self._with_values = with_values
        self._size = len(draft)
        self._version = draft._version()

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Any:
        draft = self._draft
        if draft is None:
            raise StopIteration
        draft._read()
        if draft._version() != self._version:
            what = "keys changed" if len(draft) == self._size else "changed size"
            raise RuntimeError(f"dictionary {what} during iteration")
        key = next(self._keys, _ABSENT)
        if key is _ABSENT:
            self._draft = None
            raise StopIteration
        if not self._with_values:
            return key
        return (key, draft[key]) if self._with_keys else draft[key]


def _is_mapping(value: object) -> bool:
    return isinstance(value, Mapping)


def _as_pair(pair: Any) -> tuple[object, object]:
    parts = list(pair)
    if len(parts) != 2:
        raise ValueError(
            f"dictionary update sequence element has length {len(parts)}; 2 is required"
        )
    return parts[0], parts[1]


def _updated(mapping: object, entries: list[tuple[Any, Any]]) -> Any:
    if len(entries) == 1 and mapping_adapter(mapping).is_persistent:
        return with_child(mapping, entries[0][0], entries[0][1])
    return with_entries(mapping, [], entries)
