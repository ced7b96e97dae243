"""Integer sets of random 32-bit keys, beside `sortedcontainers.SortedSet`.

Queries run on sets that have had a third of their keys removed. `add` fills an empty set.
"""

import random
from collections.abc import Iterator
from functools import partial

from sortedcontainers import SortedSet

from benchmarks.harness import Row, compare
from persist.mutable import VebSet, XFastSet, YFastSet

BITS = 32
QUERIES = 20_000
PEER = "sortedcontainers.SortedSet"


def filled(make, keys):
    result = make()
    for key in keys:
        result.add(key)
    return result


def with_history(make, keys, removed):
    result = filled(make, removed + keys)
    for key in removed:
        result.discard(key)
    return result


def successors(keys, queries):
    for query in queries:
        keys.successor(query)


def peer_successors(keys, queries):
    for query in queries:
        next(keys.irange(query + 1), None)


def rows() -> Iterator[Row]:
    rng = random.Random(0)
    for size, kinds in [(100_000, [VebSet, YFastSet, XFastSet]), (1_000_000, [VebSet, YFastSet])]:
        keys, removed, queries = (
            [rng.getrandbits(BITS) for _ in range(count)] for count in (size, size // 2, QUERIES)
        )
        theirs = partial(peer_successors, with_history(SortedSet, keys, removed), queries)
        for kind in kinds:
            make, name = partial(kind, BITS), kind.__name__
            targeted = size == 100_000 and kind is not XFastSet
            ours = partial(successors, with_history(make, keys, removed), queries)
            target = 0.5 if targeted else None
            yield compare(f"{name} successor", size, ours, PEER, theirs, target, QUERIES)
            if targeted:
                fill, peer_fill = partial(filled, make, keys), partial(filled, SortedSet, keys)
                yield compare(f"{name} add", size, fill, PEER, peer_fill, 1.0, size)
