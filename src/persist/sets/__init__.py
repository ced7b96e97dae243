"""Versioned sets and sums."""

from persist._publish import publish
from persist.sets._int_set import IntSet
from persist.sets._prefix_sums import PrefixSums

__all__ = [
    "IntSet",
    "PrefixSums",
]

publish(
    "persist.sets",
    IntSet,
    PrefixSums,
)
