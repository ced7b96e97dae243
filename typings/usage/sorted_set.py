from collections.abc import Hashable, Iterator, MutableSet
from collections.abc import Set as AbstractSet
from typing import assert_type

from persist import SortedSet, SortedSetBuilder

numbers = SortedSet([1, 2])
assert_type(numbers, SortedSet[int])
assert_type(next(iter(numbers)), int)
assert_type(numbers.pop(), tuple[int, SortedSet[int]])

# Updates widen the item type, and removals keep it.
assert_type(numbers.add(3), SortedSet[int])
assert_type(numbers.add("a"), SortedSet[int | str])
assert_type(numbers.update(["a"], ("b",)), SortedSet[int | str])
assert_type(numbers.union(["a"]), SortedSet[int | str])
assert_type(numbers.symmetric_difference(["a"]), SortedSet[int | str])
assert_type(numbers.remove(1).discard("a"), SortedSet[int])
assert_type(numbers.intersection(["a"]).difference([None]), SortedSet[int])
assert_type(numbers | {"a"}, SortedSet[int | str])
assert_type(numbers ^ frozenset("a"), SortedSet[int | str])
assert_type(numbers & {"a"}, SortedSet[int])
assert_type(numbers - {"a"}, SortedSet[int])
assert_type({1} | numbers, set[int])
assert_type(frozenset([1]) & numbers, frozenset[int])
assert_type(numbers <= {1}, bool)

assert_type(SortedSet(["a"], key=str.lower), SortedSet[str])
assert_type(numbers.floor(1), int)
assert_type(numbers.ceiling(1.5, None), int | None)
assert_type(numbers.lower(1, default="none"), int | str)
assert_type(numbers.higher(1), int)
assert_type(numbers.rank(1), int)
assert_type(numbers.select(-1), int)
assert_type(numbers.irange(1, reverse=True), Iterator[int])
assert_type(numbers.split(1), tuple[SortedSet[int], SortedSet[int]])
assert_type(numbers.join(SortedSet([2.5])), SortedSet[int | float])

wider: SortedSet[object] = numbers
abstract: AbstractSet[int] = numbers
hashable: Hashable = numbers

builder = numbers.builder()
assert_type(builder, SortedSetBuilder[int])
builder |= {3}
assert_type(builder.pop(), int)
assert_type(builder.build(), SortedSet[int])
mutable: MutableSet[int] = builder

narrower: SortedSet[str] = numbers  # type: ignore[assignment]
builder.add("a")  # type: ignore[arg-type]
numbers.select("a")  # type: ignore[arg-type]
numbers | [3]  # type: ignore[operator]
SortedSet(3)  # type: ignore[arg-type]
