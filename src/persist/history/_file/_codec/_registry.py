"""The application's classes and key functions, known by their qualified names."""

from collections.abc import Iterable
from enum import Enum, Flag
from types import BuiltinFunctionType, FunctionType, MethodType
from typing import Any, final

from persist._conventions._arguments import MISSING
from persist._conventions._repr import show
from persist._kinds._adapter import RECORD, WHOLE, Adapter, Pair
from persist._kinds._record import RecordAdapter
from persist._kinds._registry import adapter_of, adapter_of_class, is_registered
from persist.containers import Map
from persist.history._file._codec import _tags as tags
from persist.history._file._codec._defaults import NoDefaultError, with_defaults
from persist.history._file._codec._errors import MalformedError, RefusalError, UnknownTypeError
from persist.history._file._codec._own_records import own_name, own_record

_MIGRATE = "convert it with migrate= and a higher schema="


@final
class Registry:
    """Without `types`, everything that would need one decodes to a stand-in.

    With `is_exact` too, that is one of the `Stored` values, which can be encoded again.
    """

    __slots__ = ("_listed", "is_exact", "known_tags", "stands_in")

    def __init__(self, types: Iterable[Any] | None, is_exact: bool = False) -> None:
        self.is_exact = is_exact
        self.stands_in = types is None
        self.known_tags: dict[type, int] = {}
        self._listed: dict[str, Any] = {}
        if isinstance(types, type):
            raise TypeError(f"types must be a list of classes, such as [{types.__qualname__}]")
        for listed in types or ():
            self._add(listed)

    def _add(self, listed: Any) -> None:
        if not isinstance(listed, type):
            is_accepted = callable(listed) and hasattr(listed, "__qualname__")
        elif _is_stored_by_fields(listed):
            is_accepted = True
            self.known_tags[listed] = tags.RECORD
        else:
            is_accepted = issubclass(listed, Enum)
        if not is_accepted:
            raise TypeError(
                "types takes enums, attrs classes, dataclasses, named tuples, pydantic models, "
                "classes given to register_record or register_value, and key functions defined "
                f"with def, not {show(listed)}"
            )
        if self._listed.setdefault(listed.__qualname__, listed) != listed:
            raise ValueError(f"types has two entries named {listed.__qualname__}")

    def tag_of(self, cls: type) -> int:
        """Return the tag of a class that is not yet among `known_tags`, or `NONE` for an atom."""
        name = adapter_of_class(cls).name
        tag = tags.NONE
        if name is not None and is_registered(cls):
            tag = tags.OF_CONTAINER.get(name, tags.EXTENSION)
        elif own_name(cls) is not None:
            tag = tags.RECORD
        self.known_tags[cls] = tag
        return tag

    def record_name(self, cls: type) -> str:
        """Our own records need no listing, and then go by their package too."""
        name = cls.__qualname__
        return name if self._listed.get(name) is cls else own_name(cls) or name

    def class_name(self, cls: type) -> str:
        name = cls.__qualname__
        if self._listed.get(name) is cls:
            return name
        if issubclass(cls, Enum) or _is_stored_by_fields(cls):
            raise RefusalError(TypeError, f"a value of type {name}", "list its class in types=")
        if issubclass(cls, (type, FunctionType, BuiltinFunctionType, MethodType)):
            why = "a file cannot hold functions or classes, only data"
            raise RefusalError(TypeError, f"a value of type {name}", why)
        why = "a file cannot hold that type, unless register_record or register_value describes it"
        raise RefusalError(TypeError, f"a value of type {name}", why)

    def key_name(self, container: object, key: object) -> str | None:
        if key is None:
            return None
        name: str = getattr(key, "__qualname__", "")
        if self._listed.get(name) != key:
            what = f"a {type(container).__name__} with key={name or show(key)}"
            why = "list that function in types="
            if not name:  # such as an `itemgetter` or a `partial`
                why = "a file knows a key by its name, so define one with def and list it in types="
            raise RefusalError(TypeError, what, why)
        return name

    def _find(self, name: object) -> Any:
        if not isinstance(name, str):
            raise MalformedError("a name is not a string")
        if name not in self._listed:
            if (own := own_record(name)) is not None:
                self.known_tags[own] = tags.RECORD
                return own
            raise UnknownTypeError(f"the data uses {show(name)}: list it in types=, or {_MIGRATE}")
        return self._listed[name]

    def key_function(self, name: object) -> Any:
        return None if name is None else self._find(name)

    def record(self, name: object, fields: dict[Any, Any]) -> tuple[object, bool]:
        """Make a record, and say whether it took a default for a field that `fields` lacks."""
        if not all(isinstance(text, str) for text in (name, *fields)):
            raise MalformedError("a name is not a string")
        if self.stands_in:
            kept = {k: v for k, v in fields.items() if v is not MISSING}
            return Map({"__type__": name} | kept), False
        cls = self._find(name)
        if self.known_tags.get(cls) != tags.RECORD:
            raise _changed(name, f"the fields {show(list(fields))}")
        adapter = adapter_of_class(cls)
        if not isinstance(adapter, RecordAdapter):
            return adapter.from_contents(fields, None), False
        whole = fields
        if tuple(fields) != adapter.fields or adapter.has_hidden:
            whole = _completed(cls, adapter, fields)
        try:
            return adapter.assembled(whole), whole is not fields
        except ValueError as error:
            raise _changed(name, f"the fields {show(list(fields))}", f" ({error})") from None

    def listed(self, name: object) -> Any:
        """Return the class or function of this name, or `None`."""
        return self._listed.get(name, own_record(name)) if isinstance(name, str) else None

    def member(self, name: str, member: str) -> object:
        if self.stands_in:
            return f"{name}.{member}"
        cls = self._find(name)
        if not (isinstance(cls, type) and issubclass(cls, Enum) and member in cls.__members__):
            raise _changed(name, f"the member {show(member)}")
        return cls[member]

    def flags(self, name: str, bits: int, members: list[str]) -> object:
        if self.stands_in:
            return f"{name}.{'|'.join([*members, hex(bits)] if bits else members) or 0}"
        cls = self._find(name)
        if not (isinstance(cls, type) and issubclass(cls, Flag)):
            raise _changed(name, "flags")
        for member in members:
            if member not in cls.__members__:
                raise _changed(name, f"the member {show(member)}")
            bits |= cls[member].value
        try:
            return cls(bits)
        except ValueError:
            raise _changed(name, f"the flags {show(bits)}") from None


def contents_of(value: object) -> list[Pair]:
    """List what a file holds of a value, or refuse one that has more to it."""
    try:
        return list(adapter_of(value).contents(value))
    except TypeError as error:
        what = f"a value of type {type(value).__qualname__}"
        raise RefusalError(TypeError, what, str(error)) from error


def has_identity(value: object) -> bool:
    cls: Any = type(value)
    return cls.__eq__ is object.__eq__


def can_be_shared(value: object) -> bool:
    """Say whether one decoded record or named value can stand for all with the same bytes."""
    adapter = adapter_of(value)
    if isinstance(adapter, RecordAdapter):
        return adapter.is_frozen
    if adapter.kind != WHOLE:
        return adapter.is_persistent
    return not (adapter.is_mutable or has_identity(value)) and adapter.private_copy(value) is value


def _is_stored_by_fields(cls: type) -> bool:
    """Say whether `cls` is a record class, or one that was given to `register_value`."""
    adapter = adapter_of_class(cls)
    if adapter.kind != RECORD:
        return (
            adapter.name is None
            and is_registered(cls)
            and type(adapter).from_contents is not Adapter.from_contents
        )
    # The contents of a built-in base are no fields, so they would be lost.
    built_ins = {base for base in cls.__mro__ if base.__module__ == "builtins"} - {object}
    return built_ins <= ({tuple} if hasattr(cls, "_fields") else set())


def _completed(
    cls: type, adapter: RecordAdapter[Any], fields: dict[str, object]
) -> dict[str, object]:
    name = cls.__qualname__
    for field in fields:
        if not adapter.takes(field):
            raise lost_field(name, field)
    try:
        return with_defaults(cls, adapter, fields)
    except NoDefaultError as error:
        raise UnknownTypeError(
            f"the data lacks the field {show(error.args[0])} of {show(name)}, which has no "
            f"default: give it one, list a class that matches in types=, or {_MIGRATE}"
        ) from None
    except MemoryError:
        raise
    except Exception as error:  # a factory or a constructor is the application's code
        new = [field for field in adapter.fields if field not in fields]
        raise UnknownTypeError(
            f"making the new fields {show(new)} of {show(name)} raised {error!r}: {_MIGRATE}"
        ) from error


def lost_field(name: str, field: object) -> UnknownTypeError:
    return UnknownTypeError(
        f"the data has the field {show(field)}, which {show(name)} does not have: if it was "
        f"renamed or dropped, {_MIGRATE}; or list a class that matches in types="
    )


def _changed(name: object, had: str, detail: str = "") -> UnknownTypeError:
    return UnknownTypeError(
        f"{show(name)} had {had} when it was stored{detail}: list a class that matches in types=, "
        f"or {_MIGRATE}"
    )
