"""`versioned` holds a full LRU cache: a dict and a doubly linked list. Each edit evicts one entry
and puts one, and every version is kept. A large cache is timed beside a small one.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from benchmarks.harness import Row
from persist.versioning import versioned

SIZE = 30_000
SMALL = 300
EDITS = 500
ROUNDS = 3
METHODS: list[Any] = [
    "path-copying",
    "fat-node",
    "node-copying",
    "node-splitting",
    "confluent",
    "confluent-randomised",
]
CONSTANT_TIME = ["node-copying", "node-splitting"]


@dataclass(slots=True, eq=False)
class Entry:
    key: int
    prev: Any = None
    next: Any = None


@dataclass(slots=True, eq=False)
class Cache:
    entries: dict[int, Entry]
    end: Entry

    def put(self, key: int) -> None:
        last = self.end.prev
        self.entries[key] = last.next = self.end.prev = Entry(key, last, self.end)

    def evict(self) -> None:
        oldest = self.end.next
        self.end.next, oldest.next.prev = oldest.next, self.end
        del self.entries[oldest.key]


class Timeline:
    def __init__(self, size: int, method: Any) -> None:
        cache = Cache({}, Entry(-1))
        cache.end.prev = cache.end.next = cache.end
        for key in range(size):
            cache.put(key)
        self.versions = [versioned(cache, method=method)]

    def seconds_per_edit(self) -> float:
        start = time.process_time()
        for _ in range(EDITS):
            with self.versions[-1].edit() as edit:
                edit.root.evict()
                edit.root.put(SIZE + len(self.versions))
            self.versions.append(edit.version)
        return (time.process_time() - start) / EDITS


def rows() -> Iterator[Row]:
    for method in METHODS:
        timelines = Timeline(SIZE, method), Timeline(SMALL, method)
        rounds = [[timeline.seconds_per_edit() for timeline in timelines] for _ in range(ROUNDS)]
        large, small = map(min, zip(*rounds, strict=True))
        target = 2 if method in CONSTANT_TIME else None
        yield Row(f"{method}: evict and put", SIZE, f"{SMALL} entries", large, small, target)
