# build: compile
"""Conversion to pyrsistent's collections."""

from importlib import import_module
from typing import Any, final

from persist._kinds._adapter import TEXT
from persist._kinds._keyed import MappingAdapter, SetAdapter
from persist._kinds._registry import adapter_of
from persist._kinds._sequence import SequenceAdapter
from persist.nested._freezing._conversion import SharingConversion


@final
class ToPyrsistent(SharingConversion):
    def __init__(self) -> None:
        super().__init__()
        self._library: Any = import_module("pyrsistent")

    def convert_unseen(self, value: object) -> object:
        library, adapter = self._library, adapter_of(value)
        if not adapter.is_drafted:  # it is more than its contents, and has no counterpart
            return value
        is_theirs = isinstance(value, (library.PMap, library.PVector, library.PSet))
        if is_theirs and type(value) not in (library.PMap, type(library.pvector())):
            return value
        if isinstance(value, tuple) or adapter.kind == TEXT:
            return adapter.thawed(value, self)
        if isinstance(adapter, MappingAdapter):
            pairs = dict(adapter.pairs(value))
            changed = self.convert_values(value, pairs)
            return library.pmap(pairs) if changed or not is_theirs else value
        if isinstance(adapter, SequenceAdapter):
            items = list(adapter.items(value))
            changed = self.convert_items(value, items, None)
            if hasattr(value, "maxlen"):
                return library.pdeque(items, adapter.capacity(value))
            return library.pvector(items) if changed or not is_theirs else value
        return library.pset(adapter.members(value)) if isinstance(adapter, SetAdapter) else value


def to_pyrsistent(value: object) -> Any:
    """Convert persist's and Python's containers to pyrsistent's, at every depth. O(size).

    A map becomes a `PMap`, a `Vector` a `PVector`, a set a `PSet`, a `Deque` a `PDeque`, and a
    `Text` a `str`. Tuples keep their type. Keys, members of sets, records and all other objects
    stay as they are. A cycle, or nesting deeper than 200 levels, raises a `ValueError` that names
    the path. It needs the `pyrsistent` package.

    >>> from persist import Map, Vector, to_pyrsistent
    >>> to_pyrsistent(Map(tags=Vector(["a"])))
    pmap({'tags': pvector(['a'])})
    """
    return ToPyrsistent().run(value)
