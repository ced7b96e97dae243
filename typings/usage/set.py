from collections.abc import Hashable, MutableSet
from collections.abc import Set as AbstractSet
from typing import assert_type

from persist import Set, SetBuilder

numbers = Set([1, 2])
assert_type(numbers, Set[int])
assert_type(next(iter(numbers)), int)
assert_type(numbers.pop(), tuple[int, Set[int]])

# Updates widen the item type, and removals keep it.
assert_type(numbers.add(3), Set[int])
assert_type(numbers.add("a"), Set[int | str])
assert_type(numbers.update(["a"], ("b",)), Set[int | str])
assert_type(numbers.union(["a"]), Set[int | str])
assert_type(numbers.symmetric_difference(["a"]), Set[int | str])
assert_type(numbers.remove(1).discard("a"), Set[int])
assert_type(numbers.intersection(["a"]).difference([None]), Set[int])
assert_type(numbers | {"a"}, Set[int | str])
assert_type(numbers ^ frozenset("a"), Set[int | str])
assert_type(numbers & {"a"}, Set[int])
assert_type(numbers - {"a"}, Set[int])
assert_type({1} | numbers, set[int])
assert_type(frozenset([1]) & numbers, frozenset[int])
assert_type(numbers <= {1}, bool)

wider: Set[object] = numbers
abstract: AbstractSet[int] = numbers
hashable: Hashable = numbers

builder = numbers.builder()
assert_type(builder, SetBuilder[int])
builder |= {3}
assert_type(builder.pop(), int)
assert_type(builder.build(), Set[int])
mutable: MutableSet[int] = builder

narrower: Set[str] = numbers  # type: ignore[assignment]
builder.add("a")  # type: ignore[arg-type]
numbers | [3]  # type: ignore[operator]
Set(3)  # type: ignore[arg-type]
