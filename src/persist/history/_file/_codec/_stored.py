"""Exact stand-ins for stored values whose classes or key functions belong to the application.

Unlike those that the command line shows, they encode to what they were decoded from. They have
adapters, so changes are applied to them and found between them as for any other value.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Final, final

from persist._conventions._arguments import MISSING, is_same
from persist._kinds._adapter import Adapter, Pair
from persist._kinds._key_order import KeyOrder
from persist._kinds._keyed import KeyChange, MappingAdapter, SameKey, SetAdapter
from persist._kinds._record import RecordAdapter
from persist._kinds._registry import adapter_of, register
from persist._kinds._sequence import SequenceAdapter
from persist.containers import Map, Vector
from persist.containers._shared import as_vector, map_changes

# The hidden entries of a pydantic model.
FIELDS_SET: Final = "__fields_set__"
PRIVATE: Final = "__private__."
_SET: Final = "__set__."
_UNSET: Final = "__unset__."


class Stored:
    """A body under `tag` that starts with `name`: that of a class, a type or a key function."""

    __slots__ = ("contents", "name", "tag")

    def __init__(self, tag: int, name: Any, contents: Any) -> None:
        self.tag, self.name, self.contents = tag, name, contents

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Stored)
            and (self.tag, self.name) == (other.tag, other.name)
            and bool(self.contents == other.contents)
        )

    def __hash__(self) -> int:
        return hash((self.name, _hash_or_zero(self.contents)))

    def __repr__(self) -> str:
        return f"<stored {self.name}>"

    def body(self) -> list[object]:
        """List the values that follow the name."""
        return list(self.contents)


@final
class StoredMember(Stored):
    """A member of an enum, or flags. `contents` is a tuple of scalars."""

    __slots__ = ()


@final
class StoredRecord(Stored):
    """`contents` is a dict, in which a field that is not set is `MISSING`."""

    __slots__ = ()

    def __hash__(self) -> int:
        return hash((self.name, sum(map(_hash_or_zero, self.contents.values()))))

    def body(self) -> list[object]:
        return [part for pair in self.contents.items() for part in pair]

    def may_be_whole(self) -> bool:
        """Say whether this looks like a class given to `register_value`, which has no fields."""
        return len(self.contents) == 1 and "value" in self.contents


@final
class StoredMapping(Stored):
    """A sorted mapping or a named type. The order of `contents` counts only if `keeps_order`."""

    __slots__ = ("is_whole", "keeps_order")

    def __init__(
        self, tag: int, name: Any, contents: Any, is_whole: bool = False, keeps_order: bool = False
    ) -> None:
        super().__init__(tag, name, contents)
        self.is_whole, self.keeps_order = is_whole, keeps_order

    def holding(self, contents: object) -> "StoredMapping":
        return StoredMapping(self.tag, self.name, contents, self.is_whole, self.keeps_order)

    def body(self) -> list[object]:
        return [part for pair in self.contents.items() for part in pair]


@final
class StoredSet(Stored):
    """A sorted set. `contents` is a `Map` whose keys are the members."""

    __slots__ = ()


@final
class StoredList(Stored):
    """A sorted list. `contents` is a `Vector`."""

    __slots__ = ()


@final
class StoredKey:
    """A key that has no hash, or that only its class can tell from `twins` earlier ones."""

    __slots__ = ("twins", "value")

    def __init__(self, value: object, twins: int) -> None:
        self.value, self.twins = value, twins

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, StoredKey):
            return False
        return self.twins == other.twins and self.value == other.value

    def __hash__(self) -> int:
        return hash((self.twins, _hash_or_zero(self.value)))


def _hash_or_zero(value: object) -> int:
    try:
        return hash(value)
    except TypeError:
        return 0


def _as_key(key: object) -> object:
    try:
        hash(key)
    except TypeError:
        return StoredKey(key, 0)
    return key


def kept_apart(keys: Iterable[object]) -> list[object]:
    """Make keys hashable and distinct."""
    counts: dict[object, int] = {}
    distinct = []
    for key in keys:
        hashable = _as_key(key)
        twins = counts[hashable] = counts.get(hashable, -1) + 1
        distinct.append(StoredKey(key, twins) if twins else hashable)
    return distinct


def _are_alike(one: Stored, other: Stored) -> bool:
    return (one.tag, one.name) == (other.tag, other.name)


@final
class _Records(RecordAdapter[StoredRecord]):
    def __init__(self) -> None:
        super().__init__((), True, False)
        self.is_open = True

    def have_same_form(self, one: StoredRecord, other: StoredRecord) -> bool:
        has_same_fields = one.contents.keys() == other.contents.keys()
        return _are_alike(one, other) and has_same_fields and not one.may_be_whole()

    def names(self, value: StoredRecord) -> tuple[str, ...]:
        return tuple(name for name in value.contents if name != FIELDS_SET)

    def field(self, value: StoredRecord, name: str) -> object:
        return MISSING if name == FIELDS_SET else value.contents.get(name, MISSING)

    def changes(
        self, old: StoredRecord, new: StoredRecord, same_key: SameKey
    ) -> tuple[list[KeyChange], KeyOrder | None]:
        found = [(name, old.contents[name], new.contents[name]) for name in self.names(new)]
        changes: list[KeyChange] = [change for change in found if not is_same(*change[1:])]
        if (fields_set := new.contents.get(FIELDS_SET)) is not None:
            is_implied = fields_set == old.contents[FIELDS_SET] and all(
                name in fields_set or same_key(before, after) for name, before, after in changes
            )
            if not is_implied:
                changes.append((FIELDS_SET, MISSING, fields_set))
        return changes, None

    def converted(self, value: StoredRecord, entries: dict[str, object]) -> StoredRecord:
        return StoredRecord(value.tag, value.name, value.contents | entries)

    def copied(self, value: StoredRecord, fields: dict[str, object]) -> StoredRecord:
        if FIELDS_SET in value.contents:
            return StoredRecord(value.tag, value.name, _changed_model(value.contents, fields))
        return StoredRecord(value.tag, value.name, value.contents | fields)


def _changed_model(contents: dict[str, Any], entries: dict[str, Any]) -> dict[str, Any]:
    """Change the entries of a pydantic model, whose changed fields join `model_fields_set`."""
    contents, fields_set = contents.copy(), set(contents[FIELDS_SET])
    marks = [name for name in entries if name.startswith((FIELDS_SET, _SET, _UNSET))]
    for name, part in entries.items():
        if name not in marks:
            contents[name] = part
            if part is MISSING:
                fields_set.discard(name)
            elif not name.startswith(PRIVATE):
                fields_set.add(name)
    for name in marks:
        if name == FIELDS_SET:
            fields_set = set(entries[name])
        elif name.startswith(_SET):
            fields_set.add(name.removeprefix(_SET))
        else:
            fields_set.discard(name.removeprefix(_UNSET))
    return contents | {FIELDS_SET: tuple(sorted(fields_set))}


def _with_entries(contents: Map[Any, Any], removed: list[object], stored: list[Pair]) -> object:
    for key in removed:
        contents = contents.delete(_as_key(key))
    for key, part in stored:
        contents = contents.set(_as_key(key), part)
    return contents


@final
class _Mappings(MappingAdapter[StoredMapping]):
    def have_same_form(self, one: StoredMapping, other: StoredMapping) -> bool:
        return _are_alike(one, other) and not one.is_whole

    def pairs(self, value: StoredMapping) -> Iterable[Pair]:
        return list(value.contents.items())

    def child(self, value: StoredMapping, step: object) -> object:
        return value.contents.get(_as_key(step), MISSING)

    def changes(
        self, old: StoredMapping, new: StoredMapping, same_key: SameKey
    ) -> tuple[list[KeyChange], KeyOrder | None]:
        changes, order = map_changes(old.contents, new.contents, same_key)
        return changes, order if new.keeps_order else None

    def with_entries(
        self, value: StoredMapping, removed: list[object], stored: list[Pair]
    ) -> StoredMapping:
        return value.holding(_with_entries(value.contents, removed, stored))

    def arranged(self, value: StoredMapping, order: KeyOrder) -> StoredMapping:
        maps: Any = adapter_of(value.contents)
        return value.holding(maps.arranged(value.contents, order))


@final
class _Sets(SetAdapter[StoredSet]):
    def have_same_form(self, one: StoredSet, other: StoredSet) -> bool:
        return _are_alike(one, other)

    def members(self, value: StoredSet) -> Map[object, None]:
        members: Map[object, None] = value.contents
        return members

    def child(self, value: StoredSet, step: object) -> object:
        return step if _as_key(step) in value.contents else MISSING

    def with_entries(
        self, value: StoredSet, removed: list[object], stored: list[Pair]
    ) -> StoredSet:
        added: list[Pair] = [(member, None) for member, _ in stored]
        return StoredSet(value.tag, value.name, _with_entries(value.contents, removed, added))


@final
class _Lists(SequenceAdapter[StoredList]):
    def have_same_form(self, one: StoredList, other: StoredList) -> bool:
        return _are_alike(one, other)

    def items(self, value: StoredList) -> Sequence[object]:
        items: Vector[object] = value.contents
        return items

    def rebuilt(self, like: StoredList, items: Iterable[object]) -> StoredList:
        return StoredList(like.tag, like.name, as_vector(items))


register(StoredMember, Adapter())
register(StoredKey, Adapter())
register(StoredRecord, _Records())
register(StoredMapping, _Mappings(None, True))
register(StoredSet, _Sets())
register(StoredList, _Lists())
