"""Immutable containers, each like its built-in."""

from persist._publish import publish
from persist.containers._text import Text

__all__ = ["Text"]

publish("persist", Text)
