import random
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from persist._runtime._locks import RLock

SOURCE = Path(__file__).parent.parent / "src"


def interrupt(*_):
    raise KeyboardInterrupt


def take_until_interrupted(lock, delay):
    signal.setitimer(signal.ITIMER_REAL, delay)
    while True:
        with lock:
            pass


@pytest.mark.no_cover
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this platform has no timer signal")
def test_an_interrupt_never_leaves_the_lock_held():
    rng = random.Random(0)
    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        with ThreadPoolExecutor(1) as other_thread:
            for _ in range(300):
                lock = RLock()
                with pytest.raises(KeyboardInterrupt):
                    take_until_interrupted(lock, 1e-5 + rng.random() * 1e-4)
                assert other_thread.submit(lock.acquire, blocking=False).result()
    finally:
        signal.signal(signal.SIGALRM, before)


def test_no_other_module_takes_its_reentrant_lock_from_threading():
    lines = [
        (path.name, line)
        for path in SOURCE.rglob("*.py")
        for line in path.read_text("utf-8").splitlines()
        if "RLock" in line and "threading" in line
    ]
    assert lines == [("_locks.py", "from threading import RLock")]
