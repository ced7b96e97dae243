"""Memory is the heap that a `ChoiceDictionary` keeps plus the growth of the process, mapped or
resident, once every page is written: `tracemalloc` alone does not see a mapping.
"""

import mmap
import random
from pathlib import Path

from benchmarks.harness import Row, bytes_kept, compare
from persist.mutable import ChoiceDictionary

PROCESS_PAGES = Path("/proc/self/statm")


def touched(n):
    return ChoiceDictionary(n, range(0, n, 4 * mmap.PAGESIZE))


def process_bytes():
    return [int(pages) * mmap.PAGESIZE for pages in PROCESS_PAGES.read_text().split()[:2]]


def memory(n):
    heap = bytes_kept(lambda: touched(n))
    before = process_bytes()
    chosen = touched(n)
    growth = max(now - then for now, then in zip(process_bytes(), before, strict=True))
    del chosen
    return Row("ChoiceDictionary: memory", n, "n bits", heap + growth, n / 8, 1.01, "B")


def fill_and_drain(members, keys):
    for key in keys:
        members.add(key)
    while members:
        members.pop()


def rows():
    if PROCESS_PAGES.exists():
        yield memory(10**8)
        yield memory(10**9)
    else:
        print(f"Left out: the memory of ChoiceDictionary, as there is no {PROCESS_PAGES}.")
    n = 10**8
    yield compare(
        "ChoiceDictionary: create",
        n,
        lambda: ChoiceDictionary(n),
        "bytearray of n bits",
        lambda: bytearray(n // 8),
        None,
    )
    keys = random.Random(0).sample(range(n), 20_000)
    chosen = touched(n)
    chosen.clear()
    yield compare(
        "ChoiceDictionary: add, then pop",
        n,
        lambda: fill_and_drain(chosen, keys),
        "set",
        lambda: fill_and_drain(set(), keys),
        None,
        len(keys),
    )
