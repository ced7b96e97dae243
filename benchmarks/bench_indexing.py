"""Positions of random items, in a list grown by insertions at random places and thinned by
deletions. The peer is a `list` of the same integers, searched with `index`.
"""

import random
from collections.abc import Iterator

from benchmarks.harness import Row, compare
from persist.mutable import IndexedList


def rows() -> Iterator[Row]:
    yield _position(100_000, 0.005)
    yield _position(1_000_000, None)


def _position(size: int, target: float | None) -> Row:
    rng = random.Random(size)
    items = IndexedList[int]()
    handles = [items.append(0)]
    for value in range(1, size + size // 10):
        handles.append(items.insert_after(rng.choice(handles), value))
    rng.shuffle(handles)
    while len(handles) > size:
        items.delete(handles.pop())
    plain = list(range(size))  # in memory order, the peer's best case
    asked = handles[:20_000]
    values = [items.position(handle) for handle in asked[:40]]
    return compare(
        "IndexedList position",
        size,
        lambda: [items.position(handle) for handle in asked],
        "list.index",
        lambda: [plain.index(value) for value in values],
        target,
        operations=len(asked),
        peer_operations=len(values),
    )
