"""Persistent data structures: an update returns a new version, and old versions stay usable."""

from typing import TYPE_CHECKING

from persist import _arguments, _publish
from persist.containers import (
    Deque,
    Map,
    MapBuilder,
    Set,
    SetBuilder,
    SortedMap,
    SortedMapBuilder,
    SortedSet,
    SortedSetBuilder,
    Text,
    Vector,
    VectorBuilder,
)
from persist.history import History, NothingToRedoError, NothingToUndoError
from persist.nested import (
    PatchError,
    freeze,
    json_default,
    thaw,
)

if TYPE_CHECKING:
    from persist.history import Revision
else:
    __getattr__, __dir__ = _publish.lazy_attributes(globals(), Revision="persist.history")

COMPILED: bool = not hasattr(_arguments.to_int, "__code__")
"""Whether this install runs the compiled modules, or the same source interpreted."""

__all__ = [
    "COMPILED",
    # containers
    "Deque",
    "Map",
    "MapBuilder",
    "Set",
    "SetBuilder",
    "SortedMap",
    "SortedMapBuilder",
    "SortedSet",
    "SortedSetBuilder",
    "Text",
    "Vector",
    "VectorBuilder",
    # nested
    "freeze",
    "thaw",
    "PatchError",
    "json_default",
    # history
    "History",
    "NothingToRedoError",
    "NothingToUndoError",
    "Revision",
]
