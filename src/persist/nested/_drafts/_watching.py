"""Notice that an edit has changed an ordinary object in place, where no version records it."""

import sys
import warnings
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from types import FrameType, MemberDescriptorType
from typing import Any, Final, final

from persist._conventions._arguments import is_same
from persist._conventions._nesting import show_path
from persist._kinds._adapter import SEQUENCE, SET, WHOLE
from persist._kinds._instances import has_instance_dict
from persist._kinds._keyed import KeyedAdapter
from persist._kinds._registry import adapter_of, is_scalar
from persist._kinds._state import is_cached
from persist.nested._diff._delta import identical
from persist.nested._errors import UntrackedChangeWarning
from persist.nested._values import items_of

# A live object can lead to the whole application, so the search below its attributes is bounded.
_MOST_PARTS: Final = 10_000
# What changes inside the classes of these packages is their own business.
_UNWATCHED: Final = ("persist", "builtins", "enum", "logging", "pathlib", "threading", "asyncio")


def is_watchable(value: object) -> bool:
    cls: Any = type(value)
    return _is_ordinary(cls)


@lru_cache(maxsize=256)
def _is_ordinary(cls: Any) -> bool:
    has_attributes = bool(has_instance_dict(cls) or _slots(cls))
    is_named = issubclass(cls, type) or any(base.__module__ == "enum" for base in cls.__mro__)
    return has_attributes and not is_named and cls.__module__.split(".")[0] not in _UNWATCHED


@lru_cache(maxsize=256)
def _slots(cls: Any) -> list[MemberDescriptorType]:
    members = [
        member
        for base in cls.__mro__
        if "__slots__" in vars(base)
        for member in vars(base).values()
    ]
    return [member for member in members if isinstance(member, MemberDescriptorType)]


def _attributes(value: Any) -> list[object]:
    """List names and values in turn, without caches."""
    cls: Any = type(value)
    found = dict(vars(value)) if has_instance_dict(cls) else {}
    for slot in _slots(cls):
        with suppress(AttributeError):
            found[slot.__name__] = slot.__get__(value)
    # What hashes by its value is meant to be immutable, so its private attributes are caches.
    is_value = cls.__hash__ not in (None, object.__hash__)
    return [
        part
        for name, item in found.items()
        if not is_cached(cls, name) and not (is_value and str(name).startswith("_"))
        for part in (name, item)
    ]


def _contents(value: Any) -> list[object]:
    if isinstance(value, dict):
        return [*value, *value.values()]
    if isinstance(value, (list, tuple, set, deque)):
        return list(value)
    return _attributes(value) if is_watchable(value) else []


@final
class Watch:
    """What an object held, and what those parts held, when an edit first read it."""

    __slots__ = ("_value", "_held", "_copies")

    def __init__(self, value: object) -> None:
        self._value = value
        self._held: list[tuple[object, list[object]]] = []
        self._copies: list[tuple[object, object]] = []
        pending, seen, count = deque([value]), set(), 0
        while pending and count < _MOST_PARTS:
            part = pending.popleft()
            if id(part) in seen:
                continue
            seen.add(id(part))
            adapter = adapter_of(part)
            if adapter.is_mutable:
                self._copies.append((part, adapter.private_copy(part)))
            else:
                contents = _contents(part)
                self._held.append((part, contents))
                pending.extend(item for item in contents if not is_scalar(item))
                count += len(contents)

    def _has_changed(self) -> bool:
        for part, before in self._held:
            now = _contents(part)
            if len(now) != len(before) or not all(map(is_same, before, now)):
                return True
        return not all(identical(part, copy) for part, copy in self._copies)

    def warn_if_changed(self, start: object) -> None:
        if self._has_changed():
            name = type(self._value).__name__
            warnings.warn(
                f"the {name} at {show_path(_path_to(self._value, start))} was changed in place, so "
                "older versions changed too and undo cannot take it back; put a new object there, "
                f"or call register_record({name}), or register_value with copy=",
                UntrackedChangeWarning,
                stacklevel=_levels_to_caller(),
            )


def _path_to(target: object, start: object) -> tuple[object, ...]:
    pending: deque[tuple[tuple[object, ...], object]] = deque([((), start)])
    seen: dict[int, object] = {}
    while pending:
        path, part = pending.popleft()
        if part is target:
            return path
        adapter = adapter_of(part)
        if adapter.kind in (WHOLE, SET) or not adapter.is_drafted or id(part) in seen:
            continue
        seen[id(part)] = part
        pairs: Iterable[tuple[object, object]] = ()
        if isinstance(adapter, KeyedAdapter):
            pairs = adapter.pairs(part)
        elif adapter.kind == SEQUENCE:
            pairs = enumerate(items_of(part))
        pending.extend(((*path, step), item) for step, item in pairs)
    return ()


def _levels_to_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("persist."):
        frame, level = frame.f_back, level + 1
    return level
