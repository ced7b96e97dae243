"""Stores that share a file take turns at it, and hear of each other's changes."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from persist import HistoryFileError, HistoryLockedError, Store
from tests.history.damage import rewrite
from tests.history.test_interrupts import Tracer
from tests.history.test_store import add
from tests.support.users import InjectedError


@pytest.fixture
def pair(tmp_path):
    with (
        Store.open(tmp_path / "h", {"n": 0}, shared=True, timeout=0.05) as ours,
        Store.open(tmp_path / "h", shared=True, timeout=0.05) as theirs,
    ):
        yield ours, theirs


def edit(store):
    with store.edit() as draft:
        draft["n"] += 1


def transaction(store):
    with store.transaction():
        store.commit(add(store.state))


async def async_edit(store):
    async with store.edit() as draft:
        draft["n"] += 1


UPDATES = [edit, transaction, lambda s: s.update(add), lambda s: asyncio.run(async_edit(s))]


@pytest.mark.parametrize("update", UPDATES)
def test_an_update_first_takes_in_and_reports_what_others_wrote(pair, update):
    ours, theirs = pair
    heard = []
    ours.subscribe(lambda old, new, patch: heard.append((old["n"], new["n"])))
    update(theirs)
    update(theirs)
    update(ours)
    assert heard == [(0, 2), (2, 3)]
    assert (theirs.state, theirs.refresh(), theirs.refresh()) == ({"n": 2}, True, False)
    assert (theirs.history, theirs.generation) == (ours.history, 3)


@pytest.mark.parametrize("update", UPDATES)
def test_a_block_keeps_others_out_until_it_ends(pair, update):
    ours, theirs = pair
    with theirs.transaction():
        theirs.update(add)
        with pytest.raises(HistoryLockedError, match="timeout"):
            update(ours)
        assert not ours.refresh()
    update(ours)
    assert ours.state == {"n": 2}


def test_a_block_that_fails_or_is_dropped_lets_others_in(pair):
    ours, theirs = pair
    with suppress(InjectedError), theirs.edit():
        raise InjectedError
    edit(ours)
    block = theirs.transaction()
    block.__enter__()
    del block
    edit(ours)
    assert ours.state == {"n": 2}


def test_a_tag_from_elsewhere_reaches_watchers_alone(pair):
    ours, theirs = pair
    heard = []
    ours.update(add)
    ours.subscribe(lambda *_: heard.append("subscriber"))
    ours.watch(lambda seen: heard.append(dict(seen.history.tags)))
    theirs.tag("sent")
    ours.refresh()
    assert heard == [{"sent": 1}]


def test_a_subscriber_may_update_when_it_hears_of_others(pair):
    ours, theirs = pair
    ours.subscribe(lambda old, new, patch: new["n"] in (1, 4) and ours.update(add))
    edit(theirs)
    edit(ours)
    edit(theirs)
    ours.refresh()
    edit(theirs)
    assert theirs.state == {"n": 6}


def test_cancel_never_drops_what_another_wrote(pair):
    ours, theirs = pair
    ours.update(add, coalesce="drag")
    theirs.update(add, coalesce="drag")
    assert (ours.cancel(), len(ours.history.revisions)) == ({"n": 2}, 3)


def test_a_task_waits_for_the_file_without_blocking_the_loop(tmp_path):
    async def main(ours, theirs):
        async with theirs.edit() as draft:
            given_up = asyncio.create_task(async_edit(ours))
            waiting = asyncio.create_task(async_edit(ours))
            await asyncio.sleep(0.01)
            given_up.cancel()
            await asyncio.sleep(0.01)
            assert not waiting.done()
            draft["n"] = 10
        await waiting

    with (
        Store.open(tmp_path / "h", {"n": 0}, shared=True) as ours,
        Store.open(tmp_path / "h", shared=True) as theirs,
    ):
        asyncio.run(main(ours, theirs))
        edit(theirs)
        assert theirs.state == {"n": 12}


def test_threads_on_two_stores_lose_no_update(tmp_path):
    with (
        Store.open(tmp_path / "h", {"n": 0}, shared=True, timeout=60) as ours,
        Store.open(tmp_path / "h", shared=True, timeout=60) as theirs,
        ThreadPoolExecutor(4) as pool,
    ):
        list(pool.map(edit, [ours, theirs] * 40))
        ours.refresh()
        assert ours.state == {"n": 80}


# Python reports and ignores an interrupt in a finaliser.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("update", [*UPDATES[:3], Store.undo, Store.compact])
def test_an_interrupt_at_any_point_lets_others_in(pair, update):
    ours, theirs = pair
    heard, tracer = [0], Tracer()
    ours.subscribe(lambda old, new, patch: heard.append(new["n"]))
    edit(theirs)
    while tracer.run(update, ours) is not None:
        edit(theirs)
        ours.refresh()
        assert ours.state == theirs.state == {"n": heard[-1]}
        edit(theirs)
        tracer.target += tracer.target // 15  # sample the many calls inside the file
    assert tracer.target > 20


def test_closing_a_store_ends_a_tasks_wait_for_the_file(pair):
    ours, theirs = pair

    async def main():
        with theirs.exclusive():
            waiting = asyncio.create_task(async_edit(ours))
            await asyncio.sleep(0)
            ours.close()
            with pytest.raises(ValueError, match="closed"):
                await waiting

    asyncio.run(main())
    assert theirs.update(add) == {"n": 1}


def test_a_coroutine_outside_asyncio_takes_the_file_too(pair):
    ours, theirs = pair
    theirs.update(add)
    with pytest.raises(StopIteration):
        async_edit(ours).send(None)
    assert theirs.update(add) == {"n": 3}


def test_a_write_by_a_program_that_takes_no_turns_is_not_overwritten(pair):
    ours, _ = pair
    with ours.exclusive():
        rewrite(ours.path, "head", 0, generation=50)
        with pytest.raises(HistoryFileError, match="changed"):
            ours.update(add)
    assert (ours.state, ours.generation) == ({"n": 0}, 50)
