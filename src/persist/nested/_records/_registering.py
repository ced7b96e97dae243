"""`register_record`, which makes an ordinary class a record."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar, final, overload

from persist._conventions._arguments import MISSING
from persist._conventions._repr import show
from persist._kinds._instances import InstanceAdapter, class_member, has_instance_dict, slots_of
from persist._kinds._record import RecordAdapter, is_cache
from persist._kinds._registry import adapter_of_class, register, register_family

T = TypeVar("T")

register_family("persist.nested._records._models", "pydantic")


@overload
def register_record(cls: type[T], fields: Iterable[str] | None = None) -> type[T]: ...
@overload
def register_record(*, fields: Iterable[str] | None = None) -> Callable[[type[T]], type[T]]: ...
def register_record(cls: type | None = None, fields: Iterable[str] | None = None) -> object:
    """Make `cls` a record class, whose attributes are tracked one by one. O(fields).

    This returns `cls`, so it also works as a decorator. It does not apply to subclasses. `fields`
    names the attributes to track. By default, all attributes of an instance are tracked. An update
    copies the instance and replaces the changed attributes, without calling `__init__`.

    A pydantic model is a record already. Registering it prepares its serializer for frozen fields
    at once, and not at its first use as state. Do that if a FastAPI route or a `TypeAdapter` is
    made from the model before then, as those keep the serializer that they find.

    >>> from persist import register_record, set_in
    >>> @register_record
    ... class Pen:
    ...     def __init__(self, width):
    ...         self.width = width
    >>> thin = Pen(1)
    >>> set_in(thin, ["width"], 3).width, thin.width
    (3, 1)
    """
    if cls is None:
        return partial(register_record, fields=fields)
    if not isinstance(cls, type):
        raise TypeError(f"register_record takes a class, not {show(cls)}")
    known = adapter_of_class(cls)
    if isinstance(known, RecordAdapter) and not isinstance(known, _Registered):
        if fields is not None:
            raise TypeError(f"{cls.__name__} is a record already, and declares its own fields")
        known.is_value = True
        register(cls, known)
    elif known.is_persistent or not _holds_only_attributes(cls):
        raise TypeError(f"{cls.__name__} holds more than attributes: use register_value for it")
    else:
        register(cls, _Registered(cls, None if fields is None else _checked(fields)))
    return cls


def _holds_only_attributes(cls: type) -> bool:
    try:
        object.__new__(cls)
    except TypeError:  # it has a base that is written in C, or is abstract
        return False
    return type(cls).__module__ != "enum" and bool(has_instance_dict(cls) or slots_of(cls))


def _checked(fields: Iterable[str]) -> tuple[str, ...]:
    if isinstance(fields, str):
        raise TypeError(f"fields is a list of names: write [{fields!r}]")
    names = tuple(fields)
    for name in names:
        if not isinstance(name, str):
            raise TypeError(f"the name of a field is a str, not {show(name)}")
        if names.count(name) > 1:
            raise ValueError(f"the field {name!r} is named twice")
    return names


@final
class _Registered(InstanceAdapter):
    def __init__(self, cls: type, fields: tuple[str, ...] | None) -> None:
        super().__init__(cls, slots_of(cls) if fields is None else fields, True, False)
        self.is_assignable = class_member(cls, "__setattr__") is vars(object)["__setattr__"]
        self.is_open = fields is None and has_instance_dict(cls)
        self.can_unset = True

    def names(self, value: Any) -> tuple[str, ...]:
        if not self.is_open:
            return self.fields
        return (*self.fields, *[name for name in vars(value) if not is_cache(self.cls, name)])

    def field(self, value: Any, name: str) -> object:
        if name in self.fields:
            return getattr(value, name, MISSING)
        return vars(value).get(name, MISSING)

    def entry_for(self, value: Any, attribute: str) -> str | None:
        if attribute in self.fields:
            return attribute
        is_computed = hasattr(class_member(self.cls, attribute), "__set__")
        is_field = self.is_open and not is_computed and not is_cache(self.cls, attribute)
        return attribute if is_field else None
