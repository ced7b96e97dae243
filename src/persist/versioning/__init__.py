"""General techniques of persistence."""

from persist._publish import publish
from persist.versioning._array._array import PersistentArray
from persist.versioning._counter import RedundantCounter

__all__ = ["PersistentArray", "RedundantCounter"]

publish("persist.versioning", PersistentArray, RedundantCounter)
