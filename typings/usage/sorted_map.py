from collections.abc import Iterator, Mapping
from typing import assert_type

from persist import SortedMap, SortedMapBuilder

ages = SortedMap({"ann": 3}, key=str.lower)
assert_type(ages, SortedMap[str, int])
assert_type(SortedMap(ann=3), SortedMap[str, int])
assert_type(SortedMap([(1, "a")]), SortedMap[int, str])
assert_type(SortedMap.fromkeys("ab", 0), SortedMap[str, int])
empty: SortedMap[str, int] = SortedMap(key=len)
wider: Mapping[str, object] = ages

assert_type(ages.floor("bob"), str)
assert_type(ages.higher("bob", None), str | None)
assert_type(ages.select(ages.rank("ann")), str)
assert_type(ages.irange("a", "b", reverse=True), Iterator[str])
assert_type(ages.set("bob", None), SortedMap[str, int | None])
assert_type(ages.pop("ann"), tuple[int, SortedMap[str, int]])
assert_type(ages.split("b"), tuple[SortedMap[str, int], SortedMap[str, int]])
assert_type(ages.join(empty) | {"bob": 4}, SortedMap[str, int])
assert_type(ages.builder(), SortedMapBuilder[str, int])

ages.rank(1)  # type: ignore[arg-type]
ages["bob"] = 4  # type: ignore[index]
ages.builder()["bob"] = "four"  # type: ignore[assignment]
