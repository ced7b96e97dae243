"""Threads, tasks and generators that share a store."""

import asyncio
import gc
import os
import random
import signal
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, ExitStack, asynccontextmanager, contextmanager, suppress
from functools import partial

import pytest

from persist import COMPILED, DraftEndedError, HistoryFileError, Store
from persist.history._store import _blocks, _frames, _waiting
from tests.conftest import EFFORT
from tests.support.process import run_python
from tests.support.users import InjectedError


@pytest.fixture(params=["memory", "file"])
def store(request, tmp_path):
    with (
        Store({"n": 0}) if request.param == "memory" else Store.open(tmp_path / "h", {"n": 0}) as s
    ):
        yield s
    if request.param == "file":
        assert Store.open(tmp_path / "h", readonly=True).history.state == s.history.state


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_waiting, "PATIENCE", 0.01)
    monkeypatch.setattr(_waiting, "LOOK_AGAIN", 0.01)


@pytest.fixture
def only_when_woken(monkeypatch):
    monkeypatch.setattr(_waiting, "PATIENCE", 1000)
    monkeypatch.setattr(_waiting, "LOOK_AGAIN", 1000)


def add(state):
    return state.set("n", state["n"] + 1)


def labels(store):
    return [revision.label for revision in store.history.revisions.values()][1:]


def run(coroutine):
    return asyncio.run(asyncio.wait_for(coroutine, 60))


def in_thread(function, *arguments):
    results = []
    thread = threading.Thread(target=lambda: results.append(function(*arguments)), daemon=True)
    thread.start()
    thread.join(30)
    assert results, "the thread hung or raised"
    return results[0]


async def add_in_turn(store, label=""):
    async with store.edit(label) as draft:
        n = draft["n"]
        await asyncio.sleep(0)
        draft["n"] = n + 1


@contextmanager
def wrapped(store):
    with store.transaction("wrapped"):
        yield


@contextmanager
def wrapped_twice(store):
    with wrapped(store):
        yield


@contextmanager
def delegated(store):
    yield from wrapped.__wrapped__(store)


@contextmanager
def stacked(store):
    with ExitStack() as stack:
        stack.enter_context(store.transaction("wrapped"))
        yield


class Explicit:
    def __init__(self, store):
        self.block = store.transaction("wrapped")

    def __enter__(self):
        self.block.__enter__()

    def __exit__(self, *error):
        self.block.__exit__(*error)


class Bound(Explicit):
    def __enter__(self):
        self.leave = self.block.__exit__  # first, as a `with` statement does
        self.block.__enter__()

    def __exit__(self, *error):
        self.leave(*error)


def plain(store):
    return store.transaction("wrapped")


every_opener = pytest.mark.parametrize(
    "opener", [plain, wrapped, wrapped_twice, delegated, stacked, Explicit, Bound]
)


def suspended_in(block, store):
    with block:
        store.update(add)
        yield store.state["n"]
        store.update(add)
    yield store.state["n"]


@every_opener
def test_a_block_can_be_wrapped(store, opener):
    def steps():
        yield store.update(add)

    with opener(store):
        store.update(add)
        list(steps())
        assert (store.state["n"], in_thread(lambda: store.state["n"])) == (2, 0)
    assert labels(store) == ["wrapped"]


@every_opener
def test_a_task_cannot_commit_into_the_transaction_of_another(store, opener):
    async def fail():
        with opener(store):
            store.update(add)
            await asyncio.sleep(0)
            assert store.update(add)["n"] == 2
            raise InjectedError

    async def main():
        task = asyncio.create_task(fail())
        await asyncio.sleep(0)
        assert store.state["n"] == 0
        for update in (
            partial(store.update, add),
            partial(store.tag, "t"),
            store.edit().__enter__,
            store.transaction().__enter__,
        ):
            with pytest.raises(RuntimeError, match="another task or generator"):
                update()
        with pytest.raises(InjectedError):
            await task

    run(main())
    assert (store.update(add, "after")["n"], labels(store)) == (1, ["after"])


@every_opener
def test_code_cannot_commit_into_the_transaction_of_a_generator(store, opener):
    generator = suspended_in(opener(store), store)
    assert (next(generator), store.state["n"]) == (1, 0)
    with pytest.raises(RuntimeError, match="suspended"):
        store.update(add)
    assert (next(generator), labels(store)) == (2, ["wrapped"])


@pytest.fixture
def in_transaction(store):
    with store.transaction():
        yield
    assert store.history.state["n"] == 1


def test_a_fixture_can_hold_a_transaction(store, in_transaction):
    assert (store.update(add)["n"], store.history.state["n"]) == (1, 0)


def test_a_coroutine_driven_by_hand(store):
    class Pause:
        def __await__(self):
            yield

    async def work():
        async with store.transaction():
            store.update(add)
            await Pause()

    first = work()
    first.send(None)
    with pytest.raises(RuntimeError, match="suspended"):
        store.update(add)
    with pytest.raises(RuntimeError, match="only an asyncio task"):
        work().send(None)
    with pytest.raises(StopIteration):
        first.send(None)
    assert store.history.state["n"] == 1


@pytest.mark.parametrize("opener", [plain, wrapped])
@pytest.mark.parametrize("handle", [lambda work: work(), lambda work: run(as_task(work))])
def test_a_block_can_span_event_handlers(store, opener, handle):
    block = opener(store)
    handle(block.__enter__)
    handle(lambda: store.update(add))
    handle(lambda: store.update(add))
    handle(lambda: block.__exit__(None, None, None))
    assert (store.state["n"], labels(store)) == (2, ["wrapped"])


async def as_task(work):
    work()


def test_a_whole_event_loop_can_run_inside_a_transaction(store, only_when_woken):
    async def main():
        store.update(add)
        await asyncio.gather(*[add_in_turn(store) for _ in range(5)])

    with store.transaction("all"):
        run(main())
    assert (store.state["n"], labels(store)) == (6, ["all"])


def test_a_block_decorates_functions(store):
    @store.transaction("sync")
    def twice():
        store.update(add)
        return store.update(add)["n"]

    @store.transaction("async")
    async def slowly():
        store.update(add)
        await asyncio.sleep(0)
        return store.update(add)["n"]

    assert (twice(), twice(), run(slowly()), twice.__name__) == (2, 4, 6, "twice")
    assert labels(store) == ["sync", "sync", "async"]


def test_a_block_is_entered_once(store):
    block = store.transaction()
    with block:
        with pytest.raises(RuntimeError, match="only once"), block:
            pass
        store.update(add)
    assert store.history.state["n"] == 1


def test_close_reports_a_suspended_transaction_and_frees_the_file(tmp_path):
    store = Store.open(tmp_path / "h", {"n": 0})
    generator = suspended_in(store.transaction(), store)
    next(generator)
    with pytest.raises(RuntimeError, match="never ended"):
        store.close()
    store.close()
    with Store.open(tmp_path / "h") as again:
        assert again.state["n"] == 0
    with pytest.raises(ValueError, match="closed"):
        next(generator)


@pytest.mark.parametrize("opener", [plain, wrapped])
def test_close_reports_a_transaction_that_was_dropped(opener):
    store = Store({"n": 0})
    block = opener(store)
    block.__enter__()
    store.update(add)
    del block
    assert in_thread(store.update, add)["n"] == 1
    with pytest.raises(RuntimeError, match="never ended"):
        store.close()


def test_a_generator_can_end_in_another_thread(store):
    held = [suspended_in(store.transaction(), store)]
    next(held[0])
    in_thread(lambda: (held.clear(), gc.collect()))
    generator = suspended_in(store.transaction("moved"), store)
    assert (next(generator), in_thread(next, generator), labels(store)) == (1, 2, ["moved"])


def test_blocks_that_end_out_of_order(store):
    outer, inner = store.transaction(), store.transaction()
    outer.__enter__()
    inner.__enter__()
    store.update(add)
    with pytest.raises(RuntimeError, match="still open"):
        outer.__exit__(None, None, None)
    assert in_thread(store.update, add)["n"] == 1
    with pytest.raises(RuntimeError, match="already ended"):
        inner.__exit__(None, None, None)
    edit = store.edit()
    with store.transaction():
        store.update(add)
        draft = edit.__enter__()
    with pytest.raises(DraftEndedError):
        draft["n"] = 9
    assert store.history.state["n"] == 2


def test_tasks_take_turns_in_order(store, only_when_woken):
    async def twice(label):
        await add_in_turn(store, label)
        await add_in_turn(store, label)

    async def main():
        await asyncio.gather(*map(twice, "abcd"))

    run(main())
    assert (store.state["n"], labels(store)) == (8, list("abcdabcd"))


def test_async_blocks_nest_and_can_be_wrapped(store):
    @asynccontextmanager
    async def step(label):
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(store.transaction(label))
            yield

    async def work(label):
        async with step(label):
            await add_in_turn(store)
            with store.edit() as draft:
                draft["n"] += 1
                with pytest.raises(RuntimeError, match="inside its own edit"):
                    await add_in_turn(store)

    async def main():
        await asyncio.gather(work("a"), work("b"))

    run(main())
    assert (store.state["n"], labels(store)) == (4, ["a", "b"])


def test_a_plain_update_goes_ahead_of_tasks_that_it_would_block(store, only_when_woken):
    async def main():
        async with store.transaction():
            waiter = asyncio.create_task(add_in_turn(store, "waiter"))
            await asyncio.sleep(0)
        store.update(add, "plain")
        await waiter

    run(main())
    assert labels(store) == ["plain", "waiter"]


def test_a_thread_goes_ahead_of_a_task_whose_loop_is_blocked(store):
    async def main():
        async with store.transaction():
            waiter = asyncio.create_task(add_in_turn(store, "waiter"))
            await asyncio.sleep(0)
        in_thread(store.update, add, "thread")
        await waiter

    run(main())
    assert labels(store) == ["thread", "waiter"]


@pytest.mark.parametrize("seed", range(5 * EFFORT))
def test_cancelling_leaves_no_trace_and_loses_no_wake_up(store, seed, only_when_woken):
    rng, finished = random.Random(seed), []

    async def work(label):
        async with store.transaction(label):
            await add_in_turn(store)
            await asyncio.sleep(0)
        finished.append(label)

    async def main():
        tasks = [asyncio.create_task(work(f"{n:02}")) for n in range(40)]
        for _ in range(25):
            for _ in range(rng.randrange(6)):
                await asyncio.sleep(0)
            for task in rng.sample(left := [t for t in tasks if not t.done()][:3], len(left[:1])):
                task.cancel()
        await asyncio.wait(tasks)
        assert len(finished) == sum(not task.cancelled() for task in tasks) < 40

    run(main())
    assert (store.state["n"], labels(store)) == (len(finished), sorted(finished))


def test_a_task_waits_for_a_thread_without_blocking_the_loop(store, only_when_woken):
    inside, may_end = threading.Event(), threading.Event()

    def hold():
        with store.transaction("thread"):
            store.update(add)
            inside.set()
            assert may_end.wait(30)

    async def main():
        asyncio.get_running_loop().call_later(0.02, may_end.set)
        await add_in_turn(store, "task")

    with ThreadPoolExecutor() as pool:
        holder = pool.submit(hold)
        inside.wait(30)
        run(main())
        holder.result()
    assert labels(store) == ["thread", "task"]


def test_loops_and_threads_lose_no_update(store):
    async def tasks():
        await asyncio.gather(*[add_in_turn(store) for _ in range(40)])

    def work(n):
        return run(tasks()) if n % 2 else [store.update(add) for _ in range(40)]

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert store.state["n"] == 160


async def in_group(coroutine):
    try:
        async with asyncio.TaskGroup() as group:
            group.create_task(coroutine)
    except ExceptionGroup as errors:
        raise errors.exceptions[0] from None


@pytest.mark.parametrize(
    "child",
    [
        lambda store: asyncio.create_task(add_in_turn(store)),
        lambda store: asyncio.gather(add_in_turn(store)),
        lambda store: asyncio.shield(add_in_turn(store)),
        lambda store: asyncio.wait_for(asyncio.create_task(add_in_turn(store)), 30),
        lambda store: in_group(add_in_turn(store)),
        lambda store: asyncio.to_thread(store.update, add),
        lambda store: asyncio.gather(asyncio.to_thread(store.update, add)),
    ],
)
def test_a_block_that_awaits_another_update_raises(store, child, impatient):
    async def main():
        async with store.transaction():
            store.update(add)
            with pytest.raises(RuntimeError, match="awaits this update"):
                await child(store)

    run(main())
    assert store.state["n"] == 1


def test_children_that_a_block_does_not_await_wait_for_it(store, impatient):
    async def main():
        async with store.transaction():
            store.update(add)
            children = asyncio.gather(add_in_turn(store), asyncio.to_thread(store.update, add))
            await asyncio.sleep(0.1)
            assert store.state["n"] == 1
        await children

    run(main())
    assert store.state["n"] == 3


def test_a_wait_for_a_generator_that_cannot_go_on_raises(store, impatient):
    async def main():
        generator = suspended_in(store.transaction(), store)
        next(generator)
        with pytest.raises(RuntimeError, match="generator of this task"):
            await add_in_turn(store)
        generator.close()

    run(main())
    generator = suspended_in(store.transaction(), store)
    in_thread(next, generator)
    with pytest.raises(RuntimeError, match="thread that opened it has ended"):
        store.update(add)
    generator.close()
    assert store.update(add)["n"] == 1


def test_an_abandoned_async_generator_gives_up_its_turn(store):
    async def states():
        async with store.transaction():
            yield store.update(add)

    async def main():
        async for _ in states():
            break
        await add_in_turn(store, "after")

    run(main())
    assert (store.state["n"], labels(store)) == (1, ["after"])


async def async_function(*_):
    pass


async def async_generator(*_):
    yield


def generator_function(*_):
    yield


class AsyncCallable:
    async def __call__(self, *_):
        pass


def returns_coroutine(*_):
    return async_function()


NOT_PLAIN = [async_function, async_generator, generator_function, AsyncCallable()]
NOT_PLAIN += [partial(function, 1) for function in NOT_PLAIN]


@pytest.mark.parametrize("function", [*NOT_PLAIN, returns_coroutine])
def test_functions_that_do_not_run_when_called_are_refused(store, function, caplog):
    store.commit({"n": 1})
    store.undo()
    store.commit({"n": 2})
    history = store.history
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with pytest.raises(TypeError, match="cannot be async"):
            store.update(function)
        with pytest.raises(TypeError, match="cannot be async"):
            store.merge(1, function)
        with pytest.raises(TypeError, match="cannot be a state"):
            store.commit(function())
        assert store.history is history
        if function is returns_coroutine:
            store.subscribe(function)
            store.update(add)
            assert [record.exc_info[0] for record in caplog.records] == [TypeError]
        else:
            with pytest.raises(TypeError, match="cannot be async"):
                store.subscribe(function)
        gc.collect()
    assert caught == []


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_does_not_wait_for_the_threads_of_its_parent(store):
    inside, may_end = threading.Event(), threading.Event()

    def hold():
        with store.transaction():
            store.update(add)
            inside.set()
            may_end.wait(30)

    with ThreadPoolExecutor() as pool:
        pool.submit(hold)
        inside.wait(30)
        if (child := os.fork()) == 0:
            status = 1
            try:
                signal.alarm(20)
                outcome = 2
                with suppress(HistoryFileError):
                    outcome = 10 + store.update(add)["n"]
                store.close()
                status = outcome
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        may_end.set()
    assert (status, store.state["n"]) == (11 if store._file is None else 2, 1)


def test_close_waits_for_another_thread(store):
    inside = threading.Event()

    def hold():
        with store.transaction():
            store.update(add)
            inside.set()
            time.sleep(0.05)

    with ThreadPoolExecutor() as pool:
        pool.submit(hold)
        inside.wait(30)
        store.close()
        assert store.state["n"] == 1


def test_a_store_does_not_import_asyncio():
    code = """
        import sys, persist
        with persist.Store(0).transaction():
            print("asyncio" in sys.modules)
    """
    assert run_python(code).strip() == "False"


def test_a_block_that_was_never_entered_cannot_be_left(store):
    with pytest.raises(RuntimeError, match="never entered"):
        store.edit().__exit__(None, None, None)


def test_the_exit_of_a_block_is_a_coroutine_that_a_task_can_run(store):
    async def main():
        for is_cancelled in False, True:
            block = store.edit()
            (await block.__aenter__())["n"] += 1
            task = asyncio.create_task(block.__aexit__(None, None, None))
            if is_cancelled:
                task.cancel()
            await asyncio.wait([task])
            assert task.cancelled() is is_cancelled
        block = store.edit()
        (await block.__aenter__())["n"] += 1
        block.__aexit__(None, None, None).close()

    run(main())
    assert store.state == {"n": 3}


def test_a_block_can_be_entered_with_no_python_code_calling():
    code = """
        import atexit
        from persist import Store
        store = Store(0)
        block = store.transaction("at exit")
        atexit.register(lambda: print(store.state, store.undo_label))
        atexit.register(lambda: block.__exit__(None, None, None))
        atexit.register(store.commit, 1)
        atexit.register(block.__enter__)
    """
    assert run_python(code) == "1 at exit\n"


def test_a_block_whose_exit_is_dropped_ends_as_in_the_compiled_build(store, monkeypatch):
    if not COMPILED:
        monkeypatch.setattr(_blocks, "_OWN_FRAMES", 0)
    with store.edit() as draft:
        draft["n"] = 1
    block = store.edit()
    leave = block.__exit__  # as `with` does, before it enters
    block.__enter__()["n"] = 100
    with pytest.raises(RuntimeError, match="inside its own edit"):
        store.update(add)
    del leave
    assert store.update(add) == {"n": 2}


def test_waiting_for_a_generator_that_no_task_runs_is_refused(store, impatient):
    generator = suspended_in(store.transaction(), store)
    next(generator)
    with pytest.raises(RuntimeError, match="a generator is suspended in it"):
        run(add_in_turn(store))
    assert list(generator) == [2]


def test_waiting_for_a_task_whose_loop_was_closed_is_refused(store, impatient):
    async def hold():
        async with store.edit():
            await asyncio.Event().wait()

    loop = asyncio.new_event_loop()
    loop.set_exception_handler(lambda *_: None)
    task = loop.create_task(hold())
    loop.run_until_complete(asyncio.sleep(0))
    loop.close()
    with pytest.raises(RuntimeError, match="its event loop is closed"):
        run(add_in_turn(store))
    task.get_coro().close()
    assert store.update(add) == {"n": 1}


def test_a_plain_thread_waits_for_a_task_that_does_not_await_it(store, impatient):
    thread = threading.Thread(target=store.update, args=[add])

    async def main():
        async with store.edit() as draft:
            thread.start()
            await asyncio.sleep(0.1)
            draft["n"] = 10

    run(main())
    thread.join(30)
    assert store.state == {"n": 11}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="is for systems that fork")
def test_a_forked_child_leaves_the_turns_of_other_threads_and_the_file_to_its_parent(tmp_path):
    code = """
        import os, sys, threading
        from persist import HistoryFileError, Store
        memory, file = Store(0), Store.open(sys.argv[1], 0)
        entered, done = threading.Event(), threading.Event()

        def hold():
            with memory.transaction(), file.transaction():
                memory.commit("parent"), file.commit("parent")
                entered.set()
                done.wait()

        thread = threading.Thread(target=hold)
        thread.start()
        entered.wait()
        if not os.fork():
            print(memory.state, memory.commit("child"))
            try:
                file.commit("child")
            except HistoryFileError as error:
                print("only the parent may write" in str(error))
            file.close()
            sys.exit()
        os.wait()
        done.set()
        thread.join()
        print(memory.state, Store.open(sys.argv[1], readonly=True).state)
    """
    assert run_python(code, tmp_path / "h").splitlines() == ["0 child", "True", "parent parent"]


def test_a_task_cannot_commit_into_a_transaction_on_the_async_stack_of_another(store):
    async def hold():
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(store.transaction())
            store.update(add)
            await asyncio.sleep(0)

    async def main():
        task = asyncio.create_task(hold())
        await asyncio.sleep(0)
        assert store.state["n"] == 0
        with pytest.raises(RuntimeError, match="suspended inside"):
            store.update(add)
        await task

    run(main())
    assert store.state["n"] == 1


def test_with_statements_are_told_from_calls():
    seen = []

    class Probe:
        def __enter__(self):
            seen.append(_frames.is_entering_with(sys._getframe(1)))

        async def __aenter__(self):
            seen.append(_frames.is_entering_with(sys._getframe(1)))

        def __exit__(self, *_):
            pass

        async def __aexit__(self, *_):
            pass

    async def main():
        for _ in range(100):  # the interpreter rewrites instructions that run often
            with Probe():
                Probe().__enter__()
            async with Probe():
                Probe().__enter__()
            async with Probe():
                await Probe().__aenter__()

    run(main())
    assert seen == [True, False] * 300
