from typing import assert_type

from persist.mutable import IndexedList, IndexedListHandle, PartialSums, SubsetRank

names = IndexedList(["a"])
handle = assert_type(names.insert_after(None, "b"), IndexedListHandle[str])
assert_type(handle.value, str)
assert_type(names[0], str)
assert_type(names[:1], list[str])
assert_type(names.position(handle), int)
names.append(1)  # type: ignore[arg-type]
assert_type(PartialSums([1]).prefix(1), int)
assert_type(SubsetRank(9).rank(1), int)
