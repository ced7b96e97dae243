"""Ctrl-C at any point of an update: it happened or it did not, and the store goes on working.

`python -m tests.history.test_interrupts 100000 [FOLDER]` makes a long run, in files with a folder.
"""

import gc
import random
import signal
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from persist import COMPILED, Store
from tests.conftest import EFFORT

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs setitimer")


def add(state):
    return state.set("n", state["n"] + 1)


def edit(store):
    with store.edit() as draft:
        draft["n"] += 1
        draft["pair"][0].append(0)
        draft["pair"][0].pop()


def transaction(store):
    with store.transaction():
        store.update(lambda state: state.set("n", state["n"] + 100))
        with store.transaction(), store.edit() as draft:
            draft["n"] -= 99


@contextmanager
def step(store):
    with store.transaction():
        yield


def wrapped(store):
    with step(store):
        store.update(add)


async def async_edit(store):
    async with store.edit() as draft:
        draft["n"] += 1


async def async_transaction(store):
    async with store.transaction():
        store.update(lambda state: state.set("n", state["n"] + 100))
        async with store.edit() as draft:
            draft["n"] -= 99


def drive(coroutine):
    """Run without a loop, which is not itself safe from interrupts."""
    with suppress(StopIteration):
        coroutine.send(None)


def step_back(store):
    store.update(add)
    store.undo()


def branch(store):
    store.update(add)
    store.tag("other")
    store.undo()
    store.update(lambda state: state.set("side", state["side"] + 1))


def tag_next(store):
    store.update(add)
    store.tag("other")
    store.undo()


def untagged(store):
    if "t" in store.history.tags:
        store.untag("t")


# For each kind: what prepares it, the update, and what that adds to "n" and to the tags.
KINDS = {
    "commit": (None, lambda store: store.commit(add(store.state)), 1, 0),
    "update": (None, lambda store: store.update(add), 1, 0),
    "edit": (None, edit, 1, 0),
    "transaction": (None, transaction, 1, 0),
    "wrapped": (None, wrapped, 1, 0),
    "async edit": (None, lambda store: drive(async_edit(store)), 1, 0),
    "async transaction": (None, lambda store: drive(async_transaction(store)), 1, 0),
    "undo": (lambda store: store.update(add), Store.undo, -1, 0),
    "redo": (step_back, Store.redo, 1, 0),
    "goto": (tag_next, lambda store: store.goto("other"), 1, 0),
    "tag": (untagged, lambda store: store.tag("t"), 0, 1),
    "untag": (lambda store: store.tag("t"), lambda store: store.untag("t"), 0, -1),
    "merge": (branch, lambda store: store.merge("other"), 1, 0),
}


class Timer:
    """Interrupts an update after a random part of the time that it takes."""

    def __init__(self):
        self.rng, self.span, self.is_armed = random.Random(0), 1e-4, False

    def __enter__(self):
        self.before = signal.signal(signal.SIGALRM, self.strike)
        return self

    def __exit__(self, *_):
        signal.signal(signal.SIGALRM, self.before)

    def strike(self, *_):
        if self.is_armed:
            raise KeyboardInterrupt

    def run(self, update, store):
        gc.disable()  # Python would report and ignore an interrupt in a finaliser
        try:
            try:
                self.is_armed = True
                signal.setitimer(signal.ITIMER_REAL, 1e-6 + self.rng.random() * self.span)
                update(store)
            finally:
                self.is_armed = False
        except KeyboardInterrupt as error:
            self.span *= 1.01
            return error
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            gc.enable()
        self.span *= 0.95
        return None


class Tracer:
    """Interrupts each update at the next start of a function, so that none is missed."""

    def __init__(self):
        self.target = 0

    def run(self, update, store):
        self.target += 1
        left = self.target

        def trace(frame, event, argument):
            nonlocal left
            # Generators are left out, as they also start when they are finalised.
            if not frame.f_code.co_flags & 0x20:
                left -= 1
                if left == 0:
                    raise KeyboardInterrupt

        before = sys.gettrace()
        gc.disable()
        try:
            sys.settrace(trace)
            update(store)
        except KeyboardInterrupt as error:
            return error
        finally:
            sys.settrace(before)
            gc.enable()
        return None


def attempts(kind, interrupter, pool, path, count):
    """Yield how each attempt at an update ended, after checking the store."""
    prepare, update, added, tagged = KINDS[kind]
    initial = {"n": 0, "side": 0, "pair": ([], 1)}
    with Store(initial) if path is None else Store.open(path, initial) as store:
        heard = []
        store.subscribe(lambda old, new, patch: heard.append(new["n"]))
        for attempt in range(count):
            if prepare is not None:
                prepare(store)
            before = store.history
            heard.clear()
            error = interrupter.run(update, store)  # which keeps its traceback, as a REPL does
            after = store.history
            assert store.state is after.state
            if happened := after is not before:
                assert after.state["n"] == before.state["n"] + added
                assert len(after.tags) == len(before.tags) + tagged
            assert happened or error is not None
            if path is not None:
                assert Store.open(path, readonly=True).history == after
            if attempt % 2:
                pool.submit(store.update, add).result(30)
            else:
                store.update(add)
            n = after.state["n"]
            assert store.history.state["n"] == n + 1
            # An interrupt in the subscriber's own call may keep it from noting the change.
            assert heard in ([n + 1], [n, n + 1] if happened and added else None)
            yield "finished" if error is None else "happened" if happened else "did not happen"


def interrupt(kind, count, folder=None):
    outcomes, rounds = Counter(), 0
    with Timer() as timer, ThreadPoolExecutor(1) as pool:
        while outcomes["happened"] + outcomes["did not happen"] < count:
            rounds += 1
            path = folder and folder / f"{kind}-{rounds}"
            outcomes.update(attempts(kind, timer, pool, path, 20 if folder else 100))
    return outcomes


# An interrupt can come between the call that makes a coroutine and its `await`, or in the
# finaliser of a generator, where Python can only report it.
never_awaited = pytest.mark.filterwarnings(
    "ignore:coroutine .* was never awaited", "ignore::pytest.PytestUnraisableExceptionWarning"
)


@never_awaited
@pytest.mark.no_cover
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("in_file", [False, True], ids=["memory", "file"])
def test_timer_interrupts(kind, in_file, tmp_path):
    outcomes = interrupt(kind, (30 if in_file else 400) * EFFORT, tmp_path if in_file else None)
    assert outcomes["did not happen"] > 0 or in_file


@never_awaited
@pytest.mark.parametrize("kind", KINDS)
def test_an_interrupt_at_the_start_of_each_function(kind):
    seen = set()
    with ThreadPoolExecutor(1) as pool:
        for outcome in attempts(kind, Tracer(), pool, None, 5000):
            seen.add(outcome)
            if outcome == "finished":
                break
    # Compiled, no function starts after the change but a subscriber, which hears nothing of tags.
    can_come_late = not COMPILED or kind not in ("tag", "untag")
    assert seen == {"did not happen", "finished"} | ({"happened"} if can_come_late else set())


def test_subscribers_that_an_interrupt_passed_over_hear_later():
    store, heard = Store(0), []

    def interrupted(old, new, patch):
        if new == 1:
            raise KeyboardInterrupt

    store.subscribe(interrupted)
    store.subscribe(lambda old, new, patch: heard.append((old, new)))
    with pytest.raises(KeyboardInterrupt):
        store.commit(1)
    store.commit(2)
    assert heard == [(0, 1), (1, 2)]


@pytest.mark.skipif(COMPILED, reason="no interrupt can come before a compiled `__exit__` runs")
def test_a_waiting_thread_goes_on_though_the_block_never_ran_its_exit():
    store = Store(0)

    def trace(frame, event, argument):
        raise KeyboardInterrupt

    def interrupted():
        with store.transaction():
            store.commit(10)
            waiting.append(pool.submit(store.update, lambda n: n + 1))
            time.sleep(0.02)
            sys.settrace(trace)

    waiting, before = [], sys.gettrace()
    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt) as kept:
            interrupted()
        sys.settrace(before)
        assert (waiting[0].result(30), kept.traceback[-2].name) == (1, "__exit__")


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)
    for name in KINDS:
        found = interrupt(name, int(sys.argv[1]), Path(sys.argv[2]) if sys.argv[2:] else None)
        print(name, dict(found), flush=True)
