"""The types that a file holds under the name of their adapter."""

import sys
from importlib import import_module
from typing import Final

from persist._conventions._repr import show
from persist._kinds._adapter import MAPPING, WHOLE, Adapter
from persist._kinds._keyed import MappingAdapter
from persist._kinds._registry import adapter_named, adapter_of_class
from persist._kinds._stored_contents import from_stored
from persist.containers._shared import map_of_dict
from persist.history._file._codec import _tags as tags
from persist.history._file._codec._errors import UnknownTypeError
from persist.history._file._codec._stored import StoredMapping

# These names do not say where they live. Files hold them, so none may ever change.
BARE_NAMES: Final = {"Graph": "graphs", "PlanarGraph": "graphs", "Trie": "strings"}
# A number needs no stand-in, and structures of numbers could not hold one.
_FRACTION: Final = "kinds.fractions.Fraction"


def adapter_stored_as(name: str) -> Adapter[object]:
    """Find an adapter, and load it if need be. A file can have only our own modules imported."""
    adapter = adapter_named(name)
    if adapter is None and (module := home_of(name)) is not None:
        try:
            home = import_module(module)
        except ImportError as error:
            raise UnknownTypeError(
                f"the data holds a {show(name)}, which needs {error.name or error}: install it"
            ) from error
        public = name.rpartition(".")[2]
        if public in getattr(home, "__all__", ()) and isinstance(
            cls := getattr(home, public), type
        ):
            adapter_of_class(cls)  # a family registers its classes as it meets them
        adapter = adapter_named(name)
    if adapter is None:
        raise UnknownTypeError(
            f"the data holds a {show(name)}, which needs a later persist or Python, or a library "
            "that is not installed"
        )
    return adapter


def home_of(name: str) -> str | None:
    match [BARE_NAMES[name], name] if name in BARE_NAMES else name.split("."):
        case ["dict" | "list" | "tuple" | "set" | "frozenset" | "deque"]:
            return "persist._kinds._built_ins"
        case ["kinds", module, _] if f"_{module}" in _contents_of("persist._kinds"):
            return f"persist._kinds._{module}"
        case [package, _] if not package.startswith("_") and package in _contents_of("persist"):
            return f"persist.{package}"
    return None


def _contents_of(package: str) -> list[str]:
    from pkgutil import iter_modules

    return [module.name for module in iter_modules(sys.modules[package].__path__)]


def exact_stand_in(name: str, contents: dict[object, object]) -> object:
    """Do as `stand_in` does, and keep all that is needed to store the value again."""
    try:
        adapter = adapter_stored_as(name)
    except UnknownTypeError:
        adapter = Adapter()
    if adapter.kind not in (WHOLE, MAPPING) or name == _FRACTION:
        return from_stored(adapter, contents, None)
    is_whole = adapter.kind == WHOLE
    keeps_order = isinstance(adapter, MappingAdapter) and adapter.keeps_order
    return StoredMapping(tags.EXTENSION, name, map_of_dict(contents), is_whole, keeps_order)


def stand_in(name: str, contents: dict[object, object]) -> object:
    """Make what the changes that were stored for such a value can be applied to."""
    if name in BARE_NAMES:
        return map_of_dict(contents)
    try:
        adapter = adapter_stored_as(name)
    except UnknownTypeError:
        adapter = Adapter()
    if adapter.kind == WHOLE and name != _FRACTION:
        return map_of_dict({"__type__": name, **contents})
    if adapter.kind == MAPPING:
        return map_of_dict(contents)
    return from_stored(adapter, contents, None)
