"""Show a stored state to `migrate` as plain data, and make today's state of what it returns."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from enum import Enum, Flag
from typing import Any, Final, final

from persist._conventions._arguments import MISSING
from persist._kinds._adapter import MAPPING, RECORD, SEQUENCE, SET
from persist._kinds._registry import adapter_of, adapter_of_class
from persist.containers import Deque, Map, Set, SortedMap, SortedSet, Vector
from persist.history._file._codec import Codec, UnknownTypeError
from persist.history._file._codec import _tags as tags
from persist.history._file._codec._atoms import put_together
from persist.history._file._codec._containers import collection
from persist.history._file._codec._extensions import adapter_stored_as
from persist.history._file._codec._stored import (
    FIELDS_SET,
    Stored,
    StoredKey,
    StoredList,
    StoredMapping,
    StoredMember,
    StoredRecord,
    StoredSet,
)
from persist.nested._shared import Freezing

TYPE: Final = "__type__"
_HASHABLE: Final[dict[type, Any]] = {list: Vector, tuple: tuple, set: Set}


def migrated(
    stored: object, schema: int, migrate: Callable[[Any, int], object], codec: Codec, exact: Codec
) -> object:
    """Convert a state that `exact` decoded into a frozen one, with the classes of `codec`."""
    showing = _Showing(codec, exact)
    result = migrate(showing.plain(stored), schema)
    if result is None and stored is not None:
        raise TypeError("migrate returned None, and must return the state")
    state = Freezing(for_store=True).run(_Building(codec, showing).built(result))
    codec.encode_value(state)  # what cannot be stored is refused now, and not by the next edit
    return state


@final
class _Showing:
    """Makes new plain containers, and remembers what those stand for that have no plain type."""

    def __init__(self, codec: Codec, exact: Codec) -> None:
        self._codec, self._exact = codec, exact
        self._stand_ins = 0
        self.origins: dict[int, tuple[object, object]] = {}  # holds each, so that its id is its own
        self.own_types: set[str] = set()  # what the state's own mappings have under `TYPE`

    def plain(self, value: Any) -> object:
        cls = type(value)
        if cls is Map or cls is dict:
            shown = self._pairs(value)
            if not isinstance(shown.get(TYPE), str):
                return shown
            self.own_types.add(shown[TYPE])
            return self._noted(shown, value)
        if cls is Vector or cls is list:
            return [self.plain(item) for item in value]
        if cls is tuple:
            return tuple(self.plain(item) for item in value)
        if cls is Deque or cls is deque:
            return deque(map(self.plain, value), value.maxlen)
        if cls is Set or cls is set:
            return set(self._keys(value))
        if cls is frozenset:
            return frozenset(self._keys(value))
        if _is_named_sequence(value):
            before = self._stand_ins
            for _, part in adapter_of(value).contents(value):  # far fewer than the items, if sparse
                self.plain(part)
            if before != self._stand_ins:
                return self._noted([self.plain(item) for item in value], value)
            return self._codec.decode_value(self._exact.encode_value(value))
        return self._noted(self._stored(value), value) if isinstance(value, Stored) else value

    def _noted(self, shown: object, origin: object) -> object:
        self.origins[id(shown)] = shown, origin
        return shown

    def _pairs(self, mapping: Mapping[Any, Any]) -> dict[Any, Any]:
        return dict(zip(self._keys(mapping), map(self.plain, mapping.values()), strict=True))

    def _keys(self, keys: Iterable[object]) -> list[object]:
        return [key if type(key) is str else self._key(key) for key in keys]

    def _key(self, key: object) -> object:
        if isinstance(key, StoredKey) and key.twins:
            raise ValueError("two keys differ only in identity, which plain data cannot show")
        return self._hashable(self.plain(key.value if isinstance(key, StoredKey) else key))

    def _hashable(self, shown: Any) -> object:
        frozen: object
        if type(shown) is dict:
            frozen = Map({key: self._hashable(part) for key, part in shown.items()})
        elif type(shown) in _HASHABLE:
            frozen = _HASHABLE[type(shown)](map(self._hashable, shown))
        elif type(shown) is deque:
            frozen = Deque(map(self._hashable, shown), shown.maxlen)
        else:
            return shown
        origin = self.origins.get(id(shown))
        return frozen if origin is None else self._noted(frozen, origin[1])

    def _stored(self, value: Stored) -> object:
        contents = value.contents
        if isinstance(value, StoredMember):
            return self._member(value)
        if isinstance(value, StoredRecord):
            self._stand_ins += 1
            fields = {k: v for k, v in contents.items() if v is not MISSING and k != FIELDS_SET}
            return {TYPE: value.name, **self._pairs(fields)}
        if isinstance(value, StoredList):
            return [self.plain(item) for item in contents]
        if isinstance(value, StoredSet):
            return set(self._keys(contents))
        before = self._stand_ins
        shown = self._pairs(contents)
        if value.tag == tags.SORTED_MAP:
            with suppress(Exception):  # the old keys may not suit today's key function
                key = self._codec.registry.key_function(value.name)
                return {name: shown[name] for name in sorted(shown, key=key)}
        elif before == self._stand_ins:
            return self._codec.decode_value(self._exact.encode_value(value))
        return shown

    def _member(self, value: StoredMember) -> object:
        with suppress(UnknownTypeError):
            return put_together(value.tag, [value.name, *value.contents], self._codec.registry)
        self._stand_ins += 1
        if value.tag == tags.ENUM:
            return {TYPE: value.name, "name": value.contents[0]}
        return {TYPE: value.name, "names": list(value.contents[1:]), "bits": value.contents[0]}


@final
class _Building:
    """Turns the dicts that have a `TYPE` into records, wherever they are."""

    def __init__(self, codec: Codec, showing: _Showing) -> None:
        self._registry = codec.registry
        self._origins, self._own_types = showing.origins, showing.own_types

    def built(self, value: Any) -> object:
        if value is None or isinstance(value, (str, int, float, bytes, Enum)):
            return value
        origin = self._origins.get(id(value), (None, None))[1]
        cls = type(value)
        if cls is dict or cls is Map:
            return self._mapping(value, origin)
        if isinstance(origin, (StoredSet, StoredList)):
            return collection(origin.tag, [origin.name, *map(self.built, value)], self._registry)
        if _is_named_sequence(origin):
            sequences: Any = adapter_of(origin)
            return sequences.rebuilt(origin, map(self.built, value))
        adapter: Any = adapter_of(value)
        if adapter.kind == RECORD:
            fields = adapter.entries(value)
            changed = {k: new for k, v in fields.items() if (new := self.built(v)) is not v}
            return adapter.converted(value, changed) if changed else value
        if adapter.name not in tags.OF_CONTAINER and adapter.name != "Trie":
            return value
        if adapter.kind == MAPPING:
            pairs = self._pairs(value)
            if cls is SortedMap:
                return adapter.made(list(pairs.items()), adapter.option(value))
            return adapter.from_contents(pairs, None)
        if adapter.kind not in (SEQUENCE, SET):
            return value
        items = [self.built(item) for item in value]
        made = adapter.made(items, adapter.option(value))
        if cls in (set, frozenset, Set, SortedSet):
            _check_distinct(made, items)
        return made

    def _pairs(self, mapping: Mapping[Any, Any]) -> dict[Any, Any]:
        pairs = {self.built(key): self.built(part) for key, part in mapping.items()}
        _check_distinct(pairs, mapping)
        return pairs

    def _mapping(self, value: Mapping[Any, Any], origin: object) -> object:
        pairs = self._pairs(value)
        if isinstance(origin, StoredMapping):
            if origin.tag == tags.EXTENSION:
                return adapter_stored_as(origin.name).from_contents(pairs, None)
            items = [part for pair in pairs.items() for part in pair]
            return collection(origin.tag, [origin.name, *items], self._registry)
        name = pairs.get(TYPE)
        cls = self._registry.listed(name)
        if (
            not isinstance(name, str)
            or (isinstance(origin, Mapping) and origin[TYPE] == name)
            or (cls is None and name in self._own_types)
        ):
            return Map(pairs) if type(value) is Map else pairs
        del pairs[TYPE]
        if isinstance(cls, type) and issubclass(cls, Flag) and "names" in pairs:
            return self._registry.flags(name, pairs.get("bits", 0), pairs["names"])
        if isinstance(cls, type) and issubclass(cls, Enum):
            return self._registry.member(name, pairs["name"])
        if isinstance(cls, type):
            pairs |= _unseen(cls, pairs, origin)
        return self._registry.record(name, pairs)[0]


def _is_named_sequence(value: object) -> bool:
    adapter = adapter_of(value)
    return adapter.kind == SEQUENCE and "." in (adapter.name or "")


def _unseen(cls: type, given: dict[str, object], origin: object) -> dict[str, object]:
    """Give the entries that a dict does not show: fields that are not set, and which were given."""
    adapter: Any = adapter_of_class(cls)
    if adapter.kind != RECORD:
        return {}
    stored = origin.contents if isinstance(origin, StoredRecord) else {}
    unset = [name for name in adapter.fields if stored.get(name, None) is MISSING]
    entries: dict[str, object] = {name: MISSING for name in unset if name not in given}
    if adapter.has_hidden and FIELDS_SET not in given:
        defaulted = stored.keys() - set(stored.get(FIELDS_SET, stored))
        entries[FIELDS_SET] = tuple(
            name
            for name, part in given.items()
            if not adapter.is_hidden(name) and not (name in defaulted and stored[name] == part)
        )
    return entries


def _check_distinct(made: Any, given: Any) -> None:
    if len(made) != len(given):
        raise ValueError("two keys or members that migrate returned are equal as records")
