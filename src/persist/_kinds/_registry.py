# build: compile
"""Find the adapter of a value."""

import sys
from importlib import import_module
from typing import Any, Final, TypeVar

from mypy_extensions import i64

from persist._kinds._adapter import WHOLE, Adapter

V = TypeVar("V")

# Modules whose `adapter_for(cls)` knows a family of classes, in the order in which they are asked.
# One with a library beside it is not imported before that library is.
_FAMILIES: Final[list[tuple[str, str | None]]] = [
    ("persist._kinds._pyrsistent", "pyrsistent"),
    ("persist._kinds._records", None),
    ("persist._kinds._frozendicts", None),
    ("persist._kinds._built_ins", None),
    ("persist._kinds._arrays", "numpy"),
    ("persist._kinds._pandas", "pandas"),
    ("persist._kinds._typed_arrays", "array"),
    ("persist._kinds._paths", "pathlib"),
    ("persist._kinds._fractions", "fractions"),
    ("persist._kinds._networks", "ipaddress"),
    ("persist._kinds._own", None),
    ("persist._kinds._wholes", None),
]
_MOST_CLASSES: Final = 1000

_registered: Final[dict[type, Adapter[Any]]] = {}
_named: Final[dict[str, Adapter[Any]]] = {}
_found: Final[dict[type, Adapter[Any]]] = {}


def register(cls: type[V], adapter: Adapter[V]) -> None:
    """Give exactly the class `cls` its adapter."""
    _registered[cls] = _found[cls] = adapter
    if adapter.name is not None:
        _named[adapter.name] = adapter


def is_registered(cls: type) -> bool:
    """Say whether the adapter of `cls` is its own, and not one lent by a base or a family."""
    return cls in _registered


def register_family(module: str, library: str) -> None:
    """Ask the `adapter_for` of a later `module` first, once `library` is loaded."""
    _FAMILIES.insert(0, (module, library))


def adapter_named(name: str) -> Adapter[object] | None:
    """Find a registered adapter by what files call it."""
    return _named.get(name)


def adapter_of(value: object) -> Adapter[object]:
    adapter = _found.get(type(value))
    return adapter_of_class(type(value)) if adapter is None else adapter


def adapter_of_class(cls: type) -> Adapter[object]:
    adapter = _found.get(cls)
    if adapter is None:
        if len(_found) > _MOST_CLASSES + len(_registered):  # classes made at run time must be freed
            _found.clear()
        adapter = _found[cls] = _registered.get(cls) or _recognised(cls)
    return adapter


def kind_of(value: object) -> i64:
    return adapter_of(value).kind


def drafted_kind(value: object) -> i64:
    """Give the kind that drafts take a value for."""
    adapter = adapter_of(value)
    if adapter.is_drafted:
        return adapter.kind
    return WHOLE


def is_scalar(value: object) -> bool:
    """Say whether a value has no parts and needs no adapter."""
    return value is None or isinstance(value, (str, int, float))


def _recognised(cls: type) -> Adapter[object]:
    for module, library in _FAMILIES:
        if library is None or library in sys.modules:
            adapter: Adapter[object] | None = import_module(module).adapter_for(cls)
            if adapter is not None:
                return adapter
    return Adapter()
