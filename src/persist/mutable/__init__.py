"""Mutable building blocks. They keep no past, and belong to one thread at a time."""

from persist._publish import publish
from persist.mutable._choice._dictionary import ChoiceDictionary

__all__: list[str] = [
    "ChoiceDictionary",
]

publish(
    "persist.mutable",
    ChoiceDictionary,
)
