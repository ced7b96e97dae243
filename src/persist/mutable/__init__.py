"""Mutable building blocks. They keep no past, and belong to one thread at a time."""

from persist._publish import publish

__all__: list[str] = [
]

publish(
    "persist.mutable",
)
