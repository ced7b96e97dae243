# build: compile
"""Find out early whether a value that an edit put in differs from the one that it replaces."""

from typing import Any, Final

from mypy_extensions import i64

from persist._conventions._arguments import is_same
from persist._kinds._record import RecordAdapter
from persist._kinds._registry import adapter_of
from persist.containers import Deque, Map, Set, Text, Vector
from persist.containers._shared import item_at, parts_of_map
from persist.nested._diff._delta import identical
from persist.nested._diff._lone_change import is_bare_scalar, plainly_differs

_WIDEST: Final = 8
_DEEPEST: Final = 3


def agree(old: object, new: object) -> bool:
    """Do as `identical` does, which works out the whole difference before it answers."""
    return is_same(old, new) or (not differ_at_a_glance(old, new) and identical(old, new))


def differ_at_a_glance(old: Any, new: Any, depth: i64 = 0) -> bool:
    """Look at a bounded number of parts. `False` says nothing."""
    if old is new:
        return False
    if is_bare_scalar(new):
        return plainly_differs(old, new)
    kind = type(old)
    if kind is not type(new):
        return True
    if kind is Set or kind is Text:
        return len(old) != len(new)
    if kind is Deque:
        return bool(old.size != new.size)
    if (kind is Map or kind is Vector or kind is tuple) and len(old) != len(new):
        return True
    if depth >= _DEEPEST:
        return False
    if kind is Map:
        return len(old) <= _WIDEST and _rows_differ(parts_of_map(old), parts_of_map(new), depth)
    if kind is tuple:
        return _rows_differ(old, new, depth)
    if kind is Vector:
        for position in range(min(len(old), _WIDEST)):
            if differ_at_a_glance(item_at(old, position), item_at(new, position), depth + 1):
                return True
        return False
    adapter = adapter_of(old)
    if isinstance(adapter, RecordAdapter):
        for name in adapter.fields[:_WIDEST]:
            if differ_at_a_glance(adapter.field(old, name), adapter.field(new, name), depth + 1):
                return True
    return False


def _rows_differ(old: tuple[object, ...], new: tuple[object, ...], depth: i64) -> bool:
    for index in range(min(len(old), 2 * _WIDEST)):
        if differ_at_a_glance(old[index], new[index], depth + 1):
            return True
    return False
