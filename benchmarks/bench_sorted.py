"""`SortedMap` on integer keys, beside the mutable `SortedDict`, after edits that replaced a fifth
of them. Keys are visited at random, and each update starts from the result of the last."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sortedcontainers import SortedDict

from benchmarks.harness import Row, compare
from persist import SortedMap

OPERATIONS = 10_000


def churn(value: SortedMap[int, int], keys: list[int]) -> None:
    for key in keys:
        value = value.set(key, 0).delete(key)


def churn_in_place(value: Any, keys: list[int]) -> None:
    for key in keys:
        value[key] = 0
        del value[key]


def search(method: Callable[[int], object], keys: list[int]) -> None:
    for key in keys:
        method(key)


def rows() -> Iterator[Row]:
    for size in (100_000, 1_000_000):
        numbers = random.Random(size).sample(range(10 * size), size + size // 5 + OPERATIONS)
        keys, added, absent = numbers[:size], numbers[size:-OPERATIONS], numbers[-OPERATIONS:]
        items = dict.fromkeys([-1, *keys], 0)
        ours, theirs = SortedMap(items), SortedDict(items)
        for old, new in zip(keys, added, strict=False):
            ours = ours.delete(old).set(new, 0)
            theirs[new] = theirs.pop(old)
        cases: list[tuple[str, Callable[..., None], Callable[..., None], float]] = [
            ("insert then delete", partial(churn, ours), partial(churn_in_place, theirs), 1),
            ("floor", partial(search, ours.floor), partial(search, theirs.bisect_left), 0.7),
        ]
        for name, mine, peer, target in cases:
            one, other = partial(mine, absent), partial(peer, absent)
            goal = target if size == 100_000 else None
            yield compare(f"SortedMap {name}", size, one, "SortedDict", other, goal, OPERATIONS)
