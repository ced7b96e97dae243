"""Queues are filled by appends and then emptied. The other inputs are concatenations of 100-item
pieces, and each operation is applied to 200 successive rotations of one."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from operator import add
from typing import Any

import pyrsistent
import rpds
from pyrsistent_extras import psequence

from benchmarks.harness import Row, compare
from persist import Deque

SIZE = 100_000
REPEATS = 20
OPERATIONS: dict[str, Callable[[Any], object]] = {
    "append": lambda version: version.append(0),
    "appendleft": lambda version: version.appendleft(0),
    "pop": lambda version: version.pop(),
    "popleft": lambda version: version.popleft(),
    "+": lambda version: version + version,
}


def our_queue() -> None:
    queue: Deque[int] = Deque()
    for item in range(SIZE):
        queue = queue.append(item)
    for _ in range(SIZE):
        item, queue = queue.popleft()


def rpds_queue() -> None:
    queue = rpds.Queue()
    for item in range(SIZE):
        queue = queue.enqueue(item)
    for _ in range(SIZE):
        item, queue = queue.peek, queue.dequeue()


def pyrsistent_queue() -> None:
    queue = pyrsistent.pdeque()
    for item in range(SIZE):
        queue = queue.append(item)
    for _ in range(SIZE):
        item, queue = queue.left, queue.popleft()


def rotations(kind: Callable[[range], Any], size: int) -> list[Any]:
    versions = [reduce(add, (kind(range(start, start + 100)) for start in range(0, size, 100)))]
    while len(versions) < 200:
        last = versions[-1]
        versions.append(last.rotate(-1) if kind is Deque else last[1:].append(last[0]))
    return versions


def apply(operation: Callable[[Any], object], versions: list[Any]) -> None:
    for version in versions * REPEATS:
        operation(version)


def rows() -> Iterator[Row]:
    work = "append, then popleft"
    yield compare(work, SIZE, our_queue, "rpds-py `Queue`", rpds_queue, 2, SIZE)
    yield compare(work, SIZE, our_queue, "pyrsistent `pdeque`", pyrsistent_queue, 0.35, SIZE)

    old = reduce(Deque.append, range(SIZE), Deque[int]())
    ours = partial(apply, OPERATIONS["popleft"], [old] * 200)
    theirs = reduce(rpds.Queue.enqueue, range(SIZE), rpds.Queue()).dequeue
    count = 200 * REPEATS
    work = "popleft from one old version"
    yield compare(work, SIZE, ours, "rpds-py `Queue`", theirs, 0.001, count, 1)

    ours, theirs = (partial(apply, OPERATIONS["+"], rotations(k, SIZE)) for k in (Deque, psequence))
    yield compare("+", SIZE, ours, "psequence", theirs, 1, count)

    inputs = rotations(Deque, 1_000_000), rotations(Deque, 1_000)
    for work, operation in OPERATIONS.items():
        large, small = (partial(apply, operation, versions) for versions in inputs)
        yield compare(work, 1_000_000, large, "ourselves at 1,000", small, 1.5, count)
