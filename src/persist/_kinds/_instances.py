# build: compile
"""Records that keep their fields as attributes, in a `__dict__` or in slots."""

import sys
from functools import cached_property
from types import MemberDescriptorType
from typing import Any, Final, get_type_hints

from mypy_extensions import mypyc_attr

from persist._conventions._arguments import MISSING
from persist._kinds._record import RecordAdapter

_CACHED_HASH: Final = "_attrs_cached_hash"
_new: Final[Any] = object.__new__
_set: Final[Any] = object.__setattr__


def class_member(cls: type, name: str) -> Any:
    """Find what a class or its bases define, without running a descriptor."""
    for base in cls.__mro__:
        if name in vars(base):
            return vars(base)[name]
    return MISSING


def has_instance_dict(cls: type) -> bool:
    offset = getattr(cls, "__dictoffset__", None)
    if offset is None:  # on PyPy
        return any("__dict__" in vars(base) for base in cls.__mro__)
    return bool(offset)


def slots_of(cls: type) -> tuple[str, ...]:
    return tuple(
        name
        for base in reversed(cls.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, MemberDescriptorType) and name not in ("__dict__", "__weakref__")
    )


def annotation_in(cls: type, name: str) -> object:
    """Evaluate one annotation, so that another, which names what is not there, does no harm."""
    for base in cls.__mro__:
        for owner in base, vars(base).get("__init__"):
            declared = getattr(owner, "__annotations__", {})
            if name in declared:
                holder = type("holder", (), {"__annotations__": {name: declared[name]}})
                module = getattr(sys.modules.get(base.__module__), "__dict__", {})
                nested = {key: part for key, part in vars(base).items() if isinstance(part, type)}
                try:
                    return get_type_hints(holder, module, {**nested, base.__name__: base})[name]
                except (NameError, TypeError, AttributeError):
                    return MISSING
    return MISSING


def bare_instance(cls: type, fields: dict[str, object]) -> Any:
    """Make an instance with these attributes, without running its constructor."""
    record = _new(cls)
    for name, part in fields.items():
        if part is not MISSING:
            _set(record, name, part)
    if _caches_hash(cls):
        _set(record, _CACHED_HASH, None)
    return record


def _caches_hash(cls: type) -> bool:
    return _CACHED_HASH in getattr(getattr(cls.__hash__, "__code__", None), "co_names", ())


@mypyc_attr(allow_interpreted_subclasses=True)
class InstanceAdapter(RecordAdapter[Any]):
    def __init__(self, cls: type, fields: tuple[str, ...], is_value: bool, is_frozen: bool) -> None:
        super().__init__(fields, is_value and is_frozen, not is_frozen)
        self.cls = cls
        self.is_value = is_value
        self.caches = tuple(
            name
            for base in cls.__mro__
            for name, member in vars(base).items()
            if isinstance(member, cached_property) and name not in fields
        )
        cached_slots = getattr(getattr(cls, "__getattr__", None), "__defaults__", None) or ()
        skipped = {name for table in cached_slots if isinstance(table, dict) for name in table}
        self.slots = tuple(name for name in slots_of(cls) if name not in skipped)
        self._has_dict = has_instance_dict(cls)
        self._caches_hash = _caches_hash(cls)
        self._all_in_dict = not self.slots and not any(
            hasattr(class_member(cls, name), "__set__") for name in fields
        )
        self._annotations: dict[str, object] = {}

    def evolved(self, value: Any, fields: dict[str, object], converts: bool) -> Any:
        return self.copied(value, fields)

    def copied(self, value: Any, fields: dict[str, object]) -> Any:
        result = _new(self.cls)
        if self._has_dict:
            attributes: dict[str, object] = result.__dict__
            attributes.update(value.__dict__)
            for name in self.caches:
                attributes.pop(name, None)
            for name, new in fields.items():
                if new is MISSING:
                    attributes.pop(name, None)
                elif self._all_in_dict:
                    attributes[name] = new
        if not self._all_in_dict:
            for name in self.slots:
                if name not in fields and (kept := getattr(value, name, MISSING)) is not MISSING:
                    _set(result, name, kept)
            for name, new in fields.items():
                if new is not MISSING:
                    _set(result, name, new)
        if self._caches_hash:
            _set(result, _CACHED_HASH, None)
        return result

    def assembled(self, fields: dict[str, object]) -> Any:
        return bare_instance(self.cls, fields)

    def check_attributes(self, value: Any) -> None:
        super().check_attributes(value)
        for name in self.slots:
            if name not in self.fields and name != _CACHED_HASH and hasattr(value, name):
                raise TypeError(f"its attribute {name!r} is not a field")

    def annotation(self, name: str) -> object:
        if self._annotations.get(name, MISSING) is MISSING:
            self._annotations[name] = annotation_in(self.cls, name)
        return self._annotations[name]
