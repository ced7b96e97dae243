"""Versioned sets and sums."""

from persist._publish import publish

__all__: list[str] = [
]

publish(
    "persist.sets",
)
