"""Seeded damage to bytes and plain values, for the tests of readers."""

import os
import random
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.conftest import EFFORT

EDGES = [0, 1, -1, 2, 63, 64, 255, 256, 2**26, 2**31, 2**62, 2**63 - 1, -(2**63)]
STRANGERS = [None, "", "1", b"", b"\xff", 0.5, float("inf"), float("nan")]
MOST_SECONDS, MOST_BYTES = 10, 1 << 29


class Hang(BaseException):
    """It is no `Exception`, so that no reader takes it for damage."""


def _stop(*_):
    raise Hang


@contextmanager
def bounded():
    """On Linux, turn a hang into `Hang`, and a huge allocation into `MemoryError`."""
    if sys.platform != "linux":
        yield
        return
    import resource

    limits = resource.getrlimit(resource.RLIMIT_AS)
    most = int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGESIZE")
    most = min([most + MOST_BYTES, *(one for one in limits if one != resource.RLIM_INFINITY)])
    handler = signal.signal(signal.SIGVTALRM, _stop)
    resource.setrlimit(resource.RLIMIT_AS, (most, limits[1]))
    signal.setitimer(signal.ITIMER_VIRTUAL, MOST_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        resource.setrlimit(resource.RLIMIT_AS, limits)
        signal.signal(signal.SIGVTALRM, handler)


def outcomes(trial, count, *arguments):
    """Run `trial(rng, *arguments)` for many seeds, and return the set of its results."""
    results = set()
    for seed in range(count * EFFORT):
        try:
            results.add(trial(random.Random(seed), *arguments))
        except BaseException as error:
            error.add_note(f"in {trial.__name__} with the seed {seed}")
            raise
    return results


def mutated_bytes(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        at, other, size = rng.randint(0, len(data)), rng.randint(0, len(data)), rng.randint(1, 8)
        match rng.randrange(10):
            case 0 | 1 | 2 if at < len(data):
                data[at] ^= 1 << rng.randrange(8)
            case 3 | 4:
                data[at : at + 1] = rng.randbytes(1)
            case 5:
                data[at : at + size] = rng.choice([b"\0", b"\xff"]) * size
            case 6:
                data[at : at + size] = data[other : other + size]
            case 7:
                del data[at : rng.choice([at + size, len(data)])]
            case _:
                data[at:at] = data[other : other + size] or b"\0"
    return bytes(data)


def mutated(rng, value):
    """Change one place in nested lists and tuples of scalars."""
    if rng.random() < 0.1:
        return rng.choice(STRANGERS + EDGES)
    if isinstance(value, bytes):
        return mutated_bytes(rng, value)
    if isinstance(value, int):
        return rng.choice([value - 1, value + 1, rng.randrange(8), rng.choice(EDGES)])
    if not isinstance(value, list | tuple) or not value:
        return rng.choice(STRANGERS + EDGES)
    items, at = list(value), rng.randrange(len(value))
    if rng.random() < 0.1:
        items[at : at + 1] = items[at : at + 1] * rng.choice([0, 2])
    else:
        items[at] = mutated(rng, items[at])
    return type(value)(items)
