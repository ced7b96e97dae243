"""General techniques of persistence."""

from persist._publish import publish
from persist.versioning._counter import RedundantCounter

__all__ = ["RedundantCounter"]

publish("persist.versioning", RedundantCounter)
