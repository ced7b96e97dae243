"""Apply a `Delta` to a value."""

from collections.abc import Mapping
from typing import cast

from persist._conventions._arguments import MISSING
from persist._conventions._nesting import show_path
from persist._conventions._repr import show
from persist._kinds._adapter import MAPPING, RECORD, SEQUENCE, SET, TEXT
from persist._kinds._facts import FactChange, FactsAdapter
from persist._kinds._registry import adapter_of
from persist._kinds._sequence import Splice
from persist._kinds._sorted_sequence import OTHER_ORDER, SortedSequenceAdapter
from persist._kinds._stored_contents import from_stored
from persist.containers._shared import as_vector
from persist.nested._diff._delta import MOVE, REPLACE, SPLICE, Delta, identical
from persist.nested._errors import PatchError
from persist.nested._values import (
    as_map,
    child_of,
    have_same_form,
    items_of,
    mapping_adapter,
    record_adapter,
    section,
    sequence_adapter,
    size_of,
    spliced,
    with_child,
    with_members,
    without_child,
)

Path = tuple[object, ...]

KIND_NAMES = {
    MAPPING: "a mapping",
    SET: "a set",
    SEQUENCE: "a sequence",
    TEXT: "a Text",
    RECORD: "a record",
}
# An edit inside some sequences costs the way to the nearer end, so many edits go through a Vector.
FEW_EDITS = 8

UNCHECKED: object = object()
"""The `old` of a delta that does not say what it replaces."""


def applied(delta: Delta, value: object, path: Path = ()) -> object:
    """Return the changed value, or `MISSING` if `delta` removes it."""
    if delta.action == REPLACE:
        if delta.children and value is not delta.old:
            return _applied_to_facts(delta, value, path)
        _expect(delta.old, value, path)
        return delta.new
    adapter = adapter_of(value)
    if delta.old is UNCHECKED and (parts := adapter.parts(value)) is not None:
        return from_stored(
            adapter, cast("Mapping[object, object]", applied(delta, parts, path)), value
        )
    if adapter.kind != delta.action:
        raise _misfit(path, KIND_NAMES[delta.action], _describe(value))
    if delta.action == MAPPING:
        return _applied_to_mapping(delta, value, path)
    if delta.action == SET:
        return _applied_to_set(delta, value, path)
    if delta.action == RECORD:
        return _applied_to_record(delta, value, path)
    return _applied_to_sequence(delta, value, path)


def _applied_to_facts(delta: Delta, value: object, path: Path) -> object:
    adapter, name = adapter_of(value), type(delta.old).__name__
    if not isinstance(adapter, FactsAdapter) or not have_same_form(delta.old, value):
        raise _misfit(path, f"a {name} like {show(delta.old)}", _describe(value))
    changes: list[FactChange] = []
    for child in delta.children:
        group, fact = str(child.step), child.children[0]
        _expect(fact.old, adapter.fact(value, group, fact.step), (*path, group, fact.step))
        changes.append((group, fact.step, fact.old, fact.new))
    result = adapter.with_facts(value, changes)
    if result is None:
        raise _misfit(path, f"a {name} that the changes leave valid", show(value))
    return result


def _applied_to_mapping(delta: Delta, value: object, path: Path) -> object:
    adapter = mapping_adapter(value)
    result = value if adapter.is_persistent else as_map(value)
    for child in delta.children:
        new = applied(child, child_of(result, child.step), (*path, child.step))
        if new is not MISSING:
            result = with_child(result, child.step, new)
        else:
            result = without_child(result, child.step)
    if delta.order is not None:
        result = mapping_adapter(result).arranged(result, delta.order)
    if adapter.is_persistent:
        return result
    if adapter.keeps_order:
        builder = adapter.builder(value)
        builder.clear()
        for key, item in mapping_adapter(result).pairs(result):
            builder[key] = item
        return adapter.built(value, builder)
    removed = [child.step for child in delta.children if child.new is MISSING]
    kept = [child.step for child in delta.children if child.new is not MISSING]
    return adapter.with_entries(value, removed, [(key, child_of(result, key)) for key in kept])


def _applied_to_set(delta: Delta, value: object, path: Path) -> object:
    removed = [child.step for child in delta.children if child.new is MISSING]
    added = [child.step for child in delta.children if child.new is not MISSING]
    for member in removed:
        if child_of(value, member) is MISSING:
            raise _misfit((*path, member), show(member), "nothing")
    rest = with_members(value, removed, [])
    for member in added:
        if child_of(rest, member) is not MISSING:
            raise _misfit((*path, member), "nothing", show(member))
    return with_members(rest, [], added)


def _applied_to_record(delta: Delta, value: object, path: Path) -> object:
    fields = {}
    for child in delta.children:
        if not record_adapter(value).takes(child.step):
            raise _misfit(path, f"a record with the field {show(child.step)}", show(value))
        fields[str(child.step)] = applied(child, child_of(value, child.step), (*path, child.step))
    return record_adapter(value).copied(value, fields)


def _applied_to_sequence(delta: Delta, value: object, path: Path) -> object:
    adapter = sequence_adapter(value)
    maxlen, result = adapter.capacity(value), value
    is_sorted = isinstance(adapter, SortedSequenceAdapter)
    if is_sorted and (splices := _as_splices(delta, value, path)) is not None:
        result, fitted = cast("SortedSequenceAdapter[object]", adapter).placed(value, splices)
        if not fitted and delta.old is UNCHECKED:  # the next stored change would hit other items
            raise PatchError(f"the SortedList at {show_path(path)} {OTHER_ORDER}", path)
        return result
    if delta.action == SEQUENCE:
        if is_sorted or not adapter.is_persistent or len(delta.children) > FEW_EDITS:
            result = as_vector(adapter.items(value))
        elif maxlen is not None:  # an insertion before a removal could pass it
            result = adapter.unbounded(value)
    for child in delta.children:
        if child.action == MOVE:
            result = _with_move(child, result, path)
            continue
        start, place = child.position(), (*path, child.step)
        stop = start + (child.count if child.action == SPLICE else 1)
        if stop > size_of(result):
            raise _misfit(place, f"a length of at least {stop}", str(size_of(result)))
        if child.action == SPLICE:
            if child.old is not UNCHECKED:
                _expect(child.old, section(result, start, stop), place)
            result = spliced(result, start, stop, child.inserted())
        else:
            result = with_child(result, start, applied(child, child_of(result, start), place))
    if maxlen is not None and size_of(result) > maxlen:
        raise _misfit(path, f"room for {size_of(result)} items", f"maxlen={maxlen}")
    return result if have_same_form(value, result) else adapter.rebuilt(value, items_of(result))


def _as_splices(delta: Delta, value: object, path: Path) -> list[Splice] | None:
    """Restate the changes by the positions of `value`, unless they move items or pass its end."""
    splices: list[Splice] = []
    shift = done = 0
    for child in delta.children:
        start, place = child.position() - shift, (*path, child.step)
        stop = start + (child.count if child.action == SPLICE else 1)
        if child.action == MOVE or start < done or stop > size_of(value):
            return None
        if child.action == SPLICE:
            _expect(child.old, section(value, start, stop), place)
            items = child.inserted()
        else:
            items = [applied(child, child_of(value, start), place)]
        splices.append((start, stop, items))
        shift, done = shift + len(items) - (stop - start), stop
    return splices


def _with_move(move: Delta, sequence: object, path: Path) -> object:
    source, target = cast(int, move.new), move.position()
    if (last := max(source, target)) >= size_of(sequence):
        raise _misfit((*path, last), f"a length of at least {last + 1}", str(size_of(sequence)))
    item = child_of(sequence, source)
    _expect(move.old, item, (*path, source))
    return spliced(spliced(sequence, source, source + 1, ()), target, target, [item])


def _expect(expected: object, found: object, path: Path) -> None:
    if expected is not UNCHECKED and not identical(expected, found, False):
        raise _misfit(path, _describe(expected), _describe(found))


def _describe(value: object) -> str:
    return "nothing" if value is MISSING else show(value)


def _misfit(path: Path, expected: str, found: str) -> PatchError:
    where = show_path(path)
    return PatchError(
        f"the patch does not fit at {where}: expected {expected}, found {found}", path
    )
