# build: compile
"""Sort users' values into those kept as they are and those that become nodes, and store them.

A *plain* value is immutable throughout. Instances of attrs classes and dataclasses, lists, dicts
and sets become nodes. A tuple or frozenset with a node in it is `Packed`.
"""

from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any, Final, final

from persist._kinds._instances import has_instance_dict
from persist._kinds._record import RecordAdapter
from persist._kinds._registry import adapter_of_class
from persist.versioning._linked._technique import Bundle, Pin

WHOLE: Final = 0
TUPLE: Final = 1  # or frozenset
FROZEN_RECORD: Final = 2
RECORD: Final = 3
COLLECTION: Final = 4
STAND_IN: Final = 5
REFUSED: Final = 6

MAX_NESTING: Final = 200
# A deeper frozen record is a node, so that a long chain of them needs no recursion.
MAX_PLAIN_DEPTH: Final = 6
MAX_CLASSES_REMEMBERED: Final = 1024

_kinds: Final[dict[type, int]] = {}


def kind_of(value: object) -> int:
    cls = type(value)
    kind = _kinds.get(cls)
    if kind is None:
        if len(_kinds) > MAX_CLASSES_REMEMBERED:
            _kinds.clear()
        kind = _kinds[cls] = _classify(cls)
    return kind


def _classify(cls: Any) -> int:
    if hasattr(cls, "_persist_cursor"):
        return STAND_IN
    if cls is list or cls is dict or cls is set:
        return COLLECTION
    if cls is tuple or cls is frozenset or (issubclass(cls, tuple) and hasattr(cls, "_make")):
        return TUPLE
    if issubclass(cls, BaseException):
        return WHOLE
    adapter = adapter_of_class(cls)
    # A node has room for the fields of a record, and for nothing hidden.
    if (
        isinstance(adapter, RecordAdapter)
        and not adapter.has_hidden
        and not cls.__module__.startswith("persist.")
    ):
        return FROZEN_RECORD if adapter.is_frozen else RECORD
    if cls.__hash__ is None:
        return REFUSED
    if cls.__hash__ is not object.__hash__ or issubclass(cls, ModuleType):
        return WHOLE
    is_code = any("__call__" in vars(base) for base in cls.__mro__)
    has_state = has_instance_dict(cls) or bool(getattr(cls, "__slots__", ()))
    is_ours = cls.__module__.startswith("persist.")
    return REFUSED if has_state and not is_code and not is_ours else WHOLE


def declared_fields(cls: type) -> tuple[str, ...]:
    adapter = adapter_of_class(cls)
    return adapter.fields if isinstance(adapter, RecordAdapter) else ()


def is_plain(value: Any, depth: int = MAX_PLAIN_DEPTH) -> bool:
    kind = kind_of(value)
    if kind == WHOLE:
        return True
    if kind > FROZEN_RECORD or depth == 0:
        return False
    if kind == FROZEN_RECORD:
        value = [getattr(value, name, None) for name in declared_fields(type(value))]
    return all(is_plain(item, depth - 1) for item in value)


@final
class Packed(Bundle):
    """A tuple or frozenset whose items are plain, pins or packed."""

    __slots__ = ("cls", "items")

    def __init__(self, cls: type, items: list[object]) -> None:
        self.cls: Final = cls
        self.items: Final = items

    def __length_hint__(self) -> int:
        return len(self.items)

    def pins(self) -> Iterator[Pin]:
        return iter(pins_among(self.items))


@final
class Contents(Bundle):
    """The one field of a list, dict or set: a `Vector`, `Map` or `Set` of stored items."""

    __slots__ = ("items", "has_values")

    def __init__(self, items: Any, has_values: bool) -> None:
        self.items: Final = items
        self.has_values: Final = has_values

    def __length_hint__(self) -> int:
        return len(self.items)

    def pins(self) -> Iterator[Pin]:
        items = list(self.items)
        if self.has_values:
            items.extend(self.items.values())
        return iter(pins_among(items))


def pins_among(items: list[object]) -> list[Pin]:
    found: list[Pin] = []
    for item in items:
        if isinstance(item, Pin):
            found.append(item)
        elif isinstance(item, Packed):
            found.extend(pins_among(item.items))
    return found


def packed(value: Any, pin: Callable[[object, str], Pin], label: str, depth: int = 0) -> object:
    """Return the form in which a collection holds `value`, with a pin for each node in it."""
    if is_plain(value):
        return value
    if kind_of(value) != TUPLE:
        return pin(value, label)
    if depth == MAX_NESTING:
        raise ValueError(f"{label} holds tuples nested deeper than {MAX_NESTING} levels")
    return Packed(type(value), [packed(item, pin, label, depth + 1) for item in value])


def tuple_of(cls: Any, items: list[object]) -> object:
    return cls(items) if cls is tuple or cls is frozenset else cls._make(items)


def refusal(value: object, label: str) -> TypeError:
    return TypeError(
        f"{label} cannot hold a {type(value).__name__}, which could change unseen: use an attrs "
        "class, a dataclass, a list, a dict, a set or an immutable value"
    )
