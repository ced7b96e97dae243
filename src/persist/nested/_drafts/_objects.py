"""The draft of a record: its fields can be assigned, and its class's code runs on the draft."""

from collections.abc import Sequence
from functools import cached_property
from types import FunctionType, MemberDescriptorType
from typing import Any

from persist._conventions._arguments import MISSING
from persist._kinds._instances import class_member
from persist.nested._drafts._attributes import Attributes
from persist.nested._drafts._base import draft_behind
from persist.nested._drafts._copying_out import copied_out, is_copier_calling, is_copying
from persist.nested._drafts._fields import FieldProxy, Fields, proxy_for

_OPERATORS = "add sub mul matmul truediv floordiv mod divmod pow lshift rshift and or xor"
_OTHERS = (
    "eq ne lt le gt ge repr str format bytes bool len iter reversed next contains getitem setitem "
    "delitem call neg pos abs invert int float complex index round trunc floor ceil enter exit"
)
_SPECIAL_METHODS = [
    *(f"__{side}{name}__" for name in _OPERATORS.split() for side in ("", "r", "i")),
    *(f"__{name}__" for name in _OTHERS.split()),
]


class RecordDraft(FieldProxy):
    __slots__ = ()
    __getattribute__ = FieldProxy.__read__
    __setattr__ = FieldProxy.__assign__

    def __read_other__(self, name: str) -> Any:
        fields = _fields(self)
        adapter = fields.layout.adapter
        if name in fields.layout.names:
            return copied_out(fields.get(name)) if is_copying() else fields.get(name)
        if name in ("__class__", "__dataclass_fields__") and is_copier_calling():
            fields.may_be_copied_out = True
        record, cls = fields._original, fields.layout.cls
        if name == "__class__":  # for `isinstance`, `match`, `super` and the class's own `==`
            return cls
        fields._read()
        if name in ("__copy__", "__deepcopy__", "__reduce_ex__"):
            return object.__getattribute__(self, name)
        if name == "__dict__":
            return Attributes(fields)
        entry = adapter.entry_for(record, name)
        if entry is not None and (fields.has(entry) or entry in fields.live_names()):
            return fields.get(entry)
        if name in adapter.read_from_snapshot:
            return getattr(fields._session.snapshot(self), name)
        member = class_member(cls, name)
        if isinstance(member, cached_property):
            return member.func(self)
        if name in getattr(record, "__dict__", ()) or isinstance(member, MemberDescriptorType):
            return getattr(record, name)
        if member is MISSING:
            fallback = class_member(cls, "__getattr__")
            return getattr(record, name) if fallback is MISSING else fallback(self, name)
        if isinstance(record, tuple) and member is vars(tuple).get(name):
            return getattr(_as_tuple(self), name)
        return member.__get__(self, cls) if hasattr(type(member), "__get__") else member

    def __assign_other__(self, name: str, item: object) -> None:
        fields = _fields(self)
        entry = fields.layout.adapter.entry_for(fields._original, name)
        if entry is not None:
            fields.put(entry, item)
            return
        member = class_member(self.__class__, name)
        if not isinstance(member, property):
            raise AttributeError(f"{self.__class__.__name__} has no field {name!r}")
        member.__set__(self, item)

    def __delattr__(self, name: str) -> None:
        fields = _fields(self)
        fields._write()
        adapter = fields.layout.adapter
        entry = adapter.entry_for(fields._original, name)
        if entry is None and isinstance(member := class_member(self.__class__, name), property):
            member.__delete__(self)
            return
        if entry is None or (entry in adapter.fields and not adapter.can_unset):
            raise AttributeError(f"cannot delete {name!r} of {self.__class__.__name__}")
        fields.get(entry)
        fields.put(entry, MISSING)

    def __hash__(self) -> int:
        fields = _fields(self)
        fields._read()
        is_by_identity = self.__class__.__hash__ is object.__hash__
        return hash(fields._original if is_by_identity else fields)

    def __eq__(self, other: object) -> bool:
        """Compare by identity, for a class that has no `==` of its own."""
        self.__draft__._read()
        return other is self or other is self.__draft__._original

    def __copy__(self) -> object:
        fields = _fields(self)
        fields._read()
        copy = Fields(fields._session, fields._original, fields._is_new, fields.layout)
        for name in (*fields.layout.adapter.entries(fields._original), *fields.live_names()):
            copy.put(str(name), fields.get(str(name)) if fields.has(str(name)) else MISSING)
        return proxy_for(copy)

    def __deepcopy__(self, memo: object) -> object:
        return self.__draft__.__deepcopy__(memo)

    def __reduce_ex__(self, protocol: object) -> Any:
        return self.__draft__.__reduce__()


def _fields(proxy: Any) -> Fields:
    fields: Fields = proxy.__draft__
    return fields


def _as_tuple(value: Any) -> Any:
    fields = draft_behind(value)
    if isinstance(fields, Fields) and isinstance(fields._original, tuple):
        return tuple(map(fields.get, fields.layout.adapter.fields))
    return value


def _forwarded(method: Any) -> Any:
    def call(self: RecordDraft, /, *arguments: object, **named: object) -> Any:
        self.__draft__._read()
        if isinstance(method, FunctionType):
            return method(self, *arguments, **named)
        return method(_as_tuple(self), *map(_as_tuple, arguments))

    return call


def _on_snapshot(name: str) -> Any:
    def call(self: RecordDraft, /, *arguments: object) -> Any:
        snapshot = self.__draft__._session.snapshot
        others = [other if draft_behind(other) is None else snapshot(other) for other in arguments]
        return getattr(snapshot(self), name)(*others)

    return call


def _safe_when_ended(method: Any) -> Any:
    def call(self: RecordDraft) -> Any:
        return method(self) if self.__draft__._session.is_open else repr(self.__draft__)

    return call


def proxy_class(cls: Any, on_snapshot: frozenset[str]) -> Any:
    """Make the class of the drafts of `cls`, as Python looks special methods up on the class."""
    namespace: dict[str, object] = {
        "__slots__": (),
        "__new__": lambda _, /, *arguments, **named: cls(*arguments, **named),  # `type(self)(...)`
        "__hash__": RecordDraft.__hash__,
    }
    for name in "__dataclass_fields__", "__attrs_attrs__":
        if hasattr(cls, name):
            namespace[name] = getattr(cls, name)
    for name in _SPECIAL_METHODS:
        member = class_member(cls, name)
        if name in on_snapshot:
            namespace[name] = _on_snapshot(name)
        elif isinstance(member, FunctionType) or member is vars(tuple).get(name):
            namespace[name] = _forwarded(member)
    if issubclass(cls, tuple):  # the `repr` of a named tuple needs a real tuple
        namespace["__repr__"] = lambda self: repr(cls._make(_as_tuple(self)))
    namespace["__repr__"] = _safe_when_ended(namespace.get("__repr__", object.__repr__))
    namespace.setdefault("__str__", _forwarded(lambda self: repr(self)))
    made = type(cls.__name__, (RecordDraft,), namespace)
    if issubclass(cls, tuple):
        Sequence.register(made)  # for sequence patterns
    return made
