"""`versioned` holds a balanced search tree, and each edit walks to a random key and sets one
field. Reads are of a version that has just been made, after 1,000 edits: of nodes in hand, and on
a first walk, which also makes each node's stand-in. The rows of bytes keep every version; those per
node leave out the keys, which are shared with the plain tree.
"""

import copy
import gc
import random
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from benchmarks.harness import Row, bytes_kept
from persist.versioning import Version, versioned

SIZE = 100_000
SMALL = 1_000
EDITS = 1_000
WALKS = 200
ROUNDS = 5
METHODS: list[Any] = [
    "path-copying",
    "fat-node",
    "node-copying",
    "node-splitting",
    "confluent",
    "confluent-randomised",
]
CONSTANT_SPACE = ["fat-node", "node-copying", "node-splitting"]


@dataclass(slots=True, eq=False)
class Node:
    key: int
    value: float
    left: "Node | None"
    right: "Node | None"


def tree(low: int, high: int) -> Any:
    middle = (low + high) // 2
    return Node(middle, 0, tree(low, middle), tree(middle + 1, high)) if low < high else None


def find(node: Any, key: int) -> Any:
    while (here := node.key) != key:
        node = node.left if key < here else node.right
    return node


def depth(key: int) -> int:
    low, high, steps = 0, SIZE, 0
    while (middle := (low + high) // 2) != key:
        low, high = (low, middle) if key < middle else (middle + 1, high)
        steps += 1
    return steps


class Timeline:
    def __init__(self, plain: Node, size: int, method: Any) -> None:
        self.versions: list[Version[Node]] = [versioned(plain, method=method)]
        self.size, self.rng = size, random.Random(0)

    def edit(self, count: int = EDITS) -> Node:
        for _ in range(count):
            with self.versions[-1].edit() as edit:
                find(edit.root, self.rng.randrange(self.size)).value = self.rng.random()
            self.versions.append(edit.version)
        return self.versions[-1].root


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    result = work(*arguments)
    elapsed = time.process_time() - start
    del result
    return elapsed


def read_fields(nodes: list[Node]) -> None:
    for node in nodes:
        _ = node.key
        _ = node.value
        _ = node.key
        _ = node.value


def walk(root: Node, keys: list[int]) -> list[Node]:
    return [find(root, key) for key in keys]


def read_rows(method: str, timeline: Timeline, plain: Node) -> Iterator[Row]:
    """Time these by hand, as each round needs a new version, whose making must not count."""
    rng, rounds = random.Random(1), []
    for _ in range(ROUNDS):
        keys = rng.sample(range(SIZE), WALKS)
        reads = sum(2 * depth(key) + 1 for key in keys)
        root = timeline.edit(1)
        first = [seconds(walk, top, keys) / reads for top in (root, plain)]
        held = [seconds(read_fields, walk(top, keys) * 10) / (40 * WALKS) for top in (root, plain)]
        rounds.append(held + first)
    best = [min(column) for column in zip(*rounds, strict=True)]
    yield Row(f"{method}: read a field of a node in hand", SIZE, "attribute", best[0], best[1], 10)
    yield Row(f"{method}: read on a first walk", SIZE, "attribute", best[2], best[3], 10)


def method_rows(method: str, plain: Node, plain_bytes: int, deep_copy: float) -> Iterator[Row]:
    made: list[Timeline] = []
    kept = bytes_kept(lambda: made.append(Timeline(plain, SIZE, method)))
    gc.freeze()  # out of reach of the harness's own collections
    large, small = made[0], Timeline(tree(0, SMALL), SMALL, method)
    written = [bytes_kept(timeline.edit) / EDITS for timeline in (large, small)]
    edit = min(seconds(large.edit, 200) for _ in range(ROUNDS)) / 200
    yield Row(f"{method}: edit one field", SIZE, "copy.deepcopy", edit, deep_copy, 0.001)
    yield from read_rows(method, large, plain)
    target = 1.2 if method in CONSTANT_SPACE else None
    work = f"{method}: bytes per written field"
    yield Row(work, SIZE, f"{SMALL:,} nodes", written[0], written[1], target, "B")
    work = f"{method}: bytes per node"
    yield Row(work, SIZE, "plain objects", kept / SIZE, plain_bytes / SIZE, None, "B")
    gc.unfreeze()


def rows() -> Iterator[Row]:
    plain, plain_bytes = tree(0, SIZE), SIZE * sys.getsizeof(Node(0, 0, None, None))
    deep_copy = min(seconds(copy.deepcopy, plain) for _ in range(2))
    for method in METHODS:
        yield from method_rows(method, plain, plain_bytes, deep_copy)
