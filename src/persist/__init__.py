"""Persistent data structures: an update returns a new version, and old versions stay usable."""

from persist import _arguments
from persist.containers import Map, MapBuilder, Set, SetBuilder, Text, Vector, VectorBuilder

COMPILED: bool = not hasattr(_arguments.to_int, "__code__")
"""Whether this install runs the compiled modules, or the same source interpreted."""

__all__ = ["COMPILED", "Map", "MapBuilder", "Set", "SetBuilder", "Text", "Vector", "VectorBuilder"]
