"""Read parsed JSON as what an annotation declares: above all, objects as records."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from collections.abc import Set as AbstractSet
from contextlib import suppress
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from persist._conventions._arguments import MISSING
from persist._conventions._repr import show
from persist._kinds._instances import annotation_in
from persist._kinds._record import RecordAdapter
from persist._kinds._registry import adapter_of, adapter_of_class, is_scalar
from persist.containers import Bag, Deque, Map, Set, SortedList, SortedMap, SortedSet, Text, Vector
from persist.nested._freezing._freeze import freeze


def annotation_at(annotation: Any, container: object, step: object) -> object:
    """Give the declared type of what `container`, itself of `annotation`, has at `step`."""
    adapter = adapter_of(container)
    for option in _options(annotation):
        cls = _class_of(option)
        if isinstance(adapter, RecordAdapter):
            if cls is type(container):
                return _of_field(option, adapter, step)
        elif _is_container(cls) and issubclass(cls, Mapping) == isinstance(container, Mapping):
            return _of_item(option, step)
    return _of_field(None, adapter, step) if isinstance(adapter, RecordAdapter) else MISSING


def as_declared(annotation: object, value: Any) -> object:
    """Convert a frozen JSON value. In a union, the member that fits it best is tried first."""
    if annotation is MISSING or type(value) not in (Map, Vector, str):
        return value
    options = list(_options(annotation))
    if type(value) is str:
        classes = set(map(_class_of, options))
        return Text(value) if Text in classes and not classes & {str, object} else value
    ranked = [(_fit(option, value), option) for option in _with_subclasses(options)]
    errors = []
    for fit, option in sorted(ranked, key=lambda pair: -pair[0]):
        if fit:
            try:
                return _built(option, value)
            except (TypeError, ValueError) as error:
                errors.append(error)
    if errors:
        raise errors[0]
    records = [_class_of(option).__name__ for option in options if _record_adapter(option)]
    if records and type(value) is Map:
        raise ValueError(f"{show(list(value))} are not the fields of {' or '.join(records)}")
    return value


def _options(annotation: Any) -> Iterator[Any]:
    origin = get_origin(annotation)
    if origin in (Union, UnionType):
        for member in get_args(annotation):
            yield from _options(member)
    elif origin is Annotated or getattr(origin, "_name", "") in (
        "Final",
        "Required",
        "NotRequired",
    ):
        yield from _options(get_args(annotation)[0])
    elif hasattr(annotation, "__supertype__"):
        yield from _options(annotation.__supertype__)
    elif type(origin or annotation).__name__ == "TypeAliasType":
        yield from _options(_substituted(annotation.__value__, annotation))
    elif annotation is not MISSING:
        yield annotation


def _with_subclasses(options: list[Any]) -> list[Any]:
    found = list(options)
    for option in found:
        if _record_adapter(option):
            found.extend(filter(_record_adapter, _class_of(option).__subclasses__()))
    return found


def _class_of(option: Any) -> Any:
    cls = get_origin(option) or option
    return cls if isinstance(cls, type) and cls is not Any else object


def _record_adapter(option: Any) -> RecordAdapter[Any] | None:
    adapter = adapter_of_class(_class_of(option))
    return adapter if isinstance(adapter, RecordAdapter) else None


def _is_container(cls: type) -> bool:
    return cls.__name__ == "Iterable" or (
        issubclass(cls, Collection) and not issubclass(cls, (str, bytes))
    )


def _substituted(declared: Any, generic: Any) -> object:
    """Fill in the type variables that `generic`, such as `Box[Card]`, binds."""
    variables = getattr(get_origin(generic), "__parameters__", ())
    bound = dict(zip(variables, get_args(generic), strict=False))
    if isinstance(declared, TypeVar):
        return bound.get(declared, declared.__bound__ or Any)
    free = getattr(declared, "__parameters__", ()) if bound and get_origin(declared) else ()
    return declared[tuple(bound.get(one, one) for one in free)] if free else declared


def _of_field(option: Any, adapter: RecordAdapter[Any], step: Any) -> object:
    if isinstance(step, int) and step < len(adapter.fields):
        step = adapter.fields[step]
    return _substituted(adapter.annotation(step), option) if adapter.takes(step) else MISSING


def _of_item(option: Any, step: Any) -> object:
    cls, arguments = _class_of(option), get_args(option)
    if hasattr(cls, "__required_keys__"):
        return annotation_in(cls, step)
    if cls is tuple and Ellipsis not in arguments:
        return arguments[step] if step < len(arguments) else MISSING
    return arguments[-1 if issubclass(cls, Mapping) else 0] if arguments else MISSING


def _fit(option: Any, value: Any) -> int:
    """Rate how well a value fits, from 0, for not at all, to 6."""
    cls, adapter = _class_of(option), _record_adapter(option)
    if adapter is None:
        if cls is object:
            return 3
        return 3 if _is_container(cls) and issubclass(cls, Mapping) == (type(value) is Map) else 0
    if issubclass(cls, tuple) and type(value) is Vector and len(value) <= len(adapter.fields):
        value = Map(zip(adapter.fields, value, strict=False))
    if type(value) is not Map or not all(map(adapter.takes, value)):
        return 0
    if any(map(adapter.is_hidden, value)):
        return 0
    if not all(_may_hold(_of_field(option, adapter, name), part) for name, part in value.items()):
        return 1
    if value.keys() != set(adapter.fields):
        return 2
    # A default that is repeated, as a tag such as `kind = "circle"` is, tells classes apart.
    return 6 if all(getattr(cls, name, part) == part for name, part in value.items()) else 5


def _may_hold(annotation: object, value: object) -> bool:
    options = list(_options(annotation))
    for option in options:
        if get_origin(option) is Literal:
            if value in [getattr(member, "value", member) for member in get_args(option)]:
                return True
        elif option in (str, int, float, bool, NoneType):
            if type(value) is option or (option is float and type(value) is int):
                return True
        elif _class_of(option) is object or (
            value is not None and (is_scalar(value) or _fit(option, value))
        ):
            return True
    return not options


def _built(option: Any, value: Any) -> object:
    cls, adapter = _class_of(option), _record_adapter(option)
    if adapter is not None:
        pairs = value.items() if type(value) is Map else zip(adapter.fields, value, strict=False)
        fields = {name: as_declared(_of_field(option, adapter, name), part) for name, part in pairs}
        return freeze(adapter.constructed(fields))
    if cls is object:
        return value
    if cls is Bag:
        return Bag({as_key(option, item): count for item, count in value.items()})
    if type(value) is Map:
        entries = Map(
            (as_key(option, key), as_declared(_of_item(option, key), part))
            for key, part in value.items()
        )
        if cls is SortedMap:
            with suppress(TypeError, ValueError):
                return SortedMap(entries)
        return entries
    items = [as_declared(_of_item(option, index), part) for index, part in enumerate(value)]
    if cls in (SortedList, SortedSet):
        # An annotation cannot name a key function, and items in another order may have had one.
        with suppress(TypeError, ValueError):
            if list(ordered := cls(items)) == items:
                return ordered
    if issubclass(cls, AbstractSet):
        return Set(items)
    return (
        tuple(items) if cls is tuple else Deque(items) if cls in (deque, Deque) else Vector(items)
    )


def as_key(annotation: object, key: object) -> object:
    """Read a key of a JSON object as a number, in a mapping whose keys are declared as numbers."""
    for option in _options(annotation):
        declared = get_args(option)[:1]
        if isinstance(key, str) and declared in ((int,), (float,)):
            with suppress(ValueError):
                return declared[0](key)
    return key
