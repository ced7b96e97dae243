"""Measure two pieces of work in turn, and report their ratio beside its target."""

import gc
import os
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Work = Callable[[], object]

MIN_ROUNDS = 3
MAX_ROUNDS = 40
SECONDS_PER_ROW = 0.6


@dataclass(frozen=True)
class Row:
    """One comparison: seconds per operation, or whatever `unit` names."""

    work: str
    size: int
    peer: str
    ours: float
    theirs: float
    target: float | None
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    @property
    def missed(self) -> bool:
        return self.target is not None and self.ratio > self.target


def compare(
    work: str,
    size: int,
    ours: Work,
    peer: str,
    theirs: Work,
    target: float | None,
    operations: int = 1,
    peer_operations: int | None = None,
    clock: Callable[[], float] = time.process_time,
) -> Row:
    """Time both in alternate rounds, with the collector on, and keep the best round of each.

    A call does `operations` operations. Freeing what it returns is not timed. Work that waits
    for a disk needs `clock=time.perf_counter`.
    """
    gc.collect()
    gc.freeze()  # the inputs of one side must not slow the other's collections
    try:
        rounds: list[tuple[float, float]] = []
        while len(rounds) < MIN_ROUNDS or (
            len(rounds) < MAX_ROUNDS and sum(map(sum, rounds)) < SECONDS_PER_ROW
        ):
            rounds.append((_seconds(ours, clock), _seconds(theirs, clock)))
    finally:
        gc.unfreeze()
    our_best, their_best = map(min, zip(*rounds, strict=True))
    their_best /= peer_operations or operations
    return Row(work, size, peer, our_best / operations, their_best, target)


def _seconds(work: Work, clock: Callable[[], float]) -> float:
    gc.collect()
    start = clock()
    result = work()
    elapsed = clock() - start
    del result
    return elapsed


def bytes_kept(work: Work) -> int:
    """Return the bytes that `work` allocates and its result still holds."""
    gc.collect()
    tracemalloc.start()
    try:
        result = work()
        gc.collect()
        kept = tracemalloc.get_traced_memory()[0]
        del result
    finally:
        tracemalloc.stop()
    return kept


def data_file(name: str) -> Path | None:
    """Find a file of public test data, or say that its rows are left out."""
    folder = os.environ.get("PERSIST_TEST_DATA")
    if not folder:
        print(f"Left out: the rows on {name}, as PERSIST_TEST_DATA is not set.")
        return None
    return Path(folder, name)
