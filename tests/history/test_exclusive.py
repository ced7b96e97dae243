"""`Store.exclusive`, and what else the workers of a service need from a shared file."""

import asyncio
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from persist import HistoryLockedError, Store
from persist.history._file._sqlite._sharing import Sharing
from tests.history.test_interrupts import Tracer
from tests.history.test_shared_turns import edit, transaction
from tests.support.users import InjectedError


@pytest.fixture
def pair(tmp_path):
    with (
        Store.open(tmp_path / "h", {"n": 0}, shared=True, timeout=0.05) as ours,
        Store.open(tmp_path / "h", shared=True, timeout=0.05) as theirs,
    ):
        yield ours, theirs


def test_each_update_inside_is_its_own_step_and_outlasts_an_error():
    store, heard = Store({"n": 0}), []
    store.subscribe(lambda old, new, patch: heard.append(new["n"]))
    with suppress(InjectedError), store.exclusive():
        edit(store)
        transaction(store)
        assert (heard, store.history.head.id, store.generation) == ([1, 2], 2, 2)
        store.revert(2)
        raise InjectedError
    assert (heard, store.state, store.history.head.id) == ([1, 2, 1], {"n": 1}, 3)


def test_inside_a_transaction_it_is_part_of_the_transaction():
    store = Store({"n": 0})
    with store.transaction():
        with store.exclusive():
            edit(store)
            with pytest.raises(RuntimeError, match="inside a transaction"):
                store.undo()
        edit(store)
        assert store.history.head.id == 0
    assert (store.state, store.history.head.id) == ({"n": 2}, 1)
    with store.edit(), pytest.raises(RuntimeError, match="own edit"), store.exclusive():
        pass


@pytest.mark.parametrize(
    "update",
    [edit, transaction, Store.undo, Store.refresh, Store.compact, lambda store: store.revert(1)],
)
def test_the_file_is_held_from_start_to_end(pair, update):
    ours, theirs = pair
    edit(theirs)
    with ours.exclusive():
        assert ours.state == {"n": 1}
        update(ours)
        with pytest.raises(HistoryLockedError):
            edit(theirs)
        theirs.refresh()
        assert theirs.history == ours.history
        edit(ours)
    edit(theirs)
    assert theirs.state["n"] == ours.state["n"] + 1


def test_threads_on_two_stores_check_and_act_without_a_race(tmp_path):
    def count(store):
        with store.exclusive():
            store.commit(store.state + 1)
            return store.history.head.id

    with (
        Store.open(tmp_path / "h", 0, shared=True, timeout=120) as ours,
        Store.open(tmp_path / "h", shared=True, timeout=120) as theirs,
        ThreadPoolExecutor(4) as pool,
    ):
        assert sorted(pool.map(count, [ours, theirs] * 20)) == list(range(1, 41))


def test_tasks_wait_for_each_other():
    store = Store(0)

    @store.exclusive()
    async def count():
        seen = store.state
        await asyncio.sleep(0)
        store.commit(seen + 1)

    async def main():
        await asyncio.gather(count(), count(), count())
        async with store.exclusive():
            store.undo()

    asyncio.run(main())
    assert store.state == 2


# Python reports and ignores an interrupt in a finaliser.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_interrupt_at_any_point_lets_others_in(pair):
    def update(store):
        with store.exclusive():
            edit(store)

    (ours, theirs), tracer = pair, Tracer()
    while tracer.run(update, ours) is not None:
        edit(theirs)
        ours.refresh()
        assert ours.state == theirs.state
        tracer.target += tracer.target // 15
    assert tracer.target > 20


def test_the_wait_behind_other_threads_counts_towards_the_timeout(tmp_path, monkeypatch):
    waits, turn = [], Sharing.turn
    monkeypatch.setattr(Sharing, "turn", lambda self, left: waits.append(left) or turn(self, left))
    with (
        Store.open(tmp_path / "h", {"n": 0}, shared=True, timeout=0.3) as ours,
        Store.open(tmp_path / "h", shared=True) as theirs,
        theirs.exclusive(),
        ThreadPoolExecutor(5) as pool,
    ):
        waits.clear()
        errors = [one.exception() for one in [pool.submit(edit, ours) for _ in range(5)]]
    assert all(isinstance(error, HistoryLockedError) for error in errors)
    assert min(waits) < 0.15  # the later ones had used up their time in the queue


def create_and_count(folder, barrier):
    for number in range(10):
        barrier.wait(120)
        with Store.open(folder / str(number), {"n": 0}, shared=True, timeout=120) as store:
            edit(store)


def test_workers_that_all_create_the_file_get_the_same_one(tmp_path):
    context = multiprocessing.get_context("spawn")
    arguments = tmp_path, context.Barrier(3)
    workers = [context.Process(target=create_and_count, args=arguments) for _ in range(3)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert [worker.exitcode for worker in workers] == [0, 0, 0]
    for number in range(10):
        with Store.open(tmp_path / str(number)) as store:
            assert store.state == {"n": 3}
