"""Mutable building blocks. They keep no past, and belong to one thread at a time."""

from persist._publish import publish
from persist.mutable._choice._dictionary import ChoiceDictionary
from persist.mutable._indexing._list import IndexedList
from persist.mutable._indexing._sums import PartialSums, SubsetRank
from persist.mutable._indexing._tree import IndexedListHandle

__all__: list[str] = [
    "IndexedList",
    "IndexedListHandle",
    "PartialSums",
    "SubsetRank",
    "ChoiceDictionary",
]

publish(
    "persist.mutable",
    IndexedList,
    IndexedListHandle,
    PartialSums,
    SubsetRank,
    ChoiceDictionary,
)
