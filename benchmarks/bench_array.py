"""`PersistentArray` takes 200,000 writes on random versions, all kept. The last rows count the
lines that the interpreted source runs to read a random version, when all writes went to one cell.
The collector is off for both sides, as it reads every item of every version of pyrsistent's.
"""

import gc
import os
import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import Row, bytes_kept, compare
from persist import Vector
from persist.versioning import PersistentArray

SIZE = 100_000
WRITES = 200_000
# The parent of the version that comes after `count` others.
SHAPES: dict[str, Callable[[int, random.Random], int]] = {
    "chain": lambda count, rng: count - 1,
    "star": lambda count, rng: 0,
    "comb": lambda count, rng: (count - 1) // 2 * 2,
    "random": lambda count, rng: rng.randrange(count),
}


def grow(shape: str, writes: int) -> list[PersistentArray[int]]:
    """Return versions of which the i-th holds i."""
    rng, versions = random.Random(0), [PersistentArray([0])]
    for count in range(1, writes + 1):
        versions.append(versions[SHAPES[shape](count, rng)].set(0, count))
    return versions


def lines_per_read(shape: str, writes: int) -> float:
    from tests.support.steps import lines_run

    gc.disable()  # this process only counts
    chosen = random.Random(1).sample(grow(shape, writes), 2000)
    return lines_run(lambda: [version[0] for version in chosen]) / len(chosen)


def interpreted_lines_per_read(shape: str, writes: int) -> float:
    code = f"from {__name__} import *; print(lines_per_read({shape!r}, {writes}))"
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1] / "src")}
    return float(subprocess.check_output([sys.executable, "-c", code], env=environment))


def write_all(kind: Callable[[range], Any], writes: list[tuple[int, int]]) -> list[Any]:
    versions = [kind(range(SIZE))]
    for parent, index in writes:
        versions.append(versions[parent].set(index, parent))
    gc.freeze()  # out of reach of the harness's own collections
    return versions


def read_all(versions: list[Any], reads: list[tuple[int, int]]) -> None:
    for version, index in reads:
        versions[version][index]


def rows_beside_vectors() -> Iterator[Row]:
    from pyrsistent import pvector

    rng = random.Random(0)
    writes = [(rng.randrange(count + 1), rng.randrange(SIZE)) for count in range(WRITES)]
    reads = [(rng.randrange(WRITES), rng.randrange(SIZE)) for _ in range(WRITES)]
    ours = partial(write_all, PersistentArray, writes)
    for peer, kind, targets in (
        ("pyrsistent", pvector, (0.4, 2, 3)),
        ("`Vector`", Vector, [None] * 3),
    ):
        theirs = partial(write_all, kind, writes)
        yield Row("memory", SIZE, peer, bytes_kept(ours), bytes_kept(theirs), targets[0], "B")
        yield compare("write", SIZE, ours, peer, theirs, targets[1], WRITES)
        one, other = (partial(read_all, write(), reads) for write in (ours, theirs))
        yield compare("read", SIZE, one, peer, other, targets[2], WRITES)
        del one, other


def rows() -> Iterator[Row]:
    gc.disable()
    try:
        yield from rows_beside_vectors()
    finally:
        gc.enable()
    for shape in SHAPES:
        large, small = (interpreted_lines_per_read(shape, n) for n in (1_000_000, 10_000))
        yield Row(f"read, {shape}", 1_000_000, "ourselves at 10,000", large, small, 1.5, "lines")
