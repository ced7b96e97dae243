from collections.abc import Sequence, Set
from typing import assert_type

from persist.sets import IntSet, PrefixSums

ids = IntSet([1, 2])
members: Set[int] = ids
assert_type(ids.add(3) | {4}, IntSet)
assert_type(ids & {"a"}, IntSet)
assert_type(ids.pop(), tuple[int, IntSet])
assert_type(ids.successor(1), int | None)
ids.add("a")  # type: ignore[arg-type]

sums = PrefixSums([1, 2])
values: Sequence[float] = sums
assert_type(sums.set(0, 3), PrefixSums[int])
assert_type(sums[:1], PrefixSums[int])
assert_type(sums.prefix(1), int)
widened: PrefixSums[float] = sums.add(0, 0.5)
sums.set(0, "a")  # type: ignore[type-var]
