"""The values that a record takes for fields that its class gained after it was stored."""

from importlib import import_module
from inspect import isdatadescriptor
from typing import Any, Final

from persist._conventions._arguments import MISSING
from persist._kinds._instances import bare_instance, class_member
from persist._kinds._record import RecordAdapter
from persist.history._file._codec._stored import PRIVATE
from persist.nested._shared import Freezing

_DERIVED: Final = object()  # only the constructor knows the value


class NoDefaultError(Exception):
    """Its argument is the name of a field that has no default."""


def with_defaults(
    cls: Any, adapter: RecordAdapter[Any], stored: dict[str, object]
) -> dict[str, object]:
    """Add the entries that `stored` lacks, frozen. If it lacks none, it is returned itself."""
    added: dict[str, object] = {}
    for name in adapter.fields:
        if name not in stored:
            added[name] = _default(cls, name, stored | _known(added))
            if added[name] is MISSING:
                raise NoDefaultError(name)
    if adapter.has_hidden:
        added |= _private_defaults(cls, stored)
    if not added:
        return stored
    if derived := [name for name, part in added.items() if part is _DERIVED]:
        given = _known(stored | added)
        made = adapter.constructed({k: v for k, v in given.items() if not adapter.is_hidden(k)})
        added |= {name: adapter.field(made, name) for name in derived}
    if adapter.is_value:
        freezing = Freezing(for_store=True)
        added = {k: v if v is MISSING else freezing.run(v) for k, v in added.items()}
    return stored | added


def _known(fields: dict[str, object]) -> dict[str, object]:
    return {k: v for k, v in fields.items() if v is not _DERIVED and v is not MISSING}


def _default(cls: Any, name: str, others: dict[str, object]) -> object:
    if issubclass(cls, tuple):
        return getattr(cls, "_field_defaults", {}).get(name, MISSING)
    if hasattr(cls, "__attrs_attrs__"):
        return _attrs_default(cls, getattr(cls.__attrs_attrs__, name), others)
    declared = getattr(cls, "__dataclass_fields__", {}).get(name)
    if declared is not None and not declared.init:
        return _DERIVED
    if hasattr(cls, "__pydantic_validator__"):
        return _pydantic_default(cls, name, others)
    if declared is not None:
        absent = import_module("dataclasses").MISSING
        if declared.default_factory is not absent:
            return declared.default_factory()
        return MISSING if declared.default is absent else declared.default
    shared = class_member(cls, name)  # a class given to `register_record`
    return MISSING if isdatadescriptor(shared) else shared


def _attrs_default(cls: type, field: Any, others: dict[str, object]) -> object:
    attrs: Any = import_module("attrs")
    default = field.default
    if not field.init:
        return _DERIVED
    if default is attrs.NOTHING:
        return MISSING
    if isinstance(field.converter, getattr(attrs, "Converter", ())):  # since attrs 24.1
        return _DERIVED  # it may want the instance
    if isinstance(default, attrs.Factory):
        arguments = [bare_instance(cls, others)] if default.takes_self else []
        default = default.factory(*arguments)
    return default if field.converter is None else field.converter(default)


def _pydantic_default(cls: Any, name: str, others: dict[str, object]) -> object:
    field = (getattr(cls, "__pydantic_fields__", None) or cls.model_fields)[name]
    if field.is_required():
        return MISSING
    config = getattr(cls, "model_config", None) or getattr(cls, "__pydantic_config__", {})
    if field.validate_default or config.get("validate_default"):
        return _DERIVED
    if getattr(field, "default_factory_takes_validated_data", False):
        return field.default_factory(others)
    return field.get_default(call_default_factory=True)


def _private_defaults(cls: Any, stored: dict[str, object]) -> dict[str, object]:
    added = {}
    for name, private in cls.__private_attributes__.items():
        if PRIVATE + name in stored:
            continue
        if private.default_factory is not None:
            added[PRIVATE + name] = private.default_factory()
        elif private.default is not import_module("pydantic_core").PydanticUndefined:
            added[PRIVATE + name] = private.get_default()
    return added
