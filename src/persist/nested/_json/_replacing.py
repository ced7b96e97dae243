"""Give a value that a JSON Patch inserts the types of the value that it replaces."""

from collections import deque
from collections.abc import Callable
from typing import Any

from persist._conventions._arguments import MISSING, is_same
from persist._kinds._adapter import MAPPING, RECORD, SEQUENCE, SET
from persist._kinds._registry import is_scalar, kind_of
from persist.containers import Deque, Map, Set, Text, Vector
from persist.nested._json._annotated import as_declared
from persist.nested._json._keys import key_written_as
from persist.nested._json._writing import ordered_members, to_json
from persist.nested._values import (
    child_of,
    fields_of,
    items_of,
    keyed_adapter,
    rebuilt,
    record_adapter,
    with_entries,
    with_members,
)


def like(old: Any, new: Any) -> object:
    """Convert the frozen `new`, at every depth, wherever that does not change its JSON."""
    if isinstance(old, Text):
        return new if type(new) is not str else old if old == new else Text(new)
    if old is MISSING or is_scalar(old) or is_scalar(new):
        return new
    kind, given = kind_of(old), kind_of(new)
    if kind == RECORD:
        return _like_record(old, new)
    if kind == MAPPING == given:
        return _like_mapping(old, new)
    if kind == SEQUENCE == given:
        return _like_sequence(old, new)
    if kind == SET and given in (SET, SEQUENCE):
        return _like_set(old, new)
    return new


def _like_record(old: Any, new: Any) -> object:
    if type(new) is Map:
        has_its_fields = new.keys() == set(fields_of(old))
    else:
        has_its_fields = isinstance(old, tuple) and type(new) is Vector and len(new) == len(old)
    if has_its_fields:
        new = as_declared(type(old), new)
    if type(new) is not type(old):
        return new
    changed = [
        (name, kept)
        for name, part in record_adapter(new).pairs(new)
        if (kept := like(child_of(old, name), part)) is not part
    ]
    return with_entries(new, [], changed)


def _like_mapping(old: Any, new: Any) -> object:
    keys = [key_written_as(old, key) if isinstance(key, str) else key for key in new]
    parts = []
    for key, part in zip(keys, new.values(), strict=True):
        parts.append(like(child_of(old, key), part))

    def refilled() -> object:
        removed = [key for key, _ in keyed_adapter(old).pairs(old)]
        result = with_entries(old, removed, list(zip(keys, parts, strict=True)))
        found = [child_of(result, key) for key in keys]
        return result if len(result) == len(keys) and _are_same(found, parts) else MISSING

    if not isinstance(old, (Map, dict)) and (result := _tried(refilled)) is not MISSING:
        return result
    return new.update(
        (key, kept) for key, kept in zip(new, parts, strict=True) if kept is not new[key]
    )


def _like_sequence(old: Any, new: Any) -> object:
    items = list(items_of(new))
    for index, (part, before) in enumerate(zip(items, old, strict=False)):
        items[index] = like(before, part)

    def refilled() -> object:
        result = Deque(items, old.maxlen) if isinstance(old, deque) else rebuilt(old, items)
        return result if _are_same(list(items_of(result)), items) else MISSING

    if not isinstance(old, (Vector, list)) and (result := _tried(refilled)) is not MISSING:
        return result
    return rebuilt(new, items)


def _like_set(old: Any, new: Any) -> object:
    def refilled() -> object:
        # A member that stays is used as it is, since JSON cannot say that it is a date or a tuple.
        known = {repr(to_json(member)): member for member in old}
        members = [known.get(repr(to_json(member)), member) for member in new]
        empty = Set() if isinstance(old, (Set, set, frozenset)) else with_members(old, [*old], [])
        result = with_members(empty, [], members)
        if kind_of(new) == SET:  # an annotation has said that order and repeats do not matter
            return result if len(result) == len(members) else MISSING
        return result if _are_same(ordered_members(result), members) else MISSING

    result = _tried(refilled)
    return new if result is MISSING else result


def _tried(make: Callable[[], object]) -> object:
    try:
        return make()
    except MemoryError:
        raise
    except Exception:  # hashes, sort keys and checked containers may refuse with anything
        return MISSING


def _are_same(found: list[object], given: list[object]) -> bool:
    return len(found) == len(given) and all(map(is_same, found, given))
